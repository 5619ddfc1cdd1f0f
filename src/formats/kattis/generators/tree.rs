//! The groups of `generators.yaml`: the names and numbers of their cases, and what they include.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::rule::{self, CASE_KEYS, CommandSyntax, INHERITED_KEYS, Inherited, Rule};
use crate::formats::yaml::Yaml;
use crate::problem::{Fault, order};

/// With `count`, `include` and aliases, a small file can declare very many.
const MAX_CASES: usize = 100_000;
const SETTINGS_KEYS: [&str; 2] = ["test_group.yaml", "testdata.yaml"];
const IDLE_KEYS: [&str; 5] = [
    "type",
    "version",
    "visualizer",
    "parallel",
    "gitignore_generated",
];

/// What differs between the releases of BAPCtools.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// A command may quote its arguments, and `count: 1` adds to a name like any other count.
    pub is_current: bool,
    pub numbering: Numbering,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Numbering {
    /// The cases of all lists are counted together, and each list's groups by themselves.
    Throughout,
    /// Each item has its place in its list, as until the middle of 2023.
    ByList,
}

#[derive(Default)]
pub(in crate::formats::kattis) struct DeclaredTree {
    /// By path under `data/`, which is empty for `data/` itself.
    pub groups: BTreeMap<String, DeclaredGroup>,
    /// The lists of files that make up generators.
    pub(super) generators: Yaml,
    /// The `solution` at the top.
    pub(super) solution: Option<Yaml>,
    /// It has `type` or `input`, which date from when `data/` could hold further cases.
    pub has_oldest_keys: bool,
    pub(super) warnings: Vec<String>,
}

#[derive(Default)]
pub(in crate::formats::kattis) struct DeclaredGroup {
    /// Its `test_group.yaml`. A null value says that it has none.
    pub settings: Option<Yaml>,
    /// By name within the group; those that it includes too.
    pub cases: BTreeMap<String, Rc<Rule>>,
    pub groups: BTreeSet<String>,
}

/// What `include` can name.
enum Target {
    Case(Rc<Rule>),
    Group(String),
}

struct TreeParser<'a> {
    tree: DeclaredTree,
    dialect: Dialect,
    syntax: CommandSyntax<'a>,
    /// Everything so far, by its key in the file and by its path.
    targets: HashMap<String, Vec<Target>>,
    /// The cases of lists: how many have a number so far, and the digits in the last one's.
    numbered: usize,
    width: usize,
    cases: usize,
}

impl DeclaredTree {
    pub(super) fn parse(
        file: &Yaml,
        dialect: Dialect,
        constants: &[(String, String)],
    ) -> Result<Self, Fault> {
        if let Some(value) = CASE_KEYS.iter().find_map(|key| file.get(key)) {
            let fault = value.fault(format!("`{}` belongs to a case", value.key()));
            return Err(fault.help("put cases under `data`, then `secret`, then `data`"));
        }
        if let Some(data) = file.get("data").filter(Yaml::is_list) {
            return Err(data.must_be("a map here, with keys like `sample` and `secret`"));
        }
        let mut parser = TreeParser {
            tree: Self {
                generators: file.section("generators")?,
                solution: file.get("solution"),
                ..Self::default()
            },
            dialect,
            syntax: CommandSyntax {
                constants,
                has_quotes: dialect.is_current,
            },
            targets: HashMap::new(),
            numbered: 0,
            width: digits(count_numbered(file)?),
            cases: 0,
        };
        parser.group("", file, &Inherited::default())?;
        Ok(parser.tree)
    }

    /// The case with this path under `data/`.
    pub fn rule(&self, path: &str) -> Option<&Rule> {
        let (group, name) = path.rsplit_once('/')?;
        Some(self.groups.get(group)?.cases.get(name)?)
    }

    /// Every case, as often as it is included.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        let groups = self.groups.values();
        groups.flat_map(|group| group.cases.values().map(|rule| &**rule))
    }
}

impl TreeParser<'_> {
    fn group(&mut self, path: &str, entry: &Yaml, inherited: &Inherited) -> Result<(), Fault> {
        self.check_group_keys(path, entry)?;
        let inherited = inherited.within(entry)?;
        let group = DeclaredGroup {
            settings: SETTINGS_KEYS.iter().find_map(|key| entry.get_or_null(key)),
            ..DeclaredGroup::default()
        };
        self.tree.groups.insert(path.to_owned(), group);
        // A key means what came before this group. Earlier releases let it mean a part of it too.
        let mut includes = Vec::new();
        for key in entry.list("include") {
            includes.push((self.included(&key)?, key));
        }
        self.children(path, entry, &inherited)?;
        for (rules, key) in includes {
            let rules = rules.map_or_else(|| self.included(&key), |rules| Ok(Some(rules)))?;
            let unknown = format!("`{}` is the key of no earlier case or group", key.text()?);
            for rule in rules.ok_or_else(|| key.fault(unknown))? {
                self.add(path, rule, &key)?;
            }
        }
        Ok(())
    }

    fn check_group_keys(&mut self, path: &str, entry: &Yaml) -> Result<(), Fault> {
        self.tree.has_oldest_keys |= entry.get("type").is_some();
        let mut known = [&["data", "include"][..], &SETTINGS_KEYS, &INHERITED_KEYS].concat();
        if path.is_empty() {
            known.push("generators");
        } else if entry.get_or_null("data").is_none() {
            // It may be a case whose only key is misspelt.
            known.extend(CASE_KEYS);
        }
        entry.check_keys(&known, &IDLE_KEYS, &mut self.tree.warnings)
    }

    fn children(&mut self, path: &str, entry: &Yaml, inherited: &Inherited) -> Result<(), Fault> {
        let (items, is_list) = data_of(entry)?;
        // At the top, a key with no value is a group with no cases yet.
        let is_case = |child: &Yaml| rule::is_case(child) && !(path.is_empty() && child.is_null());
        let groups = items.iter().flatten().filter(|it| !is_case(it)).count();
        let (mut groups_so_far, by_list) = (0, self.dialect.numbering == Numbering::ByList);
        for (mut children, place) in items.iter().cloned().zip(1..) {
            order::sort_by_key(&mut children, |it| (rank(path, it), it.key().to_owned()));
            for child in &children {
                let name = |number: usize, width: usize| {
                    let (number, width) = match by_list {
                        true => (place, digits(items.len())),
                        false => (number, width),
                    };
                    match (is_list, child.key()) {
                        (false, key) => key.to_owned(),
                        (true, "") => format!("{number:0width$}"),
                        (true, key) => format!("{number:0width$}-{key}"),
                    }
                };
                if !is_case(child) {
                    groups_so_far += 1;
                    self.subgroup(path, name(groups_so_far, digits(groups)), child, inherited)?;
                    continue;
                }
                rule::check_keys(child, &mut self.tree.warnings)?;
                self.tree.has_oldest_keys |= child.is_null() || child.get("input").is_some();
                for (count, suffix) in self.repeats(child)? {
                    self.numbered += usize::from(is_list);
                    let inner = joined(path, &(name(self.numbered, self.width) + &suffix), child)?;
                    let rule = Rule::parse(inner.clone(), child, count, inherited, self.syntax)?;
                    let rule = Rc::new(rule);
                    self.name_target(child, &inner, || Target::Case(rule.clone()));
                    self.add(path, rule, child)?;
                }
            }
        }
        Ok(())
    }

    fn subgroup(
        &mut self,
        parent: &str,
        name: String,
        entry: &Yaml,
        inherited: &Inherited,
    ) -> Result<(), Fault> {
        let path = joined(parent, &name, entry)?;
        let above = self.tree.groups.entry(parent.to_owned()).or_default();
        above.groups.insert(name);
        self.name_target(entry, &path, || Target::Group(path.clone()));
        self.group(&path, entry, inherited)
    }

    /// The count of each case that an entry makes, and what that adds to its name.
    fn repeats(&self, entry: &Yaml) -> Result<Vec<(Option<i64>, String)>, Fault> {
        let Some(counts) = rule::counts(entry)? else {
            return Ok(vec![(None, String::new())]);
        };
        if counts == [1] && !self.dialect.is_current {
            return Ok(vec![(Some(1), String::new())]);
        }
        let width = rule::count_width(&counts);
        let with_suffix = |count| (Some(count), format!("-{count:0width$}"));
        Ok(counts.into_iter().map(with_suffix).collect())
    }

    fn name_target(&mut self, entry: &Yaml, path: &str, target: impl Fn() -> Target) {
        for name in BTreeSet::from([entry.key(), path]) {
            let named = self.targets.entry(name.to_owned()).or_default();
            named.push(target());
        }
    }

    /// The cases that an item of `include` stands for, if it names anything so far.
    fn included(&self, key: &Yaml) -> Result<Option<Vec<Rc<Rule>>>, Fault> {
        let name = key.text()?;
        match self.targets.get(&name).map(Vec::as_slice) {
            None => Ok(None),
            Some([Target::Case(rule)]) => Ok(Some(vec![rule.clone()])),
            Some([Target::Group(path)]) => {
                let (prefix, groups) = (format!("{path}/"), self.tree.groups.iter());
                let within = groups.filter(|(it, _)| *it == path || it.starts_with(&prefix));
                let rules = within.flat_map(|(_, group)| group.cases.values().cloned());
                Ok(Some(rules.collect()))
            }
            Some(_) => {
                let fault = key.fault(format!("`{name}` is the key of several cases or groups"));
                Err(fault.help("put what is meant in a group with a key of its own"))
            }
        }
    }

    /// Puts a case into a group, because of the entry or the item of `include` at `place`.
    fn add(&mut self, group: &str, rule: Rc<Rule>, place: &Yaml) -> Result<(), Fault> {
        self.cases += 1;
        if self.cases > MAX_CASES {
            return Err(place.fault(format!("it declares more than {MAX_CASES} cases")));
        }
        let name = rule.name.rsplit('/').next().unwrap_or_default();
        let cases = &mut self.tree.groups.entry(group.to_owned()).or_default().cases;
        match cases.insert(name.to_owned(), rule.clone()) {
            Some(other) if !Rc::ptr_eq(&other, &rule) => {
                let fault = place.fault(format!("two cases would be named `{group}/{name}`"));
                Err(fault.help("give one of them another key"))
            }
            _ => Ok(()),
        }
    }
}

/// The entries of each item of a group's `data`, and whether that is a list. A map is one item.
fn data_of(group: &Yaml) -> Result<(Vec<Vec<Yaml>>, bool), Fault> {
    let data = group.get("data").filter(|it| !it.is_blank());
    let (data, mut items) = (data.unwrap_or_default(), Vec::new());
    for item in data.items() {
        if !item.is_map() {
            return Err(item.must_be("a map from names to cases, or a list of such maps"));
        }
        let (entries, mut keys) = (item.entries()?, HashSet::new());
        if let Some(again) = entries.iter().find(|it| !keys.insert(it.key())) {
            let fault = again.fault(format!("the key `{}` is there twice", again.key()));
            return Err(fault.help("give one of them another key"));
        }
        let is_misplaced = |it: &&Yaml| CASE_KEYS.contains(&it.key()) && entries.len() > 1;
        if let Some(entry) = entries.iter().find(is_misplaced).filter(|_| data.is_list()) {
            let fault = entry.fault(format!("`{}` stands beside its case's name", entry.key()));
            return Err(fault.help("indent it further"));
        }
        items.push(entries);
    }
    Ok((items, data.is_list()))
}

/// How many cases in and under `group` stand in lists.
fn count_numbered(group: &Yaml) -> Result<usize, Fault> {
    let ((items, is_list), mut total) = (data_of(group)?, 0);
    for child in items.iter().flatten() {
        total += match rule::is_case(child) {
            true if is_list => rule::counts(child)?.map_or(1, |counts| counts.len()),
            true => 0,
            false => count_numbered(child)?,
        };
    }
    Ok(total)
}

/// The groups at the top are numbered in this order, and all others by their keys.
fn rank(parent: &str, child: &Yaml) -> usize {
    const TOP: [&str; 7] = [
        "sample",
        "secret",
        "invalid_output",
        "invalid_answer",
        "invalid_input",
        "valid_output",
        "testing_tool_test",
    ];
    let place = (TOP.iter()).position(|it| *it == child.key().trim_end_matches('s'));
    place.filter(|_| parent.is_empty()).unwrap_or(TOP.len())
}

fn digits(number: usize) -> usize {
    number.to_string().len()
}

/// The path of what `entry` declares under `name`, if that can be a file's name.
fn joined(parent: &str, name: &str, entry: &Yaml) -> Result<String, Fault> {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let is_valid = name.starts_with(is_plain)
        && name
            .chars()
            .all(|it| is_plain(it) || it == '.' || it == '-')
        && name.len() <= 240
        && !name.ends_with(".in")
        && name != "test_group";
    if !is_valid {
        let help = "use letters, digits, `_`, `.` and `-`, and no extension; \
                    only in a list may the key be empty";
        let cause = format!("`{name}` cannot be the name of a case or a group");
        return Err(entry.fault(cause).help(help));
    }
    Ok(match parent {
        "" => name.to_owned(),
        _ => format!("{parent}/{name}"),
    })
}
