//! What leaving a scope takes: `cleanup` calls, and giving back the stack of variable-length arrays.

use attrcc_frontend::tree::{ExprId, FunctionTraits, LocalId};
use attrcc_frontend::types::TypeId;
use attrcc_targets::{Body, Hole};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::place::{Home, Place};
use super::{Builder, Rvalue};

impl Builder<'_> {
    /// Takes space from the stack.
    pub(super) fn allocate(&mut self, size: Value, align: u32) -> Value {
        let slack = i64::from(align.max(16)) - 16;
        let padded = self.ins().iadd_imm_s(size, slack + 15);
        let rounded = self.ins().band_imm_s(padded, -16);
        let mut address = self.hole(Hole::Alloca, &[rounded], I64);
        if slack > 0 {
            address = self.ins().iadd_imm_s(address, slack);
            address = self.ins().band_imm_s(address, -i64::from(align));
        }
        self.function.has_buffer = true;
        self.arm_nonlocal_labels();
        address
    }

    pub(super) fn allocate_local(&mut self, id: LocalId) {
        let local = self.unit[id];
        if let Some(Home { mark: Some((storage, _)), .. }) = self.homes[local.index as usize] {
            let mark = self.hole(Hole::SaveStack, &[], I64);
            self.store(Place { ty: TypeId::VOID_POINTER, storage }, Rvalue::Scalar(mark));
        }
        let size = self.size_value(local.ty);
        let (address, storage) = (self.allocate(size, local.align), self.local_storage(id));
        self.store(Place { ty: TypeId::VOID_POINTER, storage }, Rvalue::Scalar(address));
    }

    fn has_variable_size_values(&self) -> bool {
        self.source.traits.contains(FunctionTraits::VARIABLE_SIZE_VALUE)
    }

    /// Lowers a full expression, and gives back the stack of its temporaries, so that a loop does not run out of it.
    pub(super) fn full_expression<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        if !self.has_variable_size_values() {
            return lower(self);
        }
        let (mark, allocas, temporaries) = (self.hole(Hole::SaveStack, &[], I64), self.allocas, self.temporaries);
        let result = lower(self);
        if self.temporaries > temporaries && self.allocas - allocas == self.temporaries - temporaries {
            self.hole_call(Hole::RestoreStack, &[mark], &[]);
            self.arm_nonlocal_labels();
            (self.allocas, self.temporaries) = (allocas, temporaries);
        }
        result
    }

    /// Branches on the test of a statement, which is a full expression.
    pub(super) fn full_test(&mut self, test: ExprId, then: Block, otherwise: Block) {
        if !self.has_variable_size_values() || self.unit.integer(test).is_some() {
            return self.branch_on(test, then, otherwise);
        }
        let truth = self.full_expression(|this| this.truth(test));
        self.branch(truth, then, otherwise);
    }

    fn guards(&self, innermost: Option<LocalId>) -> impl Iterator<Item = LocalId> + use<'_> {
        std::iter::successors(innermost, |&guard| self.unit[guard].outer_guard)
    }

    /// Releases the guards in scope here that are not in the chain of `kept`.
    pub(super) fn release_to(&mut self, kept: Option<LocalId>) {
        let current = self.guard;
        while let Some(guard) = self.guard.filter(|&guard| !self.ended && self.guards(kept).all(|it| it != guard)) {
            self.guard = self.unit[guard].outer_guard;
            self.release(guard);
        }
        self.guard = current;
    }

    fn release(&mut self, guard: LocalId) {
        if let Some(call) = self.unit[guard].cleanup {
            self.discard(call);
        }
        // A block from an earlier `alloca` may still be in use, and so holds on to all the stack above it.
        if let Some(Home { mark: Some((storage, allocas)), .. }) = self.homes[self.unit[guard].index as usize]
            && allocas == self.allocas
        {
            let mark = self.load(Place { ty: TypeId::VOID_POINTER, storage }).scalar();
            self.hole_call(Hole::RestoreStack, &[mark], &[]);
        }
    }

    /// The block that runs the cleanups in scope when a call unwinds, if there are any. It takes the exception.
    pub(super) fn landing_pad(&mut self) -> Option<Block> {
        let guard = self.guards(self.guard).find(|&guard| self.unit[guard].cleanup.is_some())?;
        if let Some(&(_, _, pad)) = self.pads.iter().rev().find(|&&(known, ..)| known == guard) {
            return Some(pad);
        }
        let (pad, _) = self.block_taking(I64);
        self.clif.set_cold_block(pad);
        self.pads.push((guard, self.scope, pad));
        Some(pad)
    }

    pub(super) fn finish_landing_pads(&mut self) {
        let mut next = 0;
        while let Some(&(guard, scope, pad)) = self.pads.get(next) {
            next += 1;
            self.enter_open(pad);
            (self.guard, self.scope) = (Some(guard), scope);
            self.release_to(None);
            self.guard = None;
            let exception = self.clif.block_params(pad)[0];
            self.call_on_words("_Unwind_Resume", TypeId::VOID, &[exception]);
            self.trap(Body::UNREACHABLE);
        }
    }
}
