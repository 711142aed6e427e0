//! Whole objects: copying, filling and initialising them.

use attrcc_frontend::tree::{ExprKind, InitializerId};
use attrcc_frontend::types::{Length, Record, RecordTraits, TypeId, TypeKind};
use cranelift_codegen::ir::types::I32;

use super::place::{Place, Storage};
use super::{Address, Builder};
use crate::chunks::{self, Chunks, INLINE_BYTES, PLAIN, VOLATILE};

/// A record of at most this many scalars is copied one by one, which lets the optimiser keep them in registers.
const MOST_SCALARS: usize = 6;

impl Builder<'_> {
    /// Copies an object. The two may be the same, but may not otherwise overlap.
    pub(super) fn copy(&mut self, to: Address, from: Address, ty: TypeId) {
        let (to, from) = (self.materialize(to), self.materialize(from));
        let has_volatile = self.types.record(ty).is_some_and(|it| it.traits.contains(RecordTraits::VOLATILE_MEMBER));
        match self.chunks_of(ty) {
            Some(chunks) => {
                let flags = if has_volatile || ty.is_volatile() { VOLATILE } else { PLAIN };
                chunks::copy(&mut self.clif.cursor(), flags, to, from, &chunks);
            }
            None => {
                let size = self.size_value(ty);
                self.call_on_words("memcpy", TypeId::VOID_POINTER, &[to, from, size]);
            }
        }
    }

    pub(super) fn fill(&mut self, to: Address, ty: TypeId, byte: u8) {
        let to = self.materialize(to);
        match self.chunks_of(ty) {
            Some(chunks) => chunks::fill(&mut self.clif.cursor(), to, byte, &chunks),
            None => {
                let (byte, size) = (self.word(byte.into()), self.size_value(ty));
                self.call_on_words("memset", TypeId::VOID_POINTER, &[to, byte, size]);
            }
        }
    }

    /// The accesses that cover an object, if it is small enough to handle without a call.
    fn chunks_of(&mut self, ty: TypeId) -> Option<Chunks> {
        self.resume();
        let size = self.types.size(ty).filter(|&size| size <= INLINE_BYTES)?;
        let mut chunks = Chunks::new();
        let widest = if self.has_vector_registers() { 16 } else { 8 };
        if self.function.policy.level > 0 && size <= 48 && self.scalars(ty, 0, &mut chunks) {
            return Some(self.with_padding(chunks, size));
        }
        Some(chunks::cut(size, widest))
    }

    /// Lists the scalars of an object. Gives false if there are too many, or if one is wider than a word.
    fn scalars(&self, ty: TypeId, offset: u64, chunks: &mut Chunks) -> bool {
        let size = self.size(ty);
        let is_plain =
            |record: &Record| !record.is_union && self.types[record.fields].iter().all(|field| field.bits.is_none());
        let fits = match self.types.kind(ty) {
            _ if size == 0 => true,
            TypeKind::Record(id) if is_plain(&self.types[id]) => {
                self.types[self.types[id].fields].iter().all(|it| self.scalars(it.ty, offset + it.offset, chunks))
            }
            TypeKind::Array(element, Length::Fixed(length)) if self.size(element) >= 4 => {
                (0..length).all(|index| self.scalars(element, offset + index * self.size(element), chunks))
            }
            TypeKind::Complex(part) => [0, size / 2].iter().all(|at| self.scalars(part, offset + at, chunks)),
            TypeKind::Float(_) if (size == 4 || size == 8) && !self.function.body.general_registers_only => {
                chunks.push((self.clif_type(ty), offset as i32));
                true
            }
            _ => {
                chunks.extend(chunks::cut(size, 8).into_iter().map(|(ty, at)| (ty, offset as i32 + at)));
                size <= 8 || (size <= 16 && !self.types.is_vector(ty))
            }
        };
        fits && chunks.len() <= MOST_SCALARS
    }

    /// Programs hash and compare whole records, so the padding is copied too.
    fn with_padding(&self, scalars: Chunks, size: u64) -> Chunks {
        let (mut all, mut end) = (Chunks::new(), 0);
        for (ty, offset) in scalars.into_iter().chain([(I32, size as i32)]) {
            all.extend(chunks::cut((offset - end) as u64, 8).into_iter().map(|(ty, at)| (ty, end + at)));
            all.push((ty, offset));
            end = offset + ty.bytes() as i32;
        }
        all.pop();
        all
    }

    pub(super) fn initialize(&mut self, place: Place, id: InitializerId) {
        let initializer = self.unit[id];
        if initializer.zero {
            match place.storage {
                Storage::Memory(address, _) => self.fill(address, place.ty, 0),
                _ => {
                    let zero = self.zero(place.ty);
                    self.store(place, zero);
                }
            }
        }
        for store in &self.unit[initializer.stores] {
            // An initialisation is not an atomic operation (C17 7.17.2.1).
            let ty = if store.ty.is_atomic() { store.ty.unqualified() } else { store.ty };
            let storage = match (place.storage, store.bits) {
                (Storage::Memory(address, tag), None) => Storage::Memory(address.plus(store.offset), tag),
                (Storage::Memory(address, tag), Some(bits)) => Storage::Bits(address.plus(store.offset), tag, bits),
                (whole, _) => whole,
            };
            // A callee counts on the alignment of its result, which a packed member lacks.
            let align = self.types.align(self.unit[store.value].ty);
            let is_aligned = self.types.align(place.ty) >= align && store.offset.is_multiple_of(align.into());
            match (self.unit[store.value].kind, storage) {
                (ExprKind::Call { callee, arguments }, Storage::Memory(address, _))
                    if self.types.is_record(ty) && is_aligned =>
                {
                    self.call_into(store.value, callee, arguments, address);
                }
                _ => {
                    let value = self.expr(store.value);
                    self.store(Place { ty, storage }, value);
                }
            }
        }
    }
}
