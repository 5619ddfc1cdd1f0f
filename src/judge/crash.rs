//! Reads the cause of a crash from what a runtime printed on stderr.
//!
//! These are the solution's own words. So they only explain a failure, or turn one failing
//! verdict into another.

use crate::problem::text::{clipped, visible};

/// The longest cause that goes into a message.
const CAUSE_CHARS: usize = 200;
/// How far below its first line a report is searched for a frame.
const FRAME_LINES: usize = 200;

/// What a runtime reported.
pub(super) struct Crash {
    /// The index of the report's first line.
    pub start: usize,
    cause: String,
    /// It may have ended only a thread, and left the exit status at 0.
    pub may_be_in_thread: bool,
    /// The files and lines that the report names, the innermost first.
    places: Vec<(String, u32)>,
}

type Reader = fn(&[String]) -> Option<Crash>;

/// A failed assertion comes before the sanitizer's report of the abort that follows it.
const READERS: &[Reader] = &[
    python,
    jvm,
    rust,
    go,
    ruby,
    dotnet,
    cpp_exception,
    assertion,
    undefined_behaviour,
    sanitizer,
    javascript,
    one_line,
];

impl Crash {
    pub fn find(lines: &[String]) -> Option<Self> {
        READERS.iter().find_map(|read| read(lines))
    }

    /// A report that starts at line `start`, and lists its frames from the innermost on.
    fn at(lines: &[String], start: usize, cause: &str) -> Self {
        let frames = lines[start..].iter().take(FRAME_LINES);
        Self {
            start,
            cause: cause.trim().to_owned(),
            may_be_in_thread: false,
            places: frames.filter_map(|line| place_in(line)).collect(),
        }
    }

    /// The cause in one line, after the innermost place in one of the files named `own`.
    pub fn describe(&self, own: &[String]) -> String {
        let name = |path: &str| path.rsplit('/').next().unwrap_or(path).to_owned();
        let mut places = self.places.iter().filter(|(path, _)| !is_installed(path));
        let in_own = places.clone().find(|(path, _)| own.contains(&name(path)));
        // The C library's debugging information has relative paths such as `stdlib/abort.c`.
        let is_plausible = |path: &str| {
            !path.contains('/')
                || ["/", "./", "src/", "file:"]
                    .iter()
                    .any(|it| path.starts_with(it))
        };
        let line = match in_own.or_else(|| places.find(|(path, _)| is_plausible(path))) {
            Some((path, line)) => format!("{}:{line}: {}", name(path), self.cause),
            None => self.cause.clone(),
        };
        visible(clipped(&line, CAUSE_CHARS))
    }
}

/// Whether a frame's file belongs to a runtime or a library.
fn is_installed(path: &str) -> bool {
    const FOLDERS: &[&str] = &[
        "/usr/include/",
        "/usr/lib",
        "/usr/share/",
        "/usr/local/go/",
        "/include/c++/",
        "/lib/python",
        "/lib/pypy",
        "/lib/ruby",
        "/rustc/",
        "/rustlib/",
        "/.cargo/",
        "/src/runtime/",
        "/node_modules/",
        "libsanitizer/",
        "compiler-rt/",
    ];
    FOLDERS.iter().any(|folder| path.contains(folder))
}

/// The first `FILE.EXTENSION:LINE` in a line.
fn place_in(line: &str) -> Option<(String, u32)> {
    let in_library = ["at java.", "at jdk.", "at sun.", "at kotlin.", "at scala."];
    if in_library
        .iter()
        .any(|it| line.trim_start().starts_with(it))
    {
        return None;
    }
    let numbers = line.match_indices(':').filter_map(|(colon, _)| {
        let mut digits = line[colon + 1..].split(|c: char| !c.is_ascii_digit());
        Some((colon, digits.next()?.parse().ok()?))
    });
    numbers.take(8).find_map(|(colon, number)| {
        let path = line[..colon].rsplit([' ', '\t', '(', '\'', '"']).next()?;
        let (_, extension) = path.rsplit_once('.')?;
        let is_source =
            extension.starts_with(|c: char| c.is_ascii_alphabetic()) && extension.len() <= 4;
        is_source.then(|| (path.to_owned(), number))
    })
}

/// The first line that has `mark`, and what follows the mark in it.
fn after<'a>(lines: &'a [String], mark: &str) -> Option<(usize, &'a str)> {
    let mut numbered = lines.iter().enumerate();
    numbered.find_map(|(index, line)| Some((index, line.split_once(mark)?.1)))
}

fn next_line(lines: &[String], index: usize) -> &str {
    lines.get(index + 1).map_or("", String::as_str)
}

/// The last traceback is of the exception that was not caught, and lists the innermost frame last.
fn python(lines: &[String]) -> Option<Crash> {
    let is_start = |line: &String| line.ends_with("Traceback (most recent call last):");
    let start = lines.iter().rposition(is_start)?;
    let below = &lines[start + 1..];
    let end = below.iter().position(|line| !line.starts_with(' '))?;
    let frame = |line: &String| {
        let (path, rest) = line.strip_prefix("  File \"")?.split_once("\", line ")?;
        let number = rest.split(',').next()?.parse().ok()?;
        (!path.starts_with('<')).then(|| (path.to_owned(), number))
    };
    let in_thread = [
        "Exception in thread ",
        "Exception ignored in thread started by",
    ];
    let names_thread = |line: &String| in_thread.iter().any(|it| line.contains(it));
    Some(Crash {
        start,
        cause: below[end].clone(),
        may_be_in_thread: lines[..start].iter().any(names_thread),
        places: below[..end].iter().rev().filter_map(frame).collect(),
    })
}

/// Java and Kotlin.
fn jvm(lines: &[String]) -> Option<Crash> {
    // This is all that is printed when there is no memory left to print a trace with.
    let untraced = "java.lang.OutOfMemoryError thrown from the UncaughtExceptionHandler";
    let traced = after(lines, "Exception in thread \"");
    let traced = traced.and_then(|(start, rest)| Some((start, rest.split_once("\" ")?.1)));
    let (start, exception) =
        traced.or_else(|| Some((after(lines, untraced)?.0, "OutOfMemoryError")))?;
    let innermost = (start..lines.len())
        .rev()
        .find_map(|index| Some((index, lines[index].strip_prefix("Caused by: ")?)));
    let (first, exception) = innermost.unwrap_or((start, exception));
    let packages = ["java.lang.", "java.util.", "java.io.", "kotlin."];
    let short = packages.iter().find_map(|it| exception.strip_prefix(it));
    Some(Crash {
        start,
        may_be_in_thread: true,
        ..Crash::at(lines, first, short.unwrap_or(exception))
    })
}

/// The first panic is the cause: another follows where its thread is joined.
fn rust(lines: &[String]) -> Option<Crash> {
    let is_start = |line: &String| line.contains("thread '") && line.contains(" panicked at ");
    let Some(start) = lines.iter().position(is_start) else {
        let (start, _) = after(lines, " has overflowed its stack")?;
        return Some(Crash::at(lines, start, "stack overflow"));
    };
    // Before Rust 1.73, the message stood in quotes ahead of the place.
    let quoted = lines[start].split_once(" panicked at '");
    let quoted = quoted.and_then(|(_, rest)| Some(rest.rsplit_once("', ")?.0));
    let message = quoted.unwrap_or(next_line(lines, start));
    Some(Crash {
        may_be_in_thread: !lines[start].contains("thread 'main'"),
        ..Crash::at(lines, start, &format!("panic: {message}"))
    })
}

fn go(lines: &[String]) -> Option<Crash> {
    let is_trace = |line: &String| line.starts_with("goroutine ");
    let above = &lines[..lines.iter().position(is_trace)?];
    let (start, cause) = after(above, "panic: ").or_else(|| after(above, "fatal error: "))?;
    let cause = cause.strip_prefix("runtime error: ").unwrap_or(cause);
    Some(Crash::at(lines, start, &format!("panic: {cause}")))
}

fn ruby(lines: &[String]) -> Option<Crash> {
    let (start, rest) = lines.iter().enumerate().find_map(|(index, line)| {
        let (place, rest) = line.split_once(":in ")?;
        place
            .contains(".rb:")
            .then_some((index, rest.split_once("': ")?.1))
    })?;
    let ends_thread = |line: &String| line.contains(" terminated with exception ");
    Some(Crash {
        may_be_in_thread: lines[..start].iter().any(ends_thread),
        ..Crash::at(lines, start, rest)
    })
}

/// Mono and .NET.
fn dotnet(lines: &[String]) -> Option<Crash> {
    let (start, rest) =
        after(lines, "Unhandled Exception:").or_else(|| after(lines, "Unhandled exception."))?;
    let exception = match rest.trim() {
        "" => next_line(lines, start),
        rest => rest,
    };
    Some(Crash::at(
        lines,
        start,
        exception.trim_start_matches("System."),
    ))
}

fn cpp_exception(lines: &[String]) -> Option<Crash> {
    let (start, name) = after(lines, "terminate called after throwing an instance of ")?;
    let name = name.trim_matches('\'');
    let cause = match next_line(lines, start).split_once("what():") {
        Some((_, what)) if what.trim() != name => format!("uncaught {name}: {}", what.trim()),
        _ => format!("uncaught {name}"),
    };
    Some(Crash::at(lines, start, &cause))
}

/// C's `assert`, and the checks of the C++ library.
fn assertion(lines: &[String]) -> Option<Crash> {
    lines.iter().enumerate().find_map(|(start, line)| {
        let quoted = line
            .split_once(": Assertion ")
            .and_then(|it| it.1.strip_suffix(" failed."));
        let condition = match quoted {
            Some(quoted) => quoted.strip_prefix(['`', '\''])?.strip_suffix('\'')?,
            None => line.strip_prefix("Assertion failed: ")?,
        };
        let cause = match condition {
            "__n < this->size()" | "__pos <= size()" => "index out of bounds".to_owned(),
            "!this->empty()" | "!empty()" => "the container is empty".to_owned(),
            _ => format!("assertion failed: {condition}"),
        };
        Some(Crash::at(lines, start, &cause))
    })
}

fn undefined_behaviour(lines: &[String]) -> Option<Crash> {
    let (start, cause) = after(lines, ": runtime error: ")?;
    Some(Crash::at(lines, start, cause))
}

fn sanitizer(lines: &[String]) -> Option<Crash> {
    let (start, report) = after(lines, "==ERROR: ")?;
    let ends = [" on ", " (", ": 0x"]
        .into_iter()
        .filter_map(|it| report.find(it));
    Some(Crash::at(
        lines,
        start,
        &report[..ends.min().unwrap_or(report.len())],
    ))
}

fn javascript(lines: &[String]) -> Option<Crash> {
    let names_error = |line: &String| {
        let name = line.split([':', ' ']).next().unwrap_or_default();
        name.ends_with("Error")
    };
    let trace = lines.iter().rposition(|line| line.starts_with("    at "))?;
    let start = lines[..trace].iter().rposition(names_error)?;
    Some(Crash::at(lines, start, &lines[start]))
}

/// The C library's checks, the debug mode of the C++ library, Free Pascal and GHC.
fn one_line(lines: &[String]) -> Option<Crash> {
    const STARTS: &[&str] = &[
        "*** stack smashing detected",
        "*** buffer overflow detected",
        "double free or corruption",
        "free(): ",
        "malloc(): ",
        "realloc(): ",
        "munmap_chunk(): ",
        "corrupted size vs. ",
        "Error: attempt to ",
        "Runtime error ",
        "main: Prelude.",
    ];
    let is_report = |line: &String| STARTS.iter().any(|it| line.starts_with(it));
    let start = lines.iter().position(is_report)?;
    Some(Crash::at(lines, start, &lines[start]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cause(stderr: &str) -> Option<String> {
        let lines: Vec<_> = stderr.lines().map(str::to_owned).collect();
        Crash::find(&lines).map(|crash| crash.describe(&[]))
    }

    #[test]
    fn reports_of_other_runtimes_and_versions_are_read() {
        for (stderr, expected) in [
            (
                "thread 'main' panicked at 'oh no', a.rs:2:5",
                "a.rs:2: panic: oh no",
            ),
            (
                "a.rb:3:in `/': divided by 0 (ZeroDivisionError)\n\tfrom a.rb:9:in `<main>'",
                "a.rb:3: divided by 0 (ZeroDivisionError)",
            ),
            (
                "\nUnhandled Exception:\nSystem.FormatException: Bad.\n  at P.Main () [0x1] in /a/b.cs:4 ",
                "b.cs:4: FormatException: Bad.",
            ),
            (
                "Exception in thread \"main\" java.lang.ExceptionInInitializerError\n\
                 Caused by: java.lang.NumberFormatException: x\n\
                 \tat java.base/java.lang.Integer.parseInt(Integer.java:668)\n\tat A.<clinit>(A.kt:2)",
                "A.kt:2: NumberFormatException: x",
            ),
            (
                "Runtime error 201 at $0000000000401",
                "Runtime error 201 at $0000000000401",
            ),
            (
                "panic: \x1b[2J\n\ngoroutine 1 [running]:",
                r"panic: \x1b[2J",
            ),
        ] {
            assert_eq!(cause(stderr).as_deref(), Some(expected));
        }
    }

    #[test]
    fn ordinary_debugging_output_is_no_crash() {
        assert_eq!(cause("Error: too small\npanic: maybe\nat 12:30"), None);
        assert_eq!(cause("Traceback (most recent call last):"), None);
    }
}
