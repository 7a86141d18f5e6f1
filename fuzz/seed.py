"""Fills fuzz/corpus with starting inputs, made from the project's own cases, definitions and settings."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from odd_definitions import odd_definition

ROOT = Path(__file__).resolve().parent.parent


def texts_of(cases: Path) -> list[bytes]:
    return re.findall(rb"^=== [^\n]*\n(.*?)^---", cases.read_bytes(), re.M | re.S) if cases.exists() else []


def repair() -> Iterator[bytes]:
    for definition in sorted(ROOT.glob("grammars/*/*.darn")):
        for number, text in enumerate(texts_of(definition.with_name("cases.txt")) or [b'# a "b"\n']):
            name = definition.stem.encode()
            yield name + b"\n00" + text
            yield name + b"\n" + bytes([number % 8, 15 - number % 5]) + text + b"\xff\x07\x31\x01("


def definition() -> Iterator[bytes]:
    yield from map(odd_definition, range(3000))
    for path in [*ROOT.glob("grammars/*/*.darn"), *ROOT.glob("examples/*/*.darn")]:
        texts = texts_of(path.with_name("cases.txt")) or [b"a := (1 + ;"]
        costs = (ROOT / "engine/src/language/common-costs.tsv").read_bytes().splitlines(keepends=True)[-4:]
        source = re.sub(rb"^\s*#.*\n", b"", path.read_bytes(), flags=re.M)
        yield b"\xff".join([source, texts[-1][:60], b"".join(costs)])
    for text in texts_of(ROOT / "grammars/darn/cases.txt"):
        yield text + b"\xffa (1 +"
    for path in ROOT.glob("engine/src/**/*.rs"):
        for text in re.findall(rb'r#"(.*?)"#', path.read_bytes(), re.S):
            yield (b"" if b"darn 1" in text else b'darn 1; language "a";\n') + text + b"\xffa (1 + b"


def decode() -> Iterator[bytes]:
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251", "cp1252", "shift_jis", "gbk", "big5"]
    for encoding in [*encodings, "euc-kr", "euc-jp", "gb18030"]:
        for heading in ["", f"# coding: {encoding}\n"]:
            yield b"f" + f"{heading}print('Введите 九九表 é')\r\n".encode(encoding, "ignore")
    yield b"rdarn recovery 1\n- a.py\ntext 4\na\xc3\xa9b\nedit 1 3 2\nxy\nedit 0 0 1\nz\n"
    for text in re.findall(rb"```toml\n(.*?)```", (ROOT / "docs/settings.md").read_bytes(), re.S):
        yield b"s" + text


def names() -> Iterator[bytes]:
    for number, language in enumerate(["c", "cpp", "java", "javascript", "pascal", "python"]):
        yield from (bytes([number, 200]) + text for text in texts_of(ROOT / "grammars" / language / "names.txt"))
    for number in range(2):
        main = b'#include "a.h"\nint main() { FILE *f; return sqrt(twise(i)) + twice(); }\n'
        yield bytes([number, 200]) + main + b"\xff#ifndef A\n#define A\n#include <math.h>\nint twice(int n);\n#endif\n"


def complaints() -> Iterator[bytes]:
    tests = (ROOT / "editor/src/run/complaints.rs").read_bytes().split(b"mod tests")[1]
    for text in re.findall(rb'"((?:\\.|[^"\\])*)"', tests, re.S):
        yield re.sub(rb"\\\n *", b"", text).decode("unicode_escape").encode()
    yield b'{"message":"a","children":[],"spans":[{"is_primary":true,"file_name":"a","line_start":1,"column_start":1}]}'


def crash() -> Iterator[bytes]:
    source = "def f(a, i):\n    return a[i].é / int(i)\n"
    for language, output in {
        "python": 'Traceback (most recent call last):\n  File "/lab/a", line 2, in f\n    return a[i]\n           ~^^^\nKeyError: 1',
        "javascript": "/lab/a:2\na\n^\n\nTypeError: a.b is not a function\n    at f (/lab/a:2:13)",
        "java": 'Exception in thread "main" java.lang.ArithmeticException: / by zero\n\tat A.f(a:2)\nCaused by: E\n\t... 1 more',
        "c": "a:2:9: runtime error: index 5 out of bounds for type 'int [3]'\n    #0 0x1 in f /lab/a:2\n",
        "go": "panic: runtime error: index out of range [3] with length 3\n\ngoroutine 1 [running]:\nmain.f()\n\ta:2 +0x1",
        "rust": "thread 'main' panicked at ./a:2:12:\nindex out of bounds: the len is 1 but the index is 1",
        "pascal": "Runtime error 201 at $1\n  $1  F,  line 2 of a",
        "csharp": "Unhandled exception. System.Exception: a\n ---> System.FormatException: b\n   at A.F() in /lab/a:line 2",
        "php": "Fatal error: Uncaught Error: a in /lab/a:2\nStack trace:\n#0 /lab/a(2): f()\n#1 {main}",
        "lua": "lua: ./a:2: attempt to call a nil value (global 'i')\nstack traceback:\n\t./a:2: in local 'f'",
        "ruby": "? ./a:2:in `f': undefined method `i' for 1 (NoMethodError)\nDid you mean?  a\n\tfrom ./a:1:in `<main>'",
        "r": "Error in f() : object 'i' not found\n  at f (./a:2)",
        "shell": "./a: line 2: i: command not found",
    }.items():
        yield f"{language}\n{source}".encode() + b"\xff" + output.encode() + b"\n"


def library() -> Iterator[bytes]:
    for path in ROOT.glob("grammars/*/library.txt"):
        lines = path.read_bytes().splitlines(keepends=True)
        yield from (b"module a\n" + b"".join(lines[at : at + 4]) for at in range(0, len(lines), len(lines) // 40))


def samples() -> Iterator[bytes]:
    for table in ["", "exact = true", "tolerance = 0.01\nseconds = 9"]:
        for expected, actual in [("a b\r\n2.50\n", "A  b\n2.5e0"), ("\ufeffé\n", "n 1: é\n\n"), ("1\n2\n", "2\n1\n\t3")]:
            yield b"\xff".join(part.encode() for part in [expected, actual, 'import b\ninput(f"n {i}: ")', table])


def steps() -> Iterator[bytes]:
    example = re.findall(rb"^//! (\{.*\n)", (ROOT / "editor/src/trace/events.rs").read_bytes(), re.M)
    more = '{"globals":[null,[["é","[1]"]]]}\n{"at":[1,3,[["n",null]]]}\n{"step":2}\n{"return":1}\n{"step":1}\n'
    for ending in [b"", b'{"stop":"steps"}\n', b'{"fault":"a"}\n']:
        yield b"".join(example) + more.encode() + ending + b"\xff||a\n||b||\n"


for seeds in [repair, definition, decode, names, complaints, crash, library, samples, steps]:
    folder = ROOT / "fuzz/corpus" / seeds.__name__
    folder.mkdir(parents=True, exist_ok=True)
    for seed in seeds():
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
