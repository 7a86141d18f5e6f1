#!/usr/bin/env python3
"""Make up pairs whose broken text parses and has one wrong name or type: name_slips.py LANGUAGE COUNT SET.jsonl... > PAIRS

The shares of the kinds follow those of students' own fixes, which the corpus's README lists. Rare kinds have enough
for their clues to be learned.
"""

import json
import keyword
import random
import re
import string
from collections.abc import Callable
from dataclasses import dataclass

from pairs import SINGLE, STRING, print_pair, read_arguments

Spot = re.Match[str]

# First-year programs are short.
LONGEST = 1500
TRIES = 300
TYPE = r"\b(?:int|float|double|char|long|String|string|boolean|bool)\b"
COMMENT = r"//.*|/\*[\s\S]*?\*/"
PASSED_OVER = {
    "python": rf"""\bf?(?:"{{3}}[\s\S]*?"{{3}}|{STRING}|{SINGLE})|"{{3}}[\s\S]*?"{{3}}|{STRING}|{SINGLE}|#.*""",
    "javascript": rf"`[^`]*`|{STRING}|{SINGLE}|{COMMENT}",
}
C_PASSED_OVER = rf"{STRING}|{SINGLE}|{COMMENT}|#.*|\b(?:import|package|using) .*"
KEYWORDS = {
    *keyword.kwlist,
    *"""auto bool boolean case catch char const default do double extends false final float function int let long main
    new null of private public return self short sizeof static std struct switch this throw throws true typedef typeof
    unsigned var void""".split(),
}
KEY_ROWS = ["qwertyuiop", "asdfghjkl", "zxcvbnm"]
LETTERS = "xxxnnnaaiiybcsvtpmrkjdlf"
WORDS = "num number value result total word count text name data list1 item res ans temp valor numero resultado".split()


@dataclass
class Program:
    language: str
    text: str
    chance: random.Random

    def __post_init__(self) -> None:
        self.passed_over = list(re.finditer(PASSED_OVER.get(self.language, C_PASSED_OVER), self.text))
        # The text with its comments and strings blanked out, except for interpolated fields.
        self.code = self.changed(self.passed_over, lambda it: fields_of(it[0]))

    def changed(self, spots: list[Spot], new: str | Callable[[Spot], str]) -> str:
        text = self.text
        for spot in reversed(spots):
            text = text[: spot.start()] + (new if isinstance(new, str) else new(spot)) + text[spot.end() :]
        return text

    def find(self, pattern: str) -> list[Spot]:
        return list(re.finditer(pattern, self.code, re.M))

    def change_one(self, pattern: str, new: str | Callable[[Spot], str]) -> str:
        return self.changed([self.chance.choice(self.find(pattern))], new)

    def change_every(self, pattern: str, new: str) -> str:
        """Change every occurrence of the text of one match."""
        spots = self.find(pattern)
        chosen = self.chance.choice(spots)
        return self.changed([it for it in spots if it[0] == chosen[0]], lambda it: it.expand(new))

    def mentions(self) -> dict[str, list[Spot]]:
        names: dict[str, list[Spot]] = {}
        for spot in self.find(r"(?<![.\w])(?<!->)[^\W\d]\w*"):
            if spot[0] not in KEYWORDS:
                names.setdefault(spot[0], []).append(spot)
        return names

    def binds(self, spot: Spot) -> bool:
        """Whether this mention declares the name, or in Python, assigns to it."""
        before = self.code[self.code.rfind("\n", 0, spot.start()) + 1 : spot.start()]
        if self.language != "python":
            return bool(re.search(rf"(?:{TYPE}|\b(?:let|const|var|function|void|[A-Z]\w+)|[>\]])[ *&]+$|{TYPE} [^()=]*, *$", before))
        is_assigned = re.fullmatch(r"[\w, \t]*", before) and re.match(r"[\w, ]*(:[^=\n]+)?=[^=]", self.code[spot.end() :])
        return bool(is_assigned or re.search(r"\b(def|class|as) $|\bfor (\w+, *)*$|\bdef \w+\((.*, *)?$", before))

    def own_name(self, calls: bool = True) -> tuple[str, list[Spot], list[Spot]]:
        """A name that the program declares and reads, with the mentions that do each."""
        name, spots = self.chance.choice([it for it in self.mentions().items() if len(it[1]) > 1])
        bound, read = [it for it in spots if self.binds(it)], [it for it in spots if not self.binds(it)]
        if not bound or not read or not calls and self.code[read[0].end() :].startswith("("):
            raise IndexError
        return name, bound, read

    def unused(self, name: str) -> str:
        if name in KEYWORDS or self.find(rf"(?<![.\w]){name}\b") or not name.isidentifier():
            raise IndexError
        return name

    def typo(self, name: str) -> str:
        if name.endswith(("th", "ht")) and self.chance.random() < 0.5:
            return name[:-2] + name[-1] + name[-2]
        at = self.chance.randrange(len(name)) if self.chance.random() < 0.1 else self.chance.randrange(1, len(name))
        row = next((row for row in KEY_ROWS if name[at] in row), "aeiou")
        near = row[max(0, row.find(name[at]) - 1) :][:3] if self.chance.random() < 0.5 else "aeiouaeioumnslrtc"
        letter = self.chance.choice(near)
        snake = re.sub(r"(?<=[a-z])([A-Z])", r"_\1", name).lower()
        camel = re.sub(r"_(.)", lambda it: it[1].upper(), name)
        slips = {
            name[:at] + name[at + 1 :]: 6,
            name[: max(at - 1, 0)] + name[at] + name[at - 1 : at] + name[at + 1 :]: 3,
            name[:at] + letter + name[at + 1 :]: 3,
            name[:at] + self.chance.choice([letter, name[at]]) + name[at:]: 3,
            name.capitalize() if name.islower() else name.lower(): 3,
            name[:-1] if name.endswith("s") else name + "s": 1,
            self.chance.choice([snake, camel, name.replace("_", "")]): 3,
        }
        (slip,) = self.chance.choices(list(slips), list(slips.values()))
        return self.typo(slip) if len(slip) > 5 and self.chance.random() < 0.08 else slip

    def respelt(self, name: str) -> str:
        if len(name) > 2:
            return self.unused(self.typo(name))
        stem = name.rstrip(string.digits)
        return self.unused(self.chance.choice([name.swapcase(), name.swapcase(), stem + self.chance.choice(["", "1", "2"])]))

    def other_name(self, name: str) -> str:
        """What one might call the same thing on another line."""
        parts = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", name) or [name]
        prose = [word.lower() for it in self.passed_over for word in re.findall(r"[A-Za-z]{3,}", it[0])]
        names = [
            (self.chance.choice(LETTERS), 8),
            (self.chance.choice(WORDS), 3),
            (self.chance.choice(prose or WORDS), 1),
            (name[0], 2),
            (name[: self.chance.randint(3, 4)], 1),
            (self.chance.choice(parts).lower(), 2),
            ("".join(part[0] for part in parts).lower(), 1),
            (name + self.chance.choice(["1", "2", "_" + self.chance.choice(WORDS)]), 1),
        ]
        return self.unused(self.chance.choices([it for it, _ in names], [weight for _, weight in names])[0])

    def with_short_names(self) -> "Program":
        """Beginners use many one-letter names, unlike the learners who publish their work."""
        spots, new = [], dict[str, str]()
        free = [it for it in string.ascii_lowercase if not self.find(rf"\b{it}\b")]
        for name, mentions in self.mentions().items():
            is_called = any(self.code[it.end() :].startswith("(") for it in mentions)
            if free and self.binds(mentions[0]) and not is_called and name[0].islower() and self.chance.random() < 0.7:
                new[name] = name[0] if name[0] in free else self.chance.choice(free)
                free.remove(new[name])
                spots += mentions
        return Program(self.language, self.changed(sorted(spots, key=re.Match.start), lambda it: new[it[0]]), self.chance)


def fields_of(text: str) -> str:
    pieces = re.split(r"(?<=\{)([^{}\"']*)(?=\})", text) if text[0] in "f`" else [text]
    return "".join(piece if at % 2 else re.sub(r"[^\n]", "\0", piece) for at, piece in enumerate(pieces))


# A slip gives the broken text, or that and another fixed text. It raises IndexError if the program has no place for it.
Slip = Callable[[Program], str | tuple[str, str]]


def mistyped_once(it: Program) -> str:
    name, _, read = it.own_name()
    return it.changed([it.chance.choice(read)], it.respelt(name))


def mistyped_always(it: Program) -> str:
    name, _, read = it.own_name()
    return it.changed(read, it.respelt(name))


def mistyped_declaration(it: Program) -> str:
    name, bound, _ = it.own_name()
    return it.changed(bound, it.respelt(name))


def mistyped_library(it: Program) -> str:
    name, spots = it.chance.choice([pair for pair in it.mentions().items() if len(pair[0]) > 2])
    if any(map(it.binds, spots)):
        raise IndexError
    return it.changed(spots if it.chance.random() < 0.2 else [it.chance.choice(spots)], it.respelt(name))


def misremembered_once(it: Program) -> str:
    name, _, read = it.own_name(calls=it.chance.random() < 0.2)
    return it.changed([it.chance.choice(read)], it.other_name(name))


def misremembered_always(it: Program) -> str:
    name, _, read = it.own_name(calls=it.chance.random() < 0.2)
    return it.changed(read if len(read) <= 3 else [it.chance.choice(read)], it.other_name(name))


def declared_otherwise(it: Program) -> str | tuple[str, str]:
    """The uses have the better name. The author may change either side."""
    name, bound, read = it.own_name(calls=it.chance.random() < 0.3)
    other = it.other_name(name)
    if len(read) > 2 or it.chance.random() < 0.4:
        return it.changed(bound, other)
    return it.changed(bound, other), it.changed(sorted(bound + read, key=re.Match.start), other)


def of_another_function(it: Program) -> str:
    _, _, read = it.own_name(calls=False)
    return it.changed([it.chance.choice(read)], it.own_name(calls=False)[0])


def unassigned(it: Program) -> str:
    """No fix can know what the lost line was."""
    return it.change_one(r"^[ \t]*(?:const |let )?\w+ *= .*[^(\[{,]\n", "")


def name_for_number(it: Program) -> str:
    return it.change_one(r"(?<![\w.])\d+(?![\w.])", it.unused(it.chance.choice([*LETTERS, *WORDS])))


def lost_parameter(it: Program) -> str:
    """Only in a function that is called: an uncalled one usually has its signature from the exercise."""
    heading = it.chance.choice(it.find(rf"(\w+)\([^()]*?((?:, *|(?<=\())(?:{TYPE} )?\w+)(?=\)(?::|\s*\{{))"))
    if len(it.find(rf"\b{heading[1]}\(")) < 2 and it.chance.random() < 0.9:
        raise IndexError
    return it.text[: heading.start(2)] + it.text[heading.end() :]


def ended_early(it: Program) -> str:
    line = it.chance.choice(it.find(rf"{TYPE} [^;(){{}}]*,[^;(){{}}]*;"))
    return it.changed([it.chance.choice(list(re.compile(r",(?= *\w+ *(=[^,]*)?;)").finditer(it.code, *line.span())))], ";")


def hidden_function(it: Program) -> str:
    function = it.chance.choice(it.find(rf"^{TYPE} (?!main)(\w+) *\("))[1]
    return it.change_one(r"(?<=[ \t])int [\w, ]+(?=;)", lambda spot: f"{spot[0]},{function}")


def wrong_shift(it: Program) -> str:
    return it.change_one(r"(?<=[a-z])(?:[%*-](?=[a-z])|-(?=1\b))", lambda spot: {"%": "5", "*": "8", "-": "_"}[spot[0]])


def undeclared(it: Program) -> str:
    name = r"\w+(?:\[\w+\])*(?: ?= ?0)?"
    listed = re.compile(rf", *{name}(?= *[,;])|(?<=[a-z] ){name}, *|{TYPE} {name};")
    spots = [spot for line in it.find(rf"{TYPE} [^;(){{}}]*;") for spot in listed.finditer(it.code, *line.span())]
    return it.changed([it.chance.choice(spots)], "")


def untyped(it: Program) -> str:
    return it.change_one(rf"(?:{TYPE}|\blet) +(?=\w+ *=[^,;]*;)", "")


def declared_too_deep(it: Program) -> tuple[str, str]:
    """A loop's counter is used after the loop."""
    loop = it.chance.choice(it.find(r"\bfor *\( *(?=(\w+) *=)"))
    margin = loop.start() - it.code.rfind("\n", 0, loop.start()) - 1
    if not re.search(rf"\n[ \t]{{0,{margin}}}(?![\s{{]).*\b{loop[1]}\b", it.code[loop.end() :]):
        raise IndexError
    declaration = it.chance.choice(it.find(rf"(?<=[\w\]]), *{loop[1]}(?= *[,;])")[:1])
    if declaration.end() > loop.start() or it.find(rf"\bfor *\( *{loop[1]} *=")[1:]:
        raise IndexError
    return it.changed([declaration, loop], lambda spot: spot[0] + "int " if spot is loop else ""), it.text


def unimported(it: Program) -> str:
    lines = r"^(import [\w.]+( as \w+)?;?|from \w+ import \w+|#include *<(limits|stdbool|vector|string|iostream)(\.h)?>|using namespace std;) *\r?\n"
    return it.changed([it.chance.choice(list(re.finditer(lines, it.text, re.M)))], "")


def constant_without_header(it: Program) -> tuple[str, str]:
    constant, header = it.chance.choice([("INT_MAX", "limits"), ("INT_MIN", "limits"), ("FLT_MAX", "float"), ("true", "stdbool")])
    if f"<{header}.h>" in it.text:
        raise IndexError
    broken = it.change_one(r"(?:(?<=\w=)|(?<=\w = ))\d+(?=[,;])", it.unused(constant))
    return broken, f"#include <{header}.h>\n{broken}"


def unlisted(it: Program) -> str:
    line = it.chance.choice(it.find(r"^from \w+ import \w+(, \w+)+$"))
    return it.changed([it.chance.choice(list(re.compile(r", \w+").finditer(it.code, *line.span())))], "")


def unqualified(it: Program) -> str:
    owners = r"\b(?:math|random|time|Math|System\.out)\.|\bstd::"
    return it.change_every(rf"(?:{owners})(\w+)", r"\1")


def overqualified(it: Program) -> str | tuple[str, str]:
    """`math.sqrt` below `from math import *`."""
    line = it.chance.choice(it.find(r"^import (math|random)$"))
    uses = it.find(rf"\b{line[1]}\.")
    starred = f"from {line[1]} import *"
    broken = it.changed([line], starred)
    if len(uses) > 1 or it.chance.random() < 0.4:
        return broken, it.changed([line], f"{starred}\n{line[0]}")
    return broken, it.changed([line, *uses], lambda spot: starred if spot is line else "")


def aliased(it: Program) -> tuple[str, str]:
    line = it.chance.choice(it.find(r"^import (math|random|time|datetime)$"))
    alias = it.unused(line[1][0] + line[1][-1])
    fixed = it.changed([line, *it.find(rf"(?<![\w.]){line[1]}(?=\.)")], lambda spot: f"{line[0]} as {alias}" if spot is line else alias)
    return it.changed([line], f"{line[0]} as {alias}"), fixed


def misspelt_import(it: Program) -> str:
    return it.change_one(r"(?<=^import )\w{4,}$", lambda spot: it.typo(spot[0]))


def unquoted(it: Program) -> str:
    words = [spot for spot in it.passed_over if re.fullmatch(r"""(['"])[A-Za-z]+\1""", spot[0])]
    # Quotes are lost most where a word is compared or printed.
    likely = [spot for spot in words if re.search(r"([=!]= *|print\w*\(|<< *|return )$", it.code[: spot.start()][-12:])]
    chosen = it.chance.choice(likely if it.chance.random() < 0.7 else words)
    return it.changed([chosen], chosen[0][1:-1])


def unquoted_answer(it: Program) -> tuple[str, str]:
    """Beginners' programs ask for a yes or a no far more often than published ones."""
    compared = [spot for spot in it.passed_over if spot[0][0] in "'\"" and re.search(r"([=!]= *|return )$", it.code[: spot.start()][-8:])]
    chosen, word = it.chance.choice(compared), it.unused(it.chance.choice("yes no Yes No y n Y N S q".split()))
    return it.changed([chosen], word), it.changed([chosen], f'"{word}"')


def foreign(it: Program) -> str:
    words = {
        "python": {"True": "true", "False": "false", "None": "null", "len": "length", "input": "raw_input", "self": "this"},
        "c": {"NULL": "null", "printf": "print", "0": "o"},
        "cpp": {"true": "True", "false": "False", "string": "String", "bool": "boolean", "endl": "end1"},
    }.get(it.language, {"true": "True", "false": "False", "null": "NULL", "boolean": "bool"})
    if it.language == "python" and it.chance.random() < 0.25:
        words = {"True": "TRUE", "False": "FALSE", "None": "none", "range": "xrange", "print": "printf", "0": "O"}
    elif it.language == "python" and it.chance.random() < 0.25:
        words = {"True": it.chance.choice(["yes", "Yes"]), "False": it.chance.choice(["no", "No"])}
    word = it.chance.choice(list(words))
    is_misspelt = word == "len" and it.chance.random() < 0.3
    return it.change_one(rf"(?<![\w.]){word}\b(?!\.\d)", it.typo(words[word]) if is_misspelt else words[word])


def ownerless(it: Program) -> str:
    return it.change_one(r"\b(?:self|this)\.(?!\w+ *=[^=])|\bstruct (?=\w+ [*\w])", "")


def lost_space(it: Program) -> str:
    return it.change_one(r"(?:(?<=\breturn)|(?<=\bnot)|(?<=\bnew)) (?=\w)", "")


def lost_dot(it: Program) -> str:
    return it.change_one(r"(?<=[a-z])\.(?=[a-z])", it.chance.choice(["", "", ","]))


def function_for_method(it: Program) -> str:
    def turned(spot: Spot) -> str:
        if spot[2] == "append" and it.chance.random() < 0.3:
            return f"{spot[2]}.{spot[1]}("
        return f"{spot[2]}({spot[1]}" + ("" if it.text[spot.end()] == ")" else ", ")

    return it.change_one(r"(?<![\w.])(\w+)\.(upper|lower|split|append|strip|count|replace|isdigit|sort|toUpperCase|push|charAt)\(", turned)


def lost_operator(it: Program) -> str:
    products = r"(?<![\w.])([a-z]\w{0,3}) *\* *([a-z]\w{0,3}|\d)(?![\w.(\[])"
    others = r"(?<![\w.])([a-z]\w*)(?: *\*\* *|\[(?=\d\]))(\d)\]?(?![\w.])"
    return it.change_one(products if it.chance.random() < 0.8 else others, lambda spot: spot[1] + spot[2])


def lost_brackets(it: Program) -> str:
    return it.change_one(r"\b(print|len|sqrt|int|str|abs)\((\w+)\)", lambda spot: spot[1] + spot[2])


def lost_new(it: Program) -> str:
    return it.change_one(r"\bnew (?=[A-Z])", "")


def brackets_for_method(it: Program) -> str:
    return it.change_one(r"\.(?:charAt|get)\((\w+)\)", lambda spot: f"[{spot[1]}]")


def spare_parameter(it: Program) -> str:
    extra = it.unused(it.chance.choice(WORDS))
    return it.change_one(r"(?<=def )\w+\([\w, ]+(?=\):)", lambda spot: f"{spot[0]}, {extra}")


def lost_argument(it: Program) -> str:
    own = "|".join(name for name, spots in it.mentions().items() if it.binds(spots[0])) or "main"
    call = it.chance.choice([spot for spot in it.find(rf"\b(?:{own})\([^()]*\)") if not it.binds(spot)])
    return it.changed([it.chance.choice(list(re.compile(r", *\w+(?=[,)])|(?<=\()\w+(?=\))").finditer(it.code, *call.span())))], "")


def mistyped_member(it: Program) -> str:
    return it.change_one(r"(?<=[\w)]\.)[A-Za-z]\w{2,}", lambda spot: it.typo(spot[0]))


def foreign_member(it: Program) -> str:
    kin = {"append": "add", "add": "append", "push": "append", "push_back": "add", "size": "length", "length": "size"}
    kin |= {"upper": "toUpperCase", "toUpperCase": "upper", "strip": "trim", "toLowerCase": "lower", "contains": "includes"}
    return it.change_one(rf"(?<=\.)(?:{'|'.join(kin)})\b", lambda spot: kin[spot[0]])


def unconverted(it: Program) -> str:
    functions = r"\b(?:int|float|str|Integer\.parseInt|Double\.parseDouble|String\.valueOf|stoi|to_string)"
    return it.change_one(rf"{functions}\(([\w.]+(?:\([^()]*\))?)\)", lambda spot: it.text[slice(*spot.span(1))])


def uncast(it: Program) -> str:
    return it.change_one(r"\(int\) *", "")


def number_for_text(it: Program) -> tuple[str, str]:
    line = it.chance.choice(it.find(r"^([ \t]+)(?:int|double) (\w+) = .*;$"))
    start = f"{line[1]}String {it.unused(it.chance.choice(WORDS))} = "
    broken, fixed = (it.text[: line.end()] + f"\n{start}{value};" + it.text[line.end() :] for value in (line[2], f"String.valueOf({line[2]})"))
    return broken, fixed


def class_for_object(it: Program) -> str:
    return it.change_one(r"(?<== )([A-Z]\w+)\(\)", lambda spot: spot[1])


def wrongly_declared(it: Program) -> str:
    """Skip values with a call: whoever declares an `int` for a function's result usually wants an `int`."""
    return it.change_one(r"\b(?:double|long|String|string|boolean)(?= \w+ *=(?:(?!\w\()[^;])*;)", "int")


def uncalled(it: Program) -> str:
    return it.change_one(r"(?<=\w)\(\)(?! *[:{])", "")


def other_quotes(it: Program) -> str:
    chosen = it.chance.choice([spot for spot in it.passed_over if re.fullmatch(r"'\w'", spot[0])])
    return it.changed([chosen], chosen[0].replace("'", '"'))


NEARLY_ALIKE: dict[Slip, float] = {mistyped_once: 12, mistyped_always: 4, mistyped_declaration: 4, mistyped_library: 9}
ANOTHER_NAME: dict[Slip, float] = {misremembered_once: 13, misremembered_always: 12, declared_otherwise: 7, of_another_function: 3}
STATIC: dict[Slip, float] = {undeclared: 10, untyped: 8, unimported: 10, unqualified: 12, unquoted: 8, foreign: 5, lost_dot: 3}
TYPES: dict[Slip, float] = {mistyped_member: 6, foreign_member: 3, unconverted: 8, uncalled: 3}
STATIC_TYPES = TYPES | {unconverted: 14, uncast: 8, wrongly_declared: 6, other_quotes: 6}
PYTHON: list[dict[Slip, float]] = [
    {unquoted: 6, unquoted_answer: 2, wrong_shift: 0.3, unimported: 3, unlisted: 0.5, unqualified: 2, overqualified: 1},
    {aliased: 0.4, misspelt_import: 0.4, foreign: 3, ownerless: 1.5, lost_space: 1, lost_dot: 2},
    {function_for_method: 1.5, lost_operator: 2, class_for_object: 1, lost_brackets: 0.4, lost_parameter: 1},
    {lost_argument: 1, spare_parameter: 0.5, unassigned: 4, name_for_number: 2},
]
SLIPS: dict[str, list[dict[Slip, float]]] = {
    "python": [NEARLY_ALIKE, ANOTHER_NAME, TYPES, *PYTHON],
    "javascript": [
        NEARLY_ALIKE | ANOTHER_NAME,
        {untyped: 5, unquoted: 8, foreign: 4, ownerless: 4, lost_dot: 3, lost_parameter: 3, unassigned: 3},
    ],
    "java": [
        NEARLY_ALIKE | ANOTHER_NAME | STATIC | STATIC_TYPES,
        {number_for_text: 2, lost_new: 8, lost_parameter: 2, brackets_for_method: 12, lost_argument: 6},
    ],
    "cpp": [NEARLY_ALIKE, ANOTHER_NAME, STATIC, STATIC_TYPES],
    # Real pairs have most of C's slips, but only those that one line mends.
    "c": [
        {mistyped_once: 8, mistyped_library: 6, mistyped_declaration: 3, misremembered_once: 10, undeclared: 35},
        {untyped: 5, unimported: 5, unquoted: 4, foreign: 3, ownerless: 4, lost_operator: 3, lost_space: 2},
        {declared_too_deep: 5, constant_without_header: 3, ended_early: 2, hidden_function: 1.5, wrong_shift: 1},
    ],
}


def main() -> None:
    arguments = read_arguments(__doc__, list(SLIPS))
    chance = random.Random(arguments.seed)
    slips = {slip: share for group in SLIPS[arguments.language] for slip, share in group.items()}
    rows = [row for path in arguments.paths for row in map(json.loads, path.read_bytes().splitlines())]
    programs = [Program(arguments.language, row["text"], chance) for row in rows if len(row["text"]) <= LONGEST]
    for number, slip in enumerate(chance.choices(list(slips), list(slips.values()), k=arguments.count)):
        shortens = arguments.language != "c" and chance.random() < 0.35
        for _ in range(TRIES):
            program = chance.choice(programs)
            try:
                made = slip(program)
                # Only a program that has a place for the slip is worth the time.
                if shortens:
                    program = program.with_short_names()
                    made = slip(program)
            except IndexError:
                continue
            broken, fixed = (made, program.text) if isinstance(made, str) else made
            if broken != fixed:
                print_pair(f"{slip.__name__}:{number}", arguments.language, broken, fixed)
                break


if __name__ == "__main__":
    main()
