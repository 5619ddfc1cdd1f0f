//! `assize stress`: finding a failing input, shrinking it, and blaming the right program.

use rustix::process::Signal;

use crate::common::{Outcome, Project, signal, wait_until};

/// Prints SIZE values from 1 to 1000, by a generator of its own so that every shell agrees.
const GENERATOR: &str = r#"state=$(($1 * 7919)) values=()
for ((i = 0; i < $2; i++)); do
  state=$(((state * 1103515245 + 12345) % 2147483648))
  values+=($((state / 65536 % 1000 + 1)))
done
echo "$2"
echo "${values[*]}"
"#;
const READ: &str = "read -r n\nread -r -a values\n";
const DISTINCT: &str = "declare -A seen\nfor v in \"${values[@]}\"; do seen[$v]=1; done\n\
                        echo ${#seen[@]}\n";
/// Counts runs of equal values, without sorting first.
const RUNS: &str = "count=0 last=\nfor v in \"${values[@]}\"; do\n\
                    [[ $v != \"$last\" ]] && count=$((count + 1))\nlast=$v\ndone\necho $count\n";
const VALID: &str = "((n >= 1 && n == ${#values[@]})) || exit 1\n\
                     for v in \"${values[@]}\"; do ((v >= 1)) || exit 1; done\n";
const BARE: &str = "stress --generator gen.sh --reference right.sh";

fn distinct_values() -> Project {
    let project = Project::new();
    project
        .file("gen.sh", GENERATOR)
        .file("right.sh", format!("{READ}{DISTINCT}"))
        .file("wrong.sh", format!("{READ}{RUNS}"))
        .file("valid.sh", format!("{READ}{VALID}"));
    project
}

/// The same, as a problem `p` that has no cases yet.
fn declared() -> Project {
    let project = distinct_values();
    let manifest = "reference = '../right.sh'\nvalidator = '../valid.sh'\n\
                    [stress]\ngenerator = '../gen.sh'\n";
    project.file("p/problem.toml", manifest);
    project
}

fn numbers(text: &str) -> Vec<u64> {
    let words = text.split_whitespace();
    words.map(|word| word.parse().unwrap()).collect()
}

/// The arguments of the command that the outcome offers.
fn rerun(outcome: &Outcome) -> &str {
    let mut lines = outcome.stdout.lines();
    let command = lines.find_map(|line| line.strip_prefix("  rerun: assize "));
    command.unwrap_or_else(|| panic!("{outcome:#?}"))
}

#[test]
fn a_wrong_count_of_distinct_values_shrinks_from_60_to_3() {
    let project = distinct_values();
    for validator in ["--validator valid.sh", ""] {
        let line = format!("{BARE} -s wrong.sh --size 60 --save small.in {validator}");
        let outcome = project.run(&line);
        outcome.exits(1).says("found   2 lines, 61 tokens");
        outcome.says("expected\n  │ 2\n  got\n  │ 3\n");
        let small = numbers(&project.read("small.in"));
        assert!(small == [3, 1, 2, 1] || small == [3, 2, 1, 2], "{small:?}");
        assert_eq!(
            outcome.stdout.contains("may be invalid"),
            validator.is_empty()
        );
    }
}

/// Shrinks both the first failure and one of hundreds of lines, to a valid input that fails.
fn trap_shrinks(problem: &str, solution: &str) {
    let top = env!("CARGO_MANIFEST_DIR");
    let project = Project::new();
    let wrong = format!("-s '{top}/reference/{problem}/{solution}.cpp'");
    for (name, sizes) in [("first", "1..100"), ("large", "50")] {
        let line = format!("stress '{top}/problems/{problem}' {wrong} --size {sizes} --save in");
        let outcome = project.run(&format!("{line} --shrink-for 600s"));
        outcome.exits(1).never_says("may be invalid");
        let input = project.read("in");
        assert!(input.lines().count() <= 12, "{input}");
        project.file(&format!("p/tests/{name}.in"), input);
    }
    let manifest = format!("solver = '{problem}'\nvalidator = 'builtin:{problem}'\n");
    project.file("p/problem.toml", manifest);
    project.run("expect p").exits(0);
    project.run("verify p").exits(0).says("2 of 2 valid");
    project.grade(&format!("p {wrong}")).verdicts("WA WA");
}

#[test]
fn the_last_parallel_road_winning_shrinks_to_a_few_lines() {
    trap_shrinks("courier", "last_road_wins");
}

#[test]
fn waiting_on_departure_shrinks_to_a_few_lines() {
    trap_shrinks("teleport", "wait_on_departure");
}

#[test]
fn a_tie_broken_the_wrong_way_shrinks_to_a_few_lines() {
    trap_shrinks("netsrv", "first_source_wins");
}

#[test]
fn not_passing_through_shrinks_to_a_few_lines() {
    trap_shrinks("attractions", "no_passing_through");
}

#[test]
fn the_same_seed_finds_the_same_input_for_any_number_of_jobs() {
    let project = declared();
    let found = |flags: &str| {
        let outcome = project.run(&format!("stress p -s wrong.sh --save in --seed 7 {flags}"));
        (rerun(outcome.exits(1)).to_owned(), project.read("in"))
    };
    let (command, input) = found("-j 1");
    assert_eq!(found("-j 5 --for 600s"), (command.clone(), input.clone()));
    let again = project.run(&format!("{command} --save again"));
    again.exits(1).says("on run 1,");
    assert_eq!(project.read("again"), input);
}

#[test]
fn a_right_solution_passes_for_the_runs_or_the_time_given() {
    let project = distinct_values();
    let outcome = project.run(&format!("{BARE} -s right.sh --runs 12 --seed 5 --save in"));
    outcome
        .exits(0)
        .says("no failure in 12 runs")
        .says("5 to 16");
    assert!(!project.path("in").exists());
    let outcome = project.run(&format!("{BARE} -c 'bash right.sh' --for 100ms"));
    outcome.exits(0).says("no failure in");
}

#[test]
fn the_verdict_stays_the_same_while_shrinking() {
    let project = declared();
    let crash = format!("{READ}((n >= 4)) && echo lost >&2 && exit 3\necho 0\n");
    project.file("crash.sh", crash);
    let outcome = project.run("stress p -s crash.sh --size 20 --save in");
    outcome
        .exits(1)
        .says("RE  exited with status 3")
        .says("│ lost");
    assert_eq!(project.read("in"), "4\n1 1 1 1\n");
}

#[test]
fn no_step_is_kept_that_the_validator_or_the_reference_turns_down() {
    let project = declared();
    project
        .file("zero.sh", "echo 0\n")
        .file("valid.sh", format!("{READ}{VALID}((n >= 3))\n"))
        .file(
            "right.sh",
            format!("{READ}((values[0] >= 5)) || exit 1\n{DISTINCT}"),
        );
    project
        .run("stress p -s zero.sh --size 20 --save in")
        .exits(1);
    assert_eq!(project.read("in"), "3\n5 1 1\n");
}

#[test]
fn a_fault_of_the_jury_is_exit_2_and_names_the_program() {
    let faults = [
        (
            "gen.sh",
            "echo broken >&2; exit 4",
            "the generator gen.sh 1 1 exited",
        ),
        (
            "gen.sh",
            "echo 2; echo 1",
            "the validator valid.sh rejects it",
        ),
        ("right.sh", "exit 5", "the reference right.sh gets RE"),
    ];
    for (file, content, message) in faults {
        let project = declared();
        project.file(file, content);
        let outcome = project.run("stress p -s wrong.sh --save in");
        outcome.exits(2).says(message).says("gen.sh 1 1");
        assert!(!project.path("in").exists());
    }
    let project = declared();
    project.file("no.sh", "exit 1").file("broken.sh", "exit 99");
    let outcome = project.run("stress p -s right.sh --checker no.sh");
    outcome.exits(2).says("rejects the reference's output");
    project
        .run("stress p -s right.sh --checker broken.sh")
        .exits(2);
}

#[test]
fn a_solution_that_does_not_compile_is_exit_1() {
    let project = declared();
    project.file("bad.c", "not C");
    let outcome = project.run("stress p -s bad.c");
    outcome.exits(1).says("CE  bad.c").says("does not compile");
}

#[test]
fn the_checker_decides_what_is_a_failure() {
    let project = distinct_values();
    project.file(
        "near.sh",
        format!(
            "{READ}{}",
            DISTINCT.replace("echo ${#seen[@]}", "echo ${#seen[@]}.001")
        ),
    );
    let line = format!("{BARE} -s near.sh --runs 5 --no-shrink");
    let outcome = project.run(&line);
    outcome.exits(1).never_says("shrunk");
    project
        .run(&format!("{line} --checker float:0.01"))
        .exits(0);
}

#[test]
fn the_generator_takes_the_arguments_that_are_given() {
    let project = distinct_values();
    project
        .file("gen.sh", "echo 1; echo \"$*\"")
        .file("zero.sh", "echo 0");
    let flags = "--generator-args '-n={size} s{seed}' --seed 8 --size 3 --no-shrink --save in";
    let outcome = project.run(&format!("{BARE} -s zero.sh {flags}"));
    assert_eq!(project.read("in"), "1\n-n=3 s8\n");
    project
        .run(rerun(outcome.exits(1)))
        .exits(1)
        .says("-n=3 s8");
}

#[test]
fn the_input_becomes_a_case_and_nothing_is_overwritten() {
    let project = declared();
    let line = "stress p -s wrong.sh --size 60 --add-case found/runs";
    project
        .run(line)
        .exits(1)
        .says("wrote: p/tests/found/runs.out");
    assert_eq!(project.read("p/tests/found/runs.out"), "2\n");
    project
        .grade("p -s wrong.sh -s right.sh")
        .verdicts("WA | AC");

    project.file("p/tests/found/runs.in", "1\n1\n");
    project.run(line).exits(2).says("already");
    assert_eq!(project.read("p/tests/found/runs.in"), "1\n1\n");
    let outside = project.run("stress p -s wrong.sh --add-case ../up");
    outside.exits(2).says("cannot name a case");

    project
        .file("plain/1.in", "1\n1\n")
        .file("plain/1.ans", "1\n");
    let line = format!("{BARE} plain -s wrong.sh --size 60 --add-case 2");
    project.run(&line).exits(1);
    assert_eq!(project.read("plain/2.ans"), "2\n");
}

#[test]
fn shrinking_is_bounded_in_time() {
    let project = declared();
    let outcome = project.run("stress p -s wrong.sh --size 60 --shrink-for 1ms");
    outcome.exits(1).says("out of time");
}

#[test]
fn an_interruption_keeps_the_best_input_so_far() {
    let project = declared();
    let marks = project.path("marks");
    std::fs::create_dir(&marks).unwrap();
    // It is wrong from 20 values on, and hangs on fewer than 20 but more than 1.
    let stall = format!(
        "{READ}((n == 1)) && echo 1 && exit\n((n >= 20)) && echo 0 && exit\n\
         touch {}/stalled\nsleep 100\n",
        marks.display()
    );
    project.file("stall.sh", stall);
    let line = "stress p -s stall.sh --size 60 -j 1 --time-limit 60s --allow-write marks --save in";
    let child = project.command(line).spawn().unwrap();
    wait_until("a stalled candidate", || marks.join("stalled").exists());
    signal(child.id(), Signal::INT);
    let outcome = Outcome::after(child);
    outcome.exits(130).says("this is the best so far");
    let input = numbers(&project.read("in"));
    assert_eq!((input[0], input.len()), (30, 31));
}

#[test]
fn an_interactor_judges_without_a_reference() {
    let project = Project::new();
    let interactor = "read -r n <\"$1\"\necho \"$n\"\nread -r twice\n((twice == 2 * n))\n";
    project
        .file(
            "p/problem.toml",
            "interactor = 'talk.sh'\n[stress]\ngenerator = 'gen.sh'\n",
        )
        .file("p/talk.sh", interactor)
        .file("p/gen.sh", "echo $(($1 * 100))")
        .file("right.sh", "read -r n\necho $((2 * n))\n")
        .file("wrong.sh", "read -r n\necho $((2 * (n % 37)))\n");
    project.run("stress p -s right.sh --runs 5").exits(0);
    let outcome = project.run("stress p -s wrong.sh --add-case 1");
    outcome.exits(1).says("dialogue");
    assert_eq!(project.read("p/tests/1.in"), "37\n");
    project
        .grade("p -s wrong.sh -s right.sh")
        .verdicts("WA | AC");
}

#[test]
fn what_is_missing_is_named_with_its_remedy() {
    let project = declared();
    let passes = "passes = 2\nchecker = { program = '../valid.sh', protocol = 'kattis' }\n";
    project
        .case("plain/1", "1\n1\n", "1\n")
        .file("twice/problem.toml", passes);
    for (line, message) in [
        ("stress plain -s wrong.sh", "--generator FILE"),
        (
            "stress plain -s wrong.sh --generator gen.sh",
            "--reference FILE",
        ),
        ("stress p", "there is no solution"),
        ("stress p -s wrong.sh -s right.sh", "one solution at a time"),
        ("stress -s wrong.sh", "it holds 3 problems"),
        ("stress p -s wrong.sh --size 9..1", "such as 1..20"),
        ("stress p -s wrong.sh --save no/such/folder", "cannot write"),
        ("stress p -s wrong.sh --generator builtin:none", "none"),
        (
            &format!("{BARE} -s wrong.sh --add-case 1"),
            "needs a problem",
        ),
        (&format!("{BARE} twice -s wrong.sh"), "multi-pass"),
    ] {
        project.run(line).exits(2).says(message);
    }
}

fn echoes(generator: &str, flags: &str) -> Outcome {
    let line = format!("stress -s same.sh --reference same.sh --generator gen.sh {flags}");
    Project::new()
        .file("same.sh", "cat")
        .file("gen.sh", generator)
        .run(&line)
}

#[test]
fn a_generator_that_is_silent_or_ignores_its_seed_is_warned_of() {
    echoes("true", "--runs 3").exits(2).says("prints nothing");
    echoes("date +%N", "--runs 3")
        .exits(0)
        .says("does not follow its seed");
}

#[test]
fn a_pass_on_one_input_many_times_is_exit_2_and_on_few_a_warning() {
    let same = echoes("echo 1", "--runs 20");
    same.exits(2)
        .says("all 20 runs had the same input")
        .never_says("PASSED");
    let few = echoes("echo $(($1 % 3))", "--runs 20");
    few.exits(0)
        .says("only 3 of the 20 inputs")
        .says("3 distinct in 20 runs");
    let varied = echoes("echo $1", "--runs 20");
    varied
        .exits(0)
        .says("20 distinct inputs")
        .never_says("warning");
    echoes("echo 1", "--runs 1").exits(0).never_says("warning");
}

#[test]
fn a_failure_on_the_only_input_is_a_failure() {
    let project = distinct_values();
    project.file("gen.sh", "echo 3; echo 1 2 1");
    let outcome = project.run(&format!("{BARE} -s wrong.sh"));
    outcome.exits(1).says("1 distinct in 1 run");
}

#[test]
fn the_rerun_command_fails_again_whatever_the_generator_does() {
    let project = declared();
    let (found, passing) = ("echo 4; echo 7 9 7 7", "echo 1; echo $1");
    let here = project.path("p");
    for (folder, line) in [
        (&project.root, format!("{BARE} -s wrong.sh")),
        (&project.root, format!("{BARE} -s wrong.sh --save 'a b.in'")),
        (
            &project.root,
            format!("{BARE} -s wrong.sh --save /dev/null"),
        ),
        (
            &here,
            "stress -s ../wrong.sh --reference ../right.sh".to_owned(),
        ),
    ] {
        let run = |line: &str| Outcome::of(project.command(line).current_dir(folder));
        project.file("gen.sh", found);
        let outcome = run(&line);
        outcome.exits(1).never_says("--seed");
        let original = outcome
            .stdout
            .lines()
            .find_map(|it| it.strip_prefix("  before shrinking: "));
        assert_eq!(project.read(original.unwrap()), "4\n7 9 7 7\n");
        project.file("gen.sh", passing);
        let command = rerun(&outcome);
        assert_eq!(command.starts_with("stress . "), *folder == here);
        run(command).exits(1).says("expected 2, got 3");
        run(&command.replace("wrong.sh", "right.sh")).exits(0);
    }
}

#[test]
fn an_input_from_a_file_is_tried_and_shrunk() {
    let project = declared();
    project.file("big.in", "6\n50 60 70 80 60 90\n");
    project
        .run("stress p -s wrong.sh --input big.in --save in")
        .exits(1)
        .says("from big.in");
    assert_eq!(numbers(&project.read("in")).len(), 4);
    let absent = project.run("stress p -s wrong.sh --input absent.in");
    absent.exits(2).says("absent.in");
}

#[test]
fn the_input_that_the_jury_fails_on_is_saved() {
    let project = declared();
    let outcome = project
        .file("gen.sh", "seq 2 31")
        .run("stress p -s wrong.sh");
    let (_, rest) = outcome.exits(2).stderr.split_once("saved as ").unwrap();
    let (file, _) = rest.split_once(":\n").unwrap();
    assert_eq!(numbers(&project.read(file)).len(), 30);
}
