//! How one program's build differs from its language's usual one.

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
