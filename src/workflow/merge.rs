//! Puts the reports of shards together into the report that one run would have given.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::shard::MAX_SHARDS;
use super::{class, saved};
use crate::problem::{
    Comparison, Fault, ProblemScoring, Report, RunResult, Shard, ShardRun, Verdict, order,
};
use crate::score::score;

/// More cases than this in one problem mean a damaged report, not a large problem.
const MAX_CASES: usize = 5_000_000;
/// How many missing shards are named.
const NAMED: usize = 10;
const RUN_AGAIN: &str = "run that shard again";
const SAME_COMMAND: &str = "give every shard the same version of assize, problems, solutions, \
    flags, granted files and variables, and baseline";

struct ShardReport<'a> {
    file: &'a Path,
    shard: Shard,
    report: Report,
}

/// One report that is no shard's is given back as it is. If the shards do not make up a
/// whole, the report holds nothing but the reasons.
pub(crate) fn merge(files: &[PathBuf]) -> Report {
    let (mut parts, mut faults) = (Vec::new(), Vec::new());
    for file in files {
        match saved::read(file) {
            Err(fault) => faults.push(fault),
            Ok(mut report) => match report.shard.take() {
                Some(shard) => parts.push(ShardReport {
                    file,
                    shard: *shard,
                    report,
                }),
                None if report.runs.is_empty() && report.passed => {
                    faults.push(Fault::at(file, "it holds no results"));
                }
                None if files.len() == 1 => return report,
                None => {
                    let help = "merge only reports written by `assize run --shard I/N`";
                    faults.push(Fault::at(file, "it is not a shard's report").help(help));
                    // A shard that failed before the work was split says why.
                    add_new(&mut faults, report.errors);
                }
            },
        }
    }
    order::sort_by_key(&mut parts, |part| part.shard.index);
    faults.extend(unusable(&parts));
    if faults.is_empty() {
        faults.extend(missing(&parts));
    }
    if !faults.is_empty() {
        return Report::new(Vec::new(), faults, false);
    }
    combine(parts)
}

/// The foreign, doubled, interrupted and damaged among `parts`, which are in order.
fn unusable(parts: &[ShardReport]) -> Vec<Fault> {
    let grading = |part: &ShardReport| {
        let settings =
            |it: &Comparison| (it.threshold.to_bits(), it.floor_ms.to_bits(), it.enforced);
        let baseline = part.report.baseline.as_ref().map(settings);
        (part.shard.fingerprint.clone(), part.shard.count, baseline)
    };
    let mut sizes = HashMap::new();
    for part in parts {
        *sizes.entry(grading(part)).or_insert(0) += 1;
    }
    // The majority is taken to be right, so that the odd one out is named.
    let Some(model) = parts.iter().rev().max_by_key(|part| sizes[&grading(part)]) else {
        return Vec::new();
    };
    let mut seen = HashMap::new();
    let fault = |part: &ShardReport| {
        let (index, count) = (part.shard.index, part.shard.count);
        let refuse = |cause: &str, help| Some(Fault::at(part.file, cause).help(help));
        if grading(part) != grading(model) {
            let model = model.file.display();
            let cause = format!("it is foreign: a shard of another grading than {model}");
            refuse(&cause, SAME_COMMAND)
        } else if let Some(first) = seen.insert(index, part.file.display().to_string()) {
            let cause = format!("shard {index}/{count} is doubled: {first} is it too");
            refuse(&cause, "name each shard once")
        } else if part.report.interrupted {
            refuse(&format!("shard {index}/{count} was interrupted"), RUN_AGAIN)
        } else if !part.is_sound() || part.shard.problems != model.shard.problems {
            let cause = "it is damaged: its results are not those of its shard";
            refuse(cause, RUN_AGAIN)
        } else {
            None
        }
    };
    parts.iter().filter_map(fault).collect()
}

fn missing(parts: &[ShardReport]) -> Option<Fault> {
    let count = parts.first()?.shard.count;
    let present: HashSet<_> = parts.iter().map(|part| part.shard.index).collect();
    let absent = (1..=count).filter(|index| !present.contains(index));
    let named = absent.take(NAMED).map(|index| format!("{index}/{count}"));
    let named = named.collect::<Vec<_>>().join(", ");
    let cause = match count - present.len() {
        0 => return None,
        1 => format!("shard {named} is missing"),
        2..=NAMED => format!("shards {named} are missing"),
        all => format!("shards {named} and {} more are missing", all - NAMED),
    };
    Some(Fault::new(cause).help("run what is missing, and name the report of every shard"))
}

impl ShardReport<'_> {
    /// Its runs are those that it was given, or it says why it graded nothing.
    fn is_sound(&self) -> bool {
        let Self { shard, report, .. } = self;
        let graded = || report.runs.iter().filter(|run| run.absent.is_none());
        let fits = |(run, share): (&RunResult, &ShardRun)| {
            let Some(scoring) = shard.problems.iter().find(|it| it.name == run.problem) else {
                return false;
            };
            let is_unbuilt = run.cases.is_empty() && run.verdict.is_failure();
            (is_unbuilt || run.cases.len() == share.cases.len())
                && share.run < shard.total_runs
                && scoring.cases <= MAX_CASES
                && share.cases.iter().all(|&case| case < scoring.cases)
        };
        let could_not_start = graded().next().is_none() && !report.errors.is_empty();
        (1..=shard.count).contains(&shard.index)
            && shard.count < MAX_SHARDS
            && (could_not_start || graded().count() == shard.shares.len())
            && graded().zip(&shard.shares).all(fits)
    }
}

/// `parts` are sound, and all there.
fn combine(parts: Vec<ShardReport>) -> Report {
    let mut whole = Report::new(Vec::new(), Vec::new(), false);
    let mut pieces: BTreeMap<usize, Vec<(RunResult, ShardRun)>> = BTreeMap::new();
    let (mut problems, mut total_runs, mut absent) = (Vec::new(), 0, Vec::new());
    for ShardReport { shard, report, .. } in parts {
        let is_graded = |run: &RunResult| run.absent.is_none();
        let (graded, others): (Vec<_>, Vec<_>) = report.runs.into_iter().partition(is_graded);
        for (run, share) in graded.into_iter().zip(shard.shares) {
            pieces.entry(share.run).or_default().push((run, share));
        }
        absent.extend(others);
        whole.strays.extend(report.strays);
        whole.class = whole.class.or(report.class);
        add_new(&mut whole.errors, report.errors);
        whole.left_out.extend(report.left_out);
        add_new(&mut whole.warnings, report.warnings);
        match (&mut whole.baseline, report.baseline) {
            (Some(sum), Some(more)) => {
                sum.compared = sum.compared.saturating_add(more.compared);
                sum.unmatched = sum.unmatched.saturating_add(more.unmatched);
                sum.changes.extend(more.changes);
            }
            (sum, more) => *sum = sum.take().or(more),
        }
        (problems, total_runs) = (shard.problems, shard.total_runs);
    }

    let mut seen = HashSet::new();
    whole.left_out.retain(|it| seen.insert(it.to_string()));
    for pieces in pieces.into_values() {
        whole.runs.extend(join(pieces, &problems));
    }
    let lacks_runs = whole.runs.len() != total_runs;
    if let Some(class) = &mut whole.class {
        class.incomplete |= lacks_runs;
    }
    if lacks_runs && whole.errors.is_empty() {
        let fault = Fault::new("the shards do not cover every case exactly once");
        whole.errors.push(fault.help(SAME_COMMAND));
    }
    let names: Vec<_> = problems
        .iter()
        .map(|scoring| scoring.name.as_str())
        .collect();
    class::insert_absent(&mut whole.runs, absent, &names);
    order_changes(&mut whole);
    let vacuity = whole.baseline.as_ref().and_then(Comparison::vacuity);
    whole.errors.extend(vacuity);
    whole.settle();
    whole
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, more: Vec<T>) {
    for item in more {
        if !list.contains(&item) {
            list.push(item);
        }
    }
}

/// One run from its pieces, unless they leave a case out or have one twice.
fn join(mut pieces: Vec<(RunResult, ShardRun)>, problems: &[ProblemScoring]) -> Option<RunResult> {
    let (first, share) = pieces.first()?;
    let scoring = problems
        .iter()
        .find(|scoring| scoring.name == first.problem)?;
    let all = || pieces.iter().flat_map(|(_, share)| &share.cases);
    let distinct: HashSet<_> = all().collect();
    if all().count() != share.total_cases || distinct.len() != share.total_cases {
        return None;
    }
    // These are never split: the problem's own aggregator cannot be run here, and the limit that
    // an undecided run was held against is not known.
    if scoring.scheme.uses_aggregator() || first.undecided {
        let (run, _) = pieces.pop()?;
        return pieces.is_empty().then_some(run);
    }

    let runs = || pieces.iter().map(|(run, _)| run);
    let unbuilt = || runs().filter(|run| run.cases.is_empty());
    if let Some(run) = unbuilt().min_by_key(|run| run.verdict != Verdict::JudgeError) {
        let mut run = run.clone();
        if run.verdict == Verdict::CompileError && unbuilt().count() < pieces.len() {
            (run.verdict, run.passed) = (Verdict::JudgeError, false);
            run.message = format!("it compiled in only some of the shards:\n{}", run.message);
        }
        return Some(run);
    }

    let mut run = RunResult::new(&first.problem, &first.solution, Verdict::Skipped);
    run.student.clone_from(&first.student);
    run.file.clone_from(&first.file);
    run.compiler_warnings.clone_from(&first.compiler_warnings);
    let expectation = share.expectation.clone();
    let mut cases = vec![None; scoring.cases];
    for (piece, share) in pieces {
        for (case, index) in piece.cases.into_iter().zip(share.cases) {
            *cases.get_mut(index)? = Some(case);
        }
    }
    // Scoring makes new results for the cases that it skips.
    let marks = Vec::from_iter(cases.iter().flatten().map(|it| (it.hidden, it.worth)));
    score(&mut run, &scoring.scheme, &expectation, cases, None);
    for (case, marks) in run.cases.iter_mut().zip(marks) {
        (case.hidden, case.worth) = marks;
    }
    Some(run)
}

/// Puts the changes in the report's order, once each, without those of cases that a
/// failure in another shard has ruled out.
fn order_changes(report: &mut Report) {
    let Some(comparison) = &mut report.baseline else {
        return;
    };
    let unordered = std::mem::take(&mut comparison.changes);
    let mut changes: HashMap<_, _> = unordered.iter().map(|it| (it.names(), it)).collect();
    for run in &report.runs {
        let graded = run.cases.iter().filter(|it| it.verdict != Verdict::Skipped);
        let names = graded.map(|case| Some(case.name.as_str()));
        for case in [None].into_iter().chain(names) {
            let names = (&*run.problem, &*run.solution, case);
            if let Some(mut change) = changes.remove(&names).cloned() {
                if case.is_none() {
                    change.verdict = run.verdict;
                }
                comparison.changes.push(change);
            }
        }
    }
}
