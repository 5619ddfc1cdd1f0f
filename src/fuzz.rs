//! The fuzz targets. They exist only under `--cfg fuzzing`, and are no part of the interface.

/// The check of this name, which panics on an input that shows a fault.
pub fn target(name: &str) -> Option<fn(&[u8])> {
    Some(match name {
        "scanner" => assize_fast::solvers::fuzz::scanner,
        "solvers" => assize_fast::solvers::fuzz::solvers,
        "comparers" => crate::check::compare::fuzz::comparers,
        "replies" => crate::check::fuzz_replies,
        _ => return None,
    })
}
