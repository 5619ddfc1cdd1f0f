//! The seal of an entry: a digest of all that it holds.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use walkdir::WalkDir;

use crate::files::changed_at;
use crate::files::digest::Key;
use crate::problem::Fault;

const SEAL: &str = "seal";
/// How the entry's files stood when they last matched the seal.
const STAMPS: &str = "stamps";

/// How an entry is held against its seal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SealCheck {
    /// All of it is read.
    Contents,
    /// It is read only if a file has been touched since it last matched.
    StampsFirst,
}

impl SealCheck {
    pub fn seal(self, entry: &Path) -> Result<(), Fault> {
        let seal = Key::of_tree(&entry.join("files"))?.hex();
        let write = |name, text: &str| {
            fs::write(entry.join(name), text).map_err(|error| Fault::unwritable(entry, &error))
        };
        if self == Self::StampsFirst {
            write(STAMPS, &stamps(entry, &seal))?;
        }
        write(SEAL, &seal)
    }

    pub fn is_sealed(self, entry: &Path) -> bool {
        let Ok(seal) = fs::read_to_string(entry.join(SEAL)) else {
            return false;
        };
        let stamps = (self == Self::StampsFirst).then(|| stamps(entry, &seal));
        if stamps.is_some() && stamps == fs::read_to_string(entry.join(STAMPS)).ok() {
            return true;
        }
        let matches = Key::of_tree(&entry.join("files")).is_ok_and(|found| found.hex() == seal);
        if let Some(stamps) = stamps.filter(|_| matches) {
            // Without them, the next check only takes longer.
            let _ = fs::write(entry.join(STAMPS), stamps);
        }
        matches
    }
}

fn stamps(entry: &Path, seal: &str) -> String {
    let items = WalkDir::new(entry.join("files")).sort_by_file_name();
    let stamp = |item: walkdir::DirEntry| {
        let file = item.metadata().ok()?;
        let name = item.file_name().to_owned();
        Some((name, file.ino(), file.len(), changed_at(&file)))
    };
    let all = Vec::from_iter(items.into_iter().flatten().map(stamp));
    Key::of((seal, all)).hex()
}
