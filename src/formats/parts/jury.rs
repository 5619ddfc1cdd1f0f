//! Finds the programs of a jury that are known by their names.

use std::path::{Path, PathBuf};

use crate::formats::package::{Package, needed};
use crate::formats::parts;
use crate::language::{Detected, Imports, source_text};
use crate::problem::{Content, Extra, Fault, JudgeToolchain, LanguageFilter, Problem, Source};

const TESTLIB: &str = "testlib.h";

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

/// Where the judge supplies `testlib.h` and the package has none, gives `source` a stand-in.
pub(in crate::formats) fn supply_testlib(
    package: &Package,
    source: &mut Source,
    problem: &mut Problem,
) -> Result<(), Fault> {
    let is_c =
        (package.languages()?.of_file(&source.path)).is_some_and(|it| it.imports == Imports::C);
    let is_added = |it: &Extra| it.name == Path::new(TESTLIB);
    let has_own =
        source.path.with_file_name(TESTLIB).exists() || source.build.extras.iter().any(is_added);
    if !is_c || !source_text(&source.path).contains(TESTLIB) {
        return Ok(());
    }
    // The judge has it on the search path, so that `<testlib.h>` works too.
    for language in package
        .languages()?
        .all()
        .filter(|it| it.imports == Imports::C)
    {
        source.build.flags.push((
            language.name.clone(),
            vec!["-idirafter".to_owned(), ".".to_owned()],
        ));
    }
    if has_own {
        source
            .build
            .extras
            .push(parts::beside(source.path.with_file_name(TESTLIB)));
        source
            .build
            .extras
            .retain(|it| !matches!(&it.content, Content::File(path) if !path.exists()));
        return Ok(());
    }
    source.build.extras.push(Extra {
        name: TESTLIB.into(),
        content: Content::Text(include_str!("testlib_stand_in.h").to_owned()),
        languages: LanguageFilter::All,
        compile: false,
    });
    let warning =
        "the package leaves testlib.h to its judge, so assize's stand-in for that is used, \
                   unless --include names a folder that has it"
            .to_owned();
    if !problem.warnings.contains(&warning) {
        problem.warnings.push(warning);
    }
    Ok(())
}
