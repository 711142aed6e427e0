//! Built-in functions: the one table of them, and the operations that remain in the tree after checking.

mod atomic;
mod cpu;
mod fold;
mod generic;
mod invoke;
mod library;
mod machine;
mod numeric;
mod operations;
mod padding;
mod row;
mod syntax;
mod table;
mod types;

pub use self::cpu::cpu_feature_bit;
pub(crate) use self::invoke::BuiltinState;
pub use self::operations::*;
pub(crate) use self::row::has_builtin;
