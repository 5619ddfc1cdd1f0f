//! What `generators.yaml` says of one case.

use super::command::Command;
use crate::formats::yaml::Yaml;
use crate::problem::Fault;

/// The keys that make an entry a case and not a group. `input` is the oldest spelling.
pub(super) const CASE_KEYS: [&str; 14] = [
    "generate",
    "copy",
    "count",
    "match",
    "in",
    "ans",
    "out",
    "yaml",
    "interaction",
    "in.statement",
    "ans.statement",
    "in.download",
    "ans.download",
    "input",
];
/// The keys that a group hands down.
pub(super) const INHERITED_KEYS: [&str; 3] = ["solution", "random_salt", "retries"];
const IDLE_KEYS: [&str; 4] = ["type", "visualizer", "hint", "desc"];
/// The largest `count` that any release of BAPCtools takes.
const MAX_COUNT: usize = 1000;

#[derive(Clone, Default)]
pub(super) struct Inherited {
    /// `None` leaves the choice to the tool; a null value says that there is no solution.
    pub solution: Option<Yaml>,
    salt: String,
    retries: Option<u32>,
}

impl Inherited {
    /// These, with what `entry` sets.
    pub fn within(&self, entry: &Yaml) -> Result<Self, Fault> {
        let retries = |value: &Yaml| {
            let number = value.text()?.parse().ok().filter(|&number| number > 0);
            number.ok_or_else(|| value.must_be("a whole number of 1 or more"))
        };
        Ok(Self {
            solution: entry.get_or_null("solution").or(self.solution.clone()),
            salt: (entry.read_key("random_salt", Yaml::string)?).unwrap_or(self.salt.clone()),
            retries: entry.read_key("retries", retries)?.or(self.retries),
        })
    }
}

/// One case. Of its sources, the text in the file comes first, then a copy, then the generator.
pub(in crate::formats::kattis) struct Rule {
    /// Its path under `data/`, without an extension. A group that includes it has another.
    pub name: String,
    pub(super) entry: Yaml,
    pub(super) inherited: Inherited,
    pub(super) command: Option<Command>,
    /// A path under `generators/`, without an extension.
    pub(super) copy: Option<String>,
    pub(super) has_patterns: bool,
}

/// How the commands of one file are read.
#[derive(Clone, Copy)]
pub(super) struct CommandSyntax<'a> {
    pub constants: &'a [(String, String)],
    pub has_quotes: bool,
}

impl Rule {
    /// `count` is this case's among the entry's [`counts`].
    pub(super) fn parse(
        name: String,
        entry: &Yaml,
        count: Option<i64>,
        inherited: &Inherited,
        syntax: CommandSyntax,
    ) -> Result<Self, Fault> {
        let inherited = inherited.within(entry)?;
        let (mut generate, mut copy) = (entry.get("generate"), entry.get("copy"));
        // A single value is a command, or the path of an input.
        let single = (!entry.is_map() && !entry.is_null()).then(|| entry.clone());
        if let Some(value) = single.or(entry.get("input")) {
            match value.string()?.ends_with(".in") && value.words()?.len() == 1 {
                true => copy = Some(value),
                false => generate = Some(value),
            }
        }
        let command = |value: Yaml| {
            let mut line = value.replacing(syntax.constants).string()?;
            if let Some(count) = count {
                line = line.replace("{count}", &count.to_string());
            }
            let (count, tries) = (count.unwrap_or(1), inherited.retries.unwrap_or(1));
            Command::parse(&line, &inherited.salt, count, tries, syntax.has_quotes)
                .map_err(|cause| value.fault(cause))
        };
        let stem = |path: String| path.strip_suffix(".in").map_or(path.clone(), Into::into);
        Ok(Self {
            name,
            command: generate.map(command).transpose()?,
            copy: copy.map(|it| it.string().map(stem)).transpose()?,
            has_patterns: entry.get("match").is_some(),
            entry: entry.clone(),
            inherited,
        })
    }

    /// The content that the file itself gives for this extension.
    pub(super) fn text(&self, extension: &str) -> Result<Option<String>, Fault> {
        let mut text = self.entry.read_key(extension, Yaml::string)?;
        if let Some(text) = text
            .as_mut()
            .filter(|it| !it.is_empty() && !it.ends_with('\n'))
        {
            text.push('\n');
        }
        Ok(text)
    }
}

pub(super) fn is_case(entry: &Yaml) -> bool {
    !entry.is_map() || CASE_KEYS.iter().any(|key| entry.get_or_null(key).is_some())
}

pub(super) fn check_keys(entry: &Yaml, warnings: &mut Vec<String>) -> Result<(), Fault> {
    if !entry.is_map() {
        return Ok(());
    }
    let of_groups = ["data", "include", "test_group.yaml", "testdata.yaml"];
    if let Some(value) = of_groups.iter().find_map(|key| entry.get(key)) {
        let cause = format!(
            "`{}` is a case, so it has no `{}`",
            entry.key(),
            value.key()
        );
        return Err(value
            .fault(cause)
            .help("put the cases of a group under its `data`"));
    }
    let known = [&CASE_KEYS[..], &INHERITED_KEYS].concat();
    entry.check_keys(&known, &IDLE_KEYS, warnings)
}

/// The values of `{count}`, one for each case that the entry makes, if it has a `count`.
pub(super) fn counts(entry: &Yaml) -> Result<Option<Vec<i64>>, Fault> {
    let Some(value) = entry.get("count") else {
        return Ok(None);
    };
    let wrong = || {
        let forms = "a number, a list of different numbers or a range like `1..=5`";
        value.must_be(format!("{forms}, and make from 1 to {MAX_COUNT} cases"))
    };
    let number = |text: &str| text.parse::<i64>().map_err(|_| wrong());
    let mut counts = Vec::new();
    if value.is_list() {
        for text in value.texts()?.iter().take(MAX_COUNT + 1) {
            let count = Some(number(text)?).filter(|it| !counts.contains(it));
            counts.push(count.ok_or_else(wrong)?);
        }
    } else {
        let text = value.text()?;
        let (first, last) = text.split_once("..=").unwrap_or(("1", &text));
        counts.extend((number(first)?..=number(last)?).take(MAX_COUNT + 1));
    }
    match (1..=MAX_COUNT).contains(&counts.len()) {
        true => Ok(Some(counts)),
        false => Err(wrong()),
    }
}

/// The width that counts are padded to in names. Only a run of consecutive ones is padded.
pub(super) fn count_width(counts: &[i64]) -> usize {
    let (Some(least), Some(most)) = (counts.iter().min(), counts.iter().max()) else {
        return 0;
    };
    match most.abs_diff(*least) == counts.len() as u64 - 1 {
        true => least.to_string().len().max(most.to_string().len()),
        false => 0,
    }
}
