//! Places the definitions of a unit in the sections of its image.

use std::borrow::Cow;

use cranelift_entity::SecondaryMap;

use super::image::{Contents, Piece};
use super::{Class, Function, Image, NameId, Place, Placement, Reference, SectionId, Table};
use crate::arch::retpoline;
use crate::code::{self, Field, Fixup, Mark, Quantity, Target};
use crate::format::Traits;
use crate::linkage::{Linked, Runtime};
use crate::{Binding, Code, Data, Definition, Error, Format, Initializer, Symbol, SymbolId, SymbolKind, Unit};

/// The most bytes that a section with contents may have.
const LARGEST: u64 = 1 << 31;

impl<'a> Image<'a> {
    pub(super) fn new(unit: &'a Unit) -> Result<Self, Error> {
        let mut image = Self::empty(unit);
        // Tools take the first section for the code's, and some want it even if it is empty.
        image.section(image.format.section(Class::Code, None), Class::Code);
        for (symbol, definition) in &unit.definitions {
            image.define(*symbol, definition).map_err(|error| error.about(*symbol))?;
        }
        image.resolve_aliases()?;
        image.format.adapt_aliases(&mut image)?;
        image.supply_retpolines();
        image.list_initializers(&unit.constructors, Class::Constructors);
        image.list_initializers(&unit.destructors, Class::Destructors);
        image.format.complete(&mut image);
        Ok(image)
    }

    fn define(&mut self, id: SymbolId, definition: &'a Definition) -> Result<(), Error> {
        let (name, symbol) = (self.name(id), &self.unit.symbols[id]);
        if self.names[name].placement != Placement::Undefined {
            return Err(Error::new(format!("the symbol '{}' is defined twice", self.names[name].text.escape_debug())));
        }
        if !self.format.can_name(symbol) {
            return Err(Error::new(format!("the name '{}' cannot be given to the linker", symbol.name.escape_debug())));
        }
        match definition {
            Definition::Code(code) => return self.place_code(id, code),
            Definition::Data(data)
                if symbol.common && symbol.kind == SymbolKind::Data && symbol.binding == Binding::Global =>
            {
                self.check_zeros(data.size)?;
                self.names[name].placement = Placement::Common { size: data.size.max(1), align: symbol.align.max(1) };
            }
            Definition::Data(data) if symbol.kind != SymbolKind::Data && symbol.kind != SymbolKind::Function => {
                return self.format.place_thread_local(self, name, symbol, data);
            }
            Definition::Data(data) => return self.place_data(name, symbol, data, self.classify(symbol, data)),
            Definition::Ifunc(_) if self.settings.format != Format::Elf => {
                return Err(Error::new("only ELF has indirect functions"));
            }
            Definition::Alias(target) | Definition::Ifunc(target) => {
                self.names[name].placement = Placement::Alias(self.name(*target));
                self.names[name].is_ifunc = matches!(definition, Definition::Ifunc(_));
            }
        }
        Ok(())
    }

    fn classify(&self, symbol: &Symbol, data: &Data) -> Class {
        let merges = data.mergeable && symbol.binding == Binding::Anonymous && symbol.align <= 1;
        match data.writable {
            true if data.is_zero() && symbol.section.is_none() && !symbol.select_any => Class::Zeros,
            true => Class::Data,
            false if !data.pointers.is_empty() && !self.settings.is_fixed() => Class::Relocated,
            false if merges && symbol.section.is_none() => Class::Strings,
            false => Class::Constants,
        }
    }

    fn section_for(&mut self, name: NameId, symbol: &'a Symbol, class: Class) -> Result<SectionId, Error> {
        // What is placed for a symbol under an anonymous name is this unit's own, and no copy can stand in for it.
        let select_any = symbol.select_any && self.names[name].binding != Binding::Anonymous;
        let (mut key, class) = match &symbol.section {
            Some(asked) => self.format.named_section(asked, class)?,
            None => {
                let settings = self.settings;
                let flag = if class == Class::Code { settings.function_sections } else { settings.data_sections };
                let alone = (flag && class != Class::Strings) || symbol.retain || select_any;
                self.format.default_section(class, symbol, alone.then_some(&self.names[name].text))
            }
        };
        key.retain = symbol.retain && self.settings.format == Format::Elf;
        key.comdat = (select_any && self.settings.format == Format::Coff).then_some(name);
        let id = self.section(key, class);
        let section = &mut self.sections[id];
        section.shared |= symbol.shared;
        section.asked = section.asked.into_iter().chain(symbol.section.as_deref()).max_by_key(|asked| asked.len());
        Ok(id)
    }

    pub fn place_data(&mut self, name: NameId, symbol: &'a Symbol, data: &'a Data, class: Class) -> Result<(), Error> {
        let id = self.section_for(name, symbol, class)?;
        if let Some(odd) = data.pointers.iter().find(|it| !self.format.traits().address_sizes.contains(&it.width)) {
            return Err(Error::new(format!("the object format cannot hold an address in {} bytes", odd.width)));
        }
        let reference = |pointer: &crate::Pointer| Reference {
            offset: pointer.offset,
            kind: Field::Bytes(pointer.width).of(Quantity::Address),
            place: Place::Name(self.name(pointer.target)),
            addend: pointer.addend,
        };
        let references = data.pointers.iter().map(reference).collect();
        let (contents, align) = (Contents::Runs(Cow::Borrowed(&data.runs)), symbol.align.max(1));
        self.append(id, Piece { name: Some(name), align, prefix: 0, offset: 0, size: data.size, contents, references });
        self.check_section(id, data.is_zero())
    }

    /// Checks a section that has just got another piece.
    fn check_section(&self, id: SectionId, piece_is_zero: bool) -> Result<(), Error> {
        let (section, Traits { name: format, largest_alignment, .. }) = (&self.sections[id], self.format.traits());
        let name = section.key.name.escape_debug();
        Err(Error::new(match section.class.has_contents() {
            _ if section.align > *largest_alignment => {
                format!("{format} cannot align the section '{name}' to more than {largest_alignment} bytes")
            }
            true if section.size > LARGEST => format!("the section '{name}' would exceed the limit of 2 GiB"),
            false if !piece_is_zero => format!("the section '{name}' can hold nothing but zeros"),
            _ => return self.check_zeros(section.size),
        }))
    }

    fn check_zeros(&self, size: u64) -> Result<(), Error> {
        let Traits { name, zeros_limit, .. } = self.format.traits();
        if size >= *zeros_limit {
            return Err(Error::new(format!("in {name}, zeroed data must be smaller than {zeros_limit} bytes")));
        }
        Ok(())
    }

    fn place_code(&mut self, id: SymbolId, code: &'a Code) -> Result<(), Error> {
        let (name, symbol) = (self.name(id), &self.unit.symbols[id]);
        let section = self.section_for(name, symbol, Class::Code)?;
        let function = self.functions.next_key();
        let mut reference = |&(offset, Fixup { kind, target, addend }): &(u32, Fixup)| {
            let (place, kind) = match target {
                Target::Linked(target) => {
                    let (name, kind) = self.format.refer(self, target, kind);
                    (Place::Name(name), kind)
                }
                Target::Own(offset) => (Place::Code(function, offset), kind),
            };
            Reference { offset: offset.into(), kind, place, addend: addend.into() }
        };
        let references = code.fixups.iter().map(&mut reference).collect();
        for (_, mark) in &code.marks {
            let Mark::Text { pieces, .. } = mark else { continue };
            for piece in pieces {
                if let code::Piece::Symbol(symbol) = piece {
                    self.name(*symbol);
                }
            }
        }
        let align = symbol.align.max(code.align.into());
        let prefix = u64::from(code.room_before()).next_multiple_of(align);
        let (size, contents) = (code.bytes.len() as u64, Contents::Code(function));
        let offset =
            self.append(section, Piece { name: Some(name), align, prefix, offset: 0, size, contents, references });
        self.functions.push(Function { code, symbol: id, name, section, offset, call_sites: None });
        self.check_section(section, false)
    }

    /// Makes each alias name a definition, not another alias.
    fn resolve_aliases(&mut self) -> Result<(), Error> {
        let mut visitor = SecondaryMap::<NameId, Option<SymbolId>>::new();
        for &(symbol, _) in
            self.unit.definitions.iter().filter(|it| matches!(it.1, Definition::Alias(_) | Definition::Ifunc(_)))
        {
            let mut chain = vec![self.name(symbol)];
            while let Placement::Alias(next) = self.names[chain[chain.len() - 1]].placement
                && visitor[next].replace(symbol) != Some(symbol)
            {
                chain.push(next);
            }
            let end = chain[chain.len() - 1];
            if !matches!(self.names[end].placement, Placement::At { .. }) {
                return Err(Error::new("an alias must lead to something that is defined in a section").about(symbol));
            }
            for pair in chain.windows(2).rev() {
                self.names[pair[0]].is_ifunc |= self.names[pair[1]].is_ifunc;
                self.names[pair[0]].placement = Placement::Alias(end);
            }
        }
        Ok(())
    }

    /// Gives the unit its own copy of each retpoline that it is to supply.
    fn supply_retpolines(&mut self) {
        for function in self.functions.keys() {
            for (_, fixup) in &self.functions[function].code.fixups {
                if let Target::Linked(linked @ Linked::Runtime(Runtime::Retpoline { register, supplied: true })) =
                    fixup.target
                    && let name = self.linked(linked)
                    && !self.names[name].is_defined()
                {
                    self.names[name].binding = Binding::Local;
                    let section = self.section(self.format.section(Class::Code, None), Class::Code);
                    self.append_table(
                        section,
                        Some(name),
                        16,
                        Table { bytes: retpoline::code(register), ..Table::default() },
                    );
                }
            }
        }
    }

    fn list_initializers(&mut self, initializers: &[Initializer], class: Class) {
        let mut sorted = initializers.to_vec();
        sorted.sort_by_key(|initializer| initializer.priority.unwrap_or(u16::MAX));
        for Initializer { function, priority } in sorted {
            let name = self.format.initializer_section(class, priority.filter(|&priority| priority != u16::MAX));
            let (section, mut table) = (self.section(name, class), Table::default());
            table.address(Place::Name(self.name(function)), 0);
            self.append_table(section, None, 8, table);
        }
    }
}

impl Data {
    pub(crate) fn is_zero(&self) -> bool {
        self.pointers.is_empty() && self.runs.iter().all(|(_, bytes)| bytes.iter().all(|&byte| byte == 0))
    }
}
