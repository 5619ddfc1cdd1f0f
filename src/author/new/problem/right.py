"""The reference solution: the expected outputs come from it."""

input()
print(len(set(input().split())))
