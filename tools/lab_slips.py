#!/usr/bin/env python3
"""Make training pairs from whole lab programs, with the slips that beginners make in about the shares that were counted.

Real pairs are snippets from experienced authors, and libraries are unlike what students write: neither has the
`float(input(…))`, the formulas and the last `print` of a first course. Each program's style is first varied, as in a real class.
"""

import random
import re
from pathlib import Path

import project_slips
import slips
from pairs import LINE_END, MISSING_OPERAND, STRING, indent_of, print_pair, ragged, read_arguments
from slips import Slip, edit, misspell, rewrite, shift

LONGEST = 2000
TEXT = r'"[A-Za-z#.][^"\n\\\']*"'


def outside_strings(pattern: str, replacement: str, text: str) -> str:
    return re.sub(rf"({STRING})|{pattern}", lambda m: m[1] or m.expand(replacement), text)


def restyled(text: str, language: str, chance: random.Random) -> str:
    if language == "python" and chance.random() < 0.45:
        gap = chance.choice(["", " "])
        text = re.sub(r"(?m)^( *(?:if|elif|while)) ([^(\n].*):$", rf"\1{gap}(\2):", text)
    if language == "javascript" and chance.random() < 0.4:
        text = re.sub(r"(?m);$", "", text)
    if chance.random() < 0.35:
        text = outside_strings(r"(?<=\S) (\*\*|//|[-+*/%]) (?=\S)", r"\2", text)
    if chance.random() < 0.2:
        text = outside_strings(r"(?<=\S) ([<>=!]=*) (?=\S)", r"\2", outside_strings(", ", ",", text))
    if chance.random() < 0.4:
        text = re.sub(r"\n+", "\n", text)
    elif chance.random() < 0.4:
        text = re.sub(r"(?m)^( .*\n)(?=(?!el|exc|\})\S)", r"\1\n", text)
    return text


def flattened(text: str, chance: random.Random) -> str | None:
    """Remove the indentation of a compound statement's bodies."""
    spots = list(re.finditer(r"(?m)^(?:if|while|for|def)\b.*:\n(?:(?: |el).*\n)+", text))
    if not spots:
        return None
    spot = chance.choice(spots)
    return text[: spot.start()] + re.sub(r"(?m)^    ", "", spot[0]) + text[spot.end() :]


def clause_in_body(text: str, chance: random.Random) -> str | None:
    """An `else` where the editor left the cursor: in the body above, and its own body with it or beside it."""
    lines = text.split("\n")
    spots = [at for at, line in enumerate(lines) if re.match(r" *(else|elif)\b", line)]
    if not spots:
        return None
    first = chance.choice(spots)
    outer = (at for at in range(first + 1, len(lines)) if indent_of(lines[at]) <= indent_of(lines[first]))
    stop = next(outer, len(lines))
    moved = range(first, chance.choice([first + 1, stop]))
    return "\n".join("    " + line if at in moved else line for at, line in enumerate(lines))


def from_project(slip: project_slips.Slip) -> Slip:
    _, comment, quoted = project_slips.LEXING["javascript"]
    lexer = re.compile(rf"(?P<comment>{comment})|{quoted}|{project_slips.CODE}", re.S)
    return lambda text, chance: slip(text, [m for m in lexer.finditer(text) if not m["comment"]], chance)


EITHER: list[tuple[float, Slip]] = [
    (1, edit(TEXT, "\\g<0>\0")),
    (0.8, rewrite(r"(?<=[\w )])([-+<>!=*])([=*])(?=[\w (])", r"\1 \2")),
    (1, rewrite(r"(\b(\w+) ?[<>=!]=* ?\w+ (?:and|or|&&|\|\|) )\2 ?(?=[<>=!])", r"\1")),
    (0.7, edit(r"and|or|&&|\|\|", "")),
    (0.5, edit("return", "return =", after=r" \w")),
]
SLIPS: dict[str, list[tuple[float, Slip]]] = {
    "python": [
        *EITHER,
        (9, edit(r"\)", "", after=r"[)]*:?\n")),
        (1, rewrite(r"\)\)$", "")),
        (3, edit(r"[)\]]", "")),
        (3, edit(r"[(\[]", "")),
        (3, edit(r"\)", "))", after=r"[)]*:?\n")),
        (1, edit(r"\)", "))")),
        (0.7, edit(r"\(", "((")),
        (0.6, rewrite(r"(round\(.*\w)(, ?\d\))", r"\1)\2")),
        (0.5, edit(r"[)\]]", "}")),
        (6, edit(":", "", after=LINE_END)),
        (5, shift("unindented")),
        (3, flattened),
        (6, shift("indented")),
        (5, shift("nudged")),
        (1, shift("clause")),
        (2.5, clause_in_body),
        (3, edit("==", "=")),
        (3, rewrite(r"(?<=[\d)]) ?\* ?(?=[a-z(])|(?<=\)) ?\* ?(?=\d)", "")),
        (1, rewrite(r"(?<=\w) ?\* ?(?=\w)", " ")),
        (3, edit(",", "")),
        (1, rewrite(r'(?<=") ?\+ ?(?=\w)|(?<=[\w)]) ?\+ ?(?=")', " ")),
        (2, edit("elif", "else")),
        (0.5, rewrite(r"elif (.*):", r"else: \1:")),
        (0.7, rewrite(r"(if (.*):\n(?: .*\n)+else):", r"\1 \2:")),
        (0.5, edit("elif", "else if")),
        (0.5, edit("else", "elif", after=":")),
        (0.5, edit("if|while|elif", r"\g<0>:")),
        (2.5, slips.drop_quote),
        (4, rewrite(r"\bprint\(([^=\n]+)\)$", r"print \1")),
        (0.5, rewrite(r'input\((".*")\)', r"input\1")),
        (0.5, rewrite(r"range\((.*)\):", r"range \1:")),
        (1.5, edit(r"\)", "):", after=r"\)*\n")),
        (0.7, rewrite(r'(?<=input\()(".*")(?=\))', r"\1:")),
        (1.5, rewrite(r"(?<=[\w)])$", ".")),
        (1, rewrite(r"(?<=[\d)])$", "s")),
        (0.7, edit(r"[-+*/=,]", r"\g<0>\g<0>")),
        (3.5, rewrite(MISSING_OPERAND, "")),
        (0.8, rewrite(r"(?<=[\w)])\n *(?=print\(|\w+ ?= )", " ")),
        (0.4, rewrite(r"(?<=[(,=] )(?=[1-9]\b)|(?<=[(,])(?=[1-9]\b)", "0")),
        (0.5, rewrite(r"\b(\d+)\.(0\d*[1-9])\b", r"\1,\2")),
        (0.7, rewrite(r"(?<=[=(,] )\[(?=\w+ ?[-+*] ?\w+\])|(?<=return )\[", "")),
        (0.7, edit(":", ";", after=LINE_END)),
        (0.7, rewrite(r'(?<=print\()("[^"]*"),', r"\1:")),
        (0.5, rewrite(r'(?<=print\()("[^"]*"),', r"\1 =")),
        (0.3, rewrite(r"(range\(\w+),", r"\1:")),
        (1, edit("=", "")),
        (1, rewrite(r"(?<=[a-z])\.(?=[a-z]+\()", " ")),
        (0.7, edit("in|import|def", "")),
        (1.5, misspell("def if elif else for while return import")),
        (0.7, rewrite(r"([<>])=", r"=\1")),
        (0.4, edit("and", "&&")),
        (0.4, rewrite(r"(def \w+)\(\):", r"\1:")),
    ],
    "javascript": [
        *((2 * share, slip) for share, slip in EITHER),
        *((share, from_project(slip)) for share, slip in project_slips.SLIPS["javascript"]),
        (3, rewrite(r"(?<=[a-z)])\.(?=[a-z])", " ")),
        (1.5, rewrite(r"(?<=\w)(?=[\[(])", ".")),
        (1.5, rewrite(r"(?<=\))(?=\n\s*\.)", ";")),
        (1.5, rewrite(r"(function \w*\(.*\)) \{", r"\1 => {")),
        (1.5, rewrite(r"(?<=\)) ?=> ?(?=\{)", " ")),
        (1, rewrite(r"((?:const|let) \w+) ?=", r"\1:")),
        (1, rewrite(r"((?:const|let) \w+) ?=", r"\1 ==")),
        (1.5, rewrite(r"^( *)(?=\w+[.\[][\w.\[\]]* ?=)", r"\1const ")),
        (1, rewrite(r"(?<=\+)\+(?=\))", "")),
        (1, rewrite(r"(?<=\+\+)(?=\))", ";")),
        (1, rewrite(r" of ", " ")),
        (1, rewrite(r"(?<=^  \})(?=\n+  \w+\(.*\) \{)", ",")),
        (1.5, rewrite(r"(?<=\bconsole\.log)\((.*)\)", r" \1")),
    ],
}


def programs(path: Path, language: str) -> list[str]:
    """The short programs of a set, or those of a file that separates them with `===`."""
    if path.suffix == ".jsonl":
        return [text.expandtabs(4) for text in slips.programs(path, language) if len(text) <= LONGEST]
    return [text + "\n" for text in path.read_text(encoding="utf-8").strip().split("\n===\n")[1:]]


def main() -> None:
    args = read_arguments(__doc__, list(SLIPS))
    chance = random.Random(args.seed)
    sources = [programs(path, args.language) for path in args.paths]
    weights, kinds = zip(*SLIPS[args.language])
    for number in range(args.count):
        slip = chance.choices(kinds, weights)[0]
        for _ in range(50):
            text = restyled(chance.choice(chance.choice(sources)), args.language, chance)
            text = ragged(text, chance) if chance.random() < args.ragged else text
            if broken := slip(text, chance):
                # A string that is marked so loses both its quotes.
                pair = [re.sub(r'"([^"\n]*)"\0', r"\1", broken), text]
                if args.language == "python" and chance.random() < 0.5:
                    pair = [re.sub(r"(?m)^(    )+", lambda m: "\t" * (len(m[0]) // 4), it) for it in pair]
                print_pair(f"lab/{number}", args.language, *pair)
                break


if __name__ == "__main__":
    main()
