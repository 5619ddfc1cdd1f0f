//! The example submissions, with the rules of `submissions.yaml`.

use std::iter::repeat;
use std::path::PathBuf;

use globset::{GlobBuilder, GlobMatcher};

use super::declared::{self, RTE, TLE, WA};
use super::meta::{Meta, Version};
use super::reader::KattisReader;
use crate::formats::package::or_leave_out;
use crate::formats::yaml::Yaml;
use crate::language::{Detected, Imports, Language};
use crate::problem::units::show_time;
use crate::problem::{
    CASE_VERDICTS, CaseClaim, CaseSet, DerivedTime, Expectation, Fault, GroupClaim, Problem,
    Program, ScoreRange, Solution, Verdict, either, order,
};

const CLAIM_KEYS: [&str; 4] = ["permitted", "required", "score", "message"];
const OTHER_KEYS: [&str; 5] = [
    "use_for_time_limit",
    "language",
    "entrypoint",
    "authors",
    "model_solution",
];

/// A file or a folder in a folder of `submissions/`.
struct Submission<'a> {
    folder: &'a str,
    name: String,
    path: PathBuf,
    /// The entries of `submissions.yaml` that match it.
    rules: Vec<&'a Yaml>,
}

impl Submission<'_> {
    fn setting(&self, key: &str) -> Result<Option<String>, Fault> {
        let value = self.rules.iter().rev().find_map(|rule| rule.get(key));
        value.map(|value| value.text()).transpose()
    }
}

pub(super) fn add_submissions(
    reader: &KattisReader,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<(), Fault> {
    let package = reader.package;
    let mut rules = Vec::new();
    for rule in package.yaml("submissions/submissions.yaml")?.entries()? {
        rules.push((glob(&rule)?, rule));
    }
    let mut must_fit = Vec::new();
    let top = package.folder("submissions")?;
    let folders = top.iter().flat_map(|top| repeat(top).zip(&top.entries));
    for (top, entry) in folders.filter(|(_, entry)| !entry.is_file()) {
        package.check(top, entry)?;
        let (folder, folder_name) = (top.enter(entry)?, entry.name());
        for entry in &folder.entries {
            let name = format!("{folder_name}/{}", entry.name());
            let matching = rules.iter().filter(|(glob, _)| covers(glob, &name));
            let submission = Submission {
                folder: &folder_name,
                rules: matching.map(|(_, rule)| rule).collect(),
                path: folder.path_of(entry),
                name,
            };
            let added = (package.check(&folder, entry))
                .and_then(|()| add_submission(reader, &submission, problem, &mut must_fit));
            faults.extend(added.err());
        }
    }
    match reader.meta.derivation {
        Some(_) if must_fit.is_empty() => problem.warnings.push(format!(
            "there is no time limit, and no accepted solution to derive one from; \
             it is {} unless --time-limit sets it",
            show_time(problem.limits.time)
        )),
        Some((multiplier, resolution)) => {
            problem.derived_time = Some(DerivedTime {
                solutions: must_fit,
                multiplier,
                resolution,
            });
        }
        None => {}
    }
    Ok(())
}

/// Adds its index to `must_fit` if it bounds the time limit from below.
fn add_submission(
    reader: &KattisReader,
    submission: &Submission,
    problem: &mut Problem,
    must_fit: &mut Vec<usize>,
) -> Result<(), Fault> {
    let (package, name) = (reader.package, &submission.name);
    let leave_out = |problem: &mut Problem, why: &str| {
        problem.leave_out(&submission.path, why);
        Ok(())
    };
    let files = package.files(&submission.path)?;
    let language = match submission.setting("language")? {
        Some(code) => Some(Detected::by_kattis_code(reader.languages, &code)),
        None => Detected::by_files(reader.languages, &files),
    };
    let Some(language) = language else {
        return leave_out(problem, "it is not source in a known language");
    };
    let Some(language) = or_leave_out(language, &submission.path, problem) else {
        return Ok(());
    };
    let declared = match declared::annotated(&files).transpose() {
        Some(annotated) => annotated,
        None => expectation(&reader.meta, submission, problem)?
            .ok_or_else(|| "nothing says what it should get".to_owned()),
    };
    let expectation = match declared {
        Ok(expectation) => expectation,
        Err(cause) => return leave_out(problem, &cause),
    };
    let mut source = package.source(submission.path.clone(), Some(language));
    source.entry = (submission.setting("entrypoint")?)
        .or_else(|| first_script(submission, &files, language, problem));
    source.build.constants = reader.meta.constants.clone();

    let accepted = submission.folder == "accepted";
    let forbids_tle =
        |claim: &CaseClaim| claim.scope.is_none() && !claim.permitted.contains(&TLE[0]);
    let bounds_time = match submission.setting("use_for_time_limit")?.as_deref() {
        Some("lower") => true,
        Some("false" | "upper") => false,
        _ if reader.meta.version != Version::Final => accepted,
        _ => expectation.is_plain() || expectation.cases.iter().any(forbids_tle),
    };
    must_fit.extend(bounds_time.then_some(problem.solutions.len()));
    // C and C++ are the likeliest to be both installed and quick.
    let is_better = problem.reference.as_ref().is_none_or(|so_far| {
        let is_c = |language: &Language| language.imports == Imports::C;
        let named = |name| reader.languages.named(name).is_ok_and(is_c);
        let had_c = matches!(so_far, Program::Source(source)
            if source.language.as_deref().is_some_and(named));
        is_c(language) && !had_c
    });
    let is_model = submission.setting("model_solution")?.as_deref() == Some("true");
    if is_model || (accepted && is_better && !expectation.compile_error) {
        problem.reference = Some(source.clone().into());
    }
    let solution = Solution::declared(name.clone(), source.into(), expectation);
    problem.solutions.push(solution);
    Ok(())
}

/// What the folder and the rules declare, if anything.
fn expectation(
    meta: &Meta,
    submission: &Submission,
    problem: &mut Problem,
) -> Result<Option<Expectation>, Fault> {
    let folder = submission.folder;
    let mut expectation = Expectation::default();
    let mut of_folder = declared::folder_claim(folder);
    let mut declares = false;
    for rule in &submission.rules {
        let mut claim = any_verdict();
        // An entry for the folder itself replaces what it mentions of the default.
        if let Some((usual, _)) = of_folder.take_if(|_| rule.key() == folder && claims(rule)) {
            claim = usual;
        }
        declares |= add_claims(rule, claim, &mut expectation, problem)?;
        for part in rule.entries()? {
            if !CLAIM_KEYS.contains(&part.key()) && !OTHER_KEYS.contains(&part.key()) {
                let claim = any_verdict().within(part.key().to_owned(), scope(&part, problem)?);
                let known = [&CLAIM_KEYS[..], &OTHER_KEYS].concat();
                part.check_keys(&known, &[], &mut problem.warnings)?;
                declares |= add_claims(&part, claim, &mut expectation, problem)?;
            }
        }
    }
    if !declares {
        if folder == "partially_accepted" {
            let partial = declared::partially_accepted(&problem.scheme, meta.minimise);
            return Ok(Some(partial));
        }
        let loose = declared::loose_folder(folder);
        if of_folder.is_none() || (loose.is_some() && meta.version != Version::Final) {
            return Ok(loose);
        }
    }
    if let Some((claim, label)) = of_folder {
        expectation.cases.insert(0, claim);
        expectation.label = joined(label, &expectation.label);
    }
    // To this format, a case with a part of the score is accepted.
    let has_program = problem.task.comparer().is_none();
    let may_be_partial = meta.scoring && has_program && meta.version != Version::Legacy;
    if folder == "accepted" && !declares && !may_be_partial {
        return Ok(Some(Expectation::default()));
    }
    for claim in expectation.cases.iter_mut().filter(|_| may_be_partial) {
        for verdicts in [&mut claim.permitted, &mut claim.required] {
            if verdicts.contains(&Verdict::Accepted) && !verdicts.contains(&Verdict::Partial) {
                verdicts.push(Verdict::Partial);
            }
        }
    }
    Ok(Some(expectation))
}

/// Adds what `rule` declares, starting from `claim`, and says whether it declares anything.
fn add_claims(
    rule: &Yaml,
    mut claim: CaseClaim,
    expectation: &mut Expectation,
    problem: &mut Problem,
) -> Result<bool, Fault> {
    if !claims(rule) {
        return Ok(false);
    }
    let mut words = Vec::new();
    if let Some(value) = rule.get("permitted") {
        claim.permitted = verdicts(&value)?;
        words.push(format!("only {}", value.words()?.join(" or ")));
    }
    if let Some(value) = rule.get("required") {
        claim.required = verdicts(&value)?;
        words.push(value.words()?.join(" or "));
    }
    if let Some(message) = rule.read_key("message", Yaml::text)? {
        words.push(format!("the message `{message}`"));
        if problem.task.comparer().is_none() {
            claim.message = Some(message);
        } else {
            let note = format!("the message `{message}`: the default validator's words differ");
            problem.unchecked.push(note);
        }
    }
    if let Some(value) = rule.get("score") {
        let scores: Result<Vec<f64>, _> = value.items().iter().map(Yaml::number).collect();
        let bounds = ScoreRange::of(&scores?).map_err(|cause| value.fault(cause))?;
        words.push(format!("score {bounds}"));
        let groups = match &claim.scope {
            Some(_) => scored_groups(rule, problem)?,
            None => problem.scheme.root.into_iter().collect(),
        };
        if !problem.scheme.is_scored() {
            return Err(value.fault("only a scoring problem has a `score`"));
        }
        let of_group = |group| GroupClaim {
            group,
            verdicts: Vec::new(),
            score: Some(bounds),
        };
        expectation.groups.extend(groups.into_iter().map(of_group));
    }
    if rule.get("required").is_none() && !claim.required.is_empty() {
        words.push(either(&claim.required[..1]));
    }
    let mut label = words.join(", ");
    if let Some(scope) = &claim.scope {
        label += &format!(" in {}", scope.name);
    }
    expectation.label = joined(&expectation.label, &label);
    expectation.cases.push(claim);
    Ok(true)
}

/// The file that a folder of scripts starts from when none is called `main`: the first.
fn first_script(
    submission: &Submission,
    files: &[PathBuf],
    language: &Language,
    problem: &Problem,
) -> Option<String> {
    let included = problem.solution_build.extras.iter().map(|it| &it.name);
    let mut stems = files.iter().chain(included).filter_map(|it| it.file_stem());
    let has_main = stems.any(|stem| stem.eq_ignore_ascii_case("main") || stem == "__main__");
    if has_main || files.len() < 2 || !language.is_interpreted() {
        return None;
    }
    let first = files.iter().find(|path| language.owns(path))?;
    let relative = first.strip_prefix(&submission.path).ok()?;
    Some(relative.display().to_string())
}

fn claims(rule: &Yaml) -> bool {
    CLAIM_KEYS.iter().any(|key| rule.get(key).is_some())
}

fn any_verdict() -> CaseClaim {
    CaseClaim::one_of(&[], &CASE_VERDICTS)
}

fn joined(first: &str, second: &str) -> String {
    match first.is_empty() || second.is_empty() {
        true => format!("{first}{second}"),
        false => format!("{first}; {second}"),
    }
}

fn verdicts(list: &Yaml) -> Result<Vec<Verdict>, Fault> {
    let accepted: &[Verdict] = &[Verdict::Accepted];
    let meanings = [("AC", accepted), ("WA", WA), ("TLE", TLE), ("RTE", RTE)];
    let mut verdicts = Vec::new();
    for item in list.items() {
        verdicts.extend(item.one_of(&meanings)?);
    }
    order::sort_by(&mut verdicts, Ord::cmp);
    verdicts.dedup();
    Ok(verdicts)
}

/// The glob that is `entry`'s key.
fn glob(entry: &Yaml) -> Result<GlobMatcher, Fault> {
    let mut builder = GlobBuilder::new(entry.key().trim_end_matches('/'));
    builder.literal_separator(true).empty_alternates(true);
    let glob = builder.build().map_err(|error| entry.fault(error))?;
    Ok(glob.compile_matcher())
}

/// The glob matches `path`, or a folder above it.
fn covers(glob: &GlobMatcher, path: &str) -> bool {
    let folders = path.match_indices('/').map(|(end, _)| &path[..end]);
    folders.chain([path]).any(|part| glob.is_match(part))
}

fn scope(part: &Yaml, problem: &Problem) -> Result<CaseSet, Fault> {
    let (glob, name) = (glob(part)?, part.key());
    let is_covered = |&case: &usize| covers(&glob, &problem.cases[case].name);
    let cases: CaseSet = (0..problem.cases.len()).filter(is_covered).collect();
    if cases.is_empty() && name != "sample" {
        let cause = format!("`{name}` is neither a known key nor a glob that matches a case");
        let fault = part.fault(cause);
        return Err(fault.help("globs are over paths under data/, like `secret/big-*`"));
    }
    Ok(cases)
}

/// The groups whose score the glob that is `part`'s key stands for.
fn scored_groups(part: &Yaml, problem: &Problem) -> Result<Vec<usize>, Fault> {
    let (glob, groups) = (glob(part)?, &problem.scheme.groups);
    let is_match = |&group: &usize| glob.is_match(&groups[group].name);
    let matching: Vec<usize> = (0..groups.len()).filter(is_match).collect();
    if matching.is_empty() {
        let cause = format!("`{}` has a `score`, but matches no group", part.key());
        return Err(part.fault(cause));
    }
    Ok(matching)
}
