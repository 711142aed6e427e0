//! The object formats. All that the writers know of one is [`ObjectFormat`].

mod coff;
mod elf;
mod macho;

use object::{SectionFlags, SectionKind, write};

use crate::code::{FixupKind, Unwind};
use crate::linkage::Linked;
use crate::output::{
    Class, FunctionId, Image, NameId, ObjectWriter, Printer, Reference, Section, SectionId, SectionKey, directive,
    quoted,
};
use crate::{Data, Error, Format, Settings, Symbol};

/// The small facts about a format.
pub struct Traits {
    pub name: &'static str,
    /// The rest of a triple, after the architecture.
    pub system: &'static str,
    /// What comes before the name of a symbol, of an anonymous symbol, and of a label that only the assembler sees.
    pub global: &'static str,
    pub anonymous: &'static str,
    pub label: &'static str,
    /// The room that a definition of no size takes.
    pub least_size: u64,
    /// `.comm` takes an alignment, not its logarithm.
    pub common_in_bytes: bool,
    /// The sizes of the addresses that data can hold.
    pub address_sizes: &'static [u8],
    pub most_sections: usize,
    pub largest_alignment: u64,
    /// The size that a section of zeros, or a common symbol, must stay below.
    pub zeros_limit: u64,
}

pub struct SectionHeader<'a> {
    pub segment: &'a str,
    pub name: &'a str,
    pub kind: SectionKind,
    pub flags: SectionFlags,
}

/// Where things go.
pub trait Placing {
    fn traits(&self) -> &'static Traits;

    /// Whether the format can define a symbol of this kind under its name.
    fn can_name(&self, _: &Symbol) -> bool {
        true
    }

    fn symbol_text(&self, symbol: &Symbol, _: &Settings) -> String {
        [if symbol.verbatim { "" } else { self.traits().global }, &symbol.name].concat()
    }

    /// The usual section for a class, or the one for a symbol of this name alone.
    fn section(&self, class: Class, alone: Option<&str>) -> String;

    /// The section of a symbol that names none.
    fn default_section(&self, class: Class, _: &Symbol, alone: Option<&str>) -> (SectionKey, Class) {
        (self.section(class, alone).into(), class)
    }

    /// The section that a name asks for, and its class, given that of what is put in it.
    fn named_section(&self, name: &str, class: Class) -> Result<(SectionKey, Class), Error>;

    fn initializer_section(&self, class: Class, priority: Option<u16>) -> String;

    /// The section for one of DWARF's, which is given without the dot.
    fn debug_section(&self, name: &str) -> String {
        format!(".{name}")
    }

    fn place_thread_local<'a>(
        &self,
        image: &mut Image<'a>,
        name: NameId,
        symbol: &'a Symbol,
        data: &'a Data,
    ) -> Result<(), Error> {
        image.place_data(name, symbol, data, if data.is_zero() { Class::ThreadZeros } else { Class::ThreadData })
    }

    /// The name and the kind of reference by which the format's linker resolves a fixup.
    fn refer(&self, image: &mut Image, target: Linked, kind: FixupKind) -> (NameId, FixupKind) {
        (image.linked(target), kind)
    }

    /// Replaces the aliases that the format cannot express.
    fn adapt_aliases(&self, _: &mut Image) -> Result<(), Error> {
        Ok(())
    }

    /// Adds the tables that both writers need.
    fn complete(&self, image: &mut Image);
}

/// How an object says it.
pub trait Encoding {
    /// Adds the tables that an assembler would make from directives.
    fn complete_object(&self, image: &mut Image);

    fn start_object(&self, _: &mut ObjectWriter) {}

    fn section_header<'a>(&self, section: &'a Section) -> SectionHeader<'a>;

    fn refine_symbol(&self, _: &mut ObjectWriter, _: NameId, _: &mut write::Symbol) {}

    /// The offset of the reference is in the section.
    fn relocate(&self, writer: &mut ObjectWriter, section: SectionId, reference: Reference);

    fn end_object(&self, _: &mut ObjectWriter) {}

    /// Sets the fields of the finished file that `object` has no way to set.
    fn amend_file(&self, _: &Image, _: &mut [u8]) {}
}

/// How assembly text says it.
pub trait Syntax {
    fn start_assembly(&self, printer: &mut Printer) {
        directive!(printer, ".file {}", quoted(&printer.image.settings.source_name));
    }

    fn end_assembly(&self, _: &mut Printer) {}

    /// Starts a section, and says whether its pieces are still to be printed.
    fn print_section(&self, printer: &mut Printer, section: &Section) -> bool;

    /// Prints the binding, visibility and type of a name.
    fn declare(&self, printer: &mut Printer, name: NameId);

    fn end_definition(&self, _: &mut Printer, _: NameId) {}

    /// A reference as an operand or a value, given its target and its signed addend as text.
    fn expression(&self, image: &Image, reference: &Reference, target: &str, addend: &str) -> String;

    /// The directive for a reference in data, if it is not the one for a number.
    fn data_directive(&self, _: FixupKind) -> Option<&'static str> {
        None
    }

    /// Starts the unwind information of a function, and says whether it has any.
    fn start_function(&self, printer: &mut Printer, function: FunctionId) -> bool;

    fn print_unwind(&self, printer: &mut Printer, change: Unwind) {
        printer.frame_change(change);
    }

    fn end_function(&self, printer: &mut Printer, _: FunctionId) {
        directive!(printer, ".cfi_endproc");
    }
}

pub trait ObjectFormat: Placing + Encoding + Syntax + Sync {}

impl<T: Placing + Encoding + Syntax + Sync> ObjectFormat for T {}

impl Format {
    pub(crate) fn describe(self) -> &'static dyn ObjectFormat {
        match self {
            Self::Elf => &elf::Elf,
            Self::MachO => &macho::MachO,
            Self::Coff => &coff::Coff,
        }
    }
}

/// Whether a section's name is `base`, or `base` with a suffix after `separator`.
fn belongs(name: &str, base: &str, separator: char) -> bool {
    name.strip_prefix(base).is_some_and(|rest| rest.is_empty() || rest.starts_with(separator))
}

/// The kind that `object` needs to be told, though the flags say the rest.
fn plain_kind(class: Class) -> SectionKind {
    if class.has_contents() { SectionKind::Data } else { SectionKind::UninitializedData }
}
