//! The user's downloads of Cargo, as a build gets to see them.
//!
//! Cargo locks and unpacks in its home, so each build has one of its own in the scratch folder,
//! with links to the downloads. The user's credentials stay out of it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::{Value, json};

use super::cargo_manifest::to_toml;
use crate::files::dependencies::Dependencies;
use crate::files::{stamp, toml};
use crate::language::source_text;

const DOWNLOADS: [&str; 3] = ["registry/index", "registry/cache", "git/db"];
/// Those that say where a dependency comes from. Other keys may hold tokens.
const SOURCE_KEYS: [&str; 7] = [
    "replace-with",
    "registry",
    "index",
    "git",
    "branch",
    "tag",
    "rev",
];
const FOLDER_KEYS: [&str; 2] = ["directory", "local-registry"];

/// Cargo cannot open a downloaded repository while this is there and is unreadable.
pub(super) const GIT_SETTINGS: &str = "/etc/gitconfig";

pub(super) fn git_settings_may_be_secret() -> bool {
    let text = source_text(GIT_SETTINGS.as_ref()).to_lowercase();
    ["credential", "header", "token", "pass", "://"]
        .iter()
        .any(|it| text.contains(it))
}

pub(super) struct CargoHome {
    folder: PathBuf,
    /// The part of the user's settings that names registries and their mirrors.
    config: String,
    /// The folders that stand in for a registry.
    pub vendored: Vec<PathBuf>,
}

impl CargoHome {
    pub fn find() -> Self {
        let named = std::env::var_os("CARGO_HOME").and_then(|it| std::path::absolute(it).ok());
        Self::at(named.unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(".cargo")))
    }

    fn at(folder: PathBuf) -> Self {
        // Of the two, Cargo reads only the first that is there. One is often a link to the other.
        let names = ["config", "config.toml"].map(|name| folder.join(name));
        let text = names
            .iter()
            .find(|it| it.is_file())
            .map(|it| source_text(it));
        let all: Value = toml::parse(&text.unwrap_or_default()).unwrap_or_default();
        let (mut config, mut vendored) = (json!({}), Vec::new());
        for section in ["source", "registries"] {
            for (name, table) in all[section].as_object().into_iter().flatten() {
                for key in SOURCE_KEYS.into_iter().filter(|key| table[key].is_string()) {
                    config[section][name][key] = table[key].clone();
                }
                for (key, path) in FOLDER_KEYS.map(|key| (key, table[key].as_str())) {
                    if let Some(path) = path.map(|it| folder.with_file_name("").join(it)) {
                        config[section][name][key] = path.display().to_string().into();
                        vendored.push(path);
                    }
                }
            }
        }
        Self {
            folder,
            config: to_toml(&config),
            vendored,
        }
    }

    /// What Cargo has to read.
    pub fn reads(&self) -> Vec<PathBuf> {
        let mut paths = Vec::from(DOWNLOADS.map(|name| self.folder.join(name)));
        paths.extend_from_slice(&self.vendored);
        paths.extend((!git_settings_may_be_secret()).then(|| GIT_SETTINGS.into()));
        paths
    }

    /// A lock file pins every download by its digest. Without one, Cargo takes the latest that it has.
    pub fn dependencies(&self, is_locked: bool) -> Dependencies {
        let mut stamps = Vec::new();
        for (name, depth) in [("registry/cache", 1), ("git/db", 2)]
            .iter()
            .filter(|_| !is_locked)
        {
            let items = walkdir::WalkDir::new(self.folder.join(name)).max_depth(*depth);
            stamps.extend(
                items
                    .sort_by_file_name()
                    .into_iter()
                    .flatten()
                    .map(|it| stamp(it.path())),
            );
        }
        Dependencies::on((&self.folder, &self.config, stamps))
    }

    /// Makes a home for one build.
    pub fn make(&self, home: &Path) -> io::Result<()> {
        for name in DOWNLOADS {
            let (link, real) = (home.join(name), self.folder.join(name));
            fs::create_dir_all(link.parent().unwrap_or(home))?;
            if real.is_dir() {
                std::os::unix::fs::symlink(real, link)?;
            }
        }
        fs::write(home.join("config.toml"), &self.config)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_settings_that_cargo_reads_apply() {
        let home = tempfile::tempdir().unwrap();
        let (old, new) = (home.path().join("config"), home.path().join("config.toml"));
        let vendored = || CargoHome::at(home.path().to_owned()).vendored;
        fs::write(&new, "[source.mirror]\ndirectory = '/new'\n").unwrap();
        assert_eq!(vendored(), [Path::new("/new")]);
        std::os::unix::fs::symlink(&new, &old).unwrap();
        assert_eq!(vendored(), [Path::new("/new")]);
        fs::remove_file(&old).unwrap();
        fs::write(&old, "[source.mirror]\ndirectory = '/old'\n").unwrap();
        assert_eq!(vendored(), [Path::new("/old")]);
    }
}
