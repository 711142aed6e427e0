//! The entry points of the parser and of lowering, until those crates export them.

use attrcc_frontend::preprocess::{Preprocessor, Queries};
use attrcc_frontend::session::Session;
use attrcc_frontend::source::Span;
use attrcc_frontend::token::TokenKind;

pub const QUERIES: Queries = Queries { attribute: |_, _, _, _| 0, builtin: |_, _| false };

pub struct Unit;

pub struct Compiled {
    pub unit: attrcc_targets::Unit,
    pub clif: String,
}

pub fn parse(preprocessor: &mut Preprocessor) -> Unit {
    while !preprocessor.next_token().is(TokenKind::End) {}
    Unit
}

pub fn compile(_: &Unit, session: &mut Session, _: &attrcc_lower::Options) -> Option<Compiled> {
    session.error(Span::NONE, "there is no code generator");
    None
}
