//! The steps that take many bytes at once: the estimate of a number, and each processor's
//! instructions against the portable ones.

use assize_fast::compare::lanes::{Block, BlockLoop, BlockOps, ByteMasks};
use assize_fast::compare::numbers;
use assize_fast::simd::Simd;

use super::random::TextRng;

#[test]
fn an_estimate_is_of_a_number_and_as_close_as_it_claims() {
    let mut rng = TextRng::new(5);
    let mut checked = 0;
    for _ in 0..100_000 {
        let digits = rng.pick(&[&b"0123456789"[..], b"0000001", b"9", b"0123456789:/\xb5"]);
        let token = [
            rng.string(b"-", 1),
            rng.string(digits, 18),
            rng.string(b".", 1),
            rng.string(digits, 30),
            rng.pick(&["", "", "e7", "E+22", "e-05", "e-23", "e", "e+", "e1.5"])
                .into(),
        ]
        .concat();
        let mut text = [b'\n'; 64];
        text[..token.len()].copy_from_slice(&token);
        if let Some(estimate) = numbers::estimate(&text) {
            let token = str::from_utf8(&token).unwrap();
            let value: f64 = token.parse().unwrap();
            assert_eq!(estimate.length, token.len());
            assert!(
                (estimate.value - value).abs() < 1e-15 * value.abs().max(1.0),
                "{token}"
            );
            checked += 1;
        }
    }
    assert!(checked > 10_000, "{checked}");
}

#[derive(Clone, Copy)]
struct BothSteps {
    block: Block,
    keep: u64,
    flatten: u64,
}

impl BlockLoop for BothSteps {
    type Output = ([ByteMasks; 2], Vec<u8>);

    fn run(self, lanes: impl BlockOps) -> Self::Output {
        let mut packed = [0; 64];
        lanes.pack(&self.block, self.keep, self.flatten, &mut packed);
        let masks = [false, true].map(|nul_is_blank| lanes.classify(&self.block, nul_is_blank));
        (masks, packed[..self.keep.count_ones() as usize].to_vec())
    }
}

#[test]
fn vector_instructions_agree_with_the_portable_ones() {
    let mut rng = TextRng::new(6);
    for _ in 0..5000 {
        let (bound, random) = (rng.pick(&[34, 256]), rng.word());
        let job = BothSteps {
            block: std::array::from_fn(|_| rng.below(bound) as u8),
            keep: rng.pick(&[0, u64::MAX, random, random, random]),
            flatten: rng.word(),
        };
        for simd in Simd::supported() {
            assert_eq!(job.run_with(simd), job.run_with(Simd::Portable), "{simd:?}");
        }
    }
}
