//! Expansions of the built-in functions for variadic arguments, frames, hints, source positions and vectors.

use super::Builtin;
use super::invoke::Invocation;
use crate::attributes::Convention;
use crate::constant::{Evaluator, scalar};
use crate::parse::Parser;
use crate::tree::*;
use crate::types::{RecordTraits, TypeId, TypeKind, VaList};

impl Parser<'_> {
    /// The address of the `va_list` object that an expression designates, and its shape.
    pub(super) fn va_list_address(&mut self, list: ExprId) -> Option<(ExprId, VaList)> {
        let Expr { ty, span, .. } = self.unit[list];
        match self.va_list_shape(ty) {
            Some(VaList::SystemV) => return Some((self.value(list), VaList::SystemV)),
            Some(shape) if self.kind(list).is_place() => return Some((self.address_as(list, ty, span), shape)),
            _ if self.is_error(list) => {}
            _ => error!(self, span, "a 'va_list' is needed here, not {}", self.show(ty)),
        }
        None
    }

    /// The shape of the list that the current function's convention fills.
    fn own_va_list(&self) -> Option<VaList> {
        let signature = self.types().signature(self.unit[self.function_id()?].ty).filter(|it| it.is_variadic)?;
        match signature.convention {
            Convention::Microsoft => Some(VaList::Pointer),
            Convention::SystemV => Some(VaList::SystemV),
            _ => self.va_list_shape(self.builtins.va_list),
        }
    }

    /// How many bytes lie from a pointer to the end of its variable, and to the end of its innermost member.
    fn bytes_after(&self, pointer: ExprId) -> Option<(i128, i128)> {
        match self.kind(self.uncast(pointer)) {
            ExprKind::Address(place) => self.bytes_from(place),
            ExprKind::PointerAdd { pointer, offset } => {
                let (offset, (whole, part)) =
                    (self.unit.integer(offset).filter(|&it| it >= 0)?, self.bytes_after(pointer)?);
                Some((whole - offset, part - offset))
            }
            _ => None,
        }
    }

    fn bytes_from(&self, place: ExprId) -> Option<(i128, i128)> {
        let size = self.types().size(self.ty(place)).map(i128::from);
        let is_open = self.types().record(self.ty(place)).is_some_and(|it| it.traits.contains(RecordTraits::FLEXIBLE));
        match self.kind(place) {
            ExprKind::Local(_) | ExprKind::Literal(..) => size.zip(size),
            ExprKind::Symbol(_) if !is_open => size.zip(size),
            ExprKind::Deref(pointer) => self.bytes_after(pointer),
            _ => {
                let (base, offset) = Evaluator(&self.unit).step_out(place)?;
                let whole = self.bytes_from(base)?.0 - i128::from(offset);
                Some((whole, if self.runs_on(place) { whole } else { size? }))
            }
        }
    }

    /// Whether a member is an array that ends a structure which a cast has laid over other storage.
    fn runs_on(&self, member: ExprId) -> bool {
        let ExprKind::Deref(pointer) = self.kind(self.root(member)) else { return false };
        self.uncast(pointer) != pointer && self.types().is_array(self.ty(member)) && !self.unit.is_followed(member)
    }
}

pub(super) fn va_start(parser: &mut Parser, call: &Invocation) -> ExprId {
    let shape = parser.va_list_shape(parser.builtins.va_list).unwrap_or(VaList::Pointer);
    start_list(parser, call, shape)
}

pub(super) fn start_list(parser: &mut Parser, call: &Invocation, wanted: VaList) -> ExprId {
    let Some((address, shape)) = parser.va_list_address(call.arguments[0]) else { return parser.error_node(call.span) };
    match parser.own_va_list() {
        None => parser.misuse(call, "belongs in a function with '...'"),
        Some(own) if own != wanted || own != shape => {
            parser.misuse(call, "does not suit this function's calling convention")
        }
        Some(_) => parser.operation(Builtin::VaStart(shape), &[address], call.result, call.span),
    }
}

pub(super) fn va_end(parser: &mut Parser, call: &Invocation) -> ExprId {
    let Some((address, _)) = parser.va_list_address(call.arguments[0]) else { return parser.error_node(call.span) };
    parser.discard(address, call.span)
}

pub(super) fn va_copy(parser: &mut Parser, call: &Invocation) -> ExprId {
    let [to, from] = [0, 1].map(|index| match parser.va_list_address(call.arguments[index]) {
        Some((address, _)) => parser.dereference(address, call.span),
        None => parser.error_node(call.span),
    });
    let copy = parser.assign(to, from, call.span);
    parser.discard(copy, call.span)
}

pub(super) fn longjmp(parser: &mut Parser, call: &Invocation) -> ExprId {
    if parser.unit.integer(call.arguments[1]) != Some(1) {
        return parser.misuse(call, "needs 1 as its second argument");
    }
    parser.operation(Builtin::Longjmp, &call.arguments[..1], call.result, call.span)
}

pub(super) fn aligned_alloca(parser: &mut Parser, call: &Invocation) -> ExprId {
    let bits = parser.small_constant(call, 1, 8, 1 << 31);
    if bits < 8 || !bits.is_power_of_two() {
        return parser.misuse(call, "needs an alignment in bits that is a power of two, and at least 8");
    }
    parser.operation(Builtin::Alloca { align: (bits / 8).max(16) }, &call.arguments[..1], call.result, call.span)
}

/// `__builtin_return_address` and `__builtin_frame_address`.
pub(super) fn frame(parser: &mut Parser, call: &Invocation, at: fn(u32) -> Builtin) -> ExprId {
    let level = parser.small_constant(call, 0, 0, u16::MAX.into());
    if level > 0 {
        warn!(parser, FrameAddress, call.span, "{} is unsafe with a level other than 0", parser.quote(call.name));
    }
    parser.operation(at(level), &[], call.result, call.span)
}

pub(super) fn identity(_: &mut Parser, call: &Invocation) -> ExprId {
    call.arguments[0]
}

pub(super) fn expect_with_probability(parser: &mut Parser, call: &Invocation) -> ExprId {
    let probability = parser.bits(call.arguments[2]).map(|bits| f64::from_bits(bits as u64));
    match probability.filter(|probability| (0.0..=1.0).contains(probability)) {
        Some(it) => parser.operation(
            Builtin::Expect { percent: (it * 100.0).round() as u8 },
            &call.arguments[..2],
            call.result,
            call.span,
        ),
        None => parser.misuse(call, "needs a constant probability from 0 to 1"),
    }
}

pub(super) fn prefetch(parser: &mut Parser, call: &Invocation) -> ExprId {
    let (write, locality) = (parser.small_constant(call, 1, 0, 1) == 1, parser.small_constant(call, 2, 3, 3) as u8);
    parser.operation(Builtin::Prefetch { write, locality }, &call.arguments[..1], call.result, call.span)
}

pub(super) fn assume_aligned(parser: &mut Parser, call: &Invocation) -> ExprId {
    let align =
        parser.unit.integer(call.arguments[1]).and_then(|it| u32::try_from(it).ok()).filter(|it| it.is_power_of_two());
    let pointer = parser.convert(call.arguments[0], call.result);
    let offset = call.arguments.get(2).copied().unwrap_or_else(|| parser.size_constant(0, call.span));
    let hinted = parser.operation(
        Builtin::AssumeAligned { align: align.unwrap_or(1) },
        &[pointer, offset],
        call.result,
        call.span,
    );
    parser.after_effects_of(call.arguments[1], hinted)
}

pub(super) fn object_size(parser: &mut Parser, call: &Invocation, dynamic: bool) -> ExprId {
    let (pointer, kind) = (call.arguments[0], parser.small_constant(call, 1, 0, 3) as u8);
    let size = match parser.bytes_after(pointer) {
        Some((whole, part)) => if kind & 1 == 0 { whole } else { part.min(whole) }.max(0) as u64,
        None if parser.has_effects(pointer) || parser.bodies.is_empty() => {
            if kind < 2 {
                u64::MAX
            } else {
                0
            }
        }
        None => return parser.operation(Builtin::ObjectSize { kind, dynamic }, &[pointer], call.result, call.span),
    };
    parser.size_constant(size, call.span)
}

pub(super) fn line(parser: &mut Parser, call: &Invocation) -> ExprId {
    let line = parser.session().sources.locate(call.span).map_or(0, |location| location.line);
    parser.int(line as i32, call.span)
}

pub(super) fn file(parser: &mut Parser, call: &Invocation) -> ExprId {
    let sources = &parser.session().sources;
    let path = sources.locate(call.span).map(|location| sources.path(location.path).as_os_str().as_encoded_bytes());
    text(parser, call, path.unwrap_or_default().to_vec())
}

pub(super) fn function(parser: &mut Parser, call: &Invocation) -> ExprId {
    text(parser, call, parser.current_function_name().into_bytes())
}

fn text(parser: &mut Parser, call: &Invocation, bytes: Vec<u8>) -> ExprId {
    let symbol = parser.string_symbol(TypeId::CHAR, bytes, call.span);
    let place = parser.symbol_place(symbol, call.span);
    let pointer = parser.value(place);
    parser.convert(pointer, call.result)
}

pub(super) fn shuffle(parser: &mut Parser, call: &Invocation) -> ExprId {
    let [first, .., mask] = *call.arguments else { return parser.error_node(call.span) };
    let (types, ty, mask) = (parser.types(), parser.ty(first), parser.ty(mask));
    let shape = |ty| (types.is_vector(ty), types.size(ty), types.size(types.component(ty)));
    let is_paired = call.arguments.len() == 2 || types.alike(ty, parser.ty(call.arguments[1]));
    if !types.is_vector(ty) || shape(ty) != shape(mask) || !types.is_integer(types.component(mask)) || !is_paired {
        return parser.misuse(call, "needs vectors of one type, and a vector of integers of the same shape");
    }
    parser.operation(Builtin::Shuffle, call.arguments, ty, call.span)
}

pub(super) fn shufflevector(parser: &mut Parser, call: &Invocation) -> ExprId {
    let (operands, indices) = call.arguments.split_at(2);
    let types = parser.types();
    let (TypeKind::Vector(lane, left), TypeKind::Vector(other, right)) =
        (types.kind(parser.ty(operands[0])), types.kind(parser.ty(operands[1])))
    else {
        return parser.misuse(call, "needs two vectors");
    };
    let index =
        |&index: &ExprId| parser.evaluate_integer(index).filter(|it| (-1..i128::from(left + right)).contains(it));
    let indices: Option<Vec<u32>> = indices.iter().map(|it| index(it).map(|it| it.max(0) as u32)).collect();
    let Some(indices) = indices.filter(|it| it.len().is_power_of_two() && types.alike(lane, other)) else {
        return parser.misuse(call, "needs lanes of one type, and a power of two of constant indices within them");
    };
    let ty = parser.unit.types.intern(TypeKind::Vector(lane, indices.len() as u32));
    if left == right && indices.len() == left as usize && left <= 128 {
        let mask_type = parser.unit.types.mask_type(ty);
        let mask_lane = parser.types().component(mask_type);
        let lanes = indices
            .iter()
            .map(|&it| parser.constant(scalar::wrap_to(parser.types(), mask_lane, it.into()), mask_lane, call.span))
            .collect();
        let mask = parser.vector(lanes, mask_type, call.span);
        return parser.operation(Builtin::Shuffle, &[operands[0], operands[1], mask], ty, call.span);
    }
    let saved = [parser.save(operands[0]), parser.save(operands[1])];
    let lanes = indices.iter().map(|&index| {
        let vector = parser.reuse(saved[usize::from(index >= left)]);
        let index = parser.int(index.checked_sub(left).unwrap_or(index), call.span);
        let place = parser.subscript(vector, index, call.span);
        parser.value(place)
    });
    let lanes = lanes.collect();
    let result = parser.vector(lanes, ty, call.span);
    saved.into_iter().rfold(result, |result, saved| parser.after(saved, result))
}

pub(super) fn move_mask(parser: &mut Parser, call: &Invocation) -> ExprId {
    let ty = parser.ty(call.arguments[0]);
    if !parser.types().is_vector(ty) || parser.types().size(ty) != Some(16) {
        return parser.misuse(call, "needs a vector of 16 bytes");
    }
    parser.operation(Builtin::MoveMask, call.arguments, call.result, call.span)
}
