//! A file of settings as a tree whose values know their line. It is YAML, or is read as if it were.
//!
//! Packages write the same key as a number or a string, a list or a line of words, so
//! readers ask for the shape that they need and get a fault at the line if it is absent.

mod other_syntax;
mod tree;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use crate::files::{config, is_bare_name};
use crate::problem::units::{MIB, size_from_bytes, time_from_seconds};
use crate::problem::{Fault, text};
use tree::{Node, Value};

/// A value in a file. The default is an empty file's.
#[derive(Clone, Default)]
pub(super) struct Yaml {
    file: Rc<(PathBuf, String)>,
    /// The key that it stands under.
    key: Rc<str>,
    node: Rc<Node>,
}

impl Yaml {
    /// Reads a file that holds a map, or nothing.
    pub fn read(path: &Path) -> Result<Self, Fault> {
        Self::parse(path, config::read_text(path)?)
    }

    /// [`Self::read`] for YAML, JSON, TOML, or the pairs of words of a `.conf`.
    pub fn read_by_extension(path: &Path) -> Result<Self, Fault> {
        let text = config::read_text(path)?;
        let node = match path.extension().and_then(|it| it.to_str()) {
            Some("toml") => other_syntax::toml(path, &text)?,
            Some("conf") => other_syntax::pairs(path, &text)?,
            Some("json") => return Self::parse(path, other_syntax::json_as_yaml(text)),
            _ => return Self::parse(path, text),
        };
        Ok(Self::of_file(path, text, node))
    }

    /// Reads a file that may hold a list too.
    pub fn read_any(path: &Path) -> Result<Self, Fault> {
        Self::parse_any(path, config::read_text(path)?)
    }

    pub fn parse(path: &Path, text: String) -> Result<Self, Fault> {
        let top = Self::parse_any(path, text)?;
        top.entries()?;
        Ok(top)
    }

    fn parse_any(path: &Path, text: String) -> Result<Self, Fault> {
        let node: Option<Node> = config::parse_yaml(path, &text)?;
        Ok(Self::of_file(path, text, node.unwrap_or_default()))
    }

    fn of_file(path: &Path, text: String, node: Node) -> Self {
        Self {
            file: Rc::new((path.to_owned(), text)),
            key: "the file".into(),
            node: Rc::new(node),
        }
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    pub fn fault(&self, cause: impl Display) -> Fault {
        let (path, text) = &*self.file;
        match self.node.line {
            0 => Fault::at(path, cause),
            line => Fault::at(path, cause).at_line(text, line),
        }
    }

    /// The fault of a value that is not `what` it must be.
    pub fn must_be(&self, what: impl Display) -> Fault {
        self.fault(format!("`{}` must be {what}", self.key))
    }

    fn child(&self, key: &Rc<str>, node: &Rc<Node>) -> Self {
        Self {
            file: self.file.clone(),
            key: key.clone(),
            node: node.clone(),
        }
    }

    /// The value under `key`, unless it is absent or null.
    pub fn get(&self, key: &str) -> Option<Self> {
        self.get_or_null(key).filter(|value| !value.is_null())
    }

    /// The value under `key`, unless it is absent.
    pub fn get_or_null(&self, key: &str) -> Option<Self> {
        let Value::Map(entries) = &self.node.value else {
            return None;
        };
        let (key, node) = entries.iter().rev().find(|(name, _)| **name == *key)?;
        Some(self.child(key, node))
    }

    /// The value under `key` in the shape that `read` gives it.
    pub fn read_key<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// The value under `key`, which must be there.
    pub fn require(&self, key: &str) -> Result<Self, Fault> {
        self.get(key)
            .ok_or_else(|| self.fault(format!("`{key}` is missing")))
    }

    /// Whether `key` is switched on; `usual` if it is absent.
    pub fn is_on(&self, key: &str, usual: bool) -> Result<bool, Fault> {
        let Some(value) = self.get(key) else {
            return Ok(usual);
        };
        match &*value.text()?.to_ascii_lowercase() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err(value.must_be("true or false")),
        }
    }

    /// The text under `key`; `usual` if it is absent.
    pub fn text_or(&self, key: &str, usual: &str) -> Result<String, Fault> {
        self.get(key)
            .map_or_else(|| Ok(usual.to_owned()), |it| it.text())
    }

    /// The [`Self::items`] under `key`, which are none if it is absent.
    pub fn list(&self, key: &str) -> Vec<Self> {
        self.get(key).unwrap_or_default().items()
    }

    /// The map under `key`, which is empty if it is absent.
    pub fn section(&self, key: &str) -> Result<Self, Fault> {
        let section = self.get(key).unwrap_or_default();
        section.entries()?;
        Ok(section)
    }

    pub fn is_map(&self) -> bool {
        matches!(self.node.value, Value::Map(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self.node.value, Value::List(_))
    }

    pub fn is_null(&self) -> bool {
        matches!(self.node.value, Value::Null)
    }

    /// It is null or an empty string.
    pub fn is_blank(&self) -> bool {
        self.is_null() || self.text().is_ok_and(|text| text.is_empty())
    }

    /// Whether it says what `other` does, however the two are laid out.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let covers = |a: &Self, b: &Self| {
            let is_in_b = |it: &Self| it.is_same_as(&b.get(it.key()).unwrap_or_default());
            a.entries().is_ok_and(|all| all.iter().all(is_in_b))
        };
        match (&self.node.value, &other.node.value) {
            (Value::Map(_), _) | (_, Value::Map(_)) => covers(self, other) && covers(other, self),
            (Value::List(a), Value::List(b)) if a.len() == b.len() => {
                (self.items().iter().zip(&other.items())).all(|(a, b)| a.is_same_as(b))
            }
            (Value::List(_), _) | (_, Value::List(_)) => false,
            _ => self.text().ok() == other.text().ok(),
        }
    }

    /// This value with each pair's first text replaced by its second, in all its strings.
    pub fn replacing(&self, pairs: &[(String, String)]) -> Self {
        self.child(&self.key, &self.node.rewritten(pairs, None))
    }

    /// This value as if all of it stood at `place`.
    pub fn placed_at(&self, place: &Self) -> Self {
        place.child(&place.key, &self.node.rewritten(&[], Some(place.node.line)))
    }

    /// The values of a map, each with its [`Self::key`].
    pub fn entries(&self) -> Result<Vec<Self>, Fault> {
        match &self.node.value {
            Value::Null => Ok(Vec::new()),
            Value::Map(entries) => Ok(entries.iter().map(|(k, v)| self.child(k, v)).collect()),
            _ => Err(self.must_be("a map of keys and values")),
        }
    }

    /// The items of a list; any other value is a list of one.
    pub fn items(&self) -> Vec<Self> {
        match &self.node.value {
            Value::Null => Vec::new(),
            Value::List(items) => items.iter().map(|v| self.child(&self.key, v)).collect(),
            _ => vec![self.clone()],
        }
    }

    pub fn text(&self) -> Result<String, Fault> {
        match &self.node.value {
            Value::Scalar(text) | Value::Literal(text) => Ok(text.clone()),
            _ => Err(self.must_be("a single value")),
        }
    }

    /// [`Self::text`] where every character counts.
    pub fn string(&self) -> Result<String, Fault> {
        match &self.node.value {
            Value::Literal(_) => Err(self.must_be("a string").help("put it in quotes")),
            _ => self.text(),
        }
    }

    /// [`Self::text`] with a number or a boolean as the file spells it: `1.50`, and not `1.5`.
    pub fn as_written(&self) -> Result<String, Fault> {
        let spelling = (self.node.span.clone()).and_then(|span| self.file.1.get(span));
        match (&self.node.value, spelling) {
            // With a tag such as `!!int`, it may stand in quotes.
            (Value::Literal(_), Some(text)) => Ok(text.trim_matches(['"', '\'']).to_owned()),
            _ => self.text(),
        }
    }

    pub fn texts(&self) -> Result<Vec<String>, Fault> {
        self.items().iter().map(Self::text).collect()
    }

    /// A list's items, or the words of a string.
    pub fn words(&self) -> Result<Vec<String>, Fault> {
        match &self.node.value {
            Value::Scalar(text) => Ok(text.split_whitespace().map(Into::into).collect()),
            _ => self.items().iter().map(Self::as_written).collect(),
        }
    }

    pub fn number(&self) -> Result<f64, Fault> {
        let number = self.text().ok().and_then(|text| text.trim().parse().ok());
        let finite = number.filter(|number: &f64| number.abs() < 1e18);
        finite.ok_or_else(|| self.must_be("a number"))
    }

    pub fn count(&self) -> Result<usize, Fault> {
        let count = self.text().ok().and_then(|text| text.trim().parse().ok());
        count.ok_or_else(|| self.must_be("a whole number of 0 or more"))
    }

    pub fn points(&self) -> Result<f64, Fault> {
        let points = self.number().ok().filter(|&it| it >= 0.0);
        points.ok_or_else(|| self.must_be("a number of 0 or more"))
    }

    pub fn seconds(&self) -> Result<Duration, Fault> {
        self.quantity(time_from_seconds)
    }

    pub fn milliseconds(&self) -> Result<Duration, Fault> {
        self.quantity(|ms| time_from_seconds(ms / 1000.0))
    }

    /// A size that is given in units of this many bytes.
    pub fn size_in(&self, unit: u64) -> Result<u64, Fault> {
        self.quantity(|count| size_from_bytes(count * unit as f64))
    }

    pub fn mebibytes(&self) -> Result<u64, Fault> {
        self.size_in(MIB)
    }

    /// A file's name with no folder.
    pub fn file_name(&self) -> Result<String, Fault> {
        let name = self.text()?;
        let is_plain = is_bare_name(&name) && !name.contains('\0');
        is_plain
            .then_some(name)
            .ok_or_else(|| self.must_be("a file's name, with no folder"))
    }

    /// A number of some unit, as `convert` takes it.
    pub fn quantity<T>(&self, convert: impl Fn(f64) -> Result<T, String>) -> Result<T, Fault> {
        convert(self.number()?).map_err(|cause| self.fault(cause))
    }

    /// The meaning that `choices` gives this word.
    pub fn one_of<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Fault> {
        let word = self.text()?;
        let found = choices.iter().find(|(name, _)| *name == word);
        found.map(|(_, meaning)| *meaning).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            self.must_be(format!("one of `{}`", names.join("`, `")))
        })
    }

    /// Warns of keys outside `known` and `idle`. One that looks like a slip for a known
    /// key is a fault, as ignoring it could change verdicts.
    pub fn check_keys(
        &self,
        known: &[&str],
        idle: &[&str],
        warnings: &mut Vec<String>,
    ) -> Result<(), Fault> {
        for entry in self.entries()? {
            let key = entry.key();
            if known.contains(&key) || idle.contains(&key) {
                continue;
            }
            let near = text::nearest(key, known.iter().copied());
            if let Some(near) = near.filter(|near| strsim::damerau_levenshtein(key, near) <= 2) {
                let fault = entry.fault(format!("unknown key `{key}`"));
                return Err(fault.help(format!("did you mean `{near}`?")));
            }
            let file = self.file.0.file_name().unwrap_or_default().display();
            let warning = format!("the unknown key `{key}` in {file} is ignored");
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        Ok(())
    }
}
