//! The instructions that fill each hole. Operands arrive in `x0` to `x2`, and a result leaves in `x0`.

use cranelift_codegen::ir::{LibCall, Type};

use super::emit::{add_thread_pointer, linked, load_linked};
use super::frame::Frame;
use super::{Aarch64, FP, PINNED, SP, X16, X17, static_chain, word};
use crate::Format;
use crate::code::{Field, Quantity};
use crate::finish::{Assembler, Branches, Callee, Machine};
use crate::linkage::{Linked, Runtime};
use crate::plan::Operation;
use crate::register::Reg;

/// What a context's buffer holds, a word each: the second is where to resume.
const CONTEXT: [Reg; 4] = [FP, X16, X17, PINNED];

impl Frame<'_> {
    pub fn fill(&self, out: &mut Assembler, operation: &Operation) {
        match *operation {
            Operation::Alloca => {
                out.word(word::binary(word::SUB, 0, SP, 0));
                out.word(self.align_down(0, 0));
                self.descend(out, 0);
                word::add(out, 0, 0, self.outgoing);
            }
            Operation::SaveStack => out.word(word::copy(0, SP)),
            Operation::RestoreStack => out.word(word::copy(SP, 0)),
            Operation::RestoreContext => {
                move_context(out, true);
                out.word(word::copy(SP, X17));
                out.word(word::with(word::JUMP_REGISTER, 0, X16));
            }
            Operation::Trampoline => self.trampoline(out),
            Operation::ReadRegister(register) => out.word(word::copy(0, register)),
            Operation::WriteRegister(register) => out.word(word::copy(register, 0)),
            Operation::Prefetch { write, locality } => {
                let target = [1, 4, 2, 0][usize::from(locality.min(3))];
                out.word(word::with(0xf980_0000, u8::from(write) << 4 | target, 0));
            }
            Operation::Convert { from, to } => out.word(0x1e22_4000 | float_type(from) << 22 | float_type(to) << 15),
            Operation::Copy => self.call_runtime(out, Runtime::Library(LibCall::Memcpy)),
            Operation::ThreadAddress(symbol) => self.thread_address(out, Linked::Symbol(symbol)),
            Operation::Barrier => {}
            Operation::X87(..) | Operation::PushX87(_) | Operation::Asm(_) | Operation::SaveContext(_) => {
                unreachable!("these are filled elsewhere")
            }
        }
    }

    fn call_runtime(&self, out: &mut Assembler, callee: Runtime) {
        self.call(out, Callee::Linked(Linked::Runtime(callee)), 0);
    }

    /// Writes `bti jc; ldr x17, function; ldr chain, frame; br x17`, then those two words.
    fn trampoline(&self, out: &mut Assembler) {
        let literal = |register, distance| word::with_distance(word::with(0x5800_0000, register, 0), distance);
        let landing = Aarch64.landing().iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let chain = literal(static_chain(self.function.linkage.settings.format), 16);
        let jump = word::with(word::JUMP_REGISTER, 0, X17);
        word::constant(out, 3, landing | u64::from(literal(X17, 12)) << 32);
        word::constant(out, 4, u64::from(chain) | u64::from(jump) << 32);
        for (register, offset) in [(3, 0), (4, 8), (1, 16), (2, 24)] {
            word::access(out, word::transfer(false, register, 8), 0, offset);
        }
        word::add(out, 1, 0, 32);
        self.call_runtime(out, Runtime::ClearCache);
    }

    fn thread_address(&self, out: &mut Assembler, name: Linked) {
        let call = word::with(word::CALL_REGISTER, 0, 1);
        if self.function.linkage.settings.format == Format::MachO {
            load_linked(out, 0, Quantity::Descriptor, name);
            out.word(word::with(word::LOAD, 1, 0));
            return out.word(call);
        }
        for (word, field) in [
            (word::ADRP, Field::Page),
            (word::with(word::LOAD, 1, 0), Field::LoadLow),
            (word::ADD_IMMEDIATE, Field::AddLow),
            (call, Field::DescriptorCall),
        ] {
            linked(out, word, field, Quantity::Descriptor, name);
        }
        add_thread_pointer(out, 0);
    }
}

pub fn move_context(out: &mut Assembler, load: bool) {
    for (register, offset) in CONTEXT.into_iter().zip((0..).step_by(8)) {
        word::access(out, word::transfer(load, register, 8), 0, offset);
    }
}

fn float_type(ty: Type) -> u32 {
    match ty.bytes() {
        2 => 3,
        4 => 0,
        _ => 1,
    }
}
