//! What every step of reading a Hydro problem goes by.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::formats::package::{Package, UNSUPPORTED};
use crate::formats::parts;
use crate::formats::yaml::Yaml;
use crate::language::Detected;
use crate::problem::units::{MIB, parse_size, parse_time};
use crate::problem::{Fault, LimitOverrides, Problem};

/// Hydro's own, where a problem gives none.
pub(super) const USUAL_LIMITS: (Duration, u64) = (Duration::from_secs(1), 256 * MIB);

const KEYS: [&str; 19] = [
    "type",
    "time",
    "memory",
    "filename",
    "checker",
    "checker_type",
    "interactor",
    "manager",
    "num_processes",
    "validator",
    "subtasks",
    "cases",
    "score",
    "user_extra_files",
    "judge_extra_files",
    "time_limit_rate",
    "memory_limit_rate",
    "multi_pass",
    "langs",
];
const IDLE_KEYS: [&str; 6] = ["detail", "subType", "target", "key", "redirect", "template"];

pub(super) struct HydroReader<'a> {
    pub package: &'a Package<'a>,
    pub config: Yaml,
    /// The folder of the settings and the tests, relative to the package.
    pub folder: &'static Path,
}

impl<'a> HydroReader<'a> {
    pub fn open(package: &'a Package<'a>, problem: &mut Problem) -> Result<Self, Fault> {
        let settings_in = |folder: &Path| {
            let mut files = ["config.yaml", "config.yml"]
                .into_iter()
                .map(|name| folder.join(name));
            files.find(|file| package.root.join(file).symlink_metadata().is_ok())
        };
        let is_export = package.root.join("testdata").is_dir()
            && (settings_in("testdata".as_ref()).is_some() || settings_in("".as_ref()).is_none());
        let folder = Path::new(if is_export { "testdata" } else { "" });
        let config = match settings_in(folder) {
            Some(file) => package.settings(file, problem)?,
            None if let Some(ini) = package.find(folder.join("config.ini"))? => {
                return Err(
                    Fault::at(&ini, "settings in the form of Vijos are not supported")
                        .help(UNSUPPORTED),
                );
            }
            None => Yaml::default(),
        };
        config.check_keys(&KEYS, &IDLE_KEYS, &mut problem.warnings)?;
        Ok(Self {
            package,
            config,
            folder,
        })
    }

    /// The file that `name` names. Hydro keeps all in one folder, and a repository may have the
    /// tests in `data/` beside the settings.
    pub fn file(&self, name: &Yaml) -> Result<PathBuf, Fault> {
        let path = parts::without_dots(name.text()?.as_ref());
        for folder in [self.folder, &self.folder.join("data")] {
            if let Some(found) = self
                .package
                .find(folder.join(&path))?
                .filter(|it| !it.is_dir())
            {
                return Ok(found);
            }
        }
        Err(name
            .fault(format!("there is no file `{}`", path.display()))
            .help("restore it, or correct its name"))
    }

    pub fn files(&self, key: &str) -> Result<Vec<PathBuf>, Fault> {
        let names = self.config.list(key);
        names.iter().map(|name| self.file(name)).collect()
    }

    /// The languages that Hydro means by a key such as `cc.cc14o2` or `py.py3`.
    pub fn language_names(&self, key: &str) -> Result<Vec<String>, Fault> {
        let languages = self.package.languages()?;
        let extension = key.split('.').next().unwrap_or_default();
        let found = Detected::by_extension(
            languages,
            if extension == "bash" { "sh" } else { extension },
        );
        Ok(found.map_or(Vec::new(), |it| it.with_variants(languages)))
    }
}

/// The `time` and the `memory` of the problem, a subtask or a case. Bare numbers are ms and MiB.
pub(super) fn limits(map: &Yaml) -> Result<LimitOverrides, Fault> {
    let time = |value: &Yaml| match value.number() {
        Ok(_) => value.milliseconds(),
        Err(_) => parse_time(&value.text()?).map_err(|cause| value.fault(cause)),
    };
    let memory = |value: &Yaml| match value.number() {
        Ok(_) => value.mebibytes(),
        Err(_) => parse_size(&value.text()?).map_err(|cause| value.fault(cause)),
    };
    Ok(LimitOverrides {
        time: map.read_key("time", time)?,
        memory: map.read_key("memory", memory)?,
        output: None,
    })
}
