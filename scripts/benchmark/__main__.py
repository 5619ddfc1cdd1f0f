"""Runs the parts of the benchmark in turn, and prints their tables as Markdown."""

import argparse
import tempfile
from pathlib import Path

from . import harness, solvers, waiting
from .timing import Bench

PARTS = {
    "waiting": waiting.run,
    "harness": harness.against_peers,
    "scale": harness.scale,
    "solvers": solvers.run,
}

parser = argparse.ArgumentParser(prog="scripts/bench")
parser.add_argument("assize", type=Path, help=argparse.SUPPRESS)
parser.add_argument("tools", type=Path, help=argparse.SUPPRESS)
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
parser.add_argument("--runs", type=int, default=11, help="runs of each fast contender")
args = parser.parse_intermixed_args()
if unknown := set(args.parts) - set(PARTS):
    parser.error(f"no such part: {', '.join(unknown)}")

for part in args.parts or PARTS:
    with tempfile.TemporaryDirectory(dir=args.tools) as scratch:
        PARTS[part](Bench(args.assize, args.tools, Path(scratch), args.runs))
