//! Expansions of `__sync_*` and `__atomic_*` into the few atomic operations of the tree, all on unsigned integers.

use super::invoke::Invocation;
use super::{AtomicOp, AtomicUpdate, Builtin, MemoryOrder};
use crate::check::Purpose;
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{IntKind, TypeId};

/// The object that a call works on.
#[derive(Clone, Copy)]
struct Object {
    /// Points to `integer`.
    pointer: ExprId,
    /// What the program calls its type.
    ty: TypeId,
    integer: TypeId,
    order: MemoryOrder,
    span: Span,
}

/// The `__sync` functions have no such argument.
fn order(parser: &Parser, call: &Invocation, index: usize) -> MemoryOrder {
    let given = call.arguments.get(index).filter(|_| !parser.text(call.name).starts_with("__sync"));
    match given.and_then(|&order| parser.evaluate_integer(order)).map(|order| order & 0xffff) {
        Some(0) => MemoryOrder::Relaxed,
        Some(1 | 2) => MemoryOrder::Acquire,
        Some(3) => MemoryOrder::Release,
        Some(4) => MemoryOrder::AcqRel,
        _ => MemoryOrder::SeqCst,
    }
}

/// A pointer to `integer`, through which any object may be accessed.
fn recast(parser: &mut Parser, pointer: ExprId, integer: TypeId) -> ExprId {
    let pointee = parser.unit.types.varied(integer, |variant| variant.may_alias = true);
    let ty = parser.unit.types.pointer(pointee);
    parser.convert(pointer, ty)
}

/// Builds a call's operation on the object that its first argument points to, whose order is argument `order_at`.
fn on_object(
    parser: &mut Parser,
    call: &Invocation,
    order_at: usize,
    build: impl FnOnce(&mut Parser, Object) -> ExprId,
) -> ExprId {
    let types = parser.types();
    let ty = types.pointee(parser.ty(call.arguments[0])).unwrap_or(TypeId::ERROR).unqualified();
    let Some(integer) = types.size(ty).and_then(|size| types.integer_of_size(size, false)) else {
        return parser.misuse(call, "needs a pointer to an object of 1, 2, 4, 8 or 16 bytes");
    };
    let pointer = recast(parser, call.arguments[0], integer);
    let result = build(parser, Object { pointer, ty, integer, order: order(parser, call, order_at), span: call.span });
    call.arguments.iter().skip(order_at).fold(result, |result, &order| parser.after_effects_of(order, result))
}

/// Like [`on_object`], for the functions that pass and give values, and so need an integer or a pointer.
fn on_scalar(
    parser: &mut Parser,
    call: &Invocation,
    order_at: usize,
    build: impl FnOnce(&mut Parser, Object) -> ExprId,
) -> ExprId {
    on_object(parser, call, order_at, |parser, object| {
        let is_scalar = parser.types().is_integer(object.ty) || parser.types().is_pointer(object.ty);
        if is_scalar {
            build(parser, object)
        } else {
            parser.misuse(call, "needs a pointer to an integer or to a pointer")
        }
    })
}

impl Object {
    fn apply(self, parser: &mut Parser, op: AtomicOp, operands: &[ExprId]) -> ExprId {
        let result = if op == AtomicOp::Store { TypeId::VOID } else { self.integer };
        parser.operation(Builtin::Atomic(op, self.order), &[&[self.pointer], operands].concat(), result, self.span)
    }

    /// An argument that is a value for the object. Integers and pointers mix freely here, and nothing is scaled.
    fn operand(self, parser: &mut Parser, value: ExprId) -> ExprId {
        let is_word = parser.types().is_pointer(parser.ty(value)) || parser.types().is_integer(parser.ty(value));
        let value = if is_word {
            parser.convert(value, self.ty)
        } else {
            parser.convert_for(Purpose::Assignment, value, self.ty)
        };
        parser.convert(value, self.integer)
    }

    /// The place that an argument points to, as the object's integer type.
    fn place(self, parser: &mut Parser, pointer: ExprId) -> ExprId {
        if !parser.types().is_pointer(parser.ty(pointer)) {
            return invalid!(
                parser,
                parser.span(pointer),
                "a pointer is needed here, not {}",
                parser.show(parser.ty(pointer))
            );
        }
        let pointer = recast(parser, pointer, self.integer);
        parser.dereference(pointer, self.span)
    }

    fn read(self, parser: &mut Parser, pointer: ExprId) -> ExprId {
        let place = self.place(parser, pointer);
        parser.value(place)
    }

    fn write(self, parser: &mut Parser, pointer: ExprId, value: ExprId) -> ExprId {
        let place = self.place(parser, pointer);
        let assignment = parser.assign(place, value, self.span);
        parser.discard(assignment, self.span)
    }

    /// `old = swap(object, *expected, desired), old == *expected ? true : (*expected = old, false)`
    fn compare_exchange(self, parser: &mut Parser, expected: ExprId, desired: ExprId) -> ExprId {
        let address = parser.save(expected);
        let [from, to] = [(); 2].map(|()| parser.reuse(address));
        let wanted = self.read(parser, from);
        let wanted = parser.save(wanted);
        let [sent, compared] = [(); 2].map(|()| parser.reuse(wanted));
        let old = self.apply(parser, AtomicOp::CompareAndSwap, &[sent, desired]);
        let old = parser.save(old);
        let [seen, kept] = [(); 2].map(|()| parser.reuse(old));
        let [no, yes] = [0, 1].map(|answer| parser.constant(answer, TypeId::BOOL, self.span));
        let (test, update) =
            (parser.compare_node(Comparison::Eq, seen, compared, self.span), self.write(parser, to, kept));
        let failure = parser.sequence(update, no);
        let result = parser.conditional_node(test, yes, failure, self.span);
        [address, wanted, old].into_iter().rfold(result, |result, saved| parser.after(saved, result))
    }
}

pub(super) fn load_n(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_scalar(parser, call, 1, |parser, object| {
        let value = object.apply(parser, AtomicOp::Load, &[]);
        parser.convert(value, object.ty)
    })
}

pub(super) fn store_n(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_scalar(parser, call, 2, |parser, object| {
        let value = object.operand(parser, call.arguments[1]);
        object.apply(parser, AtomicOp::Store, &[value])
    })
}

pub(super) fn exchange_n(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_scalar(parser, call, 2, |parser, object| {
        let value = object.operand(parser, call.arguments[1]);
        let old = object.apply(parser, AtomicOp::Exchange, &[value]);
        parser.convert(old, object.ty)
    })
}

pub(super) fn compare_exchange_n(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_scalar(parser, call, 3, |parser, object| {
        let desired = object.operand(parser, call.arguments[2]);
        Object { order: MemoryOrder::SeqCst, ..object }.compare_exchange(parser, call.arguments[1], desired)
    })
}

/// The functions that pass values by pointer take any type. libatomic has those of an odd size, with the size first.
fn on_any(
    parser: &mut Parser,
    call: &Invocation,
    order_at: usize,
    build: impl FnOnce(&mut Parser, Object) -> ExprId,
) -> ExprId {
    let types = parser.types();
    let size = types.pointee(parser.ty(call.arguments[0])).and_then(|ty| types.size(ty));
    let Some(size) = size.filter(|&size| types.integer_of_size(size, false).is_none()) else {
        return on_object(parser, call, order_at, build);
    };
    let mut arguments = vec![parser.size_constant(size, call.span)];
    for &argument in call.arguments {
        match parser.ty(argument) {
            TypeId::BOOL => {}
            TypeId::INT => arguments.push(argument),
            _ => arguments.push(parser.cast(argument, TypeId::VOID_POINTER, call.span)),
        }
    }
    let name = parser.text(call.name).to_owned();
    parser.support_call(&name, call.result, &mut arguments, call.span)
}

pub(super) fn load(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_any(parser, call, 2, |parser, object| {
        let value = object.apply(parser, AtomicOp::Load, &[]);
        object.write(parser, call.arguments[1], value)
    })
}

pub(super) fn store(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_any(parser, call, 2, |parser, object| {
        let value = object.read(parser, call.arguments[1]);
        object.apply(parser, AtomicOp::Store, &[value])
    })
}

pub(super) fn exchange(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_any(parser, call, 3, |parser, object| {
        let value = object.read(parser, call.arguments[1]);
        let old = object.apply(parser, AtomicOp::Exchange, &[value]);
        object.write(parser, call.arguments[2], old)
    })
}

pub(super) fn compare_exchange(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_any(parser, call, 3, |parser, object| {
        let desired = object.read(parser, call.arguments[2]);
        Object { order: MemoryOrder::SeqCst, ..object }.compare_exchange(parser, call.arguments[1], desired)
    })
}

/// A name that ends in `fetch` gives the new value, which is computed again from the old.
pub(super) fn update(parser: &mut Parser, call: &Invocation, update: AtomicUpdate) -> ExprId {
    on_scalar(parser, call, 2, |parser, object| {
        let operand = object.operand(parser, call.arguments[1]);
        if parser.text(call.name).contains("_fetch_")
            && !parser.text(call.name).trim_end_matches(char::is_numeric).ends_with("fetch_")
        {
            let old = object.apply(parser, AtomicOp::Fetch(update), &[operand]);
            return parser.convert(old, object.ty);
        }
        let saved = parser.save(operand);
        let [first, second] = [(); 2].map(|()| parser.reuse(saved));
        let old = object.apply(parser, AtomicOp::Fetch(update), &[first]);
        let op = match update {
            AtomicUpdate::Add => BinaryOp::Add,
            AtomicUpdate::Sub => BinaryOp::Sub,
            AtomicUpdate::And | AtomicUpdate::Nand => BinaryOp::And,
            AtomicUpdate::Or => BinaryOp::Or,
            AtomicUpdate::Xor => BinaryOp::Xor,
        };
        let mut new = parser.binary_node(op, old, second, call.span);
        if update == AtomicUpdate::Nand {
            new = parser.unary_node(UnaryOp::Complement, new, call.span);
        }
        let new = parser.convert(new, object.ty);
        parser.after(saved, new)
    })
}

pub(super) fn compare_and_swap(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_scalar(parser, call, 3, |parser, object| {
        let [expected, desired] = [1, 2].map(|index| object.operand(parser, call.arguments[index]));
        let saved = parser.save(expected);
        let [first, second] = [(); 2].map(|()| parser.reuse(saved));
        let old = object.apply(parser, AtomicOp::CompareAndSwap, &[first, desired]);
        let result = if parser.text(call.name).starts_with("__sync_bool") {
            let succeeded = parser.compare_node(Comparison::Eq, old, second, call.span);
            parser.convert(succeeded, TypeId::BOOL)
        } else {
            parser.convert(old, object.ty)
        };
        parser.after(saved, result)
    })
}

pub(super) fn lock_release(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_scalar(parser, call, 1, |parser, object| {
        let zero = parser.zero(object.integer, call.span);
        Object { order: MemoryOrder::Release, ..object }.apply(parser, AtomicOp::Store, &[zero])
    })
}

/// Stores in the byte that the first argument points to, whatever its type.
fn on_flag(parser: &mut Parser, call: &Invocation, op: AtomicOp, value: u128) -> ExprId {
    let byte = IntKind::UChar.id();
    let (pointer, value) = (recast(parser, call.arguments[0], byte), parser.constant(value, byte, call.span));
    let result = Object { pointer, ty: byte, integer: byte, order: order(parser, call, 1), span: call.span }.apply(
        parser,
        op,
        &[value],
    );
    let result = parser.convert(result, call.result);
    parser.after_effects_of(call.arguments[1], result)
}

pub(super) fn test_and_set(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_flag(parser, call, AtomicOp::Exchange, 1)
}

pub(super) fn clear(parser: &mut Parser, call: &Invocation) -> ExprId {
    on_flag(parser, call, AtomicOp::Store, 0)
}

pub(super) fn fence(parser: &mut Parser, call: &Invocation, of: fn(MemoryOrder) -> Builtin) -> ExprId {
    let fence = parser.operation(of(order(parser, call, 0)), &[], call.result, call.span);
    parser.after_effects_of(call.arguments[0], fence)
}

pub(super) fn is_lock_free(parser: &mut Parser, call: &Invocation) -> ExprId {
    let is_always = matches!(parser.evaluate_integer(call.arguments[0]), Some(1 | 2 | 4 | 8));
    if is_always || parser.text(call.name).contains("always") {
        return parser.constant(is_always.into(), call.result, call.span);
    }
    parser.support_call("__atomic_is_lock_free", call.result, &mut [call.arguments[0], call.arguments[1]], call.span)
}
