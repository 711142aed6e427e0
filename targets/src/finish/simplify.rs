//! Clean-ups of the flow of control, which are the same on every architecture.

use cranelift_entity::SecondaryMap;

use super::{Block, BlockId, Condition, Dispatch, Exit, Graph};

impl<I> Graph<I> {
    /// Redirects every edge.
    pub fn retarget(&mut self, target: impl Fn(BlockId) -> BlockId) {
        for block in self.blocks.values_mut() {
            match &mut block.exit {
                Exit::Jump(next) => *next = target(*next),
                Exit::Branch { taken: first, otherwise: second, .. } | Exit::Invoke { next: first, pad: second } => {
                    (*first, *second) = (target(*first), target(*second));
                }
                _ => {}
            }
        }
        self.tables.iter_mut().flat_map(|table| &mut table.targets).for_each(|entry| *entry = target(*entry));
    }

    /// Drops jumps to jumps and branches that are never taken, and, if `merge`, joins blocks into longer ones.
    pub fn simplify(&mut self, merge: bool) {
        let mut targets: Vec<BlockId> = self.blocks.keys().collect();
        // Later blocks come first, so one pass sees the end of each forward chain.
        for block in self.blocks.keys().rev() {
            if let Exit::Branch { taken, otherwise, .. } = self.blocks[block].exit {
                let (taken, otherwise) = (targets[taken.as_u32() as usize], targets[otherwise.as_u32() as usize]);
                let never = |block: BlockId| matches!(self.blocks[block].bare_exit(), Some(Exit::Unreachable));
                if taken == otherwise || never(taken) {
                    self.blocks[block].exit = Exit::Jump(otherwise);
                } else if never(otherwise) {
                    self.blocks[block].exit = Exit::Jump(taken);
                }
            }
            if let Some(Exit::Jump(next)) = self.blocks[block].bare_exit() {
                targets[block.as_u32() as usize] = targets[next.as_u32() as usize];
            }
        }
        self.retarget(|block| targets[block.as_u32() as usize]);
        if merge {
            self.merge_blocks();
        }
    }

    /// Appends each block that is reached by one jump alone to the block that jumps, and empties the unreachable.
    fn merge_blocks(&mut self) {
        let order = self.postorder();
        let mut edges = SecondaryMap::<BlockId, u32>::with_capacity(self.blocks.len());
        edges[Self::ENTRY] = 1;
        order.iter().flat_map(|&block| self.successors(block)).for_each(|next| edges[next] += 1);
        for (_, block) in self.blocks.iter_mut().filter(|(id, _)| edges[*id] == 0) {
            *block = Block::new(Exit::Unreachable, block.location);
        }
        for &block in order.iter().rev() {
            while let Exit::Jump(next) = self.blocks[block].exit
                && edges[next] == 1
            {
                let emptied = Block::new(Exit::Unreachable, self.blocks[next].location);
                let mut next = std::mem::replace(&mut self.blocks[next], emptied);
                let block = &mut self.blocks[block];
                block.items.append(&mut next.items);
                (block.exit, block.location, block.cold) = (next.exit, next.location, block.cold || next.cold);
            }
        }
    }

    /// Ends a block in a dispatch whose index is not clamped. If the table has a default, a branch on `beyond` now
    /// takes its place.
    pub fn guard_table(&mut self, block: BlockId, dispatch: Dispatch, beyond: Condition) {
        let table = &mut self.tables[dispatch.table];
        let default = if std::mem::take(&mut table.has_default) { table.targets.pop() } else { None };
        self.blocks[block].exit = match default {
            Some(taken) => {
                let inside = Block::new(Exit::Table(dispatch), self.blocks[block].location);
                let otherwise = self.blocks.push(Block { cold: self.blocks[block].cold, ..inside });
                Exit::Branch { condition: beyond, taken, otherwise }
            }
            None => Exit::Table(dispatch),
        };
    }

    /// Leaves one block that returns, for the others to jump to.
    pub fn share_returns(&mut self) {
        let returns = |block: &Block<I>| matches!(block.exit, Exit::Return);
        let Some(last) = self.blocks.values().filter(|block| returns(block)).skip(1).last() else { return };
        let shared = self.blocks.push(Block::new(Exit::Return, last.location));
        for (_, block) in self.blocks.iter_mut().filter(|(id, block)| *id != shared && returns(block)) {
            block.exit = Exit::Jump(shared);
        }
        self.simplify(false);
    }
}
