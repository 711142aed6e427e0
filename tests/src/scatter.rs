//! Scatters attributes over a Csmith program. None of them may change what it prints.

use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;

use crate::differential::Program;
use crate::platform::Platform;

/// The name that a line of Csmith's declares at file scope.
fn declared_name(line: &str) -> Option<&str> {
    let mut words = line.strip_prefix("static ")?.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.find(|word| word.starts_with("func_") || word.starts_with("g_"))
}

/// At most one of `choices`, each being as likely as none.
fn some_of(choices: &[&str], random: &mut Rng) -> Option<String> {
    choices.get(random.usize(..choices.len() * 2)).map(|&choice| choice.to_owned())
}

/// The attributes for `name`. They depend only on the name and the seed, so all its declarations agree.
fn attributes(name: &str, seed: u64, platform: &Platform) -> Vec<String> {
    let mut hasher = DefaultHasher::new();
    (name, seed).hash(&mut hasher);
    let random = &mut Rng::with_seed(hasher.finish());
    let section = format!("section(\".{}${name}\")", if name.starts_with("g_") { "scattered" } else { "text.own" });
    let mut groups = vec![vec!["aligned(32)", "aligned(256)"], vec![&section[..]], vec!["used"]];
    if name.starts_with("g_") {
        groups.extend(platform.matches("elf").then(|| vec!["weak"]));
    } else {
        let mut conventions = vec!["cdecl", "stdcall", "regparm(1)", "regparm(3)", "regparm(2), stdcall"];
        conventions.extend(if platform.matches("x86_64") { &["ms_abi", "sysv_abi"][..] } else { &[] });
        let mut inlining = vec!["noinline", "always_inline", "flatten", "noipa"];
        inlining.extend(platform.matches("elf").then_some("weak"));
        groups.extend([inlining, conventions, vec!["cold", "hot"], vec!["long_call"]]);
        groups.push(vec!["patchable_function_entry(3)", "patchable_function_entry(5, 2)"]);
    }
    groups.iter().filter_map(|group| some_of(group, random)).collect()
}

pub fn scatter(program: &Program, seed: u64, platform: &Platform) -> Program {
    let rewrite = |line: &str| {
        let Some(name) = declared_name(line) else { return format!("{line}\n") };
        let list = attributes(name, seed, platform).join(", ");
        let storage = match list.split(", ").find(|&attribute| attribute == "weak" || attribute == "always_inline") {
            Some("weak") => "",
            Some(_) => "static inline",
            None => "static",
        };
        format!("__attribute__(({list})) {storage}{}\n", &line["static".len()..])
    };
    let mut variant = program.clone();
    variant.source = String::from_utf8_lossy(&program.source).lines().map(rewrite).collect::<String>().into_bytes();
    variant.flags += " -mlegacy-callconv";
    variant
}
