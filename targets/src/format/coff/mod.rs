//! COFF, as MinGW has it: its sections and tables.

mod encoding;
mod syntax;
mod unwind;

use super::{Placing, Traits, belongs};
use crate::code::{Field, FixupKind, Quantity};
use crate::linkage::Linked;
use crate::output::{Class, Image, NameId, Place, Placement, SectionKey, Table, needs_escapes};
use crate::{Arch, Binding, Data, Error, Settings, Symbol, SymbolKind};

pub struct Coff;

impl Placing for Coff {
    fn traits(&self) -> &'static Traits {
        &Traits {
            name: "COFF",
            system: "pc-windows-gnu",
            global: "",
            anonymous: ".L.",
            label: ".L",
            least_size: 0,
            common_in_bytes: false,
            address_sizes: &[4, 8],
            // The numbers above this one have meanings of their own.
            most_sections: 0xfeff,
            largest_alignment: 8192,
            zeros_limit: 1 << 32,
        }
    }

    /// The linker's options have quotes, and no way to escape one.
    fn can_name(&self, symbol: &Symbol) -> bool {
        !(symbol.dll_export || symbol.common) || !needs_escapes(&symbol.name)
    }

    fn symbol_text(&self, symbol: &Symbol, settings: &Settings) -> String {
        let emulated = matches!(symbol.kind, SymbolKind::Thread(_)) && settings.arch == Arch::X86_64;
        [if emulated { "__emutls_v." } else { "" }, &symbol.name].concat()
    }

    fn section(&self, class: Class, alone: Option<&str>) -> String {
        let base = match class {
            Class::Code => ".text",
            Class::Strings | Class::Constants | Class::Relocated => ".rdata",
            Class::Zeros => ".bss",
            Class::ThreadData => return format!(".tls${}", alone.unwrap_or_default()),
            _ => ".data",
        };
        alone.map_or(base.into(), |name| format!("{base}${name}"))
    }

    fn named_section(&self, name: &str, class: Class) -> Result<(SectionKey, Class), Error> {
        Ok((name.into(), if belongs(name, ".bss", '$') { Class::Zeros } else { class }))
    }

    /// The linker sorts these by name, and the start-up code runs the constructors from the last to the first.
    fn initializer_section(&self, class: Class, priority: Option<u16>) -> String {
        let base = if class == Class::Constructors { ".ctors" } else { ".dtors" };
        priority.map_or(base.into(), |priority| format!("{base}.{:05}", u16::MAX - priority))
    }

    /// On x86-64 the name is that of libgcc's control block: the size, the alignment, a key, and the first value.
    fn place_thread_local<'a>(
        &self,
        image: &mut Image<'a>,
        name: NameId,
        symbol: &'a Symbol,
        data: &'a Data,
    ) -> Result<(), Error> {
        if image.settings.arch == Arch::Aarch64 {
            return image.place_data(name, symbol, data, Class::ThreadData);
        }
        let mut control = Table::default();
        [data.size, symbol.align.max(1), 0].into_iter().for_each(|word| control.quad(word));
        if data.is_zero() {
            control.quad(0);
        } else {
            let value = image.anonymous(SymbolKind::Data);
            image.place_data(value, symbol, data, Class::Constants)?;
            control.address(Place::Name(value), 0);
        }
        let comdat = symbol.select_any.then_some(name);
        let home = self.section(Class::Data, comdat.map(|name| &*image.names[name].text));
        let section = image.section(SectionKey { comdat, ..home.into() }, Class::Data);
        image.append_table(section, Some(name), 8, control);
        Ok(())
    }

    /// There is no global offset table: an import has a pointer in its library, and anything else gets one here.
    fn refer(&self, image: &mut Image, target: Linked, kind: FixupKind) -> (NameId, FixupKind) {
        let pointer = match target {
            _ if kind.value != Quantity::Pointer => return (image.linked(target), kind),
            Linked::Symbol(symbol) if image.unit.symbols[symbol].is_imported() => {
                let text = format!("__imp_{}", image.unit.symbols[symbol].name);
                image.named(text, SymbolKind::Data, Binding::Global)
            }
            _ => {
                let target = image.linked(target);
                let pointer =
                    image.named(format!(".refptr.{}", image.names[target].text), SymbolKind::Data, Binding::Local);
                if image.names[pointer].placement == Placement::Undefined {
                    image.append_pointer(pointer, target);
                }
                pointer
            }
        };
        (pointer, if kind.field == Field::RipLoad { Field::Rip(0) } else { kind.field }.of(Quantity::Address))
    }

    fn complete(&self, image: &mut Image) {
        if image.functions.values().any(|function| !function.code.cleanups.is_empty()) {
            image.personality = Some(image.external("__gcc_personality_seh0"));
        }
        let exported = image.names.values().filter(|name| name.symbol.is_some_and(|it| it.dll_export && it.defined));
        let suffix = |kind| if kind == SymbolKind::Function { "" } else { ",data" };
        let exports = exported.map(|name| format!(" -export:\"{}\"{}", name.text, suffix(name.kind))).collect();
        direct_linker(image, exports);
    }
}

/// Adds options to the linker's command line.
fn direct_linker(image: &mut Image, options: String) {
    if !options.is_empty() {
        let section = image.section(".drectve", Class::Directives);
        image.append_table(section, None, 1, Table { bytes: options.into(), ..Table::default() });
    }
}
