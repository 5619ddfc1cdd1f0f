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
}

impl Count {
    pub fn value(self, test: &[Vec<TokenLine>]) -> Option<usize> {
        self.place.value(test)?.checked_sub(self.less)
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
    Fixed(usize),
    Free,
}

impl LineShape {
    pub fn fits(self, row: &TokenLine, test: &[Vec<TokenLine>]) -> bool {
        match (self, &row[..]) {
            (Self::List(count), _) => count.value(test) == Some(row.len()),
            (Self::Word(count), [word]) => count.value(test) == Some(word.bytes().len()),
            (Self::Counted, [count, items @ ..]) => count.count() == Some(items.len()),
            (Self::Word(_) | Self::Counted, _) => false,
            (Self::Fixed(width), _) => row.len() == width,
            (Self::Free, _) => true,
        }
    }

    /// How many fields a line has. The items of a list are all one field.
    pub fn fields(self) -> usize {
        match self {
            Self::List(_) | Self::Word(_) => 1,
            Self::Counted => 2,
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

#[derive(Debug, Clone)]
pub(super) struct InputLayout {
    /// The first line is the number of tests; otherwise there is one.
    pub repeats: bool,
    pub parts: Vec<InputPart>,
}

impl InputLayout {
    /// The tests of `text`, if it has this layout.
    pub fn read(&self, text: &Text) -> Option<Vec<Subtest>> {
        let (count, mut rest) = tests_and_body(text, self.repeats)?;
        let mut tests = Vec::new();
        for _ in 0..count {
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
        let head = self.repeats.then_some(count).into_iter();
        Text(head.chain(tests.flatten().flatten().cloned()).collect())
    }

    /// Whether every count of `test` is in step with what it counts.
    pub fn is_consistent(&self, test: &Subtest) -> bool {
        self.parts.iter().zip(test).all(|(part, rows)| {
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

/// The number of tests, and the lines that hold them.
pub(super) fn tests_and_body(text: &Text, repeats: bool) -> Option<(usize, &[TokenLine])> {
    if !repeats {
        return Some((1, &text.0));
    }
    let (head, body) = text.0.split_first()?;
    match &head[..] {
        [count] => Some((count.count().filter(|&count| count <= body.len())?, body)),
        _ => None,
    }
}
