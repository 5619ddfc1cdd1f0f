//! What was found and not used.

use std::fmt;
use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::text;

/// A file or a folder that looks like a test, a jury's program or a judge's settings, or is
/// declared as one, and was not used.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LeftOut {
    /// Where it is, starting from the path that was given.
    pub path: String,
    /// Why it was not used.
    pub reason: String,
}

impl LeftOut {
    pub(crate) fn new(path: &Path, reason: &str) -> Self {
        Self {
            path: path.display().to_string(),
            reason: reason.to_owned(),
        }
    }
}

/// Safe to print: control characters are made visible.
impl fmt::Display for LeftOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (path, reason) = (text::visible(&self.path), text::visible(&self.reason));
        write!(f, "{path} is left out: {reason}")
    }
}
