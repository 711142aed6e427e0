//! Where the values of an initialiser go: into the bytes of a static object, or a list of stores for an automatic one.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::arena::List;
use crate::constant::{Evaluator, Image};
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{BitField, Qualifiers, TypeId};

/// How many elements the ranges of one initialiser may stand for, if it is static and if it is automatic.
const MAX_REPEATS: [u64; 2] = [1 << 24, 1 << 20];
/// How many bytes one range may spread over, unless its value is zero.
const MAX_RANGE_BYTES: u64 = 1 << 29;
/// An automatic object with more constant stores than this is copied from a static one.
const MAX_CONSTANT_STORES: usize = 16;

/// A part of the object being initialised.
#[derive(Clone, Copy)]
pub struct Slot {
    pub ty: TypeId,
    pub offset: u64,
    pub bits: Option<BitField>,
}

/// `[first ... last]`: what is stored in the last element goes in the `count - 1` before it too.
#[derive(Clone, Copy)]
pub struct Repeat {
    pub stride: u64,
    pub count: u64,
}

#[derive(Default)]
pub struct Filler {
    /// Present for a static object.
    image: Option<Image>,
    /// By first bit; a store comes before the smaller ones that overwrite parts of it.
    stores: BTreeMap<(u128, Reverse<u128>), Store>,
    /// Where the outermost stores of whole aggregates start and end.
    wholes: BTreeMap<u128, u128>,
    /// No store has reached past this bit.
    end: u128,
    /// The stores of no bits, which still have to be evaluated.
    empty_stores: Vec<Store>,
    /// The member of each union that was last given a value, by the union's offset and type. The first has no entry.
    unions: FxHashMap<(u64, TypeId), u64>,
    /// None of those unions starts at this offset or later.
    unions_end: u64,
    /// What evaluates the values that ranges repeat.
    prelude: Vec<ExprId>,
    pub repeats: Vec<Repeat>,
    repeated: u64,
}

impl Filler {
    pub fn for_static() -> Filler {
        Filler { image: Some(Image::default()), ..Filler::default() }
    }

    pub fn is_static(&self) -> bool {
        self.image.is_some()
    }

    pub fn into_data(self, size: u64) -> Data {
        self.image.unwrap_or_default().finish(size)
    }

    /// How far before the slot each copy of it lies, the farthest first.
    fn distances(&self) -> impl Iterator<Item = u64> + use<> {
        let repeats = self.repeats.clone();
        (0..self.copies()).rev().map(move |copy| {
            let digits = repeats
                .iter()
                .rev()
                .scan(copy, |rest, it| Some(std::mem::replace(rest, *rest / it.count) % it.count * it.stride));
            digits.sum()
        })
    }

    fn copies(&self) -> u64 {
        self.repeats.iter().fold(1, |copies, repeat| copies.saturating_mul(repeat.count))
    }

    /// Where the first copy lies of what is at `offset`.
    fn first_copy(&self, offset: u64) -> u64 {
        offset - self.repeats.iter().map(|repeat| (repeat.count - 1) * repeat.stride).sum::<u64>()
    }

    fn is_blank_from(&self, offset: u64) -> bool {
        let offset = self.first_copy(offset);
        self.image.as_ref().map_or(self.end <= u128::from(offset) * 8, |image| image.is_blank_from(offset))
    }

    /// Forgets the stores that lie within some bits.
    fn forget(&mut self, bits: &Range<u128>) {
        let from = (bits.start, Reverse(bits.end - bits.start));
        self.stores.extract_if(from..(bits.end, Reverse(u128::MAX)).max(from), |_, _| true).for_each(drop);
        self.wholes.extract_if(bits.clone(), |_, end| *end <= bits.end).for_each(drop);
    }

    fn is_within_whole(&self, bits: &Range<u128>) -> bool {
        self.wholes.range(..=bits.start).next_back().is_some_and(|(_, &end)| end >= bits.end)
    }

    fn add(&mut self, bits: Range<u128>, store: Store, is_whole: bool) {
        self.forget(&bits);
        if is_whole && !self.is_within_whole(&bits) {
            self.wholes.insert(bits.start, bits.end);
        }
        self.end = self.end.max(bits.end);
        self.stores.insert((bits.start, Reverse(bits.end - bits.start)), store);
    }
}

impl Parser<'_> {
    fn bits_of(&self, slot: Slot) -> Range<u128> {
        let (before, width) = match slot.bits {
            Some(bits) if self.types().is_reversed(slot.ty) => {
                (bits.bytes * 8 - bits.shift - bits.width, bits.width.into())
            }
            Some(bits) => (bits.shift, bits.width.into()),
            None => (0, self.types().size(slot.ty).map_or(1, |size| u128::from(size) * 8)),
        };
        let start = u128::from(slot.offset) * 8 + u128::from(before);
        start..start + width
    }

    /// Counts the copies that the open ranges ask for, against the limits.
    fn may_repeat(&mut self, filler: &mut Filler, span: Span) -> bool {
        if filler.repeats.is_empty() {
            return true;
        }
        let limit = MAX_REPEATS[usize::from(!filler.is_static())];
        let was_within = filler.repeated <= limit;
        let is_wide = filler.repeats.iter().any(|repeat| repeat.stride * repeat.count > MAX_RANGE_BYTES);
        filler.repeated = filler.repeated.saturating_add(if is_wide { u64::MAX } else { filler.copies() });
        if was_within && filler.repeated > limit {
            error!(self, span, "the ranges go beyond the limit of {limit} elements or {MAX_RANGE_BYTES} bytes");
        }
        filler.repeated <= limit
    }

    /// Undoes what earlier designators put in a slot, which is now being initialised afresh (C17 6.7.9p19).
    pub fn clear_slot(&mut self, filler: &mut Filler, slot: Slot) {
        if !filler.is_blank_from(slot.offset) && self.may_repeat(filler, self.here()) {
            for offset in filler.distances().map(|distance| slot.offset - distance) {
                self.clear_one(filler, Slot { offset, ..slot });
            }
        }
    }

    fn clear_one(&mut self, filler: &mut Filler, slot: Slot) {
        let Slot { ty, offset, .. } = slot;
        let Some(size) = self.types().size(ty) else { return };
        if let Some(image) = &mut filler.image {
            return image.clear(offset..offset + size);
        }
        let (bits, span) = (self.bits_of(slot), self.here());
        filler.forget(&bits);
        // The value around the slot stays, so zeros have to go over this part of it.
        if size > 0 && filler.is_within_whole(&bits) {
            let zeros = self.unit.initializers.push(Initializer { zero: true, stores: List::EMPTY });
            let local = self.new_local(None, span, ty);
            let place = self.node(ExprKind::Literal(local, zeros), ty, span);
            filler.add(bits, Store { offset, bits: None, ty, value: self.load(place) }, true);
        }
    }

    /// Notes that this member of a union gets a value. The union starts afresh if it had another.
    pub fn choose_member(&mut self, filler: &mut Filler, union: Slot, index: u64) {
        let is_idle = index == 0 && filler.unions_end <= filler.first_copy(union.offset);
        if is_idle || !self.may_repeat(filler, self.here()) {
            return;
        }
        filler.unions_end = filler.unions_end.max(union.offset + 1);
        for offset in filler.distances().map(|distance| union.offset - distance) {
            let key = (offset, self.types().plain(union.ty));
            let earlier = if index == 0 { filler.unions.remove(&key) } else { filler.unions.insert(key, index) };
            if earlier.unwrap_or(0) != index {
                self.clear_one(filler, Slot { offset, ..union });
            }
        }
    }

    /// Stores a value that has the slot's type.
    pub fn fill(&mut self, filler: &mut Filler, slot: Slot, value: ExprId) {
        let Slot { ty, bits, .. } = slot;
        let is_idle = !filler.repeats.is_empty() && self.bits(value) == Some(0) && filler.is_blank_from(slot.offset);
        if is_idle || self.is_error(value) || !self.may_repeat(filler, self.span(value)) {
            return;
        }
        let saved =
            (!filler.repeats.is_empty() && !filler.is_static() && !self.types().is_array(ty)).then(|| self.save(value));
        if let Some(saved) = saved.filter(|_| self.bits(value).is_none()) {
            let nothing = self.nothing(self.span(value));
            filler.prelude.push(self.after(saved, nothing));
        }
        for offset in filler.distances().map(|distance| slot.offset - distance) {
            let store = Store { offset, bits, ty, value: saved.map_or(value, |saved| self.reuse(saved)) };
            if let Some(image) = &mut filler.image {
                if Evaluator(&self.unit).store(image, store).is_none() {
                    return error!(self, self.span(value), "an object of static storage needs a constant initialiser");
                }
            } else if self.types().size(ty) == Some(0) {
                filler.empty_stores.push(store);
            } else {
                filler.add(self.bits_of(Slot { offset, ..slot }), store, self.types().is_aggregate(ty));
            }
        }
    }

    pub fn finish_automatic(&mut self, filler: Filler, ty: TypeId) -> InitializerId {
        let covered = filler
            .stores
            .keys()
            .fold(0, |end, &(start, Reverse(width))| if start <= end { end.max(start + width) } else { end });
        let mut zero = self.types().size(ty).map_or(filler.stores.is_empty(), |size| covered < u128::from(size) * 8);
        let mut stores: Vec<_> = filler.empty_stores.into_iter().chain(filler.stores.into_values()).collect();
        if let Some(first) = stores.first_mut() {
            first.value = filler.prelude.iter().rfold(first.value, |value, &setup| self.sequence(setup, value));
        }
        if let Some(copy) = self.constant_copy(&stores, ty) {
            (zero, stores) = (false, vec![copy]);
        }
        let stores = self.unit.stores.push_all(stores);
        self.unit.initializers.push(Initializer { zero, stores })
    }

    /// One copy from a static object, in place of many constant stores that fill much of an automatic one.
    fn constant_copy(&mut self, stores: &[Store], ty: TypeId) -> Option<Store> {
        let size = self
            .types()
            .size(ty)
            .filter(|&size| stores.len() > MAX_CONSTANT_STORES && size / 64 < stores.len() as u64)?;
        let mut image = Image::default();
        for &store in stores {
            self.bits(store.value).map(drop).or_else(|| {
                self.unit.addressed_symbol(store.value).filter(|&it| self.unit[it].name.is_none()).map(drop)
            })?;
            Evaluator(&self.unit).store(&mut image, store)?;
        }
        let (span, constant) = (self.span(stores[0].value), self.unit.types.qualified(ty, Qualifiers::CONST));
        let symbol = self.data_symbol(constant, image.finish(size), span);
        let place = self.symbol_place(symbol, span);
        Some(Store { offset: 0, bits: None, ty, value: self.load(place) })
    }
}
