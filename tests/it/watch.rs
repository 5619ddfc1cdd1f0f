//! `assize run --watch`.

use std::fs::{self, File};
use std::path::Path;
use std::process::Child;

use rustix::process::Signal;

use crate::common::{Project, SUM_SH, is_alive, signal, wait_for_descendant, wait_until};

/// A running `--watch`, whose output goes to a file in the very folder that it watches.
struct Watching<'a> {
    project: &'a Project,
    child: Child,
    rounds: usize,
}

impl<'a> Watching<'a> {
    fn start(project: &'a Project, line: &str) -> Self {
        Self::start_with(project, line, &[])
    }

    fn start_with(project: &'a Project, line: &str, variables: &[(&str, &Path)]) -> Self {
        let log = File::create(project.path("log")).unwrap();
        let mut command = project.command(&format!("run --watch {line}"));
        command.envs(variables.iter().copied());
        let child = command.stdout(log.try_clone().unwrap()).stderr(log).spawn();
        Self {
            project,
            child: child.unwrap(),
            rounds: 0,
        }
    }

    /// Waits for the next grading to be reported, and checks that it says `text`.
    #[track_caller]
    fn reports(&mut self, text: &str) -> String {
        const END: &str = "waiting for a change";
        let log = || self.project.read("log");
        wait_until(text, || log().matches(END).count() > self.rounds);
        let round = log().split(END).nth(self.rounds).unwrap().to_owned();
        assert!(round.contains(text), "no `{text}` in:\n{round}");
        self.rounds += 1;
        round
    }

    /// Saves in one step, so that a test sees one change however slowly it runs.
    fn save(&self, name: &str, content: &str) {
        self.project.file(".draft", content);
        fs::rename(self.project.path(".draft"), self.project.path(name)).unwrap();
    }

    fn interrupt(mut self) {
        signal(self.child.id(), Signal::INT);
        assert_eq!(self.child.wait().unwrap().code(), Some(130));
    }
}

impl Drop for Watching<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn saves_by_rename_and_in_place_are_graded_again_and_again() {
    let project = Project::sums();
    let mut watching = Watching::start(&project, ". -s sum.sh --report json=report.json");
    watching.reports("PASSED");
    for (content, word) in [("echo 3", "FAILED"), (SUM_SH, "PASSED"), ("exit 1", "RE")] {
        watching.save("sum.sh", content);
        assert!(watching.reports(word).contains("sum.sh changed"));
    }
    let mut file = File::options()
        .write(true)
        .open(project.path("sum.sh"))
        .unwrap();
    std::io::Write::write_all(&mut file, SUM_SH.as_bytes()).unwrap();
    watching.reports("PASSED");
    assert!(project.read("report.json").contains("\"AC\""));
    watching.interrupt();
    // Neither the log nor the report has started a grading.
    assert_eq!(project.read("log").matches("──").count(), 2 * 4);
}

#[test]
fn a_solution_that_is_missing_for_a_while_is_waited_for() {
    let project = Project::sums();
    let mut watching = Watching::start(&project, "tests -c 'bash sum.sh'");
    watching.reports("PASSED");
    fs::rename(project.path("sum.sh"), project.path("sum.sh~")).unwrap();
    watching.reports("FAILED");
    watching.save("sum.sh", SUM_SH);
    watching.reports("PASSED");
    watching.interrupt();
}

#[test]
fn headers_tests_and_the_manifest_are_watched_too() {
    let project = Project::sums();
    let source = "#include <stdio.h>\n#include \"../lib/op.h\"\n\
                  int main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a OP b); }\n";
    project
        .file("src/sum.c", source)
        .file("lib/op.h", "#define OP -\n")
        .file("problem.toml", "[[solutions]]\npath = 'src/sum.c'\n");
    let mut watching = Watching::start(&project, "");
    watching.reports("2 WA");
    watching.save("lib/op.h", "#define OP +\n");
    watching.reports("2 AC");
    watching.save("tests/2.out", "42.5\n");
    watching.reports("1 AC, 1 WA");
    watching.save(
        "problem.toml",
        "checker = 'float:1'\n[[solutions]]\npath = 'src/sum.c'\n",
    );
    watching.reports("2 AC");
    project.case(".more/1", "1 1\n", "2\n");
    fs::rename(project.path(".more"), project.path("tests/more")).unwrap();
    watching.reports("3 AC");
    watching.interrupt();
}

#[test]
fn the_last_failures_run_first() {
    let project = Project::sums();
    project.file("sum.sh", "echo 3");
    let mut watching = Watching::start(&project, "tests -s sum.sh -j 1 --fail-fast");
    watching.reports("1 AC, 1 WA");
    // Only if the second case goes first is the first one skipped.
    watching.save("sum.sh", "echo  3");
    watching.reports("1 WA, 1 SKIP");
    watching.interrupt();
}

#[test]
fn a_save_stops_the_grading_in_hand_and_so_does_an_interruption() {
    let project = Project::sums();
    project.file("sum.sh", "sleep 100");
    let mut watching = Watching::start(&project, "tests -s sum.sh -j 1 --time-limit 100s");
    let harness = watching.child.id();
    let sleeper = || wait_for_descendant(harness, "sleep");
    let first = sleeper();
    watching.save("sum.sh", SUM_SH);
    assert!(!watching.reports("PASSED").contains("INTERRUPTED"));
    assert!(!is_alive(first));

    watching.save("sum.sh", "sleep 100");
    let second = sleeper();
    watching.interrupt();
    assert!(!is_alive(second));
}

#[test]
fn a_header_found_through_cpath_is_watched() {
    for flags in ["--allow-read lib --allow-env CPATH", "--sandbox off"] {
        let project = Project::new();
        let source = "#include <stdio.h>\n#include <value.h>\nint main(void) { puts(VALUE); }\n";
        project
            .case("tests/1", "", "1\n")
            .file("src/main.c", source)
            .file("lib/value.h", "#define VALUE \"1\"\n");
        let line = format!("tests -s src/main.c {flags}");
        let mut watching =
            Watching::start_with(&project, &line, &[("CPATH", &project.path("lib"))]);
        watching.reports("PASSED");
        watching.save("lib/value.h", "#define VALUE \"2\"\n");
        watching.reports("expected 1, got 2");
        watching.interrupt();
    }
}

#[test]
fn a_granted_file_is_watched() {
    for grant in ["lib", "lib/value"] {
        let project = Project::new();
        project
            .case("tests/1", "", "1\n")
            .file("show.sh", "cat lib/value\n")
            .file("lib/value", "1\n");
        let line = format!("tests -s show.sh --allow-read {grant}");
        let mut watching = Watching::start(&project, &line);
        watching.reports("PASSED");
        watching.save("lib/value", "2\n");
        watching.reports("expected 1, got 2");
        watching.interrupt();
    }
}

#[test]
fn generators_yaml_and_its_generators_are_watched() {
    let project = Project::new();
    let declare =
        |answer| format!("data: {{secret: {{data: {{a: {{generate: g.sh, ans: '{answer}'}}}}}}}}");
    project
        .file("p/problem.yaml", "limits: {time_limit: 10}\n")
        .file("p/submissions/accepted/sum.sh", SUM_SH)
        .file("p/generators/g.sh", "echo 1 2\n")
        .file("p/generators/generators.yaml", declare(3));
    let mut watching = Watching::start(&project, "p");
    watching.reports("PASSED");
    watching.save("p/generators/g.sh", "echo 2 2\n");
    assert!(watching.reports("FAILED").contains("g.sh changed"));
    watching.save("p/generators/generators.yaml", &declare(4));
    assert!(
        watching
            .reports("PASSED")
            .contains("generators.yaml changed")
    );
    watching.interrupt();
}
