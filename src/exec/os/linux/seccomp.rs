//! The seccomp layer: system calls that no solution needs, each with its reason.

use std::collections::BTreeMap;
use std::io;

use libc::c_long;
use seccompiler::{
    BackendError, BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition,
    SeccompFilter, SeccompRule,
};

use super::blocking::{FILTER, LOAD, step};

/// These fail with "Operation not permitted".
const REFUSED: &[c_long] = &[
    // The network, and local services behind sockets.
    libc::SYS_socket,
    libc::SYS_connect,
    libc::SYS_bind,
    // Other processes.
    libc::SYS_ptrace,
    libc::SYS_process_vm_readv,
    libc::SYS_process_vm_writev,
    libc::SYS_pidfd_getfd,
    // New namespaces, in which privileges come back.
    libc::SYS_unshare,
    libc::SYS_setns,
    // A way to open files that goes around paths.
    libc::SYS_open_by_handle_at,
    // The user's keys, and the kernel's log.
    libc::SYS_keyctl,
    libc::SYS_add_key,
    libc::SYS_request_key,
    libc::SYS_syslog,
    // Memory and messages that outlive their process.
    libc::SYS_shmget,
    libc::SYS_shmat,
    libc::SYS_shmctl,
    libc::SYS_msgget,
    libc::SYS_msgsnd,
    libc::SYS_msgrcv,
    libc::SYS_msgctl,
    libc::SYS_semget,
    libc::SYS_semop,
    libc::SYS_semtimedop,
    libc::SYS_semctl,
    libc::SYS_mq_open,
    libc::SYS_mq_unlink,
    // Large parts of the kernel that are often how it is broken into.
    libc::SYS_bpf,
    libc::SYS_perf_event_open,
    libc::SYS_userfaultfd,
];

/// These seem not to exist, so that libraries fall back on calls that can be checked.
const ABSENT: &[c_long] = &[
    // Its flags are behind a pointer, where a filter cannot see them.
    libc::SYS_clone3,
    // It performs other calls out of the filter's sight.
    libc::SYS_io_uring_setup,
    // Memory that is not counted as resident.
    libc::SYS_memfd_create,
];

/// Where the scratch folder is on a real disk, this takes space faster than it can be
/// watched. Callers fall back on writing, as on a file system that lacks it.
const UNSUPPORTED_UNMOUNTED: &[c_long] = &[libc::SYS_fallocate];

/// Landlock does not guard a file's attributes. These report success and do nothing: an
/// access list on the scratch folder would otherwise carry over to the next program.
const IGNORED: &[c_long] = &[
    libc::SYS_setxattr,
    libc::SYS_lsetxattr,
    libc::SYS_fsetxattr,
    libc::SYS_removexattr,
    libc::SYS_lremovexattr,
    libc::SYS_fremovexattr,
];

/// Where no read-only mount guards modes, owners and times, these are ignored too.
const IGNORED_UNMOUNTED: &[c_long] = &[
    libc::SYS_fchmod,
    libc::SYS_fchmodat,
    libc::SYS_fchown,
    libc::SYS_fchownat,
    libc::SYS_utimensat,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_chmod,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_chown,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_lchown,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_utime,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_utimes,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_futimesat,
];

/// These set a thread's scheduling, and the argument at the given place says whose. Zero is the
/// caller, but the C library names a thread by its id, and a filter cannot tell whose an id is.
/// In a pid namespace every id but the launcher's is the program's own. Without one, a call
/// with an id reports success and does nothing.
const SCHEDULING: &[(c_long, u8)] = &[
    (libc::SYS_sched_setaffinity, 0),
    (libc::SYS_sched_setattr, 0),
    (libc::SYS_sched_setparam, 0),
    (libc::SYS_sched_setscheduler, 0),
    (libc::SYS_setpriority, 1),
    (libc::SYS_ioprio_set, 1),
];

/// The launcher's id in its pid namespace.
const LAUNCHER: i32 = 1;

/// Calls from `fchmodat2` on are newer than these lists, and seem absent. So do x32's.
const FIRST_UNKNOWN: u32 = 452;

type RulesByCall = BTreeMap<c_long, Vec<SeccompRule>>;

/// Installs the filter on this process and all that it starts.
pub(super) fn install(namespaces: bool) -> io::Result<()> {
    let program = compile(namespaces).map_err(io::Error::other)?;
    seccompiler::apply_filter(&program).map_err(io::Error::other)
}

/// One program, since each that is installed costs a pass of the kernel's compiler: the
/// plain lists come first, and the crate's program, which tests arguments, decides the rest.
fn compile(namespaces: bool) -> Result<BpfProgram, BackendError> {
    let unmounted = |calls| if namespaces { &[][..] } else { calls };
    let lists = [
        (REFUSED, libc::EPERM),
        (ABSENT, libc::ENOSYS),
        (IGNORED, 0),
        (unmounted(IGNORED_UNMOUNTED), 0),
        (unmounted(UNSUPPORTED_UNMOUNTED), libc::EOPNOTSUPP),
    ];
    let answer = |test, call, errno: i32| {
        let reply = libc::SECCOMP_RET_ERRNO | errno as u32;
        [
            step(libc::BPF_JMP | test, call, 0, 1),
            step(libc::BPF_RET, reply, 0, 0),
        ]
    };
    // In `seccomp_data`, the call's number is the first word, and its arguments start at byte 16.
    let load = |offset| step(LOAD, offset, 0, 0);
    let [blocking @ .., _] = FILTER;
    let mut program = Vec::from(blocking);
    program.push(load(0));
    program.extend(answer(libc::BPF_JGE, FIRST_UNKNOWN, libc::ENOSYS));
    for (calls, errno) in lists {
        for &call in calls {
            program.extend(answer(libc::BPF_JEQ, call as u32, errno));
        }
    }
    for &(call, id) in SCHEDULING.iter().filter(|_| !namespaces) {
        program.push(step(libc::BPF_JMP | libc::BPF_JEQ, call as u32, 0, 4));
        program.push(load(16 + 8 * u32::from(id)));
        program.extend(answer(libc::BPF_JGT, 0, 0));
        program.push(load(0));
    }

    let refuse = SeccompAction::Errno(libc::EPERM as u32);
    let machine = std::env::consts::ARCH.try_into()?;
    let rules = by_argument(namespaces)?;
    let by_argument = SeccompFilter::new(rules, SeccompAction::Allow, refuse, machine)?;
    program.extend(BpfProgram::try_from(by_argument)?);
    Ok(program)
}

/// Calls that are refused only with some arguments.
fn by_argument(namespaces: bool) -> Result<RulesByCall, BackendError> {
    use SeccompCmpOp::{Eq, MaskedEq, Ne};
    let when = |argument, test, value: i32| {
        let test = SeccompCondition::new(argument, SeccompCmpArgLen::Dword, test, value as u64)?;
        SeccompRule::new(vec![test])
    };
    let new_user = libc::CLONE_NEWUSER;
    let socket_kind = |kind| when(1, MaskedEq(0xf), kind);
    let mut rules = RulesByCall::new();
    let new_user_namespace = when(0, MaskedEq(new_user as u64), new_user)?;
    rules.insert(libc::SYS_clone, vec![new_user_namespace]);
    // A datagram socket can send to any path without connecting.
    let datagrams = vec![socket_kind(libc::SOCK_DGRAM)?, socket_kind(libc::SOCK_RAW)?];
    rules.insert(libc::SYS_socketpair, datagrams);
    // Typing into a terminal, and changing a file's flags.
    let typing = when(1, Eq, libc::TIOCSTI as i32)?;
    let file_flags = when(1, Eq, libc::FS_IOC_SETFLAGS as i32)?;
    rules.insert(libc::SYS_ioctl, vec![typing, file_flags]);
    // The limits and scheduling of other processes, the launcher above all.
    let of_another = |id| match namespaces {
        true => when(id, Eq, LAUNCHER),
        false => when(id, Ne, 0),
    };
    for &(call, id) in SCHEDULING.iter().chain(&[(libc::SYS_prlimit64, 0)]) {
        rules.insert(call, vec![of_another(id)?]);
    }
    // These two can also name a whole process group, or all that a user runs.
    const IOPRIO_WHO_PROCESS: i32 = 1;
    for (call, one_process) in [
        (libc::SYS_setpriority, libc::PRIO_PROCESS as i32),
        (libc::SYS_ioprio_set, IOPRIO_WHO_PROCESS),
    ] {
        let of_several = when(0, Ne, one_process)?;
        rules.entry(call).or_default().push(of_several);
    }
    Ok(rules)
}
