//! Building solutions: each language, the table of languages, and the cache of builds.

mod declared;

use crate::common::{LANGUAGES, Outcome, Project};

const SUM_C: &str = "#include <stdio.h>\nint main(void) { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a + b); }\n";

#[test]
fn every_usual_language_runs_under_256_mib() {
    let project = Project::sums();
    let solutions = [
        ("sum.c", SUM_C),
        (
            "sum.cpp",
            "#include <iostream>\nint main() { int a, b; std::cin >> a >> b; std::cout << a + b; }",
        ),
        (
            "my sum-1.rs",
            "fn main() { let s = std::io::read_to_string(std::io::stdin()).unwrap(); println!(\"{}\", s.split_whitespace().map(|x| x.parse::<i64>().unwrap()).sum::<i64>()) }",
        ),
        ("sum.py", "print(sum(map(int, input().split())))"),
        (
            "sum.pypy",
            "import sys, __pypy__\nprint(sum(map(int, input().split())))",
        ),
        (
            "sum.java",
            "\u{feff}package x.y;\r\npublic class Anything { public static void main(String[] v) { var s = new java.util.Scanner(System.in); System.out.println(s.nextInt() + s.nextInt()); } }",
        ),
        (
            "sum.js",
            "const [a, b] = require('fs').readFileSync('/dev/stdin', 'utf8').split(' ').map(Number); console.log(a + b);",
        ),
        (
            "sum.go",
            "package main\nimport \"fmt\"\nfunc main() { var a, b int; fmt.Scan(&a, &b); fmt.Println(a + b) }",
        ),
        ("SUM.SH", "read -r a b\r\necho $((a + b))\r\n"),
        (
            "script",
            "#!/usr/bin/env python3\nprint(sum(map(int, input().split())))",
        ),
    ];
    let mut line = "tests --memory-limit 256MiB --time-limit 10s".to_owned();
    for (name, source) in solutions {
        project.executable(name, source);
        line += &format!(" -s '{name}'");
    }
    project
        .grade(&line)
        .exits(0)
        .verdicts(&["AC AC"; 10].join(" | "));
}

#[test]
fn csharp_pascal_and_ruby_run_with_their_local_files_and_a_deep_stack() {
    let project = Project::sums();
    project
        .file("cs/Adder.cs", "static class Adder { public static int Add(int a, int n) => n == 0 ? a : Add(a, n - 1) + 1; }")
        .file("cs/Program.cs", "using System; using System.Linq; class Program { static void Main() { \
            var n = Console.ReadLine().Split(' ').Select(int.Parse).ToArray(); \
            Console.WriteLine(new System.Numerics.BigInteger(Adder.Add(n[0], n[1] + 500000) - 500000)); } }")
        .file("adder.pas", "unit Adder;\ninterface function add(a, n: longint): longint;\nimplementation\n\
            function add(a, n: longint): longint; begin if n = 0 then add := a else add := add(a, n - 1) + 1 end;\nend.")
        .file("my sum.pas", "uses Math, Adder; var a, b: longint; begin readln(a, b); writeln(add(a, b + 500000) - 500000) end.")
        .file("lib/adder.rb", "def add(a, n) = n == 0 ? a : add(a, n - 1) + 1")
        .file("sum.rb", "require 'set'\nrequire_relative 'lib/adder'\na, b = gets.split.map(&:to_i)\nputs add(a, b + 500000) - 500000");
    for flags in ["", "--debug"] {
        let line = format!(
            "tests -s cs -s 'my sum.pas' -s sum.rb --memory-limit 256MiB --time-limit 10s {flags}"
        );
        project.grade(&line).verdicts("AC AC | AC AC | AC AC");
    }
}

#[test]
fn csharp_pascal_and_ruby_fail_as_other_languages_do() {
    let project = Project::sums();
    project
        .file("bad.cs", "class A { static void Main() { missing_cs(); } }")
        .file("bad.pas", "begin missing_pas end.")
        .file("bad.rb", "def f(")
        .file("unit.pas", "unit &Unit; interface implementation end.")
        .file(
            "crash.cs",
            "class A { static void Main() { throw new System.Exception(); } }",
        )
        .file(
            "crash.pas",
            "var a: longint; begin read(a); writeln(1 div (a - 1)) end.",
        )
        .file("crash.rb", "raise 'no'");
    project
        .grade("tests --filter 1 -s bad.cs -s bad.pas -s bad.rb -s unit.pas -s crash.cs -s crash.pas -s crash.rb")
        .verdicts("CE | CE | CE | CE | RE | RE | RE")
        .says("missing_cs")
        .says("missing_pas")
        .says("bad.rb:1");
}

#[test]
fn managed_runtimes_get_the_memory_and_the_stack_of_the_limit() {
    let project = Project::new();
    project
        .case("tests/fits", "150", "ok")
        .case("tests/over", "400", "ok");
    project.file("A.java", "class A { static int dive(int n) { return n == 0 ? 0 : dive(n - 1) + 1; } public static void main(String[] v) { \
        byte[] a = new byte[new java.util.Scanner(System.in).nextInt() << 20]; dive(200000); System.out.println(\"ok\"); } }");
    project.file(
        "a.js",
        "const dive = n => n ? dive(n - 1) + 1 : 0; dive(200000); \
        Buffer.alloc(require('fs').readFileSync(0, 'utf8') << 20, 1); console.log('ok');",
    );
    project
        .grade("tests -s A.java -s a.js --memory-limit 256MiB --time-limit 10s")
        .verdicts("AC MLE | AC MLE");
}

#[test]
fn a_compile_error_shows_the_message_and_spares_the_others() {
    let project = Project::sums();
    project
        .file("bad.c", "int main(void) { return undeclared_name; }")
        .file("bad.py", "def f(:\n");
    project
        .grade("tests -s bad.c -s bad.py -s sum.sh")
        .exits(1)
        .verdicts("CE | CE | AC AC")
        .says("SyntaxError");
    project
        .run("run tests -s bad.c")
        .exits(1)
        .says("bad.c:1")
        .says("undeclared_name");
}

#[test]
fn a_program_that_cannot_start_is_a_compile_error() {
    let project = Project::sums();
    project.file("Idle.java", "public class Idle {}");
    project
        .file("split/main.js", "require('./part')")
        .file("split/part.js", "function (");
    project
        .grade("tests -s Idle.java -s split")
        .verdicts("CE | CE")
        .says("`main`")
        .says("part.js");
}

#[test]
fn a_declared_solution_named_by_a_flag_is_built_as_declared() {
    let project = Project::sums();
    project.file("a.c", SUM_C).file("b.c", "#include \"a.c\"\n");
    project.file(
        "problem.toml",
        "[[solutions]]\npath = 'a.c'\n[[solutions]]\npath = 'b.c'\nexpect = 'WA'\n",
    );
    project.grade("-s b.c").exits(0).verdicts("AC AC");
}

#[test]
fn a_missing_compiler_says_what_to_install() {
    let project = Project::sums();
    project.file("sum.c", SUM_C);
    Outcome::of(
        project
            .command("run tests -s sum.c")
            .env("PATH", project.path("tests")),
    )
    .exits(2)
    .says("apt install gcc");
    project
        .file("sum.xyz", "")
        .run("run tests -s sum.xyz")
        .exits(2)
        .says("no known language");
}

/// `gcc` behind a script that reports `version`, and a table that gives it `flags`.
fn with_compiler(project: &Project, version: &str, flags: &str) -> Outcome {
    project.file("version", version);
    project.file(
        LANGUAGES,
        format!("[c]\ntools = ['./mycc']\nflags = [{flags}]\n"),
    );
    project.grade("tests -s sum.c")
}

#[test]
fn a_build_is_cached_by_source_flags_and_compiler_version() {
    let project = Project::sums();
    project.file("sum.c", SUM_C).executable(
        "mycc",
        "#!/bin/sh\n[ \"$1\" = --version ] && exec cat version\nexec gcc \"$@\"\n",
    );
    for (version, flags, count) in [("1", "", 1), ("1", "", 1), ("2", "", 2), ("2", "'-O0'", 3)] {
        project.file("sum.c", SUM_C);
        with_compiler(&project, version, flags).exits(0);
        assert_eq!(project.cache_entries("builds"), count);
    }
    project.run("clean").exits(0).says("freed");
    assert!(!project.cache().join("builds").exists());
}

#[test]
fn users_add_languages_and_get_told_of_mistakes() {
    let project = Project::sums();
    project.file("sum.awk", "{ print $1 + $2 }");
    project.file(
        LANGUAGES,
        "[awk]\nextensions = ['awk']\ntools = ['awk']\nrun = ['{tool}', '-f', '{main}']\n",
    );
    project.grade("tests -s sum.awk").exits(0);
    project.run("doctor").exits(0).says(".awk").says("Landlock");
    project
        .file(LANGUAGES, "[cpp]\nflgs = []\n")
        .run("run tests -s sum.sh")
        .exits(2)
        .says("languages.toml:2")
        .says("`flags`");
}

#[test]
fn a_compiler_has_limits_of_its_own() {
    let project = Project::sums();
    project.file(LANGUAGES, "[c]\ncompile_memory = '100MiB'\n");
    project
        .file("bomb.c", "#include \"/dev/zero\"\n")
        .grade("tests -s bomb.c")
        .exits(1)
        .verdicts("CE")
        .says("100 MiB");
}

#[test]
fn a_sanitised_build_runs_in_the_sandbox() {
    let project = Project::sums();
    project.file(LANGUAGES, "[c]\nflags = ['-fsanitize=address']\n");
    project
        .file("sum.c", SUM_C)
        .grade("tests -s sum.c")
        .exits(0);
}

#[test]
fn an_executable_that_is_no_program_is_a_compile_error_but_a_missing_tool_is_not() {
    let project = Project::sums();
    for (content, code, cause) in [
        ("", 1, "needs a #! line"),
        ("echo 3\n", 1, "needs a #! line"),
        ("\x7fELF\x02\x01", 1, "damaged"),
        ("#!\n", 1, "names no program"),
        ("#!/bin/sh\r\necho 3\r\n", 1, "CRLF"),
        ("#!/no/such/shell\n", 1, "is not a program"),
        ("#!/usr/bin/env no-such-tool\n", 2, "is not installed"),
    ] {
        project.executable("sum", content);
        project.grade("tests -s sum").exits(code).says(cause);
    }
}
