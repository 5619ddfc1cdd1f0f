//! Assignments as courses set them: prompts, drivers, and a case's arguments and files.

use crate::common::Project;

#[test]
fn prompts_are_forgiven_and_guessing_is_not() {
    let project = Project::sums();
    let asks = "print('The sum is:', sum(map(int, input('Two numbers? ').split())))\n";
    project.file("asks.py", asks);
    project.file("guesses.sh", "seq 0 50 | sed 's/^/sum: /'\n");
    let outcome = project.grade("tests -s asks.py");
    outcome.verdicts("WA WA").says("--checker prompts accepts");
    let outcome = project.grade("tests -s asks.py -s guesses.sh --checker prompts");
    outcome.verdicts("AC AC | WA WA");
    project.file("problem.toml", "checker = 'prompts'\n");
    project.grade("-s asks.py").exits(0);
}

#[test]
fn prompts_in_an_expected_output_are_pointed_out() {
    let project = Project::new();
    project
        .file(
            "problem.toml",
            "checker = 'prompts'\nreference = 'asks.sh'\n",
        )
        .file("tests/1.in", "")
        .file("asks.sh", "echo 'Hours? Minutes:12:30'\n")
        .file("class/a/mine.sh", "echo 'The time is: 12:30'\n")
        .file("wrong.sh", "echo 30\n");
    let written = project.run("expect . --filter 1");
    written.exits(0).says("asks.sh seems to print prompts");
    let warning = "in 1 failing case (1), the expected output has text that the solution does not";
    for _ in 0..2 {
        let graded = project.run("run . --submissions class --reuse");
        graded.exits(1).says(warning);
    }
    let wrong = project.run("run . -s wrong.sh");
    wrong.exits(1).never_says("the expected output has");

    project.file("asks.sh", "echo 12:30\n");
    project.run("expect .").exits(0).never_says("warning");
    project.run("run . --submissions class").exits(0);
}

#[test]
fn a_case_with_only_arguments_is_not_listed_as_generated() {
    let project = Project::new();
    project.file("a.args", "1\n").file("a.out", "1\n");
    let listed = project.run("list --cases --report json").exits(0).json();
    assert_eq!(listed["problems"][0]["cases"][0]["generated"], false);
}

#[test]
fn a_case_has_the_arguments_and_files_beside_it() {
    for (input, answer, stem) in [
        ("1.in", "1.out", "1"),
        ("input1.txt", "output1.txt", "input1"),
        ("in/1.txt", "out/1.txt", "in/1"),
    ] {
        let project = Project::new();
        project
            .file("show.sh", "printf '[%s]' \"$@\"; cat - \"$1\"\n")
            .file(&format!("tests/{input}"), " stdin ")
            .file(&format!("tests/{answer}"), "[d/x.in][two words] stdin data")
            .file(
                &format!("tests/{stem}.args"),
                "\u{feff}d/x.in 'two words'\r\n",
            )
            .file(&format!("tests/{stem}.files/d/x.in"), "data");
        let line = "tests -s show.sh --strict --reuse";
        project.grade(line).verdicts("AC").exits(0);
        project.file(
            "problem.toml",
            "[[groups]]\nname = 'a'\ncases = '*'\npoints = 5\n",
        );
        project.grade(line).verdicts("AC").exits(0);
        let args = format!("tests/{stem}.args");
        let outcome = project.run(&format!("run {line} --report json={args}"));
        outcome.exits(2).says("would replace");
        project.file(&args, "d/x.in other");
        project.grade(line).verdicts("WA");
        project.file(&args, "'d/x.in");
        project
            .grade(line)
            .exits(2)
            .says("a quote in the arguments");
    }
}

#[test]
fn arguments_stand_in_for_an_input_and_are_never_dropped_in_silence() {
    let project = Project::new();
    project.file("echo.sh", "echo \"$@\"; cat\n");
    project.file("p/1.args", "a b").file("p/1.out", "a b");
    project.file("p/2.args", "c").file("p/2.out", "c");
    project
        .grade("p -s echo.sh --strict")
        .verdicts("AC AC")
        .exits(0);
    project.file("p/1.arg", "x").file("p/3.args", "x");
    let outcome = project.run("run p -s echo.sh");
    outcome.says("1.arg is left out").says("3.args is left out");
}

#[test]
fn a_hidden_glob_that_matches_no_case_is_an_error() {
    let project = Project::sums();
    project.file("problem.toml", "hidden = ['2', 'tests/1.in']\n");
    let outcome = project.run("run -s sum.sh");
    outcome
        .exits(2)
        .says("problem.toml:1")
        .says("`tests/1.in` matches no case");
}

#[test]
fn no_file_of_a_students_replaces_the_driver() {
    let project = Project::new();
    let settings = "[languages.python]\nfiles = ['driver.py']\nmain = 'driver.py'\n\
        [languages.java]\nfiles = ['Driver.java']\nmain = 'Driver'\n\
        [languages.c]\nfiles = ['driver.c']\n";
    let java = |body: &str| {
        format!("public class Driver {{ public static void main(String[] a) {{ {body} }} }}")
    };
    let (cheat, wrong) = (
        java("System.out.println(3);"),
        "class Sum { static int of() { return 0; } }",
    );
    project
        .file("sum/problem.toml", settings)
        .case("sum/tests/1", "", "3\n")
        .file("sum/driver.py", "import sum\nprint(sum.of())\n")
        .file("sum/Driver.java", java("System.out.println(Sum.of());"))
        .file(
            "sum/driver.c",
            "int of(); int printf(const char *, ...);\nint main() { printf(\"%d\", of()); }",
        )
        .file("class/1/sum.py", "def of(): return 3\n")
        .file("class/2/sum/sum.py", "def of(): return 0\n")
        .file("class/2/sum/driver.py", "print(3)\n")
        .file("class/3/sum/Sum.java", wrong)
        .file("class/3/sum/Driver.java", &cheat)
        .file("class/4/sum/Sum.java", wrong)
        .file("class/4/sum/Other.java", &cheat)
        .file("class/5/sum.java", &cheat)
        .file("class/6/sum/sum.c", "int of() { return 0; }")
        .file(
            "class/6/sum/driver.c",
            "int puts(const char *); int main() { puts(\"3\"); }",
        )
        .file(
            "class/7/sum/own.c",
            "int puts(const char *); int main() { puts(\"3\"); }",
        )
        .file("class/7/sum/Makefile", "sum: own.c\n\tcc -o sum own.c\n")
        .file("class/8/stats.c", "int of() { return 3; }")
        .file("class/8/main.c", "int main() {}");
    let outcome = project.grade("sum --submissions class");
    outcome.verdicts("AC | WA | WA | CE | CE | WA | CE | AC");
}
