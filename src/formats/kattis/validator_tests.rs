//! The folders of `data/` that test the validators, such as `invalid_input`. `verify` runs them.

use super::data::TestData;
use super::generators::{CaseFinder, DeclaredTree};
use super::programs::INPUT_VALIDATORS;
use super::reader::KattisReader;
use super::scoring::CaseScore;
use super::{cases, walk};
use crate::problem::{CheckerScore, Content, Fault, Problem, ValidatorClaim, ValidatorTest};

/// Each folder is either used or left out. None of them can stop a problem from being graded.
pub(super) fn add(
    reader: &KattisReader,
    declared: &DeclaredTree,
    data: &TestData,
    problem: &mut Problem,
) {
    for name in &data.validator_tests {
        let path = reader.package.root.join("data").join(name);
        match read(reader, declared, name, problem) {
            Ok(tests) => {
                problem.validator_tests.extend(tests);
                problem.set_apart.push(path);
            }
            Err(fault) => problem.leave_out(&path, fault.cause),
        }
    }
}

fn read(
    reader: &KattisReader,
    declared: &DeclaredTree,
    folder: &str,
    problem: &Problem,
) -> Result<Vec<ValidatorTest>, Fault> {
    let refuse = |cause: &str| Err(Fault::new(cause));
    // An input may be one that only the validator which is left out rejects.
    let lacks_validator = problem.left_out.iter().any(|(path, _)| {
        let mut names = INPUT_VALIDATORS.iter();
        names.any(|name| path.starts_with(reader.package.root.join(name)))
    });
    let is_valid_output = match folder.trim_end_matches('s') {
        "invalid_input" if lacks_validator || problem.validators.is_empty() => {
            return refuse("it tests an input validator that is not run");
        }
        "invalid_input" => None,
        "invalid_output" | "valid_output" if reader.meta.interactive || reader.meta.multi_pass => {
            return refuse("an output cannot stand for a dialogue or for several passes");
        }
        "invalid_output" => Some(false),
        "valid_output" => Some(true),
        _ => return refuse("assize does not run this kind of test of a validator"),
    };

    let (mut found, mut faults) = (Problem::default(), Vec::new());
    found.task = problem.task.clone();
    let data = walk::read_folders(reader, declared, &[folder], &mut found, &mut faults)?;
    if let Some(fault) = faults.into_iter().next() {
        return Err(fault);
    }
    let any_score = CaseScore {
        worth: None,
        from_checker: CheckerScore::Optional,
    };
    let scores = vec![any_score; data.nodes.len()];
    cases::add_rules(&reader.meta, &data, &scores, &mut found)?;

    let (mut tests, mut finder) = (Vec::new(), CaseFinder::new(reader, declared));
    for case in found.cases {
        let claim = match is_valid_output {
            None => ValidatorClaim::InvalidInput,
            Some(is_valid) => {
                let output = match declared.rule(&case.name) {
                    Some(rule) => finder.output(&case.name, rule)?,
                    None => {
                        (reader.package.find(format!("data/{}.out", case.name))?).map(Content::File)
                    }
                };
                let missing = || Fault::new(format!("its case {} has no `.out`", case.name));
                let output = output.ok_or_else(missing)?;
                ValidatorClaim::Output { output, is_valid }
            }
        };
        tests.push(ValidatorTest { case, claim });
    }
    Ok(tests)
}
