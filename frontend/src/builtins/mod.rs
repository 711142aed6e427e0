//! Built-in functions: the one table of them, and the operations that remain in the tree after checking.

mod operations;

pub use self::operations::*;
