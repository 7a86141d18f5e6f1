"""Runs in gdb, and records the steps of a program in C, C++ or Pascal.

There is a breakpoint on each line of the program's own, so the library runs at full speed, and a function that it
calls back is stepped too.
"""

import os
import re
import resource
import signal
from typing import TYPE_CHECKING, Iterator, NoReturn

import gdb

if TYPE_CHECKING:
    # darn puts the text of these in front of this.
    from gdb_code import Function, code_of, is_pascal, own_functions, own_path
    from gdb_memory import Memory, Region, mentions_in
    from gdb_values import Values
    from steps import FRESH_CALLS, ROOM, START_FILE, START_LINE, Steps

SETTINGS = """
set may-call-functions off
set max-value-size unlimited
set breakpoint always-inserted on
set displaced-stepping off
set disable-randomization off
unset environment LINES
unset environment COLUMNS
handle all nostop noprint pass
"""


class Call:
    def __init__(self, frame: gdb.Frame, function: Function) -> None:
        self.frame, self.function = frame, function
        # The variables that were in scope at its last step, and those of them whose declaration had run.
        self.scope: "set[tuple[str, int]]" = set()
        self.regions: "dict[tuple[str, int], Region]" = {}


class Place(gdb.Breakpoint):
    def __init__(self, address: int, recorder: "Recorder") -> None:
        super().__init__(f"*{address}", internal=True)
        self.address, self.recorder = address, recorder

    def stop(self) -> bool:
        try:
            return self.recorder.pause(self.address)
        except Exception as fault:
            self.recorder.fail(fault)


class Recorder:
    def __init__(self) -> None:
        self.steps = Steps(self.halt)
        self.terminal, self.foreground = os.dup(0), 0
        self.calls: "list[Call]" = []
        self.is_recording = START_LINE == 0
        self.symbols: "dict[int, list[gdb.Symbol]]" = {}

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
        self.own_names = {"sizeof", *(it.name.split("::")[-1] for it in self.functions.values())}
        self.lines = {address: line for it in self.functions.values() for address, line in it.steps.items()}
        self.memory = Memory()
        self.is_pascal = any(is_pascal(it.path) for it in self.functions.values())
        self.values = Values(self.memory, self.is_pascal)
        self.globals = {symbol.print_name: symbol for symbol in self.own_globals()}
        self.global_regions = [Region(symbol.value(), False) for symbol in self.globals.values()]

    def own_globals(self) -> "Iterator[gdb.Symbol]":
        for symtab in {it.path: it.symtab for it in self.functions.values()}.values():
            symbols = [it for it in (*symtab.global_block(), *symtab.static_block()) if it.is_variable]
            for symbol in sorted(symbols, key=lambda it: it.line):
                is_stored = symbol.addr_class == gdb.SYMBOL_LOC_STATIC or self.is_pascal
                if is_stored and own_path(symbol.symtab.fullname()) and not symbol.name.startswith(("_", "$")):
                    yield symbol

    def run(self) -> NoReturn:
        functions = self.functions.values()
        if not self.is_recording:
            first = [at for it in functions if it.path == START_FILE for at, line in it.steps.items() if line == START_LINE]
            places = [Place(address, self) for address in first]
            gdb.execute("continue")
            if not self.is_recording:
                self.leave()
            for place in places:
                place.delete()
            self.pause(gdb.newest_frame().pc(), is_midway=True)
        for address in {address for it in functions for address in (*it.steps, *it.returns)}:
            Place(address, self)
        gdb.execute("continue")
        self.leave()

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
        known = self.follow_calls()
        is_step = address in self.lines
        if not is_step:
            self.calls.pop()
            if known <= len(self.calls):
                del self.calls[known:]
                return False
        first = max(0, min(known - 1, len(self.calls) - FRESH_CALLS))
        fresh = [self.variables_of(call, is_midway) for call in self.calls[first:]]
        self.memory.regions = self.global_regions + [it for call in self.calls for it in call.regions.values()]
        for level, variables in enumerate(fresh, first):
            call = self.calls[level]
            if level >= known:
                self.steps.call(level, call.function.name, call.function.path)
            is_here = is_step and call is self.calls[-1]
            self.steps.at(level, self.lines[address] if is_here else call.frame.find_sal().line, self.shown(variables))
        shared = {name: symbol.value() for name, symbol in self.globals.items()}
        self.steps.globals(None, self.shown(shared))
        self.steps.moment("step" if is_step else "return", len(self.calls))
        if is_step and any(region.rubbish for region in self.memory.regions):
            self.note_mentions(self.calls[-1].function.statement(self.lines[address]), {**shared, **fresh[-1]})
        return False

    def shown(self, variables: "dict[str, gdb.Value]") -> "dict[str, str]":
        return {name: self.values.show(value, ROOM) for name, value in variables.items()}

    def follow_calls(self) -> int:
        """Brings the list of calls up to date, and gives how many of them were open before."""
        entered: "list[Call]" = []
        known, frame = 0, gdb.newest_frame()  # type: int, gdb.Frame | None
        while frame and not known:
            symbol = frame.function()
            function = symbol and self.functions.get(int(symbol.value().address or 0))
            if function:
                known = next((level for level in range(len(self.calls), 0, -1) if self.calls[level - 1].frame == frame), 0)
                entered += [] if known else [Call(frame, function)]
            frame = None if known else frame.older()
        self.calls[known:] = reversed(entered)
        return known

    def symbols_in(self, frame: gdb.Frame) -> "list[gdb.Symbol]":
        """Outer blocks first."""
        if frame.pc() not in self.symbols:
            blocks = [frame.block()]
            while not blocks[0].function and blocks[0].superblock:
                blocks.insert(0, blocks[0].superblock)
            symbols = [it for block in blocks for it in block if it.is_variable or it.is_argument]
            # Pascal's result goes by three names.
            result = frame.name() or ""
            hidden = ("RESULT", result.upper()) if any(it.name == "$result" for it in symbols) else ()
            symbols = [it for it in symbols if not it.name.startswith("__") and it.name not in hidden]
            self.symbols[frame.pc()] = [it for it in symbols if it.name == "$result" or it.name[0] != "$"]
        return self.symbols[frame.pc()]

    def variables_of(self, call: Call, is_midway: bool) -> "dict[str, gdb.Value]":
        """Those whose declaration has run. Midway through a run, nothing is known to be unset."""
        variables, regions, scope = {}, {}, set()
        line, code = call.frame.find_sal().line, code_of(call.function.path)
        for symbol in self.symbols_in(call.frame):
            key = (symbol.name, symbol.line)
            scope.add(key)
            if key not in call.regions and not symbol.is_argument and not self.is_pascal:
                end = end_of_declaration(code, symbol.line)
                if line < end or line == end and (key not in call.scope or end > symbol.line):
                    continue
            try:
                value = symbol.value(call.frame)
                regions[key] = call.regions.get(key) or Region(value, not is_midway and self.is_bare(symbol, value, code))
                variables["Result" if symbol.name == "$result" else symbol.name] = value
            except gdb.error:
                pass  # It has no place in memory yet.
        call.scope, call.regions = scope, regions
        return variables

    def is_bare(self, symbol: gdb.Symbol, value: gdb.Value, code: "list[str]") -> bool:
        """Whether it is declared without a value."""
        if symbol.is_argument or symbol.addr_class == gdb.SYMBOL_LOC_STATIC:
            return False
        if self.is_pascal:
            is_given = re.search(rf"\b{re.escape(symbol.name.lower())}\s*:[^;=]+=", "\n".join(code))
            return not is_given and not value.type.dynamic and not symbol.type.dynamic
        line = "".join(code[symbol.line : symbol.line + 1])
        after = re.findall(rf"\b{re.escape(symbol.name)}\b\s*(?:\[[^]]*\]\s*)*(.?)", line)
        kind = value.type.strip_typedefs()
        while kind.code == gdb.TYPE_CODE_ARRAY:
            kind = kind.target().strip_typedefs()
        may_be_constructed = kind.code == gdb.TYPE_CODE_STRUCT and not symbol.symtab.filename.endswith(".c")
        return after in ([","], [";"]) and not may_be_constructed

    def note_mentions(self, statement: str, variables: "dict[str, gdb.Value]") -> None:
        own_names = self.own_names
        if self.is_pascal:
            variables = {name.lower(): value for name, value in variables.items()}
            own_names = {name.lower() for name in own_names}
            if "result" in variables:
                variables.setdefault(self.calls[-1].function.name.lower(), variables["result"])
        for mention in mentions_in(statement):
            if mention.name in variables:
                try:
                    self.memory.name(mention, variables[mention.name], mention.callee in own_names)
                except gdb.error:
                    pass  # It is behind a bad pointer.


def end_of_declaration(code: "list[str]", line: int) -> int:
    if re.search(r"\b(?:for|while|if|switch|catch)\b", "".join(code[line : line + 1])):
        return line
    return next((at for at in range(line, len(code)) if ";" in code[at]), line)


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
