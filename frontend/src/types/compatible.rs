//! Compatible and composite types (C17 6.2.7).

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FieldId, Length, Qualifiers, RecordTraits, Signature, SignatureId, TypeId, TypeKind, Types};
use crate::arena::List;
use crate::attributes::CallAttributes;

/// One comparison of two types. Typedefs can name a function type exponentially often, so each pair is compared once.
struct Comparison<'a> {
    types: &'a Types,
    agreed: FxHashSet<(SignatureId, SignatureId)>,
}

/// The composites of the pairs of function types that have been met, for the same reason.
type Composites = FxHashMap<(SignatureId, SignatureId), TypeId>;

impl Comparison<'_> {
    fn compatible(&mut self, left: TypeId, right: TypeId) -> bool {
        (left.qualifiers() == right.qualifiers() || self.types.is_error(left) || self.types.is_error(right))
            && self.same_structure(left, right, Self::compatible)
    }

    fn alike(&mut self, left: TypeId, right: TypeId) -> bool {
        self.same_structure(left, right, Self::alike)
    }

    fn same_structure(&mut self, left: TypeId, right: TypeId, elements: fn(&mut Self, TypeId, TypeId) -> bool) -> bool {
        use TypeKind::*;
        let types = self.types;
        if types.plain(left) == types.plain(right) {
            return true;
        }
        match (types.kind(left), types.kind(right)) {
            (Error, _) | (_, Error) => true,
            (Enum(id), Int(kind)) | (Int(kind), Enum(id)) => types[id].is_complete && types[id].integer == kind,
            (Pointer(left), Pointer(right)) => self.compatible(left, right),
            (Array(_, Length::Fixed(left)), Array(_, Length::Fixed(right))) if left != right => false,
            (Array(left, _), Array(right, _)) => elements(self, left, right),
            (Vector(left, lanes), Vector(right, others)) => lanes == others && self.alike(left, right),
            (Function(left), Function(right)) => {
                self.agreed.contains(&(left, right))
                    || (self.compatible_signatures(&types[left], &types[right]) && self.agreed.insert((left, right)))
            }
            _ => false,
        }
    }

    fn compatible_signatures(&mut self, left: &Signature, right: &Signature) -> bool {
        if left.convention != right.convention || !self.alike(left.result, right.result) {
            return false;
        }
        match (left.has_prototype, right.has_prototype) {
            (true, true) => {
                let mut pairs = self.types[left.parameters].iter().zip(&self.types[right.parameters]);
                left.is_variadic == right.is_variadic
                    && left.parameters.len() == right.parameters.len()
                    && pairs.all(|(&left, &right)| self.compatible_parameters(left, right))
            }
            (true, false) => self.agrees_with_old_style(left, right),
            (false, true) => self.agrees_with_old_style(right, left),
            (false, false) => true,
        }
    }

    fn compatible_parameters(&mut self, left: TypeId, right: TypeId) -> bool {
        let atomic = |ty: TypeId| ty.qualifiers() & Qualifiers::ATOMIC;
        (self.alike(left, right) && atomic(left) == atomic(right))
            || self.stands_for(left, right)
            || self.stands_for(right, left)
    }

    /// A transparent union stands for each of its members.
    fn stands_for(&mut self, union: TypeId, ty: TypeId) -> bool {
        let types = self.types;
        types[types.transparent_fields(union)].iter().any(|field| self.alike(field.ty, ty))
    }

    /// Whether a call without the prototype passes what the prototype asks for (C17 6.7.6.3p15).
    fn agrees_with_old_style(&mut self, prototype: &Signature, old: &Signature) -> bool {
        let types = self.types;
        let (asked, received) = (&types[prototype.parameters], &types[old.parameters]);
        if !received.is_empty() {
            return asked.len() == received.len() && asked.iter().zip(received).all(|(&a, &b)| self.alike(a, b));
        }
        let survives = |&ty: &TypeId| types.plain(ty) != TypeId::FLOAT && self.alike(types.promoted(ty), ty);
        !prototype.is_variadic && asked.iter().all(survives)
    }
}

impl Types {
    fn comparison(&self) -> Comparison<'_> {
        Comparison { types: self, agreed: FxHashSet::default() }
    }

    pub(crate) fn compatible(&self, left: TypeId, right: TypeId) -> bool {
        self.comparison().compatible(left, right)
    }

    /// Compatibility without regard to the outermost qualifiers, or to those of an array's elements.
    pub(crate) fn alike(&self, left: TypeId, right: TypeId) -> bool {
        self.comparison().alike(left, right)
    }

    /// The members of a transparent union, and none for any other type.
    pub(crate) fn transparent_fields(&self, ty: TypeId) -> List<super::Field> {
        match self.record(ty) {
            Some(it) if it.traits.contains(RecordTraits::TRANSPARENT) || self.variant(ty).transparent => it.fields,
            _ => List::EMPTY,
        }
    }

    /// The member as which a transparent union is passed.
    pub(crate) fn transparent_member(&self, ty: TypeId) -> Option<FieldId> {
        self.transparent_fields(ty).get(0)
    }

    /// The composite of two compatible types. Where they say the same, it is spelt as `new` is.
    pub(crate) fn composite(&mut self, old: TypeId, new: TypeId) -> TypeId {
        self.compose(old, new, &mut Composites::default())
    }

    fn compose(&mut self, old: TypeId, new: TypeId, known: &mut Composites) -> TypeId {
        if self.plain(old) == self.plain(new) {
            return new;
        }
        let kind = match (self.kind(old), self.kind(new)) {
            (TypeKind::Pointer(old), TypeKind::Pointer(new)) => TypeKind::Pointer(self.compose(old, new, known)),
            (TypeKind::Array(old, old_length), TypeKind::Array(new, new_length)) => {
                let length = match (old_length, new_length) {
                    (Length::Fixed(_), _) | (_, Length::Unknown | Length::Star) => old_length,
                    _ => new_length,
                };
                TypeKind::Array(self.compose(old, new, known), length)
            }
            (TypeKind::Function(old), TypeKind::Function(new)) => {
                if !known.contains_key(&(old, new)) {
                    let signature = self.composite_signature(self[old], self[new], known);
                    known.insert((old, new), self.function(signature));
                }
                return known[&(old, new)];
            }
            _ => return new,
        };
        if kind == self.kind(new) { new } else { self.intern(kind).with(new.qualifiers()) }
    }

    fn composite_signature(&mut self, old: Signature, new: Signature, known: &mut Composites) -> Signature {
        let mut merged = if new.has_prototype { new } else { old };
        if old.has_prototype && new.has_prototype && self[old.parameters] != self[new.parameters] {
            let pairs = old.parameters.ids().zip(new.parameters.ids());
            let parameters: Vec<_> =
                pairs.map(|(old, new)| self.compose(self.lists[old], self.lists[new], known)).collect();
            merged.parameters = self.lists.push_all(parameters);
        }
        merged.result = self.compose(old.result, new.result, known);
        merged.attributes = new.attributes.or(old.attributes);
        merged
    }
}

impl CallAttributes {
    /// All that either says, with `self` deciding where they differ.
    pub(crate) fn or(self, other: CallAttributes) -> CallAttributes {
        CallAttributes {
            flags: self.flags | other.flags,
            nonnull: self.nonnull | other.nonnull,
            alloc_size: self.alloc_size.or(other.alloc_size),
            alloc_align: self.alloc_align.or(other.alloc_align),
            assume_aligned: self.assume_aligned.or(other.assume_aligned),
            format: self.format.or(other.format),
            format_args: self.format_args | other.format_args,
            sentinel: self.sentinel.or(other.sentinel),
        }
    }
}
