//! The end of every process, and signals that reach the harness or a launcher.

use rustix::process::Signal;

use super::program;
use crate::common::{Outcome, descendants, is_alive, signal, wait_for_descendant, wait_until};

/// Leaves a process behind that is named `straggler`, has left its group and ignores SIGTERM.
const STRAGGLE: &str = "if (!fork()) { setsid(); signal(SIGTERM, SIG_IGN); if (!fork()) { prctl(PR_SET_NAME, \"straggler\"); sleep(60); } _exit(0); } wait(0);";

#[test]
fn no_process_outlives_its_case() {
    for mode in ["auto", "off"] {
        let project = program(&format!(
            "sigset_t s; int n; sigemptyset(&s); sigaddset(&s, SIGUSR1); sigprocmask(SIG_BLOCK, &s, 0); {STRAGGLE} sigwait(&s, &n)"
        ));
        let harness = project
            .command(&format!(
                "run tests -s main.c --time-limit 30s --sandbox {mode}"
            ))
            .spawn()
            .unwrap();
        let straggler = wait_for_descendant(harness.id(), "straggler");
        signal(wait_for_descendant(harness.id(), "main"), Signal::USR1);
        Outcome::after(harness).exits(0);
        assert!(!is_alive(straggler), "{mode}");
    }
}

#[test]
fn no_process_outlives_the_harness_and_an_interrupt_prints_what_was_graded() {
    let project = program(&format!(
        "if (getchar() == 'h') {{ {STRAGGLE} sleep(60); }}"
    ));
    project
        .case("tests/2", "hang", "ok\n")
        .case("tests/3", "3", "ok\n");
    for mode in ["auto", "off"] {
        for how in [Signal::INT, Signal::TERM, Signal::KILL] {
            let line =
                format!("run tests -s main.c -j 1 --time-limit 30s --sandbox {mode} --report json");
            let harness = project.command(&line).spawn().unwrap();
            wait_for_descendant(harness.id(), "straggler");
            let family = descendants(harness.id());
            signal(harness.id(), how);
            let outcome = Outcome::after(harness);
            if how != Signal::KILL {
                assert_eq!(outcome.exits(130).verdicts("AC").json()["passed"], false);
            }
            wait_until("all have ended", || {
                family.iter().all(|&(pid, _)| !is_alive(pid))
            });
        }
    }
}

#[test]
fn a_launcher_that_dies_costs_one_case_and_leaves_nothing() {
    let project = program(&format!(
        "if (getchar() == 'h') {{ {STRAGGLE} sleep(60); }}"
    ));
    project
        .case("tests/1", "hang", "ok\n")
        .case("tests/2", "", "ok\n");
    project.grade("tests -s main.c --filter 2").exits(0);
    for mode in ["auto", "off"] {
        let harness = project
            .command(&format!(
                "run tests -s main.c -j 1 --time-limit 30s --sandbox {mode} --report json"
            ))
            .spawn()
            .unwrap();
        let straggler = wait_for_descendant(harness.id(), "straggler");
        let is_its_parent = |&(pid, _): &(u32, String)| {
            descendants(pid)
                .iter()
                .any(|&(child, _)| child == straggler)
        };
        signal(
            descendants(harness.id())
                .into_iter()
                .rfind(|found| found.1 == "assize-launcher" && is_its_parent(found))
                .unwrap()
                .0,
            Signal::KILL,
        );
        Outcome::after(harness)
            .exits(2)
            .verdicts("JE AC")
            .says("launcher");
        assert!(!is_alive(straggler), "{mode}");
    }
}

#[test]
fn a_suspended_harness_does_not_cause_a_tle() {
    // It writes more than a pipe holds, but only once the harness is suspended.
    let project = program(
        "prctl(PR_SET_NAME, \"writer\"); while (access(\"gate/open\", F_OK)) usleep(5000);\
         for (int i = 0; i < 1 << 22; i++) putchar(' ')",
    );
    let harness = project
        .file("gate/keep", "")
        .command("run tests -s main.c --time-limit 1s --allow-read gate --report json")
        .spawn()
        .unwrap();
    let writer = wait_for_descendant(harness.id(), "writer");
    signal(harness.id(), Signal::STOP);
    project.file("gate/open", "");
    wait_until("the wall-clock cap ends it", || !is_alive(writer));
    signal(harness.id(), Signal::CONT);
    Outcome::after(harness).verdicts("AC");
}
