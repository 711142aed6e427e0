//! The expression of an `#if`, in which every value is an `intmax_t` or a `uintmax_t` (C17 6.10.1).

use super::Preprocessor;
use crate::diagnostics::{Diagnostic, Warning};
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
        let expansions = self.session.sources.expansion_count();
        let next = self.expanded_token();
        let mut evaluator = Evaluator { preprocessor: self, next, is_live: true, operands: 0, undefined: None };
        let value =
            evaluator.expression().and_then(|value| evaluator.expect(TokenKind::End, "an operator").map(|()| value));
        let undefined = evaluator.undefined.filter(|_| next.is(Punct::Bang) && evaluator.operands == 2);
        self.end_directive(false);
        let holds = value.map_err(|error| self.session.report(error)).is_ok_and(Value::holds);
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
        if self.eat(kind) { Ok(()) } else { Err(expected(what, self.next)) }
    }

    /// Evaluates an operand, whose value matters only if it is `needed`.
    fn nested(&mut self, needed: bool, evaluate: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        if !self.preprocessor.deepen(self.next.span) {
            return Err(expected("less nesting", self.next));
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

    /// conditional: binary (`?` expression `:` conditional)?
    fn conditional(&mut self) -> Evaluated {
        let condition = self.binary(0)?;
        if !self.eat(Punct::Question) {
            return Ok(condition);
        }
        let then = self.nested(condition.holds(), Self::expression)?;
        self.expect(Punct::Colon, "':'")?;
        let otherwise = self.nested(!condition.holds(), Self::conditional)?;
        let bits = if condition.holds() { then.bits } else { otherwise.bits };
        Ok(Value { bits, is_unsigned: then.is_unsigned || otherwise.is_unsigned })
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
            TokenKind::Number => {
                integer(&token.text(&self.preprocessor.session.names)).ok_or_else(|| expected("an integer", token))
            }
            TokenKind::Char => self.character(token).ok_or_else(|| expected("a character between the quotes", token)),
            TokenKind::Identifier => Ok(self.identifier(token)),
            _ => Err(expected("a value", token)),
        }
    }

    /// `defined NAME` or `defined (NAME)`
    fn defined(&mut self) -> Evaluated {
        let first = self.preprocessor.unexpanded_token();
        let operand = if first.is(Punct::LeftParen) { self.preprocessor.unexpanded_token() } else { first };
        let name = operand.identifier().ok_or_else(|| expected("the name of a macro", operand))?;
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
        let spelling = token.spelling(&session.names);
        let quote = memchr::memchr(b'\'', spelling)?;
        let units = unescape(&spelling[quote + 1..spelling.len() - 1], quote > 0);
        let last = *units.last()?;
        Some(match &spelling[..quote] {
            b"" if units.len() > 1 => Value::signed(units.iter().fold(0, |all, unit| all << 8 | (unit & 0xff)) as i32),
            b"" if session.options.char_is_signed => Value::signed(last as i8),
            b"L" if session.options.target.wchar_type() == StandardInt::Int => Value::signed(last as i32),
            _ => Value { bits: last.into(), is_unsigned: true },
        })
    }
}

fn expected(what: &str, found: Token) -> Diagnostic {
    Diagnostic::error(found.span, format!("expected {what} in this condition"))
}

fn integer(spelling: &str) -> Option<Value> {
    let digits = spelling.trim_end_matches(['u', 'U', 'l', 'L']);
    let suffix = spelling[digits.len()..].to_ascii_lowercase();
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
        [b'0', b'b' | b'B', ..] => (2, &digits[2..]),
        [b'0', ..] => (8, digits),
        _ => (10, digits),
    };
    let bits = u128::from_str_radix(&digits.replace('\'', ""), radix).ok()? as u64;
    let is_valid = matches!(&suffix[..], "" | "u" | "l" | "ul" | "lu" | "ll" | "ull" | "llu");
    is_valid.then_some(Value { bits, is_unsigned: suffix.contains('u') || bits > i64::MAX as u64 })
}

/// The code units of the inside of a literal.
pub(super) fn unescape(text: &[u8], is_wide: bool) -> Vec<u32> {
    let units: Vec<u32> = if is_wide {
        String::from_utf8_lossy(text).chars().map(u32::from).collect()
    } else {
        text.iter().map(|&b| b.into()).collect()
    };
    let mut rest = units.into_iter().peekable();
    let mut values = Vec::new();
    while let Some(unit) = rest.next() {
        let escape = if unit == 0x5c { rest.next().and_then(char::from_u32) } else { None };
        let mut digits = |radix: u32, most: usize, first: u32| {
            let digit = |unit: u32| char::from_u32(unit)?.to_digit(radix);
            let digits = std::iter::from_fn(|| digit(rest.next_if(|&unit| digit(unit).is_some())?));
            digits.take(most).fold(first, |value, digit| value.wrapping_mul(radix).wrapping_add(digit))
        };
        values.push(match escape {
            None => unit,
            Some(first @ '0'..='7') => digits(8, 2, u32::from(first) - 0x30),
            Some('x') => digits(16, usize::MAX, 0),
            Some('u') => digits(16, 4, 0),
            Some('U') => digits(16, 8, 0),
            Some('e' | 'E') => 27,
            Some(letter) => "abtnvfr".find(letter).map_or(letter.into(), |index| index as u32 + 7),
        });
    }
    values
}
