#!/usr/bin/env python3
"""Measures the compiler in the editor's pauses, through a pty. It needs Linux, and `pip install pyte`.

`latency` types a key that makes an error which only the compiler sees. It prints the time to the mark, less the
pause, as a share of the bare compiler's time for the same text.

`crowd` has many editors type at once, with the compiler and without. It prints how long a key's echo takes, how long
the mark takes, and the memory of the editors with all that they have started.
"""

import argparse
import os
import random
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pyte
from terminal import PATIENCE, Session, launch, megabytes

PAUSE = 0.4
BACKSPACE = "\x7f"


@dataclass(frozen=True)
class Program:
    name: str
    text: str
    """It compiles, and does not once a digit from 1 to 7 is typed at the `|`."""
    bare: str
    """The quickest usual way to have it checked."""


PROGRAMS = {
    "c": Program(
        "marks.c",
        '#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n_Static_assert(0| == 0, "");\n'
        'int main(void) {\n    printf("%zu", strlen("marks"));\n    return 0;\n}\n',
        "cc -fsyntax-only marks.c",
    ),
    "cpp": Program(
        "marks.cpp",
        "#include <algorithm>\n#include <iostream>\n#include <string>\n#include <vector>\n"
        'static_assert(0| == 0, "");\nint main() {\n    std::vector<int> marks{3, 1, 2};\n'
        "    std::sort(marks.begin(), marks.end());\n    std::cout << std::to_string(marks[0]);\n}\n",
        "c++ -fsyntax-only marks.cpp",
    ),
    "java": Program(
        "Marks.java",
        "import java.util.*;\npublic class Marks {\n    public static void main(String[] words) {\n"
        "        byte top = 10 + 20|;\n        List<Integer> marks = new ArrayList<>(List.of(3, 1, 2));\n"
        "        marks.forEach(mark -> System.out.println(mark + top));\n    }\n}\n",
        "javac -d out Marks.java",
    ),
    "go": Program(
        "marks.go",
        'package main\n\nimport "fmt"\n\nfunc main() {\n    fmt.Println([]int8{(20|), 1})\n}\n',
        "go build -o out marks.go",
    ),
    "rust": Program(
        "marks.rs",
        'fn main() {\n    let marks: [u8; 1|] = [7];\n    println!("{marks:?}");\n}\n',
        "rustc --edition 2021 --emit=metadata --out-dir out marks.rs",
    ),
    "pascal": Program(
        "marks.pas",
        "program Marks;\nconst Top: array[1..1|] of Integer = (7);\nbegin\n  WriteLn(Top[1]);\nend.\n",
        "fpc -s marks.pas",
    ),
}


class Editor:
    def __init__(self, session: Session) -> None:
        self.process, self.terminal = session.process, session.terminal
        self.screen = pyte.Screen(120, 24)
        self.stream = pyte.ByteStream(self.screen)

    def press(self, keys: str) -> float:
        os.write(self.terminal, keys.encode())
        return time.perf_counter()

    def read(self) -> None:
        self.stream.feed(os.read(self.terminal, 1 << 16))

    def bar(self) -> str:
        rows = (self.screen.buffer[row] for row in (21, 22))
        return "".join(row[column].data for row in rows for column in range(120))

    def wait_for(self, words: str) -> float:
        """Gives the time at which the output that shows them came."""
        came = time.perf_counter()
        while words not in self.bar():
            if not select.select([self.terminal], [], [], PATIENCE)[0]:
                sys.exit(f"the editor never showed {words!r}, but: {self.bar()}")
            came = time.perf_counter()
            self.read()
        return came


@contextmanager
def editor(darn: Path, program: Program, compiles: bool = True) -> Iterator[Editor]:
    """With the cursor at the `|`."""
    with tempfile.TemporaryDirectory() as name:
        folder, before = Path(name), program.text.partition("|")[0].split("\n")
        (folder / program.name).write_text(program.text.replace("|", ""))
        (folder / ".darn.toml").write_text(f"compile = {str(compiles).lower()}\n")
        with launch([darn, f"{program.name}:{len(before)}:{len(before[-1]) + 1}"], folder, 24) as session:
            yield Editor(session)


def latency(darn: Path, languages: list[str]) -> None:
    for language in languages:
        program, marks, bares = PROGRAMS[language], [], []
        with editor(darn, program) as own, tempfile.TemporaryDirectory() as apart:
            for digit in "1234567":
                own.wait_for("agrees")
                time.sleep(3 if digit == "1" else 0.5)
                pressed = own.press(digit)
                marks.append(own.wait_for("1 problem") - pressed - PAUSE)
                time.sleep(1)
                Path(apart, program.name).write_text(program.text.replace("|", digit))
                start = time.perf_counter()
                if subprocess.run(program.bare.split(), cwd=apart, capture_output=True).returncode == 0:
                    sys.exit(f"{program.bare} found no error")
                bares.append(time.perf_counter() - start)
                own.press(BACKSPACE)
        mark, bare = statistics.median(marks), statistics.median(bares)
        print(f"{language}: the pause and {1000 * mark:.0f} ms, bare {1000 * bare:.0f} ms, share {mark / bare:.2f}")


@dataclass
class Typist:
    editor: Editor
    keys: Iterator[tuple[str, float]]
    due: float
    pressed: float | None = None
    """When the key that has yet to be echoed was."""
    paused: float | None = None
    """When the last key before a pause was, until the mark comes."""


def student(chance: random.Random) -> Iterator[tuple[str, float]]:
    """Keys, each with the wait after it: some seconds of typing that make a new error, and then some of thought."""
    while True:
        digits = [chance.choice("1234567") for _ in range(4)]
        yield from ((digit, 0.2) for digit in digits[:-1])
        yield digits[-1], chance.uniform(3, 9)
        yield from ((BACKSPACE, 0.2) for _ in digits)


def share(times: list[float], part: float) -> float:
    """The time that this part of them stay under."""
    return sorted(times)[int(part * len(times))]


def crowd(darn: Path, languages: list[str], count: int, seconds: float, compiles: bool) -> None:
    echoes: list[float] = []
    marks: list[float] = []
    pauses, most_memory, chance = 0, 0.0, random.Random(1)
    with ExitStack() as stack:
        editors = []
        for number in range(count):
            editors.append(stack.enter_context(editor(darn, PROGRAMS[languages[number % len(languages)]], compiles)))
            editors[-1].wait_for("agrees" if compiles else "no problems")
        start = measured = time.perf_counter()
        typists = {it.terminal: Typist(it, student(chance), start + chance.uniform(0, 6)) for it in editors}
        while (now := time.perf_counter()) < start + seconds:
            wait = max(0, min(it.due for it in typists.values()) - now)
            ready = [typists[it] for it in select.select(list(typists), [], [], wait)[0]]
            now = time.perf_counter()
            for typist in ready:
                typist.editor.read()
                if typist.pressed:
                    echoes.append(now - typist.pressed)
                    typist.pressed = None
                if typist.paused and "1 problem" in typist.editor.bar():
                    marks.append(now - typist.paused)
                    typist.paused = None
            if ready:
                continue
            # Reading /proc takes a while, so it is done while no echo is awaited.
            if now > measured + 5 and not any(it.pressed for it in typists.values()):
                most_memory, measured = max(most_memory, sum(megabytes(it.process) for it in editors)), now
            for typist in [it for it in typists.values() if it.due <= now]:
                key, wait = next(typist.keys)
                pressed = typist.editor.press(key)
                typist.pressed, typist.due = typist.pressed or pressed, pressed + wait
                typist.paused = pressed if wait > 1 else None
                pauses += wait > 1
    echo = f"echo p50 {1000 * share(echoes, 0.5):.1f} ms, p99 {1000 * share(echoes, 0.99):.1f} ms"
    print(f"{count} editors {'with' if compiles else 'without'} the compiler: {echo}; {most_memory:.0f} MB", end="")
    if compiles and marks:
        print(f"; marked in {len(marks)} of {pauses} pauses, p50 {share(marks, 0.5):.2f} s, p90 {share(marks, 0.9):.2f} s", end="")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["latency", "crowd"])
    parser.add_argument("darn", type=Path)
    parser.add_argument("--languages", nargs="+", choices=PROGRAMS, help="by default, all whose compilers are installed")
    parser.add_argument("--editors", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    languages = arguments.languages or [name for name, it in PROGRAMS.items() if shutil.which(it.bare.split()[0])]
    if arguments.what == "latency":
        latency(arguments.darn.resolve(), languages)
    else:
        for compiles in (False, True):
            crowd(arguments.darn.resolve(), languages, arguments.editors, arguments.seconds, compiles)


if __name__ == "__main__":
    main()
