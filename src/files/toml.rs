//! Reads TOML into serde's types.
//!
//! The `toml` crate only parses here. Its own deserializer tells errors apart only by their
//! words, and has the reader of each struct compiled four times.

use std::fmt::Display;
use std::path::Path;

use serde::Deserialize;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error, IntoDeserializer, Unexpected, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::problem::{Fault, text};

pub(crate) fn parse<T: DeserializeOwned>(source: &str) -> Result<T, TomlError> {
    let table = DeTable::parse(source).map_err(|error| TomlError {
        offset: error.span().map(|span| span.start),
        ..TomlError::custom(error.message().trim_end())
    })?;
    let file = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
    T::deserialize(TomlValue(&file))
}

/// A value, and the offset in the file at which it starts.
#[derive(Debug)]
pub(crate) struct At<T> {
    pub value: T,
    pub offset: usize,
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let ((offset, value),) = Deserialize::deserialize(deserializer)?;
        Ok(Self { value, offset })
    }
}

#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "expected a string or a number")]
pub(crate) enum Scalar {
    Text(String),
    Integer(i64),
    Float(f64),
}

#[derive(Debug, Default, thiserror::Error)]
#[error("{cause}")]
pub(crate) struct TomlError {
    cause: String,
    help: Option<String>,
    offset: Option<usize>,
    pub unknown_key: Option<String>,
    wants_list: bool,
}

impl TomlError {
    /// `source` is the text of the file at `path`.
    pub fn into_fault(self, path: &Path, source: &str) -> Fault {
        let mut fault = Fault::at(path, self.cause);
        if let Some(offset) = self.offset {
            fault = fault.at_offset(source, offset);
        }
        let line = fault.quote.as_deref().unwrap_or_default().trim();
        fault.help = match self.wants_list && line.starts_with('[') {
            true => Some(format!("write it as [{line}]")),
            false => self.help,
        };
        fault
    }

    fn unknown(what: &str, word: &str, known: &[&str]) -> Self {
        let near = text::nearest(word, known.iter().copied());
        let mut error = Self::custom(format!("unknown {what} `{word}`"));
        match near {
            Some(near) => error.help = Some(format!("did you mean `{near}`?")),
            None => error.cause += &format!(", expected one of `{}`", known.join("`, `")),
        }
        error
    }
}

impl Error for TomlError {
    fn custom<T: Display>(cause: T) -> Self {
        Self {
            cause: cause.to_string(),
            ..Self::default()
        }
    }

    fn unknown_field(key: &str, known: &[&str]) -> Self {
        Self {
            unknown_key: Some(key.to_owned()),
            ..Self::unknown("key", key, known)
        }
    }

    fn unknown_variant(word: &str, known: &[&str]) -> Self {
        Self::unknown("variant", word, known)
    }
}

#[derive(Clone, Copy)]
struct TomlValue<'a>(&'a Spanned<DeValue<'a>>);

type Visited<'de, V> = Result<<V as Visitor<'de>>::Value, TomlError>;

impl<'a> TomlValue<'a> {
    /// An error is at the innermost value that it comes from, or at its unknown key.
    fn locate(self, mut error: TomlError) -> TomlError {
        let unknown = error.unknown_key.as_deref();
        let key = unknown.and_then(|key| self.0.get_ref().as_table()?.get_key_value(key));
        let span = key.map_or(self.0.span(), |(key, _)| key.span());
        error.offset.get_or_insert(span.start);
        error
    }

    fn must_be(self, what: &str) -> TomlError {
        let found = self.0.get_ref().type_str();
        self.locate(TomlError::custom(format!("expected {what}, found {found}")))
    }

    fn items(self) -> Result<impl Iterator<Item = Self>, TomlError> {
        let items = self.0.get_ref().as_array().ok_or_else(|| TomlError {
            wants_list: true,
            ..self.must_be("a list")
        });
        Ok(items?.iter().map(Self))
    }

    fn entries(self) -> Result<impl Iterator<Item = (&'a str, Self)>, TomlError> {
        let table = self.0.get_ref().as_table();
        let entries = table.ok_or_else(|| self.must_be("a table"))?.iter();
        Ok(entries.map(|(key, value)| (&**key.get_ref(), Self(value))))
    }
}

impl<'de> Deserializer<'de> for TomlValue<'_> {
    type Error = TomlError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Visited<'de, V> {
        let too_large = || TomlError::custom("this number is too large");
        let visited = match self.0.get_ref() {
            DeValue::String(text) => visitor.visit_str(text),
            DeValue::Integer(it) => i64::from_str_radix(it.as_str(), it.radix())
                .map_or_else(|_| Err(too_large()), |it| visitor.visit_i64(it)),
            DeValue::Float(it) => match it.as_str().parse::<f64>() {
                Ok(number) if !number.is_infinite() || it.as_str().ends_with("inf") => {
                    visitor.visit_f64(number)
                }
                _ => Err(too_large()),
            },
            DeValue::Boolean(it) => visitor.visit_bool(*it),
            DeValue::Datetime(_) => Err(Error::invalid_type(Unexpected::Other("date"), &visitor)),
            DeValue::Array(_) => self.deserialize_seq(visitor),
            DeValue::Table(_) => self.deserialize_map(visitor),
        };
        visited.map_err(|error| self.locate(error))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Visited<'de, V> {
        visitor.visit_seq(SeqDeserializer::new(self.items()?))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Visited<'de, V> {
        visitor.visit_map(MapDeserializer::new(self.entries()?))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        keys: &[&str],
        visitor: V,
    ) -> Visited<'de, V> {
        // For compatibility, a list of the values in the order of their keys is read too.
        let is_value = |item: &Spanned<DeValue>| item.get_ref().as_table().is_none();
        let list = self
            .0
            .get_ref()
            .as_array()
            .filter(|list| list.len() <= keys.len());
        let visited = match list.is_some_and(|list| list.first().is_some_and(is_value)) {
            true => self.deserialize_seq(visitor),
            false => self.deserialize_map(visitor),
        };
        visited.map_err(|error| self.locate(error))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Visited<'de, V> {
        // For compatibility, `{ word = {} }` is read too.
        let table = self.0.get_ref().as_table().filter(|table| table.len() == 1);
        let is_empty = |value: &DeValue| {
            value.as_table().is_some_and(|it| it.is_empty())
                || value.as_array().is_some_and(|it| it.is_empty())
        };
        let only =
            table.and_then(|table| table.iter().find(|(_, value)| is_empty(value.get_ref())));
        let word = (self.0.get_ref().as_str()).or(only.map(|(key, _)| &**key.get_ref()));
        let word = word.ok_or_else(|| self.must_be("a string"))?;
        (visitor.visit_enum(word.into_deserializer())).map_err(|error| self.locate(error))
    }

    /// Only [`At`] asks for a tuple.
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Visited<'de, V> {
        let pair = std::iter::once((self.0.span().start, self));
        (visitor.visit_seq(MapDeserializer::new(pair))).map_err(|error| self.locate(error))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Visited<'de, V> {
        visitor.visit_some(self).map_err(|error| self.locate(error))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Visited<'de, V> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit
        unit_struct newtype_struct tuple_struct identifier
    }
}

impl IntoDeserializer<'_, TomlError> for TomlValue<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
