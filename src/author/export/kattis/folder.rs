//! The tree of folders under `data/`, before its files have names.

use super::subtasks::PlacedCase;

/// Keys, with their values as YAML.
pub(super) type Settings = Vec<(&'static str, String)>;

pub(super) struct Folder {
    pub name: String,
    pub settings: Settings,
    /// In the order in which they are judged.
    pub items: Vec<Item>,
    /// It scores the same if some of its cases move to a subfolder with the same settings.
    pub is_divisible: bool,
}

pub(super) enum Item {
    Case(PlacedCase),
    Folder(Folder),
}

impl Folder {
    pub fn new(name: &str, settings: Settings, items: impl IntoIterator<Item = Item>) -> Self {
        Self {
            // Some endings mark a folder as a case's data files, or as a backup.
            name: name.replace('.', "_"),
            settings,
            items: items.into_iter().collect(),
            is_divisible: true,
        }
    }

    pub fn of_cases(name: &str, settings: Settings, cases: &[PlacedCase]) -> Self {
        Self::new(name, settings, cases.iter().cloned().map(Item::Case))
    }

    /// With `samples` beside `secret`, if there are any.
    pub fn top(settings: Settings, samples: Self, secret: Self) -> Self {
        let both = [samples, secret].into_iter();
        Self::new(
            "data",
            settings,
            both.filter(|it| !it.items.is_empty()).map(Item::Folder),
        )
    }

    pub fn subfolder(&self, name: &str) -> Option<&Self> {
        self.items.iter().find_map(|item| match item {
            Item::Folder(folder) if folder.name == name => Some(folder),
            _ => None,
        })
    }

    /// Its cases at any depth.
    pub fn cases(&self) -> Vec<&PlacedCase> {
        let mut cases = Vec::new();
        for item in &self.items {
            match item {
                Item::Case(case) => cases.push(case),
                Item::Folder(folder) => cases.extend(folder.cases()),
            }
        }
        cases
    }
}

/// A string as YAML.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A list of strings as YAML.
pub(super) fn listed(words: &[String]) -> String {
    format!(
        "[{}]",
        Vec::from_iter(words.iter().map(|it| quoted(it))).join(", ")
    )
}

/// A file of settings. A value that starts with a line end is a nested map.
pub(super) fn yaml(settings: &[(&str, String)]) -> String {
    let line = |(key, value): &(&str, String)| match value.starts_with('\n') {
        true => format!("{key}:{value}\n"),
        false => format!("{key}: {value}\n"),
    };
    settings.iter().map(line).collect()
}

/// `settings` as the value of a key.
pub(super) fn nested(settings: &[(&str, String)]) -> String {
    yaml(settings)
        .lines()
        .map(|line| format!("\n  {line}"))
        .collect()
}
