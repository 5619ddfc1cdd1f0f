//! What every step of reading a Kattis package goes by.

use std::path::Path;

use super::meta::Meta;
use crate::files::config;
use crate::formats::package::Package;
use crate::formats::yaml::Yaml;
use crate::language::Languages;
use crate::problem::{Fault, JudgeToolchain};

pub(super) struct KattisReader<'a> {
    pub package: &'a Package<'a>,
    pub languages: &'a Languages,
    pub meta: Meta,
    pub toolchain: JudgeToolchain,
}

impl KattisReader<'_> {
    /// The settings of a group or a case, with the constants put in.
    pub fn settings_file(&self, path: &Path) -> Result<Yaml, Fault> {
        let mut text = config::read_text(path)?;
        for (name, value) in &self.meta.constants {
            text = text.replace(name, value);
        }
        Yaml::parse(path, text)
    }
}
