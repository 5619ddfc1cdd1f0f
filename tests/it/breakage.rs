//! Breaks one thing in a sound problem of each format. The run must never pass in silence.
//!
//! Every problem asks for a sum, and is graded with `--reuse` after a run that passed, so a
//! result that is wrongly kept shows too.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

use crate::common::{Project, SAME_SH, sha256_hex};

const SOLUTION: &str = "#include <stdio.h>\n#include \"op.h\"\n\
                        int main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a OP b); }\n";
/// The input and the answer of the two tests in files, and of the generated one.
const TESTS: [[&str; 2]; 3] = [["1 2\n", "3\n"], ["20 22\n", "42\n"], ["5 6\n", "11\n"]];

/// A sound problem in the folder `p`. All paths start from there.
#[derive(Default)]
struct Sound {
    /// The input and the answer of each of [`TESTS`]; empty where there is no such file.
    tests: [[&'static str; 2]; 3],
    /// It includes `op.h`, which lies beside it.
    solution: &'static str,
    /// Its path and its text, which holds the last test's input.
    generator: Option<(&'static str, &'static str)>,
    settings: Vec<(&'static str, String)>,
    flags: &'static str,
}

#[derive(Debug, Clone)]
enum Breakage {
    /// A test, the sides that are renamed, and the new name: `{name}` and `{stem}` are the old
    /// one's, and `{side}` is a word that differs between the sides.
    Rename(Index, &'static [usize], &'static str),
    /// A test, and the side that is removed.
    Remove(Index, usize),
    CorruptAnswer(Index, &'static str),
    /// The file, its text, and whether it lies among the tests or at the top.
    AddSetting((&'static str, &'static str), bool),
    EditHeader,
    EditGenerator,
}

fn breakages() -> impl Strategy<Value = Breakage> {
    let sides: &[&[usize]] = &[&[0], &[1], &[0, 1], &[0, 1]];
    let names: &[&str] = &[
        "{name}.disabled",
        "{name}.gz",
        "{name}.wip",
        "{stem}.{side}",
        "{side}{stem}.txt",
        "copy of {name}",
        "old/{name}",
        "../{name}",
        "9{name}",
    ];
    let settings: &[(&str, &str)] = &[
        ("task.yaml", "memory_limit: 32\n"),
        ("init.yml", "test_cases: []\n"),
        ("problem.conf", "time_limit 1\n"),
        ("subtasks.json", r#"{"subtasks": {}}"#),
        ("data.yml", "specialJudge: {}\n"),
        ("info", r#"{"spj": true}"#),
        ("limits.json", r#"{"time_limit": 1}"#),
    ];
    let test = any::<Index>;
    prop_oneof![
        6 => (test(), select(sides), select(names)).prop_map(|(a, b, c)| Breakage::Rename(a, b, c)),
        2 => (test(), 0..2_usize).prop_map(|(a, b)| Breakage::Remove(a, b)),
        2 => (test(), select(&["", "0\n", "3 3\n"][..])).prop_map(|(a, b)| Breakage::CorruptAnswer(a, b)),
        3 => (select(settings), any::<bool>()).prop_map(|(a, b)| Breakage::AddSetting(a, b)),
        1 => Just(Breakage::EditHeader),
        1 => Just(Breakage::EditGenerator),
    ]
}

impl Sound {
    fn header(&self) -> String {
        let (folder, _) = self.solution.rsplit_once('/').unwrap_or((".", ""));
        format!("p/{folder}/op.h")
    }

    fn write(&self, project: &Project) {
        let _ = fs::remove_dir_all(project.path("p"));
        let tests = self.tests.iter().flatten().zip(TESTS.into_iter().flatten());
        let settings = self
            .settings
            .iter()
            .map(|(name, text)| (*name, text.as_str()));
        let files = tests
            .map(|(name, text)| (*name, text))
            .chain(settings)
            .chain(self.generator);
        for (name, text) in files.chain([(self.solution, SOLUTION)]) {
            if !name.is_empty() {
                project.file(&format!("p/{name}"), text);
            }
        }
        project.file(&self.header(), "#define OP +\n");
    }

    /// Returns whether it may still pass, as long as it grades no fewer cases than before: a test
    /// under another name may be one still, and a missing file may be generated.
    fn spoil(&self, project: &Project, breakage: &Breakage) -> bool {
        let file = |test: &Index, side: usize| {
            let name = test.get(&self.tests)[side];
            (!name.is_empty()).then(|| project.path(&format!("p/{name}")))
        };
        match breakage {
            Breakage::Rename(test, sides, pattern) => {
                for &side in *sides {
                    let Some(path) = file(test, side) else {
                        continue;
                    };
                    let [name, stem] = [path.file_name(), path.file_stem()]
                        .map(|it| it.unwrap().to_str().unwrap());
                    let new = pattern.replace("{name}", name).replace("{stem}", stem);
                    let new = path.with_file_name(new.replace("{side}", ["query", "reply"][side]));
                    // A test that leaves the problem's folder, or is written over, leaves no trace.
                    let is_at_top = path.parent() == Some(&project.path("p"));
                    if (is_at_top && pattern.starts_with("../")) || new.exists() {
                        continue;
                    }
                    fs::create_dir_all(new.parent().unwrap()).unwrap();
                    fs::rename(&path, new).unwrap();
                }
                true
            }
            Breakage::Remove(test, side) => {
                file(test, *side).inspect(|path| fs::remove_file(path).unwrap());
                true
            }
            Breakage::CorruptAnswer(test, text) => file(test, 1)
                .inspect(|path| fs::write(path, text).unwrap())
                .is_none(),
            Breakage::AddSetting((name, text), among_tests) => {
                let folder = self.tests[0][0].rsplit_once('/').filter(|_| *among_tests);
                project.file(&format!("p/{}/{name}", folder.map_or(".", |it| it.0)), text);
                false
            }
            Breakage::EditHeader => {
                project.file(&self.header(), "#define OP -\n");
                false
            }
            Breakage::EditGenerator => {
                let edit = |(name, text): &(&str, &str)| {
                    project.file(&format!("p/{name}"), text.replace("5 6", "5 7"))
                };
                self.generator.as_ref().map(edit).is_none()
            }
        }
    }

    fn is_never_broken_in_silence(&self) {
        let project = Project::new();
        let grade = || project.grade(&format!("p --reuse {}", self.flags));
        self.write(&project);
        let sound = grade();
        assert_eq!(
            sound.exits(0).verdicts("AC AC AC").json()["left_out"],
            serde_json::json!([])
        );
        let config = ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            max_shrink_iters: 0,
            ..ProptestConfig::with_cases(60)
        };
        let check = |breakage| {
            self.write(&project);
            let may_pass = self.spoil(&project, &breakage);
            let outcome = grade();
            let json = outcome.json();
            let runs = json["runs"].as_array().unwrap().iter();
            let cases: usize = runs.map(|run| run["cases"].as_array().unwrap().len()).sum();
            let is_silent = outcome.code == Some(0) && json["left_out"] == serde_json::json!([]);
            prop_assert!(
                !is_silent || (may_pass && cases >= TESTS.len()),
                "it passed in silence"
            );
            Ok(())
        };
        if let Err(failure) = TestRunner::new(config).run(&breakages(), check) {
            panic!("{failure}");
        }
    }
}

#[test]
fn plain_pairs() {
    for tests in [
        [
            ["1.in", "1.out"],
            ["2.in", "2.out"],
            ["sub/3.in", "sub/3.ans"],
        ],
        [
            ["in/1.txt", "out/1.txt"],
            ["in/2.txt", "out/2.txt"],
            ["in/big.txt", "out/big.txt"],
        ],
        [
            ["tests/in1.txt", "tests/ans1.txt"],
            ["tests/x.inp", "tests/x.cor"],
            ["tests/sum.in.2a", "tests/sum.out.2a"],
        ],
        [
            ["t1/P.INP", "t1/P.OUT"],
            ["t2/P.INP", "t2/P.OUT"],
            ["t3/P.INP", "t3/P.OUT"],
        ],
    ] {
        let sound = Sound {
            tests,
            solution: "sum.c",
            flags: "-s p/sum.c",
            ..Sound::default()
        };
        sound.is_never_broken_in_silence();
    }
}

#[test]
fn problem_toml() {
    let manifest = "reference = 'sum.c'\n[[generated]]\nname = 'g'\ngenerator = 'gen.sh'\n";
    let sound = Sound {
        tests: [
            ["tests/1.in", "tests/1.out"],
            ["tests/b/big.in", "tests/b/big.out"],
            ["", "tests/g.out"],
        ],
        solution: "sum.c",
        generator: Some(("gen.sh", "echo 5 6\n")),
        settings: vec![("problem.toml", manifest.to_owned())],
        flags: "",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn kattis() {
    let sound = Sound {
        tests: [
            ["data/sample/1.in", "data/sample/1.ans"],
            ["data/secret/a/1.in", "data/secret/a/1.ans"],
            ["data/secret/b/big.in", "data/secret/b/big.ans"],
        ],
        solution: "submissions/accepted/sum/sum.c",
        settings: vec![("problem.yaml", "limits: {time_limit: 5}\n".to_owned())],
        ..Sound::default()
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn kattis_with_generators_yaml() {
    let declarations = "data:
  sample: {data: {'1': {in: 1 2}}}
  secret: {data: {by-hand: {copy: manual/a}, made: gen.sh}}
";
    let sound = Sound {
        tests: [
            ["data/sample/1.in", "data/sample/1.ans"],
            ["generators/manual/a.in", "generators/manual/a.ans"],
            ["", "data/secret/made.ans"],
        ],
        solution: "submissions/accepted/sum/sum.c",
        generator: Some(("generators/gen.sh", "echo 5 6\n")),
        settings: vec![
            ("problem.yaml", "limits: {time_limit: 5}\n".to_owned()),
            ("generators/generators.yaml", declarations.to_owned()),
        ],
        flags: "",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn polygon() {
    let xml = r#"<problem><judging><testset name="tests">
        <time-limit>5000</time-limit><memory-limit>268435456</memory-limit>
        <input-path-pattern>tests/%02d</input-path-pattern>
        <answer-path-pattern>tests/%02d.a</answer-path-pattern>
        <tests><test/><test/><test cmd="gen"/></tests></testset></judging>
        <files><executables><executable><source path="files/gen.sh"/></executable></executables></files>
        <assets><checker><source path="check.sh"/></checker><solutions>
            <solution tag="main"><source path="solutions/sum.c"/></solution>
        </solutions></assets></problem>"#;
    let sound = Sound {
        tests: [
            ["tests/01", "tests/01.a"],
            ["tests/02", "tests/02.a"],
            ["", "tests/03.a"],
        ],
        solution: "solutions/sum.c",
        generator: Some(("files/gen.sh", "echo 5 6\n")),
        settings: vec![
            ("problem.xml", xml.to_owned()),
            ("check.sh", SAME_SH.to_owned()),
        ],
        flags: "",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn sinolpack() {
    let sound = Sound {
        tests: [
            ["in/p1a.in", "out/p1a.out"],
            ["in/p1b.in", "out/p1b.out"],
            ["", "out/p2a.out"],
        ],
        solution: "prog/p.c",
        generator: Some(("prog/pingen.sh", "echo 5 6 >p2a.in\n")),
        settings: vec![(
            "config.yml",
            "time_limit: 5000\nmemory_limit: 262144\n".to_owned(),
        )],
        flags: "",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn library_checker() {
    let info = "timelimit = 5.0\nchecker = 'checker.sh'\n\
                tests = [{ name = 'hand.in', number = 2 }, { name = 'big.sh', number = 1 }]\n";
    let mut hashes = serde_json::Map::new();
    for (case, texts) in ["hand_00", "hand_01", "big_00"].iter().zip(TESTS) {
        for (extension, text) in ["in", "out"].iter().zip(texts) {
            hashes.insert(format!("{case}.{extension}"), sha256_hex(text).into());
        }
    }
    let sound = Sound {
        tests: [["gen/hand_00.in", ""], ["gen/hand_01.in", ""], ["", ""]],
        solution: "sol/correct.cpp",
        generator: Some(("gen/big.sh", "echo 5 6\n")),
        settings: vec![
            ("info.toml", info.to_owned()),
            ("checker.sh", SAME_SH.to_owned()),
            ("hash.json", serde_json::Value::Object(hashes).to_string()),
        ],
        flags: "",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn tps() {
    let config = r#"{"name": "p", "type": "Batch", "time_limit": 5, "memory_limit": 256, "has_grader": false, "has_checker": false}"#;
    let sound = Sound {
        tests: [
            ["tests/0-01.in", "tests/0-01.out"],
            ["gen/manual/a.in", "tests/0-02.out"],
            ["", "tests/0-03.out"],
        ],
        solution: "solution/sum.c",
        generator: Some(("gen/gen.sh", "echo 5 6\n")),
        settings: vec![
            ("problem.json", config.to_owned()),
            (
                "subtasks.json",
                r#"{"subtasks": {"all": {"score": 100}}}"#.to_owned(),
            ),
            (
                "solutions.json",
                r#"{"sum.c": {"verdict": "model_solution"}}"#.to_owned(),
            ),
            (
                "gen/data",
                "@subtask all\nmanual absent.in\nmanual a.in\ngen\n".to_owned(),
            ),
        ],
        flags: "",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn cms() {
    let sound = Sound {
        tests: [
            ["input/input0.txt", "output/output0.txt"],
            ["gen/a.txt", "output/output1.txt"],
            ["", "output/output2.txt"],
        ],
        solution: "sol/soluzione.c",
        generator: Some(("gen/generatore.sh", "echo 5 6\n")),
        settings: vec![
            (
                "task.yaml",
                "time_limit: 5\nmemory_limit: 256\ninfile: ''\noutfile: ''\n".to_owned(),
            ),
            (
                "gen/GEN",
                "#ST: 100\n#COPY: gen/absent.txt\n#COPY: gen/a.txt\nx\n".to_owned(),
            ),
        ],
        flags: "",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn dmoj() {
    let cases = "test_cases:\n- {in: 1.in, out: 1.out}\n- batched: [{in: b/2.in, out: b/2.out}, {generator: gen.sh, out: 3.out}]\n";
    let sound = Sound {
        tests: [["1.in", "1.out"], ["b/2.in", "b/2.out"], ["", "3.out"]],
        solution: "sum.c",
        generator: Some(("gen.sh", "echo 5 6\n")),
        settings: vec![("init.yml", cases.to_owned())],
        flags: "-s p/sum.c",
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn hydro() {
    let sound = Sound {
        tests: [
            ["testdata/a1-1.in", "testdata/a1-1.out"],
            ["testdata/a1-2.in", "testdata/a1-2.ans"],
            ["testdata/a2-1.in", "testdata/a2-1.out"],
        ],
        solution: "sum.c",
        settings: vec![("testdata/config.yaml", "time: 5s\n".to_owned())],
        flags: "-s p/sum.c",
        ..Sound::default()
    };
    sound.is_never_broken_in_silence();
}

#[test]
fn uoj() {
    let conf =
        "use_builtin_judger on\nuse_builtin_checker ncmp\nn_tests 2\nn_ex_tests 1\ntime_limit 5\n";
    let sound = Sound {
        tests: [
            ["input1.txt", "output1.txt"],
            ["input2.txt", "output2.txt"],
            ["ex_input1.txt", "ex_output1.txt"],
        ],
        solution: "std.c",
        settings: vec![("problem.conf", conf.to_owned())],
        ..Sound::default()
    };
    sound.is_never_broken_in_silence();
}
