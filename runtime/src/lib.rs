//! The headers that a C compiler must supply.
