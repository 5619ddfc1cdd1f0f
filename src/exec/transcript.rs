//! A bounded record of an interaction: how it began and how it ended.

use std::collections::VecDeque;

use crate::problem::text;

const FIRST_LINES: usize = 6;
const LAST_LINES: usize = 14;
const LINE_BYTES: usize = 120;

/// Who writes to whom.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Turn {
    /// The number of the solution's process.
    pub process: usize,
    pub from_solution: bool,
}

#[derive(Default)]
pub(super) struct Transcript {
    /// The first and the latest lines.
    lines: VecDeque<(Turn, Vec<u8>)>,
    left_out: u64,
    /// The last line has not ended yet.
    open: bool,
}

impl Transcript {
    pub fn push(&mut self, turn: Turn, bytes: &[u8]) {
        // Of a large write, the lines that would be dropped at once are only counted.
        let start = memchr::memchr_iter(b'\n', bytes).nth(FIRST_LINES);
        let end = memchr::memrchr_iter(b'\n', bytes).nth(LAST_LINES);
        match start.zip(end).filter(|(start, end)| start < end) {
            None => self.append(turn, bytes),
            Some((start, end)) => {
                self.append(turn, &bytes[..=start]);
                self.left_out += memchr::memchr_iter(b'\n', &bytes[start..end]).count() as u64;
                self.append(turn, &bytes[end + 1..]);
            }
        }
    }

    fn append(&mut self, turn: Turn, bytes: &[u8]) {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let last_writer = self.lines.back().map(|&(side, _)| side);
            if !self.open || last_writer != Some(turn) {
                let mut line = Vec::new();
                if self.lines.len() == FIRST_LINES + LAST_LINES {
                    line = self.lines.remove(FIRST_LINES).unwrap_or_default().1;
                    line.clear();
                    self.left_out += 1;
                }
                self.lines.push_back((turn, line));
            }
            let content = piece.strip_suffix(b"\n");
            self.open = content.is_none();
            if let Some((_, line)) = self.lines.back_mut() {
                let content = content.unwrap_or(piece);
                line.extend(&content[..content.len().min(LINE_BYTES + 1 - line.len())]);
            }
        }
    }

    /// `<` lines went to the solution, and `>` lines came from it. If it `has_several` processes,
    /// the number of one comes first.
    pub fn finish(self, has_several: bool) -> String {
        let show = |(turn, line): &(Turn, Vec<u8>)| {
            let arrow = if turn.from_solution { '>' } else { '<' };
            let line = text::clipped(&text::visible(line), LINE_BYTES);
            match has_several {
                true => format!("{}{arrow} {line}", turn.process),
                false => format!("{arrow} {line}"),
            }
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

    const FROM: Turn = Turn {
        process: 0,
        from_solution: true,
    };

    #[test]
    fn a_long_dialogue_keeps_its_start_and_its_end() {
        let mut transcript = Transcript::default();
        for turn in 0..1000 {
            transcript.push(FROM, b"? ");
            transcript.push(FROM, format!("{turn}\n").as_bytes());
            transcript.push(Turn::default(), &[b'x'; 5000]);
        }
        let text = transcript.finish(false);
        assert!(text.starts_with("> ? 0\n< xx"));
        assert!(text.contains("… 1980 lines left out\n> ? 993\n"));
        assert!(text.len() < 2000);
    }

    #[test]
    fn a_flood_is_counted_exactly() {
        let mut transcript = Transcript::default();
        let flood: String = (0..1000).map(|line| format!("{line}\n")).collect();
        transcript.push(FROM, flood.as_bytes());
        let text = transcript.finish(false);
        assert!(text.contains("> 5\n… 980 lines left out\n> 986\n"));
    }
}
