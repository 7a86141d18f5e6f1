#!/usr/bin/env python3
"""Times all that a user of darn can call, in each language, and prints Markdown tables. It needs Linux.

    tools/bench/all.py target/release/darn
    tools/bench/all.py target/release/darn check lsp --languages py c

Inputs are valid or badly broken, and come in sizes that differ by a factor of ten. `(×N)` is how much longer the
largest took than the one before it, so more than 10 means that the time grows faster than the input.
The peers are nano, vim, ruff and ty. The section `library` builds a benchmark with cargo, which takes minutes, and so
is run only if it is named.
"""

import argparse
import sys
import sysconfig
import time
from collections.abc import Callable
from pathlib import Path

import batch
import editing
import serving
from inputs import programs
from tables import ROOT, Plan

SECTIONS: dict[str, tuple[str, Callable[[Plan], None]]] = {
    "typing": ("Typing, beside nano and vim", editing.typing),
    "crowd": ("A shared server", editing.crowd),
    "peers": ("Checking, beside Ruff and ty", batch.peers),
    "check": ("`darn check` and `darn fix`", batch.check),
    "commands": ("The editor's commands", editing.commands),
    "lsp": ("`darn lsp`", serving.lsp),
    "test": ("`darn test`", batch.test),
    "trace": ("`darn trace`", batch.trace),
    "library": ("The library", batch.library),
}


def main() -> None:
    extensions = [program.extension for program in programs()]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("darn", type=Path)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}")
    parser.add_argument("--languages", nargs="+", choices=extensions, default=extensions, help="by extension")
    parser.add_argument("--lines", type=int, default=2000, help="of the largest input (2000)")
    parser.add_argument("--rounds", type=int, default=3, help="of which the median is taken (3)")
    parser.add_argument("--keylag", type=Path, default=ROOT.parent / "shared/yardstick/keylag", help="for `typing`")
    parser.add_argument("--python-library", type=Path, default=Path(sysconfig.get_path("stdlib")), help="by default, this Python's")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"there is no section `{unknown[0]}`; there are {', '.join(SECTIONS)}")
    if not arguments.darn.is_file():
        parser.error(f"there is no {arguments.darn}; `cargo build --release` makes target/release/darn")
    if arguments.lines < 100 or arguments.rounds < 1:
        parser.error("--lines must be at least 100, and --rounds at least 1")
    chosen = [program for program in programs() if program.extension in arguments.languages]
    paths = [path.resolve() for path in (arguments.darn, arguments.keylag, arguments.python_library)]
    plan = Plan(paths[0], chosen, arguments.lines, arguments.rounds, paths[1], paths[2])
    failures = []
    for name in arguments.sections or [name for name in SECTIONS if name != "library"]:
        (title, run), start = SECTIONS[name], time.monotonic()
        print(f"\n## {title}", flush=True)
        try:
            run(plan)
        except (SystemExit, OSError) as why:
            print(f"\nThis section failed: {why}")
            failures.append(name)
        print(f"{name} took {time.monotonic() - start:.0f} s", file=sys.stderr)
    sys.exit(f"failed: {', '.join(failures)}" if failures else 0)


if __name__ == "__main__":
    main()
