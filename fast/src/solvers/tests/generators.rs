//! The generators make valid inputs, and the very ones that the bundled problems pin.

use std::fs;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::{generate, random, solve};
use crate::solvers::Solver;

#[test]
fn random_inputs_of_every_size_are_valid_and_answered_alike_at_every_level() {
    for &solver in Solver::ALL {
        for size in 1..=100 {
            for seed in (0..60 / size).chain([u64::MAX - size]) {
                let input = random(solver, seed, size);
                let outcome = solver.validate(input.as_bytes());
                assert!(outcome.is_ok(), "{solver} {seed} {size}: {outcome:?}");
                assert!(solve(solver, &input).is_ok());
            }
        }
    }
}

#[test]
fn the_seed_decides_the_input() {
    for &solver in Solver::ALL {
        assert_eq!(random(solver, 7, 30), random(solver, 7, 30));
        assert_ne!(random(solver, 7, 30), random(solver, 8, 30));
    }
}

#[test]
fn bad_arguments_write_nothing_and_list_the_shapes() {
    for (args, cause) in [
        ("", "cannot use the arguments []"),
        ("dense", "cannot use"),
        ("random 1", "cannot use"),
        ("dense 1 5", "cannot use"),
        ("round 1", "no shape is named `round`"),
        ("dense -1", "the seed `-1`"),
        ("random 1 0", "the size `0` is not a number in 1..=100"),
        ("random 1 101", "the size `101`"),
    ] {
        let args: Vec<_> = args.split_whitespace().map(String::from).collect();
        let mut output = Vec::new();
        let error = Solver::Courier.generate(&args, &mut output).unwrap_err();
        let message = error.to_string();
        assert!(
            message.contains(cause) && message.contains("dense, parallel"),
            "{message}"
        );
        assert!(output.is_empty());
    }
}

#[test]
fn every_shape_is_a_bundled_case_with_its_digest_and_its_answer() {
    for &solver in Solver::ALL {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../problems/{solver}"));
        let config = fs::read_to_string(folder.join("problem.toml")).unwrap();
        let config = toml::de::DeTable::parse(&config).unwrap().into_inner();
        let mut unused: Vec<_> = solver.spec().generator.shapes.iter().collect();
        for case in config["generated"].get_ref().as_array().unwrap() {
            let value = |key| case.get_ref().get(key).unwrap().get_ref();
            let name = value("name").as_str().unwrap();
            let args = value("args").as_array().unwrap().iter();
            let args: Vec<_> = args.map(|arg| arg.get_ref().as_str().unwrap()).collect();
            unused.retain(|(shape, _)| *shape != args[0]);

            let input = generate(solver, &args);
            let digest = Sha256::digest(&input);
            let digest: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
            assert_eq!(
                value("digest").as_str(),
                Some(&*format!("sha256:{digest}")),
                "{name}"
            );
            solver.validate(input.as_bytes()).unwrap();
            let mut output = Vec::new();
            solver.solve(input.as_bytes(), &mut output).unwrap();
            let expected = fs::read(folder.join(format!("tests/{name}.out"))).unwrap();
            assert!(output == expected, "{solver}: {name}");
        }
        assert!(unused.is_empty(), "{solver} has no case of {unused:?}");
    }
}
