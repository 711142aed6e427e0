//! The languages of `printf`, `scanf`, `strftime` and `strfmon`: what arguments each directive asks for.

use std::ops::Range;

use crate::attributes::{Format, FormatFamily};
use crate::types::{IntKind, TypeId, Types};

/// The type that an argument should have, after the default promotions and whatever its signedness.
#[derive(Clone, Copy)]
pub enum Wanted {
    Value(TypeId),
    /// A pointer to this type, which is read.
    Source(TypeId),
    /// A pointer to this type, which is written.
    Destination(TypeId),
    AnyPointer,
}

pub struct Request {
    pub wanted: Wanted,
    /// From `n$`, counted from 0.
    pub position: Option<usize>,
}

pub struct Directive {
    pub range: Range<usize>,
    pub requests: Result<Vec<Request>, &'static str>,
}

/// Yields the directives of a format string.
pub struct Reader<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub format: Format,
    pub types: &'a Types,
}

const UNKNOWN: &str = "is not a known conversion";

impl Iterator for Reader<'_> {
    type Item = Directive;

    fn next(&mut self) -> Option<Directive> {
        let start = self.at + memchr::memchr(b'%', &self.text[self.at..])?;
        self.at = start + 1;
        let is_percent = self.eat("%");
        let requests = match self.format.family {
            _ if is_percent => Ok(Vec::new()),
            FormatFamily::Printf => self.printf(),
            FormatFamily::Scanf => self.scanf(),
            FormatFamily::Strftime => self.strftime(),
            FormatFamily::Strfmon => self.strfmon(),
        };
        Some(Directive { range: start..self.at, requests })
    }
}

impl Reader<'_> {
    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.text[self.at..].starts_with(prefix.as_bytes());
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip_any(&mut self, set: &str) -> &[u8] {
        let start = self.at;
        self.at += self.text[start..].iter().take_while(|byte| set.as_bytes().contains(byte)).count();
        &self.text[start..self.at]
    }

    fn digits(&mut self) -> Option<usize> {
        std::str::from_utf8(self.skip_any("0123456789")).ok()?.parse().ok()
    }

    fn argument_position(&mut self) -> Option<usize> {
        let start = self.at;
        let position = self.digits().filter(|_| self.eat("$")).and_then(|it| it.checked_sub(1));
        self.at = if position.is_some() { self.at } else { start };
        position
    }

    fn conversion(&mut self) -> Result<u8, &'static str> {
        let &letter = self.text.get(self.at).ok_or("is cut short by the end of the format")?;
        self.at += 1;
        Ok(letter)
    }

    fn length(&mut self) -> &'static str {
        let microsoft: &[_] = if self.format.microsoft { &["I64", "I32", "I", "w"] } else { &[] };
        let standard = &["hh", "h", "ll", "l", "L", "q", "j", "z", "Z", "t"];
        microsoft.iter().chain(standard).find(|length| self.eat(length)).copied().unwrap_or_default()
    }

    fn integer(&self, length: &str) -> TypeId {
        match length {
            "hh" => IntKind::SChar.id(),
            "h" => IntKind::Short.id(),
            "l" => TypeId::LONG,
            "ll" | "L" | "q" | "I64" => IntKind::LongLong.id(),
            "z" | "Z" | "I" => self.types.size_t(),
            "j" | "t" => self.types.ptrdiff_t(),
            _ => TypeId::INT,
        }
    }

    /// The type of the characters of `%c`, `%s` and their kin.
    fn character(&self, letter: u8, length: &str) -> Result<TypeId, &'static str> {
        match length {
            "" if letter.is_ascii_uppercase() => Ok(self.types.wchar_t()),
            "" => Ok(TypeId::CHAR),
            "h" if self.format.microsoft => Ok(TypeId::CHAR),
            "l" | "w" => Ok(self.types.wchar_t()),
            _ => Err("has a length that does not go with its conversion"),
        }
    }

    /// `%` position? flag* width? (`.` precision)? length? conversion
    fn printf(&mut self) -> Result<Vec<Request>, &'static str> {
        let position = self.argument_position();
        let flags = self.skip_any(if self.format.microsoft { "-+ #0'" } else { "-+ #0'I" }).to_vec();
        let mut requests = Vec::new();
        for prefix in ["", "."] {
            if self.eat(prefix) && self.digits().is_none() && self.eat("*") {
                requests.push(Request { wanted: Wanted::Value(TypeId::INT), position: self.argument_position() });
            }
        }
        let (length, letter) = (self.length(), self.conversion()?);
        let idle_flags: &[u8] = match letter {
            b'c' | b's' | b'p' => b"+ #0",
            b'u' => b"+ #",
            b'o' | b'x' | b'X' => b"+ ",
            b'd' | b'i' => b"#",
            _ => b"",
        };
        if flags.iter().any(|flag| idle_flags.contains(flag)) {
            return Err("has a flag that does not go with its conversion");
        }
        let wanted = match (letter, length) {
            (b'd' | b'i' | b'o' | b'u' | b'x' | b'X' | b'b' | b'B', _) => {
                Wanted::Value(self.types.promoted(self.integer(length)))
            }
            (b'a' | b'A' | b'e' | b'E' | b'f' | b'F' | b'g' | b'G', "" | "l") => Wanted::Value(TypeId::DOUBLE),
            (b'a' | b'A' | b'e' | b'E' | b'f' | b'F' | b'g' | b'G', "L") => Wanted::Value(TypeId::LONG_DOUBLE),
            (b'c' | b'C', _) => Wanted::Value(self.types.promoted(self.character(letter, length)?)),
            (b's' | b'S', _) => Wanted::Source(self.character(letter, length)?),
            (b'p', "") => Wanted::AnyPointer,
            (b'n', _) => Wanted::Destination(self.integer(length)),
            (b'm', "") if !self.format.microsoft => return Ok(requests),
            _ => return Err(UNKNOWN),
        };
        requests.push(Request { wanted, position });
        Ok(requests)
    }

    /// `%` position? `*`? width? `m`? length? conversion
    fn scanf(&mut self) -> Result<Vec<Request>, &'static str> {
        let position = self.argument_position();
        let is_skipped = self.skip_any(if self.format.microsoft { "*'" } else { "*'I" }).contains(&b'*');
        self.digits();
        let allocates = self.eat("m");
        let (length, letter) = (self.length(), self.conversion()?);
        if letter == b'[' {
            self.eat("^");
            self.eat("]");
            self.at += memchr::memchr(b']', &self.text[self.at..]).ok_or("has no closing ']'")? + 1;
        }
        let is_floating = b"aAeEfFgG".contains(&letter);
        let wanted = Wanted::Destination(match (letter, length) {
            (b'd' | b'i' | b'o' | b'u' | b'x' | b'X' | b'b' | b'n', _) => self.integer(length),
            (_, "") if is_floating => TypeId::FLOAT,
            (_, "l") if is_floating => TypeId::DOUBLE,
            (_, "L") if is_floating => TypeId::LONG_DOUBLE,
            (b'c' | b'C' | b's' | b'S' | b'[', _) if !allocates => self.character(letter, length)?,
            (b'c' | b'C' | b's' | b'S' | b'[', _) | (b'p', "") => TypeId::VOID_POINTER,
            _ => return Err(UNKNOWN),
        });
        Ok(if is_skipped { Vec::new() } else { vec![Request { wanted, position }] })
    }

    /// `%` flag* width? (`E` | `O`)? conversion
    fn strftime(&mut self) -> Result<Vec<Request>, &'static str> {
        self.skip_any("_-0^#+123456789");
        self.skip_any("EO");
        let is_known = b"aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ".contains(&self.conversion()?);
        if is_known { Ok(Vec::new()) } else { Err(UNKNOWN) }
    }

    /// `%` flag* width? (`#` digits)? (`.` digits)? `L`? (`i` | `n`)
    fn strfmon(&mut self) -> Result<Vec<Request>, &'static str> {
        while !self.skip_any("^+(!-").is_empty() || (self.eat("=") && self.conversion().is_ok()) {}
        self.skip_any("0123456789#.");
        let wanted = Wanted::Value(if self.eat("L") { TypeId::LONG_DOUBLE } else { TypeId::DOUBLE });
        if b"in".contains(&self.conversion()?) { Ok(vec![Request { wanted, position: None }]) } else { Err(UNKNOWN) }
    }
}
