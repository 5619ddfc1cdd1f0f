//! Files as people save them: in other encodings, with other line ends, and among clutter.

use crate::common::{Project, SUM_SH};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(unit)
        .collect()
}

/// The ways in which editors, Windows and PowerShell save `text`.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    vec![
        format!("\u{feff}{text}").into(),
        utf16(&crlf, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        crlf.into(),
        text.replace(' ', "\t").replace('\n', " \n").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_saved_form_gives_the_clean_files_result() {
    let config = "checker = 'float:0.5'\n[limits]\ntime = '1.5s'\n";
    for ((config, input), answer) in forms(config)
        .into_iter()
        .zip(forms("1 2\n"))
        .zip(forms("3.25\n"))
    {
        let project = Project::new();
        project
            .file("zadanie ż/problem.toml", config)
            .file("sum 和.sh", SUM_SH);
        project
            .file("zadanie ż/tests/A b.IN", input)
            .file("zadanie ż/tests/A b.OUT", answer);
        for clutter in [".DS_Store", "A b.IN~", "#x.in#", "__MACOSX/._x.in"] {
            project.file(&format!("zadanie ż/tests/{clutter}"), "junk");
        }
        assert_eq!(
            project
                .grade("-s 'sum 和.sh'")
                .exits(0)
                .verdicts("AC")
                .case()["time_limit_ms"],
            1500.0
        );
    }
}

#[test]
fn a_converted_file_is_named_and_a_checker_gets_it_converted_too() {
    let project = Project::new();
    project
        .case(
            "tests/1",
            utf16("1 2\r\n", u16::to_le_bytes),
            "\u{feff}3\r\n",
        )
        .file("sum.sh", SUM_SH);
    project
        .grade("tests -s sum.sh")
        .exits(0)
        .says("tests/1.in is UTF-16")
        .says("tests/1.out starts with a byte-order mark");
    project.file(
        "check.sh",
        "cmp \"$2\" \"$3\" && [ \"$(cat \"$1\")\" = '1 2' ]",
    );
    project.grade("tests -s sum.sh --checker check.sh").exits(0);
}

#[test]
fn binary_problems_and_exact_keep_every_byte() {
    let project = Project::new();
    project
        .case("tests/1", b"\xff\xfe\r\n\0", "5")
        .file("problem.toml", "binary = true");
    project.grade("-c 'wc -c'").exits(0).never_says("note:");
    project
        .case("tests/1", "", "\u{feff}5\n")
        .file("problem.toml", "checker = 'exact'");
    project
        .grade("-c 'echo 5'")
        .exits(1)
        .says("byte-order mark");
}

#[test]
fn an_ambiguous_encoding_is_refused_by_name() {
    let project = Project::sums();
    project.file("tests/1.out", &utf16("3\r\n", u16::to_le_bytes)[2..]);
    project
        .grade("tests -s sum.sh")
        .exits(2)
        .verdicts("JE AC")
        .says("UTF-16 without a byte-order mark");
    project
        .file("problem.toml", b"\ntitle = '\xb3'\n")
        .run("list")
        .exits(2)
        .says("problem.toml:2")
        .says("UTF-8");
}
