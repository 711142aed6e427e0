//! Takes each input as far as the command line asks, names the outputs as GCC does, and then links.

use std::io::Read;
use std::path::{Path, PathBuf};

use attrcc_frontend::preprocess::{Dependency, Language};
use rayon::prelude::*;

use crate::assemble::{Source, assemble};
use crate::compile::{Compilation, Goal};
use crate::options::{Config, Input, Kind, Stage};
use crate::output::{self, is_standard_stream};
use crate::overwrite::Inputs;
use crate::report::{self, Diagnostic, Reporter, Severity};
use crate::scratch::Scratch;
use crate::{Failure, crash, depend, execute, failure, link, questions, threads};

/// Does all that `config` asks, and returns the exit status.
pub fn run(config: &Config) -> u8 {
    let mut reporter = Reporter::new(config.style);
    let status = run_jobs(config, &mut reporter).map_err(|failure| reporter.report(*failure));
    reporter.finish().max(status.unwrap_or(0))
}

fn run_jobs(config: &Config, reporter: &mut Reporter) -> Result<u8, Failure> {
    if config.verbose || config.dry_run {
        report::say_lines(questions::banner(config).as_bytes());
    }
    if let Some(question) = &config.question {
        return output::print(&questions::answer(question, config)).map(|()| 0);
    }
    if config.inputs.is_empty() {
        return if config.verbose || config.dry_run { Ok(0) } else { Err(failure("no input files")) };
    }
    let folder = (config.stage == Stage::Link).then(Scratch::folder).transpose()?;
    let inputs = Inputs::of(config);
    let jobs = plan(config, &inputs, folder.as_ref().map(Scratch::path), reporter)?;
    let outcomes = match &jobs[..] {
        [] | [_] => jobs.iter().map(Job::run).collect::<Vec<_>>(),
        _ => threads::in_pool(config.threads, || jobs.par_iter().map(Job::run).collect())?,
    };
    let mut headers = Vec::new();
    for outcome in outcomes {
        headers.extend(outcome.headers);
        outcome.diagnostics.into_iter().for_each(|diagnostic| reporter.report(diagnostic));
        report::say_lines(outcome.remarks.as_bytes());
        output::print(&outcome.printed)?;
    }
    let Some(folder) = folder.filter(|_| !reporter.has_errors()) else { return Ok(0) };
    let temporary = config.runs && config.output.is_none();
    let program = if temporary { folder.path().join("program.exe") } else { program_name(config) };
    inputs.refuse(&program, &headers)?;
    let objects: Vec<PathBuf> = jobs.into_iter().filter_map(|job| job.output).collect();
    link::link(&objects, &program, config)?;
    if config.runs { execute::execute(&program, config) } else { Ok(0) }
}

fn program_name(config: &Config) -> PathBuf {
    let is_windows = config.language.target.is_windows();
    match &config.output {
        None => if is_windows { "a.exe" } else { "a.out" }.into(),
        Some(path) if is_windows && path.extension().is_none() && !path.starts_with("/dev") => {
            path.with_extension("exe")
        }
        Some(path) => path.clone(),
    }
}

/// One source file, and where its results go.
struct Job<'a> {
    config: &'a Config,
    inputs: &'a Inputs<'a>,
    source: &'a Path,
    kind: Kind,
    output: Option<PathBuf>,
}

/// What a job has to say. It is kept until the jobs before it have spoken.
struct Outcome {
    diagnostics: Vec<Diagnostic>,
    printed: Vec<u8>,
    /// For standard error: the text of `-H` and `-ftime-report`.
    remarks: String,
    headers: Vec<Dependency>,
}

/// `source`'s name in the current folder, with another extension.
fn renamed(source: &Path, extension: &str) -> PathBuf {
    Path::new(source.file_name().unwrap_or_default()).with_extension(extension)
}

fn plan<'a>(
    config: &'a Config,
    inputs: &'a Inputs,
    folder: Option<&Path>,
    reporter: &mut Reporter,
) -> Result<Vec<Job<'a>>, Failure> {
    let mut jobs = Vec::new();
    for input in &config.inputs {
        let Input::File(path, kind) = input else { continue };
        check_input(path, *kind, config)?;
        if *kind == Kind::Object || (*kind == Kind::Assembly && config.stage < Stage::Assemble) {
            if config.stage != Stage::Link && !config.warnings.silent {
                let message = format!("{} is not used, because the command stops before it is needed", path.display());
                reporter.report(Diagnostic::unplaced(Severity::Warning, message));
            }
            continue;
        }
        let named = |default: PathBuf| Some(config.output.clone().unwrap_or(default));
        let is_taken = |object: &Path| {
            jobs.iter().any(|job: &Job| job.output.as_deref() == Some(object)) || inputs.refuse(object, &[]).is_err()
        };
        let output = match config.stage {
            Stage::Preprocess => named("-".into()),
            Stage::Check => None,
            Stage::Clif => named("-".into()),
            Stage::Compile => named(renamed(path, "s")),
            Stage::Assemble => named(renamed(path, "o")),
            Stage::Link if config.save_temps && !is_taken(&renamed(path, "o")) => Some(renamed(path, "o")),
            Stage::Link => folder.map(|folder| folder.join(renamed(path, &format!("{}.o", jobs.len())))),
        };
        jobs.push(Job { config, inputs, source: path, kind: *kind, output });
    }
    let program = (config.stage == Stage::Link).then(|| program_name(config));
    for output in [&program, &config.output, &config.depend.file].into_iter().flatten().filter(|_| !config.dry_run) {
        inputs.refuse(output, &[])?;
    }
    if jobs.len() > 1 && config.output.is_some() && !matches!(config.stage, Stage::Link | Stage::Check) {
        return Err(failure("-o cannot name one output for several inputs under -c, -S or -E"));
    }
    Ok(jobs)
}

fn check_input(path: &Path, kind: Kind, config: &Config) -> Result<(), Failure> {
    if is_standard_stream(path) || config.dry_run {
        return Ok(());
    }
    path.metadata().map_err(|error| cannot_read(path, &error))?;
    if kind == Kind::Header && config.stage > Stage::Check {
        return Err(failure(format!("{}: headers are not precompiled; use -x c to compile one", path.display())));
    }
    Ok(())
}

fn cannot_read(path: &Path, error: &std::io::Error) -> Failure {
    failure(format!("{}: {}", path.display(), output::describe(error)))
}

impl Job<'_> {
    fn run(&self) -> Outcome {
        let name = if is_standard_stream(self.source) { Path::new("<stdin>") } else { self.source };
        let mut compilation = Compilation::new(self.config, name);
        let mut printed = Vec::new();
        let result =
            if self.config.dry_run { Ok(()) } else { crash::catch(|| self.build(&mut compilation, &mut printed)) };
        printed.extend(compilation.explanation.bytes());
        let timing = compilation.timing.map(|timing| format!("{}:\n{timing}", name.display())).unwrap_or_default();
        let diagnostics = compilation.diagnostics.into_iter().chain(result.err().map(|failure| *failure)).collect();
        Outcome { diagnostics, printed, remarks: compilation.header_tree + &timing, headers: compilation.headers }
    }

    fn read(&self) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        let read = match self.source {
            path if is_standard_stream(path) => std::io::stdin().read_to_end(&mut bytes).map(|_| bytes),
            path => std::fs::read(path),
        };
        read.map_err(|error| cannot_read(self.source, &error))
    }

    fn build(&self, compilation: &mut Compilation, printed: &mut Vec<u8>) -> Result<(), Failure> {
        let Some(bytes) = self.translate(compilation)? else { return Ok(()) };
        let mut write = |path: &Path, bytes: &[u8]| {
            if is_standard_stream(path) {
                printed.extend(bytes);
                return Ok(());
            }
            self.inputs.refuse(path, &compilation.headers)?;
            output::write(path, bytes)
        };
        let depend = &self.config.depend;
        let named_object =
            self.config.output.clone().filter(|_| !depend.only && self.config.stage != Stage::Preprocess);
        let object = named_object.unwrap_or_else(|| renamed(self.source, "o"));
        let rule = || depend::rule(&object, self.source, &compilation.headers, depend);
        if depend.only {
            return write(depend.file.as_deref().or(self.output.as_deref()).unwrap_or(Path::new("-")), &rule());
        }
        if depend.wanted && !matches!(self.kind, Kind::Assembly | Kind::Preprocessed) {
            let beside = self.config.output.as_ref().unwrap_or(&object).with_extension("d");
            write(depend.file.as_ref().unwrap_or(&beside), &rule())?;
        }
        self.output.as_ref().map_or(Ok(()), |path| write(path, &bytes))
    }

    /// The bytes of the output; `None` after an error in the source.
    fn translate(&self, compilation: &mut Compilation) -> Result<Option<Vec<u8>>, Failure> {
        let config = self.config;
        let language = match self.kind {
            Kind::Assembly if is_standard_stream(self.source) => {
                return assemble(Source::Preprocessed(&self.read()?), config).map(Some);
            }
            Kind::Assembly => return assemble(Source::File(self.source), config).map(Some),
            Kind::AssemblyWithDirectives => {
                let text = compilation.run(self.read()?, Language::Assembly, Goal::Preprocessed)?;
                let finish = |text: Vec<u8>| match config.stage {
                    Stage::Assemble | Stage::Link => assemble(Source::Preprocessed(&text), config),
                    _ => Ok(text),
                };
                return text.map(finish).transpose();
            }
            Kind::Preprocessed => Language::Preprocessed,
            _ => Language::C,
        };
        let goal = match config.stage {
            Stage::Preprocess => Goal::Preprocessed,
            Stage::Check => Goal::Checked,
            Stage::Clif => Goal::Clif,
            Stage::Compile => Goal::Assembly,
            Stage::Assemble | Stage::Link => Goal::Object,
        };
        let source = self.read()?;
        if config.save_temps {
            self.save_stages(&source, language, goal)?;
        }
        compilation.run(source, language, goal)
    }

    /// `-save-temps`. The usual path makes no such files, so each is made by a run of its own.
    fn save_stages(&self, source: &[u8], language: Language, goal: Goal) -> Result<(), Failure> {
        for (stage, extension) in [(Goal::Preprocessed, "i"), (Goal::Assembly, "s")] {
            let path = renamed(self.source, extension);
            let mut compilation = Compilation::new(self.config, self.source);
            if stage < goal
                && let Some(bytes) = compilation.run(source.to_vec(), language, stage)?
                && self.inputs.refuse(&path, &compilation.headers).is_ok()
            {
                output::write(&path, &bytes)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No command line can set the stages at odds, as this does: the back end is for AArch64, and is given x87 code.
    #[test]
    fn a_fault_names_its_function_and_leaves_no_output() {
        let folder = tempfile::tempdir().unwrap();
        let (source, object) = (folder.path().join("a.c"), folder.path().join("a.o"));
        std::fs::write(&source, "void sound(void) {} void unsound(long double *x) { *x *= *x; }").unwrap();
        for level in ["-O0", "-O2"] {
            let flags = ["--target=x86_64-linux-gnu", level, "-MD", "-c", "-o"].map(Into::into);
            let arguments = [&flags[..], &[object.clone().into(), source.clone().into()]].concat();
            let mut config = Config::parse(Path::new("attrcc"), arguments).unwrap();
            config.code.settings.arch = attrcc_targets::Arch::Aarch64;

            let inputs = &Inputs::of(&config);
            let job = Job { config: &config, inputs, source: &source, kind: Kind::C, output: Some(object.clone()) };
            assert_eq!(
                crash::contain(|| Ok(job.run())).unwrap().diagnostics[0].to_string(),
                "attrcc: internal compiler error: in function 'unsound': internal error: entered unreachable code: \
                 these are filled elsewhere\n\
                 attrcc: note: this is a fault in attrcc; please file an issue with this message, the command, and \
                 the output of the same command with -E\n"
            );
            assert_eq!(crash::contain(|| Ok(run(&config))).unwrap(), 4);
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        }
    }
}
