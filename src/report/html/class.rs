//! What the page says of a class as a whole: the spread of its scores, and its hardest cases.

use maud::{Markup, html};

use crate::problem::units::{counted, rounded};
use crate::problem::{Report, Verdict, order};
use crate::report::gradebook::Gradebook;
use crate::report::grouping::{by_case, by_problem};
use crate::report::scores::number;
use crate::report::summary::{Summary, left_out, tally};
use crate::report::table::{Tone, plain};

const BARS: usize = 10;
const HARDEST: usize = 8;

/// The totals that are known, in rising order.
pub(super) struct Spread {
    totals: Vec<f64>,
    /// The points on offer, or else the best total.
    most: f64,
    students: usize,
}

impl Spread {
    pub fn of(gradebook: &Gradebook) -> Self {
        let mut totals: Vec<_> = gradebook.rows.iter().filter_map(|it| it.total()).collect();
        order::sort_by(&mut totals, f64::total_cmp);
        let offered = gradebook.rows.iter().find_map(|it| it.max_total());
        Self {
            most: offered.or(totals.last().copied()).unwrap_or(0.0),
            students: gradebook.rows.len(),
            totals,
        }
    }

    /// Wrong answers are a class's grades, and no failure of the grading. Anything else that the
    /// exit code stands for heads the page as it does any other.
    pub fn summary(&self, report: &Report) -> Summary {
        let is_slow = report.baseline.as_ref().is_some_and(|it| it.fails());
        if report.exit_code() > 1 || is_slow || report.shard.is_some() {
            return Summary::of(report);
        }
        let (count, mut parts) = (self.totals.len(), vec![counted(self.students, "student")]);
        if count > 0 {
            let mean = rounded(self.totals.iter().sum::<f64>() / count as f64, 1);
            let median = rounded(
                self.totals[(count - 1) / 2].midpoint(self.totals[count / 2]),
                1,
            );
            let full = self
                .totals
                .iter()
                .filter(|&&it| number(it) >= number(self.most))
                .count();
            parts.push(format!(
                "mean {mean} and median {median} of {} points",
                number(self.most)
            ));
            parts.push(format!("{full} with all of them"));
        }
        parts.extend(
            (count < self.students).then(|| format!("{} left open", self.students - count)),
        );
        parts.extend(left_out(&report.left_out));
        Summary {
            word: "GRADED",
            tone: Tone::Expected,
            text: parts.join("; "),
        }
    }

    /// A bar for each tenth of the points, and one for all of them.
    pub fn chart(&self) -> Markup {
        let mut counts = [0; BARS + 1];
        for total in &self.totals {
            counts[(number(total / self.most * BARS as f64) as usize).min(BARS)] += 1;
        }
        let tallest = counts.into_iter().max().unwrap_or(0).max(1);
        html! {
            section #spread .card {
                h2 { "Spread of scores" small.faint { "students, by their share of the points" } }
                ol.bars {
                    @for (bar, count) in counts.into_iter().enumerate() {
                        @let from = bar * 100 / BARS;
                        @let range = if bar < BARS { format!("{from}% to under {}%", from + 100 / BARS) } else { "100%".to_owned() };
                        li title={ (range) ": " (counted(count, "student")) } {
                            b { (count) }
                            div style={ "height:" (count * 110 / tallest) "px" } {}
                            span.faint { (from) "%" }
                        }
                    }
                }
            }
        }
    }
}

/// The cases that most students failed, among those whose programs were run on them.
pub(super) fn hardest_cases(report: &Report) -> Markup {
    let mut cases = Vec::new();
    for runs in by_problem(report) {
        for (name, results) in by_case(&runs) {
            let is_hidden = results.iter().flatten().any(|it| it.hidden);
            let verdicts = results.iter().flatten().map(|it| it.verdict);
            let judged =
                verdicts.filter(|it| !matches!(it, Verdict::Skipped | Verdict::JudgeError));
            let failures: Vec<_> = judged.clone().filter(|it| it.is_failure()).collect();
            if !failures.is_empty() {
                cases.push((&runs[0].problem, name, is_hidden, judged.count(), failures));
            }
        }
    }
    order::sort_by_key(&mut cases, |it| std::cmp::Reverse(it.4.len()));
    html! {
        section #hardest .card {
            h2 { "Cases that most students failed" }
            @if cases.is_empty() { p.faint { "No program that was run failed a case." } } @else {
                table.list {
                    thead { tr { th { "problem" } th { "case" } th.right { "failed" } th { "verdicts" } } }
                    tbody { @for (problem, name, is_hidden, judged, failures) in cases.into_iter().take(HARDEST) {
                        tr {
                            td { (plain(problem)) }
                            td { (plain(name)) @if is_hidden { span.faint { " (hidden)" } } }
                            td.right { (failures.len()) " of " (judged) }
                            td { (tally(failures)) }
                        }
                    } }
                }
            }
        }
    }
}
