//! What a contained program can and cannot do: as this user and as an ordinary one, with
//! every layer and with the kernel refusing some.

use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixListener;
use std::os::unix::process::CommandExt;
use std::process::Command;

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use crate::common::{Outcome, Project, SUM_SH};

/// Makes the kernel seem to lack these calls, for `command` and all that it starts.
fn without(mut command: Command, calls: &[libc::c_long]) -> Command {
    let rules = calls.iter().map(|&call| (call, Vec::new())).collect();
    let absent = SeccompAction::Errno(libc::ENOSYS as u32);
    let filter = SeccompFilter::new(
        rules,
        SeccompAction::Allow,
        absent,
        std::env::consts::ARCH.try_into().unwrap(),
    );
    let program = BpfProgram::try_from(filter.unwrap()).unwrap();
    // SAFETY: installing a filter makes two system calls, and allocates nothing.
    unsafe {
        command.pre_exec(move || {
            seccompiler::apply_filter(&program).map_err(|_| std::io::ErrorKind::Other.into())
        })
    };
    command
}

/// Runs `line` in each of the four settings, this user's first.
fn everywhere(project: &Project, line: &str, check: impl Fn(&Outcome)) {
    for as_user in [false, true] {
        for missing in [&[][..], &[libc::SYS_unshare]] {
            println!(
                "as an ordinary user: {as_user}; namespaces: {}",
                missing.is_empty()
            );
            let line = format!("run {line} --time-limit 10s --report json");
            let command = if as_user {
                project.command_as_user(&line)
            } else {
                project.command(&line)
            };
            check(&Outcome::of(
                without(command, missing).env("MY_TOKEN", "hunter2"),
            ));
        }
    }
}

/// Each case's input is a Python statement, and `probe.py` prints whether it worked.
fn probes(project: &Project, statements: &[(&str, &str)]) {
    project.file("probe.py", "import os, sys, socket, signal, resource, tempfile\ntry:\n    exec(sys.stdin.read())\n    print('worked')\n\
        except (OSError, KeyError) as error:\n    print('denied')\n    print(error, file=sys.stderr)\n");
    for (number, (outcome, statement)) in statements.iter().enumerate() {
        // The comment keeps a repeated statement from sharing the run of the first.
        let input = format!("{statement}\n# {number}");
        project.case(&format!("tests/{number}"), input, outcome);
    }
}

#[test]
fn files_outside_its_own_are_out_of_reach() {
    let project = Project::new();
    let (root, top) = (project.root.display(), project.beside(""));
    let top = top.display();
    project
        .file("other.py", "")
        .file("../.netrc", "secret")
        .file("victim", "intact");
    let large = format!("#{}\nopen('/dev/stdin', 'w')", "x".repeat(100_000));
    probes(
        &project,
        &[
            ("denied", &format!("open('{root}/tests/0.out')")),
            ("denied", &format!("os.listdir('{root}/tests')")),
            ("denied", &format!("open('{root}/other.py')")),
            ("denied", &format!("open('{top}.netrc')")),
            ("denied", &format!("os.listdir('{top}cache/builds')")),
            ("denied", "open('/etc/shadow')"),
            ("denied", &format!("open('{root}/new', 'w')")),
            ("denied", &format!("os.truncate('{root}/victim', 0)")),
            ("denied", &format!("os.remove('{root}/victim')")),
            ("denied", &format!("os.link('{root}/tests/0.out', 'mine')")),
            (
                "denied",
                &format!("os.symlink('{root}/tests/0.out', 'mine'); open('mine')"),
            ),
            (
                "denied",
                &format!("open('/proc/self/root{root}/tests/0.out')"),
            ),
            (
                "denied",
                &format!("os.chmod('{root}/victim', 0); open('/absent')"),
            ),
            ("denied", "open(sys.argv[0], 'a')"),
            ("denied", &large),
            ("worked", "open(sys.argv[0]).read()"),
            (
                "worked",
                "assert not os.listdir(); os.makedirs('a/b'); open('a/b/c', 'w').write('x'); os.chmod('a', 0)",
            ),
            (
                "worked",
                "assert not os.listdir(); tempfile.TemporaryFile().write(b'x'); os.chmod('.', 0o500)",
            ),
            ("worked", "assert not os.listdir(); open('x', 'w')"),
        ],
    );
    everywhere(&project, "tests -s probe.py -j 1", |outcome| {
        outcome.exits(0);
        assert_eq!(project.read("victim"), "intact");
        assert_ne!(
            project
                .path("victim")
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o777,
            0
        );
    });
}

#[test]
fn the_network_other_processes_and_the_environment_are_out_of_reach() {
    let project = Project::new();
    let (tcp, udp) = (
        TcpListener::bind("127.0.0.1:0").unwrap(),
        UdpSocket::bind("127.0.0.1:0").unwrap(),
    );
    let _unix = UnixListener::bind(project.path("socket")).unwrap();
    let mut bystander = Command::new("sleep").arg("120").spawn().unwrap();
    let pid = bystander.id();
    probes(
        &project,
        &[
            (
                "denied",
                &format!(
                    "socket.create_connection(('127.0.0.1', {}))",
                    tcp.local_addr().unwrap().port()
                ),
            ),
            (
                "denied",
                &format!(
                    "socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', ('127.0.0.1', {}))",
                    udp.local_addr().unwrap().port()
                ),
            ),
            (
                "denied",
                &format!(
                    "socket.socket(socket.AF_UNIX).connect('{}')",
                    project.path("socket").display()
                ),
            ),
            ("denied", &format!("os.kill({pid}, signal.SIGKILL)")),
            (
                "denied",
                &format!("resource.prlimit({pid}, resource.RLIMIT_NOFILE, (0, 0))"),
            ),
            ("denied", &format!("open('/proc/{pid}/environ').read()")),
            ("denied", "os.kill(os.getppid(), signal.SIGKILL)"),
            ("denied", "os.readlink(f'/proc/{os.getppid()}/fd/0')"),
            ("denied", "os.environ['MY_TOKEN']"),
            (
                "worked",
                "assert os.getpid() != 1; socket.socketpair(); assert os.system('true') == 0",
            ),
        ],
    );
    everywhere(&project, "tests -s probe.py", |outcome| {
        _ = outcome.exits(0)
    });
    assert!(bystander.try_wait().unwrap().is_none());
    bystander.kill().unwrap();
    bystander.wait().unwrap();
}

#[test]
fn a_thread_sets_its_own_scheduling_and_no_other_process_s() {
    let project = Project::new();
    let mut bystander = Command::new("sleep").arg("120").spawn().unwrap();
    let scheduling_of_bystander = || {
        let pid = rustix::process::Pid::from_child(&bystander);
        let cpus = rustix::thread::sched_getaffinity(Some(pid)).unwrap();
        let priority = rustix::process::getpriority_process(Some(pid)).unwrap();
        (cpus, priority)
    };
    let before = scheduling_of_bystander();
    project.case("tests/1", bystander.id().to_string(), "0 0 0 0 unchanged");
    project.file(
        "threads.c",
        r#"#define _GNU_SOURCE
#include <pthread.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>
cpu_set_t one;
struct sched_param none;
void *own(void *unused) {
    printf("%d ", pthread_setschedparam(pthread_self(), SCHED_BATCH, &none));
    printf("%d ", pthread_setschedprio(pthread_self(), 0));
    printf("%d ", pthread_setaffinity_np(pthread_self(), sizeof one, &one));
    printf("%d ", setpriority(PRIO_PROCESS, gettid(), 19));
    return unused;
}
int main(void) {
    int others[2] = {getppid()}, policy = sched_getscheduler(getppid());
    pthread_t thread;
    if (scanf("%d", &others[1]) != 1) return 1;
    CPU_SET(sched_getcpu(), &one);
    pthread_create(&thread, 0, own, 0);
    pthread_join(thread, 0);
    for (int i = 0; i < 2; i++) {
        sched_setscheduler(others[i], SCHED_IDLE, &none);
        sched_setaffinity(others[i], sizeof one, &one);
        setpriority(PRIO_PROCESS, others[i], 19);
    }
    puts(sched_getscheduler(getppid()) == policy ? "unchanged" : "changed");
}"#,
    );
    everywhere(&project, "tests -s threads.c", |outcome| {
        outcome.verdicts("AC");
    });
    assert_eq!(scheduling_of_bystander(), before);
    bystander.kill().unwrap();
    bystander.wait().unwrap();
}

#[test]
fn tmp_is_private_bounded_and_emptied_while_the_real_one_stays_in_use() {
    let project = Project::new();
    let shared = tempfile::tempdir_in("/dev/shm").unwrap();
    let elsewhere = tempfile::tempdir_in("/tmp").unwrap();
    std::fs::set_permissions(elsewhere.path(), PermissionsExt::from_mode(0o755)).unwrap();
    let own = format!("{}-own", elsewhere.path().display());
    let write = format!("assert not os.path.exists('{own}'); open('{own}', 'w').write('x')");
    let fill = "for i in range(30): open(f'/tmp/{i}', 'wb').write(bytes(10 << 20))";
    let swap = "for it in os.listdir('/tmp'): os.remove('/tmp/' + it); os.mkdir('/tmp/' + it)";
    let answer = format!(
        "open(os.path.realpath('{}'))",
        project.path("tests/0.out").display()
    );
    let c_library = "import ctypes; assert ctypes.CDLL(None).tmpfile()";
    let large = format!("#{}\nopen('/dev/stdin').read()", "x".repeat(100_000));
    probes(
        &project,
        &[
            ("worked", &write),
            ("worked", &write),
            ("denied", fill),
            ("worked", swap),
            ("worked", "os.chmod('/tmp', 0)"),
            ("worked", c_library),
            ("denied", &answer),
            ("worked", &large),
        ],
    );
    std::fs::write(elsewhere.path().join("input"), &large).unwrap();
    std::fs::remove_file(project.path("tests/7.in")).unwrap();
    std::os::unix::fs::symlink(elsewhere.path().join("input"), project.path("tests/7.in")).unwrap();
    let line = "run tests -s probe.py -j 1 --time-limit 10s";
    project.run(line).exits(0);
    // With the cache in /dev/shm, the scratch folder is made under the real /tmp.
    Outcome::of(project.command(line).env("ASSIZE_CACHE_DIR", shared.path())).exits(0);
    Outcome::of(&mut project.command_as_user(line)).exits(0);
    assert!(!std::fs::exists(own).unwrap());
}

#[test]
fn output_is_whole_though_the_program_asks_for_non_blocking_writes() {
    let project = Project::new();
    let numbers: String = (1..=200_000).map(|number| format!("{number}\n")).collect();
    let script = "const n = Number(require('fs').readFileSync('/dev/stdin', 'utf8'));\n\
        console.log(Array.from({length: n}, (_, i) => i + 1).join('\\n'));\nprocess.exit(0);\n";
    project
        .case("tests/1", "200000", numbers)
        .file("sol.js", script)
        .executable("tool", format!("#!/usr/bin/env node\n{script}"))
        .file(
            "once.py",
            "import fcntl, os\nfcntl.fcntl(1, fcntl.F_SETFL, os.O_NONBLOCK)\n\
             os.write(1, ' '.join(map(str, range(1, 200001))).encode())",
        );
    let solutions = "-s sol.js -s tool -s once.py -c 'sh -c \"node sol.js\"'";
    for mode in ["auto", "off"] {
        let line = format!("tests {solutions} --sandbox {mode}");
        project.grade(&line).verdicts("AC | AC | AC | AC");
    }
    let line = format!("run tests {solutions} --sandbox off --report json");
    Outcome::of(&mut project.command_as_user(&line)).verdicts("AC | AC | AC | AC");
}

#[test]
fn without_the_sandbox_a_container_tool_may_still_start_setuid_programs() {
    let project = Project::new();
    let own = std::fs::read_to_string("/proc/self/status").unwrap();
    let own = own.lines().find(|it| it.starts_with("NoNewPrivs"));
    project
        .case("tests/1", "", own.unwrap())
        .executable("podman", "#!/bin/sh\ngrep NoNewPrivs /proc/self/status\n");
    Outcome::of(&mut project.command_as_user("run tests -c ./podman --sandbox off")).exits(0);
}

#[test]
fn processes_and_disk_space_are_bounded() {
    let project = Project::new();
    project.case("tests/1", "", "unbounded");
    project.file("forks.c", "#include <stdio.h>\n#include <unistd.h>\nint main(void) { for (int i = 0; i < 400; i++) { \
        int pid = fork(); if (pid < 0) return 1; if (!pid) return sleep(20); } sleep(2); puts(\"unbounded\"); }");
    project.file("fills.sh", "for i in $(seq 40); do head -c 10000000 /dev/zero > $i || exit 1; done; sleep 2; echo unbounded");
    everywhere(&project, "tests -s forks.c -s fills.sh", |outcome| {
        let json = outcome.exits(1).json();
        assert_eq!(json["runs"][0]["verdict"], "RE");
        assert!(
            ["RE", "OLE"].contains(&json["runs"][1]["verdict"].as_str().unwrap()),
            "{json}"
        );
    });
}

#[test]
fn the_compiler_is_contained_too() {
    let project = Project::new();
    let (answer, rival) = (project.path("tests/1.out"), project.path("rival.c"));
    let printing = |value: &str| {
        format!("#include <stdio.h>\nint main(void) {{ printf(\"%d\",\n{value}\n); }}\n")
    };
    project
        .case("tests/1", "", "31337\n")
        .file("rival.c", printing("31337"))
        .file("../secret.h", "31337");
    project.file("relative.c", printing("#include \"tests/1.out\""));
    project.file(
        "absolute.c",
        printing(&format!("#include \"{}\"", answer.display())),
    );
    project.file(
        "home.c",
        printing(&format!(
            "#include \"{}\"",
            project.beside("secret.h").display()
        )),
    );
    project
        .file("linked.c", printing("#include \"linked.h\""))
        .file("copycat.c", "#include \"rival.c\"\n");
    std::os::unix::fs::symlink(&answer, project.path("linked.h")).unwrap();
    project.file(
        "assembler.c",
        format!(
            "__asm__(\".incbin \\\"{}\\\"\");\nint main(void) {{}}",
            rival.display()
        ),
    );
    everywhere(
        &project,
        "tests -s rival.c -s relative.c -s absolute.c -s home.c -s linked.c -s copycat.c -s assembler.c",
        |outcome| {
            outcome
                .verdicts("AC | CE | CE | CE | CE | CE | CE")
                .never_says("31337");
        },
    );
    project
        .grade("tests -s relative.c --sandbox off")
        .verdicts("AC");
    project.grade("tests -s relative.c").verdicts("CE");
}

#[test]
fn flags_grant_more_but_never_the_expected_outputs() {
    let project = Project::new();
    let root = project.root.display();
    project.file("data.txt", "").file("shared/log", "");
    probes(
        &project,
        &[
            ("worked", &format!("open('{root}/data.txt')")),
            ("worked", &format!("open('{root}/shared/new', 'w')")),
            ("worked", "assert os.environ['MY_TOKEN'] == 'hunter2'"),
            ("denied", &format!("open('{root}/tests/0.out')")),
        ],
    );
    project
        .run("run tests -s probe.py")
        .exits(1)
        .says("--allow-read");
    project
        .run("run tests -s probe.py --allow-write .")
        .exits(2)
        .says("expose");
    project
        .grade("tests --filter 0 -c 'cat tests/0.out'")
        .verdicts("RE");
    everywhere(
        &project,
        "tests -s probe.py --allow-read . --allow-write shared --allow-env MY_TOKEN",
        |outcome| _ = outcome.exits(0),
    );
}

#[test]
fn a_toolchain_under_the_home_folder_works_and_opens_nothing_else() {
    let project = Project::new();
    let made = Command::new("python3")
        .args(["-m", "venv", "--without-pip"])
        .arg(project.beside("venv"))
        .status();
    assert!(made.unwrap().success());
    let library = std::fs::read_dir(project.beside("venv/lib"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    std::fs::write(library.join("site-packages/installed.py"), "").unwrap();
    project.file("../diary", "");
    probes(
        &project,
        &[
            ("worked", "import installed"),
            (
                "denied",
                &format!("open('{}')", project.beside("diary").display()),
            ),
        ],
    );
    let mut command = project.command("run tests -s probe.py -c 'python3 probe.py'");
    Outcome::of(
        command
            .env("HOME", project.beside(""))
            .env("PATH", project.beside("venv/bin")),
    )
    .exits(0);
}

#[test]
fn a_missing_layer_is_named_once_or_refused() {
    let project = Project::sums();
    project
        .run("run tests -s sum.sh --sandbox required")
        .exits(0)
        .never_says("warning");
    for (call, layer) in [
        (libc::SYS_unshare, "namespaces"),
        (libc::SYS_landlock_create_ruleset, "Landlock"),
        (libc::SYS_seccomp, "seccomp"),
    ] {
        let run = |line| Outcome::of(&mut without(project.command(line), &[call]));
        let outcome = run("run tests -s sum.sh -j 2");
        assert_eq!(
            outcome
                .exits(0)
                .says(&format!("lacks {layer}"))
                .stderr
                .lines()
                .count(),
            1
        );
        run("run tests -s sum.sh --sandbox required")
            .exits(2)
            .says(layer)
            .never_says("AC");
        assert!(
            run("doctor")
                .stdout
                .lines()
                .any(|line| line.contains(layer) && line.contains("missing"))
        );
    }
}

#[test]
fn scratch_folders_are_removed_and_tests_may_lie_in_shared_memory() {
    let project = Project::sums();
    let shared = tempfile::tempdir_in("/dev/shm").unwrap();
    std::fs::write(
        shared.path().join("1.in"),
        format!("1 2\n{}", "\n".repeat(100_000)),
    )
    .unwrap();
    std::fs::write(shared.path().join("1.out"), "3").unwrap();
    project.file("litter.sh", format!("mkdir -p a/b; chmod 0 a\n{SUM_SH}"));
    std::fs::create_dir(project.beside("tmp")).unwrap();
    for mode in ["auto", "off"] {
        let line = format!(
            "run {} -s litter.sh --sandbox {mode}",
            shared.path().display()
        );
        Outcome::of(project.command(&line).env("TMPDIR", project.beside("tmp")))
            .exits(0)
            .never_says("warning");
        assert_eq!(
            std::fs::read_dir(project.beside("tmp")).unwrap().count(),
            0,
            "{mode}"
        );
    }
}

#[test]
fn an_expected_output_is_unreadable_by_any_link() {
    use std::fs::{hard_link, rename};
    use std::os::unix::fs::symlink;
    let layouts: [&dyn Fn(&Project); 4] = [
        &|it| symlink("../data", it.path("p/tests")).unwrap(),
        &|it| {
            it.file("p/tests/1.in", "");
            symlink("../../data/1.out", it.path("p/tests/1.out")).unwrap();
        },
        &|it| {
            it.file("p/tests/1.in", "");
            hard_link(it.path("data/1.out"), it.path("p/tests/1.out")).unwrap();
        },
        &|it| {
            rename(it.path("data"), it.path("p/tests")).unwrap();
            symlink("p/tests", it.path("data")).unwrap();
        },
    ];
    for lay_out in layouts {
        let project = Project::new();
        project.case("data/1", "", "3\n").file("p/problem.toml", "");
        lay_out(&project);
        project
            .file("peek.sh", "cat data/1.out")
            .file("soft/main.sh", "cat key")
            .file("hard/main.sh", "cat key")
            .file(
                "peek.c",
                "#include <stdio.h>\nint main() { printf(\"%d\",\n#include \"key.h\"\n); }",
            );
        let answer = project.path("data/1.out");
        symlink(&answer, project.path("soft/key")).unwrap();
        let outcome = project.grade("p -s peek.sh -s soft --allow-read .");
        outcome.verdicts("RE | RE");
        hard_link(&answer, project.path("hard/key")).unwrap();
        hard_link(&answer, project.path("key.h")).unwrap();
        let outcome = project.grade("p -s hard -s peek.c -c 'cat hard/key' -c 'grep -rh 3 data'");
        outcome.verdicts("RE | CE | RE | RE");
        let outcome = project.grade("p -s peek.sh --allow-write hard");
        outcome.exits(2).says("would expose");
    }
}

#[test]
fn a_generated_answer_is_unreadable_by_any_link() {
    use std::os::unix::fs::symlink;
    let project = Project::new();
    project
        .file("abc/config.yml", "time_limit: 5000\nmemory_limit: 262144\n")
        .file("abc/in/abc1a.in", "20 22\n")
        .file("abc/prog/abc.py", "print(sum(map(int, input().split())))")
        .file("real/note", "")
        .file("peek.sh", "grep -rhx 42 real")
        .file("own/main.sh", "cat key");
    symlink("real", project.path("link")).unwrap();
    let grade = |flags: &str| {
        let mut command = project.command(&format!("run abc {flags} --report json"));
        Outcome::of(command.env("ASSIZE_CACHE_DIR", project.path("link/cache")))
    };
    grade("-s peek.sh --allow-read real").verdicts("RE");
    let mut files = walkdir::WalkDir::new(project.path("real"))
        .into_iter()
        .flatten();
    let answer = files.find(|it| std::fs::read(it.path()).is_ok_and(|text| text == b"42\n"));
    symlink(answer.unwrap().path(), project.path("own/key")).unwrap();
    grade("-s own").verdicts("RE");
}
