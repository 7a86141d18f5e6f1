"""Runs a Python program as `python3 FILE` does, and records its steps through the tracing hook."""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType
    from typing import Any, Callable, Iterator

    # darn puts the text of both in front of this.
    from show import show
    from steps import FRESH_CALLS, ROOM, START_FILE, START_LINE, Steps, is_own

# The calls that showing a value needs, beyond those that the program may make.
HEADROOM = 80
DEFINITIONS = (type(sys), type(show), type(len), type, property, staticmethod, classmethod, type(complex.real))


class Recorder:
    def __init__(self) -> None:
        self.steps = Steps(lambda: os._exit(0))
        self.streams = (sys.stdout, sys.stderr)
        self.is_recording = START_LINE == 0
        self.paths: "dict[str, str | None]" = {}
        # The program's own calls that are open, outermost first, and how many of them have been written.
        self.frames: "list[FrameType]" = []
        self.written = 0
        # The names that a file's code mentions. `from math import *` brings in many more.
        self.names: "dict[str, set[str]]" = {}

    def enter(self, frame: "FrameType", _event: str, _value: object) -> "Callable[..., Any] | None":
        name = frame.f_code.co_filename
        if name not in self.paths:
            path = os.path.realpath(name)
            self.paths[name] = path if is_own(path) else None
        if self.paths[name] is None:
            return None
        if name not in self.names:
            self.names[name] = names_in(frame.f_code)
        self.frames.append(frame)
        return self.follow

    def follow(self, frame: "FrameType", event: str, _value: object) -> "Callable[..., Any]":
        if event == "line" and frame.f_lineno:
            if not self.is_recording and frame.f_lineno == START_LINE:
                self.is_recording = self.paths[frame.f_code.co_filename] == START_FILE
            if self.is_recording:
                self.record("step", len(self.frames))
        elif event == "return":
            if self.written == len(self.frames):
                self.record("return", len(self.frames) - 1)
                self.written -= 1
            self.frames.pop()
        return self.follow

    def record(self, event: str, depth: int) -> None:
        for level in range(max(0, min(self.written - 1, len(self.frames) - FRESH_CALLS)), len(self.frames)):
            frame = self.frames[level]
            if level >= self.written:
                self.steps.call(level, frame.f_code.co_name, self.paths[frame.f_code.co_filename] or "")
            own = {} if frame.f_code.co_name == "<module>" else frame.f_locals
            shown = {name: show(it, ROOM) for name, it in own.items() if not name.startswith((".", "__"))}
            self.steps.at(level, frame.f_lineno or 0, shown)
        self.written = len(self.frames)
        for name, space in {frame.f_code.co_filename: frame.f_globals for frame in self.frames[-FRESH_CALLS:]}.items():
            names = self.names[name]
            self.steps.globals(self.paths[name], {key: show(it, ROOM) for key, it in variables_in(space, names)})
        for stream in self.streams:
            if not stream.closed:
                stream.flush()
        self.steps.moment(event, depth)

    def finish(self) -> None:
        if sys.gettrace() is None and self.frames:
            self.steps.stop("lost")


def variables_in(space: "dict[str, Any]", names: "set[str]") -> "Iterator[tuple[str, object]]":
    """A file's globals, and the variables of its classes."""
    for name, value in [item for item in list(space.items()) if item[0] in names]:
        if type(value) is type and vars(value).get("__module__") == space.get("__name__"):
            members = () if "__dataclass_fields__" in vars(value) else list(vars(value).items())
            yield from ((f"{name}.{key}", it) for key, it in members if key in names and not is_definition(it))
        elif not is_definition(value):
            yield name, value


def is_definition(value: object) -> bool:
    return issubclass(type(value), DEFINITIONS)


def names_in(code: "CodeType") -> "set[str]":
    inner = [names_in(it) for it in code.co_consts if isinstance(it, type(code))]
    return {name for name in code.co_names if not name.startswith("__")}.union(*inner)


def main() -> None:
    del sys.argv[0]
    path, recorder = os.path.abspath(sys.argv[0]), Recorder()
    sys.path[0] = os.path.dirname(os.path.realpath(path))
    sys.setrecursionlimit(sys.getrecursionlimit() + HEADROOM)
    program = type(sys)("__main__")
    vars(program).update(__file__=path, __builtins__=sys.modules["builtins"], __annotations__={})
    sys.modules["__darn__"], sys.modules["__main__"] = sys.modules["__main__"], program
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: sys.settrace(None))
    try:
        with open(path, "rb") as source:
            code = compile(source.read(), path, "exec", dont_inherit=True)
        sys.settrace(recorder.enter)
        exec(code, vars(program))
    except SystemExit:
        raise
    except BaseException as error:
        sys.settrace(None)
        recorder.frames.clear()
        # The traceback is the program's alone: without this call, and without any of the tracing hook's.
        first = last = error.__traceback__.tb_next if error.__traceback__ else None
        while last and last.tb_next:
            if last.tb_next.tb_frame.f_code.co_filename == __file__:
                last.tb_next = None
            last = last.tb_next
        sys.last_type, sys.last_value, sys.last_traceback = type(error), error, first
        sys.excepthook(type(error), error.with_traceback(first), first)
        sys.exit(130 if isinstance(error, KeyboardInterrupt) else 1)
    finally:
        recorder.finish()
        sys.settrace(None)


main()
