//! Runs the system assembler: binutils' where it has one for the target, and otherwise LLVM's.

use std::path::Path;
use std::process::Command;

use attrcc_frontend::target::{Arch, Format};

use crate::options::Config;
use crate::output::{self, describe};
use crate::process::{self, joined, operand};
use crate::scratch::Scratch;
use crate::toolchain::Toolchain;
use crate::{Failure, failure};

/// Assembly, and who wrote it.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// The compiler, which describes the processor and the debugging information in the text itself.
    Compiled(&'a [u8]),
    Preprocessed(&'a [u8]),
    File(&'a Path),
}

pub fn assemble(source: Source, config: &Config) -> Result<Vec<u8>, Failure> {
    let folder = Scratch::folder()?;
    let object = folder.path().join("unit.o");
    let mut command = assembler(!matches!(source, Source::Compiled(_)), config)?;
    command.args(config.search.user.iter().map(|folder| joined("-I", folder)));
    command.args(&config.assembler_arguments).arg("-o").arg(&object);
    match source {
        Source::Compiled(text) | Source::Preprocessed(text) => {
            command.stdin(output::as_input(&folder.path().join("unit.s"), text)?)
        }
        Source::File(path) => command.arg(operand(path)),
    };
    process::run(command, config)?;
    match std::fs::read(&object) {
        Err(error) if !config.dry_run => Err(failure(format!("the assembler made no object: {}", describe(&error)))),
        bytes => Ok(bytes.unwrap_or_default()),
    }
}

fn assembler(is_handwritten: bool, config: &Config) -> Result<Command, Failure> {
    let (toolchain, target) = (Toolchain::new(config), config.language.target);
    let wants_lines = is_handwritten && config.code.dwarf.is_some();
    if let Some(program) = toolchain.binutil("as") {
        let mut command = Command::new(program);
        match (target.format(), target.arch) {
            (Format::MachO, arch) => command.args(["-arch", if arch == Arch::X86_64 { "x86_64" } else { "arm64" }]),
            (_, Arch::X86_64) => command.arg("--64"),
            (_, Arch::Aarch64) => command.args(config.processor.iter().filter_map(|name| processor_option(name))),
        };
        if wants_lines && target.format() != Format::MachO {
            for (old, new) in &config.debug_prefix_map.0 {
                command.arg("--debug-prefix-map").arg([&**old, new].join("=".as_ref()));
            }
        }
        command.args(wants_lines.then_some("-g"));
        return Ok(command);
    }
    let missing = || toolchain.missing("an assembler", toolchain.tools_package("llvm-19"));
    let mut command = Command::new(toolchain.llvm_tool("llvm-mc").ok_or_else(missing)?);
    let [major, minor, patch] = config.code.settings.system_version;
    let triple = target.triple().replace("darwin", &format!("macosx{major}.{minor}.{patch}"));
    command.arg("-filetype=obj").arg(joined("-triple=", triple)).args(wants_lines.then_some("-g"));
    command.args((target.is_darwin() && target.arch == Arch::Aarch64).then_some("-mcpu=apple-m1"));
    Ok(command)
}

/// How binutils is told of an AArch64 architecture or processor, if it knows the name.
fn processor_option(name: &str) -> Option<String> {
    let is_known = ["cortex", "neoverse", "generic"].iter().any(|family| name.starts_with(family));
    if name.starts_with("armv") { Some(format!("-march={name}")) } else { is_known.then(|| format!("-mcpu={name}")) }
}
