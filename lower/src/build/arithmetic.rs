//! The operators on real numbers. What the machine lacks becomes a hole or a call of libgcc.

use attrcc_frontend::tree::{BinaryOp, Comparison, UnaryOp};
use attrcc_frontend::types::{FloatFormat, TypeId, TypeKind};
use attrcc_targets::{Hole, X87};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, F128, I8, I32, I128};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::flow::FAULT;
use super::{Builder, Rvalue};
use crate::shape::integer_type;

pub fn integer_condition(op: Comparison, signed: bool) -> IntCC {
    let condition = match op {
        Comparison::Eq => IntCC::Equal,
        Comparison::Ne => IntCC::NotEqual,
        Comparison::Lt => IntCC::SignedLessThan,
        Comparison::Le => IntCC::SignedLessThanOrEqual,
        Comparison::Gt => IntCC::SignedGreaterThan,
        Comparison::Ge => IntCC::SignedGreaterThanOrEqual,
    };
    if signed { condition } else { condition.unsigned() }
}

pub fn float_condition(op: Comparison) -> FloatCC {
    match op {
        Comparison::Eq => FloatCC::Equal,
        Comparison::Ne => FloatCC::NotEqual,
        Comparison::Lt => FloatCC::LessThan,
        Comparison::Le => FloatCC::LessThanOrEqual,
        Comparison::Gt => FloatCC::GreaterThan,
        Comparison::Ge => FloatCC::GreaterThanOrEqual,
    }
}

impl Builder<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, value: Rvalue, ty: TypeId) -> Rvalue {
        let part = self.types.component(ty);
        match (value, op) {
            _ if self.types.is_vector(ty) => self.vector_unary(op, value, ty),
            (Rvalue::Complex(real, imaginary), _) => {
                let real = if op == UnaryOp::Negate { self.negate(real, part) } else { real };
                Rvalue::Complex(real, self.negate(imaginary, part))
            }
            (_, UnaryOp::Negate) => Rvalue::Scalar(self.negate(value.scalar(), ty)),
            (_, UnaryOp::Complement) => Rvalue::Scalar(self.ins().bnot(value.scalar())),
        }
    }

    pub(super) fn negate(&mut self, value: Value, ty: TypeId) -> Value {
        match self.types.float_format(ty) {
            None if self.traps_on_overflow(value, ty) => {
                let zero = self.int(self.type_of(value), 0);
                self.integer_binary(BinaryOp::Sub, zero, value, ty)
            }
            None => self.ins().ineg(value),
            Some(FloatFormat::Single | FloatFormat::Double) => self.ins().fneg(value),
            Some(FloatFormat::X87) => self.hole(Hole::X87(X87::Negate), &[value], F128),
            Some(format) => {
                let (bits, sign) = self.bits_and_sign(value, format);
                let flipped = self.ins().bxor(bits, sign);
                self.recast(flipped, self.type_of(value))
            }
        }
    }

    /// A float as an integer, and the mask of its sign.
    pub(super) fn bits_and_sign(&mut self, value: Value, format: FloatFormat) -> (Value, Value) {
        let ty = integer_type(format.size());
        let position = if format == FloatFormat::X87 { 79 } else { ty.bits() - 1 };
        (self.recast(value, ty), self.int(ty, 1 << position))
    }

    pub(super) fn binary(&mut self, op: BinaryOp, a: Rvalue, b: Rvalue, ty: TypeId) -> Rvalue {
        match self.types.kind(ty) {
            TypeKind::Vector(..) => self.vector_binary(op, a, b, ty),
            TypeKind::Complex(_) => self.complex_binary(op, a, b, ty),
            _ => Rvalue::Scalar(self.real_binary(op, a.scalar(), b.scalar(), ty)),
        }
    }

    pub(super) fn real_binary(&mut self, op: BinaryOp, a: Value, b: Value, ty: TypeId) -> Value {
        let Some(format) = self.types.float_format(ty) else { return self.integer_binary(op, a, b, ty) };
        let (x87, routine) = match op {
            BinaryOp::Add => (X87::Add, "__addtf3"),
            BinaryOp::Sub => (X87::Subtract, "__subtf3"),
            BinaryOp::Mul => (X87::Multiply, "__multf3"),
            _ => (X87::Divide, "__divtf3"),
        };
        match format {
            FloatFormat::Single | FloatFormat::Double => self.float_instruction(op, a, b),
            FloatFormat::X87 => self.hole(Hole::X87(x87), &[a, b], F128),
            FloatFormat::Quad => self.call_routine(routine, ty, &[(a, ty), (b, ty)]).scalar(),
            FloatFormat::Half => {
                let [a, b] = [a, b].map(|half| self.hole(Hole::ConvertHalf, &[half], F32));
                let result = self.float_instruction(op, a, b);
                self.convert_real(result, TypeId::FLOAT, ty)
            }
        }
    }

    pub(super) fn float_instruction(&mut self, op: BinaryOp, a: Value, b: Value) -> Value {
        match op {
            BinaryOp::Add => self.ins().fadd(a, b),
            BinaryOp::Sub => self.ins().fsub(a, b),
            BinaryOp::Mul => self.ins().fmul(a, b),
            _ => self.ins().fdiv(a, b),
        }
    }

    fn traps_on_overflow(&self, value: Value, ty: TypeId) -> bool {
        self.program.options.trapv
            && !self.function.policy.wrapv
            && self.types.is_signed(ty)
            && self.type_of(value).is_int()
    }

    /// Works on vectors too, where the instruction does.
    pub(super) fn integer_binary(&mut self, op: BinaryOp, a: Value, b: Value, ty: TypeId) -> Value {
        let signed = self.types.is_signed(ty);
        match op {
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul if self.traps_on_overflow(a, ty) => {
                let (result, overflow) = self.checked(op, (a, ty), (b, ty), ty);
                self.ins().trapnz(overflow, FAULT);
                result
            }
            BinaryOp::Add => self.ins().iadd(a, b),
            BinaryOp::Sub => self.ins().isub(a, b),
            BinaryOp::Mul => self.ins().imul(a, b),
            BinaryOp::And => self.ins().band(a, b),
            BinaryOp::Or => self.ins().bor(a, b),
            BinaryOp::Xor => self.ins().bxor(a, b),
            BinaryOp::Shl | BinaryOp::Shr => {
                let count = if self.type_of(b) == I128 { self.ins().ireduce(I32, b) } else { b };
                match (op, signed) {
                    (BinaryOp::Shl, _) => self.ins().ishl(a, count),
                    (_, true) => self.ins().sshr(a, count),
                    (_, false) => self.ins().ushr(a, count),
                }
            }
            BinaryOp::Div | BinaryOp::ExactDiv | BinaryOp::Rem => self.divide(op == BinaryOp::Rem, a, b, ty),
        }
    }

    fn divide(&mut self, remainder: bool, a: Value, b: Value, ty: TypeId) -> Value {
        let (signed, width) = (self.types.is_signed(ty), self.type_of(a));
        if width == I128 {
            let routine =
                [["__udivti3", "__divti3"], ["__umodti3", "__modti3"]][usize::from(remainder)][usize::from(signed)];
            return self.call_routine(routine, ty, &[(a, ty), (b, ty)]).scalar();
        }
        // Narrow lanes and complex parts divide as `int`, so that the least value over -1 does not fault.
        let [a, b] = [a, b].map(|value| if width.bits() < 32 { self.resize(value, I32, signed) } else { value });
        let result = match (remainder, signed) {
            (false, true) => self.ins().sdiv(a, b),
            (false, false) => self.ins().udiv(a, b),
            (true, true) => self.ins().srem(a, b),
            (true, false) => self.ins().urem(a, b),
        };
        self.resize(result, width, signed)
    }

    /// With no remainder, a shift and the inverse of the odd part modulo 2^64 do the division.
    pub(super) fn divide_exactly(&mut self, value: Value, divisor: u64) -> Value {
        let shifted = self.ins().sshr_imm_u(value, i64::from(divisor.trailing_zeros()));
        let odd = divisor >> divisor.trailing_zeros();
        let inverse = (0..5).fold(odd, |guess, _| guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess))));
        if odd == 1 { shifted } else { self.ins().imul_imm_s(shifted, inverse as i64) }
    }

    /// Gives an `i8` of 0 or 1.
    pub(super) fn compare(&mut self, op: Comparison, a: Rvalue, b: Rvalue, ty: TypeId) -> Value {
        if let (Rvalue::Complex(a, c), Rvalue::Complex(b, d)) = (a, b) {
            let part = self.types.component(ty);
            let [real, imaginary] =
                [(a, b), (c, d)].map(|(x, y)| self.compare(op, Rvalue::Scalar(x), Rvalue::Scalar(y), part));
            return if op == Comparison::Eq {
                self.ins().band(real, imaginary)
            } else {
                self.ins().bor(real, imaginary)
            };
        }
        if self.types.is_float(ty) {
            return self.compare_floats(float_condition(op), a.scalar(), b.scalar(), ty);
        }
        let condition = integer_condition(op, self.types.is_signed(ty));
        self.ins().icmp(condition, a.scalar(), b.scalar())
    }

    pub(super) fn compare_floats(&mut self, condition: FloatCC, a: Value, b: Value, ty: TypeId) -> Value {
        match (self.types.float_format(ty), condition) {
            (Some(FloatFormat::Single | FloatFormat::Double), _) => self.ins().fcmp(condition, a, b),
            (_, FloatCC::GreaterThan) => self.compare_floats(FloatCC::LessThan, b, a, ty),
            (_, FloatCC::GreaterThanOrEqual) => self.compare_floats(FloatCC::LessThanOrEqual, b, a, ty),
            (Some(FloatFormat::X87), _) => self.hole(Hole::X87(X87::Compare(condition)), &[a, b], I8),
            (Some(FloatFormat::Half), _) => {
                let [a, b] = [a, b].map(|half| self.hole(Hole::ConvertHalf, &[half], F32));
                self.ins().fcmp(condition, a, b)
            }
            _ => {
                let (routine, test) = match condition {
                    FloatCC::Equal => ("__eqtf2", IntCC::Equal),
                    FloatCC::NotEqual => ("__eqtf2", IntCC::NotEqual),
                    FloatCC::LessThan => ("__lttf2", IntCC::SignedLessThan),
                    FloatCC::LessThanOrEqual => ("__letf2", IntCC::SignedLessThanOrEqual),
                    _ => ("__unordtf2", IntCC::NotEqual),
                };
                let order = self.call_routine(routine, TypeId::INT, &[(a, ty), (b, ty)]).scalar();
                self.ins().icmp_imm_s(test, order, 0)
            }
        }
    }
}
