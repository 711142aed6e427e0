//! The table of macros, and `#define` and `#undef` (C17 6.10.3).
//!
//! A body is stored ready for substitution: `#`, `##` and the parentheses of `__VA_OPT__` have become flags.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::builtin::Builtin;
use super::{Language, Preprocessor};
use crate::diagnostics::{Diagnostic, Warning};
use crate::name::{Name, Names};
use crate::source::Span;
use crate::token::{Punct, Token, TokenFlags, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Object,
    Function,
    Variadic,
    Builtin(Builtin),
}

#[derive(Clone, Debug)]
pub(super) struct Macro {
    pub form: Form,
    pub span: Span,
    /// In `Macros::parameters`.
    pub parameters: Range<usize>,
    /// In `Macros::bodies`.
    pub body: Range<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    /// One more than an index into `Macros::definitions`; 0 for a name that is no macro.
    pub definition: u32,
    /// While a `#define` is read, one more than the index of the parameter with this name.
    parameter: u16,
    /// Its expansion is being read, so it is not expanded again.
    pub is_active: bool,
    pub is_poisoned: bool,
}

pub(super) struct Macros {
    /// By name.
    slots: Vec<Slot>,
    definitions: Vec<Macro>,
    parameters: Vec<Name>,
    pub bodies: Vec<Token>,
    /// What `#pragma push_macro` saved.
    pub saved: FxHashMap<Name, Vec<u32>>,
    pub has_poison: bool,
    pub defined: Name,
    va_args: Name,
    va_opt: Name,
}

impl Macros {
    pub fn new(names: &mut Names) -> Macros {
        Macros {
            slots: Vec::new(),
            definitions: Vec::new(),
            parameters: Vec::new(),
            bodies: Vec::new(),
            saved: FxHashMap::default(),
            has_poison: false,
            defined: names.intern("defined"),
            va_args: names.intern("__VA_ARGS__"),
            va_opt: names.intern("__VA_OPT__"),
        }
    }

    #[inline]
    pub fn slot(&self, name: Name) -> Slot {
        self.slots.get(name.index()).copied().unwrap_or_default()
    }

    pub fn slot_mut(&mut self, name: Name) -> &mut Slot {
        if name.index() >= self.slots.len() {
            self.slots.resize(name.index() + 256, Slot::default());
        }
        &mut self.slots[name.index()]
    }

    #[inline]
    pub fn is_defined(&self, name: Name) -> bool {
        self.slot(name).definition != 0
    }

    pub fn get(&self, name: Name) -> Option<&Macro> {
        self.definitions.get((self.slot(name).definition as usize).checked_sub(1)?)
    }

    pub fn insert(&mut self, name: Name, definition: Macro) {
        self.definitions.push(definition);
        self.slot_mut(name).definition = self.definitions.len() as u32;
    }

    /// The definition as it would follow `#define `. Two definitions agree if these are the same.
    pub fn spell(&self, name: Name, definition: &Macro, names: &Names) -> Vec<u8> {
        let parameters = &self.parameters[definition.parameters.clone()];
        let mut text = names.get(name).as_bytes().to_vec();
        if definition.form != Form::Object {
            let list = parameters.iter().map(|&name| if name == self.va_args { "" } else { names.get(name) });
            let dots = if definition.form == Form::Variadic { "..." } else { "" };
            text.extend(format!("({}{dots})", list.collect::<Vec<_>>().join(",")).bytes());
        }
        text.push(b' ');
        spell_body(&self.bodies[definition.body.clone()], parameters, names, &mut text);
        text
    }
}

fn spell_body(mut body: &[Token], parameters: &[Name], names: &Names, text: &mut Vec<u8>) {
    while let [token, rest @ ..] = body {
        let marks = [(TokenFlags::PASTE, " ##"), (TokenFlags::AFTER_SPACE, " "), (TokenFlags::STRINGIFY, "#")];
        text.extend(marks.iter().filter(|(flag, _)| token.flags.contains(*flag)).flat_map(|(_, mark)| mark.bytes()));
        body = rest;
        if token.flags.contains(TokenFlags::PARAMETER) {
            text.extend(names.get(parameters[token.payload as usize]).bytes());
        } else if token.flags.contains(TokenFlags::OPTIONAL) {
            let optional;
            (optional, body) = rest.split_at(token.payload as usize);
            text.extend(b"__VA_OPT__(");
            spell_body(optional, parameters, names, text);
            text.push(b')');
        } else {
            text.extend(token.spelling(names));
        }
    }
}

type Defined<T> = Result<T, Diagnostic>;

impl Preprocessor {
    /// The name that a directive is about.
    pub(super) fn macro_name(&mut self) -> Option<(Name, Span)> {
        let token = self.line_token();
        let name = token.identifier().filter(|&name| name != self.macros.defined);
        if name.is_none() {
            self.session.report(self.expected("the name of a macro", token));
        }
        name.map(|name| (name, token.span))
    }

    pub(super) fn define(&mut self) {
        if let Some((name, span)) = self.macro_name() {
            let first_parameter = self.macros.parameters.len();
            let definition = self.definition(span);
            for index in first_parameter..self.macros.parameters.len() {
                self.macros.slot_mut(self.macros.parameters[index]).parameter = 0;
            }
            match definition {
                Ok(definition) => self.install(name, definition),
                Err(error) => self.session.report(error),
            }
        }
        self.end_directive(false);
    }

    fn install(&mut self, name: Name, new: Macro) {
        let spell = |definition| self.macros.spell(name, definition, &self.session.names);
        if let Some(printer) = self.printer.as_mut().filter(|printer| printer.style.definitions) {
            printer.directive(&[b"#define ", &spell(&new)[..]].concat(), new.span, &self.session.sources);
        }
        match self.macros.get(name) {
            Some(Macro { form: Form::Builtin(_), .. }) => self.warn_of_builtin_change(name, new.span),
            Some(old) if self.session.wants(Warning::MacroRedefined, new.span) && spell(old) != spell(&new) => {
                let message = format!("'{}' is redefined with another body", self.name(name));
                let warning = Diagnostic::warning(Warning::MacroRedefined, new.span, message);
                self.session.report(warning.with_note(old.span, "the earlier definition is here"));
            }
            _ => {}
        }
        self.macros.insert(name, new);
    }

    fn warn_of_builtin_change(&mut self, name: Name, span: Span) {
        let message = format!("'{}' is a built-in macro, and loses its meaning here", self.name(name));
        self.session.warn(Warning::BuiltinMacroRedefined, span, message);
    }

    pub(super) fn undefine(&mut self) {
        let name = self.macro_name();
        self.end_directive(name.is_some());
        let Some((name, span)) = name else { return };
        if let Some(Macro { form: Form::Builtin(_), .. }) = self.macros.get(name) {
            self.warn_of_builtin_change(name, span);
        }
        if let Some(printer) = self.printer.as_mut().filter(|printer| printer.style.definitions) {
            printer.directive(format!("#undef {}", &self.session.names[name]).as_bytes(), span, &self.session.sources);
        }
        self.macros.slot_mut(name).definition = 0;
    }

    fn definition(&mut self, span: Span) -> Defined<Macro> {
        let (first_parameter, first_token) = (self.macros.parameters.len(), self.macros.bodies.len());
        let mut token = self.line_token();
        let mut form = Form::Object;
        if token.is(Punct::LeftParen) && !token.flags.contains(TokenFlags::AFTER_SPACE) {
            form = self.parameters(first_parameter)?;
            token = self.line_token();
        }
        self.replacement_list(token, form, false)?;
        let parameters = first_parameter..self.macros.parameters.len();
        Ok(Macro { form, span, parameters, body: first_token..self.macros.bodies.len() })
    }

    /// The parameters after the `(`, through the `)`.
    fn parameters(&mut self, first: usize) -> Defined<Form> {
        loop {
            let token = self.line_token();
            let name = match token.identifier() {
                Some(name) => name,
                None if token.is(Punct::Ellipsis) => self.macros.va_args,
                None if token.is(Punct::RightParen) && self.macros.parameters.len() == first => {
                    return Ok(Form::Function);
                }
                None => return Err(Diagnostic::error(token.span, "expected the name of a parameter")),
            };
            self.add_parameter(name, first, token.span)?;
            let mut next = if token.is(Punct::Ellipsis) { token } else { self.line_token() };
            let is_variadic = next.is(Punct::Ellipsis);
            if is_variadic {
                next = self.line_token();
            }
            if next.is(Punct::RightParen) {
                return Ok(if is_variadic { Form::Variadic } else { Form::Function });
            }
            if is_variadic || !next.is(Punct::Comma) {
                return Err(Diagnostic::error(next.span, "expected ')' to end the macro's parameters"));
            }
        }
    }

    fn add_parameter(&mut self, name: Name, first: usize, span: Span) -> Defined<()> {
        if self.macros.slot(name).parameter != 0 {
            return Err(Diagnostic::error(span, format!("there is already a parameter '{}'", self.name(name))));
        }
        self.macros.parameters.push(name);
        let too_many = |_| Diagnostic::error(span, format!("the macro is past the limit of {} parameters", u16::MAX));
        self.macros.slot_mut(name).parameter = u16::try_from(self.macros.parameters.len() - first).map_err(too_many)?;
        Ok(())
    }

    /// Stores the body that starts with `token`: to the end of the line, or to the `)` of a `__VA_OPT__`.
    fn replacement_list(&mut self, mut token: Token, form: Form, is_optional: bool) -> Defined<()> {
        let start = self.macros.bodies.len();
        let mut depth = 0usize;
        let mut paste = None;
        token.flags -= TokenFlags::AFTER_SPACE;
        loop {
            let misplaced_paste = |span| Err(Diagnostic::error(span, "'##' needs a token on each side"));
            match token.kind {
                TokenKind::End if is_optional => return Err(Diagnostic::error(token.span, "'__VA_OPT__' has no ')'")),
                TokenKind::End => return paste.map_or(Ok(()), misplaced_paste),
                TokenKind::Punct(Punct::RightParen) if is_optional && depth == 0 => {
                    return paste.map_or(Ok(()), misplaced_paste);
                }
                TokenKind::Punct(Punct::HashHash) if self.macros.bodies.len() == start => {
                    return misplaced_paste(token.span);
                }
                TokenKind::Punct(Punct::HashHash) => paste = Some(token.span),
                _ => {
                    depth += usize::from(token.is(Punct::LeftParen));
                    depth = depth.saturating_sub(usize::from(token.is(Punct::RightParen)));
                    token.flags.set(TokenFlags::PASTE, paste.take().is_some());
                    if let Some(next) = self.replacement(token, form, is_optional)? {
                        token = next;
                        continue;
                    }
                }
            }
            token = self.line_token();
        }
    }

    /// Stores one item of a body. Returns the token after it, if that had to be read.
    fn replacement(&mut self, mut token: Token, form: Form, is_optional: bool) -> Defined<Option<Token>> {
        let va_opt = Some(self.macros.va_opt).filter(|_| form == Form::Variadic && !is_optional);
        if token.is(Punct::Hash) && form != Form::Object {
            let operand = self.line_token();
            if operand.identifier().is_some_and(|name| self.macros.slot(name).parameter != 0 || Some(name) == va_opt) {
                token = Token { flags: (token.flags - TokenFlags::DIGRAPH) | TokenFlags::STRINGIFY, ..operand };
            } else if self.settings.language == Language::Assembly {
                self.macros.bodies.push(token);
                return Ok(Some(operand));
            } else {
                return Err(Diagnostic::error(token.span, "'#' must come before a parameter of the macro"));
            }
        }
        match token.identifier().map(|name| (name, self.macros.slot(name).parameter)) {
            Some((name, 0)) if Some(name) == va_opt => self.optional_part(token)?,
            Some((_, number @ 1..)) => {
                let flags = token.flags | TokenFlags::PARAMETER;
                self.macros.bodies.push(Token { flags, payload: u32::from(number - 1), ..token });
            }
            _ => self.macros.bodies.push(token),
        }
        Ok(None)
    }

    /// `__VA_OPT__ ( tokens )`
    fn optional_part(&mut self, token: Token) -> Defined<()> {
        if !self.line_token().is(Punct::LeftParen) {
            return Err(Diagnostic::error(token.span, "expected '(' after '__VA_OPT__'"));
        }
        let index = self.macros.bodies.len();
        self.macros.bodies.push(Token { flags: token.flags | TokenFlags::OPTIONAL, ..token });
        let first = self.line_token();
        self.replacement_list(first, Form::Variadic, true)?;
        self.macros.bodies[index].payload = (self.macros.bodies.len() - index - 1) as u32;
        Ok(())
    }
}
