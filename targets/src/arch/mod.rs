//! The architectures. All that the other stages know of one is [`Architecture`], and the finisher's
//! [`Machine`](crate::finish::Machine) behind it.

mod aarch64;
mod x86_64;

use crate::asm::Dialect;
use crate::code::{Code, FixupKind};
use crate::finish::{Branches, Compiled};
use crate::register::{Reg, RegSet};
use crate::{Arch, Convention, Error, Format, Location};
pub use x86_64::retpoline;

pub trait Architecture: Dialect + Branches + Sync {
    /// The triple that Cranelift compiles for. It is the same for every format, since the finisher does what differs.
    fn triple(&self) -> &'static str;

    /// Cranelift's flag for each feature that it can use.
    fn feature_flags(&self) -> &'static [(&'static str, &'static str)];

    /// The general registers of Cranelift's own arguments or results, in order.
    fn native_registers(&self, results: bool) -> &'static [Reg];

    /// The register of an argument or a result, if it is in one.
    fn register(&self, location: Location, convention: Convention, result: bool, format: Format) -> Option<Reg>;

    /// The registers that a function of the convention may change.
    fn volatile(&self, convention: Convention) -> RegSet;

    /// Every register that holds values.
    fn registers(&self) -> RegSet;

    fn stack_pointer(&self) -> Reg;

    fn frame_pointer(&self) -> Reg;

    fn dwarf_number(&self, register: Reg) -> u16;

    fn linked_jump(&self) -> LinkedJump;

    fn finish(&self, compiled: Compiled) -> Result<Code, Error>;

    /// A reader of finished instructions, for the assembly printer.
    fn disassembler(&self) -> Box<dyn Disassembler>;
}

/// The instruction that jumps to a symbol.
pub struct LinkedJump {
    pub mnemonic: &'static str,
    pub bytes: &'static [u8],
    /// The offset of the field that the linker fills.
    pub field: u64,
}

pub trait Disassembler {
    /// The length of the instruction at `offset`, and the offset that it refers to without the linker's help.
    fn measure(&mut self, code: &Code, offset: u32) -> (u32, Option<u32>);

    /// Appends the instruction, with `operand` for the offset or the fixup that it has.
    fn print(&mut self, code: &Code, offset: u32, operand: Option<Operand>, out: &mut String);

    /// The length of the instruction at `offset` and where it leads, with no help from the finisher's decoder.
    fn flow(&mut self, code: &Code, offset: u32) -> (u32, Flow);

    /// Text that is the same for two encodings only if they do the same, apart from what their [`Flow`] says.
    fn meaning(&mut self, code: &Code, offset: u32) -> String;

    /// How directives name a register.
    fn register(&self, register: Reg) -> String;
}

/// Where an instruction leads, and what part of its function it reads.
#[derive(Clone, Copy)]
pub enum Flow {
    Next,
    Call,
    /// A return, a trap, or a jump through a register.
    Stop,
    Jump(u32),
    /// A condition and its opposite differ only in `negated`.
    Branch {
        to: u32,
        negated: bool,
    },
    /// Reads `size` bytes or, without one, takes their address.
    Data {
        at: u32,
        size: Option<u32>,
    },
}

/// A label or a symbol, as the format spells it.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub text: &'a str,
    pub kind: Option<FixupKind>,
}

impl Arch {
    pub(crate) fn describe(self) -> &'static dyn Architecture {
        match self {
            Self::X86_64 => &x86_64::X86_64,
            Self::Aarch64 => &aarch64::Aarch64,
        }
    }
}
