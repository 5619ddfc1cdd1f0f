//! Elements of `problem.xml` that know their line.

use std::fmt::Display;
use std::path::Path;

use roxmltree::Node;

use crate::problem::Fault;

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub path: &'a Path,
    pub node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    pub fn fault(self, cause: impl Display) -> Fault {
        let source = self.node.document().input_text();
        Fault::at(self.path, cause).at_offset(source, self.node.range().start)
    }

    /// The elements at a path of direct children, such as `tests/test`.
    pub fn all(self, path: &str) -> Vec<Self> {
        path.split('/').fold(vec![self], |parents, name| {
            let children = parents.iter().flat_map(|parent| parent.node.children());
            let named = children.filter(|node| node.has_tag_name(name));
            named.map(|node| Self { node, ..self }).collect()
        })
    }

    pub fn first(self, path: &str) -> Option<Self> {
        self.all(path).first().copied()
    }

    pub fn child(self, path: &str) -> Result<Self, Fault> {
        let lacks = || self.fault(format!("<{}> lacks <{path}>", self.name()));
        self.first(path).ok_or_else(lacks)
    }

    /// An attribute, unless it is absent or empty.
    pub fn get(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name).filter(|value| !value.is_empty())
    }

    pub fn require(self, name: &str) -> Result<&'a str, Fault> {
        let lacks = || self.fault(format!("<{}> lacks `{name}`", self.name()));
        self.get(name).ok_or_else(lacks)
    }

    pub fn text(self) -> &'a str {
        self.node.text().unwrap_or_default().trim()
    }

    /// Its text as a number of some unit, as `convert` takes it.
    pub fn quantity<T>(self, convert: impl Fn(f64) -> Result<T, String>) -> Result<T, Fault> {
        let not_a_number = |_| format!("<{}> must hold a number", self.name());
        let number = self.text().parse().map_err(not_a_number);
        number.and_then(convert).map_err(|cause| self.fault(cause))
    }

    pub fn points(self) -> Result<Option<f64>, Fault> {
        match self.get("points").map(str::parse) {
            None => Ok(None),
            Some(Ok(points @ 0.0..=1e9)) => Ok(Some(points)),
            Some(_) => Err(self.fault("`points` must be a number of 0 or more")),
        }
    }

    fn name(self) -> &'a str {
        self.node.tag_name().name()
    }
}
