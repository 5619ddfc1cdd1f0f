//! What `/proc` says of running processes.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Read;
use std::sync::LazyLock;
use std::time::Duration;

use rustix::process::Pid;

use crate::exec::os::common::ProcessSample;

/// Calls `visit` on every descendant of this process, each before its own children are listed.
pub(crate) fn visit_descendants(_root: Option<Pid>, visit: &mut dyn FnMut(Pid)) {
    static LISTED: LazyLock<bool> =
        LazyLock::new(|| fs::exists("/proc/thread-self/children").unwrap_or(false));
    let mut by_parent = (!*LISTED).then(scan_parents);
    let mut pending = vec![rustix::process::getpid()];
    while let Some(parent) = pending.pop() {
        let children = match &mut by_parent {
            Some(by_parent) => by_parent.remove(&parent).unwrap_or_default(),
            None => listed_children(parent),
        };
        children.iter().copied().for_each(&mut *visit);
        pending.extend(children);
    }
}

fn listed_children(parent: Pid) -> Vec<Pid> {
    let mut children = Vec::new();
    for task in numbered(&format!("/proc/{parent}/task")) {
        let list = fs::read_to_string(format!("/proc/{parent}/task/{task}/children"));
        let list = list.unwrap_or_default();
        children.extend(list.split_ascii_whitespace().filter_map(parse_pid));
    }
    children
}

/// The slow way, for a kernel built without lists of children.
fn scan_parents() -> HashMap<Pid, Vec<Pid>> {
    let mut by_parent: HashMap<Pid, Vec<Pid>> = HashMap::new();
    for pid in numbered("/proc") {
        let stat = ProcStat::read(&format!("/proc/{pid}/stat"));
        if let Some(parent) = stat.and_then(|stat| parse_pid(stat.field(4)?)) {
            by_parent.entry(parent).or_default().push(pid);
        }
    }
    by_parent
}

fn numbered(folder: &str) -> impl Iterator<Item = Pid> + use<> {
    let items = fs::read_dir(folder).into_iter().flatten().flatten();
    items.filter_map(|item| parse_pid(item.file_name().to_str()?))
}

fn parse_pid(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse::<u32>().ok()?.try_into().ok()?)
}

pub(crate) fn sample(pid: Pid) -> Option<ProcessSample> {
    let stat = ProcStat::read(&format!("/proc/{pid}/stat"))?;
    let ticks: u64 = (14..=17).filter_map(|field| stat.number(field)).sum();
    let mut pages = stat.number(24)?;
    if stat.field(3)? == "Z" {
        // The main thread has left; the others still hold the memory.
        let tasks = numbered(&format!("/proc/{pid}/task"));
        let each =
            tasks.filter_map(|task| ProcStat::read(&format!("/proc/{task}/stat"))?.number(24));
        pages = each.max().unwrap_or(0);
    }
    Some(ProcessSample {
        cpu: Duration::from_micros(ticks * 1_000_000 / rustix::param::clock_ticks_per_second()),
        memory: pages * rustix::param::page_size() as u64,
        threads: stat.number(20)?,
        runnable: stat.is_runnable(),
    })
}

/// None of its threads wants a CPU or the disk.
pub(crate) fn is_waiting(pid: Pid) -> bool {
    numbered(&format!("/proc/{pid}/task"))
        .filter_map(|task| ProcStat::read(&format!("/proc/{pid}/task/{task}/stat")))
        .all(|stat| !stat.is_runnable())
}

/// Resident bytes, with each shared page split among those who share it. A process that
/// keeps that figure from us is charged in full.
pub(crate) fn proportional_memory(pid: Pid) -> u64 {
    let resident = || sample(pid).map_or(0, |sample| sample.memory);
    size_in(pid, "smaps_rollup", "Pss:").unwrap_or_else(resident)
}

/// The size to which the main thread's stack has grown.
pub(crate) fn stack_size(pid: Pid) -> Option<u64> {
    size_in(pid, "status", "VmStk:")
}

/// In bytes, the size that a process's `file` gives in KiB after `label`.
fn size_in(pid: Pid, file: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(format!("/proc/{pid}/{file}")).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    Some(line.split_ascii_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The fields of a `stat` file from the third on.
struct ProcStat(String);

impl ProcStat {
    fn read(path: &str) -> Option<Self> {
        let mut buffer = [0; 1024];
        let count = File::open(path).ok()?.read(&mut buffer).ok()?;
        // The name before it is the program's to choose, and may hold any bytes.
        let after_name = memchr::memrchr(b')', &buffer[..count])? + 1;
        let fields = str::from_utf8(&buffer[after_name..count]).ok()?;
        Some(Self(fields.to_owned()))
    }

    /// Numbered as in proc_pid_stat(5).
    fn field(&self, number: usize) -> Option<&str> {
        self.0.split_ascii_whitespace().nth(number - 3)
    }

    fn number(&self, number: usize) -> Option<u64> {
        self.field(number)?.parse().ok()
    }

    fn is_runnable(&self) -> bool {
        matches!(self.field(3), Some("R" | "D"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slow_scan_finds_a_child_too() {
        let mut sleep = std::process::Command::new("sleep");
        let mut child = sleep.arg("5").spawn().unwrap();
        let found = scan_parents().remove(&rustix::process::getpid());
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(found.unwrap().contains(&Pid::from_child(&child)));
    }
}
