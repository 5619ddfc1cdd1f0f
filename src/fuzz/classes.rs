//! The names in a platform's export, and its grade sheet.

use std::collections::HashSet;
use std::path::Path;

use super::input::Input;
use crate::context::{Options, RunState};
use crate::exec::Cancel;
use crate::problem::{Fault, Report, RunResult, Verdict};
use crate::report::{self, Sheet};
use crate::workflow::{Class, Submissions, Suite};

/// Reads `export/` as a class, gives each student some points, and fills in `sheet.csv` if that is
/// there. The argument may have the line `--worksheet-column HEADING`.
pub(super) fn read(data: &[u8], scratch: &Path) -> Result<(), Fault> {
    let (input, course) = (Input::parse(data), scratch.join("course"));
    input.write(&course);
    Input::parse(b"=== 1.in\n=== 1.out\n").write(&scratch.join("sum"));
    let given = Submissions {
        path: &course.join("export"),
        students: &[],
        encoding: None,
    };
    let (suite, state) = (
        Suite::load([scratch.join("sum")]),
        RunState::silent(&Cancel::default()),
    );
    let class = Class::read(given, &suite, &Options::default(), &state)?.info;

    let (mut names, mut pages, mut runs) = (HashSet::new(), HashSet::new(), Vec::new());
    for student in &class.students {
        assert!(names.insert(&student.student), "{student:?}");
        assert!(pages.insert(&student.feedback), "{student:?}");
        runs.push(RunResult {
            student: Some(student.student.clone()),
            score: 12.5,
            ..RunResult::new("sum", "solution", Verdict::WrongAnswer)
        });
    }
    let mut graded = Report::new(runs, Vec::new(), false);
    graded.class = Some(Box::new(class));
    let sheet = course.join("sheet.csv");
    if sheet.is_file() {
        let sheet = Sheet::read(&sheet, input.flag("--worksheet-column"))?;
        return report::fuzz::fill(&sheet, &graded);
    }
    let unwritten = report::fuzz::write_all(&graded, &scratch.join("feedback"));
    assert!(unwritten.is_empty(), "{unwritten:?}");
    Ok(())
}
