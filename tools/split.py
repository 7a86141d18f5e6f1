#!/usr/bin/env python3
"""Split a set of pairs into a training set and a held-out set: split.py SET.jsonl TRAINING HELD_OUT

The choice depends on a hash of each row's id, so it is the same on every machine and for every version of the set.
"""

import json
import sys
import zlib
from pathlib import Path


def is_held_out(identifier: str) -> bool:
    """One row in four; for a tutoring system's logs, which are few and repetitive, every second student."""
    if identifier.startswith("itap:"):
        return zlib.crc32(identifier.split(":")[1].encode()) % 2 == 0
    return zlib.crc32(identifier.encode()) % 4 == 0


def main() -> None:
    source, training, held_out = map(Path, sys.argv[1:])
    rows = source.read_bytes().splitlines(keepends=True)
    training.write_bytes(b"".join(row for row in rows if not is_held_out(json.loads(row)["id"])))
    held_out.write_bytes(b"".join(row for row in rows if is_held_out(json.loads(row)["id"])))


if __name__ == "__main__":
    main()
