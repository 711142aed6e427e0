//! What a row of the attribute table holds, and how one is found.

use std::sync::LazyLock;

use bitflags::bitflags;
use rustc_hash::FxHashMap;

use super::apply::{Argument, Outcome, Subject};
use super::{Flags, Status, TABLE};
use crate::options::Options;
use crate::parse::Parser;
use crate::target::{Arch, Format, Target};
use crate::types::RecordTraits;

bitflags! {
    /// What an attribute can be written on.
    #[derive(Clone, Copy, PartialEq, Eq, Debug)]
    pub struct Subjects: u16 {
        const FUNCTION = 1;
        /// Anything whose type is a function or a pointer to one.
        const CALLABLE = 1 << 1;
        /// An object of static or thread storage.
        const STATIC = 1 << 2;
        const AUTOMATIC = 1 << 3;
        const PARAMETER = 1 << 4;
        const FIELD = 1 << 5;
        const TYPEDEF = 1 << 6;
        /// A type name, or a type partway through a declarator.
        const TYPE = 1 << 7;
        const RECORD = 1 << 8;
        const ENUM = 1 << 9;
        const ENUMERATOR = 1 << 10;
        const LABEL = 1 << 11;
        const NULL_STATEMENT = 1 << 12;
        const STATEMENT = 1 << 13;
        /// Beside the others, in a row: it does nothing to a symbol that is defined elsewhere.
        const DEFINITION = 1 << 14;
    }

    /// An attribute works where it has both the architecture and the object format.
    #[derive(Clone, Copy, PartialEq, Eq, Debug)]
    pub struct Targets: u8 {
        const X86_64 = 1;
        const AARCH64 = 1 << 1;
        const ELF = 1 << 2;
        const COFF = 1 << 3;
        const MACHO = 1 << 4;
    }
}

/// The names of the flags in `set`, which has one name for each of `T`'s.
fn names_of<T: bitflags::Flags + Copy>(set: T, names: &[&'static str]) -> Vec<&'static str> {
    T::FLAGS.iter().zip(names).filter(|(flag, _)| set.contains(*flag.value())).map(|(_, &name)| name).collect()
}

impl std::fmt::Display for Subjects {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        const NAMES: &[&str] = &[
            "functions",
            "function types",
            "static objects",
            "automatic variables",
            "parameters",
            "members",
            "typedefs",
            "types",
            "structures and unions",
            "enumerations",
            "enumerators",
            "labels",
            "null statements",
            "statements",
        ];
        formatter.write_str(&names_of(*self, NAMES).join(", "))
    }
}

impl std::fmt::Display for Targets {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let architectures = Targets::X86_64 | Targets::AARCH64;
        let limits = [architectures, !architectures].into_iter().filter(|&all| !self.contains(all));
        let names: Vec<_> = limits
            .map(|all| names_of(*self & all, &["x86-64", "AArch64", "ELF", "COFF", "Mach-O"]).join(" and "))
            .collect();
        formatter.write_str(&if names.is_empty() { "all targets".to_owned() } else { names.join(" ") })
    }
}

pub(super) type Handler = fn(&mut Parser, &mut Subject, &[Argument]) -> Outcome;

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Sets flags of the declaration, or of the function that it points to.
    Set(Flags),
    /// Sets flags of a function's type.
    SetCall(Flags),
    Trait(RecordTraits),
    Handle(Handler),
    /// Has nothing to do, for the reason that the row gives.
    Accept,
    /// Draws a warning with the reason that the row gives.
    Refuse,
}

/// One attribute, under all its names.
#[derive(Debug)]
pub struct Row {
    /// Separated by spaces, the usual one first.
    pub(super) names: &'static str,
    /// As the manual shows them; `[...]` is optional, `...` repeats, and a name in capitals is a bare word.
    pub arguments: &'static str,
    pub subjects: Subjects,
    pub targets: Targets,

    pub(super) action: Action,
    pub(super) conflicts: Flags,
    pub status: Status,
    pub effect: &'static str,
    /// The case under `tests/cases` that shows it.
    pub test: &'static str,
}

impl Row {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ')
    }

    pub fn name(&self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// One of its names, with the arguments.
    pub fn usage(&self, name: &str) -> String {
        if self.arguments.is_empty() { name.to_owned() } else { format!("{name}({})", self.arguments) }
    }

    pub fn works_on(&self, target: Target) -> bool {
        let arch = if target.arch == Arch::X86_64 { Targets::X86_64 } else { Targets::AARCH64 };
        let format = match target.format() {
            Format::Elf => Targets::ELF,
            Format::Coff => Targets::COFF,
            Format::MachO => Targets::MACHO,
        };
        self.targets.contains(arch | format)
    }

    /// The fewest and the most arguments.
    pub(super) fn arity(&self) -> (usize, usize) {
        let count =
            |text: &str| if text.is_empty() { 0 } else { 1 + text.bytes().filter(|&byte| byte == b',').count() };
        let required = self.arguments.split('[').next().unwrap_or_default();
        (count(required), if self.arguments.contains("...") { usize::MAX } else { count(self.arguments) })
    }

    pub(crate) fn starts_with_word(&self) -> bool {
        self.arguments.starts_with(|letter: char| letter.is_ascii_uppercase())
    }

    /// The arguments of an attribute that is refused may be anything at all.
    pub(crate) fn reads_arguments(&self) -> bool {
        !matches!(self.action, Action::Refuse)
    }

    /// The row for a name as written, with or without its double underscores.
    pub(super) fn find(scope: Option<&str>, name: &str, is_standard: bool) -> Option<&'static Row> {
        static BY_NAME: LazyLock<FxHashMap<&str, &Row>> =
            LazyLock::new(|| TABLE.iter().flat_map(|row| row.names().map(move |name| (name, row))).collect());
        let name = undecorated(name);
        let is_known = match scope.map(undecorated) {
            None if is_standard => standard_since(name).is_some(),
            None | Some("gnu") => !matches!(name, "nodiscard" | "maybe_unused" | "_Noreturn"),
            Some(_) => false,
        };
        BY_NAME.get(name).copied().filter(|_| is_known)
    }
}

/// `name` for `__name__`.
pub(super) fn undecorated(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}

/// What `__has_c_attribute` gives for an attribute of C23.
fn standard_since(name: &str) -> Option<u32> {
    match name {
        "deprecated" | "fallthrough" | "maybe_unused" => Some(201_904),
        "nodiscard" => Some(202_003),
        "noreturn" | "_Noreturn" => Some(202_202),
        _ => None,
    }
}

/// `__has_attribute`, and `__has_c_attribute` if `is_standard`.
pub(crate) fn has_attribute(options: &Options, scope: Option<&str>, name: &str, is_standard: bool) -> u32 {
    let version =
        standard_since(undecorated(name)).filter(|&version| scope.is_none() && (is_standard || version < 202_202));
    let works = |row: &Row| row.works_on(options.target) && !matches!(row.action, Action::Refuse);
    version.unwrap_or_else(|| Row::find(scope, name, is_standard).is_some_and(works).into())
}
