//! The kind of task that a `problem.toml` describes, and the keys that it cannot be given.

use super::keys::JuryValue;
use super::programs;
use super::reader::NativeReader;
use crate::problem::{Batch, Fault, OutputCheck, Problem, Protocol, TaskType};

/// The keys of a batch task, of which the other kinds take only some.
struct BatchKeys {
    checker: Option<OutputCheck>,
    input_file: Option<String>,
    output_file: Option<String>,
}

pub(super) fn add_task(reader: &NativeReader, problem: &mut Problem) -> Result<(), Fault> {
    let manifest = &reader.manifest;
    let read_checker = |given| programs::checker(reader, given);
    let keys = BatchKeys {
        input_file: reader.file_name(&manifest.input_file)?,
        output_file: reader.file_name(&manifest.output_file)?,
        checker: manifest.checker.as_ref().map(read_checker).transpose()?,
    };
    problem.task = if let Some(given) = &manifest.manager {
        let others = [
            ("interactor", manifest.interactor.is_some()),
            ("checker", keys.checker.is_some()),
            ("input_file", keys.input_file.is_some()),
            ("output_file", keys.output_file.is_some()),
        ];
        if let Some((key, _)) = others.iter().find(|(_, is_set)| *is_set) {
            let cause =
                format!("`{key}` would be ignored: the manager does all the talking and judging");
            return Err(reader.fault(given, cause).help("remove one of the two"));
        }
        TaskType::Communication(programs::communication(reader, given)?)
    } else if let Some(given) = &manifest.interactor {
        interactive(reader, given, keys, &mut problem.warnings)?
    } else {
        TaskType::Batch(Batch {
            checker: keys.checker.unwrap_or_default(),
            input_file: keys.input_file,
            output_file: keys.output_file,
            ..Batch::default()
        })
    };
    if let Some(given) = manifest.output_only.as_ref().filter(|it| it.value) {
        let batch = problem.task.as_batch().cloned().ok_or_else(|| {
            let fault = reader.fault(given, "a dialogue has no output to hand in");
            fault.help("remove `output_only`")
        })?;
        problem.task = TaskType::output_only(batch);
    }
    if let Some(given) = manifest.ignore_case.as_ref().filter(|it| it.value) {
        problem.task.ignore_case().map_err(|why| {
            let fault = reader.fault(given, format!("`ignore_case` would be ignored: {why}"));
            fault.help("remove it, or use a comparer such as `tokens` or `lines`")
        })?;
    }
    problem.passes = passes(reader, &problem.task)?;
    Ok(())
}

fn interactive(
    reader: &NativeReader,
    interactor: &JuryValue,
    keys: BatchKeys,
    warnings: &mut Vec<String>,
) -> Result<TaskType, Fault> {
    let spec = programs::checker_spec(reader, interactor)?;
    let refuse = |cause, help| reader.fault(interactor, cause).help(help);
    if spec.protocol == Protocol::Cms {
        return Err(refuse(
            "a program in the protocol of CMS is a manager, and no interactor",
            "name it with `manager`, or use `testlib`, `kattis` or `sio2`",
        ));
    }
    let mut task = TaskType::interactive(spec);
    match keys.checker {
        Some(OutputCheck::Comparer(comparer)) => warnings.push(format!(
            "`{comparer}` is not used: the interactor gives the verdict"
        )),
        Some(checker) => task
            .set_checker(checker)
            .map_err(|why| refuse(why, "remove `checker`: this interactor gives the verdict"))?,
        None => {}
    }
    task.set_files(keys.input_file, keys.output_file)
        .map_err(|why| refuse(why, "remove `input_file` and `output_file`"))?;
    Ok(task)
}

/// `None` unless there may be several.
fn passes(reader: &NativeReader, task: &TaskType) -> Result<Option<u32>, Fault> {
    let protocol = task.jury().next().map(|it| it.protocol);
    match &reader.manifest.passes {
        Some(passes) if !(1..=1000).contains(&passes.value) => {
            Err(reader.fault(passes, "`passes` must be from 1 to 1000"))
        }
        Some(passes) if passes.value > 1 && protocol != Some(Protocol::Kattis) => {
            let fault = reader.fault(passes, "nothing here can ask for another pass");
            Err(fault.help("use a checker or interactor with `protocol = \"kattis\"`"))
        }
        Some(passes) if passes.value > 1 => Ok(Some(passes.value)),
        _ => Ok(None),
    }
}
