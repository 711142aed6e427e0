//! Mach-O: its sections and tables.
//!
//! A section's key is `segment,section`. Its type and attributes come from its class, or from what a symbol asked for.

mod aliases;
mod encoding;
mod syntax;

use object::macho;

use super::{Placing, Traits};
use crate::linkage::Runtime;
use crate::output::{Class, Image, NameId, Place, Section, SectionKey, Table};
use crate::{Binding, Data, Error, Symbol, SymbolKind};

pub struct MachO;

const THREAD_VARIABLES: &str = "__DATA,__thread_vars";

/// The types that a section's specifier may name.
const TYPES: [(&str, u32); 13] = [
    ("regular", macho::S_REGULAR),
    ("zerofill", macho::S_ZEROFILL),
    ("cstring_literals", macho::S_CSTRING_LITERALS),
    ("4byte_literals", macho::S_4BYTE_LITERALS),
    ("8byte_literals", macho::S_8BYTE_LITERALS),
    ("16byte_literals", macho::S_16BYTE_LITERALS),
    ("literal_pointers", macho::S_LITERAL_POINTERS),
    ("mod_init_funcs", macho::S_MOD_INIT_FUNC_POINTERS),
    ("mod_term_funcs", macho::S_MOD_TERM_FUNC_POINTERS),
    ("coalesced", macho::S_COALESCED),
    ("interposing", macho::S_INTERPOSING),
    ("thread_local_regular", macho::S_THREAD_LOCAL_REGULAR),
    ("thread_local_variables", macho::S_THREAD_LOCAL_VARIABLES),
];

const ATTRIBUTES: [(&str, u32); 7] = [
    ("pure_instructions", macho::S_ATTR_PURE_INSTRUCTIONS),
    ("no_toc", macho::S_ATTR_NO_TOC),
    ("strip_static_syms", macho::S_ATTR_STRIP_STATIC_SYMS),
    ("no_dead_strip", macho::S_ATTR_NO_DEAD_STRIP),
    ("live_support", macho::S_ATTR_LIVE_SUPPORT),
    ("self_modifying_code", macho::S_ATTR_SELF_MODIFYING_CODE),
    ("debug", macho::S_ATTR_DEBUG),
];

/// The key and the flags of `segment,section[,type[,attribute+...]]`.
fn parse_specifier(specifier: &str) -> Option<(String, u32)> {
    let mut parts = specifier.split(',').map(str::trim);
    let fits = |part: &&str| {
        (1..=16).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_graphic() && !b"\";#".contains(&it))
    };
    let (segment, section) = (parts.next().filter(fits)?, parts.next().filter(fits)?);
    let find = |table: &[(&str, u32)], name: &str| table.iter().find(|it| it.0 == name.trim()).map(|it| it.1);
    let kind = parts.next().map_or(Some(0), |name| find(&TYPES, name))?;
    let attributes = parts.next().into_iter().flat_map(|names| names.split('+'));
    let flags = attributes.into_iter().try_fold(kind, |flags, name| Some(flags | find(&ATTRIBUTES, name)?))?;
    parts.next().is_none().then(|| (format!("{segment},{section}"), flags))
}

fn section_flags(section: &Section) -> u32 {
    let asked = section.asked.and_then(parse_specifier).map_or(0, |(_, flags)| flags);
    let own = match section.class {
        _ if section.key.name == THREAD_VARIABLES => macho::S_THREAD_LOCAL_VARIABLES,
        Class::Code => macho::S_ATTR_PURE_INSTRUCTIONS | macho::S_ATTR_SOME_INSTRUCTIONS,
        Class::Strings => macho::S_CSTRING_LITERALS,
        Class::Zeros => macho::S_ZEROFILL,
        Class::ThreadData => macho::S_THREAD_LOCAL_REGULAR,
        Class::Constructors => macho::S_MOD_INIT_FUNC_POINTERS,
        Class::Destructors => macho::S_MOD_TERM_FUNC_POINTERS,
        Class::Debug => macho::S_ATTR_DEBUG,
        Class::Unwind => {
            macho::S_COALESCED | macho::S_ATTR_NO_TOC | macho::S_ATTR_STRIP_STATIC_SYMS | macho::S_ATTR_LIVE_SUPPORT
        }
        _ => 0,
    };
    asked | if asked & macho::SECTION_TYPE == 0 { own } else { own & macho::SECTION_ATTRIBUTES }
}

impl Placing for MachO {
    fn traits(&self) -> &'static Traits {
        // The linker splits sections at symbols, so each definition needs a symbol, and an address of its own.
        &Traits {
            name: "Mach-O",
            system: "apple-macosx11.0.0",
            global: "_",
            anonymous: "l_.",
            label: "L",
            least_size: 1,
            common_in_bytes: false,
            address_sizes: &[8],
            most_sections: 255,
            largest_alignment: u64::MAX,
            zeros_limit: 1 << 55,
        }
    }

    fn section(&self, class: Class, _: Option<&str>) -> String {
        String::from(match class {
            Class::Code => "__TEXT,__text",
            Class::Strings => "__TEXT,__cstring",
            Class::Constants => "__TEXT,__const",
            Class::Relocated => "__DATA,__const",
            Class::Zeros => "__DATA,__bss",
            Class::ThreadData => "__DATA,__thread_data",
            _ => "__DATA,__data",
        })
    }

    fn default_section(&self, class: Class, symbol: &Symbol, _: Option<&str>) -> (SectionKey, Class) {
        let class = if class == Class::Zeros && symbol.binding == Binding::Weak { Class::Data } else { class };
        (self.section(class, None).into(), class)
    }

    fn named_section(&self, name: &str, class: Class) -> Result<(SectionKey, Class), Error> {
        let (key, flags) = parse_specifier(name).ok_or_else(|| {
            Error::new(
                "a Mach-O section is named \"segment,section[,type[,attributes]]\", with names of at most 16 bytes",
            )
        })?;
        let zeros = flags & macho::SECTION_TYPE == macho::S_ZEROFILL || key == self.section(Class::Zeros, None);
        Ok((key.into(), if zeros { Class::Zeros } else { class }))
    }

    /// The format has no priorities, so they order the functions of one unit only.
    fn initializer_section(&self, class: Class, _: Option<u16>) -> String {
        if class == Class::Constructors { "__DATA,__mod_init_func" } else { "__DATA,__mod_term_func" }.into()
    }

    fn debug_section(&self, name: &str) -> String {
        format!("__DWARF,__{name:.14}")
    }

    /// The name is that of a descriptor: the function that finds the variable, a key, and its first value.
    fn place_thread_local<'a>(
        &self,
        image: &mut Image<'a>,
        name: NameId,
        symbol: &'a Symbol,
        data: &'a Data,
    ) -> Result<(), Error> {
        let value = image.named(format!("{}$tlv$init", image.names[name].text), SymbolKind::Data, Binding::Local);
        image.place_data(value, symbol, data, Class::ThreadData)?;
        let mut descriptor = Table::default();
        descriptor.address(Place::Name(image.external("_tlv_bootstrap")), 0);
        descriptor.quad(0);
        descriptor.address(Place::Name(value), 0);
        let section = image.section(THREAD_VARIABLES, Class::Data);
        image.append_table(section, Some(name), 8, descriptor);
        Ok(())
    }

    fn adapt_aliases(&self, image: &mut Image) -> Result<(), Error> {
        aliases::separate_weak_names(image)
    }

    fn complete(&self, image: &mut Image) {
        if image.place_call_sites("__TEXT,__gcc_except_tab") {
            image.personality = Some(image.external(&Runtime::Personality.name()));
        }
    }
}

/// Whether the linker may split sections at their symbols: not if a patch area lies before one.
fn is_divisible(image: &Image) -> bool {
    image.functions.values().all(|function| function.code.room_before() == 0)
}
