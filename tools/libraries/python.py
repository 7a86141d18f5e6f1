#!/usr/bin/env python3
"""Writes grammars/python/library.txt: tools/libraries/python.py PYTHON... > grammars/python/library.txt

Signatures come from the typeshed that mypy carries, for all versions and systems at once. Each PYTHON adds the names
that its modules really have, and the one that runs this needs mypy and numpy.
"""

import ast
import builtins
import importlib
import json
import keyword
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import mypy

STUBS = Path(mypy.__file__).parent / "typeshed" / "stdlib"
OVERRIDES = Path(__file__).with_name("python-overrides.txt")

SIGNED = """builtins abc bisect calendar cmath collections copy csv datetime decimal fractions functools heapq io itertools
    json math os os.path random re statistics string sys textwrap time turtle""".split()
NAMED = """array dataclasses enum getpass glob hashlib operator pathlib pickle platform pprint queue secrets shutil threading
    timeit tkinter tkinter.constants tkinter.filedialog tkinter.font tkinter.messagebox tkinter.simpledialog tkinter.ttk
    typing unicodedata uuid""".split()
NUMPY = ["numpy", "numpy.linalg", "numpy.random"]
# These check their arguments. What is written in Python takes whatever happens to work.
STRICT = {"builtins", "math", "cmath", "time", "datetime"}
# Of all other modules, no name is offered as a fix.
EVERYDAY = {"builtins", "math", "random", "string", "time", "datetime", "os", "sys", "turtle", "statistics", "collections",
            "itertools", "functools", "fractions", "decimal", "copy", "abc", "dataclasses", "enum", "typing", "pathlib", "numpy"}  # fmt: skip
RARE_BUILTINS = set("""aiter anext ascii breakpoint bytearray classmethod compile copyright credits delattr exec frozendict globals
    hash help id issubclass license locals memoryview sentinel staticmethod vars Ellipsis NotImplemented""".split())
COMMON_ERRORS = set("Exception ValueError TypeError IndexError KeyError NameError ZeroDivisionError FileNotFoundError".split())
# Their objects may have any member, or stand for something else.
UNDESCRIBED = {"type", "super", "property", "classmethod", "staticmethod", "memoryview", "sentinel", "ABCMeta", "partial",
               "partialmethod", "cached_property", "singledispatchmethod", "RegexFlag", "Day", "Month", "ScrolledCanvas"}  # fmt: skip
GENERIC = {"list": ["_T"], "set": ["_T"], "dict": ["_KT", "_VT"]}
PLAIN = {"int", "float", "complex", "bool", "str", "bytes", "bytearray", "list", "tuple", "set", "dict"}
NUMBERS = {"float", "complex", "SupportsFloat", "_SupportsFloatOrIndex", "_C"}
ITERABLES = {"Iterable", "Sequence", "MutableSequence", "Collection", "SupportsLenAndGetItem"}

PROBE = """
import importlib, json, sys, warnings
warnings.simplefilter("ignore")
found = {}
for name in sys.argv[1:]:
    try: module = importlib.import_module(name)
    except ImportError: continue
    names = {it: getattr(module, it, None) for it in dir(module) if it[0] != "_"}
    classes = {it: dir(value) for it, value in names.items() if isinstance(value, type)}
    found[name] = [list(names), list(getattr(module, "__all__", names)), classes]
print(json.dumps(found))
"""


@dataclass
class Real:
    """What a module has in any of the Pythons."""

    names: set[str] = field(default_factory=set)
    starred: set[str] = field(default_factory=set)
    members: dict[str, set[str]] = field(default_factory=dict)


def probe(pythons: list[str]) -> dict[str, Real]:
    real = {name: Real() for name in SIGNED + NAMED + NUMPY}
    for python in [sys.executable, *pythons]:
        said = subprocess.run([python, "-I", "-c", PROBE, *real], capture_output=True, check=True).stdout
        for name, (names, starred, classes) in json.loads(said).items():
            real[name].names.update(names)
            real[name].starred.update(starred)
            for own, members in classes.items():
                real[name].members.setdefault(own, set()).update(members)
    return real


Items = dict[str, list[ast.stmt]]


def flattened(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in body:
        if isinstance(statement, ast.If):
            yield from flattened(statement.body + statement.orelse)
        else:
            yield statement


def items_of(body: list[ast.stmt], module: str) -> Items:
    items: Items = {}
    for statement in flattened(body):
        match statement:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
                if "type_check_only" not in decorators(statement) or name.startswith("_"):
                    items.setdefault(name, []).append(statement)
            case ast.AnnAssign(ast.Name(name)) | ast.Assign([ast.Name(name)]) | ast.AugAssign(ast.Name(name)):
                items.setdefault(name, []).append(statement)
            case ast.ImportFrom(source, aliases, level):
                source = ".".join(filter(None, [module if level else "", source]))
                for alias in aliases:
                    if alias.name == "*":
                        items |= {name: own for name, own in stub(source).items() if name != "__all__"}
                    elif alias.asname == alias.name or source.startswith("_") and source != "_typeshed" != module:
                        items.setdefault(alias.name, stub(source).get(alias.name, [statement]))
    return items


STARTED: set[str] = set()


@cache
def stub(module: str) -> Items:
    base = STUBS / module.replace(".", "/")
    path = next((it for it in (base.with_suffix(".pyi"), base / "__init__.pyi") if it.exists()), None)
    if path is None or module in STARTED:
        return {}
    STARTED.add(module)
    return items_of(ast.parse(path.read_text()).body, module)


def decorators(item: ast.stmt) -> set[str]:
    return {ast.unparse(it).split(".")[-1] for it in getattr(item, "decorator_list", [])}


def head(annotation: ast.expr | None) -> str:
    """`list` of `list[int]`."""
    inner = annotation.value if isinstance(annotation, ast.Subscript) else annotation
    return ast.unparse(inner).split(".")[-1] if inner else ""


def alternatives(annotation: ast.expr | None) -> list[ast.expr | None]:
    if isinstance(annotation, ast.BinOp):
        return alternatives(annotation.left) + alternatives(annotation.right)
    return [annotation]


def union(parts: list[str]) -> str:
    return "?" if "?" in parts else " | ".join(dict.fromkeys(parts))


@dataclass
class Writer:
    module: str
    real: Real
    overrides: dict[str, list[str]]
    owner: str = ""

    def is_class(self, name: str) -> bool:
        items = stub(self.module).get(name, [])
        return bool(items) and isinstance(items[0], ast.ClassDef) and name[0] != "_" and name not in UNDESCRIBED

    def wanted(self, annotation: ast.expr | None) -> str:
        """All that may work as an argument."""

        def one(name: str) -> str:
            if name == "None":
                return "null"
            if name in ("int", "SupportsIndex"):
                return "int" if self.module in STRICT else "number"
            if name in ("str", "LiteralString") and self.module in STRICT or name == "tuple" and self.owner == "str":
                return name.replace("LiteralString", "str")
            return "number" if name in NUMBERS else "iterable" if name in ITERABLES else "?"

        return "?" if head(annotation) == "None" else union([one(head(it)) for it in alternatives(annotation)])

    def given(self, annotation: ast.expr | None) -> str:
        """What a result is sure to be."""
        all_ = alternatives(annotation)
        if len(all_) > 1:
            return union([self.given(all_[0]), "null"]) if [head(it) for it in all_[1:]] == ["None"] else "?"
        name = {"LiteralString": "str", "Self": self.owner * (self.module == "datetime")}.get(head(annotation), head(annotation))
        inner = annotation.slice if isinstance(annotation, ast.Subscript) else None
        if name in ("Final", "ClassVar"):
            return self.given(inner)
        if name in GENERIC.get(self.owner, []):
            return name[1]
        if name == "list" and inner and self.module == "builtins" and self.given(inner) != "?":
            return f"list<{self.given(inner)}>"
        if name in ("int", "float") and self.module not in STRICT | {"random", "sys"}:
            return "number"
        if name in PLAIN or name and self.is_class(name):
            return name
        return {"None": "null", "NoReturn": "!", "Never": "!"}.get(name, "?")

    def parameters(self, function: ast.FunctionDef) -> str:
        own = function.args
        positional = own.posonlyargs + own.args
        needed = len(positional) - len(own.defaults)
        # A `default` is handed back as it is, whatever its annotation says.
        types = ["?" if it.arg == "default" else self.wanted(it.annotation) for it in positional]
        written = [f"{it.arg}{'?' * (at >= needed)}: {types[at]}" for at, it in enumerate(positional)]
        skipped = int(bool(self.owner) and "staticmethod" not in decorators(function))
        # Before `**`, the `/` lets a keyword have the name of a positional parameter.
        if (self.module in STRICT or own.kwarg) and len(own.posonlyargs) > skipped:
            written.insert(len(own.posonlyargs), "/")
        if own.vararg:
            written.append(f"*{own.vararg.arg}: {self.wanted(own.vararg.annotation)}")
        elif own.kwonlyargs:
            written.append("*")
        written += [f"{it.arg}{'?' * bool(default)}: ?" for it, default in zip(own.kwonlyargs, own.kw_defaults)]
        return ", ".join(written[skipped:] + ([f"**{own.kwarg.arg}: ?"] if own.kwarg else []))

    def rows(self, name: str, items: list[ast.stmt]) -> list[str]:
        if own := self.overrides.get(".".join(filter(None, [self.module, self.owner, name]))):
            return own
        functions = [it for it in items if isinstance(it, ast.FunctionDef)]
        match items:
            case _ if self.module not in SIGNED:
                pass
            case [ast.ClassDef(), *_] if not self.owner and self.is_class(name):
                return Writer(self.module, self.real, self.overrides, name).class_rows()
            case [ast.AnnAssign(annotation=annotation)] if self.given(annotation) in PLAIN | {"number", "list<str>"}:
                return [f"var {name}: {self.given(annotation).split('<')[0]}"]
            case [ast.FunctionDef() as first, *_] if "property" in decorators(first):
                return [f"var {name}: {self.given(first.returns)}".removesuffix(": ?")]
            case [_, *_] if len(functions) == len(items):
                start = "static " if decorators(functions[0]) & {"staticmethod", "classmethod"} else ""
                results: dict[str, set[str]] = {}
                for function in functions:
                    results.setdefault(self.parameters(function), set()).add(self.given(function.returns))
                agreed = set.union(*results.values())
                result = f" -> {agreed.pop()}" if len(agreed) == 1 and "?" not in agreed else ""
                return [f"{start}fn {name}({parameters}){result}" for parameters in results]
        return [f"var {name}"]

    def gathered(self, name: str, bases: list[str], members: Items) -> None:
        """Adds a class's members, with those of the bases that the table leaves out."""
        for item in stub(self.module).get(name) or stub("_" + self.module).get(name, []):
            if not isinstance(item, ast.ClassDef):
                continue
            for own, items in items_of(item.body, self.module).items():
                members.setdefault(own, items)
            for base in map(head, item.bases):
                if base == "structseq":
                    members.setdefault("__new__", ast.parse("def __new__(cls, sequence, dict=...): ...").body)
                if base != name and (self.is_class(base) or base in PLAIN or base.endswith(("Error", "Exception"))):
                    bases.append(base)
                elif base != name:
                    self.gathered(base, bases, members)

    def class_rows(self) -> list[str]:
        bases: list[str] = []
        members: Items = {}
        self.gathered(self.owner, bases, members)
        generics = f"<{', '.join(it[1] for it in GENERIC[self.owner])}>" if self.owner in GENERIC else ""
        heading = f"class {self.owner}{generics}" + (f" : {', '.join(dict.fromkeys(bases))}" if bases else "")
        makers = [it for it in members.get("__new__", []) + members.get("__init__", []) if isinstance(it, ast.FunctionDef)]
        is_counted = makers and self.module != "builtins" and all("staticmethod" not in decorators(it) for it in makers)
        rows = [f"new({self.parameters(it)})" for it in makers] if is_counted else [] if bases and not makers else ["uncounted new()"]
        rows = list(self.overrides.get(f"{self.module}.{self.owner}.new", dict.fromkeys(rows)))
        inherited = {it for base in bases for it in self.real.members.get(base) or dir(vars(builtins).get(base))}
        for name in [*members, *sorted(self.real.members.get(self.owner, set()) - inherited - set(members))]:
            rows += self.rows(name, members.get(name, [])) if name[0] != "_" else []
        return ["open " * ("__getattr__" in members) + heading, *("\t" + row for row in rows)]

    def module_rows(self) -> Iterator[str]:
        items = stub(self.module)
        lists = [ast.literal_eval(value) for it in items.get("__all__", []) if isinstance(value := getattr(it, "value"), ast.List)]
        extra = [key.rpartition(".")[2] for key in self.overrides if key.rpartition(".")[0] == self.module]
        starred = self.real.starred.union(*lists or [items], set(extra) - self.real.names)
        below = {it.stem for it in (STUBS / self.module.replace(".", "/")).glob("*")}
        below -= {it.rpartition(".")[2] for it in NAMED + NUMPY if "." in it}
        for name in dict.fromkeys([*items, *extra, *sorted(self.real.names | starred | below)]):
            if f"{self.module}.{name}" in NAMED + NUMPY:
                yield f"{'rare private ' * (name not in starred)}import {name} = {self.module}.{name}"
                continue
            is_obscure = name in RARE_BUILTINS or name[0].isupper() and name not in COMMON_ERRORS
            is_rare = self.module not in EVERYDAY or name not in (*items, *extra) or self.module == "builtins" and is_obscure
            flags = "rare private " if name not in starred else "rare " * is_rare
            if name[0] != "_" and not keyword.iskeyword(name):
                yield from (row if row[0] == "\t" or row.startswith("rare") else flags + row for row in self.rows(name, items.get(name, [])))


def read_overrides() -> dict[str, list[str]]:
    """The rows under each path. `@` in a row stands for each of several names."""
    rows: dict[str, list[str]] = {}
    for entry in OVERRIDES.read_text().split("\n= ")[1:]:
        first, *lines = entry.strip().splitlines()
        owner, *names = first.split()
        rows |= {f"{owner}.{name}": [line.replace("@", name) for line in lines] for name in names}
    return rows


def main() -> None:
    real, overrides = probe(sys.argv[1:]), read_overrides()
    numpy = importlib.import_module("numpy")
    # Labs still have numpy 1.
    former = {*numpy.__expired_attributes__, *numpy.__former_attrs__}
    real["numpy"].names |= former
    real["numpy"].starred |= former - PLAIN - {"object"}
    overrides["numpy.ndarray"] += [f"\tvar {it}" for it in sorted(real["numpy"].members["ndarray"] - {"size", "shape"}) if it[0] != "_"]
    standard = {line.split(":")[0] for line in (STUBS / "VERSIONS").read_text().splitlines() if line[:1].isalpha()}
    print("# Python's library. tools/libraries/python.py writes this from typeshed (Apache-2.0), and from the names in")
    print("# CPython (PSF-2.0) and NumPy (BSD-3-Clause). `import *` does not bring in what is `private`.")
    for module in sorted({it for it in standard if "." not in it} - {"typing_extensions", "xxlimited"} | set(real)):
        print("module", module)
        print("\n".join(Writer(module, real[module], overrides).module_rows()) if module in real else "open")


if __name__ == "__main__":
    main()
