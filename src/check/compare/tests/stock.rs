//! Examples of the rules of testlib's stock checkers. Each verdict is that of testlib 0.9.45.

use std::io::{self, Read};

use assize_fast::compare::stock::StockChecker;

use super::{diff, run};
use crate::check::compare::{Buffers, ReadError, compare};
use crate::problem::Comparer;

fn stock(name: &str) -> Comparer {
    format!("std:{name}").parse().unwrap()
}

/// The verdict, and its message.
fn judge(name: &str, expected: &str, actual: &str) -> (&'static str, String) {
    let (expected, actual) = (&mut expected.as_bytes(), &mut actual.as_bytes());
    match compare(
        stock(name),
        false,
        expected,
        actual,
        &mut Buffers::default(),
    ) {
        Ok(None) => ("AC", String::new()),
        Ok(Some(found)) => ("WA", found.message),
        Err(ReadError::Malformed { line, cause }) => ("JE", format!("{line}: {cause}")),
        Err(error) => panic!("{error:?}"),
    }
}

/// Each row has the checkers' names, the answer, the output and the verdict.
#[track_caller]
fn assert_verdicts(rows: &[[&str; 4]]) {
    for [names, expected, actual, verdict] in rows {
        for name in names.split(' ') {
            let (found, message) = judge(name, expected, actual);
            assert_eq!(found, *verdict, "{name} {expected:?} {actual:?} {message}");
        }
    }
}

#[test]
fn words_and_lines() {
    assert_verdicts(&[
        ["wcmp lcmp fcmp", "a b\r\nc\r\n", "\u{feff}a b\nc", "AC"],
        ["wcmp lcmp fcmp", "a\n\n\n", "a", "AC"],
        ["wcmp lcmp fcmp", "a\n", "a\n \n\n", "AC"],
        ["wcmp lcmp fcmp", "", " \n", "AC"],
        ["wcmp lcmp fcmp", "a\n", "A\n", "WA"],
        ["wcmp lcmp fcmp", "a\n", "a\nb\n", "WA"],
        ["wcmp lcmp fcmp", "a\nb\n", "a\n", "WA"],
        ["wcmp lcmp fcmp", "ab\n", "a b\n", "WA"],
        ["wcmp", "a b\n", "\na\r\tb", "AC"],
        ["wcmp", "a b\n", "a\x0cb\n", "WA"],
        ["lcmp", "a b\n", " a\x0cb \n", "AC"],
        ["lcmp fcmp", "a b\n", "a\nb\n", "WA"],
        ["lcmp fcmp", "a\nb\n", "a\n\nb\n", "WA"],
        ["lcmp fcmp", "ab\n", "a\rb\n", "AC"],
        ["lcmp fcmp", "a\n", "a\r", "WA"],
        ["fcmp", "a\n", "a \n", "WA"],
        ["fcmp", "a\n \n", "a\n", "WA"],
        ["fcmp", "a\n\n\n", "a\n \n", "WA"],
    ]);
}

#[test]
fn integers() {
    for odd in ["+5", "05", "-0", "5.0", "5e0", "-", "5\0", "five"] {
        assert_verdicts(&[
            ["icmp hcmp ncmp uncmp", "5", odd, "WA"],
            ["icmp hcmp ncmp uncmp", odd, odd, "JE"],
        ]);
    }
    assert_verdicts(&[
        ["icmp hcmp ncmp uncmp", "0\n", "\u{feff} 0", "AC"],
        ["icmp hcmp ncmp uncmp", "-2147483648", "-2147483648", "AC"],
        ["icmp hcmp ncmp uncmp", "5", "5 5", "WA"],
        ["icmp hcmp ncmp uncmp", "5", "", "WA"],
        ["icmp", "2147483648", "2147483648", "JE"],
        ["icmp", "1", "4294967297", "WA"],
        ["icmp", "5 x", "5", "AC"],
        ["icmp hcmp", "", "", "JE"],
        ["hcmp", "5 6", "7", "JE"],
        ["hcmp", "x", "", "WA"],
        ["hcmp", "9223372036854775808", "9223372036854775808", "AC"],
        ["ncmp uncmp", "9223372036854775808", "1", "JE"],
        [
            "ncmp uncmp",
            "-9223372036854775808",
            "-9223372036854775808",
            "AC",
        ],
        ["ncmp uncmp", "", "\n", "AC"],
        ["ncmp uncmp", "1 2 x", "1", "JE"],
        ["ncmp", "1 2 x", "1 3", "WA"],
        ["ncmp", "1 2", "2 1", "WA"],
        ["uncmp", "1 2 2", "2\n1 2", "AC"],
        ["uncmp", "1 2 2", "1 1 2", "WA"],
    ]);
}

#[test]
fn yes_and_no() {
    assert_verdicts(&[
        ["yesno nyesno", "YES\n", "yEs", "AC"],
        ["yesno nyesno", "no\n", "YES", "WA"],
        ["yesno nyesno", "YES\n", "y", "WA"],
        ["yesno nyesno", "YES NO", "YES NO NO", "WA"],
        ["yesno nyesno", "maybe", "maybe", "JE"],
        ["yesno nyesno", "maybe", "", "WA"],
        ["yesno", "YES 5", "YES", "AC"],
        ["yesno", "", "", "JE"],
        ["nyesno", "YES\nNO\n", "yes no", "AC"],
        ["nyesno", "YES\nNO\n", "yes", "WA"],
    ]);
}

#[test]
fn real_numbers() {
    const ALL: &str = "acmp rcmp dcmp rncmp rcmp4 rcmp6 rcmp9";
    for odd in ["nan", "inf", "-infinity", "0x1", "1,0", "1.0.", ".", "e1"] {
        assert_verdicts(&[[ALL, "1", odd, "WA"], [ALL, odd, odd, "JE"]]);
    }
    assert_verdicts(&[
        [ALL, "1", "+01.", "AC"],
        [ALL, "0.5", ".05E+1", "AC"],
        [ALL, "0", "-1e-999", "AC"],
        [ALL, "1e999", "2e999", "AC"],
        [ALL, "1e999", "-1e999", "WA"],
        [ALL, "1", "1 1", "WA"],
        [ALL, "1", "", "WA"],
        ["acmp rcmp", "1 2", "1.0000015", "AC"],
        ["acmp rcmp", "1000", "1000.0000016", "WA"],
        ["rncmp", "1 2", "1.000015 2", "AC"],
        ["rncmp", "1 1000", "1 1000.000016", "WA"],
        ["dcmp rcmp6", "0.3", "0.300001", "AC"],
        ["dcmp rcmp6", "0.3", "0.3000011", "WA"],
        ["dcmp rcmp6", "-1000", "-1000.001", "AC"],
        ["dcmp rcmp6", "-1000", "-1000.0011", "WA"],
        ["dcmp rcmp6", "1e301", "1e305", "AC"],
        ["dcmp rcmp6", "1e300", "1.0000001e300", "WA"],
        ["rcmp4", "1 0", "1.0001 -0.0001", "AC"],
        ["rcmp4", "1 0", "1 0.00011", "WA"],
        ["rcmp9", "1 2", "1.000000001 2", "AC"],
        ["rcmp9", "1 2", "1.000000002 2", "WA"],
    ]);
}

#[test]
fn numbered_cases() {
    const ALL: &str = "caseicmp casencmp casewcmp";
    assert_verdicts(&[
        [ALL, "Case 1: 5\nCase 2: 6\n", "Case 1: 5 Case\n2: 6", "AC"],
        [ALL, "Case 1: 5\nCase 2: 6\n", "Case 1: 5\n", "WA"],
        [ALL, "Case 1: 5\n", "Case 1: 5\nCase 2: 6\n", "WA"],
        [ALL, "Case 1: 5\n", "case 1: 5\n", "WA"],
        [ALL, "Case 1: 5\n", "Case 1:5\n", "WA"],
        [ALL, "Case #1: 5\n", "Case #1: 5\n", "JE"],
        [ALL, "Case 1: 5\nCase 3: 6\n", "Case 1: 5\n", "JE"],
        [ALL, "5", "5", "JE"],
        [ALL, "", "", "AC"],
        ["caseicmp", "Case 1: 5 6", "Case 1: 5 6", "JE"],
        ["caseicmp", "Case 1: 5 Case 2: x", "Case 1: 6", "JE"],
        ["casencmp", "Case 1: 5 Case 2: x", "Case 1: 6", "WA"],
        ["casencmp", "Case 1: 5 x", "Case 1: 6", "JE"],
        [
            "casencmp casewcmp",
            "Case 1: Case 2: 5 6",
            "Case 1: Case 2: 5 6",
            "AC",
        ],
        ["casencmp casewcmp", "Case 1: 5", "Case 1: 5 Case\n", "AC"],
        ["casencmp casewcmp", "Case 1: 5 Case\n", "Case 1: 5", "AC"],
        ["casewcmp", "Case 1: 05 x", "Case 1: 05 x", "AC"],
    ]);
}

#[test]
fn a_message_places_the_difference_and_says_what_is_wrong() {
    #[rustfmt::skip]
    let rows = [
        ["wcmp", "a\nb cd\n", "a\nb ce\n", "line 2, token 2: expected cd, got ce"],
        ["ncmp", "1 5", "1 +5", "line 1, token 2: expected 5, got +5 (not a plainly written 64-bit integer)"],
        ["ncmp", "1\n5", "1\n", "line 2: expected 5, but the output ends early"],
        ["icmp", "1 2", "1 2", "line 1, token 2: expected the end of the output, got 2 (std:icmp allows only one token)"],
        ["yesno", "YES", "Y", "line 1: expected YES, got Y (not YES or NO)"],
        ["rcmp", "2", "2.1", "line 1: expected 2, got 2.1 (absolute error 1.0e-1 > 1.5e-6)"],
        ["rcmp6", "2", "nan", "line 1: expected 2, got nan (not a number)"],
        ["fcmp", "a\nb\n", "a\nb \n", "line 2: expected \"b\", got \"b·\""],
        ["lcmp", "a\nb\n", "a\n", "line 2: expected \"b\", but the output ends early"],
        ["uncmp", "1 2", "2 1 3", "expected 2 numbers, got 3"],
        ["uncmp", "1 2 2", "2 1 1", "expected the number 1 to occur 1 time, but it occurs 2 times"],
        ["uncmp", "1 2", "2\nx", "line 2: expected a plainly written 64-bit integer, got x"],
        ["rcmp6", "1\nx\n", "1\nx\n", "2: std:rcmp6 needs a number here, but the expected output has x"],
        ["caseicmp", "Case", "", "1: std:caseicmp needs \"1:\" here, but the expected output ends"],
    ];
    for [name, expected, actual, message] in rows {
        assert_eq!(judge(name, expected, actual).1, message);
    }
}

#[test]
fn a_diff_marks_the_lines_that_the_checker_rejects() {
    let lines = |name, expected, actual| diff(stock(name), expected, actual)[0].clone();
    assert_eq!(
        lines("fcmp", "a\nb\r\nc\n", "a \nb\nc \n"),
        "1-a | 1+a· | 2=b | 3-c | 3+c·"
    );
    assert_eq!(
        lines("rcmp4", "1\n2\n3\n", "1.0\n0x2\n3.00001\n"),
        "1=1.0 | 2-2 | 2+0x2 | 3=3.00001"
    );
    assert_eq!(run(stock("uncmp"), "1 2", "2 3").unwrap().diff, None);
}

#[test]
fn a_huge_token_in_the_output_takes_no_memory() {
    let buffers = &mut Buffers::default();
    let huge = || io::repeat(b'7').take(2 << 20);
    for name in ["wcmp", "lcmp", "fcmp"] {
        let mut actual = huge().chain(&b"\r\n"[..]);
        let found = compare(stock(name), false, &mut huge(), &mut actual, buffers);
        assert_eq!(found.unwrap(), None);
    }
    for name in ["icmp", "hcmp", "ncmp", "uncmp"] {
        let found = compare(stock(name), false, &mut &b"7"[..], &mut huge(), buffers);
        assert!(found.unwrap().unwrap().message.len() < 150);
    }
    assert!(buffers.expected.capacity() + buffers.actual.capacity() <= 256 << 10);
}

#[test]
fn every_name_reads_back_in_both_spellings() {
    for checker in StockChecker::ALL {
        let (comparer, name) = (Comparer::Stock(checker), checker.name);
        assert_eq!(comparer.to_string().parse(), Ok(comparer));
        assert_eq!(format!("std::{name}.cpp").parse(), Ok(comparer));
    }
}
