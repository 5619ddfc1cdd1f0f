//! Finds the programs of a jury that are known by their names.

use std::path::{Path, PathBuf};

use crate::formats::package::{Package, needed};
use crate::formats::parts;
use crate::language::{Detected, Imports, source_text};
use crate::problem::{Content, Extra, Fault, JudgeToolchain, LanguageFilter, Problem, Source};

const TESTLIB: &str = "testlib.h";
/// The folder, beside a source as it is built, of the header that a judge would supply.
const SUPPLIED: &str = "supplied-by-the-judge";

/// The program at one of these relative paths, which lack their extensions. A source that can be
/// built comes first, and an executable with no extension last.
pub(in crate::formats) fn find(
    package: &Package,
    stems: &[&str],
) -> Result<Option<PathBuf>, Fault> {
    let (languages, mut found) = (package.languages()?, Vec::new());
    for stem in stems {
        let (folder, stem) = stem.rsplit_once('/').unwrap_or((".", stem));
        let Some(folder) = package.folder(folder)? else {
            continue;
        };
        for entry in folder.entries.iter().filter(|it| !it.is_folder()) {
            let path = folder.path_of(entry);
            let rank = match entry.name().strip_prefix(stem) {
                Some("") => Some(usize::MAX),
                Some(_) if path.file_stem() == Some(stem.as_ref()) => {
                    Detected::by_file(languages, &path)
                        .map(|it| it.known().map_or(usize::MAX - 1, |it| it.rank))
                }
                _ => None,
            };
            if let Some(rank) = rank {
                package.check(&folder, entry)?;
                found.push((rank, path));
            }
        }
    }
    Ok(found.into_iter().min().map(|(_, path)| path))
}

/// [`find`] for a program that must be there; `role` says what it is.
pub(in crate::formats) fn require(
    package: &Package,
    stems: &[&str],
    role: &str,
) -> Result<PathBuf, Fault> {
    match find(package, stems)? {
        Some(path) => Ok(path),
        None => package.require(format!("{}.cpp", stems[0]), format!("the {role}")),
    }
}

/// The source or the executable at `path`; `role` says what it is.
pub(in crate::formats) fn program(
    package: &Package,
    path: PathBuf,
    role: &str,
    toolchain: &JudgeToolchain,
) -> Result<Source, Fault> {
    let found = Detected::by_file(package.languages()?, &path);
    let language = found.map(|it| needed(it, role, &path)).transpose()?;
    let mut source = package.source(path, language);
    source.build.judge = toolchain.clone();
    Ok(source)
}

/// Has `source` find these files in its working folder.
pub(in crate::formats) fn add_working_files(
    source: &mut Source,
    files: impl IntoIterator<Item = PathBuf>,
) {
    for file in files.into_iter().filter(|it| *it != source.path) {
        source.build.extras.push(parts::beside(file));
        source.build.uses_workdir = true;
    }
}

/// Its judge starts `source` in the package's `folder`, where any of `args` may name a file.
pub(in crate::formats) fn add_named_files(
    package: &Package,
    source: &mut Source,
    folder: &str,
    args: &[String],
) {
    for name in args.iter().map(|it| parts::without_dots(it.as_ref())) {
        let found = package.find(Path::new(folder).join(&name)).ok().flatten();
        if let Some(file) = found.filter(|it| it.is_file() && *it != source.path) {
            let extra = parts::beside(file);
            source.build.extras.push(Extra { name, ..extra });
            source.build.uses_workdir = true;
        }
    }
}

/// Puts `testlib.h` on the search path of `source`, as its judge does: the package's own, or else a
/// stand-in. It comes last, so that one of the user's is found first.
pub(in crate::formats) fn supply_testlib(
    package: &Package,
    source: &mut Source,
    problem: &mut Problem,
) -> Result<(), Fault> {
    let language = package
        .languages()?
        .of_file(&source.path)
        .filter(|it| it.imports == Imports::C);
    let Some(language) = language.filter(|_| source_text(&source.path).contains(TESTLIB)) else {
        return Ok(());
    };
    let beside = source.path.with_file_name(TESTLIB);
    let own = package.find(beside.strip_prefix(&package.root).unwrap_or(&beside))?;
    let stand_in = || Content::Text(include_str!("testlib_stand_in.h").to_owned());
    source
        .build
        .flags
        .push((language.name.clone(), vec![format!("-idirafter{SUPPLIED}")]));
    source.build.extras.push(Extra {
        name: Path::new(SUPPLIED).join(TESTLIB),
        content: own.clone().map_or_else(stand_in, Content::File),
        languages: LanguageFilter::All,
        compile: false,
    });
    let warning =
        "the package leaves testlib.h to its judge, so assize's stand-in for that is used, \
                   unless --include names a folder that has it"
            .to_owned();
    if own.is_none() && !problem.warnings.contains(&warning) {
        problem.warnings.push(warning);
    }
    Ok(())
}
