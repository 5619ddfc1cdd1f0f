//! Turns bytes from users and solutions into text that is safe to show, and bounds it.

use std::fmt::Write;

/// The most characters that are shown of one line.
pub(crate) const WIDTH: usize = 200;

/// One line of text: control characters, invisible ones and invalid UTF-8 become
/// escapes such as `\r`, `\x1b` and `\u{feff}`. Applying it twice changes nothing.
pub(crate) fn visible(bytes: impl AsRef<[u8]>) -> String {
    escape(bytes.as_ref(), &[])
}

/// [`visible`], keeping line breaks and tabs.
pub(crate) fn visible_lines(bytes: impl AsRef<[u8]>) -> String {
    escape(bytes.as_ref(), &['\n', '\t'])
}

fn escape(bytes: &[u8], keep: &[char]) -> String {
    let mut text = String::with_capacity(bytes.len());
    // Writing to a `String` cannot fail.
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            let _ = match c {
                _ if keep.contains(&c) => text.write_char(c),
                '\n' | '\r' | '\t' => write!(text, "{}", c.escape_default()),
                _ if c.is_ascii_control() => write!(text, "\\x{:02x}", c as u32),
                _ if is_invisible(c) => write!(text, "{}", c.escape_unicode()),
                _ => text.write_char(c),
            };
        }
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02x}");
        }
    }
    text
}

/// Controls, unusual blanks, zero-width and direction marks, and what XML forbids.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c,
            '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// At most `width` characters of `text`, with `…` for the rest.
pub(crate) fn clipped(text: &str, width: usize) -> String {
    match text.char_indices().nth(width) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first `lines` lines, made visible and clipped; says how many more there were.
pub(crate) fn head(bytes: &[u8], lines: usize) -> String {
    let all = split_lines(bytes);
    let mut shown: Vec<_> = all.iter().take(lines).map(|line| show_line(line)).collect();
    if all.len() > lines {
        shown.push(format!("… {} more lines", all.len() - lines));
    }
    shown.join("\n")
}

/// The last `lines` lines, made visible and clipped; marks that there were more.
pub(crate) fn tail(bytes: &[u8], lines: usize) -> String {
    let all = split_lines(bytes);
    let skipped = all.len().saturating_sub(lines);
    let mark = (skipped > 0).then(|| "… earlier lines left out".to_owned());
    let shown = all[skipped..].iter().map(|line| show_line(line));
    mark.into_iter().chain(shown).collect::<Vec<_>>().join("\n")
}

fn split_lines(bytes: &[u8]) -> Vec<&[u8]> {
    let text = bytes.trim_ascii_end();
    text.split(|&byte| byte == b'\n').collect()
}

fn show_line(line: &[u8]) -> String {
    clipped(&visible_lines(&line[..line.len().min(WIDTH * 5)]), WIDTH)
}

/// A command line that a POSIX shell splits back into `words`.
pub(crate) fn shell_line(words: &[impl AsRef<str>]) -> String {
    let quoter = shlex::Quoter::new().allow_nul(true);
    let words = words.iter().map(AsRef::as_ref);
    quoter.join(words).unwrap_or_default()
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let with_likeness = |name| (strsim::jaro_winkler(word, name), name);
    let scored = candidates.into_iter().map(with_likeness);
    let (likeness, name) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (likeness > 0.7).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_invalid_bytes_become_plain_text() {
        let shown = visible(b"\x1b[31m\xffa\r\n\xef\xbb\xbf\xc2\x9b\xc2\xa0z\xc3\xa9");
        assert_eq!(shown, r"\x1b[31m\xffa\r\n\u{feff}\u{9b}\u{a0}zé");
        assert_eq!(visible(&shown), shown);
    }

    #[test]
    fn excerpts_say_what_they_leave_out() {
        assert_eq!(head(b"a\nb\nc\nd\n", 2), "a\nb\n… 2 more lines");
        assert_eq!(tail(b"a\nb\nc\n", 1), "… earlier lines left out\nc");
        assert_eq!(head(&[b'x'; 100_000], 1).chars().count(), 201);
    }
}
