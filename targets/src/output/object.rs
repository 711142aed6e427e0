//! Writes an image as an object file.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use cranelift_object::{ObjectBuilder, ObjectModule};
use object::write::{self, Object, Relocation, SymbolSection, WritableBuffer};
use object::{RelocationFlags, SymbolFlags, SymbolScope};

use super::image::{Contents, Piece};
use super::sparse::Sparse;
use super::{Class, Image, NameId, Place, Placement, Reference, Section, SectionId};
use crate::code::{Field, Quantity};
use crate::format::Traits;
use crate::{Binding, Error, SymbolKind};

pub struct ObjectWriter<'a> {
    pub image: &'a Image<'a>,
    pub object: Object<'static>,
    pub sections: PrimaryMap<SectionId, write::SectionId>,
    pub symbols: PrimaryMap<NameId, write::SymbolId>,
    /// The address of each section, in a format whose objects have addresses.
    pub addresses: SecondaryMap<SectionId, u64>,
}

pub fn write(mut image: Image) -> Result<Vec<u8>, Error> {
    let format = image.format;
    format.complete_object(&mut image);
    crate::debug::describe(&mut image, true);
    let Traits { name, most_sections, .. } = format.traits();
    if image.sections.len() > *most_sections {
        return Err(Error::new(format!("a {name} object can have no more than {most_sections} sections")));
    }
    let (sections, symbols, addresses) = Default::default();
    let mut writer = ObjectWriter { image: &image, object: open(&image), sections, symbols, addresses };
    format.start_object(&mut writer);
    for section in image.sections.values() {
        writer.add_section(section);
    }
    for name in image.names.keys() {
        let mut symbol = writer.symbol(name);
        format.refine_symbol(&mut writer, name, &mut symbol);
        let id = writer.object.add_symbol(symbol);
        writer.symbols.push(id);
    }
    for (id, section) in &image.sections {
        writer.add_comdat(id);
        for piece in &section.pieces {
            for reference in &piece.references {
                writer.refer(id, Reference { offset: piece.offset + reference.offset, ..*reference });
            }
        }
    }
    format.end_object(&mut writer);
    let mut bytes = Sparse::default();
    writer.object.emit(&mut bytes).expect("the image is within the limits of the format");
    let mut bytes = bytes.into_vec();
    format.amend_file(&image, &mut bytes);
    Ok(bytes)
}

/// An object with the header that Cranelift gives the target, and the name of the source.
fn open(image: &Image) -> Object<'static> {
    let settings = image.settings;
    let machine = settings.arch.describe().triple().split('-').next().unwrap_or_default();
    let flags = cranelift_codegen::settings::Flags::new(cranelift_codegen::settings::builder());
    let isa = cranelift_codegen::isa::lookup_by_name(&format!("{machine}-{}", image.format.traits().system));
    let isa = isa.expect("Cranelift has both architectures").finish(flags).expect("the default flags agree");
    let name: Vec<u8> = settings.source_name.iter().copied().filter(|&byte| byte != 0).collect();
    let builder = ObjectBuilder::new(isa, name, cranelift_module::default_libcall_names());
    let mut object = ObjectModule::new(builder.expect("the format is known")).finish().object;
    // That object says that the stack is not executable, and cannot be made to take it back.
    if image.needs_executable_stack() {
        object = Object::new(object.format(), object.architecture(), object::Endianness::Little);
    }
    object.set_mangling(write::Mangling::None);
    object
}

impl Image<'_> {
    pub fn needs_executable_stack(&self) -> bool {
        self.settings.format == crate::Format::Elf && self.functions.values().any(|it| it.code.executable_stack)
    }
}

impl ObjectWriter<'_> {
    fn add_section(&mut self, section: &Section) {
        let header = self.image.format.section_header(section);
        let id = self.object.add_section(header.segment.into(), header.name.into(), header.kind);
        self.sections.push(id);
        let contents = section.class.has_contents().then(|| self.contents(section));
        let written = self.object.section_mut(id);
        written.flags = header.flags;
        match contents {
            Some(contents) => written.set_data(contents, section.align),
            None => _ = written.append_bss(section.size, section.align),
        }
        if section.key.comdat.is_some() {
            self.object.section_symbol(id);
        }
    }

    fn contents(&self, section: &Section) -> Vec<u8> {
        let arch = self.image.settings.arch.describe();
        let mut bytes = Sparse::with_capacity(section.size as usize);
        for piece @ Piece { prefix, offset, contents, .. } in &section.pieces {
            let (start, mut padding) = ((offset - prefix) as usize, Vec::new());
            if section.class == Class::Code && bytes.len().is_multiple_of(arch.nop().len()) {
                arch.pad((start - bytes.len()) as u32, &mut padding);
            }
            bytes.write_bytes(&padding);
            bytes.resize(start);
            bytes.write_bytes(
                &self.image.filler(piece).iter().copied().cycle().take(*prefix as usize).collect::<Vec<_>>(),
            );
            match contents {
                Contents::Code(function) => bytes.write_bytes(&self.image.functions[*function].code.bytes),
                Contents::Jump => bytes.write_bytes(arch.linked_jump().bytes),
                Contents::Runs(runs) => runs.iter().for_each(|(at, run)| {
                    bytes.resize(start + *at as usize);
                    bytes.write_bytes(run);
                }),
            }
        }
        bytes.resize(section.size as usize);
        bytes.into_vec()
    }

    pub fn symbol(&self, id: NameId) -> write::Symbol {
        let name = &self.image.names[id];
        let (section, value, size) = match self.image.placement(id) {
            Placement::At { section, offset, size } => (SymbolSection::Section(self.sections[section]), offset, size),
            Placement::Common { size, align } => (SymbolSection::Common, align, size),
            _ => (SymbolSection::Undefined, 0, 0),
        };
        let scope = match name.is_local() {
            true => SymbolScope::Compilation,
            false if name.is_hidden() && section != SymbolSection::Undefined => SymbolScope::Linkage,
            false => SymbolScope::Dynamic,
        };
        let kind = if name.kind == SymbolKind::Function { object::SymbolKind::Text } else { object::SymbolKind::Data };
        let (weak, flags) = (name.binding == Binding::Weak, SymbolFlags::None);
        write::Symbol { name: name.text.clone().into(), value, size, kind, scope, weak, section, flags }
    }

    fn add_comdat(&mut self, section: SectionId) {
        if let Some(name) = self.image.sections[section].key.comdat {
            let (kind, sections) = (object::ComdatKind::Any, vec![self.sections[section]]);
            self.object.add_comdat(write::Comdat { kind, symbol: self.symbols[name], sections });
        }
    }

    fn refer(&mut self, section: SectionId, reference: Reference) {
        match (reference.kind.value, reference.place) {
            (Quantity::FunctionOffset, Place::Code(_, offset)) => self.fill(section, &reference, offset.into()),
            _ => self.image.format.relocate(self, section, reference),
        }
    }

    /// Sets bits of the field that a reference is about.
    pub fn fill(&mut self, section: SectionId, reference: &Reference, bits: i64) {
        let size = if let Field::Bytes(size) = reference.kind.field { size.into() } else { 4 };
        let field =
            &mut self.object.section_mut(self.sections[section]).data_mut()[reference.offset as usize..][..size];
        field.iter_mut().zip(bits.to_le_bytes()).for_each(|(byte, bits)| *byte |= bits);
    }

    /// The section and offset of a place that the image defines.
    pub fn position(&self, place: Place) -> Option<(SectionId, u64)> {
        match place {
            Place::Section(section) => Some((section, 0)),
            Place::Code(function, offset) => {
                let function = &self.image.functions[function];
                Some((function.section, function.offset + u64::from(offset)))
            }
            Place::Name(name) => match self.image.placement(name) {
                Placement::At { section, offset, .. } => Some((section, offset)),
                _ => None,
            },
        }
    }

    /// A symbol and an addend for what a reference is about: a name's own symbol, or else that of the section.
    pub fn target(&mut self, reference: &Reference) -> (write::SymbolId, i64) {
        let Place::Name(name) = reference.place else {
            let (section, offset) = self.position(reference.place).expect("only a name can be undefined");
            return (self.object.section_symbol(self.sections[section]), offset as i64 + reference.addend);
        };
        (self.symbols[name], reference.addend)
    }

    /// The addend is as in [`crate::code::Fixup`].
    pub fn add_relocation(
        &mut self,
        section: SectionId,
        reference: &Reference,
        (symbol, addend): (write::SymbolId, i64),
        flags: RelocationFlags,
    ) {
        let bias = match reference.kind.field {
            Field::Rip(trailing) => 4 + i64::from(trailing),
            Field::RipLoad => 4,
            Field::Branch if self.image.settings.arch == crate::Arch::X86_64 => 4,
            _ => 0,
        };
        let relocation = Relocation { offset: reference.offset, symbol, addend: addend.wrapping_sub(bias), flags };
        self.object.add_relocation(self.sections[section], relocation).expect("the format has this relocation");
    }
}
