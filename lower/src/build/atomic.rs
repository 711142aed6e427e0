//! Atomic operations: instructions up to 8 bytes, and libatomic beyond.
//!
//! Cranelift's atomics are all sequentially consistent. A weaker load or store is a volatile access instead, where
//! the machine's plain one is strong enough.

use attrcc_frontend::builtins::{AtomicOp, AtomicUpdate, MemoryOrder};
use attrcc_frontend::target::Features;
use attrcc_frontend::tree::{BinaryOp, ExprId};
use attrcc_frontend::types::{IntKind, TypeId};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I128};
use cranelift_codegen::ir::{AtomicRmwOp, InstBuilder, MemFlagsData, Type, Value};

use super::access::Access;
use super::expr::Change;
use super::place::Place;
use super::{Address, Builder, Rvalue};
use crate::shape::integer_type;

const FLAGS: MemFlagsData = MemFlagsData::trusted();
const WIDE: TypeId = IntKind::UInt128.id();
/// `__ATOMIC_SEQ_CST`
const STRONGEST: i64 = 5;

impl Builder<'_> {
    pub(super) fn fence(&mut self, order: MemoryOrder) {
        if order == MemoryOrder::SeqCst || (order != MemoryOrder::Relaxed && !self.is_x86()) {
            self.ins().fence();
        } else {
            self.ins().sequence_point();
        }
    }

    pub(super) fn atomic_builtin(&mut self, op: AtomicOp, order: MemoryOrder, arguments: &[ExprId]) -> Rvalue {
        let operands: Vec<_> = arguments.iter().map(|&argument| self.scalar(argument)).collect();
        let pointee = self.types.pointee(self.unit[arguments[0]].ty).expect("the first argument is a pointer");
        let result = self.atomic(op, order, self.clif_type(pointee), &operands);
        // A later load may pass the store that ends a loop of exclusive accesses.
        if order == MemoryOrder::Full && !self.is_x86() && !self.features.contains(Features::LSE) {
            self.ins().fence();
        }
        result.map_or(Rvalue::Void, Rvalue::Scalar)
    }

    /// The first operand is the address.
    fn atomic(&mut self, op: AtomicOp, order: MemoryOrder, ty: Type, operands: &[Value]) -> Option<Value> {
        let (pointer, is_relaxed) = (operands[0], order == MemoryOrder::Relaxed);
        match op {
            _ if ty == I128 => return self.wide_atomic(op, operands),
            AtomicOp::Load if is_relaxed => return Some(self.read(ty, Address::at(pointer), Access::VOLATILE)),
            AtomicOp::Load => return Some(self.ins().atomic_load(ty, FLAGS, pointer)),
            AtomicOp::Store if is_relaxed || (self.is_x86() && order != MemoryOrder::SeqCst) => {
                self.ins().sequence_point();
                self.write(operands[1], Address::at(pointer), Access::VOLATILE);
            }
            AtomicOp::Store => _ = self.ins().atomic_store(FLAGS, operands[1], pointer),
            AtomicOp::CompareAndSwap => return Some(self.ins().atomic_cas(FLAGS, pointer, operands[1], operands[2])),
            _ => return Some(self.ins().atomic_rmw(ty, FLAGS, instruction(op), pointer, operands[1])),
        }
        None
    }

    fn wide_atomic(&mut self, op: AtomicOp, operands: &[Value]) -> Option<Value> {
        let order = (self.int(I32, STRONGEST.into()), TypeId::INT);
        let (pointer, value) = ((operands[0], TypeId::VOID_POINTER), (operands[operands.len() - 1], WIDE));
        let result = match op {
            AtomicOp::Load => self.call_routine("__atomic_load_16", WIDE, &[pointer, order]),
            AtomicOp::Store => self.call_routine("__atomic_store_16", TypeId::VOID, &[pointer, value, order]),
            AtomicOp::Exchange => self.call_routine("__atomic_exchange_16", WIDE, &[pointer, value, order]),
            AtomicOp::Fetch(_) => {
                let name = format!("__atomic_fetch_{}_16", instruction(op));
                self.call_routine(&name, WIDE, &[pointer, value, order])
            }
            AtomicOp::CompareAndSwap => {
                let seen = self.fresh_copy(Rvalue::Scalar(operands[1]), WIDE);
                let operands = [pointer, (self.materialize(seen), TypeId::VOID_POINTER), value, order, order];
                self.call_routine("__atomic_compare_exchange_16", TypeId::BOOL, &operands);
                self.load_value(seen, WIDE)
            }
        };
        (op != AtomicOp::Store).then(|| result.scalar())
    }

    /// The integer as which an `_Atomic` object is handled, if there is one of its size.
    fn atomic_integer(&self, ty: TypeId) -> Option<Type> {
        self.types.size(ty).filter(|size| size.is_power_of_two() && *size <= 16).map(integer_type)
    }

    /// Calls one of libatomic's routines for objects of any size.
    fn generic_atomic(&mut self, name: &str, ty: TypeId, addresses: &[Address]) -> Value {
        let mut words = vec![self.size_value(ty)];
        words.extend(addresses.iter().map(|&address| self.materialize(address)));
        words.extend((1..addresses.len()).map(|_| self.word(STRONGEST)));
        self.call_on_words(name, TypeId::BOOL, &words).scalar()
    }

    /// Copies an atomic object to a temporary.
    fn snapshot(&mut self, address: Address, ty: TypeId) -> Address {
        let copy = self.temporary(ty);
        if let Some(integer) = self.atomic_integer(ty) {
            let pointer = self.materialize(address);
            let bits = self.atomic(AtomicOp::Load, MemoryOrder::SeqCst, integer, &[pointer]);
            bits.into_iter().for_each(|bits| self.write(bits, copy, Access::PLAIN));
        } else {
            self.generic_atomic("__atomic_load", ty, &[address, copy]);
        }
        copy
    }

    pub(super) fn load_atomic(&mut self, address: Address, ty: TypeId) -> Rvalue {
        let copy = self.snapshot(address, ty);
        self.load_value(copy, ty)
    }

    pub(super) fn store_atomic(&mut self, address: Address, ty: TypeId, value: Rvalue) {
        let source = self.spill(value, ty);
        if let Some(integer) = self.atomic_integer(ty) {
            let operands = [self.materialize(address), self.read(integer, source, Access::PLAIN)];
            self.atomic(AtomicOp::Store, MemoryOrder::SeqCst, integer, &operands);
        } else {
            self.generic_atomic("__atomic_store", ty, &[address, source]);
        }
    }

    /// Replaces the object if it equals `seen`, and otherwise updates `seen`. Gives whether it was replaced.
    fn replace_if_unchanged(&mut self, address: Address, ty: TypeId, seen: Address, new: Address) -> Value {
        let Some(integer) = self.atomic_integer(ty) else {
            return self.generic_atomic("__atomic_compare_exchange", ty, &[address, seen, new]);
        };
        let [expected, desired] = [seen, new].map(|copy| self.read(integer, copy, Access::PLAIN));
        let operands = [self.materialize(address), expected, desired];
        let found = self.atomic(AtomicOp::CompareAndSwap, MemoryOrder::SeqCst, integer, &operands).unwrap_or(expected);
        self.write(found, seen, Access::PLAIN);
        self.ins().icmp(IntCC::Equal, found, expected)
    }

    /// A compound assignment is one atomic step (C17 6.5.16.2p3).
    pub(super) fn modify_atomic(&mut self, place: Place, change: Change, gives_old: bool) -> Rvalue {
        let (address, ty) = (place.address(), place.ty);
        let is_integer = |ty| (self.types.is_integer(ty) && !self.types.is_bool(ty)) || self.types.is_pointer(ty);
        if let Some(update) = update(change.op).filter(|_| is_integer(ty) && is_integer(change.computation)) {
            let width = self.clif_type(ty);
            let operands = [self.materialize(address), self.resize(change.operand.scalar(), width, false)];
            let old = self.atomic(AtomicOp::Fetch(update), MemoryOrder::SeqCst, width, &operands);
            let old = old.map_or(Rvalue::Void, Rvalue::Scalar);
            return if gives_old { old } else { self.apply(change, old, ty) };
        }
        let (seen, again, done) = (self.snapshot(address, ty), self.block(), self.block());
        self.jump(again, &[]);
        self.enter_open(again);
        let old = self.load_value(seen, ty);
        let new = self.apply(change, old, ty);
        let desired = self.spill(new, ty);
        let replaced = self.replace_if_unchanged(address, ty, seen, desired);
        self.branch(replaced, done, again);
        self.clif.seal_block(again);
        self.enter(done);
        if gives_old { old } else { new }
    }
}

fn update(op: BinaryOp) -> Option<AtomicUpdate> {
    match op {
        BinaryOp::Add => Some(AtomicUpdate::Add),
        BinaryOp::Sub => Some(AtomicUpdate::Sub),
        BinaryOp::And => Some(AtomicUpdate::And),
        BinaryOp::Or => Some(AtomicUpdate::Or),
        BinaryOp::Xor => Some(AtomicUpdate::Xor),
        _ => None,
    }
}

fn instruction(op: AtomicOp) -> AtomicRmwOp {
    match op {
        AtomicOp::Fetch(AtomicUpdate::Add) => AtomicRmwOp::Add,
        AtomicOp::Fetch(AtomicUpdate::Sub) => AtomicRmwOp::Sub,
        AtomicOp::Fetch(AtomicUpdate::And) => AtomicRmwOp::And,
        AtomicOp::Fetch(AtomicUpdate::Or) => AtomicRmwOp::Or,
        AtomicOp::Fetch(AtomicUpdate::Xor) => AtomicRmwOp::Xor,
        AtomicOp::Fetch(AtomicUpdate::Nand) => AtomicRmwOp::Nand,
        _ => AtomicRmwOp::Xchg,
    }
}
