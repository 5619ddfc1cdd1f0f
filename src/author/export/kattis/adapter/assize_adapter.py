"""A Kattis output validator that has another judge's checker, interactor or comparer decide.

Written by `assize export`. assize_adapter.json says which programs there are, and how each is
called. Usage: INPUT ANSWER FEEDBACK_FOLDER [FLAG VALUE]... [-- ARGUMENT...]

  worth N       the points that the checker takes the case to be worth
  earns N       the points that the case earns here; without it, no score is written
  partial RULE  what a part of the score comes to: reject, accept, share, floor, ceil or points
  comparer N    which of the comparers judges

The arguments after `--` go to the checker.
"""

from __future__ import annotations

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from assize_protocols import PROTOCOLS, REJECTED, JuryError, Reply, Result, full_score

# BAPCtools builds in a folder of links to these files, so no link is followed.
HERE = Path(__file__).absolute().parent
ACCEPT, REJECT, JUDGE_ERROR = 42, 43, 1


class Case:
    def __init__(self, arguments: list[str], work: Path) -> None:
        self.settings = json.loads((HERE / "assize_adapter.json").read_text())
        self.input, self.answer, self.feedback = (Path(it).absolute() for it in arguments[:3])
        self.work, self.output = work, work / "output"
        flags = arguments[3:]
        end = flags.index("--") if "--" in flags else len(flags)
        self.flags, self.more = dict(zip(flags[:end:2], flags[1:end:2])), flags[end + 1 :]
        worth = self.flags.get("worth", self.settings["worth"])
        self.worth = None if worth == "unbounded" else float(worth)

    def say(self, message: str) -> None:
        if message.strip():
            with open(self.feedback / "judgemessage.txt", "ab") as file:
                file.write(message.strip()[-4096:].encode("utf-8", "replace") + b"\n")

    def fill_in(self, word: str) -> str:
        values = {
            "{input}": str(self.input),
            "{answer}": str(self.answer),
            "{output}": str(self.output),
            "{feedback}": f"{self.feedback}/",
            "{worth}": f"{full_score(self.worth):.15g}",
        }
        return re.sub(r"\{\w+\}", lambda it: values.get(it[0], it[0]), word)

    def run(self, program: dict[str, Any], talks: bool) -> Result:
        """Runs a checker on the output. A program that `talks` has our stdin and stdout instead."""
        links = {it.name: str(it) for it in HERE.iterdir()}
        links.update({name: self.fill_in(file) for name, file in program["files"]})
        for name, target in links.items():
            if not os.path.lexists(self.work / name):
                os.symlink(target, self.work / name)
        script = 'exec sh "$@"'
        if talks and program["protocol"] == "sio2":
            # It has the input on stdin and the solution on descriptors 3 and 4, and prints a verdict.
            script += ' 3<&0 4>&1 <"$INPUT" >"$PRINTED"'
        elif not talks:
            script += ' <"$OUTPUT"' if program["protocol"] == "kattis" else " </dev/null"
            script += ' >"$PRINTED"'
        printed, said = self.work / ".stdout", self.work / ".stderr"
        printed.write_bytes(b"")
        files = {"INPUT": str(self.input), "OUTPUT": str(self.output), "PRINTED": str(printed)}
        arguments = [*map(self.fill_in, program["args"]), *self.more]
        with open(said, "wb") as stderr:
            # SIGPIPE stays ignored, so that an interactor outlives a solution that has gone.
            status = subprocess.call(
                ["sh", "-c", script, "sh", str(HERE / program["start"]), *arguments],
                cwd=self.work,
                env={**os.environ, **files},
                stderr=stderr,
                restore_signals=False,
            )
        texts = [file.read_bytes().decode("utf-8", "replace") for file in (printed, said)]
        self.say("\n".join(text.strip() for text in texts))
        if status < 0:
            raise JuryError(f"was ended by signal {-status}")
        reply = Reply(
            status, texts[0], texts[1], self.feedback, self.output, program["scale"], self.worth
        )
        return PROTOCOLS[program["protocol"]](reply)

    def compare(self) -> Result:
        from assize_comparers import compare

        comparer = self.settings["comparers"][int(self.flags.get("comparer", 0))]
        share = compare(comparer, self.answer.read_bytes(), self.output.read_bytes())
        if share < 1:
            self.say("the output differs from the answer")
        return Result(share) if share > 0 else REJECTED

    def judge(self) -> Result:
        """Every checker must accept, and the lowest score stands."""
        checkers, token = self.settings["checkers"], self.settings["token"]
        self.output.write_bytes(b"")
        if self.settings["interactor"]:
            result = self.run(self.settings["interactor"], talks=True)
            if result.share is None or not checkers:
                return result
        elif token is not None and sys.stdin.buffer.readline() != token.encode() + b"\n":
            self.say("the output does not start with the token that the grader prints")
            return REJECTED
        else:
            with open(self.output, "wb") as output:
                shutil.copyfileobj(sys.stdin.buffer, output)
        if not checkers:
            return self.compare()
        accepted = []
        for checker in checkers:
            accepted.append(self.run(checker, talks=False))
            if accepted[-1].share is None:
                return REJECTED
        return min(reversed(accepted), key=lambda it: it.share or 0)

    def conclude(self, result: Result) -> int:
        rule = self.flags.get("partial", "reject")
        if result.share is None or (result.share < 1 and rule == "reject"):
            return REJECT
        if "earns" in self.flags and not (self.feedback / "nextpass.in").exists():
            most = float(self.flags["earns"])
            score = most if rule == "accept" else most * result.share
            if rule == "points" and result.points is not None:
                score = result.points
            elif rule in ("floor", "ceil") and result.share < 1:
                score = min(most, getattr(math, rule)(round(score, 6)))
            (self.feedback / "score.txt").write_text(f"{score}\n")
        return ACCEPT


def main() -> int:
    # The feedback folder is the one place where every judge lets a validator write.
    with tempfile.TemporaryDirectory(dir=sys.argv[3]) as work:
        case = Case(sys.argv[1:], Path(work).absolute())
        try:
            return case.conclude(case.judge())
        except JuryError as error:
            case.say(f"the jury's program {error}")
            print(f"the jury's program {error}", file=sys.stderr)
            return JUDGE_ERROR


if __name__ == "__main__":
    sys.exit(main())
