//! Holes: the operations that CLIF lacks.
//!
//! A hole is written as a call, and its operands and results are ordinary values, so passes need not know one from
//! another. Each variant gives the signature that it expects; the convention of that signature is ignored.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_entity::entity_impl;

use crate::Asm;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct HoleId(u32);
entity_impl!(HoleId, "hole");

#[derive(Clone, Debug, PartialEq)]
pub enum Hole {
    /// `(size: i64) -> i64`: moves the stack pointer down by a multiple of 16 and gives the new, 16-aligned space.
    Alloca,
    /// `() -> i64`: a mark for `RestoreStack`.
    SaveStack,
    /// `(mark: i64)`: frees what `Alloca` has given since the mark.
    RestoreStack,
    /// `(buffer: i64) -> i32`: writes at most five words and gives 0, then 1 each time that `RestoreContext` comes
    /// back. No register survives it but the frame and stack pointers, so the function saves all that it must preserve.
    SaveContext,
    /// `(buffer: i64)`: resumes at the `SaveContext` that filled the buffer. A `trap` follows it.
    RestoreContext,
    /// `(buffer: i64, function: i64, chain: i64)`: writes code, of at most [`Hole::TRAMPOLINE_SIZE`] bytes, that
    /// enters the function with that static chain, and makes it ready to run. The object asks for an executable stack.
    Trampoline,
    /// `() -> i64`: the stack pointer as it was just before the call to this function.
    CallerStack,
    /// `() -> i64`
    ThreadPointer,
    /// `() -> i64`: a reserved register, or the stack or frame pointer.
    ReadRegister(Arc<str>),
    /// `(value: i64)`
    WriteRegister(Arc<str>),
    /// `(address: i64)`, with a locality from 0 (none) to 3.
    Prefetch {
        write: bool,
        locality: u8,
    },
    /// `(f16) -> f32`, or `(f32 or f64) -> f16`.
    ConvertHalf,
    X87(X87),
    Asm(Arc<Asm>),
}

impl Hole {
    pub const TRAMPOLINE_SIZE: u32 = 32;
}

/// Operations on 80-bit floats, which are held in the low bytes of `F128` values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum X87 {
    /// `(f128, f128) -> f128`, like the next three.
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `(f128) -> f128`, like the next two.
    Negate,
    Absolute,
    SquareRoot,
    /// `(f128, f128) -> i8`, for `Equal`, `NotEqual`, `LessThan`, `LessThanOrEqual` or `Unordered`.
    Compare(FloatCC),
    /// `(f32, f64 or signed i64) -> f128`
    Widen,
    /// `(f128) -> f32, f64 or signed i64`; to an integer it truncates.
    Narrow,
}
