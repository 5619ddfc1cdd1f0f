//! Restates the schemes that only a Kattis package has in the rules that all formats share.

use super::target::Target;
use crate::problem::{Aggregator, CaseSet, Fault, Group, Rule, Scheme, Total};

/// A scheme whose groups hold cases and have no aggregator, but for one above them all.
pub(super) fn restated(target: &Target) -> Result<Scheme, Fault> {
    let mut scheme = target.problem.scheme.clone();
    let Some(root) = scheme.root else {
        return Ok(scheme);
    };
    let top = &scheme.groups[root];
    if aggregator(top).is_some() {
        let refusal = || target.refusal_in_this_version("how this package combines its groups");
        return of_legacy(target, &scheme, root).ok_or_else(refusal);
    }
    if top.rule == Rule::All && top.subgroups().next().is_some() {
        let inner = Vec::from_iter(top.subgroups());
        let cases = CaseSet::from_iter(inner.iter().flat_map(|&it| scheme.groups[it].cases()));
        scheme.groups[root].members = cases.members();
        inner
            .iter()
            .for_each(|&it| scheme.groups[it].members.clear());
    }
    Ok(scheme)
}

fn aggregator(group: &Group) -> Option<&Aggregator> {
    match &group.rule {
        Rule::Aggregator(rule) => Some(rule),
        _ => None,
    }
}

/// `None` unless it has the usual shape: the sum of some groups, each the lowest or the sum of its cases.
fn of_legacy(target: &Target, scheme: &Scheme, root: usize) -> Option<Scheme> {
    let rules = || scheme.groups.iter().filter_map(aggregator);
    if !scheme.is_scored() {
        let total = Total::PassFail;
        let is_strict = !rules().any(Aggregator::may_forgive);
        return is_strict.then(|| Scheme {
            total,
            ..Scheme::default()
        });
    }
    if target.gives_scores || rules().any(|it| it.custom || it.reject_score != 0.0) {
        return None;
    }
    let has = |rule: &Aggregator, flag: &str| rule.flags.iter().any(|it| it == flag);
    let adds_up = |group: &Group| {
        aggregator(group).is_some_and(|rule| {
            let forgives = has(rule, "accept_if_any_accepted") || has(rule, "always_accept");
            forgives && !rule.stop_at_failure && rule.combination() == "sum"
        })
    };
    let (top, named) = (&scheme.groups[root], |name| {
        scheme.groups.iter().find(|it| it.name == name)
    });
    let is_free = |sample: &Group| adds_up(top) && sample.points == Some(0.0);
    if !has(aggregator(top)?, "ignore_sample") && !named("sample").is_none_or(is_free) {
        return None;
    }
    let secret = named("secret")?;
    let mut leaves = Vec::from_iter(secret.subgroups().map(|it| &scheme.groups[it]));
    if leaves.is_empty() {
        leaves.push(secret);
    } else if !adds_up(secret) || secret.cases().next().is_some() {
        return None;
    }
    let restate = |group: &Group| {
        let (each, count) = (aggregator(group)?, group.cases().count() as f64);
        let (rule, points) = match each.combination() {
            _ if group.subgroups().next().is_some() => return None,
            "min" => (Rule::All, each.accept_score),
            "sum" if !each.stop_at_failure && (adds_up(group) || group.name != "secret") => {
                (Rule::Sum, each.accept_score * count)
            }
            _ => return None,
        };
        Some(Group {
            rule,
            points: Some(points),
            ..group.clone()
        })
    };
    Some(Scheme {
        groups: leaves.into_iter().map(restate).collect::<Option<_>>()?,
        total: Total::Sum,
        ..Scheme::default()
    })
}
