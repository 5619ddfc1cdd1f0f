//! A tree of plain test files, as a problem of its own or as the cases of a `problem.toml`.

use std::collections::HashSet;

use super::folder::{EntryKind, Folder, FolderEntry};
use super::layout::Declaration;
use super::pairs::{self, Pair, Pairing, Pairs};
use super::parts;
use crate::problem::{Answer, Case, Fault, Input, Problem, order};

/// The test files under one folder.
#[derive(Default)]
pub(super) struct PairTree {
    /// In natural order.
    pub pairs: Vec<Pair>,
    pub faults: Vec<Fault>,
    /// Some file, sound or not, is an input by its name alone.
    pub has_usual_inputs: bool,
    /// Folders in the tree that are problems by themselves.
    pub nested: Vec<Folder>,
}

/// A folder of this name holds one problem's cases, however they are nested.
pub(super) fn is_tests_name(name: &str) -> bool {
    let names = ["tests", "test", "testcases", "testdata"];
    names.iter().any(|known| name.eq_ignore_ascii_case(known))
}

/// Build output and installed packages, which are large and hold no one's tests.
pub(super) fn is_tool_folder(folder: &Folder, entry: &FolderEntry) -> bool {
    let holds = |marker: &str| folder.path_of(entry).join(marker).exists();
    let has = |name| folder.get(name).is_some();
    match &*entry.name() {
        "node_modules" | "site-packages" => true,
        // A problem may well have this name.
        "target" => holds("CACHEDIR.TAG") || has("Cargo.toml") || has("pom.xml"),
        _ => holds("pyvenv.cfg"),
    }
}

#[derive(Clone, Copy)]
pub(super) struct TreeReader<'a> {
    pub pairing: Pairing<'a>,
    pub nesting: Nesting,
}

/// Which folders in a tree are problems by themselves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nesting {
    None,
    /// Those in a format that is read.
    Readable,
    /// Those with any judge's settings.
    Declared,
}

impl TreeReader<'_> {
    /// `top` is what `folder` itself holds. Where it is `for_tests`, it holds nothing
    /// else, so no subfolder is passed over for its name.
    pub fn read(self, folder: &Folder, top: Pairs, for_tests: bool) -> PairTree {
        let mut tree = PairTree::default();
        self.add(&mut tree, folder, top, "", for_tests);
        // `2/input.txt` is named after its folder, unless `2.in` has that name.
        let rest = tree.pairs.extract_if(.., |it| !it.is_usual).collect();
        pairs::add(&mut tree.pairs, rest, folder, "");
        order::sort_by(&mut tree.pairs, |a, b| order::natural(&a.name, &b.name));
        tree.pairs.dedup_by(|later, Pair { name, .. }| {
            let is_repeated = later.name == *name;
            if is_repeated {
                let cause = format!("the layout is ambiguous: two cases are named `{name}`");
                let fault = Fault::at(&folder.path, cause);
                tree.faults.push(fault.help("rename one of them"));
            }
            is_repeated
        });
        tree
    }

    fn add(
        self,
        tree: &mut PairTree,
        folder: &Folder,
        mut found: Pairs,
        prefix: &str,
        for_tests: bool,
    ) {
        tree.has_usual_inputs |= found.has_usual_inputs;
        tree.faults.append(&mut found.faults);
        if tree.pairs.is_empty() {
            tree.pairs = found.pairs;
        } else {
            tree.pairs.append(&mut found.pairs);
        }
        let taken: HashSet<&str> = found.taken.iter().map(String::as_str).collect();
        for entry in &folder.entries {
            match entry.kind {
                EntryKind::File => {}
                EntryKind::Special if !for_tests => {}
                EntryKind::Folder if taken.contains(&*entry.name()) => {}
                EntryKind::Folder if !for_tests && is_tool_folder(folder, entry) => {}
                EntryKind::Folder => match folder.enter(entry) {
                    Ok(inner) => self.add_subfolder(tree, inner, &entry.name(), prefix, for_tests),
                    Err(fault) => tree.faults.push(fault),
                },
                _ if pairs::is_test_file(folder, entry) => {}
                _ => tree.faults.extend(folder.check(entry).err()),
            }
        }
    }

    fn add_subfolder(
        self,
        tree: &mut PairTree,
        folder: Folder,
        name: &str,
        prefix: &str,
        for_tests: bool,
    ) {
        let is_nested = match Declaration::of(&folder) {
            Some(Declaration::Readable(_)) => self.nesting != Nesting::None,
            Some(Declaration::Foreign(_)) => self.nesting == Nesting::Declared,
            None => false,
        };
        if is_nested {
            return tree.nested.push(folder);
        }
        let (prefix, for_tests) = (format!("{prefix}{name}/"), for_tests || is_tests_name(name));
        let found = self.pairing.read(&folder, &prefix, for_tests);
        self.add(tree, &folder, found, &prefix, for_tests);
    }
}

/// The cases of `pairs`; an answer with no input goes to `faults`.
pub(super) fn cases(pairs: Vec<Pair>, faults: &mut Vec<Fault>) -> Vec<Case> {
    let rules = parts::rules_worth(1.0);
    let mut cases = Vec::with_capacity(pairs.len());
    for pair in pairs {
        let input = match pair.input {
            Some(path) => Input::File(path),
            None if pair.attached.is_some() => Input::Text(String::new()),
            None => {
                faults.push(pair.orphan());
                continue;
            }
        };
        let answer = match pair.has_answer {
            true => Answer::File(pair.answer),
            false => Answer::Missing(pair.answer),
        };
        let mut case = Case::new(pair.name, input, answer, rules.clone());
        match pair.attached.map_or(Ok(()), |it| it.add_to(&mut case)) {
            Ok(()) => cases.push(case),
            Err(fault) => faults.push(fault),
        }
    }
    cases
}

/// A problem with these cases and the defaults.
pub(super) fn problem(tree: PairTree, faults: &mut Vec<Fault>) -> Problem {
    faults.extend(tree.faults);
    Problem {
        cases: cases(tree.pairs, faults),
        ..Problem::default()
    }
}
