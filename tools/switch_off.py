#!/usr/bin/env python3
"""Print a Markdown table of what is lost when each corrector is switched off: switch_off.py SET.jsonl...

The first row has the figures with every corrector on, and the others by how many points they change. The tables of
costs stay as they are, and so do the clues that the skeleton's marks give to other correctors' fixes.
"""

import argparse
import re
import subprocess
from pathlib import Path

FIGURES = ["parses", "first", "top3"]
ONLY_BY_METHOD = {"regional", "ll", "attributed"}


def correctors(darn: str) -> list[str]:
    """Those of the default method. darn lists them all when it is given a name that it does not know."""
    refusal = subprocess.run([darn, "check", "--without=?", "-"], capture_output=True, text=True).stderr
    listed = re.search(r"possible values: ([^\]]*)", refusal)
    if listed is None:
        raise SystemExit(f"{darn} does not list its correctors: {refusal}")
    return [name for name in re.split(r",\s*", listed[1]) if name not in ONLY_BY_METHOD]


def measure(command: list[str]) -> list[list[float]]:
    """The scores for each set."""
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    sets = [dict(re.findall(r"(\w+)=(\S+)", line)) for line in lines]
    return [[float(figures[name]) for name in FIGURES if name in figures] for figures in sets]


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path, help="such as the held-out parts that split.py writes")
    parser.add_argument("--darn", default="target/release/darn", help="the binary to measure")
    parser.add_argument("--score", default="../shared/yardstick/score", help="the program that judges it")
    parser.add_argument("--most", type=int, help="how many cases to take from each set")
    args = parser.parse_args()
    command = [args.score, "repairs", *map(str, args.sets), "--darn", args.darn]
    command += ["--most", str(args.most)] if args.most else []

    names, whole = correctors(args.darn), measure(command)
    print_row([f"Switched off ({' / '.join(FIGURES)})", *(path.stem for path in args.sets)])
    print("|---" * (1 + len(args.sets)) + "|")
    print_row(["none", *(" / ".join(f"{figure:.1f}" for figure in figures) for figures in whole)])
    for name in names:
        cells = [name]
        for before, after in zip(whole, measure([*command, f"--option=--without={name}"]), strict=True):
            cells.append(" / ".join("0" if new == old else f"{new - old:+.1f}" for old, new in zip(before, after)))
        print_row(cells)


if __name__ == "__main__":
    main()
