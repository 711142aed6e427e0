//! An inline assembly statement, as a hole.
//!
//! The call has one argument for each operand that takes one and one result for each that gives one, in the order of
//! the operands. A statement with labels has a last `i32` result: 0 if it fell through, else 1 + the label's index.

use crate::{Arch, SymbolId};

#[derive(Clone, Debug, PartialEq)]
pub struct Asm {
    /// Operands appear as `%0` or `%w0`, never by name. Labels are numbered after the operands, as in GCC.
    pub template: Vec<u8>,
    /// A basic statement: `%` in its text is not special.
    pub basic: bool,
    /// The outputs, then the inputs.
    pub operands: Vec<AsmOperand>,
    pub clobbers: Vec<String>,
    pub labels: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AsmOperand {
    /// As written, with `=`, `+`, `&` and alternatives.
    pub constraint: String,
    /// The register that the operand's variable is declared to be in.
    pub register: Option<String>,
    /// The size of the operand in bytes.
    pub size: u32,
    pub value: AsmValue,
}

/// How an operand reaches the statement: one of the ways that its [`Constraint`] allows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AsmValue {
    /// An argument if it is an input or has `+`, and a result if it is an output. The value has its own type, whatever
    /// the class of the register: `I8` to `I128`, a float (`F128` for x87 operands too) or a 128-bit vector. A flag
    /// output is an `I8`.
    Register,
    /// An argument, which is its address.
    Memory,
    /// No argument.
    Integer(i64),
    /// No argument: the address of a symbol, plus an offset.
    Address(SymbolId, i64),
}

/// What a constraint allows, in any of its alternatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Constraint {
    /// True of a matching constraint and a flag output too.
    pub register: bool,
    pub memory: bool,
    /// Some constants: see [`Constraint::accepts`].
    pub constant: bool,
    pub flag: bool,
    /// The output that an input shares its place with.
    pub matches: Option<u32>,
}

impl Constraint {
    /// Gives the reason if the architecture has no such constraint.
    pub fn parse(arch: Arch, text: &str) -> Result<Self, String> {
        Err(format!("{arch:?} has no constraint '{text}'"))
    }

    /// Whether the constraint takes this `Integer` or `Address` as it is.
    pub fn accepts(arch: Arch, text: &str, value: AsmValue) -> bool {
        Self::parse(arch, text).is_ok_and(|it| it.constant) && matches!(value, AsmValue::Integer(_))
    }
}
