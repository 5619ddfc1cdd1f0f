//! Time, memory and output limits.

mod processes;

use crate::common::{BINARY, Outcome, Project, SUM_SH, with_own_settings};

const PRELUDE: &str = "#define _GNU_SOURCE\n#include <pthread.h>\n#include <signal.h>\n#include <stdio.h>\n\
    #include <stdlib.h>\n#include <string.h>\n#include <sys/mman.h>\n#include <sys/prctl.h>\n\
    #include <sys/wait.h>\n#include <time.h>\n#include <unistd.h>\n\
    void *burn(void *ms) { struct timespec t; do clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);\n\
        while (t.tv_sec * 1000 + t.tv_nsec / 1000000 < (long)ms); return 0; }\n\
    void touch(long mib) { volatile char *p = malloc(mib << 20); for (long i = 0; i < mib << 20; i += 4096) p[i] = 1; }\n\
    long dive(long n) { volatile char pad[1000]; pad[0] = 1; return n ? dive(n - 1) + pad[0] : 0; }\n";

/// No program shows less than its launcher, whose code is larger when unoptimised.
const TINY_KIB: u64 = if cfg!(debug_assertions) {
    12 << 10
} else {
    4 << 10
};

/// One case that expects `ok`, and `main.c`, which runs `body` and then prints that.
fn program(body: &str) -> Project {
    let project = Project::new();
    project.case("tests/1", "", "ok\n");
    project.file(
        "main.c",
        format!("{PRELUDE}int main(void) {{ {body}; puts(\"ok\"); }}\n"),
    );
    project
}

fn grade(body: &str, flags: &str) -> Outcome {
    program(body).grade(&format!("tests -s main.c {flags}"))
}

fn mib(outcome: &Outcome) -> f64 {
    outcome.case()["memory_kib"].as_f64().unwrap() / 1024.0
}

/// Just over a limit of 1 s. The burn is never shorter, and it may be charged 300 ms more
/// on a busy machine before it is stopped.
const NEAR_MISS: &str = "burn((void *)1020)";

#[test]
fn an_endless_loop_is_stopped() {
    grade("for (;;)", "--time-limit 200ms")
        .exits(1)
        .verdicts("TLE");
}

#[test]
fn a_run_over_the_limit_is_tle_even_though_it_finished() {
    let project = program(NEAR_MISS);
    project
        .grade("tests -s main.c --time-limit 1s")
        .verdicts("TLE")
        .says("used 1.");
    project
        .grade("tests -s main.c --time-limit 1s --time-scale 3")
        .exits(0);
}

#[test]
fn cpu_time_counts_threads_children_and_orphans() {
    for body in [
        "pthread_t t[4]; for (int i = 0; i < 4; i++) pthread_create(t + i, 0, burn, (void *)150); for (int i = 0; i < 4; i++) pthread_join(t[i], 0)",
        "for (int i = 0; i < 4; i++) { if (!fork()) { burn((void *)150); _exit(0); } wait(0); }",
        "int p[2]; char c; pipe(p); for (int i = 0; i < 4; i++) if (!fork()) { if (!fork()) burn((void *)150); _exit(0); } close(p[1]); read(p[0], &c, 1)",
    ] {
        grade(body, "--time-limit 400ms").verdicts("TLE");
    }
}

#[test]
fn a_sleeper_is_tle_and_called_idle_but_a_nap_is_free() {
    grade("sleep(60)", "--time-limit 100ms")
        .verdicts("TLE")
        .says("idle");
    grade("usleep(300000)", "--time-limit 200ms").verdicts("AC");
}

#[test]
fn a_near_miss_among_others_is_rerun_alone_and_marked() {
    let project = program(NEAR_MISS);
    project.case("tests/2", "2", "ok\n");
    let marked = |jobs| {
        project
            .grade(&format!("tests -s main.c --time-limit 1s -j {jobs}"))
            .verdicts("TLE TLE")
            .case()["rerun"]
            == true
    };
    assert!(marked(2));
    assert!(!marked(1));
}

#[test]
fn waiting_for_a_cpu_is_not_held_against_a_solution() {
    let project = program("burn((void *)200)");
    for case in 2..=32 {
        project.case(&format!("tests/{case}"), case.to_string(), "ok\n");
    }
    project
        .grade("tests -s main.c --time-limit 500ms -j 32")
        .exits(0);
}

#[test]
fn compiling_is_not_on_the_clock() {
    let project = Project::new();
    project
        .case("tests/1", "", "")
        .file("slow.cpp", "#include <bits/stdc++.h>\nint main() {}\n");
    project
        .grade("tests -s slow.cpp --time-limit 100ms")
        .exits(0);
}

#[test]
fn a_runaway_is_stopped_near_its_limit_with_mle() {
    let outcome = grade(
        "for (int i = 0; i < 2000; i++) touch(1)",
        "--memory-limit 64MiB",
    );
    assert!((64.0..600.0).contains(&mib(outcome.exits(1).verdicts("MLE"))));
}

#[test]
fn a_spike_too_short_to_sample_still_counts() {
    grade("touch(6)", "--memory-limit 5MiB").verdicts("MLE");
}

#[test]
fn a_refused_allocation_is_mle() {
    let project = Project::new();
    project
        .case("tests/1", "", "")
        .file("huge.py", "a = [0] * 10**15\n");
    project.grade("tests -s huge.py").verdicts("MLE");
}

#[test]
fn untouched_address_space_is_free() {
    let body = "if (mmap(0, 8L << 30, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) == MAP_FAILED) return 1";
    grade(body, "--memory-limit 16MiB").verdicts("AC");
}

#[test]
fn processes_are_weighed_together_with_shared_pages_once() {
    let children = |each| {
        format!(
            "for (int i = 0; i < 4; i++) if (!fork()) {{ touch({each}); usleep(700000); _exit(0); }} while (wait(0) > 0)"
        )
    };
    grade(&children(30), "--memory-limit 64MiB").verdicts("MLE");
    grade(
        &format!("touch(40); {}", children(0)),
        "--memory-limit 64MiB",
    )
    .verdicts("AC");
}

#[test]
fn the_stack_grows_to_the_memory_limit() {
    grade("if (dive(150000) < 0) return 1", "--memory-limit 256MiB").verdicts("AC");
    grade("if (dive(1000000) < 0) return 1", "--memory-limit 64MiB").verdicts("MLE");
}

#[test]
fn a_solution_may_raise_its_stack_limit_as_far_as_in_a_shell() {
    let project = Project::sums();
    let hard = rustix::process::getrlimit(rustix::process::Resource::Stack).maximum;
    let kib = hard.map_or("unlimited".to_owned(), |bytes| (bytes >> 10).to_string());
    project.file("raise.sh", format!("ulimit -s {kib} || exit\n{SUM_SH}"));
    for mode in ["auto", "off"] {
        project
            .run(&format!("run tests -s raise.sh --sandbox {mode}"))
            .exits(0);
    }
}

#[test]
fn memory_that_is_mostly_stack_is_called_so() {
    let body = "volatile char *p = alloca(70 << 20); for (int i = 0; i < 70 << 20; i += 4096) p[i] = 1; sleep(60)";
    grade(body, "--memory-limit 64MiB")
        .verdicts("MLE")
        .says("mostly stack");
    grade("touch(70); sleep(60)", "--memory-limit 64MiB")
        .verdicts("MLE")
        .never_says("stack");
}

#[test]
fn a_low_hard_limit_on_the_stack_is_warned_of() {
    let project = Project::sums();
    let line = format!("-c 'ulimit -s 8192; exec {BINARY} run tests -s sum.sh'");
    project
        .run_tool("bash", &line)
        .exits(0)
        .says("the stack can grow only to 8 MiB");
}

#[test]
fn a_tiny_program_is_tiny_after_a_large_one_with_a_large_input() {
    let project = program("if (getchar() == 'L') touch(100)");
    project
        .case("tests/1", "L", "ok\n")
        .case("tests/2", vec![b's'; 30 << 20], "ok\n");
    let json = project.grade("tests -s main.c -j 1").exits(0).json();
    let kib = |case: usize| {
        json["runs"][0]["cases"][case]["memory_kib"]
            .as_u64()
            .unwrap()
    };
    assert!(kib(0) > 100 << 10 && kib(1) < TINY_KIB, "{json}");
}

#[test]
fn a_tiny_program_is_tiny_however_large_the_harness() {
    with_own_settings(|| {
        let ballast = std::hint::black_box(vec![1u8; 300 << 20]);
        let project = Project::new();
        project.case("tests/1", "", "");
        let options = assize::Options::default().solution(assize::Solution::command(["true"]));
        let report = assize::Suite::load([&project.root]).grade(&options);
        assert!(
            report.passed && report.runs[0].cases[0].memory_kib < TINY_KIB,
            "{report:?}"
        );
        drop(ballast);
    });
}

#[test]
fn output_is_held_to_its_limit_exactly() {
    grade(
        "for (;;) puts(\"y\")",
        "--output-limit 1MiB --time-limit 20s",
    )
    .exits(1)
    .verdicts("OLE");
    let project = program("");
    project
        .grade("tests -s main.c --output-limit 3B")
        .verdicts("AC");
    project
        .grade("tests -s main.c --output-limit 2B")
        .verdicts("OLE");
}

#[test]
fn full_pipes_closed_streams_and_unread_input_are_harmless() {
    let project = Project::new();
    let big = "1234567\n".repeat(1 << 20);
    project
        .case("echo/1", &big, &big)
        .grade("echo -c cat")
        .verdicts("AC");
    let project =
        program("close(0); close(2); puts(\"ok\"); fclose(stdout); usleep(50000); return 0");
    project
        .file("tests/1.in", &big)
        .grade("tests -s main.c")
        .verdicts("AC");
}

#[test]
fn input_can_be_mapped_sought_and_reopened() {
    let project = program(
        "long n = lseek(0, 0, SEEK_END); char *p = mmap(0, n, PROT_READ, MAP_SHARED, 0, 0);\
         FILE *f = fopen(\"/dev/stdin\", \"r\"); if (p == MAP_FAILED || p[n - 1] != 'x' || !f || getc(f) != 'x') return 1;\
         if (!freopen(\"/dev/stdout\", \"w\", stdout)) return 2",
    );
    project
        .case("tests/1", "x", "ok")
        .case("tests/2", "x".repeat(1 << 20), "ok");
    project.grade("tests -s main.c").verdicts("AC AC");
}

#[test]
fn a_limit_of_one_run_does_not_spoil_a_derived_time_limit() {
    let project = Project::new();
    project
        .file("problem.yaml", "name: Slow\n")
        .file("data/secret/1.in", "")
        .file("data/secret/1.ans", "");
    project.file(
        "submissions/accepted/a.py",
        "import time\nheld = b'x' * 80_000_000\nwhile time.process_time() < 0.5: pass\n",
    );
    project.grade("--memory-limit 40MiB").verdicts("MLE");
    assert!(project.grade("").exits(0).case()["time_limit_ms"].as_f64() >= Some(3000.0));
}

#[test]
fn a_solution_may_use_every_cpu_though_its_worker_keeps_to_one() {
    let project = Project::new();
    let cpus = project.run_tool("nproc", "").stdout;
    for case in 0..40 {
        project.case(&format!("tests/{case}"), case.to_string(), &cpus);
    }
    project.grade(&format!("tests -c nproc -j {cpus}")).exits(0);
}

#[test]
fn a_solution_is_scheduled_as_it_would_be_in_a_terminal() {
    let project = Project::new();
    // The scheduling policy, and the signals that are blocked.
    let script = "cut -d ' ' -f 41 /proc/self/stat\ngrep SigBlk /proc/self/status\n";
    project.file("own.sh", script);
    let cpus = project.run_tool("nproc", "").stdout;
    let usual = project.run_tool("bash", "own.sh").stdout;
    for case in 0..8 {
        project.case(&format!("tests/{case}"), case.to_string(), &usual);
    }
    (project.grade(&format!("tests -s own.sh -j {cpus}"))).exits(0);
}

#[test]
fn a_slurm_jobs_limits_are_read_and_too_little_memory_is_named() {
    let project = Project::sums();
    let in_job = |line: &str| {
        let mut command = project.command(line);
        command
            .env("SLURM_MEM_PER_CPU", "300")
            .env("SLURM_CPUS_PER_TASK", "1");
        Outcome::of(&mut command)
    };
    in_job("doctor").says("300 MiB, the limit of this Slurm job");
    let outcome = in_job("run tests -s sum.sh -j 1");
    outcome
        .exits(0)
        .says("the memory limit is 1 GiB, but this Slurm job has only 300 MiB");
    in_job("run tests -s sum.sh --memory-limit 256MiB")
        .exits(0)
        .never_says("Slurm");
}

#[test]
fn whatever_a_solution_does_to_its_folder_the_next_case_runs() {
    let project = Project::sums();
    for (deed, flags) in [
        ("chmod 0 .", ""),
        ("mkdir -p a/b; chmod 0 a", ""),
        ("mkdir -p $(printf 'a/%.0s' {1..500})", ""),
        ("rmdir \"$PWD\"", "--sandbox off"),
    ] {
        project.file("odd.sh", format!("{SUM_SH}{deed}"));
        let line = format!("run tests -s odd.sh -j 1 --time-limit 20s {flags} --report json");
        Outcome::of(&mut project.command_as_user(&line)).verdicts("AC AC");
    }
}
