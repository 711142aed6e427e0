//! Where a target's headers, libraries and tools are on this machine, and which package to install if they are not.

use std::collections::HashSet;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use attrcc_frontend::preprocess::Directory;
use attrcc_frontend::target::{Arch, Os, Target};

use crate::options::Config;
use crate::{Failure, failure};

/// The suffixes under which distributions install LLVM's tools, best first.
const LLVM_SUFFIXES: [&str; 9] = ["-22", "-21", "-20", "-19", "", "-18", "-17", "-16", "-15"];

#[derive(Clone, Copy)]
pub struct Toolchain<'a> {
    config: &'a Config,
    host: Target,
    target: Target,
}

impl<'a> Toolchain<'a> {
    pub fn new(config: &'a Config) -> Toolchain<'a> {
        Toolchain { config, host: Target::host(), target: config.language.target }
    }

    /// Whether this machine's own tools serve the target.
    pub fn is_native(self) -> bool {
        let host = self.host;
        host.format() == self.target.format() && (host.arch == self.target.arch || host.is_darwin())
    }

    /// The triple that names the target's binutils and libgcc, which musl shares with glibc.
    fn gnu_triple(self) -> &'static str {
        Target::new(self.target.arch, if self.target.is_linux() { Os::Linux } else { self.target.os }).triple()
    }

    pub fn sysroot(self) -> Option<PathBuf> {
        let sdk = || {
            let installed = Path::new("/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk");
            std::env::var_os("SDKROOT").map(PathBuf::from).or_else(|| installed.exists().then(|| installed.into()))
        };
        self.config.sysroot.clone().or_else(|| self.target.is_darwin().then(sdk).flatten())
    }

    /// The folders of `list`, in which `%` is the triple, under the system root.
    fn rooted(self, list: &str) -> Vec<PathBuf> {
        let root = self.sysroot().unwrap_or_else(|| "/".into());
        list.split_whitespace().map(|folder| root.join(folder.replace('%', self.target.triple()))).collect()
    }

    /// A cross target also searches `/usr/include`, which proves nothing about its own library.
    pub fn has_library_headers(self) -> bool {
        let is_own = |folder: &PathBuf| self.is_native() || folder != Path::new("/usr/include");
        self.library_headers().into_iter().filter(is_own).any(|folder| folder.join("stdio.h").exists())
    }

    fn library_headers(self) -> Vec<PathBuf> {
        self.rooted(match self.target.os {
            _ if self.sysroot().is_some() => "usr/local/include usr/include/% usr/include %/include include",
            Os::Linux if self.is_native() => "usr/local/include usr/include/% usr/include",
            Os::Linux => "usr/%/include usr/include/% usr/include",
            Os::LinuxMusl => "usr/include/% usr/%/include usr/local/musl/include",
            Os::Windows => "usr/%/include usr/%/sys-root/mingw/include",
            Os::Darwin => "",
        })
    }

    /// The directories to search for headers, and how many of the first serve only `#include "name"`.
    pub fn header_directories(self) -> (Vec<Directory>, usize) {
        let search = &self.config.search;
        let listed = |name| {
            std::env::var_os(name)
                .filter(|list| !list.is_empty())
                .map_or(Vec::new(), |list| std::env::split_paths(&list).collect())
        };
        let existing = |lists: &[&[PathBuf]]| -> Vec<(PathBuf, PathBuf)> {
            let resolve = |path: &PathBuf| {
                let path = self.under_sysroot(path);
                Some((Path::new(".").join(&path).canonicalize().ok()?, path))
            };
            lists.iter().copied().flatten().filter_map(resolve).collect()
        };
        let standard = if search.no_standard { Vec::new() } else { self.library_headers() };
        // A directory that is listed twice keeps its first place, but a system directory never loses its place to -I.
        let mut seen = HashSet::new();
        let mut last_resort = Vec::new();
        let mut fresh = |list: Vec<(PathBuf, PathBuf)>, kind: fn(PathBuf) -> Directory| -> Vec<Directory> {
            let mut directory = |real: &Path, path| {
                if !is_gcc_header_folder(real) {
                    return kind(path);
                }
                last_resort.push(Directory::System(path));
                self.own_headers()
            };
            list.into_iter()
                .filter_map(|(real, path)| seen.insert(real.clone()).then(|| directory(&real, path)))
                .collect()
        };
        let prefixed: Vec<_> = self.config.prefixes.iter().map(|prefix| prefix.join("include")).collect();
        let system = fresh(existing(&[&prefixed, &search.system, &listed("C_INCLUDE_PATH")]), Directory::System);
        let mut library = fresh(existing(&[&standard]), Directory::System);
        let after = fresh(existing(&[&search.after]), Directory::System);
        let user = fresh(existing(&[&search.user, &listed("CPATH")]), Directory::User);
        if !search.no_standard {
            // musl has its own freestanding headers, which its other headers count on.
            let place = if self.target.os == Os::LinuxMusl { library.len() } else { 0 };
            library.insert(place, self.own_headers());
        }
        let quote = distinct_quote_folders(existing(&[&search.quote]), &user);
        let quote_count = quote.len();
        ([quote, user, system, library, after, last_resort].concat(), quote_count)
    }

    fn own_headers(self) -> Directory {
        let is_x86 = self.target.arch == Arch::X86_64;
        Directory::Embedded(if is_x86 { attrcc_runtime::x86_header } else { attrcc_runtime::header })
    }

    /// A leading `=` stands for the system root.
    fn under_sysroot(self, path: &Path) -> PathBuf {
        match path.strip_prefix("=") {
            Ok(rest) => self.sysroot().unwrap_or_else(|| "/".into()).join(rest),
            Err(_) => path.to_owned(),
        }
    }

    /// The folder of the newest libgcc for the target, which also holds `crtbegin.o`.
    pub fn libgcc_folder(self) -> Option<PathBuf> {
        let entries = |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let is_ours = |folder: &PathBuf| {
            Target::parse(&name(folder))
                .is_some_and(|target| target.arch == self.target.arch && target.format() == self.target.format())
        };
        let version = |folder: &PathBuf| {
            let name = name(folder);
            (name.split(['.', '-']).map_while(|part| part.parse().ok()).collect::<Vec<u32>>(), name)
        };
        let mut parents = self.rooted("usr/lib/gcc lib/gcc");
        parents.extend(["/usr/lib/gcc", "/usr/lib/gcc-cross", "/usr/lib64/gcc"].map(PathBuf::from));
        parents.into_iter().find_map(|parent| {
            let versions = entries(parent).filter(is_ours).flat_map(entries);
            versions.filter(|folder| folder.join("libgcc.a").exists()).max_by_key(version)
        })
    }

    /// Where start files and libraries are, apart from `-L`.
    pub fn library_folders(self) -> Vec<PathBuf> {
        let standard = self.rooted(match self.target.os {
            _ if self.sysroot().is_some() => "usr/lib/% lib/% usr/lib64 lib64 usr/lib %/lib lib",
            Os::Linux if self.is_native() => "usr/lib/% lib/% usr/lib64 lib64 usr/lib lib",
            Os::Linux => "usr/%/lib usr/lib/%",
            Os::LinuxMusl => "usr/lib/% usr/%/lib usr/local/musl/lib",
            Os::Windows => "usr/%/lib usr/%/sys-root/mingw/lib",
            Os::Darwin => "",
        });
        let listed = std::env::var_os("LIBRARY_PATH").filter(|_| self.is_native()).unwrap_or_default();
        let all = self.config.prefixes.iter().cloned().chain(self.libgcc_folder()).chain(standard);
        all.chain(std::env::split_paths(&listed)).filter(|folder| folder.is_dir()).collect()
    }

    /// The first of `names` that `-B` or `PATH` has.
    pub fn find_program(self, names: &[String]) -> Option<PathBuf> {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let is_program =
            |path: &PathBuf| path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0);
        let in_prefixes = self.config.prefixes.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
        let in_path = names.iter().flat_map(|name| std::env::split_paths(&path).map(move |folder| folder.join(name)));
        in_prefixes.chain(in_path).find(is_program)
    }

    /// The target's own `name` from binutils.
    pub fn binutil(self, name: &str) -> Option<PathBuf> {
        let in_prefix = self.config.prefixes.iter().map(|folder| folder.join(name)).find(|path| path.is_file());
        let native = self.is_native().then(|| name.to_owned());
        let prefixed = [self.target.triple(), self.gnu_triple()].map(|triple| format!("{triple}-{name}"));
        in_prefix.or_else(|| self.find_program(&native.into_iter().chain(prefixed).collect::<Vec<_>>()))
    }

    pub fn llvm_tool(self, name: &str) -> Option<PathBuf> {
        self.find_program(&LLVM_SUFFIXES.map(|suffix| format!("{name}{suffix}")))
    }

    /// The Debian package with the target's assembler and linker; `llvm` is the one to name if binutils has none.
    pub fn tools_package(self, llvm: &'static str) -> &'static str {
        match (self.target.arch, self.target.os) {
            (_, Os::Darwin) | (Arch::Aarch64, Os::Windows) => llvm,
            (Arch::X86_64, Os::Windows) => "binutils-mingw-w64-x86-64",
            _ if self.is_native() => "binutils",
            (Arch::X86_64, _) => "binutils-x86-64-linux-gnu",
            (Arch::Aarch64, _) => "binutils-aarch64-linux-gnu",
        }
    }

    /// What to do when the target's C library, or its libgcc, is not there.
    pub fn library_advice(self) -> &'static str {
        match (self.target.arch, self.target.os) {
            (_, Os::Darwin) => "name a macOS SDK with -isysroot or SDKROOT",
            (_, Os::LinuxMusl) => "install the package musl-dev, or name a musl installation with --sysroot",
            (Arch::X86_64, Os::Windows) => "install the package gcc-mingw-w64-x86-64",
            (Arch::Aarch64, Os::Windows) => "name an llvm-mingw installation with --sysroot",
            _ if self.is_native() => "install the packages libc6-dev and libgcc-12-dev",
            (Arch::X86_64, _) => "install the packages libc6-dev-amd64-cross and libgcc-12-dev-amd64-cross",
            (Arch::Aarch64, _) => "install the packages libc6-dev-arm64-cross and libgcc-12-dev-arm64-cross",
        }
    }

    pub fn missing(self, what: &str, package: &str) -> Failure {
        failure(format!("cannot find {what} for {}; install the package {package}", self.target))
    }
}

/// GCC's own headers need its built-in functions, so their folder stands for ours, and is itself searched last.
/// Builds that use `-nostdinc` get its name from `-print-file-name=include`.
fn is_gcc_header_folder(folder: &Path) -> bool {
    let is_under_gcc = folder.ancestors().nth(3).is_some_and(|it| it.ends_with("gcc") || it.ends_with("gcc-cross"));
    is_under_gcc && folder.ends_with("include") && folder.with_file_name("libgcc.a").exists()
}

/// A folder that came twice in a row of searches would make `#include_next` find a header again.
fn distinct_quote_folders(mut folders: Vec<(PathBuf, PathBuf)>, next: &[Directory]) -> Vec<Directory> {
    let mut seen = HashSet::new();
    folders.retain(|(real, _)| seen.insert(real.clone()));
    if let Some(Directory::User(first)) = next.first() {
        folders.pop_if(|(real, _)| first.canonicalize().is_ok_and(|first| first == *real));
    }
    folders.into_iter().map(|(_, path)| Directory::User(path)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cases cannot see this on an x86-64 machine.
    #[test]
    fn advice_for_x86_64_on_another_machine() {
        let config = Config::parse(Path::new(""), vec!["--target=x86_64-linux-gnu".into()]).unwrap();
        let toolchain = Toolchain { host: Target::new(Arch::Aarch64, Os::Linux), ..Toolchain::new(&config) };
        let libraries = "install the packages libc6-dev-amd64-cross and libgcc-12-dev-amd64-cross";
        assert_eq!(toolchain.library_advice(), libraries);
        assert_eq!(toolchain.tools_package("lld-19"), "binutils-x86-64-linux-gnu");
    }
}
