//! A description of a unit's source, in no particular language, from which DWARF is written.
//!
//! It takes no part in compiling: a function only has to be compiled with [`Settings::debug`](crate::Settings::debug),
//! so that its lines and the places of its slots are kept.

mod entries;
mod lines;
mod types;
mod writer;

use cranelift_codegen::ir::{SourceLoc, StackSlot};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::SymbolId;
pub(crate) use writer::describe;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RoutineId(u32);
entity_impl!(RoutineId, "routine");

#[derive(Default)]
pub struct Debug {
    /// Of DWARF, from 2 to 5.
    pub version: u16,
    pub producer: String,
    /// A `DW_LANG` code.
    pub language: u16,
    /// What relative paths start from.
    pub directory: Vec<u8>,
    pub files: Vec<Vec<u8>>,
    pub types: PrimaryMap<TypeId, Type>,
    pub routines: PrimaryMap<RoutineId, Routine>,
    pub globals: Vec<Variable>,
    /// By the symbol of their code.
    pub functions: FxHashMap<SymbolId, Function>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Position {
    /// An index into [`Debug::files`].
    pub file: u32,
    /// 0 if there is none.
    pub line: u32,
    pub column: u32,
}

/// Where a type is optional, `None` is the empty type.
pub enum Type {
    Scalar {
        name: String,
        size: u64,
        encoding: Encoding,
    },
    Pointer(Option<TypeId>),
    Qualified(Qualifier, Option<TypeId>),
    Named {
        name: String,
        position: Position,
        ty: Option<TypeId>,
    },
    Array {
        element: Option<TypeId>,
        length: Length,
        is_vector: bool,
    },
    /// One that is only declared has no size.
    Record {
        name: Option<String>,
        position: Position,
        is_union: bool,
        size: Option<u64>,
        members: Vec<Member>,
    },
    Enumeration {
        name: Option<String>,
        position: Position,
        size: u64,
        ty: Option<TypeId>,
        values: Vec<(String, i128)>,
    },
    Function(Signature),
}

#[derive(Clone, Copy)]
pub enum Encoding {
    Boolean,
    Signed,
    Unsigned,
    SignedCharacter,
    UnsignedCharacter,
    Float,
    ComplexFloat,
    ComplexInteger,
}

#[derive(Clone, Copy)]
pub enum Qualifier {
    Const,
    Volatile,
    Restrict,
    Atomic,
}

#[derive(Clone, Copy)]
pub enum Length {
    Unknown,
    Fixed(u64),
    /// In a 64-bit slot of this function.
    Stored(SymbolId, StackSlot),
}

pub struct Member {
    pub name: Option<String>,
    pub ty: Option<TypeId>,
    pub place: MemberPlace,
}

pub enum MemberPlace {
    Bytes(u64),
    Bits { offset: u64, width: u32 },
}

#[derive(Default)]
pub struct Signature {
    pub result: Option<TypeId>,
    pub parameters: Vec<Option<TypeId>>,
    pub is_variadic: bool,
    pub has_prototype: bool,
}

/// A function of the source, which may have code of its own, or be inlined, or both.
pub struct Routine {
    pub name: String,
    pub position: Position,
    /// The parameters are left out: they are among the variables of its code.
    pub signature: Signature,
    pub is_external: bool,
    /// A debugger is to show it as part of its caller.
    pub is_artificial: bool,
}

pub struct Function {
    pub routine: RoutineId,
    /// What each `SourceLoc` of the code indexes.
    pub spots: Vec<Spot>,
    /// The first is the function itself, and a parent precedes its children.
    pub scopes: Vec<Scope>,
}

#[derive(Clone, Copy, Default)]
pub struct Spot {
    pub position: Position,
    pub scope: u32,
}

#[derive(Default)]
pub struct Scope {
    pub parent: u32,
    /// The routine whose inlined body this is, and where it was called.
    pub call: Option<(RoutineId, Position)>,
    pub variables: Vec<Variable>,
}

pub struct Variable {
    pub name: String,
    pub position: Position,
    pub ty: Option<TypeId>,
    pub is_parameter: bool,
    pub storage: Storage,
}

#[derive(Clone, Copy)]
pub enum Storage {
    /// It has been optimised out.
    Unknown,
    Symbol(SymbolId),
    /// At an offset in a slot, or, if `indirect`, at the address that is stored there.
    Slot {
        slot: StackSlot,
        offset: u32,
        indirect: bool,
    },
}

impl Function {
    pub(crate) fn spot(&self, location: SourceLoc) -> Option<Spot> {
        self.spots.get(location.bits() as usize).copied().filter(|spot| spot.position.line != 0)
    }
}
