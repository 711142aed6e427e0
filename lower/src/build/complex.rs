//! Complex arithmetic (C17 G.5).

use attrcc_frontend::tree::{BinaryOp, Comparison, Expr, ExprId, ExprKind, Marks};
use attrcc_frontend::types::{FloatFormat, TypeId};
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::convert::mode;
use super::{Builder, Rvalue};

impl Builder<'_> {
    /// Evaluates an operand of arithmetic. A real one beside a complex one stays real (C17 6.3.1.8), which
    /// matters to infinities and to the sign of zero.
    pub(super) fn operand(&mut self, expr: ExprId) -> Rvalue {
        let Expr { kind, ty, marks, .. } = self.unit[expr];
        match kind {
            _ if marks.contains(Marks::CAST) => self.expr(expr),
            ExprKind::Convert(real) if self.types.is_complex(ty) && !self.types.is_complex(self.unit[real].ty) => {
                let value = self.expr(real);
                self.convert(value, self.unit[real].ty, self.types.component(ty))
            }
            _ => self.expr(expr),
        }
    }

    /// Either operand may be a `Scalar`, with no imaginary part.
    pub(super) fn complex_binary(&mut self, op: BinaryOp, left: Rvalue, right: Rvalue, ty: TypeId) -> Rvalue {
        use Rvalue::{Complex, Scalar};
        let part = self.types.component(ty);
        let mut real = |a, b| self.real_binary(op, a, b, part);
        match (op, left, right) {
            (BinaryOp::Add | BinaryOp::Sub, Complex(a, b), Complex(c, d)) => Complex(real(a, c), real(b, d)),
            (BinaryOp::Add | BinaryOp::Sub, Complex(a, b), Scalar(c)) => Complex(real(a, c), b),
            (BinaryOp::Add, Scalar(a), Complex(c, d)) => Complex(real(a, c), d),
            (BinaryOp::Sub, Scalar(a), Complex(c, d)) => Complex(real(a, c), self.negate(d, part)),
            (_, Complex(a, b), Scalar(c)) | (BinaryOp::Mul, Scalar(c), Complex(a, b)) => {
                Complex(real(a, c), real(b, c))
            }
            (BinaryOp::Mul, Complex(a, b), Complex(c, d)) => self.complex_product([a, b, c, d], ty),
            (_, Complex(a, b), Complex(c, d)) => self.complex_quotient([a, b, c, d], ty),
            _ => {
                let left = self.convert(left, part, ty);
                self.complex_binary(op, left, right, ty)
            }
        }
    }

    /// The name of libgcc's routine, for the formats that have one everywhere.
    fn complex_routine(&self, operation: &str, ty: TypeId) -> Option<String> {
        let format = self.types.float_format(self.types.component(ty)).filter(|&it| it != FloatFormat::Half)?;
        Some(format!("__{operation}{}c3", mode(format)))
    }

    fn complex_product(&mut self, operands: [Value; 4], ty: TypeId) -> Rvalue {
        let ([a, b, c, d], part) = (operands, self.types.component(ty));
        let [ac, bd, ad, bc] =
            [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| self.real_binary(BinaryOp::Mul, x, y, part));
        let (real, imaginary) =
            (self.real_binary(BinaryOp::Sub, ac, bd, part), self.real_binary(BinaryOp::Add, ad, bc, part));
        let Some(routine) = self.complex_routine("mul", ty) else { return Rvalue::Complex(real, imaginary) };
        // A NaN may hide an infinity, which the routine recovers.
        let doubtful = self.compare_floats(FloatCC::Unordered, real, imaginary, part);
        let parts = self.unless(doubtful, &[real, imaginary], |this| {
            let Rvalue::Complex(real, imaginary) = this.call_routine(&routine, ty, &operands.map(|it| (it, part)))
            else {
                unreachable!("the routine gives a complex value")
            };
            [real, imaginary].into()
        });
        Rvalue::Complex(parts[0], parts[1])
    }

    fn complex_quotient(&mut self, operands: [Value; 4], ty: TypeId) -> Rvalue {
        let part = self.types.component(ty);
        if let Some(routine) = self.complex_routine("div", ty) {
            return self.call_routine(&routine, ty, &operands.map(|value| (value, part)));
        }
        let wide = if self.types.is_float(part) { TypeId::DOUBLE } else { part };
        let operands = operands.map(|value| self.convert_real(value, part, wide));
        let [real, imaginary] = self.smith_quotient(operands, wide).map(|value| self.convert_real(value, wide, part));
        Rvalue::Complex(real, imaginary)
    }

    /// Smith's method, which scales by the larger part of the divisor. GCC uses it for integers too, so its rounding
    /// is what programs see.
    fn smith_quotient(&mut self, [a, b, c, d]: [Value; 4], ty: TypeId) -> [Value; 2] {
        let [c_size, d_size] = [c, d].map(|value| Rvalue::Scalar(self.absolute(value, ty)));
        let swap = self.compare(Comparison::Lt, c_size, d_size, ty);
        let [a, b, c, d] =
            [(b, a), (a, b), (d, c), (c, d)].map(|(swapped, kept)| self.ins().select(swap, swapped, kept));
        let ratio = self.real_binary(BinaryOp::Div, d, c, ty);
        let mut scaled = |op, x, y| {
            let product = self.real_binary(BinaryOp::Mul, y, ratio, ty);
            self.real_binary(op, x, product, ty)
        };
        let (divisor, real, imaginary) =
            (scaled(BinaryOp::Add, c, d), scaled(BinaryOp::Add, a, b), scaled(BinaryOp::Sub, b, a));
        let negated = self.negate(imaginary, ty);
        let imaginary = self.ins().select(swap, negated, imaginary);
        [real, imaginary].map(|value| self.real_binary(BinaryOp::Div, value, divisor, ty))
    }
}
