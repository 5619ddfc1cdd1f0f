//! `include/`: the files that are built with every solution, such as a grader.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::folder::quoted;
use super::programs::definitions;
use super::target::Target;
use crate::author::export::contents::{Contents, PackageFile};
use crate::files::data::Normalization;
use crate::language::{Imports, Language, is_header};
use crate::problem::{Build, Content, Extra, Fault, LanguageFilter};

type Files = BTreeMap<PathBuf, Vec<u8>>;

pub(super) fn files(target: &Target) -> Result<Contents, Fault> {
    let (build, mut contents) = (&target.problem.solution_build, Contents::default());
    note_what_is_lost(target, build);
    let for_others = |it: &&Extra| !matches!(it.languages, LanguageFilter::Only(_));
    let default = read(build, build.extras.iter().filter(for_others))?;
    let languages = target.languages().all();
    let mut folders = vec![("default", default.clone())];
    for language in languages.filter(|it| it.variant_of.is_none()) {
        let own = of_language(target, language)?;
        if own != default {
            folders.push((language.kattis_code(), own));
        }
    }
    for (folder, files) in folders {
        for (name, bytes) in files {
            contents.add(
                format!("include/{folder}/{}", name.display()),
                PackageFile::Bytes(bytes),
            );
        }
    }
    if !contents.0.is_empty() {
        target.note("DOMjudge does not add the files of include/ to solutions; Kattis does");
    }
    Ok(contents)
}

fn note_what_is_lost(target: &Target, build: &Build) {
    let mut flags = Vec::from_iter(build.flags.iter().flat_map(|(_, all)| all).cloned());
    flags.sort_unstable();
    flags.dedup();
    if !flags.is_empty() {
        target.note(format!(
            "a judge builds solutions with its own flags, and not with {}",
            flags.join(" ")
        ));
    }
    if !build.include_dirs.is_empty()
        || build
            .by_language
            .iter()
            .any(|it| !it.include_dirs.is_empty())
    {
        target.note(
            "only the declared solutions get the headers and modules of the problem's folders",
        );
    }
    if let Some(allowed) = target.allowed_languages().filter(|_| target.is_legacy()) {
        target.note(format!(
            "this version cannot limit the languages; allow only {} on the judge",
            allowed.join(", ")
        ));
    }
}

fn read<'a>(build: &Build, extras: impl Iterator<Item = &'a Extra>) -> Result<Files, Fault> {
    let mut files = Files::new();
    for extra in extras {
        let mut bytes = match &extra.content {
            Content::Text(text) => text.clone().into_bytes(),
            Content::File(path) => {
                PackageFile::File(path.clone(), Normalization::EncodingAndLineEnds).to_bytes()?
            }
        };
        build.replace_constants(&mut bytes);
        files.insert(extra.name.clone(), bytes);
    }
    Ok(files)
}

/// A judge compiles every source that it is given, and starts the one that is called `main`.
fn of_language(target: &Target, language: &Language) -> Result<Files, Fault> {
    let (build, name) = (&target.problem.solution_build, &language.name);
    let extras = || build.extras.iter().filter(|it| it.languages.include(name));
    let mut files = read(build, extras())?;
    let has_entry = language.is_interpreted() || language.compiles_with("{main}");
    let is_idle = |it: &&Extra| language.owns(&it.name) && !it.compile;
    if let Some(idle) = extras()
        .find(is_idle)
        .filter(|_| !has_entry && language.imports != Imports::Java)
    {
        let what = format!(
            "that solutions get the source {}, and it is not compiled",
            idle.name.display()
        );
        return Err(target
            .refusal(what)
            .help("give it the extension of a header"));
    }
    if language.imports == Imports::C {
        define_macros(target, language, &mut files)?;
    }
    let own = build.by_language.iter().filter(|it| it.language == *name);
    let entry = own.filter_map(|it| it.entry.as_deref()).next_back();
    let module = build
        .file_names
        .iter()
        .find(|(of, _)| of == name)
        .map(|(_, file)| file);
    match (entry, language.imports) {
        (Some(class), Imports::Java) if class != "Main" => {
            files.insert("Main.java".into(), java_start(class));
        }
        (_, Imports::Python) if module.is_some() || entry.is_some() => {
            start_python_grader(&mut files, entry.unwrap_or("main.py"), module);
        }
        (Some(entry), _) if has_entry => {
            let main =
                Path::new("main").with_extension(Path::new(entry).extension().unwrap_or_default());
            if let Some(bytes) = files.remove(Path::new(entry)) {
                files.insert(main, bytes);
            }
        }
        _ => {}
    }
    if let Some(file) = module.filter(|_| language.imports != Imports::Python) {
        target.note(format!("a solution in {name} must be handed in as {file}"));
    }
    Ok(files)
}

/// The problem's own macros go into each header, through which solutions then get them.
fn define_macros(target: &Target, language: &Language, files: &mut Files) -> Result<(), Fault> {
    let flags = target
        .problem
        .solution_build
        .flags
        .iter()
        .filter(|(of, _)| *of == language.name);
    let flags = Vec::from_iter(flags.flat_map(|(_, all)| all.clone()));
    // One with no value only tells that the solution runs on a judge.
    let needed = flags
        .iter()
        .find(|it| it.starts_with("-D") && it.contains('='));
    if let Some(flag) = needed.filter(|_| !files.keys().any(|it| is_header(it))) {
        let fault = target.refusal(format!("that solutions are built with {flag}"));
        return Err(
            fault.help("define it in a header that each solution gets, or in each solution")
        );
    }
    let has = |text: &[u8], word: &str| memchr::memmem::find(text, word.as_bytes()).is_some();
    for (file, bytes) in files
        .iter_mut()
        .filter(|(file, _)| is_header(file) || language.owns(file))
    {
        if has(bytes, "#include \"../") {
            return Err(target.refusal(format!(
                "that {} includes a file above its folder",
                file.display()
            )));
        }
        let is_own = |word: &str| flags.iter().any(|it| it.contains(word));
        let macros = definitions(language, &flags, |word| {
            has(bytes, word) || (is_header(file) && is_own(word))
        });
        bytes.splice(..0, macros.bytes());
    }
    Ok(())
}

/// A class `Main` that starts `class`.
pub(super) fn java_start(class: &str) -> Vec<u8> {
    let main = "public static void main(String[] args) throws Throwable";
    let class = class.replace('$', ".");
    format!("public class Main {{\n    {main} {{\n        {class}.main(args);\n    }}\n}}\n")
        .into_bytes()
}

fn start_python_grader(files: &mut Files, entry: &str, module: Option<&String>) {
    const MAIN: &str = "main.py";
    let grader = if entry == MAIN {
        "main_grader.py"
    } else {
        entry
    };
    let Some(bytes) = files.remove(Path::new(entry)) else {
        return;
    };
    files.insert(grader.into(), bytes);
    let names = files.keys().filter_map(|it| it.file_name()?.to_str());
    let values = [
        ("\"{grader}\"", grader.to_owned()),
        (
            "\"{module}\"",
            module
                .map_or("", |it| it.trim_end_matches(".py"))
                .to_owned(),
        ),
        (
            "\"{included}\"",
            Vec::from_iter(names.chain([MAIN])).join("/"),
        ),
    ];
    let start = include_str!("adapter/grader_start.py").to_owned();
    let start = values.iter().fold(start, |text, (name, value)| {
        text.replace(name, &quoted(value))
    });
    files.insert(MAIN.into(), start.into_bytes());
}

/// Whether `file` of a solution in `language` is one that `include/` supplies.
pub(super) fn supplies(target: &Target, language: &Language, file: &Path) -> bool {
    let mut extras = target.problem.solution_build.extras.iter();
    extras.any(|extra| {
        let is_flattened = extra.compile && extra.name.file_name() == Some(file.as_os_str());
        extra.languages.include(&language.name) && (extra.name == file || is_flattened)
    })
}
