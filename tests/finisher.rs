//! The finisher, with no edit to make, keeps the meaning of every function of the test programs.
//!
//! Only a debug build makes the check. The count of functions is the process's, so this file has one test.
#![cfg(debug_assertions)]

use std::path::Path;

use attrcc_targets::verified_functions;
use attrcc_tests::case::{Job, jobs};
use attrcc_tests::command::c_files;
use rayon::prelude::*;

/// The cases have more than this for each architecture and level.
const FUNCTIONS: usize = 300;

/// Compiles a case as it stands. One that needs flags or splitting may be refused, and is checked when it runs.
fn compile(job: &Job) {
    let source = std::fs::read(&job.file).expect("the case can be read");
    let target = format!("--target={}", job.platform.triple);
    let compiled = attrcc::compile(&job.file, source, [&target, &job.level, "-w"]);
    let crash = compiled.diagnostics.iter().find(|it| it.severity == attrcc::Severity::Internal);
    assert!(crash.is_none(), "{} {target} {}: {crash:?}", job.file.display(), job.level);
}

#[test]
fn the_unedited_layout_of_every_function_means_the_same() {
    let files = c_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"));
    let programs: Vec<Job> = files.iter().flat_map(|file| jobs(file)).filter(Job::runs_programs).collect();
    for triple in ["x86_64-linux-gnu", "aarch64-linux-gnu"] {
        for level in ["-O0", "-O2"] {
            let before = verified_functions();
            let three = "int a(void) { return 1; } int b(void) { return 2; } int c(void) { return 3; }";
            attrcc::compile("three.c", three, [&format!("--target={triple}"), level]);
            assert_eq!(verified_functions() - before, 3, "each function is checked once");
            programs.par_iter().filter(|job| job.platform.triple == triple && job.level == level).for_each(compile);
            let count = verified_functions() - before - 3;
            println!("{triple} {level}: {count} functions");
            assert!(count > FUNCTIONS, "{triple} {level}: only {count} functions were checked");
        }
    }
}
