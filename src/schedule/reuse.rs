//! Keeps results for `--reuse`, named after everything that they depend on.

use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use crate::files::cache::{Cache, CacheKind};
use crate::files::dependencies::Dependencies;
use crate::files::digest::Key;
use crate::files::json;
use crate::problem::{CaseResult, Verdict};

/// What a result counts for until the cache is next measured.
const USUAL_BYTES: u64 = 8192;

/// The place of one result. Trouble with it only ever means that the case is run.
pub(super) struct StoredResult {
    file: PathBuf,
    dependencies: Dependencies,
}

impl StoredResult {
    pub fn new(cache: &Cache, dependencies: Dependencies) -> Option<Self> {
        let name = dependencies.key().hex() + ".json";
        let file = cache.file(CacheKind::Results, &name, USUAL_BYTES).ok()?;
        Some(Self { file, dependencies })
    }

    pub fn load(&self, name: &str) -> Option<CaseResult> {
        let stored = fs::read_to_string(&self.file).ok()?;
        let (seal, json) = stored.split_once('\n')?;
        let result = json::read(&mut json.as_bytes()).ok()?;
        (seal == self.seal(json)).then(|| CaseResult {
            name: name.to_owned(),
            reused: true,
            same_as: None,
            ..result
        })
    }

    /// Keeps `result` if it is sure to come out the same again, and no file behind its key
    /// has changed since `started`. A torn write fails its seal.
    pub fn store(&self, result: &CaseResult, started: SystemTime) {
        let is_borderline = result.rerun
            || result.cpu_ms > result.time_limit_ms / 2.0
            || result.wall_ms > result.time_limit_ms * 2.0;
        let is_unsettled =
            [Verdict::JudgeError, Verdict::TimeLimit, Verdict::Skipped].contains(&result.verdict);
        let is_steady = !is_borderline && !is_unsettled && !result.killed_from_outside;
        let mut json = Vec::new();
        if is_steady
            && self.dependencies.is_unchanged_since(started)
            && json::write(&mut json, result).is_ok()
        {
            let json = String::from_utf8_lossy(&json);
            let _ = fs::write(&self.file, format!("{}\n{json}", self.seal(&json)));
        }
    }

    fn seal(&self, json: &str) -> String {
        Key::of((self.file.file_name(), json)).hex()
    }
}
