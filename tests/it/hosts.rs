//! The library inside other programs, which it starts again as its launchers.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{BINARY, Outcome, Project};

/// Grades `cat` and a built-in solver with the whole sandbox, through `$LAUNCHER` if it is set.
const GRADE: &str = r#"
use assize::{Options, SandboxMode, Solution, Solver, Suite};

#[unsafe(no_mangle)]
pub extern "C" fn grade() {
    let mut options = Options::default().sandbox(SandboxMode::Required);
    if let Some(path) = std::env::var_os("LAUNCHER") {
        options = options.launcher(path);
    }
    let solver = options.clone().solution(Solution::builtin(Solver::Attractions));
    let cat = options.clone().solution(Solution::command(["cat"]));
    for (path, options) in [("tests", solver), ("abc", cat)] {
        let report = Suite::load_with([path], &options).grade(&options);
        println!("{path}: exit {}", report.exit_code());
        report.errors.iter().for_each(|fault| println!("{fault}"));
    }
}
"#;

/// The newest build of the library beside this test.
fn library() -> PathBuf {
    let test = std::env::current_exe().unwrap();
    let files = test.parent().unwrap().read_dir().unwrap();
    let is_library = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libassize-") && name.ends_with(".rlib")
    };
    let all = files.map(|file| file.unwrap().path()).filter(is_library);
    all.max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap()
}

/// A project with a plain problem, a package that generates its cases, and the file `host`.
fn with_host(kind: &str, rest: &str) -> Project {
    let (project, library) = (Project::new(), library());
    project
        .case("tests/1", "2 1 0\n1 2 7\n0\n", "7\n")
        .file("abc/config.yml", "time_limit: 9000\nmemory_limit: 262144\n")
        .file("abc/prog/abcingen.sh", "echo 5 >abc1.in\n")
        .file("abc/out/abc1.out", "5\n")
        .file("host.rs", [GRADE, rest].concat());
    let mut rustc = Command::new("rustc");
    // The project's folder decides which toolchain that is.
    rustc
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["--edition=2024", "--crate-type", kind, "-o"])
        .args([project.path("host"), project.path("host.rs")])
        .arg(format!("--extern=assize={}", library.display()))
        .arg(format!(
            "-Ldependency={}",
            library.parent().unwrap().display()
        ));
    Outcome::of(&mut rustc).exits(0);
    project
}

/// A constructor in `section` that says that it ran, and starts a thread.
fn with_constructor(section: &str) -> Project {
    let rest = r#"
        #[used]
        #[unsafe(link_section = "SECTION")]
        static CONSTRUCTOR: extern "C" fn() = construct;

        extern "C" fn construct() {
            let log = std::fs::File::options().append(true).create(true).open("log");
            let _ = log.and_then(|mut log| std::io::Write::write_all(&mut log, b"ran\n"));
            std::thread::spawn(|| loop { std::thread::park() });
        }

        fn main() { grade() }
    "#;
    with_host("bin", &rest.replace("SECTION", section))
}

fn needs_a_launcher(mut host: Command, cause: &str) {
    Outcome::of(&mut host)
        .says("tests: exit 2")
        .says(cause)
        .says("Options::launcher");
    Outcome::of(host.env("LAUNCHER", "/bin/true"))
        .says("tests: exit 2")
        .says("/bin/true: it is not assize");
    let outcome = Outcome::of(host.env("LAUNCHER", BINARY));
    assert_eq!(outcome.stdout, "tests: exit 0\nabc: exit 0\n");
}

#[test]
fn the_constructors_of_a_host_run_only_in_the_host() {
    let project = with_constructor(".init_array");
    let outcome = Outcome::of(&mut project.command_of(&project.path("host"), ""));
    assert_eq!(outcome.stdout, "tests: exit 0\nabc: exit 0\n");
    assert_eq!(project.read("log"), "ran\n");
}

#[test]
fn a_host_that_starts_a_thread_before_the_hook_needs_a_launcher() {
    let project = with_constructor(".init_array.00001");
    let host = project.command_of(&project.path("host"), "");
    needs_a_launcher(host, "starts a thread before `main`");
}

#[test]
fn a_shared_library_needs_a_launcher() {
    let project = with_host("cdylib", "");
    let load = r#"-c 'import ctypes; ctypes.CDLL("./host").grade()'"#;
    let host = project.command_of(Path::new("/usr/bin/python3"), load);
    needs_a_launcher(host, "in a shared library");
}
