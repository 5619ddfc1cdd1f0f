//! Reads one file of a program, and says whose fault it is if that fails.

use std::io::{self, Read};
use std::path::Path;

use super::BuildError;
use crate::files::data::{DataFile, Form, Normalization};
use crate::files::open_regular;
use crate::problem::{Fault, Source, text};

/// Who answers for a file that cannot be read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    /// It is a compile error, so that the rest of the class is still graded.
    Student,
    /// Whoever runs assize can mend it.
    User,
}

impl Owner {
    pub fn of(source: &Source, is_jury: bool) -> Self {
        match source.confine.is_some() && !is_jury {
            true => Self::Student,
            false => Self::User,
        }
    }

    pub fn unreadable(self, path: &Path, error: &io::Error) -> BuildError {
        let machines = [
            libc::EMFILE,
            libc::ENFILE,
            libc::ENOMEM,
            libc::EIO,
            libc::ESTALE,
        ];
        let is_machines = error
            .raw_os_error()
            .is_some_and(|it| machines.contains(&it));
        match self == Self::Student && !is_machines {
            true => BuildError::Compile(format!("{} cannot be read: {error}", name_of(path))),
            false => Fault::io("read", path, error).into(),
        }
    }
}

/// The file's bytes, or `None` if there are more than `most`.
pub(super) fn load_verbatim(
    path: &Path,
    most: u64,
    owner: Owner,
) -> Result<Option<Vec<u8>>, BuildError> {
    let failed = |error| owner.unreadable(path, &error);
    let (file, about) = open_regular(path).map_err(failed)?;
    if about.len() > most {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    (file.take(about.len()).read_to_end(&mut bytes)).map_err(failed)?;
    Ok(Some(bytes))
}

/// [`load_verbatim`], but text loses its mark and its CRLF, which javac and bash reject.
pub(super) fn load(path: &Path, most: u64, owner: Owner) -> Result<Option<Vec<u8>>, BuildError> {
    let Some(mut bytes) = load_verbatim(path, most, owner)? else {
        return Ok(None);
    };
    let is_wide = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
    if (!is_wide && bytes.contains(&0)) || Form::of(&bytes) == Form::default() {
        return Ok(Some(bytes));
    }
    let undecodable = |what: &str| {
        let name = name_of(path);
        BuildError::Compile(format!("{name} {what}; save it as UTF-8"))
    };
    if bytes.starts_with(b"\xff\xfe\0\0") {
        return Err(undecodable("is UTF-32, which assize does not read"));
    }
    bytes.clear();
    match DataFile::open(path, Normalization::EncodingAndLineEnds)?.read_to_end(&mut bytes) {
        Ok(_) => Ok(Some(bytes)),
        Err(error) if is_wide && error.raw_os_error().is_none() => {
            Err(undecodable("starts as UTF-16 but is not valid UTF-16"))
        }
        Err(error) => Err(owner.unreadable(path, &error)),
    }
}

pub(super) fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    text::clipped(&text::visible(name.as_encoded_bytes()), 100)
}
