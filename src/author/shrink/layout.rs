//! The format of an input: which number counts which lines, tokens or characters.

use super::text::{Text, Token, TokenLine};

/// A number on a line that a test has once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub part: usize,
    pub column: usize,
}

impl Place {
    pub fn value(self, test: &[Vec<TokenLine>]) -> Option<usize> {
        test[self.part].first()?.get(self.column)?.count()
    }

    pub fn set(self, test: &mut Subtest, value: usize) {
        test[self.part][0][self.column] = Token::Number(value as i64);
    }
}

/// How many there are of something: a number, or one less, as a tree has edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Count {
    pub place: Place,
    pub less: usize,
    /// 2 where it counts pairs, such as those of brackets; otherwise 1.
    pub times: usize,
}

impl Count {
    pub fn value(self, test: &[Vec<TokenLine>]) -> Option<usize> {
        (self.place.value(test)?.checked_sub(self.less))?.checked_mul(self.times)
    }

    /// Both count the same things.
    pub fn is_in_step_with(self, other: Self) -> bool {
        (self.place, self.less) == (other.place, other.less)
    }
}

/// What each line of a part holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LineShape {
    /// As many tokens as an earlier number says.
    List(Count),
    /// One word, as long as an earlier number says.
    Word(Count),
    /// A count, and that many tokens.
    Counted,
    /// A count, and one word of that length.
    CountedWord,
    Fixed(usize),
    Free,
}

impl LineShape {
    pub fn fits(self, row: &TokenLine, test: &[Vec<TokenLine>]) -> bool {
        match (self, &row[..]) {
            (Self::List(count), _) => count.value(test) == Some(row.len()),
            (Self::Word(count), [word]) => count.value(test) == Some(word.bytes().len()),
            (Self::Counted, [count, items @ ..]) => count.count() == Some(items.len()),
            (Self::CountedWord, [count, word]) => count.count() == Some(word.bytes().len()),
            (Self::Word(_) | Self::Counted | Self::CountedWord, _) => false,
            (Self::Fixed(width), _) => row.len() == width,
            (Self::Free, _) => true,
        }
    }

    /// How many fields a line has. The items of a list are all one field.
    pub fn fields(self) -> usize {
        match self {
            Self::List(_) | Self::Word(_) => 1,
            Self::Counted | Self::CountedWord => 2,
            Self::Fixed(width) => width,
            Self::Free => 4,
        }
    }

    pub fn field(self, column: usize) -> usize {
        column.min(self.fields() - 1)
    }
}

/// One line, or a counted run of lines that are alike.
#[derive(Debug, Clone, Copy)]
pub(super) struct InputPart {
    pub lines: Option<Count>,
    pub shape: LineShape,
}

impl InputPart {
    pub fn counts(&self) -> impl Iterator<Item = Count> + use<> {
        let within = match self.shape {
            LineShape::List(count) | LineShape::Word(count) => Some(count),
            _ => None,
        };
        self.lines.into_iter().chain(within)
    }
}

/// One of the tests in an input: the lines of each part.
pub(super) type Subtest = Vec<Vec<TokenLine>>;

/// How many tests an input has.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Repeats {
    Once,
    /// The first line says.
    Counted,
    /// They go on to the end, or to this last line.
    Until(Option<TokenLine>),
}

#[derive(Debug, Clone)]
pub(super) struct InputLayout {
    pub repeats: Repeats,
    pub parts: Vec<InputPart>,
}

impl InputLayout {
    /// The tests of `text`, if it has this layout.
    pub fn read(&self, text: &Text) -> Option<Vec<Subtest>> {
        let (count, mut rest) = tests_and_body(text, &self.repeats)?;
        let mut tests = Vec::new();
        while count.map_or(!rest.is_empty(), |count| tests.len() < count) {
            let mut test = Subtest::new();
            for part in &self.parts {
                let lines = part.lines.map_or(Some(1), |count| count.value(&test))?;
                let rows = rest.split_off(..lines)?;
                if !rows.iter().all(|row| part.shape.fits(row, &test)) {
                    return None;
                }
                test.push(rows.to_vec());
            }
            tests.push(test);
        }
        rest.is_empty().then_some(tests)
    }

    pub fn write<'a>(&self, tests: impl Iterator<Item = &'a Subtest> + Clone) -> Text {
        let count = vec![Token::Number(tests.clone().count() as i64)];
        let (head, last) = match &self.repeats {
            Repeats::Once => (None, None),
            Repeats::Counted => (Some(count), None),
            Repeats::Until(last) => (None, last.clone()),
        };
        let body = tests.flatten().flatten().cloned();
        Text(head.into_iter().chain(body).chain(last).collect())
    }

    /// Whether every count of `test` is in step with what it counts.
    pub fn is_consistent(&self, test: &Subtest) -> bool {
        let ends_early =
            matches!(&self.repeats, Repeats::Until(Some(last)) if test[0].first() == Some(last));
        !ends_early
            && self.parts.iter().zip(test).all(|(part, rows)| {
                part.lines.map_or(Some(1), |count| count.value(test)) == Some(rows.len())
                    && rows.iter().all(|row| part.shape.fits(row, test))
            })
    }

    pub fn is_count(&self, place: Place) -> bool {
        let mut counts = self.parts.iter().flat_map(InputPart::counts);
        counts.any(|count| count.place == place)
    }

    /// The numbers that could count or bound what follows them.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        const WIDEST_HEADER: usize = 8;
        let parts = self.parts.iter().enumerate();
        parts.flat_map(|(part, InputPart { lines, shape })| {
            let width = match (lines, shape) {
                (None, &LineShape::Fixed(width @ ..=WIDEST_HEADER)) => width,
                _ => 0,
            };
            (0..width).map(move |column| Place { part, column })
        })
    }
}

/// The number of tests where that is known ahead, and the lines that hold them.
pub(super) fn tests_and_body<'a>(
    text: &'a Text,
    repeats: &Repeats,
) -> Option<(Option<usize>, &'a [TokenLine])> {
    match (repeats, &text.0[..]) {
        (Repeats::Once, body) => Some((Some(1), body)),
        (Repeats::Counted, [head, body @ ..]) if head.len() == 1 => {
            let count = head[0].count().filter(|&count| count <= body.len())?;
            Some((Some(count), body))
        }
        (Repeats::Until(None), body) => Some((None, body)),
        (Repeats::Until(Some(end)), [body @ .., last]) if last == end => Some((None, body)),
        _ => None,
    }
}
