//! What a submission's folder and the rules of `submissions.yaml` declare of it.

use globset::{GlobBuilder, GlobMatcher};

use super::declared::{self, RTE, TLE, WA};
use super::meta::{Meta, Version};
use crate::formats::parts;
use crate::formats::yaml::Yaml;
use crate::problem::{
    CASE_VERDICTS, CaseClaim, CaseSet, Expectation, Fault, GroupClaim, Problem, ScoreRange,
    Verdict, either, order,
};

const CLAIM_KEYS: [&str; 4] = ["permitted", "required", "score", "message"];
const OTHER_KEYS: [&str; 5] = [
    "use_for_time_limit",
    "language",
    "entrypoint",
    "authors",
    "model_solution",
];

/// What is declared of one submission.
pub(super) struct Declaration {
    /// `None` if nothing says what it should get.
    pub expectation: Option<Expectation>,
    /// The cases on which it bounds a derived time limit from below.
    pub must_fit: CaseSet,
}

/// A rule's `use_for_time_limit`.
#[derive(Clone, Copy, PartialEq)]
enum TimeUse {
    /// It bounds the limit from below if it does not permit TLE.
    Usual,
    Never,
    Lower,
    Upper,
}

/// The rules that have been read so far.
#[derive(Default)]
struct Claims {
    expectation: Expectation,
    must_fit: Vec<usize>,
}

/// `rules` are the entries of `submissions.yaml` that match a submission in `folder`.
pub(super) fn declaration(
    meta: &Meta,
    folder: &str,
    rules: &[&Yaml],
    problem: &mut Problem,
) -> Result<Declaration, Fault> {
    let mut claims = Claims::default();
    let mut of_folder = declared::folder_claim(folder);
    // Before 2025-09, no other folder bounds the time limit.
    let mut folder_is_timed = folder == "accepted" || meta.version == Version::Final;
    for rule in rules {
        let mut claim = any_verdict();
        // An entry for the folder itself replaces what it mentions of the default.
        if rule.key().trim_end_matches('/') == folder {
            folder_is_timed &= time_use(rule)? == TimeUse::Usual;
            if let Some((usual, _)) = of_folder.take_if(|_| has_claims(rule)) {
                claim = usual;
            }
        }
        claims.add_rule(rule, claim, problem)?;
        for part in rule.entries()? {
            if !CLAIM_KEYS.contains(&part.key()) && !OTHER_KEYS.contains(&part.key()) {
                let claim = any_verdict().within(part.key().to_owned(), scope(&part, problem)?);
                let known = [&CLAIM_KEYS[..], &OTHER_KEYS].concat();
                part.check_keys(&known, &[], &mut problem.warnings)?;
                claims.add_rule(&part, claim, problem)?;
            }
        }
    }
    if let Some((claim, _)) = of_folder.as_ref().filter(|_| folder_is_timed) {
        claims.bound_time(claim, problem);
    }
    Ok(Declaration {
        expectation: with_folder(meta, folder, of_folder, claims.expectation, problem),
        must_fit: claims.must_fit.into_iter().collect(),
    })
}

/// Joins what the rules declare with `of_folder`, which is what they left of the folder's meaning.
fn with_folder(
    meta: &Meta,
    folder: &str,
    of_folder: Option<(CaseClaim, &str)>,
    mut expectation: Expectation,
    problem: &Problem,
) -> Option<Expectation> {
    let declares = !expectation.cases.is_empty();
    if !declares {
        if folder == "partially_accepted" {
            return Some(declared::partially_accepted(&problem.scheme, meta.minimise));
        }
        let loose = declared::loose_folder(folder);
        if of_folder.is_none() || (loose.is_some() && meta.version != Version::Final) {
            return loose;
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
        return Some(Expectation::default());
    }
    for claim in expectation.cases.iter_mut().filter(|_| may_be_partial) {
        for verdicts in [&mut claim.permitted, &mut claim.required] {
            if verdicts.contains(&Verdict::Accepted) && !verdicts.contains(&Verdict::Partial) {
                verdicts.push(Verdict::Partial);
            }
        }
    }
    Some(expectation)
}

impl Claims {
    /// Adds what `rule` declares, starting from `claim`.
    fn add_rule(
        &mut self,
        rule: &Yaml,
        claim: CaseClaim,
        problem: &mut Problem,
    ) -> Result<(), Fault> {
        let (time_use, scope) = (time_use(rule)?, claim.scope.clone());
        if has_claims(rule) {
            let (claim, words) = self.read_claim(rule, claim, problem)?;
            if time_use == TimeUse::Usual {
                self.bound_time(&claim, problem);
            }
            self.add_claim(claim, words);
        }
        // Asking for a bound declares what the bound rests on.
        let mut implied = CaseClaim {
            scope,
            ..any_verdict()
        };
        match time_use {
            TimeUse::Usual | TimeUse::Never => {}
            TimeUse::Lower => {
                implied.permitted.retain(|verdict| !TLE.contains(verdict));
                self.bound_time(&implied, problem);
                self.add_claim(implied, "no TLE".to_owned());
            }
            TimeUse::Upper => {
                implied.required = TLE.to_vec();
                self.add_claim(implied, "TLE".to_owned());
            }
        }
        Ok(())
    }

    fn add_claim(&mut self, claim: CaseClaim, mut label: String) {
        if let Some(scope) = &claim.scope {
            label += &format!(" in {}", scope.name);
        }
        self.expectation.label = joined(&self.expectation.label, &label);
        self.expectation.cases.push(claim);
    }

    /// The time limit must fit the cases of a claim that does not permit TLE.
    fn bound_time(&mut self, claim: &CaseClaim, problem: &Problem) {
        if !claim.permitted.contains(&Verdict::TimeLimit) {
            let cases = 0..problem.cases.len();
            self.must_fit
                .extend(cases.filter(|&case| claim.covers(case)));
        }
    }

    /// `claim` as `rule` changes it, and that in words. Claims on scores are added here.
    fn read_claim(
        &mut self,
        rule: &Yaml,
        mut claim: CaseClaim,
        problem: &mut Problem,
    ) -> Result<(CaseClaim, String), Fault> {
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
            self.expectation
                .groups
                .extend(groups.into_iter().map(of_group));
        }
        if rule.get("required").is_none() && !claim.required.is_empty() {
            words.push(either(&claim.required[..1]));
        }
        Ok((claim, words.join(", ")))
    }
}

fn time_use(rule: &Yaml) -> Result<TimeUse, Fault> {
    let choices = [
        ("true", TimeUse::Usual),
        ("false", TimeUse::Never),
        ("lower", TimeUse::Lower),
        ("upper", TimeUse::Upper),
    ];
    let given = rule.read_key("use_for_time_limit", |value| value.one_of(&choices))?;
    Ok(given.unwrap_or(TimeUse::Usual))
}

fn has_claims(rule: &Yaml) -> bool {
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

/// A glob over the names of submissions, or of cases and groups.
pub(super) struct PathGlob(GlobMatcher);

impl PathGlob {
    /// The glob that is `entry`'s key.
    pub fn of_key(entry: &Yaml) -> Result<Self, Fault> {
        let pattern = trim_alternatives(entry.key().trim_end_matches('/'));
        let mut builder = GlobBuilder::new(&pattern);
        builder.literal_separator(true).empty_alternates(true);
        let glob = builder.build().map_err(|error| entry.fault(error))?;
        Ok(Self(glob.compile_matcher()))
    }

    /// It matches `path`, or a folder above it.
    pub fn covers(&self, path: &str) -> bool {
        parts::with_folders(path).any(|part| self.0.is_match(part))
    }
}

/// Turns `{a, b}` into `{a,b}`, as BAPCtools does.
fn trim_alternatives(glob: &str) -> String {
    let (mut trimmed, mut depth) = (String::new(), 0_usize);
    for piece in glob.split_inclusive(['{', ',', '}']) {
        let text = piece.strip_suffix(['{', ',', '}']).unwrap_or(piece);
        let mark = &piece[text.len()..];
        trimmed += if depth > 0 { text.trim() } else { text };
        trimmed += mark;
        match mark {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    trimmed
}

fn scope(part: &Yaml, problem: &Problem) -> Result<CaseSet, Fault> {
    let (glob, name) = (PathGlob::of_key(part)?, part.key());
    let is_covered = |&case: &usize| glob.covers(&problem.cases[case].name);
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
    let (glob, groups) = (PathGlob::of_key(part)?, &problem.scheme.groups);
    let is_match = |&group: &usize| glob.0.is_match(&groups[group].name);
    let matching: Vec<usize> = (0..groups.len()).filter(is_match).collect();
    if matching.is_empty() {
        let cause = format!("`{}` has a `score`, but matches no group", part.key());
        return Err(part.fault(cause));
    }
    Ok(matching)
}
