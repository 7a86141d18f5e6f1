"""Runs in gdb, and records the steps of a program in C, C++ or Pascal.

There is a breakpoint on each line of the program's own, so the library runs at full speed, and a function that it
calls back is stepped too. gdb takes longer over a stop the more breakpoints it has, so a function gets its own only
when it is first called.
"""

import os
import re
import resource
import signal
from typing import TYPE_CHECKING, Iterator, NoReturn

import gdb

if TYPE_CHECKING:
    # darn puts the text of these in front of this.
    from gdb_calls import Call
    from gdb_code import Function, own_functions, own_path
    from gdb_memory import Memory, Variable
    from gdb_pascal import PascalValues
    from gdb_source import is_pascal, without_noise
    from gdb_values import Values
    from steps import FRESH_CALLS, ROOM, START_FILE, START_LINE, Steps

SETTINGS = """
set may-call-functions off
set charset UTF-8
set max-value-size unlimited
set breakpoint always-inserted on
set displaced-stepping off
set disable-randomization off
unset environment LINES
unset environment COLUMNS
handle all nostop noprint pass
"""


class Place(gdb.Breakpoint):
    def __init__(self, address: int, recorder: "Recorder") -> None:
        super().__init__(f"*{address}", internal=True)
        self.address, self.recorder = address, recorder

    def stop(self) -> bool:
        try:
            return self.recorder.pause(self.address)
        except Exception as fault:
            self.recorder.fail(fault)


class Entry(gdb.Breakpoint):
    """At the first instruction of a function whose lines have no breakpoints yet."""

    def __init__(self, address: int, recorder: "Recorder") -> None:
        super().__init__(f"*{address}", internal=True)
        self.address, self.recorder, self.silent = address, recorder, True

    def stop(self) -> bool:
        # No breakpoint may be made or deleted in here.
        if gdb.selected_thread().num != 1:
            return False
        self.recorder.entered = self
        return True


class Recorder:
    def __init__(self) -> None:
        self.steps = Steps(self.halt)
        self.terminal, self.foreground = os.dup(0), 0
        self.calls: "list[Call]" = []
        self.is_recording = START_LINE == 0
        # Where gdb has stopped, if that is at the first call of a function.
        self.entered: "Entry | None" = None

    def halt(self) -> NoReturn:
        self.release()
        os._exit(0)

    def release(self) -> None:
        """Ends the program if it is still there, and gives the terminal back."""
        if gdb.selected_inferior().pid:
            os.kill(gdb.selected_inferior().pid, signal.SIGKILL)
        if self.foreground:
            os.tcsetpgrp(self.terminal, self.foreground)

    def fail(self, fault: Exception) -> NoReturn:
        self.steps.stop(f"gdb: {fault}", "fault")
        self.halt()

    def start(self) -> None:
        # gdb starts a program through the shell, and keeps for it the environment that it found.
        os.environ["SHELL"] = "/bin/sh"
        given = re.findall(r"^DARN_TRACE_\w+", gdb.execute("show environment", to_string=True), re.M)
        gdb.events.new_thread.connect(fall_silent)
        for command in [*SETTINGS.strip().split("\n"), *(f"unset environment {name}" for name in given), "starti"]:
            gdb.execute(command, to_string=True)
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
        try:
            self.foreground = os.tcgetpgrp(self.terminal)
            os.tcsetpgrp(self.terminal, os.getpgid(gdb.selected_inferior().pid))
        except OSError:
            self.foreground = 0  # The input is no controlling terminal, so any process may read it.

        self.functions = own_functions(gdb.newest_frame().architecture())
        if not self.functions:
            raise LookupError("the program has no debugging information")
        self.own_names = {it.name.split("::")[-1].lower() for it in self.functions.values()}
        self.lines = {address: line for it in self.functions.values() for address, line in it.steps.items()}
        self.memory = Memory()
        self.is_pascal = any(is_pascal(it.path) for it in self.functions.values())
        paths = sorted({it.path for it in self.functions.values()})
        words = [word for path in paths for word in re.findall(r"\w+", without_noise(path))] if self.is_pascal else []
        self.values = PascalValues(self.memory, words) if self.is_pascal else Values(self.memory)
        # gdb follows the language only where it stops, and it is not going to.
        language = "pascal" if self.is_pascal else "c" if all(it.endswith((".c", ".h")) for it in paths) else "c++"
        gdb.execute(f"set language {language}", to_string=True)
        self.globals = {symbol.print_name: Variable(symbol) for symbol in self.own_globals()}
        self.memory.globals = list(self.globals.values())

    def own_globals(self) -> "Iterator[gdb.Symbol]":
        for symtab in {it.path: it.symtab for it in self.functions.values()}.values():
            symbols = [it for it in (*symtab.global_block(), *symtab.static_block()) if it.is_variable]
            for symbol in sorted(
                symbols, key=lambda it: (it.line, int(it.value().address or 0) if self.is_pascal else 0)
            ):
                is_stored = symbol.addr_class == gdb.SYMBOL_LOC_STATIC or self.is_pascal
                if is_stored and own_path(symbol.symtab.fullname()) and not symbol.name.startswith(("_", "$")):
                    yield symbol

    def run(self) -> NoReturn:
        functions = self.functions.values()
        if not self.is_recording:
            first = [
                at for it in functions if it.path == START_FILE for at, line in it.steps.items() if line == START_LINE
            ]
            places = [Place(address, self) for address in first]
            gdb.execute("continue")
            if not self.is_recording:
                self.leave()
            for place in places:
                place.delete()
            self.pause(gdb.newest_frame().pc(), is_midway=True)
        under_way = {call.function.start for call in self.calls}
        for function in functions:
            if function.start in under_way:
                self.watch(function)
            else:
                Entry(function.start, self)
        gdb.execute("continue")
        while self.entered:
            address = self.entered.address
            self.entered.delete()
            self.entered = None
            # gdb goes on past a breakpoint that is where it stands.
            if address in self.watch(self.functions[address]):
                self.pause(address)
            gdb.execute("continue")
        self.leave()

    def watch(self, function: Function) -> "set[int]":
        """Puts breakpoints on its steps and returns, and gives their addresses."""
        addresses = {*function.steps, *function.returns}
        for address in addresses:
            Place(address, self)
        return addresses

    def leave(self) -> NoReturn:
        """Ends as the program did. If that has not ended, it has had a Ctrl+C."""
        code, fatal = gdb.convenience_variable("_exitcode"), gdb.convenience_variable("_exitsignal")
        self.release()
        if code is not None:
            os._exit(int(code))
        number = signal.SIGINT if fatal is None else int(fatal)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if number != signal.SIGKILL:
            signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
        os.kill(os.getpid(), number)
        os._exit(128 + number)

    def pause(self, address: int, is_midway: bool = False) -> bool:
        """Whether gdb is to stop, which it does only where the recording starts."""
        if gdb.selected_thread().num != 1:
            return False
        if not self.is_recording:
            self.is_recording = True
            return True
        known = self.follow_calls(is_midway)
        innermost, is_step = self.calls[-1], address in self.lines
        innermost.end_step(self.lines.get(address))
        if not is_step:
            self.calls.pop()
            if known <= len(self.calls):
                del self.calls[known:]
                return False
            if self.calls and innermost.made:
                self.calls[-1].built.append(innermost.made)
        first = max(0, min(known - 1, len(self.calls) - FRESH_CALLS))
        for call in self.calls[first:]:
            if call is innermost or not call.is_read:
                call.read(self.lines[address] if call is innermost else call.frame.find_sal().line)
        self.memory.variables = [it for call in self.calls for it in call.regions()]
        for level, call in enumerate(self.calls[first:], first):
            if level >= known:
                self.steps.call(level, self.values.name(call.function.name), call.function.path)
            self.steps.at(level, call.line, self.shown(call.variables))
        self.steps.globals(None, self.shown(self.globals))
        self.steps.moment("step" if is_step else "return", len(self.calls))
        if is_step:
            innermost.begin_step(address, self.own_names)
        return False

    def shown(self, variables: "dict[str, Variable]") -> "dict[str, str]":
        return {self.values.name(name): self.values.of_variable(it, ROOM) for name, it in variables.items()}

    def follow_calls(self, is_midway: bool) -> int:
        """Brings the list of calls up to date, and gives how many of them were open before."""
        entered: "list[Call]" = []
        known = 0
        frame: "gdb.Frame | None" = gdb.newest_frame()
        while frame and not known:
            symbol = frame.function()
            function = self.functions.get(int(symbol.value().address or 0)) if symbol else None
            if function:
                levels = range(len(self.calls), 0, -1)
                known = next((level for level in levels if self.calls[level - 1].frame == frame), 0)
                entered += [] if known else [Call(frame, function, self.memory, is_midway)]
            frame = None if known else frame.older()
        self.calls[known:] = reversed(entered)
        return known


def fall_silent(_event: object) -> None:
    """Once the program has the terminal, gdb is neither to write to it nor to change its modes."""
    with open(os.devnull, "r+b") as nothing:
        for stream in (0, 1, 2):
            os.dup2(nothing.fileno(), stream)


def main() -> None:
    recorder = Recorder()
    try:
        recorder.start()
        recorder.run()
    except Exception as fault:
        recorder.fail(fault)


main()
