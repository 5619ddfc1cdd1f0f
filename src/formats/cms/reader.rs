//! What every step of reading a CMS task goes by.

use std::path::PathBuf;

use crate::formats::package::Package;
use crate::formats::parts::{self, jury};
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, Input, JudgeToolchain, Problem, Program, Recipe, Source, Validator};

const KEYS: [&str; 16] = [
    "name",
    "nome_breve",
    "time_limit",
    "timeout",
    "memory_limit",
    "memlimit",
    "n_input",
    "output_only",
    "total_value",
    "num_processes",
    "user_io",
    "infile",
    "outfile",
    "score_type",
    "score_type_parameters",
    "primary_language",
];
/// Those that change no verdict, apart from the `token_` keys.
const IDLE_KEYS: &str = "title nome version public_testcases risultati additional_testcases feedback_level score_mode \
    score_precision difficulty syllabuslevel syllabus_level max_submission_number max_user_test_number \
    min_submission_interval min_user_test_interval tags";

/// The name under which task-maker gives a validator the input.
pub(super) const VALIDATED_FILE: &str = "tm_validation_file";

pub(super) struct CmsReader<'a> {
    pub package: &'a Package<'a>,
    pub config: Yaml,
    /// The name of the file that `config` is from.
    pub file: &'static str,
    pub toolchain: JudgeToolchain,
}

impl<'a> CmsReader<'a> {
    pub fn open(package: &'a Package<'a>, problem: &mut Problem) -> Result<Self, Fault> {
        // task-maker writes task.yaml from either of these.
        let mut sources = ["task.toml", "task.yaml.orig"].into_iter();
        let file = sources
            .find(|it| package.root.join(it).exists())
            .unwrap_or("task.yaml");
        let config = package.settings(file, problem)?;
        let entries = config.entries()?;
        let tokens = entries
            .iter()
            .map(Yaml::key)
            .filter(|key| key.starts_with("token_"));
        let idle: Vec<_> = IDLE_KEYS.split_whitespace().chain(tokens).collect();
        config.check_keys(&KEYS, &idle, &mut problem.warnings)?;
        // Older tasks use what later standards dropped.
        let toolchain = JudgeToolchain::offering("cpp", &[2017, 2020, 2011]);
        Ok(Self {
            package,
            config,
            file,
            toolchain,
        })
    }

    /// Its settings are in a file that only task-maker reads, which has other defaults than CMS.
    pub fn is_task_makers(&self) -> bool {
        self.file != "task.yaml"
    }

    /// The value under a key, or under its older name.
    pub fn either(&self, key: &str, older: &str) -> Option<Yaml> {
        self.config.get(key).or_else(|| self.config.get(older))
    }

    pub fn task_name(&self) -> Result<String, Fault> {
        let given = self
            .either("name", "nome_breve")
            .filter(|_| !self.is_task_makers());
        given.map_or_else(|| Ok(self.package.name.clone()), |it| it.file_name())
    }

    /// The program at one of these paths, which lack their extensions.
    pub fn program(&self, stems: &[&str], role: &str) -> Result<Option<Source>, Fault> {
        let path = jury::find(self.package, stems)?;
        path.map(|path| self.program_at(path, role)).transpose()
    }

    pub fn program_at(&self, path: PathBuf, role: &str) -> Result<Source, Fault> {
        let is_in_gen = path.starts_with(self.package.root.join("gen"));
        let mut source = jury::program(self.package, path, role, &self.toolchain)?;
        for name in ["limiti.yaml", "constraints.yaml", "gen.toml"]
            .iter()
            .filter(|_| is_in_gen)
        {
            jury::add_working_files(&mut source, self.package.find(format!("gen/{name}"))?);
        }
        Ok(source)
    }

    /// The input that is a copy of the file at this relative path.
    pub fn copy(&self, path: &str) -> Result<Input, Fault> {
        let path = parts::without_dots(path.as_ref());
        self.package.require(path, "this input").map(Input::File)
    }
}

pub(super) fn generated(
    generator: &Result<Source, Fault>,
    args: Vec<String>,
) -> Result<Input, Fault> {
    Ok(Input::generated(Recipe::new(
        generator.clone()?.into(),
        args,
    )))
}

/// The validator of the subtask of this index and name, as task-maker starts it.
pub(super) fn validator(
    source: &Result<Source, Fault>,
    args: Vec<String>,
    (index, name): (usize, Option<&str>),
) -> Result<Validator, Fault> {
    let program = Program::from(source.clone()?);
    let env = [
        ("TM_SUBTASK", index.to_string()),
        ("TM_SUBTASK_NAME", name.unwrap_or_default().to_owned()),
    ];
    Ok(Validator {
        args,
        env: env
            .into_iter()
            .filter(|it| !it.1.is_empty())
            .map(|(name, value)| (name.to_owned(), value))
            .collect(),
        input_file: Some(VALIDATED_FILE),
        group: name.map(str::to_owned),
        ..Validator::new(program.label(), program)
    })
}
