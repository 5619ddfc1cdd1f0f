//! The built-in comparers, and their names.

use std::fmt;
use std::str::FromStr;

use super::judges::JudgeComparer;
use super::stock::StockChecker;

/// A built-in comparison with the expected output.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Comparer {
    /// The same tokens, however they are spaced.
    Tokens,
    /// The same tokens, where each line of the output may start with a prompt.
    Prompts,
    /// The same lines, but for blanks at their ends and blank lines at the end.
    Lines,
    /// The same bytes.
    Exact,
    /// Tokens; numbers may be off by this much, absolutely or relatively.
    Float(f64),
    /// The same tokens on each line, with NUL as a blank: the SIO2 default.
    LineTokens,
    /// The same tokens on each line: the CMS default.
    WhiteDiff,
    /// One of those of TPS, Hydro and DMOJ.
    Judge(JudgeComparer),
    /// The Kattis default output validator.
    Kattis(KattisFlags),
    /// The rules of one of testlib's stock checkers.
    Stock(&'static StockChecker),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct KattisFlags {
    pub case_sensitive: bool,
    pub space_change_sensitive: bool,
    pub absolute_tolerance: Option<f64>,
    pub relative_tolerance: Option<f64>,
}

impl KattisFlags {
    /// As a package writes them.
    pub fn words(&self) -> Vec<String> {
        let switches = [
            ("case_sensitive", self.case_sensitive),
            ("space_change_sensitive", self.space_change_sensitive),
        ];
        let tolerances = match (self.absolute_tolerance, self.relative_tolerance) {
            (absolute, relative) if absolute == relative => vec![("float_tolerance", absolute)],
            (absolute, relative) => vec![
                ("float_absolute_tolerance", absolute),
                ("float_relative_tolerance", relative),
            ],
        };
        let on = switches.into_iter().filter(|(_, is_on)| *is_on);
        let mut words: Vec<_> = on.map(|(flag, _)| flag.to_owned()).collect();
        for (flag, tolerance) in tolerances {
            words.extend(
                tolerance
                    .iter()
                    .flat_map(|it| [flag.to_owned(), it.to_string()]),
            );
        }
        words
    }
}

impl FromStr for Comparer {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            "tokens" => Ok(Self::Tokens),
            "prompts" => Ok(Self::Prompts),
            "lines" => Ok(Self::Lines),
            "exact" => Ok(Self::Exact),
            other if let Some(name) = other.strip_prefix("std:") => {
                StockChecker::named(name).map(Self::Stock)
            }
            other => match other.strip_prefix("float:").map(|eps| eps.trim().parse()) {
                Some(Ok(eps)) if (0.0..f64::INFINITY).contains(&eps) => Ok(Self::Float(eps)),
                Some(_) => Err(format!(
                    "the tolerance in `{other}` is not a number of 0 or more; write it like `float:1e-6`"
                )),
                None => Err(format!(
                    "`{other}` is not a comparer; use `tokens`, `lines`, `exact`, `prompts`, `float:1e-6` or one like `std:wcmp`"
                )),
            },
        }
    }
}

impl fmt::Display for Comparer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tokens => f.write_str("tokens"),
            Self::Prompts => f.write_str("prompts"),
            Self::Lines => f.write_str("lines"),
            Self::Exact => f.write_str("exact"),
            Self::Float(eps) => write!(f, "float:{eps:e}"),
            Self::LineTokens => f.write_str("sio2 default"),
            Self::WhiteDiff => f.write_str("cms default"),
            Self::Judge(comparer) => comparer.fmt(f),
            Self::Kattis(_) => f.write_str("kattis default"),
            Self::Stock(checker) => write!(f, "std:{}", checker.name),
        }
    }
}
