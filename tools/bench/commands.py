#!/usr/bin/env python3
"""Times the editor's commands on a Python file of 6,000 lines, and on one of 60,000. It needs Linux.

Each is given to the real editor on a terminal, and costs the processor time that passes until the editor is idle. The
first figure is that of the thread that reads the keys, and the second that of all threads, the checker's included.
Exits with 1 if the time of the first grows more than twice as fast as the file.
"""

import argparse
import fcntl
import os
import select
import struct
import subprocess
import sys
import tempfile
import termios
from pathlib import Path
from typing import NamedTuple

SIZES = [6_000, 60_000]
# Less than this many milliseconds is noise.
FLOOR = 5.0
FUNCTION = """def mean_{0}(marks):
    total = 0
    for mark in marks:
        total += weigh(mark)
    return total / len(marks)

"""
ENTER, TAB, DOWN, RIGHT, END = "\r", "\t", "\x1b[B", "\x1b[C", "\x1b[1;5F"


def control(letter: str) -> str:
    return chr(ord(letter) & 0x1F)


def alt(letter: str) -> str:
    return "\x1b" + letter


def go_to(place: str) -> str:
    return control("g") + place + ENTER


class Case(NamedTuple):
    name: str
    # Each string is sent at once, and then the editor has time to finish.
    setup: list[str]
    timed: list[str]


ALL = [control("a")]
CURSORS = [go_to("3") + "\x1b[1;2B" * 1000 + alt("m")]
REPLACE = [control("r") + "total" + ENTER + "sum_so_far" + ENTER]
ON_WEIGH = [go_to("6:19")]
CASES = [
    Case("type a letter", ON_WEIGH, ["x"]),
    Case("new line", [END], [ENTER]),
    Case("go to the end", [], [END]),
    Case("page down", [], ["\x1b[6~"]),
    Case("grow the selection", [*ON_WEIGH, control("e")], [control("e")]),
    Case("show grouping", ON_WEIGH, [alt("g")]),
    Case("complete", ON_WEIGH, [control("b")]),
    Case("describe", ON_WEIGH, [alt("k")]),
    Case("go to the declaration", ON_WEIGH, [alt("d")]),
    Case("list the uses", ON_WEIGH, [alt("l")]),
    Case("list the functions", [], [alt("j")]),
    Case("narrow that list", [alt("j")], ["9"]),
    Case("rename", [*ON_WEIGH, alt("a"), "scale"], [ENTER]),
    Case("next problem", [END + "print(1", go_to("1")], [control("n")]),
    Case("take a fix", [END + "print(1"], [TAB]),
    Case("take the sure fixes", [END + "print(1", control("p") + "all sure"], [ENTER]),
    Case("find", [control("f") + "tota"], ["l"]),
    Case("find previous", [END + control("f") + "total" + ENTER], ["\x1b[1;2R"]),
    Case("find in the folder", [alt("s") + "total"], [ENTER]),
    Case("replace all", REPLACE, ["a"]),
    Case("undo that", [*REPLACE, "a"], [control("z")]),
    Case("show a change", [*REPLACE, "a"], [alt("c")]),
    Case("save", [*REPLACE, "a"], [control("s")]),
    Case("all: cut", ALL, [control("x")]),
    Case("all: paste", [*ALL, control("c")], [control("v")]),
    Case("all: indent", ALL, [TAB]),
    Case("all: dedent", ALL, ["\x1b[Z"]),
    Case("all: comment", ALL, ["\x1f"]),
    Case("all: duplicate", ALL, [control("d")]),
    Case("re-indent", [], [alt("i")]),
    Case("1,000 cursors: type", CURSORS, ["x"]),
    Case("1,000 cursors: backspace", CURSORS, ["\x7f"]),
    Case("1,000 cursors: new line", CURSORS, [ENTER]),
    Case("1,000 cursors: right", CURSORS, [RIGHT]),
    Case("1,000 cursors: down", CURSORS, [DOWN]),
    Case("1,000 cursors: comment", CURSORS, ["\x1f"]),
    Case("1,000 cursors: move lines", CURSORS, ["\x1b[1;3B"]),
    Case("1,000 cursors: duplicate", CURSORS, [control("d")]),
    Case("1,000 cursors: paste", [*CURSORS, control("c")], [control("v")]),
    Case("1,000 cursors: undo", [*CURSORS, "x"], [control("z")]),
    Case("the 999th match", [*ON_WEIGH, alt("n") * 999], [alt("n")]),
]


class Editor:
    def __init__(self, darn: Path, folder: str) -> None:
        self.terminal, other_end = os.openpty()
        fcntl.ioctl(other_end, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
        settings = {"TERM": "xterm-256color", "HOME": folder, "PATH": "", "LANG": "C.UTF-8"}
        self.process = subprocess.Popen(
            [darn, "marks.py"], cwd=folder, env=settings, stdin=other_end, stdout=other_end, start_new_session=True
        )
        os.close(other_end)
        self.press([""])

    def milliseconds(self) -> tuple[float, float]:
        """Of the first thread, and of all."""
        threads = sorted(Path(f"/proc/{self.process.pid}/task").iterdir(), key=lambda it: int(it.name))
        times = [int((thread / "schedstat").read_text().split()[0]) / 1e6 for thread in threads]
        return times[0], sum(times)

    def is_asleep(self) -> bool:
        states = Path(f"/proc/{self.process.pid}/task").glob("*/stat")
        return all(state.read_text().rpartition(") ")[2].startswith("S") for state in states)

    def press(self, keys: list[str]) -> int:
        """Gives the number of bytes that the editor then paints."""
        painted = 0
        for batch in keys:
            unsent, quiet = batch.encode(), 0
            while unsent or quiet < 3:
                unsent = unsent[os.write(self.terminal, unsent[:600]) :]
                quiet = quiet + 1 if self.is_asleep() else 0
                while select.select([self.terminal], [], [], 0.05)[0]:
                    painted, quiet = painted + len(os.read(self.terminal, 1 << 16)), 0
        return painted

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)


def cost(darn: Path, case: Case, lines: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        functions = [FUNCTION.format(number) for number in range(lines // FUNCTION.count("\n"))]
        Path(folder, "marks.py").write_text("def weigh(mark):\n    return mark\n" + "".join(functions))
        editor = Editor(darn, folder)
        try:
            editor.press(case.setup)
            before = editor.milliseconds()
            if not editor.press(case.timed):
                sys.exit(f"`{case.name}` changed nothing on the screen")
            after = editor.milliseconds()
        finally:
            editor.close()
    return after[0] - before[0], after[1] - before[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("darn", type=Path)
    parser.add_argument("only", nargs="*", help="time only the commands whose names hold one of these")
    arguments = parser.parse_args()
    print(f"{'ms':<27}" + "".join(f"{f'{size:,} lines':>18}" for size in SIZES))
    grows_too_fast = False
    for case in CASES:
        if any(part in case.name for part in arguments.only or [""]):
            small, large = (cost(arguments.darn.resolve(), case, size) for size in SIZES)
            print(f"{case.name:<27}" + "".join(f"{own:10.1f}{whole:8.0f}" for own, whole in (small, large)), flush=True)
            grows_too_fast |= large[0] > 2 * SIZES[1] / SIZES[0] * max(small[0], FLOOR)
    sys.exit(grows_too_fast)


if __name__ == "__main__":
    main()
