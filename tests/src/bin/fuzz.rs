//! Runs one fuzz target for a while, and saves each input that crashes or hangs the compiler.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use attrcc_tests::command::{sibling_compiler, write};
use attrcc_tests::fuzz::{TARGETS, corpus};
use lexopt::prelude::*;
use rayon::prelude::*;

const USAGE: &str = "\
usage: fuzz [--cc PATH] [--seconds N] [--from SEED] (preprocessor | parser | attributes | asm | format | response)
Findings are saved in the current folder.";
const HANG_SECONDS: u32 = 10;

fn fuzz() -> Result<usize, lexopt::Error> {
    let (mut compiler, mut seconds, mut first, mut target) = (sibling_compiler(), 60, 0u64, None);
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("cc") => compiler = parser.value()?.into(),
            Long("seconds") => seconds = parser.value()?.parse()?,
            Long("from") => first = parser.value()?.parse()?,
            Value(name) => target = TARGETS.iter().find(|target| name == target.name),
            _ => return Err(argument.unexpected()),
        }
    }
    let target = target.ok_or("name a target")?;
    let (corpus, deadline) = (corpus(target), Instant::now() + Duration::from_secs(seconds));
    let finds = |seed| {
        let input = target.input(&corpus, seed);
        let Err(account) = target.check(&input, seed, &compiler, HANG_SECONDS) else { return false };
        let name = format!("{}-{seed}.c", target.name);
        println!("{name}: {account}");
        write(name.into(), input);
        true
    };
    let results: Vec<bool> = (first..).take_while(|_| Instant::now() < deadline).par_bridge().map(finds).collect();
    let findings = results.iter().filter(|&&found| found).count();
    println!("{}: {findings} findings in {} inputs", target.name, results.len());
    Ok(findings)
}

fn main() -> ExitCode {
    let findings = fuzz().map_err(|error| eprintln!("{error}\n{USAGE}"));
    ExitCode::from(u8::from(findings != Ok(0)))
}
