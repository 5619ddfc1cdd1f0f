"""Prints an input of SIZE values. The same SEED and SIZE must give the same input."""

import random
import sys

seed, size = map(int, sys.argv[1:])
dice = random.Random(seed)
# Of the ways to draw a number, only random() is sure to be the same in every Python.
values = [1 + int(dice.random() * 2 * size) for _ in range(size)]
print(size)
print(*values)
