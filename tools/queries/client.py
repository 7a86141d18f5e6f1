"""A client of `darn lsp` that can do all that a rename may ask."""

import json
import subprocess
import time
from pathlib import Path
from typing import Any

EDITS = {"documentChanges": True, "resourceOperations": ["rename"], "changeAnnotationSupport": {}}


class Client:
    def __init__(self, darn: str) -> None:
        self.server = subprocess.Popen([darn, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.seconds = 0.0
        self.ask("initialize", {"capabilities": {"workspace": {"workspaceEdit": EDITS}}})

    def send(self, **message: Any) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def hear(self) -> Any:
        assert self.server.stdout
        length = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(length))

    def ask(self, method: str, params: Any) -> Any:
        start = time.perf_counter()
        self.send(id=1, method=method, params=params)
        while "id" not in (reply := self.hear()):
            pass
        self.seconds = time.perf_counter() - start
        return reply

    def ask_at(self, method: str, path: Path, text: str, offset: int, **more: Any) -> Any:
        """Opens a document, asks once it has been checked, and closes it."""
        name, before = {"uri": path.as_uri()}, text[:offset]
        self.send(method="textDocument/didOpen", params={"textDocument": {**name, "languageId": "", "version": 1, "text": text}})
        while "version" not in self.hear()["params"]:
            pass
        position = {"line": before.count("\n"), "character": len(before.rpartition("\n")[2].encode("utf-16-le")) // 2}
        reply = self.ask(f"textDocument/{method}", {"textDocument": name, "position": position, **more})
        self.send(method="textDocument/didClose", params={"textDocument": name})
        return reply


def edited(text: str, edits: list[Any]) -> str:
    """Each edit lies within one line."""
    lines = [line.encode("utf-16-le") for line in text.split("\n")]
    for edit in reversed(edits):
        start, end = edit["range"]["start"], edit["range"]["end"]
        line = lines[start["line"]]
        lines[start["line"]] = line[: 2 * start["character"]] + edit["newText"].encode("utf-16-le") + line[2 * end["character"] :]
    return "\n".join(line.decode("utf-16-le") for line in lines)
