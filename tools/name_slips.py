#!/usr/bin/env python3
"""Make up pairs whose broken text parses and has one wrong name: name_slips.py LANGUAGE COUNT SET.jsonl... > PAIRS"""

import json
import keyword
import random
import re
from collections.abc import Callable

from pairs import SINGLE, STRING, print_pair, read_arguments, replaced

TYPE = r"\b(?:int|float|double|char|long)\b"
PASSED_OVER = {
    "c": rf"{STRING}|{SINGLE}|//.*|/\*[\s\S]*?\*/|#.*",
    "python": rf'"""[\s\S]*?"""|{STRING}|{SINGLE}|#.*',
}
C_KEYWORDS = "if else for while do int float double char long void return struct switch case sizeof main".split()

Slip = Callable[[str, str, random.Random], str | None]


def outside(language: str, text: str, pattern: str) -> list[re.Match[str]]:
    """The matches that are in no string or comment."""
    return [spot for spot in re.finditer(f"(?P<it>{pattern})|{PASSED_OVER[language]}", text) if spot["it"]]


def uses(language: str, text: str) -> list[re.Match[str]]:
    """Names where they are met again, and functions where they are called."""
    names = [it for it in outside(language, text, r"(?<![.\w>])[A-Za-z]\w*") if it[0] not in [*C_KEYWORDS, *keyword.kwlist]]
    first = {it[0]: it.start() for it in reversed(names)}
    return [it for it in names if it.start() > first[it[0]] or text[it.end() :].startswith("(")]


def mistyped(language: str, text: str, chance: random.Random) -> str | None:
    spots = [it for it in uses(language, text) if len(it[0]) > 2]
    if not spots:
        return None
    spot = chance.choice(spots)
    name, at, letter = spot[0], chance.randrange(1, len(spot[0])), chance.choice("aeinrstlo")
    slips = [
        name[:at] + name[at + 1 :],
        name[: at - 1] + name[at] + name[at - 1] + name[at + 1 :],
        name[:at] + letter + name[at + 1 :],
        name[:at] + letter + name[at:],
        name.capitalize() if name.islower() else name.lower(),
        name.replace("_", "") if "_" in name else name + "s",
    ]
    return replaced(spot, chance.choice(slips))


def misremembered(language: str, text: str, chance: random.Random) -> str | None:
    spots = [it for it in uses(language, text) if not text[it.end() :].startswith("(")]
    return replaced(chance.choice(spots), chance.choice("n x a s i num value result total word".split())) if spots else None


def undeclared(language: str, text: str, chance: random.Random) -> str | None:
    name = r"\w+(?:\[\w+\])*(?: ?= ?0)?"
    spots: list[re.Match[str]] = []
    for line in outside(language, text, rf"{TYPE} [^;(){{}}]*;"):
        listed = re.compile(rf", *{name}(?= *[,;])|(?<=[a-z] ){name}, *|{TYPE} {name};")
        spots += listed.finditer(text, line.start(), line.end())
    return replaced(chance.choice(spots), "") if spots else None


def untyped(language: str, text: str, chance: random.Random) -> str | None:
    spots = outside(language, text, rf"{TYPE} +(?=\w+ *=[^,;]*;)")
    return replaced(chance.choice(spots), "") if spots else None


def unimported(language: str, text: str, chance: random.Random) -> str | None:
    spots = list(re.finditer(r"^ *(import \w+|#include *<(limits|stdbool)\.h>) *\r?\n|\bmath\.", text, re.M))
    return replaced(chance.choice(spots), "") if spots else None


def unquoted(language: str, text: str, chance: random.Random) -> str | None:
    spots = outside(language, text, r"""'[A-Za-z]+'|"[A-Za-z]+\"""")
    spot = chance.choice(spots) if spots else None
    return spot and replaced(spot, spot[0][1:-1])


def foreign(language: str, text: str, chance: random.Random) -> str | None:
    spots = outside(language, text, r"\b(?:True|False|None|NULL)\b|\breturn (?=\w+\b(?!\())")
    spot = chance.choice(spots) if spots else None
    return spot and replaced(spot, spot[0].lower().strip())


SLIPS: dict[str, dict[Slip, int]] = {
    "c": {mistyped: 3, undeclared: 10, untyped: 2, unimported: 2, unquoted: 1, foreign: 1},
    "python": {mistyped: 4, misremembered: 5, unimported: 8, unquoted: 4, foreign: 2},
}


def main() -> None:
    arguments = read_arguments(__doc__, list(SLIPS))
    chance, slips = random.Random(arguments.seed), SLIPS[arguments.language]
    rows = [list(map(json.loads, path.read_bytes().splitlines())) for path in arguments.paths]
    sets = [[text for row in each if (text := row.get("text") or row.get("fixed"))] for each in rows]
    made = 0
    while made < arguments.count:
        text = chance.choice(chance.choice(sets))
        (slip,) = chance.choices(list(slips), list(slips.values()))
        if (broken := slip(arguments.language, text, chance)) and broken != text:
            print_pair(f"{slip.__name__}:{made}", arguments.language, broken, text)
            made += 1


if __name__ == "__main__":
    main()
