//! Processes of a solution that talk to a manager.

use crate::common::{Outcome, Project};

/// Process 0 is told both numbers, and process 1 is told its answer and must double that.
const MANAGER: &str = r#"read -r a b
exec 4>"$2" 3<"$1" 6>"$4" 5<"$3"
say() { echo "$1"; echo "$2" >&2; exit 0; }
echo "$a $b" >&4
read -r sum <&3 || say 0 "process 0 was silent"
[ "$sum" = $((a + b)) ] || say 0 "wrong sum"
echo "$sum" >&6
read -r twice <&5 || say 0 "process 1 was silent"
[ "$twice" = $((2 * sum)) ] || say 0.5 "half right"
say 1 fine
"#;
const OPEN: &str = "exec <\"$1\" >\"$2\"; shift 2\n";
const FIRST: &str = "read -r a b; echo $((a + b))";
const SECOND: &str = "read -r sum; echo $((2 * sum))";

fn task(manager: &str, settings: &str, cases: usize) -> Project {
    let project = Project::new();
    project.file(
        "problem.toml",
        format!(
            "manager = {{ program = 'manager.sh', {settings} }}\n[limits]\nchecker_time = '1s'\n"
        ),
    );
    project.file("manager.sh", manager);
    for case in 0..cases {
        project.file(&format!("tests/{case}.in"), format!("{case} 5\n"));
    }
    project
}

fn solution(start: &str, first: &str, second: &str) -> String {
    format!("{start}if [ \"$1\" = 0 ]; then {first}; else {second}; fi\n")
}

fn grade(project: &Project, solution: &str, flags: &str) -> Outcome {
    project
        .file("sol.sh", solution)
        .grade(&format!(". -s sol.sh {flags}"))
}

fn all(verdict: &str, cases: usize) -> String {
    vec![verdict; cases].join(" ")
}

/// Sixteen cases at once keep far more processes waiting for a CPU than there are CPUs.
#[test]
fn the_verdict_follows_cause_under_load() {
    const CASES: usize = 32;
    for (settings, start) in [("processes = 2, fifos = true", OPEN), ("processes = 2", "")] {
        let project = task(MANAGER, settings, CASES);
        for (first, second, verdict, message) in [
            (FIRST, SECOND, "AC", "fine"),
            (FIRST, "read -r sum; echo 1", "PA", "half right"),
            (
                "read -r a b; exit 3",
                SECOND,
                "RE",
                "process 0: exited with status 3",
            ),
            (
                FIRST,
                "kill -SEGV $$",
                "RE",
                "process 1: was killed by signal 11",
            ),
            (
                "read -r a b; echo -1; exit 3",
                "read -r sum || exit 4",
                "WA",
                "wrong sum",
            ),
            // Process 1 crashes only because the manager has gone.
            ("echo -1", "read -r sum || exit 4", "WA", "wrong sum"),
            (
                &format!("{FIRST}; exit 3"),
                SECOND,
                "RE",
                "process 0: exited with status 3",
            ),
            (FIRST, "exit 0", "WA", "process 1 was silent"),
        ] {
            let outcome = grade(
                &project,
                &solution(start, first, second),
                "-j 16 --time-limit 10s",
            );
            outcome.verdicts(&all(verdict, CASES)).says(message);
        }
    }
}

#[test]
fn a_deadlock_is_the_solutions_time_limit() {
    let project = task(MANAGER, "processes = 2, fifos = true", 8);
    let flags = "-j 8 --time-limit 100ms";
    let waits = solution(OPEN, "read -r a b; read -r more", SECOND);
    grade(&project, &waits, flags)
        .exits(1)
        .verdicts(&all("TLE", 8))
        .says("flush the output");
    // The manager waits for the one FIFO to be opened, and the solution for the other.
    project.file(
        "manager.sh",
        MANAGER.replace(r#"4>"$2" 3<"$1""#, r#"3<"$1" 4>"$2""#),
    );
    grade(&project, &solution(OPEN, FIRST, SECOND), flags)
        .exits(1)
        .verdicts(&all("TLE", 8));
}

#[test]
fn a_fifo_that_is_never_opened_is_blamed_on_who_did_not_open_it() {
    let project = task(MANAGER, "processes = 2, fifos = true", 16);
    let run = |solution: &str, limit: &str| {
        grade(&project, solution, &format!("-j 16 --time-limit {limit}"))
    };
    run("exit 0\n", "10s")
        .exits(1)
        .verdicts(&all("WA", 16))
        .says("process 0 was silent");
    run("exit 3\n", "10s").exits(1).verdicts(&all("RE", 16));
    run("exec sleep 100\n", "100ms")
        .exits(1)
        .verdicts(&all("TLE", 16));
    let right = solution(OPEN, FIRST, SECOND);
    project.file("manager.sh", "echo 0; echo 'no need to ask' >&2\n");
    run(&right, "10s").exits(1).verdicts(&all("WA", 16));
    project.file("manager.sh", "exec sleep 100\n");
    run(&right, "100ms")
        .exits(2)
        .verdicts(&all("JE", 16))
        .says("the manager manager.sh hung");
}

#[test]
fn a_managers_crash_is_no_fault_of_the_solution() {
    let crashes = MANAGER.replace("echo \"$sum\" >&6", "kill -SEGV $$");
    for (settings, start) in [("processes = 2, fifos = true", OPEN), ("processes = 2", "")] {
        let project = task(&crashes, settings, 32);
        let outcome = grade(
            &project,
            &solution(start, FIRST, "read -r sum || exit 4"),
            "-j 16 --time-limit 10s",
        );
        outcome
            .exits(2)
            .verdicts(&all("JE", 32))
            .says("the manager manager.sh was killed by signal 11");
    }
}

#[test]
fn fifos_work_either_way_round_and_carry_much() {
    // As older managers do, this one writes to its first FIFO. It closes that before it reads.
    let manager = "seq 300000 >\"$1\"\nread -r lines <\"$2\"\n[ \"$lines\" = 300000 ] && cmp -s input.txt - && echo 1 || echo 0\n";
    let project = task(manager, "fifos = true", 4);
    grade(&project, "[ $# = 2 ] && wc -l <\"$2\" >\"$1\"\n", "").exits(0);
    grade(&project, "cat \"$2\" >/dev/null; exit 3\n", "").verdicts(&all("RE", 4));
    project.file(
        "manager.sh",
        ": >\"$2\"\nread -r lines <\"$1\"\necho $((lines + 1))\n",
    );
    grade(&project, "wc -l <\"$1\" >\"$2\"\n", "").exits(0);
}

#[test]
fn times_add_up_and_memory_is_limited_for_each_process() {
    let project = task(
        "exec 3<\"$1\" 4<\"$3\" 5<\"$5\"; cat <&3; cat <&4; cat <&5; echo 1\n",
        "processes = 3",
        1,
    );
    let source = "#include <stdlib.h>\n#include <string.h>\n#include <time.h>\nchar *volatile kept;\n\
                  int main() { kept = malloc(40 << 20); memset(kept, 1, 40 << 20); while (clock() < CLOCKS_PER_SEC * 0.4); }\n";
    project.file("sol.c", source);
    let grade = |flags: &str| project.grade(&format!(". -s sol.c {flags}"));
    let passed = grade("--time-limit 5s --memory-limit 64MiB");
    assert!(passed.exits(0).case()["cpu_ms"].as_f64().unwrap() >= 1150.0);
    grade("--time-limit 1s")
        .verdicts("TLE")
        .says("the 3 processes together used");
    grade("--time-limit 5s --memory-limit 32MiB").verdicts("MLE");
}

#[test]
fn processes_share_no_file_and_see_no_fifo_but_their_own() {
    let project = task(MANAGER, "processes = 2, fifos = true", 1);
    let places = "note /tmp/note /dev/shm/note \"$HOME/note\"";
    let first = format!("for place in {places}; do echo secret >\"$place\"; done; {FIRST}");
    let second = format!(
        "read -r sum; cat {places} 2>/dev/null | grep -q secret && exit 5; \
         [ $(find . /tmp /dev/shm -type p | sed 's|.*/||' | sort -u | wc -l) = 2 ] || exit 6; \
         grep -qa manager.s[h] /proc/*/cmdline && exit 7; echo $((2 * sum))"
    );
    grade(
        &project,
        &solution(OPEN, &first, &second),
        "--sandbox required",
    )
    .exits(0);
}

#[test]
fn a_failure_shows_who_said_what_and_other_commands_know_the_task() {
    let project = task(MANAGER, "processes = 2", 1);
    let outcome = grade(&project, &solution("", FIRST, "read -r sum; echo 1"), "");
    assert_eq!(
        outcome.case()["detail"]["transcript"],
        "0< 0 5\n0> 5\n1< 5\n1> 1"
    );
    project
        .file("right.sh", solution("", FIRST, SECOND))
        .file("gen.sh", "echo $1 1\n");
    assert_eq!(
        project.run("list . --json").json()["problems"][0]["task"],
        "communication"
    );
    project
        .run("verify .")
        .exits(0)
        .says("`manager.sh` rejects empty and garbage outputs");
    project
        .run("stress . -s right.sh --generator gen.sh --runs 5")
        .exits(0);
    project
        .run("stress . -s sol.sh --generator gen.sh --runs 5")
        .exits(1)
        .says("half right");
    project
        .run("run . -s sol.sh --checker tokens")
        .exits(2)
        .says("the verdict comes from the manager");
    project
        .run("run . --outputs tests")
        .exits(2)
        .says("--outputs would be ignored");
}
