//! An input, an answer or an output, in a file or in memory.

use std::io::Read;
use std::path::Path;

use crate::files::data::{self, DataFile, Normalization};
use crate::problem::Fault;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Data<'a> {
    File(&'a Path),
    Bytes(&'a [u8]),
}

impl<'a> Data<'a> {
    /// Bytes in memory were made by a program, and only lose a byte-order mark.
    pub fn open(self, normalization: Normalization) -> Result<Box<dyn Read + 'a>, Fault> {
        Ok(match self {
            Self::File(path) => Box::new(DataFile::open(path, normalization)?),
            Self::Bytes(bytes) if normalization == Normalization::Nothing => Box::new(bytes),
            Self::Bytes(bytes) => {
                Box::new(data::decoded(bytes).map_err(|error| self.unreadable(&error))?)
            }
        })
    }

    pub fn unreadable(self, error: &std::io::Error) -> Fault {
        match self {
            Self::File(path) => Fault::io("read", path, error),
            Self::Bytes(_) => Fault::system("read the data", error),
        }
    }
}
