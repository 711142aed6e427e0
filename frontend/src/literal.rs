//! The values of integer constants, character constants and strings, from their spellings (C17 6.4.4, 6.4.5).

use crate::options::Options;

/// An integer constant, before it has a type.
pub struct Integer {
    pub value: u128,
    pub radix: u32,
    pub is_unsigned: bool,
    pub longs: u8,
    pub is_imaginary: bool,
}

/// `None` if the spelling is not that of an integer constant. A value beyond 128 bits saturates.
pub fn integer(spelling: &[u8]) -> Option<Integer> {
    let (radix, digits) = match spelling {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest),
        [b'0', ..] => (8, spelling),
        _ => (10, spelling),
    };
    let digit = |byte: u8| char::from(byte).to_digit(radix);
    let (digits, mut suffix) =
        digits.split_at(digits.iter().take_while(|&&it| digit(it).is_some() || it == b'\'').count());
    let append = |value: u128, digit: u32| value.saturating_mul(radix.into()).saturating_add(digit.into());
    let value = digits.iter().filter_map(|&byte| digit(byte)).fold(0, append);
    let mut integer = Integer { value, radix, is_unsigned: false, longs: 0, is_imaginary: false };
    loop {
        suffix = match suffix {
            [] => return (!digits.is_empty()).then_some(integer),
            [b'u' | b'U', rest @ ..] if !std::mem::replace(&mut integer.is_unsigned, true) => rest,
            [b'i' | b'I' | b'j' | b'J', rest @ ..] if !std::mem::replace(&mut integer.is_imaginary, true) => rest,
            [b'l', b'l', rest @ ..] | [b'L', b'L', rest @ ..] if std::mem::replace(&mut integer.longs, 2) == 0 => rest,
            [b'l' | b'L', rest @ ..] if std::mem::replace(&mut integer.longs, 1) == 0 => rest,
            _ => return None,
        };
    }
}

/// What the prefix of a character constant or a string says.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Plain,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Encoding {
    /// Splits a quoted literal into its encoding and what is between its quotes.
    pub fn split(spelling: &[u8]) -> (Encoding, &[u8]) {
        let (encoding, quoted) = match spelling {
            [b'u', b'8', rest @ ..] => (Encoding::Utf8, rest),
            [b'u', rest @ ..] => (Encoding::Utf16, rest),
            [b'U', rest @ ..] => (Encoding::Utf32, rest),
            [b'L', rest @ ..] => (Encoding::Wide, rest),
            _ => (Encoding::Plain, spelling),
        };
        (encoding, quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default())
    }

    /// The bytes in a code unit.
    pub fn width(self, options: &Options) -> usize {
        match self {
            Encoding::Plain | Encoding::Utf8 => 1,
            Encoding::Utf16 => 2,
            Encoding::Wide if options.target.short_wchar => 2,
            Encoding::Utf32 | Encoding::Wide => 4,
        }
    }
}

/// Something wrong between the quotes.
#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    UnknownEscape(u8),
    OutOfRange,
    NoDigits,
    NoSuchCharacter,
}

/// Appends the little-endian code units, of `width` bytes, that `text` stands for. Gives the last flaw in it.
pub fn decode(mut text: &[u8], width: usize, bytes: &mut Vec<u8>) -> Option<Flaw> {
    let mut flaw = None;
    while !text.is_empty() {
        let (plain, rest) = text.split_at(memchr::memchr(b'\\', text).unwrap_or(text.len()));
        if width == 1 {
            bytes.extend_from_slice(plain);
        } else {
            for chunk in plain.utf8_chunks() {
                chunk.valid().chars().for_each(|character| encode(character, width, bytes));
                chunk.invalid().iter().for_each(|&byte| encode(byte.into(), width, bytes));
            }
        }
        text = rest.get(1..).unwrap_or_default();
        if !text.is_empty() {
            flaw = escape(&mut text, width, bytes).or(flaw);
        }
    }
    flaw
}

fn encode(character: char, width: usize, bytes: &mut Vec<u8>) {
    match width {
        1 => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        2 => bytes.extend(character.encode_utf16(&mut [0; 2]).iter().flat_map(|unit| unit.to_le_bytes())),
        _ => bytes.extend(u32::from(character).to_le_bytes()),
    }
}

/// Decodes the escape sequence at the start of `text`, which is just past its backslash.
fn escape(text: &mut &[u8], width: usize, bytes: &mut Vec<u8>) -> Option<Flaw> {
    let letter = text[0];
    let (radix, most) = match letter {
        b'0'..=b'7' => (8, 3),
        b'x' => (16, usize::MAX),
        b'u' => (16, 4),
        b'U' => (16, 8),
        _ => (16, 0),
    };
    *text = &text[usize::from(radix == 16)..];
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    let (count, number) =
        digits.fold((0, 0u64), |(count, it), digit| (count + 1, it.wrapping_mul(radix.into()) | u64::from(digit)));
    *text = &text[count..];
    let (unit, flaw) = match letter {
        b'u' | b'U' => match char::from_u32(number as u32).filter(|_| count == most) {
            Some(character) => {
                encode(character, width, bytes);
                return None;
            }
            None => (0, Some(Flaw::NoSuchCharacter)),
        },
        b'x' if count == 0 => (0, Some(Flaw::NoDigits)),
        b'0'..=b'7' | b'x' => (number, (number >> (width * 8) != 0).then_some(Flaw::OutOfRange)),
        b'e' | b'E' => (27, None),
        b'\\' | b'\'' | b'"' | b'?' | b'(' | b'[' | b'{' | b'%' => (letter.into(), None),
        _ => match b"abtnvfr".iter().position(|&known| known == letter) {
            Some(index) => (index as u64 + 7, None),
            None => (letter.into(), Some(Flaw::UnknownEscape(letter))),
        },
    };
    bytes.extend_from_slice(&unit.to_le_bytes()[..width]);
    flaw
}

/// A character constant.
pub struct Character {
    pub encoding: Encoding,
    /// Extended by the sign of its type.
    pub value: i64,
    pub units: usize,
    pub flaw: Option<Flaw>,
}

/// Several plain characters pack into an `int`, first highest; of several wide ones, the last counts. Both as in GCC.
pub fn character(spelling: &[u8], options: &Options) -> Character {
    let (encoding, text) = Encoding::split(spelling);
    let (width, mut bytes) = (encoding.width(options), Vec::new());
    let flaw = decode(text, width, &mut bytes);
    let last = bytes.iter().rev().take(width).fold(0, |unit, &byte| unit << 8 | u32::from(byte));
    let value = match encoding {
        Encoding::Plain if bytes.len() > 1 => bytes.iter().fold(0, |all, &byte| all << 8 | i32::from(byte)).into(),
        Encoding::Plain if options.char_is_signed => (last as i8).into(),
        Encoding::Wide if options.target.wchar_type() == crate::target::StandardInt::Int => (last as i32).into(),
        _ => last.into(),
    };
    Character { encoding, value, units: bytes.len() / width, flaw }
}
