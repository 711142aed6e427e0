//! Fills in `sh_link` for the sections with `SHF_LINK_ORDER`, which `object` leaves at zero.

use std::mem::offset_of;

use object::elf::{SHF_LINK_ORDER, SectionHeader64};
use object::read::elf::{ElfFile64, ElfSection64, FileHeader, SectionHeader};
use object::{LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationTarget};

type Header = SectionHeader64<LittleEndian>;

pub fn fill(bytes: &mut [u8]) {
    for (field, link) in find(bytes) {
        bytes[field..][..4].copy_from_slice(&link.to_le_bytes());
    }
}

/// The offset of each field in the file, and its value. Only the finished file has the numbers of the sections.
fn find(bytes: &[u8]) -> Vec<(usize, u32)> {
    let file = ElfFile64::<LittleEndian>::parse(bytes).expect("the object has just been written");
    let first_field = file.elf_header().e_shoff(LittleEndian) as usize + offset_of!(Header, sh_link);
    file.sections()
        .filter(|section| section.elf_section_header().sh_flags(LittleEndian) & u64::from(SHF_LINK_ORDER) != 0)
        .map(|section| {
            let link = subject(&file, &section).expect("a linked section refers to the one that it is linked to");
            (first_field + section.index().0 * size_of::<Header>(), link)
        })
        .collect()
}

/// The number of the section that a table's first entry points into.
fn subject(file: &ElfFile64<LittleEndian>, table: &ElfSection64<LittleEndian>) -> Option<u32> {
    let RelocationTarget::Symbol(symbol) = table.relocations().next()?.1.target() else { return None };
    Some(file.symbol_by_index(symbol).ok()?.section_index()?.0 as u32)
}
