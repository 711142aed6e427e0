//! Division by a constant, as multiplication by its scaled reciprocal (Granlund and Montgomery, 1994).

use cranelift_codegen::ir::Opcode::{self, *};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Type, Value};

use super::Simplifier;
use crate::opt::node::signed;

/// The least `shift`, with its multiplier, such that `n * multiplier >> (width + shift)` is `n / divisor` for every `n`
/// of `precision` bits. The multiplier may need `width + 1` bits. The divisor is below 2^63 and no power of two.
fn reciprocal(divisor: u64, width: u32, precision: u32) -> (u128, u32) {
    let divisor = u128::from(divisor);
    let candidates = (0..64).map(|shift| ((1u128 << (width + shift)) / divisor + 1, shift));
    let mut exact = candidates.filter(|&(multiplier, shift)| {
        multiplier * divisor - (1 << (width + shift)) <= 1 << (width + shift - precision)
    });
    exact.next().expect("a shift of the divisor's own length is always enough")
}

impl Simplifier<'_> {
    pub(super) fn fold_division(&mut self, opcode: Opcode, a: Value, divisor: u64, ty: Type) -> Option<Value> {
        let number = signed(divisor, ty);
        let is_unsigned = matches!(opcode, Udiv | Urem) || (number > 0 && self.is_non_negative(a));
        let magnitude = if is_unsigned { divisor } else { number.unsigned_abs() };
        let is_slow_to_make = self.function.body.small || !self.is_last || magnitude >> (ty.bits() - 1) != 0;
        if divisor == 0 || ty.bits() < 32 || (!magnitude.is_power_of_two() && is_slow_to_make) {
            return None;
        }
        let quotient = match (is_unsigned, magnitude.is_power_of_two()) {
            (true, true) if matches!(opcode, Urem | Srem) => return Some(self.by_constant(Band, a, divisor - 1)),
            (true, true) => self.by_constant(Ushr, a, divisor.ilog2().into()),
            (true, false) => self.unsigned_quotient(a, divisor, ty),
            (false, true) => self.shifted_quotient(a, magnitude.ilog2().into(), ty),
            (false, false) => self.signed_quotient(a, magnitude, ty),
        };
        Some(match opcode {
            Sdiv if !is_unsigned && number < 0 => self.unary(Ineg, quotient, ty),
            Udiv | Sdiv => quotient,
            _ => {
                let product = self.by_constant(Imul, quotient, magnitude);
                self.binary(Isub, a, product)
            }
        })
    }

    /// The high half of a product, shifted further.
    fn scale(&mut self, a: Value, multiplier: u64, shift: u32, is_signed: bool) -> Value {
        let (extend, right, high) = if is_signed { (Sextend, Sshr, Smulhi) } else { (Uextend, Ushr, Umulhi) };
        if self.ty(a) == I64 {
            let product = self.by_constant(high, a, multiplier);
            return self.by_constant(right, product, shift.into());
        }
        let wide = self.unary(extend, a, I64);
        let product = self.by_constant(Imul, wide, multiplier);
        let shifted = self.by_constant(right, product, u64::from(32 + shift));
        self.unary(Ireduce, shifted, I32)
    }

    fn unsigned_quotient(&mut self, a: Value, divisor: u64, ty: Type) -> Value {
        let precision = 64 - self.may_have(a).leading_zeros();
        let (multiplier, shift) = reciprocal(divisor, ty.bits(), precision);
        if multiplier >> ty.bits() == 0 {
            return self.scale(a, multiplier as u64, shift, false);
        }
        // The top bit of the multiplier adds `a` itself, which is done by halves so that nothing is lost.
        let high = self.scale(a, (multiplier - (1 << ty.bits())) as u64, 0, false);
        let difference = self.binary(Isub, a, high);
        let half = self.by_constant(Ushr, difference, 1);
        let sum = self.binary(Iadd, half, high);
        self.by_constant(Ushr, sum, u64::from(shift - 1))
    }

    fn signed_quotient(&mut self, a: Value, divisor: u64, ty: Type) -> Value {
        let (multiplier, shift) = reciprocal(divisor, ty.bits(), ty.bits() - 1);
        let floor = if ty == I64 && multiplier >> 63 != 0 {
            let high = self.scale(a, multiplier as u64, 0, true);
            let sum = self.binary(Iadd, high, a);
            self.by_constant(Sshr, sum, shift.into())
        } else {
            self.scale(a, multiplier as u64, shift, true)
        };
        let sign = self.by_constant(Sshr, a, u64::from(ty.bits() - 1));
        self.binary(Isub, floor, sign)
    }

    /// A negative number is raised first, so that the shift rounds towards zero.
    fn shifted_quotient(&mut self, a: Value, shift: u64, ty: Type) -> Value {
        if shift == 0 {
            return a;
        }
        let sign = if shift == 1 { a } else { self.by_constant(Sshr, a, u64::from(ty.bits() - 1)) };
        let bias = self.by_constant(Ushr, sign, u64::from(ty.bits()) - shift);
        let raised = self.binary(Iadd, a, bias);
        self.by_constant(Sshr, raised, shift)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::reciprocal;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_reciprocal_divides(divisor in 3u32..1 << 31, spare in 0u32..29, number in any::<u32>()) {
            let divisor = (divisor >> spare).max(3) | 1;
            let (multiplier, shift) = reciprocal(divisor.into(), 32, 32);
            for number in [number, u32::MAX, u32::MAX / divisor * divisor - 1] {
                prop_assert_eq!((u128::from(number) * multiplier) >> (32 + shift), u128::from(number / divisor));
            }
        }
    }
}
