//! The typing of unary, binary and conditional operators (C17 6.5.3 to 6.5.15), with GCC's vectors.

use crate::parse::Parser;
use crate::source::Span;
use crate::token::Punct;
use crate::tree::*;
use crate::types::{FloatFormat, Qualifiers, TypeId, TypeKind};

/// A binary operator as it was written.
#[derive(Clone, Copy)]
pub struct Operator {
    pub punct: Punct,
    pub span: Span,
}

impl BinaryOp {
    pub(crate) fn is_shift(self) -> bool {
        matches!(self, BinaryOp::Shl | BinaryOp::Shr)
    }

    fn needs_integers(self) -> bool {
        !matches!(self, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div)
    }
}

impl Parser<'_> {
    /// `+`, `-`, `~` and `!`
    pub fn unary_operator(&mut self, punct: Punct, operand: ExprId, span: Span) -> ExprId {
        let value = if punct == Punct::Bang { self.test(operand) } else { self.value(operand) };
        let (types, ty) = (self.types(), self.ty(value));
        let is_number = types.is_arithmetic(types.component(ty));
        let op = match punct {
            _ if types.is_error(ty) => return value,
            Punct::Bang => return self.not_node(value, span),
            Punct::Plus if is_number => None,
            Punct::Minus if is_number => Some(UnaryOp::Negate),
            Punct::Tilde if types.is_complex(ty) || types.is_integer(types.component(ty)) => Some(UnaryOp::Complement),
            _ => return invalid!(self, span, "unary '{}' does not apply to {}", punct.as_str(), self.show(ty)),
        };
        let value = self.promote(value);
        match op {
            Some(op) => self.unary_node(op, value, span),
            None => self.node(self.kind(value), self.ty(value), span),
        }
    }

    pub fn refuse_operands(&mut self, operator: Operator, left: ExprId, right: ExprId) -> ExprId {
        if self.is_error(left) || self.is_error(right) {
            return self.error_node(operator.span);
        }
        let (left, right) = (self.show(self.ty(left)), self.show(self.ty(right)));
        invalid!(self, operator.span, "'{}' does not apply to {left} and {right}", operator.punct.as_str())
    }

    /// The arithmetic, bitwise and shift operators, on values.
    pub fn arithmetic(&mut self, op: BinaryOp, operator: Operator, left: ExprId, right: ExprId) -> ExprId {
        use TypeKind::{Enum, Int, Pointer};
        let span = self.span(left).to(self.span(right));
        let (types, left_type, right_type) = (self.types(), self.ty(left), self.ty(right));
        match (op, types.kind(left_type), types.kind(right_type)) {
            (BinaryOp::Add | BinaryOp::Sub, Pointer(_), Int(_) | Enum(_)) => {
                self.pointer_add(left, right, op == BinaryOp::Sub, span)
            }
            (BinaryOp::Add, Int(_) | Enum(_), Pointer(_)) => self.pointer_add(right, left, false, span),
            (BinaryOp::Sub, Pointer(a), Pointer(b)) if types.alike(a, b) => self.pointer_difference(left, right, span),
            _ if types.is_complex(left_type) != types.is_complex(right_type) && self.scales(op, left, right) => {
                self.mixed_complex(op, left, right, span)
            }
            _ => match self.balance(op, operator, left, right) {
                Some((left, right)) => {
                    let result = self.binary_node(op, left, right, span);
                    self.with_excess_precision(result, left_type, right_type)
                }
                None => self.refuse_operands(operator, left, right),
            },
        }
    }

    /// Converts the operands of an operator on numbers or vectors, or gives `None` if it does not apply to them.
    pub fn balance(
        &mut self,
        op: BinaryOp,
        operator: Operator,
        left: ExprId,
        right: ExprId,
    ) -> Option<(ExprId, ExprId)> {
        let (types, left_type, right_type) = (self.types(), self.ty(left), self.ty(right));
        let applies = |ty| {
            let element = if types.is_vector(ty) { types.component(ty) } else { ty };
            if op.needs_integers() { types.is_integer(element) } else { types.is_arithmetic(element) }
        };
        if !applies(left_type) || !applies(right_type) {
            return None;
        }
        if types.is_vector(left_type) || types.is_vector(right_type) {
            return self.balance_vectors(left, right);
        }
        let (left, right) =
            if op.is_shift() { (self.promote(left), self.promote(right)) } else { self.usual(left, right) };
        self.check_right_operand(op, operator.span, left, right);
        Some((left, right))
    }

    /// The usual arithmetic conversions. `_Float16` computes in `float`.
    pub fn usual(&mut self, left: ExprId, right: ExprId) -> (ExprId, ExprId) {
        let ty = self.unit.types.common(self.ty(left), self.ty(right));
        let ty = if self.is_half(ty) { TypeId::FLOAT } else { ty };
        (self.convert(left, ty), self.convert(right, ty))
    }

    fn is_half(&self, ty: TypeId) -> bool {
        self.types().float_format(ty) == Some(FloatFormat::Half)
    }

    /// Gives a result that was computed in `float` the type `_Float16`, if that is its operands' common type.
    fn with_excess_precision(&mut self, result: ExprId, left: TypeId, right: TypeId) -> ExprId {
        if self.ty(result) != TypeId::FLOAT {
            return result;
        }
        let ty = self.unit.types.common(left, right);
        let rounded = self.convert(result, ty);
        if self.is_half(ty) { self.marked(rounded, Marks::EXCESS_PRECISION) } else { rounded }
    }

    /// A scalar goes in every lane, and two vectors may differ only in the sign of their lanes.
    fn balance_vectors(&mut self, left: ExprId, right: ExprId) -> Option<(ExprId, ExprId)> {
        let (types, left_type, right_type) = (self.types(), self.ty(left), self.ty(right));
        let fits = |scalar, lane| types.is_integer(scalar) || (types.is_float(scalar) && types.is_float(lane));
        match (types.kind(left_type), types.kind(right_type)) {
            (TypeKind::Vector(..), TypeKind::Vector(..)) => {
                self.same_shape(left_type, right_type).then(|| (left, self.bit_cast(right, left_type)))
            }
            (TypeKind::Vector(lane, _), _) => fits(right_type, lane).then(|| (left, self.splat(right, left_type))),
            (_, TypeKind::Vector(lane, _)) => fits(left_type, lane).then(|| (self.splat(left, right_type), right)),
            _ => None,
        }
    }

    /// Whether two vector types have the same size, number of lanes, and kind of lane.
    pub fn same_shape(&self, left: TypeId, right: TypeId) -> bool {
        let types = self.types();
        let shape = |ty| (types.size(ty), types.size(types.component(ty)), types.float_format(types.component(ty)));
        shape(left) == shape(right)
    }

    /// Whether an operation on a complex and a real operand works part by part (C17 G.5).
    pub(super) fn scales(&self, op: BinaryOp, left: ExprId, right: ExprId) -> bool {
        let (types, left, right) = (self.types(), self.ty(left), self.ty(right));
        let is_floating = types.is_float(types.component(left)) || types.is_float(types.component(right));
        let is_by_complex = op == BinaryOp::Div && types.is_complex(right);
        types.is_arithmetic(left) && types.is_arithmetic(right) && is_floating && !op.needs_integers() && !is_by_complex
    }

    /// Making the real operand complex would lose the sign of a zero, and turn an infinity into a NaN.
    fn mixed_complex(&mut self, op: BinaryOp, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let ty = self.unit.types.common(self.ty(left), self.ty(right));
        let is_complex = [left, right].map(|operand| self.types().is_complex(self.ty(operand)));
        let saved = [0, 1].map(|side| {
            let operand =
                self.convert([left, right][side], if is_complex[side] { ty } else { self.types().component(ty) });
            self.save(operand)
        });
        let [real, imaginary] = [Part::Real, Part::Imaginary].map(|part| {
            let [left, right] = [0, 1].map(|side| {
                let whole = self.reuse(saved[side]);
                let piece = if is_complex[side] { self.part(whole, part, span) } else { whole };
                self.value(piece)
            });
            match (part, op) {
                (Part::Imaginary, BinaryOp::Add | BinaryOp::Sub) if is_complex[0] => left,
                (Part::Imaginary, BinaryOp::Add) => right,
                (Part::Imaginary, BinaryOp::Sub) => self.unary_node(UnaryOp::Negate, right, span),
                _ => self.binary_node(op, left, right, span),
            }
        });
        let result = self.node(ExprKind::Complex(real, imaginary), ty, span);
        saved.into_iter().rfold(result, |result, saved| self.after(saved, result))
    }

    /// The size of what a pointer points to, as a `ptrdiff_t`.
    fn stride(&mut self, pointer: TypeId, span: Span) -> ExprId {
        let pointee = self.types().pointee(pointer).unwrap_or(TypeId::ERROR);
        match self.size_of(pointee, span) {
            Some(size) => self.convert(size, self.types().ptrdiff_t()),
            None => invalid!(self, span, "arithmetic on a pointer to the incomplete type {}", self.show(pointee)),
        }
    }

    /// The number of bytes in `count` elements.
    pub fn scaled(&mut self, pointer: TypeId, count: ExprId, span: Span) -> ExprId {
        let (count, stride) = (self.convert(count, self.types().ptrdiff_t()), self.stride(pointer, span));
        if self.bits(stride) == Some(1) {
            count
        } else {
            self.quietly(|it| it.binary_node(BinaryOp::Mul, count, stride, span))
        }
    }

    pub fn pointer_add(&mut self, pointer: ExprId, count: ExprId, negate: bool, span: Span) -> ExprId {
        let ty = self.ty(pointer);
        let mut offset = self.scaled(ty, count, span);
        if negate {
            offset = self.quietly(|it| it.unary_node(UnaryOp::Negate, offset, span));
        }
        match self.bits(pointer).zip(self.bits(offset)) {
            Some((base, offset)) => {
                let address = self.constant((base.wrapping_add(offset) as u64).into(), ty, span);
                self.marked(address, Marks::FROM_POINTER)
            }
            None => self.node(ExprKind::PointerAdd { pointer, offset }, ty, span),
        }
    }

    fn pointer_difference(&mut self, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let ty = self.types().ptrdiff_t();
        let bytes = match self.bits(left).zip(self.bits(right)) {
            Some((left, right)) => self.constant(left.wrapping_sub(right) as i64 as u128, ty, span),
            None => self.node(ExprKind::PointerDifference(left, right), ty, span),
        };
        let stride = self.stride(self.ty(left), span);
        match self.bits(stride) {
            Some(0) => invalid!(self, span, "cannot subtract pointers to a type of size 0"),
            Some(1) => bytes,
            _ => self.binary_node(BinaryOp::ExactDiv, bytes, stride, span),
        }
    }

    /// The relational and equality operators, on values.
    pub fn comparison(&mut self, comparison: Comparison, operator: Operator, left: ExprId, right: ExprId) -> ExprId {
        use TypeKind::{Complex, Enum, Int, Pointer, Vector};
        let span = self.span(left).to(self.span(right));
        let (types, left_type, right_type) = (self.types(), self.ty(left), self.ty(right));
        let is_equality = matches!(comparison, Comparison::Eq | Comparison::Ne);
        let operands = match (types.kind(left_type), types.kind(right_type)) {
            // If one is unsigned, both are.
            (Vector(..), Vector(..)) if types.is_signed(left_type) && !types.is_signed(right_type) => {
                self.balance_vectors(right, left).map(|(right, left)| (left, right))
            }
            (Vector(..), _) | (_, Vector(..)) => self.balance_vectors(left, right),
            (Complex(_), _) | (_, Complex(_)) if !is_equality => None,
            (Pointer(_), Pointer(_)) => {
                self.check_pointer_comparison(is_equality, operator.span, left, right);
                Some((left, right))
            }
            (Pointer(_), Int(_) | Enum(_)) => Some((left, self.compared_with_pointer(right, left, is_equality))),
            (Int(_) | Enum(_), Pointer(_)) => Some((self.compared_with_pointer(left, right, is_equality), right)),
            _ if types.is_arithmetic(left_type) && types.is_arithmetic(right_type) => {
                self.check_comparison(is_equality, operator.span, left, right);
                self.check_limits(comparison, operator.span, left, right);
                Some(self.usual(left, right))
            }
            _ => None,
        };
        match operands {
            Some((left, right)) => self.compare_node(comparison, left, right, span),
            None => self.refuse_operands(operator, left, right),
        }
    }

    fn compared_with_pointer(&mut self, integer: ExprId, pointer: ExprId, is_equality: bool) -> ExprId {
        if !self.is_null_constant(integer) {
            warn!(self, Constraint, self.span(integer), "a pointer is compared with an integer");
        } else if !is_equality {
            extension!(self, self.span(integer), "ordered comparisons of a pointer with 0");
        }
        self.convert(integer, self.ty(pointer))
    }

    fn check_pointer_comparison(&mut self, is_equality: bool, span: Span, left: ExprId, right: ExprId) {
        let types = self.types();
        let [a, b] = [left, right].map(|side| types.pointee(self.ty(side)).unwrap_or(TypeId::ERROR));
        if !types.alike(a, b) && !(is_equality && (types.is_void(a) || types.is_void(b))) {
            let (left, right) = (self.show(self.ty(left)), self.show(self.ty(right)));
            warn!(self, CompareDistinctPointerTypes, span, "{left} is compared with {right} without a cast");
        }
        self.check_string_comparison(span, left, right);
    }

    /// `test ? then : otherwise`, on values.
    pub fn conditional(&mut self, test: ExprId, then: ExprId, otherwise: ExprId, span: Span) -> ExprId {
        let Some(ty) = self.conditional_type(then, otherwise, span).filter(|_| !self.is_error(test)) else {
            return self.error_node(span);
        };
        let [then, otherwise] = [then, otherwise].map(|arm| match self.types().kind(ty) {
            TypeKind::Void if !self.types().is_void(self.ty(arm)) => self.discard(arm, span),
            TypeKind::Vector(..) => self.bit_cast(arm, ty),
            _ => self.convert(arm, ty),
        });
        let result = self.conditional_node(test, then, otherwise, span);
        if self.types().is_pointer(ty) { self.marked(result, Marks::FROM_POINTER) } else { result }
    }

    fn conditional_type(&mut self, then: ExprId, otherwise: ExprId, span: Span) -> Option<TypeId> {
        use TypeKind::{Enum, Error, Int, Pointer, Vector, Void};
        let (types, left, right) = (self.types(), self.ty(then), self.ty(otherwise));
        Some(match (types.kind(left), types.kind(right)) {
            (Error, _) | (_, Error) => return None,
            _ if types.is_arithmetic(left) && types.is_arithmetic(right) => self.unit.types.common(left, right),
            (Void, Void) => TypeId::VOID,
            (Void, _) | (_, Void) => {
                extension!(self, span, "conditionals with only one 'void' arm");
                TypeId::VOID
            }
            (Pointer(_), _) if self.is_null_constant(otherwise) => left,
            (_, Pointer(_)) if self.is_null_constant(then) => right,
            (Pointer(left), Pointer(right)) => self.common_pointer(left, right, span),
            (Pointer(_), Int(_) | Enum(_)) | (Int(_) | Enum(_), Pointer(_)) => {
                warn!(self, IntConversion, span, "one arm of the conditional is a pointer and the other an integer");
                if self.types().is_pointer(left) { left } else { right }
            }
            (Vector(..), Vector(..)) if self.same_shape(left, right) => left,
            _ if types.alike(left, right) => left,
            _ => {
                error!(
                    self,
                    span,
                    "the arms of the conditional have types {} and {}",
                    self.show(left),
                    self.show(right)
                );
                return None;
            }
        })
    }

    /// The type of a conditional between pointers to these two types (C17 6.5.15p6).
    fn common_pointer(&mut self, left: TypeId, right: TypeId, span: Span) -> TypeId {
        let types = &mut self.unit.types;
        let mut qualifiers = types.qualifiers(left) | types.qualifiers(right);
        let pointee = if types.alike(left, right) {
            types.composite(left, right)
        } else {
            if !types.is_void(left) && !types.is_void(right) {
                let (left, right) = (self.show(left), self.show(right));
                warn!(
                    self,
                    IncompatiblePointerTypes, span, "the arms of the conditional point to {left} and to {right}"
                );
            }
            qualifiers -= Qualifiers::ATOMIC;
            TypeId::VOID
        };
        let pointee = self.unit.types.qualified(pointee, qualifiers);
        self.unit.types.pointer(pointee)
    }
}
