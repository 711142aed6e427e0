//! Function calls (C17 6.5.2.2).

use super::Purpose;
use crate::attributes::Flags;
use crate::name::Name;
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::{Signature, TypeId};

impl Parser<'_> {
    /// `function(arguments)`
    pub fn call(&mut self, function: ExprId, arguments: &mut [ExprId], span: Span) -> ExprId {
        if let Some(expanded) = self.call_designated(function, arguments, span) {
            return expanded;
        }
        let mut callee = self.callee(function);
        if let Some(symbol) = self.unit.addressed_symbol(callee).filter(|&it| self.unit[it].library.is_some()) {
            match self.library_call(symbol, &mut callee, arguments, span) {
                Some(expanded) => return expanded,
                None => self.check_library_call(symbol, arguments),
            }
        }
        let name = self.callee_name(callee);
        let Some(&signature) = self.types().signature(self.ty(callee)) else {
            if self.is_error(callee) {
                return callee;
            }
            return invalid!(
                self,
                self.span(function),
                "only a function can be called, not {}",
                self.show(self.ty(callee))
            );
        };
        if !self.convert_arguments(&signature, name, arguments, span) {
            return self.error_node(span);
        }
        let ty = signature.result.unqualified();
        let flags = self.unit.call_flags(callee);
        if !self.types().is_void(ty) && !self.types().is_complete(ty) {
            return invalid!(self, span, "the call returns the incomplete type {}", self.show(ty));
        } else if flags.contains(Flags::INTERRUPT) {
            return invalid!(self, span, "an interrupt handler cannot be called");
        } else if flags.contains(Flags::RETURNS_TWICE) {
            self.note_trait(FunctionTraits::CALLS_RETURNS_TWICE);
        }
        self.note_value_of(ty);
        self.check_call(&signature, name, arguments, span);
        let arguments = self.unit.expr_lists.push_all(arguments.iter().copied());
        self.node(ExprKind::Call { callee, arguments }, ty, span)
    }

    /// To call a function by its name is not to take its address.
    fn callee(&mut self, function: ExprId) -> ExprId {
        let Expr { kind, ty, span, .. } = self.unit[function];
        if !matches!(kind, ExprKind::Symbol(_)) || !self.types().is_function(ty) {
            return self.value(function);
        }
        let pointer = self.unit.types.pointer(ty);
        self.node(ExprKind::Address(function), pointer, span)
    }

    pub fn callee_name(&self, callee: ExprId) -> Option<Name> {
        let (ExprKind::Address(place) | ExprKind::Load(place)) = self.kind(callee) else { return None };
        match self.kind(place) {
            ExprKind::Symbol(id) => self.unit[id].name,
            ExprKind::Local(id) => self.unit[id].name,
            ExprKind::Member(_, field) => self.unit[field].name,
            _ => None,
        }
    }

    /// Reports a wrong number of arguments. `allowed` is the fewest and the most.
    pub fn check_count(&mut self, name: Option<Name>, given: usize, allowed: (usize, usize), span: Span) -> bool {
        let (amount, bound) = match allowed {
            (fewest, _) if given < fewest => ("few", fewest),
            (_, most) if given > most => ("many", most),
            _ => return true,
        };
        let function = name.map_or_else(|| "the function".to_owned(), |name| self.quote(name));
        error!(self, span, "too {amount} arguments for {function}: {given} given, {bound} expected");
        false
    }

    pub fn convert_arguments(
        &mut self,
        signature: &Signature,
        name: Option<Name>,
        arguments: &mut [ExprId],
        span: Span,
    ) -> bool {
        let fixed = if signature.has_prototype { signature.parameters.len() } else { 0 };
        let most = if signature.has_prototype && !signature.is_variadic { fixed } else { usize::MAX };
        if !self.check_count(name, arguments.len(), (fixed, most), span) {
            return false;
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = if index < fixed {
                self.argument(Purpose::Argument(index, name), *argument, self.types()[signature.parameters][index])
            } else if signature.is_variadic {
                let promoted = self.promoted_argument(*argument);
                self.convert(promoted, self.types().variadic_type(self.ty(promoted)))
            } else {
                self.promoted_argument(*argument)
            };
        }
        !arguments.iter().any(|&argument| self.is_error(argument))
    }

    pub fn promoted_argument(&mut self, expr: ExprId) -> ExprId {
        let value = self.value(expr);
        if self.types().is_void(self.ty(value)) {
            return invalid!(self, self.span(value), "an argument cannot be 'void'");
        }
        let ty = self.unit.types.argument_type(self.ty(value));
        self.convert(value, ty)
    }

    fn argument(&mut self, purpose: Purpose, expr: ExprId, parameter: TypeId) -> ExprId {
        let Some(first) = self.types().transparent_member(parameter) else {
            return self.convert_for(purpose, expr, parameter);
        };
        let (mut value, passed) = (self.value(expr), self.unit[first].ty);
        let (types, from) = (self.types(), self.ty(value));
        let fields = types.transparent_fields(parameter).ids();
        let is_generic = |ty| types.pointee(ty).is_some_and(|pointee| types.is_void(pointee));
        let takes_pointer = |member: TypeId| match (types.pointee(member), types.pointee(from)) {
            (Some(target), Some(source)) => types.alike(target, source) || is_generic(member) || is_generic(from),
            (Some(_), None) => self.is_null_constant(value),
            _ => false,
        };
        let exact = fields.clone().find(|&field| types.alike(types[field].ty, from));
        match exact.or_else(|| fields.clone().find(|&field| takes_pointer(types[field].ty))) {
            Some(field) => {
                value = self.convert_for(purpose, value, self.unit[field].ty);
                if self.types().is_pointer(self.ty(value)) && self.types().is_pointer(passed) {
                    return self.convert(value, passed);
                }
                value = self.union_of(parameter, field, value);
            }
            None => value = self.convert_for(purpose, value, parameter),
        }
        if self.is_error(value) {
            return value;
        }
        let member = self.field_place(value, first, self.span(value));
        self.load(member)
    }
}
