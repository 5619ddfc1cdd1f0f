//! The rules of each case: the arguments that its settings give to the solution and to
//! the validators, and the default output validator's flags.

use std::sync::Arc;

use super::data::TestData;
use super::meta::{Meta, Version};
use super::scoring::CaseScore;
use crate::formats::package::UNSUPPORTED;
use crate::formats::yaml::Yaml;
use crate::problem::{CaseRules, Comparer, Fault, KattisFlags, Problem};

/// `scores` has an item for each folder of `data`.
pub(super) fn add_rules(
    meta: &Meta,
    data: &TestData,
    scores: &[CaseScore],
    problem: &mut Problem,
) -> Result<(), Fault> {
    for (node, score) in scores.iter().enumerate() {
        let inherited: Vec<&Yaml> = data.settings(node).collect();
        let shared = Arc::new(rules(meta, &inherited, *score, problem)?);
        for case in data.own_cases(node) {
            problem.cases[case].is_hidden = problem.cases[case].name.starts_with("secret/");
            problem.cases[case].rules = match data.extras.get(&case) {
                None => shared.clone(),
                Some(extras) => {
                    let own = extras.settings.iter().chain(inherited.iter().copied());
                    Arc::new(CaseRules {
                        files: extras.files.clone(),
                        ..rules(meta, &own.collect::<Vec<_>>(), *score, problem)?
                    })
                }
            };
        }
    }
    Ok(())
}

/// `settings` are those in force, nearest first.
fn rules(
    meta: &Meta,
    settings: &[&Yaml],
    score: CaseScore,
    problem: &Problem,
) -> Result<CaseRules, Fault> {
    let setting = |keys: &[&str]| {
        let within = |file: &&Yaml| keys.iter().find_map(|key| file.get(key));
        settings.iter().find_map(within)
    };
    let mut rules = CaseRules {
        args: setting(&["args"]).unwrap_or_default().words()?,
        worth: score.worth,
        checker_score: score.from_checker,
        ..CaseRules::default()
    };
    if let Some(value) = setting(&["input_validator_args", "input_validator_flags"]) {
        rules.validator_args = named_args(&value)?;
    }
    if !rules.args.is_empty() {
        rules.validator_args.push((None, rules.args.clone()));
    }
    let sources = [
        meta.file.get("validator_flags"),
        setting(&["output_validator_args", "output_validator_flags"]),
    ];
    let several = problem.task.checkers().len() > 1;
    for value in sources.iter().flatten() {
        for (name, args) in named_args(value)? {
            if name.is_some() && several {
                let cause = "flags for one of several output validators are not supported";
                return Err(value.fault(cause).help(UNSUPPORTED));
            }
            rules.checker_args.extend(args);
        }
    }
    if let Some(value) = sources.iter().flatten().last()
        && problem.task.comparer().is_some()
    {
        let args = std::mem::take(&mut rules.checker_args);
        let flags = default_flags(&args, meta.version == Version::Final);
        rules.comparer = Some(Comparer::Kattis(flags.map_err(|cause| value.fault(cause))?));
    }
    Ok(rules)
}

/// Arguments for every validator, or for those that a map names.
type NamedArgs = Vec<(Option<String>, Vec<String>)>;

fn named_args(value: &Yaml) -> Result<NamedArgs, Fault> {
    if !value.is_map() {
        return Ok(vec![(None, value.words()?)]);
    }
    if value.get("name").is_some() || value.get("flags").is_some() {
        let flags = value.get("flags").unwrap_or_default().words()?;
        return Ok(vec![(value.read_key("name", Yaml::text)?, flags)]);
    }
    let named = |entry: &Yaml| Ok((Some(entry.key().to_owned()), entry.words()?));
    value.entries()?.iter().map(named).collect()
}

/// The default output validator's flags. Only a `strict` version forbids setting a
/// tolerance twice.
fn default_flags(args: &[String], strict: bool) -> Result<KattisFlags, String> {
    let mut flags = KattisFlags::default();
    let mut args = args.iter();
    while let Some(flag) = args.next() {
        let (absolute, relative) = (&mut flags.absolute_tolerance, &mut flags.relative_tolerance);
        let tolerances = match flag.as_str() {
            "float_absolute_tolerance" => vec![absolute],
            "float_relative_tolerance" => vec![relative],
            "float_tolerance" => vec![absolute, relative],
            "case_sensitive" => {
                flags.case_sensitive = true;
                continue;
            }
            "space_change_sensitive" => {
                flags.space_change_sensitive = true;
                continue;
            }
            _ => return Err(format!("the default output validator has no flag `{flag}`")),
        };
        let value = args.next().and_then(|word| word.parse::<f64>().ok());
        let value = value.filter(|value| value.is_finite() && *value >= 0.0);
        let value =
            value.ok_or_else(|| format!("`{flag}` needs a number of 0 or more after it"))?;
        for tolerance in tolerances {
            if tolerance.replace(value).is_some() && strict {
                return Err(format!("`{flag}` sets a tolerance that is already set"));
            }
        }
    }
    Ok(flags)
}
