#!/usr/bin/env python3
"""Build darn's packages for this system into dist/, install each in a scratch folder, and have it mend a file.

Every system gets a wheel and an archive; Linux gets a .deb too, and a binary that runs on glibc 2.17.
It needs Rust and `pip install maturin`; on Linux also `pip install ziglang`, and dpkg-deb and objdump.
"""

import gzip
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "dist"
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
Maintainer: The darn project
Depends: libc6 (>= 2.17)
Section: editors
Priority: optional
Description: terminal text editor that mends syntax as you type
"""


def run(*command: str | Path, folder: Path = ROOT) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def build_wheel(work: Path) -> Path:
    for_old_linux = ["--zig", "--compatibility", "manylinux2014"] if IS_LINUX else []
    run(sys.executable, "-m", "maturin", "build", "--release", "--locked", *for_old_linux, "--out", work / "wheel")
    return Path(shutil.copy(next((work / "wheel").glob("*.whl")), DIST))


def lay_out(wheel: Path, prefix: Path) -> None:
    """The wheel's binary with its man page, completions and manual, as they lie under /usr."""
    darn = prefix / "bin" / BINARY
    with zipfile.ZipFile(wheel) as archive:
        write(darn, archive.read(next(name for name in archive.namelist() if name.endswith(f"scripts/{BINARY}"))))
    darn.chmod(0o755)
    write(prefix / "share/man/man1/darn.1.gz", gzip.compress(run(darn, "man-page"), mtime=0))
    for shell, place in COMPLETIONS.items():
        write(prefix / "share" / place, run(darn, "completions", shell))
    shutil.copytree(ROOT / "docs", prefix / "share/doc/darn", ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    shutil.copy(ROOT / "LICENSE", prefix / "share/doc/darn/copyright")


def check_linux_binary(darn: Path) -> None:
    needed = max((int(major), int(minor)) for major, minor in re.findall(rb"GLIBC_(\d+)\.(\d+)", run("objdump", "-T", darn)))
    if needed > OLDEST_GLIBC or b"no symbols" not in run("objdump", "-t", darn):
        sys.exit(f"{darn} is not stripped, or needs too new a glibc: {needed}")


def build_deb(prefix: Path, version: str, work: Path) -> Path:
    architecture = run("dpkg", "--print-architecture").decode().strip()
    shutil.copytree(prefix, work / "deb/usr")
    write(work / "deb/DEBIAN/control", CONTROL.format(version=version, architecture=architecture).encode())
    package = DIST / f"darn_{version}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zgzip", "--build", work / "deb", package)
    return package


def check_mends(package: Path, darn: Path, work: Path) -> None:
    write(work / "broken.py", b"print(1\n")
    run(darn, "fix", "broken.py", folder=work)
    if (work / "broken.py").read_bytes() != b"print(1)\n":
        sys.exit(f"The darn of {package.name} did not mend a file.")
    print(f"{package.name}: {package.stat().st_size / 1e6:.1f} MB, installs and mends a file")


def main() -> None:
    DIST.mkdir(exist_ok=True)
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        wheel = build_wheel(work)
        run(sys.executable, "-m", "venv", work / "python")
        scripts = work / "python" / ("Scripts" if IS_WINDOWS else "bin")
        run(scripts / "pip", "install", "--quiet", "--no-index", wheel, folder=work)
        check_mends(wheel, scripts / BINARY, work)

        version = wheel.name.split("-")[1]
        name = f"darn-{version}-{platform.system()}-{platform.machine()}".lower()
        lay_out(wheel, work / name)
        archive = Path(shutil.make_archive(str(DIST / name), "zip" if IS_WINDOWS else "gztar", work, name))
        shutil.unpack_archive(archive, work / "unpacked")
        check_mends(archive, work / "unpacked" / name / "bin" / BINARY, work)

        if IS_LINUX:
            check_linux_binary(work / name / "bin" / BINARY)
            deb = build_deb(work / name, version, work)
            run("dpkg-deb", "--extract", deb, work / "root")
            check_mends(deb, work / "root/usr/bin" / BINARY, work)


if __name__ == "__main__":
    main()
