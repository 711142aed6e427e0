//! Checks attrcc's calling conventions against GCC's, on a range of random signatures.

use std::process::ExitCode;

use attrcc_tests::abi;
use attrcc_tests::command::{parse_range, sibling_compiler};
use attrcc_tests::platform::Platform;
use lexopt::prelude::*;
use rayon::prelude::*;

const USAGE: &str = "usage: abi [--cc PATH] [--targets SELECTORS] [--print] FIRST..END";
const BATCH: usize = 25;

fn check() -> Result<bool, lexopt::Error> {
    let (mut compiler, mut targets, mut prints, mut seeds) = (sibling_compiler(), "runs".to_owned(), false, None);
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("cc") => compiler = parser.value()?.into(),
            Long("targets") => targets = parser.value()?.string()?,
            Long("print") => prints = true,
            Value(range) => seeds = Some(range.parse_with(parse_range)?),
            _ => return Err(argument.unexpected()),
        }
    }
    let seeds = seeds.ok_or("there are no seeds")?;
    if prints {
        print!("{}", abi::program(seeds));
        return Ok(true);
    }
    let starts: Vec<u64> = seeds.clone().step_by(BATCH).collect();
    let check_platform = |platform: &Platform| {
        let check_batch = |(index, &start): (usize, &u64)| {
            let level = ["-O2", "-O0"][index % 2];
            let found = abi::disagreements(start..seeds.end.min(start + BATCH as u64), &compiler, level, platform);
            found.iter().for_each(|(seed, account)| {
                println!("{} {level} {seed}: {:.300}", platform.triple, account.replace('\n', " "))
            });
            found.len()
        };
        let failures: usize = starts.par_iter().enumerate().map(check_batch).sum();
        println!("{}: {failures} of {} signatures disagree", platform.triple, seeds.end - seeds.start);
        failures
    };
    Ok(Platform::selected(&targets).map(check_platform).sum::<usize>() == 0)
}

fn main() -> ExitCode {
    let agrees = check().map_err(|error| eprintln!("{error}\n{USAGE}"));
    ExitCode::from(u8::from(agrees != Ok(true)))
}
