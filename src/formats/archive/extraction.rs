//! Writes an archive's entries out. Nothing is written outside their folder, no link among them
//! leads out, and they cannot expand past the caps.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::{Path, PathBuf};

use crate::problem::Fault;
use crate::problem::units::{GIB, show_size};

/// The most that an archive may expand to.
pub(in crate::formats) const MAX_BYTES: u64 = 8 * GIB;
pub(super) const MAX_ENTRIES: usize = 500_000;
/// The most parts in an entry's path.
const MAX_DEPTH: usize = 64;

pub(super) enum Item<'a> {
    Folder,
    File {
        content: &'a mut dyn Read,
        size: u64,
        mode: u32,
    },
    /// With the text of its target.
    SymbolicLink(String),
    /// With the name of the earlier entry that it repeats.
    HardLink(String),
    /// A FIFO, a device or the like.
    Special,
}

pub(super) struct Extraction<'a> {
    archive: &'a Path,
    folder: &'a Path,
    entries: usize,
    bytes: u64,
    /// Each name, place and target. They are made last, so that nothing is written through one.
    links: Vec<(String, PathBuf, String)>,
}

impl<'a> Extraction<'a> {
    pub fn new(archive: &'a Path, folder: &'a Path) -> Self {
        Self {
            archive,
            folder,
            entries: 0,
            bytes: 0,
            links: Vec::new(),
        }
    }

    /// Counts an entry of this size towards the caps; call it before [`Self::add`].
    pub fn count(&mut self, size: u64) -> Result<(), Fault> {
        (self.entries, self.bytes) = (self.entries + 1, self.bytes.saturating_add(size));
        if self.entries > MAX_ENTRIES {
            return Err(self.refuse(format!("it has more than {MAX_ENTRIES} entries")));
        }
        if self.bytes > MAX_BYTES {
            let (size, cap) = (show_size(self.bytes), show_size(MAX_BYTES));
            return Err(self.refuse(format!(
                "it expands to {size} or more, over the cap of {cap}"
            )));
        }
        Ok(())
    }

    pub fn add(&mut self, name: &str, item: Item) -> Result<(), Fault> {
        let name = name.replace('\\', "/");
        let place = self.place(&name, &name)?;
        let make_parent = || fs::create_dir_all(place.parent().unwrap_or(self.folder));
        let written = match item {
            Item::Folder => fs::create_dir_all(&place),
            Item::File {
                content,
                size,
                mode,
            } => make_parent().and_then(|()| write_file(content, size, mode, &place)),
            Item::SymbolicLink(target) => {
                self.links.push((name.clone(), place.clone(), target));
                make_parent()
            }
            Item::HardLink(original) => {
                let original = self.place(&original.replace('\\', "/"), &name)?;
                make_parent().and_then(|()| fs::hard_link(original, &place))
            }
            Item::Special => {
                let cause = format!("its entry `{name}` is not a file, a folder or a link");
                return Err(self.refuse(cause));
            }
        };
        written.map_err(|error| self.unwritten(&name, &error))
    }

    /// Removes the file that an earlier entry of this name wrote, if any did.
    pub fn remove_file(&self, name: &str) -> Result<(), Fault> {
        let _ = fs::remove_file(self.place(&name.replace('\\', "/"), name)?);
        Ok(())
    }

    pub fn finish(self) -> Result<(), Fault> {
        // Every folder above a link exists by now, so no link is made inside another.
        for (name, link, target) in &self.links {
            symlink(target, link).map_err(|error| self.unwritten(name, &error))?;
        }
        for (name, link, target) in &self.links {
            if !stays_inside(self.folder, link, target) {
                return Err(self.refuse(format!("its symbolic link `{name}` leads out of it")));
            }
        }
        Ok(())
    }

    /// Where `path`, which the entry called `name` gives, lies in the folder.
    fn place(&self, path: &str, name: &str) -> Result<PathBuf, Fault> {
        let refuse = |why| self.refuse(format!("its entry `{name}` {why}"));
        Ok(self.folder.join(enclosed(path).map_err(refuse)?))
    }

    fn refuse(&self, cause: String) -> Fault {
        let help = "if you trust it, unpack it yourself and name the folder";
        Fault::at(self.archive, cause).help(help)
    }

    fn unwritten(&self, name: &str, error: &io::Error) -> Fault {
        Fault::io(&format!("unpack `{name}` from"), self.archive, error)
    }
}

/// The fault of an archive that is damaged, or is not a `kind` at all.
pub(super) fn unreadable(path: &Path, kind: &str, error: &dyn std::fmt::Display) -> Fault {
    Fault::at(path, format!("cannot read it as a {kind}: {error}"))
        .help("fetch it again, or unpack it with another tool and name the folder")
}

/// An entry's name as a path that stays inside the folder, or what is wrong with it.
fn enclosed(name: &str) -> Result<PathBuf, String> {
    let parts = || name.split('/').filter(|part| !matches!(*part, "" | "."));
    if name.starts_with('/') || parts().any(|part| part == "..") {
        Err("leads outside its folder".to_owned())
    } else if parts().count() > MAX_DEPTH {
        Err(format!("is nested more than {MAX_DEPTH} deep"))
    } else {
        Ok(parts().collect())
    }
}

fn write_file(content: &mut dyn Read, size: u64, mode: u32, path: &Path) -> io::Result<()> {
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
