//! What a solution printed on one stream, as lines, and the part of them that a person is shown.

use std::path::Path;

use super::tidy;
use crate::exec::Excerpt;
use crate::problem::text;
use crate::problem::units::counted;

/// How many lines are shown from the start of a crash report.
const REPORT_LINES: usize = 14;
/// No more than this is kept of either end of one line.
const LINE_BYTES: usize = 2048;
const LONG_PART: &str = "… a long part is left out";

pub(super) struct Printed {
    /// With invalid UTF-8 and control characters made visible.
    pub lines: Vec<String>,
    /// The index of the first line after a part that was not kept.
    gap: Option<usize>,
}

impl Printed {
    pub fn new(stream: &Excerpt) -> Self {
        let kept = stream.kept();
        if kept.len() > 3 * Excerpt::TRACE {
            return Self::new(&Excerpt::of(&mut &kept[..], Excerpt::TRACE));
        }
        let (start, end) = kept.split_at(stream.gap().unwrap_or(kept.len()));
        let split = |bytes: &[u8]| -> Vec<String> {
            let lines = bytes
                .trim_ascii_end()
                .split_inclusive(|&byte| byte == b'\n');
            lines.map(readable).collect()
        };
        let mut lines = split(start);
        let gap = stream.gap().map(|_| lines.len());
        lines.extend(split(end));
        Self { lines, gap }
    }

    /// Only enough of either end to show, which is quicker where nothing is to be searched for.
    pub fn ends(stream: &Excerpt) -> Self {
        Self::new(&Excerpt::of(&mut &stream.kept()[..], 4 * Excerpt::BRIEF))
    }

    /// The first and the last `count` lines, and the start of the crash report at line `report`.
    /// `real_tmp` is where the solution saw the machine's `/tmp`.
    pub fn show(&self, count: usize, report: Option<usize>, real_tmp: Option<&Path>) -> String {
        let is_useful = tidy::useful_lines(&self.lines, report);
        let useful: Vec<_> = (0..self.lines.len())
            .filter(|&index| is_useful[index])
            .collect();
        let report = report.map(|start| useful.partition_point(|&index| index < start));
        let is_wanted = |place: usize| {
            let is_reported = report.is_some_and(|it| (it..it + REPORT_LINES).contains(&place));
            place < count || place + count >= useful.len() || is_reported
        };
        let (mut shown, mut left_out, mut gap) = (Vec::new(), 0, self.gap);
        for (place, &index) in useful.iter().enumerate() {
            // A line is no longer than the note that would say it was left out.
            if !(is_wanted(place) || (left_out == 0 && is_wanted(place + 1))) {
                left_out += 1;
                continue;
            }
            if gap.take_if(|gap| *gap <= index).is_some() {
                shown.push(LONG_PART.to_owned());
            } else if left_out > 0 {
                shown.push(format!("… {} left out", counted(left_out, "line")));
            }
            shown.push(tidy::line(&self.lines[index], real_tmp));
            left_out = 0;
        }
        shown.extend(gap.map(|_| LONG_PART.to_owned()));
        shown.join("\n")
    }
}

fn readable(line: &[u8]) -> String {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    if line.len() <= 2 * LINE_BYTES {
        return text::visible_lines(line);
    }
    let ends = [&line[..LINE_BYTES], &line[line.len() - LINE_BYTES..]];
    ends.map(text::visible_lines).join("…")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn show(lines: usize, kept: usize, report: Option<usize>) -> String {
        let text: String = (0..lines).map(|number| format!("{number}\n")).collect();
        let stream = Excerpt::of(&mut text.as_bytes(), kept);
        Printed::new(&stream)
            .show(1, report, None)
            .replace('\n', " ")
    }

    #[test]
    fn what_is_left_out_is_marked() {
        assert_eq!(show(0, 1000, None), "");
        assert_eq!(show(3, 1000, None), "0 1 2");
        assert_eq!(show(9, 1000, None), "0 … 7 lines left out 8");
        assert_eq!(show(99, 10, None), "0 … a long part is left out 98");
        assert!(show(99, 1000, Some(50)).starts_with("0 … 49 lines left out 50 51"));
    }
}
