//! Keeps a command from writing over a file that it reads.
//!
//! Files are told apart by device and inode, so a link, a hard link or another spelling of a
//! path makes no difference. Nothing is looked up until an output is found to exist already.

mod read_files;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::context::Options;
use crate::files::digest::Key;
use crate::files::{is_within, relative};
use crate::language::{Languages, is_header};
use crate::problem::{Fault, Input, Problem};
use read_files::{ReadFiles, Role, identity, is_settings};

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
        let list_tests = || ReadFiles::of_tests(self.problems, self.arguments);
        let list_others = || ReadFiles::of_others(self.problems, self.options, self.submissions);
        let tests = self.tests.get_or_init(list_tests).uses(file);
        // An earlier report is no source, though it may lie in a folder that is read as a whole.
        let others = match kind {
            OutputKind::NewerReport => &[],
            _ => self.others.get_or_init(list_others).uses(file),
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
    if is_settings(file) {
        Some("a file of settings")
    } else if file.file_stem() == Some("statement".as_ref()) {
        Some("a problem's statement")
    } else if is_header(file) || Languages::load().is_ok_and(|all| all.of_file(file).is_some()) {
        Some("a source file")
    } else {
        (is_test && kind == OutputKind::Report).then_some("a test file")
    }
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
