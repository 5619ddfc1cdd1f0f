//! The header that stands in for testlib's, where a package leaves that to its judge.

use super::package;

/// The input names what is read from the output.
const CHECKER: &str = r#"#include <testlib.h>
int main(int argc, char* argv[]) {
    registerTestlibCmd(argc, argv);
    std::string kind = inf.readWord();
    if (kind == "int") ouf.readInt(-5, 50, "n");
    else if (kind == "real") ouf.ensuref(doubleCompare(1.5, ouf.readDouble(), 1e-3), "too far");
    else if (kind == "lines") quitif(ouf.readLine() != "a b" || ouf.readLine() != "", _wa, "other lines");
    else if (kind == "part") quitp(ouf.readDouble(), "a part of %d", 1);
    else if (kind == "jury") ans.readInt();
    else ouf.readToken(kind);
    quitf(_ok, "fine");
}
"#;

/// Each verdict is the one that testlib 0.9.41 gives.
const CASES: [(&str, &str, &str); 22] = [
    ("int", " 50\r\n", "AC"),
    ("int", "51", "WA"),
    ("int", "05", "WA"),
    ("int", "-0", "WA"),
    ("int", "+1", "WA"),
    ("int", "4294967297", "WA"),
    ("int", "1 2", "WA"),
    ("int", "", "WA"),
    ("real", "1.501", "AC"),
    ("real", "1.51", "WA"),
    ("real", "nan", "WA"),
    ("lines", "a b\r\n\n", "AC"),
    ("lines", "a  b\n\n", "WA"),
    ("part", "0.25", "PA"),
    ("jury", "1", "JE"),
    ("YES|NO", "NO", "AC"),
    ("YES|NO", "NOT", "WA"),
    ("[a-c]{2,3}x?", "abcx", "AC"),
    ("[a-c]{2,3}x?", "abca", "WA"),
    ("(a|ab)", "ab", "AC"),
    ("[^0-9]+\\.", "ab.", "WA"),
    ("-?[1-9][0-9]*", "-120", "AC"),
];

#[test]
fn it_reads_as_testlib_does_and_gives_way_to_the_real_header() {
    let project = package(&[
        (
            "testdata/config.yaml",
            "checker_type: testlib\nchecker: chk.cpp\n",
        ),
        ("testdata/chk.cpp", CHECKER),
    ]);
    for (index, (input, output, _)) in CASES.iter().enumerate() {
        project
            .case(&format!("p/testdata/{index}"), input, "")
            .file(&format!("mine/{index}.out"), output);
    }
    let outcome = project.grade("p --outputs mine");
    outcome
        .verdicts(&CASES.map(|it| it.2).join(" "))
        .says("stand-in")
        .says("Number n = 51 violates the range [-5, 50]");
    project.file("library/testlib.h", "#error the real one\n");
    project
        .grade("p --outputs mine --include library")
        .exits(2)
        .says("the real one");
}
