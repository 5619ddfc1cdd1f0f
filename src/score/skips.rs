//! Which cases a failed dependency rules out.
//!
//! A group is *failed* once a case in it fails or it is blocked; the scheme says whether PA
//! counts as failing. It is *blocked* once a group that it requires is failed, or its parent is
//! blocked. A case is ruled out when every group that holds it is blocked. Both marks only ever
//! spread, so the end state does not depend on the order of the results, nor on whether a case
//! that is ruled out was run.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::problem::{CaseResult, PartialDependency, Scheme, Verdict, order};

/// Follows one run's results as they come in.
#[derive(Debug, Default)]
pub(crate) struct SkipTracker {
    /// Pairs of a case and a group that holds it, sorted.
    holders: Vec<(usize, usize)>,
    nodes: Vec<GroupState>,
    partial_dependency: PartialDependency,
}

#[derive(Debug, Default)]
struct GroupState {
    parents: Vec<usize>,
    children: Vec<usize>,
    dependents: Vec<usize>,
    failed: AtomicBool,
    blocked: AtomicBool,
}

enum SkipMark {
    Fail(usize),
    Block(usize),
}

impl SkipTracker {
    pub fn new(scheme: &Scheme, case_count: usize) -> Self {
        let groups = &scheme.groups;
        if groups.iter().all(|group| group.requires.is_empty()) || !scheme.fits(case_count) {
            return Self::default();
        }
        let mut nodes: Vec<GroupState> = groups.iter().map(|_| GroupState::default()).collect();
        let mut holders = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            holders.extend(group.cases().map(|case| (case, index)));
            for child in group.subgroups() {
                nodes[index].children.push(child);
                nodes[child].parents.push(index);
            }
            for &required in &group.requires {
                nodes[required].dependents.push(index);
            }
        }
        order::sort_by(&mut holders, Ord::cmp);
        Self {
            holders,
            nodes,
            partial_dependency: scheme.partial_dependency,
        }
    }

    /// Takes note of a result, which must be final: a failure cannot be taken back.
    pub fn record(&self, case: usize, result: &CaseResult) {
        let fails = match result.verdict {
            Verdict::Partial => self.partial_dependency == PartialDependency::Skips,
            verdict => verdict.is_failure(),
        };
        if !fails {
            return;
        }
        let mut marks: Vec<SkipMark> = self.groups_of(case).map(SkipMark::Fail).collect();
        while let Some(mark) = marks.pop() {
            match mark {
                SkipMark::Fail(group) if !self.nodes[group].failed.swap(true, Relaxed) => {
                    let node = &self.nodes[group];
                    marks.extend(node.parents.iter().copied().map(SkipMark::Fail));
                    marks.extend(node.dependents.iter().copied().map(SkipMark::Block));
                }
                SkipMark::Block(group) if !self.nodes[group].blocked.swap(true, Relaxed) => {
                    marks.push(SkipMark::Fail(group));
                    let children = &self.nodes[group].children;
                    marks.extend(children.iter().copied().map(SkipMark::Block));
                }
                _ => {}
            }
        }
    }

    /// The case will be SKIP, whatever it would do.
    pub fn is_ruled_out(&self, case: usize) -> bool {
        let mut groups = self.groups_of(case).peekable();
        groups.peek().is_some() && groups.all(|group| self.is_blocked(group))
    }

    pub(super) fn is_blocked(&self, group: usize) -> bool {
        let node = self.nodes.get(group);
        node.is_some_and(|node| node.blocked.load(Relaxed))
    }

    /// For a case that is ruled out, a group that it needed and that was not passed.
    pub(super) fn cause(&self, scheme: &Scheme, case: usize) -> Option<usize> {
        let mut group = self.groups_of(case).next()?;
        loop {
            let mut required = scheme.groups[group].requires.iter().copied();
            match required.find(|&other| self.nodes[other].failed.load(Relaxed)) {
                Some(cause) => return Some(cause),
                None => group = *self.nodes[group].parents.first()?,
            }
        }
    }

    fn groups_of(&self, case: usize) -> impl Iterator<Item = usize> {
        let first = self.holders.partition_point(|&(held, _)| held < case);
        let holders = self.holders[first..].iter();
        holders.map_while(move |&(held, group)| (held == case).then_some(group))
    }
}
