//! Finds the cases of a problem that are the same as an earlier one, so that a solution runs
//! once for all of them.
//!
//! Most cases differ, and that must be cheap to see. So cases are told apart by their files'
//! sizes, then by the two ends of their inputs, and only then by all of their content.

use std::collections::HashMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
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
    input: FoundFile<'f>,
    answer: Option<FoundFile<'f>>,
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
            found.sizes[case.index] = case.files().map(|file| file.size).sum();
        }
        let mut sets = vec![candidates.iter().collect()];
        sets = split(sets, |case| {
            Some((case.input.size, found.sizes[case.index]))
        });

        let ends = digests_of_ends(judge, &sets);
        sets = split(sets, |case| ends[case.index]);

        let contents = digests(judge, sets.iter().flatten().flat_map(|case| case.files()));
        sets = split(sets, |case| {
            let files = case.files().map(|file| contents[&file.identity]);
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
        Some(Self {
            index: *index,
            rules: &files.case.rules,
            input: find(&files.input)?,
            answer: match &files.answer {
                Some(path) => Some(find(path)?),
                None => None,
            },
        })
    }

    fn files(&self) -> impl Iterator<Item = &FoundFile<'f>> {
        std::iter::once(&self.input).chain(&self.answer)
    }
}

type Sets<'c> = Vec<Vec<&'c Candidate<'c>>>;

/// Splits each set by `key`, and drops the cases that have no key or are left alone.
fn split<'c, K: Hash + Eq>(sets: Sets<'c>, key: impl Fn(&Candidate) -> Option<K>) -> Sets<'c> {
    let mut parts = Vec::new();
    for set in sets {
        // A list is made only for a key that comes a second time, since most come once.
        let (mut firsts, mut repeated) = (HashMap::new(), HashMap::new());
        for case in set {
            let Some(key) = key(case) else { continue };
            let first = *firsts.entry(key).or_insert(case);
            if first.index != case.index {
                let part = repeated.entry(first.index).or_insert_with(|| vec![first]);
                part.push(case);
            }
        }
        parts.extend(repeated.into_values());
    }
    parts
}

/// Aligned with all the problem's cases.
fn digests_of_ends(judge: &ProblemJudge, sets: &Sets) -> Vec<Option<u64>> {
    let cases = sets.concat();
    let digests = read_each(judge, &cases, |case| digest_of_ends(case.input.path));
    let mut ends = vec![None; judge.problem.cases.len()];
    for (case, digest) in cases.iter().zip(digests) {
        ends[case.index] = digest;
    }
    ends
}

/// Reads each file once, however many links lead to it.
fn digests<'f>(
    judge: &ProblemJudge,
    files: impl Iterator<Item = &'f FoundFile<'f>>,
) -> HashMap<(u64, u64), Option<Key>> {
    let mut files: Vec<_> = files.map(|file| (file.identity, file.path)).collect();
    files.sort_unstable_by_key(|&(identity, _)| identity);
    files.dedup_by_key(|&mut (identity, _)| identity);
    let keys = read_each(judge, &files, |(_, path)| Key::of_file(path).ok());
    let identities = files.iter().map(|&(identity, _)| identity);
    identities.zip(keys).collect()
}

/// Calls `read` on the pool. Once the run is interrupted, the remaining items get `None`.
fn read_each<T: Sync, R: Send>(
    judge: &ProblemJudge,
    items: &[T],
    read: impl Fn(&T) -> Option<R> + Sync,
) -> Vec<Option<R>> {
    let context = &judge.context;
    let is_wanted = || !context.state.cancel.is_set();
    let read = |item: &T| is_wanted().then(|| read(item))?;
    context.pool.map(items, read)
}

/// A short digest is enough: inputs that share it are then compared in full.
fn digest_of_ends(path: &Path) -> Option<u64> {
    let (file, about) = open_regular(path).ok()?;
    let (mut start, mut end) = ([0; END_BYTES], [0; END_BYTES]);
    let start_bytes = file.read_at(&mut start, 0).ok()?;
    let end_bytes = match about.len().checked_sub(END_BYTES as u64) {
        Some(offset) => file.read_at(&mut end, offset).ok()?,
        None => 0,
    };
    let mut hasher = DefaultHasher::new();
    (&start[..start_bytes], &end[..end_bytes]).hash(&mut hasher);
    Some(hasher.finish())
}

/// Without what has no bearing on a run. The worth is left to [`result_of_repeat`].
fn key_of_rules(judge: &ProblemJudge, rules: &CaseRules) -> Key {
    let mut rules = CaseRules {
        worth: None,
        validator_args: Vec::new(),
        groups: Vec::new(),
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
