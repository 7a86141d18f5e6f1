#!/usr/bin/env python3
"""Write the table of what a language's library declares: libraries.py LANGUAGE > grammars/LANGUAGE/LANGUAGE.names

Each language is asked through its own tools: gcc and ctags, clang++, the Pythons that $PYTHONS names, java, node and npm, ppudump.
A row is a name, its kind, its owner, the homes that bring it in, and how many arguments it takes.
"""

import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    name: str
    kind: str
    owner: str = ""
    homes: str = ""
    arguments: str = ""


def run(*command: str, text: str = "") -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


C_HEADERS = """stdio.h stdlib.h string.h math.h ctype.h stdbool.h limits.h float.h time.h assert.h errno.h stdint.h stddef.h
    stdarg.h strings.h unistd.h inttypes.h setjmp.h locale.h malloc.h memory.h sys/types.h sys/time.h""".split()


def c_names(header: str, folder: Path, *flags: str) -> dict[str, tuple[str, str]]:
    """The kind of each name that a header makes visible, and how many arguments a function takes."""
    source, expanded, prototypes = folder / "a.c", folder / "b.c", folder / "prototypes"
    source.write_text(f"#include <{header}>\n" if header else "")
    gcc = ["gcc", "-std=gnu99", *flags, str(source)]
    run(*gcc, "-E", "-P", "-o", str(expanded))
    run(*gcc, "-fsyntax-only", "-aux-info", str(prototypes))
    names = {}
    for line in run("ctags", "-x", "--c-kinds=etvx", str(expanded)).splitlines():
        name, kind = line.split()[:2]
        names[name] = ("type" if kind == "typedef" else "value", "")
    for name, listed in re.findall(r"\*/ [^(]*?(\w+) \((?!\*)(.*)\);", prototypes.read_text()):
        while "(" in listed:
            listed = re.sub(r"\([^()]*\)", "", listed)
        count = 0 if listed == "void" else listed.count(",") + 1
        names[name] = ("function", f"{count - 1}+" if listed.endswith("...") else str(count))
    for name, bracket, body in re.findall(r"#define (\w+)(\(?)(.*)", run(*gcc, "-E", "-dM")):
        names.setdefault(name, ("function" if bracket else "type" if body.strip() == "_Bool" else "value", ""))
    return {name: about for name, about in names.items() if not name.startswith("_")}


def c() -> Iterator[Row]:
    homes: defaultdict[str, list[str]] = defaultdict(list)
    about = {}
    with tempfile.TemporaryDirectory() as folder:
        built_in = c_names("", Path(folder))
        # A header that has a name even in strict C is its usual home.
        for flags in (["-std=c99"], [], ["-D_GNU_SOURCE"], ["-std=gnu11"]):
            for header in C_HEADERS:
                for name, found in c_names(header, Path(folder), *flags).items():
                    about[name] = found
                    homes[name] += [header] * (header not in homes[name])
    for name, (kind, arguments) in about.items():
        yield Row(name, kind, "", "" if name in built_in else " ".join(homes[name]), arguments)
    yield from (Row(header, "home") for header in C_HEADERS)
    yield from c_other_headers()


def c_other_headers() -> Iterator[Row]:
    others = run("dpkg", "-L", "libc6-dev").split() + ["/usr/include/conio.h", "/usr/include/stdbit.h"]
    others = [Path(path).name for path in others if re.fullmatch(r"/usr/include/\w+\.h", path)]
    yield from (Row(header, "other-home") for header in others if header not in C_HEADERS)


# Of the headers that have a name, the first here is its usual home, unless one is called as it is.
CPP_HEADERS = """cstddef cstdint climits cfloat cctype cassert cstdio cstdlib cstring ctime utility algorithm cmath string iostream
    iomanip sstream fstream limits vector numeric stdexcept exception iterator array list deque queue stack set map unordered_set
    unordered_map tuple bitset memory functional optional string_view random chrono complex istream ostream
    bits/stdc++.h""".split()
CPP_NEWER = ["format", "print", "println", "expected", "unexpected"]
ANY_COUNT = {0, 1}


def cpp_counts(signature: str) -> set[int]:
    """The fewest arguments that one overload takes, and one more if it takes more. Clang writes `f(<#a#>{#, <#b = 0#>#})`."""
    needed, _, optional = signature.partition("{#")
    parameters = re.findall(r"<#(.*?)#>", needed)
    fewest = sum("..." not in it.removesuffix(", ...") for it in parameters)
    return {fewest, fewest + bool(optional or "..." in needed)}


def cpp_names(header: str, folder: Path, counts: defaultdict[str, set[int]]) -> dict[tuple[str, str], str]:
    """The kind of each name that a header makes visible, by its namespace and itself. Its overloads add to `counts`."""
    source, names = folder / "a.cpp", {}
    for owner in ("", "std"):
        source.write_text(f"#include <{header}>\nnamespace std {{}} void probe() {{\n{owner}::\n")
        ask = ["-Xclang", f"-code-completion-at={source}:3:{len(owner) + 3}"]
        offers = subprocess.run(["clang++", "-std=gnu++20", "-fsyntax-only", *ask, str(source)], capture_output=True, text=True)
        for name, shown in re.findall(r"^COMPLETION: ([A-Za-z]\w*)(?: \(\w+\))? : (.*)", offers.stdout, re.M):
            is_called = re.search(rf"#\]{name}(<.*?>)?\(", shown)
            counts[name] |= cpp_counts(shown[is_called.end() :]) if is_called else ANY_COUNT
            is_manipulator = re.search(r"\(<#(ios_base|basic_[io]stream<[^>]*>) &\w*#>\)$", shown)
            names[owner, name] = "function" if is_called and not is_manipulator else "value" if shown.startswith("[#") else "type"
    source.write_text(f"#include <{header}>\n")
    for name, bracket in re.findall(r"#define ([A-Za-z]\w*)(\(?)", run("g++", "-std=gnu++20", "-E", "-dM", str(source))):
        names.setdefault(("", name), "function" if bracket else "value")
        counts[name] |= ANY_COUNT
    return {key: kind for key, kind in names.items() if key[1] not in ("probe", "operator", "Pattern", "std")}


def cpp() -> Iterator[Row]:
    """Names that the same headers bring in form a group, which those headers list as a further home."""
    headers = CPP_HEADERS + C_HEADERS
    homes: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    kinds = {}
    # A call may reach any overload, in `std` or outside it.
    counts = defaultdict(set, {name: set(ANY_COUNT) for name in CPP_NEWER})
    with tempfile.TemporaryDirectory() as folder:
        for header in headers:
            for key, kind in cpp_names(header, Path(folder), counts).items():
                kinds[key] = kind
                homes[key].append(header)
    for name in CPP_NEWER:
        kinds["std", name], homes["std", name] = "function", ["bits/stdc++.h"]
    groups: dict[tuple[str, ...], str] = {}
    for (owner, name), listed in sorted(homes.items()):
        group = groups.setdefault(tuple(listed), f"@{len(groups)}")
        arguments = "" if ANY_COUNT <= counts[name] else f"{min(counts[name])}{'+' * (len(counts[name]) > 1)}"
        yield Row(name, kinds[owner, name], owner, f"{name if name in listed else listed[0]} {group}", arguments)
    for header in headers:
        yield Row(header, "home", "", " ".join(group for listed, group in groups.items() if header in listed))
    yield Row("std", "home")
    yield from (Row(name, "type") for name in ("char8_t", "char16_t", "char32_t"))
    others = [path.name for folder in Path("/usr/include/c++").iterdir() for path in folder.iterdir() if path.is_file()]
    yield from (Row(header, "other-home") for header in [*sorted(others), "format", "print"] if header not in headers)
    yield from (row for row in c_other_headers() if row.name not in others)


PYTHON_MODULES = """math random string time os sys re turtle datetime json csv itertools functools collections statistics copy
    operator decimal fractions tkinter calendar heapq bisect pathlib pickle cmath""".split()
PYTHON_OWNERS = ["math", "random", "string", "time"]
PYTHON_PROGRAM = """
import importlib, json, sys
kind = lambda it: "type" if isinstance(it, type) else "function" if callable(it) else "value"
modules = {name: vars(importlib.import_module(name)) for name in sys.argv[1:]}
print(json.dumps([[name, kind(it), owner] for owner in modules for name, it in modules[owner].items() if name[0] != "_"]))
"""


def python() -> Iterator[Row]:
    for program in os.environ.get("PYTHONS", "python3").split():
        for name, kind, owner in json.loads(run(program, "-c", PYTHON_PROGRAM, "builtins", *PYTHON_OWNERS)):
            yield Row(name, kind, *(("", "") if owner == "builtins" else (owner, "math" * (owner == "math"))))
    yield from (Row(name, "module") for name in PYTHON_MODULES)
    yield from (Row(name, "owner") for name in PYTHON_OWNERS)
    yield Row("math", "home")


JAVA_PACKAGES = "java.lang java.util java.io java.math java.text java.time java.nio.file java.util.function java.util.stream".split()
JAVA_PROGRAM = """
import java.lang.reflect.*;
import java.nio.file.*;

class Names {
    public static void main(String[] packages) throws Exception {
        var modules = FileSystems.getFileSystem(java.net.URI.create("jrt:/"));
        for (var home : packages)
            for (var path : Files.newDirectoryStream(modules.getPath("/modules/java.base", home.replace('.', '/')), "*.class")) {
                var name = path.getFileName().toString().replace(".class", "");
                if (!name.matches("[A-Za-z0-9]+")) continue;
                var type = Class.forName(home + "." + name, false, null);
                if (!Modifier.isPublic(type.getModifiers())) continue;
                System.out.println(name + " type - " + home);
                for (var it : type.getFields()) System.out.println(it.getName() + " value " + name + " -");
                for (var it : type.getMethods())
                    System.out.println(it.getName() + (Modifier.isStatic(it.getModifiers()) ? " function " : " method ") + name + " -");
            }
    }
}
"""
JAVA_OWNERS = "System Math String Scanner Integer Double Character ArrayList HashMap Random Arrays StringBuilder".split()


def java() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "Names.java").write_text(JAVA_PROGRAM)
        lines = run(os.environ.get("JAVA", "java"), f"{folder}/Names.java", *JAVA_PACKAGES).splitlines()
    for name, kind, owner, home in map(str.split, lines):
        if kind == "type":
            yield Row(name, kind, "", "" if home == "java.lang" else home)
        elif owner in JAVA_OWNERS:
            # Only what belongs to these two is offered with its owner put in front.
            yield Row(name, kind if owner in ("Math", "System") else "method", owner)
        elif owner == "PrintStream":
            yield Row(name, "function" if name.startswith("print") else "method", "System.out")
        elif owner == "Object":
            yield Row(name, "function")
    yield from (Row(name, "function") for name in ("clone", "finalize"))
    yield Row("var", "type")
    yield from (Row(name, "owner") for name in [*JAVA_OWNERS, "System.out"])
    yield from (Row(name, "home") for name in JAVA_PACKAGES)


JAVASCRIPT_PROGRAM = """
const kind = it => typeof it == "function" ? "function" : "value";
const members = owner => Object.getOwnPropertyNames(globalThis[owner]).map(name => [name, kind(globalThis[owner][name]), owner]);
console.log(JSON.stringify(["Math", "console", "JSON"].flatMap(members)));
"""


def javascript() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        archive = run("npm", "pack", "globals@17", "--silent", "--pack-destination", folder).strip()
        with tarfile.open(Path(folder) / archive) as package:
            listed = package.extractfile("package/globals.json")
            assert listed
            places = json.load(listed)
    for place in ("builtin", "browser", "node", "worker", "jest", "mocha", "jquery", "amd", "denoBuiltin", "bunBuiltin"):
        # A page has these too, but a program that reads one has nearly always forgotten to declare it.
        yield from (Row(name, "value") for name in places[place] if name not in ("length", "name"))
    for name, kind, owner in json.loads(run("node", "-e", JAVASCRIPT_PROGRAM)):
        if not name.startswith("_"):
            yield from (Row(name, kind, owner), Row(owner, "owner"))


def pascal() -> Iterator[Row]:
    kinds = {"Procedure": "function", "Type": "type", "Internal": "function"}
    for unit in ("system", "objpas", "crt", "math", "sysutils"):
        path = next(Path("/usr/lib").glob(f"*/fpc/*/units/*/*/{unit}.ppu"))
        dump = subprocess.run(["ppudump", "-VS", str(path)], capture_output=True, check=False).stdout.decode("latin-1")
        for kind, name in re.findall(r"^(\w+)[\w ]* symbol ([A-Za-z]\w*)\s*$", dump, re.M):
            yield Row(name.lower(), kinds.get(kind, "value"), "", "" if unit in ("system", "objpas") else unit)
        yield Row(unit, "home")


LANGUAGES: dict[str, tuple[Callable[[], Iterator[Row]], str]] = {
    "c": (c, "the headers of glibc and gcc"),
    "cpp": (cpp, "the headers of libstdc++ and glibc"),
    "python": (python, "CPython's modules"),
    "java": (java, "the JDK's classes"),
    "javascript": (javascript, "Node and the `globals` package (Sindre Sorhus, MIT)"),
    "pascal": (pascal, "Free Pascal's units"),
}


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] not in LANGUAGES:
        sys.exit(__doc__)
    rows, source = LANGUAGES[sys.argv[1]]
    print(f"# Written by tools/libraries.py from {source}.")
    # Of rows with one name, the earlier is the likelier, so the sort keeps their order.
    for row in sorted(dict.fromkeys(rows()), key=lambda row: row.name):
        print("\t".join(row).rstrip("\t"))


if __name__ == "__main__":
    main()
