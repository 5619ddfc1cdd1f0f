//! Examples of which letters `--ignore-case` takes for the same.

use assize_fast::compare::Buffers;

use super::run;
use crate::check::compare::verdict::accepts;
use crate::problem::{Comparer, KattisFlags};

fn agree(comparer: &str, expected: &[u8], actual: &[u8]) -> bool {
    let buffers = &mut Buffers::default();
    accepts(comparer.parse().unwrap(), true, expected, actual, buffers)
}

#[test]
fn letters_with_one_letter_for_their_other_case_are_folded() {
    for comparer in [
        "tokens", "lines", "float:0", "std:wcmp", "std:lcmp", "std:fcmp",
    ] {
        for (expected, actual, is_same) in [
            ("YES no", "Yes NO", true),
            ("ДА Résumé", "да RÉSUMÉ", true),
            ("ΟΔΟΣ", "οδος", true),
            ("ẞ Ⱥ", "ß ⱥ", true),
            ("STRASSE", "straße", false),
            ("I", "ı", false),
            ("İ", "i", false),
            ("É", "e", false),
            ("é", "è", false),
            ("[", "{", false),
            ("ДА", "д", false),
        ] {
            let found = agree(comparer, expected.as_bytes(), actual.as_bytes());
            assert_eq!(found, is_same, "{comparer} {expected} {actual}");
        }
        // Bytes that are not UTF-8 must be the same, whatever letters they are elsewhere.
        assert!(agree(comparer, b"A\xc9", b"a\xc9"));
        assert!(!agree(comparer, b"A\xc9", b"a\xe9"));
        assert!(!agree(comparer, "É".as_bytes(), b"\xc3\xc3\xa9"));
    }
}

#[test]
fn the_kattis_rules_fold_only_ascii_by_themselves() {
    let found = run(Comparer::Kattis(KattisFlags::default()), "A É", "a é").unwrap();
    let message = "line 1, token 2: expected É, got é; only letter case differs";
    assert_eq!(found.message, message);
}

#[test]
fn only_the_answer_must_spell_its_headings_as_case() {
    assert!(agree("std:casewcmp", b"Case 1: case x", b"CASE 1: Case X"));
    assert!(agree("std:caseicmp", b"Case 1: 5", b"case 1: 5"));
}
