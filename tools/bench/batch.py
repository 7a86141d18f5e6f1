"""The benchmark's sections for `darn check`, `fix`, `test` and `trace`, and for the library."""

import json
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

import tracing
from inputs import Input, Program
from tables import DENSE, ROOT, Plan, median_time, survey, table, timed, with_growth

# By extension, the program without which `darn test` cannot run the language.
TOOLS = {
    "py": "python3", "c": "cc", "cpp": "c++", "java": "javac", "js": "node", "pas": "fpc", "go": "go", "rs": "rustc",
    "ts": "tsc", "cs": "mcs", "php": "php", "kt": "kotlinc", "lua": "lua", "R": "Rscript", "rb": "ruby", "sh": "bash",
}  # fmt: skip
SAMPLE_COUNTS = (2, 20)
STEP_COUNTS = (tracing.STEPS // 10, tracing.STEPS)


def check(plan: Plan) -> None:
    sizes = [plan.lines // 100, plan.lines // 10, plan.lines]
    # Each with whether its input is broken. A valid one must give the status 0.
    columns = [("check", False), ("check --find syntax", False), ("fix --diff", False), ("check", True), ("fix --diff --guess", True)]

    def cell(program: Program, command: str, is_broken: bool) -> str:
        with tempfile.TemporaryDirectory() as name:
            folder, statuses = Path(name), (0, 1) if is_broken else (0,)
            files = (program.at(lines, DENSE if is_broken else 0).write(folder) for lines in sizes)
            return with_growth([median_time([plan.darn, *command.split(), file], folder, plan.rounds, statuses) for file in files])

    table(
        f"Milliseconds at {sizes[0]:,}, {sizes[1]:,} and {sizes[2]:,} lines (broken: a slip in each {DENSE}). `check` stops after 50 problems.",
        ["Language", *(f"`{command}`, {'broken' if is_broken else 'valid'}" for command, is_broken in columns)],
        ([f".{program.extension}", *(cell(program, *column) for column in columns)] for program in plan.programs),
    )


def peers(plan: Plan) -> None:
    if missing := [name for name in ("ruff", "ty") if not shutil.which(name)]:
        return print(f"\nNot measured: `pip install {' '.join(missing)}`.")
    ruff = "ruff check --isolated --no-cache --quiet --select"
    pairs = [("check", f"{ruff} F821", 1), ("check", "ty check --quiet", 0.07), ("check --find syntax", f"{ruff} E9", 0.35)]
    commands: dict[str, list[str | Path]] = {own: [plan.darn, *own.split(), "."] for own, _, _ in pairs}
    commands |= {peer: [*peer.split(), "."] for _, peer, _ in pairs}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = [path.relative_to(plan.library) for path in plan.library.rglob("*.py")]
        files = [path for path in files if "site-packages" not in path.parts]
        for path in files:
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(plan.library / path, folder / path)
        # Some of the library's tests are broken on purpose, or are no text.
        rounds = [{name: timed(it, folder, (0, 1, 2))[0] for name, it in commands.items()} for _ in range(plan.rounds)]
    seconds = {name: statistics.median(times[name] for times in rounds) for name in commands}
    table(
        f"On the {len(files):,} files of {plan.library.name}'s library, in seconds.",
        ["Command", "Time", "Peer", "Time", "Ratio", "Aim"],
        (
            [f"`darn {own}`", f"{seconds[own]:.2f}", f"`{peer}`", f"{seconds[peer]:.2f}", f"{seconds[own] / seconds[peer]:.2f}", str(aim)]
            for own, peer, aim in pairs
        ),
    )


def test(plan: Plan) -> None:
    def cell(given: Input, counts: tuple[int, ...], statuses: tuple[int, ...]) -> list[float]:
        with tempfile.TemporaryDirectory() as name:
            folder, times = Path(name), []
            (folder / "samples").mkdir()
            for count in counts:
                for number in range(count):
                    (folder / f"samples/{number}.in").write_text(f"{number}\n")
                    (folder / f"samples/{number}.out").write_text("ok\n")
                times.append(timed([plan.darn, "test", given.write(folder)], folder, statuses)[0])
            return times

    def row(program: Program) -> list[str]:
        if not shutil.which(tool := TOOLS[program.extension]):
            return [f".{program.extension}", f"not measured: no `{tool}`", ""]
        broken = cell(program.at(plan.lines // 10, DENSE), SAMPLE_COUNTS[:1], (0, 1))[0]
        return [f".{program.extension}", with_growth(cell(program.at(plan.lines // 10), SAMPLE_COUNTS, (0,))), f"{1000 * broken:,.0f}"]

    table(
        f"`darn test` of {plan.lines // 10:,} lines with the build, in ms.",
        ["Language", f"Valid, on {SAMPLE_COUNTS[0]} and {SAMPLE_COUNTS[1]} samples", f"Broken, on {SAMPLE_COUNTS[0]}"],
        (row(program) for program in plan.programs if program.extension in TOOLS),
    )


def trace(plan: Plan) -> None:
    def row(name: str, plain: str, text: str) -> list[str]:
        extension = name.partition(".")[2]
        if not shutil.which(tool := plain.split()[0]):
            return [f".{extension}", f"not measured: no `{tool}`", ""]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_text(text, encoding="utf-8")
            times = [tracing.time_trace(plan.darn, Path(folder, name), steps) for steps in STEP_COUNTS]
            return [f".{extension}", with_growth(times), f"{1000 * timed(['sh', '-c', plain], Path(folder))[0]:,.0f}"]

    extensions = [program.extension for program in plan.programs]
    table(
        "`darn trace` of a bubble sort with the build, in ms.",
        ["Language", f"{STEP_COUNTS[0]:,} and {STEP_COUNTS[1]:,} steps", "A plain build and run"],
        (row(name, plain, text) for name, _, plain, text in tracing.PROGRAMS if name.partition(".")[2] in extensions),
    )


def library(plan: Plan) -> None:
    build = "cargo bench -p darn-editor --bench library --no-run --message-format json"
    messages = subprocess.run(build.split(), cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    bench = next(it["executable"] for it in map(json.loads, messages) if it.get("target", {}).get("kind") == ["bench"])

    def measure(_: Program, given: Input) -> dict[str, float]:
        with tempfile.TemporaryDirectory() as name:
            lines = timed([bench, given.write(Path(name)), str(given.line)], Path(name))[1].splitlines()
        return {call: float(seconds) for call, seconds in (line.split("\t") for line in lines)}

    survey(plan, "Time of a call, in ms", measure)
