//! The expression of an `#if`, in which every value is an `intmax_t` or a `uintmax_t` (C17 6.10.1).

use super::Preprocessor;
use crate::diagnostics::{Diagnostic, Warning};
use crate::literal::{self, Character, Encoding};
use crate::name::Name;
use crate::options::Standard;
use crate::target::StandardInt;
use crate::token::{Punct, Token, TokenKind};

#[derive(Clone, Copy)]
struct Value {
    bits: u64,
    is_unsigned: bool,
}

impl Value {
    fn signed(value: impl Into<i64>) -> Value {
        Value { bits: value.into() as u64, is_unsigned: false }
    }

    fn holds(self) -> bool {
        self.bits != 0
    }

    /// The number, when it is taken as unsigned or not.
    fn exact(self, is_unsigned: bool) -> i128 {
        if is_unsigned { self.bits.into() } else { (self.bits as i64).into() }
    }
}

type Evaluated = Result<Value, Diagnostic>;

struct Evaluator<'a> {
    preprocessor: &'a mut Preprocessor,
    next: Token,
    /// Cleared in an operand whose value cannot matter.
    is_live: bool,
    operands: usize,
    /// The last macro of which `!defined` was asked.
    undefined: Option<Name>,
}

impl Preprocessor {
    /// Reads the rest of the line. Returns whether it holds, and the macro if it is just `!defined MACRO`.
    pub(super) fn condition(&mut self) -> (bool, Option<Name>) {
        let (expansions, errors) = (self.session.sources.expansion_count(), self.session.error_count());
        let next = self.expanded_token();
        let mut evaluator = Evaluator { preprocessor: self, next, is_live: true, operands: 0, undefined: None };
        let value =
            evaluator.expression().and_then(|value| evaluator.expect(TokenKind::End, "an operator").map(|()| value));
        let undefined = evaluator.undefined.filter(|_| next.is(Punct::Bang) && evaluator.operands == 2);
        self.end_directive(false);
        let holds = value.as_ref().is_ok_and(|value| value.holds());
        // After a faulty use of a macro, what is left of the line seldom makes sense.
        if let Some(error) = value.err().filter(|_| self.session.error_count() == errors) {
            self.session.report(error);
        }
        (holds, undefined.filter(|_| self.session.sources.expansion_count() == expansions))
    }
}

fn precedence(operator: Punct) -> Option<u8> {
    use Punct::*;
    Some(match operator {
        Star | Slash | Percent => 10,
        Plus | Minus => 9,
        ShiftLeft | ShiftRight => 8,
        Less | Greater | LessEqual | GreaterEqual => 7,
        EqualEqual | BangEqual => 6,
        Amp => 5,
        Caret => 4,
        Pipe => 3,
        AmpAmp => 2,
        PipePipe => 1,
        _ => return None,
    })
}

/// `left operator right`; `None` for a division by zero.
fn apply(operator: Punct, left: Value, right: Value) -> Option<Value> {
    use Punct::*;
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let (a, b) = (left.exact(is_unsigned), right.exact(is_unsigned));
    let number = |result: i128| Value { bits: result as u64, is_unsigned };
    Some(match operator {
        Star => number(a.wrapping_mul(b)),
        Slash => number(a.checked_div(b)?),
        Percent => number(a.checked_rem(b)?),
        Plus => number(a + b),
        Minus => number(a - b),
        Amp => number(a & b),
        Caret => number(a ^ b),
        Pipe => number(a | b),
        ShiftLeft | ShiftRight => {
            // As in GCC, a negative count shifts the other way.
            let (value, count) = (left.exact(left.is_unsigned), right.exact(right.is_unsigned));
            let distance = count.abs().min(64);
            let shifted = if (operator == ShiftLeft) == (count >= 0) { value << distance } else { value >> distance };
            Value { bits: shifted as u64, ..left }
        }
        Less => Value::signed(a < b),
        Greater => Value::signed(a > b),
        LessEqual => Value::signed(a <= b),
        GreaterEqual => Value::signed(a >= b),
        EqualEqual => Value::signed(a == b),
        BangEqual => Value::signed(a != b),
        AmpAmp => Value::signed(a != 0 && b != 0),
        _ => Value::signed(a != 0 || b != 0),
    })
}

impl Evaluator<'_> {
    fn advance(&mut self) -> Token {
        std::mem::replace(&mut self.next, self.preprocessor.expanded_token())
    }

    fn eat(&mut self, kind: impl Into<TokenKind>) -> bool {
        let found = self.next.is(kind);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: impl Into<TokenKind>, what: &str) -> Result<(), Diagnostic> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what, self.next)) }
    }

    fn expected(&self, what: &str, found: Token) -> Diagnostic {
        self.preprocessor.expected(&format!("{what} in this condition"), found)
    }

    /// Evaluates an operand, whose value matters only if it is `needed`.
    fn nested(&mut self, needed: bool, evaluate: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        if !self.preprocessor.deepen(self.next.span) {
            // This only unwinds: nothing is reported after the fatal error.
            return Err(self.expected("a value", self.next));
        }
        let was_live = self.is_live;
        self.is_live &= needed;
        let value = evaluate(self);
        self.is_live = was_live;
        self.preprocessor.expander.nesting -= 1;
        value
    }

    /// expression: conditional (`,` conditional)*
    fn expression(&mut self) -> Evaluated {
        let mut value = self.conditional()?;
        while self.eat(Punct::Comma) {
            value = self.conditional()?;
        }
        Ok(value)
    }

    /// conditional: binary (`?` expression `:` binary)*
    fn conditional(&mut self) -> Evaluated {
        let (mut last, mut chosen, mut is_unsigned) = (self.binary(0)?, None, false);
        while self.eat(Punct::Question) {
            let is_taken = chosen.is_none() && last.holds();
            let then = self.nested(is_taken, Self::expression)?;
            self.expect(Punct::Colon, "':'")?;
            chosen = chosen.or(is_taken.then_some(then));
            is_unsigned |= then.is_unsigned;
            last = self.nested(chosen.is_none(), |this| this.binary(0))?;
        }
        Ok(Value { bits: chosen.unwrap_or(last).bits, is_unsigned: is_unsigned || last.is_unsigned })
    }

    /// The operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Evaluated {
        let mut left = self.unary()?;
        while let TokenKind::Punct(operator) = self.next.kind
            && let Some(level) = precedence(operator).filter(|&level| level > floor)
        {
            let span = self.advance().span;
            let settled = operator == if left.holds() { Punct::PipePipe } else { Punct::AmpAmp };
            let right = self.nested(!settled, |this| this.binary(level))?;
            left = match apply(operator, left, right) {
                None if self.is_live => return Err(Diagnostic::error(span, "division by zero in a condition")),
                result => result.unwrap_or(left),
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Evaluated {
        self.operands += 1;
        if self.next.identifier() == Some(self.preprocessor.macros.defined) {
            return self.defined();
        }
        let token = self.advance();
        let mut map =
            |change: fn(u64) -> u64| self.nested(true, Self::unary).map(|it| Value { bits: change(it.bits), ..it });
        match token.kind {
            TokenKind::Punct(Punct::Plus) => map(|bits| bits),
            TokenKind::Punct(Punct::Minus) => map(u64::wrapping_neg),
            TokenKind::Punct(Punct::Tilde) => map(|bits| !bits),
            TokenKind::Punct(Punct::Bang) => Ok(Value::signed(!self.nested(true, Self::unary)?.holds())),
            TokenKind::Punct(Punct::LeftParen) => {
                let value = self.nested(true, Self::expression)?;
                self.expect(Punct::RightParen, "')'").map(|()| value)
            }
            TokenKind::Number => integer(token.spelling(&self.preprocessor.session.names))
                .ok_or_else(|| self.expected("an integer", token)),
            TokenKind::Char => {
                self.character(token).ok_or_else(|| self.expected("a character between the quotes", token))
            }
            TokenKind::Identifier => Ok(self.identifier(token)),
            _ => Err(self.expected("a value", token)),
        }
    }

    /// `defined NAME` or `defined (NAME)`
    fn defined(&mut self) -> Evaluated {
        let first = self.preprocessor.unexpanded_token();
        let operand = if first.is(Punct::LeftParen) { self.preprocessor.unexpanded_token() } else { first };
        let name = operand.identifier().ok_or_else(|| self.expected("the name of a macro", operand))?;
        self.advance();
        if first.is(Punct::LeftParen) {
            self.expect(Punct::RightParen, "')'")?;
        }
        self.undefined = Some(name);
        Ok(Value::signed(self.preprocessor.macros.is_defined(name)))
    }

    fn identifier(&mut self, token: Token) -> Value {
        let session = &mut self.preprocessor.session;
        let name = token.text(&session.names);
        if session.options.standard >= Standard::C23 && (name == "true" || name == "false") {
            return Value::signed(name == "true");
        }
        if self.is_live && session.wants(Warning::Undef, token.span) {
            let message = format!("'{name}' is no macro, and counts as 0");
            session.warn(Warning::Undef, token.span, message);
        }
        Value::signed(0)
    }

    fn character(&self, token: Token) -> Option<Value> {
        let session = &self.preprocessor.session;
        let Character { encoding, value, units, .. } =
            literal::character(token.spelling(&session.names), &session.options);
        let is_signed = match encoding {
            Encoding::Plain => units > 1 || session.options.char_is_signed,
            Encoding::Wide => session.options.target.wchar_type() == StandardInt::Int,
            _ => false,
        };
        (units > 0).then_some(Value { bits: value as u64, is_unsigned: !is_signed })
    }
}

fn integer(spelling: &[u8]) -> Option<Value> {
    let integer = literal::integer(spelling).filter(|integer| !integer.is_imaginary)?;
    let bits = integer.value as u64;
    Some(Value { bits, is_unsigned: integer.is_unsigned || bits > i64::MAX as u64 })
}
