//! Reading and writing files with care, for every later stage: one place decodes
//! text, one writes atomically, one keeps the cache.

pub(crate) mod answer_record;
pub(crate) mod atomic;
pub(crate) mod cache;
pub(crate) mod config;
pub(crate) mod data;
pub(crate) mod dependencies;
pub(crate) mod digest;
pub(crate) mod json;
pub(crate) mod names;
pub(crate) mod outputs;
pub(crate) mod path_list;
pub(crate) mod toml;

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::problem::Fault;

/// The most bytes that file systems allow in one part of a path.
pub(crate) const MAX_NAME_BYTES: usize = 255;

/// It names a file with no folder, and is not `.` or `..`.
pub(crate) fn is_bare_name(name: &str) -> bool {
    Path::new(name).file_name() == Some(name.as_ref())
}

/// Opens a regular file. A FIFO or a device is an error, and never blocks.
pub(crate) fn open_regular(path: &Path) -> io::Result<(File, Metadata)> {
    open_with(path, 0)
}

/// [`open_regular`] for a file that an untrusted program made: a symbolic link is an error.
pub(crate) fn open_untrusted(path: &Path) -> io::Result<(File, Metadata)> {
    open_with(path, libc::O_NOFOLLOW)
}

fn open_with(path: &Path, flags: i32) -> io::Result<(File, Metadata)> {
    let flags = libc::O_NONBLOCK | flags;
    let file = File::options().read(true).custom_flags(flags).open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_file() {
        Ok((file, metadata))
    } else {
        Err(io::Error::other("it is not a regular file"))
    }
}

/// A path as people know it: from the current folder, if it lies beneath that.
pub(crate) fn relative(path: &Path) -> &Path {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path)
}

/// The canonical path of what exists, and the absolute path of what does not.
pub(crate) fn canonical_or_absolute(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}

/// The way from the folder `from` to `to`, both absolute.
pub(crate) fn way_between(from: &Path, to: &Path) -> String {
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    let up = from.iter().skip(shared).map(|_| "..".as_ref());
    let way: PathBuf = up.chain(to.iter().skip(shared)).collect();
    Path::new(".").join(way).display().to_string()
}

/// Whether `path` is `folder` or lies beneath it, once links are followed.
pub(crate) fn is_within(path: &Path, folder: &Path) -> bool {
    let folder = folder.canonicalize();
    folder.is_ok_and(|folder| path.canonicalize().is_ok_and(|it| it.starts_with(folder)))
}

/// A path as a word of a command line, where it must not look like a flag.
pub(crate) fn as_argument(path: &Path) -> String {
    match relative(path).to_string_lossy() {
        path if path.is_empty() || path.starts_with('-') => format!("./{path}"),
        path => path.into_owned(),
    }
}

/// Differs once a file has been written to or removed.
pub(crate) fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = fs::metadata(path).ok()?;
    Some((file.len(), file.modified().ok()?))
}

/// When anything was last done to a file. Unlike the time of its content, this cannot be set.
pub(crate) fn changed_at(file: &Metadata) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::new(file.ctime().max(0) as u64, file.ctime_nsec() as u32)
}

/// Copies a tree that an untrusted program may have made: links and special files are
/// left out, and every file is made executable.
pub(crate) fn copy_regular_files(from: &Path, to: &Path) -> Result<(), Fault> {
    for item in walkdir::WalkDir::new(from).follow_root_links(false) {
        let item = item.map_err(|error| Fault::io("read", from, &error.into()))?;
        let target = to.join(item.path().strip_prefix(from).unwrap_or(item.path()));
        let copy = || {
            if item.file_type().is_dir() {
                fs::create_dir_all(&target)?;
            } else if item.file_type().is_file() {
                let mut options = File::options();
                options.write(true).create(true).truncate(true).mode(0o755);
                let (mut original, _) = open_untrusted(item.path())?;
                io::copy(&mut original, &mut options.open(&target)?)?;
            }
            Ok(())
        };
        copy().map_err(|error| Fault::unwritable(&target, &error))?;
    }
    Ok(())
}

/// The record of where a problem's answers came from.
pub(crate) const ANSWER_RECORD: &str = "answers.lock";

/// Hidden files, editor backups, archiver leftovers and the record of answers, which are passed
/// over everywhere.
pub(crate) fn is_clutter(name: &str) -> bool {
    name.starts_with('.')
        || name == ANSWER_RECORD
        || name.ends_with('~')
        || (name.starts_with('#') && name.ends_with('#'))
        || [".bak", ".orig", ".swp", ".swo"]
            .iter()
            .any(|end| name.ends_with(end))
        || matches!(
            name,
            "__MACOSX" | "__pycache__" | "Thumbs.db" | "desktop.ini"
        )
}
