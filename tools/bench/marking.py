#!/usr/bin/env python3
"""Marks classes of C programs with `darn test --exact`, and with a plain loop of gcc and diff.

Prints how often darn agrees with the course's own verdict, and its time as a share of the loop's.
CLASSES has a line of JSON for each exercise: `samples` and `submissions`, each from a file's name to its text, and
`correct`, the names of the submissions that the course accepted.
"""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from tables import timed

# The same limit of time as darn's. It prints each submission that passes.
LOOP = """
for source in class/*.c; do
    gcc "$source" -o program -lm 2>/dev/null || continue
    passes=yes
    for input in samples/*.in; do
        timeout 2 ./program <"$input" 2>/dev/null | head -c 8M | diff -q - "${input%.in}.out" >/dev/null || passes=no
    done
    if [ $passes = yes ]; then echo "$source"; fi
done
"""
# Where no program loops, this one starts nothing but gcc, the program and diff.
BARE_LOOP = LOOP.replace("timeout 2 ", "").replace(" | head -c 8M", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("darn", type=Path)
    parser.add_argument("classes", type=Path)
    parser.add_argument("--rounds", type=int, default=3, help="how often both are timed; 0 measures agreement alone")
    arguments = parser.parse_args()
    darn = [str(arguments.darn.resolve()), "test", "--exact", "--format", "json", "--samples", "samples", "class"]
    agreed, total = 0, 0
    times = [[0.0, 0.0] for _ in range(arguments.rounds)]
    for line in arguments.classes.read_text(encoding="utf-8").splitlines():
        exercise = json.loads(line)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for part, files in [("samples", exercise["samples"]), ("class", exercise["submissions"])]:
                (folder / part).mkdir()
                for file, text in files.items():
                    (folder / part / file).write_bytes(text.encode())
            rows = [json.loads(row) for row in timed(darn, folder, (0, 1))[1].splitlines()]
            accepted = {Path(row["path"]).name for row in rows if row["passed"] == row["total"]}
            differing = accepted ^ set(exercise["correct"])
            for file in sorted(differing):
                print(f"{exercise['id']}: only {'darn' if file in accepted else 'the course'} accepts {file}")
            total += len(exercise["submissions"])
            agreed += len(exercise["submissions"]) - len(differing)
            loops = any(case["verdict"].startswith("too-") for row in rows for case in row["cases"])
            for pair in times:
                pair[0] += timed(darn, folder, (0, 1))[0]
                pair[1] += timed(["bash", "-c", LOOP if loops else BARE_LOOP], folder, (0, 1))[0]
    print(f"agrees with the course on {agreed} of {total} submissions")
    for own, plain in times:
        print(f"darn {own:.2f} s, the loop {plain:.2f} s")
    if times:
        print(f"median ratio {statistics.median(own / plain for own, plain in times):.3f}")


if __name__ == "__main__":
    main()
