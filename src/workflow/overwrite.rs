//! Keeps a command from writing over a file that it reads.
//!
//! Files are told apart by device and inode, so a link, a hard link or another spelling of a
//! path makes no difference. Nothing is looked up until an output is found to exist already.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use walkdir::WalkDir;

use crate::context::{self, Options};
use crate::exec::{SandboxMode, SandboxSettings};
use crate::files::cache::Cache;
use crate::files::digest::Key;
use crate::files::{ANSWER_RECORD, is_clutter, is_within, relative};
use crate::language::Languages;
use crate::prepare::dependencies;
use crate::problem::{Answer, Case, Content, Fault, Input, Problem, Program};
use crate::program::ProgramDependencies;

/// What is about to be written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum OutputKind {
    Report,
    /// A report, where the file holds an earlier one.
    NewerReport,
    /// The input that a stress test found.
    SavedInput,
    /// What a solution printed.
    SavedOutput,
    Answer,
    GeneratedInput,
    /// An exported package, or a file of one.
    Package,
}

/// Why a command reads a file.
#[derive(Debug, Clone, Copy)]
enum Role<'a> {
    /// The command line names it, as it names the reports to merge.
    Argument,
    Input,
    /// The copy of a generated input that `generate` writes.
    GeneratedInput,
    Answer(&'a Case),
    /// A program's source, or a file that comes with a program or a case.
    Source,
    Settings,
    /// It lies in a judge's package, in a class's folder or in a granted one.
    InFolder(&'a Path),
}

/// By device and inode: each path by which a file is read, and why.
#[derive(Default)]
struct ReadFiles<'a>(HashMap<(u64, u64), Vec<(PathBuf, Role<'a>)>>);

/// Knows what one command reads.
pub(crate) struct OverwriteGuard<'a> {
    problems: &'a [Problem],
    options: &'a Options,
    /// The files that the command line names to be read, other than programs.
    pub arguments: &'a [PathBuf],
    /// The folder of a class.
    pub submissions: Option<&'a Path>,
    tests: OnceLock<ReadFiles<'a>>,
    others: OnceLock<ReadFiles<'a>>,
}

impl<'a> OverwriteGuard<'a> {
    pub fn new(problems: &'a [Problem], options: &'a Options) -> Self {
        Self {
            problems,
            options,
            arguments: &[],
            submissions: None,
            tests: OnceLock::new(),
            others: OnceLock::new(),
        }
    }

    /// An error if writing `path` would replace a file that has another use.
    pub fn check(&self, path: &Path, kind: OutputKind) -> Result<(), Fault> {
        let Some(file) = identity(path) else {
            return Ok(());
        };
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let refuse = |what: &str, read_as: &Path| Err(refusal(path, kind, what, read_as));
        let tests = self.tests.get_or_init(|| self.read_tests()).uses(file);
        // An earlier report is no source, though it may lie in a folder that is read as a whole.
        let others = match kind {
            OutputKind::NewerReport => &[],
            _ => self.others.get_or_init(|| self.read_others()).uses(file),
        };
        let mut uses = tests.iter().chain(others);
        if let Some((read_as, role)) = uses.find(|(_, role)| !may_replace(path, kind, *role)) {
            return refuse(&role.describe(), read_as);
        }
        if kind == OutputKind::Answer
            && let Some(other) = answer_of_another_input(&real, tests)
        {
            return refuse("the answer of a case with another input", other);
        }
        // An earlier package has files that are named like tests, sources and settings.
        if matches!(kind, OutputKind::NewerReport | OutputKind::Package) {
            return Ok(());
        }
        let grants = self.options.sandbox.grants.read.iter();
        let mut grants = grants
            .filter(|it| is_within(&real, it))
            .map(PathBuf::as_path);
        if let Some(folder) = grants.find(|it| !may_replace(path, kind, Role::InFolder(it))) {
            return refuse(&Role::InFolder(folder).describe(), path);
        }
        // A test file may have any name, so only the file that it links to is judged by its own.
        if matches!(kind, OutputKind::Answer | OutputKind::GeneratedInput) && !path.is_symlink() {
            return Ok(());
        }
        what_its_name_says(&real, kind).map_or(Ok(()), |what| refuse(what, &real))
    }

    fn read_tests(&self) -> ReadFiles<'a> {
        let mut all = ReadFiles::default();
        (self.arguments.iter()).for_each(|path| all.add(path, Role::Argument));
        for case in self.problems.iter().flat_map(|problem| &problem.cases) {
            for part in case.input.parts() {
                match part {
                    Input::File(path) => all.add(path, Role::Input),
                    Input::Text(_) | Input::Joined(_) => {}
                    Input::Generated(recipe) => {
                        (recipe.destination.iter())
                            .for_each(|it| all.add(it, Role::GeneratedInput));
                    }
                }
            }
            (case.args_file.iter()).for_each(|it| all.add(it, Role::Input));
            if let Answer::File(path) = &case.answer {
                all.add(path, Role::Answer(case));
            }
        }
        all
    }

    fn read_others(&self) -> ReadFiles<'a> {
        let mut all = ReadFiles::default();
        for path in self.sources() {
            all.add(&path, Role::Source);
        }
        if let Some((path, _)) = Languages::user_file() {
            all.add(&path, Role::Settings);
        }
        for problem in self.problems {
            if problem.is_archive {
                all.add(&problem.path, Role::Argument);
            } else if problem.is_package {
                for path in files_under(&problem.root) {
                    match is_settings(&path) {
                        true => all.add(&path, Role::Settings),
                        false => all.add(&path, Role::InFolder(&problem.path)),
                    }
                }
            } else {
                all.add(&problem.root.join("problem.toml"), Role::Settings);
            }
        }
        for grant in &self.options.sandbox.grants.read {
            all.add(grant, Role::Argument);
        }
        // A grant of the user's whole folder is too large to walk, so `check` goes by the path.
        let grants = self
            .options
            .sandbox
            .grants
            .read
            .iter()
            .map(PathBuf::as_path);
        let grants = grants.filter(|it| !is_within(".".as_ref(), it));
        for folder in grants.chain(self.submissions) {
            files_under(folder).for_each(|path| all.add(&path, Role::InFolder(folder)));
        }
        all
    }

    /// The files of every program that is named or declared, whether or not it will run.
    fn sources(&self) -> Vec<PathBuf> {
        // Without a sandbox no import is withheld, and no granted file counts as a source.
        let options = Options {
            sandbox: SandboxSettings {
                mode: SandboxMode::Off,
                ..SandboxSettings::default()
            },
            include: self.options.include.clone(),
            ..Options::default()
        };
        let resolver = context::resolver(&[], &Cache::from_env(), &options, &[]).ok();
        let named = self.options.solutions.iter().map(|it| &it.program);
        let checkers = self.options.checker.iter().flat_map(|it| it.programs());
        let checkers = checkers.map(|it| &it.program);
        let mut programs: Vec<_> = named.clone().chain(checkers).cloned().collect();
        let mut files = Vec::new();
        for problem in self.problems {
            let listed = problem.listed_solutions().map(|it| &it.program);
            let declared = listed.chain(&problem.reference);
            programs.extend(
                named
                    .clone()
                    .chain(declared)
                    .map(|it| problem.as_solution(it)),
            );
            programs.extend(problem.validators.iter().map(|it| it.program.clone()));
            programs.extend(problem.stress.iter().map(|it| it.generator.clone()));
            for extra in &problem.solution_build.extras {
                if let Content::File(path) = &extra.content {
                    files.push(path.clone());
                }
            }
            let Some(resolver) = &resolver else { continue };
            let mut own = dependencies::of_problem(resolver, problem).files();
            for case in &problem.cases {
                if let Input::File(path) = &case.input {
                    own.remove(path);
                }
                if let Answer::File(path) | Answer::Missing(path) = &case.answer {
                    own.remove(path);
                }
            }
            files.extend(own);
        }
        for program in &programs {
            match (&resolver, program) {
                (Some(resolver), _) => files.extend(resolver.dependencies(program, true).files()),
                // The language table is at fault, which the command will report.
                (None, Program::Source(source)) => files.push(source.path.clone()),
                (None, _) => {}
            }
        }
        files
    }
}

impl<'a> ReadFiles<'a> {
    fn add(&mut self, path: &Path, role: Role<'a>) {
        if let Some(file) = identity(path) {
            let uses = self.0.entry(file).or_default();
            uses.push((path.to_owned(), role));
        }
    }

    fn uses(&self, file: (u64, u64)) -> &[(PathBuf, Role<'a>)] {
        self.0.get(&file).map_or(&[], Vec::as_slice)
    }
}

impl Role<'_> {
    fn describe(self) -> String {
        match self {
            Self::Argument => "a file that this command reads".to_owned(),
            Self::Input | Self::GeneratedInput => "a test's input".to_owned(),
            Self::Answer(_) => "a test's answer".to_owned(),
            Self::Source => "a program's source or data".to_owned(),
            Self::Settings => "a file of settings".to_owned(),
            Self::InFolder(it) => format!("a file that may be read from {}", it.display()),
        }
    }
}

/// `None` unless it is a regular file, since nothing else is ever replaced.
fn identity(path: &Path) -> Option<(u64, u64)> {
    let file = fs::metadata(path).ok().filter(|file| file.is_file())?;
    Some((file.dev(), file.ino()))
}

fn may_replace(path: &Path, kind: OutputKind, role: Role) -> bool {
    let is_users_own = |folder| is_within(".".as_ref(), folder);
    match (kind, role) {
        (OutputKind::Answer, Role::Answer(_)) => true,
        (OutputKind::GeneratedInput, Role::GeneratedInput) => true,
        // A test file lies in its package, and may lie in a grant, under its own name.
        (OutputKind::Answer | OutputKind::GeneratedInput, Role::InFolder(folder)) => {
            !path.is_symlink() || is_users_own(folder) || is_within(parent_of(path), folder)
        }
        (OutputKind::SavedInput, Role::InFolder(folder)) => {
            path.extension() == Some("in".as_ref()) || is_users_own(folder)
        }
        // Its own folder is hidden from programs, wherever that lies.
        (OutputKind::SavedOutput, Role::InFolder(_)) => true,
        (_, Role::InFolder(_)) => fs::metadata(path).is_ok_and(|file| file.len() == 0),
        _ => false,
    }
}

fn parent_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Cases may share an answer through links, but one new output suits them all only if they
/// share their input too. A hard link is no concern: writing gives the path a file of its own.
fn answer_of_another_input<'a>(real: &Path, uses: &'a [(PathBuf, Role)]) -> Option<&'a Path> {
    let mut sharers = Vec::new();
    for (path, role) in uses {
        if let Role::Answer(case) = role
            && fs::canonicalize(path).is_ok_and(|it| it == real)
        {
            sharers.push((path, &case.input));
        }
    }
    let key = |input: &Input| match input {
        Input::File(path) => Key::of_file(path).ok(),
        Input::Text(text) => Key::of_stream(text.as_bytes()).ok(),
        Input::Generated(it) => Some(Key::of((&it.generator, &it.args, &it.files))),
        Input::Joined(parts) => Some(Key::of(format!("{parts:?}"))),
    };
    let [(_, first), rest @ ..] = &sharers[..] else {
        return None;
    };
    let first = (!rest.is_empty()).then(|| key(first))?;
    let other = rest.iter().find(|(_, input)| key(input) != first);
    other.map(|(path, _)| path.as_path())
}

/// A problem that cannot be read names none of its files, and a flag may stand in for one of
/// its programs. Such files are known only by their names.
fn what_its_name_says(file: &Path, kind: OutputKind) -> Option<&'static str> {
    let extension = file.extension().unwrap_or_default();
    let is_test = match extension.to_str() {
        Some("in" | "ans") => true,
        Some("out") => file.with_extension("in").exists(),
        _ => false,
    };
    let is_header = ["h", "hh", "hpp"].iter().any(|it| extension == *it);
    if is_settings(file) {
        Some("a file of settings")
    } else if is_header || Languages::load().is_ok_and(|all| all.of_file(file).is_some()) {
        Some("a source file")
    } else {
        (is_test && kind == OutputKind::Report).then_some("a test file")
    }
}

fn is_settings(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    let names = ["problem.xml", "hash.json", ".timelimit", ANSWER_RECORD];
    let extensions = ["toml", "yaml", "yml", "ini"];
    names.iter().any(|it| file.ends_with(it)) || extensions.iter().any(|it| extension == *it)
}

/// Links are followed, and hidden folders such as `.git` are passed over.
fn files_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_wanted = |item: &walkdir::DirEntry| {
        let is_inner_folder = item.depth() > 0 && item.file_type().is_dir();
        !(is_inner_folder && is_clutter(&item.file_name().to_string_lossy()))
    };
    let items = WalkDir::new(folder).follow_links(true).into_iter();
    let items = items.filter_entry(is_wanted).flatten();
    items.map(walkdir::DirEntry::into_path)
}

fn refusal(path: &Path, kind: OutputKind, what: &str, read_as: &Path) -> Fault {
    let unlink = "if it is a link, remove it and run this again";
    let (output, help) = match kind {
        OutputKind::Report | OutputKind::NewerReport => {
            ("the report", "write the report to another file")
        }
        OutputKind::SavedInput => ("the saved input", "give --save another file"),
        OutputKind::SavedOutput => ("the saved output", "give --save-outputs another folder"),
        OutputKind::Package => ("the package", "give --out another path"),
        OutputKind::Answer => ("the expected output", unlink),
        OutputKind::GeneratedInput => ("the generated input", unlink),
    };
    let (path, read_as) = (relative(path), relative(read_as));
    let cause = match read_as == path {
        true => format!("{output} would replace it, and it is {what}"),
        false => format!(
            "{output} would replace {}, which is {what}",
            read_as.display()
        ),
    };
    Fault::at(path, cause).help(help)
}
