//! Keeps the launcher small. Its peak resident size is the least that any program it
//! starts can be seen to use.

use std::fs::{self, File};
use std::io::Write;

use rustix::fs::{Mode, OFlags};

/// Narrower stripes make the launcher smaller, and slower to start.
const STRIPE: usize = 32 << 10;
const MAX_STRIPES: usize = 4096;

/// First `/proc`, then the file in it that resets the peak. Both are opened through the
/// mount that the harness sees, since the launcher's own becomes read-only.
pub(crate) struct LauncherFootprint(Option<File>);

impl LauncherFootprint {
    pub fn new() -> Self {
        Self(File::open("/proc").ok())
    }

    pub fn for_this_process(self) -> Self {
        let flags = OFlags::WRONLY | OFlags::CLOEXEC;
        let open = |proc| rustix::fs::openat(proc, "self/clear_refs", flags, Mode::empty());
        Self(self.0.and_then(|proc| open(proc).ok()).map(File::from))
    }

    /// Unmaps the pages of code and constants that setting up touched, and forgets the peak.
    pub fn shrink(self) {
        for (start, end) in clean_mappings() {
            // A fault maps all the neighbouring pages that it can, up to megabytes, but
            // never beyond its own mapping. Marking every other stripe splits it in many.
            let stripe = ((end - start) / MAX_STRIPES).next_power_of_two();
            let stripe = stripe.max(STRIPE).max(rustix::param::page_size());
            for at in (start..end).step_by(2 * stripe) {
                // SAFETY: this advice only tunes read-ahead, within the mapping.
                unsafe { libc::madvise(at as *mut _, stripe.min(end - at), libc::MADV_RANDOM) };
            }
            // SAFETY: the range maps a file, cannot be written and holds no page that
            // ever was, so each page reads the same when it is next touched.
            unsafe { libc::madvise(start as *mut _, end - start, libc::MADV_DONTNEED) };
        }
        if let Some(mut reset) = self.0 {
            let _ = reset.write_all(b"5");
        }
    }
}

fn clean_mappings() -> Vec<(usize, usize)> {
    let address = |hex| usize::from_str_radix(hex, 16).ok();
    let (mut found, mut candidate) = (Vec::new(), None);
    let mappings = fs::read_to_string("/proc/self/smaps").unwrap_or_default();
    for line in mappings.lines() {
        let (first, rest) = line.split_once(' ').unwrap_or_default();
        if let Some((start, end)) = first.split_once('-') {
            let is_read_only_file = rest.starts_with("r-") && rest.contains(" /");
            let range = address(start).zip(address(end));
            candidate = range.filter(|_| is_read_only_file);
        } else if matches!(first, "Anonymous:" | "Swap:") && rest.trim() != "0 kB" {
            candidate = None;
        } else if first == "Rss:" && rest.trim() == "0 kB" {
            // Setting up did not touch it, and running programs will not.
            candidate = None;
        } else if first == "VmFlags:" {
            found.extend(candidate.take());
        }
    }
    found
}
