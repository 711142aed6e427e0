//! What can only be settled at the end of a unit: tentative definitions, inline definitions, aliases and sections.

use rustc_hash::FxHashMap;

use crate::attributes::{Flags, Link, LinkKind};
use crate::name::Name;
use crate::options::Visibility;
use crate::parse::Parser;
use crate::tree::*;
use crate::types::{Length, TypeId, TypeKind};

/// What a section holds. Each needs different flags.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Contents {
    Code,
    Constant,
    /// Constant once it is relocated, so at home with either of its neighbours.
    Relocated,
    Writable,
    ThreadLocal,
}

impl Parser<'_> {
    pub fn finish_symbols(&mut self) {
        self.apply_symbol_pragmas();
        self.finish_library_symbols();
        self.resolve_links();
        let mut sections = FxHashMap::default();
        for id in self.unit.symbols.ids() {
            match self.unit[id].definition {
                Definition::Function(_) => self.settle_inline(id),
                Definition::Data(_) if !self.unit[id].traits.contains(SymbolTraits::INITIALIZED) => {
                    self.settle_tentative(id)
                }
                Definition::None if self.unit[id].linkage != Linkage::External => self.settle_undefined(id),
                _ => {}
            }
            self.settle_visibility(id);
            self.check_section(id, &mut sections);
            self.check_unused_symbol(id);
        }
        self.finish_explanations();
    }

    /// C17 6.7.4p7, or GNU's older rule, by which only `extern inline` withholds the definition.
    fn settle_inline(&mut self, id: SymbolId) {
        let is_gnu = self.options().gnu89_inline || self.unit[id].attributes.has(Flags::GNU_INLINE);
        let is_wanted = self.is_main(id) || self.unit[id].attributes.has(Flags::DLLEXPORT);
        let symbol = &mut self.unit.symbols[id];
        let forces = SymbolTraits::DECLARED_WITHOUT_INLINE | SymbolTraits::DECLARED_EXTERN_INLINE;
        if is_gnu && symbol.traits.contains(SymbolTraits::DECLARED_PLAIN_INLINE) {
            symbol.traits -= SymbolTraits::INLINE_ONLY;
        } else if !is_gnu && symbol.linkage == Linkage::External && !symbol.traits.intersects(forces) && !is_wanted {
            symbol.traits |= SymbolTraits::INLINE_ONLY;
        }
    }

    /// C17 6.9.2.
    fn settle_tentative(&mut self, id: SymbolId) {
        let Symbol { name, span, mut ty, .. } = self.unit[id];
        if let TypeKind::Array(element, Length::Unknown) = self.types().kind(ty) {
            warn!(self, Constraint, span, "{} never gets a length, so it has one element", self.quote(name));
            ty = self.unit.types.array(element, 1);
        } else if !self.types().is_complete(ty) {
            error!(self, span, "{} has the incomplete type {}", self.quote(name), self.show(ty));
        }
        let (size, by_default) = (self.types().size(ty).unwrap_or(0), self.options().common);
        let symbol = &mut self.unit.symbols[id];
        let is_common = (by_default || symbol.attributes.has(Flags::COMMON))
            && !symbol.attributes.has(Flags::NOCOMMON | Flags::WEAK | Flags::SELECTANY | Flags::RETAIN)
            && !symbol.traits.contains(SymbolTraits::THREAD_LOCAL)
            && symbol.attributes.section.is_none()
            && symbol.linkage == Linkage::External;
        symbol.traits.set(SymbolTraits::COMMON, is_common);
        (symbol.ty, symbol.definition) = (ty, Definition::Data(Data { size, ..Data::default() }));
    }

    /// A `static` function without a body is left to the linker, as in GCC: `asm` text may define it.
    fn settle_undefined(&mut self, id: SymbolId) {
        let Symbol { name, span, linkage, traits, parent, .. } = self.unit[id];
        if parent.is_some() && self.types().is_function(self.unit[id].ty) {
            error!(self, span, "the nested function {} is never defined", self.quote(name));
        } else if linkage == Linkage::Internal && traits.contains(SymbolTraits::NAMED) {
            warn!(self, Constraint, span, "{} is 'static' and is used, but is never defined", self.quote(name));
            self.unit.symbols[id].linkage = Linkage::External;
        }
    }

    fn settle_visibility(&mut self, id: SymbolId) {
        let symbol = &self.unit[id];
        let is_defined =
            !matches!(symbol.definition, Definition::None) && !symbol.traits.contains(SymbolTraits::INLINE_ONLY);
        if symbol.linkage == Linkage::External && symbol.attributes.visibility.is_none() {
            let by_flag = Some(self.options().visibility).filter(|&it| is_defined && it != Visibility::Default);
            self.unit.symbols[id].attributes.visibility = self.linker.visibilities.get(&id).copied().or(by_flag);
        }
        if is_defined {
            self.unit.symbols[id].attributes.flags -= Flags::DLLIMPORT;
        }
    }

    fn resolve_links(&mut self) {
        let links = std::mem::take(&mut self.linker.links);
        if links.is_empty() {
            return;
        }
        let mut by_name = FxHashMap::<Name, SymbolId>::default();
        let is_defined = |id: SymbolId| !matches!(self.unit[id].definition, Definition::None);
        let mut candidates: Vec<_> = self.linker.linked.values().copied().collect();
        candidates.sort_by_key(|&id| (is_defined(id), id));
        for id in candidates.into_iter().chain(links.iter().filter(|it| it.1.kind != LinkKind::WeakRef).map(|it| it.0))
        {
            by_name.extend(self.unit[id].asm_name.or(self.unit[id].name).map(|name| (name, id)));
        }
        for &(id, link) in &links {
            self.resolve_link(id, link, &mut by_name);
        }
        let mut ends = FxHashMap::default();
        for &(id, link) in &links {
            let end = self.end_of_links(id, &mut ends);
            if end != Some(id) {
                self.check_link(id, link, end);
            }
        }
    }

    fn resolve_link(&mut self, id: SymbolId, link: Link, by_name: &mut FxHashMap<Name, SymbolId>) {
        let Symbol { name, ty, traits, .. } = self.unit[id];
        let has_body =
            matches!(self.unit[id].definition, Definition::Function(_)) && !traits.contains(SymbolTraits::INLINE_ONLY);
        let Some(target) = link.target else {
            return warn!(self, Attributes, link.span, "'weakref' on {} names no target", self.quote(name));
        };
        if has_body || traits.contains(SymbolTraits::INITIALIZED) {
            return error!(self, link.span, "{} is both defined and made an alias", self.quote(name));
        }
        let target =
            *by_name.entry(target).or_insert_with(|| self.new_symbol(Some(target), link.span, ty, Linkage::External));
        self.unit.symbols[target].traits |= SymbolTraits::NAMED | SymbolTraits::ADDRESS_TAKEN | SymbolTraits::ASSIGNED;
        self.unit.symbols[target].traits |= traits & SymbolTraits::THREAD_LOCAL;
        self.unit.symbols[id].traits -= SymbolTraits::INLINE_ONLY;
        self.unit.symbols[id].definition = match link.kind {
            LinkKind::Alias => Definition::Alias(target),
            LinkKind::WeakRef => Definition::WeakRef(target),
            LinkKind::Ifunc => Definition::Ifunc(target),
        };
    }

    /// The symbol that a chain of aliases leads to, unless it is a cycle. `ends` holds the answers so far.
    fn end_of_links(&self, mut id: SymbolId, ends: &mut FxHashMap<SymbolId, Option<SymbolId>>) -> Option<SymbolId> {
        let mut passed = Vec::new();
        let end = loop {
            match (ends.get(&id), &self.unit[id].definition) {
                (Some(&end), _) => break end,
                (_, &(Definition::Alias(target) | Definition::WeakRef(target) | Definition::Ifunc(target))) => {
                    ends.insert(id, None);
                    passed.push(std::mem::replace(&mut id, target));
                }
                _ => break Some(id),
            }
        };
        // The first of a cycle takes the blame, and ends it for the rest.
        ends.extend(passed.iter().map(|&id| (id, end.or(Some(passed[0])))));
        end
    }

    fn check_link(&mut self, id: SymbolId, link: Link, end: Option<SymbolId>) {
        let Some(end) = end else {
            error!(self, link.span, "{} is an alias in a cycle of aliases", self.quote(self.unit[id].name));
            let symbol = &mut self.unit.symbols[id];
            return (symbol.ty, symbol.definition) = (TypeId::ERROR, Definition::Data(Data::default()));
        };
        let (name, target) = (self.quote(self.unit[id].name), self.quote(link.target));
        let is_function = |id: SymbolId| self.types().is_function(self.unit[id].ty);
        let is_undefined = matches!(self.unit[end].definition, Definition::None | Definition::Register(_))
            || self.unit[end].traits.contains(SymbolTraits::INLINE_ONLY);
        if is_undefined && link.kind != LinkKind::WeakRef {
            error!(self, link.span, "{name} is an alias of {target}, which this file does not define");
        } else if is_function(id) != is_function(end)
            && link.kind != LinkKind::WeakRef
            && !self.types().is_error(self.unit[end].ty)
        {
            error!(self, link.span, "of the alias {name} and its target {target}, only one is a function");
        }
    }

    /// Whether nothing names a definition or the function that holds it, so that its section draws no conflict.
    fn is_dropped(&self, id: SymbolId) -> bool {
        let holder = self.unit[id].parent.map_or(id, |function| self.unit[function].symbol);
        let symbol = &self.unit[holder];
        let is_run = symbol.attributes.rare().constructor.is_some() || symbol.attributes.rare().destructor.is_some();
        let is_kept =
            is_run || [id, holder].iter().any(|&it| self.unit[it].attributes.has(Flags::USED | Flags::RETAIN));
        let may_go = symbol.traits.contains(SymbolTraits::INLINE) || self.options().optimize > 0;
        symbol.linkage == Linkage::Internal && !symbol.traits.contains(SymbolTraits::NAMED) && may_go && !is_kept
    }

    fn check_section(&mut self, id: SymbolId, sections: &mut FxHashMap<Name, (SymbolId, Contents)>) {
        let symbol = &self.unit[id];
        let Some(section) = symbol.attributes.section.filter(|_| !self.is_dropped(id)) else { return };
        let element = self.types().innermost(symbol.ty);
        let contents = match &symbol.definition {
            Definition::Function(_) => Contents::Code,
            Definition::Data(_) if symbol.traits.contains(SymbolTraits::THREAD_LOCAL) => Contents::ThreadLocal,
            Definition::Data(_) if !element.is_const() || element.is_volatile() => Contents::Writable,
            Definition::Data(data) if data.relocations.is_empty() => Contents::Constant,
            Definition::Data(_) => Contents::Relocated,
            _ => return,
        };
        let (first, expected) = *sections.entry(section).or_insert((id, contents));
        let mixes = |a, b| a == Contents::Relocated && matches!(b, Contents::Constant | Contents::Writable);
        if contents != expected
            && !mixes(contents, expected)
            && !mixes(expected, contents)
            && !self.types().target.is_darwin()
        {
            let [name, other, section] =
                [symbol.name, self.unit[first].name, Some(section)].map(|name| self.quote(name));
            let (span, earlier) = (symbol.span, self.unit[first].span);
            conflict!(
                self,
                span,
                earlier,
                "{name} and {other} need different kinds of section, so {section} cannot hold both"
            );
        }
    }
}
