//! Where the files of a declared case come from.
//!
//! What `generators.yaml` holds or copies is known without running anything, so it comes before
//! a file in `data/`. What a program would have to make is taken from `data/` if it is there.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::programs;
use super::rule::Rule;
use super::tree::DeclaredTree;
use crate::files::digest::Key;
use crate::formats::kattis::meta::Version;
use crate::formats::kattis::reader::KattisReader;
use crate::formats::yaml::Yaml;
use crate::problem::units::counted;
use crate::problem::{
    Answer, AnswerMaker, Case, CaseDeclaration, CaseRules, Content, Fault, Input, Problem, Program,
    Recipe,
};

pub(in crate::formats::kattis) struct CaseFinder<'a> {
    reader: &'a KattisReader<'a>,
    tree: &'a DeclaredTree,
    /// Those that were looked for so far, by their names in the file.
    generators: HashMap<String, Result<Program, Fault>>,
    /// Likewise.
    solutions: HashMap<String, Result<Program, Fault>>,
    /// The files under `data/` that differ from what is declared, and so are not used.
    pub outdated: Vec<PathBuf>,
}

/// A declared case under one of its names.
#[derive(Clone, Copy)]
struct Named<'a> {
    name: &'a str,
    rule: &'a Rule,
}

impl<'a> CaseFinder<'a> {
    pub fn new(reader: &'a KattisReader<'a>, tree: &'a DeclaredTree) -> Self {
        Self {
            reader,
            tree,
            generators: HashMap::new(),
            solutions: HashMap::new(),
            outdated: Vec::new(),
        }
    }

    /// The case `name`, which `rule` declares or which includes it, and its own settings.
    /// `None` for a sample that only illustrates the statement.
    pub fn case(
        &mut self,
        name: &str,
        rule: &Rule,
        rules: Arc<CaseRules>,
    ) -> Result<Option<(Case, Option<Yaml>)>, Fault> {
        let named = Named { name, rule };
        let settings = self.settings(named)?;
        let recipe = self.recipe(rule, settings.is_some());
        let given = self.given(rule, "in")?;
        let makes_input = given.is_none() && rule.command.is_some();
        let (input, is_input_outdated) = self.preferred(named, "in", given)?;
        let given = self.given(rule, "ans")?;
        let (answer, _) = match given {
            // The answer in `data/` is that of another input.
            None if is_input_outdated => {
                self.outdated.extend(self.in_data(named, "ans")?);
                (None, true)
            }
            given => self.preferred(named, "ans", given)?,
        };
        let has_input = input.is_some() || rule.command.is_some();
        if self.is_illustration(named, has_input, answer.is_some())? {
            return Ok(None);
        }
        // A program that cannot be used is a fault only if a file has to be made.
        let (recipe, answer_maker) = match (recipe, self.answer_maker(rule)) {
            (Err(fault), _) if input.is_none() || answer.is_none() => return Err(fault),
            (_, Err(fault)) if answer.is_none() => return Err(fault),
            (recipe, maker) => (recipe.unwrap_or(None), maker.unwrap_or(AnswerMaker::None)),
        };
        let input = match (input, &recipe) {
            (Some(Content::File(path)), _) => Input::File(path),
            (Some(Content::Text(text)), _) => Input::Text(text),
            (None, Some(recipe)) => Input::generated(recipe.clone()),
            (None, None) => return Err(no_input(rule)),
        };
        let answer = match (answer, &recipe, &answer_maker) {
            (Some(Content::File(path)), ..) => Answer::File(path),
            (Some(Content::Text(text)), ..) => Answer::Text(text),
            (None, None, AnswerMaker::Unneeded) => Answer::Unused,
            (None, None, AnswerMaker::None) => Answer::Missing(self.data_path(&rule.name, "ans")),
            (None, ..) => Answer::Generated { digest: None },
        };
        let mut case = Case::new(name.to_owned(), input, answer, rules);
        case.declaration = Some(Box::new(CaseDeclaration {
            recipe,
            makes_input,
            answer_maker,
        }));
        Ok(Some((case, settings)))
    }

    /// The output that a test of the output validator gives it.
    pub fn output(&mut self, name: &str, rule: &Rule) -> Result<Option<Content>, Fault> {
        let given = self.given(rule, "out")?;
        Ok(self.preferred(Named { name, rule }, "out", given)?.0)
    }

    /// Says where `data/` and `generators.yaml` disagree, once all the cases are in `problem`.
    pub fn report_differences(&self, problem: &mut Problem) {
        for path in &self.outdated {
            let reason =
                "it is out of date: generators.yaml declares something else, which is used";
            problem.leave_out(path, reason);
        }
        let mut unlisted = problem.cases.iter().filter(|it| it.declaration.is_none());
        if self.tree.rules().next().is_some()
            && !self.tree.has_oldest_keys
            && let Some(first) = unlisted.next()
        {
            problem.warnings.push(format!(
                "data/ has {} that generators.yaml does not list, starting with {}; \
                 such cases are graded, though BAPCtools would remove them",
                counted(1 + unlisted.count(), "case"),
                first.name
            ));
        }
    }

    /// What `generators.yaml` holds or copies for this extension.
    fn given(&self, rule: &Rule, extension: &str) -> Result<Option<Content>, Fault> {
        if let Some(text) = rule.text(extension)? {
            return Ok(Some(Content::Text(text)));
        }
        Ok(self.copied(rule, extension)?.map(Content::File))
    }

    fn copied(&self, rule: &Rule, extension: &str) -> Result<Option<PathBuf>, Fault> {
        let Some(stem) = &rule.copy else {
            return Ok(None);
        };
        let name = programs::from_root(&format!("generators/{stem}.{extension}"));
        let found = self.reader.package.find(name)?;
        found.as_deref().map(real_path).transpose()
    }

    /// The file in `data/`. An included case has that of the original, unless it has its own.
    fn in_data(&self, named: Named, extension: &str) -> Result<Option<PathBuf>, Fault> {
        for name in [named.name, &named.rule.name] {
            // A link to a file that is yet to be generated counts as absent.
            if self.data_path(name, extension).is_file()
                && let Some(path) = self
                    .reader
                    .package
                    .find(format!("data/{name}.{extension}"))?
            {
                return real_path(&path).map(Some);
            }
        }
        Ok(None)
    }

    fn data_path(&self, name: &str, extension: &str) -> PathBuf {
        (self.reader.package.root).join(format!("data/{name}.{extension}"))
    }

    /// The file in `data/` unless it differs from what is `given`, and whether it does.
    fn preferred(
        &mut self,
        named: Named,
        extension: &str,
        given: Option<Content>,
    ) -> Result<(Option<Content>, bool), Fault> {
        let Some(path) = self.in_data(named, extension)? else {
            return Ok((given, false));
        };
        let is_same = match &given {
            None => true,
            Some(Content::File(copied)) => Key::of_file(copied)? == Key::of_file(&path)?,
            Some(Content::Text(text)) => {
                Key::of_stream(text.as_bytes()).ok() == Some(Key::of_file(&path)?)
            }
        };
        if is_same {
            return Ok((Some(Content::File(path)), false));
        }
        self.outdated.push(path);
        Ok((given, true))
    }

    fn settings(&self, named: Named) -> Result<Option<Yaml>, Fault> {
        let own = match named.rule.entry.get("yaml") {
            Some(map) if map.is_map() => Some(map),
            Some(text) => {
                let inner = Yaml::parse(Path::new(""), text.string()?);
                Some(
                    inner
                        .map_err(|fault| text.fault(fault.cause))?
                        .placed_at(&text),
                )
            }
            None => None,
        };
        if let Some(own) = own {
            return Ok(Some(own.replacing(&self.reader.meta.constants)));
        }
        let path = match self.copied(named.rule, "yaml")? {
            Some(path) => Some(path),
            None => self.in_data(named, "yaml")?,
        };
        path.map(|it| self.reader.settings_file(&it)).transpose()
    }

    fn is_illustration(
        &self,
        named: Named,
        has_input: bool,
        has_answer: bool,
    ) -> Result<bool, Fault> {
        let has = |extension| {
            let is_declared = named.rule.entry.get(extension).is_some();
            let file = (self.copied(named.rule, extension)?).or(self.in_data(named, extension)?);
            Ok::<_, Fault>(is_declared || file.is_some())
        };
        // For 2025-09, BAPCtools gives a dialogue's sample an empty answer, and runs it.
        let is_current = self.reader.meta.version == Version::Final;
        Ok(match has_input {
            _ if !named.rule.name.starts_with("sample/") => false,
            true => !has_answer && !is_current && has("interaction")?,
            false => has("interaction")? || has("in.statement")?,
        })
    }

    fn recipe(&mut self, rule: &Rule, has_settings: bool) -> Result<Option<Recipe>, Fault> {
        let Some(command) = &rule.command else {
            return Ok(None);
        };
        let name = &command.generator;
        let find = || programs::generator(self.reader, self.tree, name, &rule.entry);
        let generator = self.generators.entry(name.clone());
        let generator = generator.or_insert_with(find).clone()?;
        let recipe = Recipe::of_case(generator, command.args.clone(), has_settings);
        Ok(Some(recipe))
    }

    fn answer_maker(&mut self, rule: &Rule) -> Result<AnswerMaker, Fault> {
        let meta = &self.reader.meta;
        let is_data = meta.file.read_key("ans_is_output", Yaml::text)?;
        let value = match &rule.inherited.solution {
            _ if meta.interactive || meta.multi_pass => return Ok(AnswerMaker::Unneeded),
            _ if is_data.as_deref() == Some("false") => return Ok(AnswerMaker::None),
            None => return Ok(AnswerMaker::Reference),
            Some(value) if value.is_blank() => return Ok(AnswerMaker::None),
            Some(value) => value,
        };
        let solution = self.solutions.entry(value.text()?);
        let solution = solution.or_insert_with(|| programs::solution(self.reader, value));
        solution.clone().map(AnswerMaker::Solution)
    }
}

fn real_path(path: &Path) -> Result<PathBuf, Fault> {
    fs::canonicalize(path).map_err(|error| Fault::io("read", path, &error))
}

fn no_input(rule: &Rule) -> Fault {
    let Some(stem) = &rule.copy else {
        let cause = format!("`{}` has no input, here or in data/", rule.name);
        return (rule.entry.fault(cause)).help("give it `generate`, `copy` or `in`");
    };
    let cause = format!("`generators/{stem}.in` is missing, so it cannot be copied");
    (rule.entry.fault(cause)).help("restore it, or correct its name")
}
