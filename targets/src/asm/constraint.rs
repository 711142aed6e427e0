//! The constraints of operands.

use super::AsmValue;
use crate::Arch;
use crate::register::RegSet;

/// One way in which an operand may be given.
#[derive(Clone, Copy)]
pub enum Letter {
    Registers(RegSet),
    /// This deep in the x87 stack, or anywhere in it.
    X87(Option<u8>),
    Memory,
    Integer(fn(i64) -> bool),
    /// The address of a symbol.
    Symbolic,
    /// A condition code.
    Flag(u8),
    /// Wherever this output is.
    Matches(u32),
}

/// What a constraint allows, in any of its alternatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Constraint {
    /// True of a matching constraint and a flag output too.
    pub register: bool,
    pub memory: bool,
    /// Some constants: see [`Constraint::accepts`].
    pub constant: bool,
    pub flag: bool,
    /// The output that an input shares its place with.
    pub matches: Option<u32>,
}

impl Constraint {
    /// Gives the reason if the architecture has no such constraint.
    pub fn parse(arch: Arch, text: &str) -> Result<Self, String> {
        let mut constraint = Self::default();
        for letter in letters(arch, text)? {
            match letter {
                Letter::Registers(_) | Letter::X87(_) => constraint.register = true,
                Letter::Memory => constraint.memory = true,
                Letter::Integer(_) | Letter::Symbolic => constraint.constant = true,
                Letter::Flag(_) => (constraint.register, constraint.flag) = (true, true),
                Letter::Matches(output) => (constraint.register, constraint.matches) = (true, Some(output)),
            }
        }
        Ok(constraint)
    }

    /// Whether the constraint takes this `Integer` or `Address` as it is.
    pub fn accepts(arch: Arch, text: &str, value: AsmValue) -> bool {
        letters(arch, text).is_ok_and(|letters| letters.iter().any(|letter| letter.accepts(value)))
    }
}

impl Letter {
    pub(super) fn accepts(self, value: AsmValue) -> bool {
        match (self, value) {
            (Self::Integer(fits), AsmValue::Integer(number)) => fits(number),
            (Self::Registers(_) | Self::X87(_) | Self::Flag(_) | Self::Matches(_), AsmValue::Register) => true,
            (Self::Memory | Self::Matches(_), AsmValue::Memory) | (Self::Symbolic, AsmValue::Address(..)) => true,
            _ => false,
        }
    }
}

/// The letters of a constraint, or of some of its alternatives.
pub(super) fn letters(arch: Arch, text: &str) -> Result<Vec<Letter>, String> {
    let dialect = arch.describe();
    let unknown = || format!("the target has no constraint '{}'", text.escape_debug());
    let (general, any) = (Letter::Registers(dialect.general_registers()), Letter::Integer(|_| true));
    let mut letters = Vec::new();
    let mut rest = text.as_bytes();
    while let Some(first) = rest.first() {
        let mut length = 1;
        match first {
            b'=' | b'+' | b'&' | b'%' | b',' | b'?' | b'!' | b'*' | b'^' | b'$' | b' ' | b'\t' => {}
            b'#' => length = rest.iter().position(|&byte| byte == b',').unwrap_or(rest.len()),
            b'r' | b'p' => letters.push(general),
            b'm' | b'o' | b'V' | b'<' | b'>' => letters.push(Letter::Memory),
            b'n' | b'E' | b'F' => letters.push(any),
            b's' => letters.push(Letter::Symbolic),
            b'i' => letters.extend([any, Letter::Symbolic]),
            b'g' | b'X' => letters.extend([general, Letter::Memory, any, Letter::Symbolic]),
            b'0'..=b'9' => {
                length = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
                letters.push(Letter::Matches(String::from_utf8_lossy(&rest[..length]).parse().map_err(|_| unknown())?));
            }
            b'@' => {
                let name = rest.strip_prefix(b"@cc").and_then(|name| str::from_utf8(name).ok());
                letters.push(Letter::Flag(name.and_then(|name| dialect.condition(name)).ok_or_else(unknown)?));
                length = rest.len();
            }
            _ => {
                let letter;
                (letter, length) = dialect.letter(rest).ok_or_else(unknown)?;
                letters.push(letter);
            }
        }
        rest = &rest[length..];
    }
    Ok(letters)
}
