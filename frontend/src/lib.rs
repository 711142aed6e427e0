//! From the bytes of a C file to a typed tree with checked attributes. Nothing here knows of Cranelift.

#[macro_use]
mod report;

pub mod arena;
pub mod attributes;
pub mod builtins;
mod check;
mod constant;
pub mod diagnostics;
mod lex;
mod literal;
pub mod name;
pub mod options;
mod parse;
pub mod preprocess;
pub mod session;
pub mod source;
pub mod target;
pub mod token;
pub mod tree;
pub mod types;
mod warn;

pub use parse::{MAX_NESTING, parse};

/// How the preprocessor answers `__has_attribute` and `__has_builtin`.
pub const QUERIES: preprocess::Queries =
    preprocess::Queries { attribute: attributes::has_attribute, builtin: builtins::has_builtin };
