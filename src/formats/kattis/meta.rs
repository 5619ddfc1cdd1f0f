//! `problem.yaml`.

use std::time::Duration;

use super::domjudge::{self, DomjudgeSettings};
use crate::formats::layout::PROBLEM_YAML;
use crate::formats::package::{Package, unsupported};
use crate::formats::yaml::Yaml;
use crate::language::Detected;
use crate::problem::units::{GIB, KIB, MIB};
use crate::problem::{Fault, Limits, Problem};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Version {
    #[default]
    Legacy,
    Draft,
    Final,
}

/// What later steps need of `problem.yaml`.
#[derive(Default)]
pub(super) struct Meta {
    pub file: Yaml,
    pub domjudge: DomjudgeSettings,
    pub version: Version,
    pub scoring: bool,
    pub interactive: bool,
    pub multi_pass: bool,
    /// `validation` starts with `custom`.
    pub custom: bool,
    /// `validation` has `score`.
    pub custom_score: bool,
    /// A lower score is better.
    pub minimise: bool,
    /// Text to replace, and its replacement.
    pub constants: Vec<(String, String)>,
    /// Without a time limit: the factor on the slowest run, and the step to round up to.
    pub derivation: Option<(f64, Duration)>,
}

const KEYS: [&str; 10] = [
    "problem_format_version",
    "type",
    "limits",
    "validation",
    "validator_flags",
    "grading",
    "scoring",
    "languages",
    "constants",
    "timelimit",
];
const IDLE_KEYS: [&str; 12] = [
    "name",
    "uuid",
    "version",
    "author",
    "credits",
    "source",
    "source_url",
    "license",
    "rights_owner",
    "embargo_until",
    "keywords",
    "allow_file_writing",
];
const LIMIT_KEYS: [&str; 9] = [
    "time_limit",
    "time_multiplier",
    "time_multipliers",
    "time_resolution",
    "memory",
    "output",
    "code",
    "validation_time",
    "validation_passes",
];
const IDLE_LIMIT_KEYS: [&str; 5] = [
    "time_safety_margin",
    "compilation_time",
    "compilation_memory",
    "validation_memory",
    "validation_output",
];

impl Meta {
    /// Puts the title and the limits into `problem`.
    pub fn read(package: &Package, problem: &mut Problem) -> Result<Self, Fault> {
        let file = package.yaml(PROBLEM_YAML)?;
        file.check_keys(&KEYS, &IDLE_KEYS, &mut problem.warnings)?;
        let version = file.read_key("problem_format_version", |version| {
            version.one_of(&[
                ("legacy", Version::Legacy),
                ("legacy-icpc", Version::Legacy),
                ("2023-07-draft", Version::Draft),
                ("2023-07", Version::Draft),
                ("2025-09", Version::Final),
            ])
        })?;
        let objective = |value: &Yaml| value.one_of(&[("max", false), ("min", true)]);
        let grading = file.get("grading").or(file.get("scoring"));
        let grading = grading.unwrap_or_default();
        let minimise = grading.read_key("objective", objective)?;
        let mut meta = Self {
            version: version.unwrap_or_default(),
            minimise: minimise.unwrap_or(false),
            constants: constants(&file)?,
            domjudge: DomjudgeSettings::read(package)?,
            file,
            ..Self::default()
        };
        meta.read_kind()?;
        meta.custom |= meta.domjudge.compare.is_some();
        if let Some(run) = &meta.domjudge.run {
            let folder = package.root.join("output_validators");
            meta.interactive |= folder.join(&run.name).is_dir();
        }
        meta.read_limits(package, problem)?;
        problem.title = meta.file.get("name").and_then(|name| {
            let first = name.entries().ok().and_then(|all| all.into_iter().next());
            name.get("en").or(first).unwrap_or(name).text().ok()
        });
        (problem.credits, problem.minimises) = (credits(&meta.file), meta.minimise);
        if let Some(codes) = meta.file.read_key("languages", Yaml::words)?
            && codes != ["all"]
        {
            let languages = package.languages()?;
            let detect = |code: &String| Detected::by_kattis_code(languages, code);
            let found = codes.iter().map(detect);
            let names = found.flat_map(|it| it.with_variants(languages));
            problem.solution_build.languages = Some(names.collect());
        }
        Ok(meta)
    }

    /// `type` and `validation`, whose words moved from one to the other between versions.
    fn read_kind(&mut self) -> Result<(), Fault> {
        let values = ["type", "validation"].map(|key| self.file.get(key));
        for value in values.iter().flatten() {
            for word in value.words()? {
                match word.as_str() {
                    "pass-fail" | "default" => {}
                    "scoring" => self.scoring = true,
                    "interactive" => self.interactive = true,
                    "multi-pass" => self.multi_pass = true,
                    "custom" => self.custom = true,
                    "score" => self.custom_score = true,
                    _ => {
                        return Err(unsupported(value, format!("the {} `{word}`", value.key())));
                    }
                }
            }
        }
        Ok(())
    }

    fn read_limits(&mut self, package: &Package, problem: &mut Problem) -> Result<(), Fault> {
        let limits = self.file.section("limits")?;
        limits.check_keys(&LIMIT_KEYS, &IDLE_LIMIT_KEYS, &mut problem.warnings)?;
        let size = |key, unit| limits.read_key(key, |value| value.size_in(unit));
        let declared = limits.get("time_limit").or(self.file.get("timelimit"));
        // The list is read even if it is not needed, so that it is not shown as left out.
        let listed = domjudge::contest_time(package, problem);
        let time = match declared {
            Some(value) => Some(value.seconds()?),
            None if self.domjudge.time.is_some() => self.domjudge.time,
            None => listed?,
        };
        problem.limits = Limits {
            time: time.unwrap_or(problem.limits.time),
            memory: size("memory", MIB)?.unwrap_or(2 * GIB),
            output: size("output", MIB)?.unwrap_or(8 * MIB),
            checker_time: (limits.read_key("validation_time", Yaml::seconds)?)
                .unwrap_or(Duration::from_secs(60)),
        };
        problem.solution_build.max_bytes = size("code", KIB)?;
        let from_one_to_1000 = |value: &Yaml| match value.number()? {
            number @ 1.0..=1000.0 => Ok(number),
            _ => Err(value.must_be("from 1 to 1000")),
        };
        if self.multi_pass {
            let passes = limits.read_key("validation_passes", from_one_to_1000)?;
            problem.passes = Some(passes.map_or(2, |passes| passes as u32));
        }
        if time.is_none() {
            let factors = limits.section("time_multipliers")?;
            let given = (factors.get("ac_to_time_limit")).or(limits.get("time_multiplier"));
            let multiplier = match (given, self.version) {
                (Some(value), _) => from_one_to_1000(&value)?,
                (None, Version::Legacy) => 5.0,
                (None, _) => 2.0,
            };
            let step = limits.read_key("time_resolution", Yaml::seconds)?;
            self.derivation = Some((multiplier, step.unwrap_or(Duration::from_secs(1))));
        }
        Ok(())
    }
}

/// None of these bears on grading, so a value of another shape is passed over.
fn credits(file: &Yaml) -> Vec<(&'static str, String)> {
    let names = |value: Yaml| {
        let name = |it: &Yaml| it.get("name").unwrap_or(it.clone()).text().ok();
        let all = value.get("authors").unwrap_or(value).items();
        Some(Vec::from_iter(all.iter().filter_map(name)).join(", ")).filter(|it| !it.is_empty())
    };
    let keys = [
        "uuid",
        "author",
        "source",
        "source_url",
        "license",
        "rights_owner",
    ];
    let value = |key| {
        file.get(key)
            .or(file.get("credits").filter(|_| key == "author"))
    };
    (keys
        .into_iter()
        .filter_map(|key| Some((key, names(value(key)?)?))))
    .collect()
}

fn constants(file: &Yaml) -> Result<Vec<(String, String)>, Fault> {
    let mut constants = Vec::new();
    for constant in file.section("constants")?.entries()? {
        let mut add = |name: String, value| constants.push((format!("{{{{{name}}}}}"), value));
        let name = constant.key();
        if !constant.is_map() {
            add(name.to_owned(), constant.text()?);
            add(format!("{name}.value"), constant.text()?);
            continue;
        }
        for variant in constant.entries()? {
            add(format!("{name}.{}", variant.key()), variant.text()?);
            if variant.key() == "value" {
                add(name.to_owned(), variant.text()?);
            }
        }
    }
    Ok(constants)
}
