//! The harness's handle on one launcher process.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Seek};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal};

use super::launch_settings::{LaunchSettings, NAME_A_LAUNCHER};
use super::private_tmp::PrivateTmp;
use super::wire::{self, Reply, Request, Setup, SetupReply, StartRequest, c_string};
use super::{CpuPin, Job, Policy, Recording, Stdin, cleanup, os, server};
use crate::problem::Fault;

/// How long a launcher may take over something that it does at once.
const REPLY_TIMEOUT: Duration = Duration::from_secs(60);

pub(crate) struct Launcher {
    pub(super) settings: Arc<LaunchSettings>,
    pub(super) socket: UnixStream,
    pub(super) scratch_bytes: u64,
    /// The CPU that it was last asked to stay on.
    pub(super) cpu: Option<usize>,
    pub(super) filter_error: Option<String>,
    /// Where the streams of the next program are copied to.
    pub recording: Option<Recording>,
    /// The input of the last program, if that was handed over in memory.
    input: Option<File>,
    keeper: Keeper,
    scratch: File,
    tmp: Option<PrivateTmp>,
    /// On a tmpfs, a folder's size tells without a listing that it is empty.
    empty_size: Option<u64>,
    proc: Option<File>,
    inside: PathBuf,
    outside: PathBuf,
    /// The ruleset of the last program, which the next case most likely shares.
    ruleset: Option<(Arc<Policy>, OwnedFd)>,
    /// The running program, and when it is certain to have been reported on.
    running: Option<(PathBuf, Instant)>,
}

/// Why a launcher did not start.
pub(super) enum StartError {
    Namespaces(String),
    Other(Fault),
}

impl From<io::Error> for StartError {
    fn from(error: io::Error) -> Self {
        Self::Other(Fault::system("start a launcher process", &error))
    }
}

impl From<StartError> for Fault {
    fn from(error: StartError) -> Self {
        match error {
            StartError::Namespaces(why) => Self::new(format!("cannot set up the sandbox: {why}"))
                .help("lower -j, or see `assize doctor`"),
            StartError::Other(fault) => fault,
        }
    }
}

impl Launcher {
    /// `meanwhile` runs while the new process sets itself up.
    pub(super) fn start(
        settings: &Arc<LaunchSettings>,
        setup: &Setup,
        meanwhile: &mut dyn FnMut(),
    ) -> Result<Self, StartError> {
        let name = wire::path_of(server::NAME);
        if std::env::args_os().next().is_some_and(|own| own == name) {
            // The start-up hook did not run, and this is the host program's `main` again.
            let fault = Fault::new("this system does not run the library's start-up hook");
            return Err(StartError::Other(fault.help(NAME_A_LAUNCHER)));
        }
        let (socket, far_end) = UnixStream::pair()?;
        let child = Command::new(&settings.executable)
            .arg0(name)
            .env_clear()
            .envs(std::env::vars_os().filter(|(name, _)| name == "LD_LIBRARY_PATH"))
            .stdin(OwnedFd::from(far_end))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        // Locals drop in reverse, so on an early return the socket closes before the wait.
        let keeper = Keeper {
            child: Some(child),
            cleans_up: setup.scratch_parent.is_some(),
        };
        let socket = socket;
        socket.set_read_timeout(Some(REPLY_TIMEOUT))?;
        wire::send(&socket, setup, &[])?;
        meanwhile();
        let (inside, filter_error, handles) = await_setup(&socket)?;
        let mut handles = handles.into_iter().map(File::from);
        let no_descriptor = || io::Error::from_raw_os_error(libc::EMFILE);
        let scratch = handles.next().ok_or_else(no_descriptor)?;
        let tmp = match setup.real_tmp.clone() {
            Some(moved_to) => Some(PrivateTmp::new(
                handles.next().ok_or_else(no_descriptor)?,
                moved_to,
            )),
            None => None,
        };
        Ok(Self {
            settings: Arc::clone(settings),
            socket,
            scratch_bytes: setup.scratch_bytes,
            cpu: None,
            filter_error,
            recording: None,
            input: None,
            tmp,
            keeper,
            outside: os::path_to(&scratch, &inside),
            inside,
            empty_size: setup.namespaces.then_some(scratch.metadata()?.len()),
            scratch,
            proc: handles.next(),
            ruleset: None,
            running: None,
        })
    }

    /// The scratch folder, as programs see it.
    pub fn scratch_inside(&self) -> &Path {
        &self.inside
    }

    /// The scratch folder, as the harness reaches it. What a program left there may be a
    /// link to anywhere.
    pub fn scratch(&self) -> &Path {
        &self.outside
    }

    /// Whether the last program left its stdin untouched though there was something to read. That is
    /// known only of an input that was handed over in memory.
    pub fn left_input_unread(&self) -> Option<bool> {
        let mut input = self.input.as_ref()?;
        Some(input.stream_position().ok()? == 0 && input.metadata().ok()?.len() > 0)
    }

    /// Empties the scratch folder and `/tmp`; false if the launcher is unfit for another program.
    pub(super) fn reset(&mut self) -> bool {
        (self.recording, self.input) = (None, None);
        let empty = || cleanup::empty(&self.outside, &HashSet::new());
        let is_fit = |folder: fs::Metadata| {
            // Unless it is a mount, a program may have removed or renamed it.
            let is_in_place =
                || fs::metadata(&self.inside).is_ok_and(|it| it.ino() == folder.ino());
            folder.mode() & 0o7777 == 0o700
                && (self.empty_size.is_some() || is_in_place())
                && (Some(folder.len()) == self.empty_size || empty().is_ok())
        };
        self.running.is_none()
            && self.scratch.metadata().is_ok_and(is_fit)
            && self.tmp.as_mut().is_none_or(PrivateTmp::reset)
    }

    /// Starts a program. `streams` become its descriptors from 1 on, or from 0 on when
    /// there is no `stdin`.
    pub(super) fn spawn(
        &mut self,
        job: &Job,
        stdin: Option<Stdin>,
        streams: &[BorrowedFd],
    ) -> Result<(), Fault> {
        let failed = |error: io::Error| Fault::io("start", &job.executable, &error);
        self.cpu = CpuPin::current();
        let (mut copy, mut path) = (None, None);
        let mut also_read = job.also_read.clone();
        match stdin {
            None => {}
            Some(Stdin::Empty) => path = Some(Path::new("/dev/null")),
            Some(Stdin::Data(data)) => {
                let unread = |error| Fault::system("read the input", &error);
                copy = Some(os::sealed_copy(data).map_err(unread)?);
            }
            Some(Stdin::File(file)) => {
                // Opening /dev/stdin opens the file afresh.
                also_read.push(file.to_owned());
                path = Some(file);
            }
        }
        if let Some(tmp) = &mut self.tmp {
            tmp.prepare(job, &also_read).map_err(failed)?;
        }
        let for_this_run = self.prepare_ruleset(&job.policy, &also_read);
        let for_this_run = for_this_run.map_err(failed)?;
        let kept = self.ruleset.as_ref().map(|(_, ruleset)| ruleset);
        let ruleset = for_this_run.as_ref().or(kept);
        let start = || {
            Ok(Request::Start(Box::new(StartRequest {
                executable: c_string(&job.executable)?,
                args: job.args.iter().map(c_string).collect::<io::Result<_>>()?,
                env: self.settings.environment(job, &self.inside)?,
                directory: c_string(self.inside.join(&job.directory))?,
                stdin: path.map(c_string).transpose()?,
                confined: ruleset.is_some(),
                cpu: self.cpu,
                bounds: job.bounds,
            })))
        };
        let start = start().map_err(failed)?;
        let fds = copy.iter().map(AsFd::as_fd).chain(streams.iter().copied());
        let fds: Vec<_> = fds.chain(ruleset.map(AsFd::as_fd)).collect();
        let due = Instant::now() + job.bounds.last_moment() + REPLY_TIMEOUT;
        self.running = Some((job.executable.clone(), due));
        wire::send(&self.socket, &start, &fds).map_err(lost)?;
        self.input = copy;
        Ok(())
    }

    /// Returns a ruleset for one run, or `None` when the kept one serves.
    fn prepare_ruleset(
        &mut self,
        policy: &Arc<Policy>,
        also_read: &[PathBuf],
    ) -> io::Result<Option<OwnedFd>> {
        let is_kept = matches!(&self.ruleset, Some((kept, _)) if Arc::ptr_eq(kept, policy));
        if !self.settings.landlock || (is_kept && also_read.is_empty()) {
            return Ok(None);
        }
        let tmp = self.tmp.iter().map(|tmp| &tmp.folder);
        let writable: Vec<_> = tmp.chain([&self.scratch]).collect();
        let ruleset = os::ruleset(policy, also_read, &writable, self.proc.as_ref())?;
        if !also_read.is_empty() {
            return Ok(Some(ruleset));
        }
        self.ruleset = Some((Arc::clone(policy), ruleset));
        Ok(None)
    }

    pub(super) fn request(&self, request: &Request) -> Result<(), Fault> {
        wire::send(&self.socket, request, &[]).map_err(lost)
    }

    /// The next reply about the running program; a failure to start it is a fault.
    pub(super) fn reply(&mut self) -> Result<Reply, Fault> {
        let (reply, _) = wire::receive(&self.socket).map_err(lost)?;
        if matches!(reply, Reply::Alive { .. }) {
            return Ok(reply);
        }
        match (reply, self.running.take()) {
            (Reply::Failed(errno), Some((executable, _))) => Err(unstartable(&executable, errno)),
            (reply, _) => Ok(reply),
        }
    }

    /// Fails if the launcher should have reported long ago, as when it was suspended.
    pub(super) fn check_overdue(&mut self, now: Instant, stalled: Duration) -> Result<(), Fault> {
        if matches!(self.running, Some((_, due)) if now > due + stalled) {
            self.keeper.kill();
            return Err(lost(io::ErrorKind::TimedOut.into()));
        }
        Ok(())
    }
}

/// Reads a new launcher's answer: its scratch folder as programs see it, why it has no seccomp
/// filter if it has none, and the descriptors of [`SetupReply`].
fn await_setup(socket: &UnixStream) -> Result<(PathBuf, Option<String>, Vec<OwnedFd>), StartError> {
    let (reply, handles) = wire::receive(socket).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::ConnectionReset => {
            let help = "check the limits on open files and processes (ulimit -n, ulimit -u)";
            StartError::Other(Fault::new("a launcher process ended as it started").help(help))
        }
        _ => error.into(),
    })?;
    match reply {
        SetupReply::Ready {
            scratch,
            filter_error,
        } => Ok((wire::path_of(&scratch), filter_error, handles)),
        SetupReply::NoNamespaces(cause) => Err(StartError::Namespaces(cause)),
        SetupReply::HasThreads => {
            let cause = "this program starts a thread before `main`, so it cannot be a launcher";
            Err(StartError::Other(Fault::new(cause).help(NAME_A_LAUNCHER)))
        }
        SetupReply::NoScratch(errno) => {
            let error = io::Error::from_raw_os_error(errno);
            let fault = Fault::io("make a scratch folder in", &std::env::temp_dir(), &error);
            let help = "set TMPDIR to a folder that you can write to";
            Err(StartError::Other(fault.help(help)))
        }
    }
}

fn lost(error: io::Error) -> Fault {
    match error.raw_os_error() {
        Some(libc::EMFILE | libc::ETOOMANYREFS) => Fault::system("reach the launcher", &error),
        _ => Fault::new("the launcher process died or stopped answering")
            .help("check whether something killed it, such as a shortage of memory, and run again"),
    }
}

fn unstartable(executable: &Path, errno: i32) -> Fault {
    let fault = Fault::io("start", executable, &io::Error::from_raw_os_error(errno));
    let help = match errno {
        libc::ENOEXEC => "it is not a program for this machine; a script needs a #! line",
        libc::ENOENT => "it, its interpreter or its input file is missing",
        libc::EACCES => "make it executable, or grant its interpreter with --allow-read",
        _ => return fault,
    };
    fault.help(help)
}

impl Drop for Launcher {
    /// A program that is still running is gone before this returns.
    fn drop(&mut self) {
        let _ = self.socket.shutdown(std::net::Shutdown::Both);
        self.keeper.cleans_up |= self.running.is_some();
    }
}

/// The launcher's parent, which is our child.
struct Keeper {
    child: Option<Child>,
    /// It has something to remove, and is waited for. Otherwise the kernel's slow teardown
    /// of the namespaces is left to a thread.
    cleans_up: bool,
}

impl Keeper {
    fn kill(&self) {
        if let Some(child) = &self.child {
            let _ = rustix::process::kill_process_group(Pid::from_child(child), Signal::KILL);
        }
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        let Some(mut child) = self.child.take() else {
            return;
        };
        if self.cleans_up {
            let _ = child.wait();
        } else {
            let _ = std::thread::Builder::new().spawn(move || child.wait());
        }
    }
}
