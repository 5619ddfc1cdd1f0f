//! Fuzzes the target that `ASSIZE_FUZZ_TARGET` names, or lists them all. scripts/fuzz builds it, and
//! runs it in an empty folder.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs};

use landlock::{
    ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetError, RulesetStatus,
    path_beneath_rules,
};

static TARGET: LazyLock<Option<String>> = LazyLock::new(|| env::var("ASSIZE_FUZZ_TARGET").ok());
static SCRATCH: LazyLock<PathBuf> = LazyLock::new(|| env::current_dir().unwrap().join("scratch"));

/// Inputs name files. So that a fault can do no harm, only the current folder and that of the
/// findings can be opened.
fn confine() -> Result<(), RulesetError> {
    let all = AccessFs::from_all(ABI::V3);
    let findings = env::var("ASSIZE_FUZZ_FINDINGS").unwrap();
    let rules = path_beneath_rules([".", "/dev/null", &findings], all);
    let ruleset = Ruleset::default().handle_access(all)?.create()?;
    let status = ruleset.add_rules(rules)?.restrict_self()?.ruleset;
    assert_ne!(status, RulesetStatus::NotEnforced, "fuzzing needs Landlock");
    Ok(())
}

libfuzzer_sys::fuzz_target!(
    init: {
        if TARGET.is_none() {
            assize::fuzz::targets().for_each(|name| println!("{name}"));
            std::process::exit(0);
        }
        confine().unwrap();
        fs::create_dir_all(&*SCRATCH).unwrap();
    },
    |data: &[u8]| {
        drop(assize::fuzz::run(TARGET.as_ref().unwrap(), data, &SCRATCH));
        for item in fs::read_dir(&*SCRATCH).unwrap() {
            let path = item.unwrap().path();
            fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path)).unwrap();
        }
    }
);
