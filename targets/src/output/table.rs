//! Data that the back end makes itself: lists of pointers, unwind tables and debug information.

use cranelift_entity::EntityRef;
use gimli::LittleEndian;
use gimli::write::{Address, EndianVec, RelocateWriter, Relocation, RelocationTarget};

use super::{FunctionId, NameId, Place, Reference, SectionId};
use crate::code::{Field, FixupKind, Quantity};

#[derive(Default)]
pub struct Table {
    pub bytes: Vec<u8>,
    pub references: Vec<Reference>,
}

impl Table {
    pub fn words(&mut self, words: &[u32]) {
        self.bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    }

    pub fn quad(&mut self, value: u64) {
        self.bytes.extend(value.to_le_bytes());
    }

    fn field(&mut self, kind: FixupKind, size: usize, place: Place, addend: i64) {
        self.references.push(Reference { offset: self.bytes.len() as u64, kind, place, addend });
        self.bytes.resize(self.bytes.len() + size, 0);
    }

    pub fn address(&mut self, place: Place, addend: i64) {
        self.field(Field::Bytes(8).of(Quantity::Address), 8, place, addend);
    }

    /// 32 bits.
    pub fn offset(&mut self, quantity: Quantity, place: Place, addend: i64) {
        self.field(Field::Bytes(4).of(quantity), 4, place, addend);
    }

    pub fn extend(&mut self, other: Table) {
        let start = self.bytes.len() as u64;
        self.references.extend(other.references.iter().map(|&it| Reference { offset: start + it.offset, ..it }));
        self.bytes.extend(other.bytes);
    }
}

/// What an address that is handed to `gimli` means. It travels in the number of the symbol.
#[derive(Clone, Copy)]
pub enum Meaning {
    Code(FunctionId, u32),
    Name(NameId),
    /// The offset of a thread-local variable in its module's block.
    ThreadLocal(NameId),
}

impl From<Meaning> for Address {
    fn from(meaning: Meaning) -> Self {
        match meaning {
            Meaning::Code(function, offset) => Self::Symbol { symbol: 3 * function.index(), addend: offset.into() },
            Meaning::Name(name) => Self::Symbol { symbol: 3 * name.index() + 1, addend: 0 },
            Meaning::ThreadLocal(name) => Self::Symbol { symbol: 3 * name.index() + 2, addend: 0 },
        }
    }
}

/// A section that `gimli` writes.
#[derive(Clone)]
pub struct Recorder {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl Default for Recorder {
    fn default() -> Self {
        Self { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Recorder {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

impl Recorder {
    /// What has been written, given the section of the image that stands for each of `gimli`'s.
    pub fn take(&mut self, mut section: impl FnMut(gimli::SectionId) -> SectionId) -> Table {
        let reference = |Relocation { offset, size, target, addend, eh_pe }| {
            let (value, place, addend) = match target {
                RelocationTarget::Section(id) => (Quantity::SectionOffset, Place::Section(section(id)), addend),
                RelocationTarget::Symbol(symbol) => match symbol % 3 {
                    0 => (Quantity::Address, Place::Code(FunctionId::new(symbol / 3), addend as u32), 0),
                    1 => (Quantity::Address, Place::Name(NameId::new(symbol / 3)), addend),
                    _ => (Quantity::ModuleOffset, Place::Name(NameId::new(symbol / 3)), addend),
                },
            };
            let field = if eh_pe.is_some() && size == 4 { Field::Relative } else { Field::Bytes(size) };
            Reference { offset: offset as u64, kind: field.of(value), place, addend }
        };
        Table { references: self.relocations.drain(..).map(reference).collect(), bytes: self.bytes.take() }
    }
}
