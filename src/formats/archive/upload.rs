//! Unpacks what a learning platform or a student has packed. Unlike a problem's archive, it is not
//! refused for one entry: that is listed, and the rest is unpacked.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::extraction::{Caps, Extraction};
use super::{tar, zip};
use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::names::NameEncoding;
use crate::files::{is_clutter, json};
use crate::formats::kinds::without_extension;
use crate::problem::Fault;

const ZIPS: [&str; 1] = [".zip"];
const TARS: [&str; 3] = [".tar.gz", ".tgz", ".tar"];
/// These are recognised so that they can be refused by name.
const OTHERS: [&str; 7] = [
    ".tar.bz2", ".tar.xz", ".tar.zst", ".rar", ".7z", ".gz", ".xz",
];
const RECORD: &str = "record.json";

/// An archive that somebody has handed in.
pub(crate) struct Upload<'a> {
    pub path: &'a Path,
    pub caps: Caps,
    /// That of its names, where the user has given it.
    pub encoding: Option<NameEncoding>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Unpacked {
    /// Canonical.
    #[serde(skip)]
    pub folder: PathBuf,
    /// Each entry that is not there, and why.
    pub skipped: Vec<(String, String)>,
    /// The encoding that its names were read in, if some are not UTF-8.
    pub encoding: Option<String>,
    pub bytes: u64,
}

pub(crate) enum UnpackError {
    /// It is damaged, too large, or of an unknown kind.
    Archive(Fault),
    /// The same archive might be unpacked at another time.
    Machine(Fault),
}

impl From<Fault> for UnpackError {
    fn from(fault: Fault) -> Self {
        Self::Machine(fault)
    }
}

impl Upload<'_> {
    /// The folder of a cache entry that holds what was handed in. Its name could decide where a
    /// program starts, so it is one that no source has.
    pub const CONTENTS: &'static str = "handed.in";

    /// The name without its extension, if it is that of an archive of any kind.
    pub fn stem(name: &str) -> Option<&str> {
        let mut all = ZIPS.iter().chain(&TARS).chain(&OTHERS);
        all.find_map(|extension| without_extension(name, extension))
    }

    pub fn unpack(&self, cache: &Cache) -> Result<Unpacked, UnpackError> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let is_among = |all: &[&str]| all.iter().any(|it| without_extension(&name, it).is_some());
        let is_tar = is_among(&TARS);
        if !is_tar && is_among(&OTHERS) {
            let fault = Fault::at(self.path, "only zip, tar and tar.gz are unpacked");
            return Err(UnpackError::Archive(
                fault.help("unpack it, and name the folder"),
            ));
        }
        let content = Key::of_file(self.path).map_err(UnpackError::Archive)?;
        let encoding = self.encoding.map(|it| it.to_string());
        let key = Dependencies::on(("upload", content, is_tar, self.caps, encoding));
        let entry = cache.entry(CacheKind::Packages, &key, |entry| self.fill(entry, is_tar))?;
        let record = entry.join(RECORD);
        let read = || Ok(json::read(&mut fs::File::open(&record)?)?);
        Ok(Unpacked {
            folder: entry.join(Self::CONTENTS),
            ..read().map_err(|error| Fault::io("read", &record, &error))?
        })
    }

    fn fill(&self, entry: &Path, is_tar: bool) -> Result<(), UnpackError> {
        let (folder, unwritable) = (entry.join(Self::CONTENTS), |it| {
            Fault::unwritable(entry, &it)
        });
        fs::create_dir(&folder).map_err(unwritable)?;
        let mut extraction = Extraction::new(self.path, &folder);
        (extraction.caps, extraction.encoding) = (self.caps, self.encoding);
        extraction.skipped = Some(Vec::new());
        let extracted = match is_tar {
            true => tar::extract(self.path, &mut extraction),
            false => zip::extract(self.path, &mut extraction),
        };
        match extracted.and_then(|()| extraction.finish()) {
            Err(fault) if extraction.has_machine_failed => return Err(fault.into()),
            Err(fault) => return Err(UnpackError::Archive(fault)),
            Ok(()) => {}
        }
        let mut skipped = extraction.skipped.unwrap_or_default();
        // Such as the links in `.venv`, which nobody misses.
        skipped.retain(|(name, _)| {
            !name
                .split('/')
                .any(|it| !matches!(it, "." | "..") && is_clutter(it))
        });
        let record = Unpacked {
            skipped,
            encoding: extraction.encoding.map(|it| it.to_string()),
            bytes: extraction.bytes,
            ..Unpacked::default()
        };
        let mut text = Vec::new();
        let written =
            json::write(&mut text, &record).and_then(|()| fs::write(entry.join(RECORD), text));
        Ok(written.map_err(unwritable)?)
    }
}
