//! The pool of launchers, and the layers of the sandbox that this machine allows.

use std::ffi::{CString, OsString};
use std::io;
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustix::process::{Resource, Rlimit};

use super::launch_settings::{LaunchSettings, launcher_executable};
use super::launcher::{Launcher, StartError};
use super::wire::{Setup, c_string};
use super::{Cancel, CpuPin, Policy, Secrets, cpu_pin, os};
use crate::problem::Fault;
use crate::problem::units::MIB;

/// Whether programs are contained.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SandboxMode {
    /// With every layer that the system has; a warning names any that it lacks.
    #[default]
    Auto,
    /// With every layer, or not at all.
    Required,
    /// Not contained; the limits still hold.
    Off,
}

/// How programs are started and contained.
#[derive(Debug, Clone, Default)]
pub(crate) struct SandboxSettings {
    pub mode: SandboxMode,
    pub grants: Grants,
    /// An `assize` executable to start launchers from, in place of this one.
    pub launcher: Option<PathBuf>,
    /// The real paths of the reports that the run will write, on which no program depends.
    pub reports: Vec<PathBuf>,
}

/// What the user allows beyond the default.
#[derive(Debug, Clone, Default, Hash)]
pub(crate) struct Grants {
    pub read: Vec<PathBuf>,
    pub write: Vec<PathBuf>,
    /// Names of environment variables to pass on.
    pub env: Vec<String>,
}

impl Grants {
    pub fn canonical(&self) -> Result<Self, Fault> {
        let resolve = |path: &PathBuf| {
            path.canonicalize()
                .map_err(|error| Fault::io("allow", path, &error))
        };
        Ok(Self {
            read: self.read.iter().map(resolve).collect::<Result<_, _>>()?,
            write: self.write.iter().map(resolve).collect::<Result<_, _>>()?,
            env: self.env.clone(),
        })
    }
}

/// One layer of the sandbox.
#[derive(Debug)]
pub(crate) struct Layer {
    pub name: &'static str,
    /// What it does when in force, or why it is missing and what follows.
    pub state: Result<String, String>,
}

pub(crate) struct Sandbox {
    launch_settings: Arc<LaunchSettings>,
    setup: Setup,
    grants: Grants,
    layers: Vec<Layer>,
    idle: Mutex<Vec<Launcher>>,
}

impl Sandbox {
    /// Scratch folders come in multiples of this, so that launchers can be reused.
    pub const SCRATCH_STEP: u64 = 256 * MIB;

    /// Starts a first launcher, which shows what the system allows. `in_use` are the
    /// places that programs will read from; `meanwhile` runs while it starts.
    pub fn new(
        settings: &SandboxSettings,
        in_use: &[PathBuf],
        cancel: &Cancel,
        meanwhile: &mut dyn FnMut(),
    ) -> Result<Self, Fault> {
        raise_open_files_limit();
        let (mode, grants) = (settings.mode, settings.grants.canonical()?);
        let sandboxed = mode != SandboxMode::Off;
        let landlock = os::landlock_version();
        let is_passed = |(name, _): &(OsString, OsString)| {
            !sandboxed || grants.env.iter().any(|wanted| name == wanted.as_str())
        };
        let launch_settings = Arc::new(LaunchSettings {
            executable: launcher_executable(settings.launcher.as_deref())?,
            sandboxed,
            landlock: sandboxed && landlock.is_ok(),
            cancel: cancel.clone(),
            inherited: std::env::vars_os().filter(is_passed).collect(),
        });
        let mut setup = first_setup(sandboxed, &grants, in_use);
        let mut no_namespaces = None;
        let mut first = Launcher::start(&launch_settings, &setup, &mut || {
            Policy::look_up_system();
            meanwhile();
        });
        if let Err(StartError::Namespaces(cause)) = first {
            no_namespaces = Some(cause);
            (setup.namespaces, setup.scratch_parent) = (false, temporary_folder());
            setup.real_tmp = None;
            first = Launcher::start(&launch_settings, &setup, &mut || ());
        }
        let first = first?;
        let layers = match sandboxed {
            true => layers(no_namespaces, landlock, first.filter_error.clone()),
            false => Vec::new(),
        };
        let sandbox = Self {
            launch_settings,
            setup,
            grants,
            layers,
            idle: Mutex::new(vec![first]),
        };
        match sandbox.shortfall() {
            Some(shortfall) if mode == SandboxMode::Required => Err(Fault::new(shortfall)
                .help("`--sandbox auto` runs with the layers that there are; see `assize doctor`")),
            _ => Ok(sandbox),
        }
    }

    /// Empty when the sandbox is off.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// One sentence that names every missing layer.
    pub fn shortfall(&self) -> Option<String> {
        let missing =
            |layer: &Layer| Some(format!("{} ({})", layer.name, layer.state.as_ref().err()?));
        let missing: Vec<_> = self.layers.iter().filter_map(missing).collect();
        (!missing.is_empty()).then(|| format!("the sandbox lacks {}", missing.join(" and ")))
    }

    /// The binary behind the launchers and the built-in programs.
    pub fn executable(&self) -> PathBuf {
        self.launch_settings.executable.clone()
    }

    pub fn cancel(&self) -> &Cancel {
        &self.launch_settings.cancel
    }

    /// With canonical paths.
    pub fn grants(&self) -> &Grants {
        &self.grants
    }

    /// Where programs find the machine's `/tmp`, if they have a private one.
    pub fn real_tmp(&self) -> Option<&Path> {
        self.setup.real_tmp.as_deref()
    }

    pub fn is_on(&self) -> bool {
        self.launch_settings.sandboxed
    }

    /// The system's files and the user's grants, less `secrets`.
    pub fn base_policy(&self, secrets: &Secrets) -> Result<Policy, Fault> {
        if !self.is_on() {
            return Ok(Policy::default());
        }
        let mut policy = Policy::system(secrets);
        for path in &self.grants.read {
            policy.read(path, secrets);
        }
        for path in &self.grants.write {
            if secrets.are_in(path) {
                let cause =
                    "--allow-write here would expose expected outputs, solutions or the cache";
                return Err(Fault::at(path, cause).help("name a folder that holds none of them"));
            }
            policy.write(path);
        }
        Ok(policy)
    }

    /// A launcher whose scratch folder is empty and holds at least `scratch_bytes`.
    pub fn lease(&self, scratch_bytes: u64) -> Result<Lease<'_>, Fault> {
        let scratch_bytes = scratch_bytes.max(1).next_multiple_of(Self::SCRATCH_STEP);
        let mut idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let fits = |launcher: &Launcher| launcher.scratch_bytes == scratch_bytes;
        let is_nearby = |launcher: &Launcher| fits(launcher) && launcher.cpu == CpuPin::current();
        let nearby = idle.iter().rposition(is_nearby);
        let suitable = nearby.or_else(|| idle.iter().rposition(fits));
        let launcher = suitable.map(|index| idle.remove(index));
        drop(idle);
        let launcher = match launcher {
            Some(launcher) => launcher,
            None => {
                let mut setup = self.setup.clone();
                setup.scratch_bytes = scratch_bytes;
                Launcher::start(&self.launch_settings, &setup, &mut || ())?
            }
        };
        Ok(Lease {
            sandbox: self,
            launcher: Some(launcher),
        })
    }
}

/// What launchers are asked for, unless the system turns out to lack namespaces.
fn first_setup(sandboxed: bool, grants: &Grants, in_use: &[PathBuf]) -> Setup {
    let mut places = in_use.iter().chain(&grants.read).chain(&grants.write);
    let shm_is_free = Path::new(os::SHARED_MEMORY).is_dir()
        && !places.any(|path| path.starts_with(os::SHARED_MEMORY));
    // Whoever grants all of `/tmp` means the real one.
    let mut granted = grants.read.iter().chain(&grants.write);
    let hides_tmp = sandboxed && !granted.any(|path| Path::new(os::TMP).starts_with(path));
    let real_tmp = hides_tmp.then(os::place_for_real_tmp).flatten();
    let writable = grants.write.iter().filter_map(|path| c_string(path).ok());
    Setup {
        sandboxed,
        namespaces: sandboxed,
        cpus: cpu_pin::CPUS.clone(),
        scratch_bytes: Sandbox::SCRATCH_STEP,
        scratch_parent: temporary_folder().filter(|_| !(sandboxed && shm_is_free)),
        real_tmp: real_tmp.map(Path::to_owned),
        writable: writable.collect(),
    }
}

fn temporary_folder() -> Option<CString> {
    c_string(std::env::temp_dir()).ok()
}

fn layers(
    no_namespaces: Option<String>,
    landlock: io::Result<u32>,
    no_filter: Option<String>,
) -> Vec<Layer> {
    let mut exposed = String::from("the scratch folder and the process count are only sampled");
    if landlock.as_ref().is_ok_and(|&version| version < 6) {
        exposed += ", and programs can signal your other processes";
    }
    if landlock.as_ref().is_ok_and(|&version| version < 3) {
        exposed += " and truncate your files";
    }
    let namespaces = match no_namespaces {
        None => Ok("private processes, read-only files, bounded scratch".to_owned()),
        Some(cause) => Err(format!("{cause}; {exposed}")),
    };
    let landlock = landlock
        .map(|version| format!("only the toolchain and the program's own files (ABI {version})"))
        .map_err(|why| format!("{why}; programs can open your files, expected outputs included"));
    let seccomp = match no_filter {
        None => Ok("no sockets, no tracing".to_owned()),
        Some(cause) => Err(format!("{cause}; programs can use the network")),
    };
    let layer = |name, state| Layer { name, state };
    vec![
        layer("namespaces", namespaces),
        layer("Landlock", landlock),
        layer("seccomp", seccomp),
    ]
}

/// How many programs the open-files limit lets run at once.
pub(crate) fn most_jobs() -> usize {
    const PER_JOB: u64 = 24;
    let limit = rustix::process::getrlimit(Resource::Nofile).current;
    (limit.unwrap_or(u64::MAX).saturating_sub(8) / PER_JOB).clamp(1, 1024) as usize
}

fn raise_open_files_limit() {
    let Rlimit { current, maximum } = rustix::process::getrlimit(Resource::Nofile);
    let wanted = maximum.unwrap_or(u64::MAX).min(8192);
    if current.is_some_and(|current| current < wanted) {
        os::set_limit(Resource::Nofile, Some(wanted), maximum);
    }
}

/// A launcher on loan. It goes back emptied, or is retired if it cannot be.
pub(crate) struct Lease<'a> {
    sandbox: &'a Sandbox,
    /// `None` only while being dropped.
    launcher: Option<Launcher>,
}

const HELD: &str = "a lease holds its launcher until dropped";

impl Deref for Lease<'_> {
    type Target = Launcher;

    fn deref(&self) -> &Launcher {
        self.launcher.as_ref().expect(HELD)
    }
}

impl DerefMut for Lease<'_> {
    fn deref_mut(&mut self) -> &mut Launcher {
        self.launcher.as_mut().expect(HELD)
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        if let Some(mut launcher) = self.launcher.take()
            && launcher.reset()
        {
            let idle = self.sandbox.idle.lock();
            idle.unwrap_or_else(PoisonError::into_inner).push(launcher);
        }
    }
}
