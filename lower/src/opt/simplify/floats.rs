//! The rules for what is not an integer of at most 64 bits. None changes a result, or folds arithmetic that would
//! raise an exception other than `inexact`.

use cranelift_codegen::ir::Opcode::*;
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::types::{F32, F64, I8, I64, I128};
use cranelift_codegen::ir::{InstructionData, Type, Value};

use super::Simplifier;
use crate::opt::node::{Node, definer, is_word, signed};

impl Simplifier<'_> {
    fn float_bits(&self, value: Value) -> Option<u64> {
        match self.dfg().insts[definer(self.dfg(), value)?] {
            InstructionData::UnaryIeee32 { imm, .. } => Some(imm.bits().into()),
            InstructionData::UnaryIeee64 { imm, .. } => Some(imm.bits()),
            _ => None,
        }
    }

    /// A constant that is a number.
    fn float(&self, value: Value) -> Option<f64> {
        let bits = self.float_bits(value)?;
        Some(if self.ty(value) == F32 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) })
            .filter(|it| !it.is_nan())
    }

    /// A constant of any type of at most 64 bits.
    pub(super) fn constant(&mut self, ty: Type, bits: u64) -> Option<Value> {
        match ty {
            F32 => Some(
                self.make(InstructionData::UnaryIeee32 { opcode: F32const, imm: Ieee32::with_bits(bits as u32) }, ty),
            ),
            F64 => Some(self.make(InstructionData::UnaryIeee64 { opcode: F64const, imm: Ieee64::with_bits(bits) }, ty)),
            _ => is_word(ty).then(|| self.int(ty, bits)),
        }
    }

    /// A double holds the exact result of an operation on floats closely enough for it to be rounded again.
    fn rounded(&mut self, ty: Type, number: f64) -> Option<Value> {
        let single = number as f32;
        let (bits, is_ordinary) = if ty == F32 {
            (single.to_bits().into(), single.is_normal())
        } else {
            (number.to_bits(), number.is_normal())
        };
        (is_ordinary && !self.program.session.options.rounding_math).then(|| self.constant(ty, bits)).flatten()
    }

    pub(super) fn fold_other(&mut self, data: &InstructionData, ty: Type) -> Option<Value> {
        match (*data, Node::of(data)) {
            (InstructionData::FloatCompare { cond, args: [a, b], .. }, _) => self.fold_float_compare(cond, a, b, ty),
            (_, Node::Unary(Bitcast, a)) => self.fold_recast(a, ty),
            (_, Node::Unary(Ireduce, a)) => self.fold_low_half(a, ty),
            (_, Node::Unary(opcode @ (FcvtFromSint | FcvtFromUint), a)) => {
                let bits = self.integer(a)?;
                let number = if opcode == FcvtFromSint { signed(bits, self.ty(a)).into() } else { i128::from(bits) };
                let exact = if ty == F32 { (number as f32).into() } else { number as f64 };
                if number == 0 { self.constant(ty, 0) } else { self.rounded(ty, exact) }
            }
            (_, Node::Unary(FcvtToSint, a)) => {
                let number = self.float(a).filter(|number| number.abs() < 2f64.powi(ty.bits() as i32 - 1))?;
                Some(self.int(ty, number as i64 as u64))
            }
            (_, Node::Unary(Fpromote | Fdemote, a)) => self.rounded(ty, self.float(a)?),
            (_, Node::Unary(Fneg, a)) => self.constant(ty, self.float_bits(a)? ^ 1 << (ty.bits() - 1)),
            (_, Node::Binary(opcode @ (Fadd | Fsub | Fmul | Fdiv), a, b)) => {
                match (opcode, self.float(a), self.float(b)?) {
                    (Fadd, Some(a), b) => self.rounded(ty, a + b),
                    (Fsub, Some(a), b) => self.rounded(ty, a - b),
                    (Fmul, Some(a), b) => self.rounded(ty, a * b),
                    (Fdiv, Some(a), b) => self.rounded(ty, a / b),
                    // The reciprocal of a power of two is exact.
                    (Fdiv, None, b) if b.to_bits() << 12 == 0 => {
                        self.rounded(ty, 1.0 / b).map(|it| self.binary(Fmul, a, it))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn fold_float_compare(&mut self, cond: FloatCC, a: Value, b: Value, ty: Type) -> Option<Value> {
        let swapped = |cond| InstructionData::FloatCompare { opcode: Fcmp, cond, args: [b, a] };
        let is_nan = |value| self.float_bits(value).is_some() && self.float(value).is_none();
        let truth = match (cond, self.float(a).zip(self.float(b))) {
            _ if ty != I8 => return None,
            (FloatCC::NotEqual | FloatCC::Unordered, _) if is_nan(a) || is_nan(b) => true,
            (FloatCC::Equal | FloatCC::LessThan | FloatCC::LessThanOrEqual, _) if is_nan(a) || is_nan(b) => false,
            (FloatCC::LessThan, _) if matches!(self.node(a), Node::Unary(Fabs, _)) && self.float(b) == Some(0.0) => {
                false
            }
            (FloatCC::GreaterThan, _) => return Some(self.make(swapped(FloatCC::LessThan), ty)),
            (FloatCC::GreaterThanOrEqual, _) => return Some(self.make(swapped(FloatCC::LessThanOrEqual), ty)),
            (FloatCC::Equal, Some((a, b))) => a == b,
            (FloatCC::NotEqual, Some((a, b))) => a != b,
            (FloatCC::LessThan, Some((a, b))) => a < b,
            (FloatCC::LessThanOrEqual, Some((a, b))) => a <= b,
            (FloatCC::Unordered, Some(_)) => false,
            _ => return None,
        };
        Some(self.int(I8, truth.into()))
    }

    fn fold_recast(&mut self, a: Value, ty: Type) -> Option<Value> {
        match self.node(a) {
            _ if self.ty(a) == ty => Some(a),
            Node::Unary(Bitcast, inner) => Some(self.recast(inner, ty)),
            _ => self.constant(ty, self.integer(a).or(self.float_bits(a))?),
        }
    }

    /// The low end of a value of 128 bits.
    fn fold_low_half(&mut self, wide: Value, ty: Type) -> Option<Value> {
        match self.node(wide) {
            Node::Binary(Iconcat, low, _) => Some(self.resize(low, ty, Uextend)),
            Node::Unary(extension @ (Uextend | Sextend), narrow) => Some(self.resize(narrow, ty, extension)),
            Node::Binary(opcode @ (Iadd | Isub | Imul | Band | Bor | Bxor), a, b) if ty == I64 && self.depth < 4 => {
                let [a, b] = [a, b].map(|operand| self.unary(Ireduce, operand, ty));
                Some(self.binary(opcode, a, b))
            }
            Node::Binary(Ushr | Sshr, whole, count) if self.ty(whole) == I128 && self.count(count) == Some(64) => {
                let high = self.high_half(whole)?;
                Some(self.resize(high, ty, Uextend))
            }
            _ => None,
        }
    }

    fn count(&self, count: Value) -> Option<u64> {
        match self.node(count) {
            Node::Unary(Uextend, narrow) => self.integer(narrow),
            _ => self.integer(count),
        }
    }

    fn high_half(&mut self, wide: Value) -> Option<Value> {
        match self.node(wide) {
            Node::Binary(Iconcat, _, high) => Some(high),
            Node::Binary(Imul, a, b) => match (self.node(a), self.node(b)) {
                (Node::Unary(first @ (Uextend | Sextend), a), Node::Unary(second, b)) if first == second => {
                    let [a, b] = [a, b].map(|operand| self.resize(operand, I64, first));
                    Some(self.binary(if first == Uextend { Umulhi } else { Smulhi }, a, b))
                }
                _ => None,
            },
            _ => None,
        }
    }
}
