//! Decides which of a student's programs is graded on which problem.
//!
//! Each rule is tried only for the problems that the rules before it have left without a program.
//! Where one finds several, the problem is doubled and none is chosen.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::names::ProblemNames;
use super::tree::{Item, Tree};
use crate::formats::Upload;
use crate::problem::{Problem, TaskType};

/// Two are enough to leave a problem doubled; this many are named.
const MAX_CANDIDATES: usize = 20;

/// A file or a folder in one of a student's trees.
#[derive(Clone)]
pub(super) struct Candidate {
    pub tree: usize,
    pub path: PathBuf,
    /// The files in it that count only if they are imported.
    pub set_aside: Vec<PathBuf>,
    /// Its name has more in it than the problem's.
    pub is_guess: bool,
}

impl Candidate {
    fn whole(tree: usize, path: &Path) -> Self {
        Self {
            tree,
            path: path.to_owned(),
            set_aside: Vec::new(),
            is_guess: false,
        }
    }

    /// Side files are tests, scripts and old versions.
    fn without_side_files(index: usize, tree: &Tree, path: &Path) -> Self {
        Self {
            set_aside: tree.set_aside_in(path),
            ..Self::whole(index, path)
        }
    }
}

/// How closely a name must be a problem's.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    /// Its path in the tree is the problem's name.
    Exact,
    /// Its name is, at any depth, but for case and separators.
    Loose,
    /// Its name has the problem's in it.
    Within,
}

pub(super) struct Matcher<'a> {
    pub problems: &'a [Problem],
    pub names: &'a ProblemNames<'a>,
    /// For each problem.
    pub found: Vec<Vec<Candidate>>,
}

impl Matcher<'_> {
    pub fn is_done(&self) -> bool {
        self.found.iter().all(|it| !it.is_empty())
    }

    /// A folder of outputs needs no source in it, and is taken as it is.
    fn takes_outputs(&self, problem: usize) -> bool {
        matches!(self.problems[problem].task, TaskType::OutputOnly(_))
    }

    /// Looks at the trees from `first` on.
    pub fn match_by_name(&mut self, trees: &[Tree], first: usize) {
        let trees = || trees.iter().enumerate().skip(first);
        // With one problem, the rule for entry points does better than a part of a name.
        let count = if self.problems.len() == 1 { 2 } else { 3 };
        for &likeness in &[Likeness::Exact, Likeness::Loose, Likeness::Within][..count] {
            let is_open: Vec<_> = self.found.iter().map(Vec::is_empty).collect();
            for (index, tree) in trees() {
                for (problem, item) in self.named(tree, likeness) {
                    if is_open[problem] && self.found[problem].len() < MAX_CANDIDATES {
                        let found = self.candidate(problem, (index, tree), item, likeness);
                        self.found[problem].extend(found);
                    }
                }
            }
        }
        let is_open: Vec<_> = self.found.iter().map(Vec::is_empty).collect();
        for (index, tree) in trees() {
            let name = tree.shown.rsplit('/').next().and_then(Upload::stem);
            if let Some(problem) = name.and_then(|it| self.names.within(it))
                && is_open[problem]
                && self.rank(problem, tree).is_some()
            {
                let found = self.in_folder(problem, (index, tree), "".as_ref());
                self.found[problem].push(found);
            }
        }
    }

    /// The items that are named for a problem. A folder stands for all that it holds, unless it
    /// holds something for another problem, as `hw1/` does with `task1.py` and `task2.py`.
    fn named<'t>(&self, tree: &'t Tree, likeness: Likeness) -> Vec<(usize, &'t Item)> {
        let problem_of = |item: &'t Item| {
            let stem = item.stem();
            let problem = match likeness {
                Likeness::Exact => self
                    .names
                    .exactly(&item.path.with_file_name(stem).to_string_lossy()),
                _ if item.is_aside() => None,
                Likeness::Loose => self.names.loosely(&stem),
                Likeness::Within => self.names.within(&stem),
            }?;
            (item.is_code || (item.is_folder && self.takes_outputs(problem)))
                .then_some((problem, item))
        };
        let items = tree.items.iter().filter(|it| it.is_code || it.is_folder);
        let mut found: Vec<_> = items.filter_map(problem_of).collect();
        let owners: HashMap<_, _> = found.iter().map(|&(it, item)| (&*item.path, it)).collect();
        let mut mixed = HashSet::new();
        for (problem, item) in found.iter().filter(|_| likeness != Likeness::Exact) {
            let above = item.path.ancestors();
            mixed.extend(above.filter(|it| owners.get(it).is_some_and(|it| it != problem)));
        }
        let mut outer: Vec<Option<&Path>> = vec![None; self.problems.len()];
        found.retain(|&(problem, item)| {
            let is_inner = outer[problem].is_some_and(|it| item.path.starts_with(it));
            let is_kept = !is_inner && !mixed.contains(&*item.path);
            outer[problem] = is_kept.then_some(&*item.path).or(outer[problem]);
            is_kept
        });
        found
    }

    /// The program that `item` stands for, unless another is more likely meant.
    fn candidate(
        &self,
        problem: usize,
        (index, tree): (usize, &Tree),
        item: &Item,
        likeness: Likeness,
    ) -> Option<Candidate> {
        let is_main_above = |it: &Item| {
            let depth = |it: &Item| it.path.iter().count();
            it.is_source() && depth(it) < depth(item) && it.stem().eq_ignore_ascii_case("main")
        };
        // A folder `STUDENT/PROBLEM/` is the program just as it is.
        let is_problem_folder =
            item.is_folder && likeness == Likeness::Exact && tree.shown.is_empty();
        let found = match self.problems {
            _ if is_problem_folder => Candidate::whole(index, &item.path),
            [_] if tree.items.iter().any(is_main_above) => return None,
            _ if item.is_folder => self.in_folder(problem, (index, tree), &item.path),
            [only] if tree.is_part_of_more(item, !only.solution_build.extras.is_empty()) => {
                Candidate::without_side_files(index, tree, item.path.parent()?)
            }
            _ => Candidate::whole(index, &item.path),
        };
        Some(Candidate {
            is_guess: likeness == Likeness::Within,
            ..found
        })
    }

    fn in_folder(&self, problem: usize, (index, tree): (usize, &Tree), folder: &Path) -> Candidate {
        match self.takes_outputs(problem) {
            true => Candidate::whole(index, folder),
            false => Candidate::without_side_files(index, tree, &tree.program_in(folder)),
        }
    }

    /// How likely `tree` is to hold what is handed in for the problem, if it may at all.
    fn rank(&self, problem: usize, tree: &Tree) -> Option<usize> {
        let files = tree
            .items
            .iter()
            .filter(|it| !it.is_folder && !it.is_archive());
        match self.takes_outputs(problem) {
            true => files.count().checked_sub(1),
            false => tree.rank().map(usize::from),
        }
    }

    /// With one problem, the program in the trees from `first` on, whatever its name. Files that
    /// were handed in as they are come before archives.
    pub fn match_only_program(&mut self, trees: &[Tree], first: usize) {
        if !matches!(&self.found[..], [found] if found.is_empty()) {
            return;
        }
        let best = trees[first..]
            .iter()
            .filter_map(|it| self.rank(0, it))
            .max();
        let all = trees.iter().enumerate().skip(first);
        let fitting = all.filter(|(_, tree)| best.is_some() && self.rank(0, tree) == best);
        let mut found: Vec<_> = fitting
            .map(|it| self.in_folder(0, it, "".as_ref()))
            .collect();
        if found.first().is_some_and(|it| it.tree == first) {
            found.truncate(1);
        }
        self.found[0] = found;
    }
}
