//! `--submissions`: a class, and its gradebook.

mod assignments;
mod common;
mod exports;
mod feedback;
mod gradescope;
mod programs;
mod worksheet;

use std::os::unix::fs::symlink;

use crate::common::{Outcome, Project, SUM_SH};

const ECHO_SH: &str = "read -r line\necho \"$line\"\n";
const RUN: &str = "run problems --submissions class";

/// The problems `echo` and `sum`, and `s1`, who has both right.
fn course() -> Project {
    let project = Project::new();
    project.case("problems/echo/1", "hello\n", "hello\n");
    project.case("problems/sum/1", "1 2\n", "3\n");
    project.case("problems/sum/2", "2 2\n", "4\n");
    project.file("class/s1/echo.sh", ECHO_SH);
    project.file("class/s1/sum.sh", SUM_SH);
    project
}

/// The rows of the CSV gradebook, as far as the verdicts.
fn gradebook(project: &Project, flags: &str, code: i32) -> Vec<String> {
    let outcome = project.run(&format!("{RUN} {flags} --report csv"));
    let mut reader = csv::Reader::from_reader(outcome.exits(code).stdout.as_bytes());
    let headings: Vec<_> = reader.headers().unwrap().iter().take(5).collect();
    assert_eq!(headings, ["student", "echo", "sum", "total", "max_total"]);
    let start = |row: csv::StringRecord| row.iter().take(7).collect::<Vec<_>>().join(",");
    reader.records().map(|row| start(row.unwrap())).collect()
}

#[test]
fn each_student_has_one_row_in_natural_order() {
    let project = course();
    assert_eq!(gradebook(&project, "", 0), ["s1,100,100,200,200,AC,AC"]);
    project.file("class/s10/Echo.sh", ECHO_SH);
    project.file("class/s10/sum.sh", "echo 3\n");
    project.file("class/s2/echo.sh", ECHO_SH);
    project.file(
        "class/s2/sum/main.py",
        "import helper\nprint(helper.total(input()))\n",
    );
    project.file(
        "class/s2/sum/helper.py",
        "def total(line): return sum(map(int, line.split()))\n",
    );
    assert_eq!(
        gradebook(&project, "", 1),
        [
            "s1,100,100,200,200,AC,AC",
            "s2,100,100,200,200,AC,AC",
            "s10,100,50,150,200,AC,WA"
        ]
    );
    let table = project.run(&format!("{RUN} --report html=class.html"));
    let row = table
        .stdout
        .lines()
        .find(|line| line.contains("s10"))
        .unwrap();
    let words: Vec<_> = row.split_whitespace().collect();
    assert_eq!(words, ["s10", "AC", "100", "WA", "50", "150/200"]);
    assert!(project.read("class.html").contains("150/200"));
}

#[test]
fn missing_misnamed_and_doubled_files_are_named() {
    let project = course();
    project
        .file("class/s2/echo.sh", ECHO_SH)
        .file("class/s2/echo.py", "");
    project
        .file("class/s2/summ.sh", SUM_SH)
        .file("class/s2/.DS_Store", "");
    project
        .file("class/s3/sum.txt", SUM_SH)
        .file("class/s3/src/echo.sh", ECHO_SH);
    project.file("class/loose.sh", SUM_SH);
    std::fs::create_dir(project.path("class/s4")).unwrap();
    assert_eq!(
        gradebook(&project, "", 1)[1..4],
        [
            "s2,0,0,0,200,doubled,missing",
            "s3,100,0,100,200,AC,missing",
            "s4,0,0,0,200,missing,missing"
        ]
    );
    for format in ["table", "csv", "html", "markdown", "json"] {
        let outcome = project.run(&format!("{RUN} --report {format}"));
        outcome.exits(1).never_says("DS_Store");
        for text in [
            "s2/echo.py, s2/echo.sh",
            "s2/summ.sh",
            "as sum.sh",
            "s3/sum.txt",
            "loose.sh",
        ] {
            outcome.says(text);
        }
    }
}

#[test]
fn one_students_failure_touches_no_other() {
    let project = course();
    project.file("class/s0/echo.c", "int main( {");
    project.file("class/s0/sum.sh", "while :; do :; done\n");
    project.file("class/s2/echo.sh", "yes\n");
    project.file("class/s2/sum.py", "a = b'x' * (200 << 20)\n");
    let limits = "--time-limit 500ms --memory-limit 32MiB --output-limit 1KiB";
    let rows = gradebook(&project, limits, 1);
    assert_eq!(
        rows[..2],
        ["s0,0,0,0,200,CE,TLE", "s1,100,100,200,200,AC,AC"]
    );
    assert!(rows[2].ends_with(",MLE"), "{rows:?}");
}

#[test]
fn a_student_cannot_use_anothers_work() {
    let project = course();
    project.file(
        "class/s1/shared.h",
        "#include <stdio.h>\nint main() { puts(\"hello\"); }\n",
    );
    project.file("class/s2/echo.c", "#include \"../s1/shared.h\"\n");
    let other = project.path("class/s1/sum.sh");
    project.file("class/s2/sum.sh", format!(". '{}'\n", other.display()));
    project.file("class/s3/own.h", project.read("class/s1/shared.h"));
    project.file("class/s3/echo.c", "#include \"own.h\"\n");
    symlink("../s1/sum.sh", project.path("class/s3/sum.sh")).unwrap();
    for flags in ["", "--allow-read ."] {
        let rows = gradebook(&project, flags, 1);
        assert_eq!(
            rows[1..],
            ["s2,0,0,0,200,CE,RE", "s3,100,0,100,200,AC,unusable"]
        );
    }
}

#[test]
fn a_fault_of_the_jury_gives_no_grade() {
    let project = course();
    project.file("problems/sum/check.sh", "exit 99\n");
    project.file(
        "problems/sum/problem.toml",
        "checker = { program = 'check.sh', protocol = 'kattis' }\n",
    );
    project.case("problems/sum/tests/1", "1 2\n", "3\n");
    for name in ["1.in", "1.out", "2.in", "2.out"] {
        std::fs::remove_file(project.path(&format!("problems/sum/{name}"))).unwrap();
    }
    assert_eq!(gradebook(&project, "", 2), ["s1,100,,,200,AC,JE"]);
    project.run(RUN).says("incomplete").says("99");
}

#[test]
fn a_class_with_nothing_to_grade_is_an_error() {
    let project = course();
    project
        .file("flat/sum.sh", SUM_SH)
        .file("other/s1/task.sh", SUM_SH);
    for (flags, cause) in [
        ("nowhere", "cannot read"),
        ("flat", "DIR/STUDENT/PROBLEM.ext"),
        ("other", "no student has a file to grade"),
        (".", "lies among the submissions"),
        ("class -s flat/sum.sh", "cannot be used with"),
        ("class --fail-fast", "cannot be used with"),
    ] {
        project
            .run(&format!("run problems --submissions {flags}"))
            .exits(2)
            .says(cause);
    }
}

#[test]
fn nothing_that_a_student_hands_in_is_a_judge_error() {
    let project = Project::new();
    project.case("problems/sum/1", "1 2\n", "3\n");
    let long_class = format!("public class {} {{}}", "A".repeat(300));
    let loader =
        "const char loader[] __attribute__((section(\".interp\"))) = \"/nowhere\";\nint main() {}";
    let files: [(&str, &[u8]); 10] = [
        ("01/sum.rs", b"#![crate_type = \"lib\"]"),
        ("02/sum.go", b"package sum"),
        ("03/sum.py", b"\xff\xfea\0\0\xd8"),
        ("04/sum.py", b"\xff\xfe\0\0a\0\0\0"),
        ("05/sum.c", b""),
        ("06/sum.java", long_class.as_bytes()),
        ("07/sum/Main.java", b"public class A {}"),
        ("07/sum/A.java/note", b""),
        ("08/sum.py", b""),
        ("09/sum/note", b""),
    ];
    for (name, content) in files {
        project.file(&format!("class/{name}"), content);
    }
    let huge = std::fs::File::create(project.path("class/08/sum.py")).unwrap();
    huge.set_len(300 << 20).unwrap();
    symlink("nowhere", project.path("class/09/sum/main.py")).unwrap();
    project.file(
        &format!("class/10/sum/{}main.sh", "deep/".repeat(300)),
        SUM_SH,
    );
    // This link is not graded, and must not hide the shell from the next student.
    project.file("class/11/note", "");
    symlink("/usr/bin", project.path("class/11/sum.sh")).unwrap();
    project.file("class/12/sum.sh", SUM_SH);
    project.file("class/13/sum.c", loader);
    let outcome = project.grade("problems --submissions class");
    let json = outcome
        .exits(1)
        .says("is a library")
        .says("not valid UTF-16")
        .json();
    let runs = json["runs"].as_array().unwrap().iter();
    let verdicts: Vec<_> = runs.map(|run| run["verdict"].as_str().unwrap()).collect();
    assert_eq!(
        verdicts[..12].join(" "),
        "CE CE CE CE CE CE CE CE CE CE SKIP AC"
    );
    // Linkers differ in whether they let a source name the loader.
    assert!(["CE", "WA"].contains(&verdicts[12]));
}

#[test]
fn a_file_that_a_student_made_unreadable_is_a_compile_error() {
    let project = course();
    project
        .file("class/s2/sum/main.sh", SUM_SH)
        .file("class/s2/sum/data", "");
    project.set_mode("class/s2/sum/data", 0o000);
    let mut command = project.command_as_user("run problems --submissions class --report json");
    Outcome::of(&mut command)
        .exits(1)
        .says("data cannot be read");
}

#[test]
fn a_students_files_give_way_to_those_of_the_case() {
    let project = Project::new();
    project.case("problems/sum/1", "1 2\n", "3\n");
    project
        .file(
            "class/a/sum/main.sh",
            "read -r a b <in; echo $((a + b)) >out",
        )
        .file("class/a/sum/in/note", "")
        .file("class/a/sum/out/note", "")
        .file("class/b/sum.sh", "mkdir out")
        .file("class/c/sum.sh", "mkfifo out")
        .file(
            "class/d/sum.sh",
            format!("ln -s {} out", project.path("problems/sum/1.out").display()),
        )
        .grade("problems --submissions class --input-file in --output-file out")
        .verdicts("AC | WA | WA | WA");
}
