//! Which registers an instruction reads and writes.
//!
//! A register that is written in part, or only sometimes, counts as read too.

use super::inst::{Base, Inst, Memory, Rm, opcode, prefix};
use super::{FLAGS, RAX, RBX, RCX, RDX, X86_64};
use crate::Convention;
use crate::arch::Architecture;
use crate::finish::{Callee, Compiled, Exit, Op};
use crate::linkage::Reach;
use crate::plan::{Name, SiteId};
use crate::register::{Reg, RegSet, VECTOR};

#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub reads: RegSet,
    pub writes: RegSet,
    /// Writing its registers is all that it does.
    pub pure: bool,
}

/// What an instruction does with one of its operands, as bits.
pub type Role = u8;
pub const READ: Role = 1;
pub const WRITE: Role = 2;
pub const BOTH: Role = READ | WRITE;
/// The operand, if it is a register, is a vector register.
pub const XMM: Role = 4;

const NONE: RegSet = RegSet::EMPTY;
const FLAG: RegSet = RegSet::one(FLAGS);
const A: RegSet = RegSet::one(RAX);
const AD: RegSet = RegSet::of(&[RAX, RDX]);

#[derive(Clone, Copy)]
pub struct Form {
    pub reg: Role,
    pub rm: Role,
    /// Registers that the encoding does not name.
    pub implicit: Effects,
}

const fn form(reg: Role, rm: Role, reads: RegSet, writes: RegSet) -> Form {
    Form { reg, rm, implicit: Effects { reads, writes, pure: true } }
}

impl Form {
    const fn impure(mut self) -> Self {
        self.implicit.pure = false;
        self
    }
}

impl Inst {
    /// Whether it writes the low 8 or 16 bits of a general register and keeps the rest.
    fn is_narrow(&self) -> bool {
        self.has(prefix::OPERAND_SIZE) || matches!(self.opcode, 0x88 | 0x8a | 0xc6)
    }

    pub fn form(&self) -> Form {
        let write = if self.is_narrow() { BOTH } else { WRITE };
        let operation = if self.opcode < 0x40 { self.opcode as u8 >> 3 } else { self.reg };
        let (target, carry) = (if operation == 7 { READ } else { BOTH }, if operation & 6 == 2 { FLAG } else { NONE });
        match self.opcode {
            opcode::XOR if self.rm == Rm::Register(self.reg) && write == WRITE => form(WRITE, WRITE, NONE, FLAG),
            0..0x40 if self.opcode & 2 != 0 => form(target, READ, carry, FLAG),
            0..0x40 => form(READ, target, carry, FLAG),
            0x80 | 0x81 => form(0, target, carry, FLAG),
            0x84 | 0x85 | 0x1a3 => form(READ, READ, NONE, FLAG),
            0x88 | 0x89 => form(READ, write, NONE, NONE),
            0x63 | 0x8a | 0x8b | 0x8d | 0x1b6 | 0x1b7 | 0x1be | 0x1bf => form(write, READ, NONE, NONE),
            0x69 | 0x1b8 => form(write, READ, NONE, FLAG),
            0x1af | 0x1bc | 0x1bd => form(BOTH, READ, NONE, FLAG),
            0x98 => form(0, 0, A, A),
            0x99 => form(0, 0, if write == WRITE { A } else { AD }, RegSet::one(RDX)),
            0xc0 | 0xc1 => form(0, BOTH, NONE, FLAG),
            0xd2 | 0xd3 => form(0, BOTH, RegSet::one(RCX), FLAG),
            0xc6 | 0xc7 => form(0, write, NONE, NONE),
            0xf6 | 0xf7 => self.unary_form(),
            0x140..=0x14f => form(BOTH, READ, FLAG, NONE),
            0x190..=0x19f => form(0, WRITE, FLAG, NONE),
            0x1ba => form(0, if self.reg == 4 { READ } else { BOTH }, NONE, FLAG),
            0x1a4 | 0x1a5 | 0x1ac | 0x1ad => form(READ, BOTH, RegSet::one(RCX), FLAG),
            0x1c8 => form(0, BOTH, NONE, NONE),
            0x1ae => form(0, 0, NONE, NONE).impure(),
            0x1c7 => form(0, BOTH, AD.union(RegSet::of(&[RBX, RCX])), AD.union(FLAG)).impure(),
            0x2f3 => form(0, READ, NONE, FLAG),
            0x2f2 | 0x2f5 | 0x2f7 | 0x3f0 => form(WRITE, READ, FLAG, FLAG),
            0x110..=0x117 | 0x128..=0x12f | 0x150..=0x17f | 0x1c2..=0x1c6 | 0x1d0..=0x2ef | 0x300..=0x3ef => {
                self.vector_form()
            }
            _ => form(BOTH, BOTH, AD.union(FLAG), AD.union(FLAG)).impure(),
        }
    }

    fn unary_form(&self) -> Form {
        let whole = self.opcode == opcode::UNARY && !self.has(prefix::OPERAND_SIZE);
        match self.reg {
            0 => form(0, READ, NONE, FLAG),
            2 => form(0, BOTH, NONE, NONE),
            3 => form(0, BOTH, NONE, FLAG),
            4 | 5 if whole => form(0, READ, A, AD.union(FLAG)),
            _ => form(0, READ, AD, AD.union(FLAG)).impure(),
        }
    }

    fn vector_form(&self) -> Form {
        let scalar = self.has(prefix::REP | prefix::REPNE);
        let between_registers = matches!(self.rm, Rm::Register(_));
        let plain = |reg, rm| form(reg, rm, NONE, NONE);
        match self.opcode {
            0x110 if scalar && between_registers => plain(XMM | BOTH, XMM | READ),
            0x157 | 0x1ef if self.rm == Rm::Register(self.reg) && !self.has(prefix::VEX) => {
                plain(XMM | WRITE, XMM | WRITE)
            }
            0x17e if scalar => plain(XMM | WRITE, XMM | READ),
            0x110 | 0x128 | 0x16f | 0x170 => plain(XMM | WRITE, XMM | READ),
            0x111 | 0x113 | 0x117 | 0x129 | 0x17f | 0x1d6 => plain(XMM | READ, XMM | BOTH),
            0x12a | 0x1c4 | 0x320 | 0x322 => plain(XMM | BOTH, READ),
            0x16e => plain(XMM | WRITE, READ),
            0x12c | 0x12d | 0x150 | 0x1c5 | 0x1d7 => plain(WRITE, XMM | READ),
            0x17e | 0x314..=0x317 => plain(XMM | READ, WRITE),
            0x12e | 0x12f | 0x217 => form(XMM | READ, XMM | READ, NONE, FLAG),
            0x171..=0x173 => plain(0, XMM | BOTH),
            0x210 | 0x214 | 0x215 => form(XMM | BOTH, XMM | READ, RegSet::one(VECTOR), NONE),
            0x34a..=0x34c => form(XMM | BOTH, XMM | READ, RegSet::one(VECTOR + (self.immediate >> 4 & 15) as u8), NONE),
            _ => plain(XMM | BOTH, XMM | READ),
        }
    }

    pub fn effects(&self) -> Effects {
        let form = self.form();
        let mut effects = form.implicit;
        effects.add(self.reg, form.reg);
        match self.rm {
            Rm::None => {}
            Rm::Register(rm) => effects.add(rm, form.rm),
            Rm::Memory(memory) => {
                effects.reads |= memory.registers();
                // Any load but that of a spill may be a volatile one.
                let harmless = matches!(memory.base, Base::Spills | Base::Label(_)) || self.opcode == opcode::LEA;
                effects.pure &= harmless && form.rm & WRITE == 0;
            }
        }
        if self.has(prefix::VEX) {
            let class = if matches!(self.opcode, 0x2f0..=0x2ff | 0x3f0) { 0 } else { XMM };
            let written = matches!(self.opcode, 0x171..=0x173 | 0x2f3 | 0x2f6);
            effects.add(self.third, class | if written { BOTH } else { READ });
        }
        effects
    }
}

impl Memory {
    pub fn registers(&self) -> RegSet {
        let base = if let Base::Register(base) = self.base { RegSet::one(base) } else { NONE };
        self.index.map_or(base, |index| base | RegSet::one(index))
    }
}

/// The register that an operand's number stands for.
pub fn operand_register(number: u8, role: Role) -> Reg {
    if role & XMM != 0 { number + VECTOR } else { number }
}

impl Effects {
    fn add(&mut self, number: u8, role: Role) {
        let register = RegSet::one(operand_register(number, role));
        self.reads |= if role & READ != 0 { register } else { NONE };
        self.writes |= if role & WRITE != 0 { register } else { NONE };
    }

    pub fn of(op: &Op<Inst>, function: &Compiled) -> Self {
        match *op {
            Op::Inst(inst) => inst.effects(),
            Op::Address { to, name: Name::Linked(name), .. }
                if matches!(function.linkage.reach(name), Reach::Thread(_)) =>
            {
                Self { reads: NONE, writes: RegSet::one(to) | FLAG, pure: true }
            }
            Op::Address { to, .. } => Self { reads: NONE, writes: RegSet::one(to), pure: true },
            Op::Call { callee, site } => Self::of_call(Some(callee), site, function),
            Op::Operation(site) => Self::of_call(None, Some(site), function),
        }
    }

    fn of_call(callee: Option<Callee>, site: Option<SiteId>, function: &Compiled) -> Self {
        let library = (RegSet::span(VECTOR, VECTOR + 2), X86_64.volatile(Convention::SystemV));
        let (reads, writes) = site.map(|site| &function.plan.sites[site]).map_or(library, |it| (it.reads, it.writes));
        let target = if let Some(Callee::Register(register)) = callee { RegSet::one(register) } else { NONE };
        Self { reads: reads | target, writes: writes | FLAG, pure: false }
    }

    pub fn of_exit(exit: &Exit, function: &Compiled) -> Self {
        let (reads, writes) = match *exit {
            Exit::Branch { .. } => (FLAG, NONE),
            Exit::Table(dispatch) => (RegSet::one(dispatch.index), RegSet::of(&dispatch.temporaries) | FLAG),
            Exit::Return => (function.plan.results, NONE),
            Exit::TailCall { callee, site } => (Self::of_call(Some(callee), Some(site), function).reads, NONE),
            Exit::Jump(_) | Exit::Invoke { .. } | Exit::Trap | Exit::Unreachable => (NONE, NONE),
        };
        Self { reads, writes, pure: false }
    }

    /// What is live before, given what is live after.
    pub fn before(&self, live: RegSet) -> RegSet {
        (live - self.writes) | self.reads
    }
}
