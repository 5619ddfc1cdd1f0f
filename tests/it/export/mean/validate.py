import re
import sys

assert re.fullmatch(r"(0|[1-9]\d?) (0|[1-9]\d?)\n", sys.stdin.read())
