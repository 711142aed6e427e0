//! x86-64.
//!
//! The finisher has a decoder and an encoder of its own for the few formats that Cranelift emits. They need no tables,
//! so they cost nothing at start-up, and they keep an instruction in fields that are easy to edit.

mod decode;
mod dialect;
mod effects;
mod emit;
mod encode;
mod frame;
mod improve;
mod inst;
mod operations;
mod print;
pub mod retpoline;
mod verify;

use super::{Architecture, Disassembler, LinkedJump};
use crate::finish::{Branches, Compiled, Condition, finish};
use crate::register::{Reg, RegSet, VECTOR};
use crate::{Code, Convention, Error, Format, Location};

const RAX: Reg = 0;
const RCX: Reg = 1;
const RDX: Reg = 2;
const RBX: Reg = 3;
const RSP: Reg = 4;
const RBP: Reg = 5;
const RSI: Reg = 6;
const RDI: Reg = 7;
const R8: Reg = 8;
const R9: Reg = 9;
const R10: Reg = 10;
const R11: Reg = 11;
/// The condition flags, as far as liveness goes.
const FLAGS: Reg = 16;

const GENERAL: RegSet = RegSet::span(RAX, RBX).union(RegSet::span(RBP, 15));
const VECTORS: RegSet = RegSet::span(VECTOR, VECTOR + 15);

/// Condition codes.
mod condition {
    pub const NO_OVERFLOW: u32 = 1;
    pub const BELOW: u32 = 2;
    pub const ABOVE_OR_EQUAL: u32 = 3;
    pub const EQUAL: u32 = 4;
    pub const NOT_EQUAL: u32 = 5;
    pub const BELOW_OR_EQUAL: u32 = 6;
    pub const ABOVE: u32 = 7;
    pub const SIGN: u32 = 8;
    pub const PARITY: u32 = 10;
    pub const NO_PARITY: u32 = 11;
    pub const GREATER_OR_EQUAL: u32 = 13;
}

pub struct X86_64;

impl Architecture for X86_64 {
    fn triple(&self) -> &'static str {
        "x86_64-unknown-linux-gnu"
    }

    fn feature_flags(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("sse3", "has_sse3"),
            ("ssse3", "has_ssse3"),
            ("sse4.1", "has_sse41"),
            ("sse4.2", "has_sse42"),
            ("cx16", "has_cmpxchg16b"),
            ("popcnt", "has_popcnt"),
            // Cranelift wants both for `popcnt`. It uses SSE4.2 only with SSE4.1, and no processor has just those two.
            ("popcnt", "has_sse42"),
            ("lzcnt", "has_lzcnt"),
            ("bmi", "has_bmi1"),
            ("bmi2", "has_bmi2"),
            ("avx", "has_avx"),
            ("avx2", "has_avx2"),
            ("fma", "has_fma"),
        ]
    }

    fn native_registers(&self, results: bool) -> &'static [Reg] {
        if results { &[RAX, RDX] } else { &[RDI, RSI, RDX, RCX, R8, R9] }
    }

    fn register(&self, location: Location, convention: Convention, result: bool, _: Format) -> Option<Reg> {
        let general = match convention {
            Convention::Win64 if !result => &[RCX, RDX, R8, R9],
            _ => self.native_registers(result),
        };
        match location {
            Location::Integer(index) => general.get(usize::from(index)).copied(),
            Location::Float(index) => (index < if result { 2 } else { 8 }).then(|| VECTOR + index),
            Location::Accumulator => Some(RAX),
            Location::StaticChain => Some(R10),
            _ => None,
        }
    }

    fn volatile(&self, convention: Convention) -> RegSet {
        let common = RegSet::span(RAX, RDX) | RegSet::span(R8, R11);
        match convention {
            Convention::Win64 => common | RegSet::span(VECTOR, VECTOR + 5),
            _ => common | RegSet::of(&[RSI, RDI]) | VECTORS,
        }
    }

    fn registers(&self) -> RegSet {
        GENERAL | VECTORS
    }

    fn stack_pointer(&self) -> Reg {
        RSP
    }

    fn frame_pointer(&self) -> Reg {
        RBP
    }

    /// System V psABI, figure 3.36.
    fn dwarf_number(&self, register: Reg) -> u16 {
        match register {
            0..8 => [0, 2, 1, 3, 7, 6, 4, 5][usize::from(register)],
            8..VECTOR => register.into(),
            _ => u16::from(register - VECTOR) + 17,
        }
    }

    fn linked_jump(&self) -> LinkedJump {
        LinkedJump { mnemonic: "jmp", bytes: &[0xe9, 0, 0, 0, 0], field: 1 }
    }

    fn finish(&self, compiled: Compiled) -> Result<Code, Error> {
        finish::<frame::Frame>(&compiled)
    }

    fn disassembler(&self) -> Box<dyn Disassembler> {
        Box::new(print::Printer::new())
    }
}

impl Branches for X86_64 {
    fn branch_size(&self, condition: Option<Condition>, distance: i64) -> u32 {
        if i8::try_from(distance - 2).is_ok() { 2 } else { 5 + u32::from(condition.is_some()) }
    }

    fn write_branch(&self, condition: Option<Condition>, size: u32, distance: i64, out: &mut Vec<u8>) {
        let displacement = (distance as i32 - size as i32).to_le_bytes();
        match (condition, size) {
            (None, 2) => out.push(0xeb),
            (None, _) => out.push(0xe9),
            (Some(condition), 2) => out.push(0x70 + condition as u8),
            (Some(condition), _) => out.extend([0x0f, 0x80 + condition as u8]),
        }
        out.extend_from_slice(&displacement[..if size == 2 { 1 } else { 4 }]);
    }

    fn invert(&self, condition: Condition) -> Condition {
        condition ^ 1
    }

    fn patch(&self, field: u32, distance: i32) -> u32 {
        field.wrapping_add_signed(distance)
    }

    /// The recommended forms of Intel's manual, volume 2, under NOP.
    fn pad(&self, mut size: u32, out: &mut Vec<u8>) {
        const NOPS: [&[u8]; 10] = [
            &[0x90],
            &[0x66, 0x90],
            &[0x0f, 0x1f, 0],
            &[0x0f, 0x1f, 0x40, 0],
            &[0x0f, 0x1f, 0x44, 0, 0],
            &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
            &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
            &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
            &[0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
            &[0x66, 0x2e, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
        ];
        while size > 0 {
            let nop = NOPS[size.min(10) as usize - 1];
            out.extend_from_slice(nop);
            size -= nop.len() as u32;
        }
    }

    fn nop(&self) -> &'static [u8] {
        &[0x90]
    }

    fn trap(&self) -> &'static [u8] {
        &[0x0f, 0x0b]
    }

    fn landing(&self) -> &'static [u8] {
        &[0xf3, 0x0f, 0x1e, 0xfa]
    }
}
