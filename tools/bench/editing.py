"""The editor's sections of the benchmark: typing beside nano and vim, 30 editors at once, and each command."""

import json
import re
import shlex
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from inputs import Input, Program, programs
from tables import ROOT, Plan, survey, table, timed
from terminal import launch, megabytes

EDITORS = 30
IDLE_SECONDS = 2
# No editor can do better than this: it shows the start of the file, and then writes back each key.
FLOOR = "sh -c 'stty raw -echo; head -n 3 \"$0\"; exec cat' {}"
# Each with its name in keylag's output, the peer that it is compared with, and the aim for that ratio.
FIGURES = [
    ("Echo p50, ms", "echo_p50_ms", "nano", 0.6),
    ("First paint, ms", "paint_ms", "nano", 0.35),
    ("Processor time a key, ms", "cpu_ms_per_key", "vim", 0.6),
    ("Peak memory, MiB", "peak_rss_mib", "vim", 1.25),
]

# These leave the editor, or start a program. The sections `test` and `trace` time the latter.
UNTIMED = "quit close suspend save-with-sudo run run-again run-samples save-sample step step-from-cursor".split()
# These are timed in each language, and the others in the first alone. Of those, the sections `check` and `lsp` time
# the ones that depend on the language in each.
BY_LANGUAGE = "letter call new-line take-fix list-fixes show-grouping grow-selection reindent".split()
# Keys to press before, the keys that are timed, and keys to press after. `<NAME>` gives a command, or is Enter or Esc.
# A command that is not here is timed on its own.
SCRIPTS = {
    "letter": ("", "x", ""),
    "call": ("<word-right>", "(", ""),
    "rename": ("", "<rename>q<Enter>", ""),
    "find": ("", "<find>total<Enter>", ""),
    "replace": ("", "<replace>total<Enter>sum<Enter>a", ""),
    "find-in-folder": ("", "<find-in-folder>total<Enter>", ""),
    "go-to-line": ("", "<go-to-line>150<Enter>", ""),
    "save": ("x", "<save>", "<undo><save>"),
    "undo": ("<select-all><indent>", "<undo>", ""),
    "redo": ("<select-all><indent><undo>", "<redo>", ""),
    "paste": ("<select-all><copy><right>", "<paste>", ""),
    "take-fix": ("<next-problem>", "<take-fix>", ""),
    "list-fixes": ("<next-problem>", "<list-fixes>", ""),
    "grow-selection": ("<grow-selection>", "<grow-selection>", ""),
    "shrink-selection": ("<grow-selection>", "<shrink-selection>", ""),
    "show-change": ("x", "<show-change>", ""),
    "other-window": ("<split-beside>", "<other-window>", "<close-window>"),
    "close-window": ("<split-beside>", "<close-window>", ""),
    **{name: ("<select-all>", f"<{name}>", "") for name in "cut copy indent dedent comment add-cursors-on-lines".split()},
    **{name: ("", f"<{name}>", "<close-window>") for name in ("split-beside", "split-stacked")},
    **{name: ("", f"<{name}>", "<close>") for name in ("new", "settings")},
    **{name: ("", f"<{name}>", f"<{name}>") for name in ("toggle-repair", "toggle-wrap", "whole-screen")},
}


def long_files(plan: Plan, folder: Path) -> list[Path]:
    """Some 6,400 lines of Python, and as many of C."""
    c = next(program for program in programs() if program.extension == "c")
    return [plan.library / "_pydecimal.py", c.at(6400).write(folder)]


def typing(plan: Plan) -> None:
    if not plan.keylag.is_file():
        return print(f"\nNot measured: there is no {plan.keylag}.")
    editors = {"darn": f"{shlex.quote(str(plan.darn))} {{}}", "nano": "nano {}", "vim": "vim +startinsert {}", "cat": FLOOR}
    options = ["--json", "--rounds", str(plan.rounds), "--before", "<PgDn>*80", "--keys", "120", "--idle", "0.1"]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for file in long_files(plan, Path(folder)):
            found = dict(zip(editors, json.loads(timed([plan.keylag, file, *editors.values(), *options], ROOT)[1])))
            for title, key, peer, aim in FIGURES:
                each = [f"{figures[key]:.2f}" for figures in found.values()]
                rows.append([file.name, title, *each, f"{found['darn'][key] / found[peer][key]:.2f} of {peer}", str(aim)])
    table("By keylag, with everything on. `cat` only writes keys back.", ["File", "", *editors, "Ratio", "Aim"], rows)


def crowd(plan: Plan) -> None:
    def row(command: list[str | Path], file: Path) -> list[str]:
        with ExitStack() as stack:
            sessions = []
            for _ in range(EDITORS):
                own = Path(stack.enter_context(tempfile.TemporaryDirectory()))
                (own / file.name).write_bytes(file.read_bytes())
                sessions.append(stack.enter_context(launch([*command, file.name], own, 40)))
                sessions[-1].settle(quiet=0.01)
                sessions[-1].press("x")
            time.sleep(1)
            for session in sessions:
                session.settle()
            before = sum(session.processor_seconds() for session in sessions)
            time.sleep(IDLE_SECONDS)
            idle = sum(session.processor_seconds() for session in sessions) - before
            return [f"{sum(megabytes(session.process) for session in sessions):.0f}", f"{1000 * idle:.2f}"]

    # With `updatetime`, vim has written its swap file by the time that it is watched.
    vim: list[str | Path] = ["vim", "-i", "NONE", "+set updatetime=200", "+startinsert"]
    files = [ROOT / "tests/programs/python/scores.py", plan.library / "_pydecimal.py"]
    table(
        f"{EDITORS} editors at once, after a key in each: proportional memory (PSS), and processor time in {IDLE_SECONDS} idle seconds.",
        ["File", "darn, MiB", "darn idle, ms", "vim, MiB", "vim idle, ms"],
        ([file.name, *row([plan.darn], file), *row(vim, file)] for file in files),
    )


def commands(plan: Plan) -> None:
    manual = (ROOT / "docs/keys.md").read_text(encoding="utf-8")
    last_cells = re.findall(r"^\|.*\| ((?:`[a-z0-9-]+`,? ?)+) \|$", manual, flags=re.M)
    names = list(dict.fromkeys(re.findall(r"[a-z0-9-]+", " ".join(last_cells))))
    # Each command is bound to Ctrl, Alt and a character of its own. Keys are sent as kitty's protocol spells them.
    codes = {name: 0x4E00 + number for number, name in enumerate(names)}
    settings = "[keys]\n" + "".join(f'"ctrl+alt+{chr(code)}" = "{name}"\n' for name, code in codes.items())
    spellings = {"Enter": "\r", "Esc": "\x1b[27u", **{name: f"\x1b[{code};7u" for name, code in codes.items()}}
    actions = [name for name in dict.fromkeys(BY_LANGUAGE + names) if name not in UNTIMED]

    def measure(program: Program, given: Input) -> dict[str, float]:
        place, times = f"{given.line + 1}:{given.column + 1}", {}
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "CONFIG/darn").mkdir(parents=True)
            (folder / "CONFIG/darn/settings.toml").write_text(settings, encoding="utf-8")
            (folder / ".darn.toml").write_text("compile = false\n")
            with launch([plan.darn, f"{given.write(folder).name}:{place}"], folder, 40) as session:

                def press(keys: str) -> float:
                    seconds, output = session.press(re.sub(r"<([\w-]+)>", lambda it: spellings[it[1]], keys))
                    if b"does nothing" in output or b"are off for this file" in output:
                        sys.exit(f"{keys} failed in {given.name}: {output[-300:]!r}")
                    return seconds

                session.settle(quiet=0.02)
                times["(start)"] = session.processor_seconds()
                for action in actions if program == plan.programs[0] else BY_LANGUAGE:
                    before, keys, after = SCRIPTS.get(action, ("", f"<{action}>", ""))
                    if before:
                        press(before)
                    times[action] = press(keys)
                    press(f"<Esc>{after}<Esc><undo><undo><undo><go-to-line>{place}<Enter>")
        return times

    survey(plan, "Processor time of a command and of the analysis after it, in ms", measure)
