//! Takes out of a stack trace what does not help its reader. `--save-outputs` keeps it as it was.

use std::path::Path;

use crate::problem::text::WIDTH;

/// Which of `lines` are worth showing, given the first line of a crash report among them.
pub(super) fn useful_lines(lines: &[String], report: Option<usize>) -> Vec<bool> {
    let (mut in_map, mut has_begun) = (false, false);
    let is_useful = |(index, line): (usize, &String)| {
        let in_report = report.is_some_and(|start| index > start);
        // AddressSanitizer ends its report with a map of its own memory.
        in_map |= in_report && line.starts_with("Shadow bytes around the buggy address");
        has_begun |= !line.is_empty() || report.is_none();
        has_begun && !in_map && !(in_report && is_boilerplate(line))
    };
    lines.iter().enumerate().map(is_useful).collect()
}

/// A sanitizer's banners, and the frames in which a runtime starts or aborts a program.
fn is_boilerplate(line: &str) -> bool {
    const FRAMES: &[&str] = &[
        " in __libc_start",
        " in _start ",
        " in __GI_",
        " in __pthread_kill",
        " in __assert_fail",
        "/libstdc++.so",
        "/libc.so",
    ];
    const BANNERS: &[&str] = &[
        "AddressSanitizer:DEADLYSIGNAL",
        "AddressSanitizer can not provide",
        "==ABORTING",
        "SUMMARY: AddressSanitizer: ABRT",
        "================================",
    ];
    let has = |marks: &[&str]| marks.iter().any(|mark| line.contains(mark));
    match frame(line) {
        Some(_) => has(FRAMES),
        None => has(BANNERS) || (line.starts_with("    at ") && line.contains("node:internal/")),
    }
}

/// The number of a sanitizer's frame, and what follows its address.
fn frame(line: &str) -> Option<(&str, &str)> {
    let (number, rest) = line.strip_prefix("    #")?.split_once(" 0x")?;
    Some((number, rest.split_once(' ')?.1))
}

/// A line with short paths and no frame's address. A long one loses its middle, since a frame has
/// its file at the end. `real_tmp` is where the solution saw the machine's `/tmp`.
pub(super) fn line(line: &str, real_tmp: Option<&Path>) -> String {
    const END: usize = 60;
    let framed = frame(line).map(|(number, rest)| format!("    #{number} {rest}"));
    let words = framed
        .as_deref()
        .unwrap_or(line)
        .split_inclusive([' ', '\t', '(', '"', '\'']);
    let words = words.map(|word| plain_path(word, real_tmp).unwrap_or_else(|| word.to_owned()));
    let mut chars: Vec<_> = words.collect::<String>().chars().collect();
    if chars.len() > WIDTH {
        chars.splice(WIDTH - END - 1..chars.len() - END, ['…']);
    }
    String::from_iter(chars)
}

/// A path as the author knows it, and not as that of the copy that was built or run.
fn plain_path(word: &str, real_tmp: Option<&Path>) -> Option<String> {
    let path = word.strip_prefix("file://").unwrap_or(word);
    let steps: Vec<_> = path.strip_prefix('/')?.split('/').collect();
    let in_copy = (0..steps.len()).find_map(|start| match steps[start..] {
        ["builds", _, "files", "src" | "out", ref rest @ ..] => Some(rest),
        ["dev", "shm", "src", ref rest @ ..] if start == 0 => Some(rest),
        [scratch, "src", ref rest @ ..] if scratch.starts_with("assize-") => Some(rest),
        _ => None,
    });
    if let Some(rest) = in_copy {
        return Some(rest.join("/"));
    }
    let rest = path.strip_prefix(real_tmp?.to_str()?)?;
    rest.starts_with('/').then(|| format!("/tmp{rest}"))
}
