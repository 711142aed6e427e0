//! Turns the attributes of the tree's symbols into placement, and finds which symbols an object needs.

use attrcc_frontend::attributes::{self, Flags};
use attrcc_frontend::options::Visibility;
use attrcc_frontend::tree::{self, Definition, Linkage, Referent, SymbolTraits, Unit};
use attrcc_targets::{self as targets, Binding, Heat, Symbol, SymbolKind, TlsModel};
use rustc_hash::FxHashMap;

use crate::Options;
use crate::program::{Program, forwards_or_inlines, policy_of};

/// A function that another file defines, called as the command line asks.
pub fn called_elsewhere(options: &Options) -> Symbol {
    Symbol { long_call: options.long_calls, no_plt: options.no_plt, ..Symbol::default() }
}

/// The `asm` labels that the unit gives to library functions, by name. The compiler's own calls follow them.
pub fn function_labels<'a>(program: &Program<'a>) -> FxHashMap<&'a str, &'a str> {
    let functions = program.unit.symbols.iter().filter(|(_, it)| it.library.is_some());
    functions.filter_map(|(_, it)| Some((program.name(it.name?), program.name(it.asm_name?)))).collect()
}

pub fn describe(program: &Program, id: tree::SymbolId) -> Symbol {
    let (source, options) = (&program.unit[id], program.options);
    if let Definition::WeakRef(target) = source.definition {
        let target = describe(program, target);
        let binding = if target.defined { target.binding } else { Binding::Weak };
        return Symbol { binding, versions: Vec::new(), ..target };
    }
    let (attributes, kind) = (&source.attributes, kind(program, source));
    let is_function = kind == SymbolKind::Function;
    let binding = binding(program, id);
    Symbol {
        name: name(program, id),
        verbatim: source.asm_name.is_some(),
        kind,
        defined: is_defined(source),
        indirect: matches!(source.definition, Definition::Ifunc(_)),
        binding,
        visibility: visibility(attributes.visibility.filter(|_| binding != Binding::Local).unwrap_or_default()),
        section: attributes.section.map(|name| program.name(name).into()),
        align: if is_function {
            attributes.align.map_or(options.function_align, u64::from)
        } else {
            data_align(program, id)
        },
        heat: heat(program, source),
        common: source.traits.contains(SymbolTraits::COMMON) && binding == Binding::Global,
        used: attributes.has(Flags::USED),
        retain: attributes.has(Flags::RETAIN),
        long_call: attributes.has(Flags::LONG_CALL) || (options.long_calls && !attributes.has(Flags::SHORT_CALL)),
        no_plt: options.no_plt || attributes.has(Flags::NOPLT),
        versions: attributes.rare().symvers.iter().cloned().collect(),
        dll_import: attributes.has(Flags::DLLIMPORT),
        dll_export: attributes.has(Flags::DLLEXPORT),
        select_any: attributes.has(Flags::SELECTANY),
        shared: attributes.has(Flags::SHARED),
    }
}

pub fn is_defined(symbol: &tree::Symbol) -> bool {
    match symbol.definition {
        Definition::Function(_) => {
            // A weak inline definition of C99 gives way to an external one, and otherwise serves for it.
            let is_fallback =
                symbol.traits.contains(SymbolTraits::DECLARED_PLAIN_INLINE) && symbol.attributes.has(Flags::WEAK);
            is_fallback || !symbol.traits.contains(SymbolTraits::INLINE_ONLY)
        }
        Definition::Data(_) | Definition::Alias(_) | Definition::Ifunc(_) => true,
        Definition::None | Definition::WeakRef(_) | Definition::Register(_) => false,
    }
}

fn name(program: &Program, id: tree::SymbolId) -> String {
    let symbol = &program.unit[id];
    match (symbol.asm_name, symbol.name) {
        (Some(exact), _) => program.name(exact).into(),
        (None, Some(name)) if symbol.linkage == Linkage::None => format!("{}.{}", program.name(name), id.index()),
        (None, name) => name.map_or("", |name| program.name(name)).into(),
    }
}

fn kind(program: &Program, symbol: &tree::Symbol) -> SymbolKind {
    if program.unit.types.is_function(symbol.ty) {
        return SymbolKind::Function;
    }
    if !symbol.traits.contains(SymbolTraits::THREAD_LOCAL) {
        return SymbolKind::Data;
    }
    SymbolKind::Thread(match symbol.attributes.rare().tls_model {
        None => program.options.tls_model,
        Some(attributes::TlsModel::GlobalDynamic) => TlsModel::GlobalDynamic,
        Some(attributes::TlsModel::LocalDynamic) => TlsModel::LocalDynamic,
        Some(attributes::TlsModel::InitialExec) => TlsModel::InitialExec,
        Some(attributes::TlsModel::LocalExec) => TlsModel::LocalExec,
    })
}

fn binding(program: &Program, id: tree::SymbolId) -> Binding {
    let symbol = &program.unit[id];
    match symbol.name {
        None => Binding::Anonymous,
        _ if symbol.linkage != Linkage::External => Binding::Local,
        Some(name) if is_internalized(symbol, program.options) && program.name(name) != "main" => Binding::Local,
        _ if symbol.attributes.has(Flags::WEAK) => Binding::Weak,
        _ => Binding::Global,
    }
}

/// Whether `-fwhole-program` makes it local.
fn is_internalized(symbol: &tree::Symbol, options: &Options) -> bool {
    let is_kept = symbol.attributes.has(Flags::EXTERNALLY_VISIBLE | Flags::USED | Flags::DLLEXPORT);
    options.whole_program && is_defined(symbol) && !is_kept
}

fn visibility(visibility: Visibility) -> targets::Visibility {
    match visibility {
        Visibility::Default => targets::Visibility::Default,
        Visibility::Protected => targets::Visibility::Protected,
        Visibility::Hidden => targets::Visibility::Hidden,
        Visibility::Internal => targets::Visibility::Internal,
    }
}

fn heat(program: &Program, symbol: &tree::Symbol) -> Heat {
    match symbol.attributes.rare().optimize.level.unwrap_or(program.options.level) {
        1.. if symbol.attributes.has(Flags::HOT) => Heat::Hot,
        1.. if symbol.attributes.has(Flags::COLD) => Heat::Cold,
        _ => Heat::Normal,
    }
}

/// The psABI of x86-64 (3.1.2) gives 16 bytes of alignment to an array of 16 bytes or more, and GCC's code relies on it.
/// A table that is gathered in a section must stay without gaps.
fn data_align(program: &Program, id: tree::SymbolId) -> u64 {
    let (symbol, types) = (&program.unit[id], &program.unit.types);
    let is_free = symbol.attributes.align.is_none() && symbol.attributes.section.is_none();
    let is_large = types.is_array(symbol.ty) && types.size(symbol.ty) >= Some(16);
    // An alias lies wherever its target does.
    let is_placed_here = matches!(symbol.definition, Definition::Data(_));
    let is_raised = is_free && is_large && is_placed_here && !symbol.traits.contains(SymbolTraits::STRING);
    u64::from(program.unit.symbol_align(id)).max(if is_raised { 16 } else { 1 })
}

/// Whether the object has the symbol though nothing refers to it. One within a function also needs that function.
pub fn is_root(unit: &Unit, symbol: &tree::Symbol, options: &Options) -> bool {
    let rare = symbol.attributes.rare();
    let is_asked_for = symbol.attributes.has(Flags::USED | Flags::RETAIN)
        || rare.constructor.is_some()
        || rare.destructor.is_some()
        || !rare.symvers.is_empty();
    let is_kept = match symbol.definition {
        _ if symbol.name.is_none() => false,
        // Any other function may yet be dropped, and what its variables refer to need not exist.
        _ if symbol.parent.is_some_and(|function| !is_root(unit, &unit[unit[function].symbol], options)) => false,
        Definition::Data(_) if !symbol.traits.contains(SymbolTraits::UNEVALUATED) => {
            let keeps_order = options.level == 0 || options.no_reorder || symbol.attributes.has(Flags::NO_REORDER);
            keeps_order || unit.types.innermost(symbol.ty).is_volatile()
        }
        _ if symbol.linkage == Linkage::None => false,
        _ if symbol.traits.contains(SymbolTraits::INLINE) => options.keep_inline_functions,
        _ => options.level == 0 && !symbol.attributes.has(Flags::ALWAYS_INLINE),
    };
    is_defined(symbol) && (symbol.linkage == Linkage::External || is_asked_for || is_kept)
}

/// Whether a function's body is worth lowering: one that is only for inlining is not, unless something may inline it.
pub fn has_useful_body(unit: &Unit, options: &Options, function: tree::FunctionId) -> bool {
    is_defined(&unit[unit[function].symbol])
        || forwards_or_inlines(unit, function)
        || policy_of(unit, options, &unit[function]).level > 0
}

/// The symbols that the source lets the roots reach, in the order of their definitions.
pub fn needed(unit: &Unit, options: &Options) -> Vec<tree::SymbolId> {
    let (mut found, mut within) = (Vec::new(), vec![Vec::new(); unit.functions.len()]);
    for (id, root) in unit.symbols.iter().filter(|(_, it)| is_root(unit, it, options)) {
        root.parent.map_or(&mut found, |function| &mut within[function.index()]).push(id);
    }
    let mut seen = vec![false; unit.symbols.len()];
    found.iter().for_each(|symbol| seen[symbol.index()] = true);
    let mut next = 0;
    while let Some(&symbol) = found.get(next) {
        next += 1;
        let mut add = |symbol: tree::SymbolId| {
            found.extend((!std::mem::replace(&mut seen[symbol.index()], true)).then_some(symbol))
        };
        match &unit[symbol].definition {
            &Definition::Function(function) if has_useful_body(unit, options, function) => {
                unit[function].references.iter().chain(&within[function.index()]).copied().for_each(add);
            }
            Definition::Data(data) => data.relocations.iter().for_each(|relocation| {
                if let Referent::Symbol(target) = relocation.target {
                    add(target);
                }
            }),
            &(Definition::Alias(target) | Definition::WeakRef(target) | Definition::Ifunc(target)) => add(target),
            _ => {}
        }
    }
    found.sort_by_key(|&symbol| (unit[symbol].order, symbol));
    found
}
