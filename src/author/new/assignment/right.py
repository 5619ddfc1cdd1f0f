count = int(input("How many numbers? "))
numbers = [int(input("Number: ")) for _ in range(count)]
print("The largest is:", max(numbers))
