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


for seeds in [repair, definition, decode, names, complaints]:
    folder = ROOT / "fuzz/corpus" / seeds.__name__
    folder.mkdir(parents=True, exist_ok=True)
    for seed in seeds():
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
