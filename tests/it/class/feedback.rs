//! `--report feedback=DIR`.

use super::common::{HALF, RIGHT, assignment};
use crate::common::{Project, zip};

#[test]
fn a_page_has_the_score_the_compilers_message_and_the_first_failures_as_text() {
    let project = assignment();
    let files = [
        (
            "<b>First_1_assignsubmission_file/a.sh",
            "echo 3; echo '<script>\x1b[2J' >&2",
        ),
        ("Second_2_assignsubmission_file/b.c", "int main( { broken"),
        ("Third_3_assignsubmission_file/c.docx", ""),
    ];
    project.file("export.zip", zip(&files));
    project
        .run("run sum --submissions export.zip --report feedback=out/pages")
        .exits(1);
    let read = |name: &String| project.read(&format!("out/pages/{name}"));
    let pages: Vec<_> = project.files_in("out/pages").iter().map(read).collect();
    let own: [&[&str]; 3] = [
        &[
            "&lt;b&gt;First",
            "50/100",
            "20 22",
            "expected 42, got 3",
            r"&lt;script&gt;\x1b[2J",
        ],
        &["Second", "does not compile", "{ broken"],
        &["Third", "No program was found", "c.docx"],
    ];
    assert_eq!(pages.len(), own.len());
    for (number, page) in pages.iter().enumerate() {
        for (owner, texts) in own.iter().enumerate() {
            for text in *texts {
                assert_eq!(page.contains(text), owner == number, "{text} in {page}");
            }
        }
        for text in [
            "<script",
            "src=",
            "href=",
            "\x1b",
            project.root.parent().unwrap().to_str().unwrap(),
        ] {
            assert!(!page.contains(text), "{text} in {page}");
        }
    }
}

/// Every text of the hidden cases has `SECRET` in it. One input is too large for a pipe.
fn with_hidden_cases(checker: &str) -> Project {
    let project = Project::new();
    project
        .file(
            "p/problem.toml",
            format!("hidden = ['0-SECRET*']\nchecker = {checker}\n"),
        )
        .file(
            "p/check.sh",
            "cat \"$1\" \"$2\" - >\"$3/judgemessage.txt\"; exit 43\n",
        )
        .case("p/tests/0-SECRET-1", "SECRET input\n", "SECRET answer\n")
        .case(
            "p/tests/0-SECRET-2",
            "SECRET large\n".repeat(9000),
            "SECRET answer\n",
        )
        .file("p/tests/0-SECRET-1.args", "SECRET-argument")
        .file("p/tests/0-SECRET-1.files/data", "SECRET file\n")
        .case("p/tests/open", "public input\n", "public answer\n")
        .file("p/tests/open.args", "'public argument'");
    let tests = project.path("p/tests").display().to_string();
    let stash = "tee -a stash /tmp/assize-stash >/dev/null; cat stash /tmp/assize-stash";
    project
        .file(
            "class/prints/a.sh",
            "echo \"$@\"; tee /dev/stderr; cat data; exit 0\n",
        )
        .file("class/crashes/a.py", "raise ValueError(input())\n")
        .file("class/keeps/a.sh", stash)
        .file(
            "class/reads/a.sh",
            format!("cd '{tests}'; cat *1.in *2.in *.args */data 2>/dev/null; exit 0"),
        )
        .file(
            "class/includes/a.c",
            format!("#include \"{tests}/0-\\\nSEC\\\nRET-1.in\"\n"),
        );
    project
}

#[test]
fn nothing_of_a_hidden_case_reaches_a_student_but_its_verdict_and_points() {
    for checker in ["'tokens'", "{ program = 'check.sh', protocol = 'kattis' }"] {
        let project = with_hidden_cases(checker);
        let line = "p --submissions class -j1 --allow-read p";
        project
            .run(&format!(
                "run {line} --report feedback=pages --report json=all.json"
            ))
            .exits(1);
        for text in ["SECRET input", "SECRET large", "SECRET-argument"] {
            assert!(project.read("all.json").contains(text), "{text}");
        }
        project
            .run("merge all.json --report feedback=saved")
            .exits(1);
        project.run_shards(line, 2);
        project
            .run("merge 1.json 2.json --report feedback=merged")
            .exits(1);
        assert_eq!(project.files_in("pages").len(), 5);
        for name in project.files_in("pages") {
            let page = project.read(&format!("pages/{name}"));
            // That student has written the case's name into the source.
            let rest = if name == "includes.html" {
                page.replace("0-SECRET-1.in", "")
            } else {
                page.clone()
            };
            assert!(!rest.contains("SECRET"), "{page}");
            for folder in ["saved", "merged"] {
                assert_eq!(project.read(&format!("{folder}/{name}")), page);
            }
        }
        let page = project.read("pages/prints.html");
        assert!(
            page.contains("public input") && page.contains("<pre>'public argument'"),
            "{page}"
        );
        assert!(
            page.contains(
                "hidden case 2</td><td class=\"bad\">wrong answer (WA)</td><td>0/33.3333"
            )
        );
        for student in ["prints", "crashes"] {
            let results = project.run(&format!(
                "run {line} --student {student} --report gradescope"
            ));
            results.exits(1).says("\"name\": \"0-SECRET");
            assert!(
                !results
                    .stdout
                    .replace("\"name\": \"0-SECRET", "")
                    .contains("SECRET"),
                "{results:?}"
            );
        }
    }
}

#[test]
fn a_judge_error_on_a_hidden_case_shows_nothing_and_leaves_the_grade_open() {
    let project = with_hidden_cases("{ program = 'check.sh', protocol = 'kattis' }");
    project.file("p/check.sh", "cat \"$1\" >&2; exit 1\n");
    project
        .run("run p --submissions class --student prints --report feedback=pages")
        .exits(2);
    let page = project.read("pages/prints.html");
    assert!(
        page.contains("still open") && !page.contains("SECRET"),
        "{page}"
    );
}

#[test]
fn only_earlier_pages_are_replaced() {
    let project = assignment();
    project
        .file("class/a/a.sh", HALF)
        .file("class/b/b.sh", HALF);
    let run = |flags: &str| project.run(&format!("run sum --submissions class {flags}"));
    run("--report feedback=pages").exits(1);
    project
        .file("class/a/a.sh", RIGHT)
        .file("class/b/b.sh", RIGHT);
    run("--report feedback=pages --student a").exits(0);
    assert!(project.read("pages/a.html").contains("100/100"));
    assert!(project.read("pages/b.html").contains("<b>50/100"));
    project.file("pages/a.html", "mine");
    run("--report feedback=pages")
        .exits(2)
        .says("no earlier feedback");
    assert_eq!(project.read("pages/a.html"), "mine");
    for (flags, cause) in [
        ("--report feedback", "name a folder"),
        ("--report feedback=class/pages", "among the submissions"),
        ("--report feedback=pages/a.html", "not a folder"),
        (
            "--report feedback=pages --report html=pages/all.html",
            "among the feedback",
        ),
        ("--report feedback=pages --shard 1/2", "assize merge"),
    ] {
        run(flags).exits(2).says(cause);
    }
    project
        .run("run sum -s class/a/a.sh --report feedback=pages")
        .exits(2)
        .says("reports of a class");

    let saved = run("--report json")
        .stdout
        .replace("\"a.html\"", "\"../out.html\"");
    project
        .file("saved.json", saved)
        .run("merge saved.json --report feedback=new")
        .exits(2);
    assert!(!project.path("out.html").exists());
}

#[test]
fn students_with_the_longest_names_get_a_page_each() {
    let project = assignment();
    let start = "я".repeat(127);
    for end in ["a", "b"] {
        project.file(&format!("long/{start}{end}/sum.sh"), RIGHT);
    }
    project
        .run("run sum --submissions long --report feedback=pages")
        .exits(0);
    let pages = ["я".repeat(124) + "-2.html", "я".repeat(125) + ".html"];
    assert_eq!(project.files_in("pages"), pages);
}
