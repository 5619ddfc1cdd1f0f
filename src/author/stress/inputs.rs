//! Which inputs a stress test tries, and making one.

use std::io::Read;
use std::path::PathBuf;
use std::time::Duration;

use crate::context::Context;
use crate::exec::{Bounds, Halt};
use crate::files::cache::CacheKind;
use crate::files::data::{DataFile, Normalization};
use crate::files::digest::Key;
use crate::files::{atomic, relative};
use crate::prepare::{case_generator, generate};
use crate::problem::units::{GIB, MIB, counted, show_size};
use crate::problem::{Fault, Stress};

const GENERATOR_TIME: Duration = Duration::from_secs(30);
/// Inputs are held in memory.
const LARGEST_INPUT: u64 = 256 * MIB;
/// Sizes climb from the smallest to the largest over this many runs, again and again.
const CLIMB: u64 = 100;

/// What one run gives its generator.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct GeneratorArgs {
    pub seed: u64,
    pub size: u64,
}

/// Where a stress test's inputs come from.
#[derive(Debug)]
pub(crate) struct InputSource {
    /// With a `file`, it only gives the samples from which the shrinker learns the format.
    pub generator: Option<Stress>,
    /// The only input to try, and where it is from.
    pub file: Option<(PathBuf, Vec<u8>)>,
}

impl InputSource {
    pub fn generated(generator: Stress) -> Self {
        Self {
            generator: Some(generator),
            file: None,
        }
    }

    pub fn of_file(path: PathBuf, generator: Option<Stress>) -> Result<Self, Fault> {
        let mut file = DataFile::open(&path, Normalization::Nothing)?;
        if file.len > LARGEST_INPUT {
            let cause = format!("it is over the cap of {}", show_size(LARGEST_INPUT));
            return Err(Fault::at(&path, cause).help("add it as a case, and use `assize run`"));
        }
        let mut input = Vec::new();
        file.read_to_end(&mut input)
            .map_err(|error| Fault::io("read", &path, &error))?;
        Ok(Self {
            generator,
            file: Some((path, input)),
        })
    }

    pub(super) fn input(&self, context: &Context, args: GeneratorArgs) -> Result<Vec<u8>, Halt> {
        match &self.file {
            Some((_, input)) => Ok(input.clone()),
            None => self.generate(context, args),
        }
    }

    pub(super) fn generate(&self, context: &Context, args: GeneratorArgs) -> Result<Vec<u8>, Halt> {
        let stress = self.generator.as_ref();
        args.generate(
            context,
            stress.ok_or_else(|| Fault::new("there is no generator"))?,
        )
    }

    /// The file, or the generator with its arguments.
    pub fn describe(&self, args: GeneratorArgs) -> String {
        match (&self.file, &self.generator) {
            (Some((path, _)), _) => relative(path).display().to_string(),
            (None, generator) => generator.iter().map(|it| args.describe(it)).collect(),
        }
    }
}

/// Saves `input` in the cache, since the same seed may never make it again.
pub(super) fn save_in_cache(context: &Context, input: &[u8]) -> Option<PathBuf> {
    let save = || {
        let name = format!("stress-{}.in", &Key::of(input).hex()[..16]);
        let path = (context.builder.cache).file(CacheKind::Data, &name, input.len() as u64)?;
        atomic::write(&path, |out| out.write_all(input)).map(|()| path)
    };
    let warn = |fault: &Fault| {
        let cause = fault.headline();
        context
            .state
            .warn(format!("the input could not be saved for a rerun: {cause}"));
    };
    save().inspect_err(warn).ok()
}

/// How long to look, and among which inputs.
#[derive(Debug, Clone)]
pub(crate) struct StressSettings {
    /// That of the first run; each further run takes the next.
    pub seed: u64,
    pub sizes: (u64, u64),
    pub runs: Option<u64>,
    pub time: Option<Duration>,
    /// `None` leaves the input as it was found.
    pub shrink_time: Option<Duration>,
}

impl StressSettings {
    /// Most runs are small, since those are quick and their failures easy to read.
    pub fn args_of(&self, run: u64) -> GeneratorArgs {
        let (smallest, largest) = self.sizes;
        let (step, top) = (u128::from(run % CLIMB), u128::from(CLIMB - 1));
        let rise = (u128::from(largest - smallest) * step * step + top * top / 2) / (top * top);
        GeneratorArgs {
            seed: self.seed.wrapping_add(run),
            size: smallest + rise as u64,
        }
    }

    /// The largest size among the first `runs`.
    pub fn largest_size(&self, runs: u64) -> u64 {
        self.args_of(runs.clamp(1, CLIMB) - 1).size
    }
}

impl GeneratorArgs {
    fn words(self, stress: &Stress) -> Vec<String> {
        let (seed, size) = (self.seed.to_string(), self.size.to_string());
        let fill = |word: &String| word.replace("{seed}", &seed).replace("{size}", &size);
        stress.args.iter().map(fill).collect()
    }

    /// The generator with its arguments, for messages.
    pub fn describe(self, stress: &Stress) -> String {
        case_generator::command_line(&stress.generator.label(), &self.words(stress))
    }

    pub fn generate(self, context: &Context, stress: &Stress) -> Result<Vec<u8>, Halt> {
        let generator = context.builder.build_jury(&stress.generator, "generator")?;
        let bounds = Bounds::jury(GENERATOR_TIME, 4 * GIB, LARGEST_INPUT);
        let mut input = Vec::new();
        generate::print(context, &generator, &self.words(stress), bounds, &mut input)?;
        Ok(input)
    }
}

/// `7 lines, 19 tokens`.
pub(crate) fn extent(input: &[u8]) -> String {
    let lines = input.split_inclusive(|&byte| byte == b'\n').count();
    let words = input.split(u8::is_ascii_whitespace);
    let tokens = words.filter(|word| !word.is_empty()).count();
    format!("{}, {}", counted(lines, "line"), counted(tokens, "token"))
}
