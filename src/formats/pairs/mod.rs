//! Which files of a folder are inputs, and which are their answers.
//!
//! Two files are a pair when their paths differ only in an input word against an answer word.
//! A few `usual` names, such as `X.in`, are tests even with no partner, so they are read first;
//! the `rule` then pairs whatever is still single. A user's `pattern` takes the place of both.

mod attached;
mod pair;
mod pattern;
mod rule;
mod usual;

pub(super) use attached::Attached;
pub(super) use pair::{Pair, Pairs};
pub(crate) use pattern::PairPattern;
pub(super) use rule::add;
pub(super) use usual::{is_log, is_test_file};

use super::folder::{Folder, FolderEntry};
use super::kinds::{self, LazyLanguages};
use super::words::Side;
use attached::{Listings, is_attachment};
use rule::Single;
use usual::PairFinder;

/// How test files are paired.
#[derive(Clone, Copy)]
pub(super) struct Pairing<'a> {
    pub pattern: Option<&'a PairPattern>,
    pub languages: &'a LazyLanguages,
}

impl Pairing<'_> {
    /// Reads `folder`; case names start with `prefix`. Where it is known to be for tests,
    /// files named by a bare number are inputs even with no answer in sight.
    pub fn read(self, folder: &Folder, prefix: &str, for_tests: bool) -> Pairs {
        let mut found = match self.pattern {
            Some(pattern) => pattern.read(folder, prefix),
            None => self.read_by_names(folder, prefix, for_tests),
        };
        attach(&mut found, folder);
        found
    }

    fn read_by_names(self, folder: &Folder, prefix: &str, for_tests: bool) -> Pairs {
        let mut finder = PairFinder::default();
        finder.side_by_side(folder, prefix, for_tests);
        let in_folders = self.folder_pairs(folder, prefix);
        let is_taken = |name: &str| in_folders.taken.iter().any(|it| it == name);
        let taken = match usual::input_folders(folder)
            .iter()
            .any(|it| is_taken(&it.name()))
        {
            true => Vec::new(),
            false => finder.split_layout(folder, prefix),
        };
        let mut found = self.finish(finder, folder, taken, for_tests);
        found.faults.extend(in_folders.faults);
        found.taken.extend(in_folders.taken);
        rule::add(&mut found.pairs, in_folders.pairs, folder, prefix);
        found
    }

    fn finish(
        self,
        finder: PairFinder,
        folder: &Folder,
        taken: Vec<String>,
        for_tests: bool,
    ) -> Pairs {
        let (mut found, singles) = finder.finish(taken);
        rule::pair_files(&mut found.pairs, singles, folder, for_tests, self.languages);
        found
    }

    /// The cases in subfolders that only the rule pairs, such as `input/` and `expected/`.
    fn folder_pairs(self, folder: &Folder, prefix: &str) -> Pairs {
        let is_split = usual::is_split(folder);
        let is_free = |it: &&FolderEntry| it.is_folder() && !(is_split && usual::is_side(it));
        let entries: Vec<_> = folder.entries.iter().filter(is_free).collect();
        let single = |entry: &&FolderEntry| Single::new(folder.path_of(entry), "", None);
        let singles: Vec<_> = entries.iter().map(single).collect();
        let mut all = Pairs::default();
        for (input, answer, name) in rule::matches(&singles) {
            let sides = [entries[input], entries[answer]];
            // One that cannot be read gets its fault when it is searched.
            let [Ok(inputs), Ok(answers)] = sides.map(|it| folder.enter(it)) else {
                continue;
            };
            if usual::holds(&inputs, Side::Answer, false)
                || usual::holds(&answers, Side::Input, false)
            {
                continue;
            }
            let prefix = match name.as_str() {
                "" => prefix.to_owned(),
                name => format!("{prefix}{name}/"),
            };
            let mut finder = PairFinder::default();
            finder.split_sides(&inputs, &answers, &prefix);
            let found = self.finish(finder, folder, Vec::new(), false);
            // The names alone prove nothing: `input/` and `output/` may hold sources.
            if found.pairs.iter().any(Pair::is_whole) {
                rule::add(&mut all.pairs, found.pairs, folder, &prefix);
                all.faults.extend(found.faults);
                all.taken.extend(sides.map(|it| it.name().into_owned()));
            }
        }
        all
    }
}

/// Gives each pair the arguments and the files that lie beside its input.
fn attach(found: &mut Pairs, folder: &Folder) {
    let has_any = folder.entries.iter().any(|it| is_attachment(&it.name()));
    let (mut listings, mut taken) = (Listings::default(), Vec::new());
    for pair in &mut found.pairs {
        let file = pair.input.as_ref().unwrap_or(&pair.answer);
        let Some(home) = file.parent().filter(|&it| has_any || it != folder.path) else {
            continue;
        };
        let (names, name) = (listings.of(home), file.file_name().unwrap_or_default());
        let name = name.to_string_lossy();
        let own = pair.name.rsplit('/').next().unwrap_or_default();
        let has = |name: &str| names.contains(std::ffi::OsStr::new(name));
        pair.attached = Attached::find(home, &[kinds::stem(&name), own], &has);
        if let Some(attached) = &pair.attached {
            found.has_usual_inputs |= pair.input.is_none();
            let files = attached.files.iter().filter(|_| home == folder.path);
            taken.extend(files.filter_map(|it| Some(it.file_name()?.display().to_string())));
        }
    }
    found.taken.append(&mut taken);
}
