//! Decides which of the files that a program names it may have.

use std::path::Path;

use super::place::{Place, Reason};
use crate::language::{Imports, Language, is_header, source_text};
use crate::program::environment::Environment;
use crate::program::java;
use crate::program::tree::{SourceTree, Withheld};

const MOST_WITHHELD: usize = 1000;

/// Where a program's code is expected to be.
pub(super) struct Scope<'a, 'source> {
    pub tree: &'a SourceTree<'source>,
    pub language: &'a Language,
    pub places: &'a [Place],
}

impl Scope<'_, '_> {
    pub fn lies_in(&self, real: &Path, reason: Reason) -> impl Iterator<Item = &Place> {
        let places = self.places.iter();
        places.filter(move |it| it.reason == reason && real.starts_with(&it.folder))
    }

    pub fn is_in_included_library(&self, real: &Path) -> bool {
        let mut places = self.lies_in(real, Reason::Included);
        places.any(|it| !self.tree.folder.starts_with(&it.folder))
    }

    /// Whether it is code, where such code usually is.
    pub fn is_ordinary(&self, real: &Path, place: &Place) -> bool {
        let (tree, kind) = (self.tree, self.language.imports);
        let is_module = is_source(self.language, real);
        // Headers are made to be shared, and so may come from outside a solution's own folder.
        let is_any_header = is_header(real) || (kind == Imports::C && is_bare_header(real));
        let is_shared = (is_module || is_any_header) && is_in_shared_folder(real, &tree.folder);
        // What a search path is for: in C that is headers, and a source may be another solution.
        let is_sought = if kind == Imports::C {
            is_any_header
        } else {
            is_module || is_any_header
        };
        let is_listed = self.lies_in(real, Reason::Variable).next().is_some();
        let is_confined = tree.source.confine.is_some();
        let is_in_same_packages = || {
            let text = source_text(real);
            java::package_root(real, &text).is_some_and(|root| {
                root == place.folder && tree.folder.starts_with(root) && real.parent() != Some(root)
            })
        };
        let is_near = || {
            real.starts_with(&tree.folder)
                || is_confined
                || (kind == Imports::Java && is_in_same_packages())
        };
        self.is_in_included_library(real)
            || (is_sought && self.lies_in(real, Reason::Included).next().is_some())
            || (is_listed && (is_shared || (is_sought && !is_confined)))
            || ((is_header(real) || is_shared || (is_module && is_near()))
                && (tree.is_confined(real) || tree.source.reach.covers(real)))
    }
}

/// Whether the program gets this canonical file. If not, that is noted.
pub(super) fn may_have(
    environment: &Environment,
    tree: &mut SourceTree,
    file: &Path,
    is_ordinary: bool,
) -> bool {
    let (secrets, by) = (&environment.secrets, &tree.folder);
    let is_answer = !tree.is_jury && secrets.is_answer(file, by);
    // What lies in a secret folder is secret, except that a program's own is there too.
    let is_own = |folder: &Path| by.starts_with(folder) && (is_ordinary || file.starts_with(by));
    let is_secret = (file.ancestors()).any(|it| secrets.contains(it) && !is_own(it));
    let is_students = || tree.source.confine.is_some() && tree.is_confined(file);
    let is_allowed = !environment.sandboxed
        || (tree.is_jury && (is_ordinary || environment.languages.of_file(file).is_some()))
        || (is_ordinary && is_students())
        || ((is_ordinary || environment.is_granted(file)) && !is_secret);
    if (is_answer || !is_allowed) && tree.withheld.len() < MOST_WITHHELD {
        tree.withheld.push(Withheld {
            file: file.to_owned(),
            listed_in: None,
            is_secret: is_answer || is_secret,
        });
    }
    is_allowed && !is_answer
}

/// Whether `file` is in a folder that is named like a library, beside `folder` or beside one of
/// the folders above it.
fn is_in_shared_folder(file: &Path, folder: &Path) -> bool {
    let mut own = folder.iter();
    let steps = file.parent().unwrap_or(file).iter();
    let first = steps.into_iter().find(|step| own.next() != Some(step));
    let name = first.unwrap_or_default().to_string_lossy().to_lowercase();
    ["lib", "libs", "library", "libraries"]
        .iter()
        .any(|end| name.ends_with(end))
        || ["common", "include", "shared", "util", "utils"].contains(&name.as_str())
}

/// A header without an extension, such as `atcoder/all`.
fn is_bare_header(file: &Path) -> bool {
    let is_directive = |line: &str| {
        ["#include", "#pragma", "#ifndef"]
            .iter()
            .any(|it| line.starts_with(it))
    };
    file.extension().is_none() && source_text(file).lines().any(is_directive)
}

pub(super) fn is_source(language: &Language, file: &Path) -> bool {
    let also: &[&str] = match language.imports {
        Imports::C => &["c", "cpp", "cc"],
        Imports::Python => &["py"],
        _ => &[],
    };
    let extension = file.extension().unwrap_or_default();
    language.owns(file) || also.iter().any(|known| extension == *known)
}
