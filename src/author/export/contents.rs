//! The files of a package, before they are written.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::files::data::{DataFile, Normalization};
use crate::problem::Fault;

/// By path, with `/` between folders.
#[derive(Default)]
pub(super) struct Contents(pub BTreeMap<String, PackageFile>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum PackageFile {
    Bytes(Vec<u8>),
    /// It is made executable.
    Script(Vec<u8>),
    /// It is read only when it is written, since it may be large.
    File(PathBuf, Normalization),
}

impl PackageFile {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Bytes(text.into().into_bytes())
    }

    /// Hands its bytes to `take`, a block at a time.
    pub fn read(&self, take: &mut dyn FnMut(&[u8]) -> Result<(), Fault>) -> Result<(), Fault> {
        let (path, normalization) = match self {
            Self::Bytes(bytes) | Self::Script(bytes) => return take(bytes),
            Self::File(path, normalization) => (path, *normalization),
        };
        let (mut file, mut block) = (DataFile::open(path, normalization)?, vec![0; 1 << 16]);
        let failed = |error| Fault::io("read", path, &error);
        while let length @ 1.. = file.read(&mut block).map_err(failed)? {
            take(&block[..length])?;
        }
        Ok(())
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        self.read(&mut |block| {
            bytes.extend_from_slice(block);
            Ok(())
        })?;
        Ok(bytes)
    }

    /// The file that it is a copy of.
    pub fn source(&self) -> Option<&Path> {
        match self {
            Self::Bytes(_) | Self::Script(_) => None,
            Self::File(path, _) => Some(path),
        }
    }

    /// In bytes, before any normalization.
    pub fn size(&self) -> u64 {
        match self {
            Self::Bytes(bytes) | Self::Script(bytes) => bytes.len() as u64,
            Self::File(path, _) => path.metadata().map_or(0, |it| it.len()),
        }
    }
}

impl Contents {
    pub fn add(&mut self, path: impl Into<String>, entry: PackageFile) {
        self.0.insert(path.into(), entry);
    }

    /// Puts `other` into `folder`, which may be empty for the top.
    pub fn add_all(&mut self, folder: &str, other: Self) {
        for (path, entry) in other.0 {
            match folder {
                "" => self.add(path, entry),
                _ => self.add(format!("{folder}/{path}"), entry),
            }
        }
    }
}
