"""What is known of the program's memory: where its arrays end, and which variables have no value yet.

Nothing is written to the program. A part of a variable is unset until its bytes change, or a line that assigns to it
has run. The second rule is for `i = 0` where the uninitialised bytes were 0 already.
"""

import collections
import struct
from typing import Callable, TypeVar

import gdb

# Of a larger variable, only the start is read.
MOST_BYTES = 1 << 18
# AddressSanitizer fills a new block with this.
FRESH_BYTE = b"\xbe"
# Without it, so many of the newest blocks are watched.
MOST_BLOCKS = 32
BLOCK = struct.Struct("Ll")
Result = TypeVar("Result")
# What has been read for the value that is being shown: each address, with its bytes.
READINGS: "list[tuple[int, bytes]]" = []


def read(address: int, size: int) -> bytes:
    data = bytes(gdb.selected_inferior().read_memory(address, min(size, MOST_BYTES))) if size > 0 else b""
    READINGS.append((address, data))
    return data


def item_of(kind: gdb.Type) -> gdb.Type:
    """What an array of any number of dimensions holds; or the type itself."""
    kind = kind.strip_typedefs()
    return item_of(kind.target()) if kind.code == gdb.TYPE_CODE_ARRAY else kind


def type_of(value: gdb.Value) -> gdb.Type:
    """For a parameter such as `int grid[n][n]`, with the length of its rows."""
    kind = value.type.strip_typedefs()
    has_rows = kind.code == gdb.TYPE_CODE_PTR and kind.target().dynamic
    return value.dereference().type.pointer() if has_rows else value.type


class Variable:
    """A variable or a block on the heap, for as long as it lives. It starts as set."""

    # Goes up whenever what is unset changes. In Pascal, two variables may be one.
    version = 0

    def __init__(self, source: "gdb.Value | gdb.Symbol", frame: "gdb.Frame | None" = None) -> None:
        self.source, self.frame = source, frame
        value = self.look_up()
        self.type = self.in_its_frame(lambda: type_of(value))
        is_reference = self.type.strip_typedefs().code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF)
        self.start = 0 if is_reference else int(value.address or 0)
        self.end = self.start + self.type.sizeof if self.start else 0
        self.is_array = self.type.strip_typedefs().code == gdb.TYPE_CODE_ARRAY
        self.is_in_memory = is_reference or self.start != 0
        # The bytes that it had with no value, and for each whether a line has assigned to it since.
        self.uninitialised, self.assigned = b"", bytearray()
        # Its text, and the version and the readings that this was made from.
        self.shown, self.shown_version = "", -1
        self.readings: "list[tuple[int, bytes]]" = []

    def value(self) -> gdb.Value:
        return gdb.Value(self.start).cast(self.type.pointer()).dereference() if self.start else self.look_up()

    def look_up(self) -> gdb.Value:
        if isinstance(self.source, gdb.Value):
            return self.source
        symbol, frame = self.source, self.frame
        return self.in_its_frame(lambda: symbol.value(frame) if frame else symbol.value())

    def in_its_frame(self, work: "Callable[[], Result]") -> "Result":
        """gdb works out the length of `int a[n]` in the selected frame."""
        (self.frame or gdb.newest_frame()).select()
        try:
            return work()
        finally:
            gdb.newest_frame().select()

    def unset(self) -> "Variable":
        self.uninitialised = read(self.start, self.end - self.start)
        self.assigned = bytearray(len(self.uninitialised))
        Variable.version += 1
        return self

    def assign(self, start: int, end: int) -> None:
        start, end = max(start - self.start, 0), min(end - self.start, len(self.assigned))
        if 0 in self.assigned[start : max(end, 0)]:
            self.assigned[start:end] = b"\1" * (end - start)
            Variable.version += 1
            if 0 not in self.assigned:
                self.uninitialised, self.assigned = b"", bytearray()

    def set_bytes(self, address: int, data: bytes) -> int:
        """How many of the bytes are left when the unset ones are taken from the end."""
        start = address - self.start
        uninitialised = self.uninitialised[start : start + len(data)]
        if len(uninitialised) < len(data):
            return len(data)
        changed = int.from_bytes(data, "little") ^ int.from_bytes(uninitialised, "little")
        return max((changed.bit_length() + 7) // 8, self.assigned.rfind(1, start, start + len(data)) + 1 - start)

    def is_unset(self) -> bool:
        return bool(self.uninitialised) and not self.set_bytes(self.start, read(self.start, len(self.uninitialised)))


class Memory:
    def __init__(self) -> None:
        self.globals: "list[Variable]" = []
        self.variables: "list[Variable]" = []
        self.new_blocks: "collections.deque[Variable]" = collections.deque(maxlen=MOST_BLOCKS)
        sizes = gdb.lookup_global_symbol("darn_blocks")
        self.sizes = int(sizes.value().address or 0) if sizes else 0

    def has_unset(self) -> bool:
        return any(it.uninitialised for it in (*self.variables, *self.new_blocks))

    def variable_at(self, address: int) -> "Variable | None":
        """Where a parameter stands for another variable, it is that one."""
        for variables in (self.globals, self.variables, self.new_blocks):
            for variable in variables:
                if variable.start <= address < variable.end:
                    return variable
        return None

    def assign(self, start: int, end: int) -> None:
        variable = self.variable_at(start)
        if variable:
            variable.assign(start, end)

    def allocate(self, pointer: gdb.Value) -> None:
        if int(pointer) and self.size_of_block(int(pointer)) is None:
            self.new_blocks.appendleft(Variable(pointer.dereference()).unset())

    def set_bytes(self, address: int, data: bytes) -> int:
        variable = self.variable_at(address)
        if variable:
            return variable.set_bytes(address, data)
        left = len(data.rstrip(FRESH_BYTE))
        # A byte or two may be so by chance, unless the filling goes on around them.
        is_fresh = len(data) - left >= 4 or data and not left and FRESH_BYTE * 3 in read(address & ~3, 4)
        return left if is_fresh else len(data)

    def room_at(self, address: int) -> "int | None":
        """The bytes up to the end of the array or block that a pointer is in; -1 if that has been freed."""
        variable = self.variable_at(address)
        if variable:
            return variable.end - address if variable.is_array else None
        return self.size_of_block(address)

    def size_of_block(self, address: int) -> "int | None":
        """From the table in linked.c."""
        if not self.sizes:
            return None
        start, size = BLOCK.unpack(read(self.sizes + address // 16 % 4093 * BLOCK.size, BLOCK.size))
        return int(size) if start == address else None
