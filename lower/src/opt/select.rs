//! Turns a branch whose arms only choose a value into `select`.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{self, Block, BlockArg, BlockCall, Inst, InstBuilder, InstructionData, Opcode, Value};
use smallvec::SmallVec;

use super::edit::{self, Arguments};
use super::graph::{Graph, terminator};
use super::node::{definer, is_harmless, is_word, weight};
use crate::function::Function;

/// The most [weight] that both arms and the selects may have together, since all of it then always runs.
const BUDGET: u32 = 5;

/// One way from a branch to the block where both meet.
struct Arm {
    insts: SmallVec<[Inst; 4]>,
    onward: BlockCall,
}

/// Gives whether any branch was turned.
pub fn select(function: &mut Function) -> bool {
    let clif = &mut function.body.clif;
    let graph = Graph::without_dominators(clif);
    graph.order.iter().rev().filter_map(|&block| convert(clif, &graph, block)).count() > 0
}

fn convert(clif: &mut ir::Function, graph: &Graph, block: Block) -> Option<()> {
    let branch = terminator(clif, block);
    let InstructionData::Brif { arg: test, blocks, .. } = clif.dfg.insts[branch] else { return None };
    let arms = blocks.map(|call| arm(clif, graph, call).unwrap_or(Arm { insts: SmallVec::new(), onward: call }));
    let join = edit::target(clif, arms[0].onward);
    if join != edit::target(clif, arms[1].onward) {
        return None;
    }
    let [then, otherwise] = [0, 1].map(|side| edit::arguments(clif, arms[side].onward));
    let pairs: SmallVec<[_; 4]> =
        then.iter().zip(&otherwise).filter_map(|(a, b)| a.as_value().zip(b.as_value())).collect();
    let choices = || pairs.iter().filter(|(a, b)| a != b);
    let work: u32 = arms.iter().flat_map(|arm| &arm.insts).map(|&inst| weight(&clif.dfg, inst)).sum();
    if work + 2 * choices().count() as u32 > BUDGET || !choices().all(|&(a, b)| can_select(clif, test, a, b)) {
        return None;
    }
    for &inst in arms.iter().flat_map(|arm| &arm.insts) {
        clif.layout.remove_inst(inst);
        clif.layout.insert_inst(inst, branch);
    }
    let at = &mut edit::before(clif, branch);
    let chosen: Arguments =
        pairs.iter().map(|&(a, b)| BlockArg::Value(if a == b { a } else { at.ins().select(test, a, b) })).collect();
    let call = clif.dfg.block_call(join, &chosen);
    edit::make_jump(clif, branch, call);
    Some(())
}

/// The block that a branch leads to, if it does nothing but compute and jump on.
fn arm(clif: &ir::Function, graph: &Graph, call: BlockCall) -> Option<Arm> {
    let block = edit::target(clif, call);
    let jump = terminator(clif, block);
    let InstructionData::Jump { destination, .. } = clif.dfg.insts[jump] else { return None };
    let is_own =
        graph.predecessors(block).len() == 1 && clif.dfg.num_block_params(block) == 0 && !clif.layout.is_cold(block);
    let insts: SmallVec<_> = clif.layout.block_insts(block).filter(|&inst| inst != jump).take(9).collect();
    let is_cheap = |&inst: &Inst| {
        let opcode = clif.dfg.insts[inst].opcode();
        let on_words = clif
            .dfg
            .inst_args(inst)
            .iter()
            .chain(clif.dfg.inst_results(inst))
            .all(|&it| is_word(clif.dfg.value_type(it)));
        is_harmless(opcode) && on_words && opcode != Opcode::TlsValue
    };
    (is_own && insts.len() < 9 && insts.iter().all(is_cheap)).then_some(Arm { insts, onward: destination })
}

/// x86-64 has no conditional move of floats, only their minimum and maximum.
fn can_select(clif: &ir::Function, test: Value, a: Value, b: Value) -> bool {
    let is_extreme = definer(&clif.dfg, test).is_some_and(|inst| match clif.dfg.insts[inst] {
        InstructionData::FloatCompare { cond: FloatCC::LessThan, args, .. } => args == [a, b] || args == [b, a],
        _ => false,
    });
    is_word(clif.dfg.value_type(a)) || is_extreme
}
