//! Tells the language of a package's program, by its files or by what the package calls it.

use std::cmp::Reverse;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::table::{Imports, Language, Languages};
use crate::files::open_regular;
use crate::problem::order;
use crate::problem::units::MIB;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Detected<'a> {
    Known(&'a Language),
    /// It is not in the table; this is its name for people.
    Unsupported(String),
}

/// What marks a file as a source when no language of the table claims it.
const UNSUPPORTED: [(&str, &[&str]); 25] = [
    ("Ada", &["adb", "ads"]),
    ("AWK", &["awk"]),
    ("Checktestdata", &["ctd"]),
    ("COBOL", &["cob"]),
    ("D", &["d"]),
    ("Dart", &["dart"]),
    ("Elixir", &["ex"]),
    ("Erlang", &["erl"]),
    ("F#", &["fs"]),
    ("Fortran", &["f90", "f95"]),
    ("Julia", &["jl"]),
    ("Lisp", &["lisp", "cl"]),
    ("Lua", &["lua"]),
    ("Nim", &["nim"]),
    ("Objective-C or Octave", &["m"]),
    ("OCaml", &["ml"]),
    ("Perl or Prolog", &["pl", "pm", "plg"]),
    ("PHP", &["php"]),
    ("Python 2", &["py2"]),
    ("R", &["R", "r"]),
    ("Scala", &["scala"]),
    ("Swift", &["swift"]),
    ("TypeScript", &["ts"]),
    ("VIVA", &["viva"]),
    ("Zig", &["zig"]),
];

impl<'a> Detected<'a> {
    pub fn by_extension(languages: &'a Languages, extension: &str) -> Option<Self> {
        let known = languages.of_file(format!("file.{extension}").as_ref());
        let other = UNSUPPORTED.iter().find(|(_, all)| all.contains(&extension));
        (known.map(Self::Known)).or_else(|| Some(Self::Unsupported(other?.0.to_owned())))
    }

    /// `None` for what is no source: a header, data or a binary.
    pub fn by_file(languages: &'a Languages, path: &Path) -> Option<Self> {
        match Self::by_extension(languages, path.extension()?.to_str()?)? {
            Self::Known(it) if it.imports == Imports::Python && asks_for_python2(path) => {
                Self::by_extension(languages, "py2")
            }
            language => Some(language),
        }
    }

    /// The language that most of `files` are in; of equals, the first in the table.
    pub fn by_files(languages: &'a Languages, files: &[PathBuf]) -> Option<Self> {
        let mut counts: Vec<(Self, usize)> = Vec::new();
        for language in files.iter().filter_map(|it| Self::by_file(languages, it)) {
            match counts.iter_mut().find(|(seen, _)| *seen == language) {
                Some((_, count)) => *count += 1,
                None => counts.push((language, 1)),
            }
        }
        let merit =
            |(found, count): &(Self, usize)| (*count, found.known().map(|it| Reverse(it.rank)));
        let (language, _) = counts.into_iter().max_by_key(merit)?;
        Some(language)
    }

    pub fn by_kattis_code(languages: &'a Languages, code: &str) -> Self {
        Self::by_alias(languages, code, |it| &it.kattis_codes, |own| own == code)
    }

    /// From a type such as `cpp.g++17`, `java21` or `python.pypy3-64`.
    pub fn by_polygon_type(languages: &'a Languages, kind: &str) -> Self {
        let (family, variant) = kind.split_once('.').unwrap_or((kind, ""));
        let family = family.trim_end_matches(|c: char| c.is_ascii_digit() || c == '*');
        let matches = |own: &str| {
            let (own_family, start) = own.split_once('.').unwrap_or((own, ""));
            own_family == family && variant.starts_with(start)
        };
        Self::by_alias(languages, kind, |it| &it.polygon_types, matches)
    }

    /// A language that has no `aliases` goes by its name.
    fn by_alias(
        languages: &'a Languages,
        written: &str,
        aliases: fn(&Language) -> &Option<Vec<String>>,
        matches: impl Fn(&str) -> bool,
    ) -> Self {
        let found = languages.all().find(|language| match aliases(language) {
            Some(all) => all.iter().any(|alias| matches(alias)),
            None => matches(&language.name),
        });
        found.map_or_else(|| Self::Unsupported(format!("`{written}`")), Self::Known)
    }

    pub fn known(&self) -> Option<&'a Language> {
        match self {
            Self::Known(language) => Some(language),
            Self::Unsupported(_) => None,
        }
    }

    /// The names of the languages that a package's rule for this one applies to.
    pub fn with_variants(&self, languages: &Languages) -> Vec<String> {
        let base = self.known().map(Language::base_name);
        let alike = languages.all().filter(|it| Some(it.base_name()) == base);
        let mut alike: Vec<_> = alike.collect();
        order::sort_by_key(&mut alike, |language| language.rank);
        alike.iter().map(|it| it.name.clone()).collect()
    }
}

/// The start of a source file. One that cannot be read is reported when it is built.
pub(crate) fn source_text(path: &Path) -> String {
    let mut bytes = Vec::new();
    let _ = open_regular(path).and_then(|(file, _)| file.take(MIB).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

fn asks_for_python2(path: &Path) -> bool {
    let text = source_text(path);
    let line = text.lines().next().unwrap_or_default();
    line.starts_with("#!") && line.contains("python2")
}

/// Whether `file` is named like a header of C or C++, which is only ever included.
pub(crate) fn is_header(file: &Path) -> bool {
    let mut known = "h hh hpp hxx h++ inc inl ipp tcc tpp".split(' ');
    known.any(|it| file.extension() == Some(it.as_ref()))
}
