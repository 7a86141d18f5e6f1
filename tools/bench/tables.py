"""What all sections of the benchmark share: the plan, timing a command, and printing Markdown tables."""

import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from inputs import Input, Program

ROOT = Path(__file__).resolve().parents[2]
# Lines for each slip of a broken input: for a command that is run once, and where dozens of actions are timed.
DENSE, SPARSE = 20, 100


@dataclass(frozen=True)
class Plan:
    darn: Path
    programs: list[Program]
    lines: int
    """Of the largest input."""
    rounds: int
    keylag: Path
    library: Path
    """Python's own."""


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{0 if seconds >= 0.1 else 1 if seconds >= 0.001 else 2}f}"


def with_growth(times: Sequence[float]) -> str:
    """Milliseconds at sizes that are each ten times the one before, and the last time over the one before it."""
    return f"{', '.join(map(ms, times))} (×{times[-1] / times[-2]:.1f})"


def timed(command: Sequence[str | Path], folder: Path, statuses: Sequence[int] = (0,)) -> tuple[float, str]:
    """The seconds that a command takes, and what it prints. Any other exit status ends the benchmark."""
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode not in statuses:
        said = (done.stdout + done.stderr).decode(errors="replace")[-1000:]
        sys.exit(f"`{' '.join(map(str, command))}` ended with status {done.returncode}:\n{said}")
    return seconds, done.stdout.decode(errors="replace")


def median_time(command: Sequence[str | Path], folder: Path, rounds: int, statuses: Sequence[int] = (0,)) -> float:
    """A command that takes more than a fifth of a second is run only once."""
    times = [timed(command, folder, statuses)[0]]
    times += [timed(command, folder, statuses)[0] for _ in range(rounds - 1) if times[0] < 0.2]
    return statistics.median(times)


def survey(plan: Plan, title: str, measure: Callable[[Program, Input], Mapping[str, float]]) -> None:
    """Measures some actions in each language, and prints the slowest language of each action, and the reverse."""
    times: dict[tuple[str, str, bool], list[float]] = defaultdict(list)
    for program in plan.programs:
        for is_broken in (False, True):
            for lines in (plan.lines // 10, plan.lines):
                for action, seconds in measure(program, program.at(lines, SPARSE if is_broken else 0)).items():
                    times[action, f".{program.extension}", is_broken].append(seconds)

    def slowest(side: int, name: str, is_broken: bool) -> list[str]:
        key = max((key for key in times if key[side] == name and key[2] == is_broken), key=lambda key: times[key][-1])
        return [str(key[1 - side]), with_growth(times[key])]

    sizes = f"at {plan.lines // 10:,} and {plan.lines:,} lines (broken: a slip in each {SPARSE})"
    for side, head, other in [(0, "Action", "Slowest in"), (1, "Language", "Slowest action")]:
        names = dict.fromkeys(str(key[side]) for key in times)
        rows = ([name, *slowest(side, name, False), *slowest(side, name, True)] for name in names)
        table(f"{title}, {sizes}, by {head.lower()}.", [head, other, "Valid", other, "Broken"], rows)
