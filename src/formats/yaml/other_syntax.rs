//! Reads TOML, and lines of a key and a value, into the tree that YAML is read into.

use std::path::Path;
use std::rc::Rc;

use serde::de::IgnoredAny;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tree::{Node, Value};
use crate::files::config;
use crate::problem::{Fault, order};

pub(super) fn toml(path: &Path, text: &str) -> Result<Node, Fault> {
    config::parse_toml::<IgnoredAny>(path, text)?;
    let table = DeTable::parse(text).map_err(|error| Fault::at(path, error.message()))?;
    let line_ends: Vec<_> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    let file = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
    Ok(of_toml(&file, &line_ends))
}

fn of_toml(value: &Spanned<DeValue>, line_ends: &[usize]) -> Node {
    let inner = |value| Rc::new(of_toml(value, line_ends));
    let line = line_ends.partition_point(|&end| end < value.span().start) as u64 + 1;
    let value = match value.get_ref() {
        DeValue::String(text) => Value::Scalar(text.to_string()),
        DeValue::Integer(it) => {
            let number = i128::from_str_radix(it.as_str(), it.radix());
            Value::Literal(number.map_or_else(|_| it.to_string(), |it| it.to_string()))
        }
        DeValue::Float(it) => Value::Literal(it.as_str().to_owned()),
        DeValue::Boolean(it) => Value::Literal(it.to_string()),
        DeValue::Datetime(it) => Value::Scalar(it.to_string()),
        DeValue::Array(items) => Value::List(items.iter().map(inner).collect()),
        DeValue::Table(table) => {
            let mut entries: Vec<_> = table.iter().collect();
            order::sort_by_key(&mut entries, |(key, _)| key.span().start);
            let entries = entries.into_iter();
            Value::Map(
                entries
                    .map(|(key, value)| ((**key.get_ref()).into(), inner(value)))
                    .collect(),
            )
        }
    };
    Node {
        line,
        span: None,
        value,
    }
}

pub(super) fn pairs(path: &Path, text: &str) -> Result<Node, Fault> {
    let mut entries = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        for pair in Vec::from_iter(content.split_whitespace()).chunks(2) {
            let &[key, value] = pair else {
                let fault =
                    Fault::at(path, format!("`{}` has no value", pair[0])).at_line(text, line);
                return Err(fault.help("each line is a key and its value"));
            };
            let value = Value::Scalar(value.to_owned());
            entries.push((
                key.into(),
                Rc::new(Node {
                    line,
                    span: None,
                    value,
                }),
            ));
        }
    }
    Ok(Node {
        line: 0,
        span: None,
        value: Value::Map(entries),
    })
}

/// JSON as YAML can read it. JSON that is valid is written anew if it has to be, since the escapes
/// for characters beyond 16 bits differ.
pub(super) fn json_as_yaml(text: String) -> String {
    let has_pairs = text.contains("\\ud") || text.contains("\\uD");
    let value = has_pairs.then(|| serde_json::from_str::<serde_json::Value>(&text).ok());
    value
        .flatten()
        .map_or_else(|| text.replace('\t', " "), |value| format!("{value:#}"))
}
