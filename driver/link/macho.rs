//! The linker's arguments for macOS.

use std::path::Path;

use attrcc_frontend::target::Arch;

use super::Line;
use crate::Failure;
use crate::options::Product;

impl Line<'_> {
    pub(super) fn macho(&mut self, program: &Path) -> Result<(), Failure> {
        let link = self.link;
        self.words(if self.config.language.target.arch == Arch::X86_64 { "-arch x86_64" } else { "-arch arm64" });
        let version = self.config.code.settings.system_version.map(|part| part.to_string()).join(".");
        self.words(&format!("-platform_version macos {version} {version}"));
        self.words(match link.product {
            Product::Program => "-execute",
            Product::Shared => "-dylib",
            Product::Relocatable => "-r",
        });
        self.words_if(link.export_dynamic, "-export_dynamic");
        self.push("-final_output");
        self.push(program);
        let needs_sdk = link.default_libraries && link.product != Product::Relocatable;
        match self.toolchain.sysroot() {
            Some(sdk) => self.arguments.extend(["-syslibroot".into(), sdk.into()]),
            None if needs_sdk => return Err(self.missing("libSystem")),
            None => {}
        }
        self.inputs();
        self.words_if(needs_sdk, "-lSystem");
        Ok(())
    }
}
