//! Response files: `@file` stands for the words in the file, which may be quoted and may name more such files.

use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use crate::output::describe;
use crate::{Failure, failure};

/// Files that name each other stop here.
const MAX_FILES: usize = 2000;
const MAX_BYTES: u64 = 1 << 26;

/// Gives the arguments, and the files that were read.
pub fn expand(mut arguments: Vec<OsString>) -> Result<(Vec<OsString>, Vec<PathBuf>), Failure> {
    let mut expanded = Vec::with_capacity(arguments.len());
    let (mut files, mut room) = (Vec::new(), MAX_BYTES);
    arguments.reverse();
    while let Some(argument) = arguments.pop() {
        let Some(name) = argument.as_bytes().strip_prefix(b"@").map(OsStr::from_bytes) else {
            let ends_options = argument == "--";
            expanded.push(argument);
            if ends_options {
                expanded.extend(arguments.drain(..).rev());
            }
            continue;
        };
        let mut text = Vec::new();
        let read = std::fs::File::open(name).and_then(|file| file.take(room).read_to_end(&mut text));
        room -= read.map_err(|error| failure(format!("{}: {}", argument.display(), describe(&error))))? as u64;
        files.push(PathBuf::from(name));
        if files.len() > MAX_FILES || room == 0 {
            return Err(failure(format!(
                "response files are past the limit of {MAX_FILES} files or {MAX_BYTES} bytes"
            )));
        }
        if matches!(text[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            return Err(failure(format!("{}: the file is in UTF-16; save it as UTF-8", argument.display())));
        }
        arguments.extend(words(text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text)).into_iter().rev());
    }
    Ok((expanded, files))
}

fn words(text: &[u8]) -> Vec<OsString> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => word.get_or_insert_default().extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => {
                quote = Some(byte);
                word.get_or_insert_default();
            }
            _ if quote.is_none() && byte.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}

/// The text of a response file that holds `arguments`.
pub fn response_text(arguments: &[OsString]) -> Vec<u8> {
    let mut text = Vec::new();
    for argument in arguments {
        text.push(b'"');
        for &byte in argument.as_bytes() {
            text.extend(matches!(byte, b'"' | b'\\').then_some(b'\\').into_iter().chain([byte]));
        }
        text.extend(b"\"\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_arguments_survive_a_response_file() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut word = |_| (0..random.usize(..6)).map(|_| b"a \"'\\\n\t\xff@"[random.usize(..9)]).collect();
            let arguments: Vec<OsString> = (0..4).map(|index| OsString::from_vec(word(index))).collect();
            assert_eq!(words(&response_text(&arguments)), arguments);
        }
    }
}
