//! The flags with which `assize stress` names a generator, a reference and a validator.

use assize_fast::solvers::Solver;

use crate::formats::asks_for_group;
use crate::problem::{BuiltinRole, Fault, Problem, Program, Stress, Validator};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The jury's programs (a source file, an executable or builtin:NAME)")]
pub(super) struct JuryFlags {
    /// The program that prints a random input
    #[arg(long, value_name = "FILE")]
    pub generator: Option<String>,

    /// The generator's arguments [default: '{seed} {size}']
    #[arg(long, value_name = "'ARGS'", allow_hyphen_values = true)]
    generator_args: Option<String>,

    /// The solution whose output is taken as right
    #[arg(long, value_name = "FILE")]
    pub reference: Option<String>,

    /// The program that reads an input on stdin, and exits with 0 if it is valid
    #[arg(long, value_name = "FILE")]
    validator: Option<String>,
}

impl JuryFlags {
    /// Puts these programs in place of the problem's.
    pub fn apply_to(&self, problem: &mut Problem) -> Result<(), Fault> {
        if let Some(name) = &self.reference {
            problem.reference = Some(program(name, BuiltinRole::Solver)?);
        }
        if let Some(name) = &self.validator {
            problem.validator_fault = None;
            let program = program(name, BuiltinRole::Validator)?;
            problem.validators = vec![Validator {
                takes_group: asks_for_group(&program),
                ..Validator::new(name, program)
            }];
        }
        problem.stress = match &self.generator {
            Some(name) => Some(Stress::usual(program(name, BuiltinRole::Generator)?)),
            None => problem.stress_generator(),
        };
        if let (Some(stress), Some(args)) = (&mut problem.stress, &self.generator_args) {
            stress.args = shlex::split(args)
                .ok_or_else(|| Fault::new("a quote in --generator-args is not closed"))?;
        }
        Ok(())
    }

    /// The flags that a rerun on one input repeats. It needs no generator.
    pub fn rerun_flags(&self) -> impl Iterator<Item = String> {
        let all = [
            ("--reference", &self.reference),
            ("--validator", &self.validator),
        ];
        let given = |(flag, value): (&str, &Option<_>)| Some([flag.to_owned(), value.clone()?]);
        all.into_iter().filter_map(given).flatten()
    }
}

fn program(name: &str, role: BuiltinRole) -> Result<Program, Fault> {
    Ok(match name.strip_prefix("builtin:") {
        Some(name) => Program::Builtin(role, name.parse::<Solver>().map_err(Fault::new)?),
        None => Program::at(name),
    })
}
