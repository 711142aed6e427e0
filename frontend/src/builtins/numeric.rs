//! Expansions of the built-in functions for overflow, special floating values, classification and complex numbers.

use super::Builtin;
use super::invoke::Invocation;
use crate::check::{Purpose, Saved};
use crate::constant::{float, scalar};
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{FloatFormat, IntKind, TypeId};

/// `__builtin_add_overflow` and its kin, whose names say whether they store and what they convert to.
pub(super) fn overflow(parser: &mut Parser, call: &Invocation, op: BinaryOp) -> ExprId {
    let name = parser.text(call.name).trim_start_matches("__builtin_");
    let (is_test, stem) = (name.ends_with("_p"), name.split('_').next().unwrap_or_default());
    let fixed = [IntKind::Int, IntKind::Long, IntKind::LongLong].get(stem.len().wrapping_sub(4)).copied();
    let fixed = fixed.map(|kind| if stem.starts_with('u') { kind.unsigned() } else { kind }.id());
    let mut arguments = [0, 1, 2].map(|index| call.arguments[index]);
    if let Some(ty) = fixed {
        for (index, ty) in [ty, ty, parser.unit.types.pointer(ty)].into_iter().enumerate() {
            arguments[index] = parser.convert_for(Purpose::Argument(index, Some(call.name)), arguments[index], ty);
        }
    }
    let ([left, right, last], types) = (arguments.map(|it| parser.ty(it)), parser.types());
    let result = if is_test { last } else { types.pointee(last).unwrap_or(TypeId::ERROR) };
    if ![left, right, result].into_iter().all(|ty| types.is_integer(ty)) || types.is_bool(result) || result.is_const() {
        return parser.misuse(call, "needs two integers, and an integer result that can be written");
    }
    let (left, right) = (parser.promote(arguments[0]), parser.promote(arguments[1]));
    if !is_test {
        return parser.operation(Builtin::Overflow(op), &[left, right, arguments[2]], call.result, call.span);
    }
    let answer = match parser.bits(left).zip(parser.bits(right)) {
        Some((a, b)) => {
            let overflows =
                scalar::overflows(parser.types(), op, [(a, parser.ty(left)), (b, parser.ty(right))], result);
            parser.constant(overflows.into(), call.result, call.span)
        }
        None => test_overflow(parser, op, [left, right], result, call.span),
    };
    parser.after_effects_of(arguments[2], answer)
}

/// Whether a result fits in `ty`, which may have the precision of a bit-field.
fn test_overflow(parser: &mut Parser, op: BinaryOp, [left, right]: [ExprId; 2], ty: TypeId, span: Span) -> ExprId {
    let (width, full) = (parser.types().variant(ty).width, parser.types().plain(ty));
    let local = parser.new_local(None, span, full);
    let place = parser.local_place(local, span);
    let address = parser.address_as(place, full, span);
    let overflows = parser.operation(Builtin::Overflow(op), &[left, right, address], TypeId::BOOL, span);
    if width == 0 {
        return overflows;
    }
    let (exact, copy) = (parser.load_local(local, span), parser.load_local(local, span));
    let narrowed = parser.node(ExprKind::Truncate(copy, width), full, span);
    let is_lost = parser.compare_node(Comparison::Ne, exact, narrowed, span);
    let either = parser.logical_node(false, overflows, is_lost, span);
    parser.convert(either, TypeId::BOOL)
}

fn format_of(parser: &Parser, ty: TypeId) -> FloatFormat {
    parser.types().float_format(ty).unwrap_or(FloatFormat::Double)
}

pub(super) fn infinity(parser: &mut Parser, call: &Invocation) -> ExprId {
    parser.constant(float::infinity(format_of(parser, call.result)), call.result, call.span)
}

pub(super) fn nan(parser: &mut Parser, call: &Invocation, signalling: bool) -> ExprId {
    let payload = parser.known_string(call.arguments[0]).and_then(|text| match text.is_empty() {
        true => Some(0),
        false => crate::literal::integer(&text).map(|integer| integer.value),
    });
    match payload {
        Some(payload) => {
            parser.constant(float::nan(format_of(parser, call.result), payload, signalling), call.result, call.span)
        }
        None if signalling => parser.misuse(call, "needs a constant string that holds a number or nothing"),
        None => {
            let name = parser.text(call.name).trim_start_matches("__builtin_").to_owned();
            parser.support_call(&name, call.result, &mut [call.arguments[0]], call.span)
        }
    }
}

pub(super) fn powi(parser: &mut Parser, call: &Invocation) -> ExprId {
    let mode = ["h", "s", "d", "x", "t"][format_of(parser, call.result) as usize];
    parser.support_call(&format!("__powi{mode}f2"), call.result, &mut [call.arguments[0], call.arguments[1]], call.span)
}

pub(super) fn complex(parser: &mut Parser, call: &Invocation) -> ExprId {
    let (real, imaginary) = (call.arguments[0], call.arguments[1]);
    if !parser.types().is_float(parser.ty(real)) || !parser.types().alike(parser.ty(real), parser.ty(imaginary)) {
        return parser.misuse(call, "needs two values of one real floating type");
    }
    let ty = parser.unit.types.complex(parser.ty(real));
    parser.node(ExprKind::Complex(real, imaginary), ty, call.span)
}

pub(super) fn part(parser: &mut Parser, call: &Invocation, part: Part) -> ExprId {
    let place = parser.part(call.arguments[0], part, call.span);
    parser.value(place)
}

pub(super) fn conjugate(parser: &mut Parser, call: &Invocation) -> ExprId {
    parser.unary_node(UnaryOp::Complement, call.arguments[0], call.span)
}

/// Builds a classification of the last argument, which is evaluated once.
fn classify(parser: &mut Parser, call: &Invocation, build: impl FnOnce(&mut Parser, Saved) -> ExprId) -> ExprId {
    let value = call.arguments[call.arguments.len() - 1];
    if !parser.types().is_float(parser.ty(value)) {
        return parser.misuse(call, "needs a floating value");
    }
    let saved = parser.save(value);
    let result = build(parser, saved);
    parser.after(saved, result)
}

/// Compares the magnitude of a value with a constant of its format.
fn magnitude(parser: &mut Parser, value: Saved, comparison: Comparison, bound: fn(FloatFormat) -> u128) -> ExprId {
    let value = parser.reuse(value);
    let Expr { ty, span, .. } = parser.unit[value];
    let operands = [
        parser.builtin_node(Builtin::Abs, &[value], ty, span),
        parser.constant(bound(format_of(parser, ty)), ty, span),
    ];
    parser.builtin_node(Builtin::QuietCompare(comparison), &operands, TypeId::INT, span)
}

fn is_unordered(parser: &mut Parser, value: Saved, span: Span) -> ExprId {
    let operands = [parser.reuse(value), parser.reuse(value)];
    parser.builtin_node(Builtin::Unordered, &operands, TypeId::INT, span)
}

fn is_negative(parser: &mut Parser, value: Saved, span: Span) -> ExprId {
    let value = parser.reuse(value);
    parser.builtin_node(Builtin::SignBit, &[value], TypeId::INT, span)
}

pub(super) fn isnan(parser: &mut Parser, call: &Invocation) -> ExprId {
    classify(parser, call, |parser, value| is_unordered(parser, value, call.span))
}

pub(super) fn signbit(parser: &mut Parser, call: &Invocation) -> ExprId {
    classify(parser, call, |parser, value| is_negative(parser, value, call.span))
}

pub(super) fn isfinite(parser: &mut Parser, call: &Invocation) -> ExprId {
    classify(parser, call, |parser, value| magnitude(parser, value, Comparison::Le, float::largest))
}

/// `isinf` too, which may give any value but 0 for an infinity.
pub(super) fn isinf_sign(parser: &mut Parser, call: &Invocation) -> ExprId {
    classify(parser, call, |parser, value| {
        let is_infinite = magnitude(parser, value, Comparison::Gt, float::largest);
        if !parser.text(call.name).ends_with("_sign") {
            return is_infinite;
        }
        let [negative, zero, positive] = [-1, 0, 1].map(|answer| parser.int(answer, call.span));
        let test = is_negative(parser, value, call.span);
        let sign = parser.conditional_node(test, negative, positive, call.span);
        parser.conditional_node(is_infinite, sign, zero, call.span)
    })
}

pub(super) fn isnormal(parser: &mut Parser, call: &Invocation) -> ExprId {
    classify(parser, call, |parser, value| {
        let is_finite = magnitude(parser, value, Comparison::Le, float::largest);
        let is_large = magnitude(parser, value, Comparison::Ge, float::smallest_normal);
        parser.binary_node(BinaryOp::And, is_finite, is_large, call.span)
    })
}

/// The arguments are the answers for a NaN, an infinity, a normal number, a subnormal one and zero, then the value.
pub(super) fn fpclassify(parser: &mut Parser, call: &Invocation) -> ExprId {
    classify(parser, call, |parser, value| {
        let tests = [
            is_unordered(parser, value, call.span),
            magnitude(parser, value, Comparison::Gt, float::largest),
            magnitude(parser, value, Comparison::Ge, float::smallest_normal),
            magnitude(parser, value, Comparison::Gt, |_| 0),
        ];
        let arms = tests.into_iter().zip(&call.arguments[..4]);
        arms.rfold(call.arguments[4], |otherwise, (test, &then)| {
            parser.conditional_node(test, then, otherwise, call.span)
        })
    })
}

/// The two arguments in their common type, which has to be a real floating one.
fn floating_pair(parser: &mut Parser, call: &Invocation) -> Option<[ExprId; 2]> {
    let (types, left, right) = (parser.types(), parser.ty(call.arguments[0]), parser.ty(call.arguments[1]));
    let is_valid = types.is_real(left) && types.is_real(right) && (types.is_float(left) || types.is_float(right));
    is_valid.then(|| parser.usual(call.arguments[0], call.arguments[1]).into())
}

pub(super) fn compare(parser: &mut Parser, call: &Invocation, builtin: Builtin) -> ExprId {
    match floating_pair(parser, call) {
        Some(operands) => parser.builtin_node(builtin, &operands, call.result, call.span),
        None => parser.misuse(call, "needs floating values"),
    }
}

pub(super) fn islessgreater(parser: &mut Parser, call: &Invocation) -> ExprId {
    let Some(operands) = floating_pair(parser, call) else { return parser.misuse(call, "needs floating values") };
    let saved = operands.map(|operand| parser.save(operand));
    let [less, greater] = [Comparison::Lt, Comparison::Gt].map(|comparison| {
        let operands = saved.map(|operand| parser.reuse(operand));
        parser.builtin_node(Builtin::QuietCompare(comparison), &operands, call.result, call.span)
    });
    let result = parser.binary_node(BinaryOp::Or, less, greater, call.span);
    saved.into_iter().rfold(result, |result, saved| parser.after(saved, result))
}
