//! One input of the fuzzer as several files.
//!
//! A line `=== NAME` starts a file, and `=== NAME -> TARGET` is a symbolic link. What stands before
//! the first of those lines is the target's argument.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

pub(super) struct Entry<'a> {
    pub name: &'a [u8],
    pub link: Option<&'a [u8]>,
    pub content: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Input<'a> {
    pub argument: Vec<u8>,
    pub entries: Vec<Entry<'a>>,
}

fn path(bytes: &[u8]) -> &Path {
    OsStr::from_bytes(bytes).as_ref()
}

fn leads_down(path: &Path) -> bool {
    let mut parts = path.components();
    parts.all(|it| matches!(it, Component::Normal(_) | Component::CurDir))
}

impl<'a> Input<'a> {
    pub fn parse(data: &'a [u8]) -> Self {
        let mut input = Self::default();
        for line in data.split_inclusive(|&byte| byte == b'\n') {
            if let Some(header) = line.strip_prefix(b"=== ") {
                let header = header.strip_suffix(b"\n").unwrap_or(header);
                let arrow = memchr::memmem::find(header, b" -> ");
                input.entries.push(Entry {
                    name: &header[..arrow.unwrap_or(header.len())],
                    link: arrow.map(|at| &header[at + 4..]),
                    content: Vec::new(),
                });
            } else {
                let last = input.entries.last_mut().map(|it| &mut it.content);
                last.unwrap_or(&mut input.argument).extend(line);
            }
        }
        input
    }

    /// The rest of the argument's line that starts with `flag`.
    pub fn flag(&self, flag: &str) -> Option<&str> {
        let mut lines = str::from_utf8(&self.argument).ok()?.lines();
        lines.find_map(|line| line.strip_prefix(flag)?.strip_prefix(' '))
    }

    /// That value as a path in `folder`.
    pub fn path_of(&self, flag: &str, folder: &Path) -> Option<PathBuf> {
        let name = self.flag(flag).filter(|it| leads_down(it.as_ref()))?;
        Some(folder.join(name))
    }

    /// Writes the entries that can have a place in `folder`, and returns their paths.
    pub fn write(&self, folder: &Path) -> Vec<PathBuf> {
        fs::create_dir_all(folder).unwrap();
        let write = |entry: &Entry| {
            let (name, link) = (path(entry.name), entry.link.map(path));
            (leads_down(name) && link.is_none_or(leads_down)).then_some(())?;
            let place = folder.join(name);
            fs::create_dir_all(place.parent()?).ok()?;
            let made = match link {
                Some(target) => std::os::unix::fs::symlink(target, &place),
                None => fs::write(&place, &entry.content),
            };
            made.ok().map(|()| place)
        };
        self.entries.iter().filter_map(write).collect()
    }
}
