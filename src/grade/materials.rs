//! The files of a case: found where they are, or generated into the cache.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Court, Engine, Trial};
use crate::check::Data;
use crate::exec::{self, Bounds, Halt, Stdin};
use crate::files::cache::Shelf;
use crate::files::digest::{Key, sha256};
use crate::files::{copy_regular_files, relative};
use crate::problem::case::{Answer, Case, Input, Recipe};
use crate::problem::fault::Fault;
use crate::problem::program::Program;
use crate::problem::units::GIB;
use crate::problem::verdict::Verdict;
use crate::program::{Built, WORKSPACE};

const GENERATOR_TIME: Duration = Duration::from_secs(300);
/// The one file of an entry that holds what a program printed.
const PRINTED: &str = "data";

/// Where a case's input and answer are.
#[derive(Debug, Clone)]
pub(crate) struct Materials<'a> {
    pub input: Cow<'a, Path>,
    /// `None` where the case needs none.
    pub answer: Option<Cow<'a, Path>>,
}

impl Case {
    /// Its files have to be made, or at least checked, before it can run.
    pub(crate) fn is_generated(&self) -> bool {
        matches!(self.input, Input::Generated(_)) || matches!(self.answer, Answer::Generated { .. })
    }
}

impl Recipe {
    /// A fault if the input was once written out, and that file is not what is `made` now.
    pub(crate) fn stale_copy(&self, made: &Path) -> Option<Fault> {
        let copy = self.destination.as_deref()?;
        let cause = "it differs from what its generator makes, which is what is graded";
        (Key::of_file(copy).ok()? != Key::of_file(made).ok()?)
            .then(|| Fault::at(relative(copy), cause).help("`assize generate --force` replaces it"))
    }
}

impl Engine<'_> {
    /// The case's input, generated if need be.
    pub fn input<'c>(&self, case: &'c Case) -> Result<Cow<'c, Path>, Halt> {
        let recipe = match &case.input {
            Input::File(path) => return Ok(path.into()),
            Input::Generated(recipe) => recipe,
        };
        let generator = self.builder.build_jury(&recipe.generator, "generator")?;
        let label = format!("the input that {} makes for {}", generator.label, case.name);
        if !recipe.files.is_empty() {
            let folder = self.generate_files(&recipe.generator, &recipe.args)?;
            let found = recipe
                .files
                .iter()
                .map(|name| folder.join(name))
                .find(|path| path.is_file());
            let path = found.ok_or_else(|| {
                Fault::new(format!(
                    "{label} is missing: it wrote no `{}`",
                    recipe.files[0]
                ))
            })?;
            check_digest(&path, recipe.digest.as_deref(), &label)?;
            return Ok(path.into());
        }
        let folder =
            self.suite
                .cache
                .entry(Shelf::Data, input_key(recipe, &generator)?, |folder| {
                    let path = folder.join(PRINTED);
                    self.generate(&generator, &recipe.args, &mut create(&path)?)?;
                    Ok::<_, Halt>(check_digest(&path, recipe.digest.as_deref(), &label)?)
                })?;
        let made = folder.join(PRINTED);
        if let Some(fault) = recipe.stale_copy(&made) {
            self.warn(fault.to_string().replace("\n  help:", ";"));
        }
        Ok(made.into())
    }

    /// Runs a generator, with nothing cached, and gives what it prints to `sink`.
    pub fn generate(
        &self,
        generator: &Built,
        args: &[String],
        sink: &mut dyn Write,
    ) -> Result<(), Halt> {
        self.generate_within(generator, args, generator_bounds(), sink)
    }

    pub fn generate_within(
        &self,
        generator: &Built,
        args: &[String],
        bounds: Bounds,
        sink: &mut dyn Write,
    ) -> Result<(), Halt> {
        let mut launcher = self.sandbox().lease(WORKSPACE)?;
        let job = generator.job(&launcher, args, bounds)?;
        let copy = |stdout: &mut dyn io::Read| {
            io::copy(&mut io::BufReader::with_capacity(1 << 18, stdout), sink)
        };
        let (ran, copied) = exec::run(&mut launcher, &job, Stdin::Empty, copy)?;
        copied.map_err(|error| Fault::system("store a generated input", &error))?;
        Ok(ran.check(&job, &describe(generator, args))?)
    }

    /// Runs a generator that writes files, and returns the cached folder of them. A shell
    /// script gets the layout of a sinolpack: itself in `prog`, and `in` to work in.
    pub fn generate_files(&self, generator: &Program, args: &[String]) -> Result<PathBuf, Halt> {
        let generator = self.builder.build_jury(generator, "generator")?;
        let key = Key::of(("files", generator.identity()?, args));
        let folder = self.suite.cache.entry(Shelf::Data, key, |folder| {
            self.generate_files_into(&generator, args, folder)
        })?;
        Ok(folder)
    }

    /// [`Engine::generate_files`], with nothing cached.
    pub fn generate_files_into(
        &self,
        generator: &Built,
        args: &[String],
        folder: &Path,
    ) -> Result<(), Halt> {
        let mut launcher = self.sandbox().lease(WORKSPACE)?;
        let (written, programs) = (
            launcher.scratch().join("in"),
            launcher.scratch().join("prog"),
        );
        // These come first, so that no link to a granted folder takes their names.
        (fs::create_dir(&written).and_then(|()| fs::create_dir(&programs)))
            .map_err(|error| Fault::system("prepare the scratch folder", &error))?;
        let mut job = generator.job(&launcher, args, generator_bounds())?;
        job.directory = "in".into();
        if let Some(own) = generator
            .folder
            .as_ref()
            .filter(|_| generator.language.as_deref() == Some("shell"))
        {
            copy_regular_files(own, &programs)?;
            for word in &mut job.args {
                if let Ok(script) = Path::new(word).strip_prefix(own) {
                    *word = launcher.scratch_inside().join("prog").join(script).into();
                }
            }
        }
        let (ran, _) = exec::run_briefly(&mut launcher, &job, Stdin::Empty)?;
        ran.check(&job, &describe(generator, args))?;
        Ok(copy_regular_files(&written, folder)?)
    }
}

impl Court<'_> {
    /// The case's files, generated if need be.
    pub fn materials<'c>(&self, case: &'c Case) -> Result<Materials<'c>, Halt> {
        let input = self.engine.input(case)?;
        let answer = match &case.answer {
            Answer::File(path) => Some(path.into()),
            Answer::Unused => None,
            Answer::Missing(_) => {
                return Err(Fault::new("it has no expected output")
                    .help("write it with `assize expect`")
                    .into());
            }
            Answer::Generated { digest } => Some(
                self.generated_answer(case, &input, digest.as_deref())?
                    .into(),
            ),
        };
        Ok(Materials { input, answer })
    }

    pub fn trial<'c>(
        &self,
        case: &'c Case,
        materials: &'c Materials,
        solution: &Built,
    ) -> Trial<'c> {
        Trial {
            name: &case.name,
            input: Data::File(&materials.input),
            answer: materials
                .answer
                .as_deref()
                .map_or(Data::Bytes(&[]), Data::File),
            rules: &case.rules,
            limits: self.limits(&case.rules, solution),
        }
    }

    fn generated_answer(
        &self,
        case: &Case,
        input: &Path,
        digest: Option<&str>,
    ) -> Result<PathBuf, Halt> {
        let maker = self
            .problem
            .answer_maker()
            .ok_or_else(|| Fault::new("it has no answer, and no reference to make one"))?;
        let reference = self.engine.builder.build_jury(
            &maker.program.with_build(&self.problem.solution_build),
            "reference",
        )?;
        let tidy = self.input_tidy(&case.rules);
        let key = Key::of((
            reference.identity()?,
            Key::of_file(input)?,
            tidy,
            self.identity()?,
            &case.rules.args,
            digest,
        ));
        let folder = self.engine.suite.cache.entry(Shelf::Data, key, |folder| {
            let materials = Materials {
                input: input.into(),
                answer: None,
            };
            let mut trial = self.trial(case, &materials, &reference);
            // Whether the reference is fast enough is for its own run to say.
            trial.limits.time = (self.base_limits.time * 10)
                .max(trial.limits.time)
                .max(Duration::from_secs(30));
            trial.limits.memory = trial.limits.memory.max(2 * GIB);
            trial.limits.output = trial.limits.output.max(GIB);
            let path = folder.join(PRINTED);
            let result = self
                .produce(&reference, &trial, &mut create(&path)?)
                .ok_or(Halt::Cancelled)?;
            if !matches!(result.verdict, Verdict::Accepted | Verdict::Partial) {
                let cause = format!(
                    "the reference {} made no answer: {}, {}",
                    reference.label, result.verdict, result.message
                );
                return Err(Fault::new(cause).into());
            }
            Ok::<_, Halt>(check_digest(
                &path,
                digest,
                &format!("the answer that {} makes", reference.label),
            )?)
        })?;
        Ok(folder.join(PRINTED))
    }
}

/// A pinned input of a built-in generator outlasts the binary that made it.
fn input_key(recipe: &Recipe, generator: &Built) -> Result<Key, Fault> {
    let maker = match (&recipe.generator, &recipe.digest) {
        (Program::Builtin(..), Some(_)) => Key::of(&recipe.generator),
        _ => generator.identity()?,
    };
    Ok(Key::of(("input", maker, &recipe.args, &recipe.digest)))
}

fn generator_bounds() -> Bounds {
    Bounds::jury(GENERATOR_TIME, 4 * GIB, WORKSPACE)
}

fn describe(generator: &Built, args: &[String]) -> String {
    format!(
        "the generator {} {}",
        generator.label,
        crate::problem::text::shell_line(args)
    )
    .trim_end()
    .to_owned()
}

fn create(path: &Path) -> Result<File, Fault> {
    File::create_new(path).map_err(|error| Fault::io("write", path, &error))
}

fn check_digest(path: &Path, pinned: Option<&str>, what: &str) -> Result<(), Fault> {
    let Some(pinned) = pinned else { return Ok(()) };
    let found = sha256(path)?;
    if found == pinned {
        return Ok(());
    }
    let cause =
        format!("{what} has drifted: its digest is sha256:{found}, not the pinned sha256:{pinned}");
    Err(Fault::new(cause)
        .help("if the change is meant, pin the new digest and write the expected output again"))
}
