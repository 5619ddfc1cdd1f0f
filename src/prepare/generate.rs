//! Runs generators, and keeps the inputs that they make in the cache.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::case_generator::{self, copy_to, describe};
use super::dependencies;
use crate::context::Context;
use crate::exec::{self, Bounds, Halt, Stdin};
use crate::files::cache::CacheKind;
use crate::files::data::{DataFile, Normalization};
use crate::files::dependencies::Dependencies;
use crate::files::digest::{Key, sha256};
use crate::files::{copy_regular_files, relative};
use crate::judge;
use crate::problem::units::GIB;
use crate::problem::{Case, Fault, Input, Program, Recipe};
use crate::program::{Built, WORKSPACE};

const GENERATOR_TIME: Duration = Duration::from_secs(300);
/// The one file of an entry that holds what a program printed.
const PRINTED: &str = "data";

/// The case's input, generated if need be.
pub(crate) fn input<'c>(context: &Context, case: &'c Case) -> Result<Cow<'c, Path>, Halt> {
    input_file(context, &case.name, &case.input)
}

fn input_file<'c>(context: &Context, case: &str, input: &'c Input) -> Result<Cow<'c, Path>, Halt> {
    Ok(match input {
        Input::File(path) => path.into(),
        Input::Text(text) => text_file(context, text)?.into(),
        Input::Generated(recipe) => {
            let made = made_input(context, case, recipe)?;
            if let Some(fault) = stale_copy(recipe, &made) {
                let warning = format!("{}; {}", fault.headline(), fault.help.unwrap_or_default());
                context.state.warn(warning);
            }
            made.into()
        }
        Input::Joined(parts) => {
            let fill = |joined: &mut File| {
                parts.iter().try_for_each(|part| {
                    let path = input_file(context, case, part)?;
                    let mut part = DataFile::open(&path, Normalization::Encoding)?;
                    let copied = io::copy(&mut part, joined).map(drop);
                    Ok(copied.map_err(|error| Fault::io("copy", &path, &error))?)
                })
            };
            let made_from = dependencies::of_input(&context.builder, input);
            cached_file(context, &made_from, None, "", fill)?.into()
        }
    })
}

/// The input that `recipe` makes for the case of this name.
pub(crate) fn made_input(context: &Context, case: &str, recipe: &Recipe) -> Result<PathBuf, Halt> {
    if let Some(folder) = case_files(context, recipe)? {
        return Ok(folder.join(case_generator::INPUT));
    }
    let generator = context.builder.build_jury(&recipe.generator, "generator")?;
    let label = format!("the input that {} makes for {case}", generator.label);
    let first = recipe.files.first().map_or("", String::as_str);
    let missing = || Fault::new(format!("{label} is missing: it wrote no `{first}`"));
    let written =
        (!recipe.files.is_empty()).then(|| files(context, &recipe.generator, &recipe.args));
    // One that writes no file at all may print the input instead.
    let has_files = |folder: &PathBuf| fs::read_dir(folder).is_ok_and(|mut it| it.next().is_some());
    if let Some(folder) = written.transpose()?.filter(has_files) {
        let mut paths = recipe.files.iter().map(|name| folder.join(name));
        let path = paths.find(|path| path.is_file()).ok_or_else(missing)?;
        check_digest(&path, recipe.digest.as_deref(), &label)?;
        return Ok(path);
    }
    let made_from = dependencies::of_generated_input(&context.builder, recipe);
    let fill = |file: &mut File| print(context, &generator, &recipe.args, bounds(), file);
    let made = cached_file(context, &made_from, recipe.digest.as_deref(), &label, fill)?;
    if !recipe.files.is_empty() && fs::metadata(&made).is_ok_and(|it| it.len() == 0) {
        return Err(missing().into());
    }
    Ok(made)
}

/// The cached folder of what the generator made, if it is one that makes a whole case.
pub(crate) fn case_files(context: &Context, recipe: &Recipe) -> Result<Option<PathBuf>, Halt> {
    if recipe.whole_case.is_none() {
        return Ok(None);
    }
    let generator = context.builder.build_jury(&recipe.generator, "generator")?;
    let made_from = dependencies::of_generated_input(&context.builder, recipe);
    let fill =
        |folder: &Path| case_generator::run_into(context, &generator, recipe, bounds(), folder);
    cached_folder(context, &made_from, fill).map(Some)
}

/// A file in the cache that holds `text`.
pub(super) fn text_file(context: &Context, text: &str) -> Result<PathBuf, Halt> {
    let fill = |file: &mut File| {
        let written = file.write_all(text.as_bytes());
        Ok(written.map_err(|error| Fault::system("store a case's text", &error))?)
    };
    cached_file(context, &Dependencies::on(("text", text)), None, "", fill)
}

/// The file in the cache that `fill` writes, held to its `pinned` digest.
pub(super) fn cached_file(
    context: &Context,
    made_from: &Dependencies,
    pinned: Option<&str>,
    label: &str,
    fill: impl FnOnce(&mut File) -> Result<(), Halt>,
) -> Result<PathBuf, Halt> {
    let folder = cached_folder(context, made_from, |folder| {
        let path = folder.join(PRINTED);
        fill(&mut File::create_new(&path).map_err(|error| Fault::unwritable(&path, &error))?)?;
        Ok(check_digest(&path, pinned, label)?)
    })?;
    Ok(folder.join(PRINTED))
}

/// The folder in the cache that `fill` fills, if it is not there yet.
fn cached_folder(
    context: &Context,
    made_from: &Dependencies,
    fill: impl FnOnce(&Path) -> Result<(), Halt>,
) -> Result<PathBuf, Halt> {
    let folder = (context.builder.cache).entry(CacheKind::Data, made_from, fill);
    folder.map_err(|halt| context.state.cancel.explain(halt))
}

/// A fault if the input was once written out, and that file is not what is `made` now.
pub(crate) fn stale_copy(recipe: &Recipe, made: &Path) -> Option<Fault> {
    let copy = recipe.destination.as_deref()?;
    let cause = "it differs from what its generator makes, which is what is graded";
    (Key::of_file(copy).ok()? != Key::of_file(made).ok()?)
        .then(|| Fault::at(relative(copy), cause).help("`assize generate --force` replaces it"))
}

/// Runs a generator, with nothing cached, and gives what it prints to `sink`.
pub(crate) fn print(
    context: &Context,
    generator: &Built,
    args: &[String],
    bounds: Bounds,
    sink: &mut dyn Write,
) -> Result<(), Halt> {
    let mut launcher = context.sandbox().lease(WORKSPACE)?;
    judge::add_own_files(generator, launcher.scratch())?;
    let job = generator.job(&launcher, args, bounds)?;
    let (ran, copied) = exec::run(&mut launcher, &job, Stdin::Empty, copy_to(sink))?;
    copied.map_err(|error| Fault::system("store a generated input", &error))?;
    Ok(ran.check(&job, &describe(generator, args))?)
}

/// Runs a generator that writes files, and returns the cached folder of them.
pub(crate) fn files(
    context: &Context,
    generator: &Program,
    args: &[String],
) -> Result<PathBuf, Halt> {
    let generator = context.builder.build_jury(generator, "generator")?;
    let made_from = Dependencies::on(("files", args)).with(Arc::clone(&generator.dependencies));
    let fill = |folder: &Path| files_into(context, &generator, args, folder);
    cached_folder(context, &made_from, fill)
}

/// [`files`], with nothing cached. A script that finds its files by relative paths gets the
/// layout of a sinolpack: itself in `prog`, and `in` to work in.
pub(crate) fn files_into(
    context: &Context,
    generator: &Built,
    args: &[String],
    folder: &Path,
) -> Result<(), Halt> {
    let mut launcher = context.sandbox().lease(WORKSPACE)?;
    let [written, programs] = ["in", "prog"].map(|name| launcher.scratch().join(name));
    // These come first, so that no link to a granted folder takes their names.
    (fs::create_dir(&written).and_then(|()| fs::create_dir(&programs)))
        .map_err(|error| Fault::system("prepare the scratch folder", &error))?;
    let mut job = generator.job(&launcher, args, bounds())?;
    job.directory = "in".into();
    if let Some(own) = &generator.workdir_files {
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

pub(crate) fn bounds() -> Bounds {
    Bounds::jury(GENERATOR_TIME, 4 * GIB, WORKSPACE)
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
