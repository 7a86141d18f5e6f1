#!/usr/bin/env python3
"""Write engine/src/checker/mend/words.txt again: name_words.py SET.jsonl... > TABLE

It lists the words, and the runs of three letters, that most of the sets' training programs have.
"""

import json
import re
import sys
import textwrap
from collections import Counter
from pathlib import Path

from split import is_held_out

KEPT = 2000
HEADING = """\
# The commonest words, and runs of three letters, in learners' programs; `_` stands for either end of a word. Counted by
# tools/name_words.py in the Python, Java, JavaScript and C++ programs that docs/figures.md credits."""


def main() -> None:
    words, runs = Counter[str](), Counter[str]()
    rows = (json.loads(line) for path in sys.argv[1:] for line in Path(path).read_bytes().splitlines())
    for text in (row["text"] for row in rows if not is_held_out(row["id"])):
        own = {f"_{word.lower()}_" for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", text) if len(word) > 1}
        words.update(own)
        runs.update({word[at : at + 3] for word in own for at in range(len(word) - 2)})
    print(HEADING)
    for counts in (words, runs):
        common = sorted(counts, key=lambda it: (-counts[it], it))[:KEPT]
        print(textwrap.fill(" ".join(sorted(common)), 120))


if __name__ == "__main__":
    main()
