"""What the text of C, C++ or Pascal says of its variables: which start with no value, and what sets them."""

import functools
import re
from typing import Callable, NamedTuple

C_NOISE = r"""//.*|/\*(?s:.)*?\*/|"(?:\\.|[^"\\\n])*"|(?<!\w)'(?:\\.|[^'\\\n])*'"""
PASCAL_NOISE = r"//.*|\{[^}]*\}|\(\*(?s:.)*?\*\)|'[^'\n]*'"
# What is left of a string or a character. gdb cannot work out an expression that has it.
LITERAL = "`"

INDEX = r"\[(?:[^][]|\[[^][]*\])*\]"
PLACE = re.compile(
    rf"(?P<before>>>|\+\+|--|(?<=[(,])\s*&)?\s*(?P<place>\**(?:\b[A-Za-z_]\w*|\([^()]*\)(?=\s*(?:\.|->|\[|=[^=])))"
    rf"(?:\s*(?:{INDEX}|\.\w+|->\w+|\^(?=\s*[.:[^),])|(?:\+\+|--)(?=\s*=)))*)"
    r"(?=\s*(?P<after>:=|=(?!=)|[-+*/%|&^]=|\+\+|--)?)"
)
# The library's functions that fill an array, and Pascal's that set a variable.
FILLERS = re.compile(
    r"\w*scanf\w*|f?gets|getline|f?read(?:ln|str)?|mem(?:set|cpy|move)|bzero|str(?:n?cpy|n?cat)?|sn?printf"
    r"|fill\w*|copy\w*|iota|val|move|new|getmem|assign\w*"
)


def is_pascal(path: str) -> bool:
    return path.lower().endswith((".pas", ".pp", ".lpr", ".dpr", ".inc", ".p"))


def without_noise(path: str) -> str:
    """The text of a file, without comments and strings."""

    def blank(found: "re.Match[str]") -> str:
        return (LITERAL if found[0][0] in "'\"" else " ") + "\n" * found[0].count("\n")

    with open(path, encoding="utf-8", errors="replace") as file:
        return re.sub(PASCAL_NOISE if is_pascal(path) else C_NOISE, blank, file.read())


@functools.lru_cache(maxsize=None)
def code_of(path: str) -> "list[str]":
    """Its lines, from index 1. Pascal is in small letters."""
    text = without_noise(path)
    return ["", *(text.lower() if is_pascal(path) else text).split("\n")]


def text_of(path: str, first: int, last: int) -> str:
    return "\n".join(code_of(path)[first : last + 1])


@functools.lru_cache(maxsize=None)
def with_numbers(expression: str, path: str) -> str:
    """With the number in the place of each macro that is only one."""
    numbers = dict(re.findall(r"(?m)^\s*#\s*define\s+(\w+)[ \t]+\(?(-?\d+)\)?\s*$", "\n".join(code_of(path))))
    return re.sub(r"\b\w+", lambda found: f"({numbers[found[0]]})" if found[0] in numbers else found[0], expression)


def closing(text: str, start: int) -> int:
    """Just past the bracket that closes the first one from `start` on."""
    depth = 0
    for found in re.compile(r"[(){}]").finditer(text, start):
        depth += 1 if found[0] in "({" else -1
        if depth <= 0:
            return found.end()
    return len(text)


@functools.lru_cache(maxsize=None)
def end_of_declaration(path: str, line: int) -> int:
    code = code_of(path)
    if re.search(r"\b(?:for|while|if|switch|catch)\b", text_of(path, line, line)):
        return line
    return next((at for at in range(line, len(code)) if ";" in code[at]), line)


@functools.lru_cache(maxsize=None)
def is_declared_bare(name: str, path: str, line: int) -> bool:
    """Whether it is declared without a value, and that line does nothing more with it."""
    if is_pascal(path):
        # fpc gives no line for a variable.
        return not re.search(rf"\b{re.escape(name.lower())}\s*:[^;=]+=", "\n".join(code_of(path)))
    text = re.sub(rf"{INDEX}|\b(?:struct|union|enum)\s+\w+", "", text_of(path, line, line))
    return re.findall(rf"\b{re.escape(name)}\b(?:\)\s*\([^()]*\))?\s*(.?)", text) in ([","], [";"])


@functools.lru_cache(maxsize=None)
def class_text(path: str, line: int) -> str:
    """Its heading and its members, with the bodies of its methods left empty."""
    text = "\n".join(code_of(path)[line:])
    start = text.find("{") + 1
    body = text[start : closing(text, start - 1) - 1]
    while "{" in body and "}" in body[body.index("{") :]:
        body = re.sub(r"\{[^{}]*\}", "=;", body)
    return text[:start] + body


class Write(NamedTuple):
    # An expression without effects, such as `a[i].x`.
    place: str
    # "set", "update" (from its own old value), "fill" (all that it holds or points to), or "allocate".
    kind: str
    # The function that is given the place, if there is one.
    callee: str = ""


@functools.lru_cache(maxsize=None)
def writes_in(text: str, in_pascal: bool) -> "list[Write]":
    writes = []
    for found in PLACE.finditer(text):
        before, after, rest = (found["before"] or "").strip(), found["after"], text[found.end() :].split(";")[0]
        place = re.sub(r"\+\+|--", "", re.sub(r"(\+\+|--)(\w+)", lambda it: f"({it[2]}{it[1][0]}1)", found["place"]))
        opened = text[: found.start("place")]
        while re.search(r"\([^()]*\)", opened):
            opened = re.sub(r"\([^()]*\)", "", opened)
        callee = "".join(re.findall(r"(\w+)\s*\([^()]*$", opened))
        if after == ":=" or after == "=" and not in_pascal:
            is_update = place in re.findall(r"(?<![\w.>&])\w+\b(?!\s*\()", re.sub(r"\bsizeof\W*\w+", "", rest))
            is_allocation = re.match(r"\s*=\s*(?:\([^()]*\)\s*)?malloc\b", rest)
            writes.append(Write(place, "allocate" if is_allocation else "update" if is_update else "set"))
        elif after and after != "=" or before in ("++", "--") or in_pascal and callee in ("inc", "dec"):
            writes.append(Write(place, "update"))
        elif before == ">>" and "=" not in opened.split(";")[-1]:
            writes.append(Write(place, "set"))
        elif before == "&" or FILLERS.fullmatch(callee):
            kind = "allocate" if callee == "new" else "set" if in_pascal or before == "&" else "fill"
            writes.append(Write(place, kind, callee))
    return writes


def writes_of_step(text: str, in_pascal: bool, is_repeat: bool, holds: "Callable[[str], bool | None]") -> "list[Write]":
    """Leaves out a branch or a loop's body that shares its line with the test, unless this step is known to run it."""
    heading = r"\b(if|for|while|case)\b(.*?)\b(?:then|do|of)\b" if in_pascal else r"\b(if|for|while|switch)\s*(?=\()"
    found = re.search(heading, text, re.S)
    if not found:
        return writes_in(text, in_pascal)
    end = found.end() if in_pascal else closing(text, found.end())
    head, body = writes_in(text[:end], in_pascal), text[end:]
    if found[1] != "if":
        # clang's loops come round to their test, and gcc's to their body.
        tests = [] if in_pascal else text[found.end() + 1 : end - 1].split(";")
        has_ended = is_repeat and tests and holds(tests[len(tests) // 2]) is False
        return head + (writes_of_step(body, in_pascal, False, holds) if is_repeat and not has_ended else [])
    branches = [*re.split(r"\belse\b", body, maxsplit=1), ""]
    first, second = (writes_of_step(it, in_pascal, is_repeat, holds) for it in branches[:2])
    is_true = holds(found[2] if in_pascal else text[found.end() : end]) if first != second else None
    return head + ([it for it in first if it in second] if is_true is None else first if is_true else second)
