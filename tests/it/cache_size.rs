//! The cache keeps to `ASSIZE_CACHE_SIZE`.

use crate::common::{Outcome, Project, SUM_SH};

fn with_size(project: &Project, size: &str, line: &str) -> Outcome {
    Outcome::of(project.command(line).env("ASSIZE_CACHE_SIZE", size))
}

fn cache_bytes(project: &Project) -> u64 {
    let items = walkdir::WalkDir::new(project.cache()).into_iter().flatten();
    items.map(|item| item.metadata().unwrap().len()).sum()
}

#[test]
fn the_cache_stays_within_its_size_and_a_larger_run_still_works() {
    let project = Project::sums();
    let save = |number: usize| {
        let comment = number.to_string().repeat(300_000);
        project.file("sum.sh", format!("{SUM_SH}# {comment}\n"));
    };
    for number in 0..6 {
        save(number);
        with_size(&project, "1MiB", "run tests -s sum.sh --reuse").exits(0);
    }
    assert!((600_000..=1 << 20).contains(&cache_bytes(&project)));
    save(6);
    with_size(&project, "1B", "run tests -s sum.sh --reuse").exits(0);
    assert!(cache_bytes(&project) < 900_000);
    with_size(&project, "1B", "run tests -s sum.sh --reuse")
        .exits(0)
        .says("reused");
}

#[test]
fn doctor_shows_the_size_and_a_bad_one_is_refused() {
    let project = Project::sums();
    with_size(&project, "1.5G", "doctor")
        .exits(0)
        .says("1.5 GiB");
    with_size(&project, "plenty", "run tests -s sum.sh")
        .exits(2)
        .says("ASSIZE_CACHE_SIZE")
        .says("plenty");
}
