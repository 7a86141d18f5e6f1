#!/usr/bin/env python3
"""Write Pascal's library: pascal.py PPUDUMP FOLDER > grammars/pascal/library.txt

PPUDUMP is Free Pascal's program of that name, and FOLDER holds its compiled units, such as `rtl/system.ppu`.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

Definition = dict[str, Any]

UNITS = ["crt", "math", "objpas", "strutils", "system", "sysutils"]
WHOLE = {("sint", 1): "shortint", ("sint", 2): "smallint", ("sint", 4): "longint", ("sint", 8): "int64"}
WHOLE |= {("uint", 1): "byte", ("uint", 2): "word", ("uint", 4): "longword", ("uint", 8): "qword"}
FLOATS = {"single": "single", "double": "real", "extended": "extended"}
# The compiler knows these itself, so no unit declares them as they are used.
BUILT_IN = """\
alias integer = integer
alias string = string
alias ansistring = string
const var maxint: whole
fn write(*values: ?)
fn writeln(*values: ?)
fn read(*variables: ?)
fn readln(*variables: ?)
fn length(value: measurable) -> whole
fn setlength(value: measurable, length: whole, *lengths: whole)
fn copy(text: measurable, start?: whole, count?: whole) -> ?
fn concat(first: measurable, *rest: measurable) -> ?
fn insert(part: ?, into: measurable, at: whole)
fn delete(text: measurable, start: whole, count: whole)
fn pos(part: string, text: string, start?: whole) -> whole
fn str(value: printable, text: string)
fn val(text: string, number: ?, code?: whole)
fn ord(value: ordinal) -> whole
fn succ(value: ordinal) -> ?
fn pred(value: ordinal) -> ?
fn inc(variable: ordinal, step?: ordinal)
fn dec(variable: ordinal, step?: ordinal)
fn low(range: ?) -> ?
fn high(range: ?) -> ?
fn sizeof(value: ?) -> whole
fn new(variable: pointer, *more: ?) -> ?
fn dispose(variable: pointer, *more: ?)
fn assigned(value: ?) -> boolean
fn include(values: ?, value: ordinal)
fn exclude(values: ?, value: ordinal)
fn assert(test: boolean, message?: string)
fn exit(result?: ?)
fn break()
fn continue()
fn reset(file: file, size?: ?)
fn rewrite(file: file, size?: ?)
rare class `set of`<T>"""
# Turbo Pascal has these too.
TURBO = "maxavail mem memavail meml memw port portw".split()
UNTYPED = """addr aligned bitsizeof default finalize get_frame gettypekind initialize ismanagedtype ofs pack readstr seg setstring slice
typeinfo typeof unaligned unpack writestr fail""".split()
USUAL = """abs append arctan assign boolean byte cardinal char chr close cos double eof eoln exp extended false frac halt int int64 ioresult ln
longint lowercase odd pi pointer random randomize real round shortint sin single smallint sqr sqrt text textfile true trunc upcase word
assignfile closefile inttostr strtoint floattostr strtofloat strtointdef trystrtoint trystrtofloat format formatfloat uppercase trim
comparetext stringreplace fileexists now sleep exception max min power floor ceil tan log10 log2 sign randomrange reversestring
leftstr rightstr midstr dupestring""".split()


@cache
def dump(unit: str) -> Definition:
    path = next(Path(sys.argv[2]).glob(f"*/{unit}.ppu"))
    said = subprocess.run([sys.argv[1], "-Fjson", str(path)], capture_output=True, check=False).stdout
    # It writes infinity and NaN in ways that JSON lacks.
    text = re.sub(r'": +[+-]?(Inf|Nan)\b', '": 0', said.decode("latin-1"))
    whole: Definition = json.loads(text, strict=False)[0]
    whole["ById"] = {it["Id"]: it for it in whole["Interface"] if "Id" in it}
    return whole


def referred(unit: str, reference: Definition | None) -> str:
    """The type that a reference leads to, or `?`."""
    if not reference:
        return "?"
    unit = dump(unit)["Units"][reference["Unit"]] if "Unit" in reference else unit
    return spelt(dump(unit)["ById"].get(reference.get("Id"), {})) if unit in UNITS else "?"


def spelt(definition: Definition) -> str:
    match definition.get("Type"), definition.get("OrdType"):
        case "ord", "char":
            return "char"
        case "ord", "bool" | "pasbool":
            return "boolean"
        case "ord", sign:
            return WHOLE.get((str(sign), definition["Size"]), "?")
        case "float", _:
            return "?" if definition["Name"] == "Comp" else FLOATS.get(definition["FloatType"], "extended")
        case "string", _:
            return "string"
        case "file", _:
            return "textfile" if definition["FileType"] == "text" else "file"
        case "ptr", _ if definition.get("Name") in ("Pointer", "PChar"):
            return "pointer" if definition["Name"] == "Pointer" else "char*"
    return "?"


def rough(written: str) -> str:
    """Overloads that differ only in the size of a number are one."""
    return "whole" if written in WHOLE.values() else "real" if written in FLOATS.values() else written


def signature(unit: str, routine: Definition) -> tuple[tuple[str, ...], str]:
    """Its types, and its row."""
    parameters = [it for it in routine.get("Params", []) if it["Type"] == "param" and not it["Name"].startswith("$")]
    types = [rough(referred(unit, it["VarType"])) for it in parameters]
    marks = ["?" if "Default" in it else "" for it in parameters]
    listed = ", ".join(f"{it['Name'].lower()}{mark}: {ty}" for it, mark, ty in zip(parameters, marks, types, strict=True))
    result = f" -> {rough(referred(unit, routine['RetType']))}" if "function" in routine["Options"] else ""
    return (*types, *marks, result), f"fn {routine['Name'].lower()}({listed}){result}"


def routines(unit: str, name: str) -> Iterator[str]:
    """A unit's routine may overload another unit's, so all of the name are given."""
    found: dict[tuple[str, ...], str] = {}
    for home in (unit, *UNITS):
        for it in dump(home)["Interface"]:
            if it["Type"] == "proc" and it.get("Name", "").lower() == name and "operator" not in it["Options"]:
                found.setdefault(*signature(home, it))
    yield from found.values()


def rows(unit: str) -> Iterator[str]:
    seen = {row.split("(")[0].split(":")[0].split(" =")[0].split()[-1] for row in BUILT_IN.splitlines()} | set(UNTYPED)
    elements = [it["Name"] for own in dump(unit)["Interface"] for it in own.get("Elements", [])]
    # One enumeration has a `True` and a `False` that are only written after its name.
    constants = [{"Type": "const", "Name": name} for name in elements if name not in ("True", "False")]
    for it in (*dump(unit)["Interface"], *constants):
        name = it.get("Name", "").lower()
        if not name.isidentifier() or name in seen or name.startswith(("fpc_", "_")) or "operator" in it.get("Options", []):
            continue
        seen.add(name)
        flags = "" if name in USUAL or unit == "crt" else "rare "
        match it["Type"]:
            case "proc":
                yield from (flags + row for row in routines(unit, name))
            case "const":
                ty = "string" if it.get("ValType") == "string" and len(it["Value"]) > 1 else referred(unit, it.get("TypeRef"))
                yield f"{flags}const var {name}: {rough(ty)}"
            case "var" | "prop":
                yield f"{flags}var {name}: {referred(unit, it.get('VarType'))}"
            case "obj" if name == "tobject":
                yield f"{flags}class {name}"
                members = (member.get("Name", "").lower() for member in it["Fields"])
                yield from (f"\topaque var {member}" for member in dict.fromkeys(members) if member.isidentifier())
            case kind:
                yield f"{flags}alias {name} = {referred(unit, it['Ref']) if kind == 'type' else spelt(it)}"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print("# Written by tools/libraries/pascal.py from the units of Free Pascal 3.2.2 (LGPL with a linking exception).")
    for unit in UNITS:
        print(f"module {unit}")
        if unit == "system":
            print(BUILT_IN, *(f"rare uncounted fn {name}() -> ?" for name in UNTYPED), sep="\n")
            print(*(f"rare var {name}" for name in TURBO), sep="\n")
        print(*rows(unit), sep="\n")


if __name__ == "__main__":
    main()
