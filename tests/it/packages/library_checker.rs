//! Library Checker problems.

use super::assert_runs;
use crate::common::{Project, SAME_SH, SUM_SH, sha256_hex};
use crate::packages::round_trip::RoundTrip;

const INFO: &str = r#"timelimit = 5.0
checker = "checker.sh"
tests = [{ name = "example.in", number = 1 }, { name = "big.c", number = 2 }]
solutions = [{ name = "add.cpp", function = true }, { name = "zero.py", expect = "WA" }]
params = { MAX = 1_000 }
"#;
const GENERATOR: &str = "#include \"testlib.h\"\n#include \"../params.h\"\n\
                         int main(int count, char** args) { printf(\"%lld %s\\n\", MAX, args[1]); }\n";

fn main_printing(sum: &str) -> String {
    format!(
        "#include <cstdio>\nint add(int, int);\n\
         int main() {{ int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", {sum}); }}\n"
    )
}

fn hashes(files: &[(&str, &str)]) -> String {
    let entries = files.iter().map(|(name, text)| {
        (
            name.to_string(),
            serde_json::Value::String(sha256_hex(text)),
        )
    });
    serde_json::Value::Object(entries.collect()).to_string()
}

#[test]
fn tests_are_generated_with_the_parameters_and_held_to_their_hashes() {
    let mut files = [
        ("example_00.in", "1 2\n"),
        ("example_00.out", "3\n"),
        ("big_00.in", "1000 0\n"),
        ("big_00.out", "1000\n"),
        ("big_01.in", "1000 1\n"),
        ("big_01.out", "1001\n"),
    ];
    let project = Project::new();
    project
        .file("common/testlib.h", "#include <stdio.h>\n")
        .file("math/add/info.toml", INFO)
        .file("math/add/hash.json", hashes(&files))
        .file("math/add/checker.sh", SAME_SH)
        .file("math/add/gen/example_00.in", "1 2\n")
        .file("math/add/gen/big.c", GENERATOR)
        .file("math/add/grader/grader.cpp", main_printing("add(a, b)"))
        .file("math/add/sol/correct.cpp", main_printing("a + b"))
        .file(
            "math/add/sol/add.cpp",
            "int add(int a, int b) { return a + b; }\n",
        )
        .file("math/add/sol/zero.py", "print(0)\n")
        .file("sum.sh", SUM_SH);
    let outcome = project.grade_exported("math");
    assert_runs(
        outcome.exits(0),
        &["correct.cpp AC 100", "add.cpp AC 100", "zero.py WA 0"],
    );
    assert!(!project.path("math/add/params.h").exists());

    (files[2].1, files[5].1) = ("other input", "other answer");
    project.file("math/add/hash.json", hashes(&files));
    project
        .grade("math -s sum.sh")
        .exits(2)
        .says("big_00")
        .says("the answer that");
}
