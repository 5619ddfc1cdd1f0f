//! Projects of Cargo, Go and make. Every download cache here is the test's own.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::json;

use crate::common::{Outcome, Project, sha256_hex, zip};

fn wants_one() -> Project {
    let project = Project::new();
    project.case("problems/one/1", "", "1");
    project
}

/// Grades with download caches beside the project.
fn grade(project: &Project, line: &str) -> Outcome {
    let mut command = project.command(&format!("run problems {line} --report json"));
    command
        .env("CARGO_HOME", project.beside("cargo"))
        .env("GOMODCACHE", project.beside("go"));
    Outcome::of(&mut command)
}

/// Every path under `folder`, and when it last changed.
fn modified_times(folder: &Path) -> BTreeMap<PathBuf, std::time::SystemTime> {
    let items = walkdir::WalkDir::new(folder).into_iter().flatten();
    items
        .map(|it| {
            (
                it.path().to_owned(),
                it.metadata().unwrap().modified().unwrap(),
            )
        })
        .collect()
}

fn manifest(name: &str, rest: &str) -> String {
    format!("[package]\nname = '{name}'\nversion = '0.1.0'\nedition = '2021'\n{rest}\n")
}

fn prints(value: &str) -> String {
    format!("fn main() {{ println!(\"{{}}\", {value}) }}")
}

#[test]
fn a_cargo_folder_is_built_with_its_workspace_and_local_dependencies() {
    let project = wants_one();
    let library = project.path("value").display().to_string();
    let workspace =
        format!("[workspace]\nmembers = ['p', 'unrelated']\ndependencies.value.path = '{library}'");
    project
        .file("all/Cargo.toml", workspace)
        .file("all/unrelated/Cargo.toml", manifest("unrelated", ""))
        .file("all/unrelated/src/lib.rs", "broken")
        .file(
            "all/p/Cargo.toml",
            manifest("p", "[dependencies]\nvalue.workspace = true"),
        )
        .file("all/p/src/main.rs", prints("0"))
        .file("all/p/src/bin/one.rs", prints("value::N"))
        .file("all/p/check.sh", "")
        .file("value/Cargo.toml", manifest("value", ""));
    for (value, verdicts) in [(1, "AC | AC"), (2, "WA | WA")] {
        project.file("value/src/lib.rs", format!("pub const N: u8 = {value};"));
        let before = modified_times(&project.root);
        grade(&project, "-s all/p -s all --reuse").verdicts(verdicts);
        assert_eq!(modified_times(&project.root), before);
    }
}

#[test]
fn a_source_in_a_cargo_package_uses_cargo_where_it_needs_to() {
    let project = wants_one();
    let overflows = "{ let n = 255u8 + std::env::args().count() as u8; n + own_lib::N }";
    project
        .file(
            "p/Cargo.toml",
            manifest("own-lib", "").replace("2021", "2024"),
        )
        .file("p/src/lib.rs", "pub const N: u8 = 1;")
        .file("p/src/bin/a.rs", prints(overflows))
        .file("p/src/bin/broken.rs", "broken")
        .file(
            "p/src/bin/edition.rs",
            prints("if let Some(n) = Some(1) && n > 0 { n } else { 0 }"),
        )
        .file(
            "p/src/bin/rival.rs",
            format!("use own_lib as _;\n{}", "include!(\"a.rs\");"),
        )
        .file("p/loose.rs", prints("own_lib::N"));
    grade(
        &project,
        "-s p/src/bin/a.rs -s p/src/bin/edition.rs -s p/loose.rs -s p/src/bin/rival.rs",
    )
    .verdicts("AC | AC | AC | CE");
    grade(&project, "-s p/src/bin/a.rs --debug")
        .verdicts("RE")
        .says("overflow");
}

/// Makes the project's Cargo use a mirror that has only the crate `remote`, which knows when it was
/// built. Returns the mirror's socket, and its files by the ends of their paths.
fn mirror(project: &Project) -> (TcpListener, [(&'static str, Vec<u8>); 3]) {
    let script = "fn main() { let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_nanos(); \
        println!(\"cargo:rustc-env=BUILT={now}\") }";
    let library = "pub const N: u8 = 1; pub const BUILT: &str = env!(\"BUILT\");";
    project
        .file("../remote-0.1.0/Cargo.toml", manifest("remote", ""))
        .file("../remote-0.1.0/build.rs", script)
        .file("../remote-0.1.0/src/lib.rs", library);
    let mut tar = Command::new("tar");
    tar.args(["-cz", "remote-0.1.0"])
        .current_dir(project.beside(""));
    let archive = tar.output().unwrap().stdout;
    let digest = sha256_hex(&archive);
    let index =
        json!({"name": "remote", "vers": "0.1.0", "deps": [], "features": {}, "cksum": digest});
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());
    let config =
        format!("[source]\ncrates-io.replace-with = 'mine'\nmine.registry = 'sparse+{url}'");
    project.file("../cargo/config.toml", config);
    let files = [
        (
            "/config.json",
            json!({"dl": url + "files"}).to_string().into_bytes(),
        ),
        ("/remote", index.to_string().into_bytes()),
        ("/download", archive),
    ];
    (listener, files)
}

/// Answers requests until the last of `files` has been sent.
fn serve(listener: &TcpListener, files: &[(&str, Vec<u8>)]) {
    for stream in listener.incoming().take(10) {
        let mut stream = stream.unwrap();
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let path = request[0].split(' ').nth(1).unwrap();
        let index = files
            .iter()
            .position(|(end, _)| path.ends_with(end))
            .unwrap();
        let body = &files[index].1;
        let head = format!(
            "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        if index + 1 == files.len() {
            return;
        }
    }
}

#[test]
fn cargo_takes_a_dependency_from_the_download_cache_and_builds_it_once() {
    let project = wants_one();
    let (listener, files) = mirror(&project);
    let manifest = manifest("one", "[dependencies]\nremote = '0.1'");
    for folder in ["p", "class/a/one"] {
        project.file(&format!("{folder}/Cargo.toml"), &manifest);
        project.file(&format!("{folder}/src/main.rs"), prints("remote::N"));
    }
    project.file("p/src/bin/unused.rs", prints("1"));
    grade(&project, "-s p")
        .exits(2)
        .says("not in the download cache")
        .says("run `cargo fetch` in p");
    grade(&project, "--submissions class")
        .verdicts("CE")
        .says("run `cargo fetch` in class/a/one");
    grade(&project, "-s p/src/bin/unused.rs").verdicts("AC");

    let server = std::thread::spawn(move || serve(&listener, &files));
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .arg("fetch")
        .env("CARGO_HOME", project.beside("cargo"))
        .env("CARGO_HTTP_PROXY", "")
        .env_remove("CARGO_NET_OFFLINE");
    Outcome::of(cargo.current_dir(project.path("p"))).exits(0);
    server.join().unwrap();
    project.file("../cargo/credentials.toml", "1");
    let before = modified_times(&project.beside("cargo"));
    grade(&project, "--submissions class").verdicts("AC");
    grade(&project, "-s p --sandbox off").verdicts("AC");
    let built = |name: &str| {
        let source = format!("fn main() {{ panic!(\"{name} at {{}} ns\", remote::BUILT) }}");
        let outcome = grade(
            project.file(&format!("p/src/bin/{name}.rs"), source),
            &format!("-s p/src/bin/{name}.rs"),
        );
        let (_, rest) = outcome
            .verdicts("RE")
            .stdout
            .split_once(&format!("{name} at "))
            .unwrap();
        rest.split_once(" ns").unwrap().0.to_owned()
    };
    assert_eq!(built("first"), built("second"));
    let credentials = format!(
        "remote::N * include!({:?})",
        project.beside("cargo/credentials.toml")
    );
    grade(project.file("p/src/main.rs", prints(&credentials)), "-s p").verdicts("CE");
    assert_eq!(modified_times(&project.beside("cargo")), before);
}

#[test]
fn a_students_project_cannot_depend_on_anothers() {
    let project = wants_one();
    project
        .file("class/a/one/Cargo.toml", manifest("a", ""))
        .file("class/a/one/src/lib.rs", "pub const N: u8 = 1;")
        .file("class/a/one/src/main.rs", prints("a::N"))
        .file(
            "class/b/one/Cargo.toml",
            manifest("b", "[dependencies]\na.path = '../../a/one'"),
        )
        .file("class/b/one/src/main.rs", prints("a::N"))
        .file("class/c/one/Cargo.toml", "[package")
        .file("class/c/one/src/main.rs", prints("1"))
        .file(
            "class/d/one/Cargo.toml",
            "package = 1\nbin = [1, { name = 'x', path = 'main.rs' }]\ndependencies.a = []",
        )
        .file("class/d/one/main.rs", "broken")
        .file(
            "class/e/one/Cargo.toml",
            manifest("e", "[[bin]]\nname = \"\\u0000\"\npath = 'main.rs'"),
        )
        .file("class/e/one/main.rs", "broken");
    grade(&project, "--submissions class").verdicts("AC | CE | AC | CE | CE");
}

fn go_main(import: &str, value: &str) -> String {
    format!(
        "package main\nimport \"{import}\"\nimport \"os\"\nfunc main() {{ os.Stdout.WriteString({value}) }}\n"
    )
}

#[test]
fn a_go_module_is_built_with_its_packages() {
    let project = wants_one();
    project
        .file("m/go.mod", "module mine\ngo 1.18\nrequire near.example/lib v0.0.0\nreplace near.example/lib => ../near\n")
        .file("m/cmd/one/main.go", go_main("mine/internal/value", "value.N"))
        .file("m/cmd/other/main.go", "package main\nfunc main() { broken }\n")
        .file("m/contest/a.go", go_main("mine/internal/value", "same(value.N)"))
        .file("m/contest/b.go", "package main\nfunc main() { broken }\n")
        .file("m/contest/helper.go", "package main\nfunc same(s string) string { return s }\n")
        .file("m/internal/value/value.go", "package value\nimport \"near.example/lib\"\nvar N = lib.N\n")
        .file("near/go.mod", "module near.example/lib\n");
    for (value, verdicts) in [(1, "AC | AC"), (2, "WA | WA")] {
        project.file(
            "near/lib.go",
            format!("package lib\nconst N = \"{value}\"\n"),
        );
        grade(&project, "-s m/cmd/one -s m/contest/a.go --reuse").verdicts(verdicts);
    }
    grade(
        project.file("near/lib.go", "package lib\nconst N = \"1\"\n"),
        "-s m",
    )
    .verdicts("AC");
}

#[test]
fn go_takes_a_dependency_from_the_download_cache() {
    let project = wants_one();
    let versions = "../proxy/far.example/lib/@v";
    project
        .file("m/go.mod", "module mine\ngo 1.18\n")
        .file("m/main.go", go_main("far.example/lib", "lib.N"))
        .file(&format!("{versions}/list"), "v1.0.0\n")
        .file(
            &format!("{versions}/v1.0.0.info"),
            r#"{"Version": "v1.0.0"}"#,
        )
        .file(
            &format!("{versions}/v1.0.0.mod"),
            "module far.example/lib\n",
        );
    let source = "package lib\nconst N = \"1\"\n";
    let archive = zip(&[("far.example/lib@v1.0.0/lib.go", source)]);
    project.file(&format!("{versions}/v1.0.0.zip"), archive);
    let go_mod = |command: &str| {
        let mut go = Command::new("go");
        go.args(["mod", command]).current_dir(project.path("m"));
        go.env(
            "GOPROXY",
            format!("file://{}", project.beside("proxy").display()),
        );
        go.envs([("GOSUMDB", "off"), ("GOFLAGS", "-modcacherw")]);
        Outcome::of(go.env("GOMODCACHE", project.beside("go"))).exits(0);
    };
    grade(&project, "-s m")
        .verdicts("CE")
        .says("run `go mod tidy` in m");
    go_mod("tidy");
    std::fs::remove_dir_all(project.beside("go")).unwrap();
    grade(&project, "-s m")
        .exits(2)
        .says("not in the download cache")
        .says("run `go mod download` in m");
    go_mod("download");
    let before = modified_times(&project.beside("go"));
    grade(&project, "-s m").verdicts("AC");
    assert_eq!(modified_times(&project.beside("go")), before);
}

const PRINTS_N: &str = "#include <stdio.h>\nint main(void) { printf(\"%d\", N); }\n";

#[test]
fn a_makefile_builds_a_students_folder() {
    let project = wants_one();
    project
        .file(
            "class/a/one/Makefile",
            "build/prog: src/a.c\n\tmkdir build\n\t$(CC) -Iinclude -I../common -o $@ $^\n",
        )
        .file(
            "class/a/one/src/a.c",
            format!("#include \"a.h\"\n{PRINTS_N}"),
        )
        .file("class/a/one/include/a.h", "#include <n.h>")
        .file("class/a/common/n.h", "#define N 1")
        .file(
            "class/b/one/makefile",
            "CFLAGS = -DN=1\r\nall: a_test prog\r\n",
        )
        .file(
            "class/b/one/prog.c",
            format!("#ifndef ONLINE_JUDGE\n#error\n#endif\n{PRINTS_N}"),
        )
        .file("class/b/one/a_test.c", "int main(void) {}")
        .file("class/b/one/run.sh", "")
        .executable("class/b/one/prog", std::fs::read("/bin/true").unwrap())
        .executable("class/b/one/main", std::fs::read("/bin/true").unwrap());
    let before = modified_times(&project.root);
    grade(&project, "--submissions class").verdicts("AC | AC");
    assert_eq!(modified_times(&project.root), before);
}

#[test]
fn a_makefile_gets_the_flags_and_the_libraries_of_the_run() {
    let project = wants_one();
    project
        .file("p/Makefile", "prog:\n\tgcc -DM=1 -o prog main.c\n")
        .file("p/main.c", format!("#include <n.h>\n{PRINTS_N}"))
        .file(
            "acl/n.h",
            "#ifdef LOCAL\nint a[1], i = 1;\n#define N a[i]\n#else\n#define N M * K\n#endif\n",
        );
    grade(&project, "-s p").verdicts("CE").says("--include DIR");
    grade(&project, "-s p -s p/main.c --include acl --flags -DK=1").verdicts("AC | AC");
    grade(&project, "-s p --include acl --debug")
        .verdicts("RE")
        .says("out of bounds");
}

#[test]
fn a_source_is_not_taken_for_another_program_of_its_makefile() {
    let project = wants_one();
    project
        .file("p/Makefile", "CFLAGS = -DN=1\nb:\n")
        .file("p/a.c", "int main(void) { broken }")
        .file("p/b.c", PRINTS_N);
    grade(&project, "-s p/a.c").verdicts("CE");
}

#[test]
fn another_program_does_not_stand_in_for_one_that_does_not_compile() {
    let project = wants_one();
    project
        .file("c/Makefile", "solver:\n")
        .file("c/solver.c", "int main(void) { broken }")
        .file("c/main.c", "int main(void) {}")
        .file("go/go.mod", "module mine\n")
        .file(
            "go/cmd/one/main.go",
            "package main\nfunc main() { broken }\n",
        )
        .file("go/main.go", "package main\nfunc main() {}\n")
        .file(
            "rust/Cargo.toml",
            manifest("mine", "[[bin]]\nname = 'one'\npath = 'src/x.rs'"),
        )
        .file("rust/src/x.rs", "fn main() { broken }")
        .file("rust/src/main.rs", "fn main() {}");
    grade(&project, "-s c -s go -s rust").verdicts("CE | CE | CE");
}

#[test]
fn a_folder_builds_without_a_makefile_that_is_of_no_use() {
    let project = wants_one();
    let makefiles = [
        "all:\n\tfalse\n",
        "clean:\n\trm -f *.o\n",
        "all:\n\tcc -o a main.c\n\tcc -o b main.c\n",
        "all:\n\trm -r ../src\n",
        "all:\n\tcc -o a main.c\n\tfor i in 1 2; do truncate -s 1000M $$i; done\n",
        "all:\n\tprintf '#!/nowhere' >a\n\tln -s /bin/true b\n",
    ];
    for (index, makefile) in makefiles.iter().enumerate() {
        project.file(&format!("class/{index}/one/Makefile"), makefile);
        project.file(
            &format!("class/{index}/one/main.c"),
            format!("#define N 1\n{PRINTS_N}"),
        );
    }
    grade(&project, "--submissions class").verdicts(&["AC"; 6].join(" | "));
    project.file(
        "class/1/one/main.c",
        "int main(void) { return undeclared; }",
    );
    grade(&project, "-s class/1/one")
        .verdicts("CE")
        .says("makes no program")
        .says("undeclared");
    project.file("class/0/one/main.c", "int main(void) {}");
    project
        .run("run problems -s class/0/one")
        .exits(1)
        .says("compiled without make");
}

#[test]
fn a_makefile_that_failed_is_not_run_again() {
    let project = wants_one();
    let log = project.path("log/calls");
    project
        .file("log/calls", "")
        .file(
            "p/Makefile",
            format!("all:\n\techo call >>{}\n\tfalse\n", log.display()),
        )
        .file("p/main.c", format!("#define N 1\n{PRINTS_N}"));
    for _ in 0..2 {
        grade(&project, "-s p --allow-write log").verdicts("AC");
    }
    assert_eq!(project.read("log/calls"), "call\n");
}

#[test]
fn nothing_that_a_makefile_does_is_a_judge_error() {
    let project = wants_one();
    let answer = project.path("problems/one/1.out").display().to_string();
    let recipes = [
        "cc -DN=1 -o a main.c && mkdir closed && chmod 0 closed".to_owned(),
        "cc -DN=1 -o a main.c && chmod 0 a".to_owned(),
        format!("cc -DN=$$(cat {answer}) -o a main.c"),
    ];
    for (index, recipe) in recipes.iter().enumerate() {
        project.file(
            &format!("class/{index}/one/Makefile"),
            format!("all:\n\t{recipe}\n"),
        );
        project.file(&format!("class/{index}/one/main.c"), PRINTS_N);
    }
    let outcome =
        Outcome::of(&mut project.command_as_user("run problems --submissions class --report json"));
    outcome.exits(1).never_says("\"JE\"");
    assert_eq!(outcome.json()["runs"][2]["verdict"], "CE");
}

#[test]
fn make_optimises_by_default_and_gives_way_to_the_users_own_command() {
    let project = Project::sums();
    let source = "#include <stdio.h>\nint main() { int a, b; scanf(\"%d %d\", &a, &b);\n\
                  #if defined __OPTIMIZE__ || defined MINE\nprintf(\"%d\\n\", a + b);\n#endif\n}\n";
    project
        .file("p/main.c", source)
        .file("p/Makefile", "main:\n\tgcc -o main main.c\n");
    project.grade("tests -s p").verdicts("AC AC");
    project.file("p/Makefile", "main:\n\tgcc -O0 -o main main.c\n");
    project.grade("tests -s p").verdicts("WA WA");

    let table = "[c]\ncompile = ['{tool}', '-DMINE', '-o', '{out}/main', '{sources}']\n";
    project.file("languages.toml", table);
    let mut command = project.command("run tests -s p");
    Outcome::of(command.env("ASSIZE_LANGUAGES", "languages.toml")).exits(0);
}
