//! Encodes an instruction, in its shortest form.

use super::inst::{Base, Inst, Memory, Opcode, Rm, names_register, opcode, prefix};
use super::{RAX, RBP, RSP};
use crate::code::{Field, Quantity, Target};
use crate::finish::Assembler;

impl Inst {
    pub fn encode(self, out: &mut Assembler) {
        let inst = self.shortest();
        if inst.has(prefix::VEX) {
            inst.vex(out);
        } else {
            inst.legacy_prefixes(out);
        }
        let immediate_size = inst.immediate_size();
        match inst.rm {
            Rm::None => out.byte(inst.opcode as u8),
            Rm::Register(rm) if names_register(inst.opcode) => out.byte(inst.opcode as u8 | rm & 7),
            Rm::Register(rm) => out.bytes(&[inst.opcode as u8, 0xc0 | (inst.reg & 7) << 3 | rm & 7]),
            Rm::Memory(memory) => {
                out.byte(inst.opcode as u8);
                inst.memory(out, memory, immediate_size as u8);
            }
        }
        if immediate_size > 0 {
            out.bytes(&inst.immediate.to_le_bytes()[..immediate_size as usize]);
        }
    }

    fn shortest(self) -> Self {
        let small = i8::try_from(self.immediate).is_ok();
        let width = self.opcode & 1;
        let implicit = |opcode| Self { opcode, reg: 0, rm: Rm::None, ..self };
        match (self.opcode, self.rm) {
            (opcode::ARITHMETIC | opcode::IMUL_IMMEDIATE, _) if small => Self { opcode: self.opcode | 2, ..self },
            (0x80 | opcode::ARITHMETIC, Rm::Register(RAX)) => implicit(Opcode::from(self.reg) << 3 | 4 | width),
            (0xf6 | opcode::UNARY, Rm::Register(RAX)) if self.reg == 0 => implicit(0xa8 | width),
            (0xc0 | opcode::SHIFT, _) if self.immediate == 1 => Self { opcode: 0xd0 | width, ..self },
            (0xc6, Rm::Register(_)) => Self { opcode: 0xb0, ..self },
            (opcode::MOV_IMMEDIATE, Rm::Register(_))
                if self.has(prefix::WIDE) && u32::try_from(self.immediate).is_ok() =>
            {
                Self { opcode: 0xb8, prefixes: 0, ..self }
            }
            (opcode::MOV_IMMEDIATE, Rm::Register(_))
                if !self.has(prefix::WIDE) || i32::try_from(self.immediate).is_err() =>
            {
                Self { opcode: 0xb8, ..self }
            }
            _ => self,
        }
    }

    /// The bits R, X and B, which hold the fourth bits of the register numbers.
    fn extensions(&self) -> u8 {
        let (index, base) = match self.rm {
            Rm::None => (0, 0),
            Rm::Register(rm) => (0, rm),
            Rm::Memory(Memory { base: Base::Register(base), index, .. }) => (index.unwrap_or(0), base),
            Rm::Memory(memory) => (memory.index.unwrap_or(0), 0),
        };
        (self.reg >> 3) << 2 | (index >> 3) << 1 | base >> 3
    }

    fn legacy_prefixes(&self, out: &mut Assembler) {
        if self.prefixes & !prefix::WIDE != 0 {
            prefix::BYTES.iter().filter(|(bit, _)| self.has(*bit)).for_each(|&(_, byte)| out.byte(byte));
        }
        // Without a REX prefix, the byte registers 4 to 7 would be `ah` to `bh`.
        let (reg_is_byte, rm_is_byte) = self.byte_operands();
        let low_byte = (reg_is_byte && self.reg >= 4) || (rm_is_byte && matches!(self.rm, Rm::Register(4..)));
        let rex = u8::from(self.has(prefix::WIDE)) << 3 | self.extensions();
        if rex != 0 || low_byte {
            out.byte(0x40 | rex);
        }
        match self.opcode >> 8 {
            0 => {}
            1 => out.byte(0x0f),
            2 => out.bytes(&[0x0f, 0x38]),
            _ => out.bytes(&[0x0f, 0x3a]),
        }
    }

    fn vex(&self, out: &mut Assembler) {
        let implied = prefix::IMPLIED.iter().position(|&bit| self.has(bit)).unwrap_or(0) as u8;
        let last = (!self.third & 15) << 3 | u8::from(self.has(prefix::VEX_LONG)) << 2 | implied;
        let (extensions, map, wide) = (self.extensions(), (self.opcode >> 8) as u8, self.has(prefix::WIDE));
        if extensions & 3 == 0 && map == 1 && !wide {
            out.bytes(&[0xc5, !extensions << 5 & 0x80 | last]);
        } else {
            out.bytes(&[0xc4, !extensions << 5 | map, u8::from(wide) << 7 | last]);
        }
    }

    /// The ModRM byte and what follows it, up to an immediate of `trailing` bytes.
    fn memory(&self, out: &mut Assembler, memory: Memory, trailing: u8) {
        let reg = (self.reg & 7) << 3;
        let index = memory.scale << 6 | (memory.index.unwrap_or(RSP) & 7) << 3;
        match memory.base {
            Base::Register(base) => {
                let size = match memory.offset {
                    0 if base & 7 != RBP => 0,
                    -128..128 => 1,
                    _ => 4,
                };
                let mode = (size as u8).min(2) << 6 | reg;
                if memory.index.is_some() || base & 7 == RSP {
                    out.bytes(&[mode | RSP, index | base & 7]);
                } else {
                    out.byte(mode | base & 7);
                }
                out.bytes(&memory.offset.to_le_bytes()[..size]);
            }
            Base::Absolute => {
                out.bytes(&[reg | RSP, index | RBP]);
                out.word(memory.offset as u32);
            }
            Base::Label(label) => {
                out.byte(reg | RBP);
                out.refer(label);
                out.word((-4 - i32::from(trailing)) as u32);
            }
            Base::Linked(name, quantity) => {
                let relaxable = self.opcode == opcode::LOAD && quantity != Quantity::Address;
                out.byte(reg | RBP);
                let field = if relaxable { Field::RipLoad } else { Field::Rip(trailing) };
                out.fixup(field.of(quantity), Target::Linked(name), memory.offset);
                out.word(0);
            }
            other => unreachable!("the frame replaces {other:?}"),
        }
    }
}
