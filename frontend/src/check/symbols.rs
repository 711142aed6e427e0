//! Declaring functions and objects of static storage: linkage (C17 6.2.2), and merging with earlier declarations.

use rustc_hash::FxHashMap;

use super::scope::{Meaning, Space};
use crate::attributes::{Attribute, Convention, Flags, Link, LinkKind, Subject, Subjects, SymbolAttributes};
use crate::name::Name;
use crate::options::{Standard, Visibility};
use crate::parse::Parser;
use crate::parse::declarator::Declarator;
use crate::parse::specifiers::{Origin, Specifiers, Storage};
use crate::source::Span;
use crate::tree::*;
use crate::types::{Signature, TypeId};

#[derive(Default)]
pub struct Linker {
    /// Every name with linkage, in whatever scope it was declared.
    pub linked: FxHashMap<Name, SymbolId>,
    /// The aliases and their kin, whose targets are looked up at the end.
    pub links: Vec<(SymbolId, Link)>,
    /// What `#pragma GCC visibility` said where a symbol was first declared under it.
    pub visibilities: FxHashMap<SymbolId, Visibility>,
    order: u32,
}

impl Linker {
    pub fn next_order(&mut self) -> u32 {
        self.order += 1;
        self.order
    }
}

/// One declarator, with its type worked out.
pub struct Declared<'s> {
    pub specifiers: &'s Specifiers,
    pub name: Name,
    pub span: Span,
    pub ty: TypeId,
    pub attributes: Vec<Attribute>,
    pub asm_label: Option<(Name, Span)>,
    /// It has a body or an initialiser.
    pub is_definition: bool,
}

impl<'s> Declared<'s> {
    pub fn new(specifiers: &'s Specifiers, declarator: Declarator, ty: TypeId, is_definition: bool) -> Self {
        let Declarator { name, span, attributes, .. } = declarator;
        let name = name.expect("the declarator was read with a name required");
        Declared { specifiers, name, span, ty, attributes, asm_label: None, is_definition }
    }
}

impl Parser<'_> {
    pub fn new_symbol(&mut self, name: Option<Name>, span: Span, ty: TypeId, linkage: Linkage) -> SymbolId {
        let order = self.linker.next_order();
        self.unit.symbols.push(Symbol {
            name,
            asm_name: None,
            span,
            ty,
            linkage,
            definition: Definition::None,
            traits: SymbolTraits::empty(),
            parent: None,
            order,
            attributes: SymbolAttributes::default(),
            library: None,
        })
    }

    /// An unnamed object with its value.
    pub fn data_symbol(&mut self, ty: TypeId, data: Data, span: Span) -> SymbolId {
        let id = self.new_symbol(None, span, ty, Linkage::None);
        let symbol = &mut self.unit.symbols[id];
        (symbol.definition, symbol.traits) = (Definition::Data(data), SymbolTraits::INITIALIZED);
        id
    }

    pub fn is_main(&self, id: SymbolId) -> bool {
        let symbol = &self.unit[id];
        self.options().hosted
            && symbol.linkage == Linkage::External
            && symbol.name.is_some_and(|it| self.text(it) == "main")
    }

    pub fn register_name(&mut self, label: Name) -> Name {
        let name = self.text(label).trim_start_matches(['%', '#']).to_owned();
        self.intern(&name)
    }

    /// The linkage that a declaration asks for. `extern` may yet inherit internal linkage.
    fn asked_linkage(&mut self, declared: &Declared) -> Linkage {
        let (is_function, in_block) = (self.types().is_function(declared.ty), !self.scopes.at_file_scope());
        let problem = match declared.specifiers.storage {
            Some(Storage::Register) if is_function => "a function cannot be 'register'",
            Some(Storage::Static) if is_function && in_block => "a function in a block cannot be 'static'",
            Some(Storage::Extern) if in_block && declared.is_definition => {
                "an 'extern' name cannot be defined in a block"
            }
            Some(Storage::Register) if declared.asm_label.is_none() => {
                "a global register variable needs an 'asm' label"
            }
            Some(Storage::Register) if declared.is_definition => "a global register variable cannot be initialised",
            Some(Storage::Auto) if !in_block && declared.specifiers.origin != Origin::Inferred => {
                "'auto' belongs only in a block"
            }
            _ if is_function && declared.specifiers.is_thread_local => "a function cannot be thread-local",
            _ if self.types().variable_size(declared.ty).is_some() => {
                "an object of static storage cannot have variable size"
            }
            Some(Storage::Extern) if in_block && self.types().is_variably_modified(declared.ty) => {
                "the type of an 'extern' name cannot have a variable length"
            }
            Some(Storage::Extern) => return Linkage::External,
            None if in_block && is_function && !declared.is_definition => return Linkage::External,
            _ if in_block => return Linkage::None,
            Some(Storage::Static) => return Linkage::Internal,
            _ if declared.specifiers.is_constexpr => return Linkage::Internal,
            _ => return Linkage::External,
        };
        error!(self, declared.span, "{problem}");
        if in_block && !is_function { Linkage::None } else { Linkage::External }
    }

    /// Declares a function or an object of static storage, or declares it again.
    pub fn declare_symbol(&mut self, declared: &Declared) -> SymbolId {
        let Declared { name, span, .. } = *declared;
        let linkage = self.asked_linkage(declared);
        let here = self.scopes.binding_here(name, Space::Ordinary).map(|binding| binding.meaning);
        let earlier = match (linkage, here) {
            (Linkage::None, Some(Meaning::Symbol(id))) if self.awaits_nested_definition(id) => Some(id),
            (Linkage::None, _) => None,
            _ => self.linker.linked.get(&name).copied(),
        };
        self.check_prototype_habits(declared, earlier, linkage);
        let id = earlier.unwrap_or_else(|| self.new_symbol(Some(name), span, declared.ty, linkage));
        let mut subject = self.symbol_subject(id, declared, earlier.is_some());
        match earlier {
            Some(_) if !self.redeclare(id, declared, subject.ty, linkage) => {
                // A stand-in takes the name, so that the uses of this declaration draw no more errors.
                self.unit.symbols[id].attributes = subject.attributes;
                let stand_in = self.new_symbol(Some(name), span, subject.ty, Linkage::None);
                self.scopes.bind(name, span, Meaning::Symbol(stand_in));
                return stand_in;
            }
            Some(_) => {}
            None => self.first_declaration(id, declared, subject.ty),
        }
        self.unit.symbols[id].attributes = std::mem::take(&mut subject.attributes);
        self.record_declaration(id, declared, subject.link);
        self.check_attributes_against_specifiers(declared, id);
        if earlier.is_none() || declared.is_definition {
            self.apply_library_knowledge(id, declared, earlier.is_none());
        }
        if let Some(signature) =
            self.unit.types.signature(self.unit[id].ty).filter(|_| self.types().is_function(subject.ty))
        {
            self.unit.symbols[id].attributes.flags |= signature.attributes.flags;
        }
        if here != Some(Meaning::Symbol(id)) && !self.is_builtin_name(name) {
            match earlier {
                Some(_) if here.is_none() || matches!(here, Some(Meaning::Symbol(it)) if self.is_stand_in(it)) => {
                    self.scopes.bind(name, span, Meaning::Symbol(id));
                }
                _ => self.bind_new(name, span, Meaning::Symbol(id)),
            }
        }
        id
    }

    fn is_stand_in(&self, id: SymbolId) -> bool {
        self.unit[id].linkage == Linkage::None && self.unit[id].parent.is_none()
    }

    fn awaits_nested_definition(&self, id: SymbolId) -> bool {
        self.unit[id].parent.is_some() && self.types().is_function(self.unit[id].ty)
    }

    /// Applies a declaration's attributes on top of those that the symbol has.
    fn symbol_subject(&mut self, id: SymbolId, declared: &Declared, is_redeclared: bool) -> Subject {
        let is_function = self.types().is_function(declared.ty);
        let kind = if is_function { Subjects::FUNCTION } else { Subjects::STATIC };
        let earlier_align = (is_redeclared && !is_function).then(|| self.unit.symbol_align(id));
        let mut subject = Subject::new(kind, Some(declared.name), declared.ty);
        subject.symbol = Some(id);
        subject.is_thread_local = declared.specifiers.is_thread_local;
        subject.attributes = std::mem::take(&mut self.unit.symbols[id].attributes);
        subject.inherits_section = subject.attributes.section.is_some();
        let was_asked = !is_function && subject.attributes.align.take().is_some();
        if is_function {
            self.pragmas.apply_to_function(&mut subject.attributes);
        }
        self.cancel_import(&mut subject, declared);
        self.apply_attributes(&mut subject, &declared.attributes);
        self.apply_alignas(&mut subject, declared.specifiers, declared.span);
        if is_function {
            self.settle_function(&mut subject, id, declared);
        } else if let Some(earlier) = earlier_align {
            // An object has the largest alignment that any declaration gives it, by an attribute or by its type.
            let own = subject.attributes.align.unwrap_or(self.types().align(subject.ty));
            if was_asked || earlier > own {
                subject.attributes.align = Some(own.max(earlier));
            }
        }
        subject
    }

    /// A plain declaration at file scope takes back an earlier `dllimport`.
    fn cancel_import(&mut self, subject: &mut Subject, declared: &Declared) {
        let is_plain = !declared.is_definition && !declared.specifiers.is_inline && self.scopes.at_file_scope();
        let is_marked = || declared.attributes.iter().any(|it| matches!(it.row.name(), "dllimport" | "dllexport"));
        if subject.attributes.has(Flags::DLLIMPORT) && is_plain && !is_marked() {
            subject.attributes.flags -= Flags::DLLIMPORT;
            let name = self.quote(declared.name);
            warn!(
                self,
                Attributes, declared.span, "{name} is declared again without 'dllimport', so it is not imported"
            );
        }
    }

    /// What follows for a function from its attributes and the command line together.
    fn settle_function(&mut self, subject: &mut Subject, id: SymbolId, declared: &Declared) {
        if subject.attributes.rare.as_ref().is_some_and(|rare| rare.optimize.no_stack_protector) {
            subject.attributes.flags |= Flags::NO_STACK_PROTECTOR;
        }
        // `-mrtd` and `-mregparm` leave alone what the platform calls or has declared.
        let default = self.default_convention(declared.span);
        if default != Convention::Platform
            && let Some(&signature) = self.types().signature(subject.ty)
        {
            let is_platform = self.is_main(id)
                || self.unit[id].traits.contains(SymbolTraits::SYSTEM)
                || self.is_library_name(declared.name);
            if is_platform && signature.convention == default {
                subject.ty = self.unit.types.function(Signature { convention: Convention::Platform, ..signature });
            }
        }
    }

    fn first_declaration(&mut self, id: SymbolId, declared: &Declared, ty: TypeId) {
        let is_system = self.session().sources.is_in_system_header(declared.span);
        let parent = self.function_id();
        let symbol = &mut self.unit.symbols[id];
        symbol.ty = ty;
        symbol.traits.set(SymbolTraits::SYSTEM, is_system);
        symbol.traits.set(SymbolTraits::THREAD_LOCAL, declared.specifiers.is_thread_local);
        if symbol.linkage == Linkage::None {
            symbol.parent = parent;
            symbol.traits.set(SymbolTraits::UNEVALUATED, self.context.is_unevaluated);
        } else {
            self.linker.linked.insert(declared.name, id);
        }
    }

    /// Checks a declaration against the earlier ones and merges their types. Gives false if they cannot be merged.
    fn redeclare(&mut self, id: SymbolId, declared: &Declared, ty: TypeId, linkage: Linkage) -> bool {
        let (old, storage) = (&self.unit[id], declared.specifiers.storage);
        let (earlier, old_type, was_implicit) = (old.span, old.ty, old.traits.contains(SymbolTraits::IMPLICIT));
        let is_replaceable = old.traits.contains(SymbolTraits::INLINE_ONLY);
        let is_defined =
            old.traits.contains(SymbolTraits::INITIALIZED) || matches!(old.definition, Definition::Function(_));
        let inherits = storage == Some(Storage::Extern) || self.types().is_function(ty);
        let is_compatible = self.compatible_redeclaration(old_type, ty, declared);
        let is_void = self.types().signature(ty).is_some_and(|it| self.types().is_void(it.result));
        let is_forgiven = was_implicit && self.types().is_function(ty) && (is_void || old.library.is_some());
        let problem = match (old.linkage, linkage) {
            _ if !is_compatible && !is_forgiven => {
                format!("is declared as {}, but it was {}", self.show(ty), self.show(old_type))
            }
            _ if declared.is_definition && is_defined && !is_replaceable => "is defined twice".to_owned(),
            (Linkage::External, Linkage::Internal) if !is_replaceable => {
                "is 'static' here, but it was not before".to_owned()
            }
            (Linkage::Internal, Linkage::External) if !inherits => "was 'static' before, but it is not here".to_owned(),
            _ if old.traits.contains(SymbolTraits::THREAD_LOCAL) != declared.specifiers.is_thread_local => {
                "is thread-local in only some of its declarations".to_owned()
            }
            _ => {
                if !is_compatible {
                    self.unit.symbols[id].library = None;
                    warn!(
                        self,
                        Constraint,
                        declared.span,
                        "{} was called before it was declared so",
                        self.quote(declared.name)
                    );
                }
                self.unit.symbols[id].ty = if is_compatible { self.unit.types.composite(old_type, ty) } else { ty };
                self.unit.symbols[id].traits -= SymbolTraits::IMPLICIT;
                if linkage == Linkage::Internal {
                    self.unit.symbols[id].linkage = linkage;
                }
                return true;
            }
        };
        conflict!(self, declared.span, earlier, "{} {problem}", self.quote(declared.name));
        false
    }

    /// An old-style definition is checked against its prototype one parameter at a time, once they are read.
    fn compatible_redeclaration(&self, old: TypeId, new: TypeId, declared: &Declared) -> bool {
        let types = self.types();
        match (types.signature(old), types.signature(new)) {
            (Some(a), Some(b))
                if declared.is_definition && !b.has_prototype && types.is_function(old) && types.is_function(new) =>
            {
                a.convention == b.convention && types.alike(a.result, b.result)
            }
            _ => types.compatible(old, new),
        }
    }

    /// Notes what one declaration adds: its `asm` label, its part in the rules of `inline`, and whether it defines.
    fn record_declaration(&mut self, id: SymbolId, declared: &Declared, link: Option<Link>) {
        let Declared { specifiers, span, .. } = *declared;
        let is_function = self.types().is_function(declared.ty);
        let is_tentative = !is_function && specifiers.storage != Some(Storage::Extern) && link.is_none();
        if let Some(&visibility) = self.pragmas.visibility.last() {
            self.linker.visibilities.entry(id).or_insert(visibility);
        }
        if is_function {
            self.record_inline(id, declared);
        } else if specifiers.is_inline {
            warn!(self, Constraint, span, "only a function can be 'inline'");
        }
        let is_undefined = matches!(self.unit[id].definition, Definition::None);
        if declared.is_definition || link.is_some() || (is_tentative && is_undefined) {
            (self.unit.symbols[id].span, self.unit.symbols[id].order) = (span, self.linker.next_order());
        }
        match declared.asm_label {
            Some((label, _)) if specifiers.storage == Some(Storage::Register) => {
                return self.keep_in_register(id, label, span);
            }
            Some((label, span)) if self.unit[id].asm_name.is_some_and(|old| old != label) => {
                warn!(
                    self,
                    Pragmas,
                    span,
                    "{} already has another 'asm' label, which stays",
                    self.quote(declared.name)
                );
            }
            Some((label, _)) => self.unit.symbols[id].asm_name = Some(label),
            None => {}
        }
        if is_tentative && is_undefined {
            self.unit.symbols[id].definition = Definition::Data(Data::default());
        }
        if let Some(link) = link {
            self.unit.symbols[id].traits.set(SymbolTraits::WEAK_REFERENCE, link.kind == LinkKind::WeakRef);
            self.unit.symbols[id].traits |= SymbolTraits::LINKED;
            self.linker.links.push((id, link));
        }
    }

    /// Makes a global register variable.
    fn keep_in_register(&mut self, id: SymbolId, label: Name, span: Span) {
        let (types, Symbol { ty, traits, .. }) = (self.types(), &self.unit[id]);
        let fits = (types.is_real(*ty) || types.is_pointer(*ty)) && types.size(*ty) <= Some(8) && !ty.is_atomic();
        if !fits && !types.is_error(*ty) {
            error!(
                self,
                span,
                "a global register variable must be a number or a pointer of at most 8 bytes, not {}",
                self.show(*ty)
            );
        } else if traits.contains(SymbolTraits::ADDRESS_TAKEN) {
            error!(self, span, "a variable whose address has been taken cannot move to a register");
        }
        self.unit.symbols[id].definition = Definition::Register(self.register_name(label));
    }

    fn record_inline(&mut self, id: SymbolId, declared: &Declared) {
        let (is_inline, is_extern) =
            (declared.specifiers.is_inline, declared.specifiers.storage == Some(Storage::Extern));
        let (gnu89, at_file_scope) = (self.options().gnu89_inline, self.scopes.at_file_scope());
        let symbol = &mut self.unit.symbols[id];
        symbol.traits |= match (is_inline, is_extern) {
            (false, _) if at_file_scope => SymbolTraits::DECLARED_WITHOUT_INLINE,
            (false, _) => SymbolTraits::empty(),
            (true, true) => SymbolTraits::INLINE | SymbolTraits::DECLARED_EXTERN_INLINE,
            (true, false) => SymbolTraits::INLINE | SymbolTraits::DECLARED_PLAIN_INLINE,
        };
        if declared.is_definition {
            if symbol.traits.contains(SymbolTraits::INLINE_ONLY) && !is_inline {
                symbol.attributes.flags -= Flags::ALWAYS_INLINE | Flags::ARTIFICIAL;
            }
            let is_gnu = gnu89 || symbol.attributes.has(Flags::GNU_INLINE);
            symbol.traits.set(
                SymbolTraits::INLINE_ONLY,
                is_gnu && is_inline && is_extern && symbol.linkage == Linkage::External,
            );
        }
    }

    /// Declares a function that is called before any declaration, as C89 did.
    pub fn declare_implicitly(&mut self, name: Name, span: Span) {
        let known = self.linker.linked.get(&name).copied().filter(|&id| self.types().is_function(self.unit[id].ty));
        if known.is_none_or(|id| !self.unit[id].traits.contains(SymbolTraits::IMPLICIT)) {
            let is_required = !self.is_before(Standard::C99);
            if is_required || wants!(self, All, span) {
                let (quoted, hint) = (self.quote(name), self.similar_name(name));
                warn!(self, ImplicitFunctionDeclaration, span, "{quoted} is called without a declaration{hint}");
            }
        }
        let id = known.unwrap_or_else(|| {
            let plain = self.unit.types.prototype(TypeId::INT, &[]);
            let ty = self.unit.types.function(Signature {
                has_prototype: false,
                convention: self.default_convention(span),
                ..plain
            });
            let id = self.new_symbol(Some(name), span, ty, Linkage::External);
            self.unit.symbols[id].traits |= SymbolTraits::IMPLICIT;
            self.linker.linked.entry(name).or_insert(id);
            self.assume_library_function(id);
            id
        });
        self.scopes.bind(name, span, Meaning::Symbol(id));
    }
}
