//! The types of a unit, interned, with their layout on its target. No question needs `&mut`.

mod build;
mod compatible;
mod display;
mod kind;
pub(crate) mod layout;

use rustc_hash::FxHashMap;

pub use self::kind::*;
use crate::arena::{Arena, List, index_by};
use crate::target::{Arch, LongDouble, Target};
use crate::tree::LocalId;

/// What tells a type from others of the same [`TypeKind`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) struct Variant {
    pub typedef: Option<TypedefId>,
    /// Set by `aligned`; 0 for the natural alignment.
    pub align: u32,
    pub only_raises: bool,
    /// The precision of a bit-field, and of arithmetic on one that is wider than `int`; 0 for the full width.
    pub width: u8,
    /// Set by `warn_if_not_aligned`, or 0.
    pub expected_align: u32,
    pub may_alias: bool,
    pub reversed: bool,
    pub transparent: bool,
    pub maybe_unused: bool,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    kind: TypeKind,
    variant: Variant,
    plain: TypeId,
    /// The size of a type that is not a record or an enumeration, which may be completed later.
    size: Option<u64>,
    /// How many types lie inside one another in it. That of a record is in its plain entry, once it is complete.
    depth: u32,
    /// The type with some qualifiers, and the pointer to that. Every call and every `&` asks for one.
    last_pointer: (TypeId, TypeId),
}

#[derive(Debug)]
pub struct Types {
    pub target: Target,
    entries: Vec<Entry>,
    interned: FxHashMap<(TypeKind, Variant), TypeId>,
    pub records: Arena<Record>,
    pub fields: Arena<Field>,
    pub enums: Arena<Enum>,
    pub enumerators: Arena<Enumerator>,
    pub signatures: Arena<Signature>,
    pub typedefs: Arena<Typedef>,
    pub(crate) lists: Arena<TypeId>,
    char_is_signed: bool,
}

index_by!(Types {
    records: RecordId => Record,
    fields: FieldId => Field,
    fields: List<Field> => [Field],
    enums: EnumId => Enum,
    enumerators: List<Enumerator> => [Enumerator],
    signatures: SignatureId => Signature,
    typedefs: TypedefId => Typedef,
    lists: List<TypeId> => [TypeId],
});

impl Types {
    pub fn new(target: Target, char_is_signed: bool) -> Types {
        let mut types = Types {
            target,
            entries: Vec::new(),
            interned: FxHashMap::default(),
            records: Arena::default(),
            fields: Arena::default(),
            enums: Arena::default(),
            enumerators: Arena::default(),
            signatures: Arena::default(),
            typedefs: Arena::default(),
            lists: Arena::default(),
            char_is_signed,
        };
        let scalars = IntKind::ALL.map(TypeKind::Int).into_iter().chain(FloatKind::ALL.map(TypeKind::Float));
        for kind in [TypeKind::Error, TypeKind::Void].into_iter().chain(scalars) {
            types.intern(kind);
        }
        types.intern(TypeKind::Pointer(TypeId::VOID));
        types
    }

    pub(crate) fn intern(&mut self, kind: TypeKind) -> TypeId {
        self.intern_variant(kind, Variant::default())
    }

    fn intern_variant(&mut self, kind: TypeKind, variant: Variant) -> TypeId {
        if let Some(&known) = self.interned.get(&(kind, variant)) {
            return known;
        }
        let plain = (variant != Variant::default()).then(|| self.intern(kind));
        let id = TypeId::at(self.entries.len());
        let (plain, last_pointer) = (plain.unwrap_or(id), (TypeId::ERROR, TypeId::ERROR));
        self.entries.push(Entry {
            kind,
            variant,
            plain,
            size: self.measure(kind),
            depth: self.depth_of(kind),
            last_pointer,
        });
        self.interned.insert((kind, variant), id);
        id
    }

    fn depth_of(&self, kind: TypeKind) -> u32 {
        match kind {
            // Nothing that walks a type follows a pointer into a record.
            TypeKind::Pointer(inner) if self.is_record(inner) => 1,
            TypeKind::Pointer(inner) | TypeKind::Array(inner, _) => self.depth(inner) + 1,
            TypeKind::Function(id) => {
                self[self[id].parameters].iter().fold(self.depth(self[id].result), |most, &it| most.max(self.depth(it)))
                    + 1
            }
            _ => 0,
        }
    }

    pub(crate) fn depth(&self, ty: TypeId) -> u32 {
        self.entries[self.plain(ty).index()].depth
    }

    /// Called when a record has its members.
    pub(crate) fn settle_depth(&mut self, id: RecordId) {
        let deepest = self[self[id].fields].iter().map(|field| self.depth(field.ty)).max();
        let ty = self.intern(TypeKind::Record(id));
        self.entries[ty.index()].depth = deepest.unwrap_or(0) + 1;
    }

    fn measure(&self, kind: TypeKind) -> Option<u64> {
        match kind {
            TypeKind::Int(kind) if kind.signed() == IntKind::Long => Some(self.target.long_size()),
            TypeKind::Int(kind) => Some([1, 1, 2, 4, 8, 8, 16][kind.rank() as usize]),
            TypeKind::Float(kind) => Some(self.format_of(kind).size()),
            TypeKind::Complex(part) => Some(2 * self.size(part)?),
            TypeKind::Pointer(_) => Some(8),
            TypeKind::Array(element, Length::Fixed(count)) => self.size(element)?.checked_mul(count),
            TypeKind::Vector(lane, count) => Some(self.size(lane)? * u64::from(count)),
            _ => None,
        }
    }

    pub fn kind(&self, ty: TypeId) -> TypeKind {
        self.entries[ty.index()].kind
    }

    pub(crate) fn variant(&self, ty: TypeId) -> Variant {
        self.entries[ty.index()].variant
    }

    /// The type without its outermost qualifiers, typedef name and attributes.
    pub fn plain(&self, ty: TypeId) -> TypeId {
        self.entries[ty.index()].plain
    }

    /// The typedef through which the type was named.
    pub fn typedef(&self, ty: TypeId) -> Option<TypedefId> {
        self.variant(ty).typedef
    }

    /// The size in bytes; `None` for `void`, functions, and incomplete or variably sized types.
    pub fn size(&self, ty: TypeId) -> Option<u64> {
        let entry = &self.entries[ty.index()];
        entry.size.or_else(|| match entry.kind {
            TypeKind::Record(id) if self[id].is_complete && self[id].variable_size.is_none() => Some(self[id].size),
            TypeKind::Enum(id) if self[id].is_complete => self.size(self[id].integer.id()),
            _ => None,
        })
    }

    /// The hidden local that holds the size in bytes of a variably sized type.
    pub fn variable_size(&self, ty: TypeId) -> Option<LocalId> {
        match self.kind(ty) {
            TypeKind::Array(_, Length::Variable { bytes, .. }) => Some(bytes),
            TypeKind::Record(id) => self[id].variable_size,
            _ => None,
        }
    }

    /// The alignment in bytes, with that which a typedef asked for.
    pub fn align(&self, ty: TypeId) -> u32 {
        let entry = &self.entries[ty.index()];
        let align = match entry.kind {
            TypeKind::Record(id) if entry.variant.only_raises => self[id].align.max(entry.variant.align),
            _ if entry.variant.align != 0 => entry.variant.align,
            TypeKind::Complex(part) => self.align(part),
            TypeKind::Array(element, _) => self.align(element),
            TypeKind::Record(id) => self[id].align,
            TypeKind::Vector(..) => self.size(ty).map_or(1, |size| size.min(self.max_vector_align()) as u32),
            _ => self.size(ty).map_or(1, |size| size as u32),
        };
        match ty.is_atomic().then(|| self.size(ty)).flatten() {
            Some(size @ (2 | 4 | 8 | 16)) => align.max(size as u32),
            _ => align,
        }
    }

    fn max_vector_align(&self) -> u64 {
        match self.target.arch {
            Arch::X86_64 if self.target.is_linux() => 1 << 28,
            Arch::X86_64 if self.target.is_windows() => 8192,
            _ => 16,
        }
    }

    /// The integer type itself, or the one that an enumeration is compatible with.
    pub fn int_kind(&self, ty: TypeId) -> Option<IntKind> {
        match self.kind(ty) {
            TypeKind::Int(kind) => Some(kind),
            TypeKind::Enum(id) => Some(self[id].integer),
            _ => None,
        }
    }

    /// Whether it is a signed integer type, or a complex or vector type made of one.
    pub fn is_signed(&self, ty: TypeId) -> bool {
        match self.int_kind(self.component(ty)) {
            Some(IntKind::Char) => self.char_is_signed,
            Some(kind) => kind != kind.unsigned(),
            None => false,
        }
    }

    pub fn float_format(&self, ty: TypeId) -> Option<FloatFormat> {
        match self.kind(ty) {
            TypeKind::Float(kind) => Some(self.format_of(kind)),
            _ => None,
        }
    }

    fn format_of(&self, kind: FloatKind) -> FloatFormat {
        match kind {
            FloatKind::Fp16 | FloatKind::Float16 => FloatFormat::Half,
            FloatKind::Float | FloatKind::Float32 => FloatFormat::Single,
            FloatKind::Double | FloatKind::Float64 | FloatKind::Float32x => FloatFormat::Double,
            FloatKind::LongDouble | FloatKind::Float64x => match self.target.long_double() {
                LongDouble::Double => FloatFormat::Double,
                LongDouble::X87 => FloatFormat::X87,
                LongDouble::Quad => FloatFormat::Quad,
            },
            FloatKind::Float128 => FloatFormat::Quad,
        }
    }

    /// A part of a complex type, a lane of a vector type, or else the type itself.
    pub fn component(&self, ty: TypeId) -> TypeId {
        match self.kind(ty) {
            TypeKind::Complex(part) | TypeKind::Vector(part, _) => part,
            _ => ty,
        }
    }

    /// The innermost element of an array type, or else the type itself.
    pub fn innermost(&self, mut ty: TypeId) -> TypeId {
        while let TypeKind::Array(element, _) = self.kind(ty) {
            ty = element;
        }
        ty
    }

    pub fn pointee(&self, ty: TypeId) -> Option<TypeId> {
        match self.kind(ty) {
            TypeKind::Pointer(pointee) => Some(pointee),
            _ => None,
        }
    }

    pub fn record(&self, ty: TypeId) -> Option<&Record> {
        match self.kind(ty) {
            TypeKind::Record(id) => Some(&self[id]),
            _ => None,
        }
    }

    /// The signature of a function, or of a pointer to one.
    pub fn signature(&self, ty: TypeId) -> Option<&Signature> {
        match self.kind(self.pointee(ty).unwrap_or(ty)) {
            TypeKind::Function(id) => Some(&self[id]),
            _ => None,
        }
    }

    /// Whether an access through this type may touch an object of any type, by the `may_alias` attribute.
    pub fn may_alias(&self, ty: TypeId) -> bool {
        self.variant(ty).may_alias
            || match self.kind(ty) {
                TypeKind::Record(id) => self[id].traits.contains(RecordTraits::MAY_ALIAS),
                TypeKind::Enum(id) => self[id].may_alias,
                _ => false,
            }
    }

    /// Whether a scalar place of this type is stored big-endian, by `scalar_storage_order`. A complex number has
    /// each part reversed. No value has such a type.
    pub fn is_reversed(&self, ty: TypeId) -> bool {
        self.variant(ty).reversed
    }

    pub fn size_t(&self) -> TypeId {
        self.word().unsigned().id()
    }

    pub fn ptrdiff_t(&self) -> TypeId {
        self.word().id()
    }

    fn word(&self) -> IntKind {
        if self.target.long_size() == 8 { IntKind::Long } else { IntKind::LongLong }
    }
}

/// Defines a predicate on types for each pattern of kinds.
macro_rules! predicates {
    ($($(#[$doc:meta])* $name:ident: $kinds:pat,)*) => {
        impl Types {$(
            $(#[$doc])*
            pub fn $name(&self, ty: TypeId) -> bool {
                use TypeKind::*;
                matches!(self.kind(ty), $kinds)
            }
        )*}
    };
}

predicates! {
    is_error: Error,
    is_void: Void,
    is_bool: Int(IntKind::Bool),
    /// `_Bool` and enumerations are integers too.
    is_integer: Int(_) | Enum(_),
    is_float: Float(_),
    is_complex: Complex(_),
    is_real: Int(_) | Enum(_) | Float(_),
    is_arithmetic: Int(_) | Enum(_) | Float(_) | Complex(_),
    is_scalar: Int(_) | Enum(_) | Float(_) | Complex(_) | Pointer(_),
    is_pointer: Pointer(_),
    is_array: Array(..),
    is_vector: Vector(..),
    is_record: Record(_),
    /// An array, a structure or a union.
    is_aggregate: Array(..) | Record(_),
    is_function: Function(_),
}
