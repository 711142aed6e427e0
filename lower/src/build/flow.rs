//! Blocks and branches.
//!
//! Code that cannot run is still lowered, since a label may lie within it, but into blocks that nothing jumps to and
//! that jump nowhere. They are removed at the end.

use attrcc_frontend::builtins::Builtin;
use attrcc_frontend::tree::{Comparison, ExprId, ExprKind, LocalId};
use attrcc_targets::Body;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData, TrapCode, Type, Value};
use smallvec::SmallVec;

use super::Builder;

/// The trap of `__builtin_trap`, and of a check that fails.
pub const FAULT: TrapCode = TrapCode::unwrap_user(2);

/// Where a `break` or `continue` goes, and the innermost guard that stays in scope there.
#[derive(Clone, Copy)]
pub struct Exit {
    pub block: Block,
    pub guard: Option<LocalId>,
}

impl Builder<'_> {
    pub(super) fn block(&mut self) -> Block {
        self.clif.create_block()
    }

    /// A block that takes one value.
    pub(super) fn block_taking(&mut self, ty: Type) -> (Block, Value) {
        let block = self.block();
        (block, self.clif.append_block_param(block, ty))
    }

    /// Makes sure that there is a block to add instructions to.
    pub(super) fn resume(&mut self) {
        if self.ended {
            let block = self.block();
            self.enter(block);
        }
    }

    /// Continues in a block, all of whose jumps have been made.
    pub(super) fn enter(&mut self, block: Block) {
        self.enter_open(block);
        self.clif.seal_block(block);
        self.dead = !self.reached.contains(block);
    }

    /// Continues in a block that later code may jump to.
    pub(super) fn enter_open(&mut self, block: Block) {
        self.clif.switch_to_block(block);
        self.has_dead_code |= !self.reached.contains(block);
        (self.ended, self.dead) = (false, false);
    }

    /// Ends the current block. Gives whether it is live, and so needs a real terminator.
    pub(super) fn end_block(&mut self, successors: &[Block]) -> bool {
        let live = !self.ended && !self.dead;
        if live {
            for &block in successors {
                self.reached.insert(block);
            }
        } else if !self.ended {
            self.clif.ins().trap(Body::UNREACHABLE);
        }
        self.ended = true;
        live
    }

    pub(super) fn jump(&mut self, block: Block, values: &[Value]) {
        if self.end_block(&[block]) {
            let arguments: SmallVec<[BlockArg; 2]> = values.iter().map(|&value| value.into()).collect();
            self.clif.ins().jump(block, &arguments);
        }
    }

    /// Goes on into a block, all of whose other jumps have been made.
    pub(super) fn fall_into(&mut self, block: Block, values: &[Value]) {
        self.jump(block, values);
        self.enter(block);
    }

    pub(super) fn branch(&mut self, test: Value, then: Block, otherwise: Block) {
        if self.end_block(&[then, otherwise]) {
            self.clif.ins().brif(test, then, &[], otherwise, &[]);
        }
    }

    /// Leaves for `block` if the test holds, and otherwise goes on.
    pub(super) fn branch_if(&mut self, test: Value, block: Block) {
        let next = self.block();
        self.branch(test, block, next);
        self.enter(next);
    }

    /// Jumps to the block that an `i32`, which is sure to be in range, picks.
    pub(super) fn jump_table(&mut self, index: Value, blocks: &[Block]) {
        let never = self.block();
        if self.end_block(blocks) {
            self.reached.insert(never);
            let dfg = &mut self.clif.func.dfg;
            let calls: Vec<_> = blocks.iter().map(|&block| dfg.block_call(block, &[])).collect();
            let table = JumpTableData::new(dfg.block_call(never, &[]), &calls);
            let table = self.clif.create_jump_table(table);
            self.clif.ins().br_table(index, table);
        }
        self.enter(never);
        self.trap(Body::UNREACHABLE);
    }

    pub(super) fn trap(&mut self, code: TrapCode) {
        if self.end_block(&[]) {
            self.clif.ins().trap(code);
        }
    }

    /// Gives `usual`, unless the test holds: then it gives what `rare` computes, out of line.
    pub(super) fn unless(
        &mut self,
        test: Value,
        usual: &[Value],
        rare: impl FnOnce(&mut Self) -> SmallVec<[Value; 2]>,
    ) -> SmallVec<[Value; 2]> {
        let (slow, join) = (self.block(), self.block());
        let results = usual.iter().map(|&value| self.clif.append_block_param(join, self.type_of(value))).collect();
        self.clif.set_cold_block(slow);
        self.branch_if(test, slow);
        self.jump(join, usual);
        self.enter(slow);
        let values = rare(self);
        self.fall_into(join, &values);
        results
    }

    /// Evaluates a test for the sake of where it leads.
    pub(super) fn branch_on(&mut self, test: ExprId, then: Block, otherwise: Block) {
        let unit = self.unit;
        match unit[test].kind {
            ExprKind::Int(bits) => self.jump(if bits.get() != 0 { then } else { otherwise }, &[]),
            ExprKind::Not(operand) => self.branch_on(operand, otherwise, then),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let next = self.block();
                let is_and = matches!(unit[test].kind, ExprKind::And(..));
                self.branch_on(left, if is_and { next } else { then }, if is_and { otherwise } else { next });
                self.enter(next);
                self.branch_on(right, then, otherwise);
            }
            ExprKind::Comma(first, second) => {
                self.discard(first);
                self.branch_on(second, then, otherwise);
            }
            ExprKind::Convert(operand) if self.keeps_truth(test, operand) => self.branch_on(operand, then, otherwise),
            ExprKind::Compare(op @ (Comparison::Eq | Comparison::Ne), left, right)
                if unit.integer(right) == Some(0) =>
            {
                let (then, otherwise) = if op == Comparison::Ne { (then, otherwise) } else { (otherwise, then) };
                self.branch_on(left, then, otherwise);
            }
            ExprKind::Builtin(Builtin::Expect { percent }, arguments)
                if let Some(expected) = unit.integer(unit[arguments][1]) =>
            {
                self.branch_expecting(unit[arguments][0], expected != 0, percent, [then, otherwise]);
            }
            _ => {
                let value = self.truth(test);
                self.branch(value, then, otherwise);
            }
        }
    }

    /// Whether a conversion gives zero for zero alone.
    fn keeps_truth(&self, converted: ExprId, operand: ExprId) -> bool {
        let (to, from) = (self.unit[converted].ty, self.unit[operand].ty);
        let is_test = self.types.is_integer(from) || self.types.is_pointer(from);
        is_test && (self.types.is_bool(to) || self.size(to) >= self.size(from))
    }

    /// Sends the unlikely outcome through a cold block.
    fn branch_expecting(&mut self, test: ExprId, expected: bool, percent: u8, mut targets: [Block; 2]) {
        if !self.function.policy.optimizes() || (21..80).contains(&percent) {
            return self.branch_on(test, targets[0], targets[1]);
        }
        let cold = self.block();
        let unlikely = std::mem::replace(&mut targets[usize::from(expected == (percent > 50))], cold);
        self.clif.set_cold_block(cold);
        self.branch_on(test, targets[0], targets[1]);
        self.enter(cold);
        self.jump(unlikely, &[]);
    }
}
