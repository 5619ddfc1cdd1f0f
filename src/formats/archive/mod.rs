//! Reads zips and tars, and unpacks them into the cache.

mod extraction;
mod tar;
mod upload;
mod zip;

use std::path::{Path, PathBuf};

use super::kinds::without_extension;
use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::problem::Fault;
pub(crate) use extraction::Caps;
use extraction::Extraction;
pub(super) use extraction::MAX_BYTES;
pub(crate) use upload::{UnpackError, Upload};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ArchiveKind {
    Zip,
    Tar,
}

const EXTENSIONS: [(&str, ArchiveKind); 4] = [
    (".zip", ArchiveKind::Zip),
    (".kpp", ArchiveKind::Zip),
    (".tgz", ArchiveKind::Tar),
    (".tar.gz", ArchiveKind::Tar),
];

/// The name without its extension, and the kind, if it is an archive's.
pub(super) fn split_name(name: &str) -> Option<(&str, ArchiveKind)> {
    let split = |&(extension, kind)| Some((without_extension(name, extension)?, kind));
    EXTENSIONS.iter().find_map(split)
}

impl ArchiveKind {
    pub fn of(name: &str) -> Option<Self> {
        split_name(name).map(|(_, kind)| kind)
    }

    /// Some file in the archive is `wanted`, by its folders and its name. A tar has no
    /// index, so it is read from its start, and for no more than `max_bytes`.
    pub fn holds(
        self,
        path: &Path,
        max_bytes: u64,
        wanted: &dyn Fn(&str, &str) -> bool,
    ) -> Result<bool, Fault> {
        let is_wanted = |path: &str| {
            let path = path.replace('\\', "/");
            let (folders, name) = path.rsplit_once('/').unwrap_or(("", &path));
            wanted(folders, name)
        };
        match self {
            Self::Zip => zip::holds(path, &is_wanted),
            Self::Tar => tar::holds(path, max_bytes, &is_wanted),
        }
    }

    /// The canonical folder with the archive's contents.
    pub fn unpack(self, path: &Path, cache: &Cache) -> Result<PathBuf, Fault> {
        let archive = Dependencies::on(format!("{self:?}")).file(path);
        cache.entry(CacheKind::Packages, &archive, |folder| {
            let mut extraction = Extraction::new(path, folder);
            match self {
                Self::Zip => zip::extract(path, &mut extraction)?,
                Self::Tar => tar::extract(path, &mut extraction)?,
            }
            extraction.finish()
        })
    }
}
