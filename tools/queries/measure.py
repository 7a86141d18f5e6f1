#!/usr/bin/env python3
"""Measure renaming and completion through `darn lsp`. A set has a JSON object a line, with `files` or with Python as `text`.

rename    Renames at random places of names that a Java project declares, and has javac build each result.
complete  Hides the name of a member, and asks what goes there: with no letter, and with its first.
speed     Times each question in a made-up Java program of 200 files that all use one class. It needs no set.
"""

import argparse
import io
import json
import random
import re
import statistics
import subprocess
import tempfile
import tokenize
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

from client import Client, edited

Files = dict[str, str]
JAVA_TOKEN = re.compile(r'//[^\n]*|/\*.*?\*/|""".*?"""|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\'|\bpackage [^;]*;|\d[\w.]*|(\w+)', re.S)


def read_set(path: Path) -> list[Files]:
    rows = [json.loads(line) for line in path.read_text().split("\n") if line]
    all_files = [row.get("files") or {"main.py": row["text"]} for row in rows]
    return [{name: re.sub("\r\n?", "\n", text).lstrip("\ufeff") for name, text in files.items()} for files in all_files]


def write(folder: Path, files: Files) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def names_in(file: str, text: str) -> list[tuple[int, str]]:
    if file.endswith(".java"):
        return [(token.start(), token[1]) for token in JAVA_TOKEN.finditer(text) if token[1]]
    starts = [0, *(end.end() for end in re.finditer("\n", text))]
    try:
        tokens = list(tokenize.generate_tokens(io.StringIO(text).readline))
    except (tokenize.TokenError, SyntaxError):
        return []
    return [(starts[it.start[0] - 1] + it.start[1], it.string) for it in tokens if it.type == tokenize.NAME]


def javac(folders: list[Path]) -> list[list[str]]:
    command = ["java", str(Path(__file__).with_name("Javac.java"))]
    said = subprocess.run(command, input="".join(f"{it}\n" for it in folders), capture_output=True, text=True, check=True)
    return [line.split("\t") for line in said.stdout.splitlines()]


def rename(client: Client, scratch: Path, projects: list[Files], options: argparse.Namespace) -> None:
    folders = [write(scratch / f"{number}/old", files) for number, files in enumerate(projects)]
    declared = [set() if error else set(names.split()) for names, error in javac(folders)]
    places = [
        (folder, files, file, at, name)
        for folder, files, names in zip(folders, projects, declared)
        for file, text in files.items()
        for at, name in names_in(file, text)
        if name in names
    ]
    random.shuffle(places)
    outcomes, results, namesakes = Counter[str](), list[Path](), 0
    for folder, files, file, at, name in places:
        if outcomes.total() == options.count:
            break
        reply = client.ask_at("rename", folder / file, files[file], at, newName=f"{name}Anew")
        why = reply.get("error", {}).get("message", "")
        if "is the library's" in why:
            namesakes += 1
            continue
        is_asked = not why and "changeAnnotations" in reply["result"]
        outcomes[re.sub("`[^`]*`", "…", why) or ("carried out after asking" if is_asked else "carried out")] += 1
        if options.show and (why or is_asked):
            print(file, name, repr(files[file][max(0, at - 40) : at + 30]), why or reply["result"]["changeAnnotations"])
        if not why:
            new = dict(files)
            for step in reply["result"]["documentChanges"]:
                own = unquote(step.get("oldUri") or step["textDocument"]["uri"]).rpartition("/")[2]
                if "newUri" in step:
                    new[unquote(step["newUri"]).rpartition("/")[2]] = new.pop(own)
                else:
                    new[own] = edited(new[own], step["edits"])
            assert new != files
            results.append(write(scratch / f"new/{len(results)}-{name}", new))
    errors = [error for _, error in javac(results) if error]
    for outcome, count in outcomes.most_common():
        print(f"{count:5}  {outcome}")
    print(f"{len(results) - len(errors)} of {len(results)} build. {namesakes} namesakes from the library were passed over.", *errors, sep="\n")


def complete(client: Client, scratch: Path, projects: list[Files], options: argparse.Namespace) -> None:
    places = [
        (number, file, at, name)
        for number, files in enumerate(projects)
        for file, text in files.items()
        for at, name in names_in(file, text)
        if text[at - 1 : at] == "." and not re.match(r"\s*(import|from) ", text[text.rfind("\n", 0, at) + 1 : at])
    ]
    hits = Counter[tuple[str, str]]()
    for number, file, at, name in random.sample(places, options.count):
        path, whole = write(scratch / f"{number}/old", projects[number]) / file, projects[number][file]
        for measure, letters, most in [("offered", 0, None), ("in the first five", min(1, len(name) - 1), 5)]:
            text, cursor = whole[: at + letters] + whole[at + len(name) :], at + letters
            offers = {"darn": [item["label"] for item in client.ask_at("completion", path, text, cursor)["result"]["items"]]}
            if options.jedi:
                offers["Jedi"] = by_jedi(text, cursor)
            for who, words in offers.items():
                hits[who, measure] += name in words[:most]
            if options.show and name not in offers["darn"][:most]:
                print(measure, name, repr(whole[whole.rfind("\n", 0, at) + 1 : at].lstrip()), offers["darn"][:6])
    for (who, measure), count in sorted(hits.items()):
        print(f"{who}: {measure} {count} of {options.count}")


def by_jedi(text: str, cursor: int) -> list[str]:
    import jedi  # type: ignore[import-untyped, import-not-found, unused-ignore]

    line, column = text.count("\n", 0, cursor) + 1, cursor - text.rfind("\n", 0, cursor) - 1
    return [it.name for it in jedi.Script(text).complete(line, column)]


def speed(client: Client, scratch: Path) -> None:
    method = "    int part{0}(Course course, int mark) {{\n        int sum = mark * {0};\n        return sum + course.size(mark);\n    }}\n"
    body = "".join(method.format(number) for number in range(15))
    files = {f"Unit{number}.java": f"class Unit{number} {{\n    Unit{number // 2} above;\n{body}}}\n" for number in range(199)}
    folder = write(scratch / "old", {**files, "Course.java": "class Course {\n    int size(int mark) { return mark; }\n}\n"})
    text = files["Unit100.java"]
    questions = [(it, "size") for it in ["definition", "hover", "completion"]] + [("signatureHelp", "mark);")]
    for question, word in questions + [(it, word) for it in ["references", "rename"] for word in ["sum", "part3", "size"]]:
        times = []
        for _ in range(11):
            assert client.ask_at(question, folder / "Unit100.java", text, text.index(word), newName="anew")["result"]
            times.append(client.seconds * 1000)
        print(f"{question:14} {word:7} {statistics.median(times):7.1f} ms, and {times[0]:.1f} ms the first time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["rename", "complete", "speed"])
    parser.add_argument("set", type=Path, nargs="?")
    parser.add_argument("--darn", default="darn")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jedi", action="store_true", help="ask Jedi for the same completions")
    parser.add_argument("--show", action="store_true", help="print each miss")
    options = parser.parse_args()
    random.seed(options.seed)
    client = Client(options.darn)
    with tempfile.TemporaryDirectory() as scratch:
        if options.what == "speed":
            speed(client, Path(scratch))
        elif options.set is None:
            parser.error("name a set")
        else:
            (rename if options.what == "rename" else complete)(client, Path(scratch), read_set(options.set), options)


if __name__ == "__main__":
    main()
