//! What a `problem.toml` says of each language.

use std::fs;
use std::path::PathBuf;

use super::keys::LanguageTable;
use super::reader::NativeReader;
use super::values::List;
use crate::files::toml::At;
use crate::formats::parts;
use crate::language::Detected;
use crate::problem::{Fault, LanguageBuild, LanguageFilter, Problem};

/// Each language's name with the table that applies to it: its own, or else that of the language
/// that it is a variant of.
fn tables<'a>(reader: &'a NativeReader) -> Result<Vec<(String, &'a LanguageTable)>, Fault> {
    let (written, mut all) = (&reader.manifest.languages, Vec::new());
    for (name, table) in written {
        let languages = reader.package.languages()?;
        let language = languages.named(name).map_err(|unknown| Fault {
            help: unknown.help,
            ..reader.fault(table, unknown.cause)
        })?;
        let mut names = Detected::Known(language).with_variants(languages);
        let is_base = language.variant_of.is_none();
        names.retain(|it| it == name || (is_base && !written.contains_key(it)));
        all.extend(names.into_iter().map(|name| (name, &table.value)));
    }
    Ok(all)
}

/// The files or the folders that a key lists.
fn paths(
    reader: &NativeReader,
    given: &Option<At<List<String>>>,
    are_folders: bool,
) -> Result<Vec<PathBuf>, Fault> {
    let Some(given) = given else {
        return Ok(Vec::new());
    };
    let find = |written: &String| {
        let kind = if are_folders { "folder" } else { "file" };
        let path = reader.package.root.join(written);
        let archive = reader.package.archive.as_ref();
        let why = match fs::canonicalize(&path) {
            Err(error) => error.to_string(),
            Ok(real) if archive.is_some_and(|it| !real.starts_with(it)) => {
                "it is outside the archive".to_owned()
            }
            Ok(real) if real.is_dir() != are_folders => format!("it is not a {kind}"),
            Ok(_) => return Ok(path),
        };
        let fault = reader.fault(given, format!("cannot use the {kind} `{written}`: {why}"));
        Err(fault.help("paths are relative to problem.toml"))
    };
    given.value.0.iter().map(find).collect()
}

/// The folders of libraries, which every program of the problem gets.
pub(super) fn libraries(reader: &NativeReader) -> Result<Vec<LanguageBuild>, Fault> {
    let library = |(language, table): (String, &LanguageTable)| {
        Ok(LanguageBuild {
            language,
            include_dirs: paths(reader, &table.include, true)?,
            entry: None,
        })
    };
    tables(reader)?.into_iter().map(library).collect()
}

/// Adds what holds for solutions.
pub(super) fn add_languages(reader: &NativeReader, problem: &mut Problem) -> Result<(), Fault> {
    let build = &mut problem.solution_build;
    for ((name, table), library) in tables(reader)?.into_iter().zip(libraries(reader)?) {
        problem.set_apart.extend(
            library
                .include_dirs
                .iter()
                .filter(|it| **it != reader.package.root)
                .cloned(),
        );
        let entry = table.main.clone();
        build.by_language.push(LanguageBuild { entry, ..library });
        if let Some(given) = &table.flags {
            let flags = match &given.value.0[..] {
                [line] => shlex::split(line)
                    .ok_or_else(|| reader.fault(given, "a quote is not closed"))?,
                words => words.to_vec(),
            };
            build.flags.push((name.clone(), flags));
        }
        for path in paths(reader, &table.files, false)? {
            build
                .extras
                .push(parts::library(path, LanguageFilter::Only(name.clone())));
        }
        build.file_names.extend(
            reader
                .file_name(&table.solution_file)?
                .map(|file| (name.clone(), file)),
        );
        if let Some(scale) = &table.time_scale {
            if !(0.01..=1000.0).contains(&scale.value) {
                return Err(reader.fault(scale, "`time_scale` must be from 0.01 to 1000"));
            }
            problem.time_scales.push((name, scale.value));
        }
    }
    Ok(())
}
