//! Finds the cases of a problem that are the same as an earlier one, so that a solution runs
//! once for all of them.
//!
//! Most cases differ, and that must be cheap to see. So cases are told apart by their files'
//! sizes, then by the two ends of their inputs, and only then by all of their content.

use std::collections::HashMap;
use std::fs;
use std::hash::Hash;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::Path;

use super::dependencies;
use super::files::CaseFiles;
use crate::files::digest::Key;
use crate::files::open_regular;
use crate::judge::ProblemJudge;
use crate::problem::{CaseResult, CaseRules, Verdict};

/// How many bytes of either end of an input are looked at first.
const END_BYTES: usize = 2048;

/// What is known of some of a problem's cases. Both lists are aligned with all its cases.
#[derive(Default)]
pub(crate) struct SameCases {
    /// For each case that has an equal, the first of them all, which may be itself.
    first: Vec<Option<usize>>,
    sizes: Vec<u64>,
}

struct Candidate<'f> {
    index: usize,
    rules: &'f CaseRules,
    /// The input, and the answer if there is one.
    files: Vec<FoundFile<'f>>,
}

struct FoundFile<'f> {
    path: &'f Path,
    size: u64,
    /// The device and the inode, which all links to the file share.
    identity: (u64, u64),
}

impl SameCases {
    /// `cases` are in the problem's order, each with its index. This uses the pool.
    pub(super) fn find(judge: &ProblemJudge, cases: &[(usize, CaseFiles)]) -> Self {
        let count = judge.problem.cases.len();
        let mut found = Self {
            first: vec![None; count],
            sizes: vec![0; count],
        };
        let candidates: Vec<_> = cases.iter().filter_map(Candidate::new).collect();
        for case in &candidates {
            found.sizes[case.index] = case.files.iter().map(|file| file.size).sum();
        }
        let mut sets = vec![candidates.iter().collect()];
        sets = split(sets, |case| {
            Some((case.files[0].size, found.sizes[case.index]))
        });

        let inputs = sets.iter().flatten().map(|case| &case.files[0]);
        let ends = digests(judge, inputs, key_of_ends);
        sets = split(sets, |case| ends[&case.files[0].identity]);

        let files = sets.iter().flatten().flat_map(|case| &case.files);
        let contents = digests(judge, files, |path| Key::of_file(path).ok());
        sets = split(sets, |case| {
            let files = case.files.iter().map(|file| contents[&file.identity]);
            let files = files.collect::<Option<Vec<_>>>()?;
            Some(Key::of((files, key_of_rules(judge, case.rules))))
        });
        for set in sets {
            for case in &set {
                found.first[case.index] = Some(set[0].index);
            }
        }
        found
    }

    /// The first of the cases that are the same as `case`, if any other is.
    pub fn first(&self, case: usize) -> Option<usize> {
        *self.first.get(case)?
    }

    /// An earlier case is the same.
    pub fn is_repeat(&self, case: usize) -> bool {
        self.first(case).is_some_and(|first| first != case)
    }

    /// The bytes of its input and its answer.
    pub fn size(&self, case: usize) -> u64 {
        self.sizes.get(case).copied().unwrap_or(0)
    }
}

/// The `result` of the case `first` as that of the same case `repeat`. There is none if the two
/// are worth different points and the checker's score was, or may have been, held against those.
pub(crate) fn result_of_repeat(
    judge: &ProblemJudge,
    [first, repeat]: [usize; 2],
    result: &CaseResult,
) -> Option<CaseResult> {
    let (first, repeat) = (&judge.problem.cases[first], &judge.problem.cases[repeat]);
    let may_be_scored = result.points.is_some()
        || result.fraction.is_some()
        || result.verdict == Verdict::JudgeError
        || first.rules.worth == Some(0.0);
    let differs = has_checker(judge) && may_be_scored && first.rules.worth != repeat.rules.worth;
    (!differs).then(|| CaseResult {
        name: repeat.name.clone(),
        same_as: Some(first.name.as_str().into()),
        ..result.clone()
    })
}

impl<'f> Candidate<'f> {
    /// `None` if a file is missing, which running the case will report.
    fn new((index, files): &'f (usize, CaseFiles)) -> Option<Self> {
        let find = |path: &'f Path| {
            let about = fs::metadata(path).ok()?;
            Some(FoundFile {
                path,
                size: about.len(),
                identity: (about.dev(), about.ino()),
            })
        };
        let paths = [&*files.input].into_iter().chain(files.answer.as_deref());
        Some(Self {
            index: *index,
            rules: &files.case.rules,
            files: paths.map(find).collect::<Option<_>>()?,
        })
    }
}

type Sets<'c> = Vec<Vec<&'c Candidate<'c>>>;

/// Splits each set by `key`, and drops the cases that have no key or are left alone.
fn split<'c, K: Hash + Eq>(sets: Sets<'c>, key: impl Fn(&Candidate) -> Option<K>) -> Sets<'c> {
    let mut parts = Vec::new();
    for set in sets {
        let mut by_key: HashMap<K, Vec<_>> = HashMap::with_capacity(set.len());
        for case in set {
            if let Some(key) = key(case) {
                by_key.entry(key).or_default().push(case);
            }
        }
        parts.extend(by_key.into_values().filter(|part| part.len() > 1));
    }
    parts
}

/// Reads each file once, however many links lead to it.
fn digests<'f>(
    judge: &ProblemJudge,
    files: impl Iterator<Item = &'f FoundFile<'f>>,
    digest: fn(&Path) -> Option<Key>,
) -> HashMap<(u64, u64), Option<Key>> {
    let mut files: Vec<_> = files.map(|file| (file.identity, file.path)).collect();
    files.sort_unstable_by_key(|&(identity, _)| identity);
    files.dedup_by_key(|&mut (identity, _)| identity);
    let is_wanted = || !judge.context.state.cancel.is_set();
    let read =
        |&(identity, path): &(_, &Path)| (identity, is_wanted().then(|| digest(path)).flatten());
    judge.context.pool.map(&files, read).into_iter().collect()
}

fn key_of_ends(path: &Path) -> Option<Key> {
    let (file, about) = open_regular(path).ok()?;
    let (mut start, mut end) = ([0; END_BYTES], [0; END_BYTES]);
    let start_bytes = file.read_at(&mut start, 0).ok()?;
    let end_bytes = match about.len().checked_sub(END_BYTES as u64) {
        Some(offset) => file.read_at(&mut end, offset).ok()?,
        None => 0,
    };
    Some(Key::of((&start[..start_bytes], &end[..end_bytes])))
}

/// Without what has no bearing on a run. The worth is left to [`result_of_repeat`].
fn key_of_rules(judge: &ProblemJudge, rules: &CaseRules) -> Key {
    let mut rules = CaseRules {
        worth: None,
        validator_args: Vec::new(),
        ..rules.clone()
    };
    if !has_checker(judge) {
        rules.checker_score = Default::default();
    }
    dependencies::of_rules(&rules).key()
}

/// A program judges the output, and may give it a score.
fn has_checker(judge: &ProblemJudge) -> bool {
    judge.problem.task.programs().next().is_some()
}
