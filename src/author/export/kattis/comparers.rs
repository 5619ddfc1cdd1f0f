//! A built-in comparer as flags of the default output validator, or else as the adapter's settings.

use assize_fast::compare::stock::{Layout, StockChecker, TokenKind};
use serde_json::{Value, json};

use crate::problem::units::rounded;
use crate::problem::{Comparer, JudgeComparer, KattisFlags};

/// What testlib adds to a tolerance. It makes up for rounding to doubles, so that an error of
/// exactly the tolerance passes.
const SLACK: f64 = 1e-15;
/// Below this, the slack is no longer small beside the tolerance.
const LEAST_TOLERANCE: f64 = 1e-12;

/// What holds of every answer that a comparer is used on.
#[derive(Clone, Copy)]
pub(super) struct Answers {
    pub are_ascii: bool,
    /// The default validator takes a NUL for the end of a token.
    pub have_no_nul: bool,
    pub are_one_token: bool,
}

/// `None` where no flags mean the same.
pub(super) fn as_flags(
    comparer: Comparer,
    ignore_case: bool,
    answers: Answers,
) -> Option<KattisFlags> {
    let tokens = KattisFlags {
        case_sensitive: true,
        ..KattisFlags::default()
    };
    let within = |tolerance: f64, is_relative: bool| {
        let widened = Some(rounded(tolerance + SLACK, 18));
        (LEAST_TOLERANCE..1.0)
            .contains(&tolerance)
            .then_some(KattisFlags {
                absolute_tolerance: widened,
                relative_tolerance: widened.filter(|_| is_relative),
                ..tokens
            })
    };
    let mut flags = match comparer {
        Comparer::Kattis(flags) if !ignore_case => return Some(flags),
        Comparer::Kattis(flags) => flags,
        Comparer::Tokens => tokens,
        Comparer::Exact => KattisFlags {
            space_change_sensitive: true,
            ..tokens
        },
        Comparer::Float(tolerance) => within(tolerance, true)?,
        Comparer::Stock(StockChecker { layout, kind, .. }) => match (layout, *kind) {
            (Layout::Unordered | Layout::TokensByLine | Layout::Lines, _) => return None,
            (Layout::Single, _) if !answers.are_one_token => return None,
            (_, TokenKind::YesNo) => KattisFlags::default(),
            (
                _,
                TokenKind::Real {
                    tolerance,
                    relative,
                },
            ) => within(tolerance, relative)?,
            _ => tokens,
        },
        _ => return None,
    };
    flags.case_sensitive &= !ignore_case;
    (answers.have_no_nul && (answers.are_ascii || !ignore_case)).then_some(flags)
}

/// For `compare` in assize_comparers.py.
pub(super) fn as_settings(comparer: Comparer, ignore_case: bool) -> Value {
    let (name, mut settings) = match comparer {
        Comparer::Tokens => ("tokens", json!({})),
        Comparer::Prompts => ("prompts", json!({})),
        Comparer::Lines => ("lines", json!({})),
        Comparer::Exact => ("exact", json!({})),
        Comparer::Float(tolerance) => ("decimals", json!({"tolerance": format!("{tolerance:e}")})),
        Comparer::LineTokens => ("line_tokens", json!({"nul_is_blank": true})),
        Comparer::WhiteDiff => ("line_tokens", json!({"nul_is_blank": false})),
        Comparer::Judge(comparer) => of_judge(comparer),
        Comparer::Stock(checker) => of_testlib(checker),
        Comparer::Kattis(flags) => (
            "kattis",
            json!({
                "case_sensitive": flags.case_sensitive,
                "space_change_sensitive": flags.space_change_sensitive,
                "absolute": flags.absolute_tolerance,
                "relative": flags.relative_tolerance,
            }),
        ),
    };
    (settings["name"], settings["ignore_case"]) = (name.into(), ignore_case.into());
    settings
}

fn of_judge(comparer: JudgeComparer) -> (&'static str, Value) {
    use JudgeComparer::*;
    match comparer {
        Tps => ("tps", json!({})),
        HydroStrict => ("hydro_strict", json!({})),
        Standard => ("dmoj_standard", json!({})),
        Floats { absolute, relative } => (
            "dmoj_floats",
            json!({"absolute": absolute, "relative": relative}),
        ),
        Identical => ("dmoj_identical", json!({})),
        Rstripped { skips_empty_lines } => (
            "dmoj_rstripped",
            json!({"skips_empty_lines": skips_empty_lines}),
        ),
        LineCount => ("dmoj_line_count", json!({})),
        LineMatches {
            weights,
            needs_every_line,
        } => (
            "dmoj_line_matches",
            json!({"weights": weights, "needs_every_line": needs_every_line}),
        ),
        Sorted { by_lines } => ("dmoj_sorted", json!({"by_lines": by_lines})),
        Easy => ("dmoj_easy", json!({})),
    }
}

fn of_testlib(checker: &StockChecker) -> (&'static str, Value) {
    if checker.reads_lines() {
        return (
            "testlib_lines",
            json!({"spacing_counts": checker.layout == Layout::Lines}),
        );
    }
    let (tolerance, relative) = match checker.kind {
        TokenKind::Real {
            tolerance,
            relative,
        } => (Some(tolerance), relative),
        _ => (None, false),
    };
    let settings = json!({
        "only_first": checker.layout == Layout::Single,
        "any_order": checker.layout == Layout::Unordered,
        "yes_no": checker.kind == TokenKind::YesNo,
        "tolerance": tolerance,
        "relative": relative,
    });
    ("testlib_tokens", settings)
}
