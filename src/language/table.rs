//! The table of languages: the built-in one, with the user's on top.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::{Error, IgnoredAny};
use serde::{Deserialize, Deserializer};

use crate::files::config;
use crate::files::toml::At;
use crate::problem::Fault;
use crate::problem::units::{parse_size, parse_time};

const BUILT_IN: &str = include_str!("languages.toml");

/// How to recognise, build and run one language; docs/languages.md describes each key.
#[derive(Debug, Clone, Default, PartialEq, Hash, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Language {
    #[serde(skip)]
    pub name: String,
    /// Its place in the order of declaration.
    #[serde(skip)]
    pub rank: usize,
    /// The user's table says how it is built or run.
    #[serde(skip)]
    pub has_own_commands: bool,
    pub extensions: Vec<String>,
    pub variant_of: Option<String>,
    pub kattis_codes: Option<Vec<String>>,
    pub polygon_types: Option<Vec<String>>,
    pub tools: Vec<String>,
    pub runtime: Option<String>,
    pub install: Option<String>,
    pub locate: Vec<String>,
    pub version: Vec<String>,
    pub toolchain: Vec<PathBuf>,
    pub for_scripts: bool,
    pub imports: Imports,
    pub include: Vec<PathBuf>,
    pub include_variables: Vec<String>,
    pub uses_workdir: bool,
    pub main_function: Vec<String>,
    pub secondary: bool,
    pub encoding_flag: Option<String>,
    pub project: ProjectKind,
    pub make_flags: Vec<String>,
    pub flags: Vec<String>,
    pub compile: Vec<String>,
    pub standards: BTreeMap<String, String>,
    pub standard_test: Vec<String>,
    pub variant_test: Vec<String>,
    #[serde(deserialize_with = "time")]
    pub compile_time: Option<Duration>,
    #[serde(deserialize_with = "size")]
    pub compile_memory: Option<u64>,
    pub run: Vec<String>,
    pub env: BTreeMap<String, String>,
    pub debug_flags: Vec<String>,
    pub debug_run: Vec<String>,
    pub debug_env: BTreeMap<String, String>,
}

/// How a language names other files.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Imports {
    #[default]
    None,
    C,
    Rust,
    Python,
    Java,
    Javascript,
    Ruby,
    Shell,
    Pascal,
    Haskell,
}

/// The tool that builds a language's projects.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ProjectKind {
    #[default]
    None,
    Cargo,
    Go,
    Make,
}

fn time<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Duration>, D::Error> {
    let time = parse_time(&String::deserialize(value)?);
    time.map(Some).map_err(D::Error::custom)
}

fn size<'de, D: Deserializer<'de>>(value: D) -> Result<Option<u64>, D::Error> {
    let size = parse_size(&String::deserialize(value)?);
    size.map(Some).map_err(D::Error::custom)
}

impl Language {
    pub fn owns(&self, file: &Path) -> bool {
        file.extension()
            .is_some_and(|found| self.extensions.iter().any(|own| found == own.as_str()))
    }

    /// The name of the language that it is a variant of, or else its own.
    pub fn base_name(&self) -> &str {
        self.variant_of.as_ref().unwrap_or(&self.name)
    }

    /// What a Kattis package calls it.
    pub fn kattis_code(&self) -> &str {
        let mut codes = self.kattis_codes.iter().flatten();
        codes.next().unwrap_or(&self.name)
    }

    /// It is a secondary language whose tool is not installed. A package's programs in it are
    /// left out, since few machines have every language that a jury uses.
    pub fn is_absent(&self) -> bool {
        self.secondary && !self.is_installed()
    }

    pub fn is_installed(&self) -> bool {
        self.tools.iter().any(|name| which::which(name).is_ok())
    }

    /// The word of `compile` that names a standard, and that another may replace.
    pub fn usual_standard(&self) -> Option<&String> {
        let mut flags = self.standards.values();
        flags.find(|flag| self.compile.contains(flag))
    }

    /// This language with `flag` in place of its usual standard.
    pub fn in_standard(&self, flag: &String) -> Self {
        let usual = self.usual_standard();
        let replaced = |word| if Some(word) == usual { flag } else { word };
        Self {
            compile: self.compile.iter().map(replaced).cloned().collect(),
            ..self.clone()
        }
    }

    /// Its sources are what is run.
    pub fn is_interpreted(&self) -> bool {
        self.run.iter().any(|word| word.contains("{main}"))
    }

    pub fn compiles_with(&self, placeholder: &str) -> bool {
        self.compile.iter().any(|word| word.contains(placeholder))
    }

    /// Takes over from `new` the keys that were `written` in its table.
    fn update(&mut self, new: Self, written: &HashMap<String, IgnoredAny>) {
        macro_rules! take {
            ($($key:ident)*) => {
                let Self { name: _, rank: _, has_own_commands: _, env, debug_env, $($key),* } = new;
                self.env.extend(env);
                self.debug_env.extend(debug_env);
                $(if written.contains_key(stringify!($key)) { self.$key = $key; })*
            };
        }
        take! {
            extensions variant_of kattis_codes polygon_types tools runtime install locate version
            toolchain for_scripts imports include include_variables uses_workdir flags compile
            compile_time compile_memory run debug_flags debug_run main_function secondary
            encoding_flag project make_flags standards standard_test variant_test
        }
        self.has_own_commands = ["tools", "compile", "run"]
            .iter()
            .any(|key| written.contains_key(*key));
        if written.contains_key("compile") && !written.contains_key("standards") {
            self.standards.clear();
        }
        // A project's tool would pass over the user's own command.
        if written.contains_key("compile") && !written.contains_key("project") {
            self.project = ProjectKind::None;
        }
        // The built-in command for debugging is a variant of the built-in `run`.
        if written.contains_key("run") && !written.contains_key("debug_run") {
            self.debug_run.clear();
        }
    }
}

/// In the order of their names.
#[derive(Debug, Default)]
pub(crate) struct Languages(BTreeMap<String, Language>);

impl Languages {
    /// The built-in table, under the user's. The current folder is never searched: a
    /// table's `locate` and `version` run outside the sandbox.
    pub fn load() -> Result<Self, Fault> {
        let mut languages = Self::built_in()?;
        if let Some((path, _)) = Self::user_file().filter(|(path, named)| *named || path.exists()) {
            languages.apply(&path, &config::read_text(&path)?)?;
        }
        Ok(languages)
    }

    pub fn built_in() -> Result<Self, Fault> {
        let mut languages = Self::default();
        languages.apply(Path::new("the built-in languages.toml"), BUILT_IN)?;
        Ok(languages)
    }

    /// Where the user's table is, and whether they named it.
    pub fn user_file() -> Option<(PathBuf, bool)> {
        if let Some(path) = std::env::var_os("ASSIZE_LANGUAGES").filter(|path| !path.is_empty()) {
            return Some((path.into(), true));
        }
        let folder = xdg::BaseDirectories::new().get_config_home()?;
        Some((folder.join("assize/languages.toml"), false))
    }

    fn apply(&mut self, path: &Path, source: &str) -> Result<(), Fault> {
        let tables: BTreeMap<String, At<Language>> = config::parse_toml(path, source)?;
        let written: HashMap<String, HashMap<String, IgnoredAny>> = match self.0.is_empty() {
            true => HashMap::new(),
            false => config::parse_toml(path, source)?,
        };
        let offsets: Vec<_> = tables.values().map(|table| table.offset).collect();
        let first_rank = self.0.len();
        for (name, table) in tables {
            let (offset, mut new) = (table.offset, table.value);
            for extension in &mut new.extensions {
                *extension = extension.trim_start_matches('.').to_owned();
            }
            // An extension belongs to the last language that claims it, and so do packages' rules.
            for other in self.0.values_mut() {
                let count = other.extensions.len();
                other.extensions.retain(|own| !new.extensions.contains(own));
                if other.extensions.len() < count && new.variant_of.is_none() && other.name != name
                {
                    new.variant_of = Some(other.base_name().to_owned());
                }
            }
            // A whole definition of a secondary language may be older than the built-in one, and
            // must not take on keys that were written for another tool.
            let is_whole =
                !new.tools.is_empty() && !new.run.is_empty() && !new.extensions.is_empty();
            match self
                .0
                .get_mut(&name)
                .filter(|known| !(known.secondary && is_whole))
            {
                Some(known) => known.update(new, &written[&name]),
                None => {
                    new.rank = first_rank + offsets.iter().filter(|&&it| it < offset).count();
                    new.name.clone_from(&name);
                    self.0.insert(name.clone(), new);
                }
            }
            if self.0[&name].tools.is_empty() || self.0[&name].run.is_empty() {
                let cause = format!("the language `{name}` needs `tools` and `run`");
                let help = r#"for example: tools = ["lua"] and run = ["{tool}", "{main}"]"#;
                return Err(Fault::at(path, cause).at_offset(source, offset).help(help));
            }
        }
        Ok(())
    }

    /// Adds folders of libraries to every language.
    pub fn including(mut self, folders: &[PathBuf]) -> Self {
        for language in self.0.values_mut() {
            language.include.extend_from_slice(folders);
        }
        self
    }

    pub fn all(&self) -> impl Iterator<Item = &Language> {
        self.0.values()
    }

    pub fn named(&self, name: &str) -> Result<&Language, Fault> {
        self.0.get(name).ok_or_else(|| {
            let names: Vec<_> = self.0.keys().map(String::as_str).collect();
            Fault::new(format!("there is no language `{name}`"))
                .help(format!("use one of {}", names.join(", ")))
        })
    }

    /// By extension; `SOL.CPP` is found too, but `.C` is not `.c`.
    pub fn of_file(&self, file: &Path) -> Option<&Language> {
        let owner = |file: &Path| self.all().find(|language| language.owns(file));
        owner(file).or_else(|| owner(file.as_os_str().to_ascii_lowercase().as_ref()))
    }

    /// The language whose tool or runtime is this program.
    pub fn of_tool(&self, program: &Path) -> Option<&Language> {
        // `python` and `python3.12` are Python too.
        fn stem(name: &str) -> &str {
            name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.')
        }
        let name = program.file_name()?.to_string_lossy();
        let uses_it = |language: &&Language| {
            let mut tools = language.tools.iter().chain(&language.runtime);
            tools.any(|tool| stem(tool) == stem(&name))
        };
        self.all().filter(uses_it).min_by_key(|it| it.rank)
    }
}
