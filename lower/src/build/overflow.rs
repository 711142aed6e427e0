//! Arithmetic that says whether its exact result fits a type.

use attrcc_frontend::tree::{BinaryOp, ExprId};
use attrcc_frontend::types::TypeId;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64, I128};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::place::Place;
use super::{Builder, Rvalue};

/// An integer of any type, as its low 128 bits and an `i8` of those above them.
#[derive(Clone, Copy)]
struct Exact {
    low: Value,
    high: Value,
}

type Typed = (Value, TypeId);

impl Builder<'_> {
    pub(super) fn overflow_builtin(&mut self, op: BinaryOp, arguments: &[ExprId]) -> Value {
        let [a, b] = [arguments[0], arguments[1]].map(|operand| (self.scalar(operand), self.unit[operand].ty));
        let ty = self.types.pointee(self.unit[arguments[2]].ty).expect("the last argument is a pointer");
        let address = self.pointer(arguments[2]);
        let (result, overflow) = self.checked(op, a, b, ty);
        self.store(Place::at(address, ty), Rvalue::Scalar(result));
        overflow
    }

    /// Gives the wrapped result, and whether it differs from the exact one.
    pub(super) fn checked(&mut self, op: BinaryOp, a: Typed, b: Typed, ty: TypeId) -> (Value, Value) {
        let (width, signed) = (self.clif_type(ty), self.types.is_signed(ty));
        if width != I128 && self.always_fits(a, ty) && self.always_fits(b, ty) {
            let [a, b] = [a, b].map(|(value, from)| self.convert_real(value, from, ty));
            return match (op, signed) {
                (BinaryOp::Add, true) => self.ins().sadd_overflow(a, b),
                (BinaryOp::Add, false) => self.ins().uadd_overflow(a, b),
                (BinaryOp::Sub, true) => self.ins().ssub_overflow(a, b),
                (BinaryOp::Sub, false) => self.ins().usub_overflow(a, b),
                (_, true) => self.ins().smul_overflow(a, b),
                (_, false) => self.ins().umul_overflow(a, b),
            };
        }
        let (a, b) = (self.exact(a), self.exact(b));
        let exact = if op == BinaryOp::Mul { self.exact_product(a, b) } else { self.exact_addition(op, a, b) };
        let result = self.resize(exact.low, width, false);
        let back = self.exact((result, ty));
        let low_differs = self.ins().icmp(IntCC::NotEqual, back.low, exact.low);
        let high_differs = self.ins().icmp(IntCC::NotEqual, back.high, exact.high);
        (result, self.ins().bor(low_differs, high_differs))
    }

    fn always_fits(&self, (_, from): Typed, to: TypeId) -> bool {
        match (self.types.is_signed(from), self.types.is_signed(to)) {
            (true, false) => false,
            (false, true) => self.size(from) < self.size(to),
            _ => self.size(from) <= self.size(to),
        }
    }

    fn exact(&mut self, (value, ty): Typed) -> Exact {
        let signed = self.types.is_signed(ty);
        let is_negative = if signed { self.ins().icmp_imm_s(IntCC::SignedLessThan, value, 0) } else { self.int(I8, 0) };
        Exact { low: self.resize(value, I128, signed), high: self.ins().ineg(is_negative) }
    }

    fn exact_addition(&mut self, op: BinaryOp, a: Exact, b: Exact) -> Exact {
        let unsigned = TypeId::UINT;
        let low = self.integer_binary(op, a.low, b.low, unsigned);
        let (less, more) = if op == BinaryOp::Add { (low, a.low) } else { (a.low, b.low) };
        let carry = self.ins().icmp(IntCC::UnsignedLessThan, less, more);
        let high = self.integer_binary(op, a.high, b.high, unsigned);
        Exact { low, high: self.integer_binary(op, high, carry, unsigned) }
    }

    /// `high` is right if it is 0 or -1, and otherwise only known to be neither.
    fn exact_product(&mut self, a: Exact, b: Exact) -> Exact {
        let [(a_low, a_high), (b_low, b_high)] = [a, b].map(|it| {
            let negated = self.ins().ineg(it.low);
            let magnitude = self.ins().select(it.high, negated, it.low);
            self.ins().isplit(magnitude)
        });
        let [both, first, second] = [(a_high, b_high), (a_high, b_low), (a_low, b_high)].map(|(x, y)| {
            let (x, y) = (self.ins().uextend(I128, x), self.ins().uextend(I128, y));
            self.ins().imul(x, y)
        });
        let carried = self.ins().umulhi(a_low, b_low);
        let carried = self.ins().uextend(I128, carried);
        let crossed = self.ins().iadd(first, second);
        let middle = self.ins().iadd(crossed, carried);
        let beyond = self.ins().ushr_imm_u(middle, i64::from(I64.bits()));
        let beyond = self.ins().bor(beyond, both);

        let low = self.ins().imul(a.low, b.low);
        let (sign, zero, huge) = (self.ins().bxor(a.high, b.high), self.int(I8, 0), self.int(I8, 1));
        let sign = self.ins().select(low, sign, zero);
        Exact { low, high: self.ins().select(beyond, huge, sign) }
    }
}
