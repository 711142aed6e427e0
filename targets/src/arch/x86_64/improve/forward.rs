//! Follows what each register holds, along paths without joins, to drop copies, reloads and extensions.

use cranelift_entity::SecondaryMap;

use crate::arch::x86_64::FLAGS;
use crate::arch::x86_64::effects::{Effects, WRITE};
use crate::arch::x86_64::inst::{Inst, Rm, opcode, prefix};
use crate::finish::{BlockId, Compiled, Exit, Graph, Op};
use crate::register::{Reg, RegSet, VECTOR};

const REGISTERS: usize = VECTOR as usize + 16;

/// Equal numbers are equal values.
type Number = u32;

#[derive(Clone)]
struct Facts {
    values: [Number; REGISTERS],
    /// The register that each was last copied from, which may have changed since.
    sources: [Reg; REGISTERS],
    /// How many low bytes of each general register may be other than zero.
    widths: [u8; 16],
    /// The offsets and the values of the spills that were last used.
    spills: [(i32, Number); 8],
    /// The comparison that set the flags, and the values that it compared.
    compared: Option<(Inst, [Number; 2])>,
    next: Number,
}

pub fn propagate(function: &Compiled, graph: &mut Graph<Inst>) {
    let order = graph.postorder();
    let mut edges = SecondaryMap::<BlockId, u32>::with_capacity(graph.blocks.len());
    order.iter().flat_map(|&block| graph.successors(block)).for_each(|next| edges[next] += 1);
    let mut done = SecondaryMap::<BlockId, bool>::with_capacity(graph.blocks.len());
    let mut pending = Vec::new();
    for &root in order.iter().rev() {
        pending.extend((!done[root]).then(|| (root, Facts::new())));
        while let Some((id, mut facts)) = pending.pop() {
            done[id] = true;
            let block = &mut graph.blocks[id];
            block.items.retain_mut(|item| facts.step(&mut item.op, function));
            if let Exit::Branch { taken, otherwise, .. } = block.exit {
                // A copy is not looked through in a later block, where that would keep both registers alive.
                facts.sources = Facts::NO_SOURCES;
                pending
                    .extend([taken, otherwise].into_iter().filter(|&it| edges[it] == 1).map(|it| (it, facts.clone())));
            }
        }
    }
}

impl Facts {
    const NO_SOURCES: [Reg; REGISTERS] = {
        let (mut sources, mut register) = ([0; REGISTERS], 0);
        while register < REGISTERS {
            sources[register] = register as Reg;
            register += 1;
        }
        sources
    };

    fn new() -> Self {
        let values = Self::NO_SOURCES.map(Number::from);
        Self {
            values,
            sources: Self::NO_SOURCES,
            widths: [8; 16],
            spills: [(-1, 0); 8],
            compared: None,
            next: REGISTERS as Number,
        }
    }

    fn value(&self, register: Reg) -> Number {
        self.values[usize::from(register)]
    }

    fn forget(&mut self, registers: RegSet) {
        if registers.contains(FLAGS) {
            self.compared = None;
        }
        for register in registers.iter().map(usize::from) {
            self.next += 1;
            self.values[register] = self.next;
            if let Some(width) = self.widths.get_mut(register) {
                *width = 8;
            }
        }
    }

    fn spilled(&self, offset: i32) -> Option<Number> {
        Some(self.spills[offset as usize / 8 % 8]).filter(|&(known, _)| known == offset).map(|(_, value)| value)
    }

    /// Improves an instruction and takes note of it. Gives false if it changes nothing.
    fn step(&mut self, op: &mut Op<Inst>, function: &Compiled) -> bool {
        let Op::Inst(inst) = op else {
            self.forget(Effects::of(op, function).writes);
            return true;
        };
        self.drop_extension(inst);
        if inst.as_copy().is_some_and(|(to, from)| self.value(to) == self.value(from)) {
            return false;
        }
        if !inst.has(prefix::VEX) {
            self.look_through_copies(inst);
        }
        match (inst.as_copy(), inst.as_move().zip(inst.spill())) {
            (Some((to, from)), _) => return self.copy(inst, to, from),
            (_, Some(((register, stores), offset))) => return self.transfer(inst, register, stores, offset),
            _ => {}
        }
        if inst.spill().is_some() && inst.form().rm & WRITE != 0 {
            self.spills = [(-1, 0); 8];
        }
        let comparison = self.comparison(inst);
        if comparison.is_some() && comparison == self.compared {
            return false;
        }
        let width = self.result_width(inst);
        self.forget(inst.effects().writes);
        self.compared = comparison.or(self.compared);
        if let Some((register, width)) = width {
            self.widths[usize::from(register)] = width;
        }
        true
    }

    /// A comparison of registers or of one with a constant, by their values.
    fn comparison(&self, inst: &Inst) -> Option<(Inst, [Number; 2])> {
        let Rm::Register(rm) = inst.rm else { return None };
        let (reg, other) = match (inst.opcode | 1, inst.reg) {
            (opcode::CMP | opcode::TEST, reg) => (0, self.value(reg)),
            (opcode::ARITHMETIC, 7) | (opcode::UNARY, 0) => (inst.reg, 0),
            _ => return None,
        };
        Some((Inst { reg, rm: Rm::None, ..*inst }, [self.value(rm), other]))
    }

    /// Reads the original of a copy, so that the copy may die or at least not be waited for.
    fn look_through_copies(&self, inst: &mut Inst) {
        inst.rename(|register, written| {
            let source = self.sources[usize::from(register)];
            if !written && self.value(source) == self.value(register) { source } else { register }
        });
    }

    fn copy(&mut self, inst: &mut Inst, to: Reg, from: Reg) -> bool {
        *inst = Inst::copy(to, from);
        let (to, index) = (usize::from(to), usize::from(from));
        (self.values[to], self.sources[to]) = (self.values[index], from);
        if to < self.widths.len() {
            self.widths[to] = self.widths[index];
        }
        true
    }

    fn transfer(&mut self, inst: &mut Inst, register: Reg, stores: bool, offset: i32) -> bool {
        let held = self.spilled(offset);
        if held == Some(self.value(register)) {
            return false;
        }
        let class = (register & VECTOR..).take(16);
        if !stores && let Some(holder) = class.into_iter().find(|&other| Some(self.value(other)) == held) {
            return self.copy(inst, register, holder);
        }
        if !stores {
            self.forget(RegSet::one(register));
        }
        if register >= VECTOR {
            *inst = Inst::new(if stores { opcode::VECTOR_STORE } else { opcode::VECTOR_LOAD }, register, inst.rm);
        }
        self.spills[offset as usize / 8 % 8] = (offset, self.value(register));
        true
    }

    /// Turns the extension of what is extended already into a copy.
    fn drop_extension(&self, inst: &mut Inst) {
        let Rm::Register(from) = inst.rm else { return };
        let kept = match (inst.opcode, inst.prefixes & !prefix::WIDE) {
            (opcode::LOAD, _) if inst.prefixes == 0 => 4,
            (opcode::MOVZX_BYTE, 0) => 1,
            (opcode::MOVZX_WORD, 0) => 2,
            // The sign bit is clear.
            (opcode::MOVSXD, 0) => 3,
            _ => return,
        };
        if self.widths[usize::from(from)] <= kept {
            *inst = Inst::copy(inst.reg, from);
        } else if inst.opcode != opcode::MOVSXD {
            inst.prefixes = 0;
        }
    }

    /// The general register that an instruction writes, and how many of its low bytes may then be other than zero.
    fn result_width(&self, inst: &mut Inst) -> Option<(Reg, u8)> {
        let bytes = |value: i64| (8 - value.leading_zeros() / 8) as u8;
        let full = if inst.has(prefix::WIDE) { 8 } else { 4 };
        let rm = if let Rm::Register(rm) = inst.rm { Some(rm) } else { None };
        let width_of = |register: Option<Reg>| register.map_or(8, |it| self.widths[usize::from(it)]).min(full);
        let (register, width) = match inst.opcode {
            _ if inst.prefixes & !prefix::WIDE != 0 => return None,
            opcode::MOVZX_BYTE | opcode::MOVZX_WORD => {
                inst.prefixes = 0;
                (inst.reg, 1 + u8::from(inst.opcode == opcode::MOVZX_WORD))
            }
            opcode::MOV_IMMEDIATE => (rm?, bytes(inst.immediate)),
            opcode::ARITHMETIC if inst.reg == 4 => (rm?, bytes(inst.immediate).min(width_of(rm))),
            opcode::SHIFT if inst.reg == 5 => {
                (rm?, width_of(rm).saturating_sub((inst.immediate & i64::from(8 * full - 1)) as u8 / 8))
            }
            opcode::AND => (inst.reg, width_of(rm).min(width_of(Some(inst.reg)))),
            opcode::OR | opcode::XOR | 0x140..=0x14f => (inst.reg, width_of(rm).max(width_of(Some(inst.reg)))),
            opcode::ADD
            | opcode::SUB
            | opcode::LOAD
            | opcode::LEA
            | opcode::IMUL
            | opcode::IMUL_IMMEDIATE
            | 0x1be
            | 0x1bf => (inst.reg, full),
            opcode::ARITHMETIC if inst.reg != 7 => (rm?, full),
            opcode::SHIFT | 0xd3 | opcode::BSWAP => (rm?, full),
            _ => return None,
        };
        Some((register, width.min(full)))
    }
}
