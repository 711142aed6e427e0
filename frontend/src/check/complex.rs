//! Folding of complex constants.

use crate::constant::{Evaluator, scalar};
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::BinaryOp::{Add, Div, Mul, Sub};
use crate::tree::*;
use crate::types::{FloatKind, TypeId};

impl Parser<'_> {
    /// An operand of a complex operation. Where a constant is needed, it is evaluated now, as only folding does those.
    pub(super) fn complex_operand(&mut self, value: ExprId, result: TypeId) -> ExprId {
        let is_wanted = self.context.needs_constant && self.types().is_complex(result);
        is_wanted.then(|| self.evaluated_number(value)).flatten().unwrap_or(value)
    }

    fn evaluated_number(&mut self, value: ExprId) -> Option<ExprId> {
        let Expr { ty, span, .. } = self.unit[value];
        if !self.types().is_complex(ty) {
            return Evaluator(&self.unit).bits(value).map(|bits| self.constant(bits, ty, span));
        }
        let [real, imaginary] = [Part::Real, Part::Imaginary].map(|part| {
            let place = self.part(value, part, span);
            let part = self.value(place);
            self.evaluated_number(part)
        });
        Some(self.node(ExprKind::Complex(real?, imaginary?), ty, span))
    }

    /// The schoolbook formulas, with products in the widest format. What does not come out finite is left to run time.
    pub(super) fn fold_complex(&mut self, op: BinaryOp, parts: [ExprId; 4], ty: TypeId, span: Span) -> Option<ExprId> {
        let part = self.types().component(ty);
        let (is_linear, is_integer) = (matches!(op, Add | Sub), self.types().is_integer(part));
        let wide = if is_integer || is_linear { part } else { FloatKind::Float128.id() };
        let [a, b, c, d] = parts.map(|part| self.convert(part, wide));
        let mut products = |[w, x]: [ExprId; 2], op, [y, z]: [ExprId; 2]| {
            let (left, right) = (self.binary_node(Mul, w, x, span), self.binary_node(Mul, y, z, span));
            self.binary_node(op, left, right, span)
        };
        let results = match op {
            Mul => [products([a, c], Sub, [b, d]), products([a, d], Add, [b, c])],
            Div if is_integer => self.smith_quotient([a, b, c, d], span)?,
            Div => {
                let norm = products([c, c], Add, [d, d]);
                let scaled = [products([a, c], Add, [b, d]), products([b, c], Sub, [a, d])];
                scaled.map(|part| self.binary_node(Div, part, norm, span))
            }
            _ => [self.binary_node(op, a, c, span), self.binary_node(op, b, d, span)],
        };
        let [real, imaginary] = results.map(|result| self.convert(result, part));
        let is_number = |bits| is_linear || scalar::compare(self.types(), Comparison::Eq, part, bits, bits);
        let is_folded = is_number(self.bits(real)?) && is_number(self.bits(imaginary)?);
        is_folded.then(|| self.node(ExprKind::Complex(real, imaginary), ty, span))
    }

    /// Integers round at each step, so they must take the steps that they do at run time.
    fn smith_quotient(&mut self, [a, b, c, d]: [ExprId; 4], span: Span) -> Option<[ExprId; 2]> {
        let size = |part| {
            let value = self.unit.integer(part)?;
            Some(if self.types().is_signed(self.ty(part)) { value.unsigned_abs() } else { value as u128 })
        };
        let swap = size(c)? < size(d)?;
        let [a, b, c, d] = if swap { [b, a, d, c] } else { [a, b, c, d] };
        let ratio = self.binary_node(Div, d, c, span);
        let [divisor, real, imaginary] = [(Add, c, d), (Add, a, b), (Sub, b, a)].map(|(op, x, y)| {
            let product = self.binary_node(Mul, y, ratio, span);
            self.binary_node(op, x, product, span)
        });
        let imaginary = if swap { self.unary_node(UnaryOp::Negate, imaginary, span) } else { imaginary };
        Some([real, imaginary].map(|part| self.binary_node(Div, part, divisor, span)))
    }
}
