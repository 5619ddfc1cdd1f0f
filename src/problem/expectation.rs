//! What a declared solution should earn.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::scheme::CaseSet;
use super::verdict::Verdict;

/// Every verdict that a graded case can have through the solution's doing.
pub(crate) const CASE_VERDICTS: [Verdict; 7] = [
    Verdict::Accepted,
    Verdict::Partial,
    Verdict::WrongAnswer,
    Verdict::TimeLimit,
    Verdict::MemoryLimit,
    Verdict::OutputLimit,
    Verdict::RuntimeError,
];

/// The default is AC on every case. Any other allows all that it does not rule out.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Expectation {
    /// What was declared, in a few words.
    pub label: String,
    /// All must hold.
    pub cases: Vec<CaseClaim>,
    /// All must hold.
    pub groups: Vec<GroupClaim>,
    /// The whole problem's verdict is one of these. Where there are claims on cases
    /// too, it is enough that either holds.
    pub overall: Vec<Verdict>,
    /// The run's score.
    pub score: Option<ScoreRange>,
    /// A score that the run must not have.
    pub short_of: Option<f64>,
    /// It may fail to compile.
    pub compile_error: bool,
}

/// What is declared of some cases.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct CaseClaim {
    /// The cases; null for all.
    pub scope: Option<Scope>,
    /// Each case has one of these verdicts.
    pub permitted: Vec<Verdict>,
    /// Some case has one of these, unless the list is empty.
    pub required: Vec<Verdict>,
    /// The checker says this of some case.
    pub message: Option<String>,
}

/// Some of a problem's cases.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Scope {
    /// What messages call them.
    pub name: String,
    /// Which they are.
    pub cases: CaseSet,
}

/// What is declared of a group's result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct GroupClaim {
    /// The group's index in the scheme.
    pub group: usize,
    /// Its verdict is one of these, unless the list is empty.
    pub verdicts: Vec<Verdict>,
    /// Its score.
    pub score: Option<ScoreRange>,
}

/// The lowest and the highest score, both allowed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Bounds")]
pub(crate) struct ScoreRange(pub f64, pub f64);

impl ScoreRange {
    /// From one score, or from the lowest and the highest.
    pub fn of(scores: &[f64]) -> Result<Self, &'static str> {
        match *scores {
            [only] if only.is_finite() => Ok(Self(only, only)),
            [low, high] if low.is_finite() && high.is_finite() && low <= high => {
                Ok(Self(low, high))
            }
            _ => Err("a score must be one number, or the lowest and the highest: [30, 60]"),
        }
    }
}

impl std::fmt::Display for ScoreRange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self(low, high) if low == high => write!(f, "{low}"),
            Self(low, high) => write!(f, "{low} to {high}"),
        }
    }
}

impl CaseClaim {
    /// One of `required` occurs, and no failure but those and the `tolerated`.
    pub fn one_of(required: &[Verdict], tolerated: &[Verdict]) -> Self {
        let allowed = |verdict: &Verdict| {
            !verdict.is_failure() || required.contains(verdict) || tolerated.contains(verdict)
        };
        Self {
            permitted: CASE_VERDICTS.into_iter().filter(allowed).collect(),
            required: required.to_vec(),
            ..Self::default()
        }
    }

    /// This claim for some of the cases only.
    pub fn within(self, name: String, cases: CaseSet) -> Self {
        let scope = Some(Scope { name, cases });
        Self { scope, ..self }
    }

    pub fn covers(&self, case: usize) -> bool {
        let scope = self.scope.as_ref();
        scope.is_none_or(|scope| scope.cases.contains(case))
    }

    pub fn permits_all(&self) -> bool {
        CASE_VERDICTS.iter().all(|it| self.permitted.contains(it))
    }

    pub fn permits_failure(&self) -> bool {
        self.permitted.iter().any(|verdict| verdict.is_failure())
    }
}

impl Expectation {
    /// One of `required` occurs, and no failure but those and the `tolerated`.
    pub fn one_of(required: &[Verdict], tolerated: &[Verdict]) -> Self {
        let claim = CaseClaim::one_of(required, tolerated);
        let compile_error = required.contains(&Verdict::CompileError);
        if !claim.permits_failure() && !compile_error {
            return Self::default();
        }
        let label = match (required, tolerated) {
            ([], _) => either(&claim.permitted),
            (_, []) => either(required),
            _ => format!("{}, maybe {}", either(required), either(tolerated)),
        };
        Self {
            label,
            cases: vec![claim],
            compile_error,
            ..Self::default()
        }
    }

    /// For a package's solution of which nothing is declared: whatever it gets will do.
    pub fn undeclared() -> Self {
        Self {
            label: "anything, since nothing is declared".to_owned(),
            cases: vec![CaseClaim::one_of(&[], &CASE_VERDICTS)],
            compile_error: true,
            ..Self::default()
        }
    }

    /// It is AC on every case, and nothing more.
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    /// The solution can fail this case and still do what was declared.
    pub fn allows_failure(&self, case: usize) -> bool {
        let allows = |claim: &CaseClaim| !claim.covers(case) || claim.permits_failure();
        !self.is_plain() && self.cases.iter().all(allows)
    }

    /// What was declared, in words, unless it is plain.
    pub fn describe(&self) -> Option<String> {
        (!self.is_plain()).then(|| self.label.clone())
    }
}

/// `WA or TLE`.
pub(crate) fn either(verdicts: &[Verdict]) -> String {
    let codes: Vec<_> = verdicts.iter().map(|verdict| verdict.code()).collect();
    codes.join(" or ")
}
