//! `--report worksheet`.

use super::common::{HALF, RIGHT, WRONG, assignment};
use crate::common::{Outcome, Project, zip};

const RUN: &str =
    "run sum --submissions export.zip --worksheet sheet.csv --report worksheet=filled.csv";

fn course(files: &[(&str, &str)]) -> Project {
    let project = assignment();
    project.file("export.zip", zip(files));
    project
}

fn moodle() -> Project {
    course(&[
        ("Student A_1001_assignsubmission_file/a.sh", RIGHT),
        ("Student A_1002_assignsubmission_file/a.sh", HALF),
        ("Student Z_1009_assignsubmission_file/a.sh", WRONG),
    ])
}

fn canvas() -> Project {
    course(&[
        ("studenta_2001_1_a.sh", RIGHT),
        ("studentb_LATE_2002_2_a.sh", HALF),
    ])
}

/// In `sheet`, `{OLD|NEW}` is a cell that must change. All else must stay, byte for byte.
#[track_caller]
fn fills(project: &Project, flags: &str, sheet: &str, encode: fn(&str) -> Vec<u8>) -> Outcome {
    let [old, new] = [0, 1].map(|side| {
        let mut parts = sheet.split(['{', '}']).enumerate();
        let part = |(index, part): (usize, &str)| match index % 2 {
            0 => part.to_owned(),
            _ => part.split('|').nth(side).unwrap().to_owned(),
        };
        encode(&parts.by_ref().map(part).collect::<String>())
    });
    let outcome = project
        .file("sheet.csv", &old)
        .run(&format!("{RUN} {flags}"));
    let filled = std::fs::read(project.path("filled.csv")).unwrap_or_default();
    assert!(
        filled == new,
        "{}\n{}",
        String::from_utf8_lossy(&filled),
        outcome.stderr
    );
    assert_eq!(std::fs::read(project.path("sheet.csv")).unwrap(), old);
    outcome
}

fn utf8(text: &str) -> Vec<u8> {
    text.into()
}

const MOODLE: &str = "\u{feff}Identifier,\"Full name\",Status,Grade,\"Maximum Grade\",\"Last modified (grade)\",\"Feedback comments\"\r\n\
    \"Participant 1002\",\"Student A\",Submitted,{|7.5},15.00,-,\"two\r\nlines, \"\"quoted\"\"\"\r\n\
    \"Participant 1001\",\"Student A\",Submitted,\"{3.00|15}\",15.00,-,=1+1\r\n\
    \"Participant 1003\",\"Student C\",\"No submission\",,15.00,-,";

#[test]
fn moodles_sheet_is_filled_by_id_and_those_in_only_one_are_named() {
    let outcome = fills(&moodle(), "", MOODLE, utf8);
    outcome.exits(1).says("not in the sheet: Student Z (1009)");
    outcome.says("not among the submissions: Student C (1003)");
    let some = MOODLE.replace("{|7.5}", "");
    fills(&moodle(), "--student 1001", &some, utf8)
        .exits(0)
        .never_says("1002");
}

#[test]
fn a_sheet_keeps_its_language_its_encoding_and_its_separator() {
    let sheet = "sep=;\nID;Vollständiger Name;Matrikelnummer;Bewertung;Bestwertung;Änderbar\n\
        Teilnehmer/in1001;Schüler A;55;{|15};15,00;Ja\n\nTeilnehmer/in1002;Schüler A;56;{|7,5};15,00;Ja\n\
        Teilnehmer/in1003;Schüler C;57;;15,00;Ja\n";
    let western = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    fills(&moodle(), "", sheet, western).says("Schüler C (1003)");
    let commas = "ID,Name,Bewertung,Bestwertung\nTeilnehmer/in1002,A,{|\"7,5\"},\"15,00\"\n";
    fills(&moodle(), "", commas, utf8);
}

#[test]
fn a_moodle_team_is_matched_by_its_group_and_not_by_its_id() {
    let project = course(&[("Team X_2_assignsubmission_file/a.sh", RIGHT)]);
    let sheet = "Identifier,Full name,Group,Grade,Maximum Grade\nParticipant 1,A,Team X,{|10},10\n\
        Participant 2,B,Team Y,,10\nParticipant 3,C,Team X,{|10},10\n";
    fills(&project, "", sheet, utf8);
}

#[test]
fn canvass_column_is_found_or_asked_for() {
    let sheet = |first: &str, [a, b]: [&str; 2]| {
        format!(
            "Student,ID,SIS User ID,Section,{first} (11),Homework 2 (12),Current Score\n,,,,,Manual Posting,\n\
             \x20   Points Possible,,,,5.00,20.00,(read only)\n\"A, Student\",2001,2002,S,4.00,{a},80\n\
             \"B, Student\",2002,2001,S,,{b},\n"
        )
    };
    let (project, both) = (canvas(), ["{|20}", "{|10}"]);
    fills(&project, "", &sheet("Quiz", both), utf8).says("only one with no grades yet");
    project
        .run(&format!("{RUN} --student 2001"))
        .exits(2)
        .says("--worksheet-column");
    fills(
        &project,
        "--worksheet-column 'homework 2'",
        &sheet("Quiz", ["{1|20}", "EX"]),
        utf8,
    )
    .says("excused");
    project.file("sum/problem.toml", "title = 'Homework 2'");
    fills(&project, "", &sheet("Quiz", ["{1|20}", "{|10}"]), utf8)
        .says("named like the assignment");
    project
        .file("sum/problem.toml", "")
        .file("sheet.csv", sheet("Quiz", ["1", ""]));
    project
        .run(RUN)
        .exits(2)
        .says("`Quiz (11)`, `Homework 2 (12)`")
        .never_says("Gradebook");
}

#[test]
fn blackboards_sheet_stays_utf_16() {
    let project = course(&[
        ("HW1_student_a_attempt_2026-10-01-12-00-00_a.sh", RIGHT),
        ("HW1_student_b_attempt_2026-10-01-12-00-00_a.sh", HALF),
    ]);
    let sheet = "\u{feff}\"Last Name\"\t\"First Name\"\t\"Username\"\t\"Total [Total Pts: up to 5 Score] |1\"\t\"HW1 [Total Pts: 5 Score] |2\"\n\
        \"É\"\t\"学生\"\t\"student_a\"\t\"\"\t\"{Needs Grading|5}\"\n\"B\"\t\"Student\"\t\"student_b\"{|\t\t2.5}\n";
    fills(&project, "", sheet, |text| {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    });
}

#[test]
fn an_open_grade_stays_empty() {
    let (project, sheet) = (
        canvas(),
        "Student,ID,Section,HW (1)\nPoints Possible,,,10\nA,2001,S,\n",
    );
    fills(&project, "--filter 1", sheet, utf8).says("grade is open: A (2001)");
    project.case("other/1", "", "");
    fills(&project, "other --filter 'sum/*'", sheet, utf8).says("grade is open");
    project.file("sum/tests/3.out", "");
    fills(&project, "", sheet, utf8)
        .exits(2)
        .says("grade is open");
}

#[test]
fn shards_fill_the_sheet_as_one_run_does() {
    let project = moodle();
    fills(&project, "", MOODLE, utf8);
    project.run_shards("sum --submissions export.zip", 2);
    let merged = project.run("merge 2.json 1.json --worksheet sheet.csv --report worksheet");
    assert_eq!(merged.exits(1).stdout, project.read("filled.csv"));
}

#[test]
fn a_sheet_that_does_not_fit_is_refused_before_grading() {
    let project = canvas();
    for (sheet, cause) in [
        ("name,points\na,1\n", "not a grade sheet"),
        ("PK\x03\x04\0\0", "not a CSV file"),
        (
            "Student,ID,Section,HW (1)\nA,1,S,\n\"B,2,S,\n",
            "sheet.csv:3: a quote is not closed",
        ),
        (
            "Student,ID,Section,HW (1)\nA,1,S,\n",
            "the id of none of the students",
        ),
        (
            "Identifier,Grade\nParticipant 2001,\n",
            "a sheet of Moodle, but the submissions are from Canvas",
        ),
    ] {
        project
            .file("sheet.csv", sheet)
            .run(RUN)
            .exits(2)
            .says(cause);
        assert!(!project.path("filled.csv").exists());
    }
    for (flags, cause) in [
        ("--report worksheet=out.csv", "need each other"),
        ("--worksheet sheet.csv", "need each other"),
        (
            "--worksheet sheet.csv --report worksheet=./sheet.csv",
            "would replace it",
        ),
        (
            "--worksheet sheet.csv --report worksheet --report csv=sheet.csv",
            "would replace it",
        ),
        ("--report csv=export.zip", "would replace it"),
    ] {
        project
            .run(&format!("run sum --submissions export.zip {flags}"))
            .exits(2)
            .says(cause);
    }
}

#[test]
fn a_maximum_that_cannot_be_read_gives_no_grade() {
    let sheet = "Identifier,Grade,Maximum Grade\nParticipant 1001,,n/a\nParticipant 1002,{|5},10\n";
    fills(&moodle(), "", sheet, utf8).says("not a number above 0: (1001)");
    let sheet = "Identifier,Grade\nParticipant 1002,{|50}\n";
    fills(&moodle(), "", sheet, utf8).says("not scaled");
}
