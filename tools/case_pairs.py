#!/usr/bin/env python3
"""Print the cases of some languages as training pairs: case_pairs.py grammars/LANGUAGE/cases.txt...

They are the only examples of many rare mistakes, so each is printed several times to give it more weight.
"""

import re
import sys
from pathlib import Path

from pairs import print_pair

REPEATS = 6


def main() -> None:
    for path in map(Path, sys.argv[1:]):
        for number, case in enumerate(re.split(r"(?m)^=== .*\n", path.read_bytes().decode())[1:]):
            broken, fixed = re.split(r"(?m)(?:^---.*\n)+", case.rstrip("\n") + "\n", maxsplit=1)
            for _ in range(REPEATS if fixed else 0):
                print_pair(f"case/{number}", path.parent.name, broken, fixed)


if __name__ == "__main__":
    main()
