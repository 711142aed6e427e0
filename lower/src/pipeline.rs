//! The order of work on a unit's functions.
//!
//! All are built. Then each is optimised after its callees, so that it can inline them and rely on what they do. Then
//! those that are still referred to are finished. One that needs nothing from another is finished as soon as it is built.

use std::cmp::Reverse;
use std::sync::{Mutex, OnceLock};

use attrcc_frontend::diagnostics::Diagnostic;
use attrcc_frontend::tree::{self, Definition, FunctionId, FunctionTraits, SymbolTraits};
use attrcc_targets::{Backend, Context, Settings, SymbolId};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::blame::blame;
use crate::build::build;
use crate::facts::Inlining;
use crate::finish::{Finished, finish};
use crate::function::Function;
use crate::opt::{self, Bodies, Usage};
use crate::outcome::Tally;
use crate::program::{Program, symbol_id};
use crate::{contracts, parallel, symbols, variants};

enum Built {
    Finished(Box<Finished>),
    Waiting(Box<Function>, Usage),
}

#[derive(Default)]
pub struct Functions {
    pub finished: Vec<Finished>,
    pub diagnostics: Vec<Diagnostic>,
    /// Of the functions that were inlined everywhere.
    pub tallies: Vec<Tally>,
}

pub fn compile_functions(program: &mut Program, needed: &[tree::SymbolId]) -> Functions {
    let backend = Backend::new(settings_of(program));
    let (mut functions, mut waiting, mut usages) = (Functions::default(), Vec::new(), Vec::new());
    for (built, errors) in build_all(program, needed, &backend) {
        functions.diagnostics.extend(errors);
        match built {
            Built::Finished(finished) => {
                usages.push(Usage::unknown(&finished.references));
                functions.finished.push(*finished);
            }
            Built::Waiting(function, usage) => {
                usages.push(usage);
                waiting.push(*function);
            }
        }
    }
    if !functions.diagnostics.is_empty() {
        return functions;
    }
    let originals = waiting.len();
    variants::add_variants(program, &mut waiting, &mut functions.diagnostics);
    for (index, function) in waiting.iter().enumerate() {
        // A function with clones has become the default one, under a new symbol.
        if index >= originals || program.source_of(function.body.symbol).is_none() {
            usages.push(blame(program.name_of(function.body.symbol), || Usage::of(function, program)));
        }
    }
    opt::learn(program, needed, &usages, &mut waiting);
    if contracts::are_wanted(program) {
        let bodies = needed.iter().filter_map(|&symbol| body_of(program, symbol)).collect();
        let check = |id, (): &mut ()| blame(name_of(program, id), || contracts::check(program, id));
        functions.diagnostics.extend(parallel::map(bodies, check).concat());
    }
    let optimized = optimize_all(program, waiting, &usages);
    if let Some(first) = optimized.iter().filter(|it| it.is_oversized).min_by_key(|it| it.body.symbol) {
        functions.diagnostics.push(opt::oversized(program, first));
        return functions;
    }
    let (mut live, dead) = keep_referenced(program, needed, optimized, &functions.finished);
    functions.tallies.extend(dead.into_iter().map(|function| function.tally));
    live.sort_by_key(|function| Reverse(function.body.clif.dfg.num_insts()));
    functions.finished.extend(parallel::map(live, |function, context| {
        blame(program.name_of(function.body.symbol), || finish(function, program, &backend, context))
    }));
    functions
}

fn name_of<'a>(program: &'a Program, function: FunctionId) -> &'a str {
    program.name_of(symbol_id(program.unit[function].symbol))
}

/// The command line's settings, with the registers of the unit's global variables.
fn settings_of(program: &Program) -> Settings {
    let mut settings = program.options.settings.clone();
    for symbol in program.unit.symbols.ids() {
        if let Definition::Register(name) = program.unit[symbol].definition {
            settings.reserved_registers.push(program.name(name).into());
        }
    }
    settings
}

/// The function to lower for a symbol. One that forwards its arguments is lowered at each call instead.
fn body_of(program: &Program, symbol: tree::SymbolId) -> Option<FunctionId> {
    let (unit, source) = (program.unit, &program.unit[symbol]);
    let Definition::Function(function) = source.definition else { return None };
    let stands_alone = symbols::is_root(unit, source, program.options)
        || (symbols::is_defined(source) && source.traits.contains(SymbolTraits::ADDRESS_TAKEN));
    let forwards = unit[function].traits.contains(FunctionTraits::VA_ARG_PACK) || program.takes_pack(function);
    (symbols::has_useful_body(unit, program.options, function) && (stands_alone || !forwards)).then_some(function)
}

fn build_all(program: &Program, needed: &[tree::SymbolId], backend: &Backend) -> Vec<(Built, Vec<Diagnostic>)> {
    let mut bodies: Vec<_> = needed.iter().filter_map(|&symbol| body_of(program, symbol)).collect();
    bodies.sort_by_key(|&function| Reverse(statement_count(program.unit, function)));
    parallel::map(bodies, |id, context| blame(name_of(program, id), || build_one(program, id, backend, context)))
}

fn build_one(program: &Program, id: FunctionId, backend: &Backend, context: &mut Context) -> (Built, Vec<Diagnostic>) {
    let mut errors = Vec::new();
    let function = build(program, id, None, &mut errors);
    let built = if errors.is_empty() && stands_apart(program, &function, id) {
        Built::Finished(Box::new(finish(function, program, backend, context)))
    } else {
        let usage = Usage::of(&function, program);
        Built::Waiting(Box::new(function), usage)
    };
    (built, errors)
}

/// A body is the last statement of its function to be made, so this is about how many the function has.
fn statement_count(unit: &tree::Unit, function: FunctionId) -> usize {
    let before = function.index().checked_sub(1).map_or(0, |before| unit[FunctionId::new(before)].body.index());
    unit[function].body.index().saturating_sub(before)
}

/// Whether no other function's body matters to this one, nor this one's to another.
fn stands_apart(program: &Program, function: &Function, id: FunctionId) -> bool {
    let source = &program.unit[id];
    let is_forced = |&symbol| program.facts[symbol_id(symbol)].inlining == Inlining::Always;
    function.policy.level == 0
        && !contracts::are_wanted(program)
        && !function.scopes.values().any(|scope| scope.inlined.is_some())
        && !source.references.iter().chain([&source.symbol]).any(is_forced)
        && !variants::has_variants(&program.unit[source.symbol])
}

fn optimize_all(program: &Program, functions: Vec<Function>, usages: &[Usage]) -> Vec<Function> {
    let symbols: Vec<_> = functions.iter().map(|function| function.body.symbol).collect();
    let waits_for = callees_first(program, &symbols, usages);
    let bodies: Bodies = symbols.iter().map(|&symbol| (symbol, OnceLock::new())).collect();
    let pending: Vec<_> = functions.into_iter().map(|function| Mutex::new(Some(function))).collect();
    parallel::after(&waits_for, |index| {
        let Some(mut function) = pending[index].lock().ok().and_then(|mut it| it.take()) else { return };
        function.settled.extend(waits_for[index].iter().map(|&callee| symbols[callee]));
        blame(program.name_of(symbols[index]), || {
            opt::early(&mut function, program, &bodies);
            bodies[&symbols[index]].get_or_init(|| opt::Optimized::new(function));
        });
    });
    let mut bodies = bodies;
    symbols.iter().filter_map(|symbol| bodies.remove(symbol)?.into_inner()).map(|it| it.function).collect()
}

/// For each function, those that it names, less the edges that would close a cycle.
fn callees_first(program: &Program, symbols: &[SymbolId], usages: &[Usage]) -> Vec<Vec<usize>> {
    let index: FxHashMap<_, _> = symbols.iter().zip(0..).map(|(&symbol, index)| (symbol, index)).collect();
    let mut edges = vec![Vec::new(); symbols.len()];
    for usage in usages {
        if let Some(&caller) = usage.user.and_then(|user| index.get(&user)) {
            edges[caller] = usage.named.iter().filter_map(|symbol| index.get(symbol).copied()).collect();
            edges[caller].sort_unstable();
            edges[caller].dedup();
        }
    }
    // A function that must be inlined is finished before its callers even within a cycle, so it waits only for its like.
    let is_forced = |function: usize| program.facts[symbols[function]].inlining == Inlining::Always;
    let plain = postorder(&edges, 0..symbols.len(), |_| true);
    let mut by_plain: Vec<_> = (0..symbols.len()).collect();
    by_plain.sort_by_key(|&function| plain[function]);
    let rank = postorder(&edges, by_plain.into_iter(), is_forced);
    edges.iter_mut().enumerate().for_each(|(caller, callees)| callees.retain(|&callee| rank[callee] < rank[caller]));
    edges
}

/// The rank of each node in a depth-first walk from the roots, along the edges to nodes that `follows` accepts.
fn postorder(edges: &[Vec<usize>], roots: impl Iterator<Item = usize>, follows: impl Fn(usize) -> bool) -> Vec<usize> {
    let (mut rank, mut seen, mut count) = (vec![0; edges.len()], vec![false; edges.len()], 0);
    let mut path = Vec::new();
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, edges[root].iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|&&next| !seen[next] && follows(next)) {
                seen[next] = true;
                path.push((next, edges[next].iter()));
            } else {
                (rank[*node], count) = (count, count + 1);
                path.pop();
            }
        }
    }
    rank
}

/// Splits the functions into those that the object may need and the rest.
fn keep_referenced(
    program: &Program,
    needed: &[tree::SymbolId],
    functions: Vec<Function>,
    finished: &[Finished],
) -> (Vec<Function>, Vec<Function>) {
    let mut references = SecondaryMap::<SymbolId, Vec<SymbolId>>::new();
    functions.iter().for_each(|function| references[function.body.symbol] = function.references().collect());
    finished.iter().for_each(|function| references[function.symbol] = function.references.clone());
    let live = reachable(program, needed, |symbol| &references[symbol]);
    functions.into_iter().partition(|it| live.contains(it.body.symbol) && program.symbols[it.body.symbol].defined)
}

/// The symbols that the roots reach, given what the code of each function refers to.
pub fn reachable<'a>(
    program: &Program,
    needed: &[tree::SymbolId],
    code: impl Fn(SymbolId) -> &'a [SymbolId],
) -> EntitySet<SymbolId> {
    let is_root = |&&symbol: &&tree::SymbolId| symbols::is_root(program.unit, &program.unit[symbol], program.options);
    let mut pending: Vec<_> = needed.iter().filter(is_root).map(|&symbol| symbol_id(symbol)).collect();
    let mut live = EntitySet::new();
    while let Some(symbol) = pending.pop() {
        if !live.insert(symbol) {
            continue;
        }
        if program.symbols[symbol].defined {
            pending.extend(code(symbol));
        }
        pending.extend(program.companions.get(&symbol).into_iter().flatten());
        pending.extend(program.data.get(&symbol).into_iter().flat_map(|data| &data.pointers).map(|it| it.target));
        if let Some(Definition::Alias(target) | Definition::WeakRef(target) | Definition::Ifunc(target)) =
            program.source_of(symbol).map(|source| &source.definition)
        {
            pending.push(symbol_id(*target));
        }
    }
    live
}
