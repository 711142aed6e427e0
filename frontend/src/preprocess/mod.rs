//! Translation phases 1 to 4: from files to the stream of tokens that the parser pulls.

use crate::session::Session;
use crate::source::Span;
use crate::token::{Token, TokenKind};

/// What the `__has_attribute` family answers. The tables that know belong to the parser.
#[derive(Clone, Copy, Debug)]
pub struct Queries {
    /// The value for an attribute's scope (`gnu` in `gnu::packed`) and name, both as written. `standard` is set for
    /// `__has_c_attribute`.
    pub attribute: fn(options: &crate::options::Options, scope: Option<&str>, name: &str, standard: bool) -> u32,
    pub builtin: fn(options: &crate::options::Options, name: &str) -> bool,
}

pub struct Preprocessor {
    pub session: Session,
}

impl Preprocessor {
    /// The next token for the parser, with macros expanded and keywords recognised.
    pub fn next_token(&mut self) -> Token {
        Token::new(TokenKind::End, Span::NONE)
    }
}
