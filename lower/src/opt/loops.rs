//! The natural loops of a function. Each goes by the block that heads it.

use cranelift_codegen::ir::Block;
use cranelift_entity::SecondaryMap;

use super::graph::Graph;

pub struct Loops {
    /// An inner loop comes before those around it.
    pub heads: Vec<Block>,
    innermost: SecondaryMap<Block, Option<Block>>,
    outer: SecondaryMap<Block, Option<Block>>,
}

impl Loops {
    pub fn new(graph: &Graph) -> Self {
        let mut loops = Self { heads: Vec::new(), innermost: SecondaryMap::new(), outer: SecondaryMap::new() };
        for &head in graph.order.iter().rev().filter(|&&block| graph.is_reentered(block)) {
            let sources = graph.predecessors(head).iter().map(|edge| edge.from);
            let latches: Vec<_> = sources.filter(|&from| graph.dominates(head, from)).collect();
            if !latches.is_empty() {
                loops.add(graph, head, latches);
            }
        }
        loops
    }

    fn add(&mut self, graph: &Graph, head: Block, mut pending: Vec<Block>) {
        self.heads.push(head);
        self.innermost[head] = Some(head);
        while let Some(block) = pending.pop() {
            let entered = match self.around(block).last() {
                Some(outermost) if outermost == head => continue,
                Some(inner) => {
                    self.outer[inner] = Some(head);
                    inner
                }
                None => {
                    self.innermost[block] = Some(head);
                    block
                }
            };
            pending.extend(graph.predecessors(entered).iter().map(|edge| edge.from));
        }
    }

    pub fn innermost(&self, block: Block) -> Option<Block> {
        self.innermost[block]
    }

    /// The loops that a block is in, from the inside out.
    pub fn around(&self, block: Block) -> impl Iterator<Item = Block> + '_ {
        std::iter::successors(self.innermost[block], |&head| self.outer[head])
    }

    pub fn contains(&self, head: Block, block: Block) -> bool {
        self.around(block).any(|it| it == head)
    }
}
