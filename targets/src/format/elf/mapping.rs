//! The symbols `$x` and `$d`, which tell instructions from data in a section of code (AAELF64, "Mapping symbols").
//!
//! Disassemblers read them, and linkers look for the sequences of processor errata only after a `$x`.

use object::write::{Symbol, SymbolSection};
use object::{SymbolFlags, SymbolKind, SymbolScope, elf};

use crate::output::{Class, Contents, Image, ObjectWriter, Section};

const INSTRUCTIONS: &str = "$x";
const DATA: &str = "$d";

pub fn add_symbols(writer: &mut ObjectWriter) {
    for (id, section) in writer.image.sections.iter().filter(|(_, section)| section.class == Class::Code) {
        for (value, name) in changes(writer.image, section) {
            writer.object.add_symbol(Symbol {
                name: name.into(),
                value,
                size: 0,
                kind: SymbolKind::Label,
                scope: SymbolScope::Compilation,
                weak: false,
                section: SymbolSection::Section(writer.sections[id]),
                flags: SymbolFlags::Elf { st_info: elf::STB_LOCAL << 4 | elf::STT_NOTYPE, st_other: elf::STV_DEFAULT },
            });
        }
    }
}

/// The offset at which each run of instructions or of data starts.
fn changes(image: &Image, section: &Section) -> Vec<(u64, &'static str)> {
    let mut changes = Vec::new();
    for piece in section.pieces.iter().filter(|piece| piece.size > 0) {
        let text_size = match piece.contents {
            Contents::Code(function) => image.functions[function].code.text_size.into(),
            Contents::Jump => piece.size,
            Contents::Runs(_) => 0,
        };
        changes.extend((text_size > 0).then_some((piece.offset - piece.prefix, INSTRUCTIONS)));
        changes.extend((text_size < piece.size).then_some((piece.offset + text_size, DATA)));
    }
    changes.dedup_by_key(|&mut (_, name)| name);
    changes
}
