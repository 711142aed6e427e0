//! Checks that the finisher, with no edit to make, keeps the meaning of a function.
//!
//! The meaning of a function is its instructions and the edges among them. A disassembler that shares nothing with the
//! finisher must find each step and edge that was lifted, read each instruction the same once it is encoded anew, and
//! find that each branch of the new layout arrives at its label. A failure is a fault of the back end, so it panics.

use super::{Assembler, Compiled, Decoded, Machine};
use crate::Code;
use crate::arch::{Architecture, Disassembler};

pub struct Verifier {
    arch: &'static dyn Architecture,
    disassembler: Box<dyn Disassembler>,
    original: Code,
}

impl Verifier {
    pub fn new(function: &Compiled) -> Self {
        let arch = function.linkage.settings.arch.describe();
        let original = Code { bytes: function.buffer().data().to_vec(), ..Code::default() };
        Self { arch, disassembler: arch.disassembler(), original }
    }

    /// Checks what was decoded from `at` to `next`.
    pub fn step<'a, M: Machine<'a>>(&mut self, function: &Compiled, decoded: &Decoded<M::Inst>, at: u32, next: u32) {
        let (size, target) = self.disassembler.measure(&self.original, at);
        match *decoded {
            Decoded::Inst(inst) => {
                assert_eq!(at + size, next, "the length of the instruction at {at:#x}");
                let mut out = Assembler::new(self.arch, 0, 16, false);
                if M::encode_unedited(function, &mut out, inst) {
                    self.compare(&out.code, at, next);
                }
            }
            Decoded::Jump(to) | Decoded::Branch(_, to) => {
                assert_eq!((at + size, target), (next, Some(to)), "the branch at {at:#x}");
            }
            Decoded::Table { start, .. } => assert_eq!(target, Some(start), "the table of the dispatch at {at:#x}"),
            _ => {}
        }
    }

    fn compare(&mut self, encoded: &Code, at: u32, next: u32) {
        if encoded.bytes != self.original.bytes[at as usize..next as usize] {
            let old = self.disassembler.meaning(&self.original, at);
            assert_eq!(self.disassembler.meaning(encoded, 0), old, "the instruction at {at:#x}, encoded anew");
        }
    }
}

/// Checks that each of these branches, given by its last instruction, arrives where it should.
pub fn branches(arch: &dyn Architecture, code: &Code, expected: impl Iterator<Item = (u32, u32)>) {
    let mut disassembler = arch.disassembler();
    for (at, target) in expected {
        assert_eq!(disassembler.measure(code, at).1, Some(target), "the new branch at {at:#x}");
    }
}
