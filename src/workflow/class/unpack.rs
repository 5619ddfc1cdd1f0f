//! Makes trees of what a student handed in: files get their own names back, and archives are
//! unpacked. Both go to the cache, and the submissions stay as they are.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use super::student::Attempt;
use super::tree::{Tree, joined};
use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::names::NameEncoding;
use crate::files::{MAX_NAME_BYTES, is_bare_name, open_regular};
use crate::formats::{Caps, UnpackError, Upload};
use crate::language::Languages;
use crate::problem::Fault;
use crate::problem::units::MIB;

/// The most that all the archives of one attempt may expand to.
const MAX_BYTES: u64 = 256 * MIB;
const MAX_ENTRIES: usize = 20_000;
/// Archives in archives count too.
const MAX_ARCHIVES: usize = 16;

/// Serves one student.
pub(super) struct Unpacker<'a> {
    languages: &'a Languages,
    cache: &'a Cache,
    encoding: Option<NameEncoding>,
    /// The files that are not there, and why.
    pub skipped: Vec<(String, String)>,
    /// The files and archives that could not be read, and why. They may have held a program.
    pub unusable: Vec<(String, String)>,
}

impl<'a> Unpacker<'a> {
    pub fn new(languages: &'a Languages, cache: &'a Cache, encoding: Option<NameEncoding>) -> Self {
        Self {
            languages,
            cache,
            encoding,
            skipped: Vec::new(),
            unusable: Vec::new(),
        }
    }

    pub fn open(&mut self, attempt: &Attempt) -> Result<Tree, Fault> {
        let folder = match attempt {
            Attempt::Folder(folder) => folder.clone(),
            Attempt::Files(files) => self.gather(files)?,
        };
        Ok(Tree::read(folder, String::new(), self.languages))
    }

    /// A folder with a copy of each file under its name.
    fn gather(&mut self, files: &[(PathBuf, String)]) -> Result<PathBuf, Fault> {
        let (mut usable, mut names) = (Vec::new(), HashSet::new());
        for (path, name) in files {
            let is_plain =
                is_bare_name(name) && name.len() <= MAX_NAME_BYTES && !name.contains('\0');
            let why = match Key::of_file(path) {
                Err(fault) => fault.cause,
                Ok(_) if !is_plain => "no file can have this name".to_owned(),
                Ok(_) if !names.insert(name) => "another file has this name".to_owned(),
                Ok(content) => {
                    usable.push((path, (name, content)));
                    continue;
                }
            };
            self.unusable.push((name.clone(), why));
        }
        let key = Dependencies::on(("files", Vec::from_iter(usable.iter().map(|it| it.1))));
        let entry = self.cache.entry(CacheKind::Packages, &key, |entry| {
            let folder = entry.join(Upload::CONTENTS);
            let copy = || {
                fs::create_dir(&folder)?;
                usable.iter().try_for_each(|(path, (name, _))| {
                    let mut copy = File::create_new(folder.join(name))?;
                    io::copy(&mut open_regular(path)?.0, &mut copy).map(drop)
                })
            };
            copy().map_err(|error| Fault::unwritable(&folder, &error))
        })?;
        Ok(entry.join(Upload::CONTENTS))
    }

    /// Adds a tree for each archive in the trees from `next` on. The error is never the student's fault.
    pub fn add_archives(&mut self, trees: &mut Vec<Tree>, mut next: usize) -> Result<(), Fault> {
        let (mut bytes, mut count) = (MAX_BYTES, 0);
        while let Some(tree) = trees.get(next) {
            let archives = tree.items.iter().filter(|it| it.is_archive());
            let archives = archives.map(|it| (tree.folder.join(&it.path), tree.name_of(&it.path)));
            for (path, name) in Vec::from_iter(archives) {
                count += 1;
                if count > MAX_ARCHIVES {
                    let why = format!("it is not unpacked: there are over {MAX_ARCHIVES} archives");
                    self.unusable.push((name, why));
                    continue;
                }
                let upload = Upload {
                    path: &path,
                    caps: Caps {
                        bytes,
                        entries: MAX_ENTRIES,
                    },
                    encoding: self.encoding,
                };
                match upload.unpack(self.cache) {
                    Ok(unpacked) => {
                        bytes = bytes.saturating_sub(unpacked.bytes);
                        let skipped = unpacked.skipped.into_iter();
                        (self.skipped).extend(skipped.map(|(it, why)| (joined(&name, &it), why)));
                        trees.push(Tree::read(unpacked.folder, name, self.languages));
                    }
                    Err(UnpackError::Archive(fault)) => self.unusable.push((name, fault.cause)),
                    Err(UnpackError::Machine(fault)) => return Err(fault),
                }
            }
            next += 1;
        }
        Ok(())
    }
}
