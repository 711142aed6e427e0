//! `__builtin_object_size`. The optimiser finds the size of the object, but only the tree knows about members.

use attrcc_frontend::tree::{ExprId, ExprKind};
use attrcc_frontend::types::TypeId;
use cranelift_codegen::ir::{Inst, Value};

use super::Builder;
use crate::abi::Abi;
use crate::helpers::OBJECT_SIZE;

impl Builder<'_> {
    pub(super) fn object_size(&mut self, pointer: ExprId, kind: u8) -> Value {
        if self.function.policy.level == 0 {
            return self.word(if kind < 2 { -1 } else { 0 });
        }
        let room = self.room_in_member(pointer).filter(|_| kind == 1).unwrap_or(u64::MAX);
        let operands = [self.scalar(pointer), self.word(kind.into()), self.word(room as i64)];
        self.call_on_words(OBJECT_SIZE, TypeId::VOID_POINTER, &operands).scalar()
    }

    /// Notes which arguments of a wrapper, such as a fortified `strcpy`, point into members.
    pub(super) fn note_member_rooms(&mut self, call: Inst, abi: &Abi, arguments: &[ExprId]) {
        for (&argument, position) in arguments.iter().zip(abi.positions()) {
            let room = self.room_in_member(argument);
            self.function.member_rooms.extend(room.map(|room| ((call, position), room)));
        }
    }

    /// The bytes from a pointer to the end of the member that it is in.
    fn room_in_member(&self, pointer: ExprId) -> Option<u64> {
        match self.unit[pointer].kind {
            _ if !self.types.is_pointer(self.unit[pointer].ty) => None,
            ExprKind::Convert(operand) => self.room_in_member(operand),
            ExprKind::PointerAdd { pointer, offset } => {
                let offset = i64::try_from(self.unit.integer(offset)?).ok()?;
                self.room_in_member(pointer)?.checked_sub(offset.try_into().ok()?).filter(|&left| left > 0)
            }
            ExprKind::Address(place) if let ExprKind::Deref(pointer) = self.unit[place].kind => {
                self.room_in_member(pointer)
            }
            ExprKind::Address(place) if self.unit.is_followed(place) => {
                self.types.size(self.unit[place].ty).filter(|&size| size > 0)
            }
            _ => None,
        }
    }
}
