//! Where each platform's grade sheet has its students, its grades and their maximum. Headings
//! follow the teacher's language, so each is also recognised by its shape.

use super::csv_text::Row;
use crate::problem::Platform;
use crate::problem::units::is_number;

/// What a sheet holds, and where.
#[derive(Debug)]
pub(super) struct Layout {
    pub platform: Platform,
    /// The index of the row of headings.
    pub header: usize,
    /// The first has the id of the platform's export. A folder may be named by any of them.
    pub id_columns: Vec<usize>,
    pub name_columns: Vec<usize>,
    /// Those that a grade may be meant for.
    pub grade_columns: Vec<usize>,
    /// Canvas's row of points possible.
    points_row: Option<usize>,
    /// Moodle's column of maximum grades.
    maximum_column: Option<usize>,
}

/// How many rows may stand above the headings, or between them and the first student.
const MAX_OTHER_ROWS: usize = 10;

impl Layout {
    pub fn of(rows: &[Row]) -> Option<Self> {
        let at = |header: usize| {
            let layout = |platform| Self {
                platform,
                header,
                id_columns: Vec::new(),
                name_columns: Vec::new(),
                grade_columns: Vec::new(),
                points_row: None,
                maximum_column: None,
            };
            let filled = rows[header].cells().iter().filter(|it| !it.is_empty());
            (filled.count() > 1).then_some(())?;
            (layout(Platform::Blackboard).blackboard(rows))
                .or_else(|| layout(Platform::Canvas).canvas(rows))
                .or_else(|| layout(Platform::Moodle).moodle(rows))
        };
        (0..rows.len().min(MAX_OTHER_ROWS)).find_map(at)
    }

    fn blackboard(mut self, rows: &[Row]) -> Option<Self> {
        let headings = &rows[self.header];
        let has_id = |it: &String| it.rsplit_once('|').is_some_and(|(_, id)| is_number(id));
        let is_item = |it: &String| has_id(it) || it.contains("[Total Pts");
        let first = headings.cells().iter().position(is_item)?;
        let user = headings.find("Username").or((first > 2).then_some(2))?;
        self.id_columns = [user]
            .into_iter()
            .chain(headings.find("Student ID"))
            .collect();
        self.name_columns = (0..user.min(2)).rev().collect();
        // A total is worked out by Blackboard, and a column of text is worth nothing.
        let takes_grades = |it: &String| {
            is_item(it)
                && !it.contains(": up to ")
                && maximum_in_heading(it).and_then(number) != Some(0.0)
        };
        self.grade_columns = columns(headings, &|_, it| takes_grades(it));
        Some(self)
    }

    fn canvas(mut self, rows: &[Row]) -> Option<Self> {
        let headings = &rows[self.header];
        let name = headings.find("Student");
        let id = headings
            .find("ID")
            .filter(|it| name.is_some() || matches!(it, 1 | 2))?;
        let others = [
            "SIS User ID",
            "SIS Login ID",
            "Integration ID",
            "Root Account",
            "Section",
        ];
        let others = others.map(|it| headings.find(it));
        let has_id = |it: &str| {
            let id = it.strip_suffix(')').and_then(|it| it.rsplit_once('('));
            id.is_some_and(|(_, id)| is_number(id))
        };
        let is_english = name.is_some() || others != [None; 5];
        (is_english || headings.cells().iter().any(|it| has_id(it))).then_some(())?;
        self.id_columns = [id]
            .into_iter()
            .chain(others[..2].iter().flatten().copied())
            .collect();
        self.name_columns = name.map_or(0..id, |it| it..it + 1).collect();
        let below = rows.iter().enumerate().skip(self.header + 1);
        let mut above_students = below.take_while(|(_, row)| row.get(id).is_empty());
        self.points_row = above_students
            .find(|(_, row)| row.cells().iter().any(|it| number(it).is_some()))
            .map(|it| it.0);
        self.grade_columns = columns(headings, &|_, it| has_id(it));
        if self.grade_columns.is_empty() {
            let last = others.iter().flatten().fold(id, |last, &it| last.max(it));
            let is_total = |it: &str| {
                ["Score", "Points", "Grade"]
                    .iter()
                    .any(|end| it.ends_with(end))
            };
            self.grade_columns = columns(headings, &|column, it| column > last && !is_total(it));
        }
        Some(self)
    }

    fn moodle(mut self, rows: &[Row]) -> Option<Self> {
        let headings = &rows[self.header];
        let id = headings.find("Identifier").unwrap_or(0);
        let students = rows[self.header + 1..]
            .iter()
            .filter(|it| !it.get(id).is_empty());
        let students: Vec<_> = students.collect();
        let word = |row: &Row| {
            row.get(id)
                .trim_end_matches(|c: char| c.is_ascii_digit())
                .to_owned()
        };
        let first = students
            .first()
            .map(|&it| word(it))
            .filter(|it| !it.is_empty());
        let is_participant = |row: &&Row| Some(word(row)) == first && word(row) != row.get(id);
        let is_english = headings.find("Identifier").is_some();
        (is_english || (first.is_some() && students.iter().all(is_participant))).then_some(())?;
        // The grade stands before the maximum, which is the same in every row.
        let is_maximum = |&column: &usize| {
            let value = students.first().map_or("", |it| it.get(column));
            number(value) > Some(0.0) && students.iter().all(|it| it.get(column) == value)
        };
        let by_shape = || (id + 2..headings.cells().len()).rev().find(is_maximum);
        self.maximum_column = match is_english {
            true => headings.find("Maximum Grade"),
            false => Some(by_shape()?),
        };
        let grade = headings
            .find("Grade")
            .or_else(|| self.maximum_column?.checked_sub(1));
        // A scale has words for its grades.
        self.grade_columns = Vec::from_iter(grade.filter(|_| headings.find("Scale").is_none()));
        self.name_columns =
            Vec::from_iter(headings.find("Full name").or((!is_english).then_some(1)));
        self.id_columns = [id].into_iter().chain(headings.find("ID number")).collect();
        self.id_columns.extend(headings.find("Username"));
        Some(self)
    }

    /// The id in the first of `id_columns`; empty in a row that is no student's.
    pub fn id<'a>(&self, row: &'a Row) -> &'a str {
        let cell = row.get(self.id_columns[0]);
        match self.platform {
            Platform::Moodle => &cell[cell.trim_end_matches(|c: char| c.is_ascii_digit()).len()..],
            Platform::Canvas | Platform::Blackboard => cell,
        }
    }

    /// The text of the greatest grade in `column` of `row`, unless the sheet has no place for it.
    pub fn maximum<'a>(&self, rows: &'a [Row], row: &'a Row, column: usize) -> Option<&'a str> {
        match self.platform {
            Platform::Moodle => self.maximum_column.map(|it| row.get(it)),
            Platform::Canvas => self.points_row.map(|it| rows[it].get(column)),
            Platform::Blackboard => maximum_in_heading(rows[self.header].get(column)),
        }
    }
}

fn columns(headings: &Row, is_wanted: &dyn Fn(usize, &String) -> bool) -> Vec<usize> {
    let all = headings.cells().iter().enumerate();
    let wanted = all.filter(|&(column, it)| !it.is_empty() && is_wanted(column, it));
    wanted.map(|(column, _)| column).collect()
}

/// `10` for `HW1 [Total Pts: 10 Score] |123456`.
fn maximum_in_heading(heading: &str) -> Option<&str> {
    let inside = heading.rsplit_once('[')?.1.split_once(']')?.0;
    inside
        .split([' ', ':', '：'])
        .find(|word| number(word).is_some())
}

/// Its decimal mark is a point or a comma, and the other may stand between thousands, as in `1,000`.
pub(super) fn number(text: &str) -> Option<f64> {
    let (whole, fraction) = match decimal_mark(text) {
        Some(mark) => text.rsplit_once(mark)?,
        None => (text, "0"),
    };
    let whole = whole.replace(['.', ',', ' ', '\u{a0}', '\u{202f}'], "");
    (is_number(&whole) && is_number(fraction))
        .then(|| format!("{whole}.{fraction}").parse().ok())?
}

pub(super) fn decimal_mark(text: &str) -> Option<char> {
    let at = text.rfind(['.', ','])?;
    let is_thousands = text.ends_with(",000") || text.ends_with(",500");
    text[at..].chars().next().filter(|_| !is_thousands)
}

#[test]
fn numbers_are_read_as_each_language_writes_them() {
    for (text, value) in [
        ("10", 10.0),
        ("7,50", 7.5),
        ("10.000", 10.0),
        ("1,000", 1000.0),
    ] {
        assert_eq!(number(text), Some(value), "{text}");
    }
    for text in ["1,000.00", "1.000,00", "1 000,00"] {
        assert_eq!(number(text), Some(1000.0), "{text}");
    }
    assert_eq!(["", "EX", "-", "(read only)", "inf"].map(number), [None; 5]);
}
