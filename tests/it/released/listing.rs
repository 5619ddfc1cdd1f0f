//! `list --json`.

use super::{assert_keeps, project, recorded};

const POLYGON: &str = r#"<problem><judging><testset name="tests">
<time-limit>1500</time-limit><memory-limit>268435456</memory-limit>
<input-path-pattern>tests/%02d</input-path-pattern>
<answer-path-pattern>tests/%02d.a</answer-path-pattern>
<tests><test method="manual"/></tests></testset></judging>
<assets><checker type="testlib"><source path="check.cpp" type="cpp.g++17"/></checker></assets>
</problem>"#;

/// A problem of each other format, and one that cannot be read.
const OTHERS: &[(&str, &str)] = &[
    ("bad/problem.toml", "titel = 'x'\n"),
    ("kattis/problem.yaml", "name: Sum\n"),
    ("kattis/data/secret/1.in", ""),
    ("kattis/data/secret/1.ans", ""),
    ("kattis/submissions/accepted/a.py", ""),
    (
        "library/info.toml",
        "timelimit = 5.0\ntests = [{ name = 'gen.cpp', number = 1 }]\n",
    ),
    ("library/checker.cpp", ""),
    ("library/gen/gen.cpp", ""),
    ("library/sol/correct.cpp", ""),
    ("plain/1.in", ""),
    ("plain/1.out", ""),
    ("plain/2.in", ""),
    ("polygon/problem.xml", POLYGON),
    ("polygon/check.cpp", ""),
    ("polygon/tests/01", ""),
    ("polygon/tests/01.a", ""),
    ("sio/config.yml", "time_limit: 3000\nmemory_limit: 65536\n"),
    ("sio/in/sio1a.in", ""),
    ("sio/out/sio1a.out", ""),
    ("sio/prog/sio.py", ""),
];

#[test]
fn every_format_is_listed_as_it_was() {
    let project = project();
    for (name, content) in OTHERS {
        project.file(&format!("problems/{name}"), content);
    }
    let listing = project.run("list --json").exits(2).json();
    assert_keeps(&listing, &recorded("list.json"), &["cause", "help"], "list");
    let error = &listing["errors"][0];
    assert!(error["cause"].is_string() && error["help"].is_string());
}
