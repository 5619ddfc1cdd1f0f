//! Holds the adapter's comparers and protocols to assize's own, on the same seeded inputs.

use std::io::{Seek, Write};
use std::process::Command;

use assize_fast::compare::Buffers;
use assize_fast::compare::stock::StockChecker;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use super::comparers::{Answers, as_flags, as_settings};
use super::output_validator::{protocol_name, scale_name};
use crate::check::compare::compare;
use crate::check::protocol::decode_printed;
use crate::problem::{Comparer, JudgeComparer, KattisFlags, PointScale, Protocol, Verdict};

/// What `body` returns for each of `cases`, which it knows as `it`; null where it raises an error.
fn in_python(body: &str, cases: &[Value]) -> Vec<Value> {
    let script = format!(
        "import json, sys, tempfile\nfrom pathlib import Path\n\
         from assize_comparers import *\nfrom assize_protocols import *\n\
         folder = tempfile.TemporaryDirectory()\nwork = Path(folder.name)\n\
         def result(it):\n  try:\n    {body}\n  except (JuryError, ValueError, OSError):\n    return None\n\
         json.dump([result(it) for it in json.load(sys.stdin)], sys.stdout)\n"
    );
    let mut input = tempfile::tempfile().unwrap();
    input
        .write_all(json!(cases).to_string().as_bytes())
        .unwrap();
    input.rewind().unwrap();
    let folder = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/author/export/kattis/adapter"
    );
    let mut python = Command::new("python3");
    let done = python
        .args(["-B", "-c", &script])
        .current_dir(folder)
        .stdin(input)
        .output()
        .unwrap();
    assert!(
        done.status.success(),
        "{}",
        String::from_utf8_lossy(&done.stderr)
    );
    serde_json::from_slice(&done.stdout).unwrap()
}

fn sample<T>(count: usize, strategy: impl Strategy<Value = T>) -> Vec<T> {
    let mut runner = TestRunner::deterministic();
    (0..count)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .collect()
}

fn comparers() -> Vec<Comparer> {
    use JudgeComparer::*;
    let (near, none) = (Some(1e-6), None);
    let judges = [
        Tps,
        HydroStrict,
        Standard,
        Identical,
        LineCount,
        Easy,
        Floats {
            absolute: near,
            relative: near,
        },
        Floats {
            absolute: near,
            relative: none,
        },
        Floats {
            absolute: none,
            relative: near,
        },
        Rstripped {
            skips_empty_lines: true,
        },
        Rstripped {
            skips_empty_lines: false,
        },
        Sorted { by_lines: true },
        Sorted { by_lines: false },
        LineMatches {
            weights: &[1.0, 3.0],
            needs_every_line: true,
        },
        LineMatches {
            weights: &[1.0, 3.0],
            needs_every_line: false,
        },
    ];
    let kattis = [true, false].map(|is_strict| KattisFlags {
        case_sensitive: is_strict,
        space_change_sensitive: is_strict,
        absolute_tolerance: near,
        relative_tolerance: near.filter(|_| is_strict),
    });
    let named = [
        "tokens",
        "prompts",
        "lines",
        "exact",
        "float:1e-6",
        "float:0",
    ];
    let mut all = Vec::from_iter(named.map(|it| it.parse().unwrap()));
    all.extend([Comparer::LineTokens, Comparer::WhiteDiff]);
    all.extend(
        judges
            .map(Comparer::Judge)
            .into_iter()
            .chain(kattis.map(Comparer::Kattis)),
    );
    all.extend(StockChecker::ALL.iter().map(Comparer::Stock));
    all
}

const NUMBERS: &[&str] = &[
    "1",
    "01",
    "2",
    "-7",
    "1.0",
    "0.3",
    "0.300001",
    "0.3000011",
    "3e-1",
    "1000000",
    "1000001",
    "1000002",
];
const WORDS: &[&str] = &[
    "yes", "YES", "no", "Σ", "ς", "İ", "i", "n:", "a?b", "nan", "inf",
];
const GAPS: &[&str] = &[
    " ", " ", "\n", "\n", "\n", "  ", "\t", " \n", "\n ", "\n\n", "\r\n",
];

/// An answer, and an output that differs from it in a few of its words and gaps.
fn texts(oddities: &'static [&'static str]) -> impl Strategy<Value = (String, String)> {
    let any_word = move || select([NUMBERS, WORDS].concat());
    let gap = move || select([GAPS, oddities].concat());
    let word = prop_oneof![3 => select(NUMBERS), 1 => any_word()];
    let changed = (
        prop::option::weighted(0.15, any_word()),
        prop::option::weighted(0.2, gap()),
    );
    let parts = prop::collection::vec(((word, gap()), changed), 0..4);
    let start = select(&["", "", "", "", " ", "\n", "n: ", "1 "][..]);
    (parts, start, any::<bool>()).prop_map(|(parts, start, is_cut)| {
        let answer = parts
            .iter()
            .flat_map(|((word, gap), _)| [*word, gap])
            .collect();
        let output = parts
            .iter()
            .flat_map(|(old, new)| [new.0.unwrap_or(old.0), new.1.unwrap_or(old.1)]);
        let mut output = String::from_iter([start].into_iter().chain(output));
        output.truncate(if is_cut {
            output.trim_end().len()
        } else {
            output.len()
        });
        (answer, output)
    })
}

/// `None` if the answer is not of the form that the comparer demands.
fn share(comparer: Comparer, ignore_case: bool, answer: &str, output: &str) -> Option<f64> {
    let mut buffers = Buffers::default();
    let mut run = |mut output: &[u8]| {
        compare(
            comparer,
            ignore_case,
            &mut answer.as_bytes(),
            &mut output,
            &mut buffers,
        )
    };
    run(answer.as_bytes()).ok()?;
    Some(run(output.as_bytes()).ok()?.map_or(1.0, |it| it.share))
}

#[test]
fn each_comparer_gives_the_same_share() {
    let (pairs, mut cases, mut shares) = (
        sample(400, texts(&["\r", "\0", "\x0b"])),
        Vec::new(),
        Vec::new(),
    );
    for comparer in comparers() {
        for (index, (answer, output)) in pairs.iter().enumerate() {
            let ignore_case = index % 4 == 0 && comparer != Comparer::Exact;
            if let Some(share) = share(comparer, ignore_case, answer, output) {
                cases.push(json!([as_settings(comparer, ignore_case), answer, output]));
                shares.push(share);
            }
        }
    }
    let found = in_python(
        "return compare(it[0], it[1].encode(), it[2].encode())",
        &cases,
    );
    for ((case, share), found) in cases.iter().zip(&shares).zip(found) {
        assert_eq!(found.as_f64(), Some(*share), "{case}");
    }
    let accepted = shares.iter().filter(|&&it| it == 1.0).count();
    assert!(accepted > 2000 && shares.len() - accepted > 2000);
}

#[test]
fn the_default_validator_with_its_flags_gives_the_same_verdict() {
    let (pairs, mut compared) = (sample(400, texts(&[])), 0);
    for comparer in comparers() {
        for (index, (answer, output)) in pairs.iter().enumerate() {
            let ignore_case = index % 4 == 0 && comparer != Comparer::Exact;
            let answers = Answers {
                are_ascii: answer.is_ascii(),
                have_no_nul: true,
                are_one_token: answer.split_whitespace().count() == 1,
            };
            let own = share(comparer, ignore_case, answer, output);
            if let Some(flags) = as_flags(comparer, ignore_case, answers).filter(|_| own.is_some())
            {
                let by_flags = share(Comparer::Kattis(flags), false, answer, output);
                assert_eq!(
                    by_flags, own,
                    "{comparer}, {ignore_case}: {answer:?} {output:?}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 2000);
}

#[test]
fn each_protocol_gives_the_same_share() {
    use Protocol::*;
    let messages = [
        "",
        "ok",
        "ok fine",
        "wrong answer 1",
        "FAIL",
        "points 0",
        "points 0.5",
        "points 5 of 20",
        "points 40",
        "debug\npoints 10",
        "points 20\npoints 5",
        "partially correct (7)",
        "partially correct (0)",
        "partial 1/4",
        "Traceback (most recent call last):",
        "OK",
        "OK\n\n40",
        "OK\nfine\n200/3",
        "OK\n\n0",
        "WRONG\nno",
        "debug\nOK",
        "0",
        "1",
        "0.25",
        "debug\n0.5",
        "50",
        "1\n4",
        "junk",
        "-1",
    ];
    let scales = [
        PointScale::Absolute,
        PointScale::Fraction,
        PointScale::Percent,
        PointScale::Uncapped,
        PointScale::FractionOrPercent,
    ];
    let replies = (
        select(vec![
            Testlib, Testlib, Testlib, Kattis, Cms, Sio2, Sio2, Dmoj, Coci, Peg, Hustoj, Lemon,
            Syzoj, Uoj,
        ]),
        select(vec![0, 0, 0, 1, 2, 3, 7, 7, 8, 42, 43, 57]),
        select(messages.to_vec()),
        select(scales.to_vec()),
        select(vec![None, Some(0.0), Some(20.0)]),
        select(vec![
            "",
            "",
            "points 5",
            "OK",
            "Traceback (most recent call last):",
        ]),
    );
    let (mut cases, mut shares) = (Vec::new(), Vec::new());
    for (protocol, status, said, scale, worth, output) in sample(6000, replies) {
        let result = decode_printed(protocol, status, said, output, scale, worth).ok();
        shares
            .push(result.map(|it| {
                (it.verdict != Verdict::WrongAnswer).then(|| it.fraction.unwrap_or(1.0))
            }));
        cases.push(json!([
            protocol_name(protocol),
            status,
            said,
            output,
            scale_name(scale),
            worth
        ]));
    }
    let body = "name, status, said, output, scale, worth = it; (work / 'score').write_text(said); \
                (work / 'output').write_text(output); \
                return [PROTOCOLS[name](Reply(status, said, said, work, work / 'output', scale, worth)).share]";
    for ((case, share), found) in cases.iter().zip(shares).zip(in_python(body, &cases)) {
        assert_eq!(found.get(0).map(Value::as_f64), share, "{case}");
    }
}
