print(f"{sum(map(int, input().split())) / 2 + 1e-6:.6f}")
