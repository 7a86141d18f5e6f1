"""A report on marks, with three mistakes. Press Ctrl+T for each."""

PASS_MARK = 50


def average(marks: list[int]) -> float:
    return sum(marks) / len(marks


def report(name: str, marks: list[int]) -> None:
    mean = average(marks)
    if mean >= 70
        print(f"{name} has a first, with {mean:.1f}")
    else if mean >= PASS_MARK:
        print(f"{name} passes, with {mean:.1f}")
    else:
        print(f"{name} needs another try")


report("Ada", [72, 85, 91])
report("Alan", [48, 55, 60])
