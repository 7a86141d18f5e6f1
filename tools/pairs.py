"""Helpers for the scripts that generate training pairs."""

import argparse
import json
import random
import re
from pathlib import Path

STRING = r'"(?:\\.|[^"\\\n])*"'
SINGLE = r"'(?:\\.|[^'\\\n])*'"
LINE_END = r"[ \t]*(\r?\n|$)"
# The `)` of a sum or product that is in brackets of its own.
GROUP_END = r"((?:[=(,] ?|return )\(\w+ ?[-+*/] ?\w+)\)"
# The last operand of an expression, with the blank before it.
MISSING_OPERAND = r"(?:(?<=[\w)\] ][-+*/%<>])|(?<=[<>=!]=)|(?<= and)(?= )|(?<= or)(?= )|(?<=&&)) ?\b\w+(?=\)*[;:]?[ \t\r]*$|\))"


def read_arguments(description: str | None, languages: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("language", choices=languages)
    parser.add_argument("count", type=int)
    parser.add_argument("paths", nargs="+", type=Path, help="sets (.jsonl) or folders; each gives an equal share")
    parser.add_argument("--ragged", type=float, default=0, help="the share to indent badly first")
    parser.add_argument("--seed", type=int, default=0)
    return parser.parse_args()


def print_pair(identifier: str, language: str, broken: str, fixed: str) -> None:
    print(json.dumps({"id": identifier, "lang": language, "broken": broken, "fixed": fixed}))


def replaced(spot: re.Match[str], new: str) -> str:
    """The text that was searched, with `new` in the place of this match."""
    return spot.string[: spot.start()] + new + spot.string[spot.end() :]


def rewritten(text: str, pattern: str, replacement: str, chance: random.Random) -> str | None:
    """The text with one match of `pattern` rewritten, wherever it is."""
    spots = list(re.finditer(pattern, text, re.M))
    if not spots:
        return None
    spot = chance.choice(spots)
    return replaced(spot, spot.expand(replacement))


def indent_of(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def lose_brackets(text: str, tokens: list[re.Match[str]], chance: random.Random) -> str | None:
    """Delete up to three brackets, near enough to each other for training to tell which fix leads to the author's text."""
    brackets = [m for m in tokens if m[0] in tuple("()[]{}")]
    if not brackets:
        return None
    near = brackets[chance.randrange(len(brackets)) :][:30]
    for spot in sorted(chance.sample(near, min(len(near), chance.randint(1, 3))), key=re.Match.start, reverse=True):
        text = text[: spot.start()] + text[spot.end() :]
    return text


def ragged(text: str, chance: random.Random) -> str:
    """The same code as a beginner might indent it."""
    style = chance.choice(["one-space", "jitter", "jitter", "flat"])
    lines = []
    for line in text.expandtabs(4).split("\n"):
        width = indent_of(line)
        jitter = chance.choice([0, 0, 0, 0, 0, 1, -1, 2, -2, 4, -4])
        width = {"one-space": width // 4, "jitter": max(0, width + jitter), "flat": min(width, 4)}[style]
        lines.append(" " * width + line.lstrip(" "))
    return "\n".join(lines)


def pasted(text: str, chance: random.Random) -> str | None:
    """A string or an operator as a word processor would have it."""
    spots = list(re.finditer(rf"{STRING}|{SINGLE}| - ", text))
    if not spots:
        return None
    spot = chance.choice(spots)
    first, last = {'"': ("“", "”"), "'": ("‘", "’"), " ": (" ", " ")}[spot[0][0]]
    inside = "–" if spot[0] == " - " else spot[0][1:-1]
    return replaced(spot, chance.choice([first, first, spot[0][0]]) + inside + chance.choice([last, last, spot[0][-1]]))
