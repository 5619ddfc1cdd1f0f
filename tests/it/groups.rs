//! The limits of groups: what a validator is told, and what `verify` and `--add-case` make of it.

use crate::common::{Outcome, Project};

const GROUPS: &str = "[[groups]]\nname = 'small'\npoints = 30\n{small}\n[[groups]]\nname = 'large'\npoints = 70\n{large}\n";
/// Allows 10 in the group `small`, and else 1000.
const BY_FLAG_SH: &str = "most=1000\n[[ $1 == --group && $2 == small ]] && most=10\n\
                          read -r n\n((n <= most)) || { echo \"$n is above $most\"; exit 1; }\n";
const BY_ARGUMENT_SH: &str = "read -r n\n((n <= $1))\n";

/// A problem that echoes a number: 5 in `small` and 500 in `large`. The texts are added to the top
/// of its settings, and to the tables of its groups.
fn problem(top: &str, small: &str, large: &str) -> Project {
    let groups = GROUPS.replace("{small}", small).replace("{large}", large);
    let project = Project::new();
    project
        .file(
            "problem.toml",
            format!("reference = 'echo.sh'\n{top}\n{groups}"),
        )
        .file("echo.sh", "cat\n")
        .file("flag.sh", BY_FLAG_SH)
        .file("argument.sh", BY_ARGUMENT_SH)
        .case("tests/small/1", "5\n", "5\n")
        .case("tests/large/1", "500\n", "500\n");
    project
}

/// `verify` passes until `small` gets a case that is too large for it.
#[track_caller]
fn assert_checks_small(project: &Project) {
    project.run("verify").exits(0).says("2 of 2 valid");
    project.case("tests/small/2", "50\n", "50\n");
    let outcome = project.run("verify");
    outcome.exits(1).says("1 of 3 not valid");
    outcome.says("small/2").says("of group small rejects it");
}

#[test]
fn a_validator_that_asks_for_the_group_is_told() {
    assert_checks_small(&problem("validator = 'flag.sh'", "", ""));
    let check = "assert int(input()) <= (10 if group == 'small' else 1000)\n";
    for start in [
        "import argparse\np = argparse.ArgumentParser()\np.add_argument('-g', '--group')\ngroup = p.parse_args().group\n",
        "import getopt, sys\n[(_, group)], _ = getopt.getopt(sys.argv[1:], '', ['group='])\n",
        "from options import group\n",
    ] {
        let project = problem("validator = 'valid.py'", "", "");
        let options = "import sys\ngroup = sys.argv[sys.argv.index('--group') + 1]\n";
        project.file("options.py", options);
        assert_checks_small(project.file("valid.py", [start, check].concat()));
    }
}

#[test]
fn a_validator_that_does_not_ask_gets_no_arguments() {
    for source in [
        "\"\"\"\nIt has no --group.\n\"\"\"\nimport fileinput\nassert int(next(fileinput.input())) <= 1000\n",
        "import sys\n# No --group here.\nint((open(sys.argv[1]) if sys.argv[1:] else sys.stdin).read())  # nor --group\n",
        "import argparse\np = argparse.ArgumentParser()\np.add_argument('--group-size')\nassert not p.parse_args().group_size\n",
    ] {
        let project = problem("validator = 'valid.py'", "", "");
        let outcome = project.file("valid.py", source).run("verify");
        outcome.exits(0).says("2 of 2 valid");
    }
}

#[test]
fn the_protocol_can_be_named() {
    let project = problem(
        "validator = { program = 'v.sh', protocol = 'testlib' }",
        "",
        "",
    );
    assert_checks_small(project.file("v.sh", "read -r n\n[[ $2 != small ]] || ((n <= 10))\n"));
    let project = problem(
        "validator = { program = 'flag.sh', protocol = 'plain' }",
        "",
        "",
    );
    project.case("tests/small/2", "50\n", "50\n");
    project.run("verify").exits(0);
}

#[test]
fn a_group_may_have_its_own_arguments_or_validator() {
    let (top, large) = ("validator = 'argument.sh'", "validator_args = [1000]");
    assert_checks_small(&problem(top, "validator_args = [10]", large));
    let own = "validator = 'argument.sh'\nvalidator_args = [10]";
    assert_checks_small(&problem("validator = 'echo.sh'", own, ""));
    let renamed = "validator_args = ['--group', 'small']";
    let outcome = problem("validator = 'flag.sh'", "", renamed).run("verify");
    outcome.exits(1).says("500 is above 10");
}

#[test]
fn a_case_must_be_valid_in_every_group_that_holds_it() {
    let project = problem(
        "validator = 'flag.sh'",
        "cases = ['small', 'both']",
        "cases = '**'",
    );
    project.case("tests/both/1", "50\n", "50\n");
    let outcome = project.run("verify");
    outcome.exits(1).says("1 of 3 not valid").says("both/1");
}

#[test]
fn arguments_that_nothing_would_read_are_refused() {
    for (top, why) in [
        ("", "there is no validator"),
        ("validator = 'builtin:courier'", "takes no arguments"),
    ] {
        let outcome = problem(top, "validator_args = [10]", "").run("verify");
        outcome.exits(2).says("problem.toml:6").says(why);
    }
}

#[test]
fn a_stress_input_need_only_be_valid_in_some_group() {
    let args = ["validator_args = [10]", "validator_args = [1000]"];
    for (validator, [small, large]) in [("flag.sh", ["", ""]), ("argument.sh", args)] {
        let top = format!("validator = '{validator}'\n[stress]\ngenerator = 'gen.sh'");
        let project = problem(&top, small, large);
        project.file("gen.sh", "echo $((100 + $1))\n");
        project.run("verify").exits(0);
        project.run("stress -s echo.sh --runs 3").exits(0);
        project.file("gen.sh", "echo $((1000 + $1))\n");
        project.run("stress -s echo.sh --runs 3").exits(2);
    }
}

#[test]
fn verify_says_when_no_limit_of_a_group_is_checked() {
    let outcome = problem("validator = 'echo.sh'", "", "").run("verify");
    outcome.exits(0).says("does not ask for --group");
}

#[test]
fn a_case_that_is_too_large_for_a_group_that_depends_on_it_is_a_warning() {
    let project = problem("validator = 'flag.sh'", "", "depends = 'small'");
    project.run("verify").exits(0).never_says("warning");
    let project = problem("validator = 'flag.sh'", "depends = 'large'", "");
    let outcome = project.run("verify");
    outcome
        .exits(0)
        .says("groups · large/1")
        .says("500 is above 10");
}

#[test]
fn a_case_that_counts_for_no_points_is_named() {
    let project = problem("", "", "[[groups]]\nname = 'sample'");
    project.case("tests/sample/1", "1\n", "1\n");
    let outcome = project.run("verify");
    outcome
        .exits(0)
        .says("no points: sample/1")
        .never_says("warning");
    project.case("tests/stray", "2\n", "2\n");
    project.run("verify").exits(0).says("points · stray");
}

#[test]
fn a_solution_that_nothing_declares_is_named() {
    let project = problem("[[solutions]]\npath = 'solutions/a.py'", "", "");
    project
        .file("solutions/a.py", "import helper\n")
        .file("solutions/helper.py", "print(input())\n")
        .file("solutions/README.md", "Notes.\n")
        .file("solutions/a.out", b"\x7fELF\0");
    project.run("verify").exits(0).never_says("undeclared");
    project.file("solutions/wrong/b.cpp", "int main() {}\n");
    let outcome = project.run("verify");
    outcome
        .exits(0)
        .says("1 file in solutions/")
        .says("solutions/wrong/b.cpp");
}

#[test]
fn a_bound_that_no_case_reaches_is_named() {
    // It writes the log in testlib's form, for 5 <= n <= most and a k that depends on n.
    let log = r#"[[ $3 == --testOverviewLogFileName ]] || exit 0
{
  echo "\"n\": $( ((n == 5)) && echo min-value-hit) $( ((n == most)) && echo max-value-hit)"
  echo "\"k\": min-value-hit $( ((n == 5)) && echo max-value-hit)"
  echo "constant-bounds \"n\": 5 $most"
  echo "constant-bounds \"k\": 1 $n"
  echo "feature \"even\":$( ((n % 2)) || echo ' hit')"
} >"$4"
"#;
    let project = problem("validator = 'v.sh'", "", "");
    project.file("v.sh", [BY_FLAG_SH, log].concat());
    project.case("tests/large/2", "1000\n", "1000\n");
    let outcome = project.run("verify");
    outcome.exits(0).says("1 of 6 bounds reached by no case");
    outcome.says("no case of group small reaches the upper bound of `n`, 10");
    project
        .run("verify --filter small")
        .exits(0)
        .never_says("reaches");
    project.case("tests/small/2", "10\n", "10\n");
    project.run("verify").exits(0).says("6 of 6 reached");
}

/// Adds the case `name` with the input `n`, on which a solution that prints nothing fails.
fn add_case(project: &Project, n: u32, name: &str) -> Outcome {
    project.file("input", format!("{n}\n"));
    project.run(&format!(
        "stress . -c true --input input --no-shrink --add-case {name}"
    ))
}

#[test]
fn a_found_case_goes_in_the_first_group_that_accepts_it() {
    let top = "validator = 'flag.sh'\n[[groups]]\nname = 'sample'";
    let project = problem(top, "depends = 'sample'", "cases = ['large', 'big-*']");
    project
        .case("tests/sample/1", "1\n", "1\n")
        .case("tests/big-1", "99\n", "99\n");
    for (n, name, place) in [
        (7, "a", "small/a is in the group small"),
        (70, "b", "large/b is in the group large"),
        (8, "large/c", "large/c is in the group large"),
        (
            80,
            "small/d",
            "large/d is in the group large; it is not valid in small",
        ),
        (90, "b", "big-b is in the group large"),
    ] {
        add_case(&project, n, name).exits(1).says(place);
    }
    assert_eq!(project.read("tests/large/d.out"), "80\n");
    project
        .run("verify")
        .exits(0)
        .says("9 of 9 valid")
        .never_says("no points");
}

#[test]
fn a_found_case_that_is_in_no_group_is_said_to_be() {
    let own = "validator = 'argument.sh'\nvalidator_args = [10]";
    for project in [
        problem("", "", ""),
        problem("validator = 'echo.sh'", "", ""),
        problem("", own, ""),
    ] {
        let outcome = add_case(&project, 70, "x");
        outcome
            .exits(1)
            .says("x is in no group, and counts for no points");
        assert_eq!(project.read("tests/x.in"), "70\n");
        let tried = project.run("try echo.sh input --add-case y");
        tried.exits(0).says("y is in no group");
    }
}

#[test]
fn a_found_case_is_not_added_where_it_would_be_invalid() {
    let project = problem("validator = 'flag.sh'", "cases = '**'", "");
    add_case(&project, 70, "x")
        .exits(2)
        .says("no group accepts it");
    assert!(!project.path("tests/x.in").exists());
}
