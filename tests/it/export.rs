//! `assize export`. The tests of each format hold its fixtures to their results after an export.

use std::fs;

use crate::common::{Outcome, Project, SMALL_SH, SUM_SH};
use crate::packages::round_trip::{CURRENT, LEGACY, RoundTrip};

const GROUPS: &str = "[[groups]]\nname = 'small'\npoints = 30\n\
                      [[groups]]\nname = 'large'\npoints = 70\ndepends = ['small']\n";
/// Right only from 10 on.
const LARGE_SH: &str = "read -r a b\necho $((a < 10 ? 0 : a + b))\n";

/// The problem `p`, with a sample, a small case and two large ones.
fn problem(settings: &str) -> Project {
    let project = Project::new();
    project
        .case("p/tests/sample", "0 1\n", "1\n")
        .case("p/tests/small/1", "1 2\n", "3\n")
        .case("p/tests/large/1", "20 22\n", "42\n")
        .case("p/tests/large/2", "9 1\n", "10\n")
        .file(
            "p/problem.toml",
            format!("reference = 'sum.sh'\n{settings}"),
        )
        .file("p/sum.sh", SUM_SH)
        .file("small.sh", SMALL_SH)
        .file("large.sh", LARGE_SH);
    project
}

fn names(project: &Project, folder: &str) -> String {
    project.files_in(folder).join(" ")
}

#[test]
fn a_batch_problem_has_its_tests_limits_statement_and_solutions() {
    let project = problem(
        "title = 'A: \"sum\"'\nlimits = { time = '1500ms', memory = '64MiB' }\n\
         generated = [{ name = 'made', generator = 'gen.sh', args = [5] }]\n\
         verify.solutions = [{ path = 'a+b.sh', expect = 'WA' }]\n",
    );
    project
        .file("p/gen.sh", "echo $1 $1\n")
        .file("p/tests/made.out", "\u{feff}10\r\n")
        .file("p/a+b.sh", SMALL_SH)
        .file("p/statement.pdf", "%PDF")
        .run("export p --to kattis --out k")
        .exits(0)
        .says("with 5 cases, 1 sample and 2 solutions");
    assert_eq!(
        names(&project, "k")
            .replace(".ans", "")
            .replace("data/secret/", ""),
        "data/sample/sample data/sample/sample.in large-1 large-1.in large-2 large-2.in made \
         made.in small-1 small-1.in domjudge-problem.ini input_validators/known_inputs.py \
         problem.yaml problem_statement/problem.pdf submissions/accepted/sum.sh \
         submissions/wrong_answer/a_b.sh"
    );
    assert_eq!(project.read("k/data/secret/made.in"), "5 5\n");
    assert_eq!(project.read("k/data/secret/made.ans"), "10\n");
    project
        .run("verify k --strict")
        .exits(0)
        .says("1.5 s, 64 MiB");
    project.file("k/data/secret/made.in", "6 4\n");
    project
        .run("verify k")
        .exits(1)
        .says("not one of the exported inputs");
}

#[test]
fn every_way_of_scoring_a_group_keeps_its_points() {
    for scoring in ["all", "sum", "min"] {
        let project = problem(&format!("{GROUPS}scoring = '{scoring}'\n"));
        project
            .grade_exported("p -s p/sum.sh -s small.sh -s large.sh")
            .exits(1);
    }
}

#[test]
fn a_case_with_no_points_fails_a_solution_only_in_the_later_version_and_the_export_says_so() {
    let project = problem("groups = [{ name = 'small', points = 100 }]");
    assert_eq!(
        project.grade_exported("p -s small.sh").json()["runs"][0]["score"],
        100.0
    );
    project.grade("../exported -s small.sh").exits(1);
    let legacy = project.run("export p --to kattis --out k");
    legacy
        .exits(0)
        .says("fails only cases with no points, such as large/1, is accepted");
}

#[test]
fn a_part_of_a_score_counts_as_its_group_says() {
    let checker = "read -r got <$2; read -r want <$3\n[ $got = $want ] && exit\n\
                   echo 'points 0.5' >&2; exit 7\n";
    for scoring in ["all", "sum", "min"] {
        let settings = "checker = { program = 'check.sh', points = 'fraction' }";
        let project = problem(&format!("{settings}\n{GROUPS}scoring = '{scoring}'\n"));
        project
            .file("p/check.sh", checker)
            .grade_exported("p -s small.sh -s large.sh")
            .exits(1);
    }
}

#[test]
fn a_solution_goes_to_the_folder_of_what_it_gets_in_that_version() {
    let project = problem(&format!(
        "solutions = [{{ path = 'some.sh', score = 30 }}, {{ path = 'none.sh', expect = ['RE', 'TLE'] }}]\n{GROUPS}"
    ));
    project
        .file("p/some.sh", SMALL_SH)
        .file("p/none.sh", "exit 3\n")
        .grade_exported("p")
        .exits(0);
    project.run("export p --to kattis --out k").exits(0);
    assert_eq!(
        names(&project, "k/submissions"),
        "accepted/sum.sh partially_accepted/some.sh run_time_error/none.sh"
    );
    project
        .run("export p --to kattis --kattis-version 2025-09 --out new")
        .exits(0);
    let rules = project.read("new/submissions/submissions.yaml");
    assert_eq!(rules, "\"wrong_answer/some.sh\":\n  score: [30, 30]\n");
    let large = project.read("new/data/secret/2-large/test_group.yaml");
    assert!(
        large.contains("require_pass: [\"secret/1-small\"]"),
        "{large}"
    );
}

#[test]
fn a_comparer_becomes_flags_only_where_those_mean_the_same() {
    for (checker, answer, flags) in [
        ("'tokens'", "Yes 0.3", Some("case_sensitive")),
        (
            "'exact'",
            "Yes 0.3",
            Some("case_sensitive space_change_sensitive"),
        ),
        (
            "'float:1e-6'",
            "Yes 0.3",
            Some("case_sensitive float_tolerance 0.000001000000001"),
        ),
        ("'float:0'", "Yes 0.3", None),
        ("'lines'", "Yes 0.3", None),
        ("'tokens'\nignore_case = true", "Да 0.3", None),
    ] {
        let project = Project::new();
        project
            .case("p/tests/1", "", format!("{answer}\n"))
            .file("p/problem.toml", format!("checker = {checker}"))
            .file("a.sh", "echo Yes 0.300001")
            .file("b.sh", "echo Yes; echo .3")
            .file("c.sh", "echo 'Yes 0.3 '")
            .file("d.sh", "echo дА 0.3")
            .file("e.sh", "echo YES 0.3")
            .grade_exported_in(&[LEGACY], "p -s a.sh -s b.sh -s c.sh -s d.sh -s e.sh");
        let settings = fs::read_to_string(project.beside("exported/problem.yaml")).unwrap();
        let wanted = flags.map_or("validation: custom".to_owned(), |it| {
            format!("flags: \"{it}\"")
        });
        assert!(settings.contains(&wanted), "{settings}");
    }
}

#[test]
fn a_checker_that_crashes_is_still_the_jurys_fault() {
    let project = problem("checker = 'check.py'\n");
    project
        .file("p/check.py", "raise ValueError\n")
        .run("export p --to kattis --out k")
        .exits(0);
    project.grade("k").exits(2).verdicts("JE JE JE JE");
}

#[test]
fn the_adapter_works_in_a_folder_of_links_to_its_files() {
    let project = problem("checker = 'check.c'\n");
    project.file("p/check.c", "int main(void) { return 1; }\n");
    project.run("export p --to kattis --out k").exits(0);
    let script = "mkdir built feedback && ln -s \"$PWD\"/k/output_validators/adapter/* built && \
                  built/build && built/run small.sh small.sh feedback/";
    let mut shell = project.command_of("sh".as_ref(), "-c");
    Outcome::of(shell.arg(script)).exits(43);
}

#[test]
fn a_validator_holds_each_case_to_the_limits_of_its_group() {
    let project = problem(&format!("validator = 'val.sh'\n{GROUPS}"));
    let validator = "read -r a b\n[ \"$1 $2\" != '--group small' ] || [ $a -lt 10 ]\n";
    project.file("p/val.sh", validator);
    for version in [LEGACY, CURRENT] {
        project
            .run(&format!(
                "export p --to kattis --kattis-version {version} --out k --force"
            ))
            .exits(0);
        project.run("verify k").exits(0);
        project.file("k/data/secret/1-small/1.in", "10 -7\n");
        project
            .run("verify k")
            .exits(1)
            .says("the validator val_sh rejects it");
    }
}

#[test]
fn samples_stay_in_one_folder_though_they_are_validated_in_different_groups() {
    let groups = "groups = [{ name = 'a', cases = 'sample' }, { name = 'b', cases = 'sample2' }]";
    let project = problem(&format!("validator = 'val.sh'\n{groups}"));
    project
        .file("p/val.sh", "true --group\n")
        .case("p/tests/sample2", "1 1\n", "2\n");
    project.run("export p --to kattis --out k").exits(0);
    assert_eq!(
        names(&project, "k/data/sample"),
        "sample.ans sample.in sample2.ans sample2.in testdata.yaml"
    );
    project.run("verify k").exits(0);
}

#[test]
fn a_program_takes_its_headers_modules_and_macros_along() {
    let project = problem(
        "checker = 'jury/check.cpp'\nsolutions = [{ path = 'a/sol.c' }, { path = 'b' }]\n\
         languages.c = { flags = ['-DPLUS'], include = ['lib'] }\nlanguages.cpp.include = ['lib']\n",
    );
    let checker = "#include <deep/stdio.h>\n#include \"../lib/same.cpp\"\n\
                   int main(int, char** a) { return !same(number(a[2]), number(a[3])); }\n";
    let io = "#include <stdio.h>\nint number(char* path) { int n = -1; fscanf(fopen(path, \"r\"), \"%d\", &n); return n; }\n";
    let solution = "#include <deep/stdio.h>\n#include \"format.h\"\n\
                    int main() { int a, b; scanf(\"%d %d\", &a, &b); printf(FORMAT, a + b); }\n";
    project
        .file("p/jury/check.cpp", checker)
        .file("p/lib/deep/stdio.h", io)
        .file(
            "p/lib/same.cpp",
            "bool same(int a, int b) { return a == b; }\n",
        )
        .file("p/a/sol.c", solution)
        .file(
            "p/a/format.h",
            "#ifdef PLUS\n#define FORMAT \"%d\\n\"\n#endif\n",
        )
        .file("p/b/adding.py", "def add(a, b):\n    return a + b\n")
        .file(
            "p/b/start.py",
            "from adding import add\nprint(add(*map(int, input().split())))\n",
        )
        .grade_exported("p")
        .exits(0);
    let files = project.files_in("../exported/output_validator");
    assert!(!files.iter().any(|it| it.contains('/')), "{files:?}");
}

#[test]
fn a_header_that_solutions_get_has_the_macros_whatever_its_extension() {
    let project = problem("languages.cpp = { files = ['a.h', 'b.hh'], flags = ['-DN=5'] }\n");
    project
        .file("p/a.h", "int a();\n")
        .file("p/b.hh", "inline int b() { return N; }\n");
    project.run("export p --to kattis --out k").exits(0);
    let header = fs::read_to_string(project.path("k/include/cpp/b.hh")).unwrap();
    assert!(header.contains("#define N 5\n"), "{header}");
}

#[test]
fn what_the_format_cannot_express_is_refused_by_name_and_nothing_is_written() {
    for (settings, said) in [
        (
            "input_file = 'sum.in'",
            "that solutions use the file sum.in",
        ),
        (
            "languages.c.flags = ['-DN=5']",
            "that solutions are built with -DN=5",
        ),
        ("output_only = true", "an output-only task"),
        ("manager = 'sum.sh'", "a communication task"),
        (
            "languages.python.time_scale = 3",
            "that python has limits of its own",
        ),
        (
            "passes = 2\nchecker = { program = 'sum.sh', protocol = 'kattis' }",
            "several passes",
        ),
    ] {
        let project = problem(settings);
        project
            .run("export p --to kattis --out new/k")
            .exits(2)
            .says(&format!("cannot express {said}"));
        assert!(!project.path("new").exists());
    }
    let project = problem("groups = [{ name = 'small', points = 0.5 }]");
    let line = "export p --to kattis --kattis-version 2025-09 --out k";
    project
        .run(line)
        .exits(2)
        .says("the 0.5 points of the group small")
        .says("--kattis-version legacy");
    project
        .run("export p --to plain --out k --filter 'small/*'")
        .exits(2)
        .says("only some cases");
    fs::remove_file(project.path("p/tests/large/2.out")).unwrap();
    project
        .run("export p --to plain --out k")
        .exits(2)
        .says("large/2: it has no expected output");
    assert!(!project.path("k").exists());
}

#[test]
fn arguments_and_data_files_need_the_later_version() {
    let project = problem("");
    project
        .file("p/tests/small/1.args", "'a b' 4")
        .file("p/tests/large/1.files/more/data.txt", "42\n")
        .file(
            "p/sum.sh",
            "read -r a b\ncat more/data.txt || echo $((${2:-a + b + 1} - 1))\n",
        )
        .grade_exported_in(&[CURRENT], "p -s p/sum.sh -s small.sh")
        .verdicts("AC AC AC AC | WA AC AC AC");
    for to in ["kattis", "plain"] {
        let refused = project.run(&format!("export p --to {to} --out k"));
        refused
            .exits(2)
            .says("the arguments of small/1")
            .says("the data files of large/1");
    }
}

#[test]
fn plain_pairs_are_numbered_and_the_rest_is_listed() {
    let project = problem(&format!("checker = 'float:1e-4'\n{GROUPS}"));
    project
        .run("export p --to plain --out pairs.zip")
        .exits(0)
        .says("not carried: the limits of 2 s and 1 GiB")
        .says("not carried: the comparer `float:1e-4`")
        .says("not carried: the group large: tests 1-2, 70 points for passing all, after passing small");
    project
        .grade("pairs.zip -s small.sh --format plain")
        .verdicts("WA AC AC AC");
    project.run("export p --to plain --out pairs").exits(0);
    assert_eq!(
        names(&project, "pairs"),
        "1.in 1.out 2.in 2.out 3.in 3.out 4.in 4.out"
    );
    project.file("p/problem.toml", "interactor = 'sum.sh'");
    project
        .run("export p --to plain --out k")
        .exits(2)
        .says("a dialogue with the interactor");
}

#[test]
fn the_bytes_are_the_same_wherever_the_problem_lies() {
    let settings = format!("checker = 'sum.sh'\nvalidator = 'sum.sh'\n{GROUPS}");
    let [first, second] = [problem(&settings), problem(&settings)].map(|project| {
        project.run("export p --to kattis --out k.zip").exits(0);
        project.run("export p --to kattis --out k").exits(0);
        (
            fs::read(project.path("k.zip")).unwrap(),
            project.snapshot("k"),
        )
    });
    assert!(first == second);
}

#[test]
fn nothing_is_replaced_without_force_nor_with_it_what_is_read() {
    let project = problem("");
    project
        .file("old/notes.txt", "mine")
        .file("old.zip", "mine")
        .file("p/statement/a.pdf", "%PDF");
    for out in ["old", "old.zip"] {
        let line = format!("export p --to kattis --out {out}");
        let before = project.snapshot("");
        project.run(&line).exits(2).says("--force replaces it");
        assert!(project.snapshot("") == before);
        project.run(&format!("{line} --force")).exits(0);
        project.grade(out).exits(0).verdicts("AC AC AC AC");
    }
    assert!(!project.path("old/notes.txt").exists());
    std::os::unix::fs::symlink("p/tests", project.path("link")).unwrap();
    let before = project.snapshot("");
    for out in [
        ".",
        "..",
        "p",
        "p/tests/small",
        "link",
        "p/statement",
        "small.sh",
    ] {
        project
            .run(&format!("export p --to kattis --out {out} --force"))
            .exits(2);
    }
    project
        .run("export old.zip --to plain --out old.zip --force")
        .exits(2);
    assert!(project.snapshot("") == before);
}

#[test]
fn a_file_that_cannot_be_read_to_its_end_leaves_the_old_package() {
    let project = problem("");
    project.run("export p --to plain --out k").exits(0);
    let before = project.snapshot("k");
    project.file("p/tests/small/1.in", b"\xff\xfe1\0\n");
    project
        .run("export p --to plain --out k --force")
        .exits(2)
        .says("1.in")
        .says("UTF-16");
    assert!(project.snapshot("k") == before);
    assert_eq!(fs::read_dir(&project.root).unwrap().count(), 4);
}

#[test]
fn a_link_puts_nothing_from_outside_into_the_statement() {
    let project = problem("");
    std::os::unix::fs::symlink("../small.sh", project.path("p/statement.md")).unwrap();
    project
        .run("export p --to kattis --out k")
        .exits(0)
        .says("statement.md is left out");
    assert!(!project.path("k/problem_statement").exists());
}

#[test]
fn several_problems_get_a_folder_each_or_none_does() {
    let project = Project::sums();
    project
        .case("set/A+B/1", "1 2\n", "3\n")
        .case("set/ab/1", "2 2\n", "4\n");
    project
        .run("export set --to kattis --out k.zip")
        .exits(2)
        .says("a zip holds one problem");
    project
        .run("export set --to kattis --out k -s sum.sh --time-limit 3s")
        .exits(0);
    project.grade("k").exits(0).verdicts("AC | AC");
    assert_eq!(
        project.read("k/ab2/domjudge-problem.ini"),
        "timelimit = 3\n"
    );
    project.file("set/ab/problem.toml", "output_only = true");
    project.run("export set --to kattis --out new").exits(2);
    assert!(!project.path("new").exists());
}

#[test]
fn the_problems_that_problemtools_checks_keep_their_results() {
    let project = Project::new();
    project.file(
        "lib/testlib.h",
        include_str!("../../src/formats/parts/testlib_stand_in.h"),
    );
    for name in ["mean", "split", "subtasks", "guess"] {
        let path = format!("{}/tests/it/export/{name}", env!("CARGO_MANIFEST_DIR"));
        project
            .grade_exported(&format!("'{path}' --include lib"))
            .exits(0);
    }
}

#[test]
fn an_answer_that_was_written_for_another_input_is_not_exported() {
    let project = problem("");
    project
        .file("p/tests/new.in", "5 5\n")
        .run("expect p")
        .exits(0);
    let line = "export p --to plain --out k";
    project
        .file("p/tests/new.in", "5 6\n")
        .run(line)
        .exits(2)
        .says("p/new: its input changed");
    project.run("expect p").exits(0);
    project.run(line).exits(0);
    assert_eq!(project.read("k/3.out"), "11\n");
}

#[test]
fn a_kattis_package_keeps_its_credits_its_scripts_and_what_its_statement_shows() {
    let project = Project::new();
    project
        .file(
            "p/problem.yaml",
            "name: Summa\nauthor: The jury\nlicense: cc0\ntimelimit: 2\n",
        )
        .file(
            "p/problem_statement/problem.sv.tex",
            "\\problemname{Summa}\n",
        )
        .file("p/input_validators/sum.ctd", "INT(0, 9) NEWLINE\n")
        .file("p/data/sample/1.in.statement", "one\n")
        .file("p/data/secret/1.in", "1\n")
        .file("p/data/secret/1.ans", "1\n")
        .run("export p --to kattis --kattis-version 2025-09 --out k")
        .exits(0);
    assert_eq!(
        names(&project, "k"),
        "data/sample/1.in.statement data/secret/1.ans data/secret/1.in input_validators/sum.ctd \
         problem.yaml statement/problem.sv.tex"
    );
    let settings = project.read("k/problem.yaml");
    for line in [
        "name:\n  \"sv\": \"Summa\"\n",
        "credits: \"The jury\"\n",
        "license: \"cc0\"\n",
    ] {
        assert!(settings.contains(line), "{settings}");
    }
}

#[test]
fn a_checker_in_another_language_is_built_by_the_script() {
    let project = problem("checker = 'Check.java'\n");
    let checker = "import java.nio.file.*;\npublic class Check { public static void main(String[] a) throws Exception {\n\
                   System.exit(Files.readString(Path.of(a[1])).equals(Files.readString(Path.of(a[2]))) ? 0 : 1); } }\n";
    project
        .file("p/Check.java", checker)
        .grade_exported_in(&[LEGACY], "p -s small.sh")
        .verdicts("WA AC AC AC");
}
