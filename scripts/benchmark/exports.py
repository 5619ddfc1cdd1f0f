"""How the time and memory for a platform's export grow with the size of the class."""

import csv
import io
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

from .timing import Bench, Contender, print_header, print_row, show_time

SIZES = (200, 2000)
CASES = 5
# For each platform: the name of a student's file, the sheet's headings, and a student's row.
PLATFORMS = {
    "Moodle": (
        "Student {n}_{n}_assignsubmission_file/{file}",
        "Identifier,Full name,Maximum Grade,Grade",
        "Participant {n},Student {n},10.00,",
    ),
    "Canvas": (
        "student{n}_{n}_9{n}_{file}",
        "Student,ID,Section,HW1 (1)\nPoints Possible,,,10.00",
        "Student {n},{n},A,",
    ),
    "Blackboard": (
        "HW1_s{n}_attempt_2026-10-01-12-00-00_{file}",
        "Last Name,First Name,Username,HW1 [Total Pts: 10 Score] |1",
        "{n},Student,s{n},",
    ),
}


def is_wrong(student: int) -> bool:
    return student % 4 == 0


def write_export(path: Path, name: str, size: int) -> None:
    """No two programs are the same. Every fifth is in a zip, beside a file that is not graded."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as export:
        for n in range(1, size + 1):
            source = f"# {n}\nread -r a b\necho $((a + b + {int(is_wrong(n))}))\n"
            if n % 5 == 0:
                packed = io.BytesIO()
                with zipfile.ZipFile(packed, "w") as own:
                    own.writestr("work/main.sh", source)
                    own.writestr("work/notes.txt", "")
                export.writestr(name.format(n=n, file="work.zip"), packed.getvalue())
            else:
                export.writestr(name.format(n=n, file="main.sh"), source)


def contender(bench: Bench, platform: str, size: int) -> Contender:
    name, headings, row = PLATFORMS[platform]
    top = bench.scratch / f"{platform}-{size}"
    top.mkdir()
    students = range(1, size + 1)
    write_export(top / "export.zip", name, size)
    (top / "sheet.csv").write_text("\n".join([headings, *(row.format(n=n) for n in students)]))

    def start_afresh() -> None:
        for folder in (bench.scratch / "cache", top / "feedback"):
            shutil.rmtree(folder, ignore_errors=True)

    def is_right(_status: int, _printed: bytes) -> bool:
        rows = list(csv.reader((top / "worksheet").read_text().splitlines()))
        grades = [cells[-1] for cells in rows[-size:]]
        pages = len(list((top / "feedback").rglob("*.html")))
        return pages == size and grades == ["0" if is_wrong(n) else "10" for n in students]

    command: list[str | Path] = [bench.assize, "run", bench.scratch / "sum"]
    command += ["--submissions", top / "export.zip", "--worksheet", top / "sheet.csv"]
    command += [f"--report={it}={top / it}" for it in ("worksheet", "feedback", "html", "csv")]
    return Contender(str(size), command, is_right, before=start_afresh)


def run(bench: Bench) -> None:
    (bench.scratch / "sum").mkdir()
    for case in range(CASES):
        (bench.scratch / f"sum/{case}.in").write_text(f"{case} 1\n")
        (bench.scratch / f"sum/{case}.out").write_text(f"{case + 1}\n")
    print_header(["Export", *(f"{size:,} students" for size in SIZES), "Time", "Memory"])
    for platform in PLATFORMS:
        small, large = bench.race([contender(bench, platform, n) for n in SIZES], 3).values()
        cells = [f"{show_time(it.seconds)}, {it.mib:.0f} MiB" for it in (small, large)]
        ratios = [f"{large.seconds / small.seconds:.1f}×", f"{large.mib / small.mib:.1f}×"]
        print_row([platform, *cells, *ratios])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run(Bench(Path(sys.argv[1]), Path(scratch), Path(scratch), runs=3))
