"""The work that people wait for: compiling, and cases that need not run."""

import shutil
from pathlib import Path

from .timing import HERE, Bench, Contender, print_header, print_row, show_time

STUDENTS = 40
SOURCES = HERE / "sources"
SORTING = (SOURCES / "sorting.cpp").read_text()


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def sorting_cases(folder: Path) -> Path:
    for size in range(1, 4):
        numbers = [str(number) for number in range(size * 3, 0, -1)]
        write(folder / f"{size}.in", f"{len(numbers)}\n{' '.join(numbers)}\n")
        write(folder / f"{size}.out", " ".join(reversed(numbers)) + "\n")
    return folder


def grader(
    bench: Bench, binary: Path, name: str, arguments: list[str | Path], *, cold: bool
) -> Contender:
    """A run with a cache of its own, which is emptied every time if it is to be cold."""
    cache = bench.scratch / f"cache-{name}"

    def empty_cache() -> None:
        if cold:
            shutil.rmtree(cache, ignore_errors=True)

    command = [binary, *arguments, "-j", "2", "--sandbox", "required"]
    return Contender(name, command, env={"ASSIZE_CACHE_DIR": str(cache)}, before=empty_cache)


def compare(bench: Bench, title: str, bases: list[Contender], own: Contender, runs: int) -> None:
    """Prints a row for each of the bases."""
    found = bench.race([*bases, own], runs)
    for base in bases:
        old, new = found[base.name].seconds, found[own.name].seconds
        shown = title if base is bases[0] else ""
        print_row([shown, base.name, show_time(old), f"{show_time(new)} ({new / old:.2f}×)"])


def against_first_release(
    bench: Bench, title: str, arguments: list[str | Path], *, cold: bool, runs: int
) -> None:
    old = grader(bench, bench.tools / "first/assize", "0eb4425", arguments, cold=cold)
    new = grader(bench, bench.assize, "assize", arguments, cold=cold)
    for contender in [] if cold else [old, new]:
        bench.once(contender)
    compare(bench, title, [old], new, runs)


def save_to_verdict(bench: Bench) -> None:
    tests, source = sorting_cases(bench.scratch / "one/tests"), bench.scratch / "one/sol.cpp"
    saves = iter(range(10**6))

    def save() -> None:
        write(source, f"{SORTING}int save = {next(saves)};\n")

    def compiler(line: str) -> Contender:
        command: list[str | Path] = [*line.split(), source, "-o", source.with_suffix("")]
        return Contender(f"`{line}`", command, before=save)

    plain = [compiler("g++ -O2"), compiler("g++ -O2 -std=gnu++20")]
    arguments: list[str | Path] = ["run", tests, "-s", source]
    warm = grader(bench, bench.assize, "warm", arguments, cold=False)
    warm.before = save
    for _ in range(3):
        bench.once(warm)
    compare(bench, "save to verdict: a changed C++ file, 3 cases", plain, warm, 9)
    cold = grader(bench, bench.assize, "cold", arguments, cold=True)
    compare(bench, "the same with an empty cache", plain, cold, 9)


def whole_class(bench: Bench) -> None:
    top = bench.scratch / "course"
    problem = sorting_cases(top / "sorting")
    for student in range(STUDENTS):
        write(top / f"class/s{student}/sorting.cpp", f"{SORTING}int student = {student};\n")
    title = f"a class of {STUDENTS} such files, with an empty cache"
    arguments: list[str | Path] = ["run", problem, "--submissions", top / "class"]
    against_first_release(bench, title, arguments, cold=True, runs=1)


def polygon(bench: Bench) -> None:
    package = bench.scratch / "polygon"
    shutil.copytree(SOURCES / "polygon", package)
    shutil.copy(next((bench.tools / "testlib").rglob("testlib.h")), package / "files")
    title = "`verify` on a Polygon package with five testlib programs, with an empty cache"
    against_first_release(bench, title, ["verify", package], cold=True, runs=3)


def kattis(folder: Path, submission: str, source: str, limit: float) -> Path:
    write(folder / "problem.yaml", f"name: Copy\nlimits:\n  time_limit: {limit}\n")
    write(folder / "submissions" / submission, (SOURCES / source).read_text())
    for number in range(30):
        for end in ["in", "ans"]:
            write(folder / f"data/secret/a/{number}.{end}", f"{number}\n")
    return folder


def links(bench: Bench) -> None:
    package = kattis(bench.scratch / "links", "accepted/count.c", "count.c", 5)
    (package / "data/secret/b").mkdir()
    for file in (package / "data/secret/a").iterdir():
        (package / "data/secret/b" / file.name).symlink_to(f"../a/{file.name}")
    title = "60 cases, of which 30 are links to the others"
    against_first_release(bench, title, ["run", package], cold=False, runs=5)


def lazy(bench: Bench) -> None:
    package = kattis(bench.scratch / "lazy", "time_limit_exceeded/spin.c", "spin.c", 0.5)
    without = grader(bench, bench.assize, "the same without it", ["run", package], cold=False)
    own = grader(bench, bench.assize, "lazy", ["run", package, "--lazy"], cold=False)
    compare(bench, "`--lazy` on a solution declared TLE, slow on all 30 cases", [without], own, 3)


def run(bench: Bench) -> None:
    print_header(["Work", "Against", "Its time", "assize"])
    for part in [save_to_verdict, whole_class, polygon, links, lazy]:
        part(bench)
