//! The platforms' exports, as they are downloaded.

use super::common::{HALF, RIGHT, WRONG, assignment, grades};
use crate::common::{Outcome, Project, zip};

const MAIN: &str = "import helper\nprint(helper.total(input()))\n";
const HELPER: &str = "def total(line): return sum(map(int, line.split()))\n";

/// Grades the files as a zip, as a folder, and as a zip of that folder, which must all agree.
fn grade(project: &Project, files: &[(&str, &str)]) -> Outcome {
    let names: Vec<_> = files.iter().map(|it| format!("export/{}", it.0)).collect();
    let inside: Vec<_> = names
        .iter()
        .zip(files)
        .map(|(name, it)| (&**name, it.1))
        .collect();
    for (name, text) in &inside {
        project.file(name, text);
    }
    project
        .file("export.zip", zip(files))
        .file("again.zip", zip(&inside));
    let outcome = project.grade("sum --submissions export.zip --report feedback=pages");
    for other in ["export", "again.zip"] {
        let other = project.grade(&format!("sum --submissions {other}"));
        assert_eq!(grades(&other), grades(&outcome));
        assert_eq!(other.json()["class"], outcome.json()["class"]);
    }
    outcome
}

#[test]
fn moodle_with_folders_keeps_students_of_one_name_apart() {
    let project = assignment();
    let files = [
        ("Student A_1001_assignsubmission_file/main.py", MAIN),
        ("Student A_1001_assignsubmission_file/helper.py", HELPER),
        (
            "Student A_1001_assignsubmission_onlinetext/onlinetext.html",
            "",
        ),
        ("Student A_1002_assignsubmission_file_/my work.sh", HALF),
        (
            "学生 甲_s77_1003_assignsubmission_onlinetext/onlinetext.html",
            RIGHT,
        ),
    ];
    let outcome = grade(&project, &files);
    assert_eq!(
        grades(outcome.exits(1).says("it was not handed in as a file")),
        [
            "Student A (1001): 100",
            "Student A (1002): 50",
            "学生 甲 s77 (1003): missing"
        ]
    );
    assert_eq!(
        project.files_in("pages"),
        [
            "Student A_1001_assignsubmission_file/feedback.html",
            "Student A_1002_assignsubmission_file_/feedback.html",
            "学生 甲_s77_1003_assignsubmission_onlinetext/feedback.html"
        ]
    );
}

#[test]
fn moodle_without_folders_gives_files_their_names_back() {
    let project = assignment();
    let main = MAIN.replace("helper", "my_helper");
    let files = [
        ("Student A_1001_assignsubmission_file_main.py", &*main),
        ("Student A_1001_assignsubmission_file_my_helper.py", HELPER),
        (
            "Participant_7_assignsubmission_file_a_1001_assignsubmission_file_b.sh",
            WRONG,
        ),
    ];
    assert_eq!(
        grades(&grade(&project, &files)),
        ["Participant (7): 0", "Student A (1001): 100"]
    );
    assert_eq!(
        project.files_in("pages")[1],
        "Student A_1001_assignsubmission_file_feedback.html"
    );
}

#[test]
fn canvas_takes_the_latest_file_and_marks_late_work() {
    let project = assignment();
    let files = [
        ("studenta_2001_99_main.py", "print(0)"),
        ("studenta_2001_100_main-1.py", MAIN),
        ("studenta_2001_101_helper-2.py", HELPER),
        ("studenta_LATE_2002_200_hw_1_2.sh", HALF),
        ("studentb_2003_text.html", ""),
        (
            "studentc_2004_300_x_2001_assignsubmission_file_main.sh",
            WRONG,
        ),
        ("LATE_anon_a1B2c_400_main.sh", RIGHT),
    ];
    let outcome = grade(&project, &files);
    assert_eq!(
        grades(
            outcome
                .says("the latest, main-1.py, is taken")
                .says("text.html")
        ),
        [
            "anon (a1B2c): 100",
            "studenta (2001): 100",
            "studenta (2002): 50",
            "studentb (2003): missing",
            "studentc (2004): 0"
        ]
    );
    let table = project.run("run sum --submissions export.zip --report csv");
    table.says(",studenta,2002,late,").says(",studenta,2001,,");
    let pages = project.files_in("pages");
    assert_eq!(
        pages[1..3],
        [
            "studenta_2001_101_feedback.html",
            "studenta_LATE_2002_200_feedback.html"
        ]
    );
}

#[test]
fn canvas_keeps_a_number_that_names_the_problem() {
    let project = Project::new();
    project
        .case("problems/task-1/1", "", "3")
        .case("problems/task-2/1", "", "0");
    let files = [
        ("a_1_10_task-1.sh", WRONG),
        ("a_1_11_task-2.sh", WRONG),
        ("a_1_12_task-1-1.sh", HALF),
    ];
    project.file("export.zip", zip(&files));
    project
        .grade("problems --submissions export.zip")
        .verdicts("AC | AC");
}

#[test]
fn blackboard_takes_the_latest_attempt_and_names_from_the_receipt() {
    let project = assignment();
    let receipt = "Name: Student A (student_a)\r\nFiles:\r\n\tOriginal filename: helper.py\r\n\
        \tFilename: HW_1_student_a_attempt_2026-10-02-09-00-00_h20elper.py\r\n";
    let files = [
        ("HW_1_student_a_attempt_2026-10-01-12-00-00_sum.sh", WRONG),
        ("HW_1_student_a_attempt_2026-10-02-09-00-00_main.py", MAIN),
        (
            "HW_1_student_a_attempt_2026-10-02-09-00-00_h20elper.py",
            HELPER,
        ),
        ("HW_1_student_a_attempt_2026-10-02-09-00-00.txt", receipt),
        ("HW_1_student_b_attempt_2026-10-01-12-00-00_a_b.sh", HALF),
        ("HW_1_student_b_attempt_2026-10-03-12-00-00_report.pdf", ""),
        ("HW_1_student_c_attempt_2026-10-01-12-00-00.txt", ""),
    ];
    let outcome = grade(&project, &files);
    outcome.says("of 2 attempts, the latest (2026-10-02-09-00-00) is taken");
    outcome
        .says("graded on a_b.sh, of an earlier attempt")
        .says("report.pdf");
    assert_eq!(
        grades(&outcome),
        [
            "Student A (student_a): 100",
            "student_b: 50",
            "student_c: missing"
        ]
    );
}

#[test]
fn names_in_a_windows_code_page_are_decoded() {
    let project = assignment();
    let packed = zip(&[("@@@@@@@ @_1001_assignsubmission_file\\main.sh", RIGHT)]);
    let mut bytes = packed.clone();
    for at in (0..packed.len()).filter(|&at| packed[at..].starts_with(b"@@@@@@@ @")) {
        bytes[at..at + 9].copy_from_slice(b"\x91\xe2\xe3\xa4\xa5\xad\xe2 \x80");
    }
    let outcome = project
        .file("export.zip", bytes)
        .grade("sum --submissions export.zip");
    assert_eq!(
        grades(outcome.says("were read as IBM866")),
        ["Студент А (1001): 100"]
    );
    let outcome = project.grade("sum --submissions export.zip --name-encoding cp850");
    assert_eq!(
        grades(outcome.never_says("were read as")),
        ["æÔÒñÑ¡Ô Ç (1001): 100"]
    );
}

#[test]
fn a_bad_archive_costs_only_its_student() {
    let project = assignment();
    let good = zip(&[
        ("hw/src/main.py", MAIN),
        ("hw/src/helper.py", HELPER),
        ("__MACOSX/._a.py", ""),
    ]);
    // The index of this one declares 2 GiB.
    let mut huge = zip(&[("main.sh", RIGHT)]);
    let index = huge.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    huge[index + 27] = 0x7f;
    let files = [
        ("a_1_10_hw.zip", good.clone()),
        ("b_2_20_hw.zip", good[..good.len() / 2].to_vec()),
        ("c_3_30_hw.zip", huge),
        ("d_4_40_hw.rar", b"Rar!".to_vec()),
        (
            "e_5_50_hw.zip",
            zip(&[("../../escaped.sh", WRONG), ("main.sh", HALF)]),
        ),
        ("f_6_60_outer.zip", zip(&[("inner.zip", &good)])),
        (
            "g_7_70_hw.zip",
            (0..20).fold(good.clone(), |inner, _| zip(&[("more.zip", inner)])),
        ),
    ];
    let outcome = project
        .file("export.zip", zip(&files))
        .grade("sum --submissions export.zip");
    for cause in [
        "cannot read it as a zip",
        "over the cap",
        "only zip, tar",
        "leads outside",
        "over 16 archives",
    ] {
        outcome.exits(1).says(cause);
    }
    let results: Vec<_> = grades(&outcome)
        .iter()
        .map(|it| it[7..].to_owned())
        .collect();
    assert_eq!(
        results,
        [
            "100", "unusable", "unusable", "unusable", "50", "100", "unusable"
        ]
    );
    assert!(
        !project
            .files_in("..")
            .iter()
            .any(|it| it.ends_with("escaped.sh"))
    );
    project.file("cut.zip", &good[..40]);
    project
        .run("run sum --submissions cut.zip")
        .exits(2)
        .says("cut.zip");
}

#[test]
fn no_student_reaches_another_in_an_unpacked_export() {
    let project = assignment();
    let header = "#include <stdio.h>\nint main() { puts(\"3\"); }\n";
    let files = [
        ("A_1_assignsubmission_file/all.h", header),
        ("A_1_assignsubmission_file/main.c", "#include \"all.h\"\n"),
        (
            "B_2_assignsubmission_file/main.c",
            "#include \"../A_1_assignsubmission_file/all.h\"\n",
        ),
    ];
    project.file("export.zip", zip(&files));
    for flags in ["", "--allow-read .."] {
        project
            .grade(&format!("sum --submissions export.zip {flags}"))
            .verdicts("AC WA | CE");
    }
}

#[test]
fn student_chooses_by_name_or_by_id() {
    let project = assignment();
    let files = [
        ("aa_1_10_a.sh", RIGHT),
        ("ab_2_20_a.sh", HALF),
        ("c_3_30_a.pdf", ""),
    ];
    project.file("export.zip", zip(&files));
    let grade = |flags| project.grade(&format!("sum --submissions export.zip {flags}"));
    assert_eq!(grades(grade("--student 1").exits(0)), ["aa (1): 100"]);
    assert_eq!(
        grades(&grade("--student 'A*'")),
        ["aa (1): 100", "ab (2): 50"]
    );
    assert_eq!(
        grades(grade("--student 'c (3)'").exits(1)),
        ["c (3): missing"]
    );
    grade("--student aa --student d")
        .exits(2)
        .says("`d` matches no student");
}

#[test]
fn no_student_is_taken_for_a_hidden_file_and_names_stay_text() {
    let project = assignment();
    let files = [
        (". Student_1_assignsubmission_file_a.sh", RIGHT),
        ("._. Student_1_assignsubmission_file_a.sh", ""),
        (
            "=1+1\x1b[2J\n::error::_2_assignsubmission_file_a.sh.bak",
            RIGHT,
        ),
    ];
    assert_eq!(
        grades(&grade(&project, &files)),
        [". Student (1): 100", "=1+1\x1b[2J\n::error:: (2): missing"]
    );
    project.file("sheet.csv", "Identifier,Grade\nParticipant 1,\n");
    for flags in [
        "--worksheet sheet.csv --report worksheet=out.csv",
        "--student =1+1",
        "--report csv",
    ] {
        let outcome = project.run(&format!("run sum --submissions export.zip {flags}"));
        outcome
            .says(r"\x1b[2J")
            .never_says("\x1b")
            .never_says("\n::")
            .never_says("\n=")
            .never_says(",=");
    }
}

#[test]
fn a_newer_export_reuses_the_results_of_unchanged_work() {
    let project = assignment();
    for separator in ["/", "_"] {
        let [a, b] = [1, 2].map(|id| format!("S_{id}_assignsubmission_file{separator}a.sh"));
        let [first, second] = [WRONG, HALF].map(|other| {
            project.file(
                "export.zip",
                zip(&[(&*a, RIGHT), (&*b, &format!("{other}# {separator}"))]),
            );
            project.grade("sum --submissions export.zip --reuse")
        });
        first.verdicts("AC AC | WA WA");
        assert_eq!(second.verdicts("AC AC | AC WA").case()["reused"], true);
    }
}
