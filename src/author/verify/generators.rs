//! Do the generators work, and give the same inputs every time?

use std::collections::HashSet;
use std::io::Seek;
use std::path::Path;
use std::time::{Duration, SystemTime};

use super::audit::{Finding, Flaw, Mark, as_flaw};
use super::inputs::CaseInput;
use crate::author::stress::GeneratorArgs;
use crate::author::validate::Validators;
use crate::check::Data;
use crate::context::Stage;
use crate::exec::Halt;
use crate::files::digest::Key;
use crate::files::{relative, stamp};
use crate::judge::ProblemJudge;
use crate::prepare::{case_generator, generate};
use crate::problem::units::counted;
use crate::problem::{Case, Fault, Input, Program, Recipe, Stress};

/// What the generator for stress tests is tried on.
const TRIED_ON: [GeneratorArgs; 3] = [
    GeneratorArgs { seed: 1, size: 1 },
    GeneratorArgs { seed: 2, size: 10 },
    GeneratorArgs { seed: 3, size: 30 },
];

enum GeneratorCall<'a> {
    Case(&'a Recipe),
    Stress(&'a Stress, GeneratorArgs),
}

/// One run of a generator, and the digest of what it made.
struct GeneratorRun<'a> {
    name: String,
    call: GeneratorCall<'a>,
    made: Key,
}

pub(super) struct Generators<'a> {
    judge: &'a ProblemJudge<'a>,
    runs: Vec<GeneratorRun<'a>>,
    flaws: Vec<Flaw>,
    /// When a generator that could read the clock last ran.
    latest: Option<SystemTime>,
}

impl<'a> Generators<'a> {
    /// Gets the inputs of `cases`, from the cache where they are in it.
    pub fn run_once(
        judge: &'a ProblemJudge<'a>,
        validators: &Validators,
        cases: &[usize],
    ) -> Result<(Self, Vec<CaseInput<'a>>), Halt> {
        let (context, problem) = (judge.context, judge.problem);
        let mut this = Self {
            judge,
            runs: Vec::new(),
            flaws: Vec::new(),
            latest: None,
        };
        let paths = context.pool.stage(Stage::Generating, cases, |&index| {
            let case = &problem.cases[index];
            let input =
                (context.state.cancel.check()).and_then(|()| generate::input(context, case));
            // The two differ only where a file stands in for what a generator makes.
            let made = match (&input, case.recipe(), case.declared_recipe()) {
                (Ok(_), None, Some(recipe)) => {
                    generate::made_input(context, &case.name, recipe).map(Some)
                }
                (Ok(path), Some(_), _) => Ok(Some(path.to_path_buf())),
                _ => Ok(None),
            };
            (input, made)
        });
        let (mut inputs, mut seen) = (Vec::new(), HashSet::new());
        for (&index, (path, made)) in cases.iter().zip(paths) {
            let case = &problem.cases[index];
            if let Some(recipe) = case.recipe() {
                // A generator that cannot be built is an error, and not a flaw of this case.
                context.builder.build_jury(&recipe.generator, "generator")?;
            }
            let path = match as_flaw(&case.name, path)? {
                Ok(path) => path,
                Err(flaw) => {
                    this.flaws.push(flaw);
                    continue;
                }
            };
            let made = as_flaw(&case.name, made)?.unwrap_or_else(|flaw| {
                this.flaws.push(flaw);
                None
            });
            if let Some((recipe, made)) = case.declared_recipe().zip(made) {
                let stale = generate::stale_copy(recipe, &made).or(stale_file(case, &made));
                this.flaws
                    .extend(stale.map(|fault| Flaw::of_fault(&case.name, fault)));
                if seen.insert((&recipe.generator, &recipe.args, recipe.files.is_empty())) {
                    this.add_run(case, recipe, &made)?;
                }
            }
            inputs.push(CaseInput { index, case, path });
        }
        if let Some(stress) = &problem.stress {
            this.try_stress(stress, validators)?;
        }
        Ok((this, inputs))
    }

    /// Keeps the digest of all that `recipe` made. `input` is the input of `case` among that.
    fn add_run(&mut self, case: &Case, recipe: &'a Recipe, input: &Path) -> Result<(), Halt> {
        let (context, generator) = (self.judge.context, &recipe.generator);
        self.note_time(generator, stamp(input).map(|(_, time)| time));
        let made = match generate::case_files(context, recipe)? {
            Some(folder) => Key::of_tree(&folder)?,
            None if recipe.files.is_empty() => Key::of_file(input)?,
            None => Key::of_tree(&generate::files(context, generator, &recipe.args)?)?,
        };
        let (name, call) = (case.name.clone(), GeneratorCall::Case(recipe));
        self.runs.push(GeneratorRun { name, call, made });
        Ok(())
    }

    fn try_stress(&mut self, stress: &'a Stress, validators: &Validators) -> Result<(), Halt> {
        const NAME: &str = "[stress]";
        let judge = self.judge;
        (judge.context.builder).build_jury(&stress.generator, "generator")?;
        let digests = judge.context.pool.map(&TRIED_ON, |&args| {
            let input = args.generate(judge.context, stress)?;
            match validators.rejection_of_new(Data::Bytes(&input), &judge.problem.stress_rules())? {
                None => Ok(Key::of(input)),
                Some(rejection) => {
                    let origin = args.describe(stress);
                    Err(Fault::new(format!("on the input from `{origin}`, {rejection}")).into())
                }
            }
        });
        for (args, made) in TRIED_ON.into_iter().zip(digests) {
            let (name, call) = (NAME.to_owned(), GeneratorCall::Stress(stress, args));
            match as_flaw(NAME, made)? {
                Ok(made) => self.runs.push(GeneratorRun { name, call, made }),
                Err(flaw) => self.flaws.push(flaw),
            }
        }
        self.note_time(&stress.generator, Some(SystemTime::now()));
        Ok(())
    }

    fn note_time(&mut self, generator: &Program, time: Option<SystemTime>) {
        if !matches!(generator, Program::Builtin(..)) {
            self.latest = self.latest.max(time);
        }
    }

    /// Runs each generator afresh. `None` if the problem has none.
    pub fn run_again(mut self) -> Result<Option<Finding>, Halt> {
        if let Some(latest) = self.latest {
            wait_for_the_second_after(latest);
        }
        let total = self.runs.len() + self.flaws.len();
        let context = self.judge.context;
        let outcomes = context.pool.stage(Stage::Regenerating, &self.runs, |run| {
            context.state.cancel.check()?;
            let (made, line) = self.remake(&run.call)?;
            if made == run.made {
                return Ok(());
            }
            let cause = "is not deterministic: it made something else the second time";
            let help = "seed it from its arguments, not from the clock or the system";
            Err(Fault::new(format!("`{line}` {cause}")).help(help).into())
        });
        for (run, outcome) in self.runs.iter().zip(outcomes) {
            self.flaws.extend(as_flaw(&run.name, outcome)?.err());
        }
        let summary = format!("{} gave the same bytes twice", counted(total, "run"));
        let words = format!("of {} went wrong", counted(total, "run"));
        let check = Finding::sound("generators", summary).unless(self.flaws, Mark::Fault, &words);
        Ok((total > 0).then_some(check))
    }

    /// The digest of what `call` makes now, and its command line.
    fn remake(&self, call: &GeneratorCall) -> Result<(Key, String), Halt> {
        let context = self.judge.context;
        let recipe = match *call {
            GeneratorCall::Case(recipe) => recipe,
            GeneratorCall::Stress(stress, args) => {
                let input = args.generate(context, stress)?;
                return Ok((Key::of(input), args.describe(stress)));
            }
        };
        let generator = context.builder.build_jury(&recipe.generator, "generator")?;
        let failed = |error| Fault::io("write in", &std::env::temp_dir(), &error);
        let made = if recipe.whole_case.is_some() {
            let (folder, bounds) = (tempfile::tempdir().map_err(failed)?, generate::bounds());
            case_generator::run_into(context, &generator, recipe, bounds, folder.path())?;
            Key::of_tree(folder.path())?
        } else if recipe.files.is_empty() {
            let (mut file, bounds) = (tempfile::tempfile().map_err(failed)?, generate::bounds());
            generate::print(context, &generator, &recipe.args, bounds, &mut file)?;
            let digest = file.rewind().and_then(|()| Key::of_stream(&file));
            digest.map_err(failed)?
        } else {
            let folder = tempfile::tempdir().map_err(failed)?;
            generate::files_into(context, &generator, &recipe.args, folder.path())?;
            Key::of_tree(folder.path())?
        };
        Ok((
            made,
            case_generator::command_line(&generator.label, &recipe.args),
        ))
    }
}

/// A fault if the input of `case` is a file, and that is not what its generator has `made`.
fn stale_file(case: &Case, made: &Path) -> Option<Fault> {
    let Input::File(kept) = &case.input else {
        return None;
    };
    let cause = "it is what is graded, but its generator makes something else";
    let help = "remove it and its answer, so that both are generated";
    (Key::of_file(kept).ok()? != Key::of_file(made).ok()?)
        .then(|| Fault::at(relative(kept), cause).help(help))
}

/// A generator that is seeded by `time(0)` repeats itself within one second.
fn wait_for_the_second_after(moment: SystemTime) {
    // The clock that `time` reads may lag by a tick.
    const LAG: Duration = Duration::from_millis(20);
    let since_epoch = |time: SystemTime| time.duration_since(SystemTime::UNIX_EPOCH);
    if let (Ok(then), Ok(now)) = (since_epoch(moment), since_epoch(SystemTime::now())) {
        let next = Duration::from_secs(then.min(now).as_secs() + 1) + LAG;
        std::thread::sleep(next.saturating_sub(now));
    }
}
