//! Reaps and ends this process's descendants, and adds up what they used.

use std::collections::HashSet;
use std::time::Duration;

use rustix::process::{Pid, Signal};

use crate::exec::{Exit, os};

/// The processes of one program.
#[derive(Default)]
pub(super) struct ProcessTree {
    /// The process that was started.
    pub root: Option<Pid>,
    /// How the root ended, once it has.
    pub exit: Option<Exit>,
    /// The CPU time of all that were reaped.
    pub cpu: Duration,
    /// The highest peak of any that was reaped.
    pub memory: u64,
}

impl ProcessTree {
    /// Reaps those that have ended; false when no child is left at all.
    pub fn reap(&mut self) -> bool {
        loop {
            let (mut status, flags) = (0, libc::WNOHANG | os::WAIT_ALL);
            // SAFETY: `rusage` is plain data for which zero is valid.
            let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
            // SAFETY: `wait4` writes only through the two pointers, which outlive the call.
            let pid = unsafe { libc::wait4(-1, &mut status, flags, &mut usage) };
            if pid <= 0 {
                return pid == 0;
            }
            self.cpu += duration(usage.ru_utime) + duration(usage.ru_stime);
            self.memory = self.memory.max(usage.ru_maxrss as u64 * os::MAXRSS_UNIT);
            if self.exit.is_none() && Pid::from_raw(pid) == self.root {
                self.exit = Some(match libc::WIFSIGNALED(status) {
                    true => Exit::Signal(libc::WTERMSIG(status)),
                    false => Exit::Status(libc::WEXITSTATUS(status)),
                });
            }
        }
    }

    /// Kills every descendant, and returns when all are reaped.
    pub fn end(&mut self) {
        while self.reap() {
            // Killed processes count against the process cap until they are reaped, so
            // a program that forks as fast as it can runs out of room during these passes.
            let mut killed = HashSet::new();
            loop {
                let before = killed.len();
                os::visit_descendants(self.root, &mut |pid| {
                    if killed.insert(pid) {
                        let _ = rustix::process::kill_process(pid, Signal::KILL);
                    }
                });
                if killed.len() == before {
                    break;
                }
            }
            std::thread::sleep(Duration::from_micros(200));
        }
        os::end_group(self.root);
    }
}

fn duration(time: libc::timeval) -> Duration {
    Duration::from_secs(time.tv_sec as u64) + Duration::from_micros(time.tv_usec as u64)
}
