//! `problem.yaml`, and the file in which DOMjudge looks for a legacy package's time limit.

use super::data::DataFiles;
use super::folder::{Settings, listed, nested, quoted, yaml};
use super::output_validator::OutputValidator;
use super::statement::Statement;
use super::subtasks::Scoring;
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::files::digest::sha256_of;
use crate::problem::units::{KIB, MIB, show_size};

/// What the format allows unless a package says otherwise.
const USUAL_CODE_BYTES: u64 = 128 * KIB;
const USUAL_VALIDATION_SECONDS: f64 = 60.0;

/// `largest` is the size of the largest solution.
pub(super) fn files(
    target: &Target,
    scoring: &Scoring,
    output: &OutputValidator,
    data: &DataFiles,
    statement: &Statement,
    largest: u64,
) -> Contents {
    let (problem, mut contents) = (target.problem, Contents::default());
    let mut settings = match target.is_legacy() {
        true => legacy(target, scoring, output, data),
        false => current(target, scoring),
    };
    settings.extend([("name", name(target, statement)), ("uuid", uuid(target))]);
    for (key, value) in &problem.credits {
        match (*key, target.is_legacy()) {
            ("author", false) => settings.push(("credits", quoted(value))),
            ("uuid", _) | ("source_url", false) => {}
            _ => settings.push((key, quoted(value))),
        }
    }
    settings.push(("limits", nested(&limits(target, largest))));
    contents.add("problem.yaml", PackageFile::text(yaml(&settings)));
    if target.source.derives_time() {
        target.note("the time limit is derived from the accepted solutions, which DOMjudge does not do; --time-limit fixes it");
    } else if target.is_legacy() {
        let line = format!("timelimit = {}\n", target.limits().time.as_secs_f64());
        contents.add("domjudge-problem.ini", PackageFile::text(line));
        target.note(
            "the time limit is in domjudge-problem.ini; in this version, Kattis derives its own",
        );
    }
    contents
}

/// 2025-09 wants a name in the language of each statement, and takes a bare one for English.
fn name(target: &Target, statement: &Statement) -> String {
    let title = quoted(target.title());
    if target.is_legacy() || statement.languages.iter().all(|it| it == "en") {
        return title;
    }
    let line = |language: &String| format!("\n  {}: {title}", quoted(language));
    statement.languages.iter().map(line).collect()
}

fn legacy(
    target: &Target,
    scoring: &Scoring,
    output: &OutputValidator,
    data: &DataFiles,
) -> Settings {
    let mut settings = Settings::new();
    if scoring.is_scored {
        let mut grading = vec![("show_test_data_groups", "true".to_owned())];
        grading.extend(
            target
                .problem
                .minimises
                .then(|| ("objective", "min".to_owned())),
        );
        settings.extend([
            ("type", "scoring".to_owned()),
            ("grading", nested(&grading)),
        ]);
    }
    let is_interactive = target.problem.task.is_interactive();
    if !output.is_default() {
        let words = [
            ("custom", true),
            ("interactive", is_interactive),
            ("score", output.writes_scores),
        ];
        let words = words.iter().filter(|it| it.1).map(|it| it.0);
        settings.push(("validation", Vec::from_iter(words).join(" ")));
    }
    if is_interactive && output.writes_scores {
        target.note("DOMjudge does not see that a legacy package with scores is interactive; set that by hand");
    }
    let flags = data.common_flags.clone().filter(|it| *it != quoted(""));
    settings.extend(flags.map(|it| ("validator_flags", it)));
    settings
}

fn current(target: &Target, scoring: &Scoring) -> Settings {
    let problem = target.problem;
    let kinds = [
        ("scoring", scoring.is_scored),
        ("interactive", problem.task.is_interactive()),
        ("multi-pass", target.passes().is_some()),
    ];
    let kinds = Vec::from_iter(kinds.iter().filter(|it| it.1).map(|it| it.0.to_owned()));
    let mut settings = vec![
        ("problem_format_version", target.version.name().to_owned()),
        (
            "type",
            match &kinds[..] {
                [] => "pass-fail".to_owned(),
                [only] => only.clone(),
                several => listed(several),
            },
        ),
    ];
    settings.extend(
        target
            .allowed_languages()
            .map(|it| ("languages", listed(&it))),
    );
    settings
}

/// The problem's own, or else one that follows from its name and its cases' names, so that every
/// export has the same.
fn uuid(target: &Target) -> String {
    let problem = target.problem;
    if let Some((_, own)) = problem.credits.iter().find(|(key, _)| *key == "uuid") {
        return quoted(own);
    }
    let text = Vec::from_iter([target.title()].into_iter().chain(problem.case_names())).join("\n");
    let hex = sha256_of(text.as_bytes());
    // Version 8 is the one for custom UUIDs.
    format!(
        "{}-{}-8{}-8{}-{}",
        &hex[..8],
        &hex[8..12],
        &hex[12..15],
        &hex[15..18],
        &hex[18..30]
    )
}

fn limits(target: &Target, largest: u64) -> Settings {
    let (problem, mut settings) = (target.problem, Settings::new());
    let limits = target.limits();
    let derived = problem
        .derived_time
        .as_ref()
        .filter(|_| target.source.derives_time());
    match (derived, target.is_legacy()) {
        (Some(rule), true) => settings.push(("time_multiplier", rule.multiplier.to_string())),
        (Some(rule), false) => settings.extend([
            (
                "time_multipliers",
                nested(&[("ac_to_time_limit", rule.multiplier.to_string())]),
            ),
            ("time_resolution", rule.resolution.as_secs_f64().to_string()),
        ]),
        (None, true) => {}
        (None, false) => {
            let time = limits.time.as_secs_f64();
            settings.push(("time_limit", time.to_string()));
            settings.extend((time.fract() != 0.0).then(|| ("time_resolution", time.to_string())));
            // The problem promises no margin on either side of its limit.
            let margins = ["ac_to_time_limit", "time_limit_to_tle"].map(|it| (it, "1".to_owned()));
            settings.push(("time_multipliers", nested(&margins)));
        }
    }
    for (kind, bytes) in [("memory", limits.memory), ("output", limits.output)] {
        let whole = bytes.div_ceil(MIB);
        settings.push((kind, whole.to_string()));
        if whole * MIB != bytes {
            target.note(format!(
                "the {kind} limit of {} is rounded up to {whole} MiB",
                show_size(bytes)
            ));
        }
    }
    let code = problem
        .solution_build
        .max_bytes
        .or((largest > USUAL_CODE_BYTES).then_some(largest));
    settings.extend(code.map(|it| ("code", it.div_ceil(KIB).to_string())));
    let checking = limits.checker_time.as_secs_f64().ceil();
    settings.extend(
        (checking > USUAL_VALIDATION_SECONDS).then(|| ("validation_time", checking.to_string())),
    );
    settings.extend(
        target
            .passes()
            .map(|it| ("validation_passes", it.to_string())),
    );
    settings
}
