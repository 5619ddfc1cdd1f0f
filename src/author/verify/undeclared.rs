//! Is every file in `solutions/` declared?

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::audit::{Finding, Flaw, Mark};
use crate::context::Context;
use crate::files::is_clutter;
use crate::formats::Format;
use crate::language::source_text;
use crate::problem::units::counted;
use crate::problem::{Expectation, Problem, Program};

const FOLDER: &str = "solutions";
/// The extensions of notes, data and settings, which may lie among solutions.
const OTHER_FILES: &str = "md txt tex pdf html desc log in out ans json toml yaml yml h hpp";

/// `None` if there is no such file. `programs` are all of the problem's.
pub(super) fn examine(
    context: &Context,
    problem: &Problem,
    programs: &[Program],
) -> Option<Finding> {
    let folder = problem.root.join(FOLDER);
    // A folder of tests alone has no way to declare one.
    if !folder.is_dir() || problem.format == Format::Plain.name() {
        return None;
    }
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    // A package's reader takes these up by itself, and expects nothing of them.
    let mut adopted = problem.declared_solutions();
    adopted.retain(|it| it.expectation == Expectation::undeclared());
    let adopted =
        HashSet::<PathBuf>::from_iter(adopted.iter().filter_map(|it| match &it.program {
            Program::Source(source) => Some(real(&source.path)),
            _ => None,
        }));
    let sources = programs.iter().chain(problem.task.programs());
    let sources = sources.flat_map(|it| context.builder.sources(it));
    let others = problem.other_files().into_iter().map(Path::to_owned);
    let used = HashSet::<PathBuf>::from_iter(sources.chain(others).map(|it| real(&it)));

    let items = WalkDir::new(&folder)
        .min_depth(1)
        .sort_by_file_name()
        .into_iter();
    let items = items.filter_entry(|it| !is_clutter(&it.file_name().to_string_lossy()));
    let mut flaws = Vec::new();
    for path in items.flatten().map(walkdir::DirEntry::into_path) {
        let file = real(&path);
        let is_used = file.ancestors().any(|it| used.contains(it));
        let message = match adopted.contains(&file) {
            true => "nothing declares what it should get, so its result is not checked",
            false if !is_used && may_be_solution(&path) => "nothing declares it, so it is not run",
            false => continue,
        };
        let name = path.strip_prefix(&problem.root).unwrap_or(&path);
        let help = "add it under [[solutions]] or [[verify.solutions]] in problem.toml";
        flaws.push(Flaw {
            help: (!problem.is_package).then(|| help.to_owned()),
            ..Flaw::new(&name.to_string_lossy(), message)
        });
    }
    let summary = format!("{} in {FOLDER}/", counted(flaws.len(), "file"));
    (!flaws.is_empty()).then(|| Finding {
        flaws,
        ..Finding::new("undeclared", Mark::Warning, summary)
    })
}

/// It is text, unlike what a compiler has left there, and not known for something else.
fn may_be_solution(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    let name = path.file_name().unwrap_or_default();
    path.is_file()
        && !OTHER_FILES
            .split(' ')
            .any(|it| extension.eq_ignore_ascii_case(it))
        && !["Makefile", "README", "LICENSE"]
            .iter()
            .any(|it| name.eq_ignore_ascii_case(it))
        && !source_text(path).contains('\0')
}
