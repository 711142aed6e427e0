//! ELF: its sections and tables.

mod encoding;
mod links;
mod mapping;
mod syntax;

use cranelift_entity::SecondaryMap;
use object::elf;

use super::{Placing, Traits, belongs};
use crate::linkage::Runtime;
use crate::output::{Class, Image, NameId, Place, Section, SectionId, SectionKey, Table};
use crate::{Arch, Error, Heat, Symbol, SymbolKind};

pub struct Elf;

/// The sections whose names decide their class.
const SPECIAL: [(&str, Class); 9] = [
    (".bss", Class::Zeros),
    (".sbss", Class::Zeros),
    (".noinit", Class::Zeros),
    (".tbss", Class::ThreadZeros),
    (".tdata", Class::ThreadData),
    (".init_array", Class::Constructors),
    (".preinit_array", Class::Constructors),
    (".fini_array", Class::Destructors),
    (".note", Class::Note),
];

impl Placing for Elf {
    fn traits(&self) -> &'static Traits {
        &Traits {
            name: "ELF",
            system: "unknown-linux-gnu",
            global: "",
            anonymous: ".L.",
            label: ".L",
            least_size: 0,
            common_in_bytes: true,
            address_sizes: &[4, 8],
            most_sections: usize::MAX,
            largest_alignment: u64::MAX,
            zeros_limit: 1 << 63,
        }
    }

    fn section(&self, class: Class, alone: Option<&str>) -> String {
        let base = match class {
            Class::Code => ".text",
            Class::Strings => ".rodata.str1.1",
            Class::Constants => ".rodata",
            Class::Relocated => ".data.rel.ro",
            Class::Zeros => ".bss",
            Class::ThreadZeros => ".tbss",
            Class::ThreadData => ".tdata",
            _ => ".data",
        };
        suffixed(base, alone)
    }

    fn default_section(&self, class: Class, symbol: &Symbol, alone: Option<&str>) -> (SectionKey, Class) {
        let name = match (class, symbol.heat) {
            (Class::Code, Heat::Hot) => suffixed(".text.hot", alone),
            (Class::Code, Heat::Cold) => suffixed(".text.unlikely", alone),
            _ => self.section(class, alone),
        };
        (name.into(), class)
    }

    fn named_section(&self, name: &str, class: Class) -> Result<(SectionKey, Class), Error> {
        let special = SPECIAL.iter().find(|(base, _)| belongs(name, base, '.')).map(|&(_, class)| class);
        let class = match (class, special) {
            (Class::Code, _) => Class::Code,
            (_, Some(special)) => special,
            (Class::ThreadZeros, None) => Class::ThreadData,
            (Class::Constants, None) if belongs(name, ".data", '.') => Class::Data,
            (_, None) => class,
        };
        Ok((name.into(), class))
    }

    fn initializer_section(&self, class: Class, priority: Option<u16>) -> String {
        let base = if class == Class::Constructors { ".init_array" } else { ".fini_array" };
        priority.map_or(base.into(), |priority| format!("{base}.{priority:05}"))
    }

    fn complete(&self, image: &mut Image) {
        if image.place_call_sites(".gcc_except_table") {
            let (pointer, routine) = (image.anonymous(SymbolKind::Data), image.external(&Runtime::Personality.name()));
            image.append_pointer(pointer, routine);
            image.personality = Some(pointer);
        }
        list_patch_areas(image);
        note_protection(image);
        list_comments(image);
    }
}

fn suffixed(base: &str, suffix: Option<&str>) -> String {
    suffix.map_or(base.into(), |suffix| format!("{base}.{suffix}"))
}

/// Each section of code has a table of its own, so that the linker can drop the two together.
fn list_patch_areas(image: &mut Image) {
    let mut first_names = SecondaryMap::<SectionId, Option<NameId>>::new();
    for id in image.functions.keys() {
        let function = &image.functions[id];
        let Some(start) = function.code.patch else { continue };
        let linked_to = Some(*first_names[function.section].get_or_insert(function.name));
        let section = image.section(SectionKey { linked_to, .."__patchable_function_entries".into() }, Class::Data);
        let mut entry = Table::default();
        entry.address(Place::Code(id, start.max(0) as u32), start.min(0).into());
        image.append_table(section, None, 8, entry);
    }
}

fn list_comments(image: &mut Image) {
    let bytes: Vec<u8> = image.unit.comments.iter().flat_map(|text| text.iter().copied().chain([0])).collect();
    if !bytes.is_empty() {
        let section = image.section(".comment", Class::Comments);
        image.append_table(section, None, 1, Table { bytes, ..Table::default() });
    }
}

/// Tells the linker which kinds of control-flow protection the code is fit for.
fn note_protection(image: &mut Image) {
    let (branches, returns) = (u32::from(image.settings.protect_branches), u32::from(image.settings.protect_returns));
    let property = match image.settings.arch {
        Arch::X86_64 => elf::GNU_PROPERTY_X86_FEATURE_1_AND,
        Arch::Aarch64 => elf::GNU_PROPERTY_AARCH64_FEATURE_1_AND,
    };
    let is_unfit = image.settings.arch == Arch::X86_64 && image.functions.values().any(|it| it.code.skips_returns);
    let features = branches | if is_unfit { 0 } else { returns << 1 };
    if features != 0 {
        let mut table = Table::default();
        table.words(&[4, 16, elf::NT_GNU_PROPERTY_TYPE_0, u32::from_le_bytes(*b"GNU\0"), property, 4, features, 0]);
        let section = image.section(".note.gnu.property", Class::Note);
        image.append_table(section, None, 8, table);
    }
}

/// The type and the flags of a section.
fn describe(section: &Section) -> (u32, u32) {
    const WRITABLE: u32 = elf::SHF_ALLOC | elf::SHF_WRITE;
    let (kind, flags) = match section.class {
        Class::Code => (elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_EXECINSTR),
        Class::Strings => (elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_MERGE | elf::SHF_STRINGS),
        Class::Constants | Class::Unwind => (elf::SHT_PROGBITS, elf::SHF_ALLOC),
        Class::Relocated | Class::Data => (elf::SHT_PROGBITS, WRITABLE),
        Class::Zeros => (elf::SHT_NOBITS, WRITABLE),
        Class::ThreadData => (elf::SHT_PROGBITS, WRITABLE | elf::SHF_TLS),
        Class::ThreadZeros => (elf::SHT_NOBITS, WRITABLE | elf::SHF_TLS),
        Class::Constructors if section.key.name.starts_with(".preinit") => (elf::SHT_PREINIT_ARRAY, WRITABLE),
        Class::Constructors => (elf::SHT_INIT_ARRAY, WRITABLE),
        Class::Destructors => (elf::SHT_FINI_ARRAY, WRITABLE),
        Class::Note => (elf::SHT_NOTE, elf::SHF_ALLOC),
        Class::Debug if section.key.name.ends_with("_str") => (elf::SHT_PROGBITS, elf::SHF_MERGE | elf::SHF_STRINGS),
        Class::Comments => (elf::SHT_PROGBITS, elf::SHF_MERGE | elf::SHF_STRINGS),
        Class::Debug => (elf::SHT_PROGBITS, 0),
        Class::Directives => (elf::SHT_PROGBITS, elf::SHF_EXECINSTR),
    };
    let retain = if section.key.retain { elf::SHF_GNU_RETAIN } else { 0 };
    let linked = if section.key.linked_to.is_some() { elf::SHF_LINK_ORDER } else { 0 };
    (kind, flags | retain | linked)
}
