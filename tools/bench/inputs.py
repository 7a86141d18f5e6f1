"""The programs that the benchmark times: one in each language, at any length, valid or badly broken."""

import random
import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Input:
    name: str
    text: str
    line: int
    """With `column`, a name near the middle of the text. Both count from 0."""
    column: int

    def write(self, folder: Path) -> Path:
        path = folder / self.name
        path.write_text(self.text, encoding="utf-8")
        return path


@dataclass(frozen=True)
class Program:
    name: str
    head: str
    repeated: str
    tail: str

    @property
    def extension(self) -> str:
        return self.name.partition(".")[2]

    def at(self, lines: int, lines_per_slip: int = 0) -> Input:
        """About that many lines. A bracket, a quote or a separator is lost in each `lines_per_slip`, unless that is 0."""
        copies = range(max(1, lines // self.repeated.count("\n")))
        text = self.head + "".join(self.repeated.replace("_N", f"_{copy}") for copy in copies) + self.tail
        rows = text.splitlines(keepends=True)
        # A call of the program's own function, where the language has any.
        name = re.compile(r"clamp_\d+\(\$?total" if re.search(r"clamp_N\(\$?total", self.repeated) else "total")
        places = [(line, found.start()) for line, row in enumerate(rows) if (found := name.search(row))]
        line, column = places[len(places) // 2]
        if lines_per_slip:
            chance = random.Random(1)
            for start in range(0, len(rows), lines_per_slip):
                part = enumerate(rows[start : start + lines_per_slip], start)
                signs = [(at, sign.start()) for at, row in part if at != line for sign in re.finditer(r'[][(){};,"]', row)]
                if signs:
                    at, lost = chance.choice(signs)
                    rows[at] = rows[at][:lost] + rows[at][lost + 1 :]
        return Input(self.name, "".join(rows), line, column + 1)


def programs() -> list[Program]:
    sections = re.split(r"^=== (.*)\n", Path(__file__).with_name("programs.txt").read_text(encoding="utf-8"), flags=re.M)
    return [Program(name, *re.split(r"^---\n", body, flags=re.M)) for name, body in zip(sections[1::2], sections[2::2])]
