//! Where a pointer may have come from, through the blocks that pass it on.

use cranelift_codegen::ir::{Inst, Value, ValueDef};
use rustc_hash::FxHashSet;

use super::alias::{Origin, trace};
use super::edit;
use super::graph::Graph;
use super::node::integer;
use crate::function::Function;
use crate::program::Program;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Null,
    /// A parameter that is a pointer, unchanged.
    Parameter,
    From(Origin),
}

/// Takes values with the instructions that use them. Gives each source with the instruction that passes it on.
pub fn sources(function: &Function, program: &Program, mut pending: Vec<(Inst, Value)>) -> Vec<(Inst, Source)> {
    let clif = &function.body.clif;
    let (graph, mut seen, mut found) = (Graph::without_dominators(clif), FxHashSet::default(), Vec::new());
    while let Some((user, value)) = pending.pop() {
        match clif.dfg.value_def(value) {
            ValueDef::Param(block, index) if block != graph.order[0] => {
                let edges = if seen.insert(value) { graph.predecessors(block) } else { &[] }.iter();
                pending
                    .extend(edges.filter_map(|edge| Some((edge.inst, edit::argument(clif, edge.call(clif), index)?))));
            }
            ValueDef::Param(_, index) if function.promises[index].is_pointer => found.push((user, Source::Parameter)),
            _ if integer(&clif.dfg, value) == Some(0) => found.push((user, Source::Null)),
            _ => found.push((user, Source::From(trace(function, program, value).0))),
        }
    }
    found.reverse();
    found
}
