//! The directives of GNU `as` for ELF.

use object::elf;

use super::{Elf, describe};
use crate::code::{Field, Quantity};
use crate::format::Syntax;
use crate::output::{FunctionId, Image, NameId, Place, Printer, Reference, Section, directive};
use crate::{Arch, Binding, SymbolKind, Visibility};

const FLAGS: [(u32, char); 8] = [
    (elf::SHF_ALLOC, 'a'),
    (elf::SHF_WRITE, 'w'),
    (elf::SHF_EXECINSTR, 'x'),
    (elf::SHF_MERGE, 'M'),
    (elf::SHF_STRINGS, 'S'),
    (elf::SHF_TLS, 'T'),
    (elf::SHF_LINK_ORDER, 'o'),
    (elf::SHF_GNU_RETAIN, 'R'),
];

impl Syntax for Elf {
    fn end_assembly(&self, printer: &mut Printer) {
        let flags = if printer.image.needs_executable_stack() { "x" } else { "" };
        directive!(printer, ".section .note.GNU-stack, \"{flags}\", @progbits");
    }

    fn print_section(&self, printer: &mut Printer, section: &Section) -> bool {
        let (kind, flags) = describe(section);
        let letters: String = FLAGS.iter().filter(|(flag, _)| flags & flag != 0).map(|(_, letter)| letter).collect();
        let kind = match kind {
            elf::SHT_NOBITS => "nobits",
            elf::SHT_NOTE => "note",
            elf::SHT_INIT_ARRAY => "init_array",
            elf::SHT_PREINIT_ARRAY => "preinit_array",
            elf::SHT_FINI_ARRAY => "fini_array",
            _ if flags & elf::SHF_MERGE != 0 => "progbits, 1",
            _ => "progbits",
        };
        let link = section.key.linked_to.map_or(String::new(), |name| format!(", {}", printer.name(name)));
        directive!(printer, ".section {}, \"{letters}\", @{kind}{link}", Printer::spell(&section.key.name));
        true
    }

    fn declare(&self, printer: &mut Printer, id: NameId) {
        let (name, text) = (&printer.image.names[id], printer.name(id));
        if name.binding == Binding::Anonymous {
            return;
        }
        printer.binding(id);
        match name.visibility {
            Visibility::Protected if !name.is_local() => directive!(printer, ".protected {text}"),
            Visibility::Hidden if !name.is_local() => directive!(printer, ".hidden {text}"),
            Visibility::Internal if !name.is_local() => directive!(printer, ".internal {text}"),
            _ => {}
        }
        if !name.is_defined() {
            return;
        }
        let kind = match name.kind {
            _ if name.is_ifunc => "gnu_indirect_function",
            SymbolKind::Function => "function",
            SymbolKind::Data => "object",
            SymbolKind::Thread(_) => "tls_object",
        };
        directive!(printer, ".type {text}, @{kind}");
        for version in name.symbol.iter().flat_map(|symbol| &symbol.versions) {
            let plain = version.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.@$".contains(&byte));
            directive!(printer, ".symver {text}, {}", if plain { version.into() } else { Printer::spell(version) });
        }
    }

    fn end_definition(&self, printer: &mut Printer, id: NameId) {
        if printer.image.names[id].binding != Binding::Anonymous {
            let text = printer.name(id);
            directive!(printer, ".size {text}, .-{text}");
        }
    }

    fn expression(&self, image: &Image, reference: &Reference, target: &str, addend: &str) -> String {
        let (value, field) = (reference.kind.value, reference.kind.field);
        let is_local =
            matches!(reference.place, Place::Name(it) if image.names[it].is_local() && !image.names[it].is_ifunc);
        match image.settings.arch {
            // A branch goes through the PLT without being told, and GNU as may miss a suffix after quotes.
            Arch::X86_64 if field == Field::Branch && (is_local || target.starts_with('"')) => target.into(),
            Arch::X86_64 => format!("{target}{}{addend}", x86_64_suffix(value, field)),
            Arch::Aarch64 => format!("{}{target}{addend}", aarch64_prefix(value, field)),
        }
    }

    fn start_function(&self, printer: &mut Printer, function: FunctionId) -> bool {
        printer.start_frame(function, 0x1b)
    }
}

fn x86_64_suffix(value: Quantity, field: Field) -> &'static str {
    match value {
        Quantity::Address if field == Field::Branch => "@PLT",
        Quantity::Pointer => "@GOTPCREL",
        Quantity::ThreadOffset => "@tpoff",
        Quantity::ThreadOffsetPointer => "@gottpoff",
        Quantity::ModuleOffset => "@dtpoff",
        Quantity::ModuleDescriptor => "@tlsld",
        Quantity::Descriptor => "@tlsgd",
        _ => "",
    }
}

fn aarch64_prefix(value: Quantity, field: Field) -> &'static str {
    match (value, field) {
        (Quantity::Address, Field::AddLow) => ":lo12:",
        (Quantity::Pointer, Field::Page) => ":got:",
        (Quantity::Pointer, _) => ":got_lo12:",
        (Quantity::ThreadOffset, Field::AddHigh) => ":tprel_hi12:",
        (Quantity::ThreadOffset, _) => ":tprel_lo12_nc:",
        (Quantity::ThreadOffsetPointer, Field::Page) => ":gottprel:",
        (Quantity::ThreadOffsetPointer, _) => ":gottprel_lo12:",
        (Quantity::Descriptor, Field::Page) => ":tlsdesc:",
        (Quantity::Descriptor, Field::LoadLow | Field::AddLow) => ":tlsdesc_lo12:",
        _ => "",
    }
}
