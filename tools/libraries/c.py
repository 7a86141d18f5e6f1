#!/usr/bin/env python3
"""Write the table of C's library from the real headers, with gcc and ctags: c.py > grammars/c/library.txt

A header is a module. Names that several headers share are in modules such as `stddef.h$1`, which those headers use.
"""

import re
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

# Of the headers that have a name, the first here is the one to include for it.
STANDARD = """stddef.h stdio.h stdlib.h string.h math.h ctype.h stdbool.h limits.h float.h time.h assert.h errno.h stdint.h
    stdarg.h inttypes.h setjmp.h locale.h signal.h""".split()
POSIX = "strings.h sys/types.h unistd.h sys/time.h sys/wait.h sys/stat.h fcntl.h dirent.h malloc.h memory.h values.h".split()
ELSEWHERE = "conio.h stdbit.h stdckdint.h stdatomic.h stdalign.h stdnoreturn.h iso646.h omp.h".split()
PRELUDE = """alias bool = bool
macro const var true: int
macro const var false: int
const var nullptr: null
rare macro opaque var linux
rare macro opaque var unix""".splitlines()
BASIC = frozenset("void char short int long float double signed unsigned".split())
BRACKETS = r"\((?:[^()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))*\)"

Rows = dict[str, str]
"""By the name that each declares."""


def run(*command: str, text: str = "") -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def tags(text: str, language: str, kinds: str) -> list[list[str]]:
    """The name, kind and scope of each declaration."""
    with tempfile.NamedTemporaryFile("w") as source:
        print(text, file=source, flush=True)
        options = [f"--language-force={language}", f"--kinds-{language}={kinds}", "--sort=no", "--_xformat=%N\t%K\t%s"]
        return [line.split("\t") for line in run("ctags", "-x", *options, source.name).splitlines()]


class Header:
    """What one header declares under some options."""

    def __init__(self, name: str, *options: str, tag: str = "tag ") -> None:
        self.source, self.tag = f"#include <{name}>\n", tag
        self.gcc = ["gcc", "-xc", *options, "-E", "-P", "-"]
        self.text = run(*self.gcc, text=self.source)
        plain = re.sub(rf"__asm__\s*{BRACKETS}|__restrict\b|__extension__", "", self.text)
        plain = re.sub(rf"__attribute__\s*{BRACKETS}", lambda it: " __never " * ("__noreturn__" in it[0]), plain)
        self.plain = " ".join(plain.split())
        self.aliases = {alias: meant for meant, alias in re.findall(r"typedef ([\w *]+?) ?\b(\w+) ?;", self.plain)}

    def type(self, written: str) -> str:
        """In the notation of the table, with `?` for what it has no words for."""
        words = [word for word in re.findall(r"\w+|[^\s*]", written) if word not in ("const", "volatile")]
        if words and BASIC.issuperset(words):
            sign = "unsigned " * ("unsigned" in words) + "signed " * ({"signed", "char"} == set(words))
            size = [word for word in words if word not in ("signed", "unsigned", "int")]
            base = sign + (" ".join(size) or "int")
        elif words == ["struct", "tm"]:
            base = "struct tm" if self.tag else "tm"
        elif words in (["FILE"], ["size_t"], ["time_t"]):
            base = words[0]
        elif len(words) == 1 and words[0] in self.aliases and words != ["wchar_t"]:
            base = self.type(self.aliases[words[0]])
        else:
            return "?"
        return base if base == "?" else "const " * written.strip().startswith("const ") + base + "*" * written.count("*")

    def parameter(self, written: str) -> str:
        if written == "...":
            return "*values: ?"
        named = re.fullmatch(r"(.*[ *])__(\w+)", written)
        return f"{named[2]}: {self.type(named[1])}" if named and not named[2].endswith("_t") else self.type(written)

    def declarations(self) -> Iterator[tuple[str, str]]:
        for name, kind, _ in tags(self.text, "C", "etvxpf"):
            meant = self.type(self.aliases.get(name, "")) if kind == "typedef" else "?"
            yield name, f"alias {name} = {meant}" if kind == "typedef" else f"opaque var {name}"
        for name in re.findall(r"(?:struct|union|enum) (?!tm\b)([a-z]\w*) ?{", self.plain):
            yield f"struct {name}", f"opaque tag class {name}"
        for typed, name in re.findall(r"extern ([\w *]+?) ?\b(\w+);", self.plain):
            yield name, f"var {name}: {self.type(typed)}"
        for result, name, listed, rest in re.findall(rf"extern ([\w *]+?) ?\b(\w+) ?({BRACKETS})([\w ]*);", self.plain):
            listed = re.sub(BRACKETS, "?", listed[1:-1])
            parameters = ", ".join(self.parameter(it.strip()) for it in listed.split(",") if listed != "void")
            yield name, f"fn {name}({parameters}) -> {'!' if '__never' in rest else self.type(result)}"
        if "FILE" in self.aliases:
            yield "FILE", "open class FILE"
        if fields := re.search(r"struct tm {(.*?)}", self.plain):
            rows = [f"\n\tvar {name}: {self.type(typed)}" for typed, name in re.findall(r"([\w *]+?) ?\b_*(tm_\w+);", fields[1])]
            yield "tm", f"{self.tag}class tm{''.join(rows)}"

    def macros(self) -> Iterator[tuple[str, str]]:
        defined = re.findall(r"#define ([A-Za-z]\w*)(\(.*?\))?", run(*self.gcc, "-dM", text=self.source))
        expanded = run(*self.gcc, text=self.source + "".join(f'@"{name}" {name}\n' for name, _ in defined))
        bodies = dict(re.findall(r'@"(\w+)"([^@]*)', expanded))
        for name, parameters in sorted(defined):
            body = " ".join(bodies[name].split())
            if parameters and re.fullmatch(r"assert|is\w+|signbit|W[A-Z]+|S_IS\w+", name):
                yield name, f"macro fn {name}({', '.join(f'{it}: ?' for it in parameters[1:-1].split(','))})"
            elif name == "NULL":
                yield name, "macro const var NULL: null"
            elif re.fullmatch(r"(\(double\)|[-+*() ]|\b\d[\w.]*)+", body):
                whole = "long long" if "LL" in body else "long" if "L" in body else "int"
                real = "float" if "F" in body else "long double" if "L" in body and "double" not in body else "double"
                yield name, f"macro const var {name}: {real if '.' in body else 'unsigned ' * ('U' in body) + whole}"
            else:
                yield name, f"macro opaque var {name}"

    def rows(self) -> Rows:
        rows = dict(self.macros()) | dict(self.declarations())
        return {name: row for name, row in rows.items() if not name.startswith("_") and name not in ("linux", "unix")}


def modules(rows: Rows, homes: Mapping[str, Sequence[str]], prefix: str = "") -> dict[str, list[str]]:
    """The rows of each module. `homes` has the headers that bring in each name, the best first."""
    groups: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
    for name, headers in homes.items():
        groups[headers[0], *sorted(headers[1:])].append(rows[name])
    table: defaultdict[str, list[str]] = defaultdict(list)
    for (home, *others), own in sorted(groups.items(), key=lambda it: len(it[0])):
        # A header that has all the names of another can use that one itself.
        is_whole = not prefix and all(set(others) <= set(group) for group in groups if home in group)
        number = sum(it.startswith(f"{prefix}{home}$") for it in table)
        module = home if is_whole else f"{prefix}{home}${number + 1}"
        table[module] += own
        for header in (prefix + it for it in (home, *others)):
            table[header] += [f"use {module}"] * (header != module and f"use {module}" not in table[header])
    return table


def library(tag: str = "tag ") -> tuple[Rows, dict[str, list[str]]]:
    """The row of each name, and the headers that have it. What is not in standard C is rare."""
    rows: Rows = {}
    homes: defaultdict[str, list[str]] = defaultdict(list)
    for options in (["-std=c99"], ["-std=gnu99"], ["-std=gnu2x", "-D_GNU_SOURCE"]):
        for header in STANDARD + POSIX * (options != ["-std=c99"]):
            for name, row in Header(header, *options, tag=tag).rows().items():
                is_usual = options == ["-std=c99"] or name in ("M_PI", "M_E", "strdup", "sleep", "getline", "strcasecmp")
                is_obscure = len(options) > 1 and not is_usual and " " not in name
                rows.setdefault(name, f"rare opaque var {name}" if is_obscure else "rare " * (not is_usual) + row)
                homes[name] += [header] * (header not in homes[name])
    return rows, {name: headers for name, headers in homes.items() if name not in ("bool", "true", "false")}


def other_headers() -> list[str]:
    paths = run("dpkg", "-L", "libc6-dev").split()
    return ELSEWHERE + [Path(path).name for path in paths if re.fullmatch(r"/usr/include/\w+\.h", path)]


def write(credit: str, table: Mapping[str, Sequence[str]]) -> None:
    print(credit)
    for name in sorted(table):
        print(f"module {name}", *table[name], sep="\n")


def main() -> None:
    table = {header: ["open"] for header in other_headers()} | dict.fromkeys(STANDARD, list[str]())
    credit = "# Written by tools/libraries/c.py. The names and signatures in the headers of the GNU C Library (LGPL 2.1 or later)."
    write(credit, table | modules(*library()) | {"$prelude": PRELUDE})


if __name__ == "__main__":
    main()
