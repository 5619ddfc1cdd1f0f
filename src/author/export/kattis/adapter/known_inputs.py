"""Accepts the inputs that `assize export` wrote, and no other. It checks none of the limits.

The format needs an input validator, and the problem came with none that could be exported.
Replace this one before you add or change a test.
"""

import hashlib
import sys

KNOWN = """
{digests}
"""

if hashlib.sha256(sys.stdin.buffer.read()).hexdigest() not in KNOWN.split():
    print("this is not one of the exported inputs; write a real validator", file=sys.stderr)
    sys.exit(43)
sys.exit(42)
