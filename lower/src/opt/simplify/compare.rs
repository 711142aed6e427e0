//! The rules for comparisons, with what the branches that led here have shown.

use cranelift_codegen::ir::Opcode::*;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, InstructionData, Value, ValueDef};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Simplifier;
use crate::opt::node::{Node, definer, is_word, mask, signed, split_offset};

/// How many of the latest conditions on a value are looked at.
const MOST_CONDITIONS: usize = 6;

/// A value stands in this relation to another wherever the block dominates.
#[derive(Clone, Copy)]
pub struct Condition {
    block: Block,
    relation: IntCC,
    other: Value,
}

pub type Conditions = FxHashMap<Value, SmallVec<[Condition; 2]>>;

/// The outcomes of a comparison, less, equal and greater, that a relation allows.
fn outcomes(relation: IntCC) -> u8 {
    match relation.unsigned() {
        IntCC::Equal => 0b010,
        IntCC::NotEqual => 0b101,
        IntCC::UnsignedLessThan => 0b100,
        IntCC::UnsignedLessThanOrEqual => 0b110,
        IntCC::UnsignedGreaterThan => 0b001,
        _ => 0b011,
    }
}

fn is_signed(relation: IntCC) -> bool {
    relation != relation.unsigned()
}

fn is_equality(relation: IntCC) -> bool {
    matches!(relation, IntCC::Equal | IntCC::NotEqual)
}

/// Whether a relation holds, if the possible outcomes settle it.
fn settle(possible: u8, relation: IntCC) -> Option<bool> {
    match possible & outcomes(relation) {
        0 => Some(false),
        shared => (shared == possible).then_some(true),
    }
}

impl Simplifier<'_> {
    /// What a test comes down to, and whether that has the opposite truth.
    pub(super) fn bare_test(&self, test: Value) -> (Value, bool) {
        let (inner, is_inverted) = match self.node(test) {
            Node::Unary(Uextend | Sextend, inner) => (inner, false),
            Node::Compare(relation, a, b) if is_equality(relation) && self.integer(b) == Some(0) => {
                (a, relation == IntCC::Equal)
            }
            Node::Binary(Bxor, a, b) if self.integer(b) == Some(1) && self.possible[a] <= 1 => (a, true),
            _ => return (test, false),
        };
        let (bare, again) = self.bare_test(inner);
        (bare, is_inverted != again)
    }

    /// Notes that a test has this truth in the current block.
    pub(super) fn assume(&mut self, test: Value, truth: bool) {
        if !is_word(self.ty(test)) {
            return;
        }
        let zero = self.int(self.ty(test), 0);
        self.note(test, if truth { IntCC::NotEqual } else { IntCC::Equal }, zero);
        if let Node::Compare(relation, a, b) = self.node(test) {
            let relation = if truth { relation } else { relation.complement() };
            self.note(a, relation, b);
            if self.integer(b).is_none() {
                self.note(b, relation.swap_args(), a);
            }
        }
    }

    fn note(&mut self, value: Value, relation: IntCC, other: Value) {
        let (graph, block, known) = (self.graph, self.block, self.conditions.entry(value).or_default());
        known.truncate(known.iter().rposition(|it| graph.dominates(it.block, block)).map_or(0, |last| last + 1));
        known.push(Condition { block, relation, other });
    }

    fn conditions_on(&self, value: Value) -> impl Iterator<Item = &Condition> {
        let latest = self.conditions.get(&value).into_iter().flatten().rev().take(MOST_CONDITIONS);
        latest.filter(|it| self.graph.dominates(it.block, self.block))
    }

    /// Whether a test holds here, if that is known.
    pub(super) fn truth(&mut self, test: Value) -> Option<bool> {
        match self.node(test) {
            Node::Int(bits) => Some(bits != 0),
            _ if !is_word(self.ty(test)) => None,
            Node::Compare(relation, a, b) if is_word(self.ty(a)) => self.decide(relation, a, b),
            _ => {
                let zero = self.int(self.ty(test), 0);
                self.decide(IntCC::NotEqual, test, zero)
            }
        }
    }

    fn decide(&self, relation: IntCC, a: Value, b: Value) -> Option<bool> {
        let speaks = |it: &&Condition| {
            it.other == b
                && (is_equality(it.relation) || is_equality(relation) || is_signed(it.relation) == is_signed(relation))
        };
        let mut possible = if a == b { 0b010 } else { 0b111 };
        for condition in self.conditions_on(a).filter(speaks) {
            // A signed and an unsigned order agree only on equality.
            let known = outcomes(condition.relation);
            possible &= if is_equality(relation) && known & 0b101 != 0 { known | 0b101 } else { known };
        }
        if let Some(bits) = self.integer(b) {
            possible &= self.outcomes_against(a, bits, is_signed(relation));
        }
        settle(possible, relation)
    }

    /// The outcomes that comparing a value with a constant can have.
    fn outcomes_against(&self, value: Value, bits: u64, as_signed: bool) -> u8 {
        let ty = self.ty(value);
        let number = |bits: u64| if as_signed { signed(bits, ty).into() } else { i128::from(bits) };
        let (mut least, mut most) = match self.node(value) {
            _ if !as_signed || self.is_non_negative(value) => (0, self.may_have(value).into()),
            Node::Unary(Sextend, narrow) => {
                (-1 << (self.ty(narrow).bits() - 1), (1 << (self.ty(narrow).bits() - 1)) - 1)
            }
            _ => (-1 << (ty.bits() - 1), (1 << (ty.bits() - 1)) - 1),
        };
        for condition in
            self.conditions_on(value).filter(|it| it.relation == IntCC::Equal || is_signed(it.relation) == as_signed)
        {
            let Some(bound) = self.integer(condition.other).map(number) else { continue };
            let known = outcomes(condition.relation);
            let strict = i128::from(known & 0b010 == 0);
            least = if known & 0b100 == 0 { least.max(bound + strict) } else { least };
            most = if known & 0b001 == 0 { most.min(bound - strict) } else { most };
        }
        let may_equal = bits & !self.may_have(value) == 0 && !(bits == 0 && self.is_nonzero(value, 3));
        let number = number(bits);
        u8::from(least < number) << 2
            | u8::from(may_equal && (least..=most).contains(&number)) << 1
            | u8::from(most > number)
    }

    fn is_nonzero(&self, value: Value, depth: u32) -> bool {
        let (dfg, facts) = (self.dfg(), &self.program.facts);
        let (base, offset) = split_offset(dfg, value);
        let is_inside = (0..1 << 20).contains(&offset);
        match (dfg.value_def(base), self.node(value)) {
            (_, Node::Int(bits)) => bits != 0,
            (_, Node::Select(_, a, b)) => depth > 0 && self.is_nonzero(a, depth - 1) && self.is_nonzero(b, depth - 1),
            (_, Node::Binary(Bor, a, b)) => {
                depth > 0 && (self.is_nonzero(a, depth - 1) || self.is_nonzero(b, depth - 1))
            }
            (ValueDef::Param(block, index), _) => {
                offset == 0
                    && block == self.graph.order[0]
                    && self.function.promises.get(index).is_some_and(|it| it.nonnull)
            }
            (ValueDef::Result(inst, _), _) => match dfg.insts[inst] {
                InstructionData::StackAddr { .. } => is_inside,
                InstructionData::Call { .. } => {
                    offset == 0 && self.program.callee_facts(self.function, inst).is_some_and(|it| it.returned.nonnull)
                }
                _ => is_inside && self.function.addressed_symbol(inst).is_some_and(|symbol| facts[symbol].nonnull),
            },
            _ => false,
        }
    }

    pub(super) fn fold_compare(&mut self, relation: IntCC, a: Value, b: Value) -> Option<Value> {
        if self.integer(a).is_some() {
            return Some(self.icmp(relation.swap_args(), b, a));
        }
        if let Some(truth) = self.decide(relation, a, b) {
            return Some(self.int(I8, truth.into()));
        }
        match self.integer(b) {
            Some(bits) if is_equality(relation) => self.fold_equality(relation, a, bits),
            Some(0) if relation == IntCC::UnsignedGreaterThan => Some(self.icmp(IntCC::NotEqual, a, b)),
            Some(0) if relation == IntCC::UnsignedLessThanOrEqual => Some(self.icmp(IntCC::Equal, a, b)),
            None if is_equality(relation) => {
                let ((x, more), (y, less)) = (split_offset(self.dfg(), a), split_offset(self.dfg(), b));
                let is_same = (more.wrapping_sub(less) as u64) & mask(self.ty(a)) == 0;
                (x == y).then(|| self.int(I8, (is_same == (relation == IntCC::Equal)).into()))
            }
            _ => None,
        }
    }

    fn fold_equality(&mut self, relation: IntCC, a: Value, bits: u64) -> Option<Value> {
        let holds_if_set = (relation == IntCC::Equal) == (bits != 0);
        let is_own_flag = definer(self.dfg(), a).is_some_and(|it| matches!(self.dfg().insts[it].opcode(), Icmp | Fcmp));
        Some(match self.node(a) {
            Node::Compare(..) if !holds_if_set => self.negation(a),
            _ if is_own_flag && holds_if_set => a,
            Node::Unary(Uextend, narrow) if self.possible[narrow] <= 1 || bits == 0 => {
                let constant = self.int(self.ty(narrow), bits);
                self.icmp(relation, narrow, constant)
            }
            Node::Unary(Sextend, narrow) if bits == 0 => {
                let zero = self.int(self.ty(narrow), 0);
                self.icmp(relation, narrow, zero)
            }
            Node::Binary(Bxor, x, y) if bits == 0 => self.icmp(relation, x, y),
            Node::Select(test, x, y) if self.integer(x).or(self.integer(y)).is_some() => {
                let constant = self.int(self.ty(a), bits);
                let [x, y] = [x, y].map(|arm| self.decide(relation, arm, constant));
                let [x, y] = [x?, y?].map(|truth| self.int(I8, truth.into()));
                self.select(test, x, y)
            }
            _ => return None,
        })
    }
}
