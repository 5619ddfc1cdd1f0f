//! What a Java source must be called, and which of its classes to start.

/// How far a search goes from a token, so that no source takes quadratic time.
const REACH: usize = 256;
/// Far more than javac can compile in its time.
const MOST_TOKENS: usize = 1 << 23;

/// The classes of one source file.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Classes {
    /// The public top-level type, after which the file must be named.
    pub public: Option<String>,
    /// The binary name of the class with `main`; of several, the one most like an entry point.
    pub main: Option<String>,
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
                        (best, classes.main) = (Some(rank), Some(format!("{package}{name}")));
                    }
                }
                _ => {}
            }
        }
        classes
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// Words and single marks, without comments and literals.
fn tokens(mut rest: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next().filter(|_| tokens.len() < MOST_TOKENS) {
        let through = |from: usize, end: &str| {
            let found = rest[from..].find(end);
            found.map_or(rest.len(), |at| from + at + end.len())
        };
        let length = if rest.starts_with("//") {
            through(2, "\n")
        } else if rest.starts_with("/*") {
            through(2, "*/")
        } else if rest.starts_with("\"\"\"") {
            through(3, "\"\"\"")
        } else if first == '"' || first == '\'' {
            let mut escaped = false;
            let closes = |c: char| {
                let closes = c == first && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            };
            rest[1..].find(closes).map_or(rest.len(), |at| at + 2)
        } else {
            let word = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
            let length = word.max(first.len_utf8());
            tokens.extend((!first.is_whitespace()).then_some(&rest[..length]));
            length
        };
        rest = &rest[length..];
    }
    tokens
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
            main: Some("a.b.Task".into()),
        };
        assert_eq!(Classes::of(source), expected);
    }

    #[test]
    fn main_may_be_in_a_class_that_is_not_public() {
        let source = "class S { void main() {} } \
                      class A { static class B { public static void main(String... a) {} } }";
        let Classes { public, main } = Classes::of(source);
        assert_eq!((public, main), (None, Some("A$B".into())));
    }
}
