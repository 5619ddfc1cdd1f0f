//! Reads the `#include` lines that a C++ source starts with.

/// The names that are included before anything else happens. It stops at whatever it is not sure
/// of, such as a line that is continued.
pub(in crate::program) fn leading(source: &[u8]) -> Vec<&str> {
    let (mut names, mut rest) = (Vec::new(), source);
    while let Some((name, after)) = include(skip_blank_lines(rest)) {
        names.push(name);
        rest = after;
    }
    names
}

/// Skips white space and comments.
pub(super) fn skip_blank_lines(mut rest: &[u8]) -> &[u8] {
    while let Some(next) = line_end(rest).filter(|_| !rest.is_empty()) {
        rest = next;
    }
    skip_blanks(rest)
}

/// The name in the `#include` at the start of `text`, and the lines after it.
fn include(text: &[u8]) -> Option<(&str, &[u8])> {
    let directive = skip_blanks(text.strip_prefix(b"#")?);
    let (name, rest) = bracketed(skip_blanks(directive.strip_prefix(b"include")?))?;
    Some((name, line_end(rest)?))
}

/// The `<name>` or `"name"` at the start of `text`, and what follows it.
fn bracketed(text: &[u8]) -> Option<(&str, &[u8])> {
    let (close, inner) = match text {
        [b'<', inner @ ..] => (b'>', inner),
        [b'"', inner @ ..] => (b'"', inner),
        _ => return None,
    };
    let length = inner.iter().position(|&it| it == close || it == b'\n')?;
    let name = str::from_utf8(&inner[..length]).ok()?;
    (inner[length] == close).then(|| (name, &inner[length + 1..]))
}

/// Skips what counts as a space within a line, which a block comment does however long it is.
fn skip_blanks(mut rest: &[u8]) -> &[u8] {
    let find = memchr::memmem::find;
    loop {
        rest = match rest {
            [b' ' | b'\t', others @ ..] => others,
            [b'/', b'*', inner @ ..] => {
                // A continued line can part the two marks that end the comment.
                let is_plain = |end: &usize| {
                    let mut lines = inner[..*end].split(|&it| it == b'\n' || it == b'\r');
                    let joined = |line| continued(line).is_some_and(|it| it.ends_with(b"*"));
                    !lines.any(joined)
                };
                match find(inner, b"*/").filter(is_plain) {
                    Some(end) => &inner[end + 2..],
                    None => return rest,
                }
            }
            _ => return rest,
        };
    }
}

/// The next line, if nothing but comments is left of this one.
fn line_end(text: &[u8]) -> Option<&[u8]> {
    let text = skip_blanks(text);
    let end = memchr::memchr(b'\n', text).unwrap_or(text.len());
    let line = text[..end].strip_suffix(b"\r").unwrap_or(&text[..end]);
    // To GCC, a carriage return alone ends a line too.
    let is_comment = line.starts_with(b"//") && !line.contains(&b'\r') && continued(line).is_none();
    (line.is_empty() || is_comment).then(|| text.get(end + 1..).unwrap_or_default())
}

/// The line without its backslash, if it is or may be joined to the next.
fn continued(line: &[u8]) -> Option<&[u8]> {
    let end = line.iter().rposition(|&it| it > b' ')?;
    let line = &line[..=end];
    line.strip_suffix(b"\\").or(line.strip_suffix(b"??/"))
}

/// Every name that a header may include or ask about, whatever its conditions.
pub(in crate::program) fn mentioned(header: &[u8]) -> impl Iterator<Item = &str> {
    const WORD: &[u8] = b"include";
    memchr::memmem::find_iter(header, WORD).filter_map(|at| {
        let rest = &header[at + WORD.len()..];
        let rest = skip_blanks(rest.strip_prefix(b"_next").unwrap_or(rest));
        Some(bracketed(skip_blanks(rest.strip_prefix(b"(").unwrap_or(rest)))?.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_preprocessor_surely_includes_first_is_read() {
        for (source, names) in [
            ("#include <a>\n#include\"b\"", "a b"),
            (
                "// x\r\n\n/* y\\\n*/ # /**/ include <a> // z\r\n#include <b>\n",
                "a b",
            ),
            ("#include <a>\n#define X\n#include <b>\n", "a"),
            ("#include <a>\nusing namespace std;\n#include <b>\n", "a"),
            ("#pragma GCC optimize(3)\n#include <a>\n", ""),
            ("#ifdef X\n#include <a>\n#endif\n", ""),
            ("// x \\\n#include <a>\n", ""),
            ("// x \\ \r\n#include <a>\n", ""),
            ("// x ??/\n#include <a>\n", ""),
            ("// x\r#define X\n#include <a>\n", ""),
            ("/* *\\\n/\n#define X\n/* */\n#include <a>\n", ""),
            ("/*/\n#include <a>\n", ""),
            ("#include <a> /*\n*/ #include <b>\n", ""),
            ("#include <a>;\n", ""),
            ("#include <a\n>\n", ""),
            ("#include_next <a>\n", ""),
            ("", ""),
        ] {
            assert_eq!(leading(source.as_bytes()).join(" "), names, "{source:?}");
        }
    }

    #[test]
    fn names_that_are_only_asked_about_are_mentioned_too() {
        let header = b"#if __has_include (<a/b.h>)\n# include_next <c>\n#include \"d\"\n#include E";
        assert_eq!(Vec::from_iter(mentioned(header)), ["a/b.h", "c", "d"]);
    }
}
