//! Deriving one type from another, and the conversions that C17 6.3.1 applies to the types of operands.

use super::{FloatKind, IntKind, Length, Qualifiers, Signature, TypeId, TypeKind, Types, Variant};
use crate::attributes::{CallAttributes, Convention};
use crate::target::{Arch, Features, StandardInt};

impl Types {
    pub(crate) fn pointer(&mut self, pointee: TypeId) -> TypeId {
        match self.entries[pointee.index()].last_pointer {
            (known, pointer) if known == pointee => pointer,
            _ if self.is_error(pointee) => TypeId::ERROR,
            _ => {
                let pointer = self.intern(TypeKind::Pointer(pointee));
                self.entries[pointee.index()].last_pointer = (pointee, pointer);
                pointer
            }
        }
    }

    pub(crate) fn array(&mut self, element: TypeId, count: u64) -> TypeId {
        self.intern(TypeKind::Array(element, Length::Fixed(count)))
    }

    pub(crate) fn complex(&mut self, part: TypeId) -> TypeId {
        self.intern(TypeKind::Complex(self.plain(part)))
    }

    pub(crate) fn function(&mut self, signature: Signature) -> TypeId {
        let id = self.signatures.push(signature);
        self.intern(TypeKind::Function(id))
    }

    /// A prototype with the platform's convention and no attributes.
    pub(crate) fn prototype(&mut self, result: TypeId, parameters: &[TypeId]) -> Signature {
        Signature {
            result,
            parameters: self.lists.push_all(parameters.iter().copied()),
            is_variadic: false,
            has_prototype: true,
            convention: Convention::Platform,
            attributes: CallAttributes::default(),
        }
    }

    /// A function type, or a pointer to one, with another signature.
    pub(crate) fn with_signature(&mut self, ty: TypeId, signature: Signature) -> TypeId {
        let function = self.function(signature);
        if self.is_pointer(ty) { self.pointer(function).with(ty.qualifiers()) } else { function }
    }

    /// Adds qualifiers, which for an array go to its elements (C17 6.7.3).
    pub(crate) fn qualified(&mut self, ty: TypeId, qualifiers: Qualifiers) -> TypeId {
        if qualifiers.is_empty() { ty } else { self.map_innermost(ty, &|_, element| element.with(qualifiers)) }
    }

    /// Removes the qualifiers, those of an array's elements too.
    pub(crate) fn unqualified(&mut self, ty: TypeId) -> TypeId {
        self.map_innermost(ty, &|_, element| element.unqualified())
    }

    pub(crate) fn qualifiers(&self, ty: TypeId) -> Qualifiers {
        self.innermost(ty).qualifiers()
    }

    /// The type of a member of a big-endian record: scalars are reversed, but pointers and vectors are not.
    pub(crate) fn reversed(&mut self, ty: TypeId) -> TypeId {
        self.map_innermost(ty, &|types, element| match types.is_arithmetic(element) {
            true => types.varied(element, |variant| variant.reversed = true),
            false => element,
        })
    }

    fn map_innermost(&mut self, ty: TypeId, change: &dyn Fn(&mut Types, TypeId) -> TypeId) -> TypeId {
        let TypeKind::Array(element, length) = self.kind(ty) else { return change(self, ty) };
        match self.map_innermost(element, change) {
            same if same == element => ty,
            new => self.intern_variant(TypeKind::Array(new, length), Variant { typedef: None, ..self.variant(ty) }),
        }
    }

    pub(crate) fn varied(&mut self, ty: TypeId, change: impl FnOnce(&mut Variant)) -> TypeId {
        let mut variant = self.variant(ty);
        change(&mut variant);
        self.intern_variant(self.kind(ty), variant).with(ty.qualifiers())
    }

    /// The type with the alignment that an attribute asks for, which can only raise that of a record yet to be defined.
    pub(crate) fn aligned(&mut self, ty: TypeId, align: u32) -> TypeId {
        let only_raises = self.record(ty).is_some_and(|record| !record.is_complete) && !self.target.follows_clang();
        self.varied(ty, |variant| (variant.align, variant.only_raises) = (align, only_raises))
    }

    /// The type of the value in a place of type `ty`.
    pub(crate) fn value_type(&mut self, ty: TypeId) -> TypeId {
        if self.is_reversed(ty) { self.varied(ty, |variant| variant.reversed = false) } else { ty }.unqualified()
    }

    /// The type without the precision that a bit-field gave it.
    pub(crate) fn full_width(&mut self, ty: TypeId) -> TypeId {
        if self.variant(ty).width == 0 { ty } else { self.varied(ty, |variant| variant.width = 0) }
    }

    /// The number of bits in an integer or a pointer that carry its value.
    pub(crate) fn precision(&self, ty: TypeId) -> u32 {
        match self.variant(ty).width {
            0 if self.is_bool(ty) => 1,
            0 => self.size(ty).map_or(32, |size| size.min(16) as u32 * 8),
            width => width.into(),
        }
    }

    /// What `_Alignof` gives: a wide vector, or a record with one, prefers more alignment than the ABI promises.
    pub(crate) fn standard_align(&self, ty: TypeId) -> u32 {
        let has = |feature| self.target.features.contains(feature);
        let promised = if has(Features::AVX512F) {
            64
        } else if has(Features::AVX) {
            32
        } else {
            16
        };
        let is_exact = self.asks_alignment(ty) || (self.target.follows_clang() && !self.is_vector(self.innermost(ty)));
        if is_exact { self.align(ty) } else { self.align(ty).min(promised) }
    }

    /// Whether an attribute or `_Alignas` has had a say in the alignment of a type.
    pub(crate) fn asks_alignment(&self, ty: TypeId) -> bool {
        match self.kind(ty) {
            _ if self.variant(ty).align != 0 => true,
            TypeKind::Array(element, _) => self.asks_alignment(element),
            _ => self.record(ty).is_some_and(|record| record.traits.contains(super::RecordTraits::ASKS_ALIGNMENT)),
        }
    }

    /// Whether an object can have this type.
    pub(crate) fn is_complete(&self, ty: TypeId) -> bool {
        self.size(ty).is_some()
            || self.variable_size(ty).is_some()
            || matches!(self.kind(ty), TypeKind::Array(_, Length::Star) | TypeKind::Error)
    }

    /// C17 6.7.6p3.
    pub(crate) fn is_variably_modified(&self, mut ty: TypeId) -> bool {
        loop {
            ty = match self.kind(ty) {
                TypeKind::Array(_, Length::Variable { .. } | Length::Star) => return true,
                TypeKind::Array(inner, _) | TypeKind::Pointer(inner) => inner,
                TypeKind::Function(id) => self[id].result,
                _ => return self.variable_size(ty).is_some(),
            };
        }
    }

    /// Whether it leads to an array of unspecified length.
    pub(crate) fn has_star(&self, ty: TypeId) -> bool {
        match self.kind(ty) {
            TypeKind::Array(inner, length) => length == Length::Star || self.has_star(inner),
            TypeKind::Pointer(inner) => self.has_star(inner),
            _ => false,
        }
    }

    pub(crate) fn is_character(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), TypeKind::Int(IntKind::Char | IntKind::SChar | IntKind::UChar))
    }

    /// The integer type of this many bytes that comes first among `int`, `char`, `short`, `long` and the rest.
    pub(crate) fn integer_of_size(&self, size: u64, signed: bool) -> Option<TypeId> {
        use IntKind::*;
        let kind =
            [Int, SChar, Short, Long, LongLong, Int128].into_iter().find(|it| self.size(it.id()) == Some(size))?;
        Some(if signed { kind } else { kind.unsigned() }.id())
    }

    /// The vector of signed integers with the shape of `vector`, which comparisons give.
    pub(crate) fn mask_type(&mut self, vector: TypeId) -> TypeId {
        let TypeKind::Vector(lane, count) = self.kind(vector) else { return TypeId::ERROR };
        let lane = self.size(lane).and_then(|size| self.integer_of_size(size, true));
        lane.map_or(TypeId::ERROR, |lane| self.intern(TypeKind::Vector(lane, count)))
    }

    pub(crate) fn wchar_t(&self) -> TypeId {
        standard_integer(self.target.wchar_type())
    }

    pub(crate) fn wint_t(&self) -> TypeId {
        standard_integer(self.target.wint_type())
    }

    /// The integer promotions. A bit-field wider than `int` keeps its own precision, as in GCC.
    pub(crate) fn promoted(&self, ty: TypeId) -> TypeId {
        let Some(kind) = self.int_kind(ty) else {
            return if self.plain(ty) == FloatKind::Fp16.id() { TypeId::FLOAT } else { ty };
        };
        match (self.precision(ty), self.variant(ty).width) {
            (..32, _) => TypeId::INT,
            (32, 32) if self.is_signed(ty) => TypeId::INT,
            (32, 32) => TypeId::UINT,
            _ if self.kind(ty) != TypeKind::Int(kind) && self.variant(ty).width == 0 => kind.id(),
            _ => ty,
        }
    }

    /// The default argument promotions (C17 6.5.2.2p6).
    pub(crate) fn argument_type(&mut self, ty: TypeId) -> TypeId {
        let promoted = self.promoted(ty);
        if self.plain(promoted) == TypeId::FLOAT { TypeId::DOUBLE } else { self.full_width(promoted) }
    }

    /// The type in which a promoted argument travels through `...`. On Apple's Arm, `_Float16` widens too.
    pub(crate) fn variadic_type(&self, ty: TypeId) -> TypeId {
        let widens = self.target.is_darwin() && self.target.arch == Arch::Aarch64;
        if widens && self.plain(ty) == FloatKind::Float16.id() { TypeId::DOUBLE } else { ty }
    }

    /// The usual arithmetic conversions (C17 6.3.1.8).
    pub(crate) fn common(&mut self, left: TypeId, right: TypeId) -> TypeId {
        if !self.is_complex(left) && !self.is_complex(right) {
            return self.common_real(self.promoted(left), self.promoted(right));
        }
        let part = |ty| if self.is_complex(ty) { self.component(ty) } else { self.promoted(ty) };
        let part = self.common_real(part(left), part(right));
        self.complex(part)
    }

    fn common_real(&self, left: TypeId, right: TypeId) -> TypeId {
        let floating = |ty| match self.kind(ty) {
            TypeKind::Float(kind) => Some((self.format_of(kind), kind)),
            _ => None,
        };
        if left == right {
            return left;
        }
        if let Some((_, kind)) = floating(left).max(floating(right)) {
            return FloatKind::id(kind);
        }
        match self.precision(left).cmp(&self.precision(right)) {
            std::cmp::Ordering::Greater => left,
            std::cmp::Ordering::Less => right,
            _ if self.variant(left).width != 0 => [left, right][usize::from(self.is_signed(left))],
            _ => {
                let kind = self.int_kind(left).max(self.int_kind(right)).unwrap_or(IntKind::Int);
                if self.is_signed(left) && self.is_signed(right) { kind } else { kind.unsigned() }.id()
            }
        }
    }
}

fn standard_integer(standard: StandardInt) -> TypeId {
    match standard {
        StandardInt::UnsignedShort => IntKind::UShort,
        StandardInt::Int => IntKind::Int,
        StandardInt::UnsignedInt => IntKind::UInt,
        StandardInt::Long => IntKind::Long,
        StandardInt::UnsignedLong => IntKind::ULong,
        StandardInt::LongLong => IntKind::LongLong,
        StandardInt::UnsignedLongLong => IntKind::ULongLong,
    }
    .id()
}
