//! The namespace layer: private process ids, a read-only view of every file, and file
//! systems of bounded size for the scratch folder and `/tmp`.

use std::ffi::{CStr, CString};
use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rustix::mount::{MountFlags, MountPropagationFlags, UnmountFlags};
use rustix::process::Resource;
use rustix::thread::UnshareFlags;

use crate::exec::MAX_TASKS;
use crate::exec::os::common::{SCRATCH_FILES, TMP, set_limit};

/// Moves this process into new mount and IPC namespaces, and its next child into a new
/// pid namespace. Without the privilege for that, a user namespace supplies it.
pub(crate) fn unshare() -> io::Result<()> {
    let flags = UnshareFlags::NEWNS | UnshareFlags::NEWPID | UnshareFlags::NEWIPC;
    // SAFETY: only unsharing the descriptor table can be unsound, and that is not asked for.
    let enter = |flags| unsafe { rustix::thread::unshare_unsafe(flags) };
    if enter(flags).is_ok() {
        return Ok(());
    }
    let user = rustix::process::geteuid().as_raw();
    let group = rustix::process::getegid().as_raw();
    enter(flags | UnshareFlags::NEWUSER)?;
    fs::write("/proc/self/setgroups", "deny")?;
    fs::write("/proc/self/uid_map", format!("{user} {user} 1"))?;
    fs::write("/proc/self/gid_map", format!("{group} {group} 1"))?;
    // Since 5.14 this limit counts a user namespace's own processes, not all the user's.
    if kernel_is_at_least(5, 14) {
        let most = Some(MAX_TASKS + 2);
        set_limit(Resource::Nproc, most, most);
    }
    Ok(())
}

/// Sets up the mounts, as pid 1 of the namespaces that [`unshare`] made: all is read-only
/// but `writable`, and a file system of `bytes` at `scratch`. With `real_tmp`, the machine's
/// `/tmp` moves there, and another such file system takes its place.
pub(crate) fn set_up_mounts(
    writable: &[CString],
    scratch: &Path,
    bytes: u64,
    real_tmp: Option<&Path>,
) -> io::Result<()> {
    if !rustix::process::getpid().is_init() {
        return Err(io::Error::other("no pid namespace was made"));
    }
    let private = MountPropagationFlags::PRIVATE | MountPropagationFlags::REC;
    rustix::mount::mount_change("/", private)?;
    let plain = MountFlags::NOSUID | MountFlags::NODEV;
    rustix::mount::mount("proc", "/proc", "proc", plain | MountFlags::NOEXEC, None)?;
    cap_process_ids();
    for path in writable {
        rustix::mount::mount_bind(path.as_c_str(), path.as_c_str())?;
    }
    change_mounts(c"/", libc::AT_RECURSIVE, libc::MOUNT_ATTR_RDONLY, 0)?;
    for path in writable {
        // This fails where the path is read-only outside too.
        let _ = change_mounts(path, 0, 0, libc::MOUNT_ATTR_RDONLY);
    }
    let mount_empty = |at: &Path, mode: &str| -> io::Result<()> {
        let options = CString::new(format!(
            "size={bytes},nr_inodes={SCRATCH_FILES},mode={mode}"
        ))?;
        Ok(rustix::mount::mount(
            "scratch",
            at,
            "tmpfs",
            plain,
            options.as_c_str(),
        )?)
    };
    if let Some(place) = real_tmp {
        rustix::mount::mount_bind_recursive(TMP, place)?;
        mount_empty(TMP.as_ref(), "1777")?;
    }
    mount_empty(scratch, "700")
}

/// A folder that the machine's `/tmp` can be mounted over: one that no program needs. It lies
/// directly under the root, so that no folder above it can have been granted.
pub(crate) fn place_for_real_tmp() -> Option<&'static Path> {
    let folder = |path: &str| fs::symlink_metadata(path).ok().filter(fs::Metadata::is_dir);
    let (root, _) = folder("/").zip(folder(TMP))?;
    // What looks empty on another device may be an automounter's.
    let is_unused = |path: &&str| {
        folder(path).is_some_and(|it| it.dev() == root.dev())
            && fs::read_dir(path).is_ok_and(|mut items| items.next().is_none())
    };
    let unused = ["/mnt", "/media", "/srv"].into_iter().find(is_unused);
    unused
        .or_else(|| folder("/boot").map(|_| "/boot"))
        .map(Path::new)
}

/// Lets the keeper, which shares the mounts, remove the folder under the scratch.
pub(crate) fn release_scratch(scratch: &Path, real_tmp: Option<&Path>) {
    let moved = real_tmp.into_iter().flat_map(|place| [TMP.as_ref(), place]);
    for mount in moved.chain([scratch]) {
        let _ = rustix::mount::unmount(mount, UnmountFlags::DETACH);
    }
    if let Some(parent) = scratch.parent()
        && let Ok(parent) = CString::new(parent.as_os_str().as_encoded_bytes())
    {
        let _ = rustix::mount::mount_bind(parent.as_c_str(), parent.as_c_str());
        let _ = change_mounts(&parent, 0, 0, libc::MOUNT_ATTR_RDONLY);
    }
}

/// A cap that holds for root too. Before 6.14 `pid_max` is the whole machine's, and must
/// be left alone; sampling then enforces the cap by itself.
fn cap_process_ids() {
    /// The kernel reuses no id below this.
    const RESERVED: u64 = 300;
    if kernel_is_at_least(6, 14) {
        let highest = RESERVED + MAX_TASKS;
        let _ = fs::write("/proc/sys/kernel/pid_max", highest.to_string());
        let _ = fs::write("/proc/sys/kernel/ns_last_pid", RESERVED.to_string());
    }
}

fn change_mounts(path: &CStr, flags: i32, attr_set: u64, attr_clr: u64) -> io::Result<()> {
    let change = libc::mount_attr {
        attr_set,
        attr_clr,
        propagation: 0,
        userns_fd: 0,
    };
    let (call, size) = (libc::SYS_mount_setattr, size_of_val(&change));
    // SAFETY: the path is a C string, and `change` is the structure of the size given.
    match unsafe { libc::syscall(call, libc::AT_FDCWD, path.as_ptr(), flags, &change, size) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

fn kernel_is_at_least(major: u32, minor: u32) -> bool {
    let system = rustix::system::uname();
    let release = system.release().to_string_lossy();
    let words = release.split(|c: char| !c.is_ascii_digit());
    let mut numbers = words.map(str::parse::<u32>);
    matches!((numbers.next(), numbers.next()), (Some(Ok(a)), Some(Ok(b))) if (a, b) >= (major, minor))
}
