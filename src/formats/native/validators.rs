//! The validators of a `problem.toml`: the problem's, and those of its groups.

use super::group_flag::asks_for_group;
use super::keys::{ValidatorProtocol, ValidatorValue};
use super::programs;
use super::reader::NativeReader;
use super::values::{Short, words};
use crate::problem::{BuiltinRole, Fault, Program, Validator};

pub(super) fn read(reader: &NativeReader) -> Result<Vec<Validator>, Fault> {
    let read = |given: &Option<_>| given.as_ref().map(|it| validator(reader, it)).transpose();
    let (mut general, mut of_groups) = (read(&reader.manifest.validator)?, Vec::new());
    for table in &reader.manifest.groups {
        let (name, mut own) = (&table.name.value.0, read(&table.validator)?);
        if let Some(args) = &table.validator_args {
            let refuse = |why: &str| {
                let fault = reader.fault(args, format!("`validator_args` would be ignored: {why}"));
                fault.help("name a program with `validator`, here or above the first [table]")
            };
            let taker = own.as_mut().or(general.as_mut());
            let taker = taker.ok_or_else(|| refuse("there is no validator"))?;
            if matches!(taker.program, Program::Builtin(..)) {
                return Err(refuse("a built-in validator takes no arguments"));
            }
            taker.group_args.push((name.clone(), words(&args.value)));
        }
        of_groups.extend(own.map(|own| Validator {
            group: Some(name.clone()),
            ..own
        }));
    }
    Ok(general.into_iter().chain(of_groups).collect())
}

fn validator(reader: &NativeReader, given: &ValidatorValue) -> Result<Validator, Fault> {
    let (path, protocol) = match &given.value {
        Short::Text(path) => (path, None),
        Short::Table(table) => (&table.program, table.protocol),
    };
    let program = programs::program_at(reader, given, path, BuiltinRole::Validator)?;
    let takes_group = match protocol {
        Some(ValidatorProtocol::Testlib) if matches!(program, Program::Builtin(..)) => {
            let fault = reader.fault(given, "a built-in validator takes no arguments");
            return Err(fault.help("remove `protocol`"));
        }
        Some(protocol) => protocol == ValidatorProtocol::Testlib,
        None => !reader.manifest.groups.is_empty() && asks_for_group(&program),
    };
    Ok(Validator {
        takes_group,
        ..Validator::new(path, program)
    })
}
