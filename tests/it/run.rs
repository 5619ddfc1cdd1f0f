//! `assize run` and `list`: verdicts, exit codes, and what a person sees.

use crate::common::{Outcome, Project, SUM_SH};

#[test]
fn a_right_solution_passes_and_the_report_has_the_promised_shape() {
    let project = Project::sums();
    let json = project
        .grade("tests -s sum.sh")
        .exits(0)
        .verdicts("AC AC")
        .json();
    let (run, case) = (&json["runs"][0], &json["runs"][0]["cases"][0]);
    assert_eq!(
        (&json["schema"], &json["passed"]),
        (&1.into(), &true.into())
    );
    assert_eq!(
        (&run["solution"], &run["verdict"]),
        (&"sum.sh".into(), &"AC".into())
    );
    assert_eq!(
        (run["score"].as_f64(), run["max_score"].as_f64()),
        (Some(100.0), Some(100.0))
    );
    assert_eq!(case["name"], "1");
    for measure in ["cpu_ms", "wall_ms", "memory_kib"] {
        assert!(case[measure].as_f64().unwrap() > 0.0, "{measure}");
    }
}

#[test]
fn a_wrong_answer_shows_the_difference_and_a_command_that_repeats_it() {
    let project = Project::sums();
    project.case("tests/it's [odd]", "4 5\n", "8\n");
    let outcome = project.run("run tests -c 'bash sum.sh' --time-limit 3s");
    outcome.exits(1).says("line 1: expected 8, got 9");
    let command = outcome
        .stdout
        .lines()
        .find_map(|line| line.trim().strip_prefix("rerun: assize run "));
    let again = project.grade(command.unwrap());
    assert_eq!(
        again.exits(1).verdicts("WA").case()["time_limit_ms"],
        3000.0
    );
}

#[test]
fn a_runtime_error_shows_the_status_or_signal_and_the_end_of_stderr() {
    let project = Project::sums();
    project.file(
        "status.sh",
        format!("{SUM_SH}seq 1000 >&2; echo last words >&2; exit 3"),
    );
    project.file("signal.sh", "kill -ABRT $$");
    project
        .run("run tests -s status.sh")
        .exits(1)
        .says("RE")
        .says("status 3")
        .says("last words")
        .never_says("│ 500");
    project
        .grade("tests -s signal.sh")
        .exits(1)
        .verdicts("RE RE")
        .says("SIGABRT");
}

#[test]
fn stderr_does_not_fail_a_right_answer() {
    let project = Project::sums();
    project.file(
        "noisy.sh",
        format!("head -c 50000000 /dev/zero >&2\n{SUM_SH}"),
    );
    project
        .grade("tests -s noisy.sh")
        .exits(0)
        .verdicts("AC AC");
}

#[test]
fn nothing_to_judge_is_never_a_pass() {
    let project = Project::sums();
    project
        .file("empty/notes.txt", "")
        .file("no-answer/1.in", "1 2\n");
    project
        .case("orphan/1", "1 2\n", "3\n")
        .file("orphan/2.out", "3\n");
    for (line, cause) in [
        ("empty -s sum.sh", "no "),
        ("absent -s sum.sh", "absent"),
        ("tests -s sum.sh --filter 'z*'", "matches no case"),
        ("tests -s sum.sh --filter 1 --filter z", "matches no case"),
        ("no-answer -s sum.sh", "no expected output"),
        ("orphan -s sum.sh", "2.out"),
        ("tests", "no solution"),
        ("tests -s absent.cpp", "absent.cpp"),
        ("tests -c no-such-command", "not found"),
    ] {
        let outcome = project.grade(line);
        assert_eq!(outcome.exits(2).json()["passed"], false, "{line}");
        assert!(outcome.stderr.contains(cause), "{line}: {}", outcome.stderr);
    }
}

#[test]
fn bad_flags_are_usage_errors_with_a_remedy() {
    let project = Project::sums();
    for (flags, remedy) in [
        ("--time-limit 2", "`2s`"),
        ("--memory-limit 256", "`256MiB`"),
        ("--checker float:x", "float:1e-6"),
        ("--time-scale nan", "1.5"),
        ("-j 0", "1..=1024"),
        ("--solver courir", "courier"),
        ("-c \"'\"", "quote"),
        ("--input-file ../x", "input.txt"),
    ] {
        project
            .run(&format!("run tests -s sum.sh {flags}"))
            .exits(2)
            .says(remedy);
    }
}

#[test]
fn a_broken_problem_outranks_a_failure_and_stops_no_other() {
    let project = Project::new();
    project.file("sum.sh", SUM_SH);
    project.case("problems/a/tests/1", "1 2\n", "3\n").file(
        "problems/a/problem.toml",
        "title = 'A'\n[limits]\ntme = '1s'\n",
    );
    project
        .case("problems/deep/b/tests/1", "1 2\n", "4\n")
        .file("problems/deep/b/problem.toml", "");
    project
        .grade("-s sum.sh")
        .exits(2)
        .verdicts("WA")
        .says("problem.toml:3")
        .says("did you mean `time`");
}

#[test]
fn no_problem_or_case_is_passed_over_for_its_name() {
    let project = Project::new();
    project
        .case("problems/target/tests/1", "x", "y")
        .case("problems/venv/tests/1", "x", "x");
    project
        .file("problems/venv/tests/2.in.txt", "x")
        .file("problems/venv/tests/2.out.txt", "y");
    project.grade("-c cat").exits(1).verdicts("WA | AC WA");
}

#[test]
fn a_key_in_the_wrong_place_is_told_where_it_goes() {
    let project = Project::sums();
    for (config, help) in [
        ("time = '2s'", "under [limits]"),
        ("[limits]\nchecker = 'exact'", "above the first [table]"),
        ("[solutions]\npath = 'sum.sh'", "[[solutions]]"),
        ("solver = 'curier'", "\n  help: "),
    ] {
        project
            .file("problem.toml", config)
            .run("list")
            .exits(2)
            .says(help);
    }
}

#[test]
fn a_report_never_replaces_what_is_graded() {
    let project = Project::sums();
    for file in ["tests/1.out", "tests/1.in", "sum.sh"] {
        let before = project.read(file);
        project
            .run(&format!("run tests -s sum.sh --report json={file}"))
            .exits(2);
        assert_eq!(project.read(file), before);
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
fn order_is_natural_whatever_the_jobs() {
    let project = Project::new();
    for problem in ["p10", "p2"] {
        for case in [10, 2, 1] {
            project.case(
                &format!("{problem}/tests/t{case}"),
                "x".repeat(case),
                "x".repeat(case),
            );
        }
    }
    for jobs in [1, 5] {
        let json = project.grade(&format!("-c cat -j {jobs}")).exits(0).json();
        let names = |run: &serde_json::Value| {
            (0..3)
                .map(|case| format!("{}{}", run["problem"], run["cases"][case]["name"]))
                .collect::<String>()
        };
        let order: String = json["runs"].as_array().unwrap().iter().map(names).collect();
        assert_eq!(order.replace('"', ""), "p2t1p2t2p2t10p10t1p10t2p10t10");
    }
}

#[test]
fn filters_pick_names_globs_folders_and_problems() {
    let project = Project::new();
    for case in ["a/tests/small/1", "a/tests/large/1", "b/tests/small/2"] {
        project.case(case, "", "");
    }
    for (filter, verdicts) in [
        ("small/1", "AC"),
        ("'small/*'", "AC | AC"),
        ("large", "AC"),
        ("a", "AC AC"),
        ("'b/*'", "AC"),
    ] {
        project
            .grade(&format!("-c cat --filter {filter}"))
            .exits(0)
            .verdicts(verdicts);
    }
}

#[test]
fn fail_fast_skips_the_rest() {
    let project = Project::sums();
    project
        .case("tests/2", "1 1\n", "3\n")
        .case("tests/3", "1 1\n", "2\n");
    project
        .grade("tests -s sum.sh -j 1 --fail-fast")
        .exits(1)
        .verdicts("AC WA SKIP");
}

#[test]
fn the_checker_flag_overrides_the_problem() {
    let project = Project::new();
    project
        .case("tests/1", "1.0001  2\n", "1.0001 2\r\n")
        .file("problem.toml", "checker = 'lines'");
    project
        .grade("-c cat")
        .exits(1)
        .says("only whitespace differs");
    project.grade("-c cat --checker tokens").exits(0);
    project.grade("-c 'echo 1.0001 2'").exits(0);
    project
        .grade("-c 'echo 1.0001 2' --checker exact")
        .exits(1)
        .says("CRLF");
    project.grade("-c 'echo 1 2' --checker float:1e-3").exits(0);
    project
        .grade("-c 'echo nan 2' --checker float:1e-3")
        .exits(1);
}

#[test]
fn huge_and_hostile_output_is_shown_briefly_and_as_text() {
    let project = Project::new();
    project.case("tests/1", "", "1\n");
    project.file(
        "line.sh",
        r"printf '\033[2J\377'; head -c 10000000 /dev/zero | tr '\0' x; printf '\033]0;x\007' >&2",
    );
    project.file("lines.sh", "yes | head -c 100000000");
    for solution in ["line.sh", "lines.sh"] {
        let outcome = project.run(&format!(
            "run tests -s {solution} --output-limit 200MB --time-limit 20s"
        ));
        assert!(
            outcome.exits(1).says("WA").never_says("\x1b").stdout.len() < 2000,
            "{}",
            outcome.stdout
        );
    }
}

#[test]
fn colour_can_be_forced_and_forbidden() {
    let project = Project::sums();
    let run = |forbid| {
        Outcome::of(
            project
                .command("run tests -s sum.sh")
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", forbid),
        )
    };
    run("").says("\x1b[");
    run("1").exits(0).never_says("\x1b[");
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_true() {
    let project = Project::sums();
    for (command, code) in [
        ("run tests -s sum.sh", 0),
        ("run tests -c cat --report json", 1),
        ("list tests", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Outcome::of(project.command(command).stdout(writer))
            .exits(code)
            .never_says("panic");
    }
}

#[test]
fn run_writes_nothing_into_the_problem() {
    let project = Project::sums();
    project.file(
        "litter.sh",
        format!("echo x > litter.txt || exit 1\n{SUM_SH}"),
    );
    let listing = || walkdir::WalkDir::new(&project.root).into_iter().count();
    let before = listing();
    project
        .grade("tests -s litter.sh -c 'bash litter.sh'")
        .exits(0);
    assert_eq!(listing(), before);
}

#[test]
fn declared_solutions_pass_by_doing_what_was_declared() {
    let project = Project::sums();
    project.file("wrong.sh", "echo 3");
    let declare = |verdict| {
        format!(
            "[[solutions]]\npath = 'sum.sh'\n[[solutions]]\npath = 'wrong.sh'\nexpect = '{verdict}'\n"
        )
    };
    project
        .file("problem.toml", declare("WA"))
        .grade("")
        .exits(0)
        .verdicts("AC AC | AC WA");
    project
        .file("problem.toml", declare("TLE"))
        .grade("")
        .exits(1);
}

#[test]
fn a_failed_dependency_skips_its_dependents() {
    let project = Project::new();
    project
        .case("tests/a/1", "x", "x")
        .case("tests/b/1", "x", "y")
        .case("tests/c/1", "x", "x");
    let group = |name, points, depends| {
        format!(
            "[[groups]]\nname = '{name}'\ncases = '{name}/*'\npoints = {points}\ndepends = [{depends}]\n"
        )
    };
    project.file(
        "problem.toml",
        group("a", 30, "") + &group("b", 20, "") + &group("c", 50, "'b'"),
    );
    let json = project
        .grade("-c cat")
        .exits(1)
        .verdicts("AC WA SKIP")
        .json();
    assert_eq!(json["runs"][0]["score"], 30.0);
}

#[test]
fn list_shows_problems_and_cases() {
    let project = Project::sums();
    project.file(
        "problem.toml",
        "title = 'Sums'\n[limits]\ntime = '1500ms'\n",
    );
    project.run("list").exits(0).says("Sums").says("1.5 s");
    let json = project.run("list --report json").exits(0).json();
    assert_eq!(json["problems"][0]["cases"][1]["name"], "2");
    project.run("list absent").exits(2);
}

#[test]
fn solve_reads_stdin_and_names_the_line_of_bad_input() {
    let project = Project::new();
    let solve = |input: &[u8]| project.run_with_input("solve attractions", input);
    assert_eq!(solve(b"2 1 0\n1 2 7\n0\n").exits(0).stdout, "7\n");
    let utf16: Vec<u8> = "\u{feff}2 1 0\r\n1 2 7\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(solve(&utf16).exits(0).stdout, "7\n");
    assert_eq!(
        solve(b"2 1 0\n1 2 x\n0\n").exits(2).says("line 2").stdout,
        ""
    );
}

#[test]
fn a_built_in_solver_is_graded_like_any_solution() {
    let project = Project::new();
    project
        .case("tests/good", "2 1 0\n1 2 7\n0\n", "7\n")
        .case("tests/short", "2 1 0\n1 2", "7\n");
    project
        .grade("--solver attractions")
        .exits(1)
        .verdicts("AC RE");
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    let project = Project::new();
    for shell in ["bash", "zsh", "fish"] {
        project
            .run(&format!("completions {shell}"))
            .exits(0)
            .says("memory-limit");
    }
    project.run("man").exits(0).says(".TH assize 1");
    project.run("man pages").exits(0);
    assert!(project.read("pages/assize-run.1").contains("fail\\-fast"));
}
