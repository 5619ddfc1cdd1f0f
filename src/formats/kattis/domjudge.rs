//! The settings that DOMjudge and BAPCtools keep outside `problem.yaml`.

use std::time::Duration;

use crate::files::config;
use crate::formats::layout::DOMJUDGE_INI;
use crate::formats::package::{Package, UNSUPPORTED};
use crate::formats::yaml::Yaml;
use crate::problem::units::time_from_seconds;
use crate::problem::{Fault, Problem};

/// What `domjudge-problem.ini` and `.timelimit` say.
#[derive(Default)]
pub(super) struct DomjudgeSettings {
    pub time: Option<Duration>,
    /// `special_compare`: the checker.
    pub compare: Option<Executable>,
    /// `special_run`: the interactor, or another way to run solutions.
    pub run: Option<Executable>,
}

/// A program by its name on the server. An export has it in `output_validators/NAME`.
pub(super) struct Executable {
    pub name: String,
    /// What to say if the package lacks it.
    pub absent: Fault,
}

impl DomjudgeSettings {
    pub fn read(package: &Package) -> Result<Self, Fault> {
        let mut settings = Self::default();
        for name in [".timelimit", DOMJUDGE_INI] {
            let Some(path) = package.find(name)? else {
                continue;
            };
            let text = config::read_text(&path)?;
            for (line, number) in text.lines().zip(1..) {
                let fault = |cause: String| Fault::at(&path, cause).at_line(&text, number);
                let (key, value) = match line.split_once('=') {
                    Some((key, value)) => (key.trim(), value),
                    None if name == DOMJUDGE_INI || line.trim().is_empty() => continue,
                    None => ("timelimit", line),
                };
                settings.set(key, value.trim().trim_matches(['"', '\'']), &fault)?;
            }
        }
        Ok(settings)
    }

    fn set(
        &mut self,
        key: &str,
        value: &str,
        fault: &dyn Fn(String) -> Fault,
    ) -> Result<(), Fault> {
        let executable = || {
            let cause = format!(
                "`{key}` names `{value}`, a program of the server's that the package lacks"
            );
            Some(Executable {
                name: value.to_owned(),
                absent: fault(cause).help(format!("put it in output_validators/{value}/")),
            })
        };
        match (key, value) {
            ("timelimit", _) => {
                let unreadable = |_| "the time limit must be a number of seconds".to_owned();
                let seconds = value.parse().map_err(unreadable);
                self.time = Some(seconds.and_then(time_from_seconds).map_err(fault)?);
            }
            // These two are the server's defaults.
            (_, "") | ("special_compare", "compare") | ("special_run", "run") => {}
            ("special_compare", _) => self.compare = executable(),
            ("special_run", _) => self.run = executable(),
            _ if key.starts_with("special_") => {
                return Err(fault(format!("`{key}` is not supported")).help(UNSUPPORTED));
            }
            _ => {}
        }
        Ok(())
    }
}

/// The time limit that the contest's list of problems gives this one.
pub(super) fn contest_time(
    package: &Package,
    problem: &mut Problem,
) -> Result<Option<Duration>, Fault> {
    let folders = package.contest_folders.iter();
    let paths =
        folders.flat_map(|it| ["problems.yaml", "problemset.yaml"].map(|name| it.join(name)));
    for path in paths.filter(|path| path.is_file()) {
        let file = Yaml::read_any(&path)?;
        let is_its = |entry: &Yaml| {
            let id = entry.get("id").or(entry.get("short-name"));
            id.is_some_and(|id| id.text().is_ok_and(|id| id == package.name))
        };
        if let Some(entry) = file
            .get("problems")
            .unwrap_or(file)
            .items()
            .into_iter()
            .find(is_its)
        {
            problem
                .set_apart
                .extend([path.with_file_name("contest.yaml"), path]);
            let value = entry.get("time_limit").or(entry.get("timelimit"));
            return value.map(|it| it.seconds()).transpose();
        }
    }
    Ok(None)
}
