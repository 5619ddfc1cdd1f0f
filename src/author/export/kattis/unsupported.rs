//! The kinds of task and the rules of cases that the format has no way to state.

use super::target::Target;
use crate::author::export::package::Refusals;
use crate::problem::{Fault, Limits, TaskType};

pub(super) fn check(target: &Target) -> Refusals {
    let mut faults = task(target);
    faults.extend(limits(target));
    faults.extend(only_in_current_version(target).filter(|_| target.is_legacy()));
    Refusals(faults)
}

fn task(target: &Target) -> Vec<Fault> {
    let (problem, mut found) = (target.problem, Vec::new());
    let mut refuse = |what: String, help: &str| found.push(target.refusal(what).help(help));
    let as_pairs = "`assize generate --answers --out DIR` writes the tests alone";
    let on_streams = "have solutions use stdin and stdout";
    match &problem.task {
        TaskType::Batch(batch) => {
            for name in batch.input_file.iter().chain(&batch.output_file) {
                refuse(format!("that solutions use the file {name}"), on_streams);
            }
        }
        TaskType::Interactive(_) if target.numbers_its_process() && target.is_legacy() => {
            target.note("this version cannot give a solution its process number as an argument");
        }
        TaskType::Interactive(_) => {}
        TaskType::Communication(_) => refuse(
            "a communication task".to_owned(),
            "rewrite its manager as an interactor, with several passes if need be",
        ),
        TaskType::OutputOnly(_) => refuse("an output-only task".to_owned(), as_pairs),
    }
    if let Some(case) = target.source.case_with(|it| !it.stream_links.is_empty()) {
        refuse(
            format!("the files that lead to the streams in {case}"),
            on_streams,
        );
    }
    let build = &problem.solution_build;
    if !build.preambles.is_empty() {
        refuse(
            "lines that are put before each solution".to_owned(),
            as_pairs,
        );
    }
    if let Some((name, _)) = build.env.first() {
        refuse(
            format!("the variable {name} that solutions run with"),
            as_pairs,
        );
    }
    found
}

fn limits(target: &Target) -> Vec<Fault> {
    type Reading = fn(&Limits) -> u128;
    let kinds: [(&str, Reading); 3] = [
        ("time", |it| it.time.as_nanos()),
        ("memory", |it| it.memory.into()),
        ("output", |it| it.output.into()),
    ];
    let (source, mut found) = (target.source, Vec::new());
    let Some(first) = target.problem.cases.first() else {
        return vec![source.fault("it has no cases")];
    };
    for (kind, read) in kinds {
        let usual = read(&source.limits(&first.rules));
        if let Some(other) = source.case_with(|it| read(&source.limits(it)) != usual) {
            let what = format!(
                "that {} and {other} have different {kind} limits",
                first.name
            );
            found.push(
                target
                    .refusal(what)
                    .help(format!("--{kind}-limit sets one for all")),
            );
        }
    }
    if let Some(language) = source.language_with_own_limits() {
        let fault = target.refusal(format!("that {language} has limits of its own"));
        found.push(fault.help("--time-limit and --memory-limit set them for all languages"));
    }
    found
}

fn only_in_current_version<'a>(target: &'a Target) -> impl Iterator<Item = Fault> + 'a {
    let passes = target.passes().map(|_| "several passes".to_owned());
    let found = passes
        .into_iter()
        .chain(target.source.arguments_and_files());
    found.map(|what| target.refusal_in_this_version(what))
}
