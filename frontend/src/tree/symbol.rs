//! Functions and objects of static or thread storage, each with all its declarations merged.

use bitflags::bitflags;

use crate::arena::Id;
use crate::attributes::{Flags, SymbolAttributes};
use crate::builtins::Library;
use crate::name::Name;
use crate::source::Span;
use crate::tree::{FunctionId, LabelId};
use crate::types::TypeId;

pub type SymbolId = Id<Symbol>;

/// Two symbols may have one name in the object: through `asm` labels, or where `__builtin_f` has to reach the
/// library's `f` past an inline or static one.
#[derive(Debug)]
pub struct Symbol {
    /// `None` for a string, a compound literal or the image of an initialiser.
    pub name: Option<Name>,
    /// The exact name in the object, from an `asm` label or `#pragma redefine_extname`.
    pub asm_name: Option<Name>,
    /// Its definition, or else its first declaration.
    pub span: Span,
    pub ty: TypeId,
    pub linkage: Linkage,
    pub definition: Definition,
    pub traits: SymbolTraits,
    /// The function in which a `static` local or a nested function is declared.
    pub parent: Option<FunctionId>,
    /// Rises with the position of its definition in the source.
    pub order: u32,
    pub attributes: SymbolAttributes,
    /// Set if it is this function of the C library, and the compiler may assume what it does.
    pub library: Option<Library>,
}

impl Symbol {
    /// Whether its address is null if nothing defines it.
    pub(crate) fn may_be_null(&self) -> bool {
        self.attributes.has(Flags::WEAK) || self.traits.contains(SymbolTraits::WEAK_REFERENCE)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Linkage {
    External,
    Internal,
    /// Its name, if any, is not unique in the unit: a literal, a `static` local or a nested function.
    None,
}

#[derive(Debug)]
pub enum Definition {
    /// Defined elsewhere.
    None,
    Function(FunctionId),
    /// Tentative definitions end up here too, all zero.
    Data(Data),
    /// `alias`: the target is defined in this unit, and there is no cycle.
    Alias(SymbolId),
    /// `weakref`: a private name for a weak reference to the target, which may be defined here or not.
    WeakRef(SymbolId),
    /// `ifunc`, with its resolver.
    Ifunc(SymbolId),
    /// A global register variable, with the register's name.
    Register(Name),
}

bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
    pub struct SymbolTraits: u32 {
        const THREAD_LOCAL = 1;
        /// A tentative definition to emit as a common symbol, after `-fcommon` and the attributes.
        const COMMON = 1 << 1;
        /// Some declaration says `inline`.
        const INLINE = 1 << 2;
        /// The body serves only for inlining; the symbol itself is defined elsewhere (C17 6.7.4, `gnu_inline`).
        const INLINE_ONLY = 1 << 3;
        /// It is read-only and its address is not significant: it may be merged with its equals.
        const STRING = 1 << 4;
        /// An expression names it, perhaps one that is not evaluated.
        const NAMED = 1 << 5;
        /// Its address is taken, other than to call it.
        const ADDRESS_TAKEN = 1 << 6;
        /// An object that is the target of an assignment or an `asm` output.
        const ASSIGNED = 1 << 7;
        /// First declared in a system header.
        const SYSTEM = 1 << 8;
        /// An object with an initialiser.
        const INITIALIZED = 1 << 9;
        /// So far it is declared only by a call or by the compiler.
        const IMPLICIT = 1 << 10;
        /// A declaration at file scope lacks `inline`.
        const DECLARED_WITHOUT_INLINE = 1 << 11;
        const DECLARED_EXTERN_INLINE = 1 << 12;
        const DECLARED_PLAIN_INLINE = 1 << 13;
        /// A C23 `constexpr` object.
        const CONSTEXPR = 1 << 14;
        /// It has a `weakref` attribute, which becomes its definition at the end of the unit.
        const WEAK_REFERENCE = 1 << 15;
        /// It stands for the name of a built-in function that has no address. No expression in the tree refers to it.
        const BUILT_IN = 1 << 16;
        /// An `alias`, `weakref` or `ifunc`, which gets its definition at the end of the unit.
        const LINKED = 1 << 17;
        /// Named other than to be assigned to.
        const READ = 1 << 18;
        /// Declared within an operand that is never evaluated.
        const UNEVALUATED = 1 << 19;
    }
}

/// The evaluated initial value of an object. Bytes outside the chunks are zero.
#[derive(Clone, Debug, Default)]
pub struct Data {
    /// More than the size of the type if a flexible array member is initialised.
    pub size: u64,
    /// Rising and disjoint. An object that is all zero has none.
    pub chunks: Vec<Chunk>,
    /// Rising and disjoint, over bytes that are zero.
    pub relocations: Vec<Relocation>,
}

#[derive(Clone, Debug)]
pub struct Chunk {
    pub offset: u64,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Relocation {
    pub offset: u64,
    /// In bytes: 8, or less for a difference of labels.
    pub size: u8,
    pub target: Referent,
    pub addend: i64,
}

/// What an address constant is relative to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Referent {
    Symbol(SymbolId),
    Label(LabelId),
    /// The first label's address less the second's.
    LabelDifference(LabelId, LabelId),
}

impl Data {
    /// Copies the bytes from `offset` on into `bytes`, taking no account of relocations.
    pub fn read(&self, offset: u64, bytes: &mut [u8]) {
        bytes.fill(0);
        let end = offset + bytes.len() as u64;
        let first = self.chunks.partition_point(|chunk| chunk.offset + chunk.bytes.len() as u64 <= offset);
        for chunk in self.chunks[first..].iter().take_while(|chunk| chunk.offset < end) {
            let from = &chunk.bytes[offset.saturating_sub(chunk.offset) as usize..];
            let to = &mut bytes[chunk.offset.saturating_sub(offset) as usize..];
            let shared = from.len().min(to.len());
            to[..shared].copy_from_slice(&from[..shared]);
        }
    }
}
