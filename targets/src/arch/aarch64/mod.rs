//! AArch64.
//!
//! Most instructions pass through the finisher as the words that they are. Cranelift allocates neither `x16` nor `x17`,
//! and keeps nothing in them from one of its instructions to the next, so the finisher has them for scratch.

mod decode;
mod dialect;
mod emit;
mod frame;
mod operations;
mod print;
mod verify;
mod word;

use super::{Architecture, Disassembler, LinkedJump};
use crate::finish::{Branches, Compiled, Condition, finish};
use crate::register::{Reg, RegSet, VECTOR};
use crate::{Code, Convention, Error, Format, Location};

const X16: Reg = 16;
const X17: Reg = 17;
/// The platform's register: Apple reserves it, and Windows keeps the thread's environment block in it.
const X18: Reg = 18;
/// Cranelift's pinned register, which addresses a frame whose stack pointer moves.
const PINNED: Reg = 21;
const FP: Reg = 29;
const LR: Reg = 30;
/// The stack pointer or the zero register, as the instruction has it.
const SP: Reg = 31;

const VECTORS: RegSet = RegSet::span(VECTOR, VECTOR + 31);

pub struct Aarch64;

fn static_chain(format: Format) -> Reg {
    if format == Format::Elf { X18 } else { 15 }
}

impl Architecture for Aarch64 {
    fn triple(&self) -> &'static str {
        "aarch64-unknown-linux-gnu"
    }

    fn feature_flags(&self) -> &'static [(&'static str, &'static str)] {
        &[("lse", "has_lse"), ("fp16", "has_fp16"), ("dotprod", "has_dotprod")]
    }

    fn native_registers(&self, _: bool) -> &'static [Reg] {
        &[0, 1, 2, 3, 4, 5, 6, 7]
    }

    fn register(&self, location: Location, _: Convention, _: bool, format: Format) -> Option<Reg> {
        match location {
            Location::Integer(index @ ..8) => Some(index),
            Location::Float(index @ ..8) => Some(VECTOR + index),
            Location::ResultAddress => Some(8),
            Location::StaticChain => Some(static_chain(format)),
            _ => None,
        }
    }

    fn volatile(&self, _: Convention) -> RegSet {
        RegSet::span(0, X17) | (VECTORS - RegSet::span(VECTOR + 8, VECTOR + 15))
    }

    fn registers(&self) -> RegSet {
        RegSet::span(0, 15) | RegSet::span(19, 28) | VECTORS
    }

    fn stack_pointer(&self) -> Reg {
        SP
    }

    fn frame_pointer(&self) -> Reg {
        FP
    }

    fn dwarf_number(&self, register: Reg) -> u16 {
        u16::from(register) + if register >= VECTOR { 32 } else { 0 }
    }

    fn linked_jump(&self) -> LinkedJump {
        LinkedJump { mnemonic: "b", bytes: const { &word::JUMP.to_le_bytes() }, field: 0 }
    }

    fn finish(&self, compiled: Compiled) -> Result<Code, Error> {
        finish::<frame::Frame>(&compiled)
    }

    fn disassembler(&self) -> Box<dyn Disassembler> {
        Box::new(print::Printer)
    }
}

/// A condition is the word of its branch, with a distance of zero.
impl Branches for Aarch64 {
    fn branch_size(&self, condition: Option<Condition>, distance: i64) -> u32 {
        let reaches = |branch| distance.abs() < 1 << (word::distance_bits(branch) + 1);
        if condition.is_none_or(reaches) { 4 } else { 8 }
    }

    fn write_branch(&self, condition: Option<Condition>, size: u32, distance: i64, out: &mut Vec<u8>) {
        let mut put = |branch, distance| out.extend(word::with_distance(branch, distance).to_le_bytes());
        match condition {
            Some(condition) if size == 8 => {
                put(self.invert(condition), 8);
                put(word::JUMP, distance as i32 - 4);
            }
            _ => put(condition.unwrap_or(word::JUMP), distance as i32),
        }
    }

    fn invert(&self, condition: Condition) -> Condition {
        condition ^ if condition >> 24 == word::BRANCH_IF >> 24 { 1 } else { 1 << 24 }
    }

    fn patch(&self, field: u32, distance: i32) -> u32 {
        word::with_distance(field, distance)
    }

    fn pad(&self, size: u32, out: &mut Vec<u8>) {
        (0..size / 4).for_each(|_| out.extend_from_slice(self.nop()));
    }

    fn nop(&self) -> &'static [u8] {
        const { &0xd503_201f_u32.to_le_bytes() }
    }

    /// `brk #1000`
    fn trap(&self) -> &'static [u8] {
        const { &0xd420_7d00_u32.to_le_bytes() }
    }

    /// `bti jc`
    fn landing(&self) -> &'static [u8] {
        const { &0xd503_24df_u32.to_le_bytes() }
    }
}
