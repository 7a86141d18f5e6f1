#!/usr/bin/env python3
"""Make training pairs by putting slips into valid code.

Real pairs are short snippets or one-line fixes. They show too few of the slips that whole programs have, above all of
braces and indentation; these pairs make up for that. A slip may leave the text valid: `darn grammar train` skips those.
"""

import json
import random
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from pairs import GROUP_END, LINE_END, MISSING_OPERAND, SINGLE, STRING
from pairs import indent_of, lose_brackets, pasted, print_pair, ragged, read_arguments, replaced, rewritten

Slip = Callable[[str, random.Random], str | None]

LONGEST = 6000
SUFFIXES = {"python": ".py", "c": ".c", "json": ".json"}
STRINGS = f"{STRING}|{SINGLE}"
CODE = r"|\w+|[-+*/<>=!&|]=|&&|\|\||\+\+|--|->|=>|::|\S"


def tokens(text: str) -> list[re.Match[str]]:
    """A rough lexing, without comments and preprocessor lines."""
    is_python = ";" not in text or re.search(r"^\s*(def|import|print|for \w+ in)\b", text, re.M) is not None
    skipped = r"#[^\n]*|'''.*?'''|\"\"\".*?\"\"\"" if is_python else r"#[^\n]*|//[^\n]*|/\*.*?\*/"
    return [m for m in re.finditer(rf"(?P<skip>{skipped})|{STRINGS}{CODE}", text, re.S) if not m["skip"]]


def edit(pattern: str, replacement: str, after: str = "") -> Slip:
    """Rewrite one token that `pattern` matches and that `after` follows; `\\g<0>` is the token."""

    def slip(text: str, chance: random.Random) -> str | None:
        follows = re.compile(after)
        spots = [m for m in tokens(text) if re.fullmatch(pattern, m[0]) and follows.match(text, m.end())]
        if not spots:
            return None
        spot = chance.choice(spots)
        return replaced(spot, spot.expand(replacement))

    return slip


def drop_brace(brace: str) -> Slip:
    """A brace that stands alone is left out with its line."""

    def slip(text: str, chance: random.Random) -> str | None:
        broken = edit(re.escape(brace), "\0")(text, chance)
        return broken and re.sub(r"\n[ \t]*\0[ \t\r]*(?=\n|$)| ?\0", "", broken)

    return slip


def drop_quote(text: str, chance: random.Random) -> str | None:
    spots = [m for m in tokens(text) if re.fullmatch(STRINGS, m[0])]
    if not spots:
        return None
    spot = chance.choice(spots)
    at = spot.start() if chance.random() < 0.25 else spot.end() - 1
    other = {"'": '"', '"': "'"}[text[at]] if chance.random() < 0.2 else ""
    return text[:at] + other + text[at + 1 :]


def rewrite(pattern: str, replacement: str) -> Slip:
    return lambda text, chance: rewritten(text, pattern, replacement, chance)


def misspell(keywords: str) -> Slip:
    """Capitalise a keyword, swap or drop a letter of it, or run it into the next word."""

    def slip(text: str, chance: random.Random) -> str | None:
        spots = [m for m in tokens(text) if m[0] in keywords.split()]
        if not spots:
            return None
        spot = chance.choice(spots)
        word, at = spot[0], chance.randrange(1, len(spot[0]))
        before, after = text[: spot.start()], text[spot.end() :]
        swapped = word[: at - 1] + word[at] + word[at - 1] + word[at + 1 :]
        wrong = chance.choice([word.capitalize(), swapped, word[:at] + word[at + 1 :], None])
        return before + word + after.lstrip(" ") if wrong is None else before + wrong + after

    return slip


def shift(kind: str) -> Slip:
    """Move a line, or a block of lines, in or out."""

    def slip(text: str, chance: random.Random) -> str | None:
        lines = text.expandtabs(4).split("\n")
        code = [at for at, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#")]
        opened = {below: above for above, below in zip(code, code[1:]) if lines[above].rstrip().endswith(":")}
        pools = {
            "unindented": list(opened),
            "indented": [at for at in code if at not in opened],
            "clause": [at for at in code if re.match(r"\s*(else|elif|except)\b", lines[at])],
        }
        pool = pools.get(kind, [at for at in code if indent_of(lines[at]) > 1])
        if not pool:
            return None
        first = chance.choice(pool)
        own = indent_of(lines[first])
        is_block = chance.random() < (0.55 if kind == "unindented" else 0.4)
        whole = kind == "unindented" or chance.random() < 0.3
        outer = (at for at in code if at > first and indent_of(lines[at]) < own + (not whole))
        stop = next(outer, len(lines)) if is_block else first + 1
        if kind == "unindented":
            by = indent_of(lines[opened[first]]) - own
        else:
            by = chance.choice({"indented": [1, 1, 2, 4, 4, 4], "clause": [4, 4, 4, -4, 1, -1, 2]}.get(kind, [-1, -1, -2, -3]))
        for at in code:
            if first <= at < stop:
                lines[at] = " " * max(0, indent_of(lines[at]) + by) + lines[at].lstrip(" ")
        return "\n".join(lines)

    return slip


BRACKETS: list[tuple[float, Slip]] = [
    (9, edit(r"[)\]]", "")),
    (6, edit(r"[(\[]", "")),
    (2, edit(r"[)\]]", r"\g<0>\g<0>")),
    (0.5, edit(r"\(", "((")),
    (3, drop_quote),
    (0.7, rewrite(r"([<>])=", r"=\1")),
    (0.7, rewrite(r"\b(\d+) ?\* ?(?=[a-z])", r"\1")),
    (6, edit(",", "")),
    (2, rewrite(MISSING_OPERAND, "")),
    (2, rewrite(GROUP_END, r"\1")),
    (1, pasted),
]
BRACES: list[tuple[float, Slip]] = [
    *BRACKETS,
    (9, drop_brace("}")),
    (7, drop_brace("{")),
    (1.5, edit(r"\}", "}}")),
    (4, edit(";", "")),
    (1, edit(":", "")),
]
# The shares for Python follow those counted in two introductory courses.
SLIPS: dict[str, list[tuple[float, Slip]]] = {
    "python": [
        *BRACKETS,
        (1.5, edit("[{}]", "")),
        (6, edit(":", "")),
        (8, shift("unindented")),
        (7, shift("indented")),
        (5, shift("nudged")),
        (3, shift("clause")),
        (3, edit("==", "=")),
        (2, edit(r"\*", "", after=r"\s*[a-z(]")),
        (1.5, edit(r"\+", "")),
        (2, edit("elif", "else")),
        (1, edit(r"\)", "):", after=LINE_END)),
        (1, edit(":", ";", after=LINE_END)),
        (2, misspell("def class if elif else for while return import try except")),
        (0.5, rewrite(r"def __", "def__")),
        (0.7, edit("elif", "else if")),
        (0.5, edit("and", "&&")),
        (0.3, edit("or", "||")),
        (1, rewrite(r"(?<=:)\n +pass\b", "")),
        (1, rewrite(r"\bprint\(([^=\n]+)\)$", r"print \1")),
        (0.5, rewrite(r"(def \w+)\(\):", r"\1:")),
        (0.7, rewrite(r'(?<=[\w.])"""$', "")),
        (0.4, rewrite(r'\\\\(?=["\'])', r"\\")),
        (0.7, rewrite(r'"([\w ,.!?]*\w)\'(\w[\w ,.!?]*)"', r"'\1'\2'")),
    ],
    "c": [
        *BRACES,
        (14, lambda text, chance: lose_brackets(text, tokens(text), chance)),
        (0.7, rewrite(r"\((\w+ ?= ?\w+\(\))\)(?= ?[!=]=)", r"\1)")),
        (0.7, rewrite(r"(\(\w+ ?= ?\w+\(\))\)(?= ?[!=]=)", r"\1")),
        (1, misspell("int char float if else for while return void")),
        (0.3, edit("&&", "and")),
        (0.2, edit(r"\|\|", "or")),
        (0.3, rewrite(r"else if", "elif")),
        (0.7, rewrite(r"(\bfor ?\([^;\n]*;[^;\n]*); ?\w+(\+\+|--)(?=\))", r"\1")),
    ],
    "json": [
        (12, edit(",", "", after=LINE_END)),
        (10, edit(r'[\]}]|".*', r"\g<0>,", after=r"\s*\n\s*[\]}]")),
        *[(2, drop_brace(brace)) for brace in "[]{}"],
        (2, edit(",", "")),
        (2, edit(":", "")),
        (1, edit(",", ".")),
        (1, edit(",", ",,")),
        (1, pasted),
        (3, drop_quote),
    ],
}


def programs(path: Path, language: str) -> Iterator[str]:
    """The valid texts of a set, or a folder's files; long files are cut between their top-level parts."""
    if path.is_file():
        rows = map(json.loads, path.read_bytes().splitlines())
        yield from (text for row in rows if (text := row.get("text") or row.get("fixed")) and len(text) <= LONGEST)
        return
    for file in sorted(path.rglob(f"*{SUFFIXES[language]}")):
        text = file.read_bytes().decode(errors="replace")
        parts = [text] if len(text) <= LONGEST else re.split(r"(?<=\n\n\n)(?=\S)|(?<=\n\}\n\n)", text)
        yield from (part for part in parts if 100 <= len(part) <= LONGEST)


def main() -> None:
    args = read_arguments(__doc__, list(SLIPS))
    chance = random.Random(args.seed)
    sources = [texts for path in args.paths if (texts := list(programs(path, args.language)))]
    weights, slips = zip(*SLIPS[args.language])
    for number in range(args.count):
        slip = chance.choices(slips, weights)[0]
        for _ in range(20):
            text = chance.choice(chance.choice(sources))
            text = ragged(text, chance) if chance.random() < args.ragged else text
            if broken := slip(text, chance):
                print_pair(f"slip/{number}", args.language, broken, text)
                break


if __name__ == "__main__":
    main()
