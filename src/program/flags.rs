//! How one program's build differs from its language's usual one, and the paths that flags name.

use std::path::PathBuf;

use crate::language::Language;
use crate::problem::Build;

#[derive(Clone, Hash)]
pub(super) struct BuildFlags {
    /// For the compiler. Of two that conflict, the later usually wins.
    pub words: Vec<String>,
    pub debug: bool,
}

impl BuildFlags {
    pub fn new(language: &Language, build: &Build) -> Self {
        let own = build.flags.iter().filter(|(of, _)| *of == language.name);
        let mut words: Vec<_> = own.flat_map(|(_, it)| it.clone()).collect();
        words.extend_from_slice(&language.flags);
        if build.debug {
            words.extend_from_slice(&language.debug_flags);
        }
        words.extend_from_slice(&build.user_flags);
        let debug = build.debug;
        Self { words, debug }
    }

    /// The command that runs the program.
    pub fn run<'a>(&self, language: &'a Language) -> &'a [String] {
        match self.debug && !language.debug_run.is_empty() {
            true => &language.debug_run,
            false => &language.run,
        }
    }

    /// The variables of the compiler and of the program.
    pub fn env(&self, language: &Language) -> Vec<(String, String)> {
        let mut env = language.env.clone();
        env.extend(
            language
                .debug_env
                .clone()
                .into_iter()
                .filter(|_| self.debug),
        );
        env.into_iter().collect()
    }
}

/// The absolute folders that compiler flags add to the search for headers.
pub(super) fn header_folders<'a>(flags: impl Iterator<Item = &'a String>) -> Vec<PathBuf> {
    paths_after(&["-I", "-isystem", "-iquote"], flags.map(String::as_str))
}

/// The files, and the folders of libraries, that compiler flags name by absolute paths.
pub(super) fn linked_paths<'a>(flags: impl Iterator<Item = &'a String>) -> Vec<PathBuf> {
    // As in `-Wl,/a.o` and `-Lnative=/lib`.
    let words: Vec<_> = flags.flat_map(|flag| flag.split([',', '='])).collect();
    let mut paths = paths_after(&[""], words.iter().copied());
    paths.retain(|path| path.is_file());
    paths.extend(paths_after(
        &["-Lnative", "-L", "native"],
        words.into_iter(),
    ));
    paths
}

fn paths_after<'a>(options: &[&str], flags: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    let bare = |flag: &'a str| options.iter().find_map(|name| flag.strip_prefix(name));
    let mut follows_one = false;
    let named = flags.filter_map(|flag| {
        let is_value = std::mem::replace(&mut follows_one, bare(flag) == Some(""));
        if is_value { Some(flag) } else { bare(flag) }
    });
    let absolute = named.filter(|path| path.starts_with('/'));
    absolute.map(PathBuf::from).collect()
}
