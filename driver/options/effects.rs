//! The effects of those options that need more than a line.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use attrcc_frontend::attributes::{Hardening, Thunk, Zeroing};
use attrcc_frontend::diagnostics::Warning;
use attrcc_frontend::options::{Relocation, Standard};
use attrcc_frontend::preprocess::MacroCommand;
use attrcc_frontend::target::{Arch, Features};
use attrcc_targets::Patch;

use super::row::Given;
use super::{Config, Input, Kind, Stage, classify, unused};
use crate::process::joined;

type Outcome = Result<(), String>;

/// The complaint of a row that takes a whole family of names, about one that is not in the family.
pub const UNKNOWN: &str = "unknown";

impl Config {
    pub(super) fn stop_after(&mut self, stage: Stage) {
        self.stage = self.stage.min(stage);
    }

    pub(super) fn define(&mut self, name: &str) {
        self.preprocessor.commands.push(MacroCommand::Define(name.into()));
    }

    pub(super) fn pass_to_linker(&mut self, arguments: impl IntoIterator<Item = impl Into<OsString>>) {
        self.inputs.extend(arguments.into_iter().map(|argument| Input::Linker(argument.into())));
    }

    fn require(&self, arch: Arch) -> Outcome {
        if self.language.target.arch == arch { Ok(()) } else { Err(UNKNOWN.to_owned()) }
    }
}

pub fn language(config: &mut Config, given: Given) -> Outcome {
    config.explicit.kind = given.choice(&[
        ("c", Some(Kind::C)),
        ("c-header", Some(Kind::Header)),
        ("cpp-output", Some(Kind::Preprocessed)),
        ("assembler", Some(Kind::Assembly)),
        ("assembler-with-cpp", Some(Kind::AssemblyWithDirectives)),
        ("none", None),
    ])?;
    Ok(())
}

pub fn standard(config: &mut Config, given: Given) -> Outcome {
    let name = if given.name == "-ansi" { "c90" } else { given.text() };
    let year = ["gnu", "c", "iso9899:"].into_iter().find_map(|family| name.strip_prefix(family));
    config.language.standard = match year.unwrap_or_default() {
        "89" | "90" | "1990" => Standard::C89,
        "199409" => Standard::C94,
        "99" | "9x" | "1999" | "199x" => Standard::C99,
        "11" | "1x" | "2011" => Standard::C11,
        "17" | "18" | "2017" | "2018" => Standard::C17,
        "23" | "2x" | "2024" => Standard::C23,
        _ => return Err("the standards are c89, c99, c11, c17 and c23, and gnu89 to gnu23".to_owned()),
    };
    config.language.gnu = name.starts_with("gnu");
    config.preprocessor.trigraphs = !config.language.gnu && config.language.standard < Standard::C23;
    Ok(())
}

pub fn optimize(config: &mut Config, given: Given) -> Outcome {
    let language = &mut config.language;
    (language.optimize, language.optimize_size) = match given.text() {
        "" | "g" => (1, false),
        "s" | "z" => (2, true),
        "fast" => (3, false),
        _ => (given.number::<u32>()?.min(3) as u8, false),
    };
    config.explicit.is_fastest = given.text() == "fast";
    Ok(())
}

pub fn fast_math(config: &mut Config, given: Given) {
    let (explicit, is_on) = (&mut config.explicit, given.is_on);
    (explicit.fast_math, explicit.finite_math, explicit.math_errno) = (Some(is_on), Some(is_on), Some(!is_on));
}

pub fn debug(config: &mut Config, given: Given) -> Outcome {
    let default = if config.language.target.is_linux() { 5 } else { 4 };
    if given.name == "-gdwarf-" {
        config.explicit.dwarf_version = Some(given.choice(&[("2", 2), ("3", 3), ("4", 4), ("5", 5)])?);
    } else if !matches!(given.text(), "" | "0" | "1" | "2" | "3") {
        return Err(UNKNOWN.to_owned());
    }
    config.code.dwarf = (given.text() != "0").then_some(default);
    Ok(())
}

pub fn relocation(config: &mut Config, given: Given) {
    // The other formats have only one kind of code.
    if config.language.target.is_linux() {
        config.language.relocation = match given.name {
            _ if !given.is_on => Relocation::Static,
            "-fpic" | "-fPIC" => Relocation::Pic,
            _ => Relocation::Pie,
        };
    }
}

pub fn dependencies(config: &mut Config, given: Given) {
    config.depend.wanted = true;
    config.depend.system_headers = !given.name.starts_with("-MM");
    if !given.name.ends_with('D') {
        config.depend.only = true;
        config.warnings.silent = true;
        config.stop_after(Stage::Preprocess);
    }
}

/// `-Wp,` holds options that we know under the same names, but there `-MD` and `-MMD` take a file.
pub fn preprocessor_options(config: &mut Config, given: Given) -> Outcome {
    let mut arguments = Vec::new();
    for argument in given.list() {
        let takes_file = argument == "-MD" || argument == "-MMD";
        arguments.extend([argument].into_iter().chain(takes_file.then(|| "-MF".into())));
    }
    classify(&arguments).and_then(|arguments| config.apply(&arguments)).map_err(|failure| failure.message)
}

pub fn prefix_map(config: &mut Config, given: Given) -> Outcome {
    let bytes = given.value.as_bytes();
    let equals = bytes.iter().rposition(|&byte| byte == b'=').ok_or("it needs OLD=NEW")?;
    let pair = || (OsStr::from_bytes(&bytes[..equals]).into(), OsStr::from_bytes(&bytes[equals + 1..]).into());
    config.preprocessor.prefix_map.0.extend((given.name != "-fdebug-prefix-map=").then(pair));
    config.debug_prefix_map.0.extend((given.name != "-fmacro-prefix-map=").then(pair));
    Ok(())
}

pub fn library(config: &mut Config, given: Given) {
    config.pass_to_linker([joined("-l", given.value)]);
}

pub fn pedantic(config: &mut Config, given: Given) {
    config.language.pedantic = given.is_on;
    config.warnings.enable(Warning::Pedantic, given.is_on);
    config.warnings.pedantic_errors |= given.name.ends_with("-errors");
}

/// `-WNAME`, `-WNAME=LEVEL`, `-Wno-NAME`, `-Werror=NAME` and `-Wno-error=NAME`.
pub fn warning(config: &mut Config, given: Given) -> Outcome {
    let (is_on, name) = given.text().strip_prefix("no-").map_or((true, given.text()), |name| (false, name));
    let error = name.strip_prefix("error=").or((name == "error-implicit-function-declaration").then(|| &name[6..]));
    let flag = error.unwrap_or(if name.is_empty() { "extra" } else { name });
    let (stem, level) = flag.split_once('=').unwrap_or((flag, "1"));
    let Some(warning) = Warning::named(flag).or_else(|| Warning::named(stem)) else {
        // As in GCC, an unknown warning can always be turned off.
        let is_harmless = !is_on || unused::is_warning(stem);
        return if is_harmless { Ok(()) } else { Err(UNKNOWN.to_owned()) };
    };
    match error {
        Some(_) => config.warnings.make_error(warning, is_on),
        None => config.warnings.enable(warning, is_on && level != "0"),
    }
    Ok(())
}

pub fn alignment(given: Given) -> Result<u64, String> {
    let first = given.text().split(':').next().and_then(|number| number.parse::<u64>().ok());
    Ok(first.filter(|&bytes| bytes <= 1 << 16).ok_or("it needs a number up to 65536")?.next_power_of_two())
}

pub fn patch_area(config: &mut Config, given: Given) -> Outcome {
    let (total, before) = given.text().split_once(',').unwrap_or((given.text(), "0"));
    let counts = total.parse::<u16>().ok().zip(before.parse::<u16>().ok()).filter(|(total, before)| before <= total);
    let (total, before) = counts.ok_or("it needs N or N,M, with M at most N and N at most 65535")?;
    config.code.patch = Patch { total: total.into(), before: before.into() };
    Ok(())
}

pub fn control_flow(config: &mut Config, given: Given) -> Outcome {
    let (none, both) = ((false, false), (true, true));
    (config.language.protect_branches, config.language.protect_returns) = if given.name == "-mbranch-protection=" {
        config.require(Arch::Aarch64)?;
        given.choice(&[
            ("none", none),
            ("bti", (true, false)),
            ("pac-ret", (false, true)),
            ("standard pac-ret+bti bti+pac-ret", both),
        ])?
    } else {
        given.choice(&[("full ", both), ("branch", (true, false)), ("return", (false, true)), ("none check", none)])?
    };
    Ok(())
}

pub fn zeroing(config: &mut Config, given: Given) -> Outcome {
    config.code.hardening.zeroing = Some(Zeroing::named(given.text()).map_err(|why| format!("it {why}"))?);
    Ok(())
}

pub fn thunks(config: &mut Config, given: Given) -> Outcome {
    config.require(Arch::X86_64)?;
    let Hardening { indirect_branch, function_return, .. } = &mut config.code.hardening;
    let choice = if given.name == "-mindirect-branch=" { indirect_branch } else { function_return };
    *choice = Some(Thunk::named(given.text()).map_err(|why| format!("it {why}"))?);
    Ok(())
}

pub fn stack_guard(config: &mut Config, given: Given) -> Outcome {
    config.code.settings.global_guard = given.choice(&[("global", true), ("tls", false)])?;
    if config.code.settings.global_guard { Ok(()) } else { config.require(Arch::X86_64) }
}

/// All addresses are relative to the code, so it runs there as it is.
pub fn kernel_model(config: &mut Config, _: Given) -> Outcome {
    config.explicit.is_kernel = true;
    config.require(Arch::X86_64)
}

pub fn macos_version(config: &mut Config, given: Given) -> Outcome {
    let parts: Result<Vec<u8>, _> = given.text().split('.').map(str::parse).collect();
    let parts = parts.ok().filter(|parts| parts.len() <= 3).ok_or("it needs a version such as 12.0")?;
    config.code.settings.system_version = std::array::from_fn(|index| parts.get(index).map_or(0, |&part| part.into()));
    Ok(())
}

pub fn processor(config: &mut Config, given: Given) -> Outcome {
    let target = &mut config.language.target;
    let features = match given.text() {
        "native" => host_features(target.arch),
        name => Features::of_processor(target.arch, name),
    };
    target.features = features.ok_or_else(|| format!("that is no processor that we know for {target}"))?;
    config.processor = Some(given.text().to_owned());
    Ok(())
}

/// The features that Linux says this machine has.
fn host_features(arch: Arch) -> Option<Features> {
    let host = attrcc_frontend::target::Target::host();
    let description = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let flags = description.lines().find(|line| line.starts_with("flags") || line.starts_with("Features"));
    let feature = |flag: &str| Features::named(arch, &flag.replace('_', ".").replace("atomics", "lse"));
    let features = flags.unwrap_or_default().split(' ').filter_map(feature).fold(host.features, Features::union);
    (host.arch == arch).then(|| features.with_implied())
}

/// `-mavx2`, `-mno-sse4.1` and their kin.
pub fn feature(config: &mut Config, given: Given) -> Outcome {
    config.require(Arch::X86_64)?;
    let is_known = Features::empty().changed(Arch::X86_64, given.text()).is_some();
    let is_absent = |name| unused::ABSENT_FEATURES.split(' ').any(|absent| absent == name);
    if !is_known && !given.text().strip_prefix("no-").is_some_and(is_absent) {
        return Err(UNKNOWN.to_owned());
    }
    config.explicit.features.push(given.text().to_owned());
    Ok(())
}

pub fn general_registers_only(config: &mut Config, _: Given) {
    let change = if config.language.target.arch == Arch::X86_64 { "no-sse" } else { "nofp" };
    config.explicit.features.push(change.to_owned());
}

/// Of `-fwrapv` and `-ftrapv`, the later one holds.
pub fn wrap(config: &mut Config, is_on: bool) {
    config.language.wrapv = is_on;
    config.code.trapv &= !is_on;
}

pub fn trap(config: &mut Config, given: Given) {
    config.code.trapv = given.is_on;
    config.language.wrapv &= !given.is_on;
}
