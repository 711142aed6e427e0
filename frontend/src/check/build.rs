//! Making nodes from operands that are already checked and converted. Constants are folded here.

use rustc_apfloat::Status;

use crate::builtins::Builtin;
use crate::constant::scalar::{self, Outcome};
use crate::constant::{Evaluator, Image};
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{Qualifiers, TypeId, TypeKind};

/// A value that is evaluated once and used many times.
#[derive(Clone, Copy)]
pub struct Saved {
    /// What stores it in a hidden local, unless it is a constant.
    setup: Option<ExprId>,
    source: ExprId,
}

impl Parser<'_> {
    pub fn node(&mut self, kind: ExprKind, ty: TypeId, span: Span) -> ExprId {
        self.unit.exprs.push(Expr { kind, ty, span, marks: Marks::empty() })
    }

    pub fn error_node(&mut self, span: Span) -> ExprId {
        self.node(ExprKind::Error, TypeId::ERROR, span)
    }

    pub fn ty(&self, expr: ExprId) -> TypeId {
        self.unit[expr].ty
    }

    pub fn kind(&self, expr: ExprId) -> ExprKind {
        self.unit[expr].kind
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.unit[expr].span
    }

    pub fn is_error(&self, expr: ExprId) -> bool {
        self.types().is_error(self.ty(expr))
    }

    pub fn marked(&mut self, expr: ExprId, marks: Marks) -> ExprId {
        self.unit.exprs[expr].marks |= marks;
        expr
    }

    pub fn has_mark(&self, expr: ExprId, marks: Marks) -> bool {
        self.unit[expr].marks.intersects(marks)
    }

    /// The bits of an integer, floating or pointer constant.
    pub fn bits(&self, expr: ExprId) -> Option<u128> {
        match self.kind(expr) {
            ExprKind::Int(bits) | ExprKind::Float(bits) => Some(bits.get()),
            _ => None,
        }
    }

    pub fn constant(&mut self, bits: u128, ty: TypeId, span: Span) -> ExprId {
        let bits = Bits::new(bits);
        self.node(if self.types().is_float(ty) { ExprKind::Float(bits) } else { ExprKind::Int(bits) }, ty, span)
    }

    pub fn int(&mut self, value: impl Into<i128>, span: Span) -> ExprId {
        self.constant(value.into() as u128, TypeId::INT, span)
    }

    pub fn size_constant(&mut self, value: u64, span: Span) -> ExprId {
        self.constant(value.into(), self.types().size_t(), span)
    }

    pub fn nothing(&mut self, span: Span) -> ExprId {
        self.node(ExprKind::Nothing, TypeId::VOID, span)
    }

    /// Zero, of a scalar or vector type.
    pub fn zero(&mut self, ty: TypeId, span: Span) -> ExprId {
        let zero = self.int(0, span);
        if self.types().is_vector(ty) { self.splat(zero, ty) } else { self.convert(zero, ty) }
    }

    pub fn splat(&mut self, value: ExprId, vector: TypeId) -> ExprId {
        let lane = self.convert(value, self.types().component(vector));
        self.node(ExprKind::Splat(lane), vector, self.span(value))
    }

    pub fn vector(&mut self, lanes: Vec<ExprId>, ty: TypeId, span: Span) -> ExprId {
        let lanes = self.unit.expr_lists.push_all(lanes);
        self.node(ExprKind::Vector(lanes), ty, span)
    }

    /// The constant for a result, unless computing it at run time raises an exception or depends on the rounding mode.
    pub fn folded(&mut self, outcome: Option<Outcome>, ty: TypeId, span: Span) -> Option<ExprId> {
        let Outcome { status, value } = outcome?;
        let is_run = !self.context.needs_constant && !self.bodies.is_empty();
        let mut observable = Status::INVALID_OP | Status::DIV_BY_ZERO | Status::OVERFLOW;
        observable.set(Status::INEXACT, self.options().rounding_math);
        let is_left = self.types().is_float(ty) && is_run && status.intersects(observable);
        if status == Status::OVERFLOW && self.types().is_integer(ty) && !self.context.is_unevaluated {
            warn!(self, Overflow, span, "the result does not fit in {}, and wraps to {}", self.show(ty), value as i128);
        }
        (!is_left).then(|| self.constant(value, ty, span))
    }

    /// The lanes of a vector, or the parts of a complex number, if they are all constants.
    pub fn constant_parts(&self, expr: ExprId) -> Option<Vec<ExprId>> {
        let parts = match (self.kind(expr), self.types().kind(self.ty(expr))) {
            (ExprKind::Complex(real, imaginary), _) => vec![real, imaginary],
            (ExprKind::Vector(lanes), _) => self.unit[lanes].to_vec(),
            (ExprKind::Splat(lane), TypeKind::Vector(_, count)) => vec![lane; count as usize],
            _ => return None,
        };
        parts.iter().all(|&part| self.bits(part).is_some()).then_some(parts)
    }

    /// Brings the result of arithmetic on a wide bit-field back to that field's precision.
    pub fn truncated(&mut self, expr: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.unit[expr];
        match self.types().variant(ty).width {
            0 => expr,
            width => self.node(ExprKind::Truncate(expr, width), ty, span),
        }
    }

    pub fn unary_node(&mut self, op: UnaryOp, operand: ExprId, span: Span) -> ExprId {
        let ty = self.ty(operand);
        let operand = self.complex_operand(operand, ty);
        let outcome = self.bits(operand).and_then(|bits| scalar::unary(self.types(), op, ty, bits));
        if let Some(folded) = self.folded(outcome, ty, span) {
            return folded;
        }
        match self.constant_parts(operand) {
            Some(parts) if self.types().is_complex(ty) => {
                let real = if op == UnaryOp::Negate { self.unary_node(op, parts[0], span) } else { parts[0] };
                let imaginary = self.unary_node(UnaryOp::Negate, parts[1], span);
                self.node(ExprKind::Complex(real, imaginary), ty, span)
            }
            Some(lanes) => {
                let lanes = self.quietly(|it| lanes.into_iter().map(|lane| it.unary_node(op, lane, span)).collect());
                self.vector(lanes, ty, span)
            }
            None => {
                let result = self.node(ExprKind::Unary(op, operand), ty, span);
                self.truncated(result)
            }
        }
    }

    /// Builds nodes that the programmer did not write, and so is not to be warned about.
    pub fn quietly<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.within(|context| context.is_unevaluated = true, build)
    }

    pub fn binary_node(&mut self, op: BinaryOp, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let ty = self.ty(left);
        let [left, right] = [left, right].map(|operand| self.complex_operand(operand, ty));
        let operands = self.bits(left).zip(self.bits(right));
        let outcome = operands.and_then(|(left, right)| scalar::binary(self.types(), op, ty, left, right));
        if let Some(folded) = self.folded(outcome, ty, span) {
            return folded;
        }
        match self.constant_parts(left).and_then(|left| Some((left, self.constant_parts(right)?))) {
            Some((left, right)) if self.types().is_vector(ty) => {
                let pairs = left.into_iter().zip(right);
                let lanes =
                    self.quietly(|it| pairs.map(|(left, right)| it.binary_node(op, left, right, span)).collect());
                return self.vector(lanes, ty, span);
            }
            Some((left, right)) => {
                let parts = [left[0], left[1], right[0], right[1]];
                if let Some(folded) = self.quietly(|it| it.fold_complex(op, parts, ty, span)) {
                    return folded;
                }
            }
            None => {}
        }
        let result = self.node(ExprKind::Binary(op, left, right), ty, span);
        self.truncated(result)
    }

    pub fn compare_node(&mut self, comparison: Comparison, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let ty = self.ty(left);
        let holds = |it: &Self, comparison, left, right| {
            Some(scalar::compare(it.types(), comparison, it.ty(left), it.bits(left)?, it.bits(right)?))
        };
        if let Some(truth) = holds(self, comparison, left, right) {
            return self.int(truth, span);
        }
        let result = if self.types().is_vector(ty) { self.unit.types.mask_type(ty) } else { TypeId::INT };
        let Some((lefts, rights)) = self.constant_parts(left).and_then(|it| Some((it, self.constant_parts(right)?)))
        else {
            return self.node(ExprKind::Compare(comparison, left, right), result, span);
        };
        let mut pairs = lefts.into_iter().zip(rights);
        if result == TypeId::INT {
            let is_equal = pairs.all(|(left, right)| holds(self, Comparison::Eq, left, right) == Some(true));
            return self.int(is_equal == (comparison == Comparison::Eq), span);
        }
        let lane = self.types().component(result);
        let mask =
            |it: &Self, left, right| if holds(it, comparison, left, right) == Some(true) { u128::MAX } else { 0 };
        let lanes = pairs.map(|(left, right)| self.constant(mask(self, left, right), lane, span)).collect();
        self.vector(lanes, result, span)
    }

    pub fn not_node(&mut self, test: ExprId, span: Span) -> ExprId {
        match self.bits(test) {
            Some(bits) => self.int(bits == 0, span),
            None => self.node(ExprKind::Not(test), TypeId::INT, span),
        }
    }

    /// `&&` if `is_and`, and otherwise `||`.
    pub fn logical_node(&mut self, is_and: bool, left: ExprId, right: ExprId, span: Span) -> ExprId {
        match (self.bits(left), self.bits(right)) {
            (Some(left), _) if (left != 0) != is_and => {
                let decided = self.int(!is_and, span);
                self.marked(decided, Marks::SYNTHETIC)
            }
            (Some(_), Some(right)) => self.int(right != 0, span),
            _ if is_and => self.node(ExprKind::And(left, right), TypeId::INT, span),
            _ => self.node(ExprKind::Or(left, right), TypeId::INT, span),
        }
    }

    pub fn conditional_node(&mut self, test: ExprId, then: ExprId, otherwise: ExprId, span: Span) -> ExprId {
        match self.bits(test) {
            Some(bits) => {
                let chosen = self.unit[if bits != 0 { then } else { otherwise }];
                self.unit.exprs.push(Expr {
                    span,
                    marks: chosen.marks & Marks::FROM_POINTER | Marks::SYNTHETIC,
                    ..chosen
                })
            }
            None => self.node(ExprKind::Conditional { test, then, otherwise }, self.ty(then), span),
        }
    }

    pub fn builtin_node(&mut self, builtin: Builtin, arguments: &[ExprId], ty: TypeId, span: Span) -> ExprId {
        let values: Option<smallvec::SmallVec<[u128; 2]>> = arguments.iter().map(|&it| self.bits(it)).collect();
        let first = arguments.first().map(|&first| self.ty(first));
        if let Some(bits) =
            first.zip(values).and_then(|(ty, values)| scalar::builtin(self.types(), builtin, ty, &values))
        {
            return self.constant(bits, ty, span);
        }
        let arguments = self.unit.expr_lists.push_all(arguments.iter().copied());
        self.node(ExprKind::Builtin(builtin, arguments), ty, span)
    }

    /// Evaluates `first` for its effects, then gives `value`.
    pub fn sequence(&mut self, first: ExprId, value: ExprId) -> ExprId {
        if self.is_error(value) {
            return value;
        }
        let comma = self.node(ExprKind::Comma(first, value), self.ty(value), self.span(value));
        self.marked(comma, Marks::SYNTHETIC)
    }

    pub fn local_place(&mut self, local: LocalId, span: Span) -> ExprId {
        self.node(ExprKind::Local(local), self.unit[local].ty, span)
    }

    pub fn load_local(&mut self, local: LocalId, span: Span) -> ExprId {
        let place = self.local_place(local, span);
        self.load(place)
    }

    /// A new hidden local, and the assignment of `value` to it.
    pub fn temporary(&mut self, value: ExprId) -> (LocalId, ExprId) {
        let Expr { ty, span, .. } = self.unit[value];
        let local = self.new_local(None, span, ty);
        let place = self.local_place(local, span);
        (local, self.node(ExprKind::Assign { place, value }, ty, span))
    }

    pub fn save(&mut self, value: ExprId) -> Saved {
        if self.bits(value).is_some() || self.constant_parts(value).is_some() || self.is_error(value) {
            return Saved { setup: None, source: value };
        } else if let Some(source) = self.context.needs_constant.then(|| self.evaluated(value)).flatten() {
            return Saved { setup: None, source };
        }
        let (local, setup) = self.temporary(value);
        Saved { setup: Some(setup), source: self.local_place(local, self.span(value)) }
    }

    /// The same value as a read of a constant object, which costs nothing to evaluate again.
    fn evaluated(&mut self, value: ExprId) -> Option<ExprId> {
        let place = self.static_copy(value, self.ty(value).with(Qualifiers::CONST))?;
        Some(self.load(place))
    }

    /// A new static object of type `ty` that starts with a value, if that is constant.
    pub fn static_copy(&mut self, value: ExprId, ty: TypeId) -> Option<ExprId> {
        let (mut image, span) = (Image::default(), self.span(value));
        Evaluator(&self.unit).store(&mut image, Store { offset: 0, bits: None, ty: self.ty(value), value })?;
        let symbol = self.data_symbol(ty, image.finish(self.types().size(ty)?), span);
        Some(self.node(ExprKind::Symbol(symbol), ty, span))
    }

    /// One more use of a saved value.
    pub fn reuse(&mut self, saved: Saved) -> ExprId {
        if saved.setup.is_some() { self.load(saved.source) } else { saved.source }
    }

    /// Evaluates a saved value, then `value`, which uses it.
    pub fn after(&mut self, saved: Saved, value: ExprId) -> ExprId {
        saved.setup.map_or(value, |setup| self.sequence(setup, value))
    }

    /// Puts the sizes that have been pending since `mark` before a value.
    pub fn after_sizes(&mut self, mark: usize, value: ExprId) -> ExprId {
        let sizes = self.sizes.split_off(mark);
        sizes.into_iter().rfold(value, |value, size| self.sequence(size, value))
    }

    pub fn statement_node(&mut self, kind: StmtKind, span: Span) -> StmtId {
        self.unit.stmts.push(Stmt { kind, span })
    }

    /// Adds a statement to the open block.
    pub fn emit(&mut self, kind: StmtKind, span: Span) {
        let statement = self.statement_node(kind, span);
        self.statements.push(statement);
    }

    /// Adds the sizes that have been pending since `mark` to the open block.
    pub fn emit_sizes(&mut self, mark: usize) {
        for size in self.sizes.split_off(mark) {
            self.emit(StmtKind::Expr(size), self.span(size));
        }
    }
}
