//! What the unit as a whole does with each symbol: which statics are private or never written, and which functions
//! always get the same constant for a parameter.

use attrcc_frontend::tree::{self, Definition};
use attrcc_targets::{Location, SymbolId};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Inst, InstBuilder, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::alias::{Aliases, Origin, trace};
use super::edit;
use super::node::{access, integer};
use crate::blame::blame;
use crate::function::Function;
use crate::program::{Program, symbol_id};
use crate::symbols::is_root;

/// The type of each argument of a call, and its value if that is constant.
pub type Constants = SmallVec<[(Type, Option<u64>); 4]>;

/// What one function does with symbols.
#[derive(Default)]
pub struct Usage {
    pub user: Option<SymbolId>,
    /// Once for each instruction that names it.
    pub named: Vec<SymbolId>,
    written: Vec<SymbolId>,
    /// Those whose address is used for more than loading and storing.
    escaped: Vec<SymbolId>,
    calls: Vec<(SymbolId, Constants)>,
}

impl Usage {
    pub fn unknown(references: &[SymbolId]) -> Self {
        Self { named: references.to_vec(), escaped: references.to_vec(), ..Self::default() }
    }

    pub fn of(function: &Function, program: &Program) -> Self {
        let mut usage =
            Self { user: Some(function.body.symbol), named: function.references().collect(), ..Self::default() };
        let (dfg, mut is_lost) = (&function.body.clif.dfg, false);
        let mut note = |list: &mut Vec<SymbolId>, origin| match origin {
            Origin::Symbol(symbol) => list.push(symbol),
            _ => is_lost |= origin == Origin::Lost,
        };
        for inst in function.insts() {
            if let Some(store) = access(dfg, inst).filter(|access| access.is_store || access.is_volatile) {
                note(&mut usage.written, trace(function, program, store.pointer).0);
            } else if dfg.insts[inst].opcode().is_call() {
                dfg.inst_args(inst)
                    .iter()
                    .for_each(|&argument| note(&mut usage.escaped, trace(function, program, argument).0));
                let callee = function.called_symbol(inst).filter(|&callee| program.facts[callee].specializable);
                usage.calls.extend(callee.map(|it| (it, constant_arguments(function, inst))));
            }
        }
        if usage.named.iter().any(|&symbol| program.facts[symbol].private) {
            Aliases::new(function, program).escaped.into_iter().for_each(|origin| note(&mut usage.escaped, origin));
        }
        let is_code = |&symbol: &SymbolId| is_lost || program.facts[symbol].specializable;
        usage.escaped.extend(function.insts().filter_map(|inst| function.addressed_symbol(inst)).filter(is_code));
        usage
    }
}

/// Refines the program's facts, and specialises the functions that it can.
pub fn learn(program: &mut Program, needed: &[tree::SymbolId], usages: &[Usage], functions: &mut [Function]) {
    let mut exposed: Vec<_> = program.data.values().flat_map(|data| &data.pointers).map(|it| it.target).collect();
    exposed.extend(program.companions.keys());
    for source in needed.iter().map(|&id| (id, &program.unit[id])) {
        if is_root(program.unit, source.1, program.options) {
            let facts = &mut program.facts[symbol_id(source.0)];
            (facts.uses, facts.specializable) = (1, false);
        }
        if let Definition::Alias(target) | Definition::WeakRef(target) | Definition::Ifunc(target) = source.1.definition
        {
            program.facts[symbol_id(target)].distinct = false;
            exposed.push(symbol_id(target));
        }
    }
    for &symbol in exposed.iter().chain(usages.iter().flat_map(|usage| &usage.named)) {
        program.facts[symbol].uses += 1;
    }
    for &symbol in exposed.iter().chain(usages.iter().flat_map(|usage| &usage.escaped)) {
        (program.facts[symbol].private, program.facts[symbol].specializable) = (false, false);
    }
    let written: FxHashSet<_> = usages.iter().flat_map(|usage| &usage.written).copied().collect();
    for (symbol, facts) in program.facts.iter_mut() {
        facts.written = written.contains(&symbol);
        facts.constant |= facts.private && !facts.written;
    }
    let agreed = agreed_arguments(usages);
    for function in functions.iter_mut().filter(|it| it.policy.level > 1 && program.facts[it.body.symbol].specializable)
    {
        if let Some(constants) = agreed.get(&function.body.symbol) {
            blame(program.name_of(function.body.symbol), || specialize(function, constants));
        }
    }
}

pub fn constant_arguments(function: &Function, call: Inst) -> Constants {
    let dfg = &function.body.clif.dfg;
    dfg.inst_args(call).iter().map(|&it| (dfg.value_type(it), integer(dfg, it))).collect()
}

/// The constants that all calls of a function agree on. The list is empty if they disagree on the types.
fn agreed_arguments(usages: &[Usage]) -> FxHashMap<SymbolId, Constants> {
    let mut agreed = FxHashMap::<_, Constants>::default();
    for (callee, arguments) in usages.iter().flat_map(|usage| &usage.calls) {
        let known = agreed.entry(*callee).or_insert_with(|| arguments.clone());
        if !known.iter().map(|it| it.0).eq(arguments.iter().map(|it| it.0)) {
            known.clear();
        }
        known.iter_mut().zip(arguments).filter(|(a, b)| a.1 != b.1).for_each(|(a, _)| a.1 = None);
    }
    agreed
}

pub fn specialize(function: &mut Function, constants: &Constants) {
    let mut places = function.body.passing.iter().flat_map(|passing| &passing.parameters);
    let clif = &mut function.body.clif;
    let entry = clif.layout.entry_block().expect("every function has an entry");
    if !clif.dfg.block_param_types(entry).eq(constants.iter().map(|it| it.0))
        || constants.iter().all(|it| it.1.is_none())
    {
        return;
    }
    for (parameter, &(ty, constant)) in clif.dfg.block_params(entry).to_vec().into_iter().zip(constants) {
        // The caller gives the address of what is to be copied, and the callee gets that of the copy.
        let is_copied = matches!(places.next(), Some(Location::StackBytes { .. }));
        if let Some(bits) = constant.filter(|_| !is_copied) {
            let value = FuncCursor::new(clif).at_first_inst(entry).ins().iconst(ty, bits as i64);
            edit::replace_parameter(clif, parameter, value);
        }
    }
    clif.dfg.resolve_all_aliases();
    function.tally.add(function.body.symbol, |outcome| &mut outcome.specialized);
}
