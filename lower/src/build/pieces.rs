//! Cuts values into the pieces that a convention passes, and puts them together again.

use attrcc_frontend::types::TypeId;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::types::{I64, I128};

use super::access::Access;
use super::{Address, Builder, Rvalue};
use crate::abi::Piece;
use crate::shape::{integer_type, scalar_type};

impl Builder<'_> {
    pub(super) fn cut(&mut self, value: Rvalue, ty: TypeId, pieces: &[Piece], values: &mut Vec<Value>) {
        match (value, pieces) {
            (_, []) => {}
            (Rvalue::Scalar(value), [_, Piece { offset: 8, .. }]) if self.type_of(value) == I128 => {
                values.extend(<[Value; 2]>::from(self.ins().isplit(value)));
            }
            (Rvalue::Scalar(value), _) if pieces.iter().all(|piece| piece.offset == 0) => {
                values.extend(pieces.iter().map(|piece| self.pack_word(value, piece.ty, self.types.is_signed(ty))));
            }
            (Rvalue::Complex(real, imaginary), [first, _]) if first.ty == self.type_of(real) => {
                values.extend([real, imaginary]);
            }
            _ => {
                let address = self.spill(value, ty);
                values.extend(pieces.iter().map(|piece| self.read_piece(address, piece)));
            }
        }
    }

    fn read_piece(&mut self, address: Address, piece: &Piece) -> Value {
        let address = address.plus(piece.offset);
        if piece.size == piece.ty.bytes() {
            return self.read(piece.ty, address, Access::PLAIN);
        }
        let bits = self.read_bytes(integer_type(piece.ty.bytes().into()), address, piece.size.into(), Access::PLAIN);
        self.recast(bits, piece.ty)
    }

    pub(super) fn write_pieces(&mut self, address: Address, pieces: &[Piece], values: &[Value]) {
        for (piece, &value) in pieces.iter().zip(values) {
            let address = address.plus(piece.offset);
            if piece.size == piece.ty.bytes() {
                self.write(value, address, Access::PLAIN);
            } else {
                let bits = self.recast(value, integer_type(piece.ty.bytes().into()));
                self.write_bytes(bits, address, piece.size.into(), Access::PLAIN);
            }
        }
    }

    pub(super) fn join(&mut self, ty: TypeId, pieces: &[Piece], values: &[Value]) -> Rvalue {
        let part = self.types.is_complex(ty).then(|| self.clif_type(self.types.component(ty)));
        match (scalar_type(self.types, ty), values) {
            _ if self.types.is_void(ty) => Rvalue::Void,
            (Some(scalar), &[value]) => Rvalue::Scalar(self.unpack_word(value, scalar)),
            (Some(I128), &[low, high]) if pieces[0].ty == I64 => Rvalue::Scalar(self.ins().iconcat(low, high)),
            (_, &[real, imaginary]) if part == Some(pieces[0].ty) => Rvalue::Complex(real, imaginary),
            _ => {
                let address = self.temporary(ty);
                self.write_pieces(address, pieces, values);
                self.load_value(address, ty)
            }
        }
    }
}
