//! The shape of a row of the option table, and how an argument finds its row.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::Config;

/// An option as it was given.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    /// The spelling in the row that it matched.
    pub name: &'static str,
    pub value: &'a OsStr,
    /// Cleared by `no-`.
    pub is_on: bool,
}

impl<'a> Given<'a> {
    pub fn text(self) -> &'a str {
        self.value.to_str().unwrap_or("\u{fffd}")
    }

    pub fn owned(self) -> OsString {
        self.value.to_owned()
    }

    pub fn path(self) -> PathBuf {
        self.value.into()
    }

    pub fn number<T: std::str::FromStr>(self) -> Result<T, String> {
        self.text().parse().map_err(|_| "it needs a number in range".to_owned())
    }

    /// The meaning that `choices` gives the value.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, String> {
        let chosen = choices.iter().find(|(names, _)| names.split(' ').any(|name| name == self.text()));
        let names = || choices.iter().filter_map(|(names, _)| names.split(' ').next()).collect::<Vec<_>>().join(", ");
        chosen.map(|&(_, meaning)| meaning).ok_or_else(|| format!("the choices are {}", names()))
    }

    /// The parts of the value between commas.
    pub fn list(self) -> impl Iterator<Item = OsString> {
        self.value.as_bytes().split(|&byte| byte == b',').map(|part| OsStr::from_bytes(part).to_owned())
    }
}

#[derive(Clone, Copy)]
pub enum Effect {
    Set(fn(&mut Config, Given)),
    /// It may find fault with its value, and then says why.
    Try(fn(&mut Config, Given) -> Result<(), String>),
    /// It chooses the target, and so is obeyed before the others.
    Target,
    Ignored,
    Refused,
}

/// Each word of `names` is one spelling. Its end says what it takes:
/// - `-c` takes nothing;
/// - `-fcommon!` takes nothing, and has a `no-` form;
/// - `-std=<X>` takes a value in the same argument, and `-O[X]` may;
/// - `-o{X}` takes one in the same argument or the next, and `-z(X)` only in the next.
pub struct Row {
    pub names: &'static str,
    pub help: &'static str,
    pub effect: Effect,
}

pub const fn set(names: &'static str, help: &'static str, effect: fn(&mut Config, Given)) -> Row {
    Row { names, help, effect: Effect::Set(effect) }
}

pub const fn check(
    names: &'static str,
    help: &'static str,
    effect: fn(&mut Config, Given) -> Result<(), String>,
) -> Row {
    Row { names, help, effect: Effect::Try(effect) }
}

pub const fn ignored(names: &'static str, help: &'static str) -> Row {
    Row { names, help, effect: Effect::Ignored }
}

pub const fn refused(names: &'static str, help: &'static str) -> Row {
    Row { names, help, effect: Effect::Refused }
}

/// One word of [`Row::names`].
#[derive(Clone, Copy)]
pub struct Spelling {
    pub name: &'static str,
    /// The character after the name, or a space.
    mark: u8,
    value: &'static str,
}

/// How an argument fits a spelling.
pub enum Fit<'a> {
    Whole(Given<'a>),
    /// The value is the next argument.
    NeedsValue,
}

impl Row {
    pub fn spellings(&self) -> impl Iterator<Item = Spelling> {
        self.names.split(' ').map(|word| match word.bytes().position(|byte| b"!<[{(".contains(&byte)) {
            Some(at) => Spelling {
                name: &word[..at],
                mark: word.as_bytes()[at],
                value: word[at + 1..].trim_end_matches(['>', ']', '}', ')']),
            },
            None => Spelling { name: word, mark: b' ', value: "" },
        })
    }
}

impl Spelling {
    pub fn fit(self, argument: &OsStr) -> Option<Fit<'_>> {
        let (argument, name) = (argument.as_bytes(), self.name.as_bytes());
        let whole = |value, is_on| Some(Fit::Whole(Given { name: self.name, value: OsStr::from_bytes(value), is_on }));
        match (argument.strip_prefix(name), self.mark) {
            (Some([]), b'{' | b'(') => Some(Fit::NeedsValue),
            (Some([]), b'<') => None,
            (Some(value @ []), _) | (Some(value), b'<' | b'[' | b'{') => whole(value, true),
            (None, b'!') if argument.strip_prefix(&name[..2])?.strip_prefix(b"no-")? == &name[2..] => whole(b"", false),
            _ => None,
        }
    }
}

impl std::fmt::Display for Spelling {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Spelling { name, value, .. } = self;
        match self.mark {
            b'!' => write!(formatter, "{}[no-]{}", &name[..2], &name[2..]),
            b'[' => write!(formatter, "{name}[{value}]"),
            b'{' | b'(' => write!(formatter, "{name} {value}"),
            _ => write!(formatter, "{name}{value}"),
        }
    }
}
