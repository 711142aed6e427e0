//! The further functions that `target_clones` and `simd` make from one definition.

use attrcc_frontend::tree;

use crate::function::Function;
use crate::program::Program;

pub fn has_variants(symbol: &tree::Symbol) -> bool {
    !symbol.attributes.rare().target_clones.is_empty()
}

pub fn declare(_: &mut Program, _: &[tree::SymbolId]) {}

pub fn build(_: &Program, _: (), _: &mut [Function]) -> Vec<Function> {
    Vec::new()
}
