//! A class's submissions, laid out as `DIR/STUDENT/PROBLEM.ext`.
//!
//! Nothing that a student hands in stops the others from being graded, and nothing is
//! passed over in silence but hidden files and editors' leftovers.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::plan::RunPlan;
use super::suite::Suite;
use crate::context::Options;
use crate::files::{is_clutter, is_within, open_regular};
use crate::language::Languages;
use crate::prepare::PlannedRun;
use crate::problem::text::{nearest, visible};
use crate::problem::units::counted;
use crate::problem::{
    Absence, Fault, Problem, Report, RunResult, Solution, Source, Stray, Verdict, order,
};

/// How many stray files of one student are named.
const STRAYS_NAMED: usize = 20;

/// What was handed in and cannot be graded, or was not handed in.
#[derive(Debug, Default)]
pub(crate) struct Class {
    absent: Vec<RunResult>,
    strays: Vec<Stray>,
}

struct Student {
    name: String,
    /// As the user would type it.
    folder: PathBuf,
    /// For each problem, the files and folders named for it.
    handed_in: Vec<Vec<PathBuf>>,
}

struct SubmissionsFolder<'a> {
    top: &'a Path,
    problems: &'a [Problem],
    languages: Languages,
    strays: Vec<Stray>,
}

impl Class {
    /// Plans a run for each submission under `top`, and hides them all from every program.
    pub fn plan(top: &Path, suite: &Suite, options: &Options) -> Result<(RunPlan, Self), Fault> {
        let real = fs::canonicalize(top).map_err(|error| Fault::io("read", top, &error))?;
        let is_inside = |problem: &&Problem| {
            fs::canonicalize(&problem.path).is_ok_and(|path| path.starts_with(&real))
        };
        if let Some(problem) = suite.problems.iter().find(is_inside) {
            let fault = Fault::at(&problem.path, "this problem lies among the submissions");
            let help = "keep the two in separate folders, and name that of the problems";
            return Err(fault.help(help));
        }
        let selected = suite.select(options)?;
        let mut submissions = SubmissionsFolder {
            top,
            problems: &suite.problems,
            languages: Languages::load()?,
            strays: Vec::new(),
        };
        let students = submissions.students()?;
        let (mut plan, mut absent) = (RunPlan::default(), Vec::new());
        plan.hidden.push(real);
        for student in &students {
            plan.hidden.push(student.folder.clone());
            // A student's link to a compiler, say, must not hide that from everyone.
            let mut own = student.handed_in.concat();
            own.retain(|path| is_within(path, &student.folder));
            plan.hidden.extend(own);
        }
        for (index, cases) in selected {
            let problem = &suite.problems[index];
            for student in &students {
                match submissions.solution(student, index) {
                    Ok(solution) => plan.runs.push(PlannedRun {
                        problem: index,
                        solution,
                        is_jury: false,
                        student: Some(student.name.clone()),
                        cases: cases.clone(),
                    }),
                    Err((kind, why)) => absent.push(absent_run(problem, &student.name, kind, why)),
                }
            }
        }
        if plan.runs.is_empty() && !absent.is_empty() {
            let example = top.join(format!("STUDENT/{}.cpp", absent[0].problem));
            let help = format!("name them like {}", example.display());
            let fault = Fault::at(top, "no student has a file to grade");
            plan.errors.push(fault.help(help));
        }
        let strays = submissions.strays;
        Ok((plan, Self { absent, strays }))
    }

    pub fn add_to(self, report: &mut Report, suite: &Suite) {
        let names: Vec<_> = suite.problems.iter().map(Problem::name).collect();
        insert_absent(&mut report.runs, self.absent, &names);
        report.strays = self.strays;
    }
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

fn absent_run(problem: &Problem, student: &str, absence: Absence, message: String) -> RunResult {
    let solution = format!("{student}/{}", problem.name);
    RunResult {
        student: Some(student.to_owned()),
        absent: Some(absence),
        message,
        ..RunResult::without_cases(problem, &solution, Verdict::Skipped)
    }
}

impl SubmissionsFolder<'_> {
    fn students(&mut self) -> Result<Vec<Student>, Fault> {
        let listing = fs::read_dir(self.top).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let listing = listing.map_err(|error| Fault::io("read", self.top, &error))?;
        let mut items: Vec<_> = (listing.iter())
            .map(|item| (self.name_of(&item.path()), item.path()))
            .filter(|(name, _)| !is_clutter(name))
            .collect();
        order::sort_by(&mut items, |a, b| order::by_name(&a.0, &b.0));

        let mut students = Vec::new();
        for (name, path) in items {
            if path.is_dir() {
                students.push(self.student(name, path));
            } else {
                self.strays.push(Stray {
                    student: None,
                    file: name,
                    message: "it is in no student's folder".to_owned(),
                });
            }
        }
        if students.is_empty() {
            return Err(Fault::at(self.top, "it has no folders of students")
                .help("lay submissions out as DIR/STUDENT/PROBLEM.ext"));
        }
        Ok(students)
    }

    fn student(&mut self, name: String, folder: PathBuf) -> Student {
        let mut handed_in = vec![Vec::new(); self.problems.len()];
        let mut strays = Vec::new();
        let mut walk = walk(&folder);
        while let Some(item) = walk.next() {
            let item = match item {
                Ok(item) => item,
                Err(error) => {
                    let path = error.path().unwrap_or(&folder).to_owned();
                    strays.push((self.name_of(&path), "it cannot be read".to_owned()));
                    continue;
                }
            };
            let is_folder = item.file_type().is_dir();
            let inner = item.path().strip_prefix(&folder).unwrap_or(item.path());
            let mut stem = inner.to_owned();
            if !is_folder {
                stem.set_extension("");
            }
            let stem = stem.to_string_lossy();
            match self.problem_named(&stem) {
                Some(problem) if self.is_code(&item) => {
                    handed_in[problem].push(item.into_path());
                    if is_folder {
                        walk.skip_current_dir();
                    }
                }
                _ if is_folder => {}
                problem => {
                    strays.push((self.name_of(item.path()), self.why_left_out(&item, problem)))
                }
            }
        }

        if strays.len() > STRAYS_NAMED {
            let more = counted(strays.split_off(STRAYS_NAMED).len(), "more file");
            strays.push((name.clone(), format!("{more} named for no problem")));
        }
        for (file, message) in strays {
            self.strays.push(Stray {
                student: Some(name.clone()),
                file,
                message,
            });
        }
        Student {
            name,
            folder,
            handed_in,
        }
    }

    /// Case does not matter where that leaves no doubt: Java wants `Courier.java`.
    fn problem_named(&self, stem: &str) -> Option<usize> {
        let names = || self.problems.iter().map(Problem::name).enumerate();
        let exact = names().find(|&(_, name)| name == stem);
        let mut alike = names().filter(|(_, name)| name.to_lowercase() == stem.to_lowercase());
        let only = || alike.next().filter(|_| alike.next().is_none());
        exact.or_else(only).map(|(index, _)| index)
    }

    /// A source file, or a folder that holds one.
    fn is_code(&self, item: &DirEntry) -> bool {
        let is_source = |item: &DirEntry| {
            !item.file_type().is_dir() && self.languages.of_file(item.path()).is_some()
        };
        is_source(item)
            || (item.file_type().is_dir() && walk(item.path()).flatten().any(|it| is_source(&it)))
    }

    /// Why a file is not graded; `problem` is the one that it is named for.
    fn why_left_out(&self, file: &DirEntry, problem: Option<usize>) -> String {
        if problem.is_some() {
            return "its extension is that of no known language".to_owned();
        }
        let (path, names) = (file.path(), self.problems.iter().map(Problem::name));
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let guess = nearest(&stem.to_lowercase(), names).filter(|_| self.is_code(file));
        match guess.zip(path.extension()) {
            Some((name, extension)) => format!(
                "it is misnamed or misplaced; as {name}.{} in the student's folder it would be graded",
                extension.display()
            ),
            None => {
                "it is named for no problem in this run, and counts only if imported".to_owned()
            }
        }
    }

    fn solution(&self, student: &Student, problem: usize) -> Result<Solution, (Absence, String)> {
        let path = match &student.handed_in[problem][..] {
            [path] => path,
            [] => return Err((Absence::Missing, "missing".to_owned())),
            several => {
                let names: Vec<_> = several.iter().map(|path| self.name_of(path)).collect();
                let message = format!("doubled, so none was graded: {}", names.join(", "));
                return Err((Absence::Doubled, message));
            }
        };
        let name = self.name_of(path);
        let unusable = |why: String| (Absence::Unusable, format!("{name} {why}"));
        let unreadable = |error| unusable(format!("cannot be read: {error}"));
        let own = fs::canonicalize(&student.folder).map_err(unreadable)?;
        let real = fs::canonicalize(path).map_err(unreadable)?;
        if !real.starts_with(&own) {
            let why = "is a link that leads out of the student's folder";
            return Err(unusable(why.to_owned()));
        }
        if !path.is_dir() {
            open_regular(path).map_err(unreadable)?;
        }
        let source = Source {
            path: path.clone(),
            confine: Some(own),
            ..Source::default()
        };
        Ok(Solution::named(name, source.into()))
    }

    /// A path from the folder of submissions on.
    fn name_of(&self, path: &Path) -> String {
        let path = path.strip_prefix(self.top).unwrap_or(path);
        let escaped = || visible(path.as_os_str().as_encoded_bytes());
        path.to_str().map_or_else(escaped, str::to_owned)
    }
}

/// All under `folder` but clutter. Links are not followed.
fn walk(folder: &Path) -> walkdir::FilterEntry<walkdir::IntoIter, fn(&DirEntry) -> bool> {
    let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name();
    walk.into_iter()
        .filter_entry(|item| !is_clutter(&item.file_name().to_string_lossy()))
}
