//! The entries of a zip.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use zip::ZipArchive;

use super::extraction::{self, Extraction, Item};
use crate::files::names::NameEncoding;
use crate::files::open_regular;
use crate::problem::Fault;

const MAX_LINK_BYTES: u64 = 4096;

fn open(path: &Path) -> Result<ZipArchive<BufReader<File>>, Fault> {
    let (file, _) = open_regular(path).map_err(|error| Fault::io("read", path, &error))?;
    ZipArchive::new(BufReader::new(file)).map_err(|error| unreadable(path, &error))
}

fn unreadable(path: &Path, error: &dyn std::fmt::Display) -> Fault {
    extraction::unreadable(path, "zip", error)
}

pub(super) fn holds(path: &Path, wanted: &dyn Fn(&str) -> bool) -> Result<bool, Fault> {
    Ok(open(path)?.file_names().flatten().any(|name| wanted(&name)))
}

pub(super) fn extract(path: &Path, extraction: &mut Extraction) -> Result<(), Fault> {
    let mut archive = open(path)?;
    let damaged = |error| unreadable(path, &error);
    // The index gives every size, so the caps are checked before anything is written.
    for index in 0..archive.len() {
        extraction.count(archive.by_index_raw(index).map_err(damaged)?.size())?;
    }
    if extraction.skipped.is_some() && extraction.encoding.is_none() {
        extraction.encoding = NameEncoding::guess(&Vec::from_iter(archive.file_names_raw()));
    }
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(damaged)?;
        let name = match extraction.encoding {
            None => entry.name().map_err(damaged)?.into_owned(),
            known => NameEncoding::decode(known, entry.name_raw()).into_owned(),
        };
        let item = if name.ends_with(['/', '\\']) {
            Item::Folder
        } else if entry.is_symlink() {
            let mut target = String::new();
            let read = (&mut entry)
                .take(MAX_LINK_BYTES)
                .read_to_string(&mut target);
            read.map_err(|error| unreadable(path, &error))?;
            Item::SymbolicLink(target)
        } else {
            Item::File {
                size: entry.size(),
                mode: entry.unix_mode().unwrap_or(0),
                content: &mut entry,
            }
        };
        extraction.add(&name, item)?;
    }
    Ok(())
}
