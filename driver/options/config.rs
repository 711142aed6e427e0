//! What a command line asks for.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use attrcc_frontend::diagnostics::Policy;
use attrcc_frontend::preprocess::{self, PrefixMap};
use attrcc_frontend::target::{Arch, Format, Target};

use crate::report;

/// Where to stop. Of several, the earliest holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Preprocess,
    Check,
    Clif,
    Compile,
    Assemble,
    Link,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    C,
    Header,
    Preprocessed,
    Assembly,
    AssemblyWithDirectives,
    /// Anything for the linker.
    Object,
}

#[derive(Debug)]
pub enum Input {
    File(PathBuf, Kind),
    /// An argument whose place among the files matters to the linker.
    Linker(OsString),
}

#[derive(Debug)]
pub enum Question {
    Help,
    Manual,
    Attributes,
    Version,
    MajorVersion,
    FullVersion,
    Machine,
    Sysroot,
    SearchDirectories,
    File(OsString),
    Program(OsString),
    /// One whose answer is the same for every target.
    Fixed(&'static str),
}

#[derive(Debug, Default)]
pub struct Search {
    pub quote: Vec<PathBuf>,
    pub user: Vec<PathBuf>,
    pub system: Vec<PathBuf>,
    pub after: Vec<PathBuf>,
    pub no_standard: bool,
}

#[derive(Debug, Default)]
pub struct Depend {
    pub wanted: bool,
    /// The rule is the only output.
    pub only: bool,
    pub system_headers: bool,
    pub phony_headers: bool,
    pub file: Option<PathBuf>,
    /// Quoted already.
    pub targets: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Product {
    #[default]
    Program,
    Shared,
    Relocatable,
}

#[derive(Debug, Default)]
pub struct Link {
    pub product: Product,
    pub is_pie: bool,
    pub is_static: bool,
    pub is_static_pie: bool,
    pub static_libgcc: Option<bool>,
    pub export_dynamic: bool,
    pub start_files: bool,
    pub default_libraries: bool,
    pub libc: bool,
    pub threads: bool,
    /// `-mwindows`
    pub windowed: bool,
    /// `-municode`
    pub unicode: bool,
    pub folders: Vec<PathBuf>,
    pub linker: Option<String>,
}

/// The flags whose defaults depend on other flags, in whichever order they come.
#[derive(Debug, Default)]
pub(super) struct Explicit {
    pub gnu89_inline: Option<bool>,
    pub strict_aliasing: Option<bool>,
    pub frame_pointer: Option<bool>,
    pub builtins: Option<bool>,
    pub fast_math: Option<bool>,
    pub finite_math: Option<bool>,
    pub math_errno: Option<bool>,
    /// The last level is `-Ofast`.
    pub is_fastest: bool,
    /// `-mcmodel=kernel`
    pub is_kernel: bool,
    pub unwind_tables: bool,
    pub preprocessed: bool,
    pub dwarf_version: Option<u16>,
    /// `-mavx2`, `-mno-sse4.1` and their kin, without the `-m`.
    pub features: Vec<String>,
    /// `-x`
    pub kind: Option<Kind>,
}

#[derive(Debug)]
pub struct Config {
    pub stage: Stage,
    pub inputs: Vec<Input>,
    pub response_files: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub question: Option<Question>,
    pub language: attrcc_frontend::options::Options,
    pub warnings: Policy,
    pub preprocessor: preprocess::Settings,
    pub preprocessed_style: preprocess::Style,
    pub code: attrcc_lower::Options,
    pub debug_prefix_map: PrefixMap,
    /// `-march=`
    pub processor: Option<String>,
    pub search: Search,
    pub depend: Depend,
    pub link: Link,
    pub style: report::Style,
    pub sysroot: Option<PathBuf>,
    /// `-B`
    pub prefixes: Vec<PathBuf>,
    pub assembler_arguments: Vec<OsString>,
    pub integrated_assembler: bool,
    pub explanation_is_json: bool,
    pub save_temps: bool,
    pub time_report: bool,
    pub shows_headers: bool,
    pub verbose: bool,
    pub dry_run: bool,
    pub threads: Option<usize>,
    /// `--run`
    pub runs: bool,
    pub program_arguments: Vec<OsString>,
    /// Cleared when the process is about to end, and freeing would only take time.
    pub frees_memory: bool,
    pub(super) explicit: Explicit,
}

impl Config {
    pub fn input_files(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().filter_map(|input| if let Input::File(path, _) = input { Some(&**path) } else { None })
    }

    pub(super) fn new(target: Target) -> Config {
        let arch = match target.arch {
            Arch::X86_64 => attrcc_targets::Arch::X86_64,
            Arch::Aarch64 => attrcc_targets::Arch::Aarch64,
        };
        let format = match target.format() {
            Format::Elf => attrcc_targets::Format::Elf,
            Format::Coff => attrcc_targets::Format::Coff,
            Format::MachO => attrcc_targets::Format::MachO,
        };
        Config {
            stage: Stage::Link,
            inputs: Vec::new(),
            response_files: Vec::new(),
            output: None,
            question: None,
            language: attrcc_frontend::options::Options::new(target),
            warnings: Policy::default(),
            preprocessor: preprocess::Settings::default(),
            preprocessed_style: preprocess::Style::default(),
            code: attrcc_lower::Options::new(attrcc_targets::Settings::new(arch, format)),
            debug_prefix_map: PrefixMap::default(),
            processor: None,
            search: Search::default(),
            depend: Depend::default(),
            link: Link { is_pie: true, start_files: true, default_libraries: true, libc: true, ..Link::default() },
            style: report::Style::default(),
            sysroot: None,
            prefixes: Vec::new(),
            assembler_arguments: Vec::new(),
            integrated_assembler: true,
            explanation_is_json: false,
            save_temps: false,
            time_report: false,
            shows_headers: false,
            verbose: false,
            dry_run: false,
            threads: None,
            runs: false,
            program_arguments: Vec::new(),
            frees_memory: true,
            explicit: Explicit::default(),
        }
    }
}
