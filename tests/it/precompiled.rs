//! Precompiled headers are made when they pay, and change nothing but the time of a build.

use std::cell::Cell;
use std::fs;
use std::path::PathBuf;

use crate::common::{LANGUAGES, Outcome, Project};

/// The quickest header that is precompiled, and one beside it to print with.
const INCLUDES: &str = "#include <limits>\n#include <cstdio>\n";
/// Prints what the case expects only if it was built with a precompiled header.
const TELLS: &str = "int main() { std::printf(\"%d\", WITH_HEADER); }\n";

/// A project whose compiler tells a source whether it is given a header.
struct Watched {
    project: Project,
    saves: Cell<usize>,
}

impl Watched {
    fn new() -> Self {
        let project = Project::new();
        let compiler = r#"#!/bin/sh
case "$*" in
*c++-header*) exec g++ "$@" ;;
*-include*) exec g++ "$@" -DWITH_HEADER=1 ;;
*) exec g++ "$@" -DWITH_HEADER=0 ;;
esac
"#;
        (project
            .case("tests/1", "", "1")
            .executable("my++", compiler))
        .file(LANGUAGES, "[cpp]\ntools = ['./my++']\n");
        let saves = Cell::new(0);
        Self { project, saves }
    }

    /// With the header for [`INCLUDES`] in its cache.
    fn warm() -> Self {
        let watched = Self::new();
        watched.usual("").verdicts("WA");
        watched.usual("").verdicts("AC");
        watched
    }

    /// Writes `source` to `file`, changed so that no earlier build serves.
    fn save(&self, file: &str, source: &str) {
        let number = self.saves.replace(self.saves.get() + 1);
        self.project.file(file, format!("{source}// {number}\n"));
    }

    fn grade(&self, source: &str, flags: &str) -> Outcome {
        self.save("sol.cpp", source);
        self.project.grade(&format!("tests -s sol.cpp {flags}"))
    }

    fn usual(&self, flags: &str) -> Outcome {
        self.grade(&format!("{INCLUDES}{TELLS}"), flags)
    }

    /// Saves each source, and returns the flags that name them.
    fn save_all(&self, sources: &[String]) -> String {
        let save = |(index, source): (usize, &String)| {
            self.save(&format!("s{index}.cpp"), source);
            format!(" -s s{index}.cpp")
        };
        sources.iter().enumerate().map(save).collect()
    }

    fn headers(&self) -> Vec<PathBuf> {
        let items = walkdir::WalkDir::new(self.project.cache()).into_iter();
        let paths = items.flatten().map(walkdir::DirEntry::into_path);
        let is_header = |path: &PathBuf| path.extension().is_some_and(|it| it == "gch");
        paths.filter(is_header).collect()
    }
}

#[test]
fn the_second_save_makes_a_header_for_its_flags() {
    let watched = Watched::warm();
    let dressed = "\u{feff}// a\r\n/* b\r\n*/ # include \"limits\" // c\r\n#include<cstdio>\r\n";
    let lines = "static_assert(__LINE__ == 5);\r\n";
    (watched.grade(&format!("{dressed}{lines}{TELLS}"), "")).verdicts("AC");
    watched.usual("--flags -lm").verdicts("AC");
    assert_eq!(watched.headers().len(), 1);
    watched.usual("--flags -std=c++14").verdicts("WA");
    watched.usual("--flags -std=c++14").verdicts("AC");
    assert_eq!(watched.headers().len(), 2);
}

#[test]
fn runs_side_by_side_make_one_header_for_what_their_sources_share() {
    let watched = Watched::new();
    let ending = |name| format!("{INCLUDES}#include <{name}>\n{TELLS}");
    let named = watched.save_all(&["cctype", "climits", "cfloat", "cerrno"].map(ending));
    let line = format!("run tests {named} -j 2 --report json");
    let runs = [(); 2].map(|()| watched.project.command(&line).spawn().unwrap());
    for run in runs {
        Outcome::after(run).verdicts("AC | AC | AC | AC");
    }
    assert_eq!(watched.headers().len(), 1);
}

#[test]
fn a_source_that_could_tell_the_difference_gets_no_header() {
    let watched = Watched::warm();
    for start in ["#define NDEBUG\n", "#pragma GCC optimize(1)\n", "int x;\n"] {
        (watched.grade(&format!("{start}{INCLUDES}{TELLS}"), "")).verdicts("WA");
    }
    let lacks = "#include <cstdio>\nstd::numeric_limits<int> x;\n";
    for start in ["", "// \\\n#include <limits>\n"] {
        (watched.grade(&format!("{start}{lacks}{TELLS}"), "")).verdicts("CE");
    }
}

#[test]
fn a_local_header_with_a_standard_name_is_the_one_that_is_used() {
    let watched = Watched::warm();
    let (project, source) = (
        &watched.project,
        format!("{INCLUDES}int main() {{ std::printf(OWN); }}\n"),
    );
    // The library's `cstdio` includes this one.
    let own = "#include_next <stdio.h>\n#ifndef _STDIO_H\n#error\n#endif\n#define OWN \"1\"\n";
    let source = source.replace("OWN", "WITH_HEADER ? \"\" : OWN");
    project.file("lib/stdio.h", own).file("folder/stdio.h", own);
    watched.save("folder/main.cpp", &source);
    project.grade("tests -s folder").verdicts("AC");
    watched.save("sol.cpp", &source);
    let mut command = project.command("run tests -s sol.cpp --report json");
    Outcome::of(command.env("CPATH", project.path("lib"))).verdicts("AC");

    let (library, own) = (project.path("other"), "#define OWN \"1\"\n");
    project.file("other/limits", own);
    let flag = format!("--flags -I{} --allow-read other", library.display());
    for flags in ["--include other", &flag] {
        watched.grade(&source, flags).verdicts("AC");
    }
    watched.usual("").verdicts("AC");
}

#[test]
fn the_compiler_says_what_it_would_without_a_header() {
    let (warm, cold) = (Watched::warm(), Watched::new());
    let main = "int main() { std::printf(\"1\"); }\n";
    for (body, mark) in [
        ("int f() {}\n", "sol.cpp:3:"),
        ("#define EOF 7\n", "included from"),
        (
            "int x = std::numeric_limits<int>::max(1);\n",
            "included from",
        ),
    ] {
        let said = [&warm, &cold].map(|watched| {
            watched.save("sol.cpp", &format!("{INCLUDES}{body}{main}"));
            let mut command = watched.project.command("try sol.cpp tests/1.in");
            // A cache this small gets no headers.
            let size = if watched.headers().is_empty() {
                "1M"
            } else {
                "1G"
            };
            let outcome = Outcome::of(command.env("ASSIZE_CACHE_SIZE", size));
            let lines = outcome.says(mark).stderr.lines();
            let from_compiler = lines.filter(|it| it.contains(".cpp:") || it.contains("/usr/"));
            Vec::from_iter(from_compiler.map(str::to_owned))
        });
        assert_eq!(said[0], said[1]);
    }
    assert!(cold.headers().is_empty());
}

#[test]
fn a_crash_under_debug_is_still_traced_to_its_line() {
    let watched = Watched::new();
    let source = format!(
        "{INCLUDES}int main() {{\n  int *p = new int[1];\n  delete[] p;\n  return WITH_HEADER ? *p : 0;\n}}\n"
    );
    watched.grade(&source, "--debug").verdicts("WA");
    let outcome = watched.grade(&source, "--debug");
    outcome.verdicts("RE").says("sol.cpp:6");
    outcome.never_says("assize-prefix");
}

#[test]
fn a_header_that_is_damaged_or_gone_is_never_a_compile_error() {
    let watched = Watched::warm();
    let header = &watched.headers()[0];
    let whole = fs::read(header).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2..].fill(0xff);
    for damaged in [&whole[..whole.len() / 2], &flipped] {
        fs::write(header, damaged).unwrap();
        watched.usual("").verdicts("AC");
    }
    fs::remove_file(header).unwrap();
    watched.usual("").verdicts("AC");

    // This compiler makes headers that it cannot use.
    let compiler = watched.project.read("my++");
    let broken = compiler.replace("-DWITH_HEADER=1", "-fno-exceptions -std=c++11");
    watched.project.executable("my++", broken);
    for _ in 0..2 {
        watched.usual("").verdicts("WA");
    }
    assert_eq!(watched.headers().len(), 2);
}

#[test]
fn a_build_depends_on_the_files_inside_its_header() {
    let watched = Watched::new();
    let (project, library) = (
        &watched.project,
        watched.project.beside("toolchain/include"),
    );
    let compiler = project.read("my++");
    let compiler = compiler.replace("g++", &format!("g++ -isystem {}", library.display()));
    let guarded = |text| format!("#ifndef OWN_LIMITS\n#define OWN_LIMITS\n{text}\n#endif\n");
    let table = "[cpp]\ntools = ['../toolchain/bin/my++']\n";
    (project.executable("../toolchain/bin/my++", compiler))
        .file(LANGUAGES, table)
        .file("../toolchain/include/limits", guarded("#include <inner.h>"))
        .file("../toolchain/include/inner.h", "#define FACTOR 1\n");
    let source = format!("{INCLUDES}{}", TELLS.replace("WITH_", "FACTOR * WITH_"));
    watched.grade(&source, "").verdicts("WA");
    watched.grade(&source, "").verdicts("AC");
    project.file("../toolchain/include/inner.h", "#define FACTOR 22\n");
    project.case("tests/1", "", "22");
    project.grade("tests -s sol.cpp").verdicts("AC");
}

#[test]
fn testlib_is_shared_only_between_programs_with_the_same_text_of_it() {
    let watched = Watched::new();
    let testlib = |number| {
        let body = format!("#include <cstdio>\nint answer() {{ return {number}; }}");
        format!("/* A library. */\n#ifndef _TESTLIB_H_\n#define _TESTLIB_H_\n{body}\n#endif\n")
    };
    let main = TELLS.replace("WITH_HEADER", "WITH_HEADER * answer()");
    let sources = ["\"testlib.h\"", "<testlib.h>"].repeat(3);
    let sources = Vec::from_iter(sources.iter().map(|it| format!("#include {it}\n{main}")));
    let project = watched.project.file("testlib.h", testlib(1));
    let named = watched.save_all(&sources);
    (project.grade(&format!("tests {named}"))).verdicts(&["AC"; 6].join(" | "));

    project
        .file("testlib.h", testlib(7))
        .case("tests/1", "", "7");
    let source = sources[0].replace("WITH_HEADER * ", "");
    watched.grade(&source, "").verdicts("AC");
    assert_eq!(watched.headers().len(), 1);
}

#[test]
fn a_testlib_checker_is_built_without_what_it_never_calls() {
    let project = Project::sums();
    // Only a build that drops `unused` can be linked.
    let testlib = "void absent();\nvoid unused() { absent(); }\nvoid registerTestlibCmd() {}\n";
    let checker = "#include \"testlib.h\"\nint main() { registerTestlibCmd(); }\n";
    project
        .file("testlib.h", testlib)
        .file("check.cpp", checker);
    let line = "run tests -s sum.sh --checker check.cpp";
    (project.run(line)).exits(if cfg!(target_arch = "x86_64") { 0 } else { 2 });
    let replaces_new = "void *operator new(unsigned long) { throw 1; }\n";
    project.file("check.cpp", format!("{checker}{replaces_new}"));
    project.run(line).exits(2).says("absent");
}

#[test]
fn javac_gets_an_archive_of_its_classes_on_the_third_save() {
    let project = Project::new();
    project.case("tests/1", "", "1");
    let archives = || {
        let items = walkdir::WalkDir::new(project.cache()).into_iter().flatten();
        items.filter(|it| it.file_name() == "javac.jsa").count()
    };
    for (save, count) in [(1, 0), (2, 0), (3, 1)] {
        let main = "public static void main(String[] a) { System.out.print(1); }";
        project.file("A.java", format!("class A {{ {main} }} // {save}"));
        project.grade("tests -s A.java").verdicts("AC");
        assert_eq!(archives(), count);
    }
}

/// The installed Go may be older than 1.20, so a script stands for it.
#[test]
fn a_go_build_can_read_the_shared_packages_and_cannot_change_them() {
    let project = Project::new();
    let go = r#"#!/bin/sh
case "$*" in
version) echo go version go1.22.0 linux/amd64 ;;
env*) echo none ;;
*' fmt '*) mkdir "$GOCACHE/ab" && echo shared > "$GOCACHE/ab/fmt-d" ;;
*)
    printf '#!/bin/sh\necho %s\n' "$(cat "$GOCACHE/ab/fmt-d")" > "$4"
    echo changed 2> /dev/null >> "$GOCACHE/ab/fmt-d"
    rm "$GOCACHE/ab/fmt-d" && echo replaced > "$GOCACHE/ab/fmt-d" ;;
esac
"#;
    (project.case("tests/1", "", "shared").executable("go", go))
        .file(LANGUAGES, "[go]\ntools = ['./go']\n")
        .file("a.go", "func main() {}")
        .file("b.go", "func main() { }");
    (project.grade("tests -s a.go -s b.go -j 1")).verdicts("AC | AC");
}
