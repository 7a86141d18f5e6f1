"""The variables of one call in C, C++ or Pascal: which exist so far, and which of them its lines have set."""

import re
from typing import TYPE_CHECKING, Callable

import gdb

if TYPE_CHECKING:
    from gdb_code import Function, own_path
    from gdb_memory import Memory, Variable, item_of
    from gdb_source import (
        Write,
        class_text,
        end_of_declaration,
        is_declared_bare,
        is_pascal,
        text_of,
        with_numbers,
        writes_of_step,
    )

EFFECT = re.compile(r"\+\+|--|[$`]|(?<![=!<>])=(?!=)|<<=|>>=")
PASCAL_EFFECT = re.compile(r":=|[$`]")
# In an array of objects, those past so many count as set if any part of the first ones is.
MOST_OBJECTS = 64
SYMBOLS: "dict[int, list[gdb.Symbol]]" = {}


class Call:
    def __init__(self, frame: gdb.Frame, function: Function, memory: Memory, is_midway: bool) -> None:
        self.frame, self.function, self.memory = frame, function, memory
        # It began before the recording did.
        self.is_midway = is_midway
        self.is_pascal = is_pascal(function.path)
        self.line, self.is_read = 0, False
        self.variables: "dict[str, Variable]" = {}
        # By name and line of declaration: all that exist, the hidden ones too; and those that its line is declaring.
        self.alive: "dict[tuple[str, int], Variable]" = {}
        self.coming: "set[tuple[str, int]]" = set()
        self.declared: "set[tuple[str, int]]" = set()
        # What will hold once its present line has run.
        self.effects: "list[Callable[[], object]]" = []
        # The object that it is the constructor of, and those that constructors have made for its present line.
        self.made: "Variable | None" = None
        self.built: "list[Variable]" = []
        self.initialisers: "tuple[str, int] | None" = None

    def regions(self) -> "list[Variable]":
        return [*self.alive.values(), *([self.made] if self.made else [])]

    def read(self, line: int) -> None:
        """Brings the variables up to date. One exists once its declaration has run."""
        variables, alive, self.coming = {}, {}, set()
        for symbol in symbols_in(self.frame, self.is_pascal):
            key = (symbol.name, symbol.line)
            if key not in self.alive and not symbol.is_argument and not self.is_pascal:
                end = end_of_declaration(self.function.path, symbol.line)
                if line < end or line == end and (key not in self.declared or end > symbol.line):
                    self.coming.add(key)
                    continue
            try:
                alive[key] = self.alive.get(key) or self.declare(symbol, line)
                variables[symbol.name] = alive[key]
            except gdb.error:
                pass  # It has no place in memory yet.
        self.variables, self.alive, self.line, self.built = variables, alive, line, []
        if not self.is_read and not self.is_midway and self.function.is_constructor() and "this" in variables:
            self.construct(variables["this"].value().dereference())
        self.is_read = True

    def declare(self, symbol: gdb.Symbol, line: int) -> Variable:
        variable, path = Variable(symbol, self.frame), self.function.path
        if self.is_pascal and symbol.is_argument and variable.is_array and not variable.type.sizeof:
            # An open array. Its highest index is a parameter of its own.
            highest, items = int(self.frame.read_var("high" + symbol.name)), gdb.Value(variable.start)
            return Variable(items.cast(variable.type.target().array(highest).pointer()).dereference())
        for built in self.built:
            if (built.start, built.end) == (variable.start, variable.end):
                variable.uninitialised, variable.assigned = built.uninitialised, built.assigned
                return variable
        if symbol.is_argument or symbol.addr_class == gdb.SYMBOL_LOC_STATIC:
            return variable
        if self.is_midway and not self.is_read:
            first = self.function.heading if self.is_pascal else symbol.line + 1
            earlier = text_of(path, first, self.function.last_line_reached(self.frame.pc(), line))
            if symbol.name == "result" and self.is_pascal or re.search(rf"\b{re.escape(symbol.name)}\b", earlier, re.I):
                return variable
        if is_declared_bare(symbol.name, path, symbol.line):
            variable.unset()
            if not self.is_pascal and not path.endswith(".c"):
                assign_constructed(variable, variable.start, variable.type)
        return variable

    def construct(self, this: gdb.Value) -> None:
        if self.memory.variable_at(int(this.address or 0)) not in self.memory.globals:
            self.made, self.initialisers = Variable(this).unset(), self.function.initialisers()
            if self.line > self.initialisers[1]:
                self.end_step(self.line)

    def begin_step(self, address: int, own_functions: "set[str]") -> None:
        """Works out what its line is going to set."""
        self.declared = {key for key in self.coming if key[1] == self.line}
        statement = self.function.statement(self.line)
        if not self.memory.has_unset() and not re.search(r"\b(?:new|malloc)\b", statement):
            return
        # fpc's loops run their body first, and then come to the jump that is their step.
        is_repeat = address in self.function.repeats or self.is_pascal
        for write in writes_of_step(statement, self.is_pascal, is_repeat, self.holds):
            is_declaration = write.place.lstrip("*") in {name for name, line in self.coming if line >= self.line}
            # A function of the program's own has lines that will say what they set.
            if write.callee.lower() in own_functions or is_declaration and write.kind != "allocate":
                continue
            try:
                self.expect(write._replace(place=write.place.lstrip("*")) if is_declaration else write)
            except gdb.error:
                pass  # Only a change of its bytes will tell.

    def expect(self, write: Write) -> None:
        if write.kind == "update":
            # A variable with no value still has none after `sum += x`.
            variable = self.named(write.place)
            if variable and variable.is_unset():
                self.effects.append(lambda: variable.uninitialised and variable.unset())
        elif write.kind == "allocate":
            self.effects.append(lambda: self.memory.assign(*self.extent(write)))
            self.effects.append(lambda: self.memory.allocate(self.evaluate(write.place)))
        elif self.is_pascal:
            # fpc counts a `for` up after the step has begun.
            self.effects.append(lambda: self.memory.assign(*self.extent(write)))
        else:
            start, end = self.extent(write)
            self.effects.append(lambda: self.memory.assign(start, end))

    def end_step(self, next_line: "int | None") -> None:
        """`None` is the return."""
        effects, self.effects = self.effects, []
        for effect in effects:
            try:
                effect()
            except gdb.error:
                pass  # Only a change of its bytes will tell.
        if self.made and self.initialisers and (next_line is None or next_line > self.initialisers[1]):
            assign_constructed(self.made, self.made.start, self.made.type, self.initialisers[0])
            self.initialisers = None

    def named(self, name: str) -> "Variable | None":
        if not self.is_pascal:
            return self.variables.get(name)
        is_result = name in ("result", self.function.name.lower().split("__")[-1])
        return self.variables.get("result" if is_result else name.upper())

    def evaluate(self, expression: str) -> gdb.Value:
        variable = self.named(expression)
        if variable:
            return variable.value()
        if (PASCAL_EFFECT if self.is_pascal else EFFECT).search(expression):
            raise gdb.error("it would change the program")
        return gdb.parse_and_eval(
            expression.upper() if self.is_pascal else with_numbers(expression, self.function.path)
        )

    def holds(self, condition: str) -> "bool | None":
        try:
            return bool(self.evaluate(condition))
        except gdb.error:
            return None

    def extent(self, write: Write) -> "tuple[int, int]":
        value = self.evaluate(write.place)
        if value.type.strip_typedefs().code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
            value = value.referenced_value()
        start, code = int(value.address or 0), value.type.strip_typedefs().code
        if write.kind == "fill" and code == gdb.TYPE_CODE_PTR:
            return int(value), int(value) + (self.memory.room_at(int(value)) or value.dereference().type.sizeof)
        return start, start + (value.type.sizeof if write.kind != "fill" or code == gdb.TYPE_CODE_ARRAY else 0)


def symbols_in(frame: gdb.Frame, in_pascal: bool) -> "list[gdb.Symbol]":
    """Outer blocks first."""
    if frame.pc() not in SYMBOLS:
        blocks = [frame.block()]
        while not blocks[0].function and blocks[0].superblock:
            blocks.insert(0, blocks[0].superblock)
        symbols = [it for block in blocks for it in block if it.is_variable or it.is_argument]
        if in_pascal:
            # What fpc adds has small letters. A function's result goes by three names.
            has_result = any(it.name == "result" for it in symbols)
            aliases = ("RESULT", (frame.name() or "").split("__")[-1]) if has_result else ()
            symbols = [
                it for it in symbols if it.name.isupper() and it.name not in aliases or it.name in ("result", "this")
            ]
        SYMBOLS[frame.pc()] = [it for it in symbols if not it.name.startswith(("__", "$"))]
    return SYMBOLS[frame.pc()]


def assign_constructed(variable: Variable, start: int, kind: gdb.Type, initialisers: "str | None" = None) -> None:
    """Notes the parts of a C++ object that have a value once it is made, by a constructor with these `initialisers`."""
    item = item_of(kind)
    if item.code != gdb.TYPE_CODE_STRUCT:
        return
    name = re.sub(r"<.*", "", item.name or "")
    symbol = gdb.lookup_symbol(item.name, domain=gdb.SYMBOL_STRUCT_DOMAIN)[0] if item.name else None
    path = own_path(symbol.symtab.fullname()) if symbol and symbol.symtab else None
    text = class_text(path, symbol.line) if path and symbol else ""
    is_library = not path and "::" in name and name != "std::array"
    # It has a constructor of its own, or this one leaves the work to another.
    constructor = rf"(?<![\w~]){name.split('::')[-1]}\s*[(]"
    if is_library or name and re.search(constructor, text if initialisers is None else initialisers):
        variable.assign(start, start + kind.sizeof)
        return
    for at in range(start, start + min(kind.sizeof, MOST_OBJECTS * item.sizeof), max(item.sizeof, 1)):
        for field in item.fields():
            if not hasattr(field, "bitpos") or field.bitpos is None or field.type is None:
                continue
            is_given = re.search(rf"\b{re.escape(field.name or '?')}\s*(?:\[[^]]*\]\s*)*=", text)
            if (
                is_given
                or field.artificial
                or re.search(rf"\b{re.escape(field.name or '?')}\s*[({{]", initialisers or "")
            ):
                variable.assign(at + field.bitpos // 8, at + field.bitpos // 8 + field.type.sizeof)
            else:
                assign_constructed(variable, at + field.bitpos // 8, field.type)
    variable.assign(start + MOST_OBJECTS * item.sizeof, start + kind.sizeof if 1 in variable.assigned else 0)
