//! A bounded record of an interaction: how it began and how it ended.

use std::collections::VecDeque;

use crate::problem::text;

const FIRST_LINES: usize = 6;
const LAST_LINES: usize = 14;
const LINE_BYTES: usize = 120;

#[derive(Default)]
pub(super) struct Transcript {
    /// The first and the latest lines, each with whether the solution wrote it.
    lines: VecDeque<(bool, Vec<u8>)>,
    left_out: u64,
    /// The last line has not ended yet.
    open: bool,
}

impl Transcript {
    pub fn push(&mut self, from_solution: bool, bytes: &[u8]) {
        // Of a large write, the lines that would be dropped at once are only counted.
        let start = memchr::memchr_iter(b'\n', bytes).nth(FIRST_LINES);
        let end = memchr::memrchr_iter(b'\n', bytes).nth(LAST_LINES);
        match start.zip(end).filter(|(start, end)| start < end) {
            None => self.append(from_solution, bytes),
            Some((start, end)) => {
                self.append(from_solution, &bytes[..=start]);
                self.left_out += memchr::memchr_iter(b'\n', &bytes[start..end]).count() as u64;
                self.append(from_solution, &bytes[end + 1..]);
            }
        }
    }

    fn append(&mut self, from_solution: bool, bytes: &[u8]) {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let last_writer = self.lines.back().map(|&(side, _)| side);
            if !self.open || last_writer != Some(from_solution) {
                let mut line = Vec::new();
                if self.lines.len() == FIRST_LINES + LAST_LINES {
                    line = self.lines.remove(FIRST_LINES).unwrap_or_default().1;
                    line.clear();
                    self.left_out += 1;
                }
                self.lines.push_back((from_solution, line));
            }
            let content = piece.strip_suffix(b"\n");
            self.open = content.is_none();
            if let Some((_, line)) = self.lines.back_mut() {
                let content = content.unwrap_or(piece);
                line.extend(&content[..content.len().min(LINE_BYTES + 1 - line.len())]);
            }
        }
    }

    /// `<` lines went to the solution, and `>` lines came from it.
    pub fn finish(self) -> String {
        let show = |(from_solution, line): &(bool, Vec<u8>)| {
            let arrow = if *from_solution { '>' } else { '<' };
            let line = text::clipped(&text::visible(line), LINE_BYTES);
            format!("{arrow} {line}")
        };
        let mut lines: Vec<_> = self.lines.iter().map(show).collect();
        if self.left_out > 0 {
            lines.insert(FIRST_LINES, format!("… {} lines left out", self.left_out));
        }
        lines.join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_dialogue_keeps_its_start_and_its_end() {
        let mut transcript = Transcript::default();
        for turn in 0..1000 {
            transcript.push(true, b"? ");
            transcript.push(true, format!("{turn}\n").as_bytes());
            transcript.push(false, &[b'x'; 5000]);
        }
        let text = transcript.finish();
        assert!(text.starts_with("> ? 0\n< xx"));
        assert!(text.contains("… 1980 lines left out\n> ? 993\n"));
        assert!(text.len() < 2000);
    }

    #[test]
    fn a_flood_is_counted_exactly() {
        let mut transcript = Transcript::default();
        let flood: String = (0..1000).map(|line| format!("{line}\n")).collect();
        transcript.push(true, flood.as_bytes());
        let text = transcript.finish();
        assert!(text.contains("> 5\n… 980 lines left out\n> 986\n"));
    }
}
