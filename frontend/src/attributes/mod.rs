//! Attributes: the one table of them, and the typed values that checking turns them into.

mod values;

pub use self::values::*;
