//! The few lines around the first difference, as a diff, and a count of the rest.

use std::ops::Range;

use assize_fast::compare::stock::{StockChecker, StockWalk};
use assize_fast::compare::{Buffers, ComparerRules, Mismatch, Spacing};
use assize_fast::simd::Simd;
use similar::DiffTag;
use similar::algorithms::{Capture, Compact, Replace, myers};

use super::context::{ContextLine, DiffContext};
use super::snippet::Snippet;
use crate::problem::units::counted;
use crate::problem::{Diff, DiffLine, Side, order};

const LINES_BEFORE: usize = 3;
const LINES_AFTER: usize = 6;
/// More lines are matched than shown, so that the window's edge does not pass for a change.
const LINES_MATCHED: usize = 16;
const WIDTH: usize = 100;

/// The indices of an expected line and of an output line that are shown together.
type LinePair = (Option<usize>, Option<usize>);

/// `line_counts` are those of the whole expected output and of the whole output. `by_line` is a
/// checker that says which lines agree, in place of `rules`.
pub(super) fn around(
    rules: ComparerRules,
    by_line: Option<&'static StockChecker>,
    mismatch: Mismatch,
    expected: &DiffContext,
    actual: &DiffContext,
    line_counts: (u64, u64),
) -> Diff {
    let mut focus = [expected, actual].map(|context| context.position(context.focus).line);
    if rules.spacing != Spacing::Free {
        // These differ only if one side has ended, and then all its lines agree.
        focus = [focus[0].max(focus[1]); 2];
    }
    let mut expected = LineWindow::of(rules, expected, focus[0]);
    let mut actual = LineWindow::of(rules, actual, focus[1]);
    if rules.spacing == Spacing::Free {
        start_together(rules, mismatch, &mut expected, &mut actual);
    }
    let mut comparer = LineComparer {
        rules,
        by_line,
        buffers: Buffers::new(256, Simd::best()),
    };
    let mut diff = DiffBuilder::default();
    for line in &actual.all[..actual.start] {
        diff.add(Side::Both, line);
    }
    let (old, new) = (expected.compared(), actual.compared());
    let mut last_shown = (expected.passed(), actual.passed());
    let mut changes = Vec::new();
    for (left, right) in pair_lines(&mut comparer, old, new) {
        if left.is_some_and(|index| expected.is_too_far(index))
            || right.is_some_and(|index| actual.is_too_far(index))
        {
            break;
        }
        let (mut left, mut right) = (left.map(|index| old[index]), right.map(|index| new[index]));
        last_shown.0 = left.map_or(last_shown.0, |line| line.number);
        last_shown.1 = right.map_or(last_shown.1, |line| line.number);
        if let (Some(left), Some(right)) = (&mut left, &mut right) {
            // A stock checker may reject a token that `rules` would accept.
            let is_rejected = mismatch == Mismatch::Token
                && (left.has_focus && right.has_focus)
                && left.text.bytes != right.text.bytes;
            match comparer.first_difference(&left.text, &right.text) {
                None if is_rejected => {}
                None => {
                    diff.add_changes(rules, &mut changes);
                    diff.add(Side::Both, right);
                    continue;
                }
                Some(_) if left.has_focus || right.has_focus => {}
                Some(focus) => (left.text.focus, right.text.focus) = focus,
            }
        }
        changes.extend(left.map(|line| (Side::Expected, line)));
        changes.extend(right.map(|line| (Side::Got, line)));
    }
    diff.add_changes(rules, &mut changes);

    let first_shown = actual.all.first();
    let earlier = first_shown.map_or(actual.passed(), |line| line.number - 1);
    let later = (
        expected.left_after(last_shown.0, line_counts.0),
        actual.left_after(last_shown.1, line_counts.1),
    );
    Diff {
        omitted: omitted(earlier, later, diff.clipped),
        lines: diff.lines,
    }
}

/// The lines of one side that may be shown.
struct LineWindow<'a> {
    context: &'a DiffContext,
    all: Vec<ContextLine<'a>>,
    /// How many of them come before the line with the difference.
    before: usize,
    /// The first one that is compared; those before it are known to agree.
    start: usize,
    /// The number of the last line, if nothing that counts comes after it.
    last: Option<u64>,
}

impl<'a> LineWindow<'a> {
    /// The lines around the one numbered `focus`.
    fn of(rules: ComparerRules, context: &'a DiffContext, focus: u64) -> Self {
        let is_blank =
            |line: &ContextLine| line.text.bytes.iter().all(|&byte| rules.is_space(byte));
        let mut all: Vec<ContextLine> = (context.lines())
            // A later line that is cut short cannot be judged.
            .filter(|line| line.has_focus || !line.text.cut_after)
            .filter(|line| !line.text.bytes.is_empty())
            .filter(|line| rules.spacing != Spacing::Free || !is_blank(line))
            .collect();
        let blank_end_is_free = context.complete && rules.spacing != Spacing::Exact;
        let is_blank_end = |line: &ContextLine| line.number > focus && is_blank(line);
        while blank_end_is_free && all.last().is_some_and(is_blank_end) {
            all.pop();
        }
        let last = (context.complete).then(|| all.last().map_or(0, |line| line.number));
        let earlier = all.partition_point(|line| line.number < focus);
        let before = earlier.min(LINES_BEFORE);
        all.truncate(earlier + LINES_MATCHED);
        all.drain(..earlier - before);
        Self {
            context,
            all,
            before,
            start: before,
            last,
        }
    }

    fn compared(&self) -> &[ContextLine<'a>] {
        &self.all[self.start..]
    }

    fn is_too_far(&self, index: usize) -> bool {
        self.start + index > self.before + LINES_AFTER
    }

    /// How many lines of the stream come before those compared.
    fn passed(&self) -> u64 {
        let end = self.context.position(self.context.focus);
        let all = end.line - u64::from(end.starts_line());
        self.compared().first().map_or(all, |line| line.number - 1)
    }

    /// How many of `count` lines follow the line `shown`; none if they are all blank.
    fn left_after(&self, shown: u64, count: u64) -> u64 {
        match self.last {
            Some(last) if shown >= last => 0,
            _ => count.saturating_sub(shown),
        }
    }

    /// How many tokens of the focus line come before the one that differs.
    fn tokens_before_focus(&self, rules: ComparerRules, mismatch: Mismatch) -> u64 {
        let position = self.context.position(self.context.focus);
        let inside = rules.token_before(&self.context.text[..self.context.focus]) > 0;
        // A token at the very end agrees, unless the other side's goes on.
        let differs = matches!(mismatch, Mismatch::Token) || !self.context.rest().is_empty();
        position.tokens - u64::from(inside && differs)
    }
}

/// Where line breaks are free, the difference may be at the start of one line and in the
/// middle of another. Goes back to lines that start with the same token, if there are any.
fn start_together(
    rules: ComparerRules,
    mismatch: Mismatch,
    expected: &mut LineWindow,
    actual: &mut LineWindow,
) {
    let mut starts = [expected.start, actual.start];
    let sides = [&*expected, &*actual];
    let mut tokens = sides.map(|side| side.tokens_before_focus(rules, mismatch));
    while tokens[0] != tokens[1] {
        let behind = usize::from(tokens[1] < tokens[0]);
        let Some(start) = starts[behind].checked_sub(1) else {
            return;
        };
        let line = sides[behind].all[start].text.bytes;
        let words = line.split(|&byte| rules.is_space(byte));
        tokens[behind] += words.filter(|word| !word.is_empty()).count() as u64;
        starts[behind] = start;
    }
    [expected.start, actual.start] = starts;
}

/// Compares single lines by the rules of the whole comparison.
struct LineComparer {
    rules: ComparerRules,
    by_line: Option<&'static StockChecker>,
    buffers: Buffers,
}

impl LineComparer {
    /// An index in each line; `None` only if the lines are known to agree.
    fn first_difference(&mut self, expected: &Snippet, actual: &Snippet) -> Option<(usize, usize)> {
        if !expected.is_whole() || !actual.is_whole() {
            return Some((0, 0));
        }
        let (mut expected, mut actual) = (expected.bytes, actual.bytes);
        let mut walk = self.buffers.walk(self.rules, &mut expected, &mut actual);
        match self.by_line {
            Some(checker) => StockWalk::new(checker, &mut walk).run().err().map(drop)?,
            None => walk.run().map(drop)?,
        }
        let (expected, actual) = (walk.expected.offset(), walk.actual.offset());
        Some((expected as usize, actual as usize))
    }
}

/// Pairs lines by their places, unless a diff finds more lines that agree.
fn pair_lines(
    comparer: &mut LineComparer,
    old: &[ContextLine],
    new: &[ContextLine],
) -> Vec<LinePair> {
    let side_by_side = |old: Range<usize>, new: Range<usize>| {
        (0..old.len().max(new.len())).map(move |row| (old.clone().nth(row), new.clone().nth(row)))
    };
    let mut agree = |left: &ContextLine, right: &ContextLine| {
        comparer.first_difference(&left.text, &right.text).is_none()
    };
    let agree_in_place = (old.iter().zip(new))
        .filter(|(left, right)| agree(left, right))
        .count();

    // A diff needs a key for each line: an output line takes that of the nearest expected
    // line that it agrees with.
    let old_keys: Vec<_> = old.iter().map(|line| Some(line.text.bytes)).collect();
    let new_keys: Vec<_> = (new.iter().enumerate())
        .map(|(place, line)| {
            let mut nearest_first: Vec<usize> = (0..old.len()).collect();
            order::sort_by_key(&mut nearest_first, |index| index.abs_diff(place));
            let mut indices = nearest_first.into_iter();
            old_keys[indices.find(|&index| agree(&old[index], line))?]
        })
        .collect();
    let mut steps = Compact::new(Replace::new(Capture::new()), &old_keys, &new_keys);
    let Ok(()) = myers::diff(&mut steps, &old_keys, 0..old.len(), &new_keys, 0..new.len());
    let steps = steps.into_inner().into_inner().into_ops();
    let equal = steps.iter().filter(|step| step.tag() == DiffTag::Equal);
    if equal.map(|step| step.old_range().len()).sum::<usize>() <= agree_in_place {
        return side_by_side(0..old.len(), 0..new.len()).collect();
    }
    (steps.iter())
        .flat_map(|step| side_by_side(step.old_range(), step.new_range()))
        .collect()
}

#[derive(Default)]
struct DiffBuilder {
    lines: Vec<DiffLine>,
    clipped: bool,
}

impl DiffBuilder {
    fn add(&mut self, side: Side, line: &ContextLine) {
        let shown = line.text.show(WIDTH);
        self.clipped |= shown.clipped;
        self.lines.push(DiffLine {
            side,
            number: line.number,
            text: shown.text,
        });
    }

    /// Moves in a run of lines that differ, the expected ones first.
    fn add_changes(&mut self, rules: ComparerRules, changes: &mut Vec<(Side, ContextLine)>) {
        order::sort_by_key(changes, |&(side, _)| side == Side::Got);
        for (side, line) in changes.drain(..) {
            self.add(side, &line);
            let unfinished = !line.text.cut_after && !line.text.bytes.ends_with(b"\n");
            if unfinished
                && rules.spacing == Spacing::Exact
                && let Some(added) = self.lines.last_mut()
            {
                added.text.push_str(" (no final newline)");
            }
        }
    }
}

fn omitted(earlier: u64, (expected, actual): (u64, u64), clipped: bool) -> String {
    let lines = |count: u64, kind: &str| counted(count as usize, &format!("{kind} line"));
    let later_expected = lines(expected, "later expected");
    let later_output = lines(actual, "later output");
    let later = match (expected, actual) {
        (0, 0) => None,
        (_, 0) => Some(later_expected),
        (0, _) => Some(later_output),
        _ if expected == actual => Some(lines(actual, "later") + ", which may differ too"),
        _ => Some(later_expected + " and " + &later_output + ", which may differ too"),
    };
    let earlier = (earlier > 0).then(|| lines(earlier, "earlier"));
    let clipped = clipped.then(|| "parts of long lines".to_owned());
    let parts: Vec<String> = [earlier, later, clipped].into_iter().flatten().collect();
    match parts.is_empty() {
        true => String::new(),
        false => format!("not shown: {}", parts.join("; ")),
    }
}
