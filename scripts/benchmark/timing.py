"""Times commands side by side."""

import os
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).parent
# Unless a race names its number of runs, a contender that takes longer than this gets only three.
SLOW_SECONDS = 2.0


@dataclass
class Contender:
    name: str
    command: Sequence[str | Path]
    # Given the wait status and all that it printed, says whether its answer was right.
    is_right: Callable[[int, bytes], bool] = lambda status, _: status == 0
    stdin: Path = Path(os.devnull)
    env: dict[str, str] = field(default_factory=dict)
    # Done ahead of each run, and not timed.
    before: Callable[[], None] = lambda: None


@dataclass
class Measure:
    seconds: float
    mib: float


@dataclass
class Bench:
    assize: Path
    tools: Path
    scratch: Path
    runs: int

    def build(self, name: str) -> Path:
        """Compiles one of the C programs beside this file, statically."""
        program = self.scratch / name
        if not program.exists():
            subprocess.run(["gcc", "-O2", "-static", "-o", program, HERE / f"{name}.c"], check=True)
        return program

    def once(self, contender: Contender) -> tuple[Measure, bool]:
        """One run, and whether its answer was right."""
        contender.before()
        figures, printed = self.scratch / "figures", self.scratch / "printed"
        env = os.environ | {"ASSIZE_CACHE_DIR": str(self.scratch / "cache")} | contender.env
        with contender.stdin.open("rb") as stdin, printed.open("wb") as out:
            command = [self.build("measure"), figures, *contender.command]
            subprocess.run(command, stdin=stdin, stdout=out, stderr=out, env=env, check=True)
        seconds, kib, status = figures.read_text().split()
        is_right = contender.is_right(int(status), printed.read_bytes())
        return Measure(float(seconds), int(kib) / 1024), is_right

    def race(self, contenders: Sequence[Contender], runs: int = 0) -> dict[str, Measure]:
        """Runs each in turn, again and again: the median time, and the highest peak."""
        measures: dict[str, list[Measure]] = {contender.name: [] for contender in contenders}
        # Writing out what was just generated would otherwise run beside the first rounds.
        os.sync()
        for _ in range(runs or self.runs):
            for contender in contenders:
                own = measures[contender.name]
                if not runs and len(own) >= 3 and own[0].seconds > SLOW_SECONDS:
                    continue
                measure, is_right = self.once(contender)
                if not is_right:
                    printed = (self.scratch / "printed").read_text(errors="replace")
                    sys.exit(f"{contender.name} gave a wrong answer:\n{printed[-2000:]}")
                own.append(measure)
        return {
            name: Measure(statistics.median(m.seconds for m in own), max(m.mib for m in own))
            for name, own in measures.items()
        }


def show_time(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_row(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(cells: Sequence[str]) -> None:
    print()
    print_row(cells)
    print("|" + "---|" * len(cells))
