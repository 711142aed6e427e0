//! What a type can be. Everything here is plain data; [`Types`](super::Types) answers the questions.

use bitflags::bitflags;

use crate::arena::{Id, List};
use crate::attributes::{CallAttributes, Convention, Notice};
use crate::name::Name;
use crate::source::Span;
use crate::tree::LocalId;

pub type RecordId = Id<Record>;
pub type FieldId = Id<Field>;
pub type EnumId = Id<Enum>;
pub type SignatureId = Id<Signature>;
pub type TypedefId = Id<Typedef>;

/// An interned type with its qualifiers.
///
/// A typedef gives a new id for the same type, so compare [`Types::plain`](super::Types::plain) ids or kinds.
/// The qualifiers of an array type are on its elements.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct TypeId(u32);

bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
    pub struct Qualifiers: u8 {
        const CONST = 1;
        const VOLATILE = 2;
        const RESTRICT = 4;
        const ATOMIC = 8;
    }
}

const QUALIFIER_BITS: u32 = 4;

impl TypeId {
    /// The type of what could not be checked. A unit without errors never has it.
    pub const ERROR: TypeId = TypeId::at(0);
    pub const VOID: TypeId = TypeId::at(1);
    pub const BOOL: TypeId = IntKind::Bool.id();
    pub const CHAR: TypeId = IntKind::Char.id();
    pub const INT: TypeId = IntKind::Int.id();
    pub const UINT: TypeId = IntKind::UInt.id();
    pub const LONG: TypeId = IntKind::Long.id();
    pub const FLOAT: TypeId = FloatKind::Float.id();
    pub const DOUBLE: TypeId = FloatKind::Double.id();
    pub const LONG_DOUBLE: TypeId = FloatKind::LongDouble.id();
    pub const VOID_POINTER: TypeId = TypeId::at(2 + IntKind::ALL.len() + FloatKind::ALL.len());

    pub(super) const fn at(index: usize) -> TypeId {
        TypeId((index as u32) << QUALIFIER_BITS)
    }

    pub(super) fn index(self) -> usize {
        (self.0 >> QUALIFIER_BITS) as usize
    }

    pub fn qualifiers(self) -> Qualifiers {
        Qualifiers::from_bits_truncate(self.0 as u8)
    }

    pub fn unqualified(self) -> TypeId {
        TypeId::at(self.index())
    }

    /// Adds qualifiers to a type that is not an array.
    pub const fn with(self, qualifiers: Qualifiers) -> TypeId {
        TypeId(self.0 | qualifiers.bits() as u32)
    }

    pub fn is_const(self) -> bool {
        self.qualifiers().contains(Qualifiers::CONST)
    }

    pub fn is_volatile(self) -> bool {
        self.qualifiers().contains(Qualifiers::VOLATILE)
    }

    pub fn is_restrict(self) -> bool {
        self.qualifiers().contains(Qualifiers::RESTRICT)
    }

    pub fn is_atomic(self) -> bool {
        self.qualifiers().contains(Qualifiers::ATOMIC)
    }
}

/// The structure of a type, seen through every typedef.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum TypeKind {
    Error,
    Void,
    Int(IntKind),
    Enum(EnumId),
    Float(FloatKind),
    /// The real part, then the imaginary part, each of this integer or floating type.
    Complex(TypeId),
    Pointer(TypeId),
    Array(TypeId, Length),
    /// The type of a lane, and their number, a power of two.
    Vector(TypeId, u32),
    Record(RecordId),
    Function(SignatureId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum IntKind {
    Bool,
    Char,
    SChar,
    UChar,
    Short,
    UShort,
    Int,
    UInt,
    Long,
    ULong,
    LongLong,
    ULongLong,
    Int128,
    UInt128,
}

impl IntKind {
    pub const ALL: [IntKind; 14] = {
        use IntKind::*;
        [Bool, Char, SChar, UChar, Short, UShort, Int, UInt, Long, ULong, LongLong, ULongLong, Int128, UInt128]
    };

    pub const fn id(self) -> TypeId {
        TypeId::at(2 + self as usize)
    }

    /// The integer conversion rank (C17 6.3.1.1).
    pub fn rank(self) -> u8 {
        (self as u8 + u8::from(self == IntKind::Char)) / 2
    }

    /// The unsigned type of the same rank.
    pub fn unsigned(self) -> IntKind {
        if self == IntKind::Bool { self } else { IntKind::ALL[self.rank() as usize * 2 + 1] }
    }

    /// The signed type of the same rank.
    pub fn signed(self) -> IntKind {
        IntKind::ALL[self.rank() as usize * 2]
    }

    pub fn spelling(self) -> &'static str {
        match self {
            IntKind::Bool => "_Bool",
            IntKind::Char => "char",
            IntKind::SChar => "signed char",
            IntKind::UChar => "unsigned char",
            IntKind::Short => "short",
            IntKind::UShort => "unsigned short",
            IntKind::Int => "int",
            IntKind::UInt => "unsigned int",
            IntKind::Long => "long",
            IntKind::ULong => "unsigned long",
            IntKind::LongLong => "long long",
            IntKind::ULongLong => "unsigned long long",
            IntKind::Int128 => "__int128",
            IntKind::UInt128 => "unsigned __int128",
        }
    }
}

/// The floating types. Where two have one format, arithmetic prefers the later one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum FloatKind {
    Float32x,
    Float64x,
    Float,
    Double,
    LongDouble,
    /// Arm's type for storage only, which promotes to `float`.
    Fp16,
    Float16,
    Float32,
    Float64,
    Float128,
}

impl FloatKind {
    pub const ALL: [FloatKind; 10] = {
        use FloatKind::*;
        [Float32x, Float64x, Float, Double, LongDouble, Fp16, Float16, Float32, Float64, Float128]
    };

    pub const fn id(self) -> TypeId {
        TypeId::at(2 + IntKind::ALL.len() + self as usize)
    }

    pub fn spelling(self) -> &'static str {
        match self {
            FloatKind::Float => "float",
            FloatKind::Double => "double",
            FloatKind::LongDouble => "long double",
            FloatKind::Fp16 => "__fp16",
            FloatKind::Float16 => "_Float16",
            FloatKind::Float32 => "_Float32",
            FloatKind::Float64 => "_Float64",
            FloatKind::Float128 => "_Float128",
            FloatKind::Float32x => "_Float32x",
            FloatKind::Float64x => "_Float64x",
        }
    }
}

/// How a floating type is represented.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum FloatFormat {
    Half,
    Single,
    Double,
    /// 80 bits, at the start of 16 bytes.
    X87,
    Quad,
}

impl FloatFormat {
    pub fn size(self) -> u64 {
        2 << (self as u32).min(3)
    }
}

/// How many elements an array has.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Length {
    Fixed(u64),
    /// `[]`: incomplete, or a flexible array member.
    Unknown,
    /// `[*]`, which only a prototype can hold.
    Star,
    /// The length or the element varies. Hidden `size_t` locals hold the number of elements and of bytes, and the
    /// tree assigns them before anything needs them.
    Variable {
        count: LocalId,
        bytes: LocalId,
    },
}

/// A structure or union.
#[derive(Clone, Debug)]
pub struct Record {
    pub tag: Option<Name>,
    pub span: Span,
    pub is_union: bool,
    pub is_complete: bool,
    /// In order of declaration, unnamed and zero-width bit-fields included.
    pub fields: List<Field>,
    pub size: u64,
    /// The hidden local that holds the size, if a member has variable length.
    pub variable_size: Option<LocalId>,
    pub align: u32,
    /// The alignment that the members alone give it, on which AAPCS64 bases argument passing.
    pub member_align: u32,
    pub traits: RecordTraits,
    pub notice: Option<Notice>,
}

bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
    pub struct RecordTraits: u16 {
        const PACKED = 1;
        const TRANSPARENT = 1 << 1;
        const MAY_ALIAS = 1 << 2;
        const DESIGNATED_INIT = 1 << 3;
        const UNUSED = 1 << 4;
        const REVERSED = 1 << 5;
        /// These three hold if they are true of a member at any depth.
        const CONST_MEMBER = 1 << 6;
        const VOLATILE_MEMBER = 1 << 7;
        const FLEXIBLE = 1 << 8;
        /// Between its braces.
        const BEING_DEFINED = 1 << 9;
        /// The program has asked for an alignment, for it or for a member at any depth.
        const ASKS_ALIGNMENT = 1 << 10;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// `None` for an unnamed bit-field, or an anonymous structure or union.
    pub name: Option<Name>,
    pub span: Span,
    /// The declared type, also for a bit-field.
    pub ty: TypeId,
    /// In bytes from the start of the record, or from `variable_offset`.
    pub offset: u64,
    /// A hidden local to add to `offset`, for a field that follows one of variable size.
    pub variable_offset: Option<LocalId>,
    pub bits: Option<BitField>,
    /// The alignment that layout gave it, after `packed`, `aligned` and `#pragma pack`.
    pub align: u32,
    pub notice: Option<Notice>,
}

/// Where a bit-field lies: read `bytes` bytes at the field's offset as one integer (big-endian if the field's type
/// [is reversed](super::Types::is_reversed)), and it is bits `shift..shift + width` of that.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct BitField {
    pub shift: u8,
    pub width: u8,
    /// A power of two unless that would touch another memory location (C17 3.14); at most 17.
    pub bytes: u8,
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub tag: Option<Name>,
    pub span: Span,
    pub is_complete: bool,
    /// The compatible integer type.
    pub integer: IntKind,
    pub enumerators: List<Enumerator>,
    pub may_alias: bool,
    pub notice: Option<Notice>,
}

#[derive(Clone, Copy, Debug)]
pub struct Enumerator {
    pub name: Name,
    pub span: Span,
    pub value: i128,
    pub ty: TypeId,
    pub maybe_unused: bool,
    pub notice: Option<Notice>,
}

/// A function type.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub result: TypeId,
    /// Adjusted and unqualified. Without a prototype, what an old-style definition receives, if there is one.
    pub parameters: List<TypeId>,
    pub is_variadic: bool,
    pub has_prototype: bool,
    pub convention: Convention,
    pub attributes: CallAttributes,
}

#[derive(Clone, Copy, Debug)]
pub struct Typedef {
    pub name: Name,
    pub span: Span,
    /// The type that the name was declared as.
    pub ty: TypeId,
    pub notice: Option<Notice>,
    pub is_used: bool,
    /// Whether a bit-field of this type stays signed under `-funsigned-bitfields`.
    pub says_signed: bool,
}

/// The three shapes of `va_list`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum VaList {
    /// `char *`, on Windows, on Apple's arm64 and for `__builtin_ms_va_list`.
    Pointer,
    /// System V x86-64 psABI 3.5.7.
    SystemV,
    /// AAPCS64 10.1.5.
    Aapcs,
}
