//! Scores runs written as one letter a case.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::problem::PartialDependency::{Caps, Skips, Zeroes};
use crate::problem::Verdict::*;
use crate::problem::{
    Aggregator, CaseClaim, CaseSet, Group, GroupClaim, Member, Percentage, ScoreRange, Total,
};

/// `A`, `W`, `T`, `R`, `J` and `S` are verdicts, `h` is half the points, `-` is not selected.
fn cases(letters: &str) -> Vec<Option<CaseResult>> {
    let case = |(index, letter): (usize, char)| {
        let verdict = match letter {
            'A' => Accepted,
            'h' => Partial,
            'W' => WrongAnswer,
            'T' => TimeLimit,
            'R' => RuntimeError,
            'J' => JudgeError,
            'S' => Skipped,
            _ => return None,
        };
        let mut result = CaseResult::new(&index.to_string(), verdict, "");
        result.fraction = (letter == 'h').then_some(0.5);
        Some(result)
    };
    letters.chars().enumerate().map(case).collect()
}

fn scored(scheme: &Scheme, expectation: &Expectation, cases: Vec<Option<CaseResult>>) -> RunResult {
    let mut run = RunResult::new("p", "s", Skipped);
    // An aggregator that answers with its flags.
    let aggregator = CustomAggregator {
        title: "the score aggregator".to_owned(),
        run: &|flags, _| Ok(Some(flags.join(" "))),
        interrupted: false.into(),
    };
    score_with(&mut run, scheme, expectation, cases, &aggregator);
    run
}

fn run(scheme: &Scheme, letters: &str) -> RunResult {
    scored(scheme, &Expectation::default(), cases(letters))
}

fn brief(run: &RunResult) -> (Verdict, bool, f64) {
    (run.verdict, run.passed, run.score)
}

fn group(cases: std::ops::Range<usize>, points: f64, rule: Rule, requires: &[usize]) -> Group {
    Group {
        name: format!("g{}", cases.start),
        members: vec![Member::Cases(cases)],
        points: Some(points),
        rule,
        requires: requires.to_vec(),
        ..Group::default()
    }
}

fn sum_of(groups: Vec<Group>) -> Scheme {
    Scheme {
        groups,
        total: Total::Sum,
        ..Scheme::default()
    }
}

/// Two cases each: 20 all or nothing, 30 by sum, and 50 by the least, which needs the first.
fn subtasks() -> Scheme {
    sum_of(vec![
        group(0..2, 20.0, Rule::All, &[]),
        group(2..4, 30.0, Rule::Sum, &[]),
        group(4..6, 50.0, Rule::Min, &[0]),
    ])
}

#[test]
fn without_points_the_score_is_the_mean_share_or_all_or_nothing() {
    let mut scheme = Scheme::default();
    assert_eq!(brief(&run(&scheme, "AAA")), (Accepted, true, 100.0));
    assert_eq!(brief(&run(&scheme, "ATWh")), (TimeLimit, false, 37.5));
    assert_eq!(brief(&run(&scheme, "WJ")), (JudgeError, false, 0.0));
    scheme.total = Total::PassFail;
    assert_eq!(brief(&run(&scheme, "AAW")), (WrongAnswer, false, 0.0));
}

#[test]
fn each_rule_combines_its_cases() {
    for (letters, score) in [
        ("AAAAAA", 100.0),
        ("AAAWhA", 60.0),
        ("AhhAAA", 22.5),
        ("AAAAAT", 50.0),
    ] {
        assert_eq!(run(&subtasks(), letters).score, score, "{letters}");
    }
    let rule = Rule::Weighted(vec![1.0, 2.0, 4.0]);
    let weighted = sum_of(vec![group(0..3, 7.0, rule, &[])]);
    assert_eq!(run(&weighted, "AWh").score, 3.0);
}

#[test]
fn a_solution_that_timed_out_or_crashed_gets_nothing_from_the_checker() {
    let mut results = cases("TR");
    for result in results.iter_mut().flatten() {
        (result.fraction, result.points) = (Some(1.0), Some(5.0));
    }
    let mut scheme = sum_of(vec![group(0..2, 10.0, Rule::Sum, &[])]);
    let score = |scheme: &Scheme| scored(scheme, &Expectation::default(), results.clone()).score;
    assert_eq!(score(&scheme), 0.0);
    scheme.groups[0].points = None;
    assert_eq!(score(&scheme), 0.0);
}

#[test]
fn a_failed_dependency_skips_its_dependents_whatever_they_did() {
    let skipped = run(&subtasks(), "AWAASS");
    assert_eq!(run(&subtasks(), "AWAAJA"), skipped);
    assert_eq!(skipped.groups[2].verdict, Skipped);
    assert!(!skipped.partial);
    assert!(skipped.cases[5].message.contains("group g0"));
}

#[test]
fn a_run_that_graded_nothing_or_was_cut_short_proves_nothing() {
    assert_eq!(brief(&run(&Scheme::default(), "--")), (Skipped, true, 0.0));
    assert_eq!(brief(&run(&Scheme::default(), "SS")), (Skipped, false, 0.0));
    assert_eq!(run(&Scheme::default(), "AS").message, "1 case not run");
    let part = run(&subtasks(), "A-AAAA");
    assert_eq!(brief(&part), (Accepted, true, 30.0));
    assert_eq!((part.partial, part.cases.len()), (true, 5));
}

#[test]
fn a_declared_verdict_must_occur_and_no_other_failure_may() {
    let slow = Expectation::one_of(&[TimeLimit], &[]);
    for (letters, message) in [
        ("AT", ""),
        ("A-", ""),
        ("AA", "expected TLE, but no case got that"),
        ("W-", "expected AC or TLE, got WA on 0"),
        ("TJ", "1: "),
    ] {
        let run = scored(&Scheme::default(), &slow, cases(letters));
        assert_eq!(run.message, message);
        assert_eq!(run.passed, message.is_empty());
    }
}

#[test]
fn a_declared_score_fails_only_when_it_is_out_of_reach() {
    let expectation = Expectation {
        score: Some(ScoreRange(50.0, 65.0)),
        ..Expectation::default()
    };
    let message = |letters| scored(&subtasks(), &expectation, cases(letters)).message;
    assert_eq!([message("AAAAWW"), message("AA--W-")], ["", ""]);
    assert!(message("AAAAAA").ends_with("got 100"));
    assert!(message("W-----").ends_with("got at most 30"));
    assert!(message("AA--AA").ends_with("got at least 70"));
}

#[test]
fn sio2_rounds_up_borrows_cases_and_charges_for_time() {
    let rule = |percentage, borrowed: &[usize]| Rule::Sio2 {
        percentage,
        borrowed: borrowed.iter().copied().collect(),
    };
    let scheme = sum_of(vec![
        group(0..2, 25.0, rule(Percentage::Given, &[]), &[]),
        group(2..3, 100.0, rule(Percentage::Timed, &[0]), &[]),
    ]);
    assert_eq!(run(&scheme, "AhA").score, 113.0);
    let groups = run(&scheme, "WTA").groups;
    assert_eq!(groups[0].verdict, TimeLimit);
    assert_eq!(groups[1].verdict, WrongAnswer);
    let mut slow = cases("AAA");
    let last = slow[2].as_mut().unwrap();
    (last.cpu_ms, last.time_limit_ms) = (750.0, 1000.0);
    assert_eq!(scored(&scheme, &Expectation::default(), slow).score, 75.0);
}

fn legacy(flags: &str, stop_at_failure: bool, custom: bool) -> Scheme {
    let rule = Rule::Aggregator(Aggregator {
        custom,
        flags: flags.split_whitespace().map(Into::into).collect(),
        stop_at_failure,
        accept_score: 10.0,
        highest: Some(30.0),
        ..Aggregator::default()
    });
    Scheme {
        groups: vec![group(0..3, 30.0, rule, &[])],
        total: Total::Root,
        root: Some(0),
        ..Scheme::default()
    }
}

#[test]
fn the_default_kattis_aggregator_follows_its_flags() {
    for (flags, stop, letters, verdict, score) in [
        ("", true, "AAA", Accepted, 30.0),
        ("", true, "AWR", WrongAnswer, 0.0),
        ("", false, "AWR", RuntimeError, 0.0),
        ("first_error", false, "AWR", WrongAnswer, 0.0),
        ("always_accept", true, "AWA", Partial, 10.0),
        ("accept_if_any_accepted max", false, "WTA", Partial, 10.0),
        ("min avg", false, "AAA", Accepted, 10.0),
    ] {
        let run = run(&legacy(flags, stop, false), letters);
        assert_eq!(run.verdict, verdict, "{flags} {letters}");
        assert_eq!(run.score, score, "{flags} {letters}");
        assert!(run.cases.iter().all(|case| case.verdict != Skipped));
    }
}

#[test]
fn a_custom_aggregator_decides_and_its_nonsense_is_the_jurys_fault() {
    let with_reply = |reply| run(&legacy(reply, false, true), "AAA");
    assert_eq!(brief(&with_reply("AC 12.5")), (Accepted, true, 12.5));
    assert_eq!(brief(&with_reply("WA 5")), (WrongAnswer, false, 0.0));
    for reply in ["", "AC", "AC nan", "OK 1", "AC 1 2", "JE 0", "AC 31"] {
        let run = with_reply(reply);
        assert_eq!(brief(&run), (JudgeError, false, 0.0), "{reply}");
    }
}

#[test]
fn a_scheme_that_does_not_fit_its_cases_is_the_jurys_fault() {
    assert_eq!(run(&subtasks(), "AA").verdict, JudgeError);
    let cycle = sum_of(vec![group(0..1, 1.0, Rule::All, &[0])]);
    assert_eq!(run(&cycle, "A").verdict, JudgeError);
}

/// Groups over eight cases that may overlap, each requiring some of the earlier ones.
fn any_scheme() -> impl Strategy<Value = Scheme> {
    let part = (1..256_usize, 0..32_usize, 0..3_usize);
    let on_partial = prop::sample::select(&[Skips, Zeroes, Caps][..]);
    (prop::collection::vec(part, 1..6), on_partial).prop_map(|(parts, partial_dependency)| {
        let bits = |mask: usize, count| (0..count).filter(move |bit| mask >> bit & 1 == 1);
        let rules = [Rule::All, Rule::Sum, Rule::Min];
        let of_part = |(index, (cases, needs, rule)): (usize, (usize, usize, usize))| Group {
            members: CaseSet::from_iter(bits(cases, 8)).members(),
            requires: bits(needs, index).collect(),
            ..group(index..0, 24.0, rules[rule].clone(), &[])
        };
        Scheme {
            partial_dependency,
            ..sum_of(parts.into_iter().enumerate().map(of_part).collect())
        }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(2000) })]

    #[test]
    fn skipping_ruled_out_cases_in_any_order_changes_nothing(
        scheme in any_scheme(),
        letters in "(A|A|A|A|h|W|J){8}",
        order in Just((0..8).collect::<Vec<usize>>()).prop_shuffle(),
    ) {
        let (skips, mut live) = (SkipTracker::new(&scheme, 8), cases(&letters));
        for case in order {
            let result = live[case].as_mut().unwrap();
            match skips.is_ruled_out(case) {
                true => result.verdict = Skipped,
                false => skips.record(case, result),
            }
        }
        prop_assert_eq!(scored(&scheme, &Expectation::default(), live), run(&scheme, &letters));
    }

    #[test]
    fn a_part_of_a_run_never_contradicts_the_whole(
        scheme in any_scheme(),
        letters in "A{8}|[AhW]{8}|[AW]{2}A{6}",
        selected in any::<[bool; 8]>(),
    ) {
        let whole = run(&scheme, &letters).score;
        let expectation = Expectation { score: Some(ScoreRange(whole, whole)), ..Expectation::default() };
        let part = cases(&letters).into_iter().zip(selected).map(|(case, keep)| case.filter(|_| keep));
        let part = scored(&scheme, &expectation, part.collect());
        prop_assert!(part.passed && part.score <= whole, "{}", part.message);
    }
}

/// The results that `--lazy` keeps of `letters`.
fn lazily(scheme: &Scheme, expectation: &Expectation, letters: &str) -> Vec<Option<CaseResult>> {
    let mut settlement = Settlement::new(scheme, expectation, letters.len()).unwrap();
    let (mut cases, mut unneeded) = (cases(letters), vec![false; letters.len()]);
    for (index, case) in cases.iter_mut().flatten().enumerate() {
        for (other, was_unneeded) in unneeded.iter_mut().enumerate().skip(index) {
            assert!(
                !*was_unneeded || !settlement.needs(other),
                "{other} is needed again"
            );
            *was_unneeded = !settlement.needs(other);
        }
        match settlement.needs(index) {
            true => settlement.record(index, case),
            false => (case.verdict, case.settled, case.fraction) = (Skipped, true, None),
        }
    }
    cases
}

/// Eight cases in two groups of two subgroups each, under a root.
fn any_tree(rule: impl Strategy<Value = Rule>) -> impl Strategy<Value = Scheme> {
    let total = prop::sample::select(&[Total::Root, Total::PassFail][..]);
    (prop::collection::vec(rule, 7), total).prop_map(|(rules, total)| {
        let of_rule = |(index, rule): (usize, Rule)| match index {
            0..4 => group(index * 2..index * 2 + 2, 24.0, rule, &[]),
            _ => Group {
                members: [0, 1].map(|it| Member::Group((index - 4) * 2 + it)).into(),
                ..group(index..0, 48.0 * (index - 3).max(2) as f64, rule, &[])
            },
        };
        let mut groups: Vec<_> = rules.into_iter().enumerate().map(of_rule).collect();
        groups[6].points = Some(1000.0);
        Scheme {
            groups,
            total,
            root: Some(6),
            ..Scheme::default()
        }
    })
}

fn any_aggregator() -> impl Strategy<Value = Rule> {
    let flags = [
        "",
        "min",
        "first_error",
        "accept_if_any_accepted",
        "always_accept max",
        "ignore_sample",
    ];
    (prop::sample::select(flags.to_vec()), any::<bool>()).prop_map(|(flags, stop_at_failure)| {
        Rule::Aggregator(Aggregator {
            flags: flags.split_whitespace().map(str::to_owned).collect(),
            stop_at_failure,
            accept_score: 1.0,
            ..Aggregator::default()
        })
    })
}

fn any_shape() -> impl Strategy<Value = Scheme> {
    let plain = prop::sample::select(vec![Rule::All, Rule::Sum, Rule::Min]);
    let total =
        prop::sample::select(&[Total::Sum, Total::Least, Total::PassFail, Total::Share][..]);
    let flat = (any_scheme(), total, any::<bool>()).prop_map(|(mut scheme, total, borrows)| {
        if borrows {
            let borrowed = CaseSet::from_iter([1, 6]);
            scheme.groups[0].rule = Rule::Sio2 {
                percentage: Percentage::Given,
                borrowed,
            };
        }
        Scheme { total, ..scheme }
    });
    prop_oneof![flat, any_tree(plain), any_tree(any_aggregator())]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(5000) })]

    #[test]
    fn a_lazy_run_has_the_verdict_and_the_score_of_the_whole(
        scheme in any_shape(),
        letters in "(A|A|A|A|h|W|T|R){8}",
    ) {
        let plain = Expectation::default();
        let lazy = scored(&scheme, &plain, lazily(&scheme, &plain, &letters));
        prop_assert_eq!(brief(&lazy), brief(&run(&scheme, &letters)));
        prop_assert!(!lazy.unfinished);
    }

    /// With one kind of failure, no case after a declared failure can break the declaration.
    #[test]
    fn a_lazy_run_meets_a_declaration_if_the_whole_does(
        scheme in any_shape(),
        letters in "(A|A|A|T){8}|(A|A|A|W){8}",
        scope in 1..256_usize,
        [fails_in_scope, fails_in_group, has_scope, has_score] in any::<[bool; 4]>(),
    ) {
        let verdict = |fails| if fails { TimeLimit } else { Accepted };
        let scope = CaseSet::from_iter((0..8).filter(|bit| scope >> bit & 1 == 1));
        let claim = CaseClaim::one_of(&[verdict(fails_in_scope)], &[]).within("some".to_owned(), scope);
        let whole = run(&scheme, &letters);
        let exactly = |score| has_score.then_some(ScoreRange(score, score));
        let group = GroupClaim { group: 0, verdicts: vec![verdict(fails_in_group)], score: exactly(whole.groups[0].score) };
        let expectation = Expectation {
            cases: Vec::from_iter(has_scope.then_some(claim)),
            groups: Vec::from_iter((!has_scope).then_some(group)),
            score: exactly(whole.score),
            ..Expectation::default()
        };
        let lazy = scored(&scheme, &expectation, lazily(&scheme, &expectation, &letters));
        let whole = scored(&scheme, &expectation, cases(&letters));
        prop_assert_eq!((lazy.passed, lazy.verdict), (whole.passed, whole.verdict), "{}", lazy.message);
    }
}

#[test]
fn lazy_skips_what_an_aggregator_does_not_see() {
    let skipped = |scheme: &Scheme, letters| {
        let cases = lazily(scheme, &Expectation::default(), letters);
        cases.iter().flatten().filter(|case| case.settled).count()
    };
    assert_eq!(skipped(&legacy("", true, false), "WAA"), 2);
    assert_eq!(skipped(&legacy("", false, false), "WAA"), 0);
}
