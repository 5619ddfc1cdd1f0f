//! Every command with each of its flags, and the exit codes.

use std::fs;
use std::path::Path;

use rustix::process::Signal;

use crate::common::{Outcome, Project, SUM_SH, descendants, signal, wait_until};

const SOLVERS: [&str; 4] = ["courier", "teleport", "netsrv", "attractions"];

const SELECTION: &[&str] = &[".", ". tests", "--filter 1 --filter 'm*'"];
const SOLUTIONS: &[&str] = &[
    "-s sum.sh",
    "--solution sum.sh",
    "-c 'bash sum.sh'",
    "--command 'bash sum.sh'",
    "-s sum.txt --language shell",
];
const JUDGING: &[&str] = &[
    "--time-limit 5s",
    "--time-limit '1.5 s'",
    "--time-limit=1500ms",
    "--memory-limit 256MiB",
    "--memory-limit 256MB",
    "--output-limit 1m",
    "--time-scale 1.5",
    "--checker tokens",
    "--checker lines",
    "--checker exact",
    "--checker float:1e-6",
    "--checker testlib.sh",
    "--checker testlib:testlib.sh",
    "--checker kattis:kattis.sh",
    "--checker cms:cms.sh",
    "--checker sio2:sio2.sh",
    "--input-file in.txt",
    "--output-file out.txt",
];
const RUNNING: &[&str] = &[
    "-j 1",
    "--jobs 2",
    "--sandbox auto",
    "--sandbox required",
    "--sandbox off",
    "--allow-read sum.txt --allow-read notes",
    "--allow-write notes --allow-write sum.txt",
    "--allow-env ONE --allow-env TWO",
];
const REPORTING: &[&str] = &[
    "-v",
    "--verbose",
    "--report table",
    "--report json",
    "--report junit",
    "--report github",
    "--report markdown",
    "--report csv",
    "--report html",
    "--report json=-",
    "--report table=a.txt --report csv=a.csv",
];

/// A problem that passes with any of the flags above.
fn problem() -> Project {
    let project = Project::sums();
    let manifest = "reference = 'sum.sh'\nstress = { generator = 'gen.sh' }\n\
                    generated = [{ name = 'made', generator = 'gen.sh', args = [2, 3] }]\n";
    let sum = "[ -f in.txt ] && exec <in.txt\nread -r a b\necho $((a + b)) | tee out.txt\n";
    project
        .file("problem.toml", manifest)
        .file("tests/made.out", "5\n")
        .file("gen.sh", "echo \"$1 $2\"\n")
        .file("valid.sh", "grep -q .\n")
        .file("sum.sh", sum)
        .file("sum.txt", sum)
        .file("wrong.sh", "echo 0\n")
        .file("notes/note", "")
        .file("testlib.sh", "cmp -s \"$2\" \"$3\"\n")
        .file("kattis.sh", "cmp -s \"$2\" && exit 42\nexit 43\n")
        .file("cms.sh", "cmp -s \"$2\" \"$3\" && echo 1 || echo 0\n")
        .file("sio2.sh", "cmp -s \"$2\" \"$3\" && echo OK || echo WRONG\n");
    project
}

/// Runs `command` once with each of `flags`.
#[track_caller]
fn passes(project: &Project, command: &str, flags: &[&[&str]]) {
    for flags in flags.concat() {
        println!("{command} {flags}");
        project.run(&format!("{command} {flags}")).exits(0);
    }
}

#[test]
fn run() {
    let project = problem();
    project.file("class/ada/work.sh", SUM_SH);
    let own = [
        "--report json=old.json",
        "--fail-fast",
        "--reuse",
        "--submissions class",
        "--shard 1/2",
        "--baseline old.json",
        "--baseline old.json --max-slowdown 25% --noise-floor 10s",
        "-s sum.sh -s ./sum.sh -c 'bash sum.sh' -c 'sh sum.sh'",
    ];
    let shared = [SELECTION, SOLUTIONS, JUDGING, RUNNING, REPORTING];
    passes(&project, "run", &shared);
    passes(&project, "run", &[&own]);
}

#[test]
fn expect() {
    let project = problem();
    let shared = [SELECTION, SOLUTIONS, JUDGING, RUNNING, REPORTING];
    passes(&project, "expect --check", &shared);
    project.file("tests/1.out", "stale\n");
    for (flag, content) in [("", "stale\n"), ("--force", "3\n")] {
        project.run(&format!("expect {flag}")).exits(0);
        assert_eq!(project.read("tests/1.out"), content);
    }
}

#[test]
fn verify() {
    let flags = [SELECTION, JUDGING, RUNNING, &["-v", "--verbose"]];
    passes(&problem(), "verify", &flags);
}

#[test]
fn stress() {
    let project = problem();
    let own = [
        ".",
        "--seed 5",
        "--size 2..9",
        "--size 3",
        "--shrink-for 1s",
        "--no-shrink",
        "--generator gen.sh --generator-args '-1 {seed}'",
        "--reference sum.sh",
        "--validator valid.sh",
    ];
    passes(&project, "stress --runs 1", &[SOLUTIONS]);
    passes(
        &project,
        "stress --runs 1 -s sum.sh",
        &[JUDGING, RUNNING, &own],
    );
    project.run("stress -s sum.sh --for 2s").exits(0);
    project
        .run("stress -s wrong.sh --seed 4 --size 6 --no-shrink --save bad.in --add-case bad")
        .exits(1);
    let written = ["bad.in", "tests/bad.in", "tests/bad.out"].map(|name| project.read(name));
    assert_eq!(written, ["4 6\n", "4 6\n", "10\n"]);
}

#[test]
fn list() {
    let project = problem();
    passes(&project, "list", &[SELECTION, RUNNING, &["--report table"]]);
    project.run("list").never_says("made");
    for flag in ["--cases", "-v"] {
        project.run(&format!("list {flag}")).exits(0).says("made");
    }
    let [short, long] = ["list --json", "list --report json"].map(|line| project.run(line));
    assert_eq!(short.exits(0).json(), long.exits(0).json());
}

#[test]
fn generate() {
    let project = problem();
    passes(&project, "generate --force", &[SELECTION, RUNNING]);
    passes(&project, "generate", &[&["-o short", "--out long"]]);
    for folder in ["tests", "short/work", "long/work"] {
        assert_eq!(project.read(&format!("{folder}/made.in")), "2 3\n");
    }
}

#[test]
fn merge() {
    let project = problem();
    let shards = [
        "--shard 1/2 --report json=1.json",
        "--shard 2/2 --report json=2.json",
    ];
    passes(&project, "run", &[&shards]);
    passes(&project, "merge 1.json 2.json", &[REPORTING]);
}

#[test]
fn the_solvers_are_named_to_every_command_that_takes_one() {
    let bundled = Path::new(env!("CARGO_MANIFEST_DIR")).join("problems");
    for name in SOLVERS {
        let sample = |extension| bundled.join(format!("{name}/tests/sample.{extension}"));
        let [input, output] = ["in", "out"].map(|end| fs::read_to_string(sample(end)).unwrap());
        let project = Project::new();
        project.case("tests/1", input, &output);
        let jury =
            ["generator", "reference", "validator"].map(|role| format!("--{role} builtin:{name}"));
        let stress = format!("stress --runs 1 {}", jury.join(" "));
        for command in ["run tests", "expect tests --check", &stress] {
            passes(&project, command, &[&[&format!("--solver {name}")]]);
        }
        let mut solve = project.command(&format!("solve {name}"));
        solve.stdin(fs::File::open(sample("in")).unwrap());
        assert_eq!(Outcome::of(&mut solve).exits(0).stdout, output);
    }
}

#[test]
fn the_small_commands() {
    let project = Project::new();
    for (line, text) in [
        ("-V", env!("CARGO_PKG_VERSION")),
        ("--version", env!("CARGO_PKG_VERSION")),
        ("schema report", "\"runs\""),
        ("schema problem", "\"groups\""),
        ("new fresh", "fresh"),
        ("doctor", "cache"),
        ("clean", "freed"),
        ("completions bash", "complete -F"),
        ("completions elvish", "edit:completion"),
        ("completions fish", "complete -c assize"),
        ("completions powershell", "Register-ArgumentCompleter"),
        ("completions zsh", "#compdef assize"),
        ("man", ".TH"),
    ] {
        project.run(line).exits(0).says(text);
    }
    project.run("man pages").exits(0);
    for made in ["fresh/problem.toml", "pages/assize.1", "pages/assize-run.1"] {
        assert!(project.path(made).is_file(), "{made}");
    }
}

#[test]
fn every_command_has_help() {
    let project = Project::new();
    let commands = "run expect solve list generate merge schema verify stress new doctor clean \
                    completions man";
    for command in commands.split(' ').chain([""]) {
        for line in ["{} -h", "{} --help", "help {}"] {
            let outcome = project.run(&line.replace("{}", command));
            outcome.exits(0).says(&format!("Usage: assize {command}"));
        }
    }
}

#[test]
fn the_exit_codes() {
    let project = problem();
    project
        .file("broken.sh", "if\n")
        .file("crash.sh", "exit 9\n");
    for (line, code) in [
        ("run -s sum.sh", 0),
        ("run -s wrong.sh", 1),
        ("run -s broken.sh", 1),
        ("expect --check -s wrong.sh", 1),
        ("verify --checker valid.sh", 1),
        ("stress -s wrong.sh --no-shrink", 1),
        ("", 2),
        ("run --no-such-flag", 2),
        ("run --time-limit 1", 2),
        ("run -s absent.sh", 2),
        ("run --filter nothing", 2),
        ("run -s sum.sh --checker crash.sh", 2),
        ("run . absent -s wrong.sh", 2),
        ("list absent", 2),
        ("merge sum.sh", 2),
    ] {
        println!("{line}");
        project.run(line).exits(code);
    }
}

#[test]
fn an_interrupt_is_exit_130() {
    let project = problem();
    project.file("wait.sh", "sleep 60\n");
    for flag in ["", "--watch"] {
        for how in [Signal::INT, Signal::TERM] {
            let line = format!("run -s wait.sh --time-limit 30s {flag}");
            let harness = project.command(&line).spawn().unwrap();
            wait_until("the solution runs", || {
                let family = descendants(harness.id());
                family.iter().any(|(_, name)| name == "sleep")
            });
            signal(harness.id(), how);
            Outcome::from(harness.wait_with_output().unwrap()).exits(130);
        }
    }
}
