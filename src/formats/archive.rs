//! Unpacks a zip into the cache. Nothing is written outside its own folder, no link in
//! it leads out, and it cannot expand past the caps.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::files::open_regular;
use crate::problem::Fault;
use crate::problem::units::{GIB, show_size};

/// The most that a zip may expand to.
const MAX_BYTES: u64 = 8 * GIB;
const MAX_ENTRIES: usize = 500_000;
/// The most parts in an entry's path.
const MAX_DEPTH: usize = 64;
const MAX_LINK_BYTES: u64 = 4096;

type Archive = ZipArchive<BufReader<File>>;

pub(super) fn is_archive_name(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, last)| last);
    extension.eq_ignore_ascii_case("zip") || extension.eq_ignore_ascii_case("kpp")
}

/// Some file in the zip has one of these names.
pub(super) fn holds_any(path: &Path, names: &[&str]) -> Result<bool, Fault> {
    let archive = open(path)?;
    let is_named = |name: &str| names.contains(&name.rsplit(['/', '\\']).next().unwrap_or(name));
    let mut entries = archive.file_names().flatten();
    Ok(entries.any(|name| is_named(&name)))
}

/// The canonical folder with the zip's contents.
pub(super) fn unpack(path: &Path, cache: &Cache) -> Result<PathBuf, Fault> {
    let zip = Dependencies::on("zip").file(path);
    cache.entry(CacheKind::Packages, &zip, |folder| {
        extract(path, &mut open(path)?, folder)
    })
}

fn open(path: &Path) -> Result<Archive, Fault> {
    let (file, _) = open_regular(path).map_err(|error| Fault::io("read", path, &error))?;
    ZipArchive::new(BufReader::new(file)).map_err(|error| unreadable(path, error))
}

fn unreadable(path: &Path, error: impl std::fmt::Display) -> Fault {
    Fault::at(path, format!("cannot read it as a zip: {error}"))
        .help("fetch it again, or unpack it with another tool and name the folder")
}

fn extract(path: &Path, archive: &mut Archive, folder: &Path) -> Result<(), Fault> {
    let refuse = |cause: String| {
        Fault::at(path, cause).help("if you trust it, unpack it yourself and name the folder")
    };
    let unwritten = |name: &str, error| Fault::io(&format!("unpack `{name}` from"), path, &error);
    if archive.len() > MAX_ENTRIES {
        return Err(refuse(format!("it has more than {MAX_ENTRIES} entries")));
    }
    let mut total = 0_u64;
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index);
        total = total.saturating_add(entry.map_err(|error| unreadable(path, error))?.size());
    }
    if total > MAX_BYTES {
        let (size, cap) = (show_size(total), show_size(MAX_BYTES));
        let cause = format!("it expands to {size}, over the cap of {cap}");
        return Err(refuse(cause));
    }
    // Links are made last, so that nothing is ever written through one.
    let mut links = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index);
        let mut entry = entry.map_err(|error| unreadable(path, error))?;
        let name = entry.name().map_err(|error| unreadable(path, error))?;
        let name = name.replace('\\', "/");
        let inner = enclosed(&name).map_err(|why| refuse(format!("its entry `{name}` {why}")))?;
        let target = folder.join(inner);
        let (size, mode) = (entry.size(), entry.unix_mode().unwrap_or(0));
        let written = if name.ends_with('/') {
            fs::create_dir_all(&target)
        } else if entry.is_symlink() {
            let mut text = String::new();
            let read = (&mut entry).take(MAX_LINK_BYTES).read_to_string(&mut text);
            links.push((name.clone(), target.clone(), text));
            read.and_then(|_| fs::create_dir_all(target.parent().unwrap_or(folder)))
        } else {
            write_file(&mut entry, size, mode, &target)
        };
        written.map_err(|error| unwritten(&name, error))?;
    }
    // Every folder above a link exists by now, so no link is made inside another.
    for (name, link, target) in &links {
        symlink(target, link).map_err(|error| unwritten(name, error))?;
    }
    for (name, link, target) in &links {
        if !stays_inside(folder, link, target) {
            let cause = format!("its symbolic link `{name}` leads out of it");
            return Err(refuse(cause));
        }
    }
    Ok(())
}

/// An entry's name as a path that stays inside the folder, or what is wrong with it.
fn enclosed(name: &str) -> Result<PathBuf, String> {
    let parts = || name.split('/').filter(|part| !matches!(*part, "" | "."));
    if name.starts_with('/') || parts().any(|part| part == "..") {
        Err("would be written outside its folder".to_owned())
    } else if parts().count() > MAX_DEPTH {
        Err(format!("is nested more than {MAX_DEPTH} deep"))
    } else {
        Ok(parts().collect())
    }
}

fn write_file(content: &mut impl Read, size: u64, mode: u32, path: &Path) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mode = if mode & 0o100 == 0 { 0o644 } else { 0o755 };
    let mut options = File::options();
    let mut file = options.write(true).create_new(true).mode(mode).open(path)?;
    // The caps were checked against the declared size, so no more may be written.
    if io::copy(&mut content.take(size + 1), &mut file)? == size {
        Ok(())
    } else {
        Err(io::Error::other("it is not of the size that it declares"))
    }
}

/// Follows a link step by step: it must never be outside `folder`, even on the way,
/// since the folder is yet to be moved. A link that dangles inside is left to the reader.
fn stays_inside(folder: &Path, link: &Path, target: &str) -> bool {
    let mut place = link.parent().unwrap_or(folder).to_owned();
    !target.starts_with('/')
        && target.split('/').all(|part| {
            place.push(part);
            match fs::canonicalize(&place) {
                Ok(real) => place = real,
                Err(_) => return true,
            }
            place.starts_with(folder)
        })
}
