//! From the name of a built-in function to the expression that its call stands for.

use rustc_hash::FxHashMap;

use super::Builtin;
use super::row::{Action, Found, find_builtin};
use crate::check::Purpose;
use crate::name::Name;
use crate::parse::{Parsed, Parser};
use crate::source::Span;
use crate::token::Punct;
use crate::tree::*;
use crate::types::{Signature, TypeId};

pub(crate) struct BuiltinState {
    pub(super) va_list: TypeId,
    /// The structure inside a System V or AAPCS64 `va_list`.
    pub(super) va_record: TypeId,
    /// The symbols that built-in functions stand for, where the program has no fit declaration of its own.
    pub(super) symbols: FxHashMap<Name, SymbolId>,
}

impl Default for BuiltinState {
    fn default() -> Self {
        BuiltinState { va_list: TypeId::ERROR, va_record: TypeId::ERROR, symbols: FxHashMap::default() }
    }
}

/// A call with the right number of arguments, each converted as its row says and none in error.
pub(super) struct Invocation<'a> {
    pub name: Name,
    pub arguments: &'a [ExprId],
    pub result: TypeId,
    pub span: Span,
}

impl Parser<'_> {
    /// Whether a declaration of this name is to be passed over, so that it stays built in.
    pub fn is_builtin_name(&self, name: Name) -> bool {
        self.text(name).starts_with("__builtin_") && find_builtin(self.options(), self.text(name)).is_some()
    }

    /// Reads the use of an undeclared name that has just been taken, if it is a built-in function's.
    pub fn builtin_expression(&mut self, name: Name, span: Span) -> Parsed<Option<ExprId>> {
        let Some(found) = find_builtin(self.options(), self.text(name)) else {
            if self.text(name).starts_with("__builtin_") && self.at(Punct::LeftParen) {
                self.skip_parenthesized()?;
                return Ok(Some(invalid!(self, span, "there is no built-in function {}", self.quote(name))));
            }
            return Ok(None);
        };
        Ok(Some(match found.row.2 {
            Action::Syntax(read) => self.nested(|parser| parser.parenthesized(|parser| read(parser, span)))?,
            Action::Operation(_) | Action::Expand(_) if self.at(Punct::LeftParen) => {
                let mut arguments = self.arguments()?;
                self.invoke(found, name, &mut arguments, self.since(span))
            }
            _ if found.is_library() => {
                let symbol = self.library_symbol(name, found);
                self.symbol_place(symbol, span)
            }

            _ => self.designator(name, span),
        }))
    }

    /// The name of a function without an address, which parentheses or `_Generic` may yet hand to a call.
    fn designator(&mut self, name: Name, span: Span) -> ExprId {
        let signature = Signature { has_prototype: false, ..self.unit.types.prototype(TypeId::INT, &[]) };
        let ty = self.unit.types.function(signature);
        let id = self.new_symbol(Some(name), span, ty, Linkage::External);
        self.unit.symbols[id].traits |= SymbolTraits::BUILT_IN | SymbolTraits::SYSTEM;
        self.node(ExprKind::Symbol(id), ty, span)
    }

    /// The name in an expression that [`Parser::designator`] made.
    pub fn designated_builtin(&self, expr: ExprId) -> Option<Name> {
        let ExprKind::Symbol(id) = self.kind(expr) else { return None };
        self.unit[id].name.filter(|_| self.unit[id].traits.contains(SymbolTraits::BUILT_IN))
    }

    pub fn call_designated(&mut self, function: ExprId, arguments: &mut [ExprId], span: Span) -> Option<ExprId> {
        let name = self.designated_builtin(function)?;
        Some(self.invoke(find_builtin(self.options(), self.text(name))?, name, arguments, span))
    }

    pub fn refuse_uncalled(&mut self, name: Name, span: Span) -> ExprId {
        invalid!(self, span, "{} can only be called", self.quote(name))
    }

    /// Checks the arguments of a function that is expanded in place, and expands it.
    pub(super) fn invoke(&mut self, found: Found, name: Name, arguments: &mut [ExprId], span: Span) -> ExprId {
        let fewest = found.parameters().filter(|word| !word.ends_with('?')).count();
        let most = if found.is_variadic() { usize::MAX } else { found.parameters().count() };
        if !self.check_count(Some(name), arguments.len(), (fewest, most), span) {
            return self.error_node(span);
        }
        let words = found.parameters().chain(std::iter::repeat("any"));
        for (index, (argument, word)) in arguments.iter_mut().zip(words).enumerate() {
            *argument = match self.type_word(word, found.family) {
                _ if word == "place" => *argument,
                TypeId::ERROR => self.value(*argument),
                ty => self.convert_for(Purpose::Argument(index, Some(name)), *argument, ty),
            };
        }
        let result = self.result_type(found);
        match found.row.2 {
            _ if arguments.iter().any(|&argument| self.is_error(argument)) => self.error_node(span),
            Action::Operation(builtin) => self.operation(builtin, arguments, result, span),
            Action::Expand(expand) => expand(self, &Invocation { name, arguments, result, span }),
            _ => self.error_node(span),
        }
    }

    /// A built-in operation, noted in the traits of the function that has it.
    pub(super) fn operation(&mut self, builtin: Builtin, arguments: &[ExprId], result: TypeId, span: Span) -> ExprId {
        self.note_trait(match builtin {
            Builtin::Setjmp => FunctionTraits::CALLS_RETURNS_TWICE,
            Builtin::ApplyArgs => FunctionTraits::APPLY_ARGS,
            Builtin::VaStart(_) => FunctionTraits::VA_START,
            Builtin::VaArgPack | Builtin::VaArgPackLen => FunctionTraits::VA_ARG_PACK,
            _ => FunctionTraits::empty(),
        });
        self.builtin_node(builtin, arguments, result, span)
    }

    /// Reports that a call breaks a rule of its function.
    pub(super) fn misuse(&mut self, call: &Invocation, rule: &str) -> ExprId {
        invalid!(self, call.span, "{} {rule}", self.quote(call.name))
    }

    /// The value of an optional argument that has to be a constant from 0 to `most`.
    pub(super) fn small_constant(&mut self, call: &Invocation, index: usize, default: u32, most: u32) -> u32 {
        let Some(&argument) = call.arguments.get(index) else { return default };
        self.evaluate_integer(argument).and_then(|it| u32::try_from(it).ok()).filter(|&it| it <= most).unwrap_or_else(
            || {
                self.misuse(call, &format!("needs a constant from 0 to {most} as argument {}", index + 1));
                default
            },
        )
    }

    /// Evaluates `operand` before `value`, if that does anything.
    pub(super) fn after_effects_of(&mut self, operand: ExprId, value: ExprId) -> ExprId {
        if self.has_effects(operand) { self.sequence(operand, value) } else { value }
    }
}
