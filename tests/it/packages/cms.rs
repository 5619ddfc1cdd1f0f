//! Tasks in the Italian format of CMS.

use super::{assert_runs, grade_folder_and_zip, package};
use crate::common::{Project, SMALL_SH, SUM_SH};
use crate::packages::round_trip::RoundTrip;
use crate::tasks::graders::{FUNCTIONS, GRADERS};

const STREAMS: &str =
    "name: sum\ntime_limit: 20\nmemory_limit: 512\ninfile: ''\noutfile: ''\ntoken_mode: disabled\n";
const GEN: &str = "#ST: 0\n#STNAME: samples\n#COPY: testo/a.txt\n\n# ST: 30\n#STNAME: small\n#STDEP: samples\n2 3 # by hand\n\
                   #ST: 70\n#STNAME: full\n#STDEP: small\n20 22\n";

fn task(more: &[(&str, &str)]) -> Project {
    let usual = [
        ("testo/a.txt", "1 2\n"),
        ("gen/generatore.sh", "echo \"$1 $2\"\n"),
        (
            "gen/valida.sh",
            "read -r a b <\"$1\"; [ \"$a\" -lt 10 ] || [ \"$2\" = 3 ] || [ \"$2\" = full ]\n",
        ),
        ("sol/soluzione.sh", SUM_SH),
    ];
    package(&[&usual, more].concat())
}

/// Three tests in files, of which the last is large.
fn shipped(settings: &str) -> Project {
    let project = package(&[("task.yaml", settings)]);
    for (index, (input, answer)) in [("1 2\n", "3\n"), ("2 3\n", "5\n"), ("20 22\n", "42\n")]
        .into_iter()
        .enumerate()
    {
        project
            .file(&format!("p/input/input{index}.txt"), input)
            .file(&format!("p/output/output{index}.txt"), answer);
    }
    project
}

#[test]
fn a_generator_reads_the_file_that_its_argument_names() {
    let project = task(&[
        ("task.yaml", STREAMS),
        ("gen/GEN", "testo/a.txt\n./testo/b.txt\n"),
        ("gen/generatore.sh", "cat \"$1\"\n"),
        ("testo/b.txt", "2 3\n"),
    ]);
    project.grade("p -s small.sh --reuse").verdicts("AC AC");
    project.file("p/testo/b.txt", "20 22\n");
    project.grade("p -s small.sh --reuse").verdicts("AC WA");
}

#[test]
fn a_binary_input_reaches_the_solution_whole() {
    let project = package(&[
        ("task.yaml", STREAMS),
        ("input/input0.txt", "\r\n\0\0\r\n\0\0"),
        ("output/output0.txt", "8\n"),
    ]);
    project.grade("p -c 'wc -c'").exits(0).never_says("CRLF");
}

#[test]
fn gen_makes_the_tests_and_comments_declare_the_results() {
    let small = format!("# @check-accepted: s*\n# @check-wrong-answer: full\n{SMALL_SH}");
    let project = task(&[
        ("task.yaml", STREAMS),
        ("gen/GEN", GEN),
        ("sol/small.sh", &small),
        ("sol/idle.sh", ""),
    ]);
    let outcome = grade_folder_and_zip(&project, "p");
    assert_runs(
        outcome.exits(0),
        &["idle.sh WA 0", "small.sh WA 30", "soluzione.sh AC 100"],
    );
    assert_eq!(
        (&outcome.json()["left_out"], outcome.stderr.as_str()),
        (&serde_json::json!([]), "")
    );
    project.run("verify p").exits(0).says("3 of 3 valid");
    project
        .file("p/testo/a.txt", "11 2\n")
        .run("verify p")
        .exits(1)
        .says("of group samples rejects it");
    project
        .grade("p")
        .exits(1)
        .says("expected AC in group samples, got WA");
    project.file("p/sol/small.sh", "# @check-accepted: smal\n");
    project
        .grade("p")
        .exits(2)
        .says("`smal` matches no subtask");
}

#[test]
fn cases_gen_and_gen_toml_declare_the_same_task() {
    let cases = ":GEN default gen/generatore.sh A B\n:GEN swapped gen/swapped.sh\n:VAL default gen/valida.sh $INPUT $ST_NAME\n\
                 :CONSTRAINT $A <= 100\n: SUBTASK 0 samples\n:COPY testo/a.txt\n:SUBTASK 30 sm all\n:STDEP samples\n:GEN swapped\n\
                 30 '2'\n:SUBTASK 70 full\n:STDEP small\n20 22 # large\n:RUN swapped 1 1\n";
    let toml = "generator = 'generatore'\nvalidator = 'valida'\nB = 22\nsamples = { num = 1, pattern = 'testo/a.txt' }\n\
                [subtask.samples]\nscore = 0\n[subtask.small]\nscore = 30\ninclude = ['samples']\n\
                testcases = [{ generator = 'swapped', args = '30 2' }]\n\
                [subtask.full]\nscore = 70\ninclude = ['small']\nrepeat = 2\ntestcases = [['20', '$B']]\n";
    for files in [
        [
            (
                "task.yaml.orig",
                "title: Sum\ntime_limit: 20\nmemory_limit: 512\n",
            ),
            ("gen/cases.gen", cases),
        ],
        [
            (
                "task.toml",
                "title = 'Sum'\ntime_limit = 20.0\nmemory_limit = 512\n",
            ),
            ("gen/gen.toml", toml),
        ],
    ] {
        let project = task(&files);
        project.file("p/gen/swapped.sh", "echo \"$2 $1\"\n");
        let outcome = project.grade_exported("p -s sum.sh -s small.sh");
        assert_runs(&outcome, &["sum.sh AC 100", "small.sh WA 30 !"]);
        project.run("verify p").exits(0).says("4 of 4 valid");
    }
}

#[test]
fn files_are_the_default_and_settings_can_replace_the_scoring() {
    let project = shipped("nome_breve: sum\ntimeout: 20\nmemlimit: 512\ntotal_value: 30\n");
    project.file(
        "files.sh",
        format!("exec <input.txt >output.txt\n{SMALL_SH}"),
    );
    assert_runs(
        &project.grade("p -s files.sh -s sum.sh"),
        &["files.sh WA 20 !", "sum.sh WA 0 !"],
    );
    for (scoring, score) in [
        ("Sum\nscore_type_parameters: 4", "8"),
        ("GroupMin\nscore_type_parameters: [[10, 1], [90, 2]]", "10"),
        (
            "GroupMin\nscore_type_parameters: [[25, '00[01]'], [75, '.*']]",
            "25",
        ),
    ] {
        let project = shipped(&format!("{STREAMS}n_input: 3\nscore_type: {scoring}\n"));
        assert_runs(
            &project.grade("p -s small.sh"),
            &[&format!("small.sh WA {score} !")],
        );
    }
    for (more, said) in [
        (
            "score_type: GroupThreshold",
            "`GroupThreshold` here is not supported",
        ),
        ("n_input: 4", "input3.txt"),
        ("time_limt: 1", "did you mean `time_limit`?"),
    ] {
        shipped(&format!("{STREAMS}{more}\n"))
            .grade("p -s sum.sh")
            .exits(2)
            .says(said);
    }
    shipped("n_input: 3\n")
        .grade("p -s sum.sh")
        .says("task.yaml sets no limits, so they are 2 s and 1 GiB");
}

#[test]
fn graders_serve_four_languages() {
    let project = shipped(STREAMS);
    for (name, text) in GRADERS.into_iter().chain(FUNCTIONS) {
        project.file(&format!("p/sol/{name}"), text);
    }
    assert_runs(
        project.grade_exported("p").exits(0),
        &[
            "mine.c AC 100",
            "mine.cpp AC 100",
            "mine.java AC 100",
            "mine.py AC 100",
        ],
    );
}

#[test]
fn a_stub_talks_on_fifos_and_a_solution_without_one_on_its_streams() {
    let project = shipped(STREAMS);
    let manager = "read -r a b; echo $a $b >\"$2\"; read -r sum <\"$1\"; echo $((sum == a + b)); echo translate:wrong >&2\n";
    project.file("p/check/manager.sh", manager);
    project
        .grade("p -s small.sh")
        .verdicts("AC AC WA")
        .says("the output is wrong");
    let stub = "import sys\nimport sum\nnumbers = open(sys.argv[1]).read().split()\n\
                print(sum.add(*map(int, numbers)), file=open(sys.argv[2], 'w'), flush=True)\n";
    project
        .file("p/sol/stub.py", stub)
        .file("p/sol/solution.py", FUNCTIONS[3].1);
    assert_runs(project.grade("p").exits(0), &["solution.py AC 100"]);
    project
        .file("p/check/controller.cpp", "")
        .grade("p")
        .exits(2)
        .says("a controller is not supported");
}

#[test]
fn outputs_have_the_names_of_cms_or_of_the_answers() {
    let project = shipped("output_only: true\n");
    project
        .file("mine/output_000.txt", "3\n")
        .file("mine/output2.txt", "42\n");
    project
        .grade("p --outputs mine")
        .exits(1)
        .verdicts("AC WA AC")
        .says("such as output_001.txt")
        .never_says("limits");
}
