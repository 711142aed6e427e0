//! Marks the blocks that seldom run, and turns branches so that Cranelift lays the others out well.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{self, Block, Inst, InstBuilder, InstructionData, Opcode};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::edit;
use super::graph::{Graph, successors, terminator};
use super::loops::Loops;
use super::node::definer;
use crate::function::Function;
use crate::program::Program;

/// The blocks that are said to be unlikely or lead only to a failure, and those that only they lead to.
pub fn cold_blocks(function: &Function, program: &Program, graph: &Graph) -> EntitySet<Block> {
    let (clif, mut cold) = (&function.body.clif, EntitySet::new());
    let calls_cold = |inst| program.callee_facts(function, inst).is_some_and(|facts| facts.cold);
    let mut doomed = EntitySet::new();
    for &block in graph.order[1..].iter().rev() {
        let fails = clif.dfg.insts[terminator(clif, block)].opcode() == Opcode::Trap;
        let leads_to_failure =
            successors(clif, block).next().is_some() && successors(clif, block).all(|it| doomed.contains(it));
        if fails || leads_to_failure || clif.layout.block_insts(block).any(calls_cold) {
            doomed.insert(block);
        }
    }
    for &block in &graph.order[1..] {
        let entries = || graph.predecessors(block).iter().filter(|edge| graph.rank(edge.from) < graph.rank(block));
        if clif.layout.is_cold(block) || doomed.contains(block) || entries().all(|edge| cold.contains(edge.from)) {
            cold.insert(block);
        }
    }
    cold
}

pub fn arrange(function: &mut Function, program: &Program, graph: &Graph, loops: &Loops) {
    let cold = cold_blocks(function, program, graph);
    let clif = &mut function.body.clif;
    let mut position = SecondaryMap::<Block, usize>::new();
    clif.layout.blocks().enumerate().for_each(|(index, block)| position[block] = index);
    for &block in &graph.order {
        if cold.contains(block) {
            clif.layout.set_cold(block);
        }
        let branch = terminator(clif, block);
        let InstructionData::Brif { blocks, .. } = clif.dfg.insts[branch] else { continue };
        // Cranelift puts the second destination next, so that should be the warm one that stays in the loop.
        let [first, second] = blocks.map(|call| edit::target(clif, call)).map(|next| {
            let leaves = loops.innermost(block).is_some_and(|head| !loops.contains(head, next));
            (graph.rank(next) <= graph.rank(block), cold.contains(next), leaves, position[next])
        });
        if first < second {
            invert(clif, branch);
        }
    }
}

fn invert(clif: &mut ir::Function, branch: Inst) {
    let InstructionData::Brif { arg, blocks: [first, second], opcode } = clif.dfg.insts[branch] else { return };
    let test = definer(&clif.dfg, arg).map(|inst| clif.dfg.insts[inst]);
    let at = &mut edit::before(clif, branch);
    let arg = match test {
        Some(InstructionData::IntCompare { cond, args: [a, b], .. }) => at.ins().icmp(cond.complement(), a, b),
        Some(InstructionData::FloatCompare { cond, args: [a, b], .. }) if cond != FloatCC::OrderedNotEqual => {
            at.ins().fcmp(cond.complement(), a, b)
        }
        _ => at.ins().icmp_imm_u(IntCC::Equal, arg, 0),
    };
    clif.dfg.insts[branch] = InstructionData::Brif { opcode, arg, blocks: [second, first] };
}
