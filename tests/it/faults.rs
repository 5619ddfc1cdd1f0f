//! Files as people save them, and things going wrong around a run.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Child;

use rustix::process::Signal;

use crate::common::{BINARY, Outcome, Project, SUM_SH, descendants, signal, wait_until};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(unit)
        .collect()
}

/// The ways in which editors, Windows and PowerShell save `text`.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    vec![
        format!("\u{feff}{text}").into(),
        utf16(&crlf, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        crlf.into(),
        text.replace(' ', "\t").replace('\n', " \n").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_saved_form_gives_the_clean_files_result() {
    let config = "checker = 'float:0.5'\n[limits]\ntime = '1.5s'\n";
    for ((config, input), answer) in forms(config)
        .into_iter()
        .zip(forms("1 2\n"))
        .zip(forms("3.25\n"))
    {
        let project = Project::new();
        project
            .file("zadanie ż/problem.toml", config)
            .file("sum 和.sh", SUM_SH);
        project
            .file("zadanie ż/tests/A b.IN", input)
            .file("zadanie ż/tests/A b.OUT", answer);
        for clutter in [".DS_Store", "A b.IN~", "#x.in#", "__MACOSX/._x.in"] {
            project.file(&format!("zadanie ż/tests/{clutter}"), "junk");
        }
        assert_eq!(
            project
                .grade("-s 'sum 和.sh'")
                .exits(0)
                .verdicts("AC")
                .case()["time_limit_ms"],
            1500.0
        );
    }
}

#[test]
fn a_converted_file_is_named_and_a_checker_gets_it_converted_too() {
    let project = Project::new();
    project
        .case(
            "tests/1",
            utf16("1 2\r\n", u16::to_le_bytes),
            "\u{feff}3\r\n",
        )
        .file("sum.sh", SUM_SH);
    project
        .grade("tests -s sum.sh")
        .exits(0)
        .says("tests/1.in is UTF-16")
        .says("tests/1.out starts with a byte-order mark");
    project.file(
        "check.sh",
        "cmp \"$2\" \"$3\" && [ \"$(cat \"$1\")\" = '1 2' ]",
    );
    project.grade("tests -s sum.sh --checker check.sh").exits(0);
}

#[test]
fn binary_problems_and_exact_keep_every_byte() {
    let project = Project::new();
    project
        .case("tests/1", b"\xff\xfe\r\n\0", "5")
        .file("problem.toml", "binary = true");
    project.grade("-c 'wc -c'").exits(0).never_says("note:");
    project
        .case("tests/1", "", "\u{feff}5\n")
        .file("problem.toml", "checker = 'exact'");
    project
        .grade("-c 'echo 5'")
        .exits(1)
        .says("byte-order mark");
}

#[test]
fn an_ambiguous_encoding_is_refused_by_name() {
    let project = Project::sums();
    project.file("tests/1.out", &utf16("3\r\n", u16::to_le_bytes)[2..]);
    project
        .grade("tests -s sum.sh")
        .exits(2)
        .verdicts("JE AC")
        .says("UTF-16 without a byte-order mark");
    project
        .file("problem.toml", b"\ntitle = '\xb3'\n")
        .run("list")
        .exits(2)
        .says("problem.toml:2")
        .says("UTF-8");
}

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
        assert!(
            std::process::Command::new("mkfifo")
                .arg(path)
                .status()
                .unwrap()
                .success()
        )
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
        fs::set_permissions(project.path(hidden), fs::Permissions::from_mode(0o000)).unwrap();
        let outcome = Outcome::of(&mut command);
        fs::set_permissions(project.path(hidden), fs::Permissions::from_mode(0o700)).unwrap();
        outcome.exits(2).says(hidden).says("Permission denied");
    }
}

/// Starts `line`, and returns once a program that it runs has started `sleep`.
fn until_asleep(project: &Project, line: &str) -> (Child, u32) {
    let harness = project.command(line).spawn().unwrap();
    let sleeper = || {
        descendants(harness.id())
            .into_iter()
            .find(|(_, name)| name == "sleep")
    };
    wait_until("it sleeps", || sleeper().is_some());
    let pid = sleeper().unwrap().0;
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
        let path = project.path(&format!("tests/{file}"));
        if vanishes {
            fs::remove_file(path)
        } else {
            fs::write(path, "")
        }
        .unwrap();
        signal(sleeper, Signal::TERM);
        Outcome::from(harness.wait_with_output().unwrap())
            .exits(2)
            .verdicts(verdicts)
            .says(file);
    }
}

fn names(project: &Project, folder: &str) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(project.path(folder))
        .unwrap()
        .map(|item| item.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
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
    Outcome::of(&mut project.command_of("unshare".as_ref(), "--map-root-user --mount sh full.sh"))
        .says("No space left")
        .says("exit 2 with 1.in 1.out old");
}

#[test]
fn expect_in_a_read_only_folder_says_so() {
    let project = Project::sums();
    let mut command = project.command_as_user("expect tests --force -c 'echo new'");
    fs::set_permissions(project.path("tests"), fs::Permissions::from_mode(0o555)).unwrap();
    let outcome = Outcome::of(&mut command);
    fs::set_permissions(project.path("tests"), fs::Permissions::from_mode(0o755)).unwrap();
    outcome.exits(2).says("1.out").says("Permission denied");
    assert_eq!(project.read("tests/1.out"), "3\n");
}

#[test]
fn a_kill_during_expect_leaves_the_old_files_alone() {
    let project = Project::sums();
    project.file("half.sh", "seq 100000; sleep 20");
    let before = names(&project, "tests");
    let (mut harness, _) =
        until_asleep(&project, "expect tests --force -s half.sh --time-limit 30s");
    harness.kill().unwrap();
    harness.wait().unwrap();
    assert_eq!(
        (names(&project, "tests"), project.read("tests/1.out")),
        (before, "3\n".to_owned())
    );
}

#[test]
fn a_kill_during_a_build_leaves_nothing_to_be_trusted() {
    let project = Project::sums();
    let compile = r#"['{tool}', '-c', 'echo exit 9 > {out}/main; sleep 20; cp {main} {out}/main']"#;
    project.file(
        "../config/assize/languages.toml",
        format!("[shell]\ncompile = {compile}\nrun = ['{{tool}}', '{{out}}/main']\n"),
    );
    let (mut harness, _) = until_asleep(&project, "run tests -s sum.sh");
    harness.kill().unwrap();
    harness.wait().unwrap();
    let (harness, sleeper) = until_asleep(&project, "run tests -s sum.sh");
    signal(sleeper, Signal::TERM);
    Outcome::from(harness.wait_with_output().unwrap()).exits(0);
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
        Outcome::from(run.wait_with_output().unwrap()).exits(0);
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
            let outcome = Outcome::of(&mut project.command_of("bash".as_ref(), &line));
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
        .file("../config/assize/languages.toml", table)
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
        let outcome = Outcome::from(harness.wait_with_output().unwrap());
        let json = outcome.exits(130).never_says("JE").json();
        assert_eq!(json["runs"][0]["unfinished"], true, "{sleeper}");
    }
}

#[test]
fn a_tool_that_an_interrupt_ends_is_not_called_broken() {
    let project = Project::sums();
    let table = "[shell]\nlocate = ['-c', 'sleep 20; exit 1']\n";
    project.file("../config/assize/languages.toml", table);
    let (harness, sleeper) = until_asleep(&project, "run tests -s sum.sh -j 1 --report json");
    signal(harness.id(), Signal::INT);
    signal(sleeper, Signal::TERM);
    let outcome = Outcome::from(harness.wait_with_output().unwrap());
    outcome
        .exits(130)
        .verdicts("SKIP")
        .never_says("does not work");
}
