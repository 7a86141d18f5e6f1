#!/usr/bin/env python3
"""Translate students' C pairs into Java or JavaScript: respell_c.py LANGUAGE SET.jsonl

No real pairs in those languages may be redistributed, but beginners err alike in all three. The result need only parse, not
run; `darn grammar train` skips the pairs whose mended text does not.
"""

import json
import re
import sys

from pairs import STRING, print_pair

TYPE = r"\b(?:(?:unsigned|long|short|int|char|float|double|void)\b[ \t*]*)+"


def printed(call: re.Match[str], function: str) -> str:
    """The arguments of a `printf`, joined by `+`."""
    return function + re.sub(rf"({STRING}|(?<=\w)\([^()]*\))|,", lambda m: m[1] or "+", call[1])


def common(text: str, print_function: str) -> str:
    text = re.sub(r"(?m)^[ \t]*#.*\n", "", text)
    text = re.sub(r"(?<=[,(])([ \t]*)&(?=\w)", r"\1", text)
    text = re.sub(r"\([ \t]*void[ \t]*\)", "()", text)
    return re.sub(r"\bprintf\b(.*)", lambda call: printed(call, print_function), text)


def java(text: str) -> str:
    text = common(text, "System.out.println")
    kept = "int|char|float|double|void|$"
    text = re.sub(TYPE, lambda m: "long " if "long" in m[0] else re.findall(kept, m[0])[0] + " ", text)
    sized = r"(?m)^[ \t]*(?:int|char|float|double|long) [^(\n]*$"
    text = re.sub(sized, lambda line: re.sub(r"(?<=[\w\]])\[[^\[\]\n]+\]", "[]", line[0]), text)
    text = re.sub(r"\bint +main *\(\)", "public static void main(String[] args)", text)
    return "public class Main {\n" + re.sub(r"(?m)^(?=.)", "    ", text.strip()) + "\n}\n"


def javascript(text: str) -> str:
    text = re.sub(rf"\({TYPE}\)", "", common(text, "console.log"))
    untyped = rf"{TYPE}|\[[^\[\]\n]*\]"
    text = re.sub(rf"{TYPE}(\w+)[ \t]*(\(.*)", lambda m: f"function {m[1]}{re.sub(untyped, '', m[2])}", text)
    text = re.sub(rf"{TYPE}(.*)", lambda m: "let " + re.sub(r"(?m)(^|,)([ \t]*\w+)(\[[^\[\]\n]*\])+", r"\1\2", m[1]), text)
    return re.sub(r"= *\{([^{}\n]*)\}", r"= [\1]", text)


def main() -> None:
    language, path = sys.argv[1:]
    respell = {"java": java, "javascript": javascript}[language]
    with open(path, "rb") as rows:
        for row in (row for row in map(json.loads, rows) if row["fixed"]):
            print_pair(row["id"], language, respell(row["broken"]), respell(row["fixed"]))


if __name__ == "__main__":
    main()
