//! A generator's command line, with the seed that BAPCtools gives it.

use sha2::{Digest, Sha512};

use crate::problem::SeededArgs;
use crate::problem::units::is_number;

#[derive(Debug)]
pub(super) struct Command {
    /// A key of `generators`, or else a path under `generators/`.
    pub generator: String,
    pub args: SeededArgs,
}

impl Command {
    /// `line` has its constants and `{count}` replaced. `count` is 1 for a case without one.
    pub fn parse(
        line: &str,
        salt: &str,
        count: i64,
        tries: u32,
        has_quotes: bool,
    ) -> Result<Self, String> {
        let words = match has_quotes {
            true => split(line).ok_or("the command ends inside quotes, or with a backslash")?,
            false => line.split_whitespace().map(Into::into).collect(),
        };
        let (generator, args) = words.split_first().ok_or("the command is empty")?;
        let plain = |word: &String| with_plain_seeds(&word.replace("{name}", "testcase"));
        let args: Vec<_> = args.iter().map(plain).collect();
        if args
            .iter()
            .flat_map(|it| it.matches(SeededArgs::SEED))
            .count()
            > 1
        {
            return Err("a command may have only one `{seed}`".to_owned());
        }
        Ok(Self {
            generator: generator.clone(),
            args: SeededArgs {
                args,
                first_seed: seed(line, salt, count),
                tries,
            },
        })
    }
}

/// The last 31 bits of a SHA-512 of the salt, the count and the command as it is written.
fn seed(line: &str, salt: &str, count: i64) -> u32 {
    let count = match count {
        1 => String::new(),
        other => format!(":{}", i128::from(other) - 1),
    };
    let digest = Sha512::digest(format!("{salt}{count}{}", line.trim()));
    u32::from_be_bytes([digest[60], digest[61], digest[62], digest[63]]) % SeededArgs::SEEDS
}

/// Makes each `{seed:7}` a `{seed}`. The number is there only to change the command's digest.
fn with_plain_seeds(word: &str) -> String {
    let mut parts = word.split("{seed:");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once('}') {
            Some((number, rest)) if is_number(number) => plain.extend([SeededArgs::SEED, rest]),
            _ => plain.extend(["{seed:", part]),
        }
    }
    plain
}

/// Splits as Python's `shlex.split` does. Unlike a shell, it gives `#` and `$` no meaning.
fn split(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut chars = line.chars();
    while let Some(next) = chars.next() {
        if quote.is_none() && matches!(next, ' ' | '\t' | '\r' | '\n') {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match (quote, next) {
            (None, '"' | '\'') => quote = Some(next),
            (Some(open), _) if open == next => quote = None,
            (None, '\\') => word.push(chars.next()?),
            (Some('"'), '\\') => match chars.next()? {
                escaped @ ('"' | '\\') => word.push(escaped),
                other => word.extend(['\\', other]),
            },
            _ => word.push(next),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected words are those of Python's `shlex.split`.
    #[test]
    fn words_are_split_as_in_python() {
        let line = "g 'a b' \"a\\ b\" \\ c\\ d '' #x \"\\\"\\$\"\n'it'\"'\"s";
        let words = ["g", "a b", "a\\ b", " c d", "", "#x", "\"\\$", "it's"];
        assert_eq!(split(line).unwrap(), words);
        assert_eq!(split("g it's"), None);
        assert_eq!(split("g \\"), None);
    }

    #[test]
    fn only_a_number_may_follow_the_word_seed() {
        let word = "{seed:01},{seed:},{seed:x},{seed:2";
        assert_eq!(with_plain_seeds(word), "{seed},{seed:},{seed:x},{seed:2");
    }
}
