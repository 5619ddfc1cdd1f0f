# This prints no prompts. What it prints becomes the expected output, which every student
# must then print word for word.
count = int(input())
numbers = [int(input()) for _ in range(count)]
print(max(numbers))
