"""A value of C, C++ or Pascal as one line of text. It only reads memory, so none of the program's code runs."""

import contextlib
import re
import struct
from typing import TYPE_CHECKING, Any, Callable, Iterable, Iterator

import gdb

if TYPE_CHECKING:
    from gdb_memory import READINGS, Memory, Variable, read

DEPTH = 12
UNSET = "?"
# So many zeros or unset items at an array's end are counted, and not listed.
LONG_TAIL = 8
# The links of a node in a list, a tree or a hash table stand within so many bytes before its value.
NODE_LINKS = 32
# Stands for what was not read from memory by address, such as the bits of a `vector<bool>`. It never holds.
UNKNOWN = (0, b"?")
ITERATOR = re.compile(r"(?:std|__gnu_cxx)::[\w:]*iterator\b")
NUMBERS = {"int": "i", "long": "l", "long long": "q", "double": "d", "LONGINT": "i", "SMALLINT": "h"}
ESCAPES = {0: "\\0", 9: "\\t", 10: "\\n", 13: "\\r", 34: '\\"', 92: "\\\\"}


def listed(items: "Iterable[Any]", count: "int | None", room: int, each: "Callable[[Any, int], str]") -> "list[str]":
    parts: "list[str]" = []
    for item in items:
        if room <= 0:
            return [*parts, "…" if count is None else f"… {count - len(parts)} more"]
        parts.append(each(item, room))
        room -= len(parts[-1]) + 2
    return parts


def as_it_was_made(value: gdb.Value) -> gdb.Value:
    """An object with the fields of its own class, where the pointer to it has that of a base."""
    try:
        kind = value.dynamic_type
        return value if kind == value.type else value.cast(kind)
    except gdb.error:
        return value


def has_virtual_methods(kind: gdb.Type) -> bool:
    fields = kind.fields() if kind.code == gdb.TYPE_CODE_STRUCT else []
    return any(it.artificial or it.is_base_class and it.type and has_virtual_methods(it.type) for it in fields)


class Values:
    NULL = "NULL"

    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.followed: "list[int]" = []

    def name(self, name: str) -> str:
        """As the program spells it."""
        return name

    def quoted(self, text: str) -> str:
        return f'"{text.translate(ESCAPES)}"'

    def letters_of(self, data: bytes) -> bytes:
        """The text in an array of characters."""
        return data.split(b"\0")[0]

    def of_variable(self, variable: Variable, room: int) -> str:
        """It is worked out again only when some of the memory that it was read from has changed."""
        try:
            is_same = variable.is_in_memory and variable.shown_version == Variable.version
            is_same = is_same and all(read(address, len(data)) == data for address, data in variable.readings)
        except gdb.MemoryError:
            is_same = False
        READINGS.clear()
        if not is_same:
            variable.shown = self.show(variable.value(), room)
            variable.shown_version, variable.readings = Variable.version, list(READINGS)
        return variable.shown

    def show(self, value: gdb.Value, room: int) -> str:
        """About `room` characters at most."""
        try:
            return self.open(value, value.type.strip_typedefs(), room)
        except gdb.MemoryError:
            return "<invalid address>"
        except Exception:
            # The library's printers fail in many ways on an object that is not built yet.
            return "<unreadable>"

    def open(self, value: gdb.Value, kind: gdb.Type, room: int) -> str:
        code = kind.code
        if value.address is None and value.is_optimized_out:
            return UNSET  # Nothing uses it, so it has no place.
        if code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
            return self.show(as_it_was_made(value.referenced_value()), room)
        if code == gdb.TYPE_CODE_ARRAY:
            item = kind.target()
            return self.array(int(value.address or 0), item, kind.sizeof // max(item.sizeof, 1), room)
        if code == gdb.TYPE_CODE_ERROR:
            return f"<{value.type.name or 'file'}>"
        address = None if value.address is None else int(value.address)
        if address and kind.sizeof and not self.memory.set_bytes(address, read(address, kind.sizeof)):
            return UNSET
        if code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
            # An iterator may be past the end, where there is no value.
            name = kind.name or ""
            if ITERATOR.match(name):
                return "<iterator>"
            # The library's printers are slow, and these two are the commonest.
            if name.startswith("std::vector<") and not name.startswith("std::vector<bool,"):
                start, finish = value["_M_impl"]["_M_start"], value["_M_impl"]["_M_finish"]
                item = kind.template_argument(0)
                if isinstance(item, gdb.Type) and not self.is_character(item.strip_typedefs()):
                    return self.array(int(start), item, (int(finish) - int(start)) // item.sizeof, room)
            if name.startswith("std::__cxx11::basic_string<char,"):
                letters, length = struct.unpack("PN", read(address or 0, struct.calcsize("PN")))
                return self.text(read(letters, min(length, max(room, 12))), length, room)
            printer = gdb.default_visualizer(value)
            return self.printed(printer, room) if printer else self.record(value, kind, room)
        if code == gdb.TYPE_CODE_PTR:
            return self.pointer(value, kind.target().strip_typedefs(), room)
        if code == gdb.TYPE_CODE_FLT:
            return self.single(float(value)) if kind.sizeof == 4 else repr(float(value))
        if self.is_character(kind):
            letter = ESCAPES.get(int(value), chr(int(value)) if 32 <= int(value) < 127 else "")
            return f"'{letter}'" if letter else str(int(value))
        return str(int(value)) if code == gdb.TYPE_CODE_INT else str(value)

    @staticmethod
    def single(number: float) -> str:
        """With the fewest digits that mean this `float`."""
        shorter = (float(f"{number:.{digits}g}") for digits in range(6, 10))
        return repr(
            next(
                (it for it in shorter if abs(it) < 3e38 and struct.unpack("f", struct.pack("f", it))[0] == number),
                number,
            )
        )

    @staticmethod
    def is_character(kind: gdb.Type) -> bool:
        return kind.sizeof == 1 and (kind.code == gdb.TYPE_CODE_CHAR or kind.unqualified().name == "char")

    def text(self, data: bytes, length: int, room: int) -> str:
        most = max(room, 12)
        shown = self.quoted(data[:most].decode(errors="replace"))
        return shown + (f"… {length - most} more" if length > most else "")

    def array(self, address: int, item: gdb.Type, count: int, room: int) -> str:
        declared, item, size = item, item.strip_typedefs(), item.sizeof
        data = read(address, size * count) if size * count > 0 else b""
        used = self.memory.set_bytes(address, data)
        if data and not used:
            return UNSET if count == 1 or self.is_character(item) else f"{{… {count} unset}}"
        if self.is_character(item):
            letters = self.letters_of(data[:used])
            return self.text(letters, len(letters), room)
        shown, tail = count, []
        if data and len(data) == size * count:
            length, word = (used, "unset") if used <= len(data) - size else (len(data.rstrip(b"\0")), "zero")
            if count + -length // size >= LONG_TAIL:
                shown = -(-length // size)
                tail = [f"… {count - shown} {word}"]

        def each(index: int, left: int) -> str:
            part, form = data[index * size : (index + 1) * size], NUMBERS.get(item.name or "")
            if form and len(part) == struct.calcsize(form):
                is_set = self.memory.set_bytes(address + index * size, part)
                return repr(struct.unpack(form, part)[0]) if is_set else UNSET
            return self.show(gdb.Value(address + index * size).cast(declared.pointer()).dereference(), left)

        parts = listed(range(shown), count, room, each)
        return "{" + ", ".join(parts + ([] if parts and parts[-1].startswith("…") else tail)) + "}"

    def pointer(self, value: gdb.Value, target: gdb.Type, room: int) -> str:
        address = int(value)
        if not address:
            return self.NULL
        if target.code == gdb.TYPE_CODE_FUNC:
            return re.sub(r"^0x\w+ ", "", str(value))
        size = self.memory.room_at(address)
        if size == -1:
            return "→ <freed>"
        if target.code == gdb.TYPE_CODE_VOID:
            return hex(address)
        if address in self.followed or len(self.followed) >= DEPTH or room <= 0:
            return "→ …"
        self.followed.append(address)
        try:
            if self.is_character(target) and size is None and not self.memory.variable_at(address):
                # The next page may not be there.
                data = read(address, 4096 - address % 4096)
                letters = (data if 0 in data else data + read(address + len(data), 4096)).split(b"\0")[0]
                return self.text(letters, len(letters), room)
            if size is not None and size >= 2 * target.sizeof > 0 and not has_virtual_methods(target):
                items = self.array(address, target, size // target.sizeof, room - 2)
                return items if self.is_character(target) and items != UNSET else "→ " + items
            return "→ " + self.show(as_it_was_made(value.dereference()), room - 2)
        finally:
            self.followed.pop()

    def record(self, value: gdb.Value, kind: gdb.Type, room: int) -> str:
        name = re.sub(r"<.*|\b__\w+::", "", kind.name or "")
        if not name and all((field.name or "").startswith("__") for field in kind.fields()):
            return "<lambda>"
        if name == "std::array":
            return self.show(value[kind.fields()[0]], room)
        if name == "std::pair":
            first = self.show(value["first"], room)
            return f"({first}, {self.show(value['second'], room - len(first))})"
        if name.startswith(("std::", "_")):
            return "<FILE>" if name == "_IO_FILE" else f"<{name.replace('basic_', '')}>"

        def members(whole: gdb.Value) -> "Iterator[tuple[str, gdb.Value]]":
            for field in whole.type.strip_typedefs().fields():
                if field.is_base_class and field.name != "TOBJECT":
                    yield from members(whole[field])
                elif hasattr(field, "bitpos") and not field.artificial and not field.is_base_class:
                    yield f"{self.name(field.name)} = " if field.name else "", whole[field]

        def each(member: "tuple[str, gdb.Value]", left: int) -> str:
            return member[0] + self.show(member[1], left - len(member[0]) - 2)

        return "{" + ", ".join(listed(members(value), None, room, each)) + "}"

    def printed(self, printer: Any, room: int) -> str:
        """By one of the printers that come with the C++ library."""
        hint = printer.display_hint() if hasattr(printer, "display_hint") else None
        if not hasattr(printer, "children"):
            whole = printer.to_string()
            if hasattr(whole, "length"):
                return self.text(
                    read(whole.address, min(whole.length, max(room, 12))) if whole.length else b"", whole.length, room
                )
            READINGS.append(UNKNOWN)
            return self.show(whole, room) if isinstance(whole, gdb.Value) else str(whole)[: max(room, 12)]

        def each(child: Any, left: int) -> str:
            if isinstance(child, gdb.Value) and child.address:
                with contextlib.suppress(gdb.MemoryError):
                    read(int(child.address) - NODE_LINKS, NODE_LINKS)
            else:
                READINGS.append(UNKNOWN)
            return self.show(child, left) if isinstance(child, gdb.Value) else str(child).lower()

        def entry(pair: "tuple[Any, Any]", left: int) -> str:
            key = each(pair[0], left)
            return f"{key}: {each(pair[1], left - len(key))}"

        children = (child for _, child in printer.children())
        if "Pointer" in type(printer).__name__:
            return each(next(children), room)
        parts = (
            listed(zip(children, children), None, room, entry) if hint == "map" else listed(children, None, room, each)
        )
        count = re.search(r"(?:of length|with) (\d+)", str(printer.to_string())) if parts[-1:] == ["…"] else None
        if count:
            parts[-1] = f"… {int(count[1]) - len(parts) + 1} more"
        return "{" + ", ".join(parts) + "}"
