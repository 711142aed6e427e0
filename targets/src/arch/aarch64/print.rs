//! Prints finished instructions.

use std::fmt::Write;

use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64::InstDecoder;

use super::SP;
use super::dialect::{CONDITIONS, general_name};
use super::word::{self, destination, second_source, source};
use crate::Code;
use crate::arch::{Disassembler, Flow, Operand};
use crate::code::{Field, FixupKind};
use crate::register::{Reg, VECTOR, is_vector};

pub struct Printer;

fn word_at(code: &Code, offset: u32) -> u32 {
    u32::from_le_bytes(*code.bytes[offset as usize..].first_chunk().expect("instructions are whole words"))
}

impl Disassembler for Printer {
    fn measure(&mut self, code: &Code, offset: u32) -> (u32, Option<u32>) {
        let word = word_at(code, offset);
        (4, (word::distance_bits(word) > 0).then(|| offset.wrapping_add_signed(word::distance(word))))
    }

    fn print(&mut self, code: &Code, offset: u32, operand: Option<Operand>, out: &mut String) {
        let word = word_at(code, offset);
        let text = match operand {
            Some(Operand { text, kind: Some(FixupKind { field: Field::DescriptorCall, .. }) }) => {
                format!(".tlsdesccall {text}\n\t{}", plain(word))
            }
            Some(operand) => referring(word, operand.text),
            None => plain(word),
        };
        let (mnemonic, operands) = text.split_once(' ').unwrap_or((&text, ""));
        let _ = write!(out, "{mnemonic:<7} {operands}");
        out.truncate(out.trim_end().len());
    }

    fn flow(&mut self, code: &Code, offset: u32) -> (u32, Flow) {
        (4, super::verify::flow(code, offset))
    }

    fn meaning(&mut self, code: &Code, offset: u32) -> String {
        super::verify::meaning(code, offset)
    }

    fn register(&self, register: Reg) -> String {
        if is_vector(register) { format!("d{}", register - VECTOR) } else { general_name(register, true) }
    }
}

/// An instruction whose last operand is a label or a symbol.
fn referring(word: u32, target: &str) -> String {
    let (to, from) = (general_name(destination(word), true), general_name(source(word), true));
    let tested = name_or_zero(destination(word), word >> 31 != 0);
    let zero = if word & 1 << 24 == 0 { "z" } else { "nz" };
    match word >> 24 {
        0x14..=0x17 => format!("b {target}"),
        0x94..=0x97 => format!("bl {target}"),
        0x54 => format!("b.{} {target}", CONDITIONS[word as usize & 15]),
        0x34 | 0x35 | 0xb4 | 0xb5 => format!("cb{zero} {tested}, {target}"),
        0x36 | 0x37 | 0xb6 | 0xb7 => format!("tb{zero} {tested}, #{}, {target}", word >> 26 & 32 | word >> 19 & 31),
        0x90 => format!("adrp {to}, {target}"),
        0x91 => format!("add {to}, {from}, {target}"),
        0xf9 => format!("ldr {to}, [{from}, {target}]"),
        0x18 => format!("ldr {tested}, {target}"),
        0x58 => format!("ldr {to}, {target}"),
        0x1c | 0x5c | 0x9c => format!("ldr {}{}, {target}", ["s", "d", "q"][word as usize >> 30], destination(word)),
        _ => format!("adr {to}, {target}"),
    }
}

/// `add` or `sub` of an extended register, whose extension the disassembler sometimes leaves out.
fn extended(word: u32) -> String {
    const EXTENSIONS: [&str; 8] = ["uxtb", "uxth", "uxtw", "uxtx", "sxtb", "sxth", "sxtw", "sxtx"];
    let (wide, operation, extension) = (word >> 31 != 0, word as usize >> 29 & 3, word as usize >> 13 & 7);
    let to =
        if operation & 1 == 0 { general_name(destination(word), wide) } else { name_or_zero(destination(word), wide) };
    let (left, right) =
        (general_name(source(word), wide), name_or_zero(second_source(word), wide && extension & 3 == 3));
    let mnemonic = ["add", "adds", "sub", "subs"][operation];
    format!("{mnemonic} {to}, {left}, {right}, {} #{}", EXTENSIONS[extension], word >> 10 & 7)
}

fn name_or_zero(register: Reg, wide: bool) -> String {
    match register {
        SP => if wide { "xzr" } else { "wzr" }.into(),
        _ => general_name(register, wide),
    }
}

fn plain(word: u32) -> String {
    if word & 0x1fe0_0000 == 0x0b20_0000 {
        return extended(word);
    }
    let bytes = word.to_le_bytes();
    match InstDecoder::default().decode(&mut U8Reader::new(&bytes)) {
        Ok(instruction) if reads_back(word) => instruction.to_string(),
        Ok(instruction) => format!(".inst {word:#010x} // {instruction}"),
        Err(_) => format!(".inst {word:#010x}"),
    }
}

/// Whether the disassembler's text for this class of instruction is known to assemble to the same instruction.
fn reads_back(word: u32) -> bool {
    const CLASSES: [(u32, u32); 11] = [
        // Integer arithmetic, with an immediate and between registers.
        (0x1c00_0000, 0x1000_0000),
        (0x0e00_0000, 0x0a00_0000),
        // Loads and stores of a pair, and of one register with an unsigned, a signed or a register offset.
        (0x3a00_0000, 0x2800_0000),
        (0x3b00_0000, 0x3900_0000),
        (0x3b20_0000, 0x3800_0000),
        (0x3b20_0c00, 0x3820_0800),
        // Scalar arithmetic of single and double precision.
        (0x7e80_0000, 0x1e00_0000),
        // Vector arithmetic, and exclusive and ordered accesses.
        (0x9f00_0000, 0x0e00_0000),
        (0x3f00_0000, 0x0800_0000),
        // Branches to a register, and `nop`.
        (0xff9f_fc1f, 0xd61f_0000),
        (0xffff_ffff, 0xd503_201f),
    ];
    // It leaves out the amount of a right shift by zero.
    let shifts_by_zero = word & 0x1e00_fc00 == 0x0a00_0000 && word & 0x00c0_0000 != 0;
    // And it calls `dup` of a lane `mov`.
    let duplicates = word & 0xbfe0_fc00 == 0x0e00_0400;
    !shifts_by_zero && !duplicates && CLASSES.iter().any(|&(mask, pattern)| word & mask == pattern)
}
