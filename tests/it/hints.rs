//! The hints of the comparers. Each is followed, and must then make the output pass.

use crate::common::Project;

/// One case whose solution, `cat`, prints `output`.
fn printing(expected: impl AsRef<[u8]>, output: impl AsRef<[u8]>) -> Project {
    let project = Project::new();
    project
        .case("tests/1", "", expected)
        .file("printed", output);
    project
}

const SOLUTION: &str = "-c 'cat printed'";

/// The hint that comes with WA under `flags`.
#[track_caller]
fn hint(project: &Project, flags: &str) -> String {
    let outcome = project.grade(&format!("{SOLUTION} {flags}"));
    let hint = &outcome.verdicts("WA").case()["detail"]["hint"];
    hint.as_str().unwrap_or_default().to_owned()
}

/// Checks that the hint names just the flags in `cure`, and that they lead to AC.
#[track_caller]
fn assert_cure(project: &Project, flags: &str, cure: &str) {
    let hint = hint(project, flags);
    let named = hint.find("--").map(|start| &hint[start..]);
    let named = named.and_then(|it| it.split(" accepts").next()?.split(" ignores").next());
    assert_eq!(named.unwrap_or(&hint), cure, "{flags}");
    if cure.is_empty() {
        return;
    }
    // A new --checker takes the place of the old one.
    let kept = match (cure.contains("--checker"), flags.contains("--ignore-case")) {
        (false, _) => flags,
        (true, true) => "--ignore-case",
        (true, false) => "",
    };
    let outcome = project.grade(&format!("{SOLUTION} {kept} {cure}"));
    outcome.verdicts("AC").exits(0);
}

#[test]
fn a_hint_names_flags_that_make_the_whole_output_pass() {
    #[rustfmt::skip]
    let rows = [
        ["YES\n", "Yes\n", "", "--ignore-case"],
        ["ДА\n", "да\n", "--checker lines", "--ignore-case"],
        ["YES\n1\n", "Yes\n2\n", "", ""],
        ["YES 1\n", "Yes 1.01\n", "--checker float:0.1", "--ignore-case"],
        ["YES\n", "Yes\n", "--checker exact", "--checker lines --ignore-case"],
        ["YES\n", "Yes\n", "--checker std:wcmp", "--ignore-case"],
        ["a b\n", "a  b\n", "--checker lines", "--checker tokens"],
        ["a b\n", "a  b\n", "--checker exact", "--checker tokens"],
        ["a b\n", "a b \n", "--checker std:fcmp", "--checker tokens"],
        ["a b\nc\n", "a  b\nd\n", "--checker lines", ""],
        ["a b\n", "A  b\n", "--checker lines", "--checker tokens --ignore-case"],
        ["a b\n", "A  b\n", "--checker lines --ignore-case", "--checker tokens"],
        // `tokens` would drop the mark from the expected output alone.
        ["\u{feff}a\n", "\u{feff}a \n", "--checker exact", ""],
        ["0.5 2\n", "0.50 2.0\n", "", "--checker float:1e-9"],
        ["0.333333\n", "0.3333333\n", "--checker lines", "--checker float:1e-6"],
        ["0.333333 a\n", "0.3333333 b\n", "", ""],
        ["0.33\n", "0.34\n", "", ""],
        ["1000000007\n", "1000000008\n", "", ""],
        ["0.333333\n", "0.3333333\n", "--checker float:1e-9", ""],
        ["5\n", "5.0\n", "--checker std:ncmp", ""],
    ];
    for [expected, output, flags, cure] in rows {
        assert_cure(&printing(expected, output), flags, cure);
    }
}

#[test]
fn a_large_output_gets_the_hints_that_are_sure() {
    let large = |end: &str| format!("{}{end}", "word\n".repeat(300_000));
    #[rustfmt::skip]
    let rows = [
        ["YES b\n", "", "--ignore-case"],
        ["YES c\n", "", ""],
        ["yes  b\n", "--checker exact", "--checker tokens"],
        ["YES  b\n", "--checker lines", "--checker tokens --ignore-case"],
    ];
    for [end, flags, cure] in rows {
        assert_cure(&printing(large("yes b\n"), large(end)), flags, cure);
    }
    let marked = |end| format!("\u{feff}{}", large(end));
    assert_cure(
        &printing(marked("a\n"), marked("a \n")),
        "--checker exact",
        "",
    );
}

#[test]
fn a_hint_allows_for_what_a_kattis_package_forgave() {
    for (flags, output, cure) in [
        ("case_sensitive", "yes 1\n", "--ignore-case"),
        (
            "space_change_sensitive",
            "yes  1\n",
            "--checker tokens --ignore-case",
        ),
        (
            "space_change_sensitive float_tolerance 0.5",
            "YES  1.2\n",
            "",
        ),
    ] {
        let project = Project::new();
        project
            .file("problem.yaml", format!("validator_flags: {flags}\n"))
            .file("data/secret/1.in", "")
            .file("data/secret/1.ans", "YES 1\n")
            .file("printed", output);
        assert_cure(&project, "", cure);
    }
}

#[test]
fn an_expected_output_passes_once_converted_as_the_hint_says() {
    for (saved, text, encoding) in [
        (&b"R\xe9sultat 1\n"[..], "Résultat 1\n", "windows-1252"),
        (b"\xc4\xe0\n", "Да\n", "windows-1251"),
        (b"\xca\xc7\n", "是\n", "GBK"),
    ] {
        let project = printing(saved, text);
        let said = format!("the expected output is not UTF-8; convert it from {encoding} to UTF-8");
        assert_eq!(hint(&project, ""), said);
        let warning = format!("in 1 failing case (1), {said}");
        project.grade(SOLUTION).says(&warning);
        let encoding = encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap();
        project.file("tests/1.out", &*encoding.decode(saved).0);
        project.grade(SOLUTION).verdicts("AC");
    }
}

#[test]
fn an_old_encoding_is_no_hint_where_converting_would_not_help() {
    let project = printing(b"R\xe9sultat 1\n", "Résultat 2\n");
    assert_eq!(hint(&project, ""), "");
    project
        .grade(SOLUTION)
        .says("the expected token is not UTF-8");
    project.file("printed", "Résultat 1\n");
    project.file("problem.toml", "binary = true");
    project.grade(SOLUTION).verdicts("WA").never_says("UTF-8");
}
