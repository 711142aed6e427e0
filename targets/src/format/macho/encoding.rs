//! Mach-O objects.

use object::write::{self, MachOBuildVersion, Object, SymbolSection};
use object::{RelocationFlags, SectionFlags, SymbolFlags, macho};

use super::{MachO, is_divisible, section_flags};
use crate::Arch;
use crate::code::{Field, FixupKind, Quantity};
use crate::format::{Encoding, SectionHeader, plain_kind};
use crate::output::{
    Class, Image, NameId, ObjectWriter, Place, Placement, Reference, Section, SectionId, Table, eh_frame,
};

impl Encoding for MachO {
    fn complete_object(&self, image: &mut Image) {
        // LLVM's linker does not extend the sign of a narrower distance.
        eh_frame(image, "__TEXT,__eh_frame", gimli::DW_EH_PE_absptr);
        add_compact_unwind(image);
    }

    fn start_object(&self, writer: &mut ObjectWriter) {
        let image = writer.image;
        if !is_divisible(image) {
            writer.object =
                Object::new(writer.object.format(), writer.object.architecture(), object::Endianness::Little);
            writer.object.set_mangling(write::Mangling::None);
        }
        let [major, minor, patch] = image.settings.system_version.map(u32::from);
        let mut version = MachOBuildVersion::default();
        (version.platform, version.minos) = (macho::PLATFORM_MACOS, major << 16 | minor << 8 | patch);
        writer.object.set_macho_build_version(version);
        // The sections with contents come first.
        let mut end = 0u64;
        for with_contents in [true, false] {
            for (id, section) in image.sections.iter().filter(|(_, it)| it.class.has_contents() == with_contents) {
                writer.addresses[id] = end.next_multiple_of(section.align);
                end = writer.addresses[id] + section.size;
            }
        }
    }

    fn section_header<'a>(&self, section: &'a Section) -> SectionHeader<'a> {
        let (segment, name) = section.key.name.split_once(',').expect("a key has both names");
        let flags = SectionFlags::MachO { flags: section_flags(section) };
        SectionHeader { segment, name, kind: plain_kind(section.class), flags }
    }

    fn refine_symbol(&self, writer: &mut ObjectWriter, id: NameId, symbol: &mut write::Symbol) {
        let name = &writer.image.names[id];
        let kept = name.symbol.is_some_and(|symbol| symbol.used || symbol.retain);
        let n_desc = match name.placement {
            Placement::Undefined => u16::from(symbol.weak) * macho::N_WEAK_REF,
            Placement::Common { size, align } => {
                (symbol.section, symbol.value) = (SymbolSection::Undefined, size);
                (align.trailing_zeros().min(15) as u16) << 8
            }
            _ => (u16::from(symbol.weak) * macho::N_WEAK_DEF) | (u16::from(kept) * macho::N_NO_DEAD_STRIP),
        };
        symbol.flags = SymbolFlags::MachO { n_desc };
    }

    fn relocate(&self, writer: &mut ObjectWriter, section: SectionId, mut reference: Reference) {
        let (arch, class) = (writer.image.settings.arch, writer.image.sections[section].class);
        let position = writer.position(reference.place);
        let address = position.map(|(home, offset)| (writer.addresses[home] + offset) as i64 + reference.addend);
        // Linkers and debuggers read these tables by the addresses of the object, and want no symbols in them.
        let target = match (class, reference.kind.value, position.zip(address)) {
            (Class::Debug, Quantity::SectionOffset, _) => {
                return writer.fill(section, &reference, reference.addend);
            }
            (Class::Unwind, _, Some((_, address))) if !is_personality(writer.image, reference.place) => {
                return writer.fill(
                    section,
                    &reference,
                    address - (writer.addresses[section] + reference.offset) as i64,
                );
            }
            (Class::Unwind, ..) => {
                reference.kind.value = Quantity::Pointer;
                writer.target(&reference)
            }
            (Class::Debug, _, Some(((home, _), address))) => {
                (writer.object.section_symbol(writer.sections[home]), address)
            }
            _ => match reference.place {
                Place::Code(function, offset) => (writer.symbols[writer.image.functions[function].name], offset.into()),
                _ => writer.target(&reference),
            },
        };
        let (r_type, r_pcrel) = relocation_type(arch, reference.kind);
        let r_length = if reference.kind.field == Field::Bytes(8) { 3 } else { 2 };
        writer.add_relocation(section, &reference, target, RelocationFlags::MachO { r_type, r_pcrel, r_length })
    }
}

/// Says of each function that its DWARF entry is to be used as it is. Otherwise Apple's linker runs the entry to its
/// end, and takes the state after the last epilogue for that of the whole function.
fn add_compact_unwind(image: &mut Image) {
    let dwarf_mode = if image.settings.arch == Arch::X86_64 { 0x0400_0000 } else { 0x0300_0000 };
    let mut table = Table::default();
    for (id, function) in image.functions.iter().filter(|(_, function)| image.has_unwind_info(function)) {
        table.address(Place::Code(id, 0), 0);
        table.words(&[function.code.text_size, dwarf_mode]);
        // The linker takes the personality routine and the call sites from the DWARF entry.
        table.quad(0);
        table.quad(0);
    }
    if !table.bytes.is_empty() {
        // Like debug information, it has the attribute `debug` and is not loaded.
        let section = image.section("__LD,__compact_unwind", Class::Debug);
        image.append_table(section, None, 8, table);
    }
}

fn is_personality(image: &Image, place: Place) -> bool {
    matches!(place, Place::Name(name) if Some(name) == image.personality)
}

/// The type, and whether it is relative to the program counter.
fn relocation_type(arch: Arch, kind: FixupKind) -> (u8, bool) {
    match (arch, kind.value, kind.field) {
        (_, Quantity::Address, Field::Bytes(8)) => (macho::X86_64_RELOC_UNSIGNED, false),
        (Arch::X86_64, Quantity::Address, Field::Branch) => (macho::X86_64_RELOC_BRANCH, true),
        (Arch::X86_64, Quantity::Address, Field::Rip(_)) => (macho::X86_64_RELOC_SIGNED, true),
        (Arch::X86_64, Quantity::Pointer, Field::RipLoad) => (macho::X86_64_RELOC_GOT_LOAD, true),
        (Arch::X86_64, Quantity::Pointer, _) => (macho::X86_64_RELOC_GOT, true),
        (Arch::X86_64, Quantity::Descriptor, _) => (macho::X86_64_RELOC_TLV, true),
        (_, Quantity::Address, Field::Branch) => (macho::ARM64_RELOC_BRANCH26, true),
        (_, Quantity::Address, Field::Page) => (macho::ARM64_RELOC_PAGE21, true),
        (_, Quantity::Address, Field::AddLow) => (macho::ARM64_RELOC_PAGEOFF12, false),
        (_, Quantity::Pointer, Field::Page) => (macho::ARM64_RELOC_GOT_LOAD_PAGE21, true),
        (_, Quantity::Pointer, Field::LoadLow) => (macho::ARM64_RELOC_GOT_LOAD_PAGEOFF12, false),
        (_, Quantity::Pointer, Field::Relative) => (macho::ARM64_RELOC_POINTER_TO_GOT, true),
        (_, Quantity::Descriptor, Field::Page) => (macho::ARM64_RELOC_TLVP_LOAD_PAGE21, true),
        (_, Quantity::Descriptor, Field::LoadLow) => (macho::ARM64_RELOC_TLVP_LOAD_PAGEOFF12, false),
        _ => unreachable!("Mach-O has no relocation for {kind:?}"),
    }
}
