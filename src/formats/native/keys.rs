//! The keys of `problem.toml`. Their comments are the descriptions in its JSON Schema.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{List, Short, Word};
use crate::files::toml::At;
use crate::problem::{PointScale, Protocol};

/// A problem for assize. Every key is optional, and paths are relative to this file.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "problem.toml")]
pub(super) struct Manifest {
    /// The problem's title.
    pub title: Option<String>,
    /// The name of a built-in solver, which `run` grades.
    pub solver: Option<At<String>>,
    /// The solution that writes the expected outputs.
    pub reference: Option<At<String>>,
    /// `tokens` (the default), `lines`, `exact`, `prompts`, `float:1e-6`, a testlib checker such as `std:wcmp`, or a program.
    pub checker: Option<JuryValue>,
    /// Capital and small letters count as the same; for any comparer but `exact`.
    pub ignore_case: Option<At<bool>>,
    /// The program that talks to solutions of an interactive problem.
    pub interactor: Option<JuryValue>,
    /// The program that talks to each process of a solution in a communication task.
    pub manager: Option<At<Short<ManagerTable>>>,
    /// Submissions are outputs, one file for each case.
    pub output_only: Option<At<bool>>,
    /// A program that reads an input on stdin and exits with 0 if it is valid, or `builtin:NAME`.
    pub validator: Option<ValidatorValue>,
    /// Test files are bytes: byte-order marks and line ends are left as they are.
    #[serde(default)]
    pub binary: bool,
    /// The file that solutions read in place of stdin.
    pub input_file: Option<At<String>>,
    /// The file that solutions write in place of stdout.
    pub output_file: Option<At<String>>,
    /// Globs over the names of the cases whose data a student never sees.
    pub hidden: Option<At<List<String>>>,
    /// The most passes that a checker or interactor of the Kattis protocol may ask for.
    pub passes: Option<At<u32>>,
    /// What a solution may use on one case.
    pub limits: Option<LimitsTable>,
    /// What holds for one language, by its name.
    #[serde(default)]
    pub languages: BTreeMap<String, At<LanguageTable>>,
    /// Cases that are scored together.
    #[serde(default)]
    pub groups: Vec<GroupTable>,
    /// Solutions that `run` and `verify` grade, with what each should earn.
    #[serde(default)]
    pub solutions: Vec<SolutionTable>,
    /// Cases whose input a generator makes on demand.
    #[serde(default)]
    pub generated: Vec<GeneratedTable>,
    /// Where `stress` gets its inputs.
    pub stress: Option<StressTable>,
    /// What only `verify` runs.
    pub verify: Option<VerifyTable>,
}

/// A path or a comparer's name, or a table that says more.
pub(super) type JuryValue = At<Short<JuryTable>>;

/// A checker or an interactor.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct JuryTable {
    /// A source file, a folder of sources, or an executable.
    pub program: String,
    /// Its arguments and its way of answering; `testlib` by default.
    pub protocol: Option<Protocol>,
    /// What a testlib program's `points N` measures; `absolute` by default.
    pub points: Option<PointScale>,
}

/// A path or `builtin:NAME`, or a table that says more.
pub(super) type ValidatorValue = At<Short<ValidatorTable>>;

/// A validator of inputs.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ValidatorTable {
    /// A source file, a folder of sources, an executable, or `builtin:NAME`.
    pub program: String,
    /// How it is called; by default `testlib` if its source asks for the group, and else `plain`.
    pub protocol: Option<ValidatorProtocol>,
}

/// How a validator is called.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum ValidatorProtocol {
    /// It is given `--group NAME` for each group that holds the case.
    Testlib,
    /// It is given no arguments but a group's `validator_args`.
    Plain,
}

/// A manager, which is started and answers as in CMS.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ManagerTable {
    /// A source file, a folder of sources, or an executable.
    pub program: String,
    /// How many processes of the solution run; 1 by default.
    pub processes: Option<u32>,
    /// A process is given the paths of two FIFOs, and does not talk on stdin and stdout.
    #[serde(default)]
    pub fifos: bool,
}

/// Limits, each with its unit.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LimitsTable {
    /// CPU time; `2s` by default.
    #[schemars(with = "Option<String>")]
    pub time: Option<At<Word>>,
    /// Peak resident memory; `1GiB` by default.
    #[schemars(with = "Option<String>")]
    pub memory: Option<At<Word>>,
    /// The size of the output; `64MiB` by default.
    #[schemars(with = "Option<String>")]
    pub output: Option<At<Word>>,
    /// CPU time of a checker, interactor or validator; `10s` by default.
    #[schemars(with = "Option<String>")]
    pub checker_time: Option<At<Word>>,
}

/// What holds for the solutions in one language.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LanguageTable {
    /// More flags for the compiler.
    pub flags: Option<At<List<String>>>,
    /// Folders of headers or modules; the jury's programs get these too.
    pub include: Option<At<List<String>>>,
    /// Files that are built with each solution, such as a grader or a driver.
    pub files: Option<At<List<String>>>,
    /// The file or the class that is run.
    pub main: Option<String>,
    /// The name that a solution of one file is given, so that a grader can import it.
    pub solution_file: Option<At<String>>,
    /// The factor on the time limit.
    pub time_scale: Option<At<f64>>,
}

/// A group of cases.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct GroupTable {
    /// The group's name.
    pub name: At<Word>,
    /// A glob over case names, or a list of them; by default the folder of the group's name.
    pub cases: Option<At<List<String>>>,
    /// The points on offer.
    pub points: Option<At<f64>>,
    /// Groups that must be AC throughout, or this one is skipped.
    pub depends: Option<At<List<Word>>>,
    /// How the cases earn the points; `all` by default.
    pub scoring: Option<Scoring>,
    /// A validator of this group's cases, which runs besides the problem's.
    pub validator: Option<ValidatorValue>,
    /// Arguments for the group's own validator, or else for the problem's.
    pub validator_args: Option<At<Vec<Word>>>,
}

/// How the cases of a group earn its points.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Scoring {
    /// All the points if every case is AC, else none.
    All,
    /// The same as `all`.
    AllOrNothing,
    /// Each case earns an equal share.
    Sum,
    /// The worst case decides.
    Min,
}

/// A declared solution.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SolutionTable {
    /// A source file, a folder of sources, or an executable.
    pub path: At<String>,
    /// A verdict or a list: one of them must occur, and no other failure may.
    pub expect: Option<At<List<DeclaredVerdict>>>,
    /// The score, or the lowest and the highest.
    pub score: Option<At<List<f64>>>,
}

/// A verdict that a solution can be declared to get.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
#[schemars(rename = "Expected")]
pub(super) enum DeclaredVerdict {
    Ac,
    Pa,
    Wa,
    Tle,
    Mle,
    Ole,
    Re,
    Ce,
}

/// A case whose input is generated. Its answer is tests/NAME.out or tests/NAME.ans.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct GeneratedTable {
    /// The case's name.
    pub name: At<String>,
    /// A program that prints the input, or `builtin:NAME`.
    pub generator: At<String>,
    /// The generator's arguments.
    pub args: Option<Vec<Word>>,
    /// `sha256:` and the digest that the input must have.
    pub digest: Option<At<String>>,
}

/// The generator of `stress`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct StressTable {
    /// A program that prints an input, or `builtin:NAME`.
    pub generator: At<String>,
    /// Its arguments, with `{seed}` and `{size}` replaced; those two by default.
    pub args: Option<Vec<Word>>,
}

/// What only `verify` runs.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct VerifyTable {
    /// Solutions that `run` leaves out, such as slow or wrong ones.
    #[serde(default)]
    pub solutions: Vec<SolutionTable>,
}
