//! The two writers. A unit is first laid out as an [`Image`], which is the same for both, so they cannot disagree
//! about what goes where.

mod assembly;
mod image;
mod layout;
mod listing;
mod object;
mod sparse;
mod table;
mod unwind;

use crate::{Definition, Error, Unit};
pub use assembly::{Printer, needs_escapes, quoted};
pub use image::{
    Class, Contents, Function, FunctionId, Image, Name, NameId, Place, Placement, Reference, Section, SectionId,
    SectionKey,
};
pub use object::ObjectWriter;
pub use table::{Meaning, Recorder, Table};
pub use unwind::{call_site_table, eh_frame};

/// Prints one indented line of assembly.
macro_rules! directive {
    ($printer:expr, $($format:tt)*) => {
        $printer.line(format_args!($($format)*))
    };
}
pub(crate) use directive;

impl Unit {
    /// Whether the unit has assembly text, so that only [`Unit::assembly_text`] can write it.
    pub fn needs_assembler(&self) -> bool {
        let has_text =
            |(_, definition): &(_, Definition)| matches!(definition, Definition::Code(code) if code.has_text());
        self.assembly.iter().any(|text| !text.trim_ascii().is_empty()) || self.definitions.iter().any(has_text)
    }

    pub fn object(&self) -> Result<Vec<u8>, Error> {
        if self.needs_assembler() {
            return Err(Error::new("a unit with assembly text needs an assembler"));
        }
        object::write(Image::new(self)?)
    }

    /// The unit in the syntax of the platform's assembler.
    pub fn assembly_text(&self) -> Result<Vec<u8>, Error> {
        assembly::print(Image::new(self)?)
    }
}
