a, b = map(int, input().split())
print(a + b if a > 9 else 0)
