//! What every step of reading a DMOJ problem goes by.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use crate::formats::archive::ArchiveKind;
use crate::formats::package::{Package, unsupported};
use crate::formats::yaml::Yaml;
use crate::formats::{parts, resemblance};
use crate::problem::{Fault, Problem};

const KEYS: [&str; 20] = [
    "archive",
    "test_cases",
    "pretest_test_cases",
    "batched",
    "dependencies",
    "points",
    "in",
    "out",
    "checker",
    "custom_judge",
    "interactive",
    "signature_grader",
    "generator",
    "generator_args",
    "generator_in",
    "binary_data",
    "output_limit_length",
    "unbuffered",
    "symlinks",
    "file_io",
];
const IDLE_KEYS: [&str; 7] = [
    "output_prefix_length",
    "wall_time_factor",
    "short_circuit",
    "hints",
    "meta",
    "validator",
    "is_pretest",
];

pub(super) struct DmojReader<'a> {
    pub package: &'a Package<'a>,
    pub config: Yaml,
    /// The archive, and where each of its files was unpacked, by its name in there.
    pub archive: Option<(PathBuf, BTreeMap<String, PathBuf>)>,
}

impl<'a> DmojReader<'a> {
    pub fn open(package: &'a Package<'a>, problem: &mut Problem) -> Result<Self, Fault> {
        let config = package.settings("init.yml", problem)?;
        check_keys(&config, problem)?;
        let archive = config.read_key("archive", |name| {
            let path = package.require(name.text()?, "the archive of the tests")?;
            let folder = ArchiveKind::Zip.unpack(&path, package.cache)?;
            let named = |file: PathBuf| {
                (
                    file.strip_prefix(&folder)
                        .unwrap_or(&file)
                        .display()
                        .to_string(),
                    file.clone(),
                )
            };
            let files = package.files(&folder)?.into_iter().map(named).collect();
            Ok((path, files))
        })?;
        if let Some((path, _)) = &archive {
            problem.set_apart.push(path.clone());
            (problem.saved_tests, problem.is_archive) = (Some(path.clone()), true);
        }
        Ok(Self {
            package,
            config,
            archive,
        })
    }

    /// The file that `name` names: in the problem's folder, or else in the archive.
    pub fn file(&self, name: &Yaml) -> Result<PathBuf, Fault> {
        let path = parts::without_dots(name.text()?.as_ref());
        let in_archive = || self.archive.as_ref()?.1.get(path.to_str()?).cloned();
        self.package
            .find(&path)?
            .filter(|it| !it.is_dir())
            .or_else(in_archive)
            .ok_or_else(|| {
                let place = if self.archive.is_some() {
                    "here or in the archive"
                } else {
                    "here"
                };
                name.fault(format!("there is no file `{}` {place}", path.display()))
                    .help("restore it, or correct its name")
            })
    }

    /// Leaves out what looks like a test in the archive, and is in no case.
    pub fn account_for_archive(&self, problem: &mut Problem) {
        let Some((archive, files)) = &self.archive else {
            return;
        };
        let used: HashSet<_> = problem
            .test_files()
            .chain(problem.other_files())
            .map(PathBuf::from)
            .collect();
        for (name, _) in files.iter().filter(|(_, path)| !used.contains(*path)) {
            let (folders, file) = name.rsplit_once('/').unwrap_or(("", name));
            if resemblance::is_test_path(folders, file) && !self.package.root.join(name).exists() {
                problem.leave_out(
                    &archive.join(name),
                    "it looks like a test, but init.yml has it in no case",
                );
            }
        }
    }
}

/// For the file, a batch or a case, all of which may have any key.
pub(super) fn check_keys(map: &Yaml, problem: &mut Problem) -> Result<(), Fault> {
    if let Some(dynamic) = map.entries()?.iter().find(|it| it.key().ends_with('+')) {
        return Err(unsupported(
            dynamic,
            format!("`{}`, whose value is Python code,", dynamic.key()),
        ));
    }
    map.check_keys(&KEYS, &IDLE_KEYS, &mut problem.warnings)
}
