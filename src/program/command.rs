//! Programs that need no build: executables, and commands given with `-c`.
//!
//! A command runs in the scratch folder like any solution. The files that it names are
//! its own: it may read them, and finds them under the same relative paths.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::environment::Environment;
use super::executable::interpreter;
use super::local_files::LocalFiles;
use super::sources::variables;
use super::toolchain::{Tool, is_executable, which};
use super::tree::{SearchedFolder, SourceTree, Withheld};
use super::{BuildError, Built};
use crate::exec::Grants;
use crate::files::dependencies::Dependencies;
use crate::files::relative;
use crate::problem::{Fault, Source};

/// A program that is run where it is, and the files that it is given.
#[derive(Default)]
pub(super) struct CommandLine {
    /// Absolute.
    executable: PathBuf,
    /// It is a language's tool or was installed on `PATH`, and is not the user's own.
    is_tool: bool,
    args: Vec<OsString>,
    origin: Option<PathBuf>,
    /// What it may read, less any secrets.
    files: Vec<PathBuf>,
    /// What it may read in any case.
    own: Vec<PathBuf>,
    /// The folders of its sources.
    folders: Vec<PathBuf>,
    links: BTreeSet<PathBuf>,
    /// Where its language looks for modules.
    search_path: Vec<SearchedFolder>,
    withheld: Vec<Withheld>,
}

impl CommandLine {
    pub fn of_executable(environment: &Environment, path: &Path) -> Result<Self, BuildError> {
        let path = std::path::absolute(path).map_err(|error| Fault::io("find", path, &error))?;
        let mut command = Self {
            own: vec![path.clone()],
            ..Self::default()
        };
        command.add_file(environment, &path)?;
        command.executable = path;
        Ok(command)
    }

    pub fn of_words(environment: &Environment, words: &[String]) -> Result<Self, BuildError> {
        let (name, args) =
            (words.split_first()).ok_or_else(|| Fault::new("the command is empty"))?;
        let found = which(name.as_ref()).ok_or_else(|| not_found(name))?;
        let origin = std::env::current_dir()
            .map_err(|error| Fault::system("find the current folder", &error))?;
        let mut command = match is_tool(environment, &found, !name.contains('/')) {
            true => Self {
                executable: found,
                is_tool: true,
                ..Self::default()
            },
            false => Self::of_executable(environment, &found)?,
        };
        for arg in args {
            let arg = command.add_argument(environment, arg, &origin)?;
            command.args.push(arg);
        }
        command.origin = Some(origin);
        Ok(command)
    }

    pub fn dependencies(&self) -> Dependencies {
        let add = |all: Dependencies, file: &PathBuf| all.value(file.file_name()).read(file);
        self.files.iter().fold(Dependencies::default(), add)
    }

    /// Finds the installation behind it, and gives `built` what it needs.
    pub fn fill_in(self, built: &mut Built, environment: &Environment) -> Result<(), Fault> {
        let secrets = &environment.secrets;
        let (mut executable, mut tool) = (self.executable, None);
        if self.is_tool {
            let found = tool.insert(locate(environment, &executable)?);
            executable.clone_from(&found.path);
        } else if let Some((name, through_env)) = interpreter(&executable) {
            let found = which(name.as_ref()).ok_or_else(|| {
                let cause = format!("its #! line names `{name}`, which is not installed");
                Fault::at(&executable, cause)
                    .help("install that, or correct the line; a CRLF line end breaks it too")
            })?;
            if is_tool(environment, &found, true) {
                tool = Some(locate(environment, &found)?);
            }
            if !through_env {
                built.policy_mut().read(&found, secrets);
            }
        }
        if let Some(tool) = tool {
            built.admit(&tool, environment);
            built.depend_locally_on(Dependencies::on(&tool.path).read(&tool.path));
        }
        for folder in self.search_path.iter().filter(|it| it.is_in_place) {
            built.add_library(&folder.path, secrets);
        }
        built.env.extend(variables(&self.search_path, "".as_ref()));
        built.depend_locally_on(Dependencies::on(&self.search_path));
        built.withheld = self.withheld;
        let policy = built.policy_mut();
        self.own.iter().for_each(|file| policy.read_own(file));
        self.folders.iter().for_each(|folder| policy.list(folder));
        self.files.iter().for_each(|it| policy.read(it, secrets));
        built.args = [vec![executable.clone().into()], self.args].concat();
        (built.executable, built.origin, built.links) = (executable, self.origin, self.links);
        Ok(())
    }

    /// Adds what `arg` names, and returns it as the program should get it.
    fn add_argument(
        &mut self,
        environment: &Environment,
        arg: &str,
        origin: &Path,
    ) -> Result<OsString, BuildError> {
        let path = Path::new(arg);
        // `cut -d /` and `jq .` name no folder; `java -cp .` does.
        let is_bare = path.file_name().is_none();
        if is_bare
            && (path.is_absolute() || environment.languages.of_tool(&self.executable).is_none())
        {
            return Ok(arg.into());
        }
        if !arg.is_empty() && path.exists() {
            self.add_file(environment, path)?;
            // No link in the scratch folder can stand for `.` or `..`.
            if !matches!(first_step(path), Some(Component::Normal(_))) && environment.sandboxed {
                return Ok(origin.join(path).into());
            }
            return Ok(arg.into());
        }
        // Names inside a script for `sh -c`, after `--file=`, or in a class path.
        let words = arg.split(|c: char| c.is_whitespace() || "=:;|&<>()'\"".contains(c));
        for word in words.filter(|word| !word.is_empty()) {
            let path = Path::new(word);
            let is_program = is_executable(path) || environment.languages.of_file(path).is_some();
            if path.is_file()
                && (is_program || matches!(first_step(path), Some(Component::Normal(_))))
            {
                self.add_file(environment, path)?;
            }
        }
        // `java Main` and `python3 -m solution` name files without their extensions.
        if arg.chars().all(|c| c.is_alphanumeric() || c == '_') {
            let names = names_in(origin);
            let has_class = names.contains(&format!("{arg}.class").into());
            for name in &names {
                let path = Path::new(name);
                if *name == *format!("{arg}.py")
                    || (has_class && path.extension() == Some("class".as_ref()))
                {
                    self.add_file(environment, path)?;
                }
            }
        }
        Ok(arg.into())
    }

    /// Adds a file with what it imports, or a folder.
    fn add_file(&mut self, environment: &Environment, path: &Path) -> Result<(), BuildError> {
        let file = std::path::absolute(path).map_err(|error| Fault::io("find", path, &error))?;
        let language = environment.languages.of_file(path);
        if let Some(language) = language.filter(|_| path.is_file()) {
            let source = Source {
                path: path.to_owned(),
                ..Source::default()
            };
            let mut tree = SourceTree::read(&source, &environment.secrets, false)?;
            LocalFiles::new(environment, &mut tree, language).follow_imports()?;
            self.files
                .extend(tree.all_files().filter(|it| it.is_file()).cloned());
            let is_answer = environment.secrets.is_answer(&file, &tree.folder);
            self.folders.push(tree.folder);
            for folder in &tree.imported_from {
                self.link(relative(folder));
            }
            self.folders.extend(tree.imported_from);
            self.search_path.extend(tree.search_path);
            self.withheld.extend(tree.withheld);
            // A problem's own solution may be run this way too; it is no secret from itself.
            self.own.extend((!is_answer).then(|| file.clone()));
        }
        self.files
            .extend((file.is_file() || file.is_dir()).then_some(file));
        self.link(path);
        Ok(())
    }

    /// Makes a relative path mean in the scratch folder what it means to the user.
    fn link(&mut self, path: &Path) {
        if let Some(Component::Normal(name)) = first_step(path) {
            self.links.extend(std::path::absolute(name));
        }
    }
}

/// The names in the user's folder through which granted paths are reached.
pub(super) fn granted_links(grants: &Grants) -> Vec<PathBuf> {
    let origin = std::env::current_dir().unwrap_or_default();
    let names = |granted: &PathBuf| match granted.strip_prefix(&origin).ok().and_then(first_step) {
        Some(step) => vec![step.as_os_str().to_owned()],
        None if origin.starts_with(granted) => names_in(&origin),
        None => Vec::new(),
    };
    let all = grants.read.iter().chain(&grants.write).flat_map(names);
    all.map(|name| origin.join(name)).collect()
}

fn is_tool(environment: &Environment, path: &Path, on_path: bool) -> bool {
    environment.languages.of_tool(path).is_some() || (on_path && interpreter(path).is_none())
}

fn locate(environment: &Environment, path: &Path) -> Result<Tool, Fault> {
    let language = environment.languages.of_tool(path);
    Tool::locate(path, language.unwrap_or(&Default::default()))
}

fn first_step(path: &Path) -> Option<Component<'_>> {
    path.components().find(|step| *step != Component::CurDir)
}

fn names_in(folder: &Path) -> Vec<OsString> {
    let items = fs::read_dir(folder).into_iter().flatten().flatten();
    items.map(|item| item.file_name()).collect()
}

fn not_found(name: &str) -> Fault {
    let path = Path::new(name);
    match (path.is_file(), is_executable(path)) {
        (true, true) => {
            Fault::new(format!("`{name}` is not on PATH")).help(format!("write it as `./{name}`"))
        }
        (true, false) => Fault::at(path, "it is not executable")
            .help("give a source file with -s, or `chmod +x` it"),
        _ => Fault::new(format!("the command `{name}` was not found"))
            .help("install it, or check its spelling and PATH"),
    }
}
