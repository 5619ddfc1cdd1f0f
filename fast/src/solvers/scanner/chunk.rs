//! What the decoders of a chunk have in common.

/// The blanks that open a chunk, so that a decoder may look this far back from a word's end.
pub const MARGIN: usize = 16;

/// What a chunk held.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub struct Decoded {
    /// How many words were decoded.
    pub numbers: usize,
    pub line_breaks: u64,
    /// Whether a word that is no number follows them.
    pub stuck: bool,
}

/// Splits `text` into blocks of 64 bytes, and a last one that is filled up with blanks.
#[cfg(target_arch = "x86_64")]
pub fn blocks(text: &[u8]) -> (&[[u8; 64]], [u8; 64]) {
    let (whole, rest) = text.as_chunks();
    let mut last = [b' '; 64];
    last[..rest.len()].copy_from_slice(rest);
    (whole, last)
}

/// A byte shuffle's table that maps each blank, by its low four bits, to itself, and maps no
/// other byte to itself.
#[cfg(target_arch = "x86_64")]
pub const BLANKS: [u8; 16] = *b" \0\0\0\0\0\0\0\0\t\n\x0b\x0c\r\0\0";
