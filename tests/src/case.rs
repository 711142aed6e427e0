//! A case is a C file whose comments hold a shell script. `tests/README.md` gives the format.

use std::path::{Path, PathBuf};

use crate::command::{PATIENT_SECONDS, command, finish, scratch};
use crate::platform::Platform;

/// One case, on one platform, at one level of optimisation.
pub struct Job {
    pub file: PathBuf,
    pub platform: &'static Platform,
    pub level: String,
    script: String,
}

pub fn jobs(file: &Path) -> Vec<Job> {
    let text = String::from_utf8_lossy(&std::fs::read(file).expect("the case can be read")).into_owned();
    let directive = |name: &str| text.lines().find_map(|line| line.strip_prefix("// ")?.strip_prefix(name));
    let lines: Vec<(&str, &str)> = text.lines().filter_map(run_line).collect();
    assert!(!lines.is_empty(), "{} has no RUN line", file.display());
    let mut jobs = Vec::new();
    for platform in Platform::selected(directive("TARGETS:").unwrap_or("all")) {
        let own = lines.iter().filter(|(selectors, _)| platform.matches(selectors));
        let script: String = own.flat_map(|(_, line)| [*line, "\n"]).collect();
        let levels = directive("OPTS:").unwrap_or("-O0 -O2").split_whitespace().filter(|_| !script.is_empty());
        jobs.extend(levels.map(|level| Job {
            file: file.into(),
            platform,
            level: level.into(),
            script: script.clone(),
        }));
    }
    jobs
}

/// The selectors and the command of a `RUN` line.
fn run_line(line: &str) -> Option<(&str, &str)> {
    let rest = line.strip_prefix("// RUN")?;
    rest.strip_prefix(':').map(|command| ("all", command)).or_else(|| rest.strip_prefix('[')?.split_once("]:"))
}

impl Job {
    /// Runs the script with `$CC` set to `compiler` and `flags`. A failure gives its transcript.
    pub fn run(&self, compiler: &Path, flags: &[&str]) -> Result<(), String> {
        let platform = self.platform;
        let attempt = || {
            let folder = scratch();
            let mut shell = command(["bash", "-euxo", "pipefail", "-c", &self.script], folder.path(), PATIENT_SECONDS);
            let cc = platform.attrcc(compiler).into_iter().chain(flags.iter().map(|&flag| flag.to_owned()));
            shell.env("CC", cc.collect::<Vec<_>>().join(" ")).env("OPT", &self.level).env("TRIPLE", platform.triple);
            shell.env("REF", platform.reference().join(" ")).env("CLANG", platform.clang().join(" "));
            shell.env("S", &self.file).env("DIR", self.file.parent().expect("a case is in a folder"));
            shell.env("RUN", if self.runs_programs() { platform.emulator().join(" ") } else { String::new() });
            finish(shell.env("EXE", if platform.matches("coff") { ".exe" } else { "" }))
        };
        if self.runs_programs() { platform.reliably(attempt) } else { attempt() }.ok().map(drop)
    }

    pub fn runs_programs(&self) -> bool {
        self.script.contains("$RUN")
    }
}
