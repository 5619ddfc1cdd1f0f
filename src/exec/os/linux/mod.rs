//! Linux: starting, watching and confining processes.

mod blocking;
mod footprint;
mod namespaces;
mod processes;
mod ruleset;
mod seccomp;

use std::ffi::{CStr, c_int, c_void};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{MemfdFlags, SealFlags};
use rustix::net::{RecvFlags, SendFlags};
use rustix::process::{DumpableBehavior, Pid, Signal, WaitOptions};
use rustix::thread::{CapabilitySet, CpuSet};

pub(crate) use blocking::{keep_output_blocking, needs_setuid};
pub(crate) use footprint::LauncherFootprint;
pub(crate) use namespaces::{place_for_real_tmp, release_scratch, set_up_mounts, unshare};
pub(crate) use processes::{
    is_waiting, proportional_memory, sample, stack_size, visit_descendants,
};
pub(crate) use ruleset::{landlock_version, ruleset};

use super::common::ExecInChild;

pub(crate) const SEND_FLAGS: SendFlags = SendFlags::NOSIGNAL;
pub(crate) const RECEIVE_FLAGS: RecvFlags = RecvFlags::CMSG_CLOEXEC;
pub(crate) const WAIT_ALL: i32 = libc::__WALL;
pub(crate) const MAXRSS_UNIT: u64 = 1024;

/// This binary, even if its file has since been replaced.
pub(crate) fn own_executable() -> PathBuf {
    "/proc/self/exe".into()
}

/// This code was loaded by another program, which [`own_executable`] would start.
pub(crate) fn is_in_shared_library() -> bool {
    let file_of = |address: *const c_void| {
        let mut info = MaybeUninit::<libc::Dl_info>::uninit();
        // SAFETY: `dladdr` only looks the address up, and fills `info` when it finds it.
        unsafe {
            (libc::dladdr(address, info.as_mut_ptr()) != 0).then(|| info.assume_init().dli_fbase)
        }
    };
    // SAFETY: this reads a value that the kernel passed: where the executable's headers are.
    let headers = unsafe { libc::getauxval(libc::AT_PHDR) };
    file_of(headers as *const c_void) != file_of(is_in_shared_library as *const c_void)
}

pub(crate) fn has_other_threads() -> bool {
    // A folder has two links, and one for each folder in it.
    std::fs::metadata("/proc/self/task").is_ok_and(|threads| threads.nlink() > 3)
}

/// A path to an open folder that may lie in another mount namespace.
pub(crate) fn path_to(folder: &File, _inside: &Path) -> PathBuf {
    format!("/proc/self/fd/{}", folder.as_raw_fd()).into()
}

/// A file in memory that nobody can change.
pub(crate) fn sealed_copy(data: &mut dyn Read) -> io::Result<File> {
    let flags = MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING;
    let mut file = File::from(rustix::fs::memfd_create(c"input", flags)?);
    io::copy(data, &mut file)?;
    // Unlike WRITE, FUTURE_WRITE lets a program map its input shared and read-only.
    let seals = SealFlags::GROW | SealFlags::SHRINK | SealFlags::SEAL;
    rustix::fs::fcntl_add_seals(&file, seals | SealFlags::FUTURE_WRITE)
        .or_else(|_| rustix::fs::fcntl_add_seals(&file, seals | SealFlags::WRITE))?;
    file.rewind()?;
    Ok(file)
}

/// Lets a program that writes a lot do so in fewer turns. A wider pipe would be slower, since its
/// data would no longer stay in the processor's cache.
pub(crate) fn widen_pipe(pipe: BorrowedFd) {
    let _ = rustix::pipe::fcntl_setpipe_size(pipe, 128 << 10);
}

/// Starts a program without copying the launcher's page tables.
///
/// # Safety
///
/// `exec` must neither allocate nor unwind: the child may share the launcher's memory.
pub(super) unsafe fn fork_and_exec(_streams: &[OwnedFd], exec: ExecInChild) -> io::Result<Pid> {
    struct VforkState<'a> {
        exec: ExecInChild<'a>,
        errno: Option<i32>,
    }
    extern "C" fn child(shared: *mut c_void) -> c_int {
        // SAFETY: this is the pointer passed below, and the launcher is suspended until
        // the child has called `execve` or returned.
        let shared = unsafe { &mut *shared.cast::<VforkState>() };
        let Err(error) = (shared.exec)();
        shared.errno = error.raw_os_error().or(Some(libc::EIO));
        127
    }
    let mut shared = VforkState { exec, errno: None };
    let mut stack = [MaybeUninit::<u128>::uninit(); 1024];
    let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
    let stack_top = stack.as_mut_ptr_range().end.cast();
    // SAFETY: the child runs on `stack`, which is aligned, ample for a few system calls
    // and outlives it; `exec` neither allocates nor unwinds.
    let pid = unsafe { libc::clone(child, stack_top, flags, (&raw mut shared).cast()) };
    let pid = Pid::from_raw(pid.max(0)).ok_or_else(io::Error::last_os_error)?;
    if let Some(errno) = shared.errno {
        rustix::io::retry_on_intr(|| rustix::process::waitpid(Some(pid), WaitOptions::empty()))?;
        return Err(io::Error::from_raw_os_error(errno));
    }
    Ok(pid)
}

/// The last steps of a new process: it dies with the launcher, and takes on its ruleset.
pub(super) fn confine(ruleset: Option<&OwnedFd>) -> io::Result<()> {
    rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
    if let Some(ruleset) = ruleset {
        // SAFETY: the call takes a descriptor and flags, and touches no memory.
        if unsafe { libc::syscall(libc::SYS_landlock_restrict_self, ruleset.as_raw_fd(), 0) } != 0 {
            return Err(io::Error::last_os_error());
        }
    }
    Ok(())
}

/// Gives up, for the launcher and all that it starts, privileges and dangerous calls.
pub(crate) fn restrict(namespaces: bool) -> io::Result<()> {
    rustix::thread::set_no_new_privs(true)?;
    rustix::process::set_dumpable_behavior(DumpableBehavior::NotDumpable)?;
    // Root keeps its access to other users' folders, where a solution may lie; Landlock
    // still decides what can be opened. `no_new_privs` keeps `exec` from restoring more.
    let mut capabilities = rustix::thread::capabilities(None)?;
    capabilities.permitted &= CapabilitySet::DAC_READ_SEARCH;
    capabilities.effective &= CapabilitySet::DAC_READ_SEARCH;
    capabilities.inheritable = CapabilitySet::empty();
    rustix::thread::set_capabilities(None, capabilities)?;
    seccomp::install(namespaces)
}

/// Makes orphaned descendants children of this process, so that none gets away.
pub(crate) fn adopt_orphans() -> io::Result<()> {
    let own = rustix::process::getpid();
    Ok(rustix::process::set_child_subreaper(Some(own))?)
}

/// Every descendant is found by [`visit_descendants`], whatever its group.
pub(crate) fn end_group(_root: Option<Pid>) {}

/// The CPUs that this thread may run on.
pub(crate) fn allowed_cpus() -> Vec<usize> {
    let allowed = rustix::thread::sched_getaffinity(None).unwrap_or_default();
    let all = 0..CpuSet::MAX_CPU;
    all.filter(|&cpu| allowed.is_set(cpu)).collect()
}

/// Keeps this thread to `cpus`, where the system agrees. It allocates nothing.
pub(crate) fn run_on(cpus: &[usize]) {
    let mut set = CpuSet::new();
    cpus.iter().for_each(|&cpu| set.set(cpu));
    let _ = rustix::thread::sched_setaffinity(None, &set);
}

/// Whether this thread has the usual scheduling policy.
pub(crate) fn has_usual_scheduling() -> bool {
    // SAFETY: the call only reads a setting.
    unsafe { libc::sched_getscheduler(0) == libc::SCHED_OTHER }
}

/// With `is_batch`, this thread waits for its turn when it is woken; without, it may take the CPU
/// at once, as usual. It allocates nothing.
pub(crate) fn set_batch_scheduling(is_batch: bool) {
    let policy = match is_batch {
        true => libc::SCHED_BATCH,
        false => libc::SCHED_OTHER,
    };
    let priority: c_int = 0;
    // SAFETY: the kernel reads one `int`, which outlives the call. Some C libraries have no
    // working function for this.
    unsafe { libc::syscall(libc::SYS_sched_setscheduler, 0, policy, &raw const priority) };
}

/// A descriptor that is readable when a child has ended. The process must have one thread.
pub(crate) fn child_events() -> io::Result<File> {
    // SAFETY: the set is initialised by `sigemptyset` before use, and nothing else owns the new
    // descriptor.
    unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigemptyset(&mut signals);
        libc::sigaddset(&mut signals, libc::SIGCHLD);
        libc::sigprocmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
        match libc::signalfd(-1, &signals, libc::SFD_CLOEXEC) {
            -1 => Err(io::Error::last_os_error()),
            fd => Ok(File::from_raw_fd(fd)),
        }
    }
}

pub(crate) fn set_name(name: &CStr) {
    let _ = rustix::thread::set_name(name);
}

/// Closes what the harness's own parent left open, above the standard streams.
pub(crate) fn close_inherited() {
    let items = std::fs::read_dir("/proc/self/fd").into_iter().flatten();
    let number = |item: std::fs::DirEntry| item.file_name().to_str()?.parse().ok();
    let open: Vec<i32> = items.flatten().filter_map(number).collect();
    for fd in open.into_iter().filter(|&fd| fd > 2) {
        // SAFETY: the process has one thread, and nothing of ours owns a descriptor yet. Code
        // of the host program that may own one never runs again.
        unsafe { libc::close(fd) };
    }
}
