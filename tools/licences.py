"""The licences of all that is linked into darn, as one text for its packages."""

import html
import json
import re
import subprocess
import sys
from itertools import takewhile
from pathlib import Path
from typing import Any

LICENCE_FILE = re.compile(r"(?i)(un)?licen[cs]e|copying|copyright|notice")
RULE = "=" * 100

Crate = dict[str, Any]


def output_of(root: Path, *command: str) -> str:
    return subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked_crates(root: Path) -> list[Crate]:
    """The editor's dependencies on this system, less darn's own and those that only build or test it."""
    host = output_of(root, "rustc", "--print", "host-tuple").strip()
    metadata = json.loads(output_of(root, "cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", host))
    crates: dict[str, Crate] = {crate["id"]: crate for crate in metadata["packages"]}
    needs = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    waiting = [key for key, crate in crates.items() if crate["name"] == "darn-editor"]
    linked: set[str] = set()
    while waiting:
        key = waiting.pop()
        if key not in linked and not any("proc-macro" in target["kind"] for target in crates[key]["targets"]):
            linked.add(key)
            waiting += [need["pkg"] for need in needs[key] if any(kind["kind"] is None for kind in need["dep_kinds"])]
    return sorted((crates[key] for key in linked if crates[key]["source"]), key=lambda it: (it["name"], it["version"]))


def texts_of(crate: Crate, standard_texts: Path) -> list[str]:
    """Its own files. For a crate that was published without any, the standard text of the first licence it names."""
    folder = Path(crate["manifest_path"]).parent
    files = sorted(path for path in folder.rglob("*") if path.is_file() and LICENCE_FILE.match(path.name))
    if files:
        return [path.read_text(encoding="utf-8", errors="replace").strip() for path in files]
    standard = standard_texts / f"{re.split('[ /]', crate['license'] or '')[0]}.txt"
    if not standard.is_file():
        sys.exit(f"{crate['name']} has no licence file, and Rust has no standard text for {crate['license']}.")
    holders = ", ".join(crate["authors"]) or f"the authors of {crate['name']}"
    return [standard.read_text(encoding="utf-8").replace("<year> <copyright holders>", holders).strip()]


def credits_of_tables(root: Path) -> list[str]:
    """The comment at the head of each library's table says what its signatures were taken from."""
    tables = sorted(root.glob("grammars/*/library.txt"))
    heads = (takewhile(lambda line: line.startswith("#"), path.read_text(encoding="utf-8").splitlines()) for path in tables)
    return [f"{path.relative_to(root).as_posix()}: {' '.join(line[2:] for line in head)}" for path, head in zip(tables, heads)]


def third_party(root: Path) -> str:
    """Each text stands once, under the crates that have it."""
    rust_docs = Path(output_of(root, "rustc", "--print", "sysroot").strip()) / "share/doc/rust"
    crates_by_text: dict[str, list[str]] = {}
    for crate in linked_crates(root):
        source = crate["repository"] or "no repository is named"
        for text in texts_of(crate, rust_docs / "licenses"):
            crates_by_text.setdefault(text, []).append(f"{crate['name']} {crate['version']} ({crate['license']}), {source}")
    page = (rust_docs / "COPYRIGHT-library.html").read_text(encoding="utf-8")
    library = re.sub(r"\n\s*\n", "\n\n", html.unescape(re.sub(r"<[^>]*>", "", page))).strip()
    crates_by_text[library] = ["Rust's standard library (MIT OR Apache-2.0)"]
    apache = (rust_docs / "licenses/Apache-2.0.txt").read_text(encoding="utf-8").strip()
    crates_by_text["\n\n".join([*credits_of_tables(root), apache])] = ["The tables of libraries' names and signatures"]
    parts = ["\n".join([RULE, *crates, RULE, "", text, ""]) for text, crates in crates_by_text.items()]
    return "\n".join(["darn contains this software, under these licences. Each one's source is at the address given.\n", *parts])
