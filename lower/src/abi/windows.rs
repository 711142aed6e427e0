//! The Microsoft convention of x86-64: one 8-byte position for each argument, the first four in registers.

use attrcc_frontend::types::{TypeId, TypeKind, Types};
use attrcc_targets::Location;
use cranelift_codegen::ir::Type;
use cranelift_codegen::ir::types::{F32, F64, I8X16};
use smallvec::smallvec;

use super::{Assigner, Mode, Piece, Pieces, whole_piece, word_type};

fn float_type(types: &Types, ty: TypeId) -> Option<Type> {
    whole_piece(types, ty).filter(|&piece| piece == F32 || piece == F64)
}

impl Assigner {
    pub(super) fn windows_argument(&mut self, types: &Types, ty: TypeId, size: u32, named: bool) -> Mode {
        // GCC has no vector mode for one floating lane.
        let is_lone_lane = matches!(types.kind(ty), TypeKind::Vector(lane, 1) if types.is_float(lane));
        if is_lone_lane || !matches!(size, 1 | 2 | 4 | 8) {
            return self.by_reference(types, named);
        }
        if self.stack >= 32 && self.rules.ignores(types, ty) {
            return Mode::Direct(Pieces::new());
        }
        let offset = self.reserve(8, 8);
        let piece = |ty, location| Piece { ty, offset: 0, size, location };
        let position = (offset / 8) as u8;
        let integer = piece(word_type(size), Location::Integer(position));
        Mode::Direct(match float_type(types, ty) {
            float if offset >= 32 => smallvec![piece(float.unwrap_or(integer.ty), Location::Stack(offset))],
            Some(float) if named => smallvec![piece(float, Location::Float(position))],
            // A variadic callee saves only the integer registers.
            Some(float) => smallvec![piece(float, Location::Float(position)), integer],
            None => smallvec![integer],
        })
    }
}

/// `None` for a result in memory.
pub fn result(types: &Types, ty: TypeId, size: u32) -> Option<Pieces> {
    let (ty, location) = match (float_type(types, ty), size) {
        (_, 0) => return Some(Pieces::new()),
        (Some(float), _) => (float, Location::Float(0)),
        (_, 1 | 2 | 4 | 8) => (word_type(size), Location::Integer(0)),
        (_, 16) if types.is_integer(ty) || types.is_vector(ty) => {
            (whole_piece(types, ty).unwrap_or(I8X16), Location::Float(0))
        }
        _ => return None,
    };
    Some(smallvec![Piece { ty, offset: 0, size, location }])
}
