//! How DMOJ builds the jury's programs, and solutions with a signature grader.

use std::path::PathBuf;

use super::reader::DmojReader;
use crate::formats::package::unsupported;
use crate::formats::parts::{self, jury};
use crate::formats::yaml::Yaml;
use crate::problem::{
    Build, Content, Extra, Fault, JudgeToolchain, LanguageFilter, Problem, Source,
};

/// The languages that take C's headers, each with its extension.
const C_LANGUAGES: [(&str, &str); 2] = [("c", "c"), ("cpp", "cpp")];

/// By the name of one of DMOJ's executors, such as `CPP14`.
pub(super) fn toolchain(executor: Option<&str>) -> JudgeToolchain {
    JudgeToolchain::any_current_cpp(match executor.and_then(|it| it.strip_prefix("CPP")) {
        Some("03") => 1998,
        Some("11") => 2011,
        Some("14") => 2014,
        Some("17") => 2017,
        Some("23") => 2023,
        _ => 2020,
    })
}

/// The program whose main source is the first of `files`; `settings` may have its language and flags.
pub(super) fn helper(
    reader: &DmojReader,
    files: &Yaml,
    settings: &Yaml,
    role: &str,
) -> Result<Source, Fault> {
    let paths = files
        .items()
        .iter()
        .map(|it| reader.file(it))
        .collect::<Result<Vec<_>, _>>()?;
    let (main, others) = paths
        .split_first()
        .ok_or_else(|| files.must_be("the name of a file, or a list of them"))?;
    let executor = settings
        .get("lang")
        .or(settings.get("language"))
        .unwrap_or_default();
    let name = executor.text().ok();
    if matches!(name.as_deref(), Some("PY2" | "PYPY")) && main.extension() != Some("py2".as_ref()) {
        return Err(unsupported(&executor, format!("a {role} in Python 2")));
    }
    let mut source = jury::program(
        reader.package,
        main.clone(),
        role,
        &toolchain(name.as_deref()),
    )?;
    if name.is_some_and(|it| it.starts_with("CPP")) {
        source.language = Some("cpp".to_owned());
    }
    source.build.extras.extend(
        others
            .iter()
            .map(|it| parts::library(it.clone(), LanguageFilter::All)),
    );
    let flags = settings.read_key("flags", Yaml::texts)?;
    source
        .build
        .flags
        .extend(source.language.clone().zip(flags));
    Ok(source)
}

/// Has a program in C, C++ or Python write to stdout without a buffer.
pub(super) fn unbuffer(build: &mut Build) {
    const SOURCE: &str = "#include <stdio.h>\n\
        __attribute__((constructor)) static void unbuffer(void) { setvbuf(stdout, NULL, _IONBF, 0); }\n";
    build
        .env
        .push(("PYTHONUNBUFFERED".to_owned(), "1".to_owned()));
    build
        .extras
        .extend(C_LANGUAGES.map(|(language, extension)| Extra {
            name: format!("assize_unbuffered.{extension}").into(),
            content: Content::Text(SOURCE.to_owned()),
            languages: LanguageFilter::Only(language.to_owned()),
            compile: true,
        }));
}

/// The entry is compiled in the solution's language, and the header is included ahead of the solution.
pub(super) fn add_signature_grader(
    reader: &DmojReader,
    grader: &Yaml,
    problem: &mut Problem,
) -> Result<(), Fault> {
    let (entry, header) = (
        reader.file(&grader.require("entry")?)?,
        parts::beside(reader.file(&grader.require("header")?)?),
    );
    let mut preamble = format!("#include \"{}\"\n", header.name.display());
    if !grader.is_on("allow_main", false)? {
        preamble += "#define main main_of_the_solution\n";
    }
    preamble += "#line 1\n";
    let build = &mut problem.solution_build;
    build.extras.push(header);
    for (language, extension) in C_LANGUAGES {
        build.extras.push(Extra {
            name: PathBuf::from(format!("signature_grader.{extension}")),
            ..parts::library(entry.clone(), LanguageFilter::Only(language.to_owned()))
        });
        build
            .preambles
            .push((language.to_owned(), preamble.clone()));
        build
            .flags
            .push((language.to_owned(), vec!["-DSIGNATURE_GRADER".to_owned()]));
    }
    build.languages = Some(C_LANGUAGES.map(|(language, _)| language.to_owned()).into());
    Ok(())
}
