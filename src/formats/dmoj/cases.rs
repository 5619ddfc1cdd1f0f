//! The cases of a DMOJ problem, and how they are scored.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use super::listing::{self, Entry, ListedCase};
use super::programs;
use super::reader::DmojReader;
use crate::files::{is_bare_name, open_regular};
use crate::formats::package::unsupported;
use crate::formats::parts::{self, subtasks};
use crate::formats::yaml::Yaml;
use crate::problem::units::size_from_bytes;
use crate::problem::{
    Answer, AnswerMaker, Case, CaseDeclaration, CaseGenerator, CaseRules, Fault, Group, Input,
    PartialDependency, Problem, Recipe, Rule, Scheme,
};

/// Adds the cases and their scheme, and returns the `checker` of each.
pub(super) fn add_cases(reader: &DmojReader, problem: &mut Problem) -> Result<Vec<Yaml>, Fault> {
    let (entries, mut checkers) = (listing::entries(reader, problem)?, Vec::new());
    for entry in &entries {
        for listed in &entry.cases {
            let case = case(reader, listed, entry.points, problem)?;
            problem.cases.push(case);
            checkers.push(listed.get("checker").unwrap_or_default());
        }
    }
    parts::make_names_unique(&mut problem.cases);
    problem.scheme = scheme(&entries, &problem.cases)?;
    Ok(checkers)
}

fn case(
    reader: &DmojReader,
    listed: &ListedCase,
    points: f64,
    problem: &mut Problem,
) -> Result<Case, Fault> {
    if let Some(own) = listed
        .get("binary_data")
        .filter(|it| !it.is_same_as(&reader.config.get("binary_data").unwrap_or_default()))
    {
        return Err(unsupported(&own, "`binary_data` for only some cases"));
    }
    let recipe = listed
        .get("generator")
        .map(|it| recipe(reader, &it, listed, problem))
        .transpose()?;
    let input = match (&listed.input, &recipe) {
        (Some(_), Some(_))
            if let Some(own) = listed.get("generator_args").or(listed.get("generator_in")) =>
        {
            return Err(own
                .fault("this case has a file for its input too")
                .help("remove one of the two"));
        }
        (Some(path), _) if !problem.binary && lacks_line_end(path) => Input::Joined(vec![
            Input::File(path.clone()),
            Input::Text("\n".to_owned()),
        ]),
        (Some(path), _) => Input::File(path.clone()),
        (None, Some(recipe)) => Input::generated(recipe.clone()),
        (None, None) => Input::Text(String::new()),
    };
    let answer = match (&listed.answer, &recipe) {
        (Some(path), _) => Answer::File(path.clone()),
        (None, Some(_)) => Answer::Generated { digest: None },
        (None, None)
            if listed
                .get("checker")
                .or(reader.config.get("interactive"))
                .is_some() =>
        {
            Answer::Unused
        }
        (None, None) => Answer::Text(String::new()),
    };
    let rules = rules(listed, points)?;
    let name = parts::case_name(listed.input.as_deref(), problem.cases.len());
    let declaration = recipe
        .filter(|_| listed.answer.is_none())
        .map(|recipe| CaseDeclaration {
            recipe: Some(recipe),
            makes_input: listed.input.is_none(),
            answer_maker: AnswerMaker::None,
        });
    Ok(Case {
        declaration: declaration.map(Box::new),
        ..Case::new(name, input, answer, Arc::new(rules))
    })
}

fn rules(listed: &ListedCase, points: f64) -> Result<CaseRules, Fault> {
    let mut rules = CaseRules {
        worth: Some(points),
        ..CaseRules::default()
    };
    rules.limits.output = listed
        .get("output_limit_length")
        .map(|it| it.quantity(size_from_bytes))
        .transpose()?;
    for link in listed.get("symlinks").unwrap_or_default().entries()? {
        let stream = ["/dev/stdin", "/dev/stdout", "/dev/stderr"]
            .into_iter()
            .find(|it| link.text().is_ok_and(|to| to == *it));
        let stream = stream.filter(|_| is_bare_name(link.key()));
        let stream = stream.ok_or_else(|| {
            unsupported(
                &link,
                "a link other than from a plain name to a standard stream",
            )
        })?;
        rules.stream_links.push((link.key().to_owned(), stream));
    }
    Ok(rules)
}

/// DMOJ adds the line end.
fn lacks_line_end(path: &Path) -> bool {
    let mut last = [0];
    let read = open_regular(path).and_then(|(mut file, _)| {
        file.seek(SeekFrom::End(-1))
            .and_then(|_| file.read_exact(&mut last))
    });
    read.is_ok() && !matches!(last, [b'\n' | 0])
}

fn recipe(
    reader: &DmojReader,
    generator: &Yaml,
    listed: &ListedCase,
    problem: &mut Problem,
) -> Result<Recipe, Fault> {
    let files = if generator.is_map() {
        generator.require("source")?
    } else {
        generator.clone()
    };
    let source = programs::helper(reader, &files, generator, "generator")?;
    let own = listed
        .get("generator_args")
        .filter(|it| !it.items().is_empty());
    let args = own.or(generator.get("args")).unwrap_or_default().texts()?;
    let stdin = listed
        .get("generator_in")
        .map(|it| reader.file(&it))
        .transpose()?;
    problem
        .set_apart
        .extend(stdin.iter().chain([&source.path]).cloned());
    Ok(Recipe {
        whole_case: Some(CaseGenerator::Dmoj { stdin }),
        ..Recipe::new(source.into(), args)
    })
}

/// A batch earns what its worst case does. A failure that is worth nothing skips all that follows.
fn scheme(entries: &[Entry], cases: &[Case]) -> Result<Scheme, Fault> {
    let (mut groups, mut batches, mut gate) = (Vec::<Group>::new(), Vec::new(), None);
    let mut first = 0;
    let are_alike = |a: &Entry, b: &Entry| [a, b].iter().all(|it| !it.is_batch && it.points > 0.0);
    for run in entries.chunk_by(are_alike) {
        let (entry, count) = (&run[0], run.iter().map(|it| it.cases.len()).sum::<usize>());
        let mut group = match entry.is_batch {
            true => subtasks::group(
                (batches.len() + 1).to_string(),
                entry.points,
                Rule::Min,
                &(first..first + count).collect(),
            ),
            false => Group {
                name: cases[first].name.clone(),
                ..subtasks::single_cases(first, run.iter().map(|it| it.points).collect())
            },
        };
        group.requires.extend(gate);
        for number in &entry.dependencies {
            let earlier = number
                .count()?
                .checked_sub(1)
                .and_then(|it| batches.get(it));
            group.requires.push(
                *earlier.ok_or_else(|| number.must_be("numbers of earlier batches, from 1"))?,
            );
        }
        batches.extend(entry.is_batch.then_some(groups.len()));
        gate = if entry.points == 0.0 {
            Some(groups.len())
        } else {
            gate
        };
        groups.push(group);
        first += count;
    }
    Ok(Scheme {
        partial_dependency: PartialDependency::Passes,
        ..subtasks::sum_of(groups)
    })
}
