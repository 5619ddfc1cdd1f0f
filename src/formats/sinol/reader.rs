//! What every step of reading a sinolpack goes by.

use crate::formats::folder::Folder;
use crate::formats::layout::{CONFIG_YML, SinolNames};
use crate::formats::package::{Package, unsupported};
use crate::formats::yaml::Yaml;
use crate::language::{Detected, Languages};
use crate::problem::Fault;

pub(super) struct SinolReader<'a> {
    pub package: &'a Package<'a>,
    pub languages: &'a Languages,
    pub config: Yaml,
    /// What the names of its tests and programs start with.
    pub id: String,
    pub prog: Option<Folder>,
}

impl<'a> SinolReader<'a> {
    pub fn open(package: &'a Package<'a>) -> Result<Self, Fault> {
        let config = package.yaml(CONFIG_YML)?;
        if let Some(value) = config.get("fake_time")
            && value.text()? != "off"
        {
            return Err(unsupported(&value, "`fake_time` other than off"));
        }

        let id = match config.read_key("sinol_task_id", Yaml::text)? {
            Some(id) => id,
            None => SinolNames::of(&Folder::open(&package.root)?).task_id(&package.name),
        };
        Ok(Self {
            package,
            languages: package.languages()?,
            id,
            config,
            prog: package.folder("prog")?,
        })
    }

    /// The languages that `config.yml` means by an extension.
    pub fn language_names(&self, extension: &str) -> Vec<String> {
        let found = Detected::by_extension(self.languages, extension);
        found.map_or(Vec::new(), |found| found.with_variants(self.languages))
    }
}
