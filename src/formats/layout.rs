//! The formats that declare themselves in a problem's folder, and how each is recognised.

use super::folder::Folder;

pub(super) const PROBLEM_TOML: &str = "problem.toml";
pub(super) const PROBLEM_YAML: &str = "problem.yaml";
pub(super) const DOMJUDGE_INI: &str = "domjudge-problem.ini";
pub(super) const PROBLEM_XML: &str = "problem.xml";
pub(super) const CONFIG_YML: &str = "config.yml";
pub(super) const INFO_TOML: &str = "info.toml";
/// The folder of a `problem.toml`'s cases.
pub(super) const TESTS: &str = "tests";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum PackageFormat {
    Native,
    Kattis,
    Polygon,
    Sinol,
    LibraryChecker,
}

/// The files that mark a problem's folder.
pub(super) const MARKERS: [&str; 6] = [
    PROBLEM_TOML,
    PROBLEM_YAML,
    DOMJUDGE_INI,
    PROBLEM_XML,
    CONFIG_YML,
    INFO_TOML,
];

impl PackageFormat {
    /// Other tools use the same file names, so most formats need a second sign.
    pub fn of(folder: &Folder) -> Option<Self> {
        let has = |name| folder.get(name).is_some();
        let dir = |name| folder.has_folder(name);
        if has(PROBLEM_TOML) {
            Some(Self::Native)
        } else if has(PROBLEM_XML) {
            Some(Self::Polygon)
        } else if (has(PROBLEM_YAML) && (has("data") || dir("submissions")))
            || has(DOMJUDGE_INI)
            || (dir("data") && folder.path.join("data/secret").is_dir())
        {
            Some(Self::Kattis)
        } else if (has(CONFIG_YML) && (dir("prog") || dir("in")))
            || (dir("prog") && dir("in") && dir("out"))
        {
            Some(Self::Sinol)
        } else if has(INFO_TOML) && (dir("gen") || dir("sol")) {
            Some(Self::LibraryChecker)
        } else {
            None
        }
    }

    /// The subfolders that hold its test files.
    pub fn test_folders(self) -> &'static [&'static str] {
        match self {
            Self::Native => &[TESTS],
            Self::Kattis => &["data"],
            Self::Polygon => &["tests"],
            Self::Sinol | Self::LibraryChecker => &["in", "out"],
        }
    }
}
