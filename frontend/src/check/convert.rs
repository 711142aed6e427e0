//! From places to values (C17 6.3.2), and from one type to another, by a cast or without one.

use crate::constant::{Evaluator, scalar};
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{FieldId, Qualifiers, TypeId, TypeKind};

impl Parser<'_> {
    /// What an expression gives as an operand: an array or function decays, and any other place is read.
    pub fn value(&mut self, expr: ExprId) -> ExprId {
        let Expr { kind, ty, span, marks } = self.unit[expr];
        if !kind.is_place() {
            return expr;
        }
        let value = match self.types().kind(ty) {
            TypeKind::Array(element, _) => self.address_as(expr, element, span),
            TypeKind::Function(_) => self.address_as(expr, ty, span),
            TypeKind::Void => {
                let address = self.address_as(expr, ty, span);
                self.discard(address, span)
            }
            _ if !self.types().is_complete(ty) => {
                invalid!(self, span, "the value has the incomplete type {}", self.show(ty))
            }
            _ => self.load(expr),
        };
        self.marked(value, marks & Marks::PARENTHESIZED)
    }

    pub fn load(&mut self, place: ExprId) -> ExprId {
        let Expr { kind, ty, span, .. } = self.unit[place];
        let ty = self.unit.types.value_type(ty);
        self.note_value_of(ty);
        let constant = match kind {
            ExprKind::Part(base, part) => self.constant_parts(base).map(|parts| parts[part as usize]),
            ExprKind::Literal(_, initializer) if self.types().is_vector(ty) => {
                match self.unit[self.unit[initializer].stores] {
                    [only] => Some(only.value),
                    _ => None,
                }
            }
            _ => None,
        };
        match constant {
            Some(value) => self.node(self.kind(value), ty, span),
            None => {
                let loaded = self.node(ExprKind::Load(place), ty, span);
                let is_constexpr =
                    matches!(kind, ExprKind::Symbol(id) if self.unit[id].traits.contains(SymbolTraits::CONSTEXPR));
                let bits = if is_constexpr { Evaluator(&self.unit).bits(loaded) } else { None };
                bits.map_or(loaded, |bits| self.constant(bits, ty, span))
            }
        }
    }

    pub fn discard(&mut self, value: ExprId, span: Span) -> ExprId {
        self.node(ExprKind::Discard(value), TypeId::VOID, span)
    }

    /// The value of a condition, as a test.
    pub fn test(&mut self, expr: ExprId) -> ExprId {
        let value = self.value(expr);
        let Expr { ty, span, .. } = self.unit[value];
        match self.types().kind(ty) {
            TypeKind::Int(_) | TypeKind::Enum(_) | TypeKind::Error => value,
            TypeKind::Pointer(_) => {
                self.check_address_test(value);
                value
            }
            TypeKind::Float(_) | TypeKind::Complex(_) => {
                let zero = self.zero(ty, span);
                self.compare_node(Comparison::Ne, value, zero, span)
            }
            _ => invalid!(self, span, "a condition needs a scalar, not {}", self.show(ty)),
        }
    }

    pub fn promote(&mut self, value: ExprId) -> ExprId {
        self.convert(value, self.types().promoted(self.ty(value)))
    }

    /// Converts between scalar types, or renames a type as one that is alike. Nothing is checked.
    pub fn convert(&mut self, value: ExprId, to: TypeId) -> ExprId {
        let Expr { kind, ty: from, span, marks } = self.unit[value];
        let (types, to) = (&self.unit.types, to.unqualified());
        if from == to || types.is_error(from) {
            return value;
        }
        if types.is_error(to) {
            return self.error_node(span);
        }
        let keeps_value = types.variant(to).width == 0 || types.variant(from).width == types.variant(to).width;
        let is_renamed = (types.plain(from) == types.plain(to) && keeps_value) || !types.is_scalar(to);
        if is_renamed {
            return self.unit.exprs.push(Expr { kind, ty: to, span, marks });
        }
        let converted = self.convert_scalar(value, to);
        self.marked(converted, marks & Marks::PARENTHESIZED)
    }

    fn convert_scalar(&mut self, value: ExprId, to: TypeId) -> ExprId {
        let Expr { ty: from, span, .. } = self.unit[value];
        if let (ExprKind::Convert(exact), true) = (self.kind(value), self.has_mark(value, Marks::EXCESS_PRECISION)) {
            return self.convert(exact, to);
        }
        let (value, part) = (self.complex_operand(value, to), self.types().component(to));
        match (self.bits(value), self.constant_parts(value).as_deref()) {
            (Some(_), _) if part != to => {
                let (real, imaginary) = (self.convert(value, part), self.zero(part, span));
                return self.node(ExprKind::Complex(real, imaginary), to, span);
            }
            (Some(bits), _) => {
                let outcome = scalar::convert(self.types(), from, to, bits);
                if let Some(folded) = self.folded(Some(outcome), to, span) {
                    return folded;
                }
            }
            (_, Some(&[real, imaginary])) if part != to => {
                let (real, imaginary) = (self.convert(real, part), self.convert(imaginary, part));
                return self.node(ExprKind::Complex(real, imaginary), to, span);
            }
            (_, Some(_)) if self.types().is_bool(to) => {
                let test = self.test(value);
                return self.convert(test, to);
            }
            (_, Some(&[real, _])) => return self.convert(real, to),
            _ => {}
        }
        let converted = self.node(ExprKind::Convert(value), to, span);
        self.truncated(converted)
    }

    /// The same bytes as a vector or integer type of the same size.
    pub fn bit_cast(&mut self, value: ExprId, to: TypeId) -> ExprId {
        let (from, to) = (self.ty(value), to.unqualified());
        let kind = if self.types().alike(from, to) { self.kind(value) } else { ExprKind::BitCast(value) };
        self.node(kind, to, self.span(value))
    }

    /// What a value was before the conversions that nobody wrote.
    pub fn unconverted(&self, mut value: ExprId) -> ExprId {
        while let (ExprKind::Convert(inner), false) = (self.kind(value), self.has_mark(value, Marks::CAST)) {
            value = inner;
        }
        value
    }

    /// What a value was before any conversion.
    pub fn uncast(&self, mut value: ExprId) -> ExprId {
        while let ExprKind::Convert(inner) = self.kind(value) {
            value = inner;
        }
        value
    }

    /// C17 6.3.2.3p3.
    pub fn is_null_constant(&self, value: ExprId) -> bool {
        let (types, ty) = (self.types(), self.ty(value));
        let is_void_pointer = types.pointee(ty).is_some_and(|it| types.is_void(it) && it.qualifiers().is_empty());
        self.unit.integer(value) == Some(0)
            && (types.is_integer(ty) || (is_void_pointer && !self.has_mark(value, Marks::FROM_POINTER)))
    }

    /// The value of an integer constant expression; `what` names it in the error if it is not one.
    pub fn integer_constant(&mut self, expr: ExprId, what: &str) -> Option<i128> {
        let value = self.value(expr);
        let result = self.evaluate_integer(value);
        if result.is_none() && !self.is_error(value) {
            error!(self, self.span(value), "{what} must be an integer constant");
        } else if result.is_some() && self.bits(value).is_none() {
            extension!(self, self.span(value), "integer constants that need objects or addresses to evaluate");
        }
        result
    }

    pub fn evaluate_integer(&self, value: ExprId) -> Option<i128> {
        self.types().is_integer(self.ty(value)).then(|| Evaluator(&self.unit).bits(value))?.map(|bits| bits as i128)
    }

    /// `(to) expr`
    pub fn cast(&mut self, expr: ExprId, to: TypeId, span: Span) -> ExprId {
        use TypeKind::*;
        let value = self.value(expr);
        let (from, mut to) = (self.ty(value), to.unqualified());
        // A value has no address, so a typedef's alignment does not stay with it.
        if self.types().variant(to).align != 0 && self.types().is_scalar(to) {
            to = self.unit.types.varied(to, |variant| (variant.align, variant.typedef) = (0, None));
        }
        let types = self.types();
        let result = match (types.kind(from), types.kind(to)) {
            (Error, _) | (_, Error) => return self.error_node(span),
            (_, Void) => {
                self.check_dropped_result(value, true);
                self.discard(value, span)
            }
            _ if !types.is_complete(to) && !types.is_function(to) && !types.is_array(to) => {
                return invalid!(self, span, "cannot cast to the incomplete type {}", self.show(to));
            }
            (Record(_), Record(_)) if types.alike(from, to) => {
                extension!(self, span, "casts of a structure or union to its own type");
                self.convert(value, to)
            }
            (_, Record(id)) if types[id].is_union => self.cast_to_union(value, to, span),
            (Vector(..), Vector(..) | Int(_) | Enum(_)) | (Int(_) | Enum(_), Vector(..))
                if types.size(from) == types.size(to) =>
            {
                self.bit_cast(value, to)
            }
            (Pointer(_), Float(_) | Complex(_)) | (Float(_) | Complex(_), Pointer(_)) => {
                self.refuse_cast(from, to, span)
            }
            _ if types.is_scalar(from) && types.is_scalar(to) => {
                self.check_cast(value, to, span);
                self.convert(value, to)
            }
            _ => self.refuse_cast(from, to, span),
        };
        let mut marks = Marks::CAST;
        marks.set(Marks::FROM_POINTER, self.types().is_pointer(from) && !self.is_null_constant(value));
        // A cast that converts nothing must not make an inner, unwritten conversion look written.
        self.unit.exprs.push(Expr { span, marks, ..self.unit[result] })
    }

    fn refuse_cast(&mut self, from: TypeId, to: TypeId, span: Span) -> ExprId {
        invalid!(self, span, "cannot cast {} to {}", self.show(from), self.show(to))
    }

    fn cast_to_union(&mut self, value: ExprId, union: TypeId, span: Span) -> ExprId {
        let (types, from) = (self.types(), self.ty(value));
        let mut fields = types.record(union).into_iter().flat_map(|record| record.fields.ids());
        let Some(field) = fields.find(|&field| types.alike(types[field].ty, from)) else {
            return invalid!(self, span, "{} has no member of type {}", self.show(union), self.show(from));
        };
        extension!(self, span, "casts to a union");
        self.union_of(union, field, value)
    }

    /// A union value with one member set.
    pub fn union_of(&mut self, union: TypeId, field: FieldId, value: ExprId) -> ExprId {
        let (field, span) = (self.unit[field], self.span(value));
        let stores = self.unit.stores.push_all([Store { offset: field.offset, bits: field.bits, ty: field.ty, value }]);
        let zero = self.types().size(field.ty) != self.types().size(union);
        let initializer = self.unit.initializers.push(Initializer { zero, stores });
        let local = self.new_local(None, span, union);
        let place = self.node(ExprKind::Literal(local, initializer), union, span);
        self.load(place)
    }

    fn check_cast(&mut self, value: ExprId, to: TypeId, span: Span) {
        let (types, from) = (self.types(), self.ty(value));
        let changes_size = types.size(from) != types.size(to) && self.bits(value).is_none();
        match (types.pointee(from), types.pointee(to)) {
            (Some(_), None) if changes_size && matches!(types.kind(to), TypeKind::Int(_)) && !types.is_bool(to) => {
                warn!(
                    self,
                    PointerToIntCast,
                    span,
                    "{} is not the size of the pointer that is cast to it",
                    self.show(to)
                );
            }
            (None, Some(_)) if changes_size && matches!(types.kind(from), TypeKind::Int(_)) && !types.is_bool(from) => {
                warn!(
                    self,
                    IntToPointerCast,
                    span,
                    "{} is not the size of the pointer that it is cast to",
                    self.show(from)
                );
            }
            (Some(source), Some(target)) => {
                let lost = types.qualifiers(source) - types.qualifiers(target) - Qualifiers::ATOMIC;
                if types.is_function(source) != types.is_function(target) && !self.is_null_constant(value) {
                    extension!(self, span, "conversions between function pointers and object pointers");
                } else if !lost.is_empty() {
                    warn!(self, CastQual, span, "the cast drops '{lost}' from what the pointer points to");
                }
            }
            _ => {}
        }
    }
}
