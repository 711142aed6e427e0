//! Guesses how often each block runs, from the loops and the cold blocks.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::{BlockId, Exit, Graph};

/// How many times a loop is taken to run.
const TRIPS: f32 = 8.0;
const COLD: f32 = 1.0 / 1024.0;

#[derive(Clone, Copy, Default)]
struct Node {
    /// Its place in reverse postorder.
    rank: u32,
    /// The header of the innermost loop around it, other than its own.
    outer: PackedOption<BlockId>,
    heads_loop: bool,
    depth: u32,
    frequency: f32,
}

pub struct Frequencies {
    /// The reachable blocks, in reverse postorder.
    pub order: Vec<BlockId>,
    nodes: SecondaryMap<BlockId, Node>,
}

impl Frequencies {
    pub fn new<I>(graph: &Graph<I>) -> Self {
        let mut order = graph.postorder();
        order.reverse();
        let mut this = Self { order, nodes: SecondaryMap::with_capacity(graph.blocks.len()) };
        for (rank, &block) in this.order.iter().enumerate() {
            this.nodes[block].rank = rank as u32;
        }
        this.find_loops(graph);
        this.propagate(graph);
        this
    }

    /// Runs of the block for each run of the function.
    pub fn of(&self, block: BlockId) -> f32 {
        self.nodes[block].frequency
    }

    pub fn in_loop(&self, block: BlockId) -> bool {
        self.nodes[block].depth > 0
    }

    fn find_loops<I>(&mut self, graph: &Graph<I>) {
        let rank = |block: BlockId| self.nodes[block].rank;
        let edges = self.order.iter().flat_map(|&from| graph.successors(from).map(move |to| (to, from)));
        if edges.into_iter().all(|(to, from)| rank(to) > rank(from)) {
            return;
        }
        let mut edges: Vec<_> =
            self.order.iter().flat_map(|&from| graph.successors(from).map(move |to| (to, from))).collect();
        edges.sort_unstable();
        let predecessors = |block: BlockId| {
            edges[edges.partition_point(|it| it.0 < block)..].iter().take_while(move |it| it.0 == block).map(|it| it.1)
        };
        // Inner loops come first, and each then counts as its header alone.
        let mut outermost: Vec<BlockId> = graph.blocks.keys().collect();
        let mut pending = Vec::new();
        for &header in self.order.iter().rev() {
            let first = self.nodes[header].rank;
            pending.extend(predecessors(header).filter(|&latch| self.nodes[latch].rank >= first));
            self.nodes[header].heads_loop = !pending.is_empty();
            while let Some(member) = pending.pop() {
                let member = representative(&mut outermost, member);
                if self.nodes[member].rank > first {
                    outermost[member.as_u32() as usize] = header;
                    self.nodes[member].outer = header.into();
                    pending.extend(predecessors(member));
                }
            }
        }
        for &block in &self.order {
            let node = self.nodes[block];
            self.nodes[block].depth =
                node.outer.expand().map_or(0, |it| self.nodes[it].depth) + u32::from(node.heads_loop);
        }
    }

    fn propagate<I>(&mut self, graph: &Graph<I>) {
        self.nodes[Graph::<I>::ENTRY].frequency = 1.0;
        for index in 0..self.order.len() {
            let block = self.order[index];
            let node = self.nodes[block];
            // The exits of a loop may add up to more than went into it.
            let entered = node.frequency.min(node.outer.expand().map_or(1.0, |outer| self.of(outer)));
            let frequency = if node.heads_loop { (entered * TRIPS).min(1e12) } else { entered };
            self.nodes[block].frequency = frequency;
            for next in graph.successors(block) {
                if self.nodes[next].rank > node.rank {
                    self.nodes[next].frequency += frequency * self.probability(graph, block, next);
                }
            }
        }
    }

    /// How likely it is that `from` is left by one of its edges to `to`.
    pub fn probability<I>(&self, graph: &Graph<I>, from: BlockId, to: BlockId) -> f32 {
        let weight = |to: BlockId| match &graph.blocks[to] {
            block if block.cold || matches!(block.exit, Exit::Trap | Exit::Unreachable) => COLD,
            _ if self.leaves_loop(from, to) => 1.0 / (TRIPS - 1.0),
            _ => 1.0,
        };
        match graph.blocks[from].exit {
            Exit::Branch { taken, otherwise, .. } => weight(to) / (weight(taken) + weight(otherwise)),
            Exit::Table(dispatch) => weight(to) / graph.tables[dispatch.table].targets.len() as f32,
            Exit::Invoke { pad, .. } if to == pad => COLD,
            _ => 1.0,
        }
    }

    fn leaves_loop(&self, from: BlockId, to: BlockId) -> bool {
        let (from_node, to_node) = (self.nodes[from], self.nodes[to]);
        let Some(header) = (if from_node.heads_loop { Some(from) } else { from_node.outer.expand() }) else {
            return false;
        };
        to != header && to_node.outer.expand() != Some(header) && to_node.depth <= from_node.depth
    }
}

fn representative(parents: &mut [BlockId], mut block: BlockId) -> BlockId {
    loop {
        let parent = parents[block.as_u32() as usize];
        if parent == block {
            return block;
        }
        parents[block.as_u32() as usize] = parents[parent.as_u32() as usize];
        block = parent;
    }
}
