"""Pascal's own kinds of value, as Free Pascal lays them out.

Its DWARF 3 describes them, but gdb misreads that for strings within records and arrays. So the build has DWARF 2.
"""

import re
from typing import TYPE_CHECKING

import gdb

if TYPE_CHECKING:
    from gdb_memory import Memory, read
    from gdb_values import UNSET, Values


class PascalValues(Values):
    NULL = "nil"

    def __init__(self, memory: Memory, words: "list[str]") -> None:
        super().__init__(memory)
        self.spellings = {word.upper(): word for word in reversed(words)}

    def name(self, name: str) -> str:
        """fpc writes names in capitals, and a method as `CLASS__METHOD`."""
        special = {"this": "Self", "result": "Result", "$main": "main"}
        return special.get(name) or ".".join(self.spellings.get(part, part) for part in name.split("__"))

    def quoted(self, text: str) -> str:
        return "'" + text.replace("'", "''") + "'"

    def open(self, value: gdb.Value, kind: gdb.Type, room: int) -> str:
        address, declared = int(value.address or 0), (value.type.name or "").upper()
        if kind.name == "ShortString":
            length = read(address, 1)
            return (
                self.text(read(address + 1, length[0]), length[0], room)
                if self.memory.set_bytes(address, length)
                else UNSET
            )
        if kind.code == gdb.TYPE_CODE_STRUCT and not kind.fields():
            return f"<{self.name(declared)}>"
        target = kind.target().strip_typedefs() if kind.code == gdb.TYPE_CODE_PTR else kind
        is_text = kind.code == gdb.TYPE_CODE_PTR and target.code == gdb.TYPE_CODE_CHAR and "STRING" in declared
        if is_text or kind.code == gdb.TYPE_CODE_PTR and target.code == gdb.TYPE_CODE_ARRAY and not target.sizeof:
            # A string's length, or a dynamic array's highest index, stands just before its items.
            start = int.from_bytes(read(address, kind.sizeof), "little") if address else int(value)
            count = int.from_bytes(read(start - kind.sizeof, kind.sizeof), "little") + (not is_text) if start else 0
            if not is_text:
                return self.array(start, target.target(), count, room)
            data = read(start, count * target.sizeof)
            data = data.decode("utf-16-le", "replace").encode() if target.sizeof == 2 else data
            return self.text(data, max(count, len(data)), room)
        shown = super().open(value, kind, room)
        if declared == "CURRENCY" and shown != UNSET:
            return repr(int(value) / 10_000)
        if kind.code in (gdb.TYPE_CODE_ENUM, gdb.TYPE_CODE_SET):
            return re.sub(r"(?<!')\b[A-Z_]\w*\b(?!')", lambda found: self.name(found[0]), shown)
        return shown

    def letters_of(self, data: bytes) -> bytes:
        return data.rstrip(b"\0")
