"""Python imports this as it starts. It restores the path, and runs again only after an uncaught exception."""

import atexit
import os
import sys

FOLDER = os.path.dirname(__file__)


def load(name: str) -> "dict[str, object]":
    """Runs a file beside this one. `import` could find a file of the user's instead."""
    names: "dict[str, object]" = {"__name__": name}
    with open(os.path.join(FOLDER, name + ".py"), encoding="utf-8") as file:
        exec(file.read(), names)
    return names


def write_values() -> None:
    error = getattr(sys, "last_value", None)
    if error is None:
        return
    try:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000))
        record, show = load("darn_values")["record"], load("show")["show"]
        if callable(record):
            with open(os.path.join(FOLDER, "values"), "w", encoding="utf-8", errors="replace") as file:
                file.write(record(error, show))
    except BaseException:
        # The crash is then explained without its values. Nothing may be added to the program's output.
        pass


def step_aside() -> None:
    """Leaves the path and the environment as they would have been, and runs the `sitecustomize` that this one hides."""
    sys.path[:] = [folder for folder in sys.path if folder != FOLDER]
    sys.path_importer_cache.pop(FOLDER, None)
    given = os.environ.pop("PYTHONPATH", "").split(os.pathsep)
    others = [folder for folder in given if folder != FOLDER]
    if others:
        os.environ["PYTHONPATH"] = os.pathsep.join(others)
    this = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError as error:
        if error.name != __name__:
            raise
    finally:
        sys.modules.setdefault(__name__, this)


atexit.register(write_values)
step_aside()
