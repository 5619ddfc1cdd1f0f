"""Exits with 0 only if stdin is exactly as the statement says, down to its blanks."""

import re
import sys

NUMBER = "[1-9][0-9]*"

text = sys.stdin.buffer.read().decode(errors="replace")
if not re.fullmatch(f"{NUMBER}\n{NUMBER}( {NUMBER})*\n", text):
    sys.exit("expected two lines of positive numbers, with single spaces")
n, *values = map(int, text.split())
if n > 100_000:
    sys.exit(f"n is {n}, above 100000")
if len(values) != n:
    sys.exit(f"n is {n}, but {len(values)} values follow")
if max(values) > 10**9:
    sys.exit(f"the value {max(values)} is above 10^9")
