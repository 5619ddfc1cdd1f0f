//! One student's work: the program for each problem, and an account of every other file.

use std::collections::HashSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::matching::{Candidate, Matcher};
use super::student::Student;
use super::tree::{Item, Tree, joined};
use super::unpack::Unpacker;
use crate::files::{open_regular, open_untrusted};
use crate::problem::text::nearest;
use crate::problem::units::counted;
use crate::problem::{Absence, Build, Fault, Solution, Source, SourceListing, Stray};
use crate::program::decode_legacy;

/// How many stray files of one student are named.
const STRAYS_NAMED: usize = 20;
/// How much of a program's text a report holds.
const LISTED_BYTES: u64 = 64 << 10;
const LISTED_FILES: usize = 30;

pub(super) struct Work<'a> {
    student: &'a Student,
    matcher: Matcher<'a>,
    unpacker: Unpacker<'a>,
    trees: Vec<Tree>,
    /// The first tree that is not of the latest attempt.
    first_earlier: usize,
}

impl<'a> Work<'a> {
    /// An archive is unpacked, and an earlier attempt is used, only for a problem that has no
    /// program without it.
    pub fn read(
        student: &'a Student,
        mut matcher: Matcher<'a>,
        mut unpacker: Unpacker<'a>,
    ) -> Result<Self, Fault> {
        let (mut trees, mut first_earlier) = (Vec::new(), None);
        for attempt in &student.attempts {
            let first = trees.len();
            trees.push(unpacker.open(attempt)?);
            matcher.match_by_name(&trees, first);
            if !matcher.is_done() {
                unpacker.add_archives(&mut trees, first)?;
                matcher.match_by_name(&trees, first + 1);
                matcher.match_only_program(&trees, first);
            }
            first_earlier.get_or_insert(trees.len());
        }
        Ok(Self {
            student,
            matcher,
            unpacker,
            trees,
            first_earlier: first_earlier.unwrap_or(0),
        })
    }

    fn own_name(&self, it: &Candidate) -> String {
        self.trees[it.tree].name_of(&it.path)
    }

    fn full_name(&self, own_name: &str) -> String {
        joined(&self.student.info.student, own_name)
    }

    fn path_of(&self, it: &Candidate) -> PathBuf {
        // Joining an empty path would add a slash.
        self.trees[it.tree].folder.iter().chain(&it.path).collect()
    }

    /// The student's folders, and the programs in them. A link that leads out, to a compiler say,
    /// must not hide that from everyone.
    pub fn private_paths(&self) -> Vec<PathBuf> {
        let programs = self.matcher.found.iter().flatten();
        let own = programs.filter(|it| self.confinement(it).is_ok());
        let folders = self.trees.iter().map(|it| it.folder.clone());
        folders.chain(own.map(|it| self.path_of(it))).collect()
    }

    /// The real folder that the program lies in and must keep to, or why it cannot be used.
    fn confinement(&self, it: &Candidate) -> Result<PathBuf, String> {
        let (path, unreadable) = (self.path_of(it), |error| format!("cannot be read: {error}"));
        let own = fs::canonicalize(&self.trees[it.tree].folder).map_err(unreadable)?;
        if !fs::canonicalize(&path)
            .map_err(unreadable)?
            .starts_with(&own)
        {
            return Err("is a link that leads out of the student's folder".to_owned());
        }
        if !path.is_dir() {
            open_regular(&path).map_err(unreadable)?;
        }
        Ok(own)
    }

    pub fn solution(&self, problem: usize) -> Result<Solution, (Absence, String)> {
        let name_of = |it| self.full_name(&self.own_name(it));
        let only = match (
            &self.matcher.found[problem][..],
            &self.unpacker.unusable[..],
        ) {
            ([only], _) => only,
            ([], []) => return Err((Absence::Missing, "missing".to_owned())),
            ([], [(file, why), ..]) => {
                return Err((
                    Absence::Unusable,
                    format!("{}: {why}", self.full_name(file)),
                ));
            }
            (several, _) => {
                let names: Vec<_> = several.iter().map(name_of).collect();
                let message = format!("doubled, so none was graded: {}", names.join(", "));
                return Err((Absence::Doubled, message));
            }
        };
        let (name, own) = (name_of(only), self.confinement(only));
        let set_aside = only
            .set_aside
            .iter()
            .flat_map(|it| it.strip_prefix(&only.path));
        let uses_workdir = self.trees[only.tree].uses_data(&only.path);
        let source = Source {
            build: Build {
                uses_workdir,
                ..Build::default()
            },
            set_aside: set_aside.map(Path::to_owned).collect(),
            path: self.path_of(only),
            confine: Some(own.map_err(|why| (Absence::Unusable, format!("{name} {why}")))?),
            ..Source::default()
        };
        Ok(Solution::named(name, source.into()))
    }

    /// The choices that a teacher may want to check.
    pub fn notes(&self) -> Vec<String> {
        let note = |(found, problem): (&Vec<Candidate>, &&str)| {
            let why = match &found[..] {
                [it] if it.tree >= self.first_earlier => {
                    "of an earlier attempt, since the latest has none"
                }
                [it] if it.is_guess => "which has the problem's name in its own",
                _ => return None,
            };
            Some(format!(
                "{problem}: graded on {}, {why}",
                self.own_name(&found[0])
            ))
        };
        let problems = self.matcher.found.iter().zip(&self.matcher.names.all);
        problems.filter_map(note).collect()
    }

    fn is_taken(&self, tree: usize, item: &Item) -> bool {
        let mut all = self
            .matcher
            .found
            .iter()
            .flatten()
            .filter(|it| it.tree == tree);
        all.any(|it| item.path.starts_with(&it.path) && !it.set_aside.contains(&item.path))
    }

    /// Every file that is in no program.
    pub fn strays(&self) -> Vec<Stray> {
        let mut all = [&self.student.unused[..], &self.unpacker.skipped].concat();
        // The first is named already, as the reason for a problem's having no program.
        let unusable = self.unpacker.unusable.iter();
        all.extend(unusable.skip(usize::from(!self.matcher.is_done())).cloned());
        let unusable = self.unpacker.unusable.iter().map(|it| &it.0);
        let opened: HashSet<_> = self
            .trees
            .iter()
            .map(|it| &it.shown)
            .chain(unusable)
            .collect();
        for (index, tree) in self.trees.iter().enumerate() {
            let unreadable = tree.unreadable.iter().map(|it| tree.name_of(it));
            all.extend(unreadable.map(|name| (name, "it cannot be read".to_owned())));
            for item in tree.items.iter().filter(|it| !it.is_folder) {
                let name = tree.name_of(&item.path);
                if !(self.is_taken(index, item) || opened.contains(&name)) {
                    all.push((name, self.why_left_out(index, item)));
                }
            }
        }
        if all.len() > STRAYS_NAMED {
            let more = counted(all.split_off(STRAYS_NAMED).len(), "more file");
            all.push((String::new(), format!("{more} in no program")));
        }
        let stray = |(name, message): (String, String)| Stray {
            student: Some(self.student.info.student.clone()),
            file: self.full_name(&name),
            message,
        };
        all.into_iter().map(stray).collect()
    }

    fn why_left_out(&self, tree: usize, file: &Item) -> String {
        let (names, stem) = (self.matcher.names, file.stem());
        let open = names.all.iter().zip(&self.matcher.found);
        let open = open.filter(|it| it.1.is_empty()).map(|it| *it.0);
        let guess = nearest(&stem.to_lowercase(), open).zip(file.path.extension());
        match guess {
            _ if tree >= self.first_earlier => "it is of an earlier attempt",
            _ if file.is_archive() => "it is not unpacked, since every problem has a program",
            Some((name, extension)) if file.is_code => {
                return format!(
                    "it is misnamed or misplaced; as {name}.{} in the student's folder it would be graded",
                    extension.display()
                );
            }
            _ if file.is_code || file.is_header() => "it counts only if a graded program imports it",
            _ => "its extension is that of no known language",
        }
        .to_owned()
    }

    /// The text of a problem's program, with the sources beside it that it may import.
    pub fn listings(&self, problem: usize) -> Vec<SourceListing> {
        let mut files = Vec::new();
        for found in &self.matcher.found[problem] {
            let tree = &self.trees[found.tree];
            let texts =
                || (tree.items.iter()).filter(|it| it.is_regular && (it.is_code || it.is_header()));
            let is_beside = |it: &&Item| {
                it.path.parent() == found.path.parent() && !self.is_taken(found.tree, it)
            };
            let own = texts().filter(|it| it.path.starts_with(&found.path));
            files.extend(own.chain(texts().filter(is_beside)).map(|it| (tree, it)));
        }
        let mut room = LISTED_BYTES;
        let listing = |(tree, item): (&Tree, &Item)| SourceListing {
            problem: self.matcher.names.all[problem].to_owned(),
            file: tree.name_of(&item.path),
            text: start_of(&tree.folder.join(&item.path), &mut room),
        };
        files.into_iter().take(LISTED_FILES).map(listing).collect()
    }
}

/// As much of a file's text as there is `room` for, which is then less.
fn start_of(path: &Path, room: &mut u64) -> String {
    let mut bytes = Vec::new();
    let read = open_untrusted(path).and_then(|(file, about)| {
        Ok(about.len() > file.take(*room).read_to_end(&mut bytes)? as u64)
    });
    *room -= bytes.len() as u64;
    // A cut may have split the last character.
    let is_utf8 = str::from_utf8(&bytes)
        .err()
        .is_none_or(|it| it.error_len().is_none());
    let is_marked = encoding_rs::Encoding::for_bom(&bytes).is_some();
    let legacy = (!is_utf8 && !is_marked)
        .then(|| decode_legacy(&bytes))
        .flatten();
    let text = legacy.map_or_else(
        || encoding_rs::UTF_8.decode(&bytes).0.into_owned(),
        |it| it.0,
    );
    let text = text.replace("\r\n", "\n");
    match read {
        Ok(false) => text,
        Ok(true) => text + "\n… the rest is left out",
        Err(error) => format!("… it cannot be read: {error}"),
    }
}
