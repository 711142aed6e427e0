//! `#pragma` and `_Pragma`. The preprocessor obeys its own, and passes the rest on as tokens.

use std::path::Path;

use super::Preprocessor;
use super::print::Crossing;
use crate::attributes::ForeignAttributes;
use crate::diagnostics::{Diagnostic, Level, Severity, Warning};
use crate::lex::Lexer;
use crate::source::{Naming, Span, Text};
use crate::token::{Token, TokenFlags, TokenKind};

impl Preprocessor {
    /// `_Pragma ( literal )`, at `span` (C17 6.10.9).
    pub(super) fn pragma_operator(&mut self, literal: Token, span: Span) {
        let spelling = literal.spelling(&self.session.names);
        let mut bytes =
            spelling[..spelling.len() - 1].iter().copied().skip_while(|&byte| byte != b'"').skip(1).peekable();
        let unescaped =
            || bytes.next().map(|byte| bytes.next_if(|next| byte == b'\\' && b"\\\"".contains(next)).unwrap_or(byte));
        let text = Text::new(std::iter::from_fn(unescaped).chain([b'\n']).collect());
        let path = self.session.sources.intern_path(Path::new("<_Pragma>"));
        let is_system = self.session.sources.is_system(span);
        let naming = Naming { path, line: 1, is_system, included_at: self.session.sources.root(span) };
        let Some(whole) = self.session.sources.add(text.clone(), naming) else { return };
        let mut lexer = Lexer::new(text, whole, self.dialect);
        lexer.in_directive = true;
        let tokens = std::iter::repeat_with(|| Token { span, ..lexer.next(&mut self.session) });
        let tokens: Vec<Token> = tokens.take_while(|token| !token.is(TokenKind::End)).collect();
        if self.spend(64 + tokens.len(), span) {
            self.pragma(span, &tokens);
        }
    }

    /// Obeys the pragma at `span`, whose words are `tokens`.
    pub(super) fn pragma(&mut self, span: Span, tokens: &[Token]) {
        let word = |index: usize| tokens.get(index).and_then(|token| token.identifier()).map_or("", |it| self.name(it));
        match (word(0), word(1)) {
            ("once", _) => self.pragma_once(),
            ("push_macro", _) => self.save_macro(span, tokens, true),
            ("pop_macro", _) => self.save_macro(span, tokens, false),
            ("GCC", "system_header") => self.become_system_header(),
            ("GCC", "poison") => self.poison(&tokens[2..]),
            ("GCC", "warning") => self.pragma_message(Severity::Warning, span, &tokens[2..]),
            ("GCC", "error") => self.pragma_message(Severity::Error, span, &tokens[2..]),
            ("GCC", "diagnostic") => {
                self.pragma_diagnostic(span, &tokens[2..]);
                if self.printer.is_some() {
                    self.pass_pragma(span, tokens);
                }
            }
            ("message" | "redefine_extname", _) => {
                let is_message = word(0) == "message";
                let expanded = self.expand_pragma(span, tokens);
                if is_message && self.printer.is_none() {
                    self.pragma_message(Severity::Note, span, &expanded[1..]);
                } else {
                    self.pass_pragma(span, &expanded);
                }
            }
            _ if self.printer.is_some() => self.pass_pragma(span, tokens),
            // These permit or suggest, and never change what a correct program does.
            ("STDC" | "region" | "endregion", _) | ("GCC", "ivdep" | "unroll" | "dependency") => {}
            _ if tokens.is_empty() => {}
            (first, second) if crate::parse::pragma::is_known(first, second) => self.pass_pragma(span, tokens),
            // The parser never sees it, so it may stand anywhere.
            (first, second) => {
                let name = if first == "GCC" { format!("GCC {second}") } else { first.to_owned() };
                self.session.warn(
                    Warning::UnknownPragmas,
                    span,
                    format!("'#pragma {name}' is not known, and is ignored"),
                );
            }
        }
    }

    /// `tokens`, with the macros after the first expanded.
    fn expand_pragma(&mut self, span: Span, tokens: &[Token]) -> Vec<Token> {
        let start = self.expander.scratch.len();
        self.expander.scratch.extend(&tokens[1..]);
        let expanded = self.expand_in_isolation(start..self.expander.scratch.len(), span);
        let result = [&tokens[..1], &self.expander.scratch[expanded]].concat();
        self.expander.scratch.truncate(start);
        result
    }

    fn pass_pragma(&mut self, span: Span, tokens: &[Token]) {
        self.pending.push(Token::new(TokenKind::PragmaEnd, tokens.last().map_or(span, |last| last.span.after())));
        let settled =
            |token: &Token| Token { flags: (token.flags | TokenFlags::NO_EXPAND) - TokenFlags::STARTS_LINE, ..*token };
        self.pending.extend(tokens.iter().rev().map(settled));
        self.pending.push(Token::new(TokenKind::Pragma, span));
    }

    fn pragma_once(&mut self) {
        if let Some(file) = self.frame().file {
            self.files.mark_once(file);
        }
    }

    fn become_system_header(&mut self) {
        let (sources, here) = (&self.session.sources, self.lexer.here());
        if let (Some(_), Some(naming), Some(location)) = (self.frame().file, sources.naming(here), sources.locate(here))
        {
            self.rename_lines(Naming { line: location.line, is_system: true, ..naming }, Crossing::Rename);
        }
    }

    /// The joined values of the string literals among `tokens`, if there are any.
    fn pragma_text(&self, tokens: &[Token]) -> Option<String> {
        let parts: Vec<Vec<u8>> = tokens.iter().filter_map(|&token| self.string_value(token)).collect();
        (!parts.is_empty()).then(|| String::from_utf8_lossy(&parts.concat()).into_owned())
    }

    fn malformed_pragma(&mut self, span: Span, wanted: &str) {
        self.session.warn(Warning::Pragmas, span, format!("this pragma is ignored, because it needs {wanted}"));
    }

    fn save_macro(&mut self, span: Span, tokens: &[Token], is_push: bool) {
        let Some(text) = self.pragma_text(tokens) else {
            return self.malformed_pragma(span, "the name of a macro, in quotes");
        };
        let name = self.session.names.intern(&text);
        let current = self.macros.slot(name).definition;
        let saved = self.macros.saved.entry(name).or_default();
        if is_push {
            saved.push(current);
        } else if let Some(definition) = saved.pop() {
            self.macros.slot_mut(name).definition = definition;
        }
    }

    fn poison(&mut self, tokens: &[Token]) {
        for name in tokens.iter().filter_map(|token| token.identifier()) {
            let slot = self.macros.slot_mut(name);
            (slot.is_poisoned, slot.definition) = (true, 0);
            self.macros.has_poison = true;
        }
    }

    pub(super) fn check_poison(&mut self, token: Token) -> Token {
        if let Some(name) = token.identifier().filter(|&name| self.macros.slot(name).is_poisoned) {
            self.session.error(token.span, format!("'{}' is poisoned, and may not be used", self.name(name)));
        }
        token
    }

    fn pragma_message(&mut self, severity: Severity, span: Span, tokens: &[Token]) {
        match self.pragma_text(tokens) {
            Some(text) => self.session.report(Diagnostic::new(severity, span, text)),
            None => self.malformed_pragma(span, "a string"),
        }
    }

    /// All of a macro's result has the position of its name. So a change holds from that name on and a `pop` only
    /// after the whole use, which lets a macro silence a warning for its own body.
    fn pragma_diagnostic(&mut self, span: Span, tokens: &[Token]) {
        let here = self.lexer.here();
        let is = |word| tokens.first().is_some_and(|&action| self.is_word(action, word));
        let levels = [("ignored", Level::Ignored), ("warning", Level::Warning), ("error", Level::Error)];
        let level = levels.into_iter().find_map(|(word, level)| is(word).then_some(level));
        match (level, self.pragma_text(tokens)) {
            _ if is("push") => self.session.policy.push(),
            _ if is("pop") => self.session.policy.pop(here),
            (_, list) if is("ignored_attributes") => {
                if list.and_then(|list| self.session.options.foreign_attributes.add(&list)).is_none() {
                    self.malformed_pragma(span, &format!("a string of {}", ForeignAttributes::FORM));
                }
            }
            (Some(level), Some(flag)) if flag.starts_with("-W") => {
                // A warning that we never give needs no silencing.
                let by_stem = || flag[2..].split('=').next().and_then(Warning::named);
                if let Some(warning) = Warning::named(&flag[2..]).or_else(by_stem) {
                    self.session.policy.set(warning, level, self.session.sources.root(span));
                    self.session.policy.resume(here);
                }
            }
            _ => self.malformed_pragma(span, "'push', 'pop', or a level and a \"-W\" flag"),
        }
    }
}
