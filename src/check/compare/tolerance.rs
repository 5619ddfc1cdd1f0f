//! Spots a tolerance so large that it is most likely a slip.

use crate::problem::{Comparer, Problem};

/// One warning for the largest tolerance that any case has, if that is 1 or more.
pub(crate) fn tolerance_warning(problem: &Problem) -> Option<String> {
    let of_cases = problem.cases.iter().map(|it| problem.comparer(&it.rules));
    let usual = problem.task.comparer().filter(|_| problem.cases.is_empty());
    let tolerances = of_cases.chain([usual]).flatten().filter_map(tolerance);
    let (setting, value) = tolerances.max_by(|a, b| a.1.total_cmp(&b.1))?;
    (value >= 1.0).then(|| {
        let meant = likely_meant(value);
        format!("a tolerance of {value} accepts numbers that are far off; did you mean `{setting}{meant}`?")
    })
}

/// The larger of its tolerances, after the words that set it.
fn tolerance(comparer: Comparer) -> Option<(&'static str, f64)> {
    match comparer {
        Comparer::Float(value) => Some(("float:", value)),
        Comparer::Kattis(flags) => match (flags.absolute_tolerance, flags.relative_tolerance) {
            (absolute, relative) if absolute == relative => Some(("float_tolerance ", absolute?)),
            (absolute, relative) if absolute > relative => {
                Some(("float_absolute_tolerance ", absolute?))
            }
            (_, relative) => Some(("float_relative_tolerance ", relative?)),
        },
        _ => None,
    }
}

/// A small whole number is taken for a count of digits, and a round one for a lost minus sign.
fn likely_meant(value: f64) -> String {
    let scientific = format!("{value:e}");
    match scientific.split_once('e') {
        _ if value.fract() == 0.0 && value <= 18.0 => format!("1e-{value}"),
        Some((digits, exponent)) if value >= 100.0 && digits.len() <= 3 => {
            format!("{digits}e-{exponent}")
        }
        _ => "1e-6".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_suggestion_follows_the_slip() {
        let meant = [1e9, 4.0, 5e4, 10.0, 2.5].map(super::likely_meant);
        assert_eq!(meant, ["1e-9", "1e-4", "5e-4", "1e-10", "1e-6"]);
    }
}
