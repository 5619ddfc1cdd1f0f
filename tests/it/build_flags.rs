//! `--debug`, `--flags`, `--include`, and `[languages.NAME]` in `problem.toml`.

use crate::common::Project;

/// A C program that reads `a` and `b`, and then does `body`.
fn c(body: &str) -> String {
    format!(
        "#include <stdio.h>\n#include <stdlib.h>\n\
         int main() {{ int a, b; scanf(\"%d %d\", &a, &b);\n{body}\n}}\n"
    )
}

#[test]
fn debug_makes_undefined_behaviour_a_runtime_error_at_its_line() {
    let project = Project::sums();
    let print = "printf(\"%d\\n\", a + b);";
    let vector = "#include <cstdio>\n#include <vector>\nint main() { int a, b; scanf(\"%d %d\", &a, &b);\n\
                  std::vector<int> v(1); v.reserve(99); v[a] = a + b; printf(\"%d\\n\", v[a]); }\n";
    let rust = "fn main() { let text = std::io::read_to_string(std::io::stdin()).unwrap();\n\
                let n: Vec<u8> = text.split_whitespace().map(|it| it.parse().unwrap()).collect();\n\
                let big = n[0]\n+ 255; println!(\"{}\", big.wrapping_add(n[1] + 1)); }\n";
    for (name, source, place) in [
        (
            "wrap.c",
            c(&format!("volatile int big = a + 2147483647; {print}")),
            "wrap.c:4",
        ),
        (
            "heap.c",
            c(&format!(
                "volatile char *p = malloc(1); b += p[a] * 0; {print}"
            )),
            "heap.c:4",
        ),
        ("index.cpp", vector.to_owned(), "index.cpp:4"),
        ("wrap.rs", rust.to_owned(), "wrap.rs:3"),
    ] {
        project.file(name, source);
        project.grade(&format!("tests -s {name}")).exits(0);
        let line = format!("tests -s {name} --debug --sandbox required");
        project.grade(&line).exits(1).verdicts("RE RE").says(place);
    }
}

#[test]
fn debug_defines_local_and_leaves_room_for_the_sanitizers() {
    let project = Project::sums();
    // A leak, and a quarter of the limit in blocks that a sanitizer makes several times as large.
    let body = "for (int i = 0; i < 250000; i++) *(volatile char *) malloc(1) = 1;\n\
                #if defined LOCAL && !defined ONLINE_JUDGE\nprintf(\"%d\\n\", a + b);\n#endif";
    project.file("local.c", c(body));
    project
        .grade("tests -s local.c --memory-limit 16MiB")
        .verdicts("WA WA");
    let outcome = project.grade("tests -s local.c --memory-limit 16MiB --debug");
    outcome
        .exits(0)
        .says("--debug widens the time and memory limits");
    assert_eq!(outcome.case()["time_limit_ms"], 20000.0);

    let java = "class A { public static void main(String[] x) { assert x.length > 0; } }";
    project.file("A.java", java);
    project
        .grade("tests -s A.java --filter 1 --debug")
        .verdicts("RE")
        .says("AssertionError");
}

#[test]
fn flags_reach_the_compiler_and_the_line_that_reruns_a_case() {
    let project = Project::sums();
    project.file("lib/op.h", "#define BOTH a OP b\n");
    project.file(
        "s/op.c",
        format!("#include <op.h>\n{}", c("printf(\"%d\\n\", BOTH);")),
    );
    project
        .grade("tests -s s/op.c --reuse --flags '-DOP=+ -I lib'")
        .exits(0);
    let wrong = project.grade("tests -s s/op.c --reuse --flags -DOP=- --include lib");
    project
        .rerun(wrong.verdicts("WA WA"))
        .exits(1)
        .says("expected 3, got -1");

    project.file("class/ann/tests.c", project.read("s/op.c"));
    project
        .grade("tests --submissions class --flags -DOP=+ --include lib")
        .verdicts("AC AC");
    project
        .run("run tests -s s/op.c --include gone")
        .exits(2)
        .says("no such folder");
}

#[test]
fn include_serves_a_checker_too() {
    let project = Project::sums();
    project.file("lib/judge.h", "#define VERDICT 0\n");
    project.file(
        "j/check.c",
        "#include \"judge.h\"\nint main() { return VERDICT; }\n",
    );
    project
        .grade("tests -s sum.sh --checker j/check.c")
        .exits(2);
    project
        .grade("tests -s sum.sh --checker j/check.c --include lib")
        .exits(0);
    project.file(
        "problem.toml",
        "checker = 'j/check.c'\n[languages.c]\ninclude = 'lib'\n",
    );
    project.grade(". -s sum.sh").exits(0);
}

#[test]
fn a_problem_gives_each_language_its_flags_files_and_time() {
    let project = Project::sums();
    let manifest = "[languages.c]\nflags = ['-DOP=+']\nfiles = ['jury/grader.c']\n\
                    [languages.python]\nfiles = ['jury/driver.py']\nmain = 'driver.py'\ntime_scale = 3\n";
    project
        .file("problem.toml", manifest)
        .file(
            "jury/grader.c",
            format!("int add(int, int);\n{}", c("printf(\"%d\\n\", add(a, b));")),
        )
        .file(
            "jury/driver.py",
            "from add import add\nprint(add(*map(int, input().split())))\n",
        )
        .file("add.c", "int add(int a, int b) { return a OP b; }\n")
        .file("add.py", "def add(a, b):\n    return a + b\n");
    let limits = |flags: &str| {
        let json = project
            .grade(&format!(". -s add.c -s add.py {flags}"))
            .exits(0)
            .json();
        [0, 1].map(|run| {
            json["runs"][run]["cases"][0]["time_limit_ms"]
                .as_f64()
                .unwrap()
        })
    };
    assert_eq!(limits(""), [2000.0, 6000.0]);
    assert_eq!(limits("--time-limit 5s"), [5000.0, 5000.0]);
}

#[test]
fn a_fault_in_a_languages_table_is_given_with_its_line() {
    let project = Project::sums();
    for (table, words) in [
        (
            "[languages.cplus]",
            "problem.toml:1: there is no language `cplus`",
        ),
        (
            "[languages.c]\ntools = ['rm']",
            "problem.toml:2: unknown key `tools`",
        ),
        (
            "[languages.c]\ninclude = 'gone'",
            "problem.toml:2: cannot use the folder `gone`",
        ),
        ("[languages.c]\nfiles = ['tests']", "it is not a file"),
        (
            "[languages.c]\ntime_scale = 0",
            "problem.toml:2: `time_scale` must be",
        ),
    ] {
        project.file("problem.toml", table);
        project.run("list .").exits(2).says(words);
    }
}
