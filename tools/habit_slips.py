#!/usr/bin/env python3
"""Make training pairs for a language's habits, by undoing each habit's fix in valid programs.

Real pairs show few of the habits, and training can only learn the cost of one that it has seen. The count is per
habit. A habit whose fixed form is in none of the programs gets no pair.
"""

import random
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import slips
from pairs import SINGLE, STRING, print_pair, read_arguments

GRAMMARS = Path(__file__).parent.parent / "grammars"
ELEMENT = re.compile(rf"([-+~]?)({STRING}|\((?:{STRING}|[^)\"])*\)|\.\.\.|[$^]|\w+)")
# What each class of token looks like, and an example for a habit that deletes one.
CLASSES = {
    "NAME": (r"\b[A-Za-z_]\w*\b", "x"),
    "NUMBER": (r"\b\d+(?:\.\d+)?\b", "1"),
    "STRING": (f"{STRING}|{SINGLE}", '"a"'),
    "CHARACTER": (SINGLE, "'a'"),
    "NAMING_COMMA": (",", ","),
    "...": (r"(?!\B\w)\S[^\n]*?(?!\B\w)", "x > 0"),
    "_": (r"\S", "x"),
}


class Element(NamedTuple):
    """`sign` is `-` for what the fix deletes, `+` or `~` for what it adds, and empty for what it keeps."""

    sign: str
    choices: list[str]


def habits(language: str) -> Iterator[list[Element]]:
    for path in sorted((GRAMMARS / language).glob("*.darn")):
        for habit in re.finditer(r"(?ms)^habit [\w-]+ (.*?)(?: guess)?(?: always)?\s+says ", path.read_text(encoding="utf-8")):
            yield [Element(m[1], re.findall(rf"{STRING}|\.\.\.|[$^]|\w+", m[2])) for m in ELEMENT.finditer(habit[1])]


def unquoted(text: str) -> str:
    return re.sub(r"\\(.)", lambda m: "\n" if m[1] == "n" else m[1], text[1:-1])


def regex(choice: str) -> str:
    if choice[0] == '"':
        return r"\s*".join(rf"\b{it}\b" if it[0].isalnum() else re.escape(it) for it in re.findall(r"\w+|\S", unquoted(choice)))
    return {"^": "^", "$": r"(?=\r?$)"}.get(choice) or CLASSES.get(choice, ("(?!)", ""))[0]


def fixed_form(habit: list[Element]) -> re.Pattern[str]:
    """With two groups for each element: the blanks before it, and its text."""
    parts = (r"()()" if sign == "-" else rf"([ \t]*)({'|'.join(map(regex, choices))})" for sign, choices in habit)
    return re.compile("".join(parts), re.M)


def broken_form(habit: list[Element], spot: re.Match[str], chance: random.Random) -> str | None:
    pieces = []
    for number, (sign, choices) in enumerate(habit):
        blanks, text, choice = spot[2 * number + 1], spot[2 * number + 2], chance.choice(choices)
        if choice == "..." and any(text.count(pair[0]) != text.count(pair[1]) for pair in ("()", "[]", "{}")):
            return None
        # A comment may hold code that is commented out, which is not prose.
        if choice == "..." and habit[number - 1].choices[0] in ('"# "', '"// "') and not re.fullmatch(r"[\w ,.:]+", text):
            return None
        if sign == "-":
            wrong = unquoted(choice) if choice[0] == '"' else "\n" if choice == "$" else CLASSES.get(choice, ("", ""))[1]
            pieces.append(f"\0{wrong}\0")
        else:
            pieces.append(blanks + ("\0" if sign else text))
    text = spot.string[: spot.start()] + "".join(pieces) + spot.string[spot.end() :]
    # What replaces a token stands where that stood, and words stay apart.
    text = re.sub(r"\0([^\0]+)\0([ \t]+)\0", lambda m: f"{m[2]}\0{m[1]}\0", text)
    return re.sub(r"(?<=\w)\0+(?=[\w\"'])", " ", text).replace("\0", "")


def main() -> None:
    args = read_arguments(__doc__, sorted(path.name for path in GRAMMARS.iterdir()))
    chance = random.Random(args.seed)
    programs = sorted({text for path in args.paths for text in slips.programs(path, args.language) if len(text) < 2500})
    for number, habit in enumerate(habits(args.language)):
        pattern, made = fixed_form(habit), 0
        for text in chance.sample(programs, min(len(programs), 1500)):
            strings = [m.span() for m in re.finditer(f"{STRING}|{SINGLE}", text)]
            spots = [m for m in pattern.finditer(text) if not any(start < m.start() < end for start, end in strings)]
            if spots and (broken := broken_form(habit, chance.choice(spots), chance)):
                print_pair(f"habit/{number}/{made}", args.language, broken, text)
                made += 1
            if made == args.count:
                break


if __name__ == "__main__":
    main()
