//! What every function's lowering and optimisation may know of the whole unit. It is read-only while threads run.

use std::sync::OnceLock;

use attrcc_frontend::attributes::Flags;
use attrcc_frontend::name::Name;
use attrcc_frontend::session::Session;
use attrcc_frontend::source::Span;
use attrcc_frontend::target::{FEATURES, Features};
use attrcc_frontend::tree::{self, FunctionId, FunctionTraits, LabelId, SymbolTraits, Unit};
use attrcc_frontend::types::SignatureId;
use attrcc_targets::{self as targets, Data, Entry, Patch, SymbolId, Symbols};
use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::abi::Abi;
use crate::facts::Facts;
use crate::function::{Function, Policy};
use crate::{Options, data, helpers, symbols};

/// The back end's symbols start with the tree's, in the same order.
pub fn symbol_id(symbol: tree::SymbolId) -> SymbolId {
    SymbolId::new(symbol.index())
}

/// A label's address is not that of its code, but a number that `goto *` looks up.
pub fn label_value(unit: &Unit, label: LabelId) -> i64 {
    i64::from(unit[label].index) + 1
}

pub fn feature_names(features: Features) -> targets::Features {
    FEATURES.iter().filter(|feature| features.contains(feature.flag)).map(|feature| feature.name).collect()
}

pub struct Program<'a> {
    pub unit: &'a Unit,
    pub session: &'a Session,
    pub options: &'a Options,
    /// Those that nothing needs are left blank.
    pub symbols: Symbols,
    pub facts: PrimaryMap<SymbolId, Facts>,
    pub data: FxHashMap<SymbolId, Data>,
    /// The functions that lowering made from a function, and that are emitted with it. The resolver of clones is last.
    pub companions: FxHashMap<SymbolId, Vec<SymbolId>>,
    helpers: FxHashMap<&'static str, SymbolId>,
    abis: Vec<OnceLock<Abi>>,
    features: targets::Features,
}

impl<'a> Program<'a> {
    pub fn new(unit: &'a Unit, session: &'a Session, options: &'a Options, needed: &[tree::SymbolId]) -> Self {
        let mut program = Self {
            unit,
            session,
            options,
            symbols: unit.symbols.ids().map(|_| Default::default()).collect(),
            facts: unit.symbols.ids().map(|_| Facts::default()).collect(),
            data: FxHashMap::default(),
            companions: FxHashMap::default(),
            helpers: FxHashMap::default(),
            abis: unit.types.signatures.ids().map(|_| OnceLock::new()).collect(),
            features: feature_names(unit.types.target.features),
        };
        for &symbol in needed {
            program.symbols[symbol_id(symbol)] = symbols::describe(&program, symbol);
            program.facts[symbol_id(symbol)] = Facts::declared(&program, symbol);
            if let tree::Definition::Data(contents) = &unit[symbol].definition {
                program.data.insert(symbol_id(symbol), data::convert(&program, symbol, contents));
            }
        }
        let labels = symbols::function_labels(&program);
        for (name, computes) in helpers::all() {
            let label = labels.get(name).copied();
            let (text, verbatim) = (label.unwrap_or(name).into(), label.is_some());
            let symbol = targets::Symbol { name: text, verbatim, ..symbols::called_elsewhere(options) };
            let symbol = program.add_symbol(symbol, Facts::of_helper(name, computes));
            program.helpers.insert(name, symbol);
        }
        program
    }

    pub fn add_symbol(&mut self, symbol: targets::Symbol, facts: Facts) -> SymbolId {
        self.facts.push(facts);
        self.symbols.push(symbol)
    }

    /// The tree's symbol, unless it is one that lowering added.
    pub fn source_of(&self, symbol: SymbolId) -> Option<&'a tree::Symbol> {
        (symbol.index() < self.unit.symbols.len()).then(|| &self.unit[tree::SymbolId::new(symbol.index())])
    }

    pub fn name(&self, name: Name) -> &'a str {
        self.session.names.get(name)
    }

    /// The name to give a symbol in a message.
    pub fn name_of(&self, symbol: SymbolId) -> &str {
        self.source_of(symbol).and_then(|it| it.name).map_or(&self.symbols[symbol].name, |name| self.name(name))
    }

    pub fn span_of(&self, symbol: SymbolId) -> Span {
        self.source_of(symbol).map_or(Span::NONE, |source| source.span)
    }

    pub fn helper(&self, name: &str) -> SymbolId {
        self.helpers[name]
    }

    /// The classification of a prototype, made at its first call.
    pub fn abi_of(&self, signature: SignatureId, classify: impl FnOnce() -> Abi) -> &Abi {
        self.abis[signature.index()].get_or_init(classify)
    }

    pub fn features_of(&self, function: tree::SymbolId) -> Features {
        self.unit[function].attributes.rare().target.unwrap_or(self.unit.types.target.features)
    }

    pub fn is_inline_only(&self, symbol: tree::SymbolId) -> bool {
        self.unit[symbol].traits.contains(SymbolTraits::INLINE_ONLY)
    }

    /// Whether a function is variadic, and is lowered afresh and inlined for each call.
    pub fn takes_pack(&self, id: FunctionId) -> bool {
        let function = &self.unit[id];
        self.unit.types.signature(function.ty).is_some_and(|signature| signature.is_variadic)
            && forwards_or_inlines(self.unit, id)
            && !function.traits.contains(FunctionTraits::VA_START)
            && !self.is_recursive(id)
    }

    /// Whether a function can reach itself through functions that are always inlined.
    fn is_recursive(&self, function: FunctionId) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![function]);
        while let Some(next) = pending.pop() {
            for symbol in self.unit[next].references.iter().map(|&symbol| &self.unit[symbol]) {
                match symbol.definition {
                    tree::Definition::Function(callee) if callee == function => return true,
                    tree::Definition::Function(callee)
                        if forwards_or_inlines(self.unit, callee) && seen.insert(callee) =>
                    {
                        pending.push(callee);
                    }
                    _ => {}
                }
            }
        }
        false
    }

    /// A function with its entry and exit described, and no code yet.
    pub fn blank_function(&self, source: &tree::Function) -> Function {
        let attributes = &self.unit[source.symbol].attributes;
        let policy = policy_of(self.unit, self.options, source);
        let mut function = Function::new(symbol_id(source.symbol), policy);
        function.body.entry = match () {
            _ if attributes.has(Flags::NAKED) => Entry::Naked,
            _ if attributes.has(Flags::INTERRUPT) => Entry::Interrupt,
            _ if attributes.has(Flags::NO_CALLER_SAVED_REGISTERS) => Entry::PreserveAll,
            _ => Entry::Ordinary,
        };
        let patch = attributes.rare().patch_area.map(|area| Patch { total: area.total, before: area.before_entry });
        function.body.patch = patch.unwrap_or(self.options.patch);
        function.body.features = attributes.rare().target.map_or_else(|| self.features.clone(), feature_names);
        function.body.realigns_stack = attributes.has(Flags::REALIGN_STACK) || self.options.realign_stack;
        function.body.hookable = attributes.has(Flags::MS_HOOK_PROLOGUE);
        crate::hardening::harden(&mut function.body, attributes.rare().hardening, self.options.hardening);
        function.body.landing_pad = !attributes.has(Flags::NOCF_CHECK);
        function.body.general_registers_only =
            !self.features_of(source.symbol).intersects(Features::SSE | Features::FP);
        (function.body.optimize, function.body.small) =
            (policy.optimizes(), policy.small || attributes.has(Flags::COLD));
        function.body.frame_pointer = attributes.rare().optimize.omit_frame_pointer.map(|omitted| !omitted);
        function.obstacle = obstacle(source.traits);
        function
    }
}

/// Whether a function's body is needed at each of its calls, whatever the level.
pub fn forwards_or_inlines(unit: &Unit, function: FunctionId) -> bool {
    unit[function].traits.contains(FunctionTraits::VA_ARG_PACK)
        || unit[unit[function].symbol].attributes.has(Flags::ALWAYS_INLINE)
}

pub fn policy_of(unit: &Unit, options: &Options, function: &tree::Function) -> Policy {
    let attributes = &unit[function.symbol].attributes;
    let asked = attributes.rare().optimize;
    let (level, small) = asked.level.map_or((options.level, options.small), |level| (level, asked.small));
    Policy {
        level,
        small,
        unroll: asked.unroll_loops.unwrap_or(level > 1 && !small && !attributes.has(Flags::COLD)),
        inline: asked.inline.unwrap_or(options.inline),
        flatten: attributes.has(Flags::FLATTEN),
        strict_aliasing: asked.strict_aliasing.unwrap_or(options.strict_aliasing),
        wrapv: asked.wrapv.unwrap_or(options.wrapv),
        sibling_calls: asked.sibling_calls.unwrap_or(options.sibling_calls),
        delete_null_checks: asked.delete_null_pointer_checks.unwrap_or(options.delete_null_checks),
        reentered: function.traits.intersects(FunctionTraits::CALLS_RETURNS_TWICE | FunctionTraits::NONLOCAL_LABEL),
    }
}

fn obstacle(traits: FunctionTraits) -> Option<&'static str> {
    let obstacles = [
        (FunctionTraits::CALLS_RETURNS_TWICE, "it calls a function that returns twice"),
        (FunctionTraits::NONLOCAL_LABEL, "a nested function jumps into it"),
        (FunctionTraits::VA_START.union(FunctionTraits::APPLY_ARGS), "it reads its arguments as a list"),
        (FunctionTraits::COMPUTED_GOTO, "it has a computed 'goto'"),
    ];
    obstacles.into_iter().find(|(causes, _)| traits.intersects(*causes)).map(|(_, reason)| reason)
}
