//! Numbered pairs of files, and a list of all that must be set up on the judge by hand.

use super::contents::Contents;
use super::package::{Package, Refusals};
use super::source::SourceProblem;
use crate::problem::units::{counted, show_size, show_time};
use crate::problem::{
    Aggregator, CaseSet, Comparer, Group, Limits, Member, Problem, Rule, TaskType, round_score,
};

pub(super) fn package(source: &SourceProblem) -> Result<Package, Refusals> {
    refusals(source).into_result()?;
    let mut contents = Contents::default();
    for (test, number) in source.tests()?.into_iter().zip(1..) {
        contents.add(format!("{number}.in"), test.input);
        contents.add(format!("{number}.out"), test.answer);
    }
    let mut lost = limits(source);
    lost.extend(judging(source));
    lost.extend(groups(source.problem));
    lost.extend(programs(source));
    Ok(Package {
        contents,
        summary: counted(source.problem.cases.len(), "numbered pair"),
        notes: Vec::from_iter(lost.iter().map(|it| format!("not carried: {it}"))),
    })
}

/// What keeps a case from being just an input and an expected output.
fn refusals(source: &SourceProblem) -> Refusals {
    let problem = source.problem;
    let found = [
        (problem.task.partner()).map(|(_, role)| format!("a dialogue with the {role}")),
        problem.passes.map(|_| "several passes".to_owned()),
    ];
    let found = found
        .into_iter()
        .flatten()
        .chain(source.arguments_and_files());
    let refusal = |what| {
        let fault = source.fault(format!("pairs of files cannot express {what}"));
        fault.help("try --to kattis, or write the tests with `assize generate --answers --out DIR`")
    };
    Refusals(found.map(refusal).collect())
}

/// Each distinct value, with words such as ` on tests 1-3`. They are empty if all cases have it.
fn by_value<T: PartialEq>(values: impl Iterator<Item = T>) -> Vec<(T, String)> {
    let mut found: Vec<(T, Vec<usize>)> = Vec::new();
    for (case, value) in values.enumerate() {
        match found.iter_mut().find(|(known, _)| *known == value) {
            Some((_, cases)) => cases.push(case),
            None => found.push((value, vec![case])),
        }
    }
    let is_one = found.len() == 1;
    let with_place = |(value, cases): (T, Vec<usize>)| match is_one {
        true => (value, String::new()),
        false => (value, format!(" on {}", numbers(cases))),
    };
    found.into_iter().map(with_place).collect()
}

/// `tests 1-3, 7`.
fn numbers(cases: impl IntoIterator<Item = usize>) -> String {
    let cases = CaseSet::from_iter(cases);
    let run = |member: &Member| match member {
        Member::Cases(run) if run.len() > 1 => format!("{}-{}", run.start + 1, run.end),
        Member::Cases(run) => run.end.to_string(),
        Member::Group(_) => String::new(),
    };
    let runs = Vec::from_iter(cases.members().iter().map(run)).join(", ");
    match cases.iter().count() {
        1 => format!("test {runs}"),
        _ => format!("tests {runs}"),
    }
}

fn limits(source: &SourceProblem) -> Vec<String> {
    let describe = |(limits, place): (Limits, String)| {
        let time = match source.derives_time() {
            true => "a time that is derived from the solutions".to_owned(),
            false => show_time(limits.time),
        };
        format!(
            "the limits of {time} and {}{place}",
            show_size(limits.memory)
        )
    };
    let all = source
        .problem
        .cases
        .iter()
        .map(|it| source.limits(&it.rules));
    let mut lost = Vec::from_iter(by_value(all).into_iter().map(describe));
    let language = source.language_with_own_limits();
    lost.extend(language.map(|it| format!("the limits of single languages, such as {it}")));
    lost
}

fn judging(source: &SourceProblem) -> Vec<String> {
    let (problem, mut lost) = (source.problem, Vec::new());
    for checker in problem.task.checkers() {
        let label = checker.program.label();
        lost.push(format!(
            "the checker {label}; without it, a judge may reject right outputs"
        ));
    }
    let comparers = problem
        .cases
        .iter()
        .flat_map(|it| problem.comparer(&it.rules));
    for (comparer, place) in by_value(comparers) {
        let case = if problem.task.ignores_case() {
            ", ignoring case"
        } else {
            ""
        };
        let mut words = vec![comparer.to_string()];
        if let Comparer::Kattis(flags) = comparer {
            words.extend(flags.words());
        }
        lost.push(format!("the comparer `{}`{case}{place}", words.join(" ")));
    }
    if let Some(batch) = problem.task.as_batch() {
        lost.extend((batch.input_file.iter()).map(|it| format!("the input file {it}")));
        lost.extend((batch.output_file.iter()).map(|it| format!("the output file {it}")));
        lost.extend((batch.token.iter()).map(|_| "the token that the grader prints".to_owned()));
    }
    let linked = source.case_with(|it| !it.stream_links.is_empty());
    lost.extend(linked.map(|_| "the file names that lead to the standard streams".to_owned()));
    if matches!(problem.task, TaskType::OutputOnly(_)) {
        lost.push("that contestants hand in outputs, and no program".to_owned());
    }
    let hidden = Vec::from_iter((0..problem.cases.len()).filter(|&it| problem.cases[it].is_hidden));
    lost.extend((!hidden.is_empty()).then(|| format!("the hiding of {}", numbers(hidden))));
    lost
}

fn groups(problem: &Problem) -> Vec<String> {
    let (groups, is_scored) = (&problem.scheme.groups, problem.scheme.is_scored());
    let describe = |group: &Group| {
        let mut text = format!("the group {}: {}", group.name, numbers(group.cases()));
        if let Some(points) = group.points.filter(|_| is_scored) {
            text += &format!(", {} points {}", round_score(points), rule(&group.rule));
        }
        let required = Vec::from_iter(group.requires.iter().map(|&it| &*groups[it].name));
        if !required.is_empty() {
            text += &format!(", after passing {}", required.join(" and "));
        }
        text
    };
    let counts = |it: &&Group| it.cases().next().is_some() && (is_scored || !it.hidden);
    groups.iter().filter(counts).map(describe).collect()
}

fn rule(rule: &Rule) -> String {
    match rule {
        Rule::All => "for passing all".to_owned(),
        Rule::Sum => "shared equally".to_owned(),
        Rule::Min | Rule::Sio2 { .. } => "times the lowest share".to_owned(),
        Rule::Max => "times the highest share".to_owned(),
        Rule::Weighted(worths) => {
            let worths = Vec::from_iter(worths.iter().map(|&it| round_score(it).to_string()));
            format!("shared as {}", worths.join(" "))
        }
        Rule::Aggregator(Aggregator { custom: true, .. }) => "by its own aggregator".to_owned(),
        Rule::Aggregator(rule) => format!("by the Kattis rule `{}`", rule.flags.join(" ")),
    }
}

fn programs(source: &SourceProblem) -> Vec<String> {
    let problem = source.problem;
    let lists = [
        (
            problem.solution_build.extras.len(),
            "file",
            " built with each solution",
        ),
        (problem.validators.len(), "validator", ""),
        (source.solutions().len(), "solution", ""),
    ];
    let present = lists.iter().filter(|(count, ..)| *count > 0);
    present
        .map(|(count, noun, more)| counted(*count, noun) + more)
        .collect()
}
