//! The linker's arguments for MinGW.

use attrcc_frontend::options::StackProtector;
use attrcc_frontend::target::Arch;

use super::Line;
use crate::Failure;
use crate::options::Product;

impl Line<'_> {
    pub(super) fn coff(&mut self) -> Result<(), Failure> {
        let link = self.link;
        self.words(if self.config.language.target.arch == Arch::X86_64 { "-m i386pep" } else { "-m arm64pe" });
        if link.product == Product::Relocatable {
            self.push("-r");
            self.inputs();
            return Ok(());
        }
        self.words_if(link.windowed, "--subsystem windows");
        self.push(if link.is_static { "-Bstatic" } else { "-Bdynamic" });
        self.words_if(link.product == Product::Shared, "--shared -e DllMainCRTStartup --enable-auto-image-base");
        let first = match link.product {
            Product::Shared => "dllcrt2.o",
            _ if link.unicode => "crt2u.o",
            _ => "crt2.o",
        };
        self.start_files(&[first, "crtbegin.o"])?;
        self.inputs();
        if link.default_libraries {
            self.coff_libraries();
        }
        self.start_files(&["crtend.o"])
    }

    /// As much as can be is linked statically, so that a program needs no DLL of GCC's beside it.
    fn coff_libraries(&mut self) {
        let link = self.link;
        self.words_if(link.threads, "-lpthread");
        self.words_if(link.windowed, "-lgdi32 -lcomdlg32");
        self.push("--start-group");
        self.arguments.extend(self.find("libatomic.a").map(Into::into));
        if self.config.language.stack_protector != StackProtector::Off {
            self.arguments.extend(self.find("libssp.a").map(Into::into));
        }
        // Modules that share thread-local variables or exceptions must share the code that keeps track of them.
        let is_shared = !link.is_static && !link.static_libgcc.unwrap_or(link.product != Product::Shared);
        let libgcc = if is_shared && self.find("libgcc_s.a").is_some() { "-lgcc -lgcc_s" } else { "-lgcc -lgcc_eh" };
        self.words_if(self.find("libgcc.a").is_some(), libgcc);
        self.words("-lmingw32 -lmoldname -lmingwex -lmsvcrt -lkernel32 -ladvapi32 -lshell32 -luser32 --end-group");
    }
}
