//! The files that a command reads, and why it reads each.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::context::{self, Options};
use crate::exec::{SandboxMode, SandboxSettings};
use crate::files::cache::Cache;
use crate::files::{ANSWER_RECORD, is_clutter, is_within};
use crate::language::Languages;
use crate::prepare::dependencies;
use crate::problem::{Answer, Case, Content, Input, Problem, Program};
use crate::program::ProgramDependencies;

/// Why a command reads a file.
#[derive(Debug, Clone, Copy)]
pub(super) enum Role<'a> {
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

impl Role<'_> {
    pub fn describe(self) -> String {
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

/// By device and inode: each path by which a file is read, and why.
#[derive(Default)]
pub(super) struct ReadFiles<'a>(HashMap<(u64, u64), Vec<(PathBuf, Role<'a>)>>);

impl<'a> ReadFiles<'a> {
    /// The cases' own files, and the `arguments` of the command line.
    pub fn of_tests(problems: &'a [Problem], arguments: &[PathBuf]) -> Self {
        let mut all = Self::default();
        arguments
            .iter()
            .for_each(|path| all.add(path, Role::Argument));
        for case in problems.iter().flat_map(|problem| &problem.cases) {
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

    /// Sources, settings, and the folders that are read as a whole. These take longer to list.
    pub fn of_others(
        problems: &'a [Problem],
        options: &'a Options,
        submissions: Option<&'a Path>,
    ) -> Self {
        let mut all = Self::default();
        for path in sources(problems, options) {
            all.add(&path, Role::Source);
        }
        if let Some((path, _)) = Languages::user_file() {
            all.add(&path, Role::Settings);
        }
        for problem in problems {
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
        for grant in &options.sandbox.grants.read {
            all.add(grant, Role::Argument);
        }
        // A grant of the user's whole folder is too large to walk, so `check` goes by the path.
        let grants = options.sandbox.grants.read.iter().map(PathBuf::as_path);
        let grants = grants.filter(|it| !is_within(".".as_ref(), it));
        for folder in grants.chain(submissions) {
            files_under(folder).for_each(|path| all.add(&path, Role::InFolder(folder)));
        }
        all
    }

    fn add(&mut self, path: &Path, role: Role<'a>) {
        if let Some(file) = identity(path) {
            let uses = self.0.entry(file).or_default();
            uses.push((path.to_owned(), role));
        }
    }

    pub fn uses(&self, file: (u64, u64)) -> &[(PathBuf, Role<'a>)] {
        self.0.get(&file).map_or(&[], Vec::as_slice)
    }
}

/// The files of every program that is named or declared, whether or not it will run.
fn sources(problems: &[Problem], options: &Options) -> Vec<PathBuf> {
    // Without a sandbox no import is withheld, and no granted file counts as a source.
    let unconfined = Options {
        sandbox: SandboxSettings {
            mode: SandboxMode::Off,
            ..SandboxSettings::default()
        },
        include: options.include.clone(),
        ..Options::default()
    };
    let resolver = context::resolver(&[], &Cache::from_env(), &unconfined, &[]).ok();
    let named = options.solutions.iter().map(|it| &it.program);
    let checkers = options.checker.iter().flat_map(|it| it.programs());
    let checkers = checkers.map(|it| &it.program);
    let mut programs: Vec<_> = named.clone().chain(checkers).cloned().collect();
    let mut files = Vec::new();
    for problem in problems {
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

/// `None` unless it is a regular file, since nothing else is ever replaced.
pub(super) fn identity(path: &Path) -> Option<(u64, u64)> {
    let file = fs::metadata(path).ok().filter(|file| file.is_file())?;
    Some((file.dev(), file.ino()))
}

pub(super) fn is_settings(file: &Path) -> bool {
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
