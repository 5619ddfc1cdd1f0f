//! Precompiled headers for GCC.
//!
//! The source is compiled as it is, after `-include` of a header that has the same first
//! includes. The source's own then find their guards set.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::demand::Wanted;
use super::prefix::Prefix;
use super::store::{self, PlainBuild, Recipe, Store, WithFile};
use super::{includes, testlib};
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::stamp;
use crate::language::source_text;
use crate::program::sources::Sources;

/// Only its precompiled form is kept, so that GCC fails if it cannot use that.
const HEADER: &str = "assize-prefix.h";
/// In an entry: every name that the header's files include or ask about, one a line.
const NAMES: &str = "names";

/// How many programs of one run, or how many earlier runs, justify a header. Making one takes as
/// long as two builds, and it saves four fifths of each.
const USUAL_NEED: (usize, u64) = (4, 1);
/// The same where it saves less: with testlib, or over a header for fewer of the names.
const HIGHER_NEED: (usize, u64) = (6, 3);

pub(super) fn wanted(prefix: &Prefix, sources: &Sources) -> Wanted {
    let lengths = prefix.shortest..=prefix.names.len();
    Wanted {
        sources: Key::of(sources),
        files: lengths.map(|length| prefix.key(length)).collect(),
    }
}

pub(super) struct Header<'a> {
    pub tool: WithFile,
    read: Vec<PathBuf>,
    testlib: Option<&'a [u8]>,
}

impl<'a> Header<'a> {
    /// The header that serves `prefix` best, if there is one or it pays to make one.
    pub fn find(store: &Store, build: &PlainBuild, prefix: &Prefix<'a>) -> Option<Self> {
        // A header that is installed later may hide another, or answer a `__has_include`.
        let installed = ["/usr/include", "/usr/local/include"].map(|it| stamp(it.as_ref()));
        let shared = store.dependencies(build).value(installed);
        let dependencies = |length| shared.clone().value(prefix.key(length));
        let length = choose_length(store, build, prefix, &dependencies)?;
        let testlib = prefix.testlib_within(length);
        let line = |&name: &&str| match name {
            testlib::NAME => format!("#include \"{name}\"\n"),
            _ => format!("#include <{name}>\n"),
        };
        let text: String = prefix.names[..length].iter().map(line).collect();
        let mut files = BTreeMap::from([(HEADER.into(), text.into_bytes())]);
        files.extend(testlib.map(|text| (testlib::NAME.into(), text.to_owned())));
        let precompiled = |root: &Path| root.join("out").join(format!("{HEADER}.gch"));
        let args = |root: &Path| {
            let flags = prefix.command.compiling.iter().map(String::as_str);
            let words = flags.chain(["-MD", "-MF", "-", "-x", "c++-header", HEADER, "-o"]);
            let output = precompiled(root).into_os_string();
            words.map(OsString::from).chain([output]).collect()
        };
        let finish = |entry: &Path, read: &[PathBuf]| {
            fs::write(
                entry.join(NAMES),
                names_in(read, testlib.unwrap_or_default()),
            )
        };
        let recipe = Recipe {
            files,
            args: &args,
            tool: None,
            finish: &finish,
        };
        let entry = store.entry(build, &dependencies(length), recipe)?;
        let names = fs::read_to_string(entry.join(NAMES)).ok()?;
        let header = Self {
            tool: WithFile {
                file: precompiled(&entry),
                args: vec!["-include".into(), entry.join("out").join(HEADER).into()],
            },
            read: store::files_read(&entry)?,
            testlib,
        };
        (!prefix.hides_any(&Vec::from_iter(names.lines()))).then_some(header)
    }

    /// All the files behind a build with this header, which itself `read` some and `said` that.
    /// `None` if a plain build might have differed.
    pub fn accept(self, mut read: Vec<PathBuf>, said: &str) -> Option<Vec<PathBuf>> {
        // A message about a header tells by which lines it was included, and those are not the source's.
        let mut marks = ["included from", HEADER, testlib::NAME].iter();
        let is_other_testlib = |path: &PathBuf| {
            let differs = |own| fs::read(path).map_or(true, |text| text != own);
            testlib::is_testlib(path) && self.testlib.is_some_and(differs)
        };
        if marks.any(|it| said.contains(it)) || read.iter().any(is_other_testlib) {
            return None;
        }
        read.retain(|path| *path != self.tool.file);
        read.extend(self.read);
        Some(read)
    }
}

/// How many of the prefix's names to take from a precompiled header.
fn choose_length(
    store: &Store,
    build: &PlainBuild,
    prefix: &Prefix,
    dependencies: &dyn Fn(usize) -> Dependencies,
) -> Option<usize> {
    let whole = prefix.names.len();
    if store.has_begun(&dependencies(whole)) {
        return Some(whole);
    }
    let mut counts = store.counts(wanted(prefix, build.compilation.sources));
    let programs = |length| counts.programs(prefix.key(length));
    let need = |length| match prefix.testlib_within(length) {
        Some(_) => HIGHER_NEED,
        None => USUAL_NEED,
    };
    // A few more standard headers add too little to make another header for a minority.
    let is_shared = |length| {
        programs(length) >= need(length).0
            && (prefix.ends_large(length) || 2 * programs(length) > programs(prefix.shortest))
    };
    let is_at_hand = |&length: &usize| is_shared(length) || store.has_begun(&dependencies(length));
    let at_hand = (prefix.shortest..=whole).rev().find(is_at_hand);
    let (_, runs) = match at_hand {
        Some(length) if length == whole => return at_hand,
        Some(_) if !prefix.ends_large(whole) => HIGHER_NEED,
        _ => need(whole),
    };
    let is_repeated = counts.is_repeated(store.cache, &dependencies(whole), runs);
    is_repeated.then_some(whole).or(at_hand)
}

/// The names by which the files that were `read` were found, and those that were not found.
fn names_in(read: &[PathBuf], testlib: &[u8]) -> String {
    let texts = Vec::from_iter(read.iter().map(|path| source_text(path)));
    let texts = texts.iter().map(String::as_bytes).chain([testlib]);
    let mut names: BTreeSet<_> = texts.flat_map(includes::mentioned).collect();
    names.retain(|it| !it.is_empty());
    // The compiler includes one by itself, and a macro may name others.
    let is_named = |path: &&PathBuf| names.iter().any(|name| path.ends_with(name));
    let unnamed = read.iter().filter(|path| !is_named(path));
    let unnamed = Vec::from_iter(unnamed.filter_map(|path| path.file_name()?.to_str()));
    names.extend(unnamed);
    Vec::from_iter(names).join("\n")
}
