//! The output of `-E`: text that reads back as the same tokens, on the same lines of the same files.

use std::os::unix::ffi::OsStrExt;

use super::define::Form;
use super::{Language, Preprocessor, Style};
use crate::lex::{self, Dialect};
use crate::session::Session;
use crate::source::{PathId, SourceMap, Span};
use crate::token::{Token, TokenFlags, TokenKind};

/// Up to this many blank lines are written in place of a line marker.
const MAX_BLANK_LINES: u32 = 8;

/// Why the lexer is in another file, or on another line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Crossing {
    Enter,
    Return,
    Rename,
}

pub(super) struct Printer {
    pub style: Style,
    dialect: Dialect,
    text: Vec<u8>,
    /// The file and line that a reader would think the end of `text` is on.
    place: (PathId, u32),
    /// The previous token on this line: its offset in `text`, and its span.
    previous: Option<(usize, Span)>,
    in_pragma: bool,
    /// Assemblers part tokens by their own rules, so only words are kept apart for them.
    is_assembly: bool,
}

impl Preprocessor {
    /// Reads the whole unit and returns it as text.
    pub fn print(&mut self, style: Style) -> Vec<u8> {
        self.printer = Some(Printer {
            style,
            dialect: self.dialect,
            text: Vec::new(),
            place: (PathId::default(), 1),
            previous: None,
            in_pragma: false,
            is_assembly: self.settings.language == Language::Assembly,
        });
        loop {
            let token = self.expanded_token();
            let printer = self.printer.as_mut().expect("the printer was just made");
            match token.kind {
                TokenKind::End if style.only_macros => return self.macro_list(),
                TokenKind::End => {
                    printer.end_line();
                    return std::mem::take(&mut printer.text);
                }
                _ if style.only_macros => {}
                _ => printer.token(token, &self.session),
            }
        }
    }

    fn macro_list(&self) -> Vec<u8> {
        let names = &self.session.names;
        let definitions = names.iter().filter_map(|name| Some((name, self.macros.get(name)?)));
        let written = definitions.filter(|(_, definition)| !matches!(definition.form, Form::Builtin(_)));
        written.flat_map(|(name, it)| [b"#define ", &self.macros.spell(name, it, names)[..], b"\n"].concat()).collect()
    }
}

impl Printer {
    fn end_line(&mut self) {
        if self.text.last().is_some_and(|&last| last != b'\n') {
            self.text.push(b'\n');
            self.place.1 = self.place.1.wrapping_add(1);
        }
        self.previous = None;
    }

    /// Writes a line marker for `span`.
    pub fn cross(&mut self, crossing: Crossing, span: Span, sources: &SourceMap) {
        self.end_line();
        let Some(location) = sources.locate(span).filter(|_| !self.style.no_line_markers) else { return };
        self.place = (location.path, location.line);
        self.text.extend(format!("# {} ", location.line).bytes());
        lex::quote(sources.path(location.path).as_os_str().as_bytes(), &mut self.text);
        self.text.extend_from_slice(match crossing {
            Crossing::Enter => b" 1",
            Crossing::Return => b" 2",
            Crossing::Rename => b"",
        });
        self.text.extend_from_slice(if sources.is_in_system_header(span) { b" 3\n" } else { b"\n" });
    }

    /// Starts a new line that counts as the line of `span`, and returns the column of `span`.
    fn move_to(&mut self, span: Span, sources: &SourceMap) -> u32 {
        self.end_line();
        let Some(location) = sources.locate(span) else { return 1 };
        let ahead = location.line.checked_sub(self.place.1).filter(|_| location.path == self.place.0);
        match ahead {
            _ if self.style.no_line_markers => {}
            Some(lines @ ..MAX_BLANK_LINES) => self.text.extend(std::iter::repeat_n(b'\n', lines as usize)),
            _ => self.cross(Crossing::Rename, span, sources),
        }
        self.place = (location.path, location.line);
        // A macro's argument that comes first in its line stands where the macro did.
        let before =
            sources.excerpt(sources.root(span)).map(|it| &it.line[..it.range.start]).filter(|it| it.contains(&b'('));
        before.map_or(location.column, |before| 1 + (before.len() - before.trim_ascii_start().len()) as u32)
    }

    pub fn directive(&mut self, text: &[u8], span: Span, sources: &SourceMap) {
        self.move_to(span, sources);
        self.text.extend_from_slice(text);
        self.end_line();
    }

    fn token(&mut self, token: Token, session: &Session) {
        let spelling = token.spelling(&session.names);
        match token.kind {
            TokenKind::Pragma => {
                self.move_to(token.span, &session.sources);
                self.text.extend_from_slice(b"#pragma ");
                self.in_pragma = true;
                return;
            }
            TokenKind::PragmaEnd => {
                self.in_pragma = false;
                return self.end_line();
            }
            _ if self.in_pragma && self.previous.is_none() => {}
            _ if self.previous.is_none() || token.flags.contains(TokenFlags::STARTS_LINE) => {
                // A `#` at the start of a line would read back as a directive.
                let column = self.move_to(token.span, &session.sources).clamp(1 + u32::from(spelling == b"#"), 256);
                self.text.extend(std::iter::repeat_n(b' ', column as usize - 1));
            }
            _ if token.flags.contains(TokenFlags::AFTER_SPACE) || self.would_join(token, spelling) => {
                self.text.push(b' ')
            }
            _ => {}
        }
        self.previous = Some((self.text.len(), token.span));
        self.text.extend_from_slice(spelling);
        if token.is(TokenKind::Other) {
            self.place.1 = self.place.1.wrapping_add(memchr::memchr_iter(b'\n', spelling).count() as u32);
        }
    }

    /// Whether `token` would be read as part of the previous one, with nothing between them.
    fn would_join(&mut self, token: Token, spelling: &[u8]) -> bool {
        let Some((start, span)) = self.previous else { return false };
        let (Some(&last), Some(&first)) = (self.text.last(), spelling.first()) else { return false };
        if self.is_assembly {
            return lex::is_word(last) && lex::is_word(first);
        }
        let were_neighbours = !span.is_expanded() && span.after() == token.span.slice(0, 0);
        if were_neighbours || matches!([last, first], [b'/', b'/' | b'*'] | [b'.', b'.']) {
            return !were_neighbours;
        }
        let end = self.text.len();
        self.text.extend(spelling.iter().take(4));
        let joins = lex::token_length(&self.text[start..], self.dialect) > end - start;
        self.text.truncate(end);
        joins
    }
}
