//! From a typed C tree to optimised Cranelift functions and data.
