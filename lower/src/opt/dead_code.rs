//! Removes the instructions and block parameters whose values nothing needs.

use cranelift_codegen::ir::{Block, Inst, InstructionData, Value, ValueDef};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::edit;
use super::graph::Graph;
use super::node::{access, is_computation};
use crate::function::Function;
use crate::program::Program;

/// How many operands are each value. The arguments of an edge count.
pub type Uses = SecondaryMap<Value, u32>;

/// The function must have no unreachable blocks and no aliases.
pub fn remove_dead_code(function: &mut Function, program: &Program, graph: &Graph) -> Uses {
    let uses = count_live_uses(function, program, graph);
    let mut slots = EntitySet::new();
    for &block in &graph.order {
        let mut next = function.body.clif.layout.first_inst(block);
        while let Some(inst) = next {
            let clif = &function.body.clif;
            next = clif.layout.next_inst(inst);
            if clif.dfg.inst_results(inst).iter().any(|&result| uses[result] > 0) || is_needed(function, program, inst)
            {
                clif.dfg.insts[inst].stack_slot().map(|slot| slots.insert(slot));
                continue;
            }
            if let Some(callee) = function.called_symbol(inst) {
                function.tally.add(callee, |outcome| &mut outcome.dropped);
            }
            function.body.clif.layout.remove_inst(inst);
        }
        if block != graph.order[0] {
            remove_dead_parameters(function, graph, block, &uses);
        }
    }
    let unused = function.body.clif.sized_stack_slots.iter_mut().filter(|(slot, _)| !slots.contains(*slot));
    unused.for_each(|(_, data)| (data.size, data.align_shift) = (0, 0));
    uses
}

/// Whether it has to run though its results are unused.
fn is_needed(function: &Function, program: &Program, inst: Inst) -> bool {
    let dfg = &function.body.clif.dfg;
    match dfg.insts[inst] {
        InstructionData::Load { .. } => access(dfg, inst).is_none_or(|access| access.is_volatile),
        InstructionData::Call { .. } | InstructionData::CallIndirect { .. } => {
            !program.effects(function, inst).is_pure()
        }
        data => !is_computation(data.opcode()),
    }
}

fn count_live_uses(function: &Function, program: &Program, graph: &Graph) -> Uses {
    let clif = &function.body.clif;
    let (mut uses, mut pending, mut live) = (Uses::with_capacity(clif.dfg.num_values()), Vec::new(), EntitySet::new());
    for inst in function.insts().filter(|&inst| is_needed(function, program, inst)) {
        live.insert(inst);
        pending.extend(clif.dfg.inst_args(inst));
        while let Some(value) = pending.pop() {
            uses[value] += 1;
            match (uses[value], clif.dfg.value_def(value)) {
                (1, ValueDef::Result(inst, _)) if live.insert(inst) => pending.extend(clif.dfg.inst_args(inst)),
                (1, ValueDef::Param(block, index)) => {
                    let edges = graph.predecessors(block).iter();
                    pending.extend(edges.filter_map(|edge| edit::argument(clif, edge.call(clif), index)));
                }
                _ => {}
            }
        }
    }
    uses
}

fn remove_dead_parameters(function: &mut Function, graph: &Graph, block: Block, uses: &Uses) {
    let clif = &mut function.body.clif;
    if clif.dfg.block_params(block).iter().all(|&parameter| uses[parameter] > 0) {
        return;
    }
    let parameters = clif.dfg.detach_block_params(block).as_slice(&clif.dfg.value_lists).to_vec();
    for &edge in graph.predecessors(block) {
        let arguments = edit::arguments(clif, edge.call(clif)).into_iter().zip(&parameters);
        let kept: edit::Arguments = arguments.filter(|&(_, &parameter)| uses[parameter] > 0).map(|it| it.0).collect();
        let call = clif.dfg.block_call(block, &kept);
        edge.set_call(clif, call);
    }
    parameters
        .into_iter()
        .filter(|&parameter| uses[parameter] > 0)
        .for_each(|it| clif.dfg.attach_block_param(block, it));
}
