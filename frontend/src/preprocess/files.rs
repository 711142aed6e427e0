//! Finds and reads headers. Each path is opened at most once.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Directory, Settings};
use crate::lex;
use crate::name::Name;
use crate::source::{PathId, Text};

const MAX_HEADER_BYTES: u64 = 1 << 29;

#[derive(Clone, Debug)]
pub struct Dependency {
    pub path: PathBuf,
    pub is_system: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FileId(usize);

/// What is known of a file, under whichever of its names.
pub(super) struct File {
    pub text: Arc<Text>,
    /// The macro whose definition makes the whole file empty.
    pub guard: Option<Name>,
    pub once: bool,
    pub was_entered: bool,
    /// Its size and the second of its last change, if it is on disk.
    stamp: Option<(u64, i64)>,
    /// Whether it is in the list of dependencies, or has no place there.
    is_listed: bool,
}

pub(super) struct Found {
    pub file: FileId,
    pub path: PathBuf,
    pub is_system: bool,
    /// The directory at which `#include_next` goes on.
    pub next_directory: Option<usize>,
}

/// A header that is there and cannot be used.
pub(super) type Lookup<T> = Result<Option<T>, String>;

#[derive(Default)]
pub(super) struct Files {
    files: Vec<File>,
    by_path: FxHashMap<Vec<u8>, Option<FileId>>,
    by_inode: FxHashMap<(u64, u64), FileId>,
    /// The files that have said `#pragma once`.
    once_by_stamp: FxHashMap<(u64, i64), Vec<FileId>>,
    pub dependencies: Vec<Dependency>,
    /// Each header that an `#include` entered, with its depth from 1.
    pub entered: Vec<(usize, PathId)>,
}

impl Files {
    /// Looks for `name` in the directories from the one numbered `first` on.
    pub fn search(&mut self, name: &Path, first: usize, settings: &Settings) -> Lookup<Found> {
        for (index, directory) in settings.directories.iter().enumerate().skip(first) {
            let found = match directory {
                Directory::User(path) | Directory::System(path) => self.open(path.join(name), settings)?,
                Directory::Embedded(header) => self.embedded(name, *header),
            };
            if let Some(found) = found {
                let is_system = !matches!(directory, Directory::User(_));
                return Ok(Some(Found { is_system, next_directory: Some(index + 1), ..found }));
            }
        }
        Ok(None)
    }

    pub fn open(&mut self, path: PathBuf, settings: &Settings) -> Lookup<Found> {
        let key = path.as_os_str().as_bytes();
        let file = match self.by_path.get(key) {
            Some(&known) => known,
            None => {
                let file = self.read(&path, settings).map_err(|error| format!("{}: {error}", path.display()))?;
                self.by_path.insert(key.to_owned(), file);
                file
            }
        };
        Ok(file.map(|file| Found { file, path, is_system: false, next_directory: None }))
    }

    fn read(&mut self, path: &Path, settings: &Settings) -> io::Result<Option<FileId>> {
        use io::ErrorKind::{InvalidFilename, InvalidInput, NotADirectory, NotFound};
        let file = match fs::File::open(path) {
            Err(error) if matches!(error.kind(), NotFound | NotADirectory | InvalidFilename | InvalidInput) => {
                return Ok(None);
            }
            other => other?,
        };
        let metadata = file.metadata()?;
        let inode = (metadata.dev(), metadata.ino());
        if metadata.is_dir() || self.by_inode.contains_key(&inode) {
            return Ok(self.by_inode.get(&inode).copied());
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(MAX_HEADER_BYTES) as usize + 1);
        if file.take(MAX_HEADER_BYTES).read_to_end(&mut bytes)? as u64 == MAX_HEADER_BYTES {
            return Err(io::Error::other(format!("it is past the limit of {MAX_HEADER_BYTES} bytes for a header")));
        }
        let id = self.add(lex::normalize(bytes, settings.trigraphs).map_err(io::Error::other)?, false);
        self.by_inode.insert(inode, id);
        self.get(id).stamp = Some((metadata.len(), metadata.mtime()));
        Ok(Some(id))
    }

    /// The name stands in angle brackets, by which tools that read line markers know that it is not on disk.
    fn embedded(&mut self, name: &Path, header: fn(&str) -> Option<&'static str>) -> Option<Found> {
        let text = header(name.to_str()?)?;
        let key = format!("<attrcc/{}>", name.display()).into_bytes();
        let path = PathBuf::from(OsStr::from_bytes(&key));
        let file = self.by_path.get(&key).copied().flatten().unwrap_or_else(|| self.add(text.into(), true));
        self.by_path.insert(key, Some(file));
        Some(Found { file, path, is_system: true, next_directory: None })
    }

    fn add(&mut self, bytes: Vec<u8>, is_listed: bool) -> FileId {
        self.files.push(File {
            text: Text::new(bytes),
            guard: None,
            once: false,
            was_entered: false,
            stamp: None,
            is_listed,
        });
        FileId(self.files.len() - 1)
    }

    pub fn mark_once(&mut self, id: FileId) {
        if let (false, Some(stamp)) = (std::mem::replace(&mut self.get(id).once, true), self.get(id).stamp) {
            self.once_by_stamp.entry(stamp).or_default().push(id);
        }
    }

    /// Whether `#pragma once` or `#import` has ruled the file out. As in GCC, a copy with the same time is the same file.
    pub fn is_spent(&self, id: FileId) -> bool {
        let file = &self.files[id.0];
        let mut alike = file.stamp.and_then(|stamp| self.once_by_stamp.get(&stamp)).into_iter().flatten();
        (file.once && file.was_entered) || alike.any(|other| self.files[other.0].text.bytes() == file.text.bytes())
    }

    pub fn depend_on(&mut self, found: &Found) {
        if !std::mem::replace(&mut self.get(found.file).is_listed, true) {
            self.dependencies.push(Dependency { path: found.path.clone(), is_system: found.is_system });
        }
    }

    pub fn get(&mut self, id: FileId) -> &mut File {
        &mut self.files[id.0]
    }
}
