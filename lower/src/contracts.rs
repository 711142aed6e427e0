//! `-Wattribute-contract`, which finds a body that breaks its promise, and `-Wsuggest-attribute`, its converse.
//!
//! Both look at a *probe*: the function lowered again and cleaned up, with nothing inlined. So they see the same at
//! every level. Either speaks only when it is sure.

use attrcc_frontend::attributes::Flags;
use attrcc_frontend::builtins::Library;
use attrcc_frontend::diagnostics::{Diagnostic, Warning};
use attrcc_frontend::tree::{self, Definition, FunctionId, Linkage, LocalTraits};
use attrcc_targets::SymbolId;
use cranelift_codegen::ir::{Inst, Opcode, Value};
use rustc_hash::FxHashSet;

use crate::build::build_probe;
use crate::effects::Effects;
use crate::facts::Intrinsic;
use crate::finish::located;
use crate::function::Function;
use crate::opt::{self, Origin, Source, Touch};
use crate::program::Program;

const WARNINGS: [Warning; 4] =
    [Warning::AttributeContract, Warning::SuggestConst, Warning::SuggestPure, Warning::SuggestMalloc];
const PROMISES: Flags = Flags::CONST.union(Flags::PURE).union(Flags::MALLOC).union(Flags::RETURNS_NONNULL);
/// Functions of the C library that always change something outside their caller.
const LIBRARY_WRITERS: [&str; 9] =
    ["printf", "fprintf", "puts", "fputs", "putchar", "fputc", "fwrite", "vprintf", "vfprintf"];

pub fn are_wanted(program: &Program) -> bool {
    WARNINGS.iter().any(|&warning| program.session.policy.is_ever_on(warning))
}

pub fn check(program: &Program, id: FunctionId) -> Vec<Diagnostic> {
    let source = &program.unit[program.unit[id].symbol];
    let wants = |warning| program.session.wants(warning, source.span);
    let has_noescape =
        program.unit[id].parameters.iter().any(|&it| program.unit[it].traits.contains(LocalTraits::NOESCAPE));
    let is_bound = wants(Warning::AttributeContract) && (source.attributes.has(PROMISES) || has_noescape);
    if !is_bound && !WARNINGS[1..].iter().copied().any(wants) {
        return Vec::new();
    }
    let function = probe(program, id);
    let check = Check { program, function: &function, source };
    let breaches = function.insts().filter_map(|inst| Some((inst, check.breach(inst)?)));
    let mut found: Vec<_> = breaches.map(|(inst, text)| check.report(inst, &text)).collect();
    found.extend(check.wrong_results().into_iter().map(|(inst, text)| check.report(inst, text)));
    found.dedup_by_key(|diagnostic| diagnostic.span);
    found.extend(check.suggestion());
    found
}

fn probe(program: &Program, id: FunctionId) -> Function {
    let mut function = build_probe(program, id);
    opt::clean_probe(&mut function, program);
    function
}

#[derive(Clone, Copy)]
struct Check<'a> {
    program: &'a Program<'a>,
    function: &'a Function,
    source: &'a tree::Symbol,
}

impl Check<'_> {
    fn name(&self) -> &str {
        self.program.name_of(self.function.body.symbol)
    }

    fn report(&self, inst: Inst, text: &str) -> Diagnostic {
        let message = format!("'{}' {text}", self.name());
        located(self.function, self.program, inst, |span| {
            Diagnostic::warning(Warning::AttributeContract, span, message)
        })
    }

    fn origin(&self, pointer: Value) -> Origin {
        opt::trace(self.function, self.program, pointer).0
    }

    /// Whether memory is sure to be the caller's business, and not the function's own or a constant.
    fn is_shared(&self, origin: Origin) -> bool {
        match origin {
            Origin::Parameter(index) => self.function.promises.get(index).is_some_and(|promise| promise.is_pointer),
            Origin::Symbol(symbol) => {
                let types = &self.program.unit.types;
                let is_const = self.program.source_of(symbol).is_none_or(|it| types.innermost(it.ty).is_const());
                !is_const && !self.program.facts[symbol].constant
            }
            _ => false,
        }
    }

    fn breach(&self, inst: Inst) -> Option<String> {
        let is_const = self.source.attributes.has(Flags::CONST);
        let promise = if is_const { "const" } else { "pure" };
        let touch = opt::touch(self.function, self.program, inst)?;
        match touch {
            Touch::Store(span) if self.stores_noescape(inst) && !matches!(span.origin, Origin::Slot(_)) => {
                Some("stores a parameter that is declared 'noescape'".into())
            }
            _ if !self.source.attributes.has(Flags::CONST | Flags::PURE) => None,
            _ if self.writes(&touch, &mut FxHashSet::default()) => Some(match self.function.called_symbol(inst) {
                Some(callee) => {
                    format!("is declared '{promise}' but calls '{}', which writes memory", self.program.name_of(callee))
                }
                None => format!("is declared '{promise}' but writes memory that its caller can see"),
            }),
            Touch::Load(span) if is_const && self.is_shared(span.origin) => {
                Some("is declared 'const' but reads memory that may change".into())
            }
            _ => None,
        }
    }

    fn stores_noescape(&self, store: Inst) -> bool {
        let stored = self.function.body.clif.dfg.inst_args(store)[0];
        matches!(self.origin(stored), Origin::Parameter(index) if self.function.promises[index].noescape)
    }

    /// Whether an instruction is sure to write shared memory when it runs. `seen` are the callees looked into so far.
    fn writes(&self, touch: &Touch, seen: &mut FxHashSet<SymbolId>) -> bool {
        let call = match *touch {
            Touch::Store(span) => return self.is_shared(span.origin),
            Touch::Call(call, effects) if effects.intersects(Effects::WRITES) && effects.contains(Effects::RETURNS) => {
                call
            }
            _ => return false,
        };
        let Some(symbol) = self.function.called_symbol(call) else { return false };
        let mut shared = self.function.body.clif.dfg.inst_args(call).iter().map(|&it| self.is_shared(self.origin(it)));
        match (self.program.facts[symbol].intrinsic, self.program.source_of(symbol).map(|it| &it.definition)) {
            (Some(Intrinsic::Library(Library::Memcpy | Library::Memmove | Library::Memset | Library::Strcpy)), _) => {
                shared.next() == Some(true)
            }
            (Some(_), _) => LIBRARY_WRITERS.contains(&self.program.name_of(symbol)),
            (_, Some(&Definition::Function(id))) if seen.len() < 64 && seen.insert(symbol) => {
                let mut callee = probe(self.program, id);
                // What it writes through a pointer is shared only if the pointer that it is given is.
                callee.promises.iter_mut().for_each(|promise| promise.is_pointer &= shared.next() == Some(true));
                let inner = Check { function: &callee, ..*self };
                callee
                    .insts()
                    .filter_map(|inst| opt::touch(&callee, self.program, inst))
                    .any(|it| inner.writes(&it, seen))
            }
            _ => false,
        }
    }

    /// Each value that may be returned, with the instruction that chooses it.
    fn results(&self) -> Vec<(Inst, Source)> {
        let dfg = &self.function.body.clif.dfg;
        let returns = self.function.insts().filter(|&inst| dfg.insts[inst].opcode() == Opcode::Return);
        let values: Vec<_> = returns.filter_map(|inst| Some((inst, *dfg.inst_args(inst).first()?))).collect();
        opt::sources(self.function, self.program, values)
    }

    fn wrong_results(&self) -> Vec<(Inst, &'static str)> {
        let has = |flag| self.source.attributes.has(flag);
        let fault = |source| match source {
            Source::Null if has(Flags::RETURNS_NONNULL) => {
                Some("is declared 'returns_nonnull' but returns a null pointer")
            }
            Source::From(Origin::Symbol(_)) if has(Flags::MALLOC) => {
                Some("is declared 'malloc' but returns the address of a global")
            }
            Source::Parameter if has(Flags::MALLOC) => Some("is declared 'malloc' but returns its argument"),
            _ => None,
        };
        self.results().into_iter().filter_map(|(inst, source)| Some((inst, fault(source)?))).collect()
    }

    fn suggestion(&self) -> Option<Diagnostic> {
        let types = &self.program.unit.types;
        let result = types.signature(self.source.ty)?.result;
        // Within the unit the optimiser finds these out for itself.
        if self.source.linkage != Linkage::External || types.is_void(result) || self.name() == "main" {
            return None;
        }
        let (effects, has) =
            (opt::effects_of_one_pass(self.function, self.program), |flags| self.source.attributes.has(flags));
        let (warning, attribute) = match () {
            _ if effects.is_const() && !has(Flags::CONST) => (Warning::SuggestConst, "const"),
            _ if effects.is_pure() && !has(Flags::CONST | Flags::PURE) => (Warning::SuggestPure, "pure"),
            _ if types.is_pointer(result) && !has(Flags::MALLOC) && self.returns_fresh_memory() => {
                (Warning::SuggestMalloc, "malloc")
            }
            _ => return None,
        };
        Some(Diagnostic::warning(
            warning,
            self.source.span,
            format!("'{}' could be declared '{attribute}'", self.name()),
        ))
    }

    /// Whether it returns only null and what an allocator has just given it, and does nothing else with that.
    fn returns_fresh_memory(&self) -> bool {
        let (dfg, results) = (&self.function.body.clif.dfg, self.results());
        let is_fresh = |origin| matches!(origin, Origin::Fresh(_));
        let hands_on = |inst| {
            let is_use = dfg.insts[inst].opcode().is_call() || dfg.insts[inst].opcode().can_store();
            is_use && dfg.inst_args(inst).iter().any(|&operand| is_fresh(self.origin(operand)))
        };
        results.iter().any(|(_, source)| *source != Source::Null)
            && results.iter().all(|(_, source)| matches!(*source, Source::Null | Source::From(Origin::Fresh(_))))
            && !self.function.insts().any(hands_on)
    }
}
