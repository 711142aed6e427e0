//! Expressions that designate objects: names, members, subscripts, `*` and `&`.

use super::scope::Meaning;
use crate::attributes::Notice;
use crate::constant::{Constant, Evaluator};

use crate::name::Name;
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{Field, FieldId, Qualifiers, RecordId, TypeId, TypeKind};

impl Parser<'_> {
    /// An identifier in an expression. `is_read` is false where that is yet to be seen.
    pub fn name_expression(&mut self, name: Name, span: Span, is_read: bool) -> ExprId {
        match self.meaning(name) {
            Some(Meaning::Local(id)) => {
                let local = &mut self.unit.locals[id];
                local.traits |= if is_read { LocalTraits::NAMED | LocalTraits::READ } else { LocalTraits::NAMED };
                self.check_notice(self.attributes.local_notices.get(&id).copied(), name, span);
                match self.context.needs_constant.then(|| self.constant_locals.get(&id)).flatten() {
                    Some(&initializer) => self.node(ExprKind::Literal(id, initializer), self.unit[id].ty, span),
                    None => self.local_place(id, span),
                }
            }
            Some(Meaning::Symbol(id)) => {
                self.unit.symbols[id].traits |= if is_read { SymbolTraits::READ } else { SymbolTraits::empty() };
                self.check_notice(self.unit[id].attributes.notice, name, span);
                self.symbol_place(id, span)
            }
            Some(Meaning::Enumerator(id)) => {
                let enumerator = self.types().enumerators[id];
                self.check_notice(enumerator.notice, name, span);
                self.constant(enumerator.value as u128, enumerator.ty, span)
            }
            Some(Meaning::Error) => self.error_node(span),
            _ if !self.undeclared.insert((self.function_id(), name)) => self.error_node(span),
            _ => invalid!(self, span, "{} is not declared{}", self.quote(name), self.similar_name(name)),
        }
    }

    pub fn symbol_place(&mut self, id: SymbolId, span: Span) -> ExprId {
        // A function that only calls itself is unused.
        if self.function_id().is_none_or(|function| self.unit[function].symbol != id) {
            self.unit.symbols[id].traits |= SymbolTraits::NAMED;
        }
        if let Some(function) = self.function_id() {
            self.unit.functions[function].references.push(id);
        }
        self.node(ExprKind::Symbol(id), self.unit[id].ty, span)
    }

    /// Reports a use of something `deprecated` or `unavailable`.
    pub fn check_notice(&mut self, notice: Option<Notice>, name: impl Into<Option<Name>>, span: Span) {
        let Some(Notice { is_unavailable, message }) = notice else { return };
        let name = self.quote(name);
        let reason = message.map_or(String::new(), |message| format!(": {}", self.text(message)));

        if is_unavailable {
            error!(self, span, "{name} is unavailable{reason}");
        } else {
            warn!(self, DeprecatedDeclarations, span, "{name} is deprecated{reason}");
        }
    }

    /// The variable, dereference or value that a place is part of.
    pub fn root(&self, mut place: ExprId) -> ExprId {
        while let ExprKind::Member(base, _) | ExprKind::Part(base, _) | ExprKind::Lane { vector: base, .. } =
            self.kind(place)
        {
            place = base;
        }
        place
    }

    pub fn is_lvalue(&self, expr: ExprId) -> bool {
        self.kind(self.root(expr)).is_place()
    }

    pub fn mark_address_taken(&mut self, place: ExprId) {
        match self.kind(self.root(place)) {
            ExprKind::Local(id) | ExprKind::Literal(id, _) => self.unit.locals[id].traits |= LocalTraits::ADDRESS_TAKEN,
            ExprKind::Symbol(id) => self.unit.symbols[id].traits |= SymbolTraits::ADDRESS_TAKEN,
            _ => {}
        }
    }

    /// The address of a place, as a pointer to `pointee`.
    pub fn address_as(&mut self, place: ExprId, pointee: TypeId, span: Span) -> ExprId {
        if let Some(name) = self.designated_builtin(place) {
            return self.refuse_uncalled(name, span);
        }
        let ty = self.unit.types.pointer(pointee);
        self.mark_address_taken(place);
        if let ExprKind::Deref(pointer) = self.kind(self.root(place)) {
            // The traditional `offsetof` has to give an integer constant.
            let known = self.bits(pointer).and_then(|_| Evaluator(&self.unit).address(place));
            if let Some(Constant::Bits(bits)) = known {
                let address = self.constant(bits, ty, span);
                return self.marked(address, Marks::FROM_POINTER);
            }
        }
        match self.kind(place) {
            ExprKind::Deref(pointer) if pointee == self.ty(place) => self.node(self.kind(pointer), ty, span),
            _ => self.node(ExprKind::Address(place), ty, span),
        }
    }

    /// `&place`
    pub fn address_of(&mut self, place: ExprId, span: Span) -> ExprId {
        let in_register = match self.kind(self.root(place)) {
            ExprKind::Local(id) => self.unit[id].traits.contains(LocalTraits::REGISTER),
            ExprKind::Symbol(id) => matches!(self.unit[id].definition, Definition::Register(_)),
            _ => false,
        };
        let problem = match self.ty(place) {
            _ if self.is_error(place) => return self.error_node(span),
            _ if !self.is_lvalue(place) => "a value that is not an lvalue",
            _ if self.unit.bit_field(place).is_some() => "a bit-field",
            _ if in_register => "a 'register' variable",
            ty if self.types().is_reversed(ty) => "a scalar that is stored in reverse order",
            ty => {
                let place = self.lasting(place).unwrap_or(place);
                return self.address_as(place, ty, span);
            }
        };
        invalid!(self, span, "cannot take the address of {problem}")
    }

    /// The static object of a vector's compound literal at file scope.
    fn lasting(&mut self, place: ExprId) -> Option<ExprId> {
        let is_literal = self.bodies.is_empty() && matches!(self.kind(place), ExprKind::Literal(..));
        let value = (is_literal && self.context.needs_constant).then(|| self.load(place))?;
        self.static_copy(value, self.ty(place))
    }

    /// `*pointer`
    pub fn dereference(&mut self, expr: ExprId, span: Span) -> ExprId {
        let pointer = self.value(expr);
        match self.types().kind(self.ty(pointer)) {
            TypeKind::Pointer(pointee) => self.node(ExprKind::Deref(pointer), pointee, span),
            TypeKind::Error => pointer,
            _ => invalid!(self, span, "only a pointer can be dereferenced, not {}", self.show(self.ty(pointer))),
        }
    }

    /// `base[index]`
    pub fn subscript(&mut self, base: ExprId, index: ExprId, span: Span) -> ExprId {
        let is_vector = self.types().is_vector(self.ty(base));
        let (mut base, mut index) = (if is_vector { base } else { self.value(base) }, self.value(index));
        if self.types().is_pointer(self.ty(index)) && !is_vector {
            (base, index) = (index, base);
        }
        let (ty, index_type) = (self.ty(base), self.ty(index));
        if self.is_error(base) || self.is_error(index) {
            return self.error_node(span);
        } else if !is_vector && !self.types().is_pointer(ty) {
            return invalid!(self, span, "only an array, pointer or vector has elements, not {}", self.show(ty));
        } else if !self.types().is_integer(index_type) {
            return invalid!(self, self.span(index), "a subscript must be an integer, not {}", self.show(index_type));
        }
        if self.types().plain(index_type) == TypeId::CHAR && self.bits(index).is_none() {
            warn!(self, CharSubscripts, self.span(index), "a 'char' subscript may be negative");
        }
        if is_vector {
            let index = self.convert(index, self.types().ptrdiff_t());
            let lane = self.types().component(ty).with(ty.qualifiers());
            return self.node(ExprKind::Lane { vector: base, index }, lane, span);
        }
        let address = self.pointer_add(base, index, false, span);
        self.dereference(address, span)
    }

    /// `base.name`
    pub fn member(&mut self, mut base: ExprId, name: Name, name_span: Span) -> ExprId {
        let span = self.span(base).to(name_span);
        loop {
            let Some(field) = self.find_member(self.ty(base), name, name_span) else { return self.error_node(span) };
            base = self.field_place(base, field, span);
            if self.unit[field].name.is_some() {
                self.check_notice(self.unit[field].notice, name, name_span);
                return base;
            }
        }
    }

    pub fn field_place(&mut self, base: ExprId, id: FieldId, span: Span) -> ExprId {
        let Field { mut ty, bits, .. } = self.unit[id];
        if let Some(bits) = bits.filter(|bits| u32::from(bits.width) < self.types().precision(ty)) {
            ty = self.unit.types.varied(ty, |variant| variant.width = bits.width);
        }
        let ty = self.unit.types.qualified(ty, self.ty(base).qualifiers() - Qualifiers::ATOMIC);
        self.node(ExprKind::Member(base, id), ty, span)
    }

    /// The field of `ty` that is called `name`, or the anonymous one that holds it.
    pub fn find_member(&mut self, ty: TypeId, name: Name, span: Span) -> Option<FieldId> {
        match self.types().kind(ty) {
            TypeKind::Error => {}
            TypeKind::Record(id) if self.types()[id].is_complete => match self.members.get(&(id, name)) {
                Some(&field) => return Some(field),
                None => {
                    let (shown, hint) = (self.show(ty.unqualified()), self.similar_member(id, name));
                    error!(self, span, "{shown} has no member {}{hint}", self.quote(name));
                }
            },
            TypeKind::Record(_) => {
                error!(self, span, "{} is incomplete, so it has no member {}", self.show(ty), self.quote(name))
            }
            TypeKind::Pointer(pointee) if self.types().is_record(pointee) => {
                error!(self, span, "{} is a pointer; write '->' to reach {}", self.show(ty), self.quote(name));
            }
            _ => error!(
                self,
                span,
                "{} is no structure or union, so it has no member {}",
                self.show(ty),
                self.quote(name)
            ),
        }
        None
    }

    fn similar_member(&self, record: RecordId, wrong: Name) -> String {
        let fields = self.types()[self.types()[record].fields].iter();
        Self::suggestion(self.text(wrong), fields.filter_map(|field| field.name).map(|name| self.text(name)))
    }

    /// `__real__` and `__imag__`
    pub fn part(&mut self, operand: ExprId, part: Part, span: Span) -> ExprId {
        let ty = self.ty(operand);
        match self.types().kind(ty) {
            TypeKind::Complex(mut component) => {
                if self.types().is_reversed(ty) {
                    component = self.unit.types.reversed(component);
                }
                self.node(ExprKind::Part(operand, part), component.with(ty.qualifiers()), span)
            }
            TypeKind::Error => operand,
            _ if !self.types().is_real(ty) => invalid!(self, span, "{} has no real or imaginary part", self.show(ty)),
            _ if part == Part::Real => operand,
            _ => {
                let value = self.value(operand);
                let (saved, zero) = (self.save(value), self.zero(self.ty(value), span));
                self.after(saved, zero)
            }
        }
    }

    /// The size of a type as a `size_t` value. `void` and functions count as 1, as in GCC.
    pub fn size_of(&mut self, ty: TypeId, span: Span) -> Option<ExprId> {
        let types = self.types();
        match (types.size(ty), types.variable_size(ty), types.kind(ty)) {
            (Some(size), ..) => Some(self.size_constant(size, span)),
            (_, Some(local), _) => Some(self.load_local(local, span)),
            (.., TypeKind::Void | TypeKind::Function(_)) => {
                if !self.context.is_extension {
                    warn!(self, PointerArith, span, "{} has no size in ISO C, and counts as 1", self.show(ty));
                }
                Some(self.size_constant(1, span))
            }
            _ => types.is_complete(ty).then(|| self.size_constant(1, span)),
        }
    }
}
