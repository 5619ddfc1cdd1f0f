//! Text with a tone, and tables of it, that a terminal and Markdown both show.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::problem::text;

/// One line that neither a terminal nor a CI log takes for a command.
pub(crate) fn plain(line: &str) -> String {
    let line = inert(text::visible(line));
    match line.trim_start().strip_prefix("::") {
        Some(rest) => format!(r"\x3a:{rest}"),
        None => line,
    }
}

/// Breaks up the commands that CI runners look for anywhere in a line of the log.
pub(super) fn inert(text: String) -> String {
    let text = text.replace("##[", r"##\x5b");
    text.replace("##vso[", r"##vso\x5b")
}

/// What a piece of text means to the reader. Colour only ever repeats what the words say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Faint,
    Good,
    /// A failure that was declared.
    Expected,
    Warning,
    Bad,
    /// Not the solution's fault.
    Error,
}

impl Tone {
    fn style(self) -> Style {
        match self {
            Self::Plain => Style::new(),
            Self::Faint => Style::new().dimmed(),
            Self::Good => AnsiColor::Green.on_default(),
            Self::Expected => AnsiColor::Cyan.on_default(),
            Self::Warning => AnsiColor::Yellow.on_default(),
            Self::Bad => AnsiColor::Red.on_default(),
            Self::Error => AnsiColor::Magenta.on_default(),
        }
    }

    /// Its class in the HTML report.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Faint => "faint",
            Self::Good => "good",
            Self::Expected => "expected",
            Self::Warning => "warning",
            Self::Bad => "bad",
            Self::Error => "error",
        }
    }

    /// `text`, which must be safe to print, in this tone's colour.
    pub fn paint(self, text: &str) -> String {
        let style = self.style();
        format!("{style}{text}{style:#}")
    }

    /// [`Self::paint`], in bold.
    pub fn strong(self, text: &str) -> String {
        let style = self.style().bold();
        format!("{style}{text}{style:#}")
    }
}

/// One line of text, safe to print, in one or more tones.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cell {
    pub(super) spans: Vec<(Tone, String)>,
    /// The index of the run that it is about, for formats that have links.
    pub(super) run: Option<usize>,
}

impl Cell {
    pub fn new(tone: Tone, text: &str) -> Self {
        Self::default().and(tone, text)
    }

    /// This cell with `text` added at its end.
    pub fn and(mut self, tone: Tone, text: &str) -> Self {
        if !text.is_empty() {
            self.spans.push((tone, plain(text)));
        }
        self
    }

    pub fn text(&self) -> String {
        self.spans.iter().map(|(_, text)| text.as_str()).collect()
    }

    pub fn painted(&self) -> String {
        let spans = self.spans.iter();
        spans.map(|(tone, text)| tone.paint(text)).collect()
    }

    fn width(&self) -> usize {
        self.spans.iter().map(|(_, text)| text.width()).sum()
    }

    /// Cuts off the end of its text, if that is wider than `room`.
    fn clip(&mut self, room: usize) {
        if self.width() <= room {
            return;
        }
        while self.width() >= room.max(1) {
            if self
                .spans
                .last_mut()
                .is_some_and(|(_, text)| text.pop().is_none())
            {
                self.spans.pop();
            }
        }
        if let Some((_, text)) = self.spans.last_mut() {
            text.push('…');
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::new(Tone::Plain, text)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Rows under headings. A column that is empty in every row is not shown.
#[derive(Debug, Default)]
pub(crate) struct Table {
    columns: Vec<(Cell, Align)>,
    rows: Vec<Vec<Cell>>,
    /// Says which rows were left out.
    pub footnote: String,
}

impl Table {
    pub fn new<'a>(columns: impl IntoIterator<Item = (&'a str, Align)>) -> Self {
        let heading = |(name, align)| (Cell::new(Tone::Faint, name), align);
        Self {
            columns: columns.into_iter().map(heading).collect(),
            ..Self::default()
        }
    }

    /// A table whose columns are all aligned to the left.
    pub fn left_aligned<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(headings.into_iter().map(|name| (name, Align::Left)))
    }

    /// This table with the columns under `headings` aligned to the right.
    pub fn align_right(mut self, headings: &[&str]) -> Self {
        for (heading, align) in &mut self.columns {
            if headings.contains(&heading.text().as_str()) {
                *align = Align::Right;
            }
        }
        self
    }

    pub fn push(&mut self, mut row: Vec<Cell>) {
        row.resize_with(self.columns.len(), Cell::default);
        self.rows.push(row);
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// How the columns in use are aligned; and their headings, then each row.
    pub(super) fn layout(&self) -> (Vec<Align>, Vec<Vec<&Cell>>) {
        let in_use = |&column: &usize| self.rows.iter().any(|row| row[column].width() > 0);
        let used: Vec<_> = (0..self.columns.len()).filter(in_use).collect();
        let mut lines = Vec::new();
        if !used.is_empty() {
            lines.push(used.iter().map(|&at| &self.columns[at].0).collect());
            for row in &self.rows {
                lines.push(used.iter().map(|&at| &row[at]).collect());
            }
        }
        (used.iter().map(|&at| self.columns[at].1).collect(), lines)
    }

    /// Cuts the texts of the last column, so that a row takes one line of a terminal this wide.
    pub fn fit(mut self, width: usize) -> Self {
        /// Less than this would say nothing.
        const LEAST: usize = 20;
        let (_, lines) = self.layout();
        let widest = |column: usize| lines.iter().map(|line| line[column].width()).max();
        let others = lines.first().map_or(0, |line| line.len() - 1);
        let taken: usize = (0..others).filter_map(widest).map(|it| it + 2).sum();
        let room = width.saturating_sub(taken + 2).max(LEAST);
        for cell in self.rows.iter_mut().filter_map(|row| row.last_mut()) {
            cell.clip(room);
        }
        self
    }

    /// What each column takes of a line, with the gap before it; nothing if it is not in use.
    fn widths(&self) -> Vec<usize> {
        let of_column = |(at, (heading, _)): (usize, &(Cell, Align))| {
            let widest = self.rows.iter().map(|row| row[at].width()).max();
            widest
                .filter(|&it| it > 0)
                .map_or(0, |it| it.max(heading.width()) + 2)
        };
        self.columns.iter().enumerate().map(of_column).collect()
    }

    /// Empties as many of the `spare` columns as it takes for a row to fit `width`, in that order.
    pub fn without_spare(mut self, spare: &[usize], width: usize) -> Self {
        for &column in spare {
            if self.widths().iter().sum::<usize>() > width {
                self.rows
                    .iter_mut()
                    .for_each(|row| row[column] = Cell::default());
            }
        }
        self
    }

    /// Writes it in as many parts as it takes to fit `width`. The first `keys` columns say what
    /// a row is about, and every part has them. A text that no part has room for is cut.
    pub fn write_within(
        mut self,
        keys: usize,
        width: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let widths = self.widths();
        if widths.iter().sum::<usize>() <= width {
            return self.write(out);
        }
        let (name, widest) = (keys - 1, widths[keys..].iter().copied().max().unwrap_or(0));
        let before: usize = widths[..name].iter().sum();
        let for_name = width
            .saturating_sub(before + widest.min(width / 2))
            .min(widths[name]);
        let room = width.saturating_sub(before + for_name);
        let mut parts: Vec<Vec<usize>> = Vec::new();
        let mut left = 0;
        for column in (keys..widths.len()).filter(|&it| widths[it] > 0) {
            self.clip(column, room.saturating_sub(2));
            match parts.last_mut() {
                Some(part) if widths[column] <= left => part.push(column),
                _ => {
                    parts.push((0..keys).chain([column]).collect());
                    left = room;
                }
            }
            left = left.saturating_sub(widths[column]);
        }
        self.clip(name, for_name.saturating_sub(2));
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                writeln!(out)?;
            }
            let cells = |row: &Vec<Cell>| part.iter().map(|&at| row[at].clone()).collect();
            let is_last = index + 1 == parts.len();
            let table = Self {
                columns: part.iter().map(|&at| self.columns[at].clone()).collect(),
                rows: self.rows.iter().map(cells).collect(),
                footnote: if is_last {
                    self.footnote.clone()
                } else {
                    String::new()
                },
            };
            table.write(out)?;
        }
        Ok(())
    }

    fn clip(&mut self, column: usize, room: usize) {
        self.columns[column].0.clip(room);
        self.rows.iter_mut().for_each(|row| row[column].clip(room));
    }

    /// Writes it for a terminal, indented.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (aligns, lines) = self.layout();
        let widest = |column: usize| lines.iter().map(|line| line[column].width()).max();
        let widths: Vec<_> = (0..aligns.len()).filter_map(widest).collect();
        for line in &lines {
            // Blanks are written only once text follows them.
            let mut blanks = 0;
            for ((cell, width), align) in line.iter().zip(&widths).zip(&aligns) {
                let slack = width - cell.width();
                let before = if *align == Align::Right { slack } else { 0 };
                blanks += 2 + before;
                if cell.width() > 0 {
                    write!(out, "{}{}", " ".repeat(blanks), cell.painted())?;
                    blanks = 0;
                }
                blanks += slack - before;
            }
            writeln!(out)?;
        }
        if !self.footnote.is_empty() {
            writeln!(out, "  {}", Tone::Faint.paint(&plain(&self.footnote)))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(name: &str, width: usize) -> Vec<String> {
        let mut table = Table::left_aligned(["solution", "first", "second", "third"]);
        table.push([name, "AC 10", "WA 0", "TLE 0"].map(Cell::from).to_vec());
        let mut out = Vec::new();
        table.write_within(1, width, &mut out).unwrap();
        let text = anstream::adapter::strip_str(str::from_utf8(&out).unwrap()).to_string();
        text.lines().map(str::to_owned).collect()
    }

    #[test]
    fn a_wide_table_goes_on_below_with_its_names_repeated() {
        assert_eq!(lines("a.py", 32).len(), 2);
        let parts = [
            "  solution  first  second",
            "  a.py      AC 10  WA 0",
            "",
            "  solution  third",
            "  a.py      TLE 0",
        ];
        assert_eq!(lines("a.py", 31), parts);
    }

    #[test]
    fn no_line_is_wider_than_the_terminal() {
        for width in 0..90 {
            let lines = lines(&"解".repeat(30), width);
            assert!(
                width < 8 || lines.iter().all(|it| it.width() <= width),
                "{lines:?}"
            );
            assert!(width < 16 || lines.concat().contains("TLE 0"), "{lines:?}");
        }
    }
}
