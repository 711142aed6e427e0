//! From a typed C tree to optimised Cranelift functions and data.

mod options;

pub use options::{Options, StackProtector};
