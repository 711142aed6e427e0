//! The i386 conventions of `-mlegacy-callconv`, which `docs/conventions.md` specifies.

use attrcc_frontend::types::{TypeId, Types};
use attrcc_targets::Location;

use super::{Assigner, Mode, Rules, word_type};

impl Assigner {
    pub(super) fn legacy_argument(&mut self, types: &Types, ty: TypeId, size: u32, registers: u8) -> Mode {
        let is_word = size <= 8 && (types.is_integer(ty) || types.is_pointer(ty));
        if !is_word || self.integers >= registers {
            return self.on_stack(types, ty, size, 8);
        }
        // On x86-64 they are rax, rdx and rcx.
        let order = match self.rules {
            Rules::SystemV => [Location::Accumulator, Location::Integer(2), Location::Integer(3)],
            Rules::Win64 => [Location::Accumulator, Location::Integer(1), Location::Integer(0)],
            _ => [0, 1, 2].map(Location::Integer),
        };
        self.integers += 1;
        Mode::single(word_type(size), size, order[usize::from(self.integers - 1)])
    }
}
