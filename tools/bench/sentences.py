#!/usr/bin/env python3
"""Counts how many of a compiler's first errors get a plain sentence, and lists those that get none.

It reads the output of `darn check --compile --find syntax --format json`, in which darn's checker hides none of them.
"""

import json
import sys
from collections import Counter


def main() -> None:
    firsts = []
    for line in sys.stdin:
        found = [problem for problem in json.loads(line)["problems"] if problem["kind"] == "compiler"]
        firsts += sorted(found, key=lambda problem: problem["severity"] != "error")[:1]
    if not firsts:
        sys.exit("the compiler has found no error")
    unworded = Counter(it["message"] for it in firsts if it["message"] == it["compiler_message"].split("\n")[0])
    for message, count in unworded.most_common():
        print(f"{count:4} {message}", file=sys.stderr)
    print(f"{len(firsts) - unworded.total()} of {len(firsts)} first errors have a plain sentence")


if __name__ == "__main__":
    main()
