//! Names that the format allows.

use std::collections::HashSet;

use crate::problem::Problem;
use crate::problem::units::is_number;

/// Leaves room for a number before it, and an extension after it.
const MOST_BYTES: usize = 200;

/// Letters, digits and `_.-`, where neither of the last two comes first.
pub(super) fn allowed(name: &str) -> String {
    let letter = |it: char| match it {
        '/' => '-',
        _ if it.is_ascii_alphanumeric() || "_.-".contains(it) => it,
        _ => '_',
    };
    let name: String = name.chars().map(letter).collect();
    let name = &name[name.len().saturating_sub(MOST_BYTES)..];
    match name.starts_with(['.', '-']) || name.is_empty() {
        true => format!("_{name}"),
        false => name.to_owned(),
    }
}

/// Names for the items of one folder, which judges take in the order of their bytes. Where that
/// is not the order of `names`, each gets a number.
pub(super) fn in_order(names: &[String]) -> Vec<String> {
    let names: Vec<_> = names.iter().map(|it| allowed(it)).collect();
    if are_in_order(&names) {
        return names;
    }
    let width = names.iter().map(String::len).max().unwrap_or(0);
    let padded = Vec::from_iter(names.iter().map(|it| format!("{it:0>width$}")));
    if names.iter().all(|it| is_number(it)) && are_in_order(&padded) {
        return padded;
    }
    let width = names.len().to_string().len();
    let numbered = |(name, number): (&String, usize)| format!("{number:0width$}-{name}");
    names.iter().zip(1..).map(numbered).collect()
}

/// Tools sort them with nothing, a `/` or an extension after them.
fn are_in_order(names: &[String]) -> bool {
    let is_before =
        |a: &String, b: &String| a < b && b.strip_prefix(a).is_none_or(|rest| rest > "/");
    let distinct: HashSet<_> = names.iter().map(|it| it.to_ascii_lowercase()).collect();
    names.is_sorted_by(is_before) && distinct.len() == names.len()
}

/// Hands out names that differ, also where letter case does not count.
#[derive(Default)]
pub(super) struct UniqueNames(HashSet<String>);

impl UniqueNames {
    pub fn is_free(&self, name: &str) -> bool {
        !self.0.contains(&name.to_ascii_lowercase())
    }

    /// `name` if it is free, and else with a number before its extension.
    pub fn take(&mut self, name: &str) -> String {
        let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        let numbered = (2..).map(|number| format!("{stem}{number}{extension}"));
        let mut names = [name.to_owned()].into_iter().chain(numbered);
        (names.find(|it| self.0.insert(it.to_ascii_lowercase()))).unwrap_or_default()
    }
}

/// For each problem, the name of its package's folder: small letters and digits.
pub(in crate::author::export) fn short_names(problems: &[Problem]) -> Vec<String> {
    let mut names = UniqueNames::default();
    let name = |problem: &Problem| {
        let mut name = problem.name.to_ascii_lowercase();
        name.retain(|it| it.is_ascii_alphanumeric());
        names.take(if name.is_empty() { "problem" } else { &name })
    };
    problems.iter().map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ordered(names: &str) -> String {
        in_order(&Vec::from_iter(names.split(' ').map(str::to_owned))).join(" ")
    }

    #[test]
    fn names_get_numbers_only_where_their_bytes_are_in_another_order() {
        assert_eq!(ordered("a b/c"), "a b-c");
        assert_eq!(ordered("1 2 10"), "01 02 10");
        assert_eq!(ordered("g1 g10 g2"), "g1 g10 g2");
        assert_eq!(ordered("small large"), "1-small 2-large");
        assert_eq!(ordered("a a-b"), "1-a 2-a-b");
        assert_eq!(ordered("A a"), "1-A 2-a");
        assert_eq!(ordered("ż ź"), "1-_ 2-_");
        assert_eq!(ordered("1 01"), "1-1 2-01");
        assert_eq!(ordered("../x"), "_..-x");
    }
}
