//! ELF objects.

use object::write::{self, SymbolSection};
use object::{FileFlags, RelocationFlags, SectionFlags, SectionKind, SymbolFlags, elf};

use super::{Elf, describe, links, mapping};
use crate::code::{Field, FixupKind, Quantity};
use crate::format::{Encoding, SectionHeader};
use crate::output::{Class, Image, NameId, ObjectWriter, Reference, Section, SectionId, eh_frame};
use crate::{Arch, Binding, SymbolKind, Visibility};

impl Encoding for Elf {
    fn complete_object(&self, image: &mut Image) {
        eh_frame(image, ".eh_frame", gimli::DW_EH_PE_sdata4);
        if image.needs_executable_stack() {
            image.section(".note.GNU-stack", Class::Directives);
        }
    }

    fn start_object(&self, writer: &mut ObjectWriter) {
        let image = writer.image;
        if image.names.values().any(|name| name.is_ifunc) || image.sections.values().any(|section| section.key.retain) {
            writer.object.flags = FileFlags::Elf { os_abi: elf::ELFOSABI_GNU, abi_version: 0, e_flags: 0 };
        }
    }

    fn section_header<'a>(&self, section: &'a Section) -> SectionHeader<'a> {
        let (kind, flags) = describe(section);
        let kind = match kind {
            elf::SHT_NOBITS => SectionKind::UninitializedData,
            _ if flags & elf::SHF_STRINGS != 0 => SectionKind::ReadOnlyString,
            _ => SectionKind::Elf(kind),
        };
        SectionHeader {
            segment: "",
            name: &section.key.name,
            kind,
            flags: SectionFlags::Elf { sh_flags: flags.into() },
        }
    }

    fn refine_symbol(&self, writer: &mut ObjectWriter, id: NameId, symbol: &mut write::Symbol) {
        let name = &writer.image.names[id];
        let kind = match name.kind {
            SymbolKind::Thread(_) => elf::STT_TLS,
            _ if symbol.section == SymbolSection::Undefined || name.binding == Binding::Anonymous => elf::STT_NOTYPE,
            _ if name.is_ifunc => elf::STT_GNU_IFUNC,
            SymbolKind::Function => elf::STT_FUNC,
            SymbolKind::Data => elf::STT_OBJECT,
        };
        let (binding, visibility) = match name.binding {
            _ if name.is_local() => (elf::STB_LOCAL, Visibility::Default),
            Binding::Weak => (elf::STB_WEAK, name.visibility),
            _ => (elf::STB_GLOBAL, name.visibility),
        };
        let st_other = match visibility {
            Visibility::Default => elf::STV_DEFAULT,
            Visibility::Protected => elf::STV_PROTECTED,
            Visibility::Hidden => elf::STV_HIDDEN,
            Visibility::Internal => elf::STV_INTERNAL,
        };
        symbol.flags = SymbolFlags::Elf { st_info: binding << 4 | kind, st_other };
    }

    fn relocate(&self, writer: &mut ObjectWriter, section: SectionId, reference: Reference) {
        let r_type = match writer.image.settings.arch {
            Arch::X86_64 => x86_64_type(reference.kind),
            Arch::Aarch64 if is_jump(writer, section, &reference) => elf::R_AARCH64_JUMP26,
            Arch::Aarch64 => aarch64_type(reference.kind),
        };
        let target = writer.target(&reference);
        writer.add_relocation(section, &reference, target, RelocationFlags::Elf { r_type })
    }

    fn end_object(&self, writer: &mut ObjectWriter) {
        add_versions(writer);
        if writer.image.settings.arch == Arch::Aarch64 {
            mapping::add_symbols(writer);
        }
    }

    fn amend_file(&self, image: &Image, bytes: &mut [u8]) {
        if image.sections.values().any(|section| section.key.linked_to.is_some()) {
            links::fill(bytes);
        }
    }
}

/// These follow the plain names: GNU ld takes `f` for a second definition if it meets `f@@V` first.
fn add_versions(writer: &mut ObjectWriter) {
    for (id, name) in &writer.image.names {
        for version in name.symbol.iter().filter(|it| it.defined).flat_map(|it| &it.versions) {
            let symbol = write::Symbol { name: version.clone().into(), ..*writer.object.symbol(writer.symbols[id]) };
            writer.object.add_symbol(symbol);
        }
    }
}

/// Whether the reference is that of an AArch64 `b`, which lacks the top bit of a `bl`.
fn is_jump(writer: &ObjectWriter, section: SectionId, reference: &Reference) -> bool {
    let bytes = writer.object.section(writer.sections[section]).data();
    reference.kind.field == Field::Branch && bytes[reference.offset as usize + 3] & 0x80 == 0
}

fn x86_64_type(kind: FixupKind) -> u32 {
    match (kind.value, kind.field) {
        (Quantity::Address, Field::Bytes(8)) => elf::R_X86_64_64,
        (Quantity::Address | Quantity::SectionOffset, Field::Bytes(4)) => elf::R_X86_64_32,
        (Quantity::Address, Field::Branch) => elf::R_X86_64_PLT32,
        (Quantity::Address, Field::Relative | Field::Rip(_)) => elf::R_X86_64_PC32,
        (Quantity::Pointer, Field::RipLoad) => elf::R_X86_64_REX_GOTPCRELX,
        (Quantity::Pointer, _) => elf::R_X86_64_GOTPCRELX,
        (Quantity::ThreadOffset, _) => elf::R_X86_64_TPOFF32,
        (Quantity::ThreadOffsetPointer, _) => elf::R_X86_64_GOTTPOFF,
        (Quantity::ModuleOffset, Field::Bytes(8)) => elf::R_X86_64_DTPOFF64,
        (Quantity::ModuleOffset, _) => elf::R_X86_64_DTPOFF32,
        (Quantity::ModuleDescriptor, _) => elf::R_X86_64_TLSLD,
        (Quantity::Descriptor, _) => elf::R_X86_64_TLSGD,
        _ => unreachable!("ELF has no relocation for {kind:?}"),
    }
}

fn aarch64_type(kind: FixupKind) -> u32 {
    match (kind.value, kind.field) {
        (Quantity::Address, Field::Bytes(8)) => elf::R_AARCH64_ABS64,
        (Quantity::Address | Quantity::SectionOffset, Field::Bytes(4)) => elf::R_AARCH64_ABS32,
        (Quantity::Address, Field::Relative) => elf::R_AARCH64_PREL32,
        (Quantity::Address, Field::Branch) => elf::R_AARCH64_CALL26,
        (Quantity::Address, Field::Page) => elf::R_AARCH64_ADR_PREL_PG_HI21,
        (Quantity::Address, Field::AddLow) => elf::R_AARCH64_ADD_ABS_LO12_NC,
        (Quantity::Pointer, Field::Page) => elf::R_AARCH64_ADR_GOT_PAGE,
        (Quantity::Pointer, Field::LoadLow) => elf::R_AARCH64_LD64_GOT_LO12_NC,
        (Quantity::ThreadOffset, Field::AddHigh) => elf::R_AARCH64_TLSLE_ADD_TPREL_HI12,
        (Quantity::ThreadOffset, Field::AddLow) => elf::R_AARCH64_TLSLE_ADD_TPREL_LO12_NC,
        (Quantity::ThreadOffsetPointer, Field::Page) => elf::R_AARCH64_TLSIE_ADR_GOTTPREL_PAGE21,
        (Quantity::ThreadOffsetPointer, Field::LoadLow) => elf::R_AARCH64_TLSIE_LD64_GOTTPREL_LO12_NC,
        (Quantity::Descriptor, Field::Page) => elf::R_AARCH64_TLSDESC_ADR_PAGE21,
        (Quantity::Descriptor, Field::LoadLow) => elf::R_AARCH64_TLSDESC_LD64_LO12,
        (Quantity::Descriptor, Field::AddLow) => elf::R_AARCH64_TLSDESC_ADD_LO12,
        (Quantity::Descriptor, Field::DescriptorCall) => elf::R_AARCH64_TLSDESC_CALL,
        _ => unreachable!("ELF has no relocation for {kind:?}"),
    }
}
