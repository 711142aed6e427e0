//! Unrolls completely the loops of one block that run a few times, so that the arrays they index can be split.

use cranelift_codegen::ir::{self, Block, InstructionData, Value};
use rustc_hash::FxHashMap;

use super::edit;
use super::graph::{Graph, terminator};
use super::node::{assuming, integer, weight};
use crate::function::Function;

const MOST_ROUNDS: u32 = 16;
/// The most [weight] that an unrolled loop may have.
const LARGEST: u32 = 120;

/// Gives whether any loop was unrolled.
pub fn unroll(function: &mut Function) -> bool {
    let clif = &function.body.clif;
    let repeats = |&block: &Block| super::graph::successors(clif, block).any(|next| next == block);
    let blocks: Vec<_> = clif.layout.blocks().filter(repeats).collect();
    if blocks.is_empty() || !function.policy.unroll {
        return false;
    }
    let graph = Graph::without_dominators(clif);
    let loops: Vec<_> =
        blocks.into_iter().filter_map(|block| Some((block, count_rounds(clif, &graph, block)?))).collect();
    loops.iter().for_each(|&(block, (rounds, again))| expand(function, block, rounds, again));
    !loops.is_empty()
}

/// How often a block runs, if that is few enough, and the destination of its branch that repeats it.
fn count_rounds(clif: &ir::Function, graph: &Graph, block: Block) -> Option<(u32, usize)> {
    let (&[entry, back], dfg) = (graph.predecessors(block), &clif.dfg) else { return None };
    let InstructionData::Brif { arg: test, .. } = dfg.insts[back.inst] else { return None };
    if back.from != block || entry.from == block || clif.layout.is_cold(block) {
        return None;
    }
    let size: u32 = clif.layout.block_insts(block).map(|inst| weight(dfg, inst)).sum();
    let parameters = dfg.block_params(block);
    let passed =
        |edge: super::graph::Edge| (0..parameters.len()).map(move |index| edit::argument(clif, edge.call(clif), index));
    let mut values: Vec<_> = passed(entry).map(|value| integer(dfg, value?)).collect();
    for rounds in 1..=MOST_ROUNDS.min(LARGEST / size.saturating_sub(2).max(1)) {
        let given = |value: Value| values[parameters.iter().position(|&parameter| parameter == value)?];
        if u32::from(assuming(dfg, test, 4, &given)? == 0) != back.index {
            return Some((rounds, back.index as usize));
        }
        values = passed(back).map(|value| assuming(dfg, value?, 3, &given)).collect();
    }
    None
}

/// Puts copies for the earlier rounds before the block's own instructions, which become the last round.
fn expand(function: &mut Function, block: Block, rounds: u32, again: usize) {
    let clif = &mut function.body.clif;
    let (branch, insts) = (terminator(clif, block), edit::block_insts(clif, block));
    let InstructionData::Brif { blocks, .. } = clif.dfg.insts[branch] else { return };
    let parameters = clif.dfg.block_params(block).to_vec();
    let next: Vec<_> = blocks[again].args(&clif.dfg.value_lists).filter_map(|argument| argument.as_value()).collect();
    let dfg = &mut clif.dfg;
    let mut current: Vec<_> = parameters.iter().map(|&it| dfg.replace_block_param(it, dfg.value_type(it))).collect();
    for _ in 1..rounds {
        let mut copies: FxHashMap<_, _> = parameters.iter().copied().zip(current).collect();
        for &inst in &insts[..insts.len() - 1] {
            let copy = edit::duplicate(function, inst, &mut copies);
            function.body.clif.layout.insert_inst(copy, insts[0]);
        }
        current = next.iter().map(|value| copies.get(value).copied().unwrap_or(*value)).collect();
    }
    let clif = &mut function.body.clif;
    parameters.into_iter().zip(current).for_each(|(parameter, value)| clif.dfg.change_to_alias(parameter, value));
    edit::make_jump(clif, branch, blocks[1 - again]);
}
