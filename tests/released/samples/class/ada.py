mean = sum(marks) / len(marks
