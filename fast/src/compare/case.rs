//! Which letters count as the same.

/// How much of the difference between capital and small letters is ignored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CaseFolding {
    /// None of it.
    Off,
    /// `A` to `Z` equal `a` to `z`.
    Ascii,
    /// So do all UTF-8 letters whose other case is one letter too.
    Unicode,
}

/// The most bytes in a character.
pub(super) const LONGEST_CHARACTER: usize = 4;

/// A character, or a byte that is compared by itself.
#[derive(Debug, Clone, Copy)]
pub(super) struct Unit {
    /// The same for all that count as the same. For ASCII it is a byte.
    pub key: u32,
    pub length: usize,
}

impl CaseFolding {
    /// What `text` starts with. It must hold [`LONGEST_CHARACTER`] bytes, or all that are left.
    #[inline]
    pub(super) fn first_unit(self, text: &[u8]) -> Option<Unit> {
        let byte = *text.first()?;
        let (key, length) = match self {
            Self::Off if byte.is_ascii() => (byte.into(), 1),
            _ if byte.is_ascii() => (byte.to_ascii_lowercase().into(), 1),
            Self::Unicode if let Some(it) = first_character(text) => {
                (fold(it).into(), it.len_utf8())
            }
            _ => (u32::from(char::MAX) + u32::from(byte), 1),
        };
        Some(Unit { key, length })
    }
}

fn first_character(text: &[u8]) -> Option<char> {
    match *text {
        [] => None,
        [byte @ ..0x80, ..] => Some(byte.into()),
        // Most letters that have a case take two bytes.
        [high @ 0xc2..0xe0, low @ 0x80..0xc0, ..] => {
            char::from_u32(u32::from(high & 0x1f) << 6 | u32::from(low & 0x3f))
        }
        [first, ..] => {
            let bytes = text.get(..first.leading_ones() as usize)?;
            str::from_utf8(bytes).ok()?.chars().next()
        }
    }
}

/// Goes by way of the capital, which joins letters with two small forms, such as σ and ς.
fn fold(letter: char) -> char {
    // Its capital is I, but in Turkish it is another letter than i.
    const DOTLESS_I: char = 'ı';
    let mut upper = letter.to_uppercase();
    let capital = match (upper.next(), upper.next()) {
        (Some(capital), None) if letter != DOTLESS_I => capital,
        _ => letter,
    };
    let mut lower = capital.to_lowercase();
    match (lower.next(), lower.next()) {
        (Some(small), None) => small,
        _ => capital,
    }
}

/// How many bytes of the character at `index` come before it.
pub(super) fn bytes_into_character(text: &[u8], index: usize) -> usize {
    let reaches = |back: &usize| {
        first_character(&text[index - back..]).is_some_and(|it| it.len_utf8() > *back)
    };
    let mut backs = 1..LONGEST_CHARACTER.min(index + 1);
    backs.find(reaches).unwrap_or(0)
}

/// How many bytes at the start of each text are the same characters but for case. It stops
/// at a long run of ASCII, for which there are faster ways.
pub(super) fn common_characters(left: &[u8], right: &[u8]) -> (usize, usize) {
    const LONG_RUN: u32 = 32;
    // Folding searches tables, so pairs that agree are remembered: enough for one alphabet.
    const KNOWN_PAIRS: usize = 64;
    let mut known_pairs = [('\0', '\0'); KNOWN_PAIRS];
    let (mut passed, mut ascii) = ((0, 0), 0);
    while ascii < LONG_RUN
        && let Some(one) = first_character(&left[passed.0..])
        && let Some(other) = first_character(&right[passed.1..])
    {
        let slot = &mut known_pairs[one as usize % KNOWN_PAIRS];
        if one != other && *slot != (one, other) {
            if fold(one) != fold(other) {
                break;
            }
            *slot = (one, other);
        }
        passed = (passed.0 + one.len_utf8(), passed.1 + other.len_utf8());
        ascii = (ascii + 1) * u32::from(one.is_ascii());
    }
    passed
}
