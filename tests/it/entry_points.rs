//! One rule picks where a folder's program starts, in every language.

use crate::common::Project;

/// Each language's extension, and a program in it with a `NAME` that prints `VALUE`.
const PROGRAMS: [(&str, &str); 5] = [
    ("py", "print(VALUE)"),
    (
        "c",
        "#include <stdio.h>\nint main(void) { printf(\"%d\", VALUE); }",
    ),
    (
        "java",
        "public class NAME { public static void main(String[] v) { System.out.println(VALUE); } }",
    ),
    ("pas", "begin writeln(VALUE) end."),
    (
        "cs",
        "class NAME { static void Main() { System.Console.WriteLine(VALUE); } }",
    ),
];

fn write(
    project: &Project,
    folder: &str,
    name: &str,
    (extension, program): (&str, &str),
    value: &str,
) {
    let source = program.replace("NAME", name).replace("VALUE", value);
    project.file(&format!("{folder}/{name}.{extension}"), source);
}

fn wants_one() -> Project {
    let project = Project::new();
    project.case("problems/two_sum/1", "", "1");
    project
}

#[test]
fn the_program_that_is_named_like_the_problem_starts() {
    let (project, mut line) = (wants_one(), "problems --time-limit 10s".to_owned());
    for language @ (folder, _) in PROGRAMS {
        write(&project, folder, "Adder", language, "0");
        write(&project, folder, "TwoSum", language, "1");
        line += &format!(" -s {folder}");
    }
    project.grade(&line).verdicts(&["AC"; 5].join(" | "));
}

#[test]
fn a_tie_is_said_and_its_remedy_works() {
    for language @ (extension, _) in &PROGRAMS[..3] {
        let project = wants_one();
        write(&project, "mine", "Apple", *language, "0");
        write(&project, "mine", "Berry", *language, "1");
        let line = "problems -s mine --time-limit 10s";
        project
            .grade(line)
            .verdicts("CE")
            .says("Apple")
            .says("Berry")
            .says("name the right one `main`");
        std::fs::remove_file(project.path(&format!("mine/Berry.{extension}"))).unwrap();
        write(&project, "mine", "Main", *language, "1");
        project.grade(line).verdicts("AC");
    }
}

#[test]
fn modules_tests_and_helper_scripts_do_not_start() {
    let project = wants_one();
    project
        .file(
            "imported/a.py",
            "N = 1\nif __name__ == '__main__':\n    print('self-test')",
        )
        .file("imported/b.py", "from a import N\nprint(N)")
        .file("imported/test_b.py", "import b\nprint('ok')")
        .file("defines/two_sum.py", "def one():\n    return 1")
        .file("defines/go.py", "from two_sum import one\nprint(one())")
        .file("both/two_sum.js", "module.exports = '1'")
        .file("both/main.js", "console.log(require('./two_sum'))")
        .file(
            "used/A.java",
            "class A { static int n = 1; public static void main(String[] v) {} }",
        )
        .file(
            "used/B.java",
            "class B { public static void main(String[] v) { System.out.println(A.n); } }",
        )
        .file("scripts/solve.py", "print(1)")
        .file("scripts/generate.rb", "puts 0")
        .file("ruby/main.rb", "puts 1")
        .file("ruby/check.sh", "echo 0")
        .grade(
            "problems -s imported -s defines -s both -s used -s scripts -s ruby --time-limit 10s",
        )
        .verdicts(&["AC"; 6].join(" | "));
    project.file("scripts/other.sh", "echo 0");
    project
        .grade("problems -s scripts")
        .verdicts("CE")
        .says("it mixes python and");
}

#[test]
fn a_choice_is_said_beside_a_failure() {
    let project = wants_one();
    project
        .file("mine/main.py", "print(0)")
        .file("mine/other.py", "print(1)")
        .run("run problems -s mine")
        .exits(1)
        .says("the entry point is main.py and not other.py");
}

#[test]
fn one_folder_has_an_entry_point_for_each_problem() {
    let project = Project::new();
    project
        .case("problems/a/1", "", "1")
        .case("problems/b/1", "", "2")
        .file("contest/a.py", "print(1)")
        .file("contest/b.py", "print(2)")
        .grade("problems -s contest")
        .verdicts("AC | AC");
}

#[test]
fn a_helper_in_a_secondary_language_does_not_take_over_a_folder() {
    let project = Project::sums();
    project
        .file("p/main.sh", project.read("sum.sh"))
        .file("p/p.rb", "puts 0\n");
    project.grade("tests -s p").verdicts("AC AC");
}
