//! A unit as the linker will see it: names, and sections made of pieces.

use std::borrow::Cow;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::Table;
use crate::code::{Field, FixupKind, Quantity};
use crate::format::ObjectFormat;
use crate::linkage::Linked;
use crate::{Binding, Code, Settings, Symbol, SymbolId, SymbolKind, Unit, Visibility};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NameId(u32);
entity_impl!(NameId, "name");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SectionId(u32);
entity_impl!(SectionId, "section");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "function");

pub struct Image<'a> {
    pub unit: &'a Unit,
    pub settings: &'a Settings,
    pub format: &'static dyn ObjectFormat,
    pub names: PrimaryMap<NameId, Name<'a>>,
    pub sections: PrimaryMap<SectionId, Section<'a>>,
    pub functions: PrimaryMap<FunctionId, Function<'a>>,
    /// What unwind tables name for the personality routine, if a function has cleanups.
    pub personality: Option<NameId>,
    by_symbol: SecondaryMap<SymbolId, PackedOption<NameId>>,
    by_text: FxHashMap<String, NameId>,
    by_key: FxHashMap<SectionKey, SectionId>,
}

/// A symbol of the object.
pub struct Name<'a> {
    pub text: String,
    pub kind: SymbolKind,
    pub binding: Binding,
    pub visibility: Visibility,
    pub placement: Placement,
    /// It is an indirect function, or an alias of one: its place is that of the resolver.
    pub is_ifunc: bool,
    /// What it was made from, unless the back end made it.
    pub symbol: Option<&'a Symbol>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    Undefined,
    Common {
        size: u64,
        align: u64,
    },
    At {
        section: SectionId,
        offset: u64,
        size: u64,
    },
    /// The same place as a name that is not an alias itself.
    Alias(NameId),
}

/// What a section holds. Where one holds several things, the later class is the section's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Strings,
    Zeros,
    Constants,
    /// Constant once the loader has relocated it.
    Relocated,
    Data,
    Code,
    ThreadZeros,
    ThreadData,
    Constructors,
    Destructors,
    Unwind,
    Note,
    /// Strings that are not loaded.
    Comments,
    Debug,
    /// For the linker alone.
    Directives,
}

impl Class {
    pub fn has_contents(self) -> bool {
        !matches!(self, Self::Zeros | Self::ThreadZeros)
    }
}

/// What tells one section from another.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct SectionKey {
    pub name: String,
    pub retain: bool,
    /// The linker keeps one of all the sections that define this name.
    pub comdat: Option<NameId>,
    /// ELF: the linker keeps the section only with the one that defines this name.
    pub linked_to: Option<NameId>,
}

impl<T: Into<String>> From<T> for SectionKey {
    fn from(name: T) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

pub struct Section<'a> {
    pub key: SectionKey,
    pub class: Class,
    /// The longest name that any symbol asked for, with any attributes that the format lets a name carry.
    pub asked: Option<&'a str>,
    pub shared: bool,
    pub align: u64,
    pub size: u64,
    pub pieces: Vec<Piece<'a>>,
}

pub struct Piece<'a> {
    pub name: Option<NameId>,
    pub align: u64,
    /// Bytes of [`Image::filler`] between the aligned address and `offset`.
    pub prefix: u64,
    pub offset: u64,
    pub size: u64,
    pub contents: Contents<'a>,
    /// At ascending offsets in the piece.
    pub references: Vec<Reference>,
}

pub enum Contents<'a> {
    Code(FunctionId),
    /// One instruction, which jumps to the piece's only reference.
    Jump,
    /// As in [`crate::Data::runs`].
    Runs(Cow<'a, [(u64, Vec<u8>)]>),
}

pub struct Function<'a> {
    pub code: &'a Code,
    pub symbol: SymbolId,
    pub name: NameId,
    pub section: SectionId,
    pub offset: u64,
    /// Its table of cleanups, where that is a piece of its own.
    pub call_sites: Option<NameId>,
}

#[derive(Clone, Copy)]
pub struct Reference {
    pub offset: u64,
    pub kind: FixupKind,
    pub place: Place,
    pub addend: i64,
}

#[derive(Clone, Copy)]
pub enum Place {
    Name(NameId),
    /// An instruction, which an assembler may put at another offset than this.
    Code(FunctionId, u32),
    Section(SectionId),
}

impl Name<'_> {
    /// Whether it has a place in a section.
    pub fn is_defined(&self) -> bool {
        matches!(self.placement, Placement::At { .. } | Placement::Alias(_))
    }

    pub fn is_local(&self) -> bool {
        matches!(self.binding, Binding::Anonymous | Binding::Local) && self.placement != Placement::Undefined
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.visibility, Visibility::Hidden | Visibility::Internal) && !self.is_local()
    }
}

impl<'a> Image<'a> {
    pub(super) fn empty(unit: &'a Unit) -> Self {
        Self {
            unit,
            settings: &unit.settings,
            format: unit.settings.format.describe(),
            names: PrimaryMap::new(),
            sections: PrimaryMap::new(),
            functions: PrimaryMap::new(),
            personality: None,
            by_symbol: SecondaryMap::new(),
            by_text: FxHashMap::default(),
            by_key: FxHashMap::default(),
        }
    }

    fn push_name(&mut self, text: String, kind: SymbolKind, binding: Binding) -> NameId {
        let (visibility, placement) = (Visibility::Default, Placement::Undefined);
        self.names.push(Name { text, kind, binding, visibility, placement, is_ifunc: false, symbol: None })
    }

    pub fn anonymous(&mut self, kind: SymbolKind) -> NameId {
        let text = format!("{}{}", self.format.traits().anonymous, self.names.len());
        self.push_name(text, kind, Binding::Anonymous)
    }

    /// The name with this text. If there is none yet, it is made with this kind and binding.
    pub fn named(&mut self, text: String, kind: SymbolKind, binding: Binding) -> NameId {
        if let Some(&known) = self.by_text.get(&text) {
            let name = &mut self.names[known];
            if name.binding == Binding::Weak && !name.symbol.is_some_and(|symbol| symbol.defined) {
                name.binding = binding;
            }
            return known;
        }
        self.by_text.insert(text.clone(), self.names.next_key());
        self.push_name(text, kind, binding)
    }

    /// A name that C code would have for something in another object.
    pub fn external(&mut self, name: &str) -> NameId {
        self.named(format!("{}{name}", self.format.traits().global), SymbolKind::Function, Binding::Global)
    }

    pub fn name(&mut self, id: SymbolId) -> NameId {
        if let Some(known) = self.by_symbol[id].expand() {
            return known;
        }
        let symbol = &self.unit.symbols[id];
        let found = match symbol.binding {
            Binding::Anonymous => self.anonymous(symbol.kind),
            _ => self.named(self.format.symbol_text(symbol, self.settings), symbol.kind, symbol.binding),
        };
        let name = &mut self.names[found];
        if symbol.defined || name.symbol.is_none() {
            (name.kind, name.visibility, name.symbol) = (symbol.kind, symbol.visibility, Some(symbol));
        }
        if symbol.defined {
            name.binding = symbol.binding;
        }
        self.by_symbol[id] = found.into();
        found
    }

    /// The name of a symbol, if anything defines it or refers to it.
    pub fn known_name(&self, id: SymbolId) -> Option<NameId> {
        self.by_symbol[id].expand()
    }

    pub fn linked(&mut self, name: Linked) -> NameId {
        match name {
            Linked::Symbol(symbol) => self.name(symbol),
            Linked::Runtime(runtime) => self.external(&runtime.name()),
        }
    }

    /// The instruction that fills the prefix of a piece.
    pub(super) fn filler(&self, piece: &Piece) -> &'static [u8] {
        match piece.contents {
            Contents::Code(function) if self.functions[function].code.has_breakpoints_before() => &[0xcc],
            _ => self.settings.arch.describe().nop(),
        }
    }

    /// Where a name is, through any alias.
    pub fn placement(&self, name: NameId) -> Placement {
        match self.names[name].placement {
            Placement::Alias(target) => self.names[target].placement,
            placement => placement,
        }
    }

    pub fn section(&mut self, key: impl Into<SectionKey>, class: Class) -> SectionId {
        let section = *self.by_key.entry(key.into()).or_insert_with_key(|key| {
            let key = key.clone();
            self.sections.push(Section {
                key,
                class,
                asked: None,
                shared: false,
                align: 1,
                size: 0,
                pieces: Vec::new(),
            })
        });
        self.sections[section].class = self.sections[section].class.max(class);
        section
    }

    /// Appends a piece, whose `offset` is yet to be found, and gives that offset.
    pub(super) fn append(&mut self, id: SectionId, piece: Piece<'a>) -> u64 {
        let section = &mut self.sections[id];
        let offset = section.size.next_multiple_of(piece.align).saturating_add(piece.prefix);
        section.align = section.align.max(piece.align);
        section.size = offset.saturating_add(piece.size.max(self.format.traits().least_size));
        if let Some(name) = piece.name {
            self.names[name].placement = Placement::At { section: id, offset, size: piece.size };
        }
        section.pieces.push(Piece { offset, ..piece });
        offset
    }

    /// Appends something that the back end has made, and gives its offset.
    pub fn append_table(&mut self, section: SectionId, name: Option<NameId>, align: u64, mut table: Table) -> u64 {
        table.references.sort_by_key(|reference| reference.offset);
        let (size, references) = (table.bytes.len() as u64, table.references);
        let contents = Contents::Runs(vec![(0, table.bytes)].into());
        self.append(section, Piece { name, align, prefix: 0, offset: 0, size, contents, references })
    }

    /// Defines `name` as a function that only jumps to `target`.
    pub fn append_jump(&mut self, section: SectionId, name: NameId, target: NameId) {
        let arch = self.settings.arch.describe();
        let (jump, kind) = (arch.linked_jump(), Field::Branch.of(Quantity::Address));
        let references = vec![Reference { offset: jump.field, kind, place: Place::Name(target), addend: 0 }];
        let align = self.names[name].symbol.map_or(0, |symbol| symbol.align).max(arch.nop().len() as u64);
        let (name, size, contents) = (Some(name), jump.bytes.len() as u64, Contents::Jump);
        self.append(section, Piece { name, align, prefix: 0, offset: 0, size, contents, references });
    }

    /// Gives a function's code another name, of which the old one becomes an alias.
    pub fn rename_function(&mut self, id: FunctionId, name: NameId) {
        let function = &mut self.functions[id];
        let old = std::mem::replace(&mut function.name, name);
        let pieces = &mut self.sections[function.section].pieces;
        let first = pieces.partition_point(|piece| piece.offset < function.offset);
        pieces[first..].iter_mut().find(|piece| piece.name == Some(old)).expect("the code is there").name = Some(name);
        self.names[name].placement = std::mem::replace(&mut self.names[old].placement, Placement::Alias(name));
    }

    /// Defines `name` as a constant that holds the address of `target`.
    pub fn append_pointer(&mut self, name: NameId, target: NameId) {
        let key = self.format.section(Class::Relocated, None);
        let section = self.section(key, Class::Relocated);
        let mut table = Table::default();
        table.address(Place::Name(target), 0);
        self.append_table(section, Some(name), 8, table);
    }
}
