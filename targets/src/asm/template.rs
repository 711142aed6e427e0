//! Expands the template of a statement.

use std::fmt::Display;

use super::{Dialect, Placed, Statement};
use crate::code::Piece;
use crate::{Error, SymbolId};

/// The text of a statement, in the making.
#[derive(Default)]
pub struct Text(Vec<Piece>);

impl Text {
    pub fn push(&mut self, text: impl Display) {
        self.bytes(text.to_string().as_bytes());
    }

    pub fn symbol(&mut self, symbol: SymbolId, offset: i64) {
        self.0.push(Piece::Symbol(symbol));
        if offset != 0 {
            self.push(format_args!("{offset:+}"));
        }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        match self.0.last_mut() {
            Some(Piece::Literal(text)) => text.extend_from_slice(bytes),
            _ => self.0.push(Piece::Literal(bytes.to_vec())),
        }
    }
}

impl Statement {
    /// The text, given the operands as they finally are and a label for each of the statement's.
    pub fn expand(&self, dialect: &dyn Dialect, operands: &[Placed], labels: &[u32]) -> Result<Vec<Piece>, Error> {
        if self.asm.basic {
            return Ok(vec![Piece::Literal(self.asm.template.clone())]);
        }
        // An operand with `+` is also a further input, whose number comes before those of the labels.
        let updated = operands.iter().zip(&self.asm.operands).filter(|(_, source)| source.constraint.contains('+'));
        let operands: &[Placed] =
            &operands.iter().chain(updated.map(|(placed, _)| placed)).copied().collect::<Vec<_>>();
        let mut text = Text::default();
        let mut rest = self.asm.template.as_slice();
        let mut choosing = false;
        while let [first, tail @ ..] = rest {
            rest = match (first, tail) {
                (b'%', [literal @ (b'%' | b'{' | b'|' | b'}'), tail @ ..]) => {
                    text.bytes(&[*literal]);
                    tail
                }
                (b'%', [b'=', tail @ ..]) => {
                    text.0.push(Piece::Unique);
                    tail
                }
                (b'%', [b';' | b'~' | b'^', tail @ ..]) => tail,
                (b'%', _) => reference(tail, dialect, operands, labels, &mut text)?,
                (b'{' | b'}', _) if dialect.has_syntaxes() && choosing == (*first == b'}') => {
                    choosing = !choosing;
                    tail
                }
                (b'|', _) if choosing => &tail[tail.iter().position(|&byte| byte == b'}').unwrap_or(tail.len())..],
                _ => {
                    text.bytes(&[*first]);
                    tail
                }
            };
        }
        Ok(text.0)
    }
}

/// Expands the `[modifier] number` that `template` starts with, and gives what follows it.
fn reference<'a>(
    template: &'a [u8],
    dialect: &dyn Dialect,
    operands: &[Placed],
    labels: &[u32],
    text: &mut Text,
) -> Result<&'a [u8], Error> {
    let modifier = template.first().copied().filter(u8::is_ascii_alphabetic);
    let rest = &template[usize::from(modifier.is_some())..];
    let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let Ok(number) = String::from_utf8_lossy(digits).parse::<usize>() else {
        return Err(Error::new("in 'asm', '%' must be followed by the number of an operand; write '%%' for a '%'"));
    };
    match operands.get(number) {
        Some(operand) => dialect.print_operand(operand, modifier, text).ok_or_else(|| {
            let modifier = modifier.map_or(String::new(), |letter| char::from(letter).to_string());
            Error::new(format!("in 'asm', '%{modifier}{number}' does not suit the operand"))
        })?,
        None => {
            let label = labels.get(number - operands.len());
            text.0.push(Piece::Label(*label.ok_or_else(|| Error::new(format!("the 'asm' has no operand {number}")))?));
        }
    }
    Ok(rest)
}
