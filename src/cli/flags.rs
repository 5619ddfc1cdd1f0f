//! The flags that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use assize_fast::solvers::Solver;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

use crate::context::Options;
use crate::exec::{Grants, SandboxMode, SandboxSettings};
use crate::files::is_bare_name;
use crate::problem::units::{parse_size, parse_time};
use crate::problem::{
    CheckerSpec, Fault, LimitOverrides, OutputCheck, Program, Protocol, Solution,
};

/// What is run.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What to run")]
pub(super) struct SolutionFlags {
    /// A source file, a folder of sources or an executable (`run` takes several)
    #[arg(short, long, value_name = "FILE")]
    pub solution: Vec<PathBuf>,

    /// A command to run as a solution; quotes work, but no shell runs it (`run` takes several)
    #[arg(short, long, value_name = "'CMD ARGS'", value_parser = parse_command)]
    pub command: Vec<CommandWords>,

    /// A built-in solver (`run` takes several)
    #[arg(long, value_name = "NAME", value_parser = solver_parser())]
    pub solver: Vec<Solver>,

    /// The solutions' language, such as pypy; `assize doctor` lists them [default: by extension]
    #[arg(long, value_name = "NAME")]
    pub language: Option<String>,

    #[command(flatten)]
    build: BuildFlags,
}

/// How solutions are built.
#[derive(Debug, clap::Args)]
pub(super) struct BuildFlags {
    /// Build with sanitizers, assertions, warnings and -DLOCAL, and raise the limits to allow for that
    #[arg(long)]
    debug: bool,

    /// More flags for the solutions' compiler, such as '-std=c++23 -DN=5' (repeatable)
    #[arg(long, value_name = "'FLAGS'", allow_hyphen_values = true, value_parser = typed(parse_words))]
    flags: Vec<Typed<Vec<String>>>,
}

impl BuildFlags {
    pub fn add_to(&self, options: &mut Options) {
        options.build.debug = self.debug;
        options
            .rerun_flags
            .extend(self.debug.then(|| "--debug".to_owned()));
        for Typed(words, text) in &self.flags {
            options.rerun_flags.push(format!("--flags={text}"));
            let mut words = words.iter();
            while let Some(word) = words.next() {
                // The compiler runs in the sandbox, where only --include makes a folder visible.
                match word.strip_prefix("-I") {
                    Some("") => options.include.extend(words.next().map(PathBuf::from)),
                    Some(folder) => options.include.push(folder.into()),
                    None => options.build.user_flags.push(word.clone()),
                }
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct CommandWords(Vec<String>);

impl SolutionFlags {
    /// `sources` are solutions too, as if each had a -s.
    pub fn add_to(&self, options: &mut Options, sources: &[PathBuf]) -> Result<(), Fault> {
        if self.language.is_some() && self.solution.is_empty() && sources.is_empty() {
            let fault = Fault::new("--language would be ignored: there is no source file");
            return Err(fault.help("name one with -s FILE"));
        }
        let files = sources.iter().chain(&self.solution);
        let files = files.map(|path| solution_in(path, self.language.as_deref()));
        let commands = self.command.iter().map(|words| Solution::command(&words.0));
        let solvers = self.solver.iter().copied().map(Solution::builtin);
        add_solutions(options, files.chain(commands).chain(solvers));
        self.build.add_to(options);
        if let Some(language) = &self.language {
            let words = ["--language".to_owned(), language.clone()];
            options.rerun_flags.extend(words);
        }
        Ok(())
    }
}

/// The solution at `path`, in the `language` that --language names.
pub(super) fn solution_in(path: &Path, language: Option<&str>) -> Solution {
    let mut solution = Solution::file(path);
    if let Program::Source(source) = &mut solution.program {
        source.language = language.map(str::to_owned);
    }
    solution
}

/// A solution that is named twice is graded once.
pub(super) fn add_solutions(options: &mut Options, solutions: impl Iterator<Item = Solution>) {
    for solution in solutions {
        if options.solutions.iter().all(|it| it.name != solution.name) {
            options.solutions.push(solution);
        }
    }
}

/// A flag's value, with the text that a rerun command repeats.
#[derive(Debug, Clone)]
pub(super) struct Typed<T>(T, String);

fn typed<T>(
    parse: fn(&str) -> Result<T, String>,
) -> impl Fn(&str) -> Result<Typed<T>, String> + Clone {
    move |text| Ok(Typed(parse(text)?, text.to_owned()))
}

/// The value of `flag`, if it was given; it is then added to `rerun`.
fn take<T: Clone>(rerun: &mut Vec<String>, flag: &str, typed: &Option<Typed<T>>) -> Option<T> {
    let Typed(value, text) = typed.clone()?;
    rerun.extend([flag.to_owned(), text]);
    Some(value)
}

/// How solutions are judged.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Judging (these override the problem)")]
pub(super) struct JudgingFlags {
    /// CPU time per case, such as 2s or 500ms
    #[arg(long, value_name = "TIME", value_parser = typed(parse_time))]
    time_limit: Option<Typed<Duration>>,

    /// Peak resident memory, such as 256MiB
    #[arg(long, value_name = "SIZE", value_parser = typed(parse_size))]
    memory_limit: Option<Typed<u64>>,

    /// The most output per case, such as 64MiB
    #[arg(long, value_name = "SIZE", value_parser = typed(parse_size))]
    output_limit: Option<Typed<u64>>,

    /// Multiply every time limit by this, for a slower or a faster machine; auto raises each
    /// limit until the problem's right solutions fit
    #[arg(long, value_name = "FACTOR|auto", value_parser = typed(parse_scale))]
    time_scale: Option<Typed<TimeScale>>,

    /// How outputs are judged: tokens, lines, exact, prompts, float:EPS, std:NAME (a standard
    /// checker of testlib), or your own program as [testlib:|kattis:|cms:|sio2:]FILE
    #[arg(long, value_name = "SPEC", value_parser = typed(parse_checker))]
    checker: Option<Typed<OutputCheck>>,

    /// Ignore letter case when comparing outputs; not with exact or a checker program
    #[arg(long)]
    ignore_case: bool,

    /// Solutions read this file in place of stdin
    #[arg(long, value_name = "NAME", value_parser = typed(parse_file_name))]
    input_file: Option<Typed<String>>,

    /// Solutions write this file in place of stdout
    #[arg(long, value_name = "NAME", value_parser = typed(parse_file_name))]
    output_file: Option<Typed<String>>,
}

#[derive(Debug, Clone, Copy)]
enum TimeScale {
    Factor(f64),
    Auto,
}

impl JudgingFlags {
    pub fn add_to(&self, options: &mut Options) {
        let rerun = &mut options.rerun_flags;
        options.limits = LimitOverrides {
            time: take(rerun, "--time-limit", &self.time_limit),
            memory: take(rerun, "--memory-limit", &self.memory_limit),
            output: take(rerun, "--output-limit", &self.output_limit),
        };
        match take(rerun, "--time-scale", &self.time_scale) {
            Some(TimeScale::Factor(factor)) => options.time_scale = Some(factor),
            Some(TimeScale::Auto) => options.auto_time_scale = true,
            None => {}
        }
        options.checker = take(rerun, "--checker", &self.checker);
        options.ignore_case = self.ignore_case;
        rerun.extend(self.ignore_case.then(|| "--ignore-case".to_owned()));
        options.input_file = take(rerun, "--input-file", &self.input_file);
        options.output_file = take(rerun, "--output-file", &self.output_file);
    }
}

/// How programs are run.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Running")]
pub(super) struct RunFlags {
    /// How many cases run at once [default: the cores up to 4, half of them beyond 8, and no
    /// more than fit in memory]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    /// auto uses every layer of the sandbox that the system has; required exits with 2 if one is
    /// missing; off uses none, but keeps the limits
    #[arg(long, value_name = "MODE", default_value = "auto", value_parser = ["auto", "required", "off"])]
    sandbox: String,

    /// A folder of headers or modules that programs may import from (repeatable)
    #[arg(long, value_name = "DIR", value_parser = parse_folder)]
    include: Vec<PathBuf>,

    /// Let programs read this file or folder too (repeatable)
    #[arg(long, value_name = "PATH")]
    allow_read: Vec<PathBuf>,

    /// Let programs write in this file or folder (repeatable)
    #[arg(long, value_name = "PATH")]
    allow_write: Vec<PathBuf>,

    /// Pass this environment variable on to programs (repeatable)
    #[arg(long, value_name = "NAME")]
    allow_env: Vec<String>,
}

impl RunFlags {
    /// The options that every command starts from.
    pub fn options(&self) -> Options {
        let mut rerun_flags = Vec::new();
        let mut repeat = |flag: &str, value: String| rerun_flags.extend([flag.to_owned(), value]);
        if self.sandbox != "auto" {
            repeat("--sandbox", self.sandbox.clone());
        }
        for path in &self.include {
            repeat("--include", path.display().to_string());
        }
        for path in &self.allow_read {
            repeat("--allow-read", path.display().to_string());
        }
        for path in &self.allow_write {
            repeat("--allow-write", path.display().to_string());
        }
        for name in &self.allow_env {
            repeat("--allow-env", name.clone());
        }
        Options {
            jobs: self.jobs.map(usize::from),
            sandbox: SandboxSettings {
                mode: match self.sandbox.as_str() {
                    "required" => SandboxMode::Required,
                    "off" => SandboxMode::Off,
                    _ => SandboxMode::Auto,
                },
                grants: Grants {
                    read: self.allow_read.clone(),
                    write: self.allow_write.clone(),
                    env: self.allow_env.clone(),
                },
                ..SandboxSettings::default()
            },
            include: self.include.clone(),
            rerun_flags,
            ..Options::default()
        }
    }
}

pub(super) fn solver_parser() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(Solver::ALL.iter().map(|solver| solver.name()))
        .try_map(|name| name.parse::<Solver>())
}

fn parse_words(text: &str) -> Result<Vec<String>, String> {
    shlex::split(text).ok_or_else(|| "a quote in it is not closed".to_owned())
}

fn parse_command(text: &str) -> Result<CommandWords, String> {
    match parse_words(text)? {
        words if words.is_empty() => Err("it is empty".to_owned()),
        words => Ok(CommandWords(words)),
    }
}

fn parse_folder(text: &str) -> Result<PathBuf, String> {
    match Path::new(text).is_dir() {
        true => Ok(text.into()),
        false => Err(
            "there is no such folder; name the one that holds the header or the module".to_owned(),
        ),
    }
}

fn parse_scale(text: &str) -> Result<TimeScale, String> {
    match text.trim().parse() {
        Ok(factor @ 0.01..=1000.0) => Ok(TimeScale::Factor(factor)),
        _ if text.trim() == "auto" => Ok(TimeScale::Auto),
        _ => Err("write a number from 0.01 to 1000, such as 1.5, or auto".to_owned()),
    }
}

fn parse_file_name(text: &str) -> Result<String, String> {
    match is_bare_name(text) {
        true => Ok(text.to_owned()),
        false => Err("write a file's name without a folder, such as input.txt".to_owned()),
    }
}

fn parse_checker(text: &str) -> Result<OutputCheck, String> {
    let named = |(name, path)| {
        let protocol = Protocol::deserialize(StrDeserializer::<value::Error>::new(name));
        Some((protocol.ok()?, path))
    };
    let (protocol, path) = match text.split_once(':').and_then(named) {
        Some(named) => named,
        None => match text.parse() {
            Ok(comparer) => return Ok(OutputCheck::Comparer(comparer)),
            Err(_) if Path::new(text).exists() => (Protocol::Testlib, text),
            Err(cause) if text.starts_with("std:") => return Err(cause),
            Err(cause) => return Err(format!("{cause}; nor is there such a file")),
        },
    };
    Ok(CheckerSpec::new(Program::at(path), protocol).into())
}
