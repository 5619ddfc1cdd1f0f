//! Runs the cases of all runs on one pool: their order, early stops and reused results.

mod answer_faults;
mod lazy;
mod order;
mod reuse;
mod run;
mod scheduler;
mod slow_machine;
mod stale_answers;

pub(crate) use order::CaseNames;
pub(crate) use run::solution_flags;
pub(crate) use scheduler::grade;
