"""A plausible mistake: it counts runs of equal values, and forgets to sort them first."""

import itertools

input()
print(sum(1 for _ in itertools.groupby(input().split())))
