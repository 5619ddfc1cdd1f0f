//! The start and the end of a stream of any length.

use std::io::Read;

#[derive(Debug, Clone)]
pub(crate) struct Excerpt {
    head: Vec<u8>,
    /// The latest bytes after `head`.
    rest: Vec<u8>,
    /// The least that is kept of either end.
    size: usize,
    /// Something between the two was dropped.
    has_gap: bool,
}

impl Default for Excerpt {
    fn default() -> Self {
        Self::new(Self::KEPT)
    }
}

impl Excerpt {
    /// Enough for a few lines.
    pub const BRIEF: usize = 2 << 10;
    /// Enough to show to a person.
    pub const KEPT: usize = 32 << 10;
    /// Enough for the longest stack trace that a runtime prints.
    pub const TRACE: usize = 256 << 10;
    /// Enough to find a verdict among debug output and quotations.
    pub const SEARCHED: usize = 4 << 20;

    pub fn new(size: usize) -> Self {
        Self {
            head: Vec::new(),
            rest: Vec::new(),
            size,
            has_gap: false,
        }
    }

    /// Reads `stream` to its end.
    pub fn of(stream: &mut dyn Read, size: usize) -> Self {
        let (mut excerpt, mut buffer) = (Self::new(size), [0; 16 << 10]);
        while let Ok(count @ 1..) = stream.read(&mut buffer) {
            excerpt.push(&buffer[..count]);
        }
        excerpt
    }

    /// It copies no more than it keeps, however long `bytes` is.
    pub(super) fn push(&mut self, bytes: &[u8]) {
        let (head, mut rest) = bytes.split_at(bytes.len().min(self.size - self.head.len()));
        self.head.extend_from_slice(head);
        if self.rest.len() + rest.len() > 2 * self.size {
            rest = &rest[rest.len().saturating_sub(self.size)..];
            self.rest.drain(..self.rest.len() + rest.len() - self.size);
            self.has_gap = true;
        }
        self.rest.extend_from_slice(rest);
    }

    pub fn head(&self) -> &[u8] {
        &self.head
    }

    pub fn is_blank(&self) -> bool {
        self.head.trim_ascii().is_empty() && self.rest.trim_ascii().is_empty()
    }

    /// Whether any of `phrases` is in the parts that were kept.
    pub fn mentions(&self, phrases: &[&str]) -> bool {
        let has = |bytes, phrase: &str| memchr::memmem::find(bytes, phrase.as_bytes()).is_some();
        let is_kept = |phrase: &&str| has(&self.head, phrase) || has(&self.rest, phrase);
        phrases.iter().any(is_kept)
    }

    /// The start and the end, with whatever was dropped between them missing.
    pub fn kept(&self) -> Vec<u8> {
        [&self.head[..], &self.rest].concat()
    }

    /// Where in [`Self::kept`] something was dropped.
    pub fn gap(&self) -> Option<usize> {
        self.has_gap.then_some(self.head.len())
    }

    pub fn tail(&self) -> Vec<u8> {
        let all = self.kept();
        all[all.len().saturating_sub(Self::KEPT)..].to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ends_are_kept_however_the_stream_is_cut_up() {
        let stream: Vec<u8> = (0..100).collect();
        for piece in 1..=100 {
            let mut excerpt = Excerpt::new(10);
            stream.chunks(piece).for_each(|bytes| excerpt.push(bytes));
            let kept = excerpt.kept();
            assert_eq!((&kept[..10], excerpt.gap()), (&stream[..10], Some(10)));
            assert!((20..=30).contains(&kept.len()) && stream.ends_with(&kept[10..]));
        }
        let whole = Excerpt::of(&mut &stream[..30], 10);
        assert_eq!((&whole.kept()[..], whole.gap()), (&stream[..30], None));
    }
}
