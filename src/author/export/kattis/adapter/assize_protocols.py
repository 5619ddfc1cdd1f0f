"""Reads what a checker or an interactor answered, in each protocol that assize knows.

Anything that is no clear answer is a JuryError: a crash must not pass for a rejection.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from math import floor, isfinite
from pathlib import Path
from typing import Callable

# Allows for scores that were printed with few digits.
SLACK = 1e-6
STACK_TRACE = re.compile(
    r'Traceback \(most recent call last\):|Exception in thread "|^goroutine |^Node\.js v|^    at ',
    re.MULTILINE,
)
TESTLIB_REJECTION = re.compile(
    r"\Awrong |^wrong answer|^wrong output|^unexpected eof", re.MULTILINE
)


class JuryError(Exception):
    """The jury's program failed. The message completes "the checker ..."."""


@dataclass
class Result:
    """The share of the points that is earned, which is None for a rejection."""

    share: float | None
    # What the program gave, if it counts in points.
    points: float | None = None


ACCEPTED, REJECTED = Result(1), Result(None)


@dataclass
class Reply:
    status: int
    stdout: str
    stderr: str
    feedback: Path
    output: Path
    # What testlib's `points N` measures.
    scale: str
    # The points that the checker takes the case to be worth, if they are bounded.
    worth: float | None

    def quotes(self, phrase: str) -> bool:
        """Whether the solution printed these words, so that the checker may only repeat them."""
        printed = self.output.read_bytes().decode("utf-8", "replace")
        return re.sub(r"\s+", " ", phrase) in f" {' '.join(printed.split())} "

    def says(self, pattern: re.Pattern[str]) -> bool:
        return any(not self.quotes(phrase) for phrase in set(pattern.findall(self.stderr)))

    def own_score(self, scores: list[tuple[float, str]]) -> float:
        """The first score whose words are no quotation, or else the lowest."""
        if len({value for value, _ in scores}) > 1:
            for value, phrase in list(dict.fromkeys(scores))[:100]:
                if not self.quotes(phrase):
                    return value
        return min(value for value, _ in scores)

    def require_success(self) -> None:
        if self.status != 0:
            raise JuryError(f"exited with status {self.status}")

    def rejection(self) -> Result:
        if self.says(STACK_TRACE) and not self.says(TESTLIB_REJECTION):
            raise JuryError("crashed")
        return REJECTED


def full_score(worth: float | None) -> float:
    return worth or 100


def as_number(word: str) -> float | None:
    try:
        return float(word) if isfinite(float(word)) else None
    except ValueError:
        return None


def number(word: str) -> float:
    value = as_number(word)
    if value is None:
        raise JuryError(f"gave {word.strip()[:40]!r} where a score was due")
    return value


def share(fraction: float) -> Result:
    if not 0 <= fraction <= 1 + SLACK:
        raise JuryError(f"gave {fraction} times the full score")
    return Result(min(fraction, 1))


def share_or_wrong(fraction: float) -> Result:
    return REJECTED if fraction == 0 else share(fraction)


def points(given: float, worth: float | None) -> Result:
    if worth == 0:
        return ACCEPTED
    if worth is None or abs(given / worth - 1) <= SLACK:
        return Result(1, given)
    return Result(share(given / worth).share, given)


def stated(reply: Reply, pattern: str) -> list[tuple[float, str]]:
    """The numbers on stderr that `pattern` finds, the last first; those that start a line, if any."""
    found = re.findall(f"^({pattern})", reply.stderr.lstrip(), re.MULTILINE)
    found = found or re.findall(f"({pattern})", reply.stderr)
    return [(number(word), phrase) for phrase, word in found[::-1] if as_number(word) is not None]


def testlib(reply: Reply) -> Result:
    partial = [
        (percent, phrase)
        for percent, phrase in stated(reply, r"partially correct \( *([^)]*)")
        if percent >= 0 and reply.status in (int(percent), int(percent) + 50)
        if not (reply.status in (0, 1, 2, 3, 4, 7, 8) and reply.quotes(phrase))
        or (reply.status == 0 and not reply.says(re.compile("^ok", re.MULTILINE)))
    ]
    if partial:
        return share_or_wrong(reply.own_score(partial) / 100)
    if reply.status == 0:
        return ACCEPTED
    if reply.status in (1, 2):
        return reply.rejection()
    if reply.status in (4, 8):
        return REJECTED
    scores = stated(reply, r"points +(\S+)")
    if reply.status != 7 or not scores:
        raise JuryError(f"exited with status {reply.status}")
    value = reply.own_score(scores)
    if value == 0:
        return REJECTED
    if value < 0:
        raise JuryError(f"gave {value} points")
    if reply.scale == "uncapped":
        return points(value, reply.worth and max(reply.worth, value))
    if reply.scale == "absolute":
        return points(value, reply.worth)
    is_fraction = reply.scale == "fraction" or (reply.scale != "percent" and value <= 1)
    return share(value if is_fraction else value / 100)


def kattis(reply: Reply) -> Result:
    score, multiplier = reply.feedback / "score.txt", reply.feedback / "score_multiplier.txt"
    written = [file for file in (score, multiplier) if file.exists()]
    if reply.status not in (42, 43) or len(written) > (reply.status == 42):
        raise JuryError(f"exited with status {reply.status} and {len(written)} score files")
    if not written:
        return ACCEPTED if reply.status == 42 else REJECTED
    value = number(written[0].read_text(errors="replace"))
    written[0].unlink()
    if written == [score]:
        return points(value, reply.worth)
    if reply.worth is None:
        raise JuryError("wrote score_multiplier.txt, but the score has no maximum")
    return share(value) if reply.worth else ACCEPTED


def cms(reply: Reply) -> Result:
    reply.require_success()
    first, *later = [line.strip() for line in reply.stdout.split("\n")]
    found = [(as_number(line), f" {line} ") for line in [first, *later[::-1]]]
    scores = [(it, line) for it, line in found if it is not None and 0 <= it <= 1 + SLACK]
    return share_or_wrong(reply.own_score(scores) if scores else number(first))


def sio2(reply: Reply) -> Result:
    if reply.status in (-13, 141) and not reply.stdout.strip():
        return REJECTED
    if reply.status not in (0, 1, 2) or not reply.stdout.strip():
        raise JuryError(f"exited with status {reply.status} and no verdict")
    if reply.status != 0:
        reply.rejection()
    lines = [line.strip() for line in reply.stdout.split("\n")]
    # The verdict is the first line, unless that is debug output or a quotation.
    if lines[0] not in ("OK", "WRONG") or reply.quotes(lines[0]):
        if "WRONG" in lines and not reply.quotes("WRONG"):
            return REJECTED
        if "OK" in lines and not reply.quotes("OK"):
            lines = lines[lines.index("OK") :]
    if lines[0] != "OK" or (reply.status != 0 and reply.quotes("OK")):
        return REJECTED
    if reply.status == 2:
        raise JuryError("exited with status 2")
    if len(lines) < 3 or not lines[2]:
        return ACCEPTED
    above, _, below = lines[2].partition("/")
    if as_number(above) is None and reply.quotes(f" {lines[2]} "):
        return ACCEPTED
    return share(number(above) / number(below or "1") / 100)


def dmoj(reply: Reply) -> Result:
    if reply.status == 1:
        return reply.rejection()
    reply.require_success()
    return ACCEPTED


def coci(reply: Reply) -> Result:
    if reply.status != 7:
        return testlib(reply)
    found = re.findall(r"^partial ([\d.]+)/([\d.]+)\s*$", reply.stderr, re.MULTILINE)
    if not found:
        raise JuryError("exited with status 7, but printed no `partial A/B`")
    return share_or_wrong(min(number(above) / number(below) for above, below in found))


def peg(reply: Reply) -> Result:
    by_status = dmoj(reply)
    numbers = [as_number(line) for line in reply.stdout.split("\n")]
    shares = [a / b for a, b in zip(numbers, numbers[1:]) if a and b and a / b > 0]
    return share(shares[0]) if shares else by_status


def hustoj(reply: Reply) -> Result:
    return ACCEPTED if reply.status == 0 else reply.rejection()


def lemon(reply: Reply) -> Result:
    reply.require_success()
    earned = floor(number((reply.feedback / "score").read_text(errors="replace")))
    return share_or_wrong(earned / full_score(reply.worth))


def syzoj(reply: Reply) -> Result:
    reply.require_success()
    return share_or_wrong(number(reply.stdout) / 100)


def uoj(reply: Reply) -> Result:
    word, score = [*reply.stderr.split(), "", ""][:2]
    if word in ("", "FAIL"):
        raise JuryError("gave no verdict")
    if word == "points":
        return share_or_wrong(number(score))
    return ACCEPTED if word == "ok" else reply.rejection()


PROTOCOLS: dict[str, Callable[[Reply], Result]] = {
    decode.__name__: decode
    for decode in (testlib, kattis, cms, sio2, dmoj, coci, peg, hustoj, lemon, syzoj, uoj)
}
