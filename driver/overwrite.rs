//! Refuses an output that is one of the inputs. The linker cannot, as it writes under another name.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use attrcc_frontend::preprocess::Dependency;

use crate::options::{Config, Input};
use crate::output::{Identity, identity};
use crate::{Failure, failure};

/// The linker's options that name a file for it to read, without their dashes.
const READING: [&str; 5] = ["T", "script", "version-script", "dynamic-list", "just-symbols"];
/// Those that start as `-T` does, but take an address.
const ADDRESSES: [&str; 5] = ["Ttext", "Tdata", "Tbss", "Trodata", "Tldata"];
/// How those start that take no further word, and often stand before a file.
const COMPLETE: [&str; 8] = ["l", "B", "no-", "as-needed", "whole-archive", "start-group", "end-group", "gc-sections"];

/// The files that the command line gives to be read.
pub struct Inputs<'a>(HashMap<Identity, &'a Path>);

impl<'a> Inputs<'a> {
    pub fn of(config: &'a Config) -> Self {
        let named = config.input_files().chain(config.response_files.iter().map(AsRef::as_ref));
        Self(named.chain(linker_files(config)).filter_map(|path| Some((identity(path)?, path))).collect())
    }

    /// Fails if `output` is one of them, or one of the `headers`.
    pub fn refuse(&self, output: &Path, headers: &[Dependency]) -> Result<(), Failure> {
        let Some(wanted) = identity(output) else { return Ok(()) };
        let header = || headers.iter().map(|it| it.path.as_path()).find(|path| identity(path) == Some(wanted));
        let Some(input) = self.0.get(&wanted).copied().or_else(header) else { return Ok(()) };
        Err(failure(format!("the output {} is the same file as the input {}", output.display(), input.display())))
    }
}

/// The files among the linker's own arguments. A word after an unknown option is left out: `-soname` names the output.
fn linker_files(config: &Config) -> impl Iterator<Item = &Path> {
    let words = config.inputs.iter().filter_map(|input| match input {
        Input::Linker(word) => Some(word.as_bytes()),
        Input::File(..) => None,
    });
    let previous = [&b""[..]].into_iter().chain(words.clone());
    words.zip(previous).filter_map(|(word, previous)| file_in(word, previous)).map(|it| OsStr::from_bytes(it).as_ref())
}

fn file_in<'a>(word: &'a [u8], previous: &[u8]) -> Option<&'a [u8]> {
    let starts = |option: &[u8], names: &[&str]| names.iter().any(|name| option.starts_with(name.as_bytes()));
    if let Some(option) = without_dashes(word) {
        let operand = READING.iter().find_map(|name| option.strip_prefix(name.as_bytes()))?;
        return (!starts(option, &ADDRESSES)).then(|| operand.strip_prefix(b"=").unwrap_or(operand));
    }
    let precedes_file = |option: &[u8]| {
        starts(option, &COMPLETE) || option.contains(&b'=') || READING.iter().any(|name| name.as_bytes() == option)
    };
    without_dashes(previous).is_none_or(precedes_file).then_some(word)
}

fn without_dashes(word: &[u8]) -> Option<&[u8]> {
    word.strip_prefix(b"--").or(word.strip_prefix(b"-"))
}
