//! What a row of the builtin table holds, how one is found, and the type that it describes.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::invoke::Invocation;
use super::table::{AARCH64_INTRINSICS, GNU_LIBRARY, INTRINSICS, ISO_LIBRARY, X86_INTRINSICS};
use super::{Builtin, Library};
use crate::attributes::{CallAttributes, Flags, Format, FormatFamily};
use crate::options::Options;
use crate::parse::literal::float_suffix;
use crate::parse::{Parsed, Parser};
use crate::source::Span;
use crate::target::Arch;
use crate::tree::ExprId;
use crate::types::{IntKind, Qualifiers, Signature, TypeId, TypeKind};

/// Names separated by spaces, their type, and what a call does.
///
/// A name that ends in `*` takes the suffix of any floating type, and one that ends in `#` takes `l`, `ll`, `imax` or
/// nothing; `T` is then that type. The type is a word for the result and one for each parameter, as
/// [`Parser::type_word`] reads them. A parameter may end in `!` for "not null" or in `?` for "optional". A last word
/// `...` makes it variadic; `null...` asks for a sentinel, and `null,env...` for one before the last argument.
pub(super) struct Row(pub &'static str, pub &'static str, pub Action);

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// A call of the library's function, which has these attributes.
    Call(Library, Flags),
    /// Like `Call`, for a function of `<math.h>`, which is `const` but for `errno`.
    Math(Library),
    Operation(Builtin),
    Expand(fn(&mut Parser, &Invocation) -> ExprId),
    /// Reads what is between its parentheses itself.
    Syntax(fn(&mut Parser, Span) -> Parsed<ExprId>),
}

/// Under which names a row is known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    /// With `__builtin_` or without.
    Iso,
    /// The same, but only with it in a strict mode.
    Gnu,
    /// Only with `__builtin_`, unless its name starts with underscores of its own.
    Intrinsic,
    /// The same, on one architecture.
    Only(Arch),
}

/// A row, with the type that the suffix of its name chose.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub row: &'static Row,
    pub family: TypeId,
    group: Group,
}

/// By name without the suffix; with the mark that says which suffixes it takes.
static ROWS: LazyLock<FxHashMap<&str, (&Row, Group, &str)>> = LazyLock::new(|| {
    let groups = [
        (ISO_LIBRARY, Group::Iso),
        (GNU_LIBRARY, Group::Gnu),
        (INTRINSICS, Group::Intrinsic),
        (X86_INTRINSICS, Group::Only(Arch::X86_64)),
        (AARCH64_INTRINSICS, Group::Only(Arch::Aarch64)),
    ];
    let mut rows = FxHashMap::with_capacity_and_hasher(600, Default::default());
    for (row, group) in groups.into_iter().flat_map(|(rows, group)| rows.iter().map(move |row| (row, group))) {
        for name in row.0.split_ascii_whitespace() {
            let stem = name.trim_end_matches(['*', '#']);
            rows.insert(stem, (row, group, &name[stem.len()..]));
        }
    }
    rows
});

fn lookup(name: &str) -> Option<Found> {
    const SUFFIXES: [&str; 12] = ["", "f", "l", "ll", "q", "imax", "f16", "f32", "f64", "f128", "f32x", "f64x"];
    SUFFIXES.into_iter().find_map(|suffix| {
        let &(row, group, mark) = ROWS.get(name.strip_suffix(suffix)?)?;
        let family = match (mark, suffix) {
            ("*", _) => float_suffix(suffix)?.id(),
            (_, "") => TypeId::INT,
            ("#", "l") => TypeId::LONG,
            ("#", "ll" | "imax") => IntKind::LongLong.id(),
            _ => return None,
        };
        Some(Found { row, family, group })
    })
}

/// The row of a name that needs no declaration: `__builtin_*`, `__sync_*` or `__atomic_*`.
pub(super) fn find_builtin(options: &Options, name: &str) -> Option<Found> {
    let found = match name.strip_prefix("__builtin_") {
        Some(rest) => lookup(rest),
        None if name.starts_with("__sync_") || name.starts_with("__atomic_") => {
            let stem = ["_1", "_2", "_4", "_8", "_16"].into_iter().find_map(|size| name.strip_suffix(size));
            stem.and_then(|stem| lookup(&format!("{stem}_n")).or_else(|| lookup(stem))).or_else(|| lookup(name))
        }
        None => None,
    };
    found.filter(|found| !matches!(found.group, Group::Only(arch) if arch != options.target.arch))
}

/// The row of a function of the C library, if the compiler may assume that the name means that.
pub(super) fn find_library(options: &Options, name: &str) -> Option<Found> {
    let is_standard_type =
        |found: &Found| [TypeId::INT, TypeId::FLOAT, TypeId::DOUBLE, TypeId::LONG_DOUBLE].contains(&found.family);
    let found = lookup(name).filter(|found| found.group == Group::Iso || (found.group == Group::Gnu && options.gnu))?;
    (options.is_builtin(name) && (is_standard_type(&found) || found.row.0.ends_with('#'))).then_some(found)
}

/// `__has_builtin`
pub(crate) fn has_builtin(options: &Options, name: &str) -> bool {
    find_builtin(options, name).or_else(|| find_library(options, name)).is_some()
}

impl Found {
    pub fn is_library(&self) -> bool {
        matches!(self.group, Group::Iso | Group::Gnu)
    }

    /// The words of the parameters.
    pub fn parameters(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.row.1.split(' ').skip(1).filter(|&word| !word.ends_with("..."))
    }

    pub fn is_variadic(&self) -> bool {
        self.row.1.ends_with("...")
    }
}

impl Parser<'_> {
    /// The type that a word of a row stands for. `any` gives the error type, which converts nothing.
    pub(super) fn type_word(&mut self, word: &str, family: TypeId) -> TypeId {
        let word = word.trim_end_matches(['!', '?']);
        if let Some(pointee) = word.strip_suffix('*') {
            let pointee = self.type_word(pointee, family);
            return self.unit.types.pointer(pointee);
        }
        let types = &mut self.unit.types;
        let constant = |ty: TypeId| ty.with(Qualifiers::CONST);
        match word {
            "void" => TypeId::VOID,
            "bool" => TypeId::BOOL,
            "char" => TypeId::CHAR,
            "int" => TypeId::INT,
            "unsigned" => TypeId::UINT,
            "long" => TypeId::LONG,
            "llong" => IntKind::LongLong.id(),
            "size" => types.size_t(),
            "intmax" => types.ptrdiff_t(),
            "wint" => types.wint_t(),
            "float" => TypeId::FLOAT,
            "double" => TypeId::DOUBLE,
            "ldouble" => TypeId::LONG_DOUBLE,
            "u8" | "u16" | "u32" | "u64" | "u128" => {
                types.integer_of_size(word[1..].parse().unwrap_or(0) / 8, false).unwrap_or(family)
            }
            "T" => family,
            "U" => types.int_kind(family).map_or(family, |kind| kind.unsigned().id()),
            "C" => types.complex(family),
            "ptr" | "file" => TypeId::VOID_POINTER,
            "cptr" => types.pointer(constant(TypeId::VOID)),
            "vptr" => types.pointer(constant(TypeId::VOID).with(Qualifiers::VOLATILE)),
            "str" | "printf" | "scanf" | "strftime" | "strfmon" => types.pointer(constant(TypeId::CHAR)),
            "va_list" => match types.kind(self.builtins.va_list) {
                TypeKind::Array(element, _) => types.pointer(element),
                _ => self.builtins.va_list,
            },
            _ => TypeId::ERROR,
        }
    }

    pub(super) fn result_type(&mut self, found: Found) -> TypeId {
        self.type_word(found.row.1.split(' ').next().unwrap_or_default(), found.family)
    }

    /// The prototype of a library function, with the attributes that it is known to have.
    pub(super) fn library_signature(&mut self, found: Found) -> Signature {
        let parameters: smallvec::SmallVec<[_; 6]> =
            found.parameters().map(|word| self.type_word(word, found.family)).collect();
        let result = self.result_type(found);
        let plain = self.unit.types.prototype(result, &parameters);
        let mut attributes = CallAttributes::default();
        for (index, word) in found.parameters().enumerate() {
            attributes.nonnull |= u64::from(word.ends_with('!')) << index;
            let family = match word.trim_end_matches('!') {
                "printf" => FormatFamily::Printf,
                "scanf" => FormatFamily::Scanf,
                "strftime" => FormatFamily::Strftime,
                "strfmon" => FormatFamily::Strfmon,
                _ => continue,
            };
            let first_argument = found.is_variadic().then_some(parameters.len() as u16);

            attributes.format = Some(Format {
                family,
                microsoft: self.types().target.is_windows(),
                string: index as u16,
                first_argument,
            });
        }
        let tail = found.row.1.rsplit(' ').next().filter(|word| word.starts_with("null"));
        attributes.sentinel = tail.map(|word| word.matches(',').count() as u16);
        attributes.alloc_size = match found.row.2 {
            Action::Call(Library::Malloc, _) => Some((0, None)),
            Action::Call(Library::Calloc, _) => Some((0, Some(1))),
            Action::Call(Library::Realloc, _) => Some((1, None)),
            _ => None,
        };
        Signature { is_variadic: found.is_variadic(), attributes, ..plain }
    }
}
