"""A value as one line of text, without running any method of the program's own.

darn puts this text in front of the script that uses it. It imports only `sys`, since a program's own `types.py` or
`json.py` would stand in for any other module.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable

_SHOW_DEPTH = 12
# The `repr` of a type that one of these modules defines in C calls no other object's `repr`.
_SHOW_BY_REPR = ("datetime", "decimal", "array", "re")
_SHOW_PLAIN = frozenset(map(id, (bool, float, complex, range, type(None))))


def show(value: object, room: int) -> str:
    """About `room` characters at most."""
    try:
        return _show(value, room, ())
    except Exception:
        return "…"


def _show_about(kind: type, name: str) -> "Any":
    """An attribute of a class, read so that no metaclass can step in."""
    return type.__dict__[name].__get__(kind)


def _show(value: "Any", room: int, around: "tuple[int, ...]") -> str:
    kind = type(value)
    if kind is int:
        return repr(value) if value.bit_length() <= 4 * max(room, 32) else f"<int of {value.bit_length()} bits>"
    if id(kind) in _SHOW_PLAIN:
        return repr(value)
    if kind is str or kind is bytes or kind is bytearray:
        most = max(room, 12)
        return repr(value) if len(value) <= most else f"{value[:most]!r}… {len(value) - most} more"
    if id(value) in around or len(around) >= _SHOW_DEPTH:
        return "…"
    around += (id(value),)

    def listed(items: "Iterable[Any]", count: int, each: "Callable[[Any, int], str]") -> str:
        parts, left = [], room  # type: list[str], int
        for item in items:
            if left <= 0:
                parts.append(f"… {count - len(parts)} more")
                break
            parts.append(each(item, left))
            left -= len(parts[-1]) + 2
        return ", ".join(parts)

    def item(it: object, left: int) -> str:
        return _show(it, left, around)

    def entry(pair: "tuple[object, object]", left: int) -> str:
        key = item(pair[0], left)
        return f"{key}: {item(pair[1], left - len(key))}"

    def field(pair: "tuple[str, object]", left: int) -> str:
        return f"{pair[0]}={item(pair[1], left - len(pair[0]) - len(name) - 2)}"

    name: str = _show_about(kind, "__name__")
    if kind is list:
        return f"[{listed(value, len(value), item)}]"
    members = [_show_about(base, "__dict__") for base in _show_about(kind, "__mro__")]
    if issubclass(kind, tuple):
        count = tuple.__len__(value)
        for names in (each["_fields"] for each in members if type(each.get("_fields")) is tuple):
            return f"{name}({listed(zip(names, tuple.__iter__(value)), count, field)})"
        return f"({listed(tuple.__iter__(value), count, item)}{',' if count == 1 else ''})"
    if issubclass(kind, dict):
        # An OrderedDict keeps an order of its own, and reading that hashes the keys.
        is_ordered = "move_to_end" in members[0] and _show_is_library(kind)
        is_ordered = is_ordered and all(type(key) is str or type(key) is int for key in dict.keys(value))
        text = f"{{{listed(value.items() if is_ordered else dict.items(value), dict.__len__(value), entry)}}}"
        return text if kind is dict else f"{name}({text})"
    deque = getattr(sys.modules.get("_collections"), "deque", list)
    sequences: "list[tuple[Any, str]]" = [(list, "[]"), (deque, "[]"), (set, "{}"), (frozenset, "{}")]
    for base, brackets in sequences:
        if issubclass(kind, base):
            text = brackets[0] + listed(base.__iter__(value), base.__len__(value), item) + brackets[1]
            return f"{name}()" if text == "{}" else text if kind is set else f"{name}({text})"
    if issubclass(kind, type):
        return f"<class {_show_about(value, '__name__')}>"
    if kind is type(show) or kind is type(len):
        return f"<function {value.__name__}>"
    if issubclass(kind, BaseException):
        arguments = BaseException.__dict__["args"].__get__(value)
        return f"{name}({listed(arguments, len(arguments), item)})"
    fields = _show_fields(value, members)
    if type(fields.get("_name_")) is str and "_value_" in fields:
        return f"{name}.{fields['_name_']}"
    for base, copy in ((float, float.__float__), (int, int.__int__), (str, str.__str__)):
        if issubclass(kind, base):
            return item(copy(value), room)
    if _show_is_library(kind):
        module = _show_about(kind, "__module__")
        if module in _SHOW_BY_REPR or module == "fractions" or module == "numpy" and _show_holds_numbers(value):
            text = " ".join(repr(value).split("\n"))
            return text if len(text) <= max(room, 60) else text[: max(room, 60)] + "…"
        return f"<{name}>"
    return f"{name}({listed(fields.items(), len(fields), field)})"


def _show_holds_numbers(array: "Any") -> bool:
    return hasattr(array, "dtype") and not array.dtype.hasobject


def _show_is_library(kind: type) -> bool:
    name = _show_about(kind, "__module__")
    if name == "__main__" or name not in sys.modules:
        return False
    path = vars(sys.modules[name]).get("__file__")
    libraries = tuple(prefix + lib for prefix in (sys.prefix, sys.base_prefix) for lib in ("/lib", "\\Lib"))
    return path is None or path.startswith(libraries) or "site-packages" in path


def _show_fields(value: object, members: "list[Any]") -> "dict[str, Any]":
    """From the instance's dictionary and slots, through the descriptors that Python itself made for them."""
    fields = {}
    for each in reversed(members[:-1]):
        for name, member in each.items():
            kind = _show_about(type(member), "__name__")
            try:
                if kind == "getset_descriptor" and name == "__dict__":
                    fields.update(member.__get__(value))
                elif kind == "member_descriptor" and "__slots__" in each:
                    fields[name] = member.__get__(value)
            except AttributeError:
                pass  # A slot that has no value yet.
    return {name: it for name, it in fields.items() if type(name) is str}
