"""Runs an editor on a pty, and reads from /proc what it uses. It needs Linux."""

import os
import pty
import select
import subprocess
import sys
import termios
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

PATIENCE = 300


@dataclass(frozen=True)
class Session:
    process: int
    terminal: int

    def processor_seconds(self) -> float:
        """Of all its threads. The clock is the one that clock_getcpuclockid(3) gives."""
        return time.clock_gettime(~self.process << 3 | 2)

    def has_work(self) -> bool:
        """Whether a thread runs, or waits for a pause to end. The fourth argument of futex(2) is its timeout."""
        try:
            for thread in Path(f"/proc/{self.process}/task").iterdir():
                call, waits_in = (thread / "syscall").read_text().split(), (thread / "wchan").read_text()
                if len(call) < 5 or "nanosleep" in waits_in or "futex" in waits_in and call[4] != "0x0":
                    return True
        except (FileNotFoundError, ProcessLookupError):
            # A thread has just ended.
            return True
        return False

    def settle(self, since: float = 0, quiet: float = 0.002) -> bytes:
        """Waits until it has used more processor time than `since`, and then none for a moment. Gives its output."""
        output, used, deadline = b"", since, time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            if select.select([self.terminal], [], [], quiet)[0]:
                output += os.read(self.terminal, 1 << 16)
                continue
            before, used = used, self.processor_seconds()
            if since < used == before and not self.has_work():
                return output
        sys.exit(f"the editor never came to rest, after showing {output[-300:]!r}")

    def press(self, keys: str) -> tuple[float, bytes]:
        """The processor time that some keys and all the work after them take, and the output."""
        before = self.processor_seconds()
        os.write(self.terminal, keys.encode())
        output = self.settle(before)
        return self.processor_seconds() - before, output


@contextmanager
def launch(command: Sequence[str | Path], folder: Path, rows: int) -> Iterator[Session]:
    """Its settings are those in `folder/CONFIG`, and its screen has 120 columns."""
    terminal, its_end = pty.openpty()
    termios.tcsetwinsize(terminal, (rows, 120))
    own = {f"XDG_{kind}_HOME": str(folder / kind) for kind in ("CONFIG", "STATE")}
    environment = {**os.environ, **own, "TERM": "xterm-256color"}
    process = subprocess.Popen(
        ["setsid", "--ctty", *command], cwd=folder, env=environment, stdin=its_end, stdout=its_end, stderr=its_end
    )
    os.close(its_end)
    try:
        yield Session(process.pid, terminal)
    finally:
        process.kill()
        process.wait()
        os.close(terminal)


def megabytes(process: int) -> float:
    """The proportional set size of a process and all below it, in MiB."""
    try:
        lines = Path(f"/proc/{process}/smaps_rollup").read_text().splitlines()
        children = [int(it) for path in Path(f"/proc/{process}/task").glob("*/children") for it in path.read_text().split()]
    except OSError:
        return 0
    return sum(int(line.split()[1]) / 1024 for line in lines if line.startswith("Pss:")) + sum(map(megabytes, children))
