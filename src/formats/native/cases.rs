//! The cases of a `problem.toml`: the files under `tests/`, and those that it generates.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::keys::GeneratedTable;
use super::reader::NativeReader;
use super::values::words;
use super::{globs, programs};
use crate::files::is_clutter;
use crate::files::toml::At;
use crate::formats::folder::Folder;
use crate::formats::layout::TESTS;
use crate::formats::package::Package;
use crate::formats::pairs::{Attached, Pair, Pairing};
use crate::formats::parts;
use crate::formats::plain::{self, Nesting, PairTree, TreeReader};
use crate::problem::{Answer, BuiltinRole, Case, CaseRules, Fault, Input, Problem, Recipe, order};

pub(super) fn add_cases(
    reader: &NativeReader,
    problem: &mut Problem,
    faults: &mut Vec<Fault>,
) -> Result<(), Fault> {
    let generated = &reader.manifest.generated;
    let mut tree = files(reader.package, generated)?;
    faults.append(&mut tree.faults);
    let rules = parts::rules_worth(1.0);
    let mut made = Vec::new();
    let mut index_of = HashMap::new();
    for table in generated {
        let name = table.name.value.as_str();
        if index_of.insert(name, made.len()).is_some() {
            let fault = reader.fault(&table.name, format!("two cases are named `{name}`"));
            return Err(fault.help("rename one of them"));
        }
        made.push(generated_case(reader, table, &rules)?);
    }
    tree.pairs.retain(|pair| {
        let index = index_of.get(pair.name.as_str());
        if let Some(&index) = index.filter(|_| pair.has_answer) {
            made[index].answer = Answer::File(pair.answer.clone());
        }
        index.is_none()
    });
    problem.cases = plain::cases(tree.pairs, faults);
    if !made.is_empty() {
        problem.cases.append(&mut made);
        order::sort_by(&mut problem.cases, |a, b| order::natural(&a.name, &b.name));
    }
    for case in &mut problem.cases {
        if problem.task.is_interactive() && matches!(case.answer, Answer::Missing(_)) {
            case.answer = Answer::Unused;
        }
    }
    Ok(())
}

/// Marks the cases that `hidden` matches. A glob that matches none is an error, since the cases
/// that it was meant for would be shown.
pub(super) fn hide_cases(reader: &NativeReader, cases: &mut [Case]) -> Result<(), Fault> {
    let Some(given) = &reader.manifest.hidden else {
        return Ok(());
    };
    let lists = std::slice::from_ref(&given.value.0);
    for index in globs::matches(lists, cases, &|_, cause| reader.fault(given, cause))?[0].iter() {
        cases[index].is_hidden = true;
    }
    Ok(())
}

/// The files under `tests/`. Where that has none but those of `generated` cases, the cases may
/// lie anywhere else in the problem's folder.
fn files(package: &Package, generated: &[GeneratedTable]) -> Result<PairTree, Fault> {
    let pairing = Pairing {
        pattern: package.pattern,
        languages: package.languages,
    };
    let reader = TreeReader {
        pairing,
        nesting: Nesting::Readable,
    };
    let (root, mut tree) = (Folder::open(&package.root)?, PairTree::default());
    if let Some(entry) = root.get(TESTS) {
        root.check(entry)?;
        let tests = root.enter(entry)?;
        tree = reader.read(&tests, pairing.read(&tests, "", true), true);
    }
    for inner in &tree.nested {
        let fault = Fault::at(&inner.path, "this is a problem among the tests of another");
        let help = "move it out of the tests folder";
        tree.faults.push(fault.help(help));
    }
    let names: HashSet<&str> = generated.iter().map(|it| it.name.value.as_str()).collect();
    let is_generated = |pair: &Pair| names.contains(pair.name.as_str());
    if (names.is_empty() && root.get(TESTS).is_some()) || !tree.pairs.iter().all(is_generated) {
        return Ok(tree);
    }
    let mut top = pairing.read(&root, "", false);
    top.taken.push(TESTS.to_owned());
    let mut beside = reader.read(&root, top, false);
    if names.is_empty() {
        return Ok(beside);
    }
    // A lone input may be what a generator was written from; it is left out.
    beside
        .pairs
        .retain(|pair| pair.is_whole() && !is_generated(pair));
    tree.pairs.append(&mut beside.pairs);
    Ok(tree)
}

fn generated_case(
    reader: &NativeReader,
    table: &GeneratedTable,
    rules: &Arc<CaseRules>,
) -> Result<Case, Fault> {
    let name = &table.name.value;
    let is_odd = |part: &str| part.is_empty() || is_clutter(part) || part.contains('\0');
    if name.split('/').any(is_odd) {
        let fault = reader.fault(&table.name, format!("`{name}` cannot name a case"));
        return Err(fault.help("use a path under tests/ with no extension, like `large/01`"));
    }
    let tests = reader.package.root.join(TESTS);
    let file = |extension| tests.join(format!("{name}.{extension}"));
    let generator = programs::program(reader, &table.generator, BuiltinRole::Generator)?;
    let args = table.args.as_deref().map(words).unwrap_or_default();
    let input = Input::generated(Recipe {
        digest: digest(reader, &table.digest)?,
        destination: reader.package.archive.is_none().then(|| file("in")),
        ..Recipe::new(generator, args)
    });
    let answer = Answer::Missing(file("out"));
    let mut case = Case::new(name.clone(), input, answer, rules.clone());
    if let Some(attached) = Attached::find(&tests, &[name], &|it| tests.join(it).exists()) {
        attached.add_to(&mut case)?;
    }
    Ok(case)
}

fn digest(reader: &NativeReader, given: &Option<At<String>>) -> Result<Option<String>, Fault> {
    let Some(given) = given else { return Ok(None) };
    let is_digest = |hex: &&str| hex.len() == 64 && hex.bytes().all(|b| b.is_ascii_hexdigit());
    match given.value.strip_prefix("sha256:").filter(is_digest) {
        Some(hex) => Ok(Some(hex.to_ascii_lowercase())),
        None => Err(reader
            .fault(given, "a digest is `sha256:` and 64 hex digits")
            .help("`sha256sum` prints them for the input")),
    }
}
