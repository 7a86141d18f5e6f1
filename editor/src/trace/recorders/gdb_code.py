"""Finds the program's own functions, and the addresses in them at which a step starts or a call ends."""

import functools
import os
import re
from typing import TYPE_CHECKING, Iterator, NamedTuple

import gdb

if TYPE_CHECKING:
    from steps import is_own

C_NOISE = r"""//.*|/\*(?s:.)*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
PASCAL_NOISE = r"//.*|\{[^}]*\}|\(\*(?s:.)*?\*\)|'[^'\n]*'"
JUMP = re.compile(r"(?:j\w+|b|b\.?\w\w|[ct]bn?z)\s.*?(0x[0-9a-f]+)(?: <.*)?$")
RETURN = re.compile(r"(?:repz? )?ret")


def is_pascal(path: str) -> bool:
    return path.lower().endswith((".pas", ".pp", ".lpr", ".dpr", ".inc", ".p"))


@functools.lru_cache(maxsize=None)
def own_path(name: str) -> "str | None":
    return os.path.realpath(name) if is_own(os.path.realpath(name)) else None


@functools.lru_cache(maxsize=None)
def code_of(path: str) -> "list[str]":
    """The lines of a file, from index 1, without comments and strings."""
    with open(path, encoding="utf-8", errors="replace") as file:
        noise = PASCAL_NOISE if is_pascal(path) else C_NOISE
        text = re.sub(noise, lambda found: " " + "\n" * found[0].count("\n"), file.read())
    return ["", *(text.lower() if is_pascal(path) else text).split("\n")]


class Function(NamedTuple):
    name: str
    path: str
    symtab: gdb.Symtab
    # The line of each address at which a step starts.
    steps: "dict[int, int]"
    returns: "list[int]"

    def statement(self, line: int) -> str:
        """The text from a line up to the next that has a step."""
        end = min((it for it in self.steps.values() if it > line), default=line + 1)
        return "\n".join(code_of(self.path)[line:end])


def own_functions(architecture: gdb.Architecture) -> "dict[int, Function]":
    """By address. Walking the code finds them all: lambdas, templates and those in headers too."""
    functions = {}
    for section in re.finditer(r"(0x\w+) - (0x\w+) is \.text$", gdb.execute("info files", to_string=True), re.M):
        address, end = int(section[1], 16), int(section[2], 16)
        while address < end:
            block = gdb.current_progspace().block_for_pc(address)
            while block and not block.function:
                block = block.superblock
            if not block or not block.function:
                address += 4
                continue
            symtab = gdb.find_pc_line(block.start).symtab
            path = symtab and own_path(symtab.fullname())
            # The compiler's own, which set up globals, have lines in the program's file too.
            if symtab and path and not block.function.name.startswith(("__", "_GLOBAL__", "_sub_")):
                name = plain_name(block.function.name)
                functions[block.start] = Function(name, path, symtab, *places_in(block, path, architecture))
            address = max(block.end, address + 1)
    return {address: function for address, function in functions.items() if function.steps}


def plain_name(name: str) -> str:
    """`Stack<int>::push(int const&)` is `Stack::push`."""
    if re.match(r"operator\(\)|.*\blambda\b.*operator\(\)", name):
        return "<lambda>"
    name, operator, symbol = name.replace("(anonymous namespace)::", "").partition("operator")
    while re.search("<[^<>]*>", name):
        name = re.sub("<[^<>]*>", "", name)
    return re.sub(r"\[abi:\w+\]|(?<!operator)\(.*|^\$", "", name + operator + symbol)


def lines_in(block: gdb.Block, path: str) -> "Iterator[tuple[int, int]]":
    address = block.start
    while address < block.end:
        place = gdb.find_pc_line(address)
        if place.line and place.symtab and own_path(place.symtab.fullname()) == path:
            yield address, place.line
        address = max(place.last or 0, address) + 1


def places_in(block: gdb.Block, path: str, architecture: gdb.Architecture) -> "tuple[dict[int, int], list[int]]":
    rows = list(lines_in(block, path))
    heading = rows[0][1] if rows else 0
    # The heading's line has the code that sets up the call, before which the parameters hold rubbish.
    has_statement = re.search(r"(?:\{|\bbegin\b).*\w", "".join(code_of(path)[heading : heading + 1]))
    rows = rows[1:] if has_statement else [row for row in rows if row[1] != heading]
    steps = dict(row for at, row in enumerate(rows) if at == 0 or row[1] != rows[at - 1][1])
    starts, returns = sorted(steps), []
    for instruction in architecture.disassemble(block.start, block.end - 1):
        address, text = instruction["addr"], instruction["asm"]
        jump = JUMP.match(text)
        if RETURN.match(text):
            returns.append(address)
        elif jump and int(jump[1], 16) <= address:
            # A jump back within a line is a loop on one line.
            start = max((it for it in starts if it <= address), default=address + 1)
            if start < int(jump[1], 16):
                steps[int(jump[1], 16)] = steps[start]
    return steps, returns
