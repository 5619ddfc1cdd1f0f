//! Digests: BLAKE3 for the cache's own keys, SHA-256 for pins that people check.

use std::hash::{Hash, Hasher};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::problem::Fault;

/// A digest of a value or of files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(blake3::Hash);

impl Key {
    /// The key of a value, usually a tuple. Other releases get other keys.
    pub fn of(value: impl Hash) -> Self {
        let mut hasher = Blake(blake3::Hasher::new());
        (env!("CARGO_PKG_VERSION"), value).hash(&mut hasher);
        Self(hasher.0.finalize())
    }

    /// The key of a file's content.
    pub fn of_file(path: &Path) -> Result<Self, Fault> {
        let key = super::open_regular(path)
            .and_then(|(file, about)| Self::of_stream(file.take(about.len())));
        key.map_err(|error| Fault::io("read", path, &error))
    }

    pub fn of_stream(stream: impl Read) -> io::Result<Self> {
        let mut hasher = blake3::Hasher::new();
        Ok(Self(hasher.update_reader(stream)?.finalize()))
    }

    /// The key of a stream in which a CR before an LF does not count, unless it starts as
    /// binary data does.
    pub fn of_text(mut stream: impl Read) -> io::Result<Self> {
        const BLOCK: u64 = 1 << 16;
        let (mut hasher, mut block) = (blake3::Hasher::new(), Vec::new());
        let (mut is_binary, mut held_crs) = (None, 0);
        while stream.by_ref().take(BLOCK).read_to_end(&mut block)? > 0 {
            let is_binary = *is_binary.get_or_insert_with(|| memchr::memchr(0, &block).is_some());
            if is_binary || (held_crs == 0 && memchr::memchr(b'\r', &block).is_none()) {
                hasher.update(&block);
            } else {
                let mut text = Vec::with_capacity(block.len());
                for &byte in &block {
                    match byte {
                        b'\r' => held_crs += 1,
                        b'\n' => held_crs = 0,
                        _ => text.resize(text.len() + std::mem::take(&mut held_crs), b'\r'),
                    }
                    text.extend((byte != b'\r').then_some(byte));
                }
                hasher.update(&text);
            }
            block.clear();
        }
        Ok(Self(hasher.finalize()))
    }

    /// The key of the names, modes and contents at and under `root`.
    pub fn of_tree(root: &Path) -> Result<Self, Fault> {
        let mut parts = Vec::new();
        for item in walkdir::WalkDir::new(root).sort_by_file_name() {
            let failed = |error: walkdir::Error| Fault::io("read", root, &error.into());
            let item = item.map_err(failed)?;
            let path = item.path();
            let is_file = item.file_type().is_file() || (item.depth() == 0 && path.is_file());
            let content = is_file.then(|| Self::of_file(path)).transpose()?;
            let mode = item.metadata().map_err(failed)?.mode() & 0o700;
            let name = path.strip_prefix(root).unwrap_or(path).to_owned();
            parts.push((name, mode, content, std::fs::read_link(path).ok()));
        }
        Ok(Self::of(parts))
    }

    /// 128 bits of it, in hex.
    pub fn hex(&self) -> String {
        self.0.to_hex()[..32].to_owned()
    }
}

struct Blake(blake3::Hasher);

impl Hasher for Blake {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        u64::from_be_bytes(self.0.finalize().as_bytes().as_chunks().0[0])
    }
}

/// The SHA-256 of a file, in lower-case hex.
pub(crate) fn sha256(path: &Path) -> Result<String, Fault> {
    let failed = |error| Fault::io("read", path, &error);
    let (mut file, _) = super::open_regular(path).map_err(failed)?;
    let (mut hasher, mut buffer) = (Sha256::new(), vec![0; 1 << 16]);
    while let count @ 1.. = file.read(&mut buffer).map_err(failed)? {
        hasher.update(&buffer[..count]);
    }
    Ok(hex(&hasher.finalize()))
}

pub(crate) fn sha256_of(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_line_ends_of_text_do_not_count() {
        let key = |text: &str| Key::of_text(text.as_bytes()).unwrap();
        // An odd length per line puts a CRLF across some block's end.
        let plain = "1\r2\n".repeat(70_000);
        let whole = Key::of_stream(plain.as_bytes()).unwrap();
        assert_eq!(key(&plain.replace('\n', "\r\n")), whole);
        assert_eq!(key("1\n2\r\n"), key("1\r\n2\n"));
        assert_ne!(key("1\r2\n"), key("12\n"));
        assert_ne!(key("\0\r\n"), key("\0\n"));
    }
}
