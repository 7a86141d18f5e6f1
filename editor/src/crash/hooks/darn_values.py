"""Writes down the values of the expressions at which a program crashed, in the format that `values.rs` reads.

None of the program's code is run: no method, property or operator. Only built-in modules are imported, since a file of
the user's may have the name of any other.
"""

from __future__ import annotations

import _ast
import _io
import builtins
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any, Callable, Iterator

MOST_FRAMES = 12
MOST_VALUES = 200
MOST_BYTES = 1 << 20
ROOM = 40
UNKNOWN = object()
SEQUENCES = (list, tuple, str, bytes, range)
ARITHMETIC: dict[type, Callable[[Any, Any], object]] = {
    _ast.Add: lambda left, right: left + right,
    _ast.Sub: lambda left, right: left - right,
    _ast.Mult: lambda left, right: left * right,
    _ast.Div: lambda left, right: left / right,
    _ast.FloorDiv: lambda left, right: left // right,
    _ast.Mod: lambda left, right: left % right,
}


def record(error: BaseException, show: Callable[[object, int], str]) -> str:
    while issubclass(type(error), getattr(builtins, "BaseExceptionGroup", ())):
        error = getattr(error, "exceptions")[0]
    frames, entry = [], error.__traceback__
    while entry is not None:
        frames.append((entry.tb_frame, entry.tb_lineno))
        entry = entry.tb_next
    records: list[list[str]] = []
    seen: set[tuple[str, int]] = set()
    for frame, line in reversed(frames):
        path = frame.f_code.co_filename
        is_library = path.startswith(("<", os.path.dirname(os.__file__))) or "-packages" in path
        if is_library or not line or (path, line) in seen or len(seen) == MOST_FRAMES:
            continue
        seen.add((path, line))
        records.append(["frame", path, str(line)])
        for code, value in list(values_at(frame, line))[:MOST_VALUES]:
            length = str(len(value)) if is_one_of(value, (*SEQUENCES, dict, set)) else ""
            keys = [key for key, _ in zip(value, range(MOST_VALUES))] if type(value) is dict else []
            names = [show(key, ROOM) for key in keys if is_one_of(key, (str, int))]
            records.append(["value", code, name_of(type(value)), show(value, ROOM), length, *names])
    return "\x1e".join("\x1f".join(fields) for fields in records)


def values_at(frame: FrameType, line: int) -> Iterator[tuple[str, Any]]:
    """Those of the expressions around a line, and of the tests of the loops around it."""
    try:
        with open(frame.f_code.co_filename, encoding="utf-8-sig", errors="replace") as file:
            source = file.read(MOST_BYTES)
        tree = parse(source)
    except (OSError, SyntaxError, ValueError):
        return
    lines = source.encode().split(b"\n")
    for root in expressions_around(tree, line):
        nodes = list(walk(root))
        # Outside its own frame, the variable of a comprehension or a lambda is gone, or is another of the same name.
        is_inner = frame.f_code.co_name.startswith("<") and frame.f_code.co_name != "<module>"
        hidden = set(bound_in(nodes)) - set(frame.f_code.co_varnames + frame.f_code.co_freevars if is_inner else ())
        for node in nodes:
            if isinstance(node, _ast.expr) and node.lineno == node.end_lineno:
                try:
                    value = evaluate(node, frame, hidden)
                except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
                    continue
                if value is not UNKNOWN:
                    yield lines[node.lineno - 1][node.col_offset : node.end_col_offset].decode(errors="replace"), value


def parse(source: str) -> _ast.AST:
    """Python has printed the source's warnings once already."""
    shown, sys.stderr = sys.stderr, _io.StringIO()
    try:
        tree: _ast.AST = compile(source, "<darn>", "exec", _ast.PyCF_ONLY_AST, dont_inherit=True)
        return tree
    finally:
        sys.stderr = shown


def children(node: _ast.AST) -> Iterator[_ast.AST]:
    for name in node._fields:
        field = getattr(node, name, None)
        yield from (child for child in (field if isinstance(field, list) else [field]) if isinstance(child, _ast.AST))


def walk(node: _ast.AST) -> Iterator[_ast.AST]:
    yield node
    for child in children(node):
        yield from walk(child)


def expressions_around(node: _ast.AST, line: int) -> Iterator[_ast.AST]:
    if isinstance(node, (_ast.stmt, _ast.expr)) and not node.lineno <= line <= (node.end_lineno or 0):
        return
    if isinstance(node, _ast.expr):
        yield node
        return
    for child in children(node):
        yield from expressions_around(child, line)
    if isinstance(node, _ast.While):
        yield node.test


def bound_in(nodes: list[_ast.AST]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, _ast.comprehension):
            yield from (name.id for name in walk(node.target) if isinstance(name, _ast.Name))
        elif isinstance(node, _ast.arg):
            yield node.arg


def evaluate(node: _ast.AST, frame: FrameType, hidden: set[str]) -> Any:
    def value_of(part: _ast.AST) -> Any:
        return evaluate(part, frame, hidden)

    if isinstance(node, _ast.Constant):
        return node.value
    if isinstance(node, _ast.Name) and node.id not in hidden:
        code = frame.f_code
        is_local = node.id in code.co_varnames + code.co_cellvars + code.co_freevars
        scopes = [frame.f_locals] if is_local else [frame.f_locals, frame.f_globals, frame.f_builtins]
        return next((scope[node.id] for scope in scopes if node.id in scope), UNKNOWN)
    if isinstance(node, _ast.Attribute):
        return attribute(value_of(node.value), node.attr)
    if isinstance(node, _ast.Subscript):
        # Up to Python 3.8, an index is wrapped in a node of its own.
        index = getattr(node.slice, "value") if type(node.slice).__name__ == "Index" else node.slice
        subject, key = value_of(node.value), value_of(index)
        return subject[key] if is_one_of(subject, (*SEQUENCES, dict)) and is_one_of(key, (int, str)) else UNKNOWN
    if isinstance(node, _ast.UnaryOp) and isinstance(node.op, _ast.USub):
        operand = value_of(node.operand)
        return -operand if is_one_of(operand, (int, float)) else UNKNOWN
    if isinstance(node, _ast.BinOp):
        left, right = value_of(node.left), value_of(node.right)
        if is_one_of(left, (int, float)) and is_one_of(right, (int, float)):
            return ARITHMETIC[type(node.op)](left, right)
    if isinstance(node, _ast.Call) and len(node.args) == 1 and value_of(node.func) is len:
        subject = value_of(node.args[0])
        return len(subject) if is_one_of(subject, (*SEQUENCES, dict, set)) else UNKNOWN
    return UNKNOWN


def attribute(subject: object, name: str) -> object:
    """Only one that is stored, and not computed."""
    if subject is UNKNOWN:
        return UNKNOWN
    slot = type(vars(slice)["start"])
    for ancestor in vars(type)["__mro__"].__get__(type(subject)):
        members = vars(type)["__dict__"].__get__(ancestor)
        if type(members.get("__getattribute__")) is type(attribute):
            return UNKNOWN
        if name in members and not is_one_of(members[name], (*SEQUENCES, dict, set, int, float, type(None), slot)):
            return UNKNOWN
    return object.__getattribute__(subject, name)


def is_one_of(value: object, classes: tuple[type, ...]) -> bool:
    """Unlike `isinstance` and `in`, this asks neither the value nor its class anything."""
    return any(type(value) is each for each in classes)


def name_of(kind: type) -> str:
    return str(vars(type)["__name__"].__get__(kind))
