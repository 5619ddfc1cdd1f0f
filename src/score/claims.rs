//! Holds a run against what was declared of it.
//!
//! Each check gives the first difference, in words. Where cases were left out, only
//! what the rest disprove is a difference.

use super::tally::{CaseResults, Scores};
use crate::problem::{
    CaseClaim, Expectation, GroupClaim, ScoreRange, Verdict, either, round_score,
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
        for case in covered {
            settled &= self.results.is_settled(case);
            let Some(result) = self.results.graded(case) else {
                if self.results.skips.is_ruled_out(case) && !claim.permits_failure() {
                    return Some(format!("expected AC{place}, but a dependency failed"));
                }
                continue;
            };
            if !claim.permitted.contains(&result.verdict) {
                let (wanted, got, name) = (either(&claim.permitted), result.verdict, &result.name);
                return Some(format!("expected {wanted}{place}, got {got} on {name}"));
            }
            // Points out of no known maximum may be a part of it.
            let may_be_partial = result.points.is_some() && result.fraction.is_none();
            occurred |= claim.required.contains(&result.verdict)
                || (may_be_partial && claim.required.contains(&Verdict::Partial));
            said |= (claim.message.as_ref()).is_some_and(|text| result.message.contains(text));
        }
        match &claim.message {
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
        if least.settled && !claim.verdicts.is_empty() && !claim.verdicts.contains(&least.verdict) {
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
