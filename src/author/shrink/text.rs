//! An input as lines of tokens, and the order in which one input is smaller than another.

use std::ops::Range;
use std::rc::Rc;

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Token {
    /// Written without a plus sign or leading zeros.
    Number(i64),
    Word(Rc<[u8]>),
}

pub(super) type TokenLine = Vec<Token>;

impl Token {
    pub fn new(bytes: &[u8]) -> Self {
        let text = str::from_utf8(bytes).unwrap_or_default();
        match text.parse() {
            Ok(number) if itoa::Buffer::new().format(number) == text => Self::Number(number),
            _ => Self::Word(bytes.into()),
        }
    }

    pub fn number(&self) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Word(_) => None,
        }
    }

    /// Its value, if that could be a count.
    pub fn count(&self) -> Option<usize> {
        self.number()?.try_into().ok()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(&mut bytes);
        bytes
    }

    /// Without some of its characters, unless that leaves none.
    pub fn without(&self, range: Range<usize>) -> Option<Self> {
        let mut bytes = self.bytes();
        cut(&mut bytes, range)?;
        (!bytes.is_empty()).then(|| Self::new(&bytes))
    }

    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Number(number) => out.extend(itoa::Buffer::new().format(*number).as_bytes()),
            Self::Word(word) => out.extend_from_slice(word),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Text(pub Vec<TokenLine>);

impl Text {
    /// Forgets how the tokens of a line were spaced.
    pub fn tokenize(bytes: &[u8]) -> Self {
        let row = |line: &[u8]| {
            let words = line.split(u8::is_ascii_whitespace);
            let words = words.filter(|word| !word.is_empty());
            words.map(Token::new).collect()
        };
        Self(lines(bytes).map(row).collect())
    }

    /// Keeps tabs and carriage returns within tokens, and further spaces as empty tokens.
    pub fn verbatim(bytes: &[u8]) -> Self {
        let row = |line: &[u8]| line.split(|&byte| byte == b' ').map(Token::new).collect();
        Self(lines(bytes).map(row).collect())
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for row in &self.0 {
            for (column, token) in row.iter().enumerate() {
                if column > 0 {
                    bytes.push(b' ');
                }
                token.write(&mut bytes);
            }
            bytes.push(b'\n');
        }
        bytes
    }

    /// Every step lowers this, so shrinking ends: lines, tokens, characters, magnitudes.
    pub fn weight(&self) -> (usize, usize, usize, u128) {
        let tokens = self.0.iter().flatten();
        let numbers = tokens.clone().filter_map(Token::number);
        let magnitude = numbers.map(|number| u128::from(number.unsigned_abs()));
        let characters = self.bytes().len();
        (self.0.len(), tokens.count(), characters, magnitude.sum())
    }
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line))
}

/// Removes `range`, if `items` has it.
pub(super) fn cut<T>(items: &mut Vec<T>, range: Range<usize>) -> Option<()> {
    (range.end <= items.len()).then(|| drop(items.drain(range)))
}

/// All of `0..length`, then its halves, its quarters and so on, down to each item.
pub(super) fn chunks(length: usize) -> impl Iterator<Item = Range<usize>> {
    let halved = |&size: &usize| (size > 1).then(|| size.div_ceil(2));
    std::iter::successors((length > 0).then_some(length), halved).flat_map(move |size| {
        let starts = (0..length).step_by(size);
        starts.map(move |start| start..length.min(start + size))
    })
}

/// Numbers nearer to `least` than `number` is: first the nearest, then ever shorter steps.
/// A negative number goes towards 0.
pub(super) fn steps_down(number: i64, least: i64) -> impl Iterator<Item = i64> {
    let least = if number < least { number.max(0) } else { least };
    let gap = i128::from(number) - i128::from(least);
    let jumps = [0, gap.signum(), 2 * gap.signum(), gap / 1000];
    let steps = std::iter::successors(Some(gap / 2), |step| Some(step / 2));
    let steps = steps.take_while(|&step| step != 0).map(move |s| gap - s);
    let mut seen = Vec::new();
    let nearer = jumps.into_iter().chain(steps).filter(move |&left| {
        let is_new = left.abs() < gap.abs() && !seen.contains(&left);
        seen.push(left);
        is_new
    });
    nearer.map(move |left| least + left as i64)
}
