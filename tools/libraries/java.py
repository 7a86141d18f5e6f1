#!/usr/bin/env python3
"""Prints grammars/java/library.txt. Give it the folder of the newest JDK, which must have its lib/src.zip."""

import subprocess
import sys
from pathlib import Path

HEADING = """\
# Written by tools/libraries/java.py from the public classes of OpenJDK {version} (Oracle and others; GPL 2 with the
# Classpath Exception). It has their names and signatures, and none of their code or comments.
# `const` is `final`. As type arguments, `const T` is `? extends T`, and `T&` is `? super T`.
# A name with no package is of the module's own package, or of java.lang."""

# The packages that beginners use. The classes of any other are `rare`.
USUAL = """java.lang java.util java.io java.math java.util.function java.util.stream java.util.regex java.text java.time
java.time.format java.time.temporal java.nio.file java.nio.charset java.util.concurrent java.util.concurrent.atomic
java.util.concurrent.locks javax.swing java.awt java.awt.event java.awt.geom javax.swing.event javax.swing.border
java.net""".split()
# These have their members too. Any other package has only the names of its classes.
FURTHER = """java.lang.annotation java.lang.reflect java.lang.ref java.lang.constant java.nio java.nio.file.attribute
java.time.chrono java.util.random java.awt.image javax.swing.table javax.swing.text javax.accessibility""".split()

ARRAY = """\
rare class `[]`<T> : java.lang.Cloneable, java.io.Serializable
\tconst var length: int
\tfn clone() -> T[]
"""


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    java, lister = Path(sys.argv[1], "bin", "java"), Path(__file__).with_name("JavaLibrary.java")
    command = [str(java), str(lister), ",".join(USUAL), ",".join(FURTHER)]
    version, *sections = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split("module ")
    modules = {"array": ARRAY} | dict(section.split("\n", 1) for section in sections)
    for name in list(modules):
        while "." in name:
            name = name.rpartition(".")[0]
            modules.setdefault(name, "")
    # Older JDKs, which labs still use, have these.
    modules["java.lang.Thread"] += "\trare fn suspend() -> void\n\trare fn resume() -> void\n"
    # Other libraries put their packages here too.
    modules["javax"] = "open\n"
    print(HEADING.format(version=version.strip()))
    for name in sorted(modules):
        print(f"module {name}\n{modules[name]}", end="")


if __name__ == "__main__":
    main()
