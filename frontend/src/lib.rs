//! From the bytes of a C file to a typed tree with checked attributes. Nothing here knows of Cranelift.

pub mod arena;
pub mod attributes;
pub mod builtins;
pub mod diagnostics;
mod lex;
pub mod name;
pub mod options;
pub mod preprocess;
pub mod session;
pub mod source;
pub mod target;
pub mod token;
pub mod tree;
pub mod types;
