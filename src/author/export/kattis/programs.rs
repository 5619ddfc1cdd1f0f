//! The folder of a jury's program, with scripts that build and start it where a judge could not.

use std::path::Path;

use super::names::allowed;
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::language::{Imports, Language};
use crate::problem::text::shell_line;
use crate::problem::{Fault, Program};
use crate::program::Standalone;

/// How every script starts. `here` is then the script's own folder.
const SCRIPT_START: &str = "#!/bin/sh\nhere=$(cd \"$(dirname \"$0\")\" && pwd) || exit 1\n";
/// Stands for `$here` in a word of a command, until that is quoted.
const HERE: &str = "\0";

/// The folder of a program that speaks the Kattis protocol itself.
pub(super) fn as_it_is(target: &Target, program: &Program) -> Result<Contents, Fault> {
    let mut own = target.jury_program(program)?;
    let is_plain = |language: &Language| match language.imports {
        Imports::C => own.compiled.len() == 1 && own.flags.is_empty(),
        _ => language.for_scripts && own.files.len() == 1,
    };
    if own.language.is_none_or(is_plain) {
        return Ok(files(&mut own));
    }
    let mut folder = ProgramFolder::default();
    let start = folder.add(target, program, "program", &[])?;
    Ok(folder.finish(&format!("exec sh \"$here/{start}\" \"$@\"\n")))
}

/// The files of `program`, with allowed names where no other file refers to them. The macros that
/// its build defines are written into the sources that ask for them.
pub(super) fn files(program: &mut Standalone) -> Contents {
    let is_c = program.language.is_some_and(|it| it.imports == Imports::C);
    let macros = macros(program);
    let mut contents = Contents::default();
    let starts = program
        .compiled
        .iter_mut()
        .filter(|_| is_c)
        .chain([&mut program.main]);
    for name in starts.filter(|it| it.components().count() == 1) {
        let Some(bytes) = program.files.remove(name) else {
            continue;
        };
        let new = allowed(&name.to_string_lossy()).into();
        if !program.files.contains_key(&new) {
            *name = new;
        }
        program
            .files
            .insert(name.clone(), [macros.as_bytes(), &bytes].concat());
    }
    for (name, bytes) in &program.files {
        let entry = match program.language {
            None if bytes.starts_with(b"#!") || ["build", "run"].iter().any(|it| name == *it) => {
                PackageFile::Script(bytes.clone())
            }
            _ => PackageFile::Bytes(bytes.clone()),
        };
        contents.add(name.display().to_string(), entry);
    }
    contents
}

fn macros(program: &Standalone) -> String {
    let Some(language) = program.language.filter(|it| it.imports == Imports::C) else {
        return String::new();
    };
    definitions(language, &program.flags, |name| program.mentions(name))
}

/// A `#define` for each `-D` of a build whose macro `is_used`.
pub(super) fn definitions(
    language: &Language,
    flags: &[String],
    is_used: impl Fn(&str) -> bool,
) -> String {
    let defined = language
        .compile
        .iter()
        .chain(flags)
        .filter_map(|it| it.strip_prefix("-D"));
    let pairs = defined.map(|it| it.split_once('=').unwrap_or((it, "1")));
    let define = |(name, value)| format!("#ifndef {name}\n#define {name} {value}\n#endif\n");
    pairs
        .filter(|(name, _)| !name.is_empty() && is_used(name))
        .map(define)
        .collect()
}

/// A shell word for the first of a language's tools that the judge has.
pub(super) fn tool(target: &Target, language: &Language) -> String {
    let all = target.languages().all();
    let kin = all.filter(|it| it.name != language.name && it.base_name() == language.base_name());
    let tools = language.tools.iter().chain(kin.flat_map(|it| &it.tools));
    first_installed(tools.map(String::as_str))
}

pub(super) fn first_installed<'a>(tools: impl IntoIterator<Item = &'a str>) -> String {
    let searches = tools
        .into_iter()
        .map(|it| format!("command -v {}", shell_line(&[it])));
    format!("\"$({})\"", Vec::from_iter(searches).join(" || "))
}

/// Programs side by side in one folder, since DOMjudge takes a validator with no subfolders.
#[derive(Default)]
pub(super) struct ProgramFolder {
    pub contents: Contents,
    build: String,
}

impl ProgramFolder {
    /// Returns the name of a script that starts the program, with `env`.
    pub fn add(
        &mut self,
        target: &Target,
        program: &Program,
        role: &str,
        env: &[(String, String)],
    ) -> Result<String, Fault> {
        let mut own = target.jury_program(program)?;
        let mut contents = files(&mut own);
        let (build, run) = match own.language {
            Some(language) => {
                let commands = Commands {
                    target,
                    language,
                    program: &own,
                    role,
                };
                (commands.build(program), commands.run())
            }
            None => (
                "[ ! -f build ] || sh ./build\nchmod +x run\n".to_owned(),
                "\"$here/run\"".to_owned(),
            ),
        };
        let exports = exports(own.language, program, env);
        let mut start = format!("{role}.start");
        contents.add(
            &start,
            PackageFile::text(format!("{SCRIPT_START}{exports}exec {run} \"$@\"\n")),
        );
        let collides = |(name, entry): (&String, &PackageFile)| {
            ["build", "run"].contains(&&**name)
                || self.contents.0.get(name).is_some_and(|it| it != entry)
        };
        if contents.0.iter().any(collides) {
            self.contents.add_all(role, contents);
            self.build += &format!("(\ncd {role}\n{build})\n");
            start = format!("{role}/{start}");
        } else {
            self.contents.add_all("", contents);
            self.build += &build;
        }
        Ok(start)
    }

    /// `run` is that script, from after [`SCRIPT_START`].
    pub fn finish(mut self, run: &str) -> Contents {
        let build = format!("{SCRIPT_START}set -e\ncd \"$here\"\nhere=.\n{}", self.build);
        self.contents
            .add("build", PackageFile::Script(build.into_bytes()));
        self.contents.add(
            "run",
            PackageFile::Script(format!("{SCRIPT_START}{run}").into_bytes()),
        );
        self.contents
    }
}

/// The lines of a script that set the variables of the language and of the program, and `more`.
fn exports(language: Option<&Language>, program: &Program, more: &[(String, String)]) -> String {
    let mut variables = Vec::from_iter(language.iter().flat_map(|it| it.env.clone()));
    if let Program::Source(source) = program {
        variables.extend_from_slice(&source.build.env);
    }
    let export = |(name, value): &(String, String)| {
        let assignment = format!("{name}={}", sized(value));
        format!("export {}\n", shell_line(&[assignment]))
    };
    variables.iter().chain(more).map(export).collect()
}

/// The commands of the language table, as lines of a script.
struct Commands<'a> {
    target: &'a Target<'a>,
    language: &'a Language,
    program: &'a Standalone<'a>,
    role: &'a str,
}

impl Commands<'_> {
    /// Each standard that the program's judge offers is tried in turn.
    fn build(&self, program: &Program) -> String {
        let language = self.language;
        if language.is_interpreted() || language.compile.is_empty() {
            return String::new();
        }
        let mut tries = Vec::new();
        if let Program::Source(source) = program {
            let years = source.build.judge.years_of(&language.name);
            let flags = years.filter_map(|year| language.standards.get(&year.to_string()));
            tries.extend(flags.map(|flag| self.line(&language.in_standard(flag).compile)));
        }
        tries.push(self.line(&language.compile));
        let mut seen = std::collections::HashSet::new();
        tries.retain(|it| seen.insert(it.clone()));
        format!("mkdir -p {}-built\n{}\n", self.role, tries.join(" ||\n  "))
    }

    fn run(&self) -> String {
        self.line(&self.language.run)
    }

    fn line(&self, template: &[String]) -> String {
        let (program, out) = (self.program, format!("{HERE}/{}-built", self.role));
        let file = |name: &Path| format!("{HERE}/{}", name.display());
        let jars = program
            .files
            .keys()
            .filter(|it| it.extension().is_some_and(|it| it == "jar"));
        let values = [
            (
                "{search_path}",
                jars.map(|it| format!(":{}", file(it))).collect(),
            ),
            (
                "{runtime}",
                self.language.runtime.clone().unwrap_or_default(),
            ),
            ("{dep_info}", format!("{out}/dependencies")),
            ("{out}", out),
            ("{class}", program.class.clone()),
            ("{main}", file(&program.main)),
            ("{each}", file(&program.main)),
        ];
        let fill = |word: &str| {
            (values.iter()).fold(sized(word), |word, (name, value)| word.replace(name, value))
        };
        let expand = |word: &String| match word.as_str() {
            "{tool}" => vec![tool(self.target, self.language)],
            "{sources}" => program.compiled.iter().map(|it| quote(&file(it))).collect(),
            "{flags}" => program.flags.iter().map(|it| quote(it)).collect(),
            "{includes}" => vec!["-I".to_owned(), quote(HERE)],
            _ => vec![quote(&fill(word))],
        };
        Vec::from_iter(template.iter().flat_map(expand)).join(" ")
    }
}

/// With sizes that suit the 1 GiB that judges give a validator at the least.
fn sized(word: &str) -> String {
    let sizes = [
        ("{memory_mib}", "1024"),
        ("{heap_mib}", "900"),
        ("{young_mib}", "64"),
        ("{stack_kib}", "65536"),
    ];
    sizes.iter().fold(word.to_owned(), |word, (name, size)| {
        word.replace(name, size)
    })
}

fn quote(word: &str) -> String {
    let part = |it: &str| {
        if it.is_empty() && !word.is_empty() {
            String::new()
        } else {
            shell_line(&[it])
        }
    };
    Vec::from_iter(word.split(HERE).map(part)).join("\"$here\"")
}
