//! A function that is built with the jury's grader.

use crate::common::Project;

pub const GRADERS: [(&str, &str); 4] = [
    (
        "grader.c",
        "#include <stdio.h>\nint add(int, int);\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", add(a, b)); }\n",
    ),
    (
        "grader.cpp",
        "#include <cstdio>\nint add(int, int);\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", add(a, b)); }\n",
    ),
    (
        "grader.java",
        "public class grader { public static void main(String[] args) { var in = new java.util.Scanner(System.in);\nSystem.out.println(sum.add(in.nextInt(), in.nextInt())); } }\n",
    ),
    (
        "grader.py",
        "from sum import add\nprint(add(*map(int, input().split())))\n",
    ),
];
/// None is named as its grader expects.
pub const FUNCTIONS: [(&str, &str); 4] = [
    ("mine.c", "int add(int a, int b) { return a + b; }\n"),
    ("mine.cpp", "int add(int a, int b) { return a + b; }\n"),
    (
        "mine.java",
        "public class sum { static int add(int a, int b) { return a + b; } }\n",
    ),
    ("mine.py", "def add(a, b):\n    return a + b\n"),
];

#[test]
fn a_function_is_called_by_the_grader_of_its_language() {
    let project = Project::sums();
    let manifest = "[languages.c]\nfiles = 'grader.c'\n[languages.cpp]\nfiles = 'grader.cpp'\n\
                    [languages.java]\nfiles = 'grader.java'\nmain = 'grader'\n\
                    [languages.python]\nfiles = 'grader.py'\nmain = 'grader.py'\nsolution_file = 'sum.py'\n";
    project.file("problem.toml", manifest);
    for (name, text) in GRADERS.into_iter().chain(FUNCTIONS) {
        project.file(name, text);
    }
    project.file("wrong.py", "def add(a, b):\n    return 3\n");
    project.file(
        "whole.c",
        "int add(int a, int b) { return 3; }\nint main() {}\n",
    );
    let outcome = project.grade(
        ". -s mine.c -s mine.cpp -s mine.java -s mine.py -s wrong.py -s whole.c --time-limit 20s",
    );
    outcome
        .exits(1)
        .verdicts("AC AC | AC AC | AC AC | AC AC | AC WA | CE");
}
