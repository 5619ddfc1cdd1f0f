//! A CSV file in which single cells can be replaced, while every other byte stays as it is.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16LE};

use crate::program::decode_legacy;

/// The file's bytes; for UTF-16, the same text in UTF-8.
#[derive(Debug)]
pub(super) struct CsvText {
    bytes: Vec<u8>,
    wide: Option<&'static Encoding>,
    /// That of `bytes`.
    narrow: &'static Encoding,
}

/// One record. It has at least one cell.
#[derive(Debug)]
pub(super) struct Row {
    /// Without quotes, and without blanks at their ends.
    cells: Vec<String>,
    /// Where each cell stands, with its quotes.
    spans: Vec<Range<usize>>,
    pub separator: u8,
    /// The line that it starts on, counted from 1.
    pub line: u64,
}

impl Row {
    /// A cell beyond the end of the row is empty.
    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn cells(&self) -> &[String] {
        &self.cells
    }

    /// The column of the first cell that is `text`, in any letter case.
    pub fn find(&self, text: &str) -> Option<usize> {
        self.cells
            .iter()
            .position(|it| it.eq_ignore_ascii_case(text))
    }
}

impl CsvText {
    /// `None` if it is not text.
    pub fn new(bytes: Vec<u8>) -> Option<Self> {
        let mark = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        let is_unmarked_wide = matches!(bytes[..], [1..=127, 0, 1..=127, 0, ..]);
        let wide = mark
            .filter(|&it| it != UTF_8)
            .or(is_unmarked_wide.then_some(UTF_16LE));
        let bytes = match wide {
            Some(it) => it
                .decode_without_bom_handling_and_without_replacement(&bytes)?
                .bytes()
                .collect(),
            None => bytes,
        };
        let legacy =
            decode_legacy(&bytes).and_then(|(_, name)| Encoding::for_label(name.as_bytes()));
        (!bytes.contains(&0)).then(|| Self {
            bytes,
            wide,
            narrow: legacy.unwrap_or(UTF_8),
        })
    }

    /// The error is the line of a quote that is never closed.
    pub fn rows(&self, separator: u8) -> Result<Vec<Row>, u64> {
        let (text, mut rows, mut line) = (&self.bytes[..], Vec::new(), 1);
        let mut at = if text.starts_with("\u{feff}".as_bytes()) {
            3
        } else {
            0
        };
        while at < text.len() {
            let mut row = Row {
                cells: Vec::new(),
                spans: Vec::new(),
                separator,
                line,
            };
            loop {
                let (value, end) = cell(text, at, separator).ok_or(line)?;
                let value = self.narrow.decode_without_bom_handling(&value).0;
                line += value.matches('\n').count() as u64;
                row.cells.push(value.trim().to_owned());
                row.spans.push(at..end);
                at = end
                    + if text[end..].starts_with(b"\r\n") {
                        2
                    } else {
                        1
                    };
                if text.get(end) != Some(&separator) {
                    break;
                }
            }
            rows.push(row);
            line += 1;
        }
        Ok(rows)
    }

    /// The file with a new number in `column` of some rows, which are in the file's order.
    pub fn with_numbers(&self, column: usize, numbers: &[(&Row, String)]) -> Vec<u8> {
        let (mut text, mut done) = (Vec::new(), 0);
        for (row, number) in numbers {
            let last = row.spans[row.spans.len() - 1].end;
            let span = row.spans.get(column).cloned().unwrap_or(last..last);
            text.extend_from_slice(&self.bytes[done..span.start]);
            let lacking = (column + 1).saturating_sub(row.spans.len());
            text.extend(std::iter::repeat_n(row.separator, lacking));
            let is_quoted = self.bytes[span.clone()].starts_with(b"\"")
                || number.as_bytes().contains(&row.separator);
            let quote = if is_quoted { "\"" } else { "" };
            text.extend([quote, number, quote].concat().bytes());
            done = span.end;
        }
        text.extend_from_slice(&self.bytes[done..]);
        let Some(wide) = self.wide else { return text };
        let bytes_of = if wide == UTF_16LE {
            u16::to_le_bytes
        } else {
            u16::to_be_bytes
        };
        String::from_utf8_lossy(&text)
            .encode_utf16()
            .flat_map(bytes_of)
            .collect()
    }
}

/// The value of the cell that starts `at`, and where it ends.
fn cell(text: &[u8], mut at: usize, separator: u8) -> Option<(Vec<u8>, usize)> {
    let mut value = Vec::new();
    while text.get(at) == Some(&b'"') {
        let length = memchr::memchr(b'"', &text[at + 1..])?;
        value.extend_from_slice(&text[at + 1..][..length]);
        at += length + 2;
        value.extend(text.get(at).filter(|&&it| it == b'"'));
    }
    let rest = &text[at..];
    let length = memchr::memchr3(separator, b'\r', b'\n', rest).unwrap_or(rest.len());
    value.extend_from_slice(&rest[..length]);
    Some((value, at + length))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(17),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn another_reader_sees_only_the_one_cell_changed(
            mut table in prop::collection::vec(prop::collection::vec("[aé,;\t\"\r\n ]{0,4}", 3), 1..4),
            separator in prop::sample::select(&b",;\t"[..]),
            column in 0..3_usize,
        ) {
            let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
            table.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = CsvText::new(writer.into_inner().unwrap()).unwrap();
            let rows = text.rows(separator).unwrap();
            for (row, cells) in rows.iter().zip(&table) {
                prop_assert!(row.cells().iter().eq(cells.iter().map(|it| it.trim())));
            }
            let filled = text.with_numbers(column, &[(rows.last().unwrap(), "7,5".to_owned())]);
            table.last_mut().unwrap()[column] = "7,5".to_owned();
            let mut reader = csv::ReaderBuilder::new();
            let reader = reader.has_headers(false).delimiter(separator).from_reader(&filled[..]);
            prop_assert_eq!(reader.into_records().flatten().collect::<Vec<_>>(), table);
        }
    }
}
