//! Holds a run against what was declared of it.
//!
//! Each check gives the first difference, in words. Where cases were left out, only
//! what the rest disprove is a difference.

use super::tally::{CaseResults, Scores};
use crate::problem::{
    CaseClaim, CaseResult, CaseSet, Expectation, GroupClaim, ScoreRange, Verdict, either,
    round_score, text,
};

/// What is known of a run.
pub(super) struct RunSummary<'a> {
    pub results: CaseResults<'a>,
    /// With nothing for the cases that were left out.
    pub least: &'a Scores,
    /// With everything for them; `None` where an aggregator makes the range unknown.
    pub most: Option<&'a Scores>,
    /// No case was left out.
    pub complete: bool,
    /// The verdict of the root group, or else of the run.
    pub overall: Verdict,
}

impl RunSummary<'_> {
    pub fn difference(&self, expected: &Expectation) -> Option<String> {
        let of_group = || expected.groups.iter().find_map(|claim| self.group(claim));
        let of_score = || {
            let wanted = expected.score?;
            let got = outside(wanted, self.least.score, self.most?.score)?;
            Some(format!("expected a score of {wanted}, got {got}"))
        };
        let of_full_score = || {
            let full = round_score(expected.short_of?);
            (self.complete && self.least.score == full)
                .then(|| format!("expected only a part of the score, got the full {full}"))
        };
        self.verdicts(expected)
            .or_else(of_group)
            .or_else(of_score)
            .or_else(of_full_score)
    }

    fn verdicts(&self, expected: &Expectation) -> Option<String> {
        let of_cases = || expected.cases.iter().find_map(|claim| self.cases(claim));
        if expected.overall.is_empty() {
            return of_cases();
        }
        let holds = !self.complete
            || expected.overall.contains(&self.overall)
            || (!expected.cases.is_empty() && of_cases().is_none());
        (!holds).then(|| format!("expected {}, got {}", expected.label, self.overall))
    }

    fn cases(&self, claim: &CaseClaim) -> Option<String> {
        let scope = claim.scope.as_ref();
        let place = scope.map_or(String::new(), |scope| format!(" in {}", scope.name));
        let covered: Box<dyn Iterator<Item = usize>> = match scope {
            Some(scope) => Box::new(scope.cases.iter().take(self.results.cases.len())),
            None => Box::new(0..self.results.cases.len()),
        };
        let (mut settled, mut occurred, mut said) = (true, claim.required.is_empty(), false);
        let message = claim.message.as_ref().map(text::visible);
        let mut ruled_out = Vec::new();
        for case in covered {
            settled &= self.results.is_settled(case);
            let Some(result) = self.results.graded(case) else {
                if self.results.skips.is_ruled_out(case) {
                    if !claim.permits_failure() {
                        return Some(format!("expected AC{place}, but a dependency failed"));
                    }
                    ruled_out.push(case);
                }
                continue;
            };
            if !claim.permitted.contains(&result.verdict) {
                let (wanted, got, name) = (either(&claim.permitted), result.verdict, &result.name);
                return Some(format!("expected {wanted}{place}, got {got} on {name}"));
            }
            occurred |= is_required(claim, result);
            said |= has_message(claim, result);
        }
        // A case that a dependency rules out has the failures of what it depends on.
        for case in self
            .results
            .scheme
            .prerequisites(&CaseSet::from_iter(ruled_out))
            .iter()
        {
            let verdict = self.results.graded(case).map(|result| result.verdict);
            occurred |= verdict.is_some_and(|it| it.is_failure() && claim.required.contains(&it));
            settled &= self.results.is_settled(case);
        }
        match &message {
            _ if !settled => None,
            _ if !occurred => {
                let wanted = either(&claim.required);
                Some(format!("expected {wanted}{place}, but no case got that"))
            }
            Some(text) if !said => Some(format!(
                "expected the checker to say `{text}`{place}, but it never did"
            )),
            _ => None,
        }
    }

    fn group(&self, claim: &GroupClaim) -> Option<String> {
        let Some(group) = self.results.scheme.groups.get(claim.group) else {
            return Some("a result is declared for a group that does not exist".to_owned());
        };
        let (name, least) = (&group.name, self.least.groups[claim.group]);
        // A group that was not run for a failed dependency may be declared to fail in any way.
        let may_fail = claim.verdicts.iter().any(|it| !it.is_accepted());
        let holds = claim.verdicts.is_empty()
            || claim.verdicts.contains(&least.verdict)
            || (may_fail && self.results.skips.is_blocked(claim.group));
        if least.settled && !holds {
            let (wanted, got) = (either(&claim.verdicts), least.verdict);
            return Some(format!("expected {wanted} in group {name}, got {got}"));
        }
        let wanted = claim.score?;
        let got = outside(wanted, least.score, self.most?.groups[claim.group].score)?;
        Some(format!(
            "expected a score of {wanted} in group {name}, got {got}"
        ))
    }
}

/// `result` has one of the verdicts that `claim` requires.
pub(super) fn is_required(claim: &CaseClaim, result: &CaseResult) -> bool {
    // Points out of no known maximum may be a part of it.
    let may_be_partial = result.points.is_some() && result.fraction.is_none();
    claim.required.contains(&result.verdict)
        || (may_be_partial && claim.required.contains(&Verdict::Partial))
}

/// The checker said of `result` what `claim` declares.
pub(super) fn has_message(claim: &CaseClaim, result: &CaseResult) -> bool {
    (claim.message.as_ref()).is_some_and(|it| result.message.contains(&*text::visible(it)))
}

/// A score known to lie from `least` to `most`, in words, if it cannot be as `wanted`.
fn outside(wanted: ScoreRange, least: f64, most: f64) -> Option<String> {
    let (least, most) = (round_score(least), round_score(most));
    let (too_low, too_high) = (most < round_score(wanted.0), least > round_score(wanted.1));
    match (too_low, too_high) {
        (false, false) => None,
        _ if least == most => Some(least.to_string()),
        (true, _) => Some(format!("at most {most}")),
        _ => Some(format!("at least {least}")),
    }
}
