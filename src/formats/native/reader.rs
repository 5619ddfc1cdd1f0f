//! What every step of reading a `problem.toml` goes by.

use std::fmt::Display;
use std::path::PathBuf;

use super::keys::Manifest;
use crate::files::is_bare_name;
use crate::files::toml::At;
use crate::formats::package::Package;
use crate::problem::Fault;

pub(super) struct NativeReader<'a> {
    pub package: &'a Package<'a>,
    pub path: PathBuf,
    pub text: String,
    pub manifest: Manifest,
}

impl NativeReader<'_> {
    pub fn fault<T>(&self, place: &At<T>, cause: impl Display) -> Fault {
        Fault::at(&self.path, cause).at_offset(&self.text, place.offset)
    }

    /// The name of a file in a solution's folder.
    pub fn file_name(&self, given: &Option<At<String>>) -> Result<Option<String>, Fault> {
        match given {
            Some(name) if !is_bare_name(&name.value) => {
                let fault = self.fault(name, "this must be a file's name, with no folder");
                Err(fault.help("solutions find it in their working folder"))
            }
            _ => Ok(given.as_ref().map(|name| name.value.clone())),
        }
    }
}
