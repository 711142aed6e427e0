//! A GNU C compiler on Cranelift that honours every GCC attribute.
//!
//! [`compile`] takes source and options, and gives object bytes and diagnostics. [`run`] is the whole command.
//!
//! ```
//! let compiled = attrcc::compile("answer.c", "int answer(void) { return ANSWER; }", ["-O2", "-DANSWER=42"]);
//! assert!(compiled.diagnostics.is_empty());
//! assert!(compiled.object.is_some());
//! ```

mod assemble;
mod compile;
mod crash;
mod depend;
mod execute;
mod explain;
mod jobs;
mod link;
mod options;
mod output;
mod overwrite;
mod process;
mod questions;
mod report;
mod scratch;
mod threads;
mod timing;
mod toolchain;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use attrcc_frontend::preprocess::Language;
pub use report::{Diagnostic, Place, Severity};

use compile::{Compilation, Goal};
use options::Config;

/// A failure that belongs to no place in a source file.
type Failure = Box<Diagnostic>;

fn failure(message: impl Into<String>) -> Failure {
    Box::new(Diagnostic::unplaced(Severity::Error, message))
}

/// What [`compile`] made.
#[derive(Debug)]
pub struct Compiled {
    /// The object file, unless there was an error.
    pub object: Option<Vec<u8>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Compiles `source` to an object, as `attrcc -c` would if a file called `name` held it.
///
/// `options` are those of the command line. Headers are read from the file system. A unit with `asm` text runs the
/// system assembler, whose messages are all that is ever printed.
pub fn compile(
    name: impl AsRef<Path>,
    source: impl Into<Vec<u8>>,
    options: impl IntoIterator<Item = impl Into<OsString>>,
) -> Compiled {
    let (name, source) = (name.as_ref(), source.into());
    let options = options.into_iter().map(Into::into).collect();
    let mut diagnostics = Vec::new();
    let object = crash::contain(|| {
        let config = Config::parse(Path::new(""), options)?;
        let mut compilation = Compilation::new(&config, name);
        let object = compilation.run(source, Language::C, Goal::Object);
        diagnostics = compilation.diagnostics;
        object
    });
    let object = object.map_err(|failure| diagnostics.push(*failure)).unwrap_or(None);
    Compiled { object, diagnostics }
}

/// Does what the `attrcc` command does with `arguments`, of which the first is the command's name.
///
/// This is for a `main` to return: it takes over the process's panic hook and signals, and does not free its memory.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let mut arguments = arguments.into_iter();
    let command = arguments.next().unwrap_or_default();
    let arguments = arguments.collect();
    crash::quiet_panics();
    scratch::clean_up_on_signals();
    let status = crash::contain(|| {
        let mut config = Config::parse(Path::new(&command), arguments)?;
        config.frees_memory = false;
        Ok(jobs::run(&config))
    });
    ExitCode::from(status.unwrap_or_else(|failure| {
        let mut reporter = report::Reporter::new(report::Style::default());
        reporter.report(*failure);
        reporter.finish()
    }))
}
