//! The Landlock layer: which files a program may open, and whom it may signal.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::path::{Path, PathBuf};

use landlock::{
    ABI, Access, AccessFs, AccessNet, BitFlags, PathBeneath, Ruleset, RulesetAttr, RulesetCreated,
    RulesetCreatedAttr, Scope,
};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use crate::exec::Policy;

/// The newest version whose rights are asked for; an older kernel enforces those it knows.
const WANTED: ABI = ABI::V6;

/// The kernel's Landlock version.
pub(crate) fn landlock_version() -> io::Result<u32> {
    const VERSION_FLAG: u32 = 1;
    let call = libc::SYS_landlock_create_ruleset;
    // SAFETY: with this flag the call reads no memory, and only returns a number.
    let version = unsafe { libc::syscall(call, 0usize, 0usize, VERSION_FLAG) };
    u32::try_from(version).map_err(|_| io::Error::last_os_error())
}

/// A ruleset that allows `policy`, the files in `also_read`, and the launcher's own folders.
pub(crate) fn ruleset(
    policy: &Policy,
    also_read: &[PathBuf],
    writable: &[&File],
    proc: Option<&File>,
) -> io::Result<OwnedFd> {
    let read = AccessFs::from_read(WANTED);
    let write = AccessFs::from_all(WANTED) & !(AccessFs::MakeChar | AccessFs::MakeBlock);
    let mut rules = Ruleset::default()
        .handle_access(AccessFs::from_all(WANTED))
        .and_then(|rules| rules.handle_access(AccessNet::from_all(WANTED)))
        .and_then(|rules| rules.scope(Scope::from_all(WANTED)))
        .and_then(Ruleset::create)
        .map_err(io::Error::other)?;
    for folder in writable {
        allow(&mut rules, folder, write)?;
    }
    if let Some(proc) = proc {
        allow(&mut rules, proc, read)?;
    }
    let list = AccessFs::ReadDir.into();
    let groups = [
        (&policy.read[..], read),
        (also_read, read),
        (&policy.list, list),
        (&policy.write, write),
    ];
    for (paths, rights) in groups {
        for path in paths {
            if let Some(handle) = open(path)? {
                allow(&mut rules, handle, rights)?;
            }
        }
    }
    Option::from(rules).ok_or_else(|| io::Error::other("Landlock is not available"))
}

/// `None` for a path that is absent or out of our own reach: there is nothing to allow.
fn open(path: &Path) -> io::Result<Option<OwnedFd>> {
    match rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty()) {
        Ok(handle) => Ok(Some(handle)),
        Err(Errno::NOENT | Errno::ACCESS | Errno::NOTDIR | Errno::LOOP) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

fn allow(rules: &mut RulesetCreated, at: impl AsFd, rights: BitFlags<AccessFs>) -> io::Result<()> {
    let added = rules.add_rule(PathBeneath::new(at, rights));
    added.map(drop).map_err(io::Error::other)
}
