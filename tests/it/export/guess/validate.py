import re
import sys

assert re.fullmatch(r"([1-9]\d?|100)\n", sys.stdin.read())
