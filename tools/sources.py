#!/usr/bin/env python3
"""Fetch what a language's table of costs is learned from, as sources.tsv pins it, and print one folder for each project.

Packages come through apt-get, npm and cargo, as this machine has them set up, and are kept in the cache. The sets of real
mistakes cannot be fetched, so they are only checked.
"""

import argparse
import hashlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    languages: str
    client: str
    package: str
    version: str
    checksum: str
    files: str


def pinned(language: str) -> list[Source]:
    lines = Path(__file__).with_name("sources.tsv").read_text(encoding="utf-8").splitlines()
    sources = [Source(*line.split("\t")) for line in lines if not line.startswith("#")]
    return [source for source in sources if language in source.languages.split(",")]


def check(source: Source, path: Path) -> None:
    if not path.is_file():
        sys.exit(f"There is no {path}.")
    if (found := hashlib.sha256(path.read_bytes()).hexdigest()) != source.checksum:
        sys.exit(f"{path} has the checksum {found}, but tools/sources.tsv pins {source.checksum}.")


def download(source: Source, empty_folder: Path) -> Path:
    command = {
        "apt": ["apt-get", "download", f"{source.package}={source.version}"],
        "npm": ["npm", "pack", f"{source.package}@{source.version}"],
        "cargo": ["cargo", "info", f"{source.package}@{source.version}"],
    }[source.client]
    try:
        subprocess.run(command, cwd=empty_folder, check=True, capture_output=True, text=True)
    except FileNotFoundError:
        sys.exit(f"{source.package} is fetched with {command[0]}, which is not installed.")
    except subprocess.CalledProcessError as error:
        sys.exit(f"`{' '.join(command)}` failed:\n{error.stderr}")
    cargo_home = Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo")
    crates = cargo_home.glob(f"registry/cache/*/{source.package}-{source.version}.crate")
    found = next(crates if source.client == "cargo" else empty_folder.iterdir(), None)
    return found or sys.exit(f"`{' '.join(command)}` left no archive.")


def members(source: Source, archive: Path) -> Iterator[tuple[str, bytes]]:
    """Each plain file with its path. The JDK's sources are a zip file within the package, so that counts as a folder."""
    if source.client == "apt":
        packed = subprocess.run(["dpkg-deb", "--fsys-tarfile", archive], check=True, stdout=subprocess.PIPE).stdout
    else:
        packed = archive.read_bytes()
    with tarfile.open(fileobj=io.BytesIO(packed)) as tar:
        for member in tar:
            if not member.isfile() or not (file := tar.extractfile(member)):
                continue
            if member.name.endswith("/src.zip"):
                with zipfile.ZipFile(io.BytesIO(file.read())) as inner:
                    yield from ((f"{member.name}/{name}", inner.read(name)) for name in inner.namelist())
            else:
                yield member.name, file.read()


def projects(source: Source, cache: Path) -> list[Path]:
    """A folder for each of the source's patterns, with the files that match it."""
    patterns = source.files.split()
    stamp = hashlib.sha256(f"{source.checksum} {source.files}".encode()).hexdigest()[:12]
    folder = cache / f"{source.package}-{stamp}"
    if not folder.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            archive = download(source, Path(scratch))
            check(source, archive)
            unpacked = Path(scratch, "unpacked")
            for name, content in members(source, archive):
                for number, pattern in enumerate(patterns):
                    if fnmatchcase(name, pattern):
                        path = unpacked / str(number) / name
                        path.parent.mkdir(parents=True, exist_ok=True)
                        path.write_bytes(content)
            if not all((unpacked / str(number)).exists() for number in range(len(patterns))):
                sys.exit(f"{source.package} has no files for one of: {source.files}")
            unpacked.rename(folder)
    return [folder / str(number) for number in range(len(patterns))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language")
    parser.add_argument("corpus", type=Path, help="the folder of real mistakes")
    parser.add_argument("cache", type=Path)
    args = parser.parse_args()
    for source in pinned(args.language):
        if source.client == "corpus":
            check(source, args.corpus / source.package)
        else:
            print(*projects(source, args.cache), sep="\n")


if __name__ == "__main__":
    main()
