#!/usr/bin/env python3
"""Make training pairs for the languages that have no real ones, by putting one slip each into the files of real projects.

The slips come in about the shares that were counted in students' programs. Most files first lose their comments, and
some their indentation or their semicolons, to look more like those programs.
"""

import json
import random
import re
from collections.abc import Callable
from pathlib import Path

from pairs import GROUP_END, LINE_END, MISSING_OPERAND, SINGLE, STRING
from pairs import lose_brackets, pasted, print_pair, ragged, read_arguments, replaced, rewritten

Token = re.Match[str]
Slip = Callable[[str, list[Token], random.Random], str | None]

LONGEST = 5000
SLASHES = r"//[^\n]*|/\*.*?\*/"
# By language: the names of its files, its comments, and its strings.
LEXING = {
    "java": ("*.java", SLASHES, f"{STRING}|{SINGLE}"),
    "javascript": ("*.js", SLASHES, rf"{STRING}|{SINGLE}|`(?:\\.|[^`\\])*`"),
    "typescript": ("*.ts", SLASHES, rf"{STRING}|{SINGLE}|`(?:\\.|[^`\\])*`"),
    "csharp": ("*.cs", SLASHES + r"|#[^\n]*", f"{STRING}|{SINGLE}"),
    "php": ("*.php", SLASHES + r"|#[^\n]*", rf"{STRING}|{SINGLE}|<\?php|\?>|\$\w+|\.="),
    "kotlin": ("*.kt", SLASHES, f"{STRING}|{SINGLE}"),
    "r": ("*.R", r"#[^\n]*", f"{STRING}|{SINGLE}|<-"),
    "css": ("*.css", r"/\*.*?\*/", rf"{STRING}|{SINGLE}|[-\w]+"),
    "ruby": ("*.rb", r"#[^{][^\n]*", rf"{STRING}|{SINGLE}|:\w+"),
    "rust": ("*.rs", SLASHES, STRING + r"|'(?:\\.|[^'\\\n])'|'\w+"),
    "pascal": ("*.p[ap]*", r"//[^\n]*|\{.*?\}|\(\*.*?\*\)", r"'[^'\n]*'|:="),
    "cpp": ("*.[ch]*", SLASHES + r"|#[^\n]*", f"{STRING}|{SINGLE}|<<|>>"),
    "go": ("*.go", SLASHES, f"{STRING}|{SINGLE}|`[^`]*`|:=|<-"),
    "lua": ("*.lua", r"--\[\[.*?\]\]|--[^\n]*", f"{STRING}|{SINGLE}"),
    "scheme": ("*.[sr][ck][mt]", r";[^\n]*|#\|.*?\|#", STRING + r"|#\\."),
    "algol68": ("*.a68", r"#.*?#|\bCO\b.*?\bCO\b|\bCOMMENT\b.*?\bCOMMENT\b", r'"[^"\n]*"'),
}
CODE = r"\w[\w$]*|[=!]==|[-+*/<>=!&|]=|&&|\|\||\+\+|--|->|=>|::|\.\.\.?|\S"
NAME = r"[A-Za-z_$][\w$]*"


def edit(pattern: str, *replacements: str, before: str = "", after: str = "") -> Slip:
    """Rewrite one token that `pattern` matches, with `before` and `after` around it; `\\g<0>` is the token."""

    def slip(text: str, tokens: list[Token], chance: random.Random) -> str | None:
        whole, follows, precedes = re.compile(pattern, re.S), re.compile(after), re.compile(rf"(?:{before})\Z")
        spots = [m for m in tokens if whole.fullmatch(m[0]) and follows.match(text, m.end())]
        spots = [m for m in spots if precedes.search(text, max(0, m.start() - 40), m.start())]
        if not spots:
            return None
        spot = chance.choice(spots)
        broken = replaced(spot, spot.expand(chance.choice(replacements)))
        # `~~` takes the blank before the token with it, or the whole line if it stood alone.
        return re.sub(r"\n[ \t]*~~[ \t\r]*(?=\n|$)|(?<=\S) ~~|~~ ?", "", broken)

    return slip


def drop_quote(text: str, tokens: list[Token], chance: random.Random) -> str | None:
    spots = [m for m in tokens if len(m[0]) > 2 and m[0][0] == m[0][-1] and m[0][0] in "\"'`"]
    if not spots:
        return None
    spot = chance.choice(spots)
    at = spot.start() if chance.random() < 0.25 else spot.end() - 1
    return text[:at] + text[at + 1 :]


def cut_line(text: str, tokens: list[Token], chance: random.Random) -> str | None:
    """A line that is saved half typed."""
    ends = [at for at, m in enumerate(tokens) if at > 3 and text[m.end() : m.end() + 1] == "\n"]
    if not ends:
        return None
    last = chance.choice(ends)
    gone = text[tokens[last - chance.randrange(3)].start() : tokens[last].end()]
    return None if "\n" in gone else text[: tokens[last].end() - len(gone)] + text[tokens[last].end() :]


def drop_pair(text: str, tokens: list[Token], chance: random.Random) -> str | None:
    """Both brackets of a condition, or of an empty list."""
    spots = list(re.finditer(r"(?<=\bif )\((.*)\)(?= \{\n)|(?<=\w)\(()\)", text))
    if not spots:
        return None
    spot = chance.choice(spots)
    return replaced(spot, spot[1] or "")


def whole_line(pattern: str, times: int) -> Slip:
    """Lose a line that is all closers, or have it twice."""

    def slip(text: str, tokens: list[Token], chance: random.Random) -> str | None:
        spots = list(re.finditer(rf"(?m)^[ \t]*(?:{pattern})[ \t\r]*\n", text))
        if not spots:
            return None
        spot = chance.choice(spots)
        return replaced(spot, spot[0] * times)

    return slip


def rewrite(pattern: str, replacement: str) -> Slip:
    return lambda text, tokens, chance: rewritten(text, pattern, replacement, chance)


def misspell(text: str, tokens: list[Token], chance: random.Random) -> str | None:
    keywords = "class|public|static|return|else|new|import|function|const|let|while|for|if|fn|struct|match|void"
    spots = [m for m in tokens if re.fullmatch(keywords, m[0])]
    if not spots:
        return None
    spot = chance.choice(spots)
    word, at = spot[0], chance.randrange(len(spot[0]) - 1)
    swapped = word[:at] + word[at + 1] + word[at] + word[at + 2 :]
    wrong = chance.choice([word.capitalize(), swapped, word[: at + 1] + word[at + 2 :]])
    return replaced(spot, wrong)


BRACKETS: list[tuple[float, Slip]] = [
    (9, edit(r"\)", "")),
    (6, edit(r"\(", "")),
    (3, edit(r"[\[\]]", "")),
    (2.5, edit(r"\)", "))")),
    (0.7, edit(r"\(", "((")),
    (1, edit(r"[)\]}]", ")", "]", "}")),
    (0.5, edit(r"[(\[{]", "(", "[", "{")),
    (2, drop_quote),
    (1.5, rewrite(GROUP_END, r"\1")),
    (1, lambda text, tokens, chance: pasted(text, chance)),
]
BRACES: list[tuple[float, Slip]] = [
    *BRACKETS,
    (8, edit(r"\}", "~~", "~~", "")),
    (2, edit(r"\}", "~~", after=r"\s*$")),
    (4, edit(r"\{", "~~", "")),
    (3, edit(r"\{", "~~", before=r"(\)|else)\s*", after=r"\s*\n.*;\s*\n.*;")),
    (1.5, edit(r"\}", "}}", "}\n}")),
    (1.5, edit(r"\}", "}\n}", after=r"\s*$")),
    (0.5, edit(r"\{", "{{")),
    (0.7, edit(r"\{", "{\n{", after=LINE_END)),
]
# A program that is saved half written.
UNFINISHED: list[tuple[float, Slip]] = [
    (2, rewrite(MISSING_OPERAND, "")),
    (0.7, rewrite(r"(\bfor ?\([^;\n]*;[^;\n]*); ?\w+(\+\+|--)(?=\))", r"\1")),
]
COMMON: list[tuple[float, Slip]] = [
    *BRACES,
    *UNFINISHED,
    (5, edit(",", "")),
    (1.5, edit(":", "")),
    (1, drop_pair),
    (1, edit("if", "~~", before="else ")),
    (1.5, misspell),
    (1, edit(r"\.", "", ",", " ")),
    (1, edit("=", "~~", "==")),
    (1, edit(r"&&|\|\||==|===|[-*<]", "~~")),
    (0.7, edit(r"\)", ");", after=r"\s*\{")),
    (0.5, edit("<=|>=", "=<", "=>")),
    (0.7, edit(",", ";", ".")),
    (0.7, edit(";", ":", ",", ".")),
    (0.7, edit(r".*", r"\g<0>.", r"\g<0>,", r"\g<0>;", r"\g<0>/", r"\g<0>`")),
]
JOINING: list[tuple[float, Slip]] = [
    (2, edit(r"\+", "~~", "", before=r"[\"'] ?")),
    (2, edit(r"\+", "~~", "", after=r" ?[\"']")),
    (0.4, edit(r"\+", "~~")),
]
# For the languages that tree-sitter judges, where a fix is one edit.
JUDGED: list[tuple[float, Slip]] = [
    *COMMON,
    (22, edit(r"[()\[\]{}]", "")),
    (5, lose_brackets),
    (2, whole_line(r"\}", 2)),
    (10, edit(",", "")),
    (4, edit(":", "")),
    (2, edit(";", "", after=r" *\S")),
    (2, misspell),
]
SLIPS: dict[str, list[tuple[float, Slip]]] = {
    "java": [
        *COMMON,
        (22, lose_brackets),
        (2.5, whole_line(r"\}", 2)),
        *JOINING,
        (11, edit(";", "")),
        (2, edit(NAME, "~~")),
        (1.5, edit("void|class|new|return", "~~")),
        (1.5, edit("int|String|double|boolean", "~~", before=r"[(,] ?|(public|static|private) ")),
        (1.5, edit(NAME, r"\g<0> value", r"int \g<0>", r"String \g<0>", before=r"[(,] ?", after="[,)]")),
        (1, edit("int|String|double|boolean", r"public \g<0>", r"static \g<0>", r"void \g<0>", r"return \g<0>")),
        (1, edit("void|int|String|double|boolean", "~~", after=r" \w+\(")),
        (0.7, edit(NAME, r"\g<0> Of", after=r" ?[({=]")),
        (0.7, edit("new", "~~", before=r"[(,] ?")),
        (1, cut_line),
    ],
    "javascript": [
        *COMMON,
        (6, lose_brackets),
        (2, whole_line(r"\}\);?", 0)),
        (1.5, whole_line(r"\}", 2)),
        (2.5, edit(r"\.", " ")),
        (2, edit("=", "~~")),
        *JOINING,
        (2, edit(",", "", after=LINE_END)),
        (1, edit(";", "", after=r" *\S")),
        (2, edit(NAME, "~~")),
        (1, edit("function|=>", "~~")),
        (1, edit(rf"(?!(?:if|for|while|switch|function)\b){NAME}", r"function \g<0>", before=r"\n +", after=r" ?\([\w, ]*\) \{")),
        (1.5, edit(":", "=", ";", ",")),
        (1, edit("=>", "=", "->", ">=")),
        (1, edit("===?", "=")),
        (1, edit(",", ";", after=LINE_END)),
        (0.7, edit(NAME, r"\g<0> value", r"let \g<0>", r"var \g<0>")),
        (6, cut_line),
        (5, edit(r"\)", "", before=r"\n\s*\}")),
        (2, edit("[,:]", "")),
        (0.5, edit("async", "await", "~~")),
    ],
    "typescript": [*JUDGED, *JOINING, (10, edit(":", "")), (4, edit(",", "", after=LINE_END)), (2, whole_line(r"\}\);?", 0))],
    "csharp": [*JUDGED, *JOINING, (14, edit(";", ""))],
    "php": [*JUDGED, (16, edit(";", "")), (4, edit(r"\.", "~~")), (2, edit("=>", "~~", "=", ":", "->")), (1, edit("->", "~~", "-"))],
    "kotlin": [*JUDGED, *JOINING, (6, edit(":", ""))],
    "r": [*JUDGED, (10, edit(",", "")), (10, edit(r"\)", "", after=LINE_END))],
    "css": [*BRACES, (8, edit("[{}]", "")), (14, edit(":", "", "", "=", ";")), (14, edit(";", "")), (4, drop_quote)],
    "ruby": [*BRACKETS, (4, edit("[{}]", "")), (14, edit("end", "~~")), (8, edit(",", "")), (3, edit("do", "~~")), (2, misspell)],
    "rust": [
        *COMMON,
        (1, rewrite(r"(?<=[(,]) ?(\w+): (\w+)(?=[,)])", r"\2 \1")),
        (8, edit(";", "")),
        (2, edit(":", "")),
        (2, drop_quote),
        (1, edit(NAME, "~~")),
        (1, edit("let|fn|->|=>|in", "~~")),
        (0.7, edit("->|=>|::", ":", "=>", "->")),
        (0.7, edit(">", "")),
        (1, cut_line),
        (14, edit(r"[()\[\]{}]", "")),
        (6, edit(r"\)", "", before=r"!\([^\n]*")),
        (0.7, edit(":", " =")),
    ],
    "pascal": [
        *BRACKETS,
        (14, edit(";", "")),
        (8, edit("(?i)begin|end", "~~")),
        (4, edit("(?i)then|do|of|var", "~~")),
        (3, edit(":=", "=", ":")),
        (1, edit("=", ":=", "==")),
        (2, edit("[,:]", "")),
        (1, edit("(?i)end|\\)", r"\g<0>;", after=r"(?i:\s*else)")),
        (1, edit(r"\.", "", ";", after=r"\s*$")),
    ],
    "cpp": [
        *BRACES,
        (8, edit(";", "")),
        (3, edit(";", "", before=r"\n\}")),
        (3, edit(r"\}", "} }", "}\n}", after=LINE_END)),
        (5, whole_line(r"\}", 2)),
        (4, whole_line(r"\};", 0)),
        (1, whole_line(r"\};", 2)),
        *UNFINISHED,
        (2, edit(",", "")),
        (1, misspell),
        (2, edit("<<|>>|[<>]", "")),
        (1, edit(":", "", ";")),
    ],
    "go": [
        *COMMON,
        (6, lose_brackets),
        (24, edit(r"[()\[\]{}]", "")),
        (9, edit(",", "")),
        (3, edit(",", "", after=LINE_END)),
        (3, edit(":", "")),
        (3, edit(";", "")),
        (1, edit(NAME, "~~")),
        (1, rewrite(r"(?<=[(,]) ?(\w+) (int|string|bool|float64)(?=[,)])", r"\2 \1")),
        (1.5, edit("func|var|type|struct|range|case", "~~")),
        (2, edit(":=", "~~", ":")),
        (1, edit("==", "=")),
        (1.5, edit(r"\{", "\n{", after=LINE_END)),
        (0.7, edit("else", "\nelse")),
        (1.5, cut_line),
    ],
    "lua": [
        *BRACKETS,
        (3, edit("[{}]", "~~")),
        (10, edit("end", "~~")),
        (5, edit("then", "~~")),
        (5, edit("do", "~~")),
        (1, edit("end", "end end")),
        (8, edit(",", "")),
        (3, edit("==", "=")),
        (3, edit(r"\.\.|=", "~~")),
        (2, misspell),
    ],
    "scheme": [*BRACKETS, (9, edit(r"\)", "", after=LINE_END))],
    "algol68": [
        *BRACKETS,
        (10, edit("END|FI|OD|ESAC", "~~")),
        (4, edit("BEGIN|IF|IN", "~~")),
        (8, edit("THEN|DO", "~~")),
        (8, edit(r"\$", "", after=r"\s*[;,)]")),
        (1, edit(r"\$", "")),
        (1, edit("END|FI|OD|ESAC", "END", "FI", "OD")),
    ],
}


def without_comments(text: str, lexer: re.Pattern[str]) -> str:
    marked = lexer.sub(lambda m: "\0" if m["comment"] else m[0], text)
    return re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)^[ \t]*\0[ \t]*\n|[ \t]*\0", "", marked)).lstrip()


def programs(path: Path, files: str) -> list[str]:
    """The valid or mended texts of a set, or those files of a folder that may be short enough without their comments."""
    if path.is_file():
        return [row.get("fixed") or row["text"] for row in map(json.loads, path.read_bytes().splitlines())]
    short = (file for file in sorted(path.rglob(files)) if file.is_file() and file.stat().st_size <= 5 * LONGEST)
    return [file.read_text(encoding="utf-8", errors="replace") for file in short]


def main() -> None:
    args = read_arguments(__doc__, list(SLIPS))
    chance = random.Random(args.seed)
    files, comment, quoted = LEXING[args.language]
    lexer = re.compile(rf"(?P<comment>{comment})|{quoted}|{CODE}", re.S)
    sources = [programs(path, files) for path in args.paths]
    weights, slips = zip(*SLIPS[args.language])
    for number in range(args.count):
        slip = chance.choices(slips, weights)[0]
        for _ in range(50):
            text = chance.choice(chance.choice(sources))
            text = without_comments(text, lexer) if len(text) > LONGEST or chance.random() < 0.7 else text
            if not 300 <= len(text) <= LONGEST or "~~" in text:
                continue
            if args.language in ("javascript", "typescript") and chance.random() < 0.4:
                text = re.sub(r"(?m);$", "", text)
            if args.language == "algol68" and chance.random() < 0.6:
                # The other common layout, in which these words end a line and do not start one.
                text = re.sub(r"\n( *)(THEN|DO) +(?=\S)", r" \2\n\1   ", text)
            if args.language in ("cpp", "java") and chance.random() < 0.25:
                # Many courses teach that a `{` has a line of its own.
                text = re.sub(r"(?m)^( *)(\S.*) \{$", r"\1\2\n\1{", re.sub(r"(?m)^( *)\} (?=else)", r"\1}\n\1", text))
            text = ragged(text, chance) if chance.random() < args.ragged else text
            if broken := slip(text, [m for m in lexer.finditer(text) if not m["comment"]], chance):
                print_pair(f"slip/{number}", args.language, broken, text)
                break


if __name__ == "__main__":
    main()
