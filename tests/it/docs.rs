//! Runs the examples of the README and the manual, and follows their links.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{BINARY, Outcome, Project};

const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

/// Each of these starts in an empty folder, and has the reader write every file that it needs.
fn is_walk_through(path: &Path) -> bool {
    let name = path.file_name().unwrap();
    name.to_str().unwrap().starts_with("for-")
}

/// The pages whose examples speak of the files of [`examples`].
fn reference_pages() -> impl Iterator<Item = (PathBuf, String)> {
    let all = pages().into_iter();
    all.filter(|(path, _)| !is_walk_through(path))
}

fn pages() -> Vec<(PathBuf, String)> {
    let manual = fs::read_dir(Path::new(REPOSITORY).join("docs"))
        .unwrap()
        .map(|item| item.unwrap().path());
    let paths = manual.chain([Path::new(REPOSITORY).join("README.md")]);
    let paths = paths.filter(|path| path.extension() == Some("md".as_ref()));
    paths
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The fenced blocks of a page, each with its language.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
}

/// The files that the examples speak of. `problems` holds the small cases of one.
fn examples() -> Project {
    let project = Project::sums();
    project.file("sol.cpp", "#include <cstdio>\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a + b); }\n");
    project
        .file("brute.py", "print(sum(map(int, input().split())))")
        .file("gen.py", "import sys\nprint(*sys.argv[1:])");
    project.file(
        "wrong.py",
        "a, b = map(int, input().split())\nprint(a + b if a < 10 else a * b)",
    );
    let from = Path::new(REPOSITORY);
    std::os::unix::fs::symlink(from.join("reference"), project.path("reference")).unwrap();
    let bundled = |name: &str| fs::read_to_string(from.join(name)).unwrap();
    let config = bundled("problems/courier/problem.toml");
    project.file(
        "problems/courier/problem.toml",
        config.split("[[").next().unwrap(),
    );
    project.case(
        "problems/courier/tests/sample",
        bundled("problems/courier/tests/sample.in"),
        bundled("problems/courier/tests/sample.out"),
    );
    project.file("class/s1/courier.cpp", bundled("reference/courier/dp.cpp"));
    project
}

fn shell(project: &Project, script: &str) -> Outcome {
    let path = project.search_path(Path::new(BINARY).parent().unwrap().to_str().unwrap());
    Outcome::of(
        project
            .command_of("bash".as_ref(), "-c")
            .arg(script)
            .env("PATH", path),
    )
}

/// The words of a line, without the times, sizes and bars that differ from run to run.
fn words(line: &str) -> Vec<&str> {
    let all: Vec<_> = line
        .split_whitespace()
        .map(|word| word.trim_end_matches([',', ')']))
        .collect();
    let is_unit = |word: &str| ["ms", "s", "KiB", "MiB", "GiB"].contains(&word);
    let varies = |index: usize| {
        is_unit(all[index])
            || all.get(index + 1).is_some_and(|next| is_unit(next))
            || all[index].contains(['┄', '━', '%'])
    };
    (0..all.len())
        .filter(|&index| !varies(index))
        .map(|index| all[index])
        .collect()
}

/// `...` stands for any lines, or for the rest of one.
fn matches(shown: &[Vec<&str>], printed: &[Vec<&str>]) -> bool {
    let Some((line, rest)) = shown.split_first() else {
        return printed.is_empty();
    };
    if line == &["..."] {
        return (0..=printed.len()).any(|skip| matches(rest, &printed[skip..]));
    }
    let agrees = |found: &Vec<&str>| {
        line.strip_suffix(&["..."])
            .map_or(found == line, |start| found.starts_with(start))
    };
    printed.first().is_some_and(agrees) && matches(rest, &printed[1..])
}

/// Runs the lines that start with `$ ` after `setup`, and compares their output with the other lines.
#[track_caller]
fn check_console(project: &Project, setup: &str, block: &str) {
    let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
    let script = Vec::from_iter([setup].into_iter().chain(commands));
    let outcome = shell(project, &script.join("\n"));
    let shown = block.lines().filter(|line| !line.starts_with("$ "));
    let shown = Vec::from_iter(shown.map(words));
    let printed = Vec::from_iter(outcome.stdout.lines().map(words));
    assert!(
        matches(&shown, &printed),
        "\n{block}\n{}{}",
        outcome.stdout,
        outcome.stderr
    );
}

#[test]
fn shown_output_is_what_the_commands_print() {
    let mut count = 0;
    for (path, page) in reference_pages() {
        let project = examples();
        for (_, block) in blocks(&page).filter(|(language, _)| *language == "console") {
            println!("{}", path.display());
            check_console(&project, "", block);
            count += 1;
        }
    }
    assert!(count >= 4);
}

/// Does what the page says. A block that is no `console` is a file, and the sentence before it
/// ends in "as `NAME`:" to save it or in "to `NAME`:" to append it.
fn walk_through(name: &str) {
    let page = fs::read_to_string(Path::new(REPOSITORY).join("docs").join(name)).unwrap();
    let (project, mut count) = (Project::new(), 0);
    for (prose, (language, block)) in page.split("```").step_by(2).zip(blocks(&page)) {
        if language == "console" {
            // The reader's terminal shows errors too.
            check_console(&project, "exec 2>&1", block);
            count += 1;
            continue;
        }
        let sentence = prose.trim_end().strip_suffix("`:").expect(prose);
        let (before, file) = sentence.rsplit_once('`').unwrap();
        match before.split_whitespace().last() {
            Some("as") => project.file(file, block),
            Some("to") => project.file(file, project.read(file) + block),
            _ => panic!("nothing says what to do with this block:\n{block}"),
        };
    }
    assert!(count >= 4);
}

#[test]
fn the_walk_through_for_contestants_works() {
    walk_through("for-contestants.md");
}

#[test]
fn the_walk_through_for_teachers_works() {
    walk_through("for-teachers.md");
}

#[test]
fn the_walk_through_for_setters_works() {
    walk_through("for-setters.md");
}

#[test]
fn the_walk_through_for_ci_works() {
    walk_through("for-ci.md");
}

#[test]
fn shown_commands_succeed() {
    // These build the project, need a cluster or never end; other checks cover them.
    let runs_elsewhere = |block: &str| {
        ["cargo ", "scripts/", "--watch"]
            .iter()
            .any(|word| block.contains(word))
    };
    let mut count = 0;
    for (path, page) in reference_pages() {
        let project = examples();
        for (_, block) in
            blocks(&page).filter(|(language, block)| *language == "sh" && !runs_elsewhere(block))
        {
            println!("{}:\n{block}", path.display());
            shell(&project, &format!("set -e\n{block}")).exits(0);
            count += 1;
        }
    }
    assert!(count >= 5);
}

#[test]
fn shown_configuration_is_accepted() {
    let mut count = 0;
    for (path, page) in reference_pages() {
        for (_, block) in blocks(&page).filter(|(language, _)| *language == "toml") {
            println!("{}:\n{block}", path.display());
            let project = Project::new();
            project
                .case("tests/small/1", "", "")
                .case("tests/large/1", "", "");
            let is_source = |word: &&str| {
                let extensions = [".py", ".cpp", ".h", ".java"];
                extensions.iter().any(|it| word.ends_with(it))
            };
            for program in block.split('"').filter(is_source) {
                project.file(program, "");
            }
            let (file, command) = match path.ends_with("languages.md") {
                true => ("../config/assize/languages.toml", "doctor"),
                false => ("problem.toml", "list"),
            };
            project.file(file, block).run(command).exits(0);
            count += 1;
        }
    }
    assert!(count >= 4);
}

#[test]
fn links_lead_somewhere() {
    let anchor = |heading: &str| {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|&c| c.is_alphanumeric() || " -_".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    for (path, page) in pages() {
        let links = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            let has_section = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == section)
            };
            assert!(
                target.exists() && (section.is_empty() || has_section()),
                "{}: {link}",
                path.display()
            );
        }
    }
}

#[test]
fn help_and_completions_say_what_each_command_does() {
    for line in ["--help", "help", "run -h", "completions fish"] {
        let outcome = Project::new().run(line);
        outcome.exits(0).says("Grade solutions on every problem");
        outcome.never_says("-a \"run\"\n");
    }
}
