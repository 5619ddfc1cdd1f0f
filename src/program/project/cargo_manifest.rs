//! Reads a `Cargo.toml`, and writes the one that its copy is built with.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use crate::files::toml;
use crate::files::way_between;
use crate::language::source_text;
use crate::problem::{order, text};
use crate::program::tree::normalized;

pub(super) const MANIFEST: &str = "Cargo.toml";
const DEPENDENCY_KEYS: [&str; 5] = [
    "dependencies",
    "build-dependencies",
    "dev-dependencies",
    "build_dependencies",
    "dev_dependencies",
];

#[derive(Clone)]
pub(super) struct Manifest {
    pub folder: PathBuf,
    pub table: Value,
}

/// A program of a package.
#[derive(Clone)]
pub(super) struct Target {
    /// `bin` or `example`.
    pub kind: &'static str,
    pub name: String,
    pub path: PathBuf,
    /// What the manifest says of it.
    pub table: Value,
}

impl Target {
    pub fn bin(name: &str, path: PathBuf) -> Self {
        Self {
            kind: "bin",
            name: name.to_owned(),
            path,
            table: json!({}),
        }
    }
}

impl Manifest {
    /// The error is a compile error.
    pub fn read(folder: &Path) -> Result<Self, String> {
        let source = source_text(&folder.join(MANIFEST));
        let table = toml::parse(source.trim_start_matches('\u{feff}'));
        let invalid = |error| {
            format!(
                "{MANIFEST} is not valid: {}",
                text::visible(format!("{error}"))
            )
        };
        Ok(Self {
            folder: folder.to_owned(),
            table: table.map_err(invalid)?,
        })
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(MANIFEST)
    }

    pub fn package_name(&self) -> Option<&str> {
        self.table["package"]["name"].as_str()
    }

    pub fn is_workspace(&self) -> bool {
        self.table["workspace"].is_object()
    }

    /// Whether this workspace leaves out the package in `folder`.
    pub fn excludes(&self, folder: &Path) -> bool {
        let paths = |key| self.paths(&self.table["workspace"][key]);
        paths("exclude").iter().any(|it| folder.starts_with(it))
            && !paths("members").iter().any(|it| it == folder)
    }

    /// The folders of the workspace's packages.
    pub fn members(&self) -> Vec<PathBuf> {
        let mut members = Vec::new();
        for path in self.paths(&self.table["workspace"]["members"]) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let Ok(glob) = globset::Glob::new(&name).map(|it| it.compile_matcher()) else {
                continue;
            };
            let all = items_in(path.parent().unwrap_or(&path)).into_iter();
            members.extend(all.filter(|it| glob.is_match(it.file_name().unwrap_or_default())));
        }
        members.retain(|it| it.join(MANIFEST).is_file() && !self.excludes(it));
        members
    }

    fn paths(&self, list: &Value) -> Vec<PathBuf> {
        let items = list.as_array().into_iter().flatten();
        items.filter_map(|it| self.path_of(it)).collect()
    }

    fn path_of(&self, value: &Value) -> Option<PathBuf> {
        Some(normalized(&self.folder.join(value.as_str()?)))
    }

    /// The root of its library and its build script, where it has them.
    pub fn library(&self) -> Option<PathBuf> {
        self.file_or(&self.table["lib"]["path"], "src/lib.rs")
    }

    pub fn build_script(&self) -> Option<PathBuf> {
        self.file_or(&self.table["package"]["build"], "build.rs")
    }

    fn file_or(&self, declared: &Value, usual: &str) -> Option<PathBuf> {
        let path = self
            .path_of(declared)
            .unwrap_or_else(|| self.folder.join(usual));
        path.is_file().then_some(path)
    }

    pub fn bins(&self) -> Vec<Target> {
        self.targets("bin", "src/bin", "autobins")
    }

    pub fn examples(&self) -> Vec<Target> {
        self.targets("example", "examples", "autoexamples")
    }

    fn targets(&self, kind: &'static str, folder: &str, switch: &str) -> Vec<Target> {
        let target = |name: &str, path| Target {
            kind,
            ..Target::bin(name, path)
        };
        let package = self.package_name().filter(|_| kind == "bin");
        let mut found =
            Vec::from_iter(package.map(|it| target(it, self.folder.join("src/main.rs"))));
        for item in items_in(&self.folder.join(folder)) {
            let name = item.file_stem().unwrap_or_default().display().to_string();
            found.push(target(
                &name,
                if item.is_dir() {
                    item.join("main.rs")
                } else {
                    item
                },
            ));
        }
        found.retain(|it| it.path.is_file() && it.path.extension() == Some("rs".as_ref()));
        let declare = |table: &Value| {
            let name = table["name"].as_str()?;
            let usual = || Some(found.iter().find(|it| it.name == name)?.path.clone());
            Some(Target {
                table: table.clone(),
                ..target(name, self.path_of(&table["path"]).or_else(usual)?)
            })
        };
        let tables = self.table[kind].as_array().into_iter().flatten();
        let mut all: Vec<_> = tables.filter_map(declare).collect();
        found.retain(|it| {
            all.iter()
                .all(|other| other.name != it.name && other.path != it.path)
        });
        all.extend(
            found
                .into_iter()
                .filter(|_| self.table["package"][switch] != false),
        );
        // The name becomes a word of a command.
        all.retain(|it| it.name.len() < 256 && !it.name.contains(char::is_control));
        all
    }

    /// Each dependency with the name that it goes by.
    pub fn dependencies(&self) -> Vec<(String, Value)> {
        let mut all = Vec::new();
        for table in dependency_tables(&mut self.table.clone()) {
            all.extend(std::mem::take(table));
        }
        all
    }

    /// The folders of the dependencies that are not downloaded.
    pub fn local_dependencies(&self) -> Vec<PathBuf> {
        let all = self.dependencies().into_iter();
        all.filter_map(|(_, it)| self.path_of(&it["path"]))
            .collect()
    }

    /// The text for a copy that has no program but `target`, and no packages but those in `folders`.
    pub fn for_copy(&self, target: Option<&Target>, folders: &[PathBuf]) -> Vec<u8> {
        let mut copy = self.table.clone();
        let from_here = |path: &Path| Value::from(way_between(&self.folder, path));
        for dependency in dependency_tables(&mut copy)
            .into_iter()
            .flat_map(Map::values_mut)
        {
            if let Some(path) = self.path_of(&dependency["path"]) {
                dependency["path"] = from_here(&path);
            }
        }
        if let Some(package) = copy.get_mut("package").and_then(Value::as_object_mut) {
            package.retain(|key, _| !["default-run", "metadata"].contains(&key.as_str()));
            for key in ["autobins", "autoexamples", "autotests", "autobenches"] {
                package.insert(key.to_owned(), false.into());
            }
        }
        if let Some(workspace) = copy.get_mut("workspace").and_then(Value::as_object_mut) {
            let members = self.members().into_iter().filter(|it| folders.contains(it));
            workspace.insert(
                "members".to_owned(),
                members.map(|it| from_here(&it)).collect(),
            );
            workspace.remove("default-members");
        }
        if let Some(top) = copy.as_object_mut() {
            top.retain(|key, _| !["bin", "example", "test", "bench"].contains(&key.as_str()));
            if let Some(target) = target {
                let mut table = target.table.clone();
                let path = way_between(&self.folder, &target.path);
                table["name"] = target.name.as_str().into();
                table["path"] = path.trim_start_matches("./").into();
                top.insert(target.kind.to_owned(), json!([table]));
            }
        }
        to_toml(&copy).into_bytes()
    }
}

/// Those of the package, of each platform and of the workspace, and the patches.
fn dependency_tables(table: &mut Value) -> Vec<&mut Map<String, Value>> {
    let mut tables = Vec::new();
    for (key, value) in table.as_object_mut().into_iter().flatten() {
        if key == "workspace" {
            tables.extend(dependency_tables(value));
            continue;
        }
        match (key.as_str(), value.as_object_mut()) {
            ("target", Some(all)) => tables.extend(all.values_mut().flat_map(dependency_tables)),
            ("patch", Some(all)) => {
                tables.extend(all.values_mut().filter_map(Value::as_object_mut))
            }
            (key, Some(own)) if DEPENDENCY_KEYS.contains(&key) => tables.push(own),
            _ => {}
        }
    }
    tables
}

fn items_in(folder: &Path) -> Vec<PathBuf> {
    let items = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = items.map(|it| it.path()).collect();
    order::sort_by(&mut paths, Ord::cmp);
    paths
}

/// A line for each key of `table`. JSON's strings and numbers are TOML's too.
pub(super) fn to_toml(table: &Value) -> String {
    fn pairs(table: &Value) -> Vec<String> {
        let all = table.as_object().into_iter().flatten();
        all.map(|(key, value)| format!("{} = {}", Value::from(key.as_str()), inline(value)))
            .collect()
    }
    fn inline(value: &Value) -> String {
        match value {
            Value::Object(_) => format!("{{ {} }}", pairs(value).join(", ")),
            Value::Array(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(inline)).join(", "))
            }
            _ => value.to_string(),
        }
    }
    pairs(table).join("\n")
}
