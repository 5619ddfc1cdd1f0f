//! `gen/GEN`, and tasks that have only the files in `input/`.

use std::path::Path;

use super::plan::{self, TestPlan};
use super::reader::{self, CmsReader, VALIDATED_FILE};
use crate::files::config;
use crate::formats::parts::jury;
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, Input};

pub(super) fn read(reader: &CmsReader, path: &Path) -> Result<TestPlan, Fault> {
    let (text, mut plan) = (config::read_text(path)?, TestPlan::default());
    let generator = reader
        .program(&["gen/generator", "gen/generatore"], "generator")
        .transpose();
    let is_echo = is_link_to(reader, "gen/generatore.sh", "echo");
    for (number, line) in (1..).zip(text.lines()) {
        let fault = |cause: &str| Fault::at(path, cause).at_line(&text, number);
        let (args, comment) = line.split_once('#').unwrap_or((line, ""));
        if !args.trim().is_empty() && is_echo {
            plan.add_test(Ok(Input::Text(
                Vec::from_iter(args.split_whitespace()).join(" ") + "\n",
            )));
            continue;
        } else if !args.trim().is_empty() {
            let missing =
                || fault("this test is not in input/, and there is no gen/generator.* to make it");
            let mut generator = generator
                .clone()
                .unwrap_or_else(|| Err(missing().help("restore one of the two")));
            let args: Vec<_> = args.split_whitespace().map(Into::into).collect();
            if let Ok(generator) = &mut generator {
                jury::add_named_files(reader.package, generator, "", &args);
            }
            plan.add_test(reader::generated(&generator, args));
            continue;
        }
        let (command, rest) = comment.split_once(':').unwrap_or_default();
        // CMS allows a blank before its two commands. To task-maker, that makes a comment.
        let command = match command.trim_start() {
            known @ ("ST" | "COPY") if !reader.is_task_makers() => known,
            _ => command,
        };
        let rest = rest.split('#').next().unwrap_or_default().trim();
        match (command, plan.sets.last_mut()) {
            ("ST", None) if !plan.tests.is_empty() => {
                return Err(fault("the tests before this line are in no subtask"));
            }
            ("ST", _) => plan.add_subtask(plan::points(rest).map_err(|cause| fault(&cause))?, None),
            ("COPY", _) => plan.add_test(reader.copy(rest)),
            ("STNAME", Some(set)) => rest.clone_into(&mut set.name),
            ("STDEP", Some(set)) => set.includes.extend(rest.split_whitespace().map(Into::into)),
            ("STNAME" | "STDEP", None) => return Err(fault("no #ST: comes before this line")),
            _ => {}
        }
    }
    add_validators(reader, &mut plan);
    plan.checked(path)
}

/// As many tests as `n_input` says, or else as there are files.
pub(super) fn without_file(reader: &CmsReader) -> Result<TestPlan, Fault> {
    let (count, mut plan) = (
        reader.config.read_key("n_input", Yaml::count)?,
        TestPlan::default(),
    );
    for index in 0..count.unwrap_or(usize::MAX) {
        let path = format!("input/input{index}.txt");
        if count.is_none() && reader.package.find(&path)?.is_none() {
            break;
        }
        plan.add_test(Ok(reader.copy(&path)?));
    }
    add_validators(reader, &mut plan);
    Ok(plan)
}

/// Older tasks have a link to `echo` for a generator, or to `true` for a validator. Neither link
/// is followed out of the package.
fn is_link_to(reader: &CmsReader, file: &str, tool: &str) -> bool {
    let target = std::fs::read_link(reader.package.root.join(file));
    target.is_ok_and(|it| {
        ["/bin", "/usr/bin"]
            .iter()
            .any(|folder| it == Path::new(folder).join(tool))
    })
}

/// The validator is given the input's name, and the number of the subtask from 1.
fn add_validators(reader: &CmsReader, plan: &mut TestPlan) {
    if is_link_to(reader, "gen/valida.sh", "true") {
        return;
    }
    let Some(source) = reader
        .program(&["gen/validator", "gen/valida"], "validator")
        .transpose()
    else {
        return;
    };
    for index in 0..plan.sets.len().max(1) {
        let args = vec![VALIDATED_FILE.to_owned(), (index + 1).to_string()];
        let name = plan.sets.get(index).map(|set| set.name.as_str());
        plan.validators
            .push(reader::validator(&source, args, (index, name)));
    }
}
