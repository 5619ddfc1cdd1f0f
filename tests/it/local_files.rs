//! A program finds its other files as it does in its author's shell, and gets nothing more.

use std::os::unix::fs::symlink;

use crate::common::{LANGUAGES, Outcome, Project, SUM_SH};

/// Its one case wants `1`.
fn wants_one() -> Project {
    let project = Project::new();
    project.case("tests/1", "", "1");
    project
}

/// Writes each file with `{}` as 1 and then as 2, and checks that every verdict follows, although
/// results are reused.
#[track_caller]
fn follows(project: &Project, files: &[(&str, &str)], line: &str, env: &[(&str, &str)]) {
    let count = line.matches("-s ").count() + line.matches("-c ").count();
    for (value, verdict) in [("1", "AC"), ("2", "WA")] {
        for (name, content) in files {
            project.file(name, content.replace("{}", value));
        }
        let mut command = project.command(&format!(
            "run tests {line} --reuse --time-limit 10s --report json"
        ));
        Outcome::of(command.envs(env.iter().copied())).verdicts(&vec![verdict; count].join(" | "));
    }
}

fn java_main(head: &str, value: &str) -> String {
    format!(
        "{head} public class Main {{ public static void main(String[] v) {{ System.out.println({value}); }} }}"
    )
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
        LANGUAGES,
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
fn java_packages_of_any_shape_are_found() {
    let project = wants_one();
    project
        .file(
            "src/com/app/Main.java",
            java_main(
                "package com.app; import com.Util.*;",
                "Own.N * Io.N * other.deep.value.N",
            ),
        )
        .file(
            "src/com/app/Own.java",
            "package com.app; class Own { static int N = 1; }",
        )
        .file(
            "src/com/Util/Io.java",
            "package com.Util; public class Io { public static int N = 1; }",
        )
        .file("flat/Main.java", java_main("package not.here;", "Own.N"));
    let files = [
        (
            "src/other/deep/value.java",
            "package other.deep; public class value { public static int N = {}; }",
        ),
        (
            "flat/Own.java",
            "package not.here; class Own { static int N = {}; }",
        ),
    ];
    follows(
        &project,
        &files,
        "-s src/com/app/Main.java -s flat/Main.java",
        &[],
    );
}

#[test]
fn java_finds_classes_on_the_class_path_and_in_included_folders() {
    let project = wants_one();
    project
        .file(
            "a/Main.java",
            java_main("import algs.One;", "One.N * Two.N"),
        )
        .file(
            "one/algs/One.java",
            "package algs; public class One { public static int N = 1; }",
        )
        .file("two/Two.java", "class Two { static int N = 1; }");
    project
        .run_tool("javac", "-d classes one/algs/One.java")
        .exits(0);
    let mut command = project.command("run tests -s a/Main.java --include two --time-limit 10s");
    Outcome::of(command.env("CLASSPATH", ".:classes")).exits(0);
}

#[test]
fn java_in_a_legacy_encoding_is_read_as_its_author_meant() {
    let project = Project::new();
    let saved = |encoding: &'static encoding_rs::Encoding, head: &str, value: &str| {
        encoding.encode(&java_main(head, value)).0.into_owned()
    };
    project
        .case("tests/1", "", "Größe")
        .file(
            "a/Main.java",
            saved(encoding_rs::WINDOWS_1252, "", "\"Größe\""),
        )
        .file(
            "b/Main.java",
            saved(encoding_rs::GBK, "// 两数之和\n", "\"Gr\\u00f6\\u00dfe\""),
        )
        .file(
            "c/Main.java",
            saved(encoding_rs::MACINTOSH, "", "\"Größe\""),
        )
        .grade("tests -s a/Main.java -s b/Main.java --time-limit 10s")
        .verdicts("AC | AC");
    // A wrong guess is said beside the failure, and the flag that it names corrects it.
    project
        .run("run tests -s c/Main.java --time-limit 10s")
        .exits(1)
        .says("--flags '-encoding NAME'");
    project
        .run("run tests -s c/Main.java --time-limit 10s --flags '-encoding MacRoman'")
        .exits(0);
}

#[test]
fn python_finds_what_it_adds_to_its_own_path() {
    let project = wants_one();
    let ways = [
        (
            "a.py",
            "sys.path.append(os.path.join(os.path.dirname(__file__), 'my', 'code'))",
        ),
        ("b.py", "sys.path.insert(0, 'my/code')"),
        (
            "contest/1/c.py",
            "LIB = pathlib.Path(__file__).resolve().parents[2] / 'lib'\nsys.path.append(str(LIB))",
        ),
        (
            "contest/d.py",
            "sys.path.append(os.path.dirname(__file__) + '/../lib')",
        ),
    ];
    let mut line = "-c 'python3 a.py'".to_owned();
    for (name, way) in ways {
        project.file(
            name,
            format!("import os, pathlib, sys\n{way}\nfrom value import N\nprint(N)"),
        );
        line += &format!(" -s {name}");
    }
    follows(
        &project,
        &[("my/code/value.py", "N = {}"), ("lib/value.py", "N = {}")],
        &line,
        &[],
    );
}

#[test]
fn python_finds_included_folders_its_variable_and_the_user_site() {
    let project = wants_one();
    project.file("a/sol.py", "from algo import N\nprint(N)");
    let package = "import os\nN = open(os.path.dirname(__file__) + '/data').read()";
    for folder in ["included", "listed"] {
        project.file(&format!("{folder}/algo/__init__.py"), package);
    }
    follows(
        &project,
        &[("included/algo/data", "{}")],
        "-s a/sol.py --include included",
        &[],
    );
    let both = "-s a/sol.py -c 'python3 a/sol.py'";
    follows(
        &project,
        &[("listed/algo/data", "{}")],
        both,
        &[("PYTHONPATH", "listed")],
    );
    follows(
        &project,
        &[("algo.py", "N = {}")],
        both,
        &[("PYTHONPATH", ".")],
    );

    let home = project.beside("home");
    let env = [("HOME", home.to_str().unwrap()), ("PATH", "/usr/bin:/bin")];
    let mut python = std::process::Command::new("/usr/bin/python3");
    let site = Outcome::of(python.args(["-m", "site", "--user-site"]).envs(env)).stdout;
    follows(
        &project,
        &[(&format!("{}/algo.py", site.trim()), "N = {}")],
        both,
        &env,
    );
}

#[test]
fn node_finds_installed_packages_and_the_kind_of_its_modules() {
    let project = wants_one();
    let store = "node_modules/.store/node_modules";
    project
        .file(
            "a/old.cjs",
            "console.log(String(require('@my/plain/main')))",
        )
        .file(
            "a/new.js",
            "import n from 'linked';\nconsole.log(String(n))",
        )
        .file("package.json", r#"{"type": "module"}"#)
        .file(
            "node_modules/@my/plain/package.json",
            r#"{"dependencies": {"inner": "1"}}"#,
        )
        .file(
            "node_modules/@my/plain/main.js",
            "module.exports = require('inner')",
        )
        .file(
            &format!("{store}/linked/package.json"),
            r#"{"main": "x.js", "dependencies": {"apart": "1"}}"#,
        )
        .file(
            &format!("{store}/linked/x.js"),
            "module.exports = require('apart')",
        );
    symlink(
        ".store/node_modules/linked",
        project.path("node_modules/linked"),
    )
    .unwrap();
    let apart = format!("{store}/apart/index.js");
    let files = ["node_modules/inner/index.js", &apart].map(|name| (name, "module.exports = {}"));
    follows(
        &project,
        &files,
        "-s a/old.cjs -s a/new.js -c 'node a/old.cjs'",
        &[],
    );
}

const PRINTS_N: &str = "#include <stdio.h>\nint main(void) { printf(\"%d\", N); }";

#[test]
fn headers_are_found_through_the_compilers_variables() {
    let project = wants_one();
    project
        .file("a/sol.cpp", format!("#include <my/all>\n{PRINTS_N}"))
        .file("acl/my/all", "#include <my/value.hpp>")
        .file("my/all", "#include <my/value.hpp>");
    for (name, value, header) in [
        ("CPLUS_INCLUDE_PATH", "acl", "acl/my/value.hpp"),
        ("CPATH", "/nowhere:acl", "acl/my/value.hpp"),
        ("CPATH", ":/nowhere", "my/value.hpp"),
    ] {
        follows(
            &project,
            &[(header, "#define N {}")],
            "-s a/sol.cpp",
            &[(name, value)],
        );
    }
}

#[test]
fn no_search_path_leads_to_an_answer_or_to_another_solution() {
    let project = wants_one();
    project
        .file("lib/rival.py", "print(1)")
        .file(
            "a/answer.c",
            "#include <stdio.h>\nint main(void) { printf(\"%d\",\n#include <tests/1.out>\n); }",
        )
        .file("a/listed.py", "import lib.rival")
        .file(
            "a/package.js",
            "console.log(require('fs').readFileSync(require.resolve('p/answer'), 'utf8'))",
        )
        .file("node_modules/p/package.json", "{}");
    symlink("../../tests/1.out", project.path("node_modules/p/answer")).unwrap();
    let line =
        "run tests -s lib/rival.py -s a/answer.c -s a/listed.py -s a/package.js --report json";
    let mut command = project.command(line);
    Outcome::of(command.envs([("CPATH", "."), ("PYTHONPATH", ".:lib")]))
        .verdicts("AC | CE | RE | RE");
}

#[test]
fn a_module_outside_any_library_has_to_be_granted_as_the_hint_says() {
    let project = wants_one();
    let absolute = format!(
        "import sys\nsys.path.append({:?})\nimport inner.one",
        project.path("bob")
    );
    project
        .file("bob/inner/one.py", "from . import two")
        .file("bob/inner/two.py", "print(1)")
        .file("bob/inner/one.js", "console.log('1')")
        .file("bob/inner/one.rb", "puts 1")
        .file("a/absolute.py", absolute)
        .file(
            "a/relative.py",
            "import sys\nsys.path.append('../bob')\nimport inner.one",
        )
        .file("a/sol.js", "require('../bob/inner/one')")
        .file("a/sol.rb", "require_relative '../bob/inner/one'");
    for (source, grant) in [
        ("absolute.py", "bob"),
        ("relative.py", "bob/inner"),
        ("sol.js", "bob/inner"),
        ("sol.rb", "bob/inner"),
    ] {
        let (line, cure) = (
            format!("tests -s a/{source} --time-limit 10s"),
            format!("--allow-read {grant}"),
        );
        project
            .grade(&line)
            .verdicts("RE")
            .says(&format!("{cure}\""));
        project.grade(&format!("{line} {cure}")).verdicts("AC");
    }
}

#[test]
fn a_student_gets_the_teachers_libraries_and_no_other_module() {
    let project = Project::new();
    project
        .case("problems/one/1", "", "1")
        .file("lib/given.py", "print(1)")
        .file("model/one.py", "print(1)")
        .file("class/a/one.py", "import lib.given")
        .file("class/b/one.py", "import model.one")
        .file(
            "class/c/one.py",
            "import sys\nsys.path.append('../d/lib')\nimport own",
        )
        .file(
            "class/d/one/main.py",
            "import sys\nsys.path.append('../lib')\nimport own",
        )
        .file("class/d/lib/own.py", "print(1)");
    let mut command = project.command("run problems --submissions class --report json");
    Outcome::of(command.env("PYTHONPATH", ".")).verdicts("AC | RE | RE | AC");
}

#[test]
fn each_hint_of_a_build_cures_its_failure() {
    let project = wants_one();
    let private = project.path("other/private.c").display().to_string();
    project
        .file("testlib.h", "#define N 1")
        .file("other/private.c", "#define N 1")
        .file("a/header.c", format!("#include \"testlib.h\"\n{PRINTS_N}"))
        .file(
            "a/relative.c",
            format!("#include \"../other/private.c\"\n{PRINTS_N}"),
        )
        .file(
            "a/absolute.c",
            format!("#include \"{private}\"\n{PRINTS_N}"),
        )
        .file(
            "a/macro.c",
            format!("#define NAME \"{private}\"\n#include NAME\n{PRINTS_N}"),
        );
    for (source, hint, cure) in [
        (
            "header.c",
            "testlib.h is not here; name the folder that has it with --include DIR",
            "--include .",
        ),
        (
            "relative.c",
            "--allow-read other/private.c",
            "--allow-read other/private.c",
        ),
        (
            "absolute.c",
            "--allow-read other/private.c",
            "--allow-read other/private.c",
        ),
        (
            "macro.c",
            "grant the path with --allow-read",
            "--allow-read other",
        ),
    ] {
        project
            .grade(&format!("tests -s a/{source}"))
            .verdicts("CE")
            .says(hint);
        project
            .grade(&format!("tests -s a/{source} {cure}"))
            .verdicts("AC");
    }
    // No flag would help with these.
    project
        .file("a/answer.c", "#include \"../tests/1.out\"")
        .file(
            "a/typo.c",
            "#if 0\n#include \"../other/private.c\"\n#endif\nint main(void) { return x; }",
        )
        .grade("tests -s a/answer.c -s a/typo.c")
        .verdicts("CE | CE")
        .says("as it does all expected outputs")
        .never_says("--allow-read")
        .never_says("--include");
}

#[test]
fn a_packages_checker_finds_its_header_as_the_hint_says() {
    let project = Project::new();
    project
        .file("testlib.h", "#define ACCEPT 42")
        .file(
            "p/problem.yaml",
            "validation: custom\nlimits: {time_limit: 5}",
        )
        .file("p/data/secret/1.in", "")
        .file("p/data/secret/1.ans", "")
        .file(
            "p/output_validators/v/v.c",
            "#include \"testlib.h\"\nint main(void) { return ACCEPT; }",
        );
    project.run("run p -c true").exits(2).says("--include DIR");
    project.run("run p -c true --include .").exits(0);
}
