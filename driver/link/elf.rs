//! The linker's arguments for Linux.

use attrcc_frontend::target::{Arch, Os};

use super::Line;
use crate::Failure;
use crate::options::Product;
use crate::process::joined;

impl Line<'_> {
    pub(super) fn elf(&mut self) -> Result<(), Failure> {
        let link = self.link;
        let is_x86 = self.config.language.target.arch == Arch::X86_64;
        self.words(if is_x86 { "-m elf_x86_64" } else { "-m aarch64linux -X" });
        self.arguments.extend(self.toolchain.sysroot().map(|root| joined("--sysroot=", root)));
        if link.product == Product::Relocatable {
            self.push("-r");
            self.inputs();
            return Ok(());
        }
        self.words("--build-id --eh-frame-hdr --hash-style=gnu --as-needed");
        self.words_if(!is_x86, "--fix-cortex-a53-843419");
        self.words_if(link.export_dynamic, "--export-dynamic");
        let (first, begin, end) = self.elf_mode();
        self.start_files(first.as_slice())?;
        self.start_files(&["crti.o", begin])?;
        self.inputs();
        if link.default_libraries {
            self.elf_libraries();
        }
        // It flushes subnormal numbers to zero for the whole process, which is not a library's to decide.
        let flushes = self.config.language.fast_math && link.product != Product::Shared && link.start_files;
        self.arguments.extend(flushes.then(|| self.find("crtfastmath.o")).flatten().map(Into::into));
        self.start_files(&[end, "crtn.o"])
    }

    /// Says what kind of file to make. Returns the start files for it: the C library's, and libgcc's two.
    fn elf_mode(&mut self) -> (Option<&'static str>, &'static str, &'static str) {
        let link = self.link;
        if link.product == Product::Shared {
            self.push("-shared");
            self.words_if(link.is_static, "-Bstatic");
            return (None, "crtbeginS.o", "crtendS.o");
        }
        if link.is_static_pie {
            self.words("-static -pie --no-dynamic-linker -z text");
            return (Some("rcrt1.o"), "crtbeginS.o", "crtendS.o");
        }
        if link.is_static {
            self.push("-static");
            return (Some("crt1.o"), "crtbeginT.o", "crtend.o");
        }
        let target = self.config.language.target;
        self.push("-dynamic-linker");
        self.push(match (target.arch, target.os) {
            (Arch::X86_64, Os::LinuxMusl) => "/lib/ld-musl-x86_64.so.1",
            (Arch::Aarch64, Os::LinuxMusl) => "/lib/ld-musl-aarch64.so.1",
            (Arch::X86_64, _) => "/lib64/ld-linux-x86-64.so.2",
            (Arch::Aarch64, _) => "/lib/ld-linux-aarch64.so.1",
        });
        self.words_if(link.is_pie, "-pie");
        if link.is_pie {
            (Some("Scrt1.o"), "crtbeginS.o", "crtendS.o")
        } else {
            (Some("crt1.o"), "crtbegin.o", "crtend.o")
        }
    }

    fn elf_libraries(&mut self) {
        let link = self.link;
        let is_musl = self.config.language.target.os == Os::LinuxMusl;
        let is_static = link.is_static || link.is_static_pie;
        // Wide atomic operations call libatomic. It is linked only if one of them does.
        let has_atomic = !is_musl && self.find("libatomic.a").is_some();
        self.words_if(has_atomic, "--push-state --as-needed -latomic --pop-state");
        self.words_if(link.threads, "-lpthread");
        if is_static || link.static_libgcc == Some(true) || is_musl {
            self.words("--start-group -lgcc -lgcc_eh");
            self.words_if(link.libc, "-lc");
            return self.push("--end-group");
        }
        let libgcc = "-lgcc --push-state --as-needed -lgcc_s --pop-state";
        self.words(libgcc);
        self.words_if(link.libc, "-lc");
        self.words(libgcc);
    }
}
