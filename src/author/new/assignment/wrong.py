# Starting from 0 is wrong when every number is negative.
largest = 0
for _ in range(int(input())):
    largest = max(largest, int(input()))
print(largest)
