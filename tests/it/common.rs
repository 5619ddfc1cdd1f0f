//! Drives the real binary in a throwaway folder.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_assize");

/// Adds the two numbers on stdin.
pub const SUM_SH: &str = "read -r a b\necho $((a + b))\n";

/// A working folder, with a cache and a configuration of its own beside it.
pub struct Project {
    top: tempfile::TempDir,
    pub root: PathBuf,
}

impl Project {
    pub fn new() -> Self {
        let top = tempfile::tempdir().unwrap();
        let root = top.path().canonicalize().unwrap().join("work");
        fs::create_dir(&root).unwrap();
        Self { top, root }
    }

    /// With `tests/1` and `tests/2`, which ask for a sum, and `sum.sh`, which is right.
    pub fn sums() -> Self {
        let project = Self::new();
        project
            .case("tests/1", "1 2\n", "3\n")
            .case("tests/2", "20 22\n", "42\n");
        project.file("sum.sh", SUM_SH);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// A path outside the working folder.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.root.with_file_name(name)
    }

    pub fn cache(&self) -> PathBuf {
        self.beside("cache")
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn executable(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let draft = tempfile::NamedTempFile::new_in(self.top.path()).unwrap();
        fs::write(&draft, content).unwrap();
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        copy_to_run(draft.path(), &self.path(name));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    /// Writes `STEM.in` and `STEM.out`.
    pub fn case(&self, stem: &str, input: impl AsRef<[u8]>, output: impl AsRef<[u8]>) -> &Self {
        self.file(&format!("{stem}.in"), input)
            .file(&format!("{stem}.out"), output)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `assize` with `line`, split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        self.command_of(Path::new(BINARY), line)
    }

    pub fn command_of(&self, binary: &Path, line: &str) -> Command {
        let mut command = Command::new(binary);
        command
            .args(shlex::split(line).unwrap())
            .current_dir(&self.root)
            .env("ASSIZE_CACHE_DIR", self.cache())
            .env("XDG_CONFIG_HOME", self.beside("config"))
            .env_remove("ASSIZE_CACHE_SIZE")
            .env_remove("ASSIZE_LANGUAGES")
            .env_remove("GITHUB_STEP_SUMMARY")
            .env_remove("GITHUB_WORKSPACE")
            .env_remove("CLICOLOR_FORCE")
            .env_remove("COLUMNS")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// [`Project::command`] as an ordinary user, to whom root first gives the folder.
    pub fn command_as_user(&self, line: &str) -> Command {
        use std::os::unix::process::CommandExt;
        const NOBODY: u32 = 65534;
        if !rustix::process::geteuid().is_root() {
            return self.command(line);
        }
        let binary = self.beside("assize");
        if !binary.exists() {
            copy_to_run(Path::new(BINARY), &binary);
        }
        for item in walkdir::WalkDir::new(self.top.path()).into_iter().flatten() {
            std::os::unix::fs::lchown(item.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let mut command = self.command_of(&binary, line);
        command
            .uid(NOBODY)
            .gid(NOBODY)
            .env("HOME", self.top.path())
            .env("PATH", "/usr/local/bin:/usr/bin:/bin");
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(line))
    }

    /// `assize run` with `line`, and a JSON report on stdout.
    pub fn grade(&self, line: &str) -> Outcome {
        self.run(&format!("run {line} --report json"))
    }
}

/// Runs the calling test again in a process of its own, and `test` only there. The library
/// finds its cache and its language table through the environment, which tests share.
pub fn with_own_settings(test: impl FnOnce()) {
    const MARK: &str = "ASSIZE_TEST_HAS_OWN_SETTINGS";
    if std::env::var_os(MARK).is_some() {
        return test();
    }
    let (project, thread) = (Project::new(), std::thread::current());
    let mut command = project.command_of(&std::env::current_exe().unwrap(), "--exact");
    Outcome::of(command.arg(thread.name().unwrap()).env(MARK, "1"))
        .exits(0)
        .says(" 1 passed");
}

/// Copies in another process. A file that this one writes cannot be run while a fork made
/// by another test still holds it open.
fn copy_to_run(from: &Path, to: &Path) {
    Outcome::of(Command::new("cp").arg(from).arg(to)).exits(0);
}

/// A finished command.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// On stdout or on stderr.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        let said = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(said, "no `{text}` in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn never_says(&self, text: &str) -> &Self {
        let said = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(!said, "`{text}` in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// The first case of the first run.
    #[track_caller]
    pub fn case(&self) -> Value {
        self.json()["runs"][0]["cases"][0].clone()
    }

    /// Checks the cases' verdicts, such as `AC WA`. Runs are parted by ` | `, and one
    /// without cases stands for itself.
    #[track_caller]
    pub fn verdicts(&self, expected: &str) -> &Self {
        let json = self.json();
        let of_run = |run: &Value| {
            let cases = run["cases"].as_array().unwrap();
            let all = if cases.is_empty() {
                std::slice::from_ref(run)
            } else {
                cases
            };
            all.iter()
                .map(|one| one["verdict"].as_str().unwrap())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let found: Vec<_> = json["runs"]
            .as_array()
            .unwrap()
            .iter()
            .map(of_run)
            .collect();
        assert_eq!(
            found.join(" | "),
            expected,
            "\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }
}

/// Waits for something that is sure to happen; the deadline only ends a test that has failed.
#[track_caller]
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !done() {
        assert!(Instant::now() < deadline, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// The live processes that descend from `ancestor`, with their names.
pub fn descendants(ancestor: u32) -> Vec<(u32, String)> {
    let mut found = Vec::new();
    for task in fs::read_dir(format!("/proc/{ancestor}/task"))
        .into_iter()
        .flatten()
        .flatten()
    {
        for child in fs::read_to_string(task.path().join("children"))
            .unwrap_or_default()
            .split_whitespace()
        {
            let name = fs::read_to_string(format!("/proc/{child}/comm")).unwrap_or_default();
            let child = child.parse().unwrap();
            found.push((child, name.trim().to_owned()));
            found.extend(descendants(child));
        }
    }
    found
}

pub fn is_alive(pid: u32) -> bool {
    fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

/// Signals a process that the test started.
pub fn signal(pid: u32, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_raw(pid as i32).unwrap(), signal)
        .unwrap();
}
