"""Writes the format of steps that events.rs describes, for the recorders of Python and of gdb.

darn puts this text in front of theirs. Python has loaded these modules before any program starts.
"""

import os
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, NoReturn

_ESCAPES = {code: f"\\u{code:04x}" for code in [*range(32), ord('"'), ord("\\")]}


def asked(name: str) -> str:
    """A part of darn's request. The program is not to see it."""
    return os.environ.pop("DARN_TRACE_" + name)


ROOM, FRESH_CALLS = int(asked("ROOM")), int(asked("FRESH_CALLS"))
START_FILE, START_LINE = os.path.realpath(asked("FILE")), int(asked("START_LINE"))
ROOT, SCRATCH = os.path.dirname(START_FILE), os.path.realpath(asked("SCRATCH"))


def is_own(path: str) -> bool:
    is_inside = path.startswith(os.path.join(ROOT, "")) and not path.startswith(os.path.join(SCRATCH, ""))
    return is_inside and "site-packages" not in path[len(ROOT) :] and os.path.isfile(path)


def quoted(text: "str | None") -> str:
    return "null" if text is None else f'"{text.translate(_ESCAPES)}"'


def differences(old: "dict[str, str]", new: "dict[str, str]") -> str:
    changes = [f"[{quoted(name)},{quoted(value)}]" for name, value in new.items() if old.get(name) != value]
    return ",".join(changes + [f"[{quoted(name)},null]" for name in old if name not in new])


class Steps:
    def __init__(self, halt: "Callable[[], NoReturn]") -> None:
        self.halt = halt
        self.file = open(os.path.join(SCRATCH, "steps"), "wb")
        self.mark = asked("MARK").encode()
        # The program may point its own streams elsewhere.
        self.streams = [os.dup(1), os.dup(2)]
        self.steps_left, self.seconds_left = int(asked("STEPS")), float(asked("SECONDS"))
        self.most_bytes = int(asked("BYTES"))
        self.last_time = time.monotonic()
        self.calls: "list[tuple[int, dict[str, str]]]" = []
        self.shared: "dict[str | None, dict[str, str]]" = {}

    def write(self, event: str, rest: str) -> None:
        self.file.write(f'{{"{event}":{rest}}}\n'.encode(errors="replace"))

    def call(self, level: int, function: str, path: str) -> None:
        self.calls[level:] = [(0, {})]
        self.write("call", f"[{level},{quoted(function)},{quoted(path)}]")

    def at(self, level: int, line: int, variables: "dict[str, str]") -> None:
        if self.calls[level] != (line, variables):
            self.write("at", f"[{level},{line},[{differences(self.calls[level][1], variables)}]]")
            self.calls[level] = (line, variables)

    def globals(self, path: "str | None", variables: "dict[str, str]") -> None:
        if self.shared.get(path) != variables:
            self.write("globals", f"[{quoted(path)},[{differences(self.shared.get(path, {}), variables)}]]")
            self.shared[path] = variables

    def moment(self, event: str, depth: int) -> None:
        """A `step` or a `return`. The program's output must have been flushed."""
        # A long pause is a wait for the keyboard or a sleep, and no fault of the recording.
        now = time.monotonic()
        self.seconds_left -= min(now - self.last_time, 0.1)
        self.last_time = now
        self.steps_left -= event == "step"
        if self.steps_left < 0 or self.seconds_left < 0 or self.file.tell() > self.most_bytes:
            self.stop("steps" if self.steps_left < 0 else "time" if self.seconds_left < 0 else "size")
            self.halt()
        self.write(event, str(depth))
        self.file.flush()
        for stream in self.streams:
            os.write(stream, self.mark)

    def stop(self, reason: str, event: str = "stop") -> None:
        self.write(event, quoted(reason))
        self.file.flush()
