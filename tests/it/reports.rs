//! The report formats. `assize merge` turns a JSON report into any of them, so most tests
//! write the report that they need.

use std::collections::BTreeSet;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use serde_json::{Value, json};

use crate::common::{FORMATS, Outcome, Project};

fn case(name: &str, verdict: &str) -> Value {
    json!({"name": name, "verdict": verdict, "cpu_ms": 500, "wall_ms": 510, "memory_kib": 2048,
           "time_limit_ms": 1000, "memory_limit_kib": 65536})
}

fn run(solution: &str, verdict: &str, passed: bool, cases: Vec<Value>) -> Value {
    json!({"problem": "sum", "solution": solution, "verdict": verdict, "passed": passed,
           "score": 0, "max_score": 100, "cases": cases})
}

fn report(runs: Vec<Value>) -> Value {
    json!({"schema": 1, "passed": false, "runs": runs})
}

fn with(mut value: Value, key: &str, field: impl Into<Value>) -> Value {
    value[key] = field.into();
    value
}

fn render(report: &Value, format: &str) -> Outcome {
    let project = Project::new();
    project.file("report.json", report.to_string());
    project.run(&format!("merge report.json --report {format}"))
}

fn count_elements(xml: &str, names: &[&str]) -> usize {
    let document = roxmltree::Document::parse(xml).unwrap();
    let named = |node: &roxmltree::Node| names.contains(&node.tag_name().name());
    document.descendants().filter(named).count()
}

fn rows(text: &str) -> Vec<csv::StringRecord> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    reader.records().map(Result::unwrap).collect()
}

fn looks_green(format: &str, text: &str) -> bool {
    match format {
        "table" => text.lines().last().unwrap().starts_with("PASSED"),
        "json" => serde_json::from_str::<Value>(text).unwrap()["passed"] == true,
        "junit" => count_elements(text, &["failure", "error"]) == 0,
        "github" => !text.contains("::error"),
        "markdown" => text.starts_with("## ✅ PASSED"),
        "csv" => rows(text)
            .iter()
            .all(|row| ["passed", "expected"].contains(&&row[4])),
        _ => text.contains("<title>PASSED"),
    }
}

#[test]
fn every_format_agrees_with_the_exit_code() {
    let right = || run("a.c", "AC", true, vec![case("1", "AC")]);
    let declared = |verdict, passed| {
        with(
            run("b.c", verdict, passed, vec![case("1", verdict)]),
            "expected",
            "TLE",
        )
    };
    let beside = |other| report(vec![right(), other]);
    for (report, code) in [
        (report(vec![right()]), 0),
        (beside(declared("TLE", true)), 0),
        (
            beside(with(run("b.c", "CE", true, vec![]), "expected", "CE")),
            0,
        ),
        (beside(declared("AC", false)), 1),
        (beside(run("b.c", "WA", false, vec![case("1", "WA")])), 1),
        (beside(run("b.c", "CE", false, vec![])), 1),
        (
            beside(run("b.c", "SKIP", false, vec![case("1", "SKIP")])),
            1,
        ),
        (beside(run("b.c", "JE", false, vec![case("1", "JE")])), 2),
        (
            with(
                report(vec![right()]),
                "errors",
                json!([{"cause": "broken"}]),
            ),
            2,
        ),
        (with(report(vec![right()]), "interrupted", true), 130),
    ] {
        for format in FORMATS {
            let outcome = render(&report, format);
            let text = &outcome.exits(code).stdout;
            assert_eq!(
                looks_green(format, text),
                code == 0,
                "{format} of {report}:\n{text}"
            );
        }
    }
}

#[test]
fn foreign_text_stays_text() {
    let texts = [
        "::warning::MARK\n::warning::MARK ##[warning]MARK",
        "=1+1;@MARK\r\x1b[2J\u{9b}\0\u{ffff}",
        "</script><MARK a=\"]]>&|`\n```\n<MARK>",
    ];
    for (text, is_class) in texts
        .into_iter()
        .flat_map(|text| [(text, false), (text, true)])
    {
        let diff = json!({"lines": [{"side": "got", "number": 1, "text": text}], "omitted": text});
        let detail = json!({"input": text, "output": text, "stderr": text, "transcript": text,
                            "hint": text, "command": text, "diff": diff});
        let failed = with(with(case(text, "WA"), "message", text), "detail", detail);
        let mut odd = run(text, "WA", false, vec![failed]);
        for key in ["problem", "expected", "message"] {
            odd[key] = text.into();
        }
        odd["groups"] = json!([{"name": text, "verdict": "WA", "score": 0, "max_score": 1}]);
        odd["student"] = is_class.then_some(text).into();
        let mut report = report(vec![odd.clone(), odd]);
        report["errors"] =
            json!([{"file": text, "line": 1, "quote": text, "cause": text, "help": text}]);
        report["warnings"] = json!([text]);
        report["strays"] = json!([{"file": text, "message": text}]);

        for format in FORMATS.into_iter().filter(|&format| format != "json") {
            let outcome = render(&report, format);
            let shown = &outcome.exits(2).stdout;
            assert!(shown.contains("MARK"), "{format}");
            for stream in [shown, &outcome.stderr] {
                assert!(
                    !stream.contains(|c: char| c.is_control() && c != '\n'),
                    "{format}"
                );
                let is_command = |line: &str| line.trim_start().starts_with("::warning::");
                assert!(!stream.lines().any(is_command), "{format}:\n{stream}");
                assert!(
                    format == "html" || !stream.contains("##["),
                    "{format}:\n{stream}"
                );
            }
            match format {
                "junit" => assert_eq!(count_elements(shown, &["MARK"]), 0),
                "html" => {
                    assert!(!shown.contains("<MARK") && shown.matches("</script>").count() == 2)
                }
                "github" => assert!(shown.lines().all(|line| line.starts_with("::"))),
                "markdown" => assert!(!outside_code_blocks(shown).contains("<MARK"), "{shown}"),
                "csv" => {
                    let rows = rows(shown);
                    let mut parts = rows.iter().flatten().flat_map(|field| field.split(';'));
                    assert!(!parts.any(|part| part.starts_with(['=', '@'])), "{shown}");
                }
                _ => {}
            }
        }
    }
}

fn outside_code_blocks(markdown: &str) -> String {
    let (mut outside, mut fence) = (String::new(), None);
    for line in markdown.lines() {
        let ticks = line.trim_start().chars().take_while(|&c| c == '`').count();
        match fence {
            None if ticks >= 3 => fence = Some(ticks),
            None => outside += line,
            Some(opening) if ticks >= opening => fence = None,
            Some(_) => {}
        }
    }
    outside
}

#[test]
fn invalid_bytes_in_outputs_and_names_break_no_report() {
    let project = Project::sums();
    for name in [&b"tests/\xff\x1b.in"[..], b"tests/\xff\x1b.out"] {
        let path = project.root.join(std::ffi::OsStr::from_bytes(name));
        std::fs::write(path, b"\xfe\x01\n").unwrap();
    }
    project.file(
        "odd.sh",
        "printf '\\377\\0\\033[2J'\nprintf '\\376\\033' >&2\n",
    );
    let reports = FORMATS.map(|format| format!("--report {format}={format}.txt"));
    let outcome = project.run(&format!("run tests -s odd.sh {}", reports.join(" ")));
    outcome.exits(1).never_says("\x1b");
    for format in FORMATS {
        let text = project.read(&format!("{format}.txt"));
        assert!(
            !looks_green(format, &text) && !text.contains(['\x1b', '\0']),
            "{format}"
        );
    }
}

#[test]
fn a_report_that_cannot_be_written_stops_the_run_before_it_starts() {
    let project = Project::sums();
    project.file(
        "touch.sh",
        format!("touch '{}'\n", project.path("ran").display()),
    );
    for (flags, cause) in [
        (
            "--report junit=sum.sh/new/a.xml",
            "sum.sh/new/a.xml: cannot write",
        ),
        ("--report html=new/folder/", "new/folder/: cannot write"),
        ("--report html=new/../a", "new/../a: cannot write"),
        (
            &format!("--report html=new/{}/a", "x".repeat(256)),
            "cannot write",
        ),
        (
            "--report csv=new --report json=new/a",
            "the folder of another",
        ),
        ("--report csv=new/a --report json=new/./a", "two reports"),
        ("--report html=tests", "tests: cannot write"),
        ("--report csv=a --report json=./a", "two reports"),
        ("--report csv --report json", "more than one report"),
        ("--report out.xml", "did you mean `junit=out.xml`"),
        ("--report markdwon", "did you mean `markdown`"),
        ("--report json=", "name a file"),
    ] {
        project
            .run(&format!("run tests -s touch.sh --sandbox off {flags}"))
            .exits(2)
            .says(cause);
    }
    let mut command = project.command("run tests -s touch.sh --sandbox off --report github");
    Outcome::of(command.env("GITHUB_STEP_SUMMARY", "nowhere/summary")).exits(2);
    assert!(!project.path("ran").exists() && !project.path("new").exists());
}

#[test]
fn the_folder_of_a_report_is_made_if_it_is_missing() {
    let project = Project::sums();
    let reports = "--report json=out/a/all.json --report gradescope=out/b/results.json";
    project
        .run(&format!("run tests -s sum.sh {reports}"))
        .exits(0);
    project
        .run("merge out/a/all.json --report junit=xml/a.xml")
        .exits(0);
    assert!(project.read("out/b/results.json").contains("score"));
    assert!(project.read("xml/a.xml").contains("<testsuite"));

    // The next run would take it for a student.
    project.file("class/s1/tests.sh", "");
    let outcome = project.run("run tests --submissions class --report csv=class/out/a.csv");
    outcome.exits(2).says("among the submissions");
    assert!(!project.path("class/out").exists());
}

#[test]
fn annotations_name_the_solutions_file_from_the_top_of_the_checkout() {
    let project = Project::new();
    let declared = ["wrong.sh", "broken.c", "folder"].map(|it| format!("{{ path = 'sol/{it}' }}"));
    project
        .case("contest/sum/tests/1", "1 2\n", "3\n")
        .file(
            "contest/sum/problem.toml",
            format!("solutions = [{}]", declared.join(", ")),
        )
        .file("contest/sum/sol/wrong.sh", "echo 0\n")
        .file("contest/sum/sol/broken.c", "int main( {\n")
        .file("contest/sum/sol/folder/main.py", "import own\n")
        .file("contest/sum/sol/folder/own.py", "print(0)\n")
        .file("contest/bad/problem.toml", "\ntitel = 1\n");
    let files = |line: &str| {
        let mut command = project.command(&format!("{line} --report github"));
        command.current_dir(project.path("contest"));
        let outcome = Outcome::of(command.env("GITHUB_WORKSPACE", &project.root));
        let properties = outcome
            .stdout
            .lines()
            .filter_map(|it| it.strip_prefix("::error file="));
        let named = properties.map(|it| it.split(",title=").next().unwrap().to_owned());
        named.collect::<BTreeSet<_>>()
    };
    let wanted = ["wrong.sh", "broken.c", "folder/main.py"];
    let wanted = BTreeSet::from(wanted.map(|it| format!("contest/sum/sol/{it}")));
    assert_eq!(files("run sum --shard 1/1 --report json=1.json"), wanted);
    assert_eq!(
        files("run ./bad"),
        ["contest/bad/problem.toml,line=2".to_owned()].into()
    );
    let given = files("run sum -s ../contest/sum/sol/wrong.sh -c false");
    assert_eq!(given, ["contest/sum/sol/wrong.sh".to_owned()].into());

    let mut tar = std::process::Command::new("tar");
    Outcome::of(
        tar.args(["-czf", "sum.tgz", "sum"])
            .current_dir(project.path("contest")),
    )
    .exits(0);
    assert_eq!(files("run sum.tgz"), BTreeSet::new());
    // The job that merges need not check anything out.
    std::fs::remove_dir_all(project.path("contest/sum")).unwrap();
    assert_eq!(files("merge 1.json"), wanted);
}

#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_not() {
    let project = Project::sums();
    project
        .run("run tests -s sum.sh --report json=report.json")
        .exits(0)
        .says("PASSED");
    for format in FORMATS {
        let mut command = project.command(&format!("merge report.json --report {format}"));
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Outcome::of(command.stdout(writer))
            .exits(0)
            .never_says("error");
        let full = File::options().write(true).open("/dev/full").unwrap();
        Outcome::of(command.stdout(full))
            .exits(2)
            .says("cannot write to stdout");
    }
    let lost = project.run("merge report.json --report csv=/dev/full");
    lost.exits(2).says("ERROR").never_says("PASSED");
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let project = Project::sums();
    project
        .run("run tests -s sum.sh --report json=report.json")
        .never_says("\x1b");
    let mut command = project.command("merge report.json");
    command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1");
    Outcome::of(&mut command).says("\x1b[32mAC");
    Outcome::of(command.env("NO_COLOR", "1")).never_says("\x1b");
}

#[test]
fn the_table_folds_many_cases_and_says_what_it_leaves_out() {
    let verdict = |number| if number % 10 == 0 { "WA" } else { "AC" };
    let mut cases: Vec<_> = (1..=100)
        .map(|number| case(&format!("c{number}"), verdict(number)))
        .collect();
    cases[0]["rerun"] = true.into();
    cases[1]["reused"] = true.into();
    let report = report(vec![run("a.c", "WA", false, cases)]);
    let short = render(&report, "table");
    short
        .says("87 more: 87 AC")
        .says("5 more failures not shown")
        .says("90/100 passed");
    short
        .says("50%")
        .says("(rerun)")
        .says("(reused)")
        .never_says("c55");
    render(&report, "table --verbose")
        .says("c55")
        .never_says("not shown");
}

#[test]
fn a_declared_failure_has_no_details_and_a_compile_error_has_its_message() {
    let slow = with(case("1", "TLE"), "detail", json!({"input": "the input"}));
    let declared = with(run("slow.py", "TLE", true, vec![slow]), "expected", "TLE");
    let broken = with(
        run("b.c", "CE", false, vec![]),
        "message",
        "b.c:1: error\n  int main( {",
    );
    let report = report(vec![declared, broken]);
    render(&report, "table").says("as expected: TLE");
    for format in ["table", "junit", "github", "markdown", "csv"] {
        render(&report, format)
            .says("int main( {")
            .never_says("the input");
    }
}

#[test]
fn junit_has_what_gitlab_and_jenkins_read() {
    let wrong = with(case("2", "WA"), "message", "line 1: expected 3, got 4");
    let cases = vec![case("1", "AC"), wrong, case("3", "SKIP")];
    let runs = ["a.b.c", "a_b.c"].map(|name| run(name, "WA", false, cases.clone()));
    let xml = render(&report(runs.to_vec()), "junit").stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let all = |name| {
        document
            .descendants()
            .filter(move |node| node.has_tag_name(name))
    };
    let mut classes: Vec<_> = all("testcase")
        .map(|test| test.attribute("classname").unwrap())
        .collect();
    classes.dedup();
    assert_eq!(classes, ["sum.a_b_c", "sum.a_b_c (2)"]);
    assert_eq!(
        all("testcase").next().unwrap().attribute("time"),
        Some("0.510")
    );
    assert_eq!(all("skipped").count(), 2);
    let failure = all("failure").next().unwrap();
    assert_eq!(
        failure.attribute("message"),
        Some("WA: line 1: expected 3, got 4")
    );
    assert!(failure.text().unwrap().contains("expected 3, got 4"));
}

#[test]
fn github_gets_annotations_and_a_summary_within_its_caps() {
    let cases: Vec<_> = (0..400)
        .map(|number| case(&format!("a,b:{number}%"), "WA"))
        .collect();
    let project = Project::new();
    project.file(
        "report.json",
        report(vec![run("a.c", "WA", false, cases)]).to_string(),
    );
    let earlier = "x".repeat((1 << 20) - 20_000);
    project.file("summary.md", &earlier).file("a.c", "");
    let mut command = project.command("merge report.json --verbose --report github");
    let outcome = Outcome::of(command.env("GITHUB_STEP_SUMMARY", project.path("summary.md")));
    outcome
        .exits(1)
        .says("::error file=a.c,title=WA%3A sum · a.c · a%2Cb%3A0%25::");
    outcome.says("391 more did not fit");
    assert_eq!(outcome.stdout.lines().count(), 10);

    let summary = project.read("summary.md");
    let added = summary.strip_prefix(&earlier).unwrap();
    assert!(
        added.starts_with("\n\n## ❌ FAILED") && added.contains("to keep within the size limit")
    );
    assert!(summary.len() <= 1 << 20);
}

#[test]
fn the_published_schemas_are_current() {
    for kind in ["report", "problem"] {
        let file = format!("docs/schemas/{kind}.schema.json");
        let published = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(&file));
        let current = Project::new().run(&format!("schema {kind}"));
        assert!(
            published.unwrap() == current.exits(0).stdout,
            "run: assize schema {kind} > {file}"
        );
    }
}
