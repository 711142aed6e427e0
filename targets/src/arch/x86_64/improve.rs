//! Improves the instructions of an optimised function.

use cranelift_entity::SecondaryMap;

use super::effects::Effects;
use super::inst::Inst;
use crate::finish::{BlockId, Compiled, Graph};
use crate::register::RegSet;

pub fn improve(function: &Compiled, graph: &mut Graph<Inst>) {
    let live = live_out(function, graph);
    for (id, block) in graph.blocks.iter_mut() {
        let mut live = Effects::of_exit(&block.exit, function).before(live[id]);
        block.items.reverse();
        block.items.retain(|item| {
            let effects = Effects::of(&item.op, function);
            let needed = !effects.pure || effects.writes.meets(live);
            live = if needed { effects.before(live) } else { live };
            needed
        });
        block.items.reverse();
    }
    graph.simplify(true);
}

fn live_out(function: &Compiled, graph: &Graph<Inst>) -> SecondaryMap<BlockId, RegSet> {
    let order = graph.postorder();
    let summary = |&block: &BlockId| {
        let block = &graph.blocks[block];
        block.items.iter().rev().fold(Effects::of_exit(&block.exit, function), |later, item| {
            let effects = Effects::of(&item.op, function);
            Effects { reads: effects.before(later.reads), writes: effects.writes | later.writes, pure: false }
        })
    };
    let summaries: Vec<Effects> = order.iter().map(summary).collect();
    let (mut before, mut after) = (SecondaryMap::<BlockId, RegSet>::new(), SecondaryMap::new());
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (&block, summary) in order.iter().zip(&summaries) {
            after[block] = graph.successors(block).fold(RegSet::EMPTY, |live, next| live | before[next]);
            let live = summary.before(after[block]);
            changed |= std::mem::replace(&mut before[block], live) != live;
        }
    }
    after
}
