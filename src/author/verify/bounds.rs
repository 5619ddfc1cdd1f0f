//! Does some case reach each bound that a testlib validator reads a variable with?

use std::collections::BTreeMap;

use super::audit::{Finding, Flaw, Mark};
use super::inputs::CaseInput;
use crate::author::validate::{Overview, Validators};
use crate::check::Data;
use crate::context::Stage;
use crate::exec::Halt;
use crate::judge::ProblemJudge;
use crate::problem::units::counted;

const SUBJECT: &str = "bounds";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum BoundKind {
    Lower,
    Upper,
    /// What testlib's `addFeature` declares.
    Feature,
}

/// What one log says of one bound.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Sighting<'a> {
    validator: &'a str,
    group: Option<&'a str>,
    /// Only newer versions of testlib give it, and only if it is the same throughout the input.
    value: Option<&'a str>,
    is_reached: bool,
}

/// By the variable and the kind of bound. The validator of a subtask often repeats the bounds of
/// the whole task, so all validators count as one.
type Sightings<'a> = BTreeMap<(&'a str, BoundKind), Vec<Sighting<'a>>>;

/// `None` if no validator says which bounds are reached.
pub(super) fn examine(
    judge: &ProblemJudge,
    validators: &Validators,
    inputs: &[CaseInput],
) -> Result<Option<Finding>, Halt> {
    let (context, names) = (judge.context, validators.with_overview());
    if names.is_empty() {
        return Ok(None);
    }
    if inputs.len() < judge.problem.cases.len() {
        return Ok(Some(Finding::unchecked(
            SUBJECT,
            "not all cases were looked at",
        )));
    }
    let overviews = context.pool.stage(Stage::Validating, inputs, |input| {
        context.state.cancel.check()?;
        validators.overviews(&names, Data::File(&input.path), &input.case.rules)
    });
    let overviews = overviews.into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut sightings = Sightings::new();
    overviews
        .iter()
        .flatten()
        .for_each(|it| read(it, &mut sightings));
    let (mut total, mut flaws) = (0, Vec::new());
    for ((name, kind), seen) in &sightings {
        let bounds = distinct(seen);
        total += bounds.len();
        let missed = bounds.iter().filter(|it| !it.is_reached);
        flaws.extend(missed.map(|it| Flaw::new(name, describe(name, *kind, it))));
    }
    let sound = Finding::sound(SUBJECT, format!("{total} of {total} reached by some case"));
    let words = format!("of {} reached by no case", counted(total, "bound"));
    Ok((total > 0).then(|| sound.unless(flaws, Mark::Warning, &words)))
}

fn read<'a>(overview: &'a Overview, sightings: &mut Sightings<'a>) {
    let entries = |start: &'static str| {
        let lines = overview
            .log
            .lines()
            .filter_map(move |it| it.strip_prefix(start));
        lines.filter_map(|it| it.rsplit_once("\":"))
    };
    let mut add = |name, kind, value: Option<&'a str>, is_reached| {
        let seen = sightings.entry((name, kind)).or_default();
        let sighting = Sighting {
            validator: &overview.validator,
            group: overview.group.as_deref(),
            value: value.filter(|it| *it != "?"),
            is_reached,
        };
        if !seen.contains(&sighting) {
            seen.push(sighting);
        }
    };
    let constants = BTreeMap::from_iter(entries("constant-bounds \""));
    for (name, hits) in entries("\"") {
        let mut values = constants.get(name).unwrap_or(&"").split_whitespace();
        add(
            name,
            BoundKind::Lower,
            values.next(),
            hits.contains("min-value-hit"),
        );
        add(
            name,
            BoundKind::Upper,
            values.next(),
            hits.contains("max-value-hit"),
        );
    }
    for (name, hit) in entries("feature \"") {
        add(name, BoundKind::Feature, None, hit.contains("hit"));
    }
}

/// A bound with another value in another group is another bound. One that differs within a
/// group, as in `k <= n`, is a single bound of no known value.
fn distinct<'a>(seen: &[Sighting<'a>]) -> Vec<Sighting<'a>> {
    let mut of_group = BTreeMap::new();
    let is_fixed = (seen.iter())
        .all(|it| *of_group.entry((it.validator, it.group)).or_insert(it.value) == it.value);
    let mut bounds: Vec<Sighting> = Vec::new();
    for sighting in seen {
        let value = sighting.value.filter(|_| is_fixed);
        match bounds.iter_mut().find(|it| it.value == value) {
            Some(bound) => {
                bound.is_reached |= sighting.is_reached;
                bound.group.take_if(|it| Some(*it) != sighting.group);
            }
            None => bounds.push(Sighting { value, ..*sighting }),
        }
    }
    bounds
}

fn describe(name: &str, kind: BoundKind, bound: &Sighting) -> String {
    let group = bound.group.map(|it| format!(" of group {it}"));
    let (group, value) = (
        group.unwrap_or_default(),
        bound.value.map(|it| format!(", {it}")),
    );
    let side = match kind {
        BoundKind::Lower => "lower",
        BoundKind::Upper => "upper",
        BoundKind::Feature => return format!("no case{group} has the feature `{name}`"),
    };
    format!(
        "no case{group} reaches the {side} bound of `{name}`{}",
        value.unwrap_or_default()
    )
}
