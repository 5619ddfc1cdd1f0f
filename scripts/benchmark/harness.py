"""The harness against the floor and the peers, with 2 jobs."""

import json
import random
import shutil
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from .timing import HERE, Bench, Contender, Measure, print_header, print_row, show_time

PEERS = ["toster", "online-judge-tools", "problemtools"]
LARGE = 20_000_000


@dataclass
class Work:
    """Cases that differ only in their first line. The solution copies its input, so that is its output."""

    title: str
    cases: int
    output: bytes
    answer: bytes
    tolerance: str | None = None


def write_pairs(folder: Path, cases: int, output: bytes, answer: bytes, suffix: str) -> Path:
    folder.mkdir(parents=True)
    for number in range(cases):
        # assize and problemtools would run only one of several identical cases.
        first_line = b"%d\n" % number
        (folder / f"{number}.in").write_bytes(first_line + output)
        (folder / f"{number}.{suffix}").write_bytes(first_line + answer)
    return folder


def floor(bench: Bench, folder: Path, cases: int) -> Contender:
    return Contender("floor", [bench.build("floor"), bench.build("copy"), folder, str(cases), "2"])


def assize(bench: Bench, folder: Path, tolerance: str | None = None) -> Contender:
    checker = f"float:{tolerance}" if tolerance else "tokens"
    flags = ["-j", "2", "--sandbox", "required", "--checker", checker]
    return Contender("assize", [bench.assize, "run", folder, "-s", bench.build("copy"), *flags])


def toster(bench: Bench, folder: Path, cases: int) -> Contender:
    return Contender(
        "toster",
        [bench.tools / "bin/toster", "--io", folder, bench.build("copy")],
        # It exits with 0 whatever it finds.
        lambda _, printed: f"Results: {cases} correct".encode() in printed,
        env={"RAYON_NUM_THREADS": "2", "NO_COLOR": "1"},
    )


def oj(bench: Bench, folder: Path, work: Work) -> Contender:
    # With this file fresh, it does not look for updates.
    cache = bench.scratch / "oj/online-judge-tools/pypi.json"
    cache.parent.mkdir(parents=True, exist_ok=True)
    seen = {"time": int(time.time()), "version": "0.0.0"}
    cache.write_text(json.dumps({"online-judge-tools": seen, "online-judge-api-client": seen}))
    # Its default, an exact match that forgives CRLF, is its fastest mode.
    flags = ["-e", work.tolerance] if work.tolerance else []
    command: list[str | Path] = [
        bench.tools / "peers/bin/oj",
        "test",
        "-c",
        bench.build("copy"),
        "-d",
        folder,
    ]
    env = {"XDG_CACHE_HOME": str(bench.scratch / "oj")}
    return Contender("online-judge-tools", [*command, "-j", "2", "-s", *flags], env=env)


def problemtools(bench: Bench, package: Path, work: Work) -> Contender:
    write_pairs(package / "data/secret", work.cases, work.output, work.answer, "ans")
    (package / "submissions/accepted").mkdir(parents=True)
    shutil.copy(HERE / "copy.c", package / "submissions/accepted")
    flags = f"validator_flags: float_tolerance {work.tolerance}\n" if work.tolerance else ""
    (package / "problem.yaml").write_text(f"name: Copy\nlimits:\n  output: 64\n{flags}")
    return Contender(
        "problemtools",
        [
            bench.tools / "peers/bin/verifyproblem",
            package,
            "-p",
            "submissions",
            "-j",
            "2",
            "-t",
            "5",
        ],
        lambda _, printed: b"OK: AC" in printed,
    )


def contenders(bench: Bench, work: Work) -> list[Contender]:
    top = bench.scratch / "cases"
    shutil.rmtree(top, ignore_errors=True)
    pairs = write_pairs(top / "pairs", work.cases, work.output, work.answer, "out")
    # The floor only compares bytes, so it gets answers that are the output itself.
    same = write_pairs(top / "same", work.cases, work.output, work.output, "out")
    return [
        floor(bench, same, work.cases),
        assize(bench, pairs, work.tolerance),
        *([] if work.tolerance else [toster(bench, pairs, work.cases)]),
        oj(bench, pairs, work),
        problemtools(bench, top / "package", work),
    ]


def check_that_all_can_say_no(bench: Bench) -> None:
    wrong = contenders(bench, Work("", 2, b"1\n", b"2\n"))
    wrong[0] = floor(bench, bench.scratch / "cases/pairs", 2)
    for contender in wrong:
        if bench.once(contender)[1]:
            sys.exit(f"{contender.name} accepted a wrong output")


def workloads() -> list[Work]:
    rng = random.Random(1)
    integers = "".join(f"{rng.randrange(10**9)}\n" for _ in range(LARGE // 10)).encode()
    reals = [rng.uniform(1, 1000) for _ in range(LARGE // 13)]
    longer = "".join(f"{real:.8f}\n" for real in reals).encode()
    shorter = "".join(f"{real:.7f}\n" for real in reals).encode()
    return [
        Work("1,000 tiny cases", 1000, b"42\n", b"42\n"),
        Work("10 outputs of 20 MB, identical", 10, integers, integers),
        Work("the same, CRLF expected", 10, integers, integers.replace(b"\n", b"\r\n")),
        Work("the same size, `float:1e-6`, all spelled differently", 10, longer, shorter, "1e-6"),
        Work("one tiny case, start to exit", 1, b"42\n", b"42\n"),
    ]


def against(measure: Measure | None, base: Measure) -> str:
    if measure is None:
        return "cannot"
    ratio = measure.seconds / base.seconds
    return (
        f"{show_time(measure.seconds)} ({ratio:.{2 if ratio < 10 else 1 if ratio < 20 else 0}f}×)"
    )


def against_peers(bench: Bench) -> None:
    check_that_all_can_say_no(bench)
    print_header(["Work", "Floor", "assize", "Its peak", *PEERS])
    for work in workloads():
        found = bench.race(contenders(bench, work))
        base, own = found["floor"], found["assize"]
        peers = [against(found.get(peer), base) for peer in PEERS]
        ours = [against(own, base), f"{own.mib:.0f} MiB"]
        print_row([work.title, show_time(base.seconds), *ours, *peers])


def scale(bench: Bench) -> None:
    entries = []
    for cases in [10_000, 100_000]:
        folder = write_pairs(bench.scratch / str(cases), cases, b"42\n", b"42\n", "out")
        for contender in [floor(bench, folder, cases), assize(bench, folder)]:
            contender.name += str(cases)
            entries.append(contender)
    found = bench.race(entries, runs=3)
    print_header(["Grader", "10,000 tiny cases", "100,000", "Its peak"])
    for name in ["floor", "assize"]:
        few, many = found[f"{name}10000"], found[f"{name}100000"]
        print_row([name, show_time(few.seconds), against(many, few), f"{many.mib:.0f} MiB"])
