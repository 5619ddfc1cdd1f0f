//! Times and sizes, as people type and read them.
//!
//! Judges mean powers of 1024 by `MB` as well as by `MiB`, and a bare number means
//! seconds on one judge and milliseconds on the next, so the usual crates do not fit.

use std::time::Duration;

pub(crate) const KIB: u64 = 1 << 10;
pub(crate) const MIB: u64 = 1 << 20;
pub(crate) const GIB: u64 = 1 << 30;

/// The longest limit that is accepted: it keeps all arithmetic on times from overflowing.
pub(crate) const MAX_TIME: Duration = Duration::from_secs(7 * 24 * 3600);
/// The largest limit that is accepted.
pub(crate) const MAX_SIZE: u64 = 1 << 44;

/// Reads `2s`, `1.5 s`, `1500ms`, `2min` or `1h`.
pub(crate) fn parse_time(text: &str) -> Result<Duration, String> {
    let (number, unit) = split(text).ok_or_else(|| not_a(text, "time", "2s` or `500ms"))?;
    let seconds = match unit.as_str() {
        "" => return Err(needs_unit(number, if number < 100.0 { "s" } else { "ms" })),
        "ms" | "msec" | "millisecond" | "milliseconds" => 0.001,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hour" | "hours" => 3600.0,
        _ => return Err(unknown_unit(&unit, "time", "ms, s, min or h")),
    };
    time_from_seconds(number * seconds)
}

/// A time limit from a number of seconds, if it is in range.
pub(crate) fn time_from_seconds(seconds: f64) -> Result<Duration, String> {
    match Duration::try_from_secs_f64(seconds) {
        Ok(time) if (Duration::from_millis(1)..=MAX_TIME).contains(&time) => Ok(time),
        _ => Err("the time must be between 1 ms and 7 days".to_owned()),
    }
}

/// Reads `256MB`, `256 MiB`, `256m` or `1.5G`, all in powers of 1024.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) = split(text).ok_or_else(|| not_a(text, "size", "256MiB"))?;
    let bytes = match unit.as_str() {
        "" if number < 16384.0 => return Err(needs_unit(number, "MiB")),
        "" => return Err(needs_unit(number, "KiB")),
        "b" | "byte" | "bytes" => 1,
        "k" | "kb" | "kib" | "kilobyte" | "kilobytes" => KIB,
        "m" | "mb" | "mib" | "megabyte" | "megabytes" => MIB,
        "g" | "gb" | "gib" | "gigabyte" | "gigabytes" => GIB,
        _ => return Err(unknown_unit(&unit, "size", "B, KiB, MiB or GiB")),
    };
    size_from_bytes(number * bytes as f64)
}

/// A size limit from a number of bytes, if it is in range.
pub(crate) fn size_from_bytes(bytes: f64) -> Result<u64, String> {
    if (1.0..=MAX_SIZE as f64).contains(&bytes) {
        Ok(bytes as u64)
    } else {
        Err("the size must be between 1 B and 16 TiB".to_owned())
    }
}

fn split(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let unit_start = text.trim_end_matches(char::is_alphabetic).len();
    let number = text[..unit_start].trim_end().parse().ok()?;
    Some((number, text[unit_start..].to_lowercase()))
}

fn not_a(text: &str, kind: &str, example: &str) -> String {
    format!("`{text}` is not a {kind}; write it like `{example}`")
}

fn unknown_unit(unit: &str, kind: &str, known: &str) -> String {
    format!("`{unit}` is not a unit of {kind}; use {known}")
}

fn needs_unit(number: f64, unit: &str) -> String {
    format!("`{number}` needs a unit; did you mean `{number}{unit}`?")
}

/// `0.4 ms`, `120 ms`, `1.5 s`.
pub(crate) fn show_time(time: Duration) -> String {
    show_ms(millis(time))
}

/// [`show_time`] for a time in milliseconds.
pub(crate) fn show_ms(ms: f64) -> String {
    match ms {
        ..9.95 => format!("{} ms", rounded(ms, 1)),
        ..999.5 => format!("{ms:.0} ms"),
        _ => format!("{} s", rounded(ms / 1000.0, 2)),
    }
}

/// `12 B`, `1.5 MiB`, `2 GiB`.
pub(crate) fn show_size(bytes: u64) -> String {
    let (unit, name) = match bytes {
        ..KIB => (1, "B"),
        KIB..MIB => (KIB, "KiB"),
        MIB..GIB => (MIB, "MiB"),
        GIB.. => (GIB, "GiB"),
    };
    format!("{} {name}", rounded(bytes as f64 / unit as f64, 1))
}

/// It is digits, and nothing else.
pub(crate) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `1 case`, `2 cases`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Milliseconds to the microsecond, as reports hold them.
pub(crate) fn millis(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

/// `value` to this many decimal places.
pub(crate) fn rounded(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    (value * scale).round() / scale
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_read_as_people_type_them() {
        for text in [
            "1.5s",
            "1.5 s",
            "1500ms",
            " 1500 MS ",
            "1.5 seconds",
            "0.025min",
        ] {
            assert_eq!(parse_time(text), Ok(Duration::from_millis(1500)), "{text}");
        }
        for text in [
            "256MB",
            "256 MiB",
            "256m",
            "0.25G",
            "262144 kb",
            "256 megabytes",
        ] {
            assert_eq!(parse_size(text), Ok(256 * MIB), "{text}");
        }
    }

    #[test]
    fn a_bare_number_is_refused_with_the_likely_unit() {
        assert!(parse_time("2").unwrap_err().contains("`2s`"));
        assert!(parse_time("2000").unwrap_err().contains("`2000ms`"));
        assert!(parse_size("256").unwrap_err().contains("`256MiB`"));
    }

    #[test]
    fn nonsense_and_extremes_are_refused() {
        for text in [
            "",
            "s",
            "-1s",
            "0s",
            "1e300s",
            "nan s",
            "inf",
            "1,5s",
            "2 parsecs",
            "é",
        ] {
            assert!(parse_time(text).is_err(), "{text}");
        }
        for text in ["", "0MB", "-1m", "1e30g", "nan m", "5 furlongs"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn values_are_shown_briefly() {
        assert_eq!(show_ms(0.42), "0.4 ms");
        assert_eq!(show_ms(120.3), "120 ms");
        assert_eq!(show_ms(2000.0), "2 s");
        assert_eq!(show_size(1536 * KIB), "1.5 MiB");
    }
}
