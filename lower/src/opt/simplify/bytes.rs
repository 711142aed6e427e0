//! Words that are put together from bytes, as portable code reads and swaps them, become one load or `bswap`.

use cranelift_codegen::ir::Opcode::*;
use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::Simplifier;
use crate::opt::alias::{Span, span};
use crate::opt::edit;
use crate::opt::node::{Node, access, definer, is_word};
use crate::shape::integer_type;

/// Where a byte of a word comes from: a value, and the number of a byte in it. `None` is a byte of zero.
type Byte = Option<(Value, u8)>;
type Bytes = [Byte; 8];

impl Simplifier<'_> {
    pub(super) fn fold_bytes(&mut self, a: Value, b: Value, ty: Type) -> Option<Value> {
        if self.may_have(a) & self.may_have(b) != 0 || !self.numbering {
            return None;
        }
        let bytes = merge(self.bytes(a, 10), self.bytes(b, 10))?;
        let count = bytes.iter().take_while(|byte| byte.is_some()).count();
        if !matches!(count, 2 | 4 | 8) || bytes[count..].iter().any(Option::is_some) {
            return None;
        }
        let (sources, narrow) = (bytes.iter().flatten().copied().collect::<Vec<_>>(), integer_type(count as u64));
        let (word, is_swapped) = self.one_value(&sources, narrow).or_else(|| self.one_load(&sources, narrow))?;
        let word = if is_swapped { self.unary(Bswap, word, narrow) } else { word };
        Some(self.resize(word, ty, Uextend))
    }

    fn bytes(&self, value: Value, depth: u32) -> Bytes {
        let size = self.ty(value).bytes() as usize;
        let inner = |operand| (depth > 0 && is_word(self.ty(operand))).then(|| self.bytes(operand, depth - 1));
        let whole_bytes = |count| self.integer(count).filter(|bits| bits % 8 == 0).map(|bits| bits as usize / 8 % size);
        let moved =
            |from: Bytes, pick: &dyn Fn(usize) -> Option<usize>| std::array::from_fn(|at| *from.get(pick(at)?)?);
        let found = match self.node(value) {
            Node::Unary(Uextend | Ireduce, a) => inner(a),
            Node::Unary(Bswap, a) => inner(a).map(|it| moved(it, &|at| (size - 1).checked_sub(at))),
            Node::Binary(Bor, a, b) => inner(a).zip(inner(b)).and_then(|(a, b)| merge(a, b)),
            Node::Binary(Ishl, a, count) => {
                whole_bytes(count).and_then(|by| Some(moved(inner(a)?, &|at| at.checked_sub(by))))
            }
            Node::Binary(Ushr, a, count) => {
                whole_bytes(count).and_then(|by| Some(moved(inner(a)?, &|at| Some(at + by))))
            }
            Node::Binary(Rotl, a, count) => {
                whole_bytes(count).and_then(|by| Some(moved(inner(a)?, &|at| Some((at + size - by) % size))))
            }
            Node::Binary(Band, a, b) => self
                .integer(b)
                .map(u64::to_le_bytes)
                .filter(|it| it.iter().all(|&it| it == 0 || it == 0xff))
                .and_then(|kept| Some(moved(inner(a)?, &|at| (kept[at] != 0).then_some(at)))),
            _ => None,
        };
        let own = found.unwrap_or_else(|| std::array::from_fn(|at| Some((value, at as u8))));
        std::array::from_fn(|at| own[at].filter(|_| at < size))
    }

    /// The bytes as the low ones of a single value, and whether they are in reverse.
    fn one_value(&mut self, sources: &[(Value, u8)], ty: Type) -> Option<(Value, bool)> {
        let value = sources[0].0;
        let (first, is_swapped) =
            order(sources.iter().map(|&(source, index)| (source == value).then_some(index.into())))?;
        (first == 0).then(|| (self.resize(value, ty, Uextend), is_swapped))
    }

    /// The bytes as one load, if they come from neighbouring memory that has not changed since.
    fn one_load(&mut self, sources: &[(Value, u8)], ty: Type) -> Option<(Value, bool)> {
        let loaded = |value| -> Option<Span> {
            let inst = definer(self.dfg(), value)?;
            let access = access(self.dfg(), inst).filter(|access| !access.is_volatile)?;
            Some(span(self.function, self.program, inst, &access)).filter(|span| self.is_current(span, value))
        };
        let base = loaded(sources[0].0)?.base;
        let position = |&(value, index): &(Value, u8)| {
            loaded(value).filter(|it| it.base == base).map(|it| it.offset.wrapping_add(index.into()))
        };
        let (first, is_swapped) = order(sources.iter().map(position))?;
        let offset = i32::try_from(first).ok()?;
        let word =
            edit::before(&mut self.function.body.clif, self.inst).ins().load(ty, crate::chunks::PLAIN, base, offset);
        self.visit_access(definer(self.dfg(), word)?);
        Some((self.dfg().resolve_aliases(word), is_swapped))
    }
}

fn merge(mut a: Bytes, b: Bytes) -> Option<Bytes> {
    for (a, b) in a.iter_mut().zip(b) {
        *a = if a.is_some() && b.is_some() { return None } else { a.or(b) };
    }
    Some(a)
}

/// The lowest of some positions that rise or fall by one, and whether they fall.
fn order(positions: impl Iterator<Item = Option<i64>>) -> Option<(i64, bool)> {
    let positions: Vec<_> = positions.collect::<Option<_>>()?;
    let step = positions[1].wrapping_sub(positions[0]);
    let is_regular = positions.windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) == step);
    (is_regular && matches!(step, 1 | -1)).then(|| (positions[0].min(positions[positions.len() - 1]), step < 0))
}
