//! `target_clones`: a copy of the function for each target, and an ifunc whose resolver asks libgcc about the processor.

use attrcc_frontend::builtins::cpu_feature_bit;
use attrcc_frontend::target::Features;
use attrcc_frontend::tree;
use attrcc_frontend::types::TypeId;
use attrcc_targets::{Binding, Symbol, SymbolId, SymbolKind, Visibility};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::{handmade, symbol_like};
use crate::abi::{Abi, Prototype};
use crate::chunks::PLAIN;
use crate::facts::Facts;
use crate::function::Function;
use crate::program::{Program, feature_names};

/// Makes `function` the default clone. Gives the others, then the resolver.
pub fn variants(program: &mut Program, function: &mut Function, source: &tree::Symbol) -> Vec<Function> {
    let (public, baseline) = (function.body.symbol, program.unit.types.target.features);
    let mut local = |suffix: &str| {
        let suffix = suffix.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
        let symbol = symbol_like(program, public, format!("{}.{suffix}", program.symbols[public].name));
        (program.symbols[symbol].binding, program.symbols[symbol].visibility) = (Binding::Local, Visibility::Default);
        symbol
    };
    let (mut added, mut choices) = (Vec::new(), Vec::new());
    for (name, features) in &source.attributes.rare().target_clones {
        let mut clone = function.clone();
        (clone.body.symbol, clone.body.features) = (local(name), feature_names(baseline | *features));
        choices.push((clone.body.symbol, *features - baseline));
        added.push(clone);
    }
    let resolver = local("resolver");
    function.body.symbol = local("default");
    program.symbols[public].indirect = true;

    let words = ["__cpu_model", "__cpu_features2"].map(|name| {
        program.add_symbol(Symbol { name: name.into(), kind: SymbolKind::Data, ..Symbol::default() }, Facts::default())
    });
    let abi = Abi::new(&program.unit.types, Prototype::default(), TypeId::VOID_POINTER, &[]);
    added.push(handmade(resolver, function, &abi, |resolver, entry| {
        let body = &mut resolver.body;
        let signature =
            resolver.imports.signature(&mut body.clif, &mut body.call_passings, &abi.signature, &abi.passing);
        let initialize = resolver.imports.callee(&mut body.clif, program.helper("__cpu_indicator_init"), signature);
        FuncCursor::new(&mut body.clif).at_bottom(entry).ins().call(initialize, &[]);
        let mut chosen = address(resolver, entry, function.body.symbol);
        for &(clone, features) in choices.iter().rev() {
            let (fits, clone) = (has_features(resolver, entry, words, features), address(resolver, entry, clone));
            chosen = FuncCursor::new(&mut resolver.body.clif).at_bottom(entry).ins().select(fits, clone, chosen);
        }
        FuncCursor::new(&mut resolver.body.clif).at_bottom(entry).ins().return_(&[chosen]);
    }));
    added
}

fn address(function: &mut Function, block: Block, symbol: SymbolId) -> Value {
    let global = function.imports.address(&mut function.body.clif, symbol, false);
    FuncCursor::new(&mut function.body.clif).at_bottom(block).ins().symbol_value(I64, global)
}

/// The first 32 features are in the fourth word of libgcc's first array, and the rest are in its second.
fn has_features(function: &mut Function, block: Block, arrays: [SymbolId; 2], features: Features) -> Value {
    let mut all = FuncCursor::new(&mut function.body.clif).at_bottom(block).ins().iconst(I32, 1);
    for bit in feature_names(features).iter().filter_map(|name| cpu_feature_bit(name)) {
        let (array, offset) = if bit < 32 { (arrays[0], 12) } else { (arrays[1], 4 * (bit as i32 / 32 - 1)) };
        let array = address(function, block, array);
        let mut at = FuncCursor::new(&mut function.body.clif).at_bottom(block);
        let word = at.ins().load(I32, PLAIN, array, offset);
        let shifted = at.ins().ushr_imm_u(word, i64::from(bit % 32));
        all = at.ins().band(all, shifted);
    }
    all
}
