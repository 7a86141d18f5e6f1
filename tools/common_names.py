#!/usr/bin/env python3
"""Copy a table of costs without its weights for authors' own function names: common_names.py LANGUAGE <TABLE

The clues about calls hold the name that is called. Counting programs does not tell `printf` from `helloWorld`: a whole class
is given the same starter code, and one snippet recurs with many mistakes. So only the names of common-names.txt stay.
"""

import re
import sys
from pathlib import Path

NAMED_CALL = re.compile(r"calls\t(?:with|then|keywords) (\S+) ")


def common_names(language: str) -> set[str]:
    lines = Path(__file__).with_name("common-names.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split() for line in lines if line and not line.startswith("#"))
    # The engine writes `NAME` for a name that is very short or very long.
    return {"NAME"}.union(*(names for owner, *names in rows if owner == language))


def main() -> None:
    [language] = sys.argv[1:]
    common = common_names(language)
    for line in sys.stdin.buffer:
        call = NAMED_CALL.match(line.decode())
        if not call or call[1] in common:
            sys.stdout.buffer.write(line)


if __name__ == "__main__":
    main()
