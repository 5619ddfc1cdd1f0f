import sys

from amount import AMOUNT

print(AMOUNT, sys.argv[1])
