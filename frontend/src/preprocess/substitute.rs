//! Builds the result of one use of a macro: arguments, `#`, `##` and `__VA_OPT__` (C17 6.10.3.1 to 6.10.3.3).
//!
//! The result grows on top of `pending` in reading order; the caller turns it round.

use std::ops::Range;

use super::define::Form;
use super::expand::{Argument, Call, SPACING};
use super::{Language, Preprocessor};
use crate::lex;
use crate::source::{ExpansionId, Span};
use crate::token::{Punct, Token, TokenFlags, TokenKind};

impl Preprocessor {
    pub(super) fn substitute(&mut self, call: &Call, expansion: ExpansionId) {
        self.substitute_part(call.definition.body.clone(), call, expansion);
    }

    /// Says whether the result ends in a placemarker.
    fn substitute_part(&mut self, part: Range<usize>, call: &Call, expansion: ExpansionId) -> bool {
        // Where the left operand of a `##` would start. If nothing is there, it is the standard's placemarker.
        let mut operand = self.pending.len();
        let mut spacing = TokenFlags::empty();
        let mut index = part.start;
        while index < part.end {
            let mut item = self.macros.bodies[index];
            item.span = item.span.within(expansion);
            let start = self.pending.len();
            let mut pastes = item.flags.contains(TokenFlags::PASTE);
            let mut ends_empty = false;
            if !pastes {
                operand = start;
                spacing |= item.flags & SPACING;
            }
            if item.flags.contains(TokenFlags::PARAMETER) {
                if pastes && start > operand && self.follows_optional_comma(item, call) {
                    pastes = false;
                    self.pending.truncate(start - usize::from(call.omits_variadic));
                }
                self.push_argument(item, self.is_operand(index, part.end), call);
            } else if item.flags.contains(TokenFlags::OPTIONAL) {
                let optional = index + 1..index + 1 + item.payload as usize;
                index = optional.end - 1;
                if self.variadic_argument(call).expanded.as_ref().is_some_and(|tokens| !tokens.is_empty()) {
                    ends_empty = self.substitute_part(optional, call, expansion) && self.pending.len() > start;
                }
            } else {
                self.pending.push(Token { flags: item.flags - TokenFlags::PASTE, ..item });
            }
            if item.flags.contains(TokenFlags::STRINGIFY) {
                self.stringify(start, item.span);
            }
            if let Some(first) = self.pending.get_mut(start).filter(|_| start == operand) {
                first.flags = (first.flags - SPACING) | std::mem::take(&mut spacing);
            } else if pastes && start < self.pending.len() {
                self.paste(start);
            }
            if ends_empty && !item.flags.contains(TokenFlags::STRINGIFY) {
                operand = self.pending.len();
            }
            index += 1;
        }
        self.spend(part.len(), call.span);
        operand == self.pending.len()
    }

    fn variadic_argument(&self, call: &Call) -> &Argument {
        &self.expander.arguments[call.first_argument + call.definition.parameters.len() - 1]
    }

    /// GNU C's `, ## __VA_ARGS__` pastes nothing, and drops the comma if there are no such arguments.
    fn follows_optional_comma(&self, parameter: Token, call: &Call) -> bool {
        call.definition.form == Form::Variadic
            && parameter.payload as usize + 1 == call.definition.parameters.len()
            && !parameter.flags.contains(TokenFlags::STRINGIFY)
            && self.pending.last().is_some_and(|last| last.is(Punct::Comma))
    }

    fn push_argument(&mut self, parameter: Token, as_written: bool, call: &Call) {
        let argument = self.expander.arguments[call.first_argument + parameter.payload as usize].clone();
        let tokens = argument.expanded.filter(|_| !as_written).unwrap_or(argument.written);
        if self.spend(tokens.len(), call.span) {
            self.pending.extend_from_slice(&self.expander.scratch[tokens]);
        }
    }

    /// Replaces the tokens from `start` on by a string literal that spells them.
    fn stringify(&mut self, start: usize, span: Span) {
        let mut text = vec![b'"'];
        for token in self.pending.drain(start..) {
            if token.flags.contains(TokenFlags::AFTER_SPACE) && text.len() > 1 {
                text.push(b' ');
            }
            let is_literal = matches!(token.kind, TokenKind::String | TokenKind::Char);
            for &byte in token.spelling(&self.session.names) {
                if byte == b'"' || (byte == b'\\' && is_literal) {
                    text.push(b'\\');
                }
                text.push(byte);
            }
            if text.len() > super::expand::MAX_WORK {
                break;
            }
        }
        // A lone backslash at the end would escape the closing quote.
        if text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 {
            text.pop();
        }
        text.push(b'"');
        self.pending.push(Token::spelt(TokenKind::String, &text, span, &mut self.session.names));
        self.spend(text.len(), span);
    }

    /// Joins the token at `index` to the one before it.
    fn paste(&mut self, index: usize) {
        let (left, right) = (self.pending[index - 1], self.pending[index]);
        let names = &self.session.names;
        let mut text = smallvec::SmallVec::<[u8; 64]>::from_slice(left.spelling(names));
        text.extend_from_slice(right.spelling(names));
        if !self.spend(text.len() / 4, left.span) {
            return;
        }
        match lex::single_token(&text, left.span, self.dialect, &mut self.session.names) {
            Some(joined) => {
                self.pending[index - 1] = Token { flags: joined.flags | (left.flags & SPACING), ..joined };
                self.pending.remove(index);
            }
            None if self.settings.language == Language::Assembly => self.pending[index].flags -= SPACING,
            None => {
                let [left_text, right_text] = [left, right].map(|token| token.text(&self.session.names));
                let message = format!("'##' cannot make one token of '{left_text}' and '{right_text}'");
                self.session.error(left.span, message);
            }
        }
    }
}
