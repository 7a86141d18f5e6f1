"""Finds the program's own functions, and the addresses in them at which a step starts or a call ends."""

import functools
import os
import re
from typing import TYPE_CHECKING, Iterator, NamedTuple

import gdb

if TYPE_CHECKING:
    from gdb_source import is_pascal, text_of
    from steps import is_own

JUMP = re.compile(r"(?:j\w+|b|b\.?\w\w|[ct]bn?z)\s.*?(0x[0-9a-f]+)(?: <.*)?$")
RETURN = re.compile(r"(?:repz? )?ret")


@functools.lru_cache(maxsize=None)
def own_path(name: str) -> "str | None":
    return os.path.realpath(name) if is_own(os.path.realpath(name)) else None


class Function(NamedTuple):
    name: str
    path: str
    symtab: gdb.Symtab
    # The address of its first instruction.
    start: int
    # The line on which its code starts.
    heading: int
    # The line of each address at which a step starts.
    steps: "dict[int, int]"
    # Those of them that are the body of a loop on one line.
    repeats: "set[int]"
    loops: "list[range]"
    returns: "list[int]"

    def statement(self, line: int) -> str:
        """The text from a line up to the next that has a step."""
        return text_of(self.path, line, min((it for it in self.steps.values() if it > line), default=line + 1) - 1)

    def last_line_reached(self, address: int, line: int) -> int:
        """The last line that may have run when the program is here for the first time."""
        loops = [loop for loop in self.loops if address in loop]
        return max(
            [line - (address in self.steps), *(it for at, it in self.steps.items() for loop in loops if at in loop)]
        )

    def is_constructor(self) -> bool:
        return self.name.split("::")[-2:] == self.name.split("::")[-1:] * 2

    def initialisers(self) -> "tuple[str, int]":
        """A constructor's text up to its body, and the line on which that starts."""
        lines = range(self.heading, 0, -1)
        first = next((it for it in lines if self.name.split("::")[-1] in text_of(self.path, it, it)), self.heading)
        text = text_of(self.path, first, max(self.steps.values()))
        body = re.search(r"[)}]\s*(?:noexcept\s*)?\{", text)
        text = text[: body.end()] if body else text
        return text.partition(")")[2], first + text.count("\n")


def own_functions(architecture: gdb.Architecture) -> "dict[int, Function]":
    """By address. Walking the code finds them all: lambdas, templates and those in headers too."""
    functions = {}
    for section in re.finditer(r"(0x\w+) - (0x\w+) is \.text$", gdb.execute("info files", to_string=True), re.M):
        address, end = int(section[1], 16), int(section[2], 16)
        while address < end:
            block = gdb.selected_inferior().progspace.block_for_pc(address)
            while block and not block.function:
                block = block.superblock
            if not block or not block.function:
                address += 4
                continue
            symtab = gdb.find_pc_line(block.start).symtab
            path = symtab and own_path(symtab.fullname())
            # The compiler's own, which set up globals, have lines in the program's file too.
            if symtab and path and not block.function.name.startswith(("__", "_GLOBAL__", "_sub_")):
                functions[block.start] = function_in(block, plain_name(block.function.name), symtab, architecture)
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


def declares_sized_array(address: int, line: int, path: str) -> bool:
    """Whether the line declares an array whose length is known only as the program runs."""
    block = gdb.block_for_pc(address) if "[" in text_of(path, line, line) else None
    while block and block.superblock:
        if any(it.line == line and it.is_variable and it.type and it.type.dynamic for it in block):
            return True
        block = None if block.function else block.superblock
    return False


def function_in(block: gdb.Block, name: str, symtab: gdb.Symtab, architecture: gdb.Architecture) -> Function:
    path = own_path(symtab.fullname()) or ""
    rows = list(lines_in(block, path))
    heading = rows[0][1] if rows else 0
    text = text_of(path, heading, heading)
    if re.search(r"\b(?:struct|class)\s+\w+\s*(?:[:{]|$)", text) and name.split("::")[-1] + "(" not in text.replace(
        " ", ""
    ):
        rows = []  # The compiler made it, and gave it the line of its class.
    # The heading's line has the code that sets up the call, before which the parameters are uninitialised.
    has_statement = re.search(r"(?:\{|\bbegin\b).*[\w}]", text)
    rows = rows[1:] if has_statement else [row for row in rows if row[1] != heading]
    # The checks of an index into `int a[n]` have the line of that declaration, wherever they are.
    first_rows = {line: address for address, line in reversed(rows)}
    rows = [(at, line) for at, line in rows if at == first_rows[line] or not declares_sized_array(at, line, path)]
    rows = [row for row in rows if row[1] >= heading or not path.endswith(".c")]
    steps = dict(row for at, row in enumerate(rows) if at == 0 or row[1] != rows[at - 1][1])
    function, starts = Function(name, path, symtab, block.start, heading, steps, set(), [], []), sorted(steps)
    for instruction in architecture.disassemble(block.start, block.end - 1):
        address, jump = instruction["addr"], JUMP.match(instruction["asm"])
        if RETURN.match(instruction["asm"]):
            function.returns.append(address)
        elif jump and address < int(jump[1], 16) and address in steps and instruction["asm"].split()[0] in ("jmp", "b"):
            # A `while` starts with a jump to its test, which is a step of that line already.
            if steps.get(int(jump[1], 16)) == steps[address]:
                del steps[address]
                starts.remove(address)
        elif jump and block.start <= int(jump[1], 16) <= address:
            target = int(jump[1], 16)
            function.loops.append(range(target, address + 1))
            # A jump back within a line is a loop on one line, unless it is the compiler's own, as to fill an array.
            start = max((it for it in starts if it <= address), default=address + 1)
            if start < target and re.search(
                r"\b(?:for|while|do|repeat|goto)\b", text_of(path, steps[start], steps[start])
            ):
                # At the target, fpc has yet to count its `for` up from one below the first value.
                steps[address if is_pascal(path) else target] = steps[start]
                function.repeats.add(target)
    return function
