//! A class's submissions: a platform's export, or a folder for each student.
//!
//! Nothing that a student hands in stops the others from being graded, and nothing is
//! passed over in silence but hidden files, editors' leftovers and the folders of tools.

mod blackboard;
mod canvas;
mod matching;
mod moodle;
mod names;
mod roster;
mod student;
mod tree;
mod unpack;
mod work;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use roster::Submissions;

use super::plan::{RunPlan, Selected};
use super::suite::Suite;
use crate::context::{Options, RunState};
use crate::language::Languages;
use crate::prepare::PlannedRun;
use crate::problem::{
    Absence, ClassInfo, Fault, Problem, Report, RunResult, Stray, StudentInfo, Verdict, order,
};
use matching::Matcher;
use names::ProblemNames;
use roster::Roster;
use unpack::Unpacker;
use work::Work;

/// A class that is ready to be graded.
pub(crate) struct Class<'a> {
    /// The folder or the archive of submissions.
    pub(super) path: &'a Path,
    /// A run for each program. It hides all submissions from every program.
    pub(super) plan: RunPlan,
    pub info: ClassInfo,
    /// How many students are graded.
    pub size: usize,
    /// What was handed in and cannot be graded, or was not handed in.
    absent: Vec<RunResult>,
    strays: Vec<Stray>,
}

impl<'a> Class<'a> {
    pub fn read(
        given: Submissions<'a>,
        suite: &Suite,
        options: &Options,
        state: &RunState,
    ) -> Result<Self, Fault> {
        let (problems, cache) = (&suite.problems[..], &*suite.cache);
        let mut class = Self::empty(given.path, problems, options)?;
        let (selected, languages) = (suite.select(options)?, &Languages::load()?);
        let names = &ProblemNames::of(problems);
        let roster = Roster::read(given, names, languages, cache)?;
        if let Some(encoding) = &roster.guessed_encoding {
            state.warn(format!(
                "the submissions' names are not UTF-8, and were read as {encoding}; if they look \
                 wrong, give --name-encoding"
            ));
        }
        let is_chosen = roster.select(given.students)?;
        class.strays = roster.strays;
        class.info.is_selection = !given.students.is_empty();
        (class.info.platform, class.info.assignment) = (roster.platform, roster.assignment);
        class.info.incomplete = !suite.errors.is_empty() || selected.len() < problems.len();

        for (student, is_chosen) in roster.students.iter().zip(is_chosen) {
            let mut info = student.info.clone();
            if !is_chosen {
                info.notes.clear();
                class.info.students.push(info);
                continue;
            }
            if state.cancel.is_set() {
                return Err(Fault::new("interrupted while the submissions were read"));
            }
            let matcher = Matcher {
                problems,
                names,
                found: vec![Vec::new(); problems.len()],
            };
            let work = Work::read(
                student,
                matcher,
                Unpacker::new(languages, cache, given.encoding),
            )?;
            class.add_student(info, &work, problems, &selected);
        }
        order::sort_by_key(&mut class.plan.runs, |run| run.problem);
        let is_missing = |run: &&RunResult| run.absent != Some(Absence::Unusable);
        if let Some(run) = class.absent.iter().find(is_missing)
            && class.plan.runs.is_empty()
            && given.students.is_empty()
        {
            let help = format!("a student's file should be named like {}.cpp", run.problem);
            let fault = Fault::at(given.path, "no student has a file to grade");
            class.plan.errors.push(fault.help(help));
            // That is more likely the wrong download than a whole class's grade.
            class.info.incomplete |= class.size > 1;
        }
        Ok(class)
    }

    /// Adds a run or an absence for each of the `selected` problems.
    fn add_student(
        &mut self,
        mut info: StudentInfo,
        work: &Work,
        problems: &[Problem],
        selected: &[Selected],
    ) {
        for (problem, cases) in selected {
            info.sources.append(&mut work.listings(*problem));
            match work.solution(*problem) {
                Ok(solution) => self.plan.runs.push(PlannedRun {
                    problem: *problem,
                    solution,
                    is_jury: false,
                    student: Some(info.student.clone()),
                    cases: cases.clone(),
                }),
                Err(why) => {
                    let run = absent_run(&problems[*problem], &info.student, why);
                    self.absent.push(run);
                }
            }
        }
        info.notes.append(&mut work.notes());
        self.strays.append(&mut work.strays());
        self.plan.hidden.append(&mut work.private_paths());
        self.info.students.push(info);
        self.size += 1;
    }

    fn empty(path: &'a Path, problems: &[Problem], options: &Options) -> Result<Self, Fault> {
        let real = fs::canonicalize(path).map_err(|error| Fault::io("read", path, &error))?;
        let is_inside = |problem: &&Problem| {
            fs::canonicalize(&problem.path).is_ok_and(|path| path.starts_with(&real))
        };
        if let Some(problem) = problems.iter().find(is_inside) {
            let fault = Fault::at(&problem.path, "this problem lies among the submissions");
            let help = "keep the two in separate folders, and name that of the problems";
            return Err(fault.help(help));
        }
        // An earlier report holds the students' sources, and the data of hidden cases.
        let mut hidden = [&[real][..], &options.sandbox.reports].concat();
        hidden.extend(problems.iter().flat_map(hidden_data));
        let titles = problems
            .iter()
            .flat_map(|it| it.title.iter().chain([&it.name]));
        Ok(Self {
            path,
            plan: RunPlan {
                hidden,
                ..RunPlan::default()
            },
            info: ClassInfo {
                titles: titles.cloned().collect(),
                ..ClassInfo::default()
            },
            size: 0,
            absent: Vec::new(),
            strays: Vec::new(),
        })
    }

    pub(super) fn add_to(self, report: &mut Report, suite: &Suite) {
        let names: Vec<_> = suite.problems.iter().map(Problem::name).collect();
        insert_absent(&mut report.runs, self.absent, &names);
        (report.strays, report.class) = (self.strays, Some(Box::new(self.info)));
    }
}

/// A program that could read these on another case could print them into its feedback.
fn hidden_data(problem: &Problem) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for case in problem.cases.iter().filter(|it| it.is_hidden) {
        paths.extend(case.input.files().cloned());
        paths.extend(case.rules.files.clone());
        paths.extend(case.args_file.as_deref().map(Path::to_owned));
    }
    paths
}

/// Puts the runs of absent students in their places: by problem, then by student.
pub(super) fn insert_absent(runs: &mut Vec<RunResult>, absent: Vec<RunResult>, problems: &[&str]) {
    if absent.is_empty() {
        return;
    }
    runs.extend(absent);
    let place = |run: &RunResult| problems.iter().position(|&name| name == run.problem);
    order::sort_by(runs, |a, b| {
        let [first, second] = [a, b].map(|run| run.student.as_deref().unwrap_or_default());
        let by_problem = place(a).cmp(&place(b));
        by_problem.then_with(|| order::by_name(first, second))
    });
}

fn absent_run(
    problem: &Problem,
    student: &str,
    (absence, message): (Absence, String),
) -> RunResult {
    let solution = format!("{student}/{}", problem.name);
    RunResult {
        student: Some(student.to_owned()),
        absent: Some(absence),
        message,
        ..RunResult::without_cases(problem, &solution, Verdict::Skipped)
    }
}
