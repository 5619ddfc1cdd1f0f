//! Splits the text of a language that looks like C into words and marks.

/// Far more than a compiler can handle in its time.
const MOST_TOKENS: usize = 1 << 23;

pub(super) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// Words and single marks, without comments and literals.
pub(super) fn tokens(mut rest: &str) -> Vec<&str> {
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
        } else if first == '\'' && !is_character(rest) {
            1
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

/// An apostrophe also starts a lifetime in Rust, and parts digits in C++.
fn is_character(text: &str) -> bool {
    let mut after = text.chars().skip(1);
    after.next() == Some('\\') || after.next() == Some('\'')
}
