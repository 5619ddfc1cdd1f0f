//! Fits a token or a line into a width, around the byte that matters.

use crate::problem::text::visible;

#[derive(Debug, Clone, Copy)]
pub(super) struct Snippet<'a> {
    pub bytes: &'a [u8],
    /// The index that must stay in view.
    pub focus: usize,
    /// Whether the token or line goes on beyond `bytes`.
    pub cut_before: bool,
    pub cut_after: bool,
}

/// A snippet as text that is safe to show.
pub(super) struct ShownText {
    pub text: String,
    pub clipped: bool,
}

impl Snippet<'_> {
    pub fn is_whole(&self) -> bool {
        !self.cut_before && !self.cut_after
    }

    /// At most `width` columns, and a `…` at each end that goes on. A line break at the
    /// end is dropped, and spaces there become `·`.
    pub fn show(&self, width: usize) -> ShownText {
        let bytes = self.bytes.strip_suffix(b"\n").unwrap_or(self.bytes);
        let trailing = match self.cut_after {
            true => bytes.len(),
            false => bytes.trim_ascii_end().len(),
        };
        // A character has four bytes at most, so one that is split here is out of view.
        let reach = 4 * (width + 2);
        let focus = self.focus.min(bytes.len());
        let (start, end) = (focus.saturating_sub(reach), bytes.len().min(focus + reach));
        let (mut glyphs, mut index, mut before_focus) = (Vec::new(), start, 0);
        for character in characters(&bytes[start..end]) {
            glyphs.push(match character {
                b" " if index >= trailing => "·".to_owned(),
                _ => visible(character),
            });
            index += character.len();
            before_focus += usize::from(index <= focus);
        }

        // Both sides of a difference start at the same column where they can.
        let (head, lead) = (&glyphs[..before_focus], width * 2 / 3);
        let first = match fitting(glyphs.iter(), width) == glyphs.len() {
            true => 0,
            false => before_focus - fitting(head.iter().rev(), lead),
        };
        let last = first + fitting(glyphs[first..].iter(), width);
        let cut_before = self.cut_before || first > 0;
        let cut_after = self.cut_after || last < glyphs.len();
        let mark = |cut| if cut { "…" } else { "" };
        let middle = glyphs[first..last].concat();
        ShownText {
            text: [mark(cut_before), &middle, mark(cut_after)].concat(),
            clipped: cut_before || cut_after,
        }
    }
}

/// Each character, and each byte that is not part of one.
fn characters(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().split_inclusive(|_| true).map(str::as_bytes);
        valid.chain(chunk.invalid().chunks(1))
    })
}

/// How many glyphs fit in `width` columns, taking the scripts of East Asia and all
/// characters after them as wide.
fn fitting<'a>(glyphs: impl Iterator<Item = &'a String>, width: usize) -> usize {
    let columns = |character| if character < '\u{1100}' { 1 } else { 2 };
    let mut used = 0;
    let within = glyphs.take_while(|glyph| {
        used += glyph.chars().map(columns).sum::<usize>();
        used <= width
    });
    within.count()
}
