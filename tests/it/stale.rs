//! Whatever a build, an input, a result or a shard depends on is noticed when it changes.

use std::collections::HashSet;
use std::process::Child;

use rustix::process::Signal;

use crate::common::{
    Files, LANGUAGES, Outcome, Project, descendants, for_each, pairs, signal, wait_until,
};

/// How a program gets at the folder `lib` and at a variable.
#[derive(Debug, Clone, Copy)]
enum Access {
    Granted,
    SandboxOff,
}

#[derive(Debug, Clone, Copy)]
enum Role {
    Solution,
    Checker,
    Generator,
}

fn every_use() -> Vec<(Role, Access)> {
    let roles = [Role::Solution, Role::Checker, Role::Generator];
    pairs(&roles, &[Access::Granted, Access::SandboxOff])
}

/// A problem `p` that is AC while its program has the value 1, and WA when that is 2.
struct Dependent {
    project: Project,
    line: String,
    variable: &'static str,
}

impl Dependent {
    /// `source` prints its value, and given arguments it exits with one less. `LIB` in it
    /// stands for the path of `lib`.
    fn new(
        (role, access): (Role, Access),
        name: &str,
        source: &str,
        variable: &'static str,
    ) -> Self {
        let project = Project::new();
        let manifest = match role {
            Role::Solution => format!("reference = '{name}'"),
            Role::Checker => format!("reference = 'cat.sh'\nchecker = '{name}'"),
            Role::Generator => {
                format!(
                    "reference = 'cat.sh'\ngenerated = [{{ name = '1', generator = '{name}' }}]"
                )
            }
        };
        if !matches!(role, Role::Generator) {
            project.file("p/tests/1.in", "1\n");
        }
        let lib = project.path("lib").display().to_string();
        project
            .file("p/problem.toml", manifest)
            .file("p/tests/1.out", "1\n")
            .file("p/cat.sh", "cat\n")
            .file(&format!("p/{name}"), source.replace("LIB", &lib))
            .file("lib/keep", "");
        let flags = match access {
            Access::Granted => format!("--allow-read lib --allow-env {variable}"),
            Access::SandboxOff => "--sandbox off".to_owned(),
        };
        Self {
            project,
            line: format!("run p {flags} --report json"),
            variable,
        }
    }

    fn with(mut self, flags: &str) -> Self {
        self.line = format!("{} {flags}", self.line);
        self
    }

    /// Grades with the variable set to `value`, in which `LIB` is replaced too.
    #[track_caller]
    fn gets(&self, value: &str, verdict: &str) {
        let value = value.replace("LIB", self.project.path("lib").to_str().unwrap());
        let mut command = self.project.command(&self.line);
        Outcome::of(command.env(self.variable, value)).verdicts(verdict);
    }

    /// Writes `file` with `{}` as 1 and then as 2, and checks that the verdict follows.
    #[track_caller]
    fn follows(&self, file: &str, content: &str, value: &str) {
        for (number, verdict) in [("1", "AC"), ("2", "WA")] {
            self.project.file(file, content.replace("{}", number));
            self.gets(value, verdict);
        }
    }
}

fn c_source(include: &str) -> String {
    format!(
        "#include <stdio.h>\n{include}\nint main(int count, char **args) {{\n\
         printf(\"%d\\n\", VALUE); return count > 1 ? VALUE - 1 : 0; }}\n"
    )
}

#[test]
fn an_edited_header_is_built_again_however_it_was_found() {
    let by_name = "#include <value.h>";
    let by_macro = "#define HEADER \"LIB/value.h\"\n#include HEADER";
    let ways = [
        ("main.c", by_name, "CPATH", false),
        ("main.c", by_name, "C_INCLUDE_PATH", false),
        ("main.cpp", by_name, "CPLUS_INCLUDE_PATH", false),
        ("main.c", by_name, "UNUSED", true),
        ("main.c", by_macro, "UNUSED", false),
        (
            "main.c",
            "#define HEADER <value.h>\n#include HEADER",
            "CPATH",
            false,
        ),
    ];
    for_each(
        pairs(&ways, &every_use()),
        |((name, include, variable, by_flag), usage)| {
            let it = Dependent::new(usage, name, &c_source(include), variable);
            if by_flag {
                let lib = it.project.path("lib");
                it.project
                    .file(LANGUAGES, format!("[c]\nflags = ['-I{}']\n", lib.display()));
            }
            it.follows("lib/value.h", "#define VALUE {}\n", "LIB");
        },
    );
}

#[test]
fn a_search_path_that_leads_to_another_header_is_built_again() {
    for_each(every_use(), |usage| {
        let it = Dependent::new(usage, "main.c", &c_source("#include <value.h>"), "CPATH");
        it.project
            .file("lib/one/value.h", "#define VALUE 1\n")
            .file("lib/two/value.h", "#define VALUE 2\n");
        it.gets("LIB/one", "AC");
        it.gets("LIB/two", "WA");
    });
}

#[test]
fn a_new_header_earlier_on_the_search_path_is_built_again() {
    for_each(every_use(), |usage| {
        let it = Dependent::new(usage, "main.c", &c_source("#include <value.h>"), "CPATH");
        it.project.file("lib/last/value.h", "#define VALUE 1\n");
        it.gets("LIB:LIB/last", "AC");
        it.project.file("lib/value.h", "#define VALUE 2\n");
        it.gets("LIB:LIB/last", "WA");
    });
}

fn rust_source(text: &str) -> String {
    format!(
        "fn main() {{\nlet value: i32 = {text}.parse().unwrap();\nprintln!(\"{{value}}\");\n\
         if std::env::args().len() > 1 {{ std::process::exit(value - 1) }}\n}}\n"
    )
}

#[test]
fn a_file_that_rustc_read_is_built_again() {
    let files = [
        "include_str!(\"LIB/value\")",
        "include_str!(concat!(\"LIB\", \"/\", \"value\"))",
    ];
    for_each(pairs(&files, &every_use()), |(text, usage)| {
        Dependent::new(usage, "main.rs", &rust_source(text), "UNUSED").follows(
            "lib/value",
            "{}",
            "",
        );
    });
}

#[test]
fn a_variable_that_rustc_read_is_built_again() {
    for_each(every_use(), |usage| {
        let it = Dependent::new(usage, "main.rs", &rust_source("env!(\"VALUE\")"), "VALUE");
        it.gets("1", "AC");
        it.gets("2", "WA");
    });
}

#[test]
fn a_generator_runs_again_when_a_passed_variable_or_a_granted_file_changes() {
    let usage = (Role::Generator, Access::Granted);
    for_each(
        pairs(&["variable", "file"], &["", "--sandbox off"]),
        |(way, flags)| {
            if way == "variable" {
                let it = Dependent::new(usage, "main.sh", "echo \"$VALUE\"", "VALUE").with(flags);
                it.gets("1", "AC");
                it.gets("2", "WA");
            } else {
                let it = Dependent::new(usage, "main.sh", "cat 'LIB/value'", "UNUSED").with(flags);
                it.follows("lib/value", "{}\n", "");
            }
        },
    );
}

#[test]
fn a_result_is_not_reused_once_a_module_on_pythonpath_is_edited() {
    let source = "import sys\nfrom value import VALUE\nprint(VALUE)\n\
                  sys.exit(VALUE - 1 if sys.argv[1:] else 0)\n";
    for_each(every_use(), |usage| {
        Dependent::new(usage, "main.py", source, "PYTHONPATH")
            .with("--reuse --allow-env PYTHONPATH")
            .follows("lib/value.py", "VALUE = {}\n", "LIB");
    });
}

/// Has two cases whose inputs are generated, and programs that import a file each.
const NATIVE: Files = &[
    (
        "p/problem.toml",
        "checker = 'check.py'\nsolutions = [{ path = 'a.c' }, { path = 'b.py' }]\n\
         generated = [{ name = '1', generator = 'gen.py' }, { name = '2', generator = 'gen.py' }]\n",
    ),
    ("p/tests/1.out", ""),
    ("p/tests/2.out", ""),
    ("p/gen.py", "import for_generator\n"),
    ("p/check.py", "import for_checker\n"),
    ("p/a.c", "#include \"a.h\"\nint main(void) {}\n"),
    ("p/b.py", "import for_solution\n"),
    ("p/a.h", ""),
    ("p/for_generator.py", ""),
    ("p/for_checker.py", ""),
    ("p/for_solution.py", ""),
];

const KATTIS: Files = &[
    ("p/problem.yaml", "type: scoring\nlimits: {time_limit: 5}\n"),
    ("p/data/testdata.yaml", "grading: custom\n"),
    ("p/data/secret/1.in", ""),
    ("p/data/secret/1.ans", ""),
    ("p/graders/grade.py", "print('AC 1')\n"),
    ("p/include/python3/given.py", ""),
    ("p/submissions/accepted/a.py", "import given\n"),
];

const SINOL: Files = &[
    (
        "p/config.yml",
        "sinol_task_id: abc\ntime_limit: 5000\nmemory_limit: 262144\n\
         extra_compilation_files: [lib.c]\nextra_compilation_args: {c: [lib.c]}\n",
    ),
    ("p/in/abc1a.in", ""),
    ("p/out/abc1a.out", ""),
    ("p/prog/lib.c", "int main(void) {}\n"),
    ("p/prog/abc.c", "int unused;\n"),
];

const LIBRARY_CHECKER: Files = &[
    (
        "p/info.toml",
        "timelimit = 5.0\nchecker = 'checker.sh'\ntests = [{ name = 'example.in', number = 2 }]\n\
         solutions = [{ name = 'part.cpp', function = true }]\n",
    ),
    ("p/checker.sh", "exit 0\n"),
    ("p/gen/example_00.in", ""),
    ("p/gen/example_01.in", ""),
    ("p/grader/grader.cpp", "int main() {}\n"),
    ("p/sol/correct.cpp", "int main() {}\n"),
    ("p/sol/part.cpp", "int unused;\n"),
];

/// Grades a shard in each of two checkouts, which must merge. Then `change` alters the
/// second and gives the value of its variable, and its shard must be foreign.
fn becomes_foreign(files: Files, change: impl Fn(&Project) -> &'static str) {
    let [here, there] = [files; 2].map(Project::with_files);
    let shard = |project: &Project, index, value| {
        let flags = "--allow-env SETTING --allow-read notes --report json";
        let mut command = project.command(&format!("run p --shard {index}/2 {flags}"));
        project.file("notes/note", "the same in both");
        let outcome = Outcome::of(command.env("SETTING", value));
        here.file(&format!("{index}.json"), &outcome.exits(0).stdout);
    };
    shard(&here, 1, "same");
    shard(&there, 2, "same");
    here.run("merge 1.json 2.json").exits(0);
    shard(&there, 2, change(&there));
    here.run("merge 1.json 2.json").exits(2).says("foreign");
}

#[test]
fn shards_are_foreign_when_any_source_differs_but_not_for_their_folder() {
    for_each(
        [
            "gen.py",
            "for_generator.py",
            "for_checker.py",
            "for_solution.py",
            "a.h",
            "graders/grade.py",
            "include/python3/given.py",
            "prog/lib.c",
            "grader/grader.cpp",
        ],
        |name| {
            let name = format!("p/{name}");
            let has_it = |files: &Files| files.iter().any(|(own, _)| *own == name);
            let files = [NATIVE, KATTIS, SINOL, LIBRARY_CHECKER]
                .into_iter()
                .find(has_it);
            becomes_foreign(files.unwrap(), |project| {
                project.file(&name, project.read(&name) + "\n");
                "same"
            });
        },
    );
}

#[test]
fn shards_are_foreign_when_a_passed_variable_differs() {
    becomes_foreign(NATIVE, |_| "other");
}

/// A grading whose program runs `sleep` once on each case, and goes on when that ends.
struct Paused {
    harness: Child,
    seen: HashSet<u32>,
}

impl Paused {
    fn start(project: &Project, line: &str) -> Self {
        Self {
            harness: project.command(line).spawn().unwrap(),
            seen: HashSet::new(),
        }
    }

    /// The ids of the next program and of its `sleep`; `None` once the grading has ended.
    fn next_pause(&mut self) -> Option<(u32, u32)> {
        let mut found = None;
        wait_until("a pause or the end", || {
            let family = descendants(self.harness.id()).into_iter();
            found = family
                .filter(|(_, name)| name == "bash")
                .find_map(|(program, _)| {
                    let mut children = descendants(program).into_iter();
                    let sleep =
                        children.find(|(id, name)| name == "sleep" && self.seen.insert(*id));
                    Some((program, sleep?.0))
                });
            found.is_some() || self.harness.try_wait().unwrap().is_some()
        });
        found
    }

    fn finish(mut self) -> Outcome {
        while let Some((_, sleep)) = self.next_pause() {
            signal(sleep, Signal::TERM);
        }
        Outcome::after(self.harness)
    }
}

#[test]
fn a_program_that_was_killed_from_outside_leaves_no_result() {
    let programs = ["-s pause.sh", "-c cat --checker pause.sh"];
    let kills = pairs(&programs, &[Signal::KILL, Signal::TERM]);
    // Without `--reuse`, only an interrupted run keeps its results.
    let runs = [("--reuse", false), ("--reuse", true), ("", true)];
    for_each(
        pairs(&kills, &runs),
        |((program, how), (reuse, interrupted))| {
            let project = Project::new();
            project.file("pause.sh", "sleep 20\ncat\nexit 0\n");
            for case in ["1", "2", "3"] {
                project.case(&format!("tests/{case}"), case, case);
            }
            let line = format!("run tests {program} -j 1 --time-limit 30s --report json");
            let mut first = Paused::start(&project, &format!("{line} {reuse}"));
            signal(first.next_pause().unwrap().0, how);
            // The first case is run again, and then the second.
            signal(first.next_pause().unwrap().1, Signal::TERM);
            signal(first.next_pause().unwrap().1, Signal::TERM);
            let outcome = if interrupted {
                first.next_pause().unwrap();
                signal(first.harness.id(), Signal::INT);
                Outcome::after(first.harness)
            } else {
                first.finish()
            };
            assert_eq!(outcome.code == Some(130), interrupted, "{outcome:#?}");

            let second = Paused::start(&project, &format!("{line} --reuse")).finish();
            let json = second.verdicts("AC AC AC").json();
            let reused = [0, 1, 2].map(|case| json["runs"][0]["cases"][case]["reused"] == true);
            assert_eq!(reused, [false, true, !interrupted]);
        },
    );
}

#[test]
fn an_edited_object_or_library_is_linked_again() {
    let flags = [
        "'LIB/value.o'",
        "'-LLIB', '-l:value.o'",
        "'-Wl,LIB/value.o'",
    ];
    for_each(
        pairs(&flags, &["--allow-read .", "--sandbox off"]),
        |(flags, access)| {
            let project = Project::new();
            let flags = flags.replace("LIB", project.path("lib").to_str().unwrap());
            project
                .file(LANGUAGES, format!("c.flags = [{flags}]"))
                .file("main.c", c_source("extern int VALUE;"))
                .case("p/1", "", "1\n");
            for (value, verdict) in [(1, "AC"), (2, "WA")] {
                project.file("lib/value.c", format!("int VALUE = {value};"));
                let mut gcc = std::process::Command::new("gcc");
                Outcome::of(gcc.args(["-c", "value.c"]).current_dir(project.path("lib"))).exits(0);
                let line = format!("run p -s main.c {access} --report json");
                project.run(&line).verdicts(verdict);
            }
        },
    );
}

#[test]
fn a_folder_that_a_source_adds_to_the_dep_info_is_not_read() {
    let project = Project::new();
    let other = project.path("other").display().to_string();
    let source = format!("__asm__(\".print \\\"a: {other}\\\"\");\nint main(void) {{}}\n");
    project.file("main.c", source).case("p/1", "", "");
    for content in ["1", "22"] {
        project.file("other/file", content);
        project.run("run p -s main.c").exits(0);
    }
    assert_eq!(project.cache_entries("builds"), 1);
}

#[test]
fn reports_in_a_granted_folder_change_nothing() {
    for_each([".", "out"], |granted| {
        let project = Project::with_files(NATIVE);
        project.file("out/keep", "");
        let run = |flags: &str| project.run(&format!("run p --allow-read {granted} {flags}"));
        for _ in 0..2 {
            run("--report json=out/all.json").exits(0);
            assert_eq!(project.cache_entries("data"), 1);
        }
        for index in [1, 2] {
            run(&format!("--shard {index}/2 --report json=out/{index}.json")).exits(0);
        }
        project.run("merge out/1.json out/2.json").exits(0);
    });
}

#[test]
fn a_new_header_that_hides_one_named_by_a_macro_is_noticed() {
    for_each(
        ["--allow-read . --allow-env CPATH", "--sandbox off"],
        |access| {
            let project = Project::new();
            project
                .file("main.c", c_source("#define NAME <value.h>\n#include NAME"))
                .file("first/keep", "")
                .case("p/1", "", "1\n");
            let path =
                std::env::join_paths(["first", "second"].map(|it| project.path(it))).unwrap();
            for (folder, value, verdict) in [("second", 1, "AC"), ("first", 2, "WA")] {
                project.file(
                    &format!("{folder}/value.h"),
                    format!("#define VALUE {value}"),
                );
                let mut command =
                    project.command(&format!("run p -s main.c {access} --report json"));
                Outcome::of(command.env("CPATH", &path)).verdicts(verdict);
            }
        },
    );
}

#[test]
fn a_result_is_not_reused_once_a_mode_a_link_or_an_empty_folder_changes() {
    let changes = ["chmod +x lib/a/value", "ln -sfn b lib/now", "mkdir lib/new"];
    let ways = ["-c 'bash main.sh lib'", "-s main.sh --allow-read lib"];
    for_each(pairs(&changes, &ways), |(change, way)| {
        let project = Project::new();
        project
            .file(
                "main.sh",
                "[ -x lib/a/value -o -d lib/new ] || cat lib/now/value",
            )
            .file("lib/a/value", "1\n")
            .file("lib/b/value", "2\n")
            .case("p/1", "", "1\n");
        for (step, verdict) in [("ln -s a lib/now", "AC"), (change, "WA")] {
            project.run_tool("sh", &format!("-c '{step}'")).exits(0);
            let line = format!("run p {way} --reuse --report json");
            project.run(&line).verdicts(verdict);
        }
    });
}
