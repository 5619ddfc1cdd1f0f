//! task-maker's `gen/cases.gen`.

use std::path::Path;

use super::plan::{self, TestPlan};
use super::reader::{self, CmsReader, VALIDATED_FILE};
use crate::files::config;
use crate::formats::parts;
use crate::problem::{Fault, Source};

/// A generator or a validator that the file declares.
struct Tool {
    name: String,
    source: Result<Source, Fault>,
    /// A validator's arguments, as names of variables.
    variables: Vec<String>,
}

/// The generators, or the validators.
#[derive(Default)]
struct Tools {
    all: Vec<Tool>,
    /// For each subtask, the index of the one that it has switched to.
    chosen: Vec<Option<usize>>,
}

impl Tools {
    fn named(&self, name: &str) -> Result<usize, String> {
        let index = self.all.iter().position(|it| it.name == name);
        index.ok_or_else(|| format!("no line before this one declares `{name}`"))
    }

    /// Unless a subtask has switched, it has the one called `default`, or else the first.
    fn of_subtask(&self, subtask: usize) -> Option<&Tool> {
        let chosen = self.chosen.get(subtask).copied().flatten();
        self.all
            .get(chosen.or(self.named("default").ok()).unwrap_or(0))
    }

    /// Reads what follows `:GEN` or `:VAL`.
    fn read(&mut self, reader: &CmsReader, rest: &str, role: &str) -> Result<(), String> {
        match Vec::from_iter(rest.split_whitespace())[..] {
            [] => return Err(format!("the name of a {role} is missing")),
            [name] => {
                let index = self.named(name)?;
                *self.chosen.last_mut().ok_or(OUTSIDE)? = Some(index);
            }
            [name, path, ref variables @ ..] => {
                let path = reader
                    .package
                    .require(parts::without_dots(path.as_ref()), format!("this {role}"));
                self.all.push(Tool {
                    name: name.to_owned(),
                    source: path.and_then(|path| reader.program_at(path, role)),
                    variables: variables
                        .iter()
                        .map(|it| it.trim_start_matches('$').to_owned())
                        .collect(),
                });
            }
        }
        Ok(())
    }
}

const OUTSIDE: &str = "no :SUBTASK comes before this line";

#[derive(Default)]
struct Parser {
    plan: TestPlan,
    generators: Tools,
    validators: Tools,
}

pub(super) fn read(reader: &CmsReader, path: &Path) -> Result<TestPlan, Fault> {
    let (text, mut parser) = (config::read_text(path)?, Parser::default());
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split('#').next().unwrap_or_default().trim();
        (parser.read_line(reader, line))
            .map_err(|cause| Fault::at(path, cause).at_line(&text, number))?;
    }
    let Parser {
        mut plan,
        validators,
        ..
    } = parser;
    for (index, set) in plan.sets.iter().enumerate() {
        let Some(tool) = validators.of_subtask(index) else {
            break;
        };
        let value = |variable: &str| match variable {
            "INPUT" => Ok(VALIDATED_FILE.to_owned()),
            "ST_NUM" => Ok(index.to_string()),
            "ST_NAME" => Ok(set.name.clone()),
            _ => Err(Fault::at(
                path,
                format!(
                    "the validator `{}` asks for the unknown ${variable}",
                    tool.name
                ),
            )),
        };
        let args: Result<_, _> = match &tool.variables[..] {
            [] => ["INPUT", "ST_NUM"].into_iter().map(value).collect(),
            own => own.iter().map(|it| value(it)).collect(),
        };
        plan.validators.push(
            args.and_then(|args| reader::validator(&tool.source, args, (index, Some(&set.name)))),
        );
    }
    plan.checked(path)
}

impl Parser {
    /// The error is the cause of a fault.
    fn read_line(&mut self, reader: &CmsReader, line: &str) -> Result<(), String> {
        let Some(command) = line.strip_prefix(':') else {
            return match line.is_empty() {
                true => Ok(()),
                false => self.add_generated(None, line),
            };
        };
        match first_word(command) {
            ("GEN", rest) => self.generators.read(reader, rest, "generator")?,
            ("VAL", rest) => self.validators.read(reader, rest, "validator")?,
            ("CONSTRAINT", _) => {}
            ("SUBTASK", rest) => {
                let (points, name) = first_word(rest);
                let name = (!name.is_empty()).then(|| name.split_whitespace().collect());
                self.plan.add_subtask(plan::points(points)?, name);
                self.generators.chosen.push(None);
                self.validators.chosen.push(None);
            }
            ("STDEP", rest) => {
                let set = self.plan.sets.last_mut().ok_or(OUTSIDE)?;
                set.includes.extend(rest.split_whitespace().map(Into::into));
            }
            ("COPY", _) if self.plan.sets.is_empty() => return Err(OUTSIDE.to_owned()),
            ("COPY", path) => self.plan.add_test(reader.copy(path)),
            ("RUN", rest) => {
                let (name, args) = first_word(rest);
                self.add_generated(Some(self.generators.named(name)?), args)?;
            }
            (other, _) => return Err(format!("`:{other}` is not understood")),
        }
        Ok(())
    }

    fn add_generated(&mut self, generator: Option<usize>, args: &str) -> Result<(), String> {
        let subtask = self.plan.sets.len().checked_sub(1).ok_or(OUTSIDE)?;
        let tool = generator.map_or(self.generators.of_subtask(subtask), |it| {
            self.generators.all.get(it)
        });
        let tool = tool.ok_or("no :GEN comes before this line")?;
        let args = shlex::split(args).ok_or("a quote is not closed")?;
        self.plan.add_test(reader::generated(&tool.source, args));
        Ok(())
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text
        .trim()
        .split_once([' ', '\t'])
        .unwrap_or((text.trim(), ""));
    (word, rest.trim())
}
