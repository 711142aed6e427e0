//! Writes outputs. A regular file appears whole or not at all; anything else is written through, and never replaced.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use crate::scratch::Scratch;
use crate::{Failure, failure};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The message of an error of the system, without Rust's additions.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    let name = if is_standard_stream(path) { Path::new("to standard output") } else { path };
    failure(format!("cannot write {}: {}", name.display(), describe(error)))
}

/// The device and the inode of a regular file, by which two paths are known to lead to one.
pub type Identity = (u64, u64);

pub fn identity(path: &Path) -> Option<Identity> {
    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|it| (it.dev(), it.ino()))
}

/// The regular file, old or new, that can be replaced to write `path`: symbolic links lead to it.
fn replaceable(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::symlink_metadata(&path) {
            _ if is_standard_stream(&path) => break,
            Err(_) => return Some(path),
            Ok(metadata) if metadata.is_file() => return Some(path),
            // `/dev/stdout` is a link too, but to a file that someone holds open.
            Ok(_) if path.starts_with("/dev") || path.starts_with("/proc") => break,
            Ok(_) => path = folder_of(&path).join(fs::read_link(&path).ok()?),
        }
    }
    None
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
        Some(((file, scratch), target)) => {
            write_sparsely(&file, bytes).and_then(|()| fs::rename(scratch.path(), target))
        }
        None => write_through(path, bytes),
    };
    result.map_err(|error| cannot_write(path, &error))
}

/// Leaves long runs of zeros as holes in a new file.
fn write_sparsely(file: &File, bytes: &[u8]) -> io::Result<()> {
    const BLOCK: usize = 1 << 20;
    let is_hole = |block: &[u8]| block.chunks(4096).all(|page| page == [0; 4096]);
    for (index, block) in bytes.chunks(BLOCK).enumerate() {
        // The last block gives the file its length.
        if (index + 1) * BLOCK >= bytes.len() || !is_hole(block) {
            file.write_all_at(block, (index * BLOCK) as u64)?;
        }
    }
    Ok(())
}

fn write_through(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if is_standard_stream(path) {
        let mut stdout = io::stdout().lock();
        return stdout.write_all(bytes).and_then(|()| stdout.flush());
    }
    // A regular file comes here if its folder takes no other. Then it is better empty than cut short.
    let mut file = File::create(path)?;
    file.write_all(bytes).inspect_err(|_| _ = file.set_len(0))
}

/// Writes a temporary file, and opens it for another program to read.
pub fn as_input(path: &Path, bytes: &[u8]) -> Result<File, Failure> {
    fs::write(path, bytes).and_then(|()| File::open(path)).map_err(|error| cannot_write(path, &error))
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

/// Makes a program executable that was written through.
fn copy_mode(from: &Path, to: &Path) -> io::Result<()> {
    if to.is_file() { fs::set_permissions(to, fs::metadata(from)?.permissions()) } else { Ok(()) }
}
