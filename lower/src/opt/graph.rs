//! The control-flow graph of a function, with its dominator tree. It describes the blocks that the entry reaches, as
//! they were when it was made.

use cranelift_codegen::ir::{Block, BlockCall, Function, Inst};
use cranelift_entity::EntityRef;

const UNREACHED: u32 = u32::MAX;

/// One destination of a terminator.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: Block,
    pub inst: Inst,
    pub index: u32,
}

impl Edge {
    pub fn call(self, clif: &Function) -> BlockCall {
        destinations(clif, self.inst)[self.index as usize]
    }

    /// Sends the edge, with its arguments, to another block.
    pub fn redirect(self, clif: &mut Function, block: Block) {
        let mut call = self.call(clif);
        call.set_block(block, &mut clif.dfg.value_lists);
    }

    pub fn set_call(self, clif: &mut Function, call: BlockCall) {
        let dfg = &mut clif.dfg;
        dfg.insts[self.inst].branch_destination_mut(&mut dfg.jump_tables, &mut dfg.exception_tables)
            [self.index as usize] = call;
    }
}

pub fn destinations(clif: &Function, inst: Inst) -> &[BlockCall] {
    clif.dfg.insts[inst].branch_destination(&clif.dfg.jump_tables, &clif.dfg.exception_tables)
}

pub fn terminator(clif: &Function, block: Block) -> Inst {
    clif.layout.last_inst(block).expect("every block has a terminator")
}

pub fn successors(clif: &Function, block: Block) -> impl DoubleEndedIterator<Item = Block> + '_ {
    destinations(clif, terminator(clif, block)).iter().map(|call| call.block(&clif.dfg.value_lists))
}

pub struct Graph {
    /// In reverse postorder. A block's *rank* is its position here.
    pub order: Vec<Block>,
    ranks: Vec<u32>,
    /// The edges into the block of rank `r` are `edges[starts[r]..starts[r + 1]]`, by the rank of their source.
    starts: Vec<u32>,
    edges: Vec<Edge>,
    /// By rank, like the next two. They are empty in a graph without dominators.
    parents: Vec<u32>,
    /// The numbers that the dominator subtree has in a preorder walk.
    subtrees: Vec<(u32, u32)>,
}

impl Graph {
    pub fn new(clif: &Function) -> Self {
        let mut graph = Self::without_dominators(clif);
        graph.add_dominators();
        graph
    }

    pub fn add_dominators(&mut self) {
        self.find_dominators();
        self.number_subtrees();
    }

    pub fn without_dominators(clif: &Function) -> Self {
        let (order, ranks) = reverse_postorder(clif);
        let mut starts = vec![0; order.len() + 2];
        for &block in &order {
            successors(clif, block).for_each(|next| starts[ranks[next.index()] as usize + 2] += 1);
        }
        (2..starts.len()).for_each(|rank| starts[rank] += starts[rank - 1]);
        let blank = Edge { from: order[0], inst: Inst::new(0), index: 0 };
        let mut edges = vec![blank; starts[order.len() + 1] as usize];
        for &from in &order {
            let inst = terminator(clif, from);
            for (index, call) in (0..).zip(destinations(clif, inst)) {
                let next = &mut starts[ranks[call.block(&clif.dfg.value_lists).index()] as usize + 1];
                edges[*next as usize] = Edge { from, inst, index };
                *next += 1;
            }
        }
        Self { order, ranks, starts, edges, parents: Vec::new(), subtrees: Vec::new() }
    }

    /// Cooper, Harvey and Kennedy's iteration.
    fn find_dominators(&mut self) {
        let mut parents = vec![UNREACHED; self.order.len()];
        parents[0] = 0;
        let retreats = self.has_cycle();
        loop {
            // The block for which each was last climbed past. Stopping there keeps a join of many edges linear.
            let (mut climbed, mut changed) = (vec![0; parents.len()], false);
            for (rank, &block) in self.order.iter().enumerate().skip(1) {
                let sources = self.predecessors(block).iter().map(|edge| self.ranks[edge.from.index()]);
                let parent = sources.filter(|&source| parents[source as usize] != UNREACHED).reduce(|mut a, mut b| {
                    while a != b && climbed[b as usize] != rank {
                        let later = if a > b { &mut a } else { &mut b };
                        climbed[*later as usize] = rank;
                        *later = parents[*later as usize];
                    }
                    a
                });
                changed |= std::mem::replace(&mut parents[rank], parent.unwrap_or(0)) != parents[rank];
            }
            if !changed || !retreats {
                break;
            }
        }
        self.parents = parents;
    }

    fn number_subtrees(&mut self) {
        let mut sizes = vec![1; self.order.len()];
        (1..sizes.len()).rev().for_each(|rank| sizes[self.parents[rank] as usize] += sizes[rank]);
        let mut next = vec![1; sizes.len()];
        self.subtrees = vec![(0, sizes[0]); sizes.len()];
        for rank in 1..sizes.len() {
            let first = next[self.parents[rank] as usize];
            next[self.parents[rank] as usize] += sizes[rank];
            (self.subtrees[rank], next[rank]) = ((first, first + sizes[rank]), first + 1);
        }
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.ranks.get(block.index()).is_some_and(|&rank| rank != UNREACHED)
    }

    pub fn rank(&self, block: Block) -> usize {
        self.ranks[block.index()] as usize
    }

    pub fn predecessors(&self, block: Block) -> &[Edge] {
        let rank = self.rank(block);
        &self.edges[self.starts[rank] as usize..self.starts[rank + 1] as usize]
    }

    /// Whether an edge comes into a block from one that is no earlier, as into the head of a loop.
    pub fn is_reentered(&self, block: Block) -> bool {
        self.predecessors(block).last().is_some_and(|edge| self.rank(edge.from) >= self.rank(block))
    }

    pub fn has_cycle(&self) -> bool {
        self.order.iter().any(|&block| self.is_reentered(block))
    }

    /// The immediate dominator. That of the entry is itself.
    pub fn parent(&self, block: Block) -> Block {
        self.order[self.parents[self.rank(block)] as usize]
    }

    pub fn dominates(&self, a: Block, b: Block) -> bool {
        let (first, end) = self.subtrees[self.rank(a)];
        (first..end).contains(&self.subtrees[self.rank(b)].0)
    }

    /// The dominator tree in preorder. A block comes after the source of each of its edges that does not retreat.
    pub fn preorder(&self) -> Vec<Block> {
        let mut blocks = self.order.clone();
        self.subtrees.iter().zip(&self.order).for_each(|(&(number, _), &block)| blocks[number as usize] = block);
        blocks
    }
}

fn reverse_postorder(clif: &Function) -> (Vec<Block>, Vec<u32>) {
    let entry = clif.layout.entry_block().expect("every function has an entry");
    let (mut order, mut ranks) = (Vec::new(), vec![UNREACHED; clif.dfg.num_blocks()]);
    let mut path = vec![(entry, destinations(clif, terminator(clif, entry)))];
    ranks[entry.index()] = 0;
    while let Some((block, rest)) = path.last_mut() {
        let Some(call) = rest.split_off_last() else {
            order.push(*block);
            path.pop();
            continue;
        };
        let next = call.block(&clif.dfg.value_lists);
        if std::mem::replace(&mut ranks[next.index()], 0) == UNREACHED {
            path.push((next, destinations(clif, terminator(clif, next))));
        }
    }
    order.reverse();
    (0..).zip(&order).for_each(|(rank, block)| ranks[block.index()] = rank);
    (order, ranks)
}
