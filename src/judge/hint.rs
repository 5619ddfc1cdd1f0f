//! The remedy for a failure that the sandbox or the choice of a Python may have caused, or whose
//! cause only `--debug` would show.
//!
//! A hint is given only where following it helps. A file or a command that is missing outside
//! the sandbox too gets none.

use std::path::Path;

use super::printed::Printed;
use crate::exec::{Exit, FinishedProcess, Stopped};
use crate::files::is_within;
use crate::problem::text::shell_line;
use crate::problem::{Answer, Problem, PyPy, Verdict};
use crate::program::Built;

/// What programs print when the sandbox says no, and what lifts that.
const DENIALS: &[(&[&str], &str)] = &[
    (
        &["Read-only file system", "read-only file system"],
        "the sandbox lets it write only in its working folder and in /tmp; grant another folder with --allow-write, or use --sandbox off",
    ),
    (
        &[
            "Permission denied",
            "permission denied",
            "AccessDeniedException",
        ],
        "the sandbox may have denied this; grant a path with --allow-read or --allow-write, or use --sandbox off",
    ),
    (
        &[
            "Operation not permitted",
            "operation not permitted",
            "Function not implemented",
        ],
        "the sandbox refuses sockets and some other system calls; --sandbox off allows them",
    ),
    (
        &["error while loading shared libraries"],
        "if the library is installed, grant its folder with --allow-read and add --allow-env LD_LIBRARY_PATH, or use --sandbox off",
    ),
    (
        &["No space left on device", "no space left on device"],
        FULL,
    ),
    (
        &[
            "can't start new thread",
            "unable to create native thread",
            "fork: retry",
            "Resource temporarily unavailable",
        ],
        TOO_MANY,
    ),
];

const FULL: &str = "the sandbox bounds the files that it writes; --sandbox off lifts that";
const TOO_MANY: &str = "the sandbox bounds its processes and threads; --sandbox off lifts that";

/// The remedy for a failed run, if one is known.
pub(super) fn find(
    ran: &FinishedProcess,
    problem: &Problem,
    solution: &Built,
    sandboxed: bool,
) -> Option<String> {
    let of_sandbox = sandboxed.then(|| of_sandbox(ran));
    unseen_module(ran, solution)
        .or(of_sandbox.flatten())
        .or_else(|| unseen_file(ran, problem))
        .or_else(|| of_crash(ran, solution))
}

/// For a failed Python solution whose judge runs it on PyPy.
pub(super) fn of_pypy(ran: &FinishedProcess, solution: &Built, verdict: Verdict) -> Option<String> {
    const OTHER: &str = "the judge runs Python on PyPy, which is often much faster and recurses \
                         deeper, but this ran on CPython";
    let may_pass = verdict == Verdict::TimeLimit || ran.stderr.mentions(&["RecursionError"]);
    // The two take different time and memory, and one may lack what the other has.
    let may_differ = matches!(verdict, Verdict::TimeLimit | Verdict::MemoryLimit)
        || ran.stderr.mentions(&[
            "AttributeError",
            "ImportError",
            "ModuleNotFoundError",
            "TypeError",
        ]);
    match &solution.pypy {
        PyPy::Used if may_differ => Some(
            "it ran on PyPy, as on the judge; to try CPython, name it with -s and add \
             --language python"
                .to_owned(),
        ),
        PyPy::Missing if may_pass => Some(format!(
            "{OTHER}; install PyPy 3 (Debian: apt install pypy3), and it is used"
        )),
        PyPy::Unfit(why) if may_pass => Some(format!("{OTHER}, because {why}")),
        _ => None,
    }
}

fn of_sandbox(ran: &FinishedProcess) -> Option<String> {
    let denial = DENIALS.iter().find(|(words, _)| ran.stderr.mentions(words));
    let general = match ran.usage.stopped {
        Some(Stopped::Scratch) => Some(FULL),
        Some(Stopped::Tasks) => Some(TOO_MANY),
        _ => denial.map(|(_, hint)| *hint),
    };
    general.map(str::to_owned).or_else(|| unseen_name(ran))
}

/// The words of the lines that say a file is missing, among which is the file's name.
pub(super) fn missing_files(ran: &FinishedProcess) -> Vec<String> {
    const MISSING: &[&str] = &[
        "o such file or directory",
        "NoSuchFileException",
        "Could not find file",
    ];
    if !ran.stderr.mentions(MISSING) {
        return Vec::new();
    }
    let lines = Printed::new(&ran.stderr).lines;
    let lines = lines
        .iter()
        .rev()
        .filter(|line| MISSING.iter().any(|it| line.contains(it)));
    let words = lines
        .take(3)
        .flat_map(|line| line.rsplit([' ', '\'', '"', ':', ',', '(', ')']));
    let is_path = |word: &&str| word.contains(['.', '/']) && Path::new(word).file_name().is_some();
    // A runtime may have joined the name to the scratch folder's.
    let words = words.map(|word| word.strip_prefix("/dev/shm/").unwrap_or(word));
    words.filter(is_path).map(str::to_owned).collect()
}

/// A file that it would have found if it had run in the current folder, or with the real `/tmp`.
fn unseen_file(ran: &FinishedProcess, problem: &Problem) -> Option<String> {
    // No flag grants an expected output.
    let is_answer = |path: &Path| {
        problem.cases.iter().any(|case| {
            matches!(&case.answer, Answer::File(it) if it.file_name() == path.file_name() && is_within(it, path))
        })
    };
    let is_unseen = |name: &String| {
        let path = Path::new(name);
        let is_grantable = path.starts_with("/tmp") || (path.is_relative() && !name.contains(".."));
        // Shells start a complaint with the path of the script.
        let is_speaker = || ran.stderr.mentions(&[&format!("{name}: line ")]);
        is_grantable
            && !name.starts_with('-')
            && path.is_file()
            && !is_speaker()
            && !is_answer(path)
    };
    let name = missing_files(ran).into_iter().find(is_unseen)?;
    let flag = shell_line(&["--allow-read", &name]);
    Some(format!("it runs apart from your other files; add {flag}"))
}

/// A module that it imports from outside the places that a program may read.
fn unseen_module(ran: &FinishedProcess, solution: &Built) -> Option<String> {
    let lines = Printed::new(&ran.stderr).lines;
    lines.iter().find_map(|line| solution.module_hint(line))
}

/// A variable or a command that the user's shell has.
fn unseen_name(ran: &FinishedProcess) -> Option<String> {
    if !ran
        .stderr
        .mentions(&["KeyError: '", ": unbound variable", "not found"])
    {
        return None;
    }
    let reads_variables = ran.stderr.mentions(&["environ"]);
    let remedy = |line: &String| {
        let before = |end| line.strip_suffix(end)?.rsplit(": ").next();
        let key = line
            .strip_prefix("KeyError: '")
            .filter(|_| reads_variables)
            .and_then(|it| it.strip_suffix('\''));
        if let Some(name) = key.or_else(|| before(": unbound variable")) {
            let is_set = std::env::vars_os().any(|(known, _)| known == name);
            let flag = shell_line(&["--allow-env", name]);
            return is_set
                .then(|| format!("in the sandbox it does not get your variables; add {flag}"));
        }
        let name = before(": command not found").or_else(|| before(": not found"))?;
        let found = which::which(name).ok().filter(|_| !name.contains('/'))?;
        let flags = shell_line(&["--allow-env", "PATH", "--allow-read", found.to_str()?]);
        Some(format!(
            "in the sandbox it does not get your PATH; add {flags}, or use --sandbox off"
        ))
    };
    Printed::new(&ran.stderr)
        .lines
        .iter()
        .rev()
        .take(20)
        .find_map(remedy)
}

/// For a crash of a C or C++ program that says nothing of where it happened.
fn of_crash(ran: &FinishedProcess, solution: &Built) -> Option<String> {
    use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP};
    let has_crashed = matches!(
        ran.usage.exit,
        Exit::Signal(SIGSEGV | SIGBUS | SIGFPE | SIGILL | SIGTRAP | SIGABRT)
    );
    let is_native = matches!(solution.language.as_deref(), Some("c" | "cpp"));
    let names_line = ran.stderr.mentions(&[": Assertion `"]);
    (has_crashed && ran.usage.stopped.is_none() && is_native && !solution.is_debug && !names_line)
        .then(|| "add --debug to see the file and the line of the crash".to_owned())
}
