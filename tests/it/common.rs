//! Drives the real binary in a throwaway folder, and has what else several test files need.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::io::{Cursor, Write};
use std::os::unix::fs::PermissionsExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use sha2::{Digest, Sha256};

pub const BINARY: &str = env!("CARGO_BIN_EXE_assize");

/// Adds the two numbers on stdin.
pub const SUM_SH: &str = "read -r a b\necho $((a + b))\n";
/// Gives that sum only while the first number is below 10.
pub const SMALL_SH: &str = "read -r a b\necho $((a % 10 + b))\n";
/// Multiplies the two numbers.
pub const PRODUCT_SH: &str = "read -r a b\necho $((a * b))\n";
/// A testlib checker that accepts only the text of the answer.
pub const SAME_SH: &str = "[[ $(<\"$2\") == $(<\"$3\") ]]\n";

/// The user's table of languages, from a project's working folder.
pub const LANGUAGES: &str = "../config/assize/languages.toml";

/// The formats of report that any run can be written in.
pub const FORMATS: [&str; 7] = [
    "table", "json", "junit", "github", "markdown", "csv", "html",
];

/// The path and the text of each file.
pub type Files<'a> = &'a [(&'a str, &'a str)];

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

    pub fn with_files(files: Files) -> Self {
        let project = Self::new();
        for (name, content) in files {
            project.file(name, content);
        }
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

    /// How many entries the cache has of a kind such as `builds`.
    pub fn cache_entries(&self, kind: &str) -> usize {
        let items = self.cache().join(kind).read_dir().unwrap();
        items.flatten().filter(|it| it.path().is_dir()).count()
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
        self.set_mode(name, 0o755);
        self
    }

    pub fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }

    /// Writes `STEM.in` and `STEM.out`.
    pub fn case(&self, stem: &str, input: impl AsRef<[u8]>, output: impl AsRef<[u8]>) -> &Self {
        self.file(&format!("{stem}.in"), input)
            .file(&format!("{stem}.out"), output)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The path from `folder` of each file under it, in order. The folder must exist.
    #[track_caller]
    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let top = self.path(folder);
        assert!(top.is_dir(), "there is no folder `{folder}`");
        let items = walkdir::WalkDir::new(&top).sort_by_file_name();
        let files = items.into_iter().flatten().filter(|it| it.path().is_file());
        files
            .map(|it| it.path().strip_prefix(&top).unwrap().display().to_string())
            .collect()
    }

    /// [`Project::files_in`], each with its content.
    #[track_caller]
    pub fn snapshot(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let with_content = |name: String| {
            let content = fs::read(self.path(folder).join(&name)).unwrap();
            (name, content)
        };
        self.files_in(folder)
            .into_iter()
            .map(with_content)
            .collect()
    }

    /// A value for `PATH` that has `folder` before the usual ones.
    pub fn search_path(&self, folder: &str) -> String {
        let usual = std::env::var("PATH").unwrap();
        format!("{}:{usual}", self.path(folder).display())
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

    /// [`Project::run`], with `input` on stdin.
    pub fn run_with_input(&self, line: &str, input: impl AsRef<[u8]>) -> Outcome {
        let mut child = self.command(line).stdin(Stdio::piped()).spawn().unwrap();
        // It may fail before it reads.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        Outcome::after(child)
    }

    /// `assize run` with `line`, once for each of `count` shards. Returns the names of their
    /// reports, `1.json 2.json` and so on.
    pub fn run_shards(&self, line: &str, count: usize) -> String {
        let shard = |index| {
            let file = format!("{index}.json");
            self.run(&format!(
                "run {line} --shard {index}/{count} --report json={file}"
            ));
            file
        };
        (1..=count).map(shard).collect::<Vec<_>>().join(" ")
    }

    /// Runs the command that a JSON report gives for repeating its first case.
    #[track_caller]
    pub fn rerun(&self, graded: &Outcome) -> Outcome {
        let case = graded.case();
        let line = case["detail"]["command"].as_str().unwrap();
        self.run(line.strip_prefix("assize ").unwrap())
    }

    /// Runs another program than assize, in the same folder and environment.
    pub fn run_tool(&self, program: &str, line: &str) -> Outcome {
        Outcome::of(&mut self.command_of(program.as_ref(), line))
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

    /// Waits for `child` to end.
    pub fn after(child: Child) -> Self {
        child.wait_with_output().unwrap().into()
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

/// A JSON report without its times and its memory, which differ from run to run.
pub fn without_measurements(mut report: Value) -> Value {
    for run in report["runs"].as_array_mut().unwrap() {
        for case in run["cases"].as_array_mut().unwrap() {
            let fields = case.as_object_mut().unwrap();
            fields.retain(|key, _| !["cpu_ms", "wall_ms", "memory_kib"].contains(&key.as_str()));
        }
    }
    report
}

/// Runs `test` on every row, and then names all that failed.
#[track_caller]
pub fn for_each<T: Debug + Copy>(rows: impl IntoIterator<Item = T>, test: impl Fn(T)) {
    let fails = |&row: &T| catch_unwind(AssertUnwindSafe(|| test(row))).is_err();
    let failed: Vec<_> = rows.into_iter().filter(fails).collect();
    assert!(failed.is_empty(), "these failed: {failed:?}");
}

/// Each of `left` with each of `right`.
pub fn pairs<A: Copy, B: Copy>(left: &[A], right: &[B]) -> Vec<(A, B)> {
    let with = |&a: &A| right.iter().map(move |&b| (a, b));
    left.iter().flat_map(with).collect()
}

/// Python that uses this much CPU time on any machine.
pub fn burn(seconds: f64) -> String {
    format!("import time\nwhile time.process_time() < {seconds}: pass\n")
}

pub fn sha256_hex(bytes: impl AsRef<[u8]>) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// An archive of these files, by their paths.
pub fn zip<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        let options = zip::write::SimpleFileOptions::default();
        writer.start_file(*name, options).unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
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

/// Waits until `ancestor` has a descendant with this name, and returns its id.
#[track_caller]
pub fn wait_for_descendant(ancestor: u32, name: &str) -> u32 {
    let mut found = None;
    wait_until(name, || {
        found = descendants(ancestor)
            .into_iter()
            .find(|(_, own)| own == name);
        found.is_some()
    });
    found.unwrap().0
}

pub fn is_alive(pid: u32) -> bool {
    fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

/// Signals a process that the test started.
pub fn signal(pid: u32, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_raw(pid as i32).unwrap(), signal)
        .unwrap();
}
