"""The comparers of assize that the default output validator has no flags for.

Each takes the answer and the output, and returns the share of the points that is earned.
"""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import zip_longest
from math import isfinite
from typing import Any, Callable

Share = float
NUMBER = re.compile(rb"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?")
NAMED_NUMBER = re.compile(rb"[+-]?(?:inf|infinity|nan)", re.IGNORECASE)
PROMPT_END = re.compile("[:?>：？]")


def compare(settings: dict[str, Any], answer: bytes, output: bytes) -> Share:
    """`settings` has the comparer's name, whether it ignores case, and its arguments."""
    arguments = dict(settings)
    comparer = COMPARERS[arguments.pop("name")]
    if arguments.pop("ignore_case"):
        answer, output = folded(answer), folded(output)
    return float(comparer(answer, output, **arguments))


def decoded(text: bytes) -> str:
    return text.decode("utf-8", "surrogateescape")


def folded(text: bytes) -> bytes:
    """Letters are matched one for one, and the dotless i is no small I."""

    def fold(letter: str) -> str:
        capital = letter.upper() if len(letter.upper()) == 1 and letter != "ı" else letter
        return capital.lower() if len(capital.lower()) == 1 else capital

    letters = decoded(text)
    table = {ord(letter): fold(letter) for letter in set(letters)}
    return letters.translate(table).encode("utf-8", "surrogateescape")


def pairwise(wanted: list[bytes], got: list[bytes], same: Callable[[bytes, bytes], bool]) -> bool:
    return len(wanted) == len(got) and all(a == b or same(a, b) for a, b in zip(wanted, got))


def tokens(answer: bytes, output: bytes) -> Share:
    return answer.split() == output.split()


def exact(answer: bytes, output: bytes) -> Share:
    return answer == output


def lines(answer: bytes, output: bytes) -> Share:
    def split(text: bytes) -> list[bytes]:
        return [line.rstrip() for line in text.rstrip().split(b"\n")]

    return split(answer) == split(output)


def line_tokens(answer: bytes, output: bytes, nul_is_blank: bool) -> Share:
    def split(text: bytes) -> list[list[bytes]]:
        text = text.replace(b"\0", b" ") if nul_is_blank else text
        return [line.split() for line in text.rstrip().split(b"\n")]

    return split(answer) == split(output)


def decimals(answer: bytes, output: bytes, tolerance: str) -> Share:
    """Exact on the digits as they are written."""

    def number(token: bytes) -> Fraction | None:
        match = NUMBER.fullmatch(token) if len(token) <= 2048 else None
        if not match or abs(int(match[1] or 0)) > 9999 or not isfinite(float(token)):
            return None
        return Fraction(token.decode())

    def is_near(a: bytes, b: bytes) -> bool:
        wanted, got = number(a), number(b)
        if wanted is None or got is None:
            return False
        return abs(got - wanted) <= Fraction(tolerance) * max(Fraction(1), abs(wanted))

    return pairwise(answer.split(), output.split(), is_near)


def prompts(answer: bytes, output: bytes) -> Share:
    """Each way to take a prompt off a line leads to a place in the answer. One must end there."""

    def spaced(text: bytes) -> str:
        return decoded(b"".join(token + b" " for token in text.split()))

    wanted, places = spaced(answer), {0}
    for line in filter(None, map(spaced, output.split(b"\n"))):
        ends = [mark.end() for mark in PROMPT_END.finditer(line)]
        starts = [0, *ends, *(end + 1 for end in ends if line[end] == " ")]
        rests = [line[start:] for start in starts if len(line) - start <= len(wanted)]
        reached = {at + len(it) for at in places for it in rests if wanted.startswith(it, at)}
        places = set(sorted(reached)[-64:])
    return len(wanted) in places


def kattis(
    answer: bytes,
    output: bytes,
    case_sensitive: bool,
    space_change_sensitive: bool,
    absolute: float | None,
    relative: float | None,
) -> Share:
    def is_near(a: bytes, b: bytes) -> bool:
        if not (NUMBER.fullmatch(a) and NUMBER.fullmatch(b) and isfinite(float(a))):
            return False
        error = abs(float(a) - float(b))
        return (absolute is not None and error <= absolute) or (
            relative is not None and error <= relative * abs(float(a))
        )

    if space_change_sensitive and re.split(rb"\S+", answer) != re.split(rb"\S+", output):
        return 0
    if not case_sensitive:
        answer, output = answer.lower(), output.lower()
    return pairwise(answer.split(), output.split(), is_near)


def testlib_tokens(
    answer: bytes,
    output: bytes,
    only_first: bool,
    any_order: bool,
    yes_no: bool,
    tolerance: float | None,
    relative: bool,
) -> Share:
    def split(text: bytes) -> list[bytes]:
        found = re.findall(rb"[^ \t\r\n]+", text.lower() if yes_no else text)
        return sorted(found) if any_order else found

    def is_near(a: bytes, b: bytes) -> bool:
        if tolerance is None or not (NUMBER.fullmatch(a) and NUMBER.fullmatch(b)):
            return False
        wanted, got, allowed = float(a), float(b), tolerance + 1e-15
        if relative and max(abs(wanted), abs(got)) > 1e300:
            return min(wanted, got) > 1e300 or max(wanted, got) < -1e300
        low, high = sorted([wanted * (1 - allowed), wanted * (1 + allowed)])
        return wanted == got or abs(wanted - got) <= allowed or (relative and low <= got <= high)

    return pairwise(split(answer)[: 1 if only_first else None], split(unmarked(output)), is_near)


def testlib_lines(answer: bytes, output: bytes, spacing_counts: bool) -> Share:
    def content(line: bytes) -> object:
        # testlib drops a CR and keeps whatever follows it, even the end of the file.
        text = re.sub(rb"\r(.|\Z)", lambda it: it[1] or b"\xff", line)
        return text if spacing_counts else text.split()

    wanted, got = re.split(rb"\r?\n", answer), re.split(rb"\r?\n", unmarked(output))
    for _ in range(2):
        if wanted[-1:] == [b""]:
            wanted.pop()
    pairs = zip_longest(wanted, got[: len(wanted)], fillvalue=b"")
    is_all = not b"".join(got[len(wanted) :]).strip(b" \t\r\n")
    return is_all and all(content(a) == content(b) for a, b in pairs)


def unmarked(output: bytes) -> bytes:
    return output[3:] if output.startswith(b"\xef\xbb\xbf") else output


def lf_lines(text: bytes) -> list[bytes]:
    found = text.split(b"\n")
    return found if found[-1] else found[:-1]


def tps(answer: bytes, output: bytes) -> Share:
    def split(text: bytes) -> list[bytes]:
        return [re.sub(rb"\s+", b" ", line.rstrip()) for line in lf_lines(text)]

    return split(answer) == split(output)


def hydro_strict(answer: bytes, output: bytes) -> Share:
    def split(text: bytes) -> list[bytes]:
        return [line.rstrip(b"\r") for line in lf_lines(text)]

    return split(answer) == split(output)


def dmoj_answer(answer: bytes) -> bytes:
    answer = re.sub(rb"\r\n?", b"\n", answer)
    return answer if answer.endswith(b"\n") or not answer else answer + b"\n"


def dmoj_lines(answer: bytes, output: bytes, with_empty: bool = False) -> list[list[bytes]]:
    texts = [re.split(rb"[\r\n]", text) for text in (dmoj_answer(answer), output)]
    return [[line for line in text if line or with_empty] for text in texts]


def dmoj_standard(answer: bytes, output: bytes) -> Share:
    wanted, got = ([it.split() for it in text if it.strip()] for text in dmoj_lines(answer, output))
    return wanted == got


def dmoj_floats(
    answer: bytes, output: bytes, absolute: float | None, relative: float | None
) -> Share:
    def is_near(a: bytes, b: bytes) -> bool:
        if not all(NUMBER.fullmatch(it) or NAMED_NUMBER.fullmatch(it) for it in (a, b)):
            return False
        wanted, got = float(a), float(b)
        if absolute is not None and abs(got - wanted) <= absolute:
            return True
        if relative is None:
            return False
        if absolute is not None:
            return wanted != 0 and abs(wanted) >= relative and abs(1 - got / wanted) <= relative
        low, high = sorted([wanted * (1 - relative), wanted * (1 + relative)])
        return low <= got <= high

    wanted, got = dmoj_lines(answer, output)
    return pairwise(wanted, got, lambda a, b: pairwise(a.split(), b.split(), is_near))


def dmoj_identical(answer: bytes, output: bytes) -> Share:
    return dmoj_answer(answer) == output


def dmoj_rstripped(answer: bytes, output: bytes, skips_empty_lines: bool) -> Share:
    wanted, got = dmoj_lines(answer, output, not skips_empty_lines)
    return pairwise(wanted, got, lambda a, b: a.rstrip() == b.rstrip())


def dmoj_line_count(answer: bytes, output: bytes) -> Share:
    wanted, got = dmoj_lines(answer, output)
    if len(got) > len(wanted):
        return 0
    return sum(a.strip() == b.strip() for a, b in zip(wanted, got)) / len(wanted) if wanted else 1


def dmoj_line_matches(
    answer: bytes, output: bytes, weights: list[float], needs_every_line: bool
) -> Share:
    wanted, got = dmoj_lines(answer, output)
    if len(wanted) != len(weights):
        raise ValueError("the answer does not have one line for each weight")
    if needs_every_line and len(got) != len(wanted):
        return 0
    earned = sum(weight for a, b, weight in zip(wanted, got, weights) if a == b)
    return 1 if earned == sum(weights) else earned / sum(weights)


def dmoj_sorted(answer: bytes, output: bytes, by_lines: bool) -> Share:
    if not by_lines:
        return sorted(answer.split()) == sorted(output.split())
    wanted, got = (sorted(it.split() for it in text) for text in dmoj_lines(answer, output))
    return wanted == got


def dmoj_easy(answer: bytes, output: bytes) -> Share:
    wanted, got = (sorted(b"".join(text.lower().split())) for text in (answer, output))
    return wanted == got


COMPARERS: dict[str, Callable[..., Share]] = {
    "tokens": tokens,
    "exact": exact,
    "lines": lines,
    "line_tokens": line_tokens,
    "decimals": decimals,
    "prompts": prompts,
    "kattis": kattis,
    "testlib_tokens": testlib_tokens,
    "testlib_lines": testlib_lines,
    "tps": tps,
    "hydro_strict": hydro_strict,
    "dmoj_standard": dmoj_standard,
    "dmoj_floats": dmoj_floats,
    "dmoj_identical": dmoj_identical,
    "dmoj_rstripped": dmoj_rstripped,
    "dmoj_line_count": dmoj_line_count,
    "dmoj_line_matches": dmoj_line_matches,
    "dmoj_sorted": dmoj_sorted,
    "dmoj_easy": dmoj_easy,
}
