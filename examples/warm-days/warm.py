def average(days: list[int]) -> float:
    total = 0
    for i in range(1, len(days)):
        total += days[i]
    return total / len(days)


count = int(input())
days = [int(input()) for _ in range(count)]
mean = average(days)
warm = 0
for day in days:
    if day > mean:
        warm += 1
print(f"Average: {mean:.1f}")
print(f"Warm days: {warm}")
