a, b = map(int, input().split())
print(a % 10 + b)
