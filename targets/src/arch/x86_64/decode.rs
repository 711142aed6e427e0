//! Decodes what Cranelift emits.

use super::inst::{Base, Inst, Memory, Opcode, Rm, names_register, opcode, prefix};
use super::{RAX, RSP};
use crate::code::Quantity;
use crate::finish::{Decoded, Label, Reader};
use crate::plan::{Name, Plan};

struct Cursor<'a> {
    bytes: &'a [u8],
    at: u32,
    /// The bits R, X and B of the REX or VEX prefix.
    extensions: u8,
    /// Where the displacement is, if the instruction is relative to `rip`.
    relative: Option<u32>,
}

pub fn decode(reader: &mut Reader, at: u32) -> (Decoded<Inst>, u32) {
    let mut cursor = Cursor { bytes: reader.bytes, at, extensions: 0, relative: None };
    let mut inst = cursor.opcode();
    let mut target = || {
        let displacement = cursor.signed(4) as i32;
        cursor.at.wrapping_add_signed(displacement)
    };
    let decoded = match inst.opcode {
        0xe8 => {
            target();
            Decoded::CallName(reader.relocation(at + 1).expect("a call has a name").0)
        }
        0xe9 => Decoded::Jump(target()),
        0x180..=0x18f => Decoded::Branch(u32::from(inst.opcode & 15), target()),
        0xc3 => Decoded::Return,
        0x10b => Decoded::Trap,
        _ => {
            cursor.operands(&mut inst);
            classify(reader, &mut cursor, at, normalized(inst))
        }
    };
    (decoded, cursor.at)
}

fn classify(reader: &mut Reader, cursor: &mut Cursor, at: u32, mut inst: Inst) -> Decoded<Inst> {
    match (&mut inst.rm, cursor.relative) {
        (Rm::Memory(memory), Some(field)) => {
            let target = cursor.at.wrapping_add_signed(memory.offset);
            if let Some((name, addend)) = reader.relocation(field) {
                return Decoded::Address { to: inst.reg, name, offset: addend + 4 };
            }
            if inst.opcode == opcode::LEA && reader.table_entries(at).is_some() {
                return table(cursor, inst.reg, target);
            }
            // The only constants whose addresses Cranelift takes are the masks for each shift of a vector of bytes.
            let vectors = if inst.opcode == opcode::LEA { 8 } else { 1 };
            *memory = Base::Label(Label(reader.constant(target, vectors))).plus(0);
        }
        (Rm::Memory(memory), None) if memory.base == Base::Register(RSP) => {
            *memory = in_frame(reader, memory.offset, inst.opcode == opcode::LEA);
        }
        (&mut Rm::Register(callee), _) if (inst.opcode, inst.reg) == (opcode::INDIRECT, 2) => {
            return Decoded::CallRegister(callee);
        }
        _ => {}
    }
    Decoded::Inst(inst)
}

/// The rest of `lea table, first; movslq (first, index, 4), second; add second, first; jmp *first`.
fn table(cursor: &mut Cursor, first: u8, start: u32) -> Decoded<Inst> {
    let mut load = cursor.opcode();
    cursor.operands(&mut load);
    let Rm::Memory(Memory { index: Some(index), .. }) = load.rm else { unreachable!("a table is indexed") };
    Decoded::Table { index, temporaries: [first, load.reg], start }
}

/// What an offset from Cranelift's stack pointer refers to.
fn in_frame(reader: &Reader, offset: i32, address_taken: bool) -> Memory {
    let function = reader.function;
    let disguise = offset.wrapping_sub(Plan::FOLDED);
    let (index, within) = (disguise.div_euclid(Plan::STRIDE), disguise.rem_euclid(Plan::STRIDE));
    match function.plan.folded.get(index as usize).filter(|_| reader.edits) {
        Some(&(Name::Linked(name), offset)) => Base::Linked(name, Quantity::Address).plus(offset + within),
        Some(&(Name::Incoming, offset)) => Base::Incoming.plus(offset + within),
        Some(&(_, offset)) => Base::Outgoing.plus(offset + within),
        None if !address_taken && offset >= reader.slots_end && offset < function.frame_size() as i32 => {
            Base::Spills.plus(offset - reader.slots_end)
        }
        None => Base::Slots.plus(offset),
    }
}

impl Cursor<'_> {
    fn byte(&mut self) -> u8 {
        self.at += 1;
        self.bytes[self.at as usize - 1]
    }

    fn signed(&mut self, size: u32) -> i64 {
        let value = (0..size).fold(0u64, |value, index| value | u64::from(self.byte()) << (8 * index));
        if size == 0 { 0 } else { (value << (64 - 8 * size)) as i64 >> (64 - 8 * size) }
    }

    /// Reads the prefixes and the opcode.
    fn opcode(&mut self) -> Inst {
        let mut inst = Inst::new(0, 0, Rm::None);
        self.extensions = 0;
        inst.opcode = loop {
            match self.byte() {
                0x66 => inst.prefixes |= prefix::OPERAND_SIZE,
                0xf0 => inst.prefixes |= prefix::LOCK,
                0xf2 => inst.prefixes |= prefix::REPNE,
                0xf3 => inst.prefixes |= prefix::REP,
                rex @ 0x40..=0x4f => {
                    self.extensions = rex & 7;
                    inst.prefixes |= if rex & 8 != 0 { prefix::WIDE } else { 0 };
                }
                escape @ (0xc4 | 0xc5) => break self.vex(escape, &mut inst),
                0x0f => match self.byte() {
                    0x38 => break 0x200 | Opcode::from(self.byte()),
                    0x3a => break 0x300 | Opcode::from(self.byte()),
                    byte => break 0x100 | Opcode::from(byte),
                },
                byte => break byte.into(),
            }
        };
        inst
    }

    fn vex(&mut self, escape: u8, inst: &mut Inst) -> Opcode {
        let first = self.byte();
        let (map, last) = if escape == 0xc4 { (first & 31, self.byte()) } else { (1, first & 0x7f) };
        self.extensions = !first >> 5 & if escape == 0xc4 { 7 } else { 4 };
        inst.third = !last >> 3 & 15;
        inst.prefixes |= prefix::VEX | prefix::IMPLIED[usize::from(last & 3)];
        inst.prefixes |=
            if last & 0x80 != 0 { prefix::WIDE } else { 0 } | if last & 4 != 0 { prefix::VEX_LONG } else { 0 };
        Opcode::from(map) << 8 | Opcode::from(self.byte())
    }

    fn extended(&self, number: u8, bit: u8) -> u8 {
        number & 7 | (self.extensions >> bit & 1) << 3
    }

    fn operands(&mut self, inst: &mut Inst) {
        if names_register(inst.opcode) {
            inst.rm = Rm::Register(self.extended(inst.opcode as u8, 0));
            inst.opcode &= !7;
        } else if !matches!(inst.opcode, 0x90 | 0x98 | 0x99 | 0xa8 | 0xa9 | 0xcc)
            && (inst.opcode >= 0x40 || inst.opcode & 4 == 0)
        {
            let modrm = self.byte();
            inst.reg = self.extended(modrm >> 3, 2);
            inst.rm = if modrm >> 6 == 3 { Rm::Register(self.extended(modrm, 0)) } else { self.memory(modrm).into() };
        }
        inst.immediate = self.signed(inst.immediate_size());
    }

    fn memory(&mut self, modrm: u8) -> Memory {
        let sib = (modrm & 7 == 4).then(|| self.byte());
        let mut memory = Base::Register(self.extended(sib.unwrap_or(modrm), 0)).plus(0);
        if let Some(sib) = sib.filter(|sib| self.extended(sib >> 3, 1) != RSP) {
            memory = memory.indexed(self.extended(sib >> 3, 1), sib >> 6);
        }
        let baseless = modrm >> 6 == 0 && sib.unwrap_or(modrm) & 7 == 5;
        if baseless {
            memory.base = Base::Absolute;
            self.relative = sib.is_none().then_some(self.at);
        }
        memory.offset = self.signed(if baseless { 4 } else { [0, 1, 4][usize::from(modrm >> 6)] }) as i32;
        memory
    }
}

/// The one form that stands for all the encodings of an operation.
fn normalized(inst: Inst) -> Inst {
    let width = inst.opcode & 1;
    let accumulator = Rm::Register(RAX);
    match (inst.opcode, inst.rm) {
        (0..0x40, Rm::None) => Inst { opcode: 0x80 | width, reg: (inst.opcode >> 3) as u8, rm: accumulator, ..inst },
        (0..0x40 | 0x88 | 0x89, Rm::Register(to)) if inst.opcode & 2 == 0 => {
            Inst { opcode: inst.opcode | 2, reg: to, rm: Rm::Register(inst.reg), ..inst }
        }
        (0xa8 | 0xa9, _) => Inst { opcode: 0xf6 | width, rm: accumulator, ..inst },
        (0x6b | 0x83, _) => Inst { opcode: inst.opcode & !2, ..inst },
        (0xb0, _) => Inst { opcode: 0xc6, ..inst },
        (0xb8, _) => Inst { opcode: opcode::MOV_IMMEDIATE, ..inst },
        (0xd0 | 0xd1, _) => Inst { opcode: 0xc0 | width, immediate: 1, ..inst },
        _ => inst,
    }
}
