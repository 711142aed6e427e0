//! Runs each C file under `tests/cases` on each of its targets and levels.

use std::path::{Path, PathBuf};

use attrcc_tests::case::{Job, jobs};
use attrcc_tests::command::c_files;
use libtest_mimic::{Arguments, Trial};

fn trial(job: Job, root: &Path, flags: &'static [&str]) -> Trial {
    let case = job.file.strip_prefix(root).expect("the case is under the root").with_extension("");
    let name = format!("{} {} {}{}", case.display(), job.platform.triple, job.level, flags.concat());
    let compiler = std::env::var_os("ATTRCC").map_or_else(|| env!("CARGO_BIN_EXE_attrcc").into(), PathBuf::from);
    Trial::test(name, move || Ok(job.run(&compiler, flags)?))
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let under = |folder: &Path| c_files(folder).into_iter().flat_map(|file| jobs(&file));
    let mut trials: Vec<Trial> = under(&root).map(|job| trial(job, &root, &[])).collect();
    // What the object writer can say, the assembly printer must say too.
    let printed = under(&root.join("emission")).filter(|job| job.platform.matches("elf"));
    trials.extend(printed.map(|job| trial(job, &root, &["-fno-integrated-as"])));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
