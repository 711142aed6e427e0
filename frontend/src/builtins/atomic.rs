//! Expansions of `__sync_*` and `__atomic_*` into the few atomic operations of the tree, all on unsigned integers.

use super::invoke::Invocation;
use super::{AtomicOp, AtomicUpdate, Builtin, MemoryOrder};
use crate::check::{Purpose, Saved};
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{IntKind, TypeId};

/// How a function takes and gives the object's values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    /// As they are, which needs an integer or a pointer.
    ByValue,
    ByPointer,
}

/// The object that a call works on.
#[derive(Clone, Copy)]
struct Object {
    /// Points to `integer`.
    pointer: ExprId,
    /// What the program calls its type.
    ty: TypeId,
    integer: TypeId,
    passing: Passing,
    order: MemoryOrder,
    span: Span,
}

/// The `__sync` functions have no such argument.
fn order(parser: &Parser, call: &Invocation, index: usize) -> MemoryOrder {
    if parser.text(call.name).starts_with("__sync") {
        return MemoryOrder::Full;
    }
    match call.arguments.get(index).and_then(|&order| parser.evaluate_integer(order)).map(|order| order & 0xffff) {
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

/// The type of the object: the one that a name such as `__atomic_load_4` implies, or what the first argument points to.
fn object_type(parser: &Parser, call: &Invocation) -> Option<TypeId> {
    let pointee = parser.types().pointee(parser.ty(call.arguments[0]))?;
    match parser.text(call.name).rsplit('_').next()?.parse() {
        Ok(size) => parser.types().integer_of_size(size, false),
        Err(_) => Some(pointee.unqualified()),
    }
}

/// Builds a call's operation on the object that its first argument points to, whose order is argument `order_at`.
fn on_object(
    parser: &mut Parser,
    call: &Invocation,
    (passing, order_at): (Passing, usize),
    build: impl FnOnce(&mut Parser, Object) -> ExprId,
) -> ExprId {
    let (types, ty) = (parser.types(), object_type(parser, call).unwrap_or(TypeId::ERROR));
    let size = types.size(ty);
    let integer = match (size.and_then(|size| types.integer_of_size(size, false)), size, passing) {
        (Some(integer), ..) if passing == Passing::ByPointer || types.is_integer(ty) || types.is_pointer(ty) => integer,
        (Some(_), ..) => return parser.misuse(call, "needs a pointer to an integer or to a pointer"),
        (None, Some(size), Passing::ByPointer) => return call_libatomic(parser, call, size),
        (None, ..) => return parser.misuse(call, "needs a pointer to an object of 1, 2, 4, 8 or 16 bytes"),
    };
    let (pointer, order) = (recast(parser, call.arguments[0], integer), order(parser, call, order_at));
    let result = build(parser, Object { pointer, ty, integer, passing, order, span: call.span });
    call.arguments.iter().skip(order_at).fold(result, |result, &order| parser.after_effects_of(order, result))
}

/// libatomic has the functions for an object of an odd size. They take that size first, and are never weak.
fn call_libatomic(parser: &mut Parser, call: &Invocation, size: u64) -> ExprId {
    let mut arguments = vec![parser.size_constant(size, call.span)];
    for &argument in call.arguments {
        match parser.ty(argument) {
            TypeId::BOOL => arguments[0] = parser.after_effects_of(argument, arguments[0]),
            TypeId::INT => arguments.push(argument),
            _ => arguments.push(parser.cast(argument, TypeId::VOID_POINTER, call.span)),
        }
    }
    let name = parser.text(call.name).to_owned();
    parser.support_call(&name, call.result, &mut arguments, call.span)
}

/// A value for each of two uses, and what evaluates it before them.
fn twice(parser: &mut Parser, value: ExprId) -> (Saved, [ExprId; 2]) {
    let saved = parser.save(value);
    (saved, [parser.reuse(saved), parser.reuse(saved)])
}

impl Object {
    fn apply(self, parser: &mut Parser, op: AtomicOp, operands: &[ExprId]) -> ExprId {
        let result = if op == AtomicOp::Store { TypeId::VOID } else { self.integer };
        parser.operation(Builtin::Atomic(op, self.order), &[&[self.pointer], operands].concat(), result, self.span)
    }

    /// An argument that is a value for the object. Integers and pointers mix freely here, and nothing is scaled.
    fn operand(self, parser: &mut Parser, value: ExprId) -> ExprId {
        if self.passing == Passing::ByPointer {
            return self.read(parser, value);
        }
        let is_word = parser.types().is_pointer(parser.ty(value)) || parser.types().is_integer(parser.ty(value));
        let value = if is_word {
            parser.convert(value, self.ty)
        } else {
            parser.convert_for(Purpose::Assignment, value, self.ty)
        };
        parser.convert(value, self.integer)
    }

    /// Hands over a value that the object held: as the result, or through the argument before the order.
    fn give(self, parser: &mut Parser, call: &Invocation, value: ExprId) -> ExprId {
        match self.passing {
            Passing::ByValue => parser.convert(value, self.ty),
            Passing::ByPointer => self.write(parser, call.arguments[call.arguments.len() - 2], value),
        }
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
        let (address, [from, to]) = twice(parser, expected);
        let wanted = self.read(parser, from);
        if parser.is_error(wanted) {
            return wanted;
        }
        let (wanted, [sent, compared]) = twice(parser, wanted);
        let old = self.apply(parser, AtomicOp::CompareAndSwap, &[sent, desired]);
        let (old, [seen, kept]) = twice(parser, old);
        let [no, yes] = [0, 1].map(|answer| parser.constant(answer, TypeId::BOOL, self.span));
        let (test, update) =
            (parser.compare_node(Comparison::Eq, seen, compared, self.span), self.write(parser, to, kept));
        let failure = parser.sequence(update, no);
        let result = parser.conditional_node(test, yes, failure, self.span);
        [address, wanted, old].into_iter().rfold(result, |result, saved| parser.after(saved, result))
    }
}

pub(super) fn load(parser: &mut Parser, call: &Invocation, passing: Passing) -> ExprId {
    on_object(parser, call, (passing, 1 + usize::from(passing == Passing::ByPointer)), |parser, object| {
        let value = object.apply(parser, AtomicOp::Load, &[]);
        object.give(parser, call, value)
    })
}

pub(super) fn store(parser: &mut Parser, call: &Invocation, passing: Passing) -> ExprId {
    on_object(parser, call, (passing, 2), |parser, object| {
        let value = object.operand(parser, call.arguments[1]);
        object.apply(parser, AtomicOp::Store, &[value])
    })
}

pub(super) fn exchange(parser: &mut Parser, call: &Invocation, passing: Passing) -> ExprId {
    on_object(parser, call, (passing, 2 + usize::from(passing == Passing::ByPointer)), |parser, object| {
        let value = object.operand(parser, call.arguments[1]);
        let old = object.apply(parser, AtomicOp::Exchange, &[value]);
        object.give(parser, call, old)
    })
}

pub(super) fn compare_exchange(parser: &mut Parser, call: &Invocation, passing: Passing) -> ExprId {
    on_object(parser, call, (passing, 3), |parser, object| {
        let desired = object.operand(parser, call.arguments[2]);
        Object { order: MemoryOrder::SeqCst, ..object }.compare_exchange(parser, call.arguments[1], desired)
    })
}

/// A name that ends in `fetch`, but for its size, gives the new value, which is computed again from the old.
pub(super) fn update(parser: &mut Parser, call: &Invocation, update: AtomicUpdate) -> ExprId {
    on_object(parser, call, (Passing::ByValue, 2), |parser, object| {
        let operand = object.operand(parser, call.arguments[1]);
        if !parser.text(call.name).trim_end_matches(|it: char| !it.is_ascii_alphabetic()).ends_with("fetch") {
            let old = object.apply(parser, AtomicOp::Fetch(update), &[operand]);
            return parser.convert(old, object.ty);
        }
        let (saved, [first, second]) = twice(parser, operand);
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
    on_object(parser, call, (Passing::ByValue, 3), |parser, object| {
        let [expected, desired] = [1, 2].map(|index| object.operand(parser, call.arguments[index]));
        let (saved, [first, second]) = twice(parser, expected);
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
    on_object(parser, call, (Passing::ByValue, 1), |parser, object| {
        let zero = parser.zero(object.integer, call.span);
        Object { order: MemoryOrder::Release, ..object }.apply(parser, AtomicOp::Store, &[zero])
    })
}

/// Stores in the byte that the first argument points to, whatever its type.
pub(super) fn on_flag(parser: &mut Parser, call: &Invocation, op: AtomicOp, value: u128) -> ExprId {
    let byte = IntKind::UChar.id();
    let (pointer, value) = (recast(parser, call.arguments[0], byte), parser.constant(value, byte, call.span));
    let result = if op == AtomicOp::Store { TypeId::VOID } else { byte };
    let result = parser.operation(Builtin::Atomic(op, order(parser, call, 1)), &[pointer, value], result, call.span);
    let result = parser.convert(result, call.result);
    parser.after_effects_of(call.arguments[1], result)
}

pub(super) fn fence(parser: &mut Parser, call: &Invocation, of: fn(MemoryOrder) -> Builtin) -> ExprId {
    let fence = parser.operation(of(order(parser, call, 0)), &[], call.result, call.span);
    parser.after_effects_of(call.arguments[0], fence)
}

/// Whether a pointer's value, or else the type that it had, leaves it short of an alignment.
fn is_misaligned(parser: &Parser, pointer: ExprId, align: u32) -> bool {
    let types = parser.types();
    match (parser.bits(pointer), types.pointee(parser.ty(parser.unconverted(pointer)))) {
        (Some(address), _) => !address.is_multiple_of(align.into()),
        (None, pointee) => pointee.is_some_and(|it| !types.is_void(it) && types.align(it) < align),
    }
}

pub(super) fn is_lock_free(parser: &mut Parser, call: &Invocation) -> ExprId {
    let size = parser.evaluate_integer(call.arguments[0]).filter(|size| [1, 2, 4, 8].contains(size));
    let is_always = size.is_some_and(|size| !is_misaligned(parser, call.arguments[1], size as u32));
    if is_always || parser.text(call.name).contains("always") {
        return parser.constant(is_always.into(), call.result, call.span);
    }
    parser.support_call("__atomic_is_lock_free", call.result, &mut [call.arguments[0], call.arguments[1]], call.span)
}
