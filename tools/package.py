#!/usr/bin/env python3
"""Build darn's packages for this system into dist/. Install each in a scratch folder, and there have it mend a file,
run samples and record a trace.

darn is compiled once, for the wheel. The other packages get that binary, and so does dist/.
Every system gets a wheel and an archive; Linux gets a .deb too, and a binary that runs on glibc 2.17.
It needs Rust and `pip install maturin`; on Linux also `pip install ziglang`, and dpkg and objdump.
The maintainer of the .deb is DEBFULLNAME and DEBEMAIL, or else git's user.name and user.email.
"""

import gzip
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from email.utils import formatdate
from pathlib import Path
from typing import Any

from licences import third_party

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "dist"
# Where pyproject.toml has maturin look for it.
THIRD_PARTY = ROOT / "LICENSE-THIRD-PARTY"
IS_LINUX, IS_WINDOWS = sys.platform == "linux", os.name == "nt"
BINARY = "darn.exe" if IS_WINDOWS else "darn"
OLDEST_GLIBC = (2, 17)
COMPLETIONS = {
    "bash": "bash-completion/completions/darn",
    "zsh": "zsh/vendor-completions/_darn",
    "fish": "fish/vendor_completions.d/darn.fish",
}
CONTROL = """Package: darn
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Depends: libc6 (>= 2.17)
Section: editors
Priority: optional
Description: terminal text editor that mends programs as you type
 On every keystroke darn finds what is broken in a program and shows the fix
 in place, and one key takes it. It is made for programming labs.
"""
CHANGELOG = """darn ({version}) unstable; urgency=medium

  * Version {version}. NEWS.gz lists what changed, and the steps to upgrade.

 -- {maintainer}  {date}
"""


def run(*command: str | Path, folder: Path = ROOT) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def find_maintainer() -> str:
    def setting(variable: str, key: str) -> str:
        return os.environ.get(variable) or run("git", "config", "--default", "", key).decode().strip()

    name, address = setting("DEBFULLNAME", "user.name"), setting("DEBEMAIL", "user.email")
    if not name or not address:
        sys.exit("The .deb needs a maintainer: set DEBFULLNAME and DEBEMAIL.")
    return f"{name} <{address}>"


def build_wheel(work: Path) -> Path:
    write(THIRD_PARTY, third_party(ROOT).encode())
    for_old_linux = ["--zig", "--compatibility", "manylinux2014"] if IS_LINUX else []
    run(sys.executable, "-m", "maturin", "build", "--release", "--locked", *for_old_linux, "--out", work / "wheel")
    return Path(shutil.copy(next((work / "wheel").glob("*.whl")), DIST))


def lay_out(wheel: Path, prefix: Path) -> None:
    """The wheel's binary with its man page, completions, manual and licences, as they lie under /usr."""
    darn = prefix / "bin" / BINARY
    with zipfile.ZipFile(wheel) as archive:
        write(darn, archive.read(next(name for name in archive.namelist() if name.endswith(f"scripts/{BINARY}"))))
        if not any(name.endswith(THIRD_PARTY.name) for name in archive.namelist()):
            sys.exit(f"{wheel.name} lacks {THIRD_PARTY.name}.")
    darn.chmod(0o755)
    write(prefix / "share/man/man1/darn.1.gz", gzip.compress(run(darn, "man-page"), mtime=0))
    for shell, place in COMPLETIONS.items():
        write(prefix / "share" / place, run(darn, "completions", shell))
    shutil.copytree(ROOT / "docs", prefix / "share/doc/darn", ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    write(prefix / "share/doc/darn/copyright", (ROOT / "LICENSE").read_bytes() + b"\n" + THIRD_PARTY.read_bytes())
    write(prefix / "share/doc/darn/NEWS.gz", gzip.compress((ROOT / "CHANGELOG.md").read_bytes(), mtime=0))


def check_linux_binary(darn: Path) -> None:
    needed = max((int(major), int(minor)) for major, minor in re.findall(rb"GLIBC_(\d+)\.(\d+)", run("objdump", "-T", darn)))
    if needed > OLDEST_GLIBC or b"no symbols" not in run("objdump", "-t", darn):
        sys.exit(f"{darn} is not stripped, or needs too new a glibc: {needed}")


def build_deb(prefix: Path, version: str, maintainer: str, work: Path) -> Path:
    architecture = run("dpkg", "--print-architecture").decode().strip()
    shutil.copytree(prefix, work / "deb/usr")
    facts = {"version": version, "architecture": architecture, "maintainer": maintainer, "date": formatdate(localtime=True)}
    write(work / "deb/DEBIAN/control", CONTROL.format(**facts).encode())
    write(work / "deb/usr/share/doc/darn/changelog.gz", gzip.compress(CHANGELOG.format(**facts).encode(), mtime=0))
    package = DIST / f"darn_{version}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zgzip", "--build", work / "deb", package)
    return package


def try_out(package: Path, darn: Path) -> None:
    def expect(job: str, is_done: bool) -> None:
        if not is_done:
            sys.exit(f"The darn of {package.name} did not {job}.")

    def records(*arguments: str) -> list[dict[str, Any]]:
        done = subprocess.run([darn, *arguments, "--format=json"], cwd=lab, input=b"4\n", stdout=subprocess.PIPE, check=False)
        return [json.loads(line) for line in done.stdout.splitlines()]

    with tempfile.TemporaryDirectory() as folder:
        lab = Path(folder)
        write(lab / "twice.py", b"n = int(input()\nprint(2 * n)\n")
        run(darn, "fix", "twice.py", folder=lab)
        expect("mend a file", (lab / "twice.py").read_bytes() == b"n = int(input())\nprint(2 * n)\n")
        for name, text in {"1.in": b"4\n", "1.out": b"8\n", "2.in": b"5\n", "2.out": b"25\n"}.items():
            write(lab / "samples" / name, text)
        verdicts = [case["verdict"] for program in records("test", "twice.py") for case in program["cases"]]
        expect("run samples", verdicts == ["passed", "wrong"])
        steps = [(step["line"], step["variables"]) for step in records("trace", "twice.py")]
        expect("record a trace", steps == [(1, {}), (2, {"n": "4"})])
    print(f"{package.name}: {package.stat().st_size / 1e6:.1f} MB; installs, mends a file, runs samples, records a trace")


def main() -> None:
    maintainer = find_maintainer() if IS_LINUX else ""
    DIST.mkdir(exist_ok=True)
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        wheel = build_wheel(work)
        run(sys.executable, "-m", "venv", work / "python")
        scripts = work / "python" / ("Scripts" if IS_WINDOWS else "bin")
        run(scripts / "pip", "install", "--quiet", "--no-index", wheel, folder=work)
        try_out(wheel, scripts / BINARY)

        version = wheel.name.split("-")[1]
        name = f"darn-{version}-{platform.system()}-{platform.machine()}".lower()
        lay_out(wheel, work / name)
        shutil.copy(work / name / "bin" / BINARY, DIST)
        archive = Path(shutil.make_archive(str(DIST / name), "zip" if IS_WINDOWS else "gztar", work, name))
        shutil.unpack_archive(archive, work / "unpacked")
        try_out(archive, work / "unpacked" / name / "bin" / BINARY)

        if IS_LINUX:
            check_linux_binary(work / name / "bin" / BINARY)
            deb = build_deb(work / name, version, maintainer, work)
            # That root has no libc6 to depend on.
            forced = "--force-depends,not-root,bad-path"
            run("dpkg", f"--root={work / 'root'}", f"--log={work / 'dpkg.log'}", forced, "--install", deb)
            try_out(deb, work / "root/usr/bin" / BINARY)


if __name__ == "__main__":
    main()
