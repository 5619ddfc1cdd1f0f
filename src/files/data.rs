//! Opens files as people save them, and yields plain UTF-8 with LF line ends.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use crate::problem::Fault;

/// How much of a file's form is evened out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Normalization {
    /// Every byte stays.
    Nothing,
    /// A byte-order mark goes, and UTF-16 becomes UTF-8.
    Encoding,
    /// That, and CRLF becomes LF if the first line ends so.
    EncodingAndLineEnds,
}

/// How a file was saved, as far as its first bytes tell.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Form {
    /// The encoding that a byte-order mark names, and the mark's length.
    mark: Option<(&'static Encoding, usize)>,
    crlf: bool,
}

/// How many bytes are looked at to tell a file's form.
const SNIFF: usize = 4096;

impl Form {
    pub fn of(start: &[u8]) -> Self {
        let mark = Encoding::for_bom(start);
        let crlf = memchr::memchr(b'\n', start).is_some_and(|end| {
            start[..end].iter().rev().take(2).find(|&&byte| byte != 0) == Some(&b'\r')
        });
        Self { mark, crlf }
    }

    /// The part of this form that `normalization` undoes.
    fn within(self, normalization: Normalization) -> Self {
        Self {
            mark: self
                .mark
                .filter(|_| normalization != Normalization::Nothing),
            crlf: self.crlf && normalization == Normalization::EncodingAndLineEnds,
        }
    }

    /// Completes "the file ...", unless the form is plain.
    pub fn describe(self) -> Option<&'static str> {
        match self.mark {
            Some((encoding, _)) if encoding == UTF_8 => Some("starts with a byte-order mark (BOM)"),
            Some(_) => Some("is UTF-16 with a byte-order mark (BOM)"),
            None => self.crlf.then_some("has CRLF line ends"),
        }
    }
}

/// A regular file, read through [`Normalization`]. One that changes size meanwhile is an error.
pub(crate) struct DataFile {
    /// What reading it changes.
    pub changed: Form,
    /// Its size on disk.
    pub len: u64,
    reader: Plain<Whole>,
}

impl DataFile {
    pub fn open(path: &Path, normalization: Normalization) -> Result<Self, Fault> {
        let remedy = "save it as UTF-8, or set `binary = true` in problem.toml if it is not text";
        Self::open_text(path, normalization, remedy)
    }

    /// `remedy` is the help for an encoding that cannot be read.
    pub(super) fn open_text(
        path: &Path,
        normalization: Normalization,
        remedy: &str,
    ) -> Result<Self, Fault> {
        let failed = |error| Fault::io("read", path, &error);
        let (file, metadata) = super::open_regular(path).map_err(failed)?;
        let mut start = [0; SNIFF];
        let count = file.read_at(&mut start, 0).map_err(failed)?;
        let start = &start[..count];
        if normalization != Normalization::Nothing
            && let Some(cause) = unreadable_encoding(start)
        {
            return Err(Fault::at(path, cause).help(remedy));
        }
        let normalization = match is_binary(start) {
            true => Normalization::Nothing,
            false => normalization,
        };
        let (mut form, len) = (Form::of(start), metadata.len());
        if normalization == Normalization::EncodingAndLineEnds
            && count == SNIFF
            && !start.contains(&b'\n')
        {
            form.crlf = long_line_ends_in_crlf(&file).map_err(failed)?;
        }
        let changed = form.within(normalization);
        let offset = changed.mark.map_or(0, |(_, length)| length as u64);
        let reader = Plain::new(Whole { file, offset, len }, changed);
        Ok(Self {
            changed,
            len,
            reader,
        })
    }
}

impl Read for DataFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

/// A stream that may start with a byte-order mark, as plain UTF-8.
pub(crate) fn decoded(mut stream: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    stream.by_ref().take(3).read_to_end(&mut start)?;
    let form = Form::of(&start).within(Normalization::Encoding);
    start.drain(..form.mark.map_or(0, |(_, length)| length));
    Ok(Plain::new(io::Cursor::new(start).chain(stream), form))
}

/// For a first line that goes on beyond the bytes that were looked at.
fn long_line_ends_in_crlf(file: &File) -> io::Result<bool> {
    /// Room for a CR before the LF, in UTF-16 too.
    const OVERLAP: usize = 2;
    let (mut block, mut offset) = (vec![0; 1 << 16], (SNIFF - OVERLAP) as u64);
    loop {
        let count = file.read_at(&mut block, offset)?;
        if count <= OVERLAP || memchr::memchr(b'\n', &block[..count]).is_some() {
            return Ok(Form::of(&block[..count]).crlf);
        }
        offset += (count - OVERLAP) as u64;
    }
}

/// Text has no NUL character. In other data, bytes may look like a mark or a CRLF by chance.
fn is_binary(start: &[u8]) -> bool {
    match Encoding::for_bom(start) {
        Some((encoding, _)) if encoding != UTF_8 => start.chunks_exact(2).any(|it| it == [0, 0]),
        _ => memchr::memchr(0, start).is_some(),
    }
}

/// Encodings that would otherwise be misread in silence.
fn unreadable_encoding(start: &[u8]) -> Option<&'static str> {
    if start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff") {
        return Some("it is UTF-32, which assize does not read");
    }
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let all_pairs = |text: usize| {
        let mut pairs = start.chunks_exact(2);
        pairs.clone().any(|pair| pair[text] == b'\n')
            && pairs.all(|pair| is_text(pair[text]) && pair[1 - text] == 0)
    };
    (start.len() >= 4 && (all_pairs(0) || all_pairs(1)))
        .then_some("it looks like UTF-16 without a byte-order mark")
}

/// Reads a file up to the size that it had when opened.
struct Whole {
    file: File,
    offset: u64,
    len: u64,
}

impl Read for Whole {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read_at(buffer, self.offset)?;
        self.offset += count as u64;
        if self.offset > self.len || (count == 0 && !buffer.is_empty() && self.offset < self.len) {
            return Err(io::Error::other("it changed size while it was being read"));
        }
        Ok(count)
    }
}

/// Undoes a [`Form`] on a stream whose mark has been skipped.
struct Plain<R> {
    inner: R,
    utf16: Option<Decoder>,
    crlf: bool,
    /// A CR at the end of a block, which the next block may turn out to follow with LF.
    held_cr: bool,
    ended: bool,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Plain<R> {
    fn new(inner: R, form: Form) -> Self {
        let utf16 = form.mark.filter(|(encoding, _)| *encoding != UTF_8);
        Self {
            inner,
            utf16: utf16.map(|(encoding, _)| encoding.new_decoder_without_bom_handling()),
            crlf: form.crlf,
            held_cr: false,
            ended: false,
            ready: io::Cursor::default(),
        }
    }

    fn next_block(&mut self) -> io::Result<Vec<u8>> {
        let mut block = vec![0; 1 << 16];
        let count = self.inner.read(&mut block)?;
        block.truncate(count);
        self.ended = count == 0;
        if let Some(decoder) = &mut self.utf16 {
            let mut text = vec![0; count * 2 + 16];
            let (result, _, written) =
                decoder.decode_to_utf8_without_replacement(&block, &mut text, self.ended);
            if result != DecoderResult::InputEmpty {
                return Err(io::Error::other(
                    "it starts as UTF-16 but is not valid UTF-16",
                ));
            }
            text.truncate(written);
            block = text;
        }
        if self.crlf {
            let mut text = Vec::with_capacity(block.len() + 1);
            for byte in block {
                if self.held_cr && byte != b'\n' {
                    text.push(b'\r');
                }
                self.held_cr = byte == b'\r';
                if !self.held_cr {
                    text.push(byte);
                }
            }
            text.extend((self.ended && self.held_cr).then_some(b'\r'));
            block = text;
        }
        Ok(block)
    }
}

impl<R: Read> Read for Plain<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.utf16.is_none() && !self.crlf {
            return self.inner.read(buffer);
        }
        while !self.ended && self.ready.position() == self.ready.get_ref().len() as u64 {
            self.ready = io::Cursor::new(self.next_block()?);
        }
        self.ready.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8], normalization: Normalization) -> Result<Vec<u8>, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), bytes).unwrap();
        let mut data = DataFile::open(file.path(), normalization).map_err(|fault| fault.cause)?;
        let mut text = Vec::new();
        data.read_to_end(&mut text)
            .map_err(|error| error.to_string())?;
        Ok(text)
    }

    #[test]
    fn every_saved_form_reads_as_the_clean_file() {
        // An odd length per line puts a CRLF and a surrogate pair across some block's end.
        let clean = "1 ż𝄞\r2\n".repeat(70_000);
        let crlf = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
        let little: Vec<u8> = crlf.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = crlf.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for saved in [
            clean.as_bytes(),
            crlf.as_bytes(),
            &crlf.as_bytes()[3..],
            &little,
            &big,
        ] {
            assert!(read(saved, Normalization::EncodingAndLineEnds).unwrap() == clean.as_bytes());
            assert!(read(saved, Normalization::Nothing).unwrap() == saved);
        }
    }

    #[test]
    fn crlf_is_found_after_a_first_line_of_any_length() {
        for length in [SNIFF - 2, SNIFF - 1, SNIFF, SNIFF + (1 << 16) - 3, 200_000] {
            let saved = "a".repeat(length) + "\r\n";
            let text = read(saved.as_bytes(), Normalization::EncodingAndLineEnds).unwrap();
            assert_eq!(text.len(), length + 1);
        }
    }

    #[test]
    fn binary_data_keeps_bytes_that_look_like_a_mark_or_a_line_end() {
        let late_line_end = [&[7; SNIFF][..], &[0x0a0d, 0x0a0d]].concat();
        for numbers in [
            &[0x0a0d_u32, 5, 0x0a0d][..],
            &[0x0d, 0x0a0d],
            &[0xbf_bbef, 5],
            &[0x01_feff, 5],
            &[0x01_fffe, 5],
            &late_line_end,
        ] {
            let saved: Vec<_> = numbers.iter().flat_map(|it| it.to_le_bytes()).collect();
            assert!(read(&saved, Normalization::EncodingAndLineEnds).unwrap() == saved);
        }
    }

    #[test]
    fn an_encoding_that_cannot_be_read_is_named() {
        assert!(
            read(b"1\0 \x002\0\n\0", Normalization::Encoding)
                .unwrap_err()
                .contains("UTF-16 without")
        );
        assert!(
            read(b"\xff\xfe\0\x001\0\0\0", Normalization::Encoding)
                .unwrap_err()
                .contains("UTF-32")
        );
        assert!(
            read(b"\xff\xfe1\0\n", Normalization::Encoding)
                .unwrap_err()
                .contains("not valid UTF-16")
        );
    }

    #[test]
    fn a_file_cut_short_while_open_is_an_error() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), "1\n2\n3\n").unwrap();
        let mut data = DataFile::open(file.path(), Normalization::Encoding).unwrap();
        file.as_file().set_len(2).unwrap();
        assert!(data.read_to_end(&mut Vec::new()).is_err());
    }
}
