//! Finds the value of a variable that is assigned in several blocks, adding block parameters where paths meet.
//!
//! Parameters go in the iterated dominance frontier (Cytron et al.), and only where a use turns out to need one.

use cranelift_codegen::ir::{Block, Function, Type, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::edit;
use super::graph::Graph;

/// What is known of the current variable in one block.
#[derive(Clone, Copy, Default)]
struct State {
    /// The variable that the rest is about.
    variable: u32,
    is_meeting: bool,
    at_entry: Option<Value>,
    at_exit: Option<Value>,
}

pub struct Ssa<'a> {
    graph: &'a Graph,
    frontiers: SecondaryMap<Block, SmallVec<[Block; 2]>>,
    states: SecondaryMap<Block, State>,
    variable: u32,
}

impl<'a> Ssa<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut frontiers = SecondaryMap::<Block, SmallVec<[Block; 2]>>::new();
        for &block in graph.order.iter().filter(|&&block| graph.predecessors(block).len() > 1) {
            for edge in graph.predecessors(block) {
                let mut runner = edge.from;
                while runner != graph.parent(block) && frontiers[runner].last() != Some(&block) {
                    frontiers[runner].push(block);
                    runner = graph.parent(runner);
                }
            }
        }
        Self { graph, frontiers, states: SecondaryMap::new(), variable: 0 }
    }

    fn state(&mut self, block: Block) -> &mut State {
        let state = &mut self.states[block];
        if state.variable != self.variable {
            *state = State { variable: self.variable, ..State::default() };
        }
        state
    }

    /// Starts on a variable, given its values at the ends of blocks. A later one for a block replaces an earlier.
    pub fn define(&mut self, definitions: &[(Block, Value)]) {
        self.variable += 1;
        let mut pending = Vec::new();
        for &(block, value) in definitions {
            pending.extend(self.state(block).at_exit.replace(value).is_none().then_some(block));
        }
        while let Some(block) = pending.pop() {
            for index in 0..self.frontiers[block].len() {
                let meeting = self.frontiers[block][index];
                pending.extend((!std::mem::replace(&mut self.state(meeting).is_meeting, true)).then_some(meeting));
            }
        }
    }

    /// The value of the variable where a block starts.
    pub fn at_entry(&mut self, clif: &mut Function, block: Block, ty: Type) -> Value {
        let mut unfilled = Vec::new();
        let value = self.look_up(clif, block, ty, &mut unfilled);
        while let Some(meeting) = unfilled.pop() {
            for &edge in self.graph.predecessors(meeting) {
                let known = self.state(edge.from).at_exit;
                let argument = known.unwrap_or_else(|| self.look_up(clif, edge.from, ty, &mut unfilled));
                let mut call = edge.call(clif);
                call.append_argument(argument, &mut clif.dfg.value_lists);
                edge.set_call(clif, call);
            }
        }
        value
    }

    fn look_up(&mut self, clif: &mut Function, start: Block, ty: Type, unfilled: &mut Vec<Block>) -> Value {
        let mut block = start;
        let value = loop {
            let (state, parent) = (*self.state(block), self.graph.parent(block));
            match state.at_entry {
                Some(value) => break value,
                None if state.is_meeting => {
                    unfilled.push(block);
                    break clif.dfg.append_block_param(block, ty);
                }
                None if parent == block => break edit::undefined(clif, ty),
                None if let Some(value) = self.state(parent).at_exit => break value,
                None => block = parent,
            }
        };
        let mut passed = start;
        while passed != block {
            self.state(passed).at_entry = Some(value);
            passed = self.graph.parent(passed);
        }
        *self.state(block).at_entry.insert(value)
    }
}
