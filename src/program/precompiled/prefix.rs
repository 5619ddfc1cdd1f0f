//! The headers that a C++ program starts with, as far as one precompiled header can stand for them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::gcc::GccCommand;
use super::{includes, testlib};
use crate::files::digest::Key;
use crate::program::sources::Sources;

const EVERYTHING: &str = "bits/stdc++.h";
/// The C++ library's own headers, which take long to compile.
const CPP_HEADERS: &str = "algorithm any array atomic bit bitset charconv chrono compare complex \
    concepts condition_variable deque exception filesystem format forward_list fstream functional \
    future initializer_list iomanip ios iosfwd iostream istream iterator limits list locale map \
    memory mutex new numbers numeric optional ostream queue random ranges ratio regex set span \
    sstream stack stdexcept streambuf string string_view thread tuple type_traits typeinfo \
    unordered_map unordered_set utility valarray variant vector";
/// Each is included as `NAME.h` or `cNAME`. They are not worth a precompiled header by themselves.
const C_HEADERS: &str = "assert ctype errno fenv float inttypes limits locale math setjmp signal \
    stdarg stddef stdint stdio stdlib string time wchar wctype";
/// A source may repeat its includes without end.
const MOST_NAMES: usize = 64;

pub(super) struct Prefix<'a> {
    pub command: GccCommand,
    /// In order. Nothing follows `bits/stdc++.h` or `testlib.h`, beside which the rest is little.
    pub names: Vec<&'a str>,
    /// The text of `testlib.h`, if that is the last name.
    pub testlib: Option<&'a [u8]>,
    /// The fewest names that are worth precompiling.
    pub shortest: usize,
    sources: &'a Sources,
}

impl<'a> Prefix<'a> {
    /// What all of the compiled sources start with.
    pub fn of(command: GccCommand, sources: &'a Sources) -> Option<Self> {
        let leading = |file: &PathBuf| {
            let text = sources.files.get(&sources.folder.join(file));
            text.map_or(Vec::new(), |text| includes::leading(text))
        };
        let shared = |a: Vec<&'a str>, b| {
            let pairs = std::iter::zip(a, b).take_while(|(a, b)| a == b);
            pairs.map(|(name, _)| name).collect()
        };
        let leading = sources.compiled.iter().map(leading).reduce(shared)?;
        // Debugging information would name another copy of testlib than the program's.
        let has_debug_info = command.compiling.iter().any(|it| it.starts_with("-g"));
        let (mut names, mut testlib) = (Vec::new(), None);
        for name in leading.into_iter().take(MOST_NAMES) {
            if name == testlib::NAME && !has_debug_info {
                testlib = testlib::text(sources);
            }
            let is_last = name == EVERYTHING || testlib.is_some();
            let is_standard = is_in(CPP_HEADERS, name) || is_c_header(name);
            names.extend((is_last || is_standard).then_some(name));
            if is_last || !is_standard {
                break;
            }
        }
        let prefix = Self {
            shortest: names.iter().position(|it| !is_c_header(it))? + 1,
            command,
            names,
            testlib,
            sources,
        };
        (!prefix.hides_any(&prefix.names)).then_some(prefix)
    }

    /// Whether the first `length` names end with one that outweighs the others.
    pub fn ends_large(&self, length: usize) -> bool {
        [EVERYTHING, testlib::NAME].contains(&self.names[length - 1])
    }

    /// The text of `testlib.h`, if it is among the first `length` names.
    pub fn testlib_within(&self, length: usize) -> Option<&'a [u8]> {
        self.testlib.filter(|_| length == self.names.len())
    }

    /// The same for all programs that can share a header of the first `length` names.
    pub fn key(&self, length: usize) -> Key {
        let names = &self.names[..length];
        Key::of((&self.command.compiling, names, self.testlib_within(length)))
    }

    /// Whether the program's build might find a file of its own, or of a library, under one of
    /// these names, where the header has the system's.
    pub fn hides_any(&self, names: &[&str]) -> bool {
        let names = names.iter().filter(|&&it| it != testlib::NAME);
        // GCC takes `NAME.gch` in place of `NAME`.
        let spellings = names.flat_map(|it| [PathBuf::from(it), format!("{it}.gch").into()]);
        let names: HashSet<_> = spellings.collect();
        let is_named = |path: &Path| {
            let mut parts = path.components();
            let mut ends = std::iter::from_fn(|| Some(parts.as_path()).zip(parts.next()));
            ends.any(|(end, _)| names.contains(end))
        };
        let mut folders = self.sources.libraries().chain(&self.command.folders);
        self.sources.files.keys().any(|path| is_named(path))
            || folders.any(|folder| names.iter().any(|name| folder.join(name).exists()))
    }
}

fn is_in(list: &str, name: &str) -> bool {
    list.split(' ').any(|it| it == name)
}

fn is_c_header(name: &str) -> bool {
    let stem = name.strip_suffix(".h").or(name.strip_prefix('c'));
    name == "unistd.h" || stem.is_some_and(|it| is_in(C_HEADERS, it))
}
