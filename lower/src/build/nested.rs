//! Nested functions.
//!
//! A function with nested ones has a *shared frame*. It starts with the address of the enclosing function's, and
//! holds the captured variables, a context for each label that they jump to, and their trampolines. The static chain
//! of a nested function is the address of its parent's shared frame.

use attrcc_frontend::tree::{
    FunctionId, FunctionTraits, LabelId, LabelTraits, LocalId, LocalTraits, SymbolTraits, Unit,
};
use attrcc_frontend::types::TypeId;
use attrcc_targets::{Body, Hole};
use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::types::{I32, I64};
use rustc_hash::FxHashMap;

use super::access::Access;
use super::{Address, Base, Builder};
use crate::program::symbol_id;

const CONTEXT_SIZE: u64 = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shared {
    Local(LocalId),
    Label(LabelId),
    Trampoline(FunctionId),
}

pub struct SharedLayout {
    offsets: FxHashMap<Shared, u64>,
    size: u64,
    align: u32,
}

impl SharedLayout {
    fn new(unit: &Unit, id: FunctionId) -> Self {
        let (mut layout, function) = (Self { offsets: FxHashMap::default(), size: 8, align: 8 }, &unit[id]);
        for &local in function.locals.iter().filter(|&&local| unit[local].traits.contains(LocalTraits::CAPTURED)) {
            let (size, align) = unit.types.size(unit[local].ty).map_or((8, 8), |size| (size, unit[local].align));
            layout.add(Shared::Local(local), size, align);
        }
        for label in nonlocal_labels(unit, id) {
            layout.add(Shared::Label(label), CONTEXT_SIZE, 8);
        }
        for &nested in &function.nested {
            if unit[unit[nested].symbol].traits.contains(SymbolTraits::ADDRESS_TAKEN) {
                layout.add(Shared::Trampoline(nested), Hole::TRAMPOLINE_SIZE.into(), 16);
            }
        }
        layout
    }

    fn add(&mut self, what: Shared, size: u64, align: u32) {
        let offset = self.size.next_multiple_of(align.into());
        self.offsets.insert(what, offset);
        (self.size, self.align) = (offset.saturating_add(size).min(1 << 62), self.align.max(align));
    }
}

fn nonlocal_labels(unit: &Unit, id: FunctionId) -> impl Iterator<Item = LabelId> {
    unit[id].labels.iter().copied().filter(|&label| unit[label].traits.contains(LabelTraits::NONLOCAL))
}

impl Builder<'_> {
    pub(super) fn needs_chain(&self, function: FunctionId) -> bool {
        self.unit[function].traits.contains(FunctionTraits::NEEDS_CHAIN)
    }

    fn layout(&mut self, function: FunctionId) -> &SharedLayout {
        self.layouts.entry(function).or_insert_with(|| SharedLayout::new(self.unit, function))
    }

    pub(super) fn make_shared_frame(&mut self) {
        if !self.source.nested.is_empty() {
            let &SharedLayout { size, align, .. } = self.layout(self.id);
            self.frame.shared = Some(self.slot(size, align));
        }
    }

    pub(super) fn link_shared_frame(&mut self) {
        if let (Some(shared), Some(chain)) = (self.frame.shared, self.frame.chain) {
            let chain = self.kept_word(chain);
            self.write(chain, shared, Access::PLAIN);
        }
    }

    /// The shared frame of this function or of one that encloses it.
    fn shared_frame(&mut self, owner: FunctionId) -> Address {
        if owner == self.id {
            return self.frame.shared.expect("a function that shares has nested functions");
        }
        let mut frame = self.kept_word(self.frame.chain.expect("a function that reaches outwards has a chain"));
        let mut function = self.source.parent;
        while let Some(between) = function.filter(|&function| function != owner) {
            frame = self.read(I64, Address::at(frame), Access::PLAIN);
            function = self.unit[between].parent;
        }
        Address::at(frame)
    }

    fn shared(&mut self, owner: FunctionId, what: Shared) -> Address {
        let offset = self.layout(owner).offsets[&what];
        self.shared_frame(owner).plus(offset)
    }

    pub(super) fn captured(&mut self, local: LocalId) -> Address {
        self.shared(self.unit[local].owner, Shared::Local(local))
    }

    /// The static chain to call a function with, if it needs one.
    pub(super) fn chain_for(&mut self, function: FunctionId) -> Option<Value> {
        let parent = self.unit[function].parent.filter(|_| self.needs_chain(function))?;
        let frame = self.shared_frame(parent);
        Some(self.materialize(frame))
    }

    /// The address of code that calls a nested function with its chain.
    pub(super) fn trampoline(&mut self, function: FunctionId) -> Address {
        let parent = self.unit[function].parent.expect("only a nested function needs a chain");
        let buffer = self.shared(parent, Shared::Trampoline(function));
        let code = Address { base: Base::Symbol(symbol_id(self.unit[function].symbol)), offset: 0 };
        let operands = [buffer, code, self.shared_frame(parent)].map(|address| self.materialize(address));
        self.hole_call(Hole::Trampoline, &operands, &[]);
        // Only an ELF object can ask for an executable stack.
        if !self.types.target.is_linux() {
            self.call_on_words("__enable_execute_stack", TypeId::VOID, &operands[..1]);
        }
        buffer
    }

    /// Records where the stack is for each label that a nested function jumps to. It is done again when the stack grows.
    pub(super) fn arm_nonlocal_labels(&mut self) {
        if !self.source.traits.contains(FunctionTraits::NONLOCAL_LABEL) {
            return;
        }
        for label in nonlocal_labels(self.unit, self.id) {
            let context = self.shared(self.id, Shared::Label(label));
            let context = self.materialize(context);
            let (resumed, block) = (self.hole(Hole::SaveContext, &[context], I32), self.label_block(label));
            self.branch_if(resumed, block);
        }
    }

    pub(super) fn nonlocal_goto(&mut self, label: LabelId) {
        let context = self.shared(self.unit[label].owner, Shared::Label(label));
        self.restore_context(context);
    }

    pub(super) fn restore_context(&mut self, context: Address) {
        let context = self.materialize(context);
        self.hole_call(Hole::RestoreContext, &[context], &[]);
        self.trap(Body::UNREACHABLE);
    }
}
