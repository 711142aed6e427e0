//! Writes outputs. A regular file appears whole or not at all; anything else is written through, and never replaced.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::scratch::Scratch;
use crate::{Failure, failure};

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The message of an error of the system, without Rust's additions.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    failure(format!("cannot write {}: {}", path.display(), describe(error)))
}

/// Whether the two paths lead to one regular file.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    let identity = |path: &Path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|it| (it.dev(), it.ino()));
    identity(first).is_some_and(|first| Some(first) == identity(second))
}

/// The regular file, old or new, that can be replaced to write `path`: a symbolic link leads to it.
fn replaceable(path: &Path) -> Option<PathBuf> {
    match fs::symlink_metadata(path) {
        _ if is_standard_stream(path) => None,
        Err(_) => Some(path.to_owned()),
        Ok(metadata) if metadata.is_file() => Some(path.to_owned()),
        // `/dev/stdout` is a link too, but to a file that someone holds open.
        Ok(_) if path.starts_with("/dev") || path.starts_with("/proc") => None,
        Ok(_) => fs::canonicalize(path).ok().filter(|target| target.is_file()),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    write(Path::new("-"), bytes)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let staged = replaceable(path).and_then(|target| Some((Scratch::file_in(folder_of(&target)).ok()?, target)));
    let result = match staged {
        Some(((mut file, scratch), target)) => file.write_all(bytes).and_then(|()| fs::rename(scratch.path(), target)),
        None => write_through(path, bytes),
    };
    result.map_err(|error| cannot_write(path, &error))
}

fn write_through(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if is_standard_stream(path) {
        let mut stdout = io::stdout().lock();
        return stdout.write_all(bytes).and_then(|()| stdout.flush());
    }
    File::create(path)?.write_all(bytes)
}

/// Has another program make the output, at the path that `make` is given. That path has the output's own file name,
/// which a linker writes into a DLL.
pub fn produce(path: &Path, make: impl FnOnce(&Path) -> Result<(), Failure>) -> Result<(), Failure> {
    let beside =
        replaceable(path).and_then(|target| Some((Scratch::folder_in(folder_of(&target)).ok()?, Some(target))));
    let (folder, target) = beside.map_or_else(|| Scratch::folder().map(|folder| (folder, None)), Ok)?;
    let staged = folder.path().join(path.file_name().unwrap_or("output".as_ref()));
    make(&staged)?;
    let result = match target {
        // A linker that was only asked for its version makes nothing.
        _ if !staged.exists() => Ok(()),
        Some(target) => fs::rename(&staged, target),
        None => fs::read(&staged).and_then(|bytes| write_through(path, &bytes)).and_then(|()| copy_mode(&staged, path)),
    };
    result.map_err(|error| cannot_write(path, &error))
}

/// Makes a program executable that was written through a link to a new file.
fn copy_mode(from: &Path, to: &Path) -> io::Result<()> {
    if to.is_file() { fs::set_permissions(to, fs::metadata(from)?.permissions()) } else { Ok(()) }
}
