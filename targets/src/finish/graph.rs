//! A function as blocks of machine instructions. The first block is the entry, and no edge leads to it.

use cranelift_codegen::ir::SourceLoc;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use crate::linkage::Linked;
use crate::plan::{Name, SiteId};
use crate::register::Reg;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

/// What a conditional branch tests, in the architecture's own encoding.
pub type Condition = u32;

pub struct Graph<I> {
    pub blocks: PrimaryMap<BlockId, Block<I>>,
    pub tables: Vec<Table>,
    /// The constant with an index has the [`Label`](super::Label) of that number.
    pub constants: Vec<Constant>,
}

#[derive(Clone, Copy)]
pub enum Constant {
    Vector([u8; 16]),
    Scalar(u64),
}

pub struct Table {
    pub targets: Vec<BlockId>,
    /// The last target is the default, for every index that is out of range.
    pub has_default: bool,
}

pub struct Block<I> {
    pub items: Vec<Item<I>>,
    pub exit: Exit,
    /// Of the exit.
    pub location: SourceLoc,
    pub cold: bool,
}

#[derive(Clone, Copy)]
pub struct Item<I> {
    pub op: Op<I>,
    pub location: SourceLoc,
}

#[derive(Clone, Copy)]
pub enum Op<I> {
    Inst(I),
    Address {
        to: Reg,
        name: Name,
        offset: i32,
    },
    /// Only a call that Cranelift makes of its own accord has no site.
    Call {
        callee: Callee,
        site: Option<SiteId>,
    },
    Operation(SiteId),
}

#[derive(Clone, Copy)]
pub enum Callee {
    Linked(Linked),
    Register(Reg),
}

#[derive(Clone, Copy)]
pub enum Exit {
    Jump(BlockId),
    Branch {
        condition: Condition,
        taken: BlockId,
        otherwise: BlockId,
    },
    Table(Dispatch),
    /// The last item is a call, through which an exception leads to `pad`.
    Invoke {
        next: BlockId,
        pad: BlockId,
    },
    Return,
    TailCall {
        callee: Callee,
        site: SiteId,
    },
    Trap,
    Unreachable,
}

#[derive(Clone, Copy)]
pub struct Dispatch {
    pub table: usize,
    pub index: Reg,
    /// For the table's address and for the entry. Only the second may be `index`.
    pub temporaries: [Reg; 2],
}

impl<I> Block<I> {
    pub fn new(exit: Exit, location: SourceLoc) -> Self {
        Self { items: Vec::new(), exit, location, cold: false }
    }

    /// What the block does, if it has nothing but its exit.
    pub fn bare_exit(&self) -> Option<Exit> {
        self.items.is_empty().then_some(self.exit)
    }
}

impl<I> Graph<I> {
    pub const ENTRY: BlockId = BlockId(0);

    /// A block is there once for each edge to it.
    pub fn successors(&self, block: BlockId) -> impl DoubleEndedIterator<Item = BlockId> + '_ {
        let (direct, table): ([Option<BlockId>; 2], &[BlockId]) = match self.blocks[block].exit {
            Exit::Jump(next) => ([Some(next), None], &[]),
            Exit::Branch { taken, otherwise, .. } => ([Some(otherwise), Some(taken)], &[]),
            Exit::Invoke { next, pad } => ([Some(next), Some(pad)], &[]),
            Exit::Table(dispatch) => ([None; 2], &self.tables[dispatch.table].targets),
            Exit::Return | Exit::TailCall { .. } | Exit::Trap | Exit::Unreachable => ([None; 2], &[]),
        };
        direct.into_iter().flatten().chain(table.iter().copied())
    }

    /// The blocks that can be reached, each after all that a depth-first search finds from it.
    pub fn postorder(&self) -> Vec<BlockId> {
        let mut seen = SecondaryMap::<BlockId, bool>::with_capacity(self.blocks.len());
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut stack = vec![(Self::ENTRY, false)];
        while let Some((block, done)) = stack.pop() {
            if done {
                order.push(block);
            } else if !std::mem::replace(&mut seen[block], true) {
                stack.push((block, true));
                stack.extend(self.successors(block).filter(|&next| !seen[next]).map(|next| (next, false)));
            }
        }
        order
    }

    pub fn items(&self) -> impl Iterator<Item = &Item<I>> {
        self.blocks.values().flat_map(|block| &block.items)
    }
}
