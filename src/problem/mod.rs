//! The model that every reader yields and every later stage works on. No I/O.

mod case;
mod checker;
mod class;
mod comparison;
mod expectation;
mod fault;
mod left_out;
mod limits;
pub(crate) mod order;
mod outcome;
mod output_names;
mod program;
mod reach;
mod recipe;
mod scheme;
mod shard;
mod task;
pub(crate) mod text;
mod toolchain;
pub(crate) mod units;
mod validator;
mod verdict;

use std::path::{Path, PathBuf};
use std::time::Duration;

use assize_fast::solvers::Solver;
pub(crate) use case::{
    Answer, Case, CaseRules, CheckerScore, Input, ValidatorClaim, ValidatorTest,
};
pub(crate) use checker::{
    CheckerSpec, Comparer, JudgeComparer, KattisFlags, OutputCheck, PointScale, Protocol,
};
pub(crate) use class::{ClassInfo, Platform, SourceListing, StudentInfo};
pub(crate) use comparison::{Change, Comparison};
pub(crate) use expectation::{
    CASE_VERDICTS, CaseClaim, Expectation, GroupClaim, ScoreRange, either,
};
pub use fault::Fault;
pub use left_out::LeftOut;
pub(crate) use limits::{LimitOverrides, Limits};
pub(crate) use outcome::{Absence, Detail, Diff, DiffLine, SCHEMA, Side, Stray};
pub use outcome::{CaseResult, GroupResult, Report, RunResult};
pub(crate) use program::{
    Build, BuiltinRole, Content, Extra, LanguageBuild, LanguageFilter, Program, Source,
};
pub(crate) use reach::Reach;
pub(crate) use recipe::{AnswerMaker, CaseDeclaration, CaseGenerator, Recipe, SeededArgs};
pub(crate) use scheme::{
    Aggregator, CaseSet, Group, Member, PartialDependency, Percentage, Rule, Scheme, Total,
    round_score,
};
pub(crate) use shard::{ProblemScoring, Shard, ShardRun};
pub(crate) use task::{Batch, Communication, Interactive, OutputOnly, TaskType};
pub(crate) use toolchain::{JudgeToolchain, PyPy};
pub(crate) use validator::{Validator, ValidatorCall};
pub use verdict::Verdict;

/// A set of test cases, with the rules by which a solution is judged on them.
#[derive(Debug, Clone, Default)]
pub struct Problem {
    /// Unique among the problems of one run.
    pub(crate) name: String,
    pub(crate) title: Option<String>,
    /// Who wrote it and on what terms, under the keys of a legacy Kattis package.
    pub(crate) credits: Vec<(&'static str, String)>,
    /// The folder or archive as the user would type it; rerun commands quote it.
    pub(crate) path: PathBuf,
    /// The canonical folder that holds the files; for an archive, its copy in the cache.
    pub(crate) root: PathBuf,
    /// It or its tests came from an archive, so those files must not be written to.
    pub(crate) is_archive: bool,
    /// It is laid out by a judge's format, so no case can be added to it.
    pub(crate) is_package: bool,
    /// The layout that it was read from, for `list` to show.
    pub(crate) format: &'static str,
    /// In the order of reports. A [`Scheme`] refers to cases by their index here.
    pub(crate) cases: Vec<Case>,
    pub(crate) scheme: Scheme,
    /// For each group of a `problem.toml`, the globs over the names of its cases.
    pub(crate) group_globs: Vec<Vec<String>>,
    /// A lower score is better.
    pub(crate) minimises: bool,
    pub(crate) limits: Limits,
    /// Replaces `limits.time`, unless a flag sets the time limit.
    pub(crate) derived_time: Option<DerivedTime>,
    /// By language name: the factor on its solutions' time limits, unless a flag sets the limit.
    pub(crate) time_scales: Vec<(String, f64)>,
    pub(crate) task: TaskType,
    /// The most passes that a Kattis checker or interactor may ask for; `None` allows one.
    pub(crate) passes: Option<u32>,
    /// The program behind the groups that the scheme leaves to a custom aggregator.
    pub(crate) aggregator: Option<Program>,
    pub(crate) validators: Vec<Validator>,
    /// Only `verify` runs them.
    pub(crate) validator_tests: Vec<ValidatorTest>,
    /// Why some validators could not be read. Only what runs them is stopped by it.
    pub(crate) validator_fault: Option<Fault>,
    /// The built-in solver; `run` grades it before `solutions`.
    pub(crate) solver: Option<Program>,
    /// Writes the expected outputs.
    pub(crate) reference: Option<Program>,
    pub(crate) solutions: Vec<Solution>,
    /// Declared solutions that only `verify` runs.
    pub(crate) verify_solutions: Vec<Solution>,
    /// Added to the build of every solution and of the reference.
    pub(crate) solution_build: Build,
    pub(crate) stress: Option<Stress>,
    /// The folder for the first case, where it has none in files yet.
    pub(crate) tests_folder: Option<PathBuf>,
    /// The source files that it was found beside. Those are graded on no other problem.
    pub(crate) sources: Vec<PathBuf>,
    /// The one file that cases were read from, such as an editor's, which so may hold answers too.
    pub(crate) saved_tests: Option<PathBuf>,
    /// What the paths of a new case's files start with, where the other cases do not tell.
    pub(crate) new_case_prefix: Option<PathBuf>,
    /// An answer file may hold whatever the checker needs, and not be a right output.
    pub(crate) answers_may_be_data: bool,
    /// Test files are bytes: marks and line ends are left as they are.
    pub(crate) binary: bool,
    /// Oddities that do not stop grading.
    pub(crate) warnings: Vec<String>,
    /// What it declares or holds and cannot be used, and why.
    pub(crate) left_out: Vec<(PathBuf, String)>,
    /// The files and folders that its format has a use for, though no case or program names
    /// them: settings, statements, and the examples in those.
    pub(crate) set_apart: Vec<PathBuf>,
    /// What the package declares for its own checks and `verify` does not run.
    pub(crate) unchecked: Vec<String>,
}

impl Problem {
    /// The name that reports use, unique among the problems loaded together.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The title, where the problem declares one.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The folder or archive that it was loaded from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The names of the cases, in the order of reports.
    pub fn case_names(&self) -> impl Iterator<Item = &str> {
        self.cases.iter().map(|case| case.name.as_str())
    }

    pub(crate) fn leave_out(&mut self, path: &Path, reason: impl Into<String>) {
        self.left_out.push((path.to_owned(), reason.into()));
    }

    /// The files of its cases, with the places for those that are generated.
    pub(crate) fn test_files(&self) -> impl Iterator<Item = &Path> {
        self.cases.iter().flat_map(|case| {
            let inputs = case.input.files();
            let answer = match &case.answer {
                Answer::File(path) => Some(path),
                _ => None,
            };
            (inputs.chain(answer).chain(&case.rules.files)).map(|it| &**it)
        })
    }

    /// Every other file or folder that it accounts for.
    pub(crate) fn other_files(&self) -> Vec<&Path> {
        let mut programs: Vec<&Program> = self.task.programs().collect();
        programs.extend(self.aggregator.iter().chain(&self.reference));
        programs.extend(self.validators.iter().map(|it| &it.program));
        programs.extend(self.listed_solutions().map(|it| &it.program));
        programs.extend(self.stress.iter().map(|it| &it.generator));
        programs.extend(self.cases.iter().flat_map(Case::generators));
        let (mut files, mut builds) = (Vec::new(), vec![&self.solution_build]);
        for program in programs {
            if let Program::Source(source) = program {
                files.push(&*source.path);
                builds.push(&source.build);
            }
        }
        for extra in builds.into_iter().flat_map(|build| &build.extras) {
            if let Content::File(path) = &extra.content {
                files.push(path);
            }
        }
        files.extend(
            self.set_apart
                .iter()
                .chain(&self.saved_tests)
                .map(|it| &**it),
        );
        files.extend(self.left_out.iter().map(|(path, _)| &**path));
        files
    }

    /// What writes the expected outputs: the reference, or else the built-in solver.
    pub(crate) fn answer_maker(&self) -> Option<Solution> {
        let program = self.reference.as_ref().or(self.solver.as_ref())?;
        Some(Solution::of(program.clone()))
    }

    /// The solutions that `run` grades, then those that only `verify` does.
    pub(crate) fn listed_solutions(&self) -> impl Iterator<Item = &Solution> {
        self.solutions.iter().chain(&self.verify_solutions)
    }

    /// Each solution once: the reference, the others that should be accepted, then the rest.
    pub(crate) fn declared_solutions(&self) -> Vec<Solution> {
        let mut all: Vec<_> = self.listed_solutions().cloned().collect();
        for program in self.solver.iter().chain(&self.reference) {
            let listed = all.iter().position(|other| other.program == *program);
            let solution = match listed {
                Some(index) => all.remove(index),
                None => Solution::of(program.clone()),
            };
            all.insert(0, solution);
        }
        order::sort_by_key(&mut all, |solution| !self.is_right(solution));
        all
    }

    /// Nothing that is declared of `solution` lets it fail a case, or has it lose a point.
    pub(crate) fn is_right(&self, solution: &Solution) -> bool {
        let expected = &solution.expectation;
        let may_fail = (0..self.cases.len()).any(|case| expected.allows_failure(case));
        let lowest = expected.score.map(|score| score.0);
        let is_full = (lowest.zip(self.scheme.max_score())).is_some_and(|(low, full)| low >= full);
        // Polygon asks no more of a right solution, since a checker may give none the full score.
        let is_scored_right = *expected == Expectation::one_of(&[], &[Verdict::Partial]);
        is_full || is_scored_right || !(may_fail || expected.compile_error)
    }

    /// `program` with what the problem adds to the build of every solution.
    pub(crate) fn as_solution(&self, program: &Program) -> Program {
        let mut program = program.with_build(&self.solution_build);
        if let Program::Source(source) = &mut program {
            source.build.outputs = match &self.task {
                TaskType::OutputOnly(task) => output_names::of_all(&self.cases, &task.file_names),
                _ if source.is_outputs => output_names::of_all(&self.cases, &[]),
                _ => Vec::new(),
            };
        }
        program.for_problem(Some(&self.name))
    }

    /// The comparer for a case, unless programs judge it.
    pub(crate) fn comparer(&self, rules: &CaseRules) -> Option<Comparer> {
        let usual = self.task.comparer()?;
        Some(rules.comparer.unwrap_or(usual))
    }

    /// A solution talks to the jury's program or runs several times, and so has no one output.
    pub(crate) fn is_dialogue(&self) -> bool {
        self.task.is_interactive() || self.passes.is_some()
    }

    /// The last case is the likeliest to have the rules for an input of any size. Outside a
    /// package the order of cases is only that of their names, so the input is in no group.
    pub(crate) fn stress_rules(&self) -> CaseRules {
        let last = self.cases.last();
        let rules = last.map(|case| (*case.rules).clone()).unwrap_or_default();
        match self.is_package {
            true => rules,
            false => rules.in_groups([]),
        }
    }

    /// The declared generator of inputs for stress tests, or else the built-in solver's.
    pub(crate) fn stress_generator(&self) -> Option<Stress> {
        self.stress.clone().or_else(|| match self.solver {
            Some(Program::Builtin(_, solver)) => {
                let generator = Program::Builtin(BuiltinRole::Generator, solver);
                Some(Stress::usual(generator))
            }
            _ => None,
        })
    }
}

/// A program to grade, and what it should earn.
#[derive(Debug, Clone)]
pub struct Solution {
    /// What reports call it; ends with the file's name.
    pub(crate) name: String,
    pub(crate) program: Program,
    pub(crate) expectation: Expectation,
}

impl Solution {
    /// A source file in any known language, a folder of sources, or an executable.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::named(path.display().to_string(), Program::at(path))
    }

    /// A folder or an archive with one output for each case, as handed in for an output-only task.
    pub fn outputs(path: impl Into<PathBuf>) -> Self {
        let mut solution = Self::file(path);
        if let Program::Source(source) = &mut solution.program {
            source.is_outputs = true;
        }
        solution
    }

    /// A program and its arguments, run without a shell.
    pub fn command(words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let words = words.into_iter().map(Into::into);
        Self::of(Program::Command(words.collect()))
    }

    /// A built-in solver.
    pub fn builtin(solver: Solver) -> Self {
        Self::of(Program::Builtin(BuiltinRole::Solver, solver))
    }

    /// A solution that should be accepted on every case.
    pub(crate) fn of(program: Program) -> Self {
        Self::named(program.label(), program)
    }

    pub(crate) fn named(name: String, program: Program) -> Self {
        Self::declared(name, program, Expectation::default())
    }

    pub(crate) fn declared(name: String, program: Program, expectation: Expectation) -> Self {
        Self {
            name,
            program,
            expectation,
        }
    }
}

/// A time limit worked out from how long the jury's solutions take.
#[derive(Debug, Clone)]
pub(crate) struct DerivedTime {
    pub solutions: Vec<MustFit>,
    /// The slowest case is multiplied by this...
    pub multiplier: f64,
    /// ...and rounded up to a positive multiple of this.
    pub resolution: Duration,
}

/// A solution that bounds a derived time limit from below.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MustFit {
    /// Its index in [`Problem::solutions`].
    pub solution: usize,
    /// The cases on which it must not time out.
    pub cases: CaseSet,
}

/// Where `stress` gets its inputs.
#[derive(Debug, Clone)]
pub(crate) struct Stress {
    pub generator: Program,
    /// `{seed}` and `{size}` are replaced in each.
    pub args: Vec<String>,
}

impl Stress {
    /// A generator with the arguments that it takes unless others are given.
    pub fn usual(generator: Program) -> Self {
        let args: &[&str] = match generator {
            Program::Builtin(..) => &["random", "{seed}", "{size}"],
            _ => &["{seed}", "{size}"],
        };
        let args = args.iter().map(|&word| word.to_owned()).collect();
        Self { generator, args }
    }
}
