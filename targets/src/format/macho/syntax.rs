//! The directives of Apple's assembler.

use object::macho;

use super::{ATTRIBUTES, MachO, TYPES, is_divisible, section_flags};
use crate::code::{Field, Quantity};
use crate::format::Syntax;
use crate::output::{Class, FunctionId, Image, NameId, Place, Placement, Printer, Reference, Section, directive};
use crate::{Arch, Binding};

impl Syntax for MachO {
    fn start_assembly(&self, printer: &mut Printer) {
        let [major, minor, patch] = printer.image.settings.system_version;
        directive!(printer, ".build_version macos, {major}, {minor}, {patch}");
    }

    fn end_assembly(&self, printer: &mut Printer) {
        if is_divisible(printer.image) {
            directive!(printer, ".subsections_via_symbols");
        }
    }

    fn print_section(&self, printer: &mut Printer, section: &Section) -> bool {
        let (key, flags) = (&section.key.name, section_flags(section));
        if section.class == Class::Zeros {
            for (name, piece) in section.pieces.iter().filter_map(|piece| Some((piece.name?, piece))) {
                self.declare(printer, name);
                let text = printer.name(name);
                directive!(printer, ".zerofill {key}, {text}, {}, {}", piece.size.max(1), piece.align.trailing_zeros());
            }
            return false;
        }
        let kind = TYPES.iter().find(|it| it.1 == flags & macho::SECTION_TYPE).map_or("regular", |it| it.0);
        let attributes: Vec<_> = ATTRIBUTES.iter().filter(|it| flags & it.1 != 0).map(|it| it.0).collect();
        directive!(
            printer,
            ".section {key},{kind}{}{}",
            if attributes.is_empty() { "" } else { "," },
            attributes.join("+")
        );
        true
    }

    fn declare(&self, printer: &mut Printer, id: NameId) {
        let (name, text) = (&printer.image.names[id], printer.name(id));
        let weak = name.binding == Binding::Weak;
        if name.placement == Placement::Undefined {
            return if weak {
                directive!(printer, ".weak_reference {text}")
            };
        }
        let kept = name.symbol.is_some_and(|symbol| symbol.used || symbol.retain);
        let directives = [
            (!name.is_local(), "globl"),
            (name.is_hidden(), "private_extern"),
            (weak, "weak_definition"),
            (kept, "no_dead_strip"),
        ];
        for (_, directive) in directives.into_iter().filter(|&(wanted, _)| wanted) {
            directive!(printer, ".{directive} {text}");
        }
    }

    fn expression(&self, image: &Image, reference: &Reference, target: &str, addend: &str) -> String {
        let suffix = match (image.settings.arch, reference.kind.value, reference.kind.field) {
            (_, Quantity::SectionOffset, _) if matches!(reference.place, Place::Section(_)) => {
                return reference.addend.to_string();
            }
            (Arch::X86_64, Quantity::Pointer, _) => "@GOTPCREL",
            (Arch::X86_64, Quantity::Descriptor, _) => "@TLVP",
            (_, Quantity::Pointer, Field::Page) => "@GOTPAGE",
            (_, Quantity::Pointer, _) => "@GOTPAGEOFF",
            (_, Quantity::Descriptor, Field::Page) => "@TLVPPAGE",
            (_, Quantity::Descriptor, _) => "@TLVPPAGEOFF",
            (_, _, Field::Page) => "@PAGE",
            (_, _, Field::AddLow) => "@PAGEOFF",
            _ => "",
        };
        format!("{target}{suffix}{addend}")
    }

    fn start_function(&self, printer: &mut Printer, function: FunctionId) -> bool {
        printer.start_frame(function, 0x10)
    }
}
