//! Reads GCC's command line. An option takes effect, or is listed as safe to ignore, or is refused.

mod config;
mod effects;
mod help;
mod response;
mod row;
mod table;
mod unused;

use std::ffi::{OsStr, OsString};
use std::path::Path;

use attrcc_frontend::options::{Relocation, StackProtector, Standard};
use attrcc_frontend::target::{FEATURES, Target};
pub use config::{Config, Depend, Input, Kind, Link, Product, Question, Stage};
pub use help::{help, manual};
pub use response::response_text;
use row::{Effect, Fit, Given, Row};

use crate::{Failure, failure};

enum Argument<'a> {
    File(&'a OsStr),
    Option { written: &'a OsStr, row: &'static Row, given: Given<'a> },
}

/// The row with the longest name that `argument` fits.
fn find_row(argument: &OsStr) -> Option<(&'static Row, &'static str, Fit<'_>)> {
    let search = |rows: &mut dyn Iterator<Item = &'static Row>| {
        let spellings = rows.flat_map(|row| row.spellings().map(move |spelling| (row, spelling)));
        let fits = spellings.filter_map(|(row, spelling)| Some((row, spelling.name, spelling.fit(argument)?)));
        fits.max_by_key(|(_, name, _)| name.len())
    };
    // The long lists of options that do nothing hold only these two kinds.
    let may_be_unused = matches!(argument.as_encoded_bytes(), [b'-', b'f' | b'm', ..]);
    let sections = table::SECTIONS.iter().filter(|(title, _)| may_be_unused || *title != table::TUNING);
    search(&mut sections.flat_map(|(_, rows)| rows.iter()))
}

fn classify(arguments: &[OsString]) -> Result<Vec<Argument<'_>>, Failure> {
    let mut classified = Vec::new();
    let mut rest = arguments.iter();
    while let Some(written) = rest.next() {
        if !matches!(written.as_encoded_bytes(), [b'-', _, ..]) {
            classified.push(Argument::File(written));
            continue;
        }
        let unknown = || failure(format!("unrecognized command-line option '{}'", written.display()));
        let (row, name, fit) = find_row(written).ok_or_else(unknown)?;
        let given = match fit {
            Fit::Whole(given) => given,
            Fit::NeedsValue => {
                let value = rest.next().ok_or_else(|| failure(format!("'{name}' needs an argument")))?;
                Given { name, value, is_on: true }
            }
        };
        classified.push(Argument::Option { written, row, given });
    }
    Ok(classified)
}

/// The target that the options name, or else the one in a command name such as `aarch64-linux-gnu-attrcc`.
fn choose_target(command: &Path, arguments: &[Argument]) -> Result<Target, Failure> {
    let prefix = command.file_name().and_then(OsStr::to_str).and_then(|name| name.rsplit_once('-'));
    let mut target = prefix.and_then(|(triple, _)| Target::parse(triple)).unwrap_or_else(Target::host);
    for argument in arguments {
        if let Argument::Option { row: Row { effect: Effect::Target, .. }, given, .. } = argument {
            let triple =
                if given.name == "-arch" { format!("{}-apple-darwin", given.text()) } else { given.text().into() };
            let choices = "x86_64 or aarch64, then -linux-gnu, -linux-musl, -w64-mingw32 or -apple-darwin";
            target =
                Target::parse(&triple).ok_or_else(|| failure(format!("unknown target '{triple}'; write {choices}")))?;
        }
    }
    Ok(target)
}

/// The time that the environment gives for `__DATE__` and `__TIME__`.
fn source_date() -> Result<Option<u64>, Failure> {
    const END_OF_9999: u64 = 253_402_300_799;
    let Some(epoch) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|epoch| !epoch.is_empty()) else { return Ok(None) };
    let seconds = epoch.to_str().and_then(|text| text.parse().ok()).filter(|&seconds| seconds <= END_OF_9999);
    seconds.map(Some).ok_or_else(|| failure("SOURCE_DATE_EPOCH is not a number of seconds"))
}

impl Config {
    pub fn parse(command: &Path, arguments: Vec<OsString>) -> Result<Config, Failure> {
        let (mut arguments, response_files) = response::expand(arguments)?;
        let end = arguments.iter().position(|argument| argument == "--").unwrap_or(arguments.len());
        let program_arguments: Vec<OsString> = arguments.drain(end..).skip(1).collect();
        let arguments = classify(&arguments)?;
        let mut config = Config::new(choose_target(command, &arguments)?);
        config.apply(&arguments)?;
        if !config.runs && !program_arguments.is_empty() {
            return Err(failure("the arguments after '--' are for --run"));
        }
        (config.program_arguments, config.response_files) = (program_arguments, response_files);
        config.settle()?;
        Ok(config)
    }

    fn apply(&mut self, arguments: &[Argument]) -> Result<(), Failure> {
        for argument in arguments {
            let (written, row, given) = match *argument {
                Argument::File(name) => {
                    self.add_file(Path::new(name))?;
                    continue;
                }
                Argument::Option { written, row, given } => (written.display(), row, given),
            };
            match row.effect {
                Effect::Set(effect) => effect(self, given),
                Effect::Try(effect) => effect(self, given).map_err(|why| match &why[..] {
                    effects::UNKNOWN => failure(format!("unrecognized command-line option '{written}'")),
                    _ => failure(format!("cannot use '{written}': {why}")),
                })?,
                Effect::Refused if given.is_on => {
                    return Err(failure(format!("unsupported command-line option '{written}'. {}", row.help)));
                }
                Effect::Target | Effect::Ignored | Effect::Refused => {}
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> Result<(), Failure> {
        let kind = match (self.explicit.kind, path.extension().and_then(OsStr::to_str).unwrap_or_default()) {
            (Some(kind), _) => kind,
            (_, "c") => Kind::C,
            (_, "h") => Kind::Header,
            (_, "i") => Kind::Preprocessed,
            (_, "s") => Kind::Assembly,
            (_, "S" | "sx") => Kind::AssemblyWithDirectives,
            (_, "cc" | "cpp" | "cxx" | "c++" | "C" | "ii" | "m" | "mm") => {
                return Err(failure(format!("{}: attrcc compiles only C and assembly", path.display())));
            }
            _ if path.as_os_str() == "-" => Kind::Header,
            _ => Kind::Object,
        };
        self.inputs.push(Input::File(path.to_owned(), kind));
        Ok(())
    }

    /// Works out what depends on several options, and tells each stage the part that concerns it.
    fn settle(&mut self) -> Result<(), Failure> {
        let reads_unnamed = |input: &Input| matches!(input, Input::File(path, Kind::Header) if path.as_os_str() == "-");
        if self.stage != Stage::Preprocess && self.inputs.iter().any(reads_unnamed) {
            return Err(failure("standard input needs -x to name its language, or -E"));
        }
        let (language, explicit) = (&mut self.language, &self.explicit);
        language.gnu89_inline = explicit.gnu89_inline.unwrap_or(language.standard < Standard::C99);
        language.builtins = explicit.builtins.unwrap_or(language.hosted);
        language.fast_math = explicit.fast_math.unwrap_or(explicit.is_fastest);
        language.finite_math_only = explicit.finite_math.unwrap_or(explicit.is_fastest);
        language.math_errno = explicit.math_errno.unwrap_or(language.math_errno && !explicit.is_fastest);
        // GCC's kernel model has the canary in another segment.
        if explicit.is_kernel && language.stack_protector != StackProtector::Off && !self.code.settings.global_guard {
            return Err(failure("with -mcmodel=kernel, a stack protector needs -mstack-protector-guard=global"));
        }
        for input in self.inputs.iter_mut().filter(|_| explicit.preprocessed) {
            if let Input::File(_, kind @ Kind::C) = input {
                *kind = Kind::Preprocessed;
            }
        }
        let target = &mut language.target;
        for change in &explicit.features {
            target.features = target.features.changed(target.arch, change).unwrap_or(target.features);
        }
        self.preprocessor.epoch = source_date()?;
        self.settle_code();
        Ok(())
    }

    fn settle_code(&mut self) {
        let (language, explicit, code) = (&self.language, &self.explicit, &mut self.code);
        (code.level, code.small, code.inline) = (language.optimize, language.optimize_size, language.inline);
        (code.wrapv, code.math_errno, code.exceptions) = (language.wrapv, language.math_errno, language.exceptions);
        code.strict_aliasing = explicit.strict_aliasing.unwrap_or(language.optimize >= 2);
        code.dwarf = code.dwarf.map(|default| explicit.dwarf_version.unwrap_or(default));
        code.emit_clif = self.stage == Stage::Clif;
        code.stack_protector = match language.stack_protector {
            StackProtector::Off => attrcc_lower::StackProtector::None,
            StackProtector::Explicit => attrcc_lower::StackProtector::Explicit,
            StackProtector::Buffers => attrcc_lower::StackProtector::Buffers,
            StackProtector::Strong => attrcc_lower::StackProtector::Strong,
            StackProtector::All => attrcc_lower::StackProtector::All,
        };
        let settings = &mut code.settings;
        settings.frame_pointer = explicit.frame_pointer.unwrap_or(language.optimize == 0);
        settings.unwind_tables |= language.exceptions || explicit.unwind_tables;
        (settings.protect_branches, settings.protect_returns) = (language.protect_branches, language.protect_returns);
        let features = FEATURES.iter().filter(|feature| language.target.features.contains(feature.flag));
        settings.features = features.map(|feature| feature.name).collect();
        settings.relocation = match language.relocation {
            Relocation::Static => attrcc_targets::Relocation::Static,
            Relocation::Pie => attrcc_targets::Relocation::Pie,
            Relocation::Pic => attrcc_targets::Relocation::Pic,
        };
    }
}
