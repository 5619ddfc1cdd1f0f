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
            if let [(_, text)] = &mut cell.spans[..]
                && text.width() > room
            {
                while text.width() >= room {
                    text.pop();
                }
                text.push('…');
            }
        }
        self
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
