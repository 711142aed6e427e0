//! Improves the instructions of an optimised function: what Cranelift's selection and allocation leave on the table.
//!
//! Every pass is linear. None adds, drops, moves or resizes an access to memory other than a spill, since it cannot
//! tell which are volatile.

mod checks;
mod forward;
mod fuse;
mod liveness;
mod spills;

use super::effects::{Role, WRITE, XMM};
use super::inst::{Base, Inst, Memory, Rm, opcode, prefix};
use crate::finish::{Compiled, Graph};
use crate::register::{Reg, VECTOR, is_vector};

pub fn improve(function: &Compiled, graph: &mut Graph<Inst>) {
    checks::remove(graph);
    spills::rearrange(function, graph);
    forward::propagate(function, graph);
    let live = liveness::live_out(function, graph);
    let mut fuser = fuse::Fuser::new(function, &mut graph.constants);
    for (id, block) in graph.blocks.iter_mut() {
        fuser.block(block, live[id]);
    }
    graph.simplify(false);
}

impl Inst {
    fn copy(to: Reg, from: Reg) -> Self {
        if is_vector(to) { Self::new(opcode::VECTOR_COPY, to, from) } else { Self::wide(opcode::LOAD, to, from) }
    }

    /// The register that it fills whole from `rm`, or that it stores whole there, and whether it stores.
    fn as_move(&self) -> Option<(Reg, bool)> {
        let packed = matches!(self.prefixes, 0 | prefix::OPERAND_SIZE);
        match self.opcode {
            opcode::LOAD | opcode::STORE if self.prefixes == prefix::WIDE => {
                Some((self.reg, self.opcode == opcode::STORE))
            }
            opcode::VECTOR_LOAD | opcode::VECTOR_STORE | opcode::VECTOR_COPY if packed => {
                Some((VECTOR + self.reg, self.opcode == opcode::VECTOR_STORE))
            }
            0x16f | 0x17f if !self.has(prefix::VEX) => Some((VECTOR + self.reg, self.opcode == 0x17f)),
            _ => None,
        }
    }

    /// The destination and the source, if it copies one whole register to another.
    fn as_copy(&self) -> Option<(Reg, Reg)> {
        match (self.as_move()?, self.rm) {
            ((to, false), Rm::Register(from)) => Some((to, from | to & VECTOR)),
            _ => None,
        }
    }

    fn memory_operand(&self) -> Option<Memory> {
        if let Rm::Memory(memory) = self.rm { Some(memory) } else { None }
    }

    /// The offset of the spill that it uses.
    fn spill(&self) -> Option<i32> {
        self.memory_operand().filter(|memory| memory.base == Base::Spills).map(|memory| memory.offset)
    }

    /// The bytes of a general register that an arithmetic instruction works on.
    fn width(&self) -> u32 {
        match self.prefixes {
            _ if self.byte_operands().1 && self.opcode < 0x1b6 => 1,
            _ if self.has(prefix::WIDE) => 8,
            _ if self.has(prefix::OPERAND_SIZE) => 2,
            _ => 4,
        }
    }

    /// Replaces each register that the encoding names, given whether the instruction writes it.
    fn rename(&mut self, mut new_name: impl FnMut(Reg, bool) -> Reg) {
        let form = self.form();
        let mut rename = |number: &mut u8, role: Role| {
            if role != 0 {
                *number = new_name(*number + if role & XMM != 0 { VECTOR } else { 0 }, role & WRITE != 0) & 15;
            }
        };
        rename(&mut self.reg, form.reg);
        match &mut self.rm {
            Rm::None => {}
            Rm::Register(number) => rename(number, form.rm),
            Rm::Memory(memory) => {
                let base = if let Base::Register(base) = &mut memory.base { Some(base) } else { None };
                base.into_iter().chain(&mut memory.index).for_each(|number| rename(number, super::effects::READ));
            }
        }
    }
}
