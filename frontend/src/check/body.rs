//! The state of a function whose body is being read: its locals, its labels, and the jumps between them.

use rustc_hash::FxHashMap;

use super::scope::{Meaning, Space};
use crate::name::Name;
use crate::parse::Parser;
use crate::source::Span;
use crate::tree::*;
use crate::types::TypeId;

/// The owner of a local that belongs to a prototype.
const NOBODY: FunctionId = FunctionId::new(u32::MAX as usize);

pub struct Body {
    pub id: FunctionId,
    pub result: TypeId,
    /// The symbol behind `__func__`, once it is used.
    pub name_string: Option<SymbolId>,
    pub nest: Nest,
    pub switches: Vec<OpenSwitch>,
    /// The position of the first token of the latest expression statement.
    pub statement_start: u32,
    named_labels: FxHashMap<Name, LabelId>,
    /// The innermost region around each named label that is in one.
    label_regions: FxHashMap<LabelId, usize>,
    regions: Vec<Region>,
    gotos: Vec<(LabelId, Span)>,
}

/// What encloses the current statement.
#[derive(Clone, Copy, Default)]
pub struct Nest {
    pub can_break: bool,
    pub can_continue: bool,
    pub guard: Option<LocalId>,
    region: Option<usize>,
}

/// A stretch of the body into which nothing may jump (C17 6.8.6.1).
struct Region {
    what: &'static str,
    outer: Option<usize>,
    /// The indices of the `goto`s inside it.
    gotos: std::ops::Range<usize>,
}

pub struct OpenSwitch {
    pub ty: TypeId,
    pub cases: Vec<Case>,
    pub default: Option<LabelId>,
    pub nest: Nest,
}

impl Body {
    pub fn new(id: FunctionId, result: TypeId) -> Body {
        Body {
            id,
            result,
            name_string: None,
            nest: Nest::default(),
            switches: Vec::new(),
            statement_start: 0,
            named_labels: FxHashMap::default(),
            label_regions: FxHashMap::default(),
            regions: Vec::new(),
            gotos: Vec::new(),
        }
    }

    /// Forbids jumps into the rest of the current scope.
    pub fn bar_entry(&mut self, what: &'static str) {
        self.regions.push(Region { what, outer: self.nest.region, gotos: self.gotos.len()..usize::MAX });
        self.nest.region = Some(self.regions.len() - 1);
    }

    /// Goes back to an enclosing nest.
    pub fn leave_to(&mut self, outer: Nest) {
        while let Some(region) = self.nest.region.filter(|&region| Some(region) != outer.region) {
            self.regions[region].gotos.end = self.gotos.len();
            self.nest.region = self.regions[region].outer;
        }
        self.nest = outer;
    }

    /// What a jump from the innermost `switch` to here would wrongly enter.
    pub fn barrier_from_switch(&self) -> Option<&'static str> {
        let region =
            self.nest.region.filter(|&region| Some(region) != self.switches.last().and_then(|it| it.nest.region));
        region.map(|region| self.regions[region].what)
    }
}

impl Parser<'_> {
    /// The innermost function being defined, where the grammar is sure that there is one.
    pub fn body(&mut self) -> &mut Body {
        self.bodies.last_mut().expect("statements are only read inside a function")
    }

    pub fn function_id(&self) -> Option<FunctionId> {
        self.bodies.last().map(|body| body.id)
    }

    pub fn note_trait(&mut self, traits: FunctionTraits) {
        if let Some(id) = self.function_id() {
            self.unit.functions[id].traits |= traits;
        }
    }

    pub fn note_value_of(&mut self, ty: TypeId) {
        if self.types().record(ty).is_some_and(|record| record.variable_size.is_some()) {
            self.note_trait(FunctionTraits::VARIABLE_SIZE_VALUE);
        }
    }

    pub fn new_local(&mut self, name: Option<Name>, span: Span, ty: TypeId) -> LocalId {
        let id = self.unit.locals.push(Local {
            name,
            span,
            ty,
            align: self.types().align(ty),
            owner: NOBODY,
            index: 0,
            traits: LocalTraits::empty(),
            cleanup: None,
            outer_guard: None,
            register: None,
        });
        match self.function_id() {
            Some(function) if !self.context.in_parameters => self.adopt(function, id),
            _ => self.unowned.push(id),
        }
        id
    }

    pub fn adopt(&mut self, function: FunctionId, id: LocalId) {
        let locals = &mut self.unit.functions[function].locals;
        let local = &mut self.unit.locals[id];
        (local.owner, local.index) = (function, locals.len() as u32);
        locals.push(id);
    }

    pub fn new_label(&mut self, name: Option<Name>, span: Span) -> LabelId {
        let owner = self.body().id;
        let labels = &mut self.unit.functions[owner].labels;
        let label = Label { name, span, owner, index: labels.len() as u32, guard: None, traits: LabelTraits::empty() };
        let id = self.unit.labels.push(label);
        labels.push(id);
        id
    }

    /// The label that `name` refers to here; one that is not yet defined is created.
    pub fn label_named(&mut self, name: Name, span: Span) -> LabelId {
        match self.scopes.meaning(name, Space::Label) {
            Some(Meaning::Label(id)) => id,
            _ => self.function_label(name, span),
        }
    }

    fn function_label(&mut self, name: Name, span: Span) -> LabelId {
        self.body().named_labels.get(&name).copied().unwrap_or_else(|| {
            let id = self.new_label(Some(name), span);
            self.body().named_labels.insert(name, id);
            id
        })
    }

    pub fn define_label(&mut self, name: Name, span: Span) -> LabelId {
        let mut id = self.label_named(name, span);
        if Some(self.unit[id].owner) != self.function_id() {
            id = self.function_label(name, span);
        }
        if self.unit[id].traits.contains(LabelTraits::DEFINED) {
            conflict!(self, span, self.unit[id].span, "the label {} is defined twice", self.quote(name));
        }
        if let Some(region) = self.body().nest.region {
            self.body().label_regions.insert(id, region);
        }
        self.place_label(id, span);
        id
    }

    pub fn place_label(&mut self, id: LabelId, span: Span) {
        let guard = self.body().nest.guard;
        let label = &mut self.unit.labels[id];
        (label.span, label.guard) = (span, guard);
        label.traits |= LabelTraits::DEFINED;
    }

    /// Records a `goto`, or a label of an `asm goto`.
    pub fn jump_to(&mut self, name: Name, span: Span) -> LabelId {
        let id = self.label_named(name, span);
        let owner = self.unit[id].owner;
        self.unit.labels[id].traits |= LabelTraits::USED;
        if owner == self.body().id {
            self.body().gotos.push((id, span));
        } else {
            // It leaves from wherever the nested function is called, so no scope can be checked.
            self.unit.labels[id].traits |= LabelTraits::NONLOCAL;
            self.unit.functions[owner].traits |= FunctionTraits::NONLOCAL_LABEL;
            self.need_chain_to(owner);
        }
        id
    }

    /// Gives a static chain to each function between the current one and its ancestor `owner`.
    pub fn need_chain_to(&mut self, owner: FunctionId) {
        for body in self.bodies.iter().rev().take_while(|body| body.id > owner) {
            self.unit.functions[body.id].traits |= FunctionTraits::NEEDS_CHAIN;
        }
    }

    pub fn check_jumps(&mut self, body: &Body) {
        for (index, &(label, span)) in body.gotos.iter().enumerate() {
            let region = body.label_regions.get(&label).map(|&region| &body.regions[region]);
            if let Some(region) = region.filter(|region| !region.gotos.contains(&index)) {
                error!(self, span, "the jump to {} enters {}", self.quote(self.unit[label].name), region.what);
            }
        }
        for index in 0..self.unit[body.id].labels.len() {
            let Label { name, span, traits, .. } = self.unit[self.unit[body.id].labels[index]];
            if traits.contains(LabelTraits::USED) && !traits.contains(LabelTraits::DEFINED) {
                error!(self, span, "the label {} is not defined", self.quote(name));
            } else if name.is_some() && !traits.intersects(LabelTraits::USED | LabelTraits::MAYBE_UNUSED) {
                warn!(self, UnusedLabel, span, "the label {} is never used", self.quote(name));
            }
        }
    }

    /// Marks what a nested function takes from those around it. Its expressions and locals start at these indices.
    pub fn capture(&mut self, function: FunctionId, first_expr: usize) {
        let unit = &self.unit;
        let mut used = Vec::new();
        for expr in unit.exprs.ids().skip(first_expr) {
            used.extend(unit.types.variable_size(unit[expr].ty));
            match unit[expr].kind {
                ExprKind::Local(local) => used.push(local),
                ExprKind::Member(_, field) => used.extend(unit[field].variable_offset),
                _ => {}
            }
        }
        used.extend(unit[function].locals.iter().filter_map(|&local| unit.types.variable_size(unit[local].ty)));
        let mut owners = Vec::new();
        for local in used.into_iter().filter(|&local| unit[local].owner < function).collect::<Vec<_>>() {
            self.unit.locals[local].traits |= LocalTraits::CAPTURED;
            owners.push(self.unit[local].owner);
        }
        let callees = self.unit[function].references.iter().filter(|&&symbol| self.may_need_chain(symbol, function));
        owners.extend(callees.filter_map(|&symbol| self.unit[symbol].parent));
        if let Some(outermost) = owners.into_iter().min() {
            self.need_chain_to(outermost);
        }
    }

    /// Whether `caller` must be ready to give `symbol` a static chain. Of an unfinished function, nobody can tell.
    fn may_need_chain(&self, symbol: SymbolId, caller: FunctionId) -> bool {
        match self.unit[symbol].definition {
            Definition::Function(id) if id == caller => false,
            Definition::Function(id) => {
                self.unit[id].traits.contains(FunctionTraits::NEEDS_CHAIN) || self.bodies.iter().any(|it| it.id == id)
            }
            _ => self.types().is_function(self.unit[symbol].ty),
        }
    }
}
