//! The entries of a tar, gzipped or not.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use tar::{Archive, EntryType};

use super::extraction::{self, Extraction, Item, MAX_ENTRIES};
use crate::files::open_regular;
use crate::problem::Fault;
use crate::problem::units::MIB;

/// The most that may stand between two files. Long names are there, and are read into memory.
const MAX_HEADER_BYTES: u64 = MIB;

/// The bytes of a tar, gzipped or not. No more of it is read than its entries have declared.
struct Stream<'a> {
    /// `None` after the last of its members.
    gzip: Option<GzDecoder<BufReader<File>>>,
    /// In place of `gzip`.
    plain: Option<BufReader<File>>,
    allowance: &'a Cell<u64>,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = self.plain.as_mut().map_or(Ok(0), |it| it.read(buffer))?;
        while let Some(gzip) = self
            .gzip
            .as_mut()
            .filter(|_| count == 0 && !buffer.is_empty())
        {
            count = gzip.read(buffer)?;
            if count == 0 {
                // Another member may follow, or zeros that fill up a block.
                let has_more = gzip
                    .get_mut()
                    .fill_buf()?
                    .first()
                    .is_some_and(|&it| it != 0);
                let rest = self.gzip.take().filter(|_| has_more);
                self.gzip = rest.map(|gzip| GzDecoder::new(gzip.into_inner()));
            }
        }
        let left = self.allowance.get().checked_sub(count as u64);
        let too_long = || io::Error::other("a header is far too long");
        self.allowance.set(left.ok_or_else(too_long)?);
        Ok(count)
    }
}

fn open<'a>(path: &Path, allowance: &'a Cell<u64>) -> Result<Archive<Stream<'a>>, Fault> {
    let (file, _) = open_regular(path).map_err(|error| Fault::io("read", path, &error))?;
    let mut file = BufReader::new(file);
    let is_plain = (file.fill_buf()).is_ok_and(|start| start.get(257..262) == Some(b"ustar"));
    let (gzip, plain) = match is_plain {
        true => (None, Some(file)),
        false => (Some(GzDecoder::new(file)), None),
    };
    Ok(Archive::new(Stream {
        gzip,
        plain,
        allowance,
    }))
}

fn unreadable(path: &Path, error: &io::Error) -> Fault {
    extraction::unreadable(path, "gzipped tar", error)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// One of the entries that start within the first `max_bytes` has a `wanted` name.
pub(super) fn holds(
    path: &Path,
    max_bytes: u64,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<bool, Fault> {
    let (allowance, damaged) = (Cell::new(MAX_HEADER_BYTES), |why| unreadable(path, &why));
    let mut archive = open(path, &allowance)?;
    for entry in archive.entries().map_err(damaged)?.take(MAX_ENTRIES) {
        let entry = entry.map_err(damaged)?;
        if wanted(&text(&entry.path_bytes())) {
            return Ok(true);
        }
        if entry.raw_file_position().saturating_add(entry.size()) > max_bytes {
            break;
        }
        allowance.set(entry.size() + MAX_HEADER_BYTES);
    }
    Ok(false)
}

pub(super) fn extract(path: &Path, extraction: &mut Extraction) -> Result<(), Fault> {
    let (allowance, damaged) = (Cell::new(MAX_HEADER_BYTES), |why| unreadable(path, &why));
    let mut archive = open(path, &allowance)?;
    for entry in archive.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        let (name, size) = (text(&entry.path_bytes()), entry.size());
        extraction.count(size)?;
        allowance.set(size + MAX_HEADER_BYTES);
        let target = text(&entry.link_name_bytes().unwrap_or_default());
        let item = match entry.header().entry_type() {
            // `git archive` keeps its commit's id in one.
            EntryType::XGlobalHeader => continue,
            // GNU tar's label of a volume, and its folder in an incremental archive.
            kind if kind.as_byte() == b'V' => continue,
            kind if kind.as_byte() == b'D' => Item::Folder,
            EntryType::Directory => Item::Folder,
            EntryType::Regular if name.ends_with('/') => Item::Folder,
            EntryType::Symlink => Item::SymbolicLink(target),
            EntryType::Link => Item::HardLink(target),
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => Item::File {
                size,
                mode: entry.header().mode().unwrap_or(0),
                content: &mut entry,
            },
            _ => Item::Special,
        };
        // `tar -r` and `tar -u` append a newer file of the same name.
        extraction.remove_file(&name)?;
        extraction.add(&name, item)?;
    }
    // The checksum stands at the very end, and a file that is cut short lacks it.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(damaged)?;
    Ok(())
}
