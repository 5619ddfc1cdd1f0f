//! What every step of reading a `problem.toml` goes by.

use std::fmt::Display;
use std::path::PathBuf;

use super::keys::Manifest;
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
}
