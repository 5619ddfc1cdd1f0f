//! What is shown of a crash, of a compiler's warnings and of a case that passed.

use crate::common::{Outcome, Project, SUM_SH};

/// Grades each source on one case that expects `3`. Each must get its verdict, with a message
/// that starts as given.
fn check(flags: &str, sources: &[(&str, &str, &str, &str)]) -> Outcome {
    let project = Project::new();
    project.case("tests/1", "5\n", "3\n");
    let mut line = format!("tests --time-limit 10s {flags}");
    for (name, source, ..) in sources {
        project.file(name, source);
        line += &format!(" -s {name}");
    }
    let outcome = project.grade(&line);
    for (run, (.., verdict, message)) in sources.iter().enumerate() {
        let run = &outcome.json()["runs"][run];
        let said = run["cases"][0]["message"].as_str().unwrap_or_default();
        assert!(
            run["verdict"] == *verdict && said.starts_with(message),
            "{run:#}"
        );
    }
    outcome
}

#[test]
fn the_message_names_the_cause_with_the_solution_s_own_line() {
    let java = "public class A { static int f(int n) {\nreturn n == 0 ? Integer.parseInt(\"x\") : f(n - 1); }\n\
        public static void main(String[] a) { for (int i = 0; i < 99; i++) System.err.println(i); f(99); } }";
    let outcome = check(
        "",
        &[
            (
                "A.java",
                java,
                "RE",
                "A.java:2: NumberFormatException: For input",
            ),
            (
                "a.py",
                "import json\njson.loads('')",
                "RE",
                "a.py:2: json.decoder.JSONDecodeError",
            ),
            ("a.js", "\nnull.x", "RE", "a.js:2: TypeError: Cannot read"),
            (
                "a.rs",
                "fn main() {\nNone::<u8>.unwrap(); }",
                "RE",
                "a.rs:2: panic: called `Option",
            ),
            (
                "a.go",
                "package main\nfunc main() { var v []int; print(v[1]) }",
                "RE",
                "a.go:2: panic: index out",
            ),
            (
                "a.c",
                "#include <assert.h>\nint main() { assert(1 > 2); }",
                "RE",
                "a.c:2: assertion failed: 1 > 2",
            ),
            ("a.cpp", "int main() { throw 1; }", "RE", "uncaught int"),
        ],
    );
    let detail = &outcome.case()["detail"];
    let stderr = detail["stderr"].as_str().unwrap();
    assert!(
        stderr.starts_with("0\n1\n") && stderr.ends_with("at A.main(A.java:3)"),
        "{stderr}"
    );
    assert!(stderr.contains("left out\nException in thread") && stderr.lines().count() < 40);
    assert_eq!(detail["exit"], "exited with status 1");
    outcome.never_says("/builds/");
}

#[test]
fn undefined_behaviour_under_debug_is_re_with_its_line() {
    let c = |body: &str| {
        format!("#include <stdlib.h>\nvolatile int n = 5; int t[5];\nint main() {{ {body}; }}")
    };
    let vector = "#include <vector>\nint main(int n, char **) {\nreturn std::vector<int>(1)[n]; }";
    let rust = "fn main() { let n = std::env::args().count() as u8;\nprint!(\"{}\", n + 255); }";
    check(
        "--debug",
        &[
            (
                "a.c",
                &c("n *= 1 << 30"),
                "RE",
                "a.c:3: signed integer overflow",
            ),
            (
                "b.c",
                &c("return t[n]"),
                "RE",
                "b.c:3: index 5 out of bounds",
            ),
            (
                "c.c",
                &c("int *p = n ? 0 : t; return *p"),
                "RE",
                "c.c:3: load of null pointer",
            ),
            (
                "d.c",
                &c("int *volatile p = malloc(4); free(p); return *p"),
                "RE",
                "d.c:3: AddressSanitizer: heap-use-after-free",
            ),
            ("a.cpp", vector, "RE", "a.cpp:3: index out of bounds"),
            (
                "b.cpp",
                "int f() {}\nint main() { f(); }",
                "RE",
                "b.cpp:1: execution reached the end",
            ),
            (
                "a.rs",
                rust,
                "RE",
                "a.rs:2: panic: attempt to add with overflow",
            ),
        ],
    )
    .never_says("Shadow bytes");
    let overflow = [("a.c", &c("n *= 1 << 30")[..], "RE", "a.c:3: signed integer")];
    check("--flags=-fsanitize=undefined", &overflow);
    check("--flags=-fsanitize=undefined --sandbox off", &overflow);
}

fn in_python_thread(body: &str) -> String {
    format!("import threading\ndef main(): {body}\nthreading.Thread(target=main).start()")
}

#[test]
fn a_thread_s_crash_is_the_cause_of_a_wrong_output_and_leaves_a_right_one_alone() {
    let java = |name: &str, size: &str| {
        format!(
            "public class {name} {{ public static void main(String[] a) {{\n\
             new Thread(null, () -> System.out.println(new long[{size}].length), \"big\", 1 << 26).start(); }} }}"
        )
    };
    let rust = "fn main() { let _ = std::thread::spawn(||\npanic!(\"no\")).join(); }";
    let caught = "import traceback\ntry: 1 / 0\nexcept Exception: traceback.print_exc()";
    check(
        "--memory-limit 256MiB",
        &[
            (
                "A.java",
                &java("A", "-1"),
                "RE",
                "A.java:2: NegativeArraySizeException",
            ),
            (
                "B.java",
                &java("B", "400000000"),
                "MLE",
                "ran out of memory",
            ),
            ("a.rs", rust, "RE", "a.rs:2: panic: no"),
            (
                "a.py",
                &in_python_thread("1 / 0"),
                "RE",
                "a.py:2: ZeroDivisionError",
            ),
            (
                "b.py",
                &in_python_thread("[0] * 10**15"),
                "MLE",
                "ran out of memory",
            ),
            ("c.py", &in_python_thread("print(3); 1 / 0"), "AC", ""),
            ("d.py", caught, "WA", "line 1"),
        ],
    );
}

#[test]
fn no_answer_is_written_by_a_reference_whose_thread_crashed() {
    let project = Project::new();
    project
        .file("tests/1.in", "")
        .file("a.py", in_python_thread("1 / 0"));
    project
        .run("expect tests -s a.py")
        .says("ZeroDivisionError");
    assert!(!project.path("tests/1.out").exists());
}

#[test]
fn what_was_printed_before_a_crash_or_a_timeout_is_shown() {
    let project = Project::sums();
    project
        .file("crash.sh", "seq 100000; exit 1")
        .file("spin.sh", "echo so far; while :; do :; done");
    let outcome = project.grade("tests -s crash.sh");
    let detail = &outcome.verdicts("RE RE").case()["detail"];
    let output = detail["output"].as_str().unwrap();
    assert!(
        output.starts_with("1\n2\n") && output.ends_with("\n99999\n100000"),
        "{output}"
    );
    project
        .run("run tests -s spin.sh --time-limit 200ms")
        .says("output\n  │ so far");
}

#[test]
fn warnings_stand_beside_the_first_failure_and_verbose_adds_what_passed() {
    let project = Project::sums();
    let source = "#warning look here\n#include <stdio.h>\nint main() { puts(\"3\"); }";
    project
        .file("a.c", source)
        .file("talk.sh", format!("printf 'note\\033' >&2\n{SUM_SH}"));
    for format in ["table", "markdown", "junit", "github", "html", "json"] {
        let run = |flags: &str| project.run(&format!("run tests {flags} --report {format}"));
        run("-s a.c").exits(1).says("look here");
        if format != "github" {
            run("-s talk.sh -v")
                .exits(0)
                .says("note\\")
                .never_says("\x1b");
        }
    }
    project
        .run("run tests -s talk.sh")
        .exits(0)
        .never_says("note");
    project
        .run("run tests -s a.c --filter 1")
        .exits(0)
        .never_says("look here");
    project
        .run("run tests -s a.c --filter 1 -v")
        .exits(0)
        .says("look here");
    project.case("tests/3", "", "0");
    let outcome = project.run("run tests -s a.c -v");
    assert_eq!(outcome.stdout.matches("compiler warnings").count(), 1);
}

#[test]
fn try_passes_on_the_whole_of_stderr() {
    let project = Project::new();
    project.file("a.sh", "seq 300000 >&2; echo done");
    let outcome = project.run("try a.sh");
    assert_eq!(outcome.exits(0).stdout, "done\n");
    assert_eq!(outcome.stderr.lines().count(), 300_000);
}
