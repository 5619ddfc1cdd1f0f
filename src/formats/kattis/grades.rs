//! `@EXPECTED_GRADES@` in a submission's source: a verdict for each group of `secret`. It is no
//! part of the format, but olympiads check it with Kodsport's testdata_tools.

use std::path::PathBuf;

use super::declared::{PARTIAL_SCORE, RTE, TLE, WA};
use crate::language::source_text;
use crate::problem::units::counted;
use crate::problem::{Expectation, GroupClaim, Problem, Verdict, order};

const TAG: &str = "@EXPECTED_GRADES@";
const PASSED: &[Verdict] = &[Verdict::Accepted, Verdict::Partial];
const GRADES: [Grade; 5] = [
    ("AC", PASSED),
    ("WA", WA),
    ("TLE", TLE),
    ("RTE", RTE),
    ("MLE", RTE),
];

/// A word, and the verdicts that it stands for.
type Grade = (&'static str, &'static [Verdict]);

/// The grades after the first tag in `files`, up to the first word that is none.
pub(super) fn declared(files: &[PathBuf]) -> Option<Vec<Grade>> {
    files.iter().find_map(|path| {
        let text = source_text(path);
        let line = text.split_once(TAG)?.1.lines().next().unwrap_or_default();
        let words = line
            .split(|c: char| !c.is_alphanumeric())
            .filter(|it| !it.is_empty());
        let grade = |word| GRADES.into_iter().find(|(known, _)| *known == word);
        Some(words.map_while(grade).collect())
    })
}

/// Adds `grades` to what else is declared of the submission `name`, and warns of any that
/// cannot be checked.
pub(super) fn add(
    grades: &[Grade],
    name: &str,
    is_in_accepted: bool,
    so_far: Option<Expectation>,
    problem: &mut Problem,
) -> Option<Expectation> {
    let (groups, all_pass) = (secret_groups(problem), grades.iter().all(|it| it.0 == "AC"));
    let obstacle = match grades {
        [] => Some("no AC, WA, TLE, RTE or MLE follows it"),
        _ if is_in_accepted && all_pass => return so_far,
        _ if is_in_accepted => Some("an accepted solution must pass every group"),
        _ if groups.is_empty() => Some("secret/ has no groups with verdicts of their own"),
        _ => None,
    };
    if let Some(why) = obstacle {
        problem
            .warnings
            .push(format!("{TAG} in {name} is not checked: {why}"));
        return so_far;
    }
    if grades.len() != groups.len() {
        let (given, wanted) = (
            counted(grades.len(), "grade"),
            counted(groups.len(), "group"),
        );
        let checked = grades.len().min(groups.len());
        problem.warnings.push(format!(
            "{TAG} in {name} has {given} for {wanted}, so only the first {checked} count"
        ));
    }
    let mut expectation = so_far.unwrap_or_default();
    // Juries keep a right solution that must not raise the time limit in partially_accepted/.
    if all_pass && grades.len() >= groups.len() {
        expectation.short_of = None;
    }
    let claim = |(&group, (_, verdicts)): (&usize, &Grade)| GroupClaim {
        group,
        verdicts: verdicts.to_vec(),
        score: None,
    };
    expectation
        .groups
        .extend(groups.iter().zip(grades).map(claim));
    let words: Vec<_> = grades.iter().take(groups.len()).map(|it| it.0).collect();
    if !expectation.label.is_empty() && expectation.label != PARTIAL_SCORE {
        expectation.label += "; ";
    } else {
        expectation.label.clear();
    }
    expectation.label += &format!("groups {}", words.join(" "));
    Some(expectation)
}

/// The groups directly in `secret`, with `group2` before `group10`.
fn secret_groups(problem: &Problem) -> Vec<usize> {
    let groups = &problem.scheme.groups;
    let secret = groups.iter().find(|group| group.name == "secret");
    let mut inner: Vec<_> = secret.into_iter().flat_map(|it| it.subgroups()).collect();
    order::sort_by(&mut inner, |&a, &b| {
        order::natural(&groups[a].name, &groups[b].name)
    });
    inner
}
