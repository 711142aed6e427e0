//! Checks the effects that the finisher ascribes to an instruction against those that a disassembler knows.

use iced_x86::{Decoder, DecoderOptions, InstructionInfoFactory, OpAccess, Register};

use super::effects::Effects;
use super::{FLAGS, RSP};
use crate::register::{Reg, RegSet, VECTOR};

fn number(register: Register) -> Option<Reg> {
    let number = register.full_register().number() as Reg;
    if register.is_vector_register() { Some(VECTOR + number) } else { register.is_gpr().then_some(number) }
}

/// The finisher may take an instruction to use more than it does, but never less.
pub fn effects(bytes: &[u8], claimed: Effects) {
    let instruction = Decoder::new(64, bytes, DecoderOptions::NONE).decode();
    let flags = |bits: u32| if bits == 0 { RegSet::EMPTY } else { RegSet::one(FLAGS) };
    let (mut reads, mut writes) = (flags(instruction.rflags_read()), flags(instruction.rflags_modified()));
    for used in InstructionInfoFactory::new().info(&instruction).used_registers() {
        let register: RegSet = number(used.register()).into_iter().collect();
        if used.access() != OpAccess::Write {
            reads |= register;
        }
        if !matches!(used.access(), OpAccess::Read | OpAccess::CondRead) {
            writes |= register;
        }
    }
    let (unread, unwritten) = (reads - claimed.reads - RegSet::one(RSP), writes - claimed.writes - RegSet::one(RSP));
    assert!(unread.is_empty() && unwritten.is_empty(), "the effects of {instruction}: {unread:x?} {unwritten:x?}");
    let spared = claimed.writes - claimed.reads - writes - RegSet::one(FLAGS);
    assert!(spared.is_empty(), "{instruction} does not write {spared:x?}");
}
