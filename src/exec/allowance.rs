//! How much of the machine this process may use, in a container or a Slurm job.

use std::num::NonZero;

use super::{cgroup, cpu_pin, os};
use crate::problem::units::{GIB, KIB, MIB};

/// A number of bytes or of CPUs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Allowance {
    pub amount: u64,
    /// What has only this much, if that is less than the machine has.
    pub limited_by: Option<&'static str>,
}

const CONTAINER: &str = "this container (its cgroup)";
const SLURM: &str = "this Slurm job";

type Variables<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Allowance {
    fn of_machine(amount: u64) -> Self {
        let limited_by = None;
        Self { amount, limited_by }
    }

    fn within(self, limit: Option<u64>, name: &'static str) -> Self {
        let limited_by = Some(name);
        let lower = limit.filter(|&limit| limit < self.amount);
        lower.map_or(self, |amount| Self { amount, limited_by })
    }
}

pub(crate) fn memory_allowance() -> Allowance {
    Allowance::of_machine(os::physical_memory())
        .within(slurm_memory(&variable), SLURM)
        .within(cgroup::memory("/".as_ref()), CONTAINER)
}

pub(crate) fn cpu_allowance() -> Allowance {
    let cores = match cpu_pin::CPUS.len() {
        0 => std::thread::available_parallelism().map_or(1, NonZero::get),
        allowed => allowed,
    };
    let allowance = Allowance::of_machine(cores as u64).within(slurm_cpus(&variable), SLURM);
    match allowance.amount {
        1 => allowance,
        _ => allowance.within(cgroup::cpus("/".as_ref()), CONTAINER),
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

fn slurm_cpus(variable: Variables) -> Option<u64> {
    // The last lists the counts of all nodes, as in `4(x2),8`.
    let names = [
        "SLURM_CPUS_PER_TASK",
        "SLURM_CPUS_ON_NODE",
        "SLURM_JOB_CPUS_PER_NODE",
    ];
    let least = |list: String| {
        let counts = list.split(',').filter_map(|it| it.split('(').next());
        counts.filter_map(positive).min()
    };
    names.into_iter().find_map(|name| least(variable(name)?))
}

fn slurm_memory(variable: Variables) -> Option<u64> {
    let size = |name| {
        let text = variable(name)?.trim().to_ascii_uppercase();
        let units = [('K', KIB), ('M', MIB), ('G', GIB), ('T', GIB * KIB)];
        let split = |&(letter, unit): &(char, u64)| Some((text.strip_suffix(letter)?, unit));
        let (number, unit) = units.iter().find_map(split).unwrap_or((&text, MIB));
        positive(number)?.checked_mul(unit)
    };
    let by_cpu = || size("SLURM_MEM_PER_CPU")?.checked_mul(slurm_cpus(variable).unwrap_or(1));
    size("SLURM_MEM_PER_NODE").into_iter().chain(by_cpu()).min()
}

/// To Slurm, 0 means all that there is.
fn positive(text: &str) -> Option<u64> {
    text.trim().parse().ok().filter(|&number| number > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slurms_variables_give_the_memory_and_the_cpus() {
        for (settings, memory, cpus) in [
            ("", None, None),
            ("MEM_PER_NODE=4096 CPUS_ON_NODE=8", Some(4 * GIB), Some(8)),
            (
                "MEM_PER_CPU=512 CPUS_PER_TASK=2 CPUS_ON_NODE=8",
                Some(GIB),
                Some(2),
            ),
            (
                "MEM_PER_CPU=2G JOB_CPUS_PER_NODE=4(x2),3",
                Some(6 * GIB),
                Some(3),
            ),
            ("MEM_PER_CPU=100", Some(100 * MIB), None),
            ("MEM_PER_NODE=0 CPUS_PER_TASK=0", None, None),
            (
                "MEM_PER_NODE=99999999999999999T CPUS_PER_TASK=x",
                None,
                None,
            ),
        ] {
            let variable = |name: &str| {
                let mut all = settings.split(' ').filter_map(|it| it.split_once('='));
                let found = all.find(|(key, _)| name == format!("SLURM_{key}"));
                found.map(|(_, value)| value.to_owned())
            };
            let found = (slurm_memory(&variable), slurm_cpus(&variable));
            assert_eq!(found, (memory, cpus), "{settings}");
        }
    }
}
