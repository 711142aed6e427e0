//! The operators of the tree on real constants.

use std::cmp::Ordering;

use rustc_apfloat::{Status, StatusAnd};

use super::float;
use crate::builtins::Builtin;
use crate::tree::{BinaryOp, Comparison, UnaryOp};
use crate::types::{TypeId, Types};

/// A result, with what went wrong on the way. Signed integer overflow shows as `OVERFLOW`.
pub type Outcome = StatusAnd<u128>;

/// Keeps the low `width` bits and extends them.
pub fn wrap(value: u128, width: u32, signed: bool) -> u128 {
    let unused = 128 - width;
    if signed { ((value << unused) as i128 >> unused) as u128 } else { value << unused >> unused }
}

/// Reduces an integer to the range of `ty`.
pub fn wrap_to(types: &Types, ty: TypeId, value: u128) -> u128 {
    wrap(value, types.precision(ty), types.is_signed(ty))
}

/// Whether the integer `value` of type `from` is in the range of `to`.
pub fn fits(types: &Types, value: u128, from: TypeId, to: TypeId) -> bool {
    let is_negative = |ty| types.is_signed(ty) && (value as i128) < 0;
    wrap_to(types, to, value) == value && is_negative(from) == is_negative(to)
}

pub fn unary(types: &Types, op: UnaryOp, ty: TypeId, value: u128) -> Option<Outcome> {
    match (op, types.float_format(ty)) {
        (UnaryOp::Negate, Some(format)) => Some(Status::OK.and(value ^ float::sign_bit(format))),
        (UnaryOp::Negate, None) => binary(types, BinaryOp::Sub, ty, 0, value),
        (UnaryOp::Complement, _) => Some(Status::OK.and(wrap_to(types, ty, !value))),
    }
}

/// `None` for a division of integers by zero, or a shift by a negative count.
pub fn binary(types: &Types, op: BinaryOp, ty: TypeId, left: u128, right: u128) -> Option<Outcome> {
    if let Some(format) = types.float_format(ty) {
        return float::binary(format, op, left, right);
    }
    let signed = types.is_signed(ty);
    let (a, b) = (left as i128, right as i128);
    let unsigned = |value: u128| (value as i128, false);
    let (exact, overflowed) = match op {
        BinaryOp::Add => a.overflowing_add(b),
        BinaryOp::Sub => a.overflowing_sub(b),
        BinaryOp::Mul => a.overflowing_mul(b),
        BinaryOp::Div | BinaryOp::ExactDiv | BinaryOp::Rem if b == 0 => return None,
        BinaryOp::Div | BinaryOp::ExactDiv if signed => a.overflowing_div(b),
        BinaryOp::Div | BinaryOp::ExactDiv => unsigned(left / right),
        BinaryOp::Rem if signed => a.overflowing_rem(b),
        BinaryOp::Rem => unsigned(left % right),
        BinaryOp::And => unsigned(left & right),
        BinaryOp::Or => unsigned(left | right),
        BinaryOp::Xor => unsigned(left ^ right),
        BinaryOp::Shl | BinaryOp::Shr if b < 0 => return None,
        BinaryOp::Shl => unsigned(wrap_to(types, ty, left.unbounded_shl(b.min(128) as u32))),
        BinaryOp::Shr if signed => (a >> b.min(127), false),
        BinaryOp::Shr => unsigned(left.unbounded_shr(b.min(128) as u32)),
    };
    let value = wrap_to(types, ty, exact as u128);
    Some(if signed && (overflowed || value != exact as u128) { Status::OVERFLOW } else { Status::OK }.and(value))
}

fn order(types: &Types, ty: TypeId, left: u128, right: u128) -> Option<Ordering> {
    match types.float_format(ty) {
        Some(format) => float::compare(format, left, right),
        None if types.is_signed(ty) => Some((left as i128).cmp(&(right as i128))),
        None => Some(left.cmp(&right)),
    }
}

pub fn compare(types: &Types, comparison: Comparison, ty: TypeId, left: u128, right: u128) -> bool {
    let Some(order) = order(types, ty, left, right) else { return comparison == Comparison::Ne };
    match comparison {
        Comparison::Eq => order.is_eq(),
        Comparison::Ne => order.is_ne(),
        Comparison::Lt => order.is_lt(),
        Comparison::Le => order.is_le(),
        Comparison::Gt => order.is_gt(),
        Comparison::Ge => order.is_ge(),
    }
}

/// Between any two integer, floating or pointer types.
pub fn convert(types: &Types, from: TypeId, to: TypeId, value: u128) -> Outcome {
    match (types.float_format(from), types.float_format(to)) {
        _ if types.is_bool(to) => Status::OK.and(compare(types, Comparison::Ne, from, value, 0).into()),
        (Some(from), Some(to)) => float::convert(from, to, value),
        (Some(from), None) => float::to_integer(from, value, types.precision(to), types.is_signed(to)),
        (None, Some(to)) => float::from_integer(to, value, types.is_signed(from)),
        // GCC extends the sign of a pointer.
        (None, None) if types.is_pointer(from) => Status::OK.and(wrap_to(types, to, wrap(value, 64, true))),
        (None, None) => Status::OK.and(wrap_to(types, to, value)),
    }
}

/// A built-in operation whose first argument has type `ty`, if it can be done now.
pub fn builtin(types: &Types, builtin: Builtin, ty: TypeId, arguments: &[u128]) -> Option<u128> {
    let width = types.precision(ty);
    let sign = types.float_format(ty).map(float::sign_bit);
    let leading_zeros = |value: u128| wrap(value, width, false).leading_zeros() - (128 - width);
    Some(match (builtin, arguments) {
        (Builtin::Expect { .. }, &[value, _]) => value,
        (Builtin::LeadingZeros, &[value]) => leading_zeros(value).into(),
        (Builtin::TrailingZeros, &[value]) => value.trailing_zeros().min(width).into(),
        (Builtin::LeadingSignBits, &[value]) => (leading_zeros(value).max(leading_zeros(!value)) - 1).into(),
        (Builtin::FirstSet, &[0]) => 0,
        (Builtin::FirstSet, &[value]) => (value.trailing_zeros() + 1).into(),
        (Builtin::PopCount, &[value]) => value.count_ones().into(),
        (Builtin::Parity, &[value]) => (value.count_ones() & 1).into(),
        (Builtin::ByteSwap, &[value]) => value.swap_bytes() >> (128 - width),
        (Builtin::Abs, &[value]) => match sign {
            Some(sign) => value & !sign,
            None => wrap_to(types, ty, (value as i128).unsigned_abs()),
        },
        (Builtin::CopySign, &[magnitude, signed]) => magnitude & !sign? | signed & sign?,
        (Builtin::SignBit, &[value]) => (value & sign? != 0).into(),
        (Builtin::QuietCompare(comparison), &[left, right]) => compare(types, comparison, ty, left, right).into(),
        (Builtin::Unordered, &[left, right]) => order(types, ty, left, right).is_none().into(),
        _ => return None,
    })
}

/// Whether the exact result of `Add`, `Sub` or `Mul` on two integers, each with its type, is outside the range of `to`.
pub fn overflows(types: &Types, op: BinaryOp, operands: [(u128, TypeId); 2], to: TypeId) -> bool {
    let [(a_negative, a), (b_negative, b)] = operands.map(|(value, ty)| match types.is_signed(ty) {
        true => ((value as i128) < 0, (value as i128).unsigned_abs()),
        false => (false, value),
    });
    let b_negative = b_negative != (op == BinaryOp::Sub);
    let (negative, magnitude) = match op {
        BinaryOp::Mul => (a_negative != b_negative, a.checked_mul(b)),
        _ if a_negative == b_negative => (a_negative, a.checked_add(b)),
        _ => (if a > b { a_negative } else { b_negative }, Some(a.abs_diff(b))),
    };
    let largest = u128::MAX.unbounded_shr(128 - types.precision(to) + u32::from(types.is_signed(to)));
    let limit = match (negative, types.is_signed(to)) {
        (false, _) => largest,
        (true, true) => largest + 1,
        (true, false) => 0,
    };
    magnitude.is_none_or(|magnitude| magnitude > limit)
}
