//! What a Java source must be called, which of its classes can start, and which others it uses.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::tokens::{is_word, tokens};

/// How far a search goes from a token, so that no source takes quadratic time.
const REACH: usize = 256;
const MOST_NAMED: usize = 200_000;
const MOST_PARTS: usize = 32;

/// The classes of one source file.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Classes {
    /// The public top-level type, after which the file must be named.
    pub public: Option<String>,
    /// The binary names of the classes with `main`; of several, those most like an entry point.
    pub mains: Vec<String>,
}

impl Classes {
    pub fn of(source: &str) -> Self {
        let tokens = tokens(source);
        let mut classes = Self::default();
        let (mut package, mut best) = (String::new(), None);
        // For each open brace, the type that it is the body of.
        let mut open: Vec<Option<&str>> = Vec::new();
        let (mut declared, mut is_public) = (None, false);
        for (index, &token) in tokens.iter().enumerate() {
            let after = &tokens[index + 1..];
            match token {
                "package" if open.is_empty() => {
                    let parts = after.iter().take(REACH).take_while(|&&part| part != ";");
                    package = parts.copied().collect::<String>() + ".";
                }
                "public" => is_public = open.is_empty(),
                "class" | "interface" | "enum" | "record"
                    if index == 0 || tokens[index - 1] != "." =>
                {
                    declared = after.first().copied().filter(|it| it.starts_with(is_word));
                    if is_public && open.is_empty() {
                        classes.public = declared.map(str::to_owned);
                    }
                }
                "{" => open.push(declared.take()),
                "}" => (_, is_public) = (open.pop(), false),
                ";" => declared = None,
                "void" if after.starts_with(&["main", "("]) => {
                    let name = open
                        .iter()
                        .take(REACH)
                        .flatten()
                        .copied()
                        .collect::<Vec<_>>()
                        .join("$");
                    let earlier = tokens[..index].iter().rev().take(REACH);
                    let mut before = earlier.take_while(|&word| ![";", "{", "}"].contains(word));
                    let rank = (
                        before.any(|&word| word == "static"),
                        after.get(2) != Some(&")"),
                        classes.public.as_ref() == Some(&name),
                    );
                    if best.is_none_or(|best| rank > best) {
                        (best, classes.mains) = (Some(rank), Vec::new());
                    }
                    if best == Some(rank) && classes.mains.len() < REACH {
                        classes.mains.push(format!("{package}{name}"));
                    }
                }
                _ => {}
            }
        }
        classes
    }
}

/// The files that a source may mean, relative to the root of its packages or to its own folder.
pub(super) fn named_files(source: &str) -> Vec<PathBuf> {
    let tokens = tokens(source);
    let mut packages = BTreeSet::from([PathBuf::new(), package_folder(source)]);
    let (mut files, mut names) = (BTreeSet::new(), BTreeSet::new());
    let is_name = |token: &&str| token.starts_with(is_word) && token.len() < 250;
    for (index, token) in tokens.iter().enumerate().filter(|(_, it)| is_name(it)) {
        let (before, after) = (tokens[..index].last(), &tokens[index + 1..]);
        let is_qualifier = after.first() == Some(&".");
        let is_type = token.starts_with(|c: char| !c.is_lowercase() && !c.is_numeric())
            || before.is_some_and(|it| ["new", "extends", "implements"].contains(it));
        if is_type || is_qualifier {
            names.insert(format!("{token}.java"));
        }
        if !is_qualifier || before == Some(&".") || ["java", "javax"].contains(token) {
            continue;
        }
        let mut path = PathBuf::from(token);
        for step in after.chunks(2).take(MOST_PARTS) {
            match step {
                [".", "*"] => drop(packages.insert(path.clone())),
                [".", name] if is_name(name) && files.len() < MOST_NAMED => {
                    path.push(name);
                    files.insert(path.with_extension("java"));
                }
                _ => break,
            }
        }
    }
    let in_package = |package: PathBuf| names.iter().map(move |name| package.join(name));
    let simple = packages.into_iter().flat_map(in_package);
    files.into_iter().chain(simple).take(MOST_NAMED).collect()
}

/// The package that a source declares, as a relative path.
pub(super) fn package_folder(source: &str) -> PathBuf {
    let tokens = tokens(source);
    let declared = tokens.iter().skip_while(|&&it| it != "package").skip(1);
    let parts = declared.take_while(|&&it| it != ";").take(2 * MOST_PARTS);
    parts.filter(|it| it.starts_with(is_word)).collect()
}

/// The folder in which the packages of `file` begin, if it lies where its package says.
pub(super) fn package_root<'a>(file: &'a Path, source: &str) -> Option<&'a Path> {
    let (package, folder) = (package_folder(source), file.parent()?);
    let root = folder.ancestors().nth(package.iter().count());
    root.filter(|_| folder.ends_with(&package))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_literals_and_helpers_do_not_mislead() {
        let source = r#"package a.b; // public class Wrong {
            class Helper { char c = '{'; String s = "\" class X {"; Object o = Helper.class; }
            /* public class AlsoWrong */
            public final class Task { static class Inner { } public static void main(String[] a) {} }"#;
        let expected = Classes {
            public: Some("Task".into()),
            mains: vec!["a.b.Task".into()],
        };
        assert_eq!(Classes::of(source), expected);
    }

    #[test]
    fn main_may_be_in_a_class_that_is_not_public() {
        let source = "class S { void main() {} } \
                      class A { static class B { public static void main(String... a) {} } }";
        let Classes { public, mains } = Classes::of(source);
        assert_eq!((public, mains), (None, vec!["A$B".into()]));
    }
}
