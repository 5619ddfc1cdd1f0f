//! The limits of groups: what a validator is told, and what `verify` and `--add-case` make of it.

use crate::common::Project;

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
        "import fileinput\nassert int(next(fileinput.input())) <= 1000\n",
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
