#!/usr/bin/env python3
"""Write the table of C++'s library, with g++ and ctags: cpp.py > grammars/cpp/library.txt

The names, and the headers that bring each in, are those of the real headers. The simplified signatures are in std.txt.
The module of a header has its names outside `std`, that of `std/HEADER` those inside, and `std` has all of these.
"""

import re
import subprocess
from collections import defaultdict
from pathlib import Path

import c

# Of the headers that have a name, the first here is the one to include for it, unless one is called as it is.
HEADERS = """cstddef cstdint climits cfloat cctype cassert cstdio cstdlib cstring ctime utility algorithm cmath string iostream
    iomanip sstream fstream limits vector numeric stdexcept exception iterator array list deque queue stack set map unordered_set
    unordered_map tuple bitset memory functional optional string_view random chrono complex istream ostream""".split()
EVERYTHING = "bits/stdc++.h"
# What ctags would give to a header that only happens to include the right one.
HOMES = {
    "iostream": "cin cout cerr clog endl flush ws istream ostream ios ios_base fixed scientific left right hex dec oct boolalpha",
    "string": "getline stoi stol stoll stod stof to_string",
    "sstream": "stringstream istringstream ostringstream",
    "fstream": "ifstream ofstream",
    "stdexcept": "runtime_error logic_error invalid_argument out_of_range",
    "functional": "greater less function",
    "cmath": "abs",
    "limits": "numeric_limits",
}
# Newer than the g++ that this was written with.
NEWER = "format format_to formatter vformat make_format_args print println flat_map flat_set mdspan generator".split()
PRELUDE = """alias wchar_t = ?
alias char8_t = ?
alias char16_t = ?
alias char32_t = ?
import std = std
rare macro opaque var linux
rare macro opaque var unix""".splitlines()
OPTIONS = ["g++", "-xc++", "-std=gnu++23", "-E", "-P", "-"]


def outline(text: str) -> str:
    """Without the bodies of functions and classes, in which ctags loses its way."""
    kept, depth = [""], 0
    for piece in re.split(r"""("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'|[{}])""", text):
        if piece == "{" and (depth or not re.search(r'((namespace|enum)\b[\w\s:]*|extern "C\+*"\s*)$', "".join(kept[-3:])[-80:])):
            depth += 1
        elif piece == "}" and depth:
            depth -= 1
            kept += ["{}"] * (depth == 0)
        elif not depth:
            kept.append(piece)
    return "".join(kept)


def names(header: str) -> tuple[dict[str, str], dict[str, str]]:
    """The kind of each name that a header declares outside `std`, and of each inside it."""
    source = f"#include <{header}>\n"
    text = re.sub(rf"__attribute__\s*{c.BRACKETS}|\[\[.*?\]\]", "", c.run(*OPTIONS, text=source))
    outside = dict.fromkeys(re.findall(r"#define ([A-Za-z]\w*)", c.run(*OPTIONS, "-dM", text=source)), "macro")
    inside: dict[str, str] = {}
    for name, kind, scope in c.tags(outline(text), "C++", "cefgnpstuvxAN"):
        scope = re.sub(r"(^|::)(__cxx11|_V2|__anon\w+)", "", scope)
        if re.fullmatch(r"[A-Za-z]\w*", name) and scope in ("", "std") and name != "std":
            (inside if scope else outside)[name] = kind
    # ctags misses some templates, so g++ is asked about every other word.
    if header == EVERYTHING:
        words = sorted(set(re.findall(r"\b[a-z]\w+", text)) - set(inside))
        inside |= dict.fromkeys(declared(source, words), "name")
    return outside, inside


def declared(source: str, words: list[str]) -> list[str]:
    probes = "".join(f"namespace probe {{ using std::{word}; }}\n" for word in words)
    command = ["g++", "-xc++", "-std=gnu++23", "-fsyntax-only", "-fdiagnostics-plain-output", "-"]
    said = subprocess.run(command, input=source + probes, capture_output=True, text=True).stderr
    refused = {int(line) for line in re.findall(r"^<stdin>:(\d+):\d+: error", said, re.M)}
    return [word for line, word in enumerate(words, 2) if line not in refused]


def signatures() -> c.Rows:
    rows: defaultdict[str, list[str]] = defaultdict(list)
    for item in re.findall(r"^[^#\t\n].*(?:\n\t.*)*", Path(__file__).with_name("std.txt").read_text(), re.M):
        rows[re.findall(r"(?:fn|var|class|alias) (\w+)", item)[0]].append(item)
    return {name: "\n".join(items) for name, items in rows.items()}


def main() -> None:
    (plain, _), known = c.library(tag=""), signatures()
    homes: list[defaultdict[str, list[str]]] = [defaultdict(list), defaultdict(list)]
    kinds: dict[str, str] = {}
    headers = [*HEADERS, *c.STANDARD, "unistd.h", EVERYTHING]
    for header in headers:
        for own, found in zip(homes, names(header), strict=True):
            kinds |= found
            for name in found:
                own[name].append(header)
    outside, inside = homes
    for name in NEWER:
        inside[name] = [EVERYTHING]
    # C++14 dropped it, but many compilers in labs and contests still have it.
    outside["gets"] = outside["puts"]
    preferred = {name: header for header, listed in HOMES.items() for name in listed.split()}
    for name, listed in inside.items():
        listed.sort(key=lambda header: header not in (name, preferred.get(name)))

    def row(name: str) -> str:
        is_type = kinds.get(name) in ("class", "struct", "typedef", "enum", "union")
        return f"rare alias {name} = ?" if is_type else f"rare {'macro ' * (kinds.get(name) == 'macro')}opaque var {name}"

    table = {header: ["open"] for header in c.other_headers()}
    others = [path.name for folder in Path("/usr/include/c++").iterdir() for path in folder.iterdir() if path.is_file()]
    table |= {header: ["open"] for header in [*others, "format", "print"]} | {header: [] for header in headers}
    for name in ("bool", "true", "false", "wchar_t", "linux", "unix"):
        outside.pop(name, None)
    table |= c.modules({name: known.get(name) or plain.get(name) or row(name) for name in outside}, outside)
    rows = {name: known.get(name) or plain.get(name, row(name)) for name in inside}
    # A type of C's stays the same type in `std`.
    rows |= {name: f"alias {name} = ?" for name in ("FILE", "tm")}
    table |= c.modules(rows, inside, "std/")
    # A name is looked for from the last `use` up.
    parts = sorted((it for it in table if it.startswith("std/") and "$" in it), key=lambda it: sum(not row.startswith("rare") for row in table[it]))
    table |= {"std": [f"use {part}" for part in parts], "$prelude": PRELUDE}
    table["$helpers"] = [item for name, item in known.items() if name not in inside and name not in outside]
    credit = """# Written by tools/libraries/cpp.py. The names in the headers of the GNU C++ Library (GPL 3 or later, with the runtime
# exception), and the names and signatures in those of the GNU C Library (LGPL 2.1 or later)."""
    c.write(credit, table)


if __name__ == "__main__":
    main()
