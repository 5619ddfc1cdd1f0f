//! What version 0.1.0 released, which must keep working.
//!
//! Its binary wrote the JSON files here, and no later one may write them again. A test here
//! allows new fields, flags and keys, and fails when one is removed or changes its meaning.

mod commands;
mod configuration;
mod library;
mod listing;
mod reports;

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::common::{Project, SUM_SH};

/// Gives half the points to a sum that is one too large.
const CHECK_SH: &str = "got=$(<\"$2\") want=$(<\"$3\")\n[[ $got == \"$want\" ]] && exit 0\n\
                        [[ $got == $((want + 1)) ]] && echo 'points 50' >&2 && exit 7\n\
                        echo wrong >&2\nexit 1\n";
/// Asks for a sum, and for a second pass after `1 2`.
const TALK_SH: &str = "read -r a b <\"$1\"\necho \"$a $b\"\nread -r got\n((got == a + b)) || exit 43\n\
                       ((a == 1)) && echo 20 22 >\"$3/nextpass.in\"\nexit 42\n";

/// The files of each problem, beside its `problem.toml`.
const PROBLEMS: &[(&str, &[(&str, &str)])] = &[
    (
        "builtin",
        &[
            ("tests/1.in", "2 1 0\n1 2 7\n0\n"),
            ("tests/1.out", "7\n"),
            ("tests/made.out", "7\n"),
        ],
    ),
    (
        "dialogue",
        &[
            ("tests/1.in", "1 2\n"),
            ("talk.sh", TALK_SH),
            ("sum.sh", SUM_SH),
            ("three.sh", "read -r line\necho 3\n"),
        ],
    ),
    (
        "files",
        &[
            ("tests/1.in", "\u{feff}ab\r\n"),
            ("tests/1.out", "7\n"),
            ("count.sh", "wc -c <in.txt >out.txt\n"),
        ],
    ),
    (
        "limited",
        &[
            ("tests/1.in", "1 2\n"),
            ("tests/1.out", "0\n3\n"),
            ("close.sh", "echo 0 3.0001\n"),
            ("wrong.sh", "echo 0\necho 4\n"),
            ("spin.sh", "while :; do :; done\n"),
            ("large.py", "held = b'x' * 64_000_000\n"),
            ("long.sh", "seq 1000\n"),
            ("crash.sh", "echo 'Permission denied' >&2\nexit 3\n"),
            ("broken.sh", "if\n"),
        ],
    ),
    (
        "scored",
        &[
            ("tests/small/1.in", "1 2\n"),
            ("tests/small/1.out", "3\n"),
            ("tests/large/1.in", "20 22\n"),
            ("tests/large/1.out", "42\n"),
            ("tests/large/2.ans", "31\n"),
            ("check.sh", CHECK_SH),
            ("validate.sh", "grep -qxE '[0-9]+ [0-9]+'\n"),
            ("generate.sh", "echo \"$1 $2\"\n"),
            ("sum.sh", SUM_SH),
            ("near.sh", "read -r a b\necho $((a + b + (a == 30)))\n"),
            ("small.sh", "read -r a b\necho $((a % 10 + b))\n"),
            ("zero.sh", "echo 0\n"),
        ],
    ),
];

fn fixture(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/released");
    fs::read_to_string(folder.join(name)).unwrap()
}

fn recorded(name: &str) -> Value {
    serde_json::from_str(&fixture(name)).unwrap()
}

/// The `problems` and the `class` that the saved reports are of.
fn project() -> Project {
    let project = Project::new();
    for (problem, files) in PROBLEMS {
        let manifest = fixture(&format!("problems/{problem}.toml"));
        project.file(&format!("problems/{problem}/problem.toml"), manifest);
        for (name, content) in *files {
            project.file(&format!("problems/{problem}/{name}"), content);
        }
    }
    project
        .file("class/ada/scored.sh", SUM_SH)
        .file("class/ada/dialogue.sh", SUM_SH)
        .file("class/bob/scored.sh", "echo 3\n")
        .file("class/bob/dialog.sh", SUM_SH)
        .file("class/cy/scored.sh", SUM_SH)
        .file("class/cy/scored.py", "");
    let link = project.path("class/cy/dialogue.sh");
    std::os::unix::fs::symlink("../ada/dialogue.sh", link).unwrap();
    project
}

/// Checks that `new` has all that `old` has, but for the fields named in `except`. Only
/// objects may have grown.
#[track_caller]
fn assert_keeps(new: &Value, old: &Value, except: &[&str], at: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            for (key, old) in old.iter().filter(|(key, _)| !except.contains(&&key[..])) {
                let at = format!("{at}.{key}");
                assert!(new.contains_key(key), "{at} is gone; it was {old}");
                assert_keeps(&new[key], old, except, &at);
            }
        }
        (Value::Array(new), Value::Array(old)) => {
            assert_eq!(new.len(), old.len(), "the length of {at}: {new:?}");
            for (index, (new, old)) in new.iter().zip(old).enumerate() {
                assert_keeps(new, old, except, &format!("{at}[{index}]"));
            }
        }
        _ => assert_eq!(new, old, "{at}"),
    }
}
