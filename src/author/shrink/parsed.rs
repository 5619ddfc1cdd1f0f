//! The best input so far, read by its layout: what the structured passes edit.

use super::constraints::InputConstraints;
use super::layout::{InputLayout, Subtest};
use super::search::Candidates;

pub(super) struct ParsedInput<'a> {
    pub layout: &'a InputLayout,
    pub constraints: &'a InputConstraints,
    pub tests: Vec<Subtest>,
    /// A validator will judge each step, so one that breaks a constraint may be offered.
    pub is_validated: bool,
}

impl ParsedInput<'_> {
    /// Offers the input with `edit` made to one test. An edit that cannot be made is `None`.
    pub fn offer(
        &self,
        queue: &mut Candidates,
        index: usize,
        edit: impl FnOnce(&mut Subtest) -> Option<()>,
    ) {
        queue.add(|| {
            let mut test = self.tests[index].clone();
            edit(&mut test)?;
            let is_fit = self.layout.is_consistent(&test)
                && (self.is_validated || self.constraints.admit(&test));
            let (before, after) = (&self.tests[..index], &self.tests[index + 1..]);
            is_fit.then(|| self.layout.write(before.iter().chain([&test]).chain(after)))
        });
    }
}
