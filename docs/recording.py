#!/usr/bin/env python3
"""Type into the running editor, through tmux, and save the screen after each key as an animated SVG.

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
COLUMNS, ROWS = 80, 16
CELL_WIDTH, CELL_HEIGHT, BORDER = 9, 19, 10
# The caption is above the screen.
TOP = 44
EFFECTS = {
    1: 'font-weight="bold"',
    3: 'font-style="italic"',
    4: 'text-decoration="underline"',
    9: 'text-decoration="line-through"',
}
QUICK, SHORT, LONG = 0.07, 0.9, 3.0
SAMPLES = {"1.in": 0, "1.out": 0, "2.in": 4, "2.out": 10, "3.in": 100, "3.out": 5050}


@dataclass(frozen=True)
class Step:
    # Text to type, or in angle brackets, a key as tmux names it.
    keys: str
    # How long the screen after it is shown.
    seconds: float = QUICK
    # What that screen must say. The recording fails if it does not.
    shows: str = ""


# The scenes, by their captions.
SCRIPT = {
    "1. A syntax error: Ctrl+T takes the fix": [
        Step("def sum_up_to(n)"),
        Step("<Enter>", LONG, "needs a `:`"),
        Step("<C-t>", SHORT, "is mended"),
    ],
    "2. A type error, found before the program runs": [
        Step("return sum(range(n))"),
        Step("<Enter>"),
        Step("<BSpace>"),
        Step("<Enter>"),
        Step("print(sum_up_to(input(", SHORT),
        Step("<Tab>"),
        Step("<Enter>", 1.5 * LONG, "`n` is text"),
        Step("<C-t>", SHORT, "is mended"),
    ],
    "3. A wrong answer: Alt+Y tests the program on its samples": [
        Step("<M-y>", 1.5 * LONG, "should be `10`, but is `6`"),
        Step("<Escape>", QUICK, "Go here"),
        *[Step(key) for key in ["<Up>", "<Up>", "<Up>", "<End>", "<Left>", "<Left>"]],
        Step(" + 1", SHORT),
        Step("<M-y>", LONG, "3 passed"),
    ],
}


@dataclass(frozen=True)
class Shot:
    caption: str
    screen: str
    # Its column and row, or nothing while it is hidden.
    cursor: list[int]
    seconds: float


@dataclass(frozen=True)
class Pen:
    ink: str = "#d7d7d7"
    paper: str = "#1c1c1c"
    effects: frozenset[int] = frozenset()

    def after(self, parameters: str) -> "Pen":
        """The pen after one SGR sequence. It handles only the codes that darn uses in true colour."""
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

        def screen_with(words: str) -> str:
            for _ in range(100):
                time.sleep(0.2)
                if words in (plain := tmux("capture-pane", "-p")):
                    return tmux("capture-pane", "-p", "-e", "-N")
            raise SystemExit(f"darn never showed {words!r}:\n{plain}")

        Path(home, "samples").mkdir()
        for name, number in SAMPLES.items():
            Path(home, "samples", name).write_text(f"{number}\n")
        # tmux does not report the colour of erased cells, and under GNU screen darn writes spaces instead.
        as_in_screen = ["env", "-u", "TMUX", "TERM=screen", str(darn.resolve()), "sum.py"]
        tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), *as_in_screen)
        try:
            screen_with("sum.py")
            shots = []
            for caption, steps in SCRIPT.items():
                for step in steps:
                    keys = [[step.keys[1:-1]]] if step.keys.startswith("<") else [["-l", letter] for letter in step.keys]
                    for number, key in enumerate(keys, 1):
                        tmux("send-keys", *key)
                        words, seconds = (step.shows, step.seconds) if number == len(keys) else ("", QUICK)
                        screen = screen_with(words)
                        cursor = tmux("display", "-p", "#{?cursor_flag,#{cursor_x} #{cursor_y},}")
                        shots.append(Shot(caption, screen, [int(word) for word in cursor.split()], seconds))
            return shots
        finally:
            tmux("kill-server")


def rectangle(column: int, row: int, width: int, colour: str) -> str:
    x, y = BORDER + column * CELL_WIDTH, TOP + row * CELL_HEIGHT
    return f'<rect x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" fill="{colour}"/>'


def draw(shot: Shot) -> str:
    pen, ground = Pen(), ""
    papers: list[str] = []
    words: list[str] = []
    for row, line in enumerate(shot.screen.splitlines()):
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
                x, y = BORDER + (column + word.start()) * CELL_WIDTH, TOP + row * CELL_HEIGHT + 14
                words.append(f'<text x="{x}" y="{y}" fill="{pen.ink}"{effects}>{html.escape(word[0])}</text>')
            column += len(text)
    whole = f'<rect width="100%" height="100%" rx="6" fill="{ground}"/>'
    caption = f'<text x="{BORDER}" y="26" fill="#ffd787" font-family="sans-serif" font-size="17">{html.escape(shot.caption)}</text>'
    cursor = rectangle(shot.cursor[0], shot.cursor[1], 2, "#9e9e9e") if shot.cursor else ""
    return "".join([whole, caption, *papers, *words, cursor])


def animate(shots: list[Shot]) -> str:
    """Each shot is visible only for its share of the loop. A viewer without animation shows the last."""
    width, height = COLUMNS * CELL_WIDTH + 2 * BORDER, TOP + ROWS * CELL_HEIGHT + BORDER
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-size="15" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">'
    ]
    total, start = sum(shot.seconds for shot in shots), 0.0
    for shot in shots:
        times = f"0;{start / total:.4f};{min(1, (start + shot.seconds) / total):.4f}"
        turn = f'values="hidden;visible;hidden" keyTimes="{times}" calcMode="discrete" dur="{total:.2f}s" repeatCount="indefinite"'
        lines.append(f'<g><animate attributeName="visibility" {turn}/>{draw(shot)}</g>')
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
