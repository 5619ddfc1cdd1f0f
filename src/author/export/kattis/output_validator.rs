//! What judges an output in the package: the default validator, the problem's own, or the adapter.

use serde_json::{Value, json};

use super::comparers::{Answers, as_flags, as_settings};
use super::folder::Folder;
use super::programs::{self, ProgramFolder, first_installed};
use super::subtasks::{Partial, PlacedCase, Scoring};
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::author::export::source::TestFiles;
use crate::check::protocol;
use crate::problem::{
    CheckerScore, CheckerSpec, Comparer, Fault, KattisFlags, PointScale, Protocol,
};

const ADAPTER: (&str, &str) = (
    "assize_adapter.py",
    include_str!("adapter/assize_adapter.py"),
);
const PROTOCOLS: (&str, &str) = (
    "assize_protocols.py",
    include_str!("adapter/assize_protocols.py"),
);
const COMPARERS: (&str, &str) = (
    "assize_comparers.py",
    include_str!("adapter/assize_comparers.py"),
);

pub(super) struct OutputValidator {
    pub contents: Contents,
    /// It writes a score for each case that it accepts.
    pub writes_scores: bool,
    kind: ValidatorKind,
    /// Those that the cases use, if no program judges.
    comparers: Vec<Comparer>,
}

enum ValidatorKind {
    /// With an item for each comparer.
    Default(Vec<KattisFlags>),
    Own,
    Adapter,
}

impl OutputValidator {
    pub fn new(
        target: &Target,
        scoring: &Scoring,
        top: &Folder,
        tests: &[TestFiles],
    ) -> Result<Self, Fault> {
        let (problem, mut comparers) = (target.problem, Vec::new());
        for comparer in problem
            .cases
            .iter()
            .flat_map(|it| problem.comparer(&it.rules))
        {
            if !comparers.contains(&comparer) {
                comparers.push(comparer);
            }
        }
        let has_token = problem.task.as_batch().is_some_and(|it| it.token.is_some());
        let (kind, files) = match Vec::from_iter(problem.task.jury())[..] {
            [] if !has_token && let Some(flags) = default_flags(target, &comparers, tests)? => {
                (ValidatorKind::Default(flags), Contents::default())
            }
            [only] if !has_token && serves_as_it_is(target, only, top) => (
                ValidatorKind::Own,
                programs::as_it_is(target, &only.program)?,
            ),
            _ => (ValidatorKind::Adapter, adapter(target, &comparers)?),
        };
        if files.0.keys().any(|it| it.contains('/')) {
            target.note("DOMjudge cannot import the output validator, since it has subfolders");
        }
        let mut contents = Contents::default();
        match (target.is_legacy(), &kind) {
            (false, _) => contents.add_all("output_validator", files),
            (true, ValidatorKind::Adapter) => contents.add_all("output_validators/adapter", files),
            (true, _) => contents.add_all("output_validators/validator", files),
        }
        if let Some(program) = problem
            .aggregator
            .as_ref()
            .filter(|_| target.keeps_groups())
        {
            contents.add_all("graders/grader", programs::as_it_is(target, program)?);
        }
        Ok(Self {
            contents,
            writes_scores: scoring.is_scored && target.gives_scores,
            kind,
            comparers,
        })
    }

    pub fn is_default(&self) -> bool {
        matches!(self.kind, ValidatorKind::Default(_))
    }

    /// Its arguments for one case. The top of assize_adapter.py explains those of the adapter.
    pub fn flags(&self, target: &Target, placed: &PlacedCase) -> Vec<String> {
        let rules = &target.problem.cases[placed.case].rules;
        let comparer = target.problem.comparer(rules);
        let comparer = self.comparers.iter().position(|&it| Some(it) == comparer);
        match &self.kind {
            ValidatorKind::Default(all) => return all[comparer.unwrap_or(0)].words(),
            ValidatorKind::Own => return rules.checker_args.clone(),
            ValidatorKind::Adapter => {}
        }
        let partial = match placed.partial {
            Partial::Reject => None,
            Partial::Accept => Some("accept"),
            Partial::Share => Some("share"),
            Partial::Floor => Some("floor"),
            Partial::Ceil => Some("ceil"),
            Partial::Points => Some("points"),
        };
        let is_unusual = target.gives_scores && rules.worth != usual_worth(target);
        let values = [
            ("worth", is_unusual.then(|| worth(rules.worth))),
            (
                "earns",
                (placed.earns.filter(|_| self.writes_scores)).map(|it| it.to_string()),
            ),
            (
                "partial",
                partial.filter(|_| self.writes_scores).map(str::to_owned),
            ),
            (
                "comparer",
                comparer.filter(|&it| it > 0).map(|it| it.to_string()),
            ),
        ];
        let pair = |(name, value): (&str, Option<String>)| Some([name.to_owned(), value?]);
        let mut flags = Vec::from_iter(values.into_iter().filter_map(pair).flatten());
        flags.extend((!rules.checker_args.is_empty()).then(|| "--".to_owned()));
        flags.extend_from_slice(&rules.checker_args);
        flags
    }
}

fn usual_worth(target: &Target) -> Option<f64> {
    target.problem.cases[0].rules.worth
}

fn worth(points: Option<f64>) -> String {
    points.map_or("unbounded".to_owned(), |it| it.to_string())
}

fn default_flags(
    target: &Target,
    comparers: &[Comparer],
    tests: &[TestFiles],
) -> Result<Option<Vec<KattisFlags>>, Fault> {
    let mut answers = Answers {
        are_ascii: true,
        have_no_nul: true,
        are_one_token: true,
    };
    for test in tests {
        let answer = test.answer.to_bytes()?;
        let tokens = answer
            .split(u8::is_ascii_whitespace)
            .filter(|it| !it.is_empty());
        answers.are_ascii &= answer.is_ascii();
        answers.have_no_nul &= !answer.contains(&0);
        answers.are_one_token &= tokens.take(2).count() == 1;
    }
    let ignore_case = target.problem.task.ignores_case();
    Ok(comparers
        .iter()
        .map(|&it| as_flags(it, ignore_case, answers))
        .collect())
}

/// It speaks the protocol, and any score that it writes means in the package what it does here.
fn serves_as_it_is(target: &Target, checker: &CheckerSpec, top: &Folder) -> bool {
    let fits = |placed: &PlacedCase| {
        let case = &target.problem.cases[placed.case];
        match (case.rules.checker_score, placed.earns) {
            (score, _) if target.is_legacy() => {
                target.keeps_groups() && score == CheckerScore::Required
            }
            (CheckerScore::Forbidden, _) => true,
            (_, None) => case.rules.worth == Some(0.0) && case.name.starts_with("sample/"),
            (_, Some(earns)) => {
                matches!(placed.partial, Partial::Share | Partial::Points)
                    && case.rules.worth.is_none_or(|it| (it - earns).abs() < 1e-9)
            }
        }
    };
    let is_plain = checker.protocol == Protocol::Kattis && checker.args.is_none();
    is_plain && (!target.gives_scores || top.cases().into_iter().all(fits))
}

/// As assize_protocols.py knows it.
pub(super) fn protocol_name(protocol: Protocol) -> String {
    format!("{protocol:?}").to_lowercase()
}

/// As assize_protocols.py knows it.
pub(super) fn scale_name(scale: PointScale) -> &'static str {
    match scale {
        PointScale::Absolute => "absolute",
        PointScale::Fraction => "fraction",
        PointScale::Percent => "percent",
        PointScale::Uncapped => "uncapped",
        PointScale::FractionOrPercent => "fraction or percent",
    }
}

fn adapter(target: &Target, comparers: &[Comparer]) -> Result<Contents, Fault> {
    let (task, mut folder) = (&target.problem.task, ProgramFolder::default());
    let mut add = |spec: &CheckerSpec, role: &str, usual: Vec<String>| {
        Ok::<_, Fault>(json!({
            "start": folder.add(target, &spec.program, role, &[])?,
            "protocol": protocol_name(spec.protocol),
            "args": spec.args.clone().unwrap_or(usual),
            "files": protocol::named_files(spec.protocol),
            "scale": scale_name(spec.points),
        }))
    };
    let usual = |spec: &CheckerSpec| {
        protocol::args(spec.protocol)
            .iter()
            .map(|&it| it.to_owned())
            .collect()
    };
    let interactor = task.partner().map(|(spec, role)| match spec.protocol {
        Protocol::Sio2 => add(spec, role, protocol::sio2::interactor_args(1)),
        _ => add(spec, role, usual(spec)),
    });
    let mut checkers = Vec::new();
    for (spec, number) in task.checkers().iter().zip(1..) {
        let role = if number == 1 {
            "checker".to_owned()
        } else {
            format!("checker{number}")
        };
        checkers.push(add(spec, &role, usual(spec))?);
    }
    let settings = json!({
        "interactor": interactor.transpose()?,
        "checkers": checkers,
        "comparers": Value::from_iter(comparers.iter().map(|&it| as_settings(it, task.ignores_case()))),
        "token": task.as_batch().and_then(|it| it.token.as_ref()),
        "worth": worth(usual_worth(target)),
    });
    folder.contents.add(
        "assize_adapter.json",
        PackageFile::text(format!("{settings:#}\n")),
    );
    let sources = [ADAPTER, PROTOCOLS]
        .into_iter()
        .chain(comparers.first().map(|_| COMPARERS));
    sources.for_each(|(name, text)| folder.contents.add(name, PackageFile::text(text)));
    let python = first_installed(["python3", "pypy3"]);
    Ok(folder.finish(&format!(
        "exec {python} -B -S \"$here/{}\" \"$@\"\n",
        ADAPTER.0
    )))
}
