//! Reads a Library Checker problem. Its tests are generated into the cache, and each is
//! held to its digest in `hash.json`.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::layout::INFO_TOML;
use super::package::{Package, or_leave_out};
use super::parts::{self, undeclared};
use crate::files::toml::{At, Scalar};
use crate::files::{config, digest, json};
use crate::language::Detected;
use crate::problem::units::{GIB, counted, time_from_seconds};
use crate::problem::{
    Answer, Case, CheckerSpec, Content, Expectation, Extra, Fault, Input, JudgeToolchain,
    LanguageFilter, Problem, Protocol, Recipe, Solution, Source, TaskType, Total, Validator,
    Verdict,
};

const REFERENCE: &str = "correct.cpp";
/// The C++ in which the repository's own script builds its programs.
const STANDARD: u16 = 2017;

#[derive(Deserialize)]
struct Info {
    title: Option<String>,
    timelimit: At<f64>,
    checker: Option<String>,
    verifier: Option<String>,
    #[serde(default)]
    tests: Vec<Tests>,
    #[serde(default)]
    solutions: Vec<Declared>,
    #[serde(default)]
    params: BTreeMap<String, Scalar>,
}

/// `number` cases from one generator, or from files of one name.
#[derive(Deserialize)]
struct Tests {
    name: String,
    number: u16,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Declared {
    name: String,
    expect: Option<Status>,
    allow_wa: bool,
    allow_tle: bool,
    allow_re: bool,
    /// It is a function, which `grader/grader.cpp` calls.
    function: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Status {
    Ac,
    Wa,
    Tle,
    Re,
}

struct LibraryCheckerReader<'a> {
    package: &'a Package<'a>,
    /// The repository's shared headers.
    common: Option<PathBuf>,
    /// The text of `params.h`, which every program may include.
    params: String,
}

pub(super) fn read(package: &Package, faults: &mut Vec<Fault>) -> Result<Problem, Fault> {
    let path = package.require(INFO_TOML, "the problem's description")?;
    let text = config::read_text(&path)?;
    let info: Info = config::parse_toml(&path, &text)?;
    let reader = LibraryCheckerReader {
        package,
        common: common_headers(package),
        params: params(&info),
    };
    let mut problem = Problem {
        title: info.title.clone(),
        ..Problem::default()
    };
    package.set_apart(&mut problem, &[INFO_TOML]);
    problem.scheme.total = Total::PassFail;
    problem.solution_build.judge = JudgeToolchain::any_current_cpp(STANDARD);
    problem.limits.time = time_from_seconds(info.timelimit.value)
        .map_err(|cause| Fault::at(&path, cause).at_offset(&text, info.timelimit.offset))?;
    // The package sets none, so this only stops endless output.
    problem.limits.output = GIB;

    let checker = info.checker.as_deref().unwrap_or("checker.cpp");
    let checker = CheckerSpec::new(reader.source(checker, "checker")?, Protocol::Testlib);
    problem.task = TaskType::batch(checker.into());
    let verifier = info.verifier.as_deref().unwrap_or("verifier.cpp");
    if package.find(verifier)?.is_some() {
        let source = reader.source(verifier, "verifier")?;
        problem.validators.push(Validator::new(verifier, source));
    }
    reader.add_cases(&info.tests, &mut problem, faults)?;
    let reference = reader.solution(&Declared {
        name: REFERENCE.to_owned(),
        ..Declared::default()
    })?;
    problem.reference = Some(reference.program.clone());
    problem.solutions.push(reference);
    for declared in info.solutions.iter().filter(|it| it.name != REFERENCE) {
        let path = package.root.join("sol").join(&declared.name);
        let language = Detected::by_file(package.languages()?, &path);
        let runs = |found| or_leave_out(found, &path, &mut problem).is_some();
        if language.is_none_or(runs) {
            match reader.solution(declared) {
                Ok(solution) => problem.solutions.push(solution),
                Err(fault) => faults.push(fault),
            }
        }
    }
    if faults.is_empty() {
        for path in undeclared::sources(package, "sol", &problem)? {
            let name = path.file_name().unwrap_or_default().display();
            let source = reader.source(&format!("sol/{name}"), "solution")?;
            undeclared::add(source, package.languages()?, &mut problem);
        }
    }
    Ok(problem)
}

/// The nearest `common/` with testlib in it: in the problem, or up to two folders above.
fn common_headers(package: &Package) -> Option<PathBuf> {
    let within = package.archive.as_deref().unwrap_or(Path::new("/"));
    let above = package.root.ancestors().take(3);
    let folders = (above.filter(|up| up.starts_with(within))).map(|up| up.join("common"));
    let real = |common: PathBuf| match common.is_symlink() {
        true => common
            .canonicalize()
            .ok()
            .filter(|it| package.reach.covers(it)),
        false => Some(common),
    };
    folders
        .filter_map(real)
        .find(|common| common.join("testlib.h").is_file())
}

/// The text of `params.h`.
fn params(info: &Info) -> String {
    let define = |(name, value): (&String, &Scalar)| match value {
        Scalar::Integer(number) => format!("#define {name} (long long){number}\n"),
        Scalar::Float(number) => format!("#define {name} {number:?}\n"),
        Scalar::Text(text) => format!("#define {name} \"{text}\"\n"),
    };
    info.params.iter().map(define).collect()
}

fn digests(package: &Package) -> Result<Option<HashMap<String, String>>, Fault> {
    let Some(path) = package.find("hash.json")? else {
        return Ok(None);
    };
    let text = config::read_text(&path)?;
    json::read(&mut text.as_bytes()).map(Some).map_err(|error| {
        Fault::at(&path, format!("it must map file names to digests: {error}"))
            .at_line(&text, error.line() as u64)
    })
}

fn written_input(package: &Package, name: &str, wanted: Option<String>) -> Result<Input, Fault> {
    let path = package.require(format!("gen/{name}.in"), "this test")?;
    match wanted {
        Some(wanted) if digest::sha256(&path)? != wanted => {
            Err(Fault::at(&path, "its SHA-256 is not the one in hash.json")
                .help("restore the file; a checkout that converts line ends changes it"))
        }
        _ => Ok(Input::File(path)),
    }
}

impl LibraryCheckerReader<'_> {
    fn source(&self, relative: &str, role: &str) -> Result<Source, Fault> {
        let path = self.package.require(relative, format!("this {role}"))?;
        let root = &self.package.root;
        let depth = path.ancestors().take_while(|up| up != root).count();
        let mut source = self.package.source(path, None);
        source.build.judge = JudgeToolchain::offering("cpp", &[STANDARD]);
        source.build.include_dirs.extend(self.common.clone());
        source.build.extras.push(Extra {
            name: format!("{}params.h", "../".repeat(depth.saturating_sub(1))).into(),
            content: Content::Text(self.params.clone()),
            languages: LanguageFilter::All,
            compile: false,
        });
        Ok(source)
    }

    fn add_cases(
        &self,
        all: &[Tests],
        problem: &mut Problem,
        faults: &mut Vec<Fault>,
    ) -> Result<(), Fault> {
        let digests = digests(self.package)?;
        if digests.is_none() {
            let warning = "there is no hash.json, so the generated tests are not checked";
            problem.warnings.push(warning.to_owned());
        }
        let digest_of = |file: String| match digests.as_ref().map(|all| all.get(&file)) {
            None => Ok(None),
            Some(Some(hex)) => Ok(Some(hex.to_ascii_lowercase())),
            Some(None) => {
                let path = self.package.root.join("hash.json");
                let fault = Fault::at(&path, format!("it lacks `{file}`"));
                Err(fault.help("bring it in line with info.toml"))
            }
        };
        let rules = parts::rules_worth(1.0);
        for tests in all {
            let (stem, extension) = tests.name.rsplit_once('.').unwrap_or((&tests.name, ""));
            let generator = match extension {
                "in" => None,
                _ => Some(self.source(&format!("gen/{}", tests.name), "generator")?),
            };
            for index in 0..tests.number {
                let name = format!("{stem}_{index:02}");
                let digest = digest_of(format!("{name}.in"))?;
                let input = match &generator {
                    None => written_input(self.package, &name, digest),
                    Some(generator) => Ok(Input::generated(Recipe {
                        digest,
                        ..Recipe::new(generator.clone().into(), vec![index.to_string()])
                    })),
                };
                let digest = digest_of(format!("{name}.out"))?;
                // The repository's own script writes copies of these.
                let copies = [format!("in/{name}.in"), format!("out/{name}.out")];
                self.package.set_apart(problem, &[&copies[0], &copies[1]]);
                let (answer, rules) = (Answer::Generated { digest }, rules.clone());
                match input {
                    Ok(input) => problem.cases.push(Case::new(name, input, answer, rules)),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        let declared: usize = all.iter().map(|tests| usize::from(tests.number)).sum();
        let known = digests
            .iter()
            .flatten()
            .filter(|(file, _)| file.ends_with(".in"));
        if let more @ 1.. = known.count().saturating_sub(declared) {
            let reason = format!("it lists {} that info.toml lacks", counted(more, "test"));
            problem.leave_out(&self.package.root.join("hash.json"), reason);
        }
        Ok(())
    }

    fn solution(&self, declared: &Declared) -> Result<Solution, Fault> {
        let mut source = self.source(&format!("sol/{}", declared.name), "solution")?;
        if declared.function {
            let grader = self.package.require("grader/grader.cpp", "the grader")?;
            let grader = parts::library(grader, LanguageFilter::All);
            let build = &mut source.build;
            build.include_dirs.push(self.package.root.join("grader"));
            build.extras.push(grader);
        }
        let required = declared.expect.map(|status| match status {
            Status::Ac => Verdict::Accepted,
            Status::Wa => Verdict::WrongAnswer,
            Status::Tle => Verdict::TimeLimit,
            Status::Re => Verdict::RuntimeError,
        });
        let allowed = [
            declared.allow_wa.then_some(Verdict::WrongAnswer),
            declared.allow_tle.then_some(Verdict::TimeLimit),
            declared.allow_re.then_some(Verdict::RuntimeError),
        ];
        let tolerated: Vec<Verdict> = allowed.into_iter().flatten().collect();
        let expectation = Expectation::one_of(required.as_slice(), &tolerated);
        let name = declared.name.clone();
        Ok(Solution::declared(name, source.into(), expectation))
    }
}
