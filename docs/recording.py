#!/usr/bin/env python3
"""Type into the running editor, through tmux, and keep the screen after each key as a moving SVG.

With no arguments it makes docs/recording.svg, after `cargo build --release`.
"""

import argparse
import html
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS = 80, 11
CELL_WIDTH, CELL_HEIGHT, BORDER = 9, 19, 10
EFFECTS = {
    1: 'font-weight="bold"',
    3: 'font-style="italic"',
    4: 'text-decoration="underline"',
    9: 'text-decoration="line-through"',
}
QUICK, SLOW = 0.09, 1.8
# Text to type, or a key as tmux names it; and for how many seconds the screen after it is shown.
SCRIPT = [
    ("marks = [72, 58, 91", SLOW),
    ("<Tab>", QUICK),
    ("<Enter>", QUICK),
    ("if len(marks) > 0", QUICK),
    ("<Enter>", SLOW),
    ("<C-t>", SLOW / 2),
    ("pritn(max(marks", QUICK),
    ("<Tab>", QUICK),
    ("<Enter>", SLOW),
    ("<C-t>", QUICK),
    ("<C-s>", 2 * SLOW),
]


@dataclass(frozen=True)
class Shot:
    screen: str
    cursor: list[int]
    seconds: float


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


def capture(darn: Path) -> list[Shot]:
    with tempfile.TemporaryDirectory() as home:
        environment = {"HOME": home, "PATH": os.environ["PATH"], "COLORTERM": "truecolor", "LANG": "C.UTF-8"}

        def tmux(*words: str) -> str:
            command = ["tmux", "-S", f"{home}/.socket", "-f", os.devnull, *words]
            return subprocess.check_output(command, cwd=home, env=environment, encoding="utf-8")

        # tmux does not report the colour of erased cells, and under GNU screen darn writes spaces instead.
        as_in_screen = ["env", "-u", "TMUX", "TERM=screen", str(darn.resolve()), "marks.py"]
        tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), *as_in_screen)
        try:
            time.sleep(1)
            shots = []
            for step, seconds in SCRIPT:
                keys = [[step[1:-1]]] if step.startswith("<") else [["-l", character] for character in step]
                for number, key in enumerate(keys, 1):
                    tmux("send-keys", *key)
                    time.sleep(0.2)
                    cursor = [int(word) for word in tmux("display", "-p", "#{cursor_x} #{cursor_y}").split()]
                    shots.append(Shot(tmux("capture-pane", "-p", "-e", "-N"), cursor, seconds if number == len(keys) else QUICK))
            return shots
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
    whole = f'<rect width="100%" height="100%" rx="6" fill="{ground}"/>'
    return "".join([whole, *papers, *words, rectangle(cursor[0], cursor[1], 2, "#9e9e9e")])


def animate(shots: list[Shot]) -> str:
    """Each shot is hidden but for its share of the loop. Where nothing moves, the last one shows."""
    width, height = COLUMNS * CELL_WIDTH + 2 * BORDER, ROWS * CELL_HEIGHT + 2 * BORDER
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-size="15" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">'
    ]
    total, start = sum(shot.seconds for shot in shots), 0.0
    for shot in shots:
        times = f"0;{start / total:.4f};{min(1, (start + shot.seconds) / total):.4f}"
        turn = f'values="hidden;visible;hidden" keyTimes="{times}" calcMode="discrete" dur="{total:.2f}s" repeatCount="indefinite"'
        lines.append(f'<g><animate attributeName="visibility" {turn}/>{draw(shot.screen, shot.cursor)}</g>')
        start += shot.seconds
    return "\n".join([*lines, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--darn", type=Path, default=ROOT / "target/release/darn")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/recording.svg")
    arguments = parser.parse_args()
    arguments.output.write_text(animate(capture(arguments.darn)), encoding="utf-8")


if __name__ == "__main__":
    main()
