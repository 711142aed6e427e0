//! Which registers are live at the end of each block.

use cranelift_entity::SecondaryMap;

use crate::arch::x86_64::effects::Effects;
use crate::arch::x86_64::inst::Inst;
use crate::finish::{BlockId, Compiled, Graph};
use crate::register::RegSet;

/// After this many sweeps, which only contrived loops need, everything is taken to be live.
const SWEEPS: usize = 24;

pub fn live_out(function: &Compiled, graph: &Graph<Inst>) -> SecondaryMap<BlockId, RegSet> {
    let order = graph.postorder();
    let summary = |&block: &BlockId| {
        let block = &graph.blocks[block];
        block.items.iter().rev().fold(Effects::of_exit(&block.exit, function), |later, item| {
            let effects = Effects::of(&item.op, function);
            Effects { reads: effects.before(later.reads), writes: effects.writes | later.writes, pure: false }
        })
    };
    let summaries: Vec<Effects> = order.iter().map(summary).collect();
    let mut before = SecondaryMap::<BlockId, RegSet>::with_capacity(graph.blocks.len());
    let mut after = before.clone();
    for _ in 0..SWEEPS {
        let mut changed = false;
        for (&block, summary) in order.iter().zip(&summaries) {
            after[block] = graph.successors(block).fold(RegSet::EMPTY, |live, next| live | before[next]);
            let live = summary.before(after[block]);
            changed |= std::mem::replace(&mut before[block], live) != live;
        }
        if !changed {
            return after;
        }
    }
    SecondaryMap::with_default(RegSet::span(0, 63))
}
