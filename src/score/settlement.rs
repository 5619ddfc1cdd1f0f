//! Which cases can still change a run's verdict, its score, or whether it did what was declared.
//!
//! Results are recorded in the problem's order, and only those of cases that were needed. So what
//! `--lazy` leaves out follows from the results alone, and never from how they were scheduled.
//! A case that is not needed at one point is not needed later.
//!
//! Checked: against the scores of whole runs, on seeded random groups and results.

use super::claims;
use super::skips::SkipTracker;
use crate::problem::{
    CaseClaim, CaseResult, CaseSet, Expectation, Group, GroupClaim, Member, Rule, Scheme, Total,
    Verdict,
};

pub(crate) struct Settlement<'a> {
    scheme: &'a Scheme,
    expectation: &'a Expectation,
    skips: SkipTracker,
    /// For each case, where it stands in the groups that score it.
    places: Vec<Vec<Place>>,
    groups: Vec<GroupState>,
    /// Aligned with the claims on cases.
    claims: Vec<ClaimState>,
    /// Aligned with the claims on groups: whether each is settled.
    group_claims: Vec<bool>,
    /// A case has failed, so the verdict is known.
    has_failed: bool,
    /// A case broke a claim, so the expectation is not met.
    is_disproved: bool,
    /// Whether the checker gives points, once a case that it accepted has shown that.
    gives_points: Option<bool>,
}

/// A place among the members of a group, in which each case counts as one member.
#[derive(Clone, Copy)]
struct Place {
    group: usize,
    /// `None` for a case that the group borrows.
    position: Option<usize>,
}

#[derive(Default)]
struct GroupState {
    parents: Vec<Place>,
    /// The groups that require it.
    dependents: Vec<usize>,
    /// The last case whose failure can have the group skipped.
    last_required: Option<usize>,
    /// Its score is 0, whatever its other cases do.
    is_zero: bool,
    /// The first member that was rejected, for an aggregator that stops there.
    stops_at: Option<usize>,
}

#[derive(Default)]
struct ClaimState {
    /// The cases whose failures count for those of the claim that they rule out.
    prerequisites: CaseSet,
    prerequisite_has_required: bool,
    has_failure: bool,
    has_required: bool,
    has_message: bool,
    is_broken: bool,
}

/// What the result of a member means to its group.
#[derive(Clone, Copy)]
struct Failure {
    /// It earns nothing.
    is_zero: bool,
    /// It is neither AC nor PA.
    is_rejected: bool,
}

impl<'a> Settlement<'a> {
    /// `None` if the groups do not fit the cases, which scoring reports.
    pub fn new(
        scheme: &'a Scheme,
        expectation: &'a Expectation,
        case_count: usize,
    ) -> Option<Self> {
        let order = scheme.fits(case_count).then(|| scheme.order())?.ok()?;
        let mut places = vec![Vec::new(); case_count];
        let mut groups: Vec<GroupState> = order.iter().map(|_| GroupState::default()).collect();
        for (index, group) in scheme.groups.iter().enumerate() {
            let place = |position| Place {
                group: index,
                position,
            };
            let mut positions = 0..;
            for member in &group.members {
                match member {
                    Member::Group(child) => groups[*child].parents.push(place(positions.next())),
                    Member::Cases(cases) => {
                        (cases.clone()).for_each(|case| places[case].push(place(positions.next())))
                    }
                }
            }
            if let Rule::Sio2 { borrowed, .. } = &group.rule {
                (borrowed.iter()).for_each(|case| places[case].push(place(None)));
            }
            for &required in &group.requires {
                groups[required].dependents.push(index);
            }
        }
        for (group, last) in groups.iter_mut().zip(last_required(scheme, &order)) {
            group.last_required = last;
        }
        Some(Self {
            scheme,
            expectation,
            skips: SkipTracker::new(scheme, case_count),
            places,
            groups,
            claims: expectation
                .cases
                .iter()
                .map(|it| ClaimState::new(it, scheme))
                .collect(),
            group_claims: vec![false; expectation.groups.len()],
            has_failed: false,
            is_disproved: false,
            gives_points: None,
        })
    }

    /// Whether `case` can still change anything, after the results recorded so far.
    pub fn needs(&self, case: usize) -> bool {
        let claims = self.expectation.cases.iter().zip(&self.claims);
        let mut claims = claims.filter(|_| !self.is_disproved);
        !self.skips.is_ruled_out(case)
            && (!self.has_failed
                || self.every_case_scores()
                || claims.any(|(claim, state)| state.needs(claim, case))
                || (self.places[case].iter()).any(|&it| self.scores(it) || self.is_watched(it)))
    }

    /// Takes note of the result of a case that was needed.
    pub fn record(&mut self, case: usize, result: &CaseResult) {
        self.skips.record(case, result);
        if result.verdict == Verdict::Skipped || self.may_yet_be_skipped(case) {
            return;
        }
        if result.verdict.is_accepted() {
            self.gives_points.get_or_insert(result.points.is_some());
        }
        for (claim, state) in self.expectation.cases.iter().zip(&mut self.claims) {
            state.record(claim, case, result);
            self.is_disproved |= state.is_broken && self.expectation.overall.is_empty();
        }
        if !result.verdict.is_failure() {
            return;
        }
        self.has_failed = true;
        let is_rejected = !result.verdict.is_accepted();
        let failure = Failure {
            is_zero: is_rejected,
            is_rejected,
        };
        for place in self.places[case].clone() {
            self.fail(place, failure);
            self.settle_group_claims(place, result.verdict);
        }
    }

    /// A later case can still turn this one's result into SKIP, so nothing may rest on it.
    fn may_yet_be_skipped(&self, case: usize) -> bool {
        let holders = self.places[case].iter().filter(|it| it.position.is_some());
        let mut holders = holders.map(|place| place.group).peekable();
        holders.peek().is_some()
            && holders.all(|group| {
                self.skips.is_blocked(group) || self.groups[group].last_required > Some(case)
            })
    }

    /// Passes the failure of a member on to its group, and to the groups above that.
    fn fail(&mut self, place: Place, member: Failure) {
        let (rule, state) = (
            &self.scheme.groups[place.group].rule,
            &mut self.groups[place.group],
        );
        let mut own = member;
        match rule {
            Rule::All => state.is_zero = true,
            Rule::Min | Rule::Sio2 { .. } => state.is_zero |= member.is_zero,
            Rule::Sum | Rule::Max | Rule::Weighted(_) => {}
            Rule::Aggregator(aggregator) => {
                if aggregator.stop_at_failure && member.is_rejected {
                    state.stops_at = state.stops_at.into_iter().chain(place.position).min();
                }
                if !member.is_rejected || aggregator.may_forgive() {
                    return;
                }
            }
        }
        own.is_zero = state.is_zero;
        for parent in state.parents.clone() {
            self.fail(parent, own);
        }
    }

    fn settle_group_claims(&mut self, place: Place, verdict: Verdict) {
        let group = &self.scheme.groups[place.group];
        for (claim, settled) in self.expectation.groups.iter().zip(&mut self.group_claims) {
            *settled |= claim.group == place.group
                && place.position.is_some()
                && is_settled_by(claim, group, verdict);
        }
        for parent in self.groups[place.group].parents.clone() {
            if !matches!(group.rule, Rule::Aggregator(_)) {
                self.settle_group_claims(parent, verdict);
            }
        }
    }

    /// The score is made up of the cases themselves. Where the problem declares no points, the
    /// score of a solution that is declared to fail is of no interest.
    fn every_case_scores(&self) -> bool {
        let expected = self.expectation;
        let is_of_interest =
            expected.is_plain() || expected.score.is_some() || expected.short_of.is_some();
        match self.scheme.total {
            Total::Share => is_of_interest,
            Total::Given => is_of_interest && self.gives_points != Some(false),
            Total::PassFail | Total::Sum | Total::Least | Total::Root => false,
        }
    }

    /// The member at `place` can change its group's result, and that counts.
    fn scores(&self, place: Place) -> bool {
        let state = &self.groups[place.group];
        let is_unseen = state.stops_at.is_some() && place.position > state.stops_at;
        if state.is_zero || is_unseen || self.skips.is_blocked(place.group) {
            return false;
        }
        let is_claimed = |claim: &GroupClaim| claim.group == place.group && claim.score.is_some();
        let is_root = self.scheme.root == Some(place.group);
        let counts = match self.scheme.total {
            Total::Sum => true,
            Total::Least => !self.groups.iter().any(|group| group.is_zero),
            Total::Root => is_root,
            // An aggregator gives the verdict too.
            Total::Share | Total::PassFail | Total::Given => {
                is_root && matches!(self.scheme.groups[place.group].rule, Rule::Aggregator(_))
            }
        };
        counts
            || self.expectation.groups.iter().any(is_claimed)
            || state.parents.iter().any(|&parent| self.scores(parent))
    }

    /// A group at or above `place` is required by one that is not yet skipped, or has a verdict
    /// declared for it that is not yet seen.
    fn is_watched(&self, place: Place) -> bool {
        let state = &self.groups[place.group];
        let mut claims = self.expectation.groups.iter().zip(&self.group_claims);
        let is_open = |(claim, &settled): (&GroupClaim, &bool)| {
            claim.group == place.group && !claim.verdicts.is_empty() && !settled
        };
        (state.dependents.iter()).any(|&other| !self.skips.is_blocked(other))
            || (!self.is_disproved && claims.any(is_open))
            || state.parents.iter().any(|&parent| self.is_watched(parent))
    }
}

impl ClaimState {
    fn new(claim: &CaseClaim, scheme: &Scheme) -> Self {
        let scope = claim.scope.as_ref();
        Self {
            prerequisites: scope
                .map_or_else(CaseSet::default, |it| scheme.prerequisites(&it.cases)),
            ..Self::default()
        }
    }

    fn record(&mut self, claim: &CaseClaim, case: usize, result: &CaseResult) {
        let (is_failure, is_required) = (
            result.verdict.is_failure(),
            claims::is_required(claim, result),
        );
        self.prerequisite_has_required |= self.prerequisites.contains(case) && is_required;
        if claim.covers(case) {
            self.is_broken |= !claim.permitted.contains(&result.verdict);
            self.has_failure |= is_failure;
            self.has_required |= is_required;
            self.has_message |= claims::has_message(claim, result);
        }
    }

    /// As on a judge, the cases after a failure are not looked at, once all that the claim
    /// requires has occurred.
    fn needs(&self, claim: &CaseClaim, case: usize) -> bool {
        let lacks_required = !self.has_required && !claim.required.is_empty();
        let lacks_message = !self.has_message && claim.message.is_some();
        let may_break = !self.has_failure && !claim.permits_all();
        let may_supply = lacks_required && !self.prerequisite_has_required;
        !self.is_broken
            && ((claim.covers(case) && (lacks_required || lacks_message || may_break))
                || (self.prerequisites.contains(case) && may_supply))
    }
}

/// A group's verdict is its first failure, unless its rule picks the worst. Then the cases go on
/// until a verdict occurs that was declared.
fn is_settled_by(claim: &GroupClaim, group: &Group, failure: Verdict) -> bool {
    match &group.rule {
        Rule::Aggregator(aggregator) if aggregator.may_forgive() => false,
        Rule::Aggregator(_) if failure.is_accepted() => false,
        Rule::Aggregator(aggregator) if aggregator.stop_at_failure => true,
        Rule::Aggregator(_) | Rule::Sio2 { .. } => {
            !failure.is_accepted() && claim.verdicts.contains(&failure)
        }
        Rule::All | Rule::Sum | Rule::Min | Rule::Max | Rule::Weighted(_) => true,
    }
}

/// For each group, the last case whose failure can have it skipped. `order` is [`Scheme::order`].
fn last_required(scheme: &Scheme, order: &[usize]) -> Vec<Option<usize>> {
    let (mut last_failing, mut required) = (vec![None; order.len()], vec![None; order.len()]);
    // A skipped group has its subgroups skipped, and they count as failed in turn.
    loop {
        let before = required.clone();
        for &index in order {
            let group = &scheme.groups[index];
            let of_required = group.requires.iter().map(|&other| last_failing[other]);
            required[index] = of_required.fold(required[index], Option::max);
            let below = group.subgroups().map(|child| last_failing[child]);
            last_failing[index] = below.fold(group.cases().max().max(required[index]), Option::max);
            for child in group.subgroups() {
                required[child] = required[child].max(required[index]);
            }
        }
        if required == before {
            return required;
        }
    }
}
