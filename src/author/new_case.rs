//! Adds an input and its answer to a problem as a case.

use std::fs;
use std::path::{Path, PathBuf};

use super::recorder::Recorder;
use crate::context::{Context, RunState};
use crate::files::answer_record::RecordedAnswer;
use crate::files::{atomic, is_clutter};
use crate::prepare::provenance;
use crate::prepare::records::Records;
use crate::problem::{Answer, Case, Fault, Input, Problem, Program};

/// The files of a case that is not there yet.
#[derive(Debug, Clone)]
pub(crate) struct NewCase {
    pub name: String,
    input: PathBuf,
    /// `None` where an interactor judges.
    answer: Option<PathBuf>,
}

impl NewCase {
    /// Finds the place for a case called `name`, beside the problem's others. `otherwise` is
    /// the remedy if there is none.
    pub fn plan(problem: &Problem, name: &str, otherwise: &str) -> Result<Self, Fault> {
        let refuse = |cause: &str| Fault::at(&problem.path, cause).help(otherwise);
        if name.split('/').any(|it| it.is_empty() || is_clutter(it)) {
            let fault = Fault::new(format!("`{name}` cannot name a case"));
            return Err(fault.help("use a path with no extension, like `stress/01`"));
        }
        if problem.is_archive || problem.is_package {
            return Err(refuse("a package or an archive is never written to"));
        }
        let has_files = |case: &Case| matches!(case.input, Input::File(_));
        let is_first = !problem.cases.iter().any(has_files);
        let tests_folder = problem.tests_folder.clone().filter(|_| is_first);
        let of_others = problem.cases.iter().find_map(folder_and_extension);
        let given = problem.new_case_prefix.clone().zip(Some("out"));
        let of_others =
            of_others.filter(|(folder, _)| given.as_ref().is_none_or(|it| it.0 == *folder));
        let (mut prefix, extension) = of_others
            .or(tests_folder.zip(Some("out")))
            .map(|(folder, extension)| (folder.join(""), extension))
            .or(given)
            .ok_or_else(|| refuse("its cases are not kept as NAME.in with NAME.out"))?;
        prefix.as_mut_os_string().push(format!("{name}.in"));
        let file = |extension| prefix.with_extension(extension);
        let case = Self {
            name: name.to_owned(),
            input: file("in"),
            answer: (!problem.task.is_interactive()).then(|| file(extension)),
        };
        if problem.case_names().any(|other| other == name) {
            let cause = format!("it has a case named `{name}` already");
            return Err(Fault::at(&problem.path, cause).help("choose another name"));
        }
        case.check_vacant().map(|()| case)
    }

    /// Writes both files or neither, and returns their paths.
    pub fn write(&self, input: &[u8], output: &[u8]) -> Result<Vec<PathBuf>, Fault> {
        self.check_vacant()?;
        let folder = self.input.parent().unwrap_or(&self.input);
        fs::create_dir_all(folder).map_err(|error| Fault::io("make", folder, &error))?;
        atomic::write(&self.input, |out| out.write_all(input))?;
        if let Some(answer) = &self.answer {
            atomic::write(answer, |out| out.write_all(output))
                .inspect_err(|_| drop(fs::remove_file(&self.input)))?;
        }
        Ok(self.files().cloned().collect())
    }

    /// Adds the written case to the record of answers. An answer that is not `by` a reference is
    /// the user's own, and is recorded only where there is a record already.
    pub fn record(
        &self,
        state: &RunState,
        problem: &Problem,
        by: Option<(&Context, &Program)>,
    ) -> Result<(), Fault> {
        let (records, recorder) = (Records::default(), Recorder::default());
        let Some(path) = &self.answer else {
            return Ok(());
        };
        let record = records.of_answer(problem, path)?;
        if by.is_none() && record.is_empty() {
            return Ok(());
        }
        // The answer was made under these rules, so it is stale if they had arguments or files.
        let rules = problem.stress_rules();
        let answer = provenance::of_file(path, provenance::is_verbatim(problem, &rules))?;
        let entry = RecordedAnswer {
            file: record.name_of(path),
            digests: provenance::of_case(problem, &rules, &self.input, answer)?,
            by: by.map(|(context, it)| records.writer(context, problem, it, &record)),
        };
        recorder.set(&record, entry);
        recorder.save(state).pop().map_or(Ok(()), Err)
    }

    fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.input].into_iter().chain(&self.answer)
    }

    fn check_vacant(&self) -> Result<(), Fault> {
        match self.files().find(|path| path.symlink_metadata().is_ok()) {
            Some(path) => Err(Fault::at(path, "it exists already").help("choose another name")),
            None => Ok(()),
        }
    }
}

/// The folder that a case's name starts from and its answer's extension, if it is a usual pair.
fn folder_and_extension(case: &Case) -> Option<(PathBuf, &'static str)> {
    let Input::File(input) = &case.input else {
        return None;
    };
    let extension = match &case.answer {
        Answer::File(path) | Answer::Missing(path) => ["out", "ans"]
            .into_iter()
            .find(|extension| *path == input.with_extension(extension))?,
        Answer::Text(_) | Answer::Generated { .. } | Answer::Unused => "out",
    };
    let depth = Path::new(&case.name).components().count();
    let folder = input.ancestors().nth(depth)?;
    (folder.join(format!("{}.in", case.name)) == *input).then(|| (folder.to_owned(), extension))
}
