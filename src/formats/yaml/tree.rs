//! The values of a file of settings.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_saphyr::Spanned;

#[derive(Default)]
pub(super) struct Node {
    pub line: u64,
    /// The bytes of the file that spell it, where those are known.
    pub span: Option<Range<usize>>,
    pub value: Value,
}

#[derive(Default)]
pub(super) enum Value {
    #[default]
    Null,
    Scalar(String),
    /// A number or a boolean, which may have been spelt another way.
    Literal(String),
    List(Vec<Rc<Node>>),
    Map(Vec<(Rc<str>, Rc<Node>)>),
}

impl Node {
    /// With the texts of `pairs` replaced. Given a `line`, it stands there, perhaps in another file.
    pub fn rewritten(&self, pairs: &[(String, String)], line: Option<u64>) -> Rc<Self> {
        let replace = |text: String, (old, new): &(String, String)| text.replace(old, new);
        let inner = |node: &Rc<Self>| node.rewritten(pairs, line);
        let value = match &self.value {
            Value::Null => Value::Null,
            Value::Scalar(text) => Value::Scalar(pairs.iter().fold(text.clone(), replace)),
            Value::Literal(text) => Value::Literal(text.clone()),
            Value::List(items) => Value::List(items.iter().map(inner).collect()),
            Value::Map(all) => Value::Map(all.iter().map(|(k, v)| (k.clone(), inner(v))).collect()),
        };
        Rc::new(Self {
            line: line.unwrap_or(self.line),
            span: self.span.clone().filter(|_| line.is_none()),
            value,
        })
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let spanned = Spanned::<Value>::deserialize(deserializer)?;
        let span = spanned.defined.span();
        let bytes = span.byte_offset().zip(span.byte_len());
        Ok(Self {
            line: spanned.referenced.line(),
            span: bytes.map(|(start, length)| start as usize..(start + length) as usize),
            value: spanned.value,
        })
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Literal(value.to_string()))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Value, E> {
        Ok(Value::Literal(value.to_string()))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Value, E> {
        Ok(Value::Literal(value.to_string()))
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<Value, E> {
        // This keeps `1.0` and `1e-6` as they are usually written.
        Ok(Value::Literal(format!("{value:?}")))
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<Value, E> {
        Ok(Value::Scalar(value.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element()? {
            items.push(Rc::new(item));
        }
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, node)) = access.next_entry::<Option<String>, Node>()? {
            entries.push((key.unwrap_or_default().into(), Rc::new(node)));
        }
        Ok(Value::Map(entries))
    }
}
