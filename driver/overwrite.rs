//! Refuses an output that is one of the inputs. The linker cannot, as it writes under another name.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::options::{Config, Input};
use crate::{Failure, failure, output};

/// The linker's options that name a file for it to read.
const READING: [&str; 5] = ["-T", "--script", "--version-script", "--dynamic-list", "--just-symbols"];
/// And those without an operand that often stand before a file.
const GROUPING: [&str; 3] = ["--whole-archive", "--no-whole-archive", "--start-group"];

/// Fails if `output` is one of the `headers`, or a file that the command line gives to be read.
pub fn refuse<'a>(output: &Path, headers: impl Iterator<Item = &'a Path>, config: &'a Config) -> Result<(), Failure> {
    let named = config.input_files().chain(config.response_files.iter().map(AsRef::as_ref));
    let Some(input) = output::same_file(output, named.chain(linker_files(config)).chain(headers)) else {
        return Ok(());
    };
    Err(failure(format!("the output {} is the same file as the input {}", output.display(), input.display())))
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
    if word.starts_with(b"-") {
        let operand = READING.iter().find_map(|option| word.strip_prefix(option.as_bytes()))?;
        return Some(operand.strip_prefix(b"=").unwrap_or(operand));
    }
    let is_known = READING.iter().chain(&GROUPING).any(|option| option.as_bytes() == previous);
    (is_known || previous.starts_with(b"-l") || previous.contains(&b'=') || !previous.starts_with(b"-")).then_some(word)
}
