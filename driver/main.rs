//! The `attrcc` command.

fn main() {}
