//! Tells whether a program is a project or a part of one.

use super::plan::Gathered;
use super::{cargo, cargo_manifest, go, make};
use crate::language::{Language, Languages, ProjectKind};
use crate::program::BuildError;
use crate::program::environment::Environment;
use crate::program::start::{has_main, languages_in};
use crate::program::tree::SourceTree;

/// The language of a folder that has a project's file, whatever helper scripts lie in it too.
pub(in crate::program) fn language_of<'a>(
    languages: &'a Languages,
    tree: &SourceTree,
) -> Option<&'a Language> {
    let files = |kind| match kind {
        ProjectKind::Cargo => &[cargo_manifest::MANIFEST][..],
        ProjectKind::Go => &[go::MANIFEST],
        ProjectKind::Make => &make::MAKEFILES,
        ProjectKind::None => &[],
    };
    let mut used = languages_in(languages, tree);
    used.retain(|it| {
        files(it.project)
            .iter()
            .any(|name| tree.folder.join(name).is_file())
    });
    let count = |language: &Language| tree.own.iter().filter(|it| language.owns(it)).count();
    let merit = |it: &&Language| (it.project != ProjectKind::Make, count(it));
    used.into_iter().max_by_key(merit)
}

/// The project that builds the program whose files, as a plain build has them, are in `plain`.
pub(in crate::program) fn gather<'s>(
    environment: &Environment,
    plain: &SourceTree<'s>,
    language: &Language,
) -> Result<Option<Gathered<'s>>, BuildError> {
    // A project's own tool would not link the problem's driver.
    let is_driver = |file: &std::path::PathBuf| has_main(language, &plain.text(file));
    if plain.extras.iter().any(is_driver) {
        return Ok(None);
    }
    match language.project {
        ProjectKind::Cargo => cargo::gather(environment, plain, language),
        ProjectKind::Go => go::gather(environment, plain, language),
        // A package that names the language is built as its judge would build it.
        ProjectKind::Make if plain.source.language.is_none() => {
            make::gather(environment, plain, language)
        }
        ProjectKind::Make | ProjectKind::None => Ok(None),
    }
}
