//! Reads BAPCtools' `generators/generators.yaml`, which declares the cases of `data/`.
//!
//! `tree` gives each case its name, `rule` reads what is said of one, and `files` settles
//! which of its files are there already and which have to be made.

mod command;
mod files;
mod programs;
mod rule;
mod tree;

use std::collections::HashSet;
use std::path::Path;

use super::data::ARGUMENT_KEYS;
use super::meta::Version;
use super::reader::KattisReader;
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, Problem};
pub(super) use files::CaseFinder;
pub(super) use programs::settle_solutions;
pub(super) use rule::Rule;
pub(super) use tree::{DeclaredGroup, DeclaredTree};
use tree::{Dialect, Numbering};

pub(super) const FILE: &str = "generators/generators.yaml";

/// What the file declares, which is nothing if the package lacks it.
pub(super) fn read(reader: &KattisReader, problem: &mut Problem) -> Result<DeclaredTree, Fault> {
    let Some(path) = reader.package.find(FILE)? else {
        return Ok(DeclaredTree::default());
    };
    let file = Yaml::read(&path)?;
    problem.saved_tests = Some(path);
    // The releases of BAPCtools that open 2025-09 open nothing else, so any other package was
    // written for an earlier one.
    let is_current = reader.meta.version == Version::Final;
    let parse = |numbering| {
        let dialect = Dialect {
            is_current,
            numbering,
        };
        DeclaredTree::parse(&file, dialect, &reader.meta.constants)
    };
    let mut tree = parse(Numbering::Throughout)?;
    if !is_current {
        // Nothing states which numbering is meant. The files in `data/` show it best.
        let older = parse(Numbering::ByList).ok();
        let there = |tree: &DeclaredTree| count_in_data(&reader.package.root, tree);
        let fits = |older: &DeclaredTree| match there(older).cmp(&there(&tree)) {
            std::cmp::Ordering::Equal => older.has_oldest_keys,
            order => order.is_gt(),
        };
        tree = older.filter(fits).unwrap_or(tree);
    }
    problem.warnings.append(&mut tree.warnings);
    if tree.rules().any(|rule| rule.has_patterns) {
        let what = "the `match` patterns of generators.yaml";
        problem.unchecked.push(what.to_owned());
    }
    leave_out_unused_inputs(reader, &tree, problem);
    Ok(tree)
}

fn count_in_data(root: &Path, tree: &DeclaredTree) -> usize {
    let is_there = |rule: &&Rule| root.join(format!("data/{}.in", rule.name)).is_file();
    tree.rules().filter(is_there).count()
}

/// Lists the inputs under `generators/` that nothing copies, and no generator has among its files.
fn leave_out_unused_inputs(reader: &KattisReader, tree: &DeclaredTree, problem: &mut Problem) {
    let folder = reader.package.root.join("generators");
    let commands = tree.rules().filter_map(|rule| rule.command.as_ref());
    let lists = tree.generators.entries().unwrap_or_default();
    let used: HashSet<_> = (tree.rules())
        .filter_map(|rule| Some(format!("{}.in", rule.copy.as_ref()?)))
        .chain(commands.map(|command| command.generator.clone()))
        .chain(lists.iter().flat_map(Yaml::texts).flatten())
        .map(|name| folder.join(name))
        .collect();
    for path in reader.package.files(&folder).unwrap_or_default() {
        let is_input = path.extension() == Some("in".as_ref());
        if is_input && !path.ancestors().any(|it| used.contains(it)) {
            let reason = "it looks like a test, but no case in generators.yaml copies it";
            problem.leave_out(&path, reason);
        }
    }
}

/// Checks the `testcase.yaml` that a generator wrote. The rules of its case were fixed when the
/// package was read, so it may only describe the case.
pub(crate) fn check_written_settings(path: &Path) -> Result<(), Fault> {
    let unreadable = |fault: Fault| Fault::new(format!("its testcase.yaml: {}", fault.cause));
    let settings = Yaml::read(path).map_err(unreadable)?;
    match ARGUMENT_KEYS
        .into_iter()
        .find(|key| settings.get(key).is_some())
    {
        None => Ok(()),
        Some(key) => Err(Fault::new(format!(
            "it sets `{key}` in testcase.yaml, which is not supported"
        ))
        .help("move that under the case's `yaml` key in generators.yaml")),
    }
}
