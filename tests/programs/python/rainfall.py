def average(values):
    total = 0
    for value in values:
        total = total + value
    return total / len(values)


rain = [3.2, 0, 11.5, 4, 0.8]
wet = [day for day in rain if day > 1]
print("Average:", average(rain))
print("Wet days: " + str(len(wet)))
for i in range(len(rain)):
    print(i + 1, "*" * int(rain[i]))
