import argparse
import re
import sys

parser = argparse.ArgumentParser()
parser.add_argument("--group")
number = r"[1-9]" if parser.parse_args().group == "small" else r"[1-9]\d?"
assert re.fullmatch(f"{number} {number}\n", sys.stdin.read())
