//! Things going wrong around a run.

mod saved_forms;

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Child;

use rustix::process::Signal;

use crate::common::{
    BINARY, LANGUAGES, Outcome, Project, SUM_SH, signal, wait_for_descendant, wait_until,
};

#[test]
fn oversized_and_overnested_configuration_is_refused() {
    let project = Project::sums();
    project
        .file("problem.toml", "#".repeat(17 << 20))
        .run("list")
        .exits(2)
        .says("cap of 16 MiB");
    project
        .file("problem.toml", format!("title = {}", "[".repeat(100_000)))
        .run("list")
        .exits(2)
        .says("problem.toml:1");
}

#[test]
fn odd_things_among_the_tests_are_named_and_never_pass() {
    let make_fifo = |path: &std::path::Path| {
        Outcome::of(std::process::Command::new("mkfifo").arg(path)).exits(0);
    };
    let oddities: [&dyn Fn(&std::path::Path); 3] = [
        &make_fifo,
        &|path| symlink("nowhere", path).unwrap(),
        &|path| symlink(path, path).unwrap(),
    ];
    for make in oddities {
        for (odd, other) in [("3.in", "3.out"), ("3.out", "3.in")] {
            let project = Project::sums();
            make(
                &project
                    .file(&format!("tests/{other}"), "")
                    .path(&format!("tests/{odd}")),
            );
            project.grade("tests -s sum.sh").exits(2).says(odd);
        }
    }
    let project = Project::sums();
    symlink("..", project.path("tests/again")).unwrap();
    project.grade("tests -s sum.sh").exits(2).says("again");
}

#[test]
fn an_unreadable_folder_or_file_is_named() {
    for hidden in ["tests/more", "tests/more/3.in", "tests/more/3.out"] {
        let project = Project::sums();
        project.case("tests/more/3", "1 1\n", "2\n");
        let mut command = project.command_as_user("run tests -s sum.sh");
        project.set_mode(hidden, 0o000);
        let outcome = Outcome::of(&mut command);
        project.set_mode(hidden, 0o700);
        outcome.exits(2).says(hidden).says("Permission denied");
    }
}

/// Starts `line`, and returns once a program that it runs has started `sleep`.
fn until_asleep(project: &Project, line: &str) -> (Child, u32) {
    let harness = project.command(line).spawn().unwrap();
    let pid = wait_for_descendant(harness.id(), "sleep");
    (harness, pid)
}

#[test]
fn a_file_that_vanishes_or_shrinks_mid_run_is_a_judge_error() {
    let padding = "\n".repeat(1 << 20);
    for (file, vanishes, verdicts) in [
        ("2.in", true, "AC JE"),
        ("2.out", true, "AC JE"),
        ("1.in", false, "JE AC"),
        ("1.out", false, "JE AC"),
    ] {
        let project = Project::sums();
        project.case(
            "tests/1",
            format!("1 2\n{padding}"),
            format!("3\n{padding}"),
        );
        project.file(
            "wait.sh",
            format!("{SUM_SH}[ \"$a\" != 1 ] || sleep 20 || true"),
        );
        let (harness, sleeper) = until_asleep(
            &project,
            "run tests -s wait.sh -j 1 --time-limit 30s --report json",
        );
        // The answer is opened once the solution has started, and until then it could be any size.
        wait_until("the first answer is open", || {
            let open = fs::read_dir(format!("/proc/{}/fd", harness.id())).unwrap();
            let mut files = open.flatten().flat_map(|it| fs::read_link(it.path()));
            files.any(|it| it.ends_with("tests/1.out"))
        });
        let path = project.path(&format!("tests/{file}"));
        if vanishes {
            fs::remove_file(path)
        } else {
            fs::write(path, "")
        }
        .unwrap();
        signal(sleeper, Signal::TERM);
        Outcome::after(harness)
            .exits(2)
            .verdicts(verdicts)
            .says(file);
    }
}

#[test]
fn expect_on_a_full_disk_keeps_the_old_file() {
    let project = Project::new();
    project.case("small/1", "", "old\n");
    let script = format!(
        "mkdir tests && mount -t tmpfs -o size=64k tmpfs tests && cp small/* tests\n\
         {BINARY} expect tests --force -c 'seq 100000'; echo \"exit $? with\" $(ls -A tests) $(cat tests/1.out)"
    );
    project.file("full.sh", script);
    project
        .run_tool("unshare", "--map-root-user --mount sh full.sh")
        .says("No space left")
        .says("exit 2 with 1.in 1.out old");
}

#[test]
fn expect_in_a_read_only_folder_says_so() {
    let project = Project::sums();
    let mut command = project.command_as_user("expect tests --force -c 'echo new'");
    project.set_mode("tests", 0o555);
    let outcome = Outcome::of(&mut command);
    project.set_mode("tests", 0o755);
    outcome.exits(2).says("1.out").says("Permission denied");
    assert_eq!(project.read("tests/1.out"), "3\n");
}

#[test]
fn a_kill_during_expect_leaves_the_old_files_alone() {
    let project = Project::sums();
    project.file("half.sh", "seq 100000; sleep 20");
    let before = project.files_in("tests");
    let (mut harness, _) =
        until_asleep(&project, "expect tests --force -s half.sh --time-limit 30s");
    harness.kill().unwrap();
    harness.wait().unwrap();
    assert_eq!(
        (project.files_in("tests"), project.read("tests/1.out")),
        (before, "3\n".to_owned())
    );
}

#[test]
fn a_kill_during_a_build_leaves_nothing_to_be_trusted() {
    let project = Project::sums();
    let compile = r#"['{tool}', '-c', 'echo exit 9 > {out}/main; sleep 20; cp {main} {out}/main']"#;
    project.file(
        LANGUAGES,
        format!("[shell]\ncompile = {compile}\nrun = ['{{tool}}', '{{out}}/main']\n"),
    );
    let (mut harness, _) = until_asleep(&project, "run tests -s sum.sh");
    harness.kill().unwrap();
    harness.wait().unwrap();
    let (harness, sleeper) = until_asleep(&project, "run tests -s sum.sh");
    signal(sleeper, Signal::TERM);
    Outcome::after(harness).exits(0);
}

/// A problem that uses the cache for a build and for a generated input.
fn cached() -> Project {
    let project = Project::new();
    project
        .file("gen.sh", "echo 5 6")
        .file("tests/1.out", "11\n");
    project.file("sum.c", "#include <stdio.h>\nint main(void) { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\", a + b); }");
    project.file(
        "problem.toml",
        "[[generated]]\nname = '1'\ngenerator = 'gen.sh'\nargs = []\n",
    );
    project
}

#[test]
fn runs_can_share_an_empty_cache() {
    let project = cached();
    let runs: Vec<_> = (0..6)
        .map(|_| project.command("run -s sum.c --reuse").spawn().unwrap())
        .collect();
    for run in runs {
        Outcome::after(run).exits(0);
    }
}

#[test]
fn a_corrupt_cache_is_made_again() {
    let project = cached();
    project.grade("-s sum.c --reuse").exits(0);
    for spared in ["seal", ""] {
        for item in walkdir::WalkDir::new(project.cache()).into_iter().flatten() {
            if item.file_type().is_file() && item.file_name() != spared {
                fs::write(item.path(), "7 7").unwrap();
            }
        }
        project
            .grade("-s sum.c --reuse")
            .exits(0)
            .never_says("reused");
    }
}

#[test]
fn an_unusable_cache_names_its_variable() {
    let project = Project::sums();
    project
        .file("../cache", "a file")
        .run("run tests -s sum.sh")
        .exits(2)
        .says("ASSIZE_CACHE_DIR");
}

#[test]
fn a_low_open_files_limit_never_gives_a_wrong_verdict() {
    let project = Project::sums();
    let codes: Vec<_> = (6..=40)
        .map(|limit| {
            let line = format!("-c 'ulimit -n {limit}; exec {BINARY} run tests -s sum.sh -j 8'");
            let outcome = project.run_tool("bash", &line);
            if outcome.code != Some(0) {
                outcome.exits(2).says("ulimit -n").never_says("panic");
            }
            outcome.code
        })
        .collect();
    assert_eq!((codes[0], codes[34]), (Some(2), Some(0)));
}

/// A script that is killed on its first run, and then does `rest`. It needs `marks` writable.
fn killed_once(project: &Project, rest: &str) -> String {
    let mark = project.file("marks/note", "").path("marks/killed");
    format!(
        "mkdir {} 2>/dev/null && kill -KILL $$\n{rest}",
        mark.display()
    )
}

#[test]
fn a_case_in_which_a_program_is_killed_is_run_again_and_not_stored() {
    for (role, flags, rest) in [
        ("solution", "-s once.sh", SUM_SH),
        ("checker", "-s sum.sh --checker once.sh", "exit 0"),
    ] {
        let project = Project::sums();
        project.file("once.sh", killed_once(&project, rest));
        let line = format!("tests {flags} --allow-write marks --filter 1 --reuse");
        let first = project.grade(&line);
        first
            .exits(0)
            .says(&format!("the {role} was killed from outside"));
        assert_eq!(first.case()["rerun"], true);
        project.grade(&line).exits(0).never_says("reused");
    }
}

#[test]
fn a_solution_that_always_kills_itself_is_a_runtime_error() {
    let project = Project::sums();
    project.file("killed.sh", "kill -KILL $$");
    for _ in 0..2 {
        let outcome = project.grade("tests -s killed.sh --reuse");
        outcome
            .exits(1)
            .verdicts("RE RE")
            .says("run again alone")
            .never_says("reused");
    }
}

#[test]
fn a_compiler_that_is_killed_gets_a_second_try_and_then_a_compile_error() {
    let project = Project::sums();
    let table = "[shell]\ncompile = ['{tool}', '{main}']\nrun = ['echo', '3']\n";
    project
        .file(LANGUAGES, table)
        .file("once.sh", killed_once(&project, "exit 0"))
        .file("always.sh", "kill -KILL $$")
        .file("crash.sh", "kill -SEGV $$")
        .grade("tests -s once.sh -s always.sh -s crash.sh --allow-write marks --filter 1")
        .exits(1)
        .verdicts("AC | CE | CE")
        .says("more memory than");
}

#[test]
fn an_interrupt_is_no_fault_of_the_jurys() {
    for sleeper in [
        "graders/sum.sh",
        "output_validators/check.sh",
        "submissions/accepted/b.sh",
    ] {
        let project = Project::new();
        project
            .file(
                "problem.yaml",
                "name: Sum\ntype: scoring\nvalidation: custom\n",
            )
            .file(".timelimit", "30\n")
            .file("data/secret/1.in", "1 2\n")
            .file("data/secret/1.ans", "3\n")
            .file("data/secret/testdata.yaml", "grading: custom\n")
            .file("graders/sum.sh", "echo AC 1")
            .file("output_validators/check.sh", "exit 42")
            .file("submissions/accepted/a.sh", SUM_SH)
            .file(sleeper, "sleep 20; exit 0");
        let (harness, _) = until_asleep(&project, "run -j 1 --report json");
        signal(harness.id(), Signal::INT);
        let outcome = Outcome::after(harness);
        let json = outcome.exits(130).never_says("JE").json();
        assert_eq!(json["runs"][0]["unfinished"], true, "{sleeper}");
    }
}

#[test]
fn a_tool_that_an_interrupt_ends_is_not_called_broken() {
    let project = Project::sums();
    let table = "[shell]\nlocate = ['-c', 'sleep 20; exit 1']\n";
    project.file(LANGUAGES, table);
    let (harness, sleeper) = until_asleep(&project, "run tests -s sum.sh -j 1 --report json");
    signal(harness.id(), Signal::INT);
    signal(sleeper, Signal::TERM);
    let outcome = Outcome::after(harness);
    outcome
        .exits(130)
        .verdicts("SKIP")
        .never_says("does not work");
}
