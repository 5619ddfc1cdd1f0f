//! The formats that declare themselves in a problem's folder, and how each is recognised.

mod sinol_names;

use std::path::Path;

use super::folder::Folder;
use super::foreign::{self, Foreign};
pub(super) use sinol_names::SinolNames;

pub(super) const PROBLEM_TOML: &str = "problem.toml";
pub(super) const PROBLEM_YAML: &str = "problem.yaml";
pub(super) const DOMJUDGE_INI: &str = "domjudge-problem.ini";
pub(super) const PROBLEM_XML: &str = "problem.xml";
pub(super) const CONFIG_YML: &str = "config.yml";
pub(super) const INFO_TOML: &str = "info.toml";
/// The folder of a `problem.toml`'s cases.
pub(super) const TESTS: &str = "tests";

/// A way to read a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// Pairs of files, and no settings.
    Plain,
    Package(PackageFormat),
}

impl Format {
    pub fn all() -> impl Iterator<Item = Self> {
        let packages = PackageFormat::ALL.into_iter().map(Self::Package);
        [Self::Plain].into_iter().chain(packages)
    }

    /// What `list` shows, and `--format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Package(PackageFormat::Native) => PROBLEM_TOML,
            Self::Package(PackageFormat::Kattis) => "kattis",
            Self::Package(PackageFormat::Polygon) => "polygon",
            Self::Package(PackageFormat::Sinol) => "sinolpack",
            Self::Package(PackageFormat::LibraryChecker) => "library-checker",
            Self::Package(PackageFormat::Cms) => "cms",
            Self::Package(PackageFormat::Tps) => "tps",
            Self::Package(PackageFormat::Dmoj) => "dmoj",
            Self::Package(PackageFormat::Hydro) => "hydro",
            Self::Package(PackageFormat::Uoj) => "uoj",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PackageFormat {
    Native,
    Kattis,
    Polygon,
    Sinol,
    LibraryChecker,
    Cms,
    Tps,
    Dmoj,
    Hydro,
    Uoj,
}

/// The files that mark a problem's folder.
pub(super) const MARKERS: [&str; 12] = [
    PROBLEM_TOML,
    PROBLEM_YAML,
    DOMJUDGE_INI,
    PROBLEM_XML,
    CONFIG_YML,
    INFO_TOML,
    "task.yaml",
    "task.toml",
    "subtasks.json",
    "init.yml",
    "config.yaml",
    "problem.conf",
];

impl PackageFormat {
    /// Where a folder has the signs of several, the first is read.
    const ALL: [Self; 10] = [
        Self::Native,
        Self::Polygon,
        Self::Kattis,
        Self::Sinol,
        Self::LibraryChecker,
        Self::Cms,
        Self::Tps,
        Self::Dmoj,
        Self::Hydro,
        Self::Uoj,
    ];

    /// Its judge, if it is one of the formats that [`Foreign`] tells from those with no reader.
    pub(super) fn judge(self) -> Option<&'static str> {
        match self {
            Self::Cms => Some("CMS"),
            Self::Tps => Some("TPS"),
            Self::Dmoj => Some("DMOJ"),
            Self::Hydro => Some("Hydro"),
            Self::Uoj => Some("UOJ"),
            _ => None,
        }
    }

    /// The format of these settings, if it has a reader.
    pub(super) fn of(settings: &Foreign) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|it| it.judge() == Some(settings.judge))
    }

    /// Other tools use the same file names, so most formats need a second sign.
    pub(super) fn marks(self, folder: &Folder) -> bool {
        let has = |name| folder.get(name).is_some();
        let dir = |name| folder.has_folder(name);
        let has_own =
            |name| has(name) && Foreign::of(folder).is_none_or(|it| !it.file.ends_with(name));
        match self {
            Self::Native => has(PROBLEM_TOML),
            Self::Polygon => has_own(PROBLEM_XML),
            Self::Kattis => {
                (has(PROBLEM_YAML) && (has("data") || dir("submissions") || dir("generators")))
                    || has(DOMJUDGE_INI)
                    || (dir("data") && folder.path.join("data/secret").is_dir())
            }
            Self::Sinol => {
                ((dir("prog") || dir("in")) && has_own(CONFIG_YML))
                    || (dir("prog") && dir("in") && dir("out"))
                    // Older packages have no settings, and Git keeps no empty folder.
                    || ((dir("prog") || (dir("in") && dir("doc"))) && SinolNames::of(folder).agree())
            }
            Self::LibraryChecker => has(INFO_TOML) && (dir("gen") || dir("sol")),
            _ => Foreign::of(folder).is_some_and(|it| Self::of(&it) == Some(self)),
        }
    }

    /// The subfolders that hold its test files.
    pub(super) fn test_folders(self) -> &'static [&'static str] {
        match self {
            Self::Native => &[TESTS],
            Self::Kattis => &["data"],
            Self::Polygon | Self::Tps => &["tests"],
            Self::Cms => &["input", "output"],
            Self::Hydro => &["testdata"],
            Self::Dmoj | Self::Uoj => &[],
            Self::Sinol | Self::LibraryChecker => &["in", "out"],
        }
    }
}

/// The settings that a folder has.
pub(super) enum Declaration {
    Readable(PackageFormat),
    Foreign(Foreign),
}

impl Declaration {
    pub fn of(folder: &Folder) -> Option<Self> {
        let mut by_files = PackageFormat::ALL
            .into_iter()
            .filter(|it| it.judge().is_none());
        by_files
            .find(|it| it.marks(folder))
            .map(Self::Readable)
            .or_else(|| {
                let settings = Foreign::of(folder)?;
                Some(PackageFormat::of(&settings).map_or(Self::Foreign(settings), Self::Readable))
            })
    }

    /// The nearest folder among whose test files `path` lies, and its settings.
    /// The settings of some judges may name any file beside them, and so apply to all that they
    /// lie beside, unless that has settings of its own.
    pub fn above(path: &Path) -> Option<(&Path, Self)> {
        let beside = || {
            let parent = path.parent()?;
            let declaration = Self::of(&Folder::open(parent).ok()?)?;
            let has_own = || Folder::open(path).is_ok_and(|it| Self::of(&it).is_some());
            let applies = match declaration {
                Self::Foreign(_) => true,
                Self::Readable(PackageFormat::Dmoj | PackageFormat::Hydro) => !has_own(),
                Self::Readable(_) => false,
            };
            applies.then_some((parent, declaration))
        };
        Self::by_test_folder(path).or_else(beside)
    }

    fn by_test_folder(path: &Path) -> Option<(&Path, Self)> {
        path.ancestors().find_map(|inner| {
            let (above, name) = (inner.parent()?, inner.file_name()?.to_str()?);
            let holds_tests = |format: &PackageFormat| format.test_folders().contains(&name);
            let holds_foreign_tests = foreign::TEST_FOLDERS.contains(&name);
            let may_hold_tests = holds_foreign_tests || PackageFormat::ALL.iter().any(holds_tests);
            let declaration = Self::of(&may_hold_tests.then(|| Folder::open(above))?.ok()?)?;
            let applies = match &declaration {
                Self::Readable(format) => holds_tests(format),
                Self::Foreign(_) => holds_foreign_tests,
            };
            applies.then_some((above, declaration))
        })
    }
}

/// The readable problem among whose test files the folder at `path` lies.
pub(super) fn owner(path: &Path) -> Option<&Path> {
    match Declaration::by_test_folder(path)? {
        (owner, Declaration::Readable(_)) => Some(owner),
        (_, Declaration::Foreign(_)) => None,
    }
}
