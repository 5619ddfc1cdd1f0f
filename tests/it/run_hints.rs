//! Each hint about a run is followed, and must cure the failure.

use std::net::TcpListener;

use crate::common::{Outcome, Project, SUM_SH};

#[track_caller]
fn hint(outcome: &Outcome) -> String {
    let case = outcome.exits(1).case();
    case["detail"]["hint"]
        .as_str()
        .unwrap_or_default()
        .to_owned()
}

/// The flags that a hint says to add.
#[track_caller]
fn flags(hint: &str) -> &str {
    let (_, rest) = hint
        .split_once("add ")
        .unwrap_or_else(|| panic!("no flags in `{hint}`"));
    rest.split(", or ").next().unwrap()
}

fn freopen(prefix: &str, input: &str, output: &str) -> String {
    format!(
        "#include <stdio.h>\nint main() {{ int a, b;\n{prefix} freopen({input}, \"r\", stdin); {output};\n\
         if (scanf(\"%d %d\", &a, &b) == 2) printf(\"%d\", a + b); }}"
    )
}

#[test]
fn a_solution_that_uses_files_is_told_the_flags() {
    let project = Project::sums();
    let python = "def io(s): return open(s + '.in'), open(s + '.out', 'w')\n\
        i, o = io('sum')\nprint(sum(map(int, i.read().split())), file=o, flush=True)";
    let java = "public class A { public static void main(String[] a) throws Exception {\n\
        var s = new java.util.Scanner(new java.io.File(\"input.txt\")); System.out.print(s.nextInt() + s.nextInt()); } }";
    for (name, source) in [
        (
            "both.c",
            &freopen("", "\"sum.in\"", "freopen(\"sum.out\", \"w\", stdout)")[..],
        ),
        (
            "joined.c",
            &freopen(
                "#define T \"A\"\n",
                "T\".INP\"",
                "freopen(T\".OUT\", \"w\", stdout)",
            ),
        ),
        ("reads.c", &freopen("", "\"input.txt\"", "")),
        ("joined.py", python),
        ("A.java", java),
        ("writes.sh", "read -r a b; echo $((a + b)) > result"),
    ] {
        project.file(name, source);
        let hint = hint(&project.grade(&format!("tests -s {name}")));
        project
            .run(&format!("run tests -s {name} {}", flags(&hint)))
            .exits(0);
    }
    let outcome = project.grade("tests -s writes.sh --output-file other");
    assert_eq!(flags(&hint(&outcome)), "--output-file result");
    let outcome = project.grade("tests -s sum.sh --output-file out");
    assert!(hint(&outcome).contains("only the file out is judged"));
    project.file("sum.sh", format!("exec > out\n{SUM_SH}"));
    project
        .run("run tests -s sum.sh --output-file out")
        .exits(0);
}

#[test]
fn what_the_sandbox_withholds_is_granted_by_the_flags_in_the_hint() {
    let project = Project::sums();
    project
        .file("data.txt", "")
        .executable("bin/my-tool", "#!/bin/sh\n");
    let path = project.search_path("bin");
    let grade = |line: String| {
        let mut command = project.command(&format!("run tests {line} --report json"));
        Outcome::of(command.env("MY_SETTING", "1").env("PATH", &path))
    };
    let sum = "print(sum(map(int, input().split())))";
    for (name, source) in [
        ("file.py", format!("open('data' + '.txt')\n{sum}")),
        (
            "variable.py",
            format!("import os\nos.environ['MY_SETTING']\n{sum}"),
        ),
        ("tool.sh", format!("my-tool || exit\n{SUM_SH}")),
    ] {
        project.file(name, source);
        let hint = hint(&grade(format!("-s {name}")));
        grade(format!("-s {name} {}", flags(&hint))).exits(0);
    }

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (port, root) = (
        listener.local_addr().unwrap().port(),
        project.root.display(),
    );
    project.file("logs/keep", "");
    let threads = "import threading, time\nthreading.stack_size(1 << 16)\n\
        for _ in range(300): threading.Thread(target=time.sleep, args=[60], daemon=True).start()";
    for (statement, remedy) in [
        (
            &format!("open('{root}/data' + '.txt')")[..],
            "--allow-read data.txt",
        ),
        (
            &format!("open('{root}/logs/new', 'w')"),
            "--allow-write logs",
        ),
        (
            &format!("import socket; socket.create_connection(('127.0.0.1', {port}))"),
            "--sandbox off",
        ),
        (
            "for i in range(30): open(str(i), 'wb').write(bytes(10 << 20))",
            "--sandbox off",
        ),
        (threads, "--sandbox off"),
    ] {
        project.file("a.py", format!("{statement}\n{sum}"));
        let line = "-s a.py --filter 1 --time-limit 20s";
        let hint = hint(&grade(line.to_owned()));
        assert!(
            hint.contains(remedy.split(' ').next().unwrap()),
            "{statement}: {hint}"
        );
        grade(format!("{line} {remedy}")).exits(0);
    }
}

#[test]
fn a_library_outside_the_system_s_folders_is_found_as_the_hint_says() {
    let project = Project::new();
    project
        .case("tests/1", "", "")
        .file("lib/f.c", "int f(void) { return 0; }")
        .file("main.c", "int f(void); int main(void) { return f(); }");
    for line in [
        "-shared -fPIC -o lib/libf.so lib/f.c",
        "-o main main.c -Llib -lf",
    ] {
        project.run_tool("gcc", line).exits(0);
    }
    let grade = |flags: &str| {
        let mut command = project.command(&format!("run tests -s main {flags} --report json"));
        Outcome::of(command.env("LD_LIBRARY_PATH", project.path("lib")))
    };
    assert!(hint(&grade("")).contains("--allow-read and add --allow-env LD_LIBRARY_PATH"));
    grade("--allow-read lib --allow-env LD_LIBRARY_PATH").exits(0);
}

#[test]
fn debug_shows_the_line_of_a_crash_as_the_hint_says() {
    let project = Project::sums();
    project.file("a.c", "int *volatile p;\nint main(void) { return *p; }");
    assert!(hint(&project.grade("tests -s a.c")).starts_with("add --debug"));
    assert_eq!(
        hint(project.grade("tests -s a.c --debug").says("a.c:2")),
        ""
    );
}

#[test]
fn flushing_ends_a_deadlock_as_the_hint_says() {
    let project = Project::new();
    project
        .case("tests/1", "", "")
        .file(
            "problem.toml",
            "interactor = { program = \"talk.sh\", protocol = \"kattis\" }",
        )
        .file("talk.sh", "read -r _; echo 1; exit 42");
    let source = |flush: &str| {
        format!("#include <stdio.h>\nint main() {{ puts(\"?\"); {flush}; getchar(); }}")
    };
    let grade = |flush| {
        project
            .file("a.c", source(flush))
            .grade(". -s a.c --time-limit 200ms")
    };
    assert!(hint(&grade("")).contains("flush"));
    grade("fflush(stdout)").exits(0);
}

#[test]
fn there_is_no_hint_where_no_flag_would_help() {
    let project = Project::sums();
    let local = "#include <stdio.h>\nint main() {\n#ifndef ONLINE_JUDGE\nfreopen(\"input.txt\", \"r\", stdin);\n#endif\n}";
    for (name, source) in [
        ("module.py", "import there_is_no_such_module"),
        ("file.py", "open('absent.csv')"),
        ("answer.py", "open('tests/1' + '.out')"),
        ("key.py", "{}['PATH']"),
        ("tool.sh", "there-is-no-such-tool"),
        ("log.sh", "echo 0 | tee log"),
        ("local.c", local),
    ] {
        let outcome = project
            .file(name, source)
            .grade(&format!("tests -s {name}"));
        assert_eq!(hint(&outcome), "", "{name}");
    }
}
