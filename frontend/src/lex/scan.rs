//! Finds where one token ends (C17 6.4).
//!
//! Few tokens hold a line splice, so the scanner comes in two forms from one source. The plain form reads bytes as
//! they are, and the lexer turns to the splicing form only when a backslash is near.

use crate::options::{Options, Standard};
use crate::token::{Punct, TokenKind};

/// The parts of the token grammar that depend on the options.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub dollars: bool,
    digraphs: bool,
    unicode_literals: bool,
    raw_strings: bool,
    c23: bool,
}

impl Dialect {
    pub fn new(options: &Options) -> Dialect {
        let gnu99 = options.gnu && options.standard >= Standard::C99;
        Dialect {
            dollars: true,
            digraphs: options.gnu || options.standard >= Standard::C94,
            unicode_literals: gnu99 || options.standard >= Standard::C11,
            raw_strings: gnu99,
            c23: options.standard >= Standard::C23,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scanned {
    Token(TokenKind),
    Digraph(Punct),
    /// An identifier with a universal character name in it.
    EscapedIdentifier,
    /// The prefix and opening quote of a raw string.
    RawStringStart,
    /// The plain scanner met a splice inside a literal.
    Spliced,
}

static IS_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// Whether `byte` is an ASCII letter, a digit or an underscore.
#[inline]
pub fn is_word(byte: u8) -> bool {
    IS_WORD[byte as usize]
}

/// If a line splice starts at `at`, the offset after it. Like GCC, this allows blanks before the newline.
#[inline]
pub fn splice_end(bytes: &[u8], at: usize) -> Option<usize> {
    if bytes.get(at) != Some(&b'\\') {
        return None;
    }
    let blanks = bytes[at + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | 0x0b | 0x0c)).count();
    (bytes.get(at + 1 + blanks) == Some(&b'\n')).then_some(at + blanks + 2)
}

/// The first offset from `at` on that starts no splice.
#[inline]
pub fn skip_splices(bytes: &[u8], mut at: usize) -> usize {
    while let Some(end) = splice_end(bytes, at) {
        at = end;
    }
    at
}

pub fn without_splices(bytes: &[u8]) -> Vec<u8> {
    let offsets = std::iter::successors(Some(skip_splices(bytes, 0)), |at| Some(skip_splices(bytes, at + 1)));
    offsets.map_while(|at| bytes.get(at).copied()).collect()
}

/// An identifier's UTF-8, with its universal character names decoded.
pub fn decode_identifier(bytes: &[u8], dialect: Dialect) -> String {
    let mut scanner = Scanner::<false> { bytes, at: 0, dialect };
    std::iter::from_fn(|| scanner.character()).collect()
}

#[derive(Clone, Copy)]
pub struct Scanner<'a, const SPLICING: bool> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub dialect: Dialect,
}

impl<const SPLICING: bool> Scanner<'_, SPLICING> {
    /// The offset of the next character.
    #[inline]
    fn next_offset(&self) -> usize {
        if SPLICING { skip_splices(self.bytes, self.at) } else { self.at }
    }

    #[inline]
    fn peek(&self) -> u8 {
        self.bytes.get(self.next_offset()).copied().unwrap_or(b'\n')
    }

    #[inline]
    fn bump(&mut self) -> u8 {
        let byte = self.peek();
        self.at = self.next_offset() + 1;
        byte
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        if found {
            self.bump();
        }
        found
    }

    /// Runs `scan`, and keeps what it read only if it succeeds.
    fn attempt(&mut self, scan: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut ahead = *self;
        let found = scan(&mut ahead);
        if found {
            *self = ahead;
        }
        found
    }

    /// Reads the token that starts here, at something other than white space.
    #[inline]
    pub fn token(&mut self) -> Scanned {
        match self.peek() {
            b'0'..=b'9' => self.number(),
            byte if is_word(byte) => self.word(),
            quote @ (b'"' | b'\'') => self.quoted(quote),
            b'$' | b'\\' | 0x80.. => self.unusual(),
            _ => self.punctuator(),
        }
    }

    #[inline]
    fn word(&mut self) -> Scanned {
        let start = self.at;
        while is_word(self.peek()) {
            self.bump();
        }
        match self.peek() {
            quote @ (b'"' | b'\'') => self.prefixed_literal(start, quote),
            b'$' | b'\\' | 0x80.. => self.extended_word(start),
            _ => Scanned::Token(TokenKind::Identifier),
        }
    }

    #[cold]
    fn prefixed_literal(&mut self, start: usize, quote: u8) -> Scanned {
        let Dialect { unicode_literals, raw_strings, c23, .. } = self.dialect;
        match &without_splices(&self.bytes[start..self.at])[..] {
            b"L" => self.quoted(quote),
            b"u" | b"U" if unicode_literals => self.quoted(quote),
            b"u8" if unicode_literals && (quote == b'"' || c23) => self.quoted(quote),
            b"R" | b"LR" | b"uR" | b"UR" | b"u8R" if raw_strings && self.eat(b'"') => Scanned::RawStringStart,
            _ => Scanned::Token(TokenKind::Identifier),
        }
    }

    #[cold]
    fn extended_word(&mut self, start: usize) -> Scanned {
        while self.eat_word_character() {}
        let escaped = self.bytes[start..self.at].contains(&b'\\');
        if escaped { Scanned::EscapedIdentifier } else { Scanned::Token(TokenKind::Identifier) }
    }

    /// A token that starts with `$`, a backslash or a character outside ASCII.
    #[cold]
    fn unusual(&mut self) -> Scanned {
        let start = self.at;
        if self.eat_word_character() {
            return self.extended_word(start);
        }
        if !self.attempt(|ahead| ahead.character().is_some()) {
            self.bump();
        }
        Scanned::Token(TokenKind::Other)
    }

    fn eat_word_character(&mut self) -> bool {
        let dollars = self.dialect.dollars;
        let belongs = |c: char| unicode_ident::is_xid_continue(c) || is_name_symbol(c) || (c == '$' && dollars);
        self.attempt(|ahead| ahead.character().is_some_and(belongs))
    }

    /// One character, in UTF-8 or as a universal character name.
    fn character(&mut self) -> Option<char> {
        let rest = self.bytes.get(self.next_offset()..)?;
        let first = rest[..rest.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
        self.at = self.next_offset() + first.len_utf8();
        if first != '\\' {
            return Some(first);
        }
        let digits = match self.bump() {
            b'u' => 4,
            b'U' => 8,
            _ => return None,
        };
        let value = (0..digits).try_fold(0u32, |value, _| Some(value << 4 | char::from(self.bump()).to_digit(16)?))?;
        char::from_u32(value).filter(|&named| named >= '\u{a0}' || named == '$')
    }

    fn number(&mut self) -> Scanned {
        loop {
            match self.peek() {
                b'e' | b'E' | b'p' | b'P' => {
                    self.bump();
                    let _ = self.eat(b'+') || self.eat(b'-');
                }
                byte if is_word(byte) || byte == b'.' => drop(self.bump()),
                b'\'' if self.dialect.c23 && self.attempt(|ahead| ahead.eat(b'\'') && is_word(ahead.peek())) => {}
                b'$' | b'\\' | 0x80.. if self.eat_word_character() => {}
                _ => return Scanned::Token(TokenKind::Number),
            }
        }
    }

    /// A literal. With no closing quote, the rest of the line is one token of no kind.
    fn quoted(&mut self, quote: u8) -> Scanned {
        self.bump();
        let mut escaped = false;
        loop {
            let byte = self.peek();
            if byte == b'\n' {
                return Scanned::Token(TokenKind::Other);
            }
            if !SPLICING && byte == b'\\' && splice_end(self.bytes, self.at).is_some() {
                return Scanned::Spliced;
            }
            self.bump();
            if byte == quote && !escaped {
                return Scanned::Token(if quote == b'"' { TokenKind::String } else { TokenKind::Char });
            }
            escaped = byte == b'\\' && !escaped;
        }
    }

    #[inline]
    fn or_assignment(&mut self, plain: Punct, assignment: Punct) -> Punct {
        if self.eat(b'=') { assignment } else { plain }
    }

    #[inline]
    fn punctuator(&mut self) -> Scanned {
        use Punct::*;
        let digraphs = self.dialect.digraphs;
        let punct = match self.bump() {
            b'(' => LeftParen,
            b')' => RightParen,
            b'[' => LeftBracket,
            b']' => RightBracket,
            b'{' => LeftBrace,
            b'}' => RightBrace,
            b',' => Comma,
            b';' => Semicolon,
            b'?' => Question,
            b'~' => Tilde,
            b'.' if self.peek().is_ascii_digit() => return self.number(),
            b'.' if self.attempt(|ahead| ahead.eat(b'.') && ahead.eat(b'.')) => Ellipsis,
            b'.' => Dot,
            b':' if digraphs && self.eat(b'>') => return Scanned::Digraph(RightBracket),
            b':' => Colon,
            b'+' if self.eat(b'+') => PlusPlus,
            b'+' => self.or_assignment(Plus, PlusEqual),
            b'-' if self.eat(b'>') => Arrow,
            b'-' if self.eat(b'-') => MinusMinus,
            b'-' => self.or_assignment(Minus, MinusEqual),
            b'*' => self.or_assignment(Star, StarEqual),
            b'/' => self.or_assignment(Slash, SlashEqual),
            b'%' if digraphs && self.eat(b'>') => return Scanned::Digraph(RightBrace),
            b'%' if digraphs && self.eat(b':') => {
                let twice = self.attempt(|ahead| ahead.eat(b'%') && ahead.eat(b':'));
                return Scanned::Digraph(if twice { HashHash } else { Hash });
            }
            b'%' => self.or_assignment(Percent, PercentEqual),
            b'&' if self.eat(b'&') => AmpAmp,
            b'&' => self.or_assignment(Amp, AmpEqual),
            b'|' if self.eat(b'|') => PipePipe,
            b'|' => self.or_assignment(Pipe, PipeEqual),
            b'^' => self.or_assignment(Caret, CaretEqual),
            b'!' => self.or_assignment(Bang, BangEqual),
            b'=' => self.or_assignment(Equal, EqualEqual),
            b'<' if self.eat(b'<') => self.or_assignment(ShiftLeft, ShiftLeftEqual),
            b'<' if digraphs && self.eat(b':') => return Scanned::Digraph(LeftBracket),
            b'<' if digraphs && self.eat(b'%') => return Scanned::Digraph(LeftBrace),
            b'<' => self.or_assignment(Less, LessEqual),
            b'>' if self.eat(b'>') => self.or_assignment(ShiftRight, ShiftRightEqual),
            b'>' => self.or_assignment(Greater, GreaterEqual),
            b'#' if self.eat(b'#') => HashHash,
            b'#' => Hash,
            _ => return Scanned::Token(TokenKind::Other),
        };
        Scanned::Token(punct.into())
    }
}

/// The symbols that Annex D of C17 admits in names besides letters. Those that are invisible, or that look like a
/// quote, are left to draw an error.
fn is_name_symbol(c: char) -> bool {
    matches!(
        u32::from(c),
        0xa8 | 0xaf | 0xb2 | 0xb3 | 0xb8 | 0xb9 | 0xbc..=0xbe
            | 0x2070..=0x218f | 0x2460..=0x24ff | 0x2776..=0x2793 | 0x2c00..=0x2dff | 0x2e80..=0x2fff
            | 0x3031..=0xd7ff | 0x1_0000..
    )
}
