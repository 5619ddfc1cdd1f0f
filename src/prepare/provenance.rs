//! What an answer is made from, as digests that are the same in every checkout and release.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use crate::files::answer_record::{CaseDigests, Writer};
use crate::files::data::{DataFile, Normalization, decoded};
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::way_between;
use crate::judge::input_normalization;
use crate::problem::{CaseRules, Fault, Problem, Program, order};
use crate::program::Builder;

/// How many hex digits of a digest are kept.
const DIGITS: usize = 16;

/// Whether a change of line ends or of encoding in a case's files can change a verdict.
pub(crate) fn is_verbatim(problem: &Problem, rules: &CaseRules) -> bool {
    input_normalization(problem, rules) != Normalization::EncodingAndLineEnds
}

/// The digests of the case with these rules, whose answer has the digest `answer`.
pub(crate) fn of_case(
    problem: &Problem,
    rules: &CaseRules,
    input: &Path,
    answer: String,
) -> Result<CaseDigests, Fault> {
    let verbatim = is_verbatim(problem, rules);
    let of_folder = |folder: &Path| {
        let mut parts = Vec::new();
        for file in Dependencies::default().file(folder).files() {
            let name = file.strip_prefix(folder).unwrap_or(&file);
            parts.push(name.to_string_lossy().into_owned());
            parts.push(of_file(&file, verbatim)?);
        }
        Ok::<_, Fault>((!parts.is_empty()).then(|| of_words(&parts)))
    };
    Ok(CaseDigests {
        answer,
        input: of_file(input, verbatim)?,
        args: (!rules.args.is_empty()).then(|| of_words(&rules.args)),
        files: rules.files.as_deref().map_or(Ok(None), of_folder)?,
    })
}

/// Line ends and the encoding count only if it is `verbatim`.
pub(crate) fn of_file(path: &Path, verbatim: bool) -> Result<String, Fault> {
    let of_form = |normalization| {
        let digest = of_stream(&mut DataFile::open(path, normalization)?, verbatim);
        digest.map_err(|error| Fault::io("read", path, &error))
    };
    let text = (!verbatim).then(|| of_form(Normalization::Encoding).ok());
    text.flatten()
        .map_or_else(|| of_form(Normalization::Nothing), Ok)
}

/// What [`of_file`] gives once `output` is written to a file.
pub(crate) fn of_output(mut output: &File, verbatim: bool) -> Result<String, Fault> {
    let mut of_form = |is_decoded| {
        output.rewind()?;
        match is_decoded {
            true => of_stream(&mut decoded(output)?, verbatim),
            false => of_stream(&mut output, verbatim),
        }
    };
    let digest = of_form(!verbatim).or_else(|_| of_form(false));
    digest.map_err(|error| Fault::system("read the output back", &error))
}

fn of_stream(stream: &mut dyn Read, verbatim: bool) -> io::Result<String> {
    let key = match verbatim {
        true => Key::of_stream(stream)?,
        false => Key::of_text(stream)?,
    };
    Ok(key.hex()[..DIGITS].to_owned())
}

fn of_words(words: &[String]) -> String {
    // Reading from memory cannot fail.
    of_stream(&mut words.join("\0").as_bytes(), true).unwrap_or_default()
}

/// `program` as the record in `folder` names it. The names of its files do not count.
pub(crate) fn writer(
    builder: &Builder,
    problem: &Problem,
    program: &Program,
    folder: &Path,
) -> Writer {
    let (own, name) = (problem.as_solution(program), name_of(program, folder));
    let digest = |path: &Path| of_file(path, false).unwrap_or_default();
    let mut parts = Vec::from_iter(builder.sources(&own).iter().map(|it| digest(it)));
    order::sort_by(&mut parts, Ord::cmp);
    match &own {
        Program::Source(source) => {
            parts.push(digest(&source.path));
            let build = &source.build;
            parts.extend(build.by_language.iter().filter_map(|it| it.entry.clone()));
            parts.extend(build.flags.iter().flat_map(|(_, flags)| flags.clone()));
        }
        _ => parts.push(name.clone()),
    }
    let reference = problem.answer_maker();
    Writer {
        named: reference.is_none_or(|it| name_of(&it.program, folder) != name),
        program: name,
        source: of_words(&parts),
    }
}

fn name_of(program: &Program, folder: &Path) -> String {
    match program {
        Program::Source(source) => {
            let path = source.path.canonicalize();
            let way = way_between(folder, path.as_ref().unwrap_or(&source.path));
            way.strip_prefix("./").unwrap_or(&way).to_owned()
        }
        Program::Command(_) | Program::Builtin(..) => program.label(),
    }
}
