//! Building solutions: languages, local files, the cache, commands and named files.

use crate::common::{Outcome, Project, SUM_SH};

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

#[test]
fn local_files_are_found_and_a_change_to_one_is_noticed() {
    let project = Project::new();
    project.case("tests/1", "", "1");
    project.file("src/a.c", "#include <stdio.h>\n#include \"../lib/outer.h\"\nint main(void) { printf(\"%d\", VALUE); }");
    project.file("lib/outer.h", "#include \"inner.h\"\n");
    project
        .file("src/a.py", "from helper import VALUE\nprint(VALUE)")
        .file("src/a.js", "console.log(String(require('./helper')))");
    project.file(
        "src/a.rs",
        "mod helper;\nfn main() { println!(\"{}\", helper::VALUE) }",
    );
    for (value, verdict) in [(1, "AC"), (2, "WA")] {
        project
            .file("lib/inner.h", format!("#define VALUE {value}\n"))
            .file("src/helper.py", format!("VALUE = {value}"));
        project
            .file("src/helper.js", format!("module.exports = {value}"))
            .file("src/helper.rs", format!("pub const VALUE: u8 = {value};"));
        project
            .grade("tests -s src/a.c -s src/a.py -s src/a.js -s src/a.rs -c 'python3 src/a.py'")
            .verdicts(&[verdict; 5].join(" | "));
    }
}

#[test]
fn a_change_to_a_header_that_is_read_in_place_is_noticed() {
    let project = Project::new();
    let library = project.beside("library");
    let source = |header: &str| {
        format!(
            "#include <stdio.h>\n#include {header}\nint main(void) {{ printf(\"%d\", VALUE); }}"
        )
    };
    project
        .case("tests/1", "", "1")
        .file("../library/outer.h", "#include \"inner.h\"\n");
    project
        .file(
            "absolute.c",
            source(&format!("\"{}/outer.h\"", library.display())),
        )
        .file("flagged.c", source("<outer.h>"));
    project.file(
        "../config/assize/languages.toml",
        format!("[c]\nflags = ['-I', '{}']\n", library.display()),
    );
    for (value, verdicts) in [(1, "AC | AC"), (2, "WA | WA")] {
        project.file("../library/inner.h", format!("#define VALUE {value}\n"));
        project
            .grade("tests -s absolute.c -s flagged.c --allow-read ../library")
            .verdicts(verdicts);
    }
}

#[test]
fn lookalikes_and_other_solutions_are_not_imported() {
    let project = Project::new();
    project
        .case("tests/1", "", "")
        .file("queue", b"\x7fELF\0")
        .file("queue.cpp", "#include <queue>\nint main() {}");
    project.grade("tests -s queue.cpp --sandbox off").exits(0);
    project
        .file("a.py", "import b.main")
        .file("b/main.py", "import part")
        .file("b/part.py", "");
    project.grade("tests -s a.py -s b").verdicts("RE | AC");
}

#[test]
fn a_dot_or_a_slash_in_a_command_is_not_a_path() {
    let project = Project::new();
    project.case("tests/1", "a.b/c", "a");
    project.grade("tests -c 'cut -d . -f1'").exits(0);
    project.file("../secret", "a").file(
        "peek.sh",
        format!("cat {}", project.beside("secret").display()),
    );
    project.grade("tests -c 'bash peek.sh /'").verdicts("RE");
}

/// `gcc` behind a script that reports `version`, and a table that gives it `flags`.
fn with_compiler(project: &Project, version: &str, flags: &str) -> Outcome {
    project.file("version", version);
    project.file(
        "../config/assize/languages.toml",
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
    let builds = || {
        std::fs::read_dir(project.cache().join("builds"))
            .unwrap()
            .flatten()
            .filter(|item| item.path().is_dir())
            .count()
    };
    for (version, flags, count) in [("1", "", 1), ("1", "", 1), ("2", "", 2), ("2", "'-O0'", 3)] {
        project.file("sum.c", SUM_C);
        with_compiler(&project, version, flags).exits(0);
        assert_eq!(builds(), count);
    }
    project.run("clean").exits(0).says("freed");
    assert!(!project.cache().join("builds").exists());
}

#[test]
fn users_add_languages_and_get_told_of_mistakes() {
    let project = Project::sums();
    project.file("sum.awk", "{ print $1 + $2 }");
    let table = "../config/assize/languages.toml";
    project.file(
        table,
        "[awk]\nextensions = ['awk']\ntools = ['awk']\nrun = ['{tool}', '-f', '{main}']\n",
    );
    project.grade("tests -s sum.awk").exits(0);
    project.run("doctor").exits(0).says(".awk").says("Landlock");
    project
        .file(table, "[cpp]\nflgs = []\n")
        .run("run tests -s sum.sh")
        .exits(2)
        .says("languages.toml:2")
        .says("`flags`");
}

#[test]
fn a_compiler_has_limits_of_its_own() {
    let project = Project::sums();
    project.file(
        "../config/assize/languages.toml",
        "[c]\ncompile_memory = '100MiB'\n",
    );
    project
        .file("bomb.c", "#include \"/dev/zero\"\n")
        .grade("tests -s bomb.c")
        .exits(1)
        .verdicts("CE")
        .says("100 MiB");
}

#[test]
fn relative_paths_in_a_command_mean_what_they_mean_to_the_user() {
    let project = Project::sums();
    project
        .executable("bin/sum", format!("#!/bin/sh\n{SUM_SH}"))
        .file("../above.sh", SUM_SH);
    project.file("module.py", "print(sum(map(int, input().split())))");
    for mode in ["auto", "off"] {
        for command in [
            "./bin/sum",
            "bin/sum",
            "sh ./sum.sh",
            "sh ../above.sh",
            "sh -c \"./bin/sum | cat\"",
            "python3 -m module",
        ] {
            project
                .grade(&format!("tests --sandbox {mode} -c '{command}'"))
                .exits(0);
        }
    }
    project
        .case("tests/1", "", "$HOME ; *")
        .grade("tests --filter 1 -c 'echo $HOME ; *'")
        .exits(0);
}

#[test]
fn a_granted_file_is_found_by_its_relative_path() {
    let project = Project::sums();
    project
        .file("data/answer", "3")
        .file("reads.sh", "cat data/answer");
    project
        .grade("tests --filter 1 -s reads.sh")
        .verdicts("RE")
        .says("--allow-read");
    project
        .grade("tests --filter 1 -s reads.sh --allow-read data/answer")
        .exits(0);
}

#[test]
fn a_sanitised_build_runs_in_the_sandbox() {
    let project = Project::sums();
    project.file(
        "../config/assize/languages.toml",
        "[c]\nflags = ['-fsanitize=address']\n",
    );
    project
        .file("sum.c", SUM_C)
        .grade("tests -s sum.c")
        .exits(0);
}

#[test]
fn a_student_may_import_their_own_answer_to_another_problem() {
    let project = Project::new();
    project
        .case("problems/a/1", "", "3")
        .case("problems/b/1", "", "3");
    project
        .file("class/s1/a.py", "print(3)")
        .file("class/s1/b.py", "import a");
    project
        .grade("--submissions class")
        .exits(0)
        .verdicts("AC | AC");
}

#[test]
fn problems_may_use_named_files() {
    let project = Project::sums();
    project.file(
        "problem.toml",
        "input_file = 'in.txt'\noutput_file = 'out.txt'\n",
    );
    project
        .file("files.sh", format!("exec <in.txt >out.txt\n{SUM_SH}"))
        .file("endless.sh", "exec yes > out.txt");
    project.file(
        "link.sh",
        format!("ln -s {} out.txt", project.path("tests/1.out").display()),
    );
    for mode in ["auto", "off"] {
        let line = format!(
            "--filter 1 --sandbox {mode} --output-limit 1MiB -s files.sh -s sum.sh -s endless.sh -s link.sh -c 'sh files.sh'"
        );
        project
            .grade(&line)
            .verdicts("AC | WA | OLE | WA | AC")
            .says("did not write the file out.txt");
    }
}

#[test]
fn several_solutions_are_shown_side_by_side() {
    let project = Project::sums();
    let outcome = project
        .file("three.sh", "echo 3")
        .run("run tests -s sum.sh -s three.sh");
    let has_row = |words: &[&str]| {
        outcome
            .stdout
            .lines()
            .any(|line| words.iter().all(|word| line.contains(word)))
    };
    assert!(
        has_row(&["sum.sh", "three.sh"]) && has_row(&["2 ", "AC", "WA"]),
        "{}",
        outcome.stdout
    );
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
