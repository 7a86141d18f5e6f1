def read_scores(name):
    scores = []
    with open(name) as file:
        for line in file:
            parts = line.split(",")
            scores.append((parts[0], int(parts[1])))
    return scores


try:
    best = max(read_scores("scores.txt"), key=lambda pair: pair[1])
    print("The winner is", best[0])
except FileNotFoundError:
    print("There is no such file")
except ValueError as error:
    print("Bad line:", error)
