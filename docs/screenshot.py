#!/usr/bin/env python3
"""Photograph the running editor, through tmux, as an SVG.

With no arguments it makes docs/screenshot.svg, after `cargo build --release`.
"""

import argparse
import html
import os
import re
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS = 80, 24
CELL_WIDTH, CELL_HEIGHT, BORDER = 9, 19, 10
EFFECTS = {
    1: 'font-weight="bold"',
    3: 'font-style="italic"',
    4: 'text-decoration="underline"',
    9: 'text-decoration="line-through"',
}


@dataclass(frozen=True)
class Pen:
    ink: str = "#d7d7d7"
    paper: str = "#1c1c1c"
    effects: frozenset[int] = frozenset()

    def after(self, parameters: str) -> "Pen":
        """The pen after one SGR sequence, of those that darn uses in true colour."""
        pen, codes = self, [int(code or 0) for code in parameters.split(";")]
        while codes:
            code = codes.pop(0)
            if code in (38, 48):
                colour = "#" + bytes(codes[1:4]).hex()
                pen = replace(pen, ink=colour) if code == 38 else replace(pen, paper=colour)
                del codes[:4]
            elif code in EFFECTS:
                pen = replace(pen, effects=pen.effects | {code})
            elif code == 0:
                pen = Pen()
        return pen


def capture(darn: Path, file: Path, keys: list[str]) -> tuple[str, list[int]]:
    """The screen with its escape sequences, and the cursor's column and row."""
    with tempfile.TemporaryDirectory() as home:
        shutil.copy(file, home)
        environment = {"HOME": home, "PATH": os.environ["PATH"], "COLORTERM": "truecolor", "LANG": "C.UTF-8"}

        def tmux(*words: str) -> str:
            command = ["tmux", "-S", f"{home}/.socket", "-f", os.devnull, *words]
            return subprocess.check_output(command, cwd=home, env=environment, encoding="utf-8")

        # tmux does not report the colour of erased cells, and under GNU screen darn writes spaces instead.
        as_in_screen = ["env", "-u", "TMUX", "TERM=screen", str(darn.resolve()), file.name]
        tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), *as_in_screen)
        try:
            time.sleep(1)
            for key in keys:
                tmux("send-keys", key)
                time.sleep(0.2)
            time.sleep(0.5)
            cursor = [int(word) for word in tmux("display", "-p", "#{cursor_x} #{cursor_y}").split()]
            return tmux("capture-pane", "-p", "-e", "-N"), cursor
        finally:
            tmux("kill-server")


def rectangle(column: int, row: int, width: int, colour: str) -> str:
    x, y = BORDER + column * CELL_WIDTH, BORDER + row * CELL_HEIGHT
    return f'<rect x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" fill="{colour}"/>'


def draw(screen: str, cursor: list[int]) -> str:
    pen, ground = Pen(), ""
    papers: list[str] = []
    words: list[str] = []
    for row, line in enumerate(screen.splitlines()):
        column = 0
        for parameters, text in re.findall(r"\x1b\[([\d;]*)m|([^\x1b]+)", line):
            if not text:
                pen = pen.after(parameters)
                continue
            ground = ground or pen.paper
            if pen.paper != ground:
                papers.append(rectangle(column, row, len(text) * CELL_WIDTH, pen.paper))
            effects = "".join(" " + EFFECTS[code] for code in sorted(pen.effects))
            for word in re.finditer(r"\S+", text):
                x, y = BORDER + (column + word.start()) * CELL_WIDTH, BORDER + row * CELL_HEIGHT + 14
                words.append(f'<text x="{x}" y="{y}" fill="{pen.ink}"{effects}>{html.escape(word[0])}</text>')
            column += len(text)
    width, height = COLUMNS * CELL_WIDTH + 2 * BORDER, ROWS * CELL_HEIGHT + 2 * BORDER
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-size="15" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">'
        f'<rect width="{width}" height="{height}" rx="6" fill="{ground}"/>'
    )
    return "\n".join([head, *papers, *words, rectangle(cursor[0], cursor[1], 2, "#9e9e9e"), "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--darn", type=Path, default=ROOT / "target/release/darn")
    parser.add_argument("--file", type=Path, default=ROOT / "examples/marks.py")
    parser.add_argument("--keys", nargs="*", default=["C-n"], help="as tmux names them")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/screenshot.svg")
    arguments = parser.parse_args()
    arguments.output.write_text(draw(*capture(arguments.darn, arguments.file, arguments.keys)), encoding="utf-8")


if __name__ == "__main__":
    main()
