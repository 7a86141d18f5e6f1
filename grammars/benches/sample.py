class Ledger_N:
    """Keeps the marks of one class, by student."""

    def __init__(self, title, weights=None):
        self.title = title
        self.weights = weights or {"homework": 0.3, "exam": 0.7}
        self.marks = {}

    def record(self, student, part, mark):
        if part not in self.weights:
            raise ValueError(f"{part!r} is no part of {self.title}")
        self.marks.setdefault(student, {})[part] = max(0, min(100, mark))

    def total(self, student):
        parts = self.marks.get(student, {})
        return sum(parts.get(part, 0) * weight for part, weight in self.weights.items())


def report_N(ledger, limit=10):
    # The best students come first.
    ranked = sorted(ledger.marks, key=lambda name: (-ledger.total(name), name))
    lines = []
    for place, name in enumerate(ranked[:limit], start=1):
        total = round(ledger.total(name), 1)
        if total >= 70 and len(ledger.marks[name]) > 1:
            grade = "first"
        elif total >= 50:
            grade = 'pass'
        else:
            grade = None
        lines.append("%2d. %s: %s" % (place, name, grade or "resit"))
    try:
        with open("report_N.txt", "w") as out:
            out.write("\n".join(lines))
    except OSError as error:
        print("could not write:", error)
    return [line.strip() for line in lines if line]


