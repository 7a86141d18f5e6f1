"""What is known of the program's memory: where its arrays end, and which variables have no value yet.

Nothing is written to the program. A part of a variable is unset until its bytes change or a line that names it has
run. The second rule is for `i = 0` where the rubbish was 0 already.
"""

import functools
import re
from typing import NamedTuple

import gdb

# Of a larger variable, only the start is read.
MOST_BYTES = 1 << 18
# AddressSanitizer fills a new block with this.
FRESH_BYTE = b"\xbe"
MENTION = re.compile(r"(?<![\w.])(?<!->)([A-Za-z_]\w*)(?=((?:\s*(?:\[[^][]*\]|\.\w+|->\w+))*)(\s*\[)?)")
CALLEE = re.compile(r"(\w+)\s*\([^()]*$")


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, min(size, MOST_BYTES)))


class Region:
    """The bytes of one variable."""

    def __init__(self, value: gdb.Value, is_unset: bool) -> None:
        self.start = int(value.address or 0)
        self.end = self.start + value.type.sizeof
        self.is_array = value.type.strip_typedefs().code == gdb.TYPE_CODE_ARRAY
        self.rubbish = read(self.start, value.type.sizeof) if is_unset and self.start else b""
        self.named = bytearray(len(self.rubbish))

    def name(self, start: int, end: int) -> None:
        start, end = max(start - self.start, 0), min(end - self.start, len(self.named))
        if start < end:
            self.named[start:end] = b"\1" * (end - start)
            if 0 not in self.named:
                self.rubbish, self.named = b"", bytearray()

    def set_bytes(self, address: int, data: bytes) -> int:
        """How many of the bytes are left when the unset ones are taken from the end."""
        start = address - self.start
        rubbish = self.rubbish[start : start + len(data)]
        if len(rubbish) < len(data):
            return len(data)
        changed = int.from_bytes(data, "little") ^ int.from_bytes(rubbish, "little")
        return max((changed.bit_length() + 7) // 8, self.named.rfind(1, start, start + len(data)) + 1 - start)


class Mention(NamedTuple):
    name: str
    # With its indexes and fields, if gdb can work that out without effects.
    expression: "str | None"
    callee: str


@functools.lru_cache(maxsize=None)
def mentions_in(statement: str) -> "list[Mention]":
    mentions = []
    for found in MENTION.finditer(statement):
        before = statement[: found.start()]
        while re.search(r"\([^()]*\)", before):
            before = re.sub(r"\([^()]*\)", "", before)
        is_plain = not found[3] and not re.search(r"\+\+|--|[=($]", found[2])
        callee = CALLEE.search(before)
        mentions.append(Mention(found[1], found[1] + found[2] if is_plain else None, callee[1] if callee else ""))
    return mentions


class Memory:
    def __init__(self) -> None:
        self.regions: "list[Region]" = []
        blocks = gdb.lookup_global_symbol("darn_blocks")
        self.blocks = blocks and blocks.value()

    def region_at(self, address: int) -> "Region | None":
        return next((it for it in reversed(self.regions) if it.start <= address < it.end), None)

    def set_bytes(self, address: int, data: bytes) -> int:
        region = self.region_at(address)
        if region:
            return region.set_bytes(address, data)
        left = len(data.rstrip(FRESH_BYTE))
        return left if len(data) - left >= 4 else len(data)

    def room_at(self, address: int) -> "int | None":
        """The bytes up to the end of the array or block that a pointer is in; -1 if that has been freed."""
        region = self.region_at(address)
        if region or self.blocks is None:
            return region.end - address if region and region.is_array else None
        entry = self.blocks[address // 16 % 4093]
        return int(entry[1]) if int(entry[0]) == address else None

    def name(self, mention: Mention, variable: gdb.Value, is_for_own_function: bool) -> None:
        """Takes note that a line names this. Whatever is in doubt counts as set."""
        value, is_part = variable, mention.expression == mention.name
        try:
            if mention.expression and not is_part:
                value, is_part = gdb.parse_and_eval(mention.expression), True
        except gdb.error:
            pass
        kind = value.type.strip_typedefs()
        if kind.code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
            value = value.referenced_value()
            kind = value.type.strip_typedefs()
        # The lines of that function will say which items they set.
        is_lent = is_for_own_function and is_part
        if value.address is not None and not (is_lent and kind.code == gdb.TYPE_CODE_ARRAY):
            region = self.region_at(int(value.address))
            if region:
                region.name(int(value.address), int(value.address) + kind.sizeof)
        if kind.code == gdb.TYPE_CODE_PTR and not is_lent:
            region = self.region_at(int(value))
            if region:
                region.name(region.start, region.end)
