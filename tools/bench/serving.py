"""The benchmark's section for `darn lsp`."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import IO, Any

from inputs import Input, Program
from tables import Plan, survey

REQUESTS = "definition references hover completion signatureHelp rename documentSymbol codeAction".split()


class Client:
    def __init__(self, to_server: IO[bytes], from_server: IO[bytes]) -> None:
        self.to_server, self.from_server = to_server, from_server

    def send(self, method: str, params: object, is_request: bool) -> float:
        """The seconds until a request's answer, or else until the next diagnostics."""
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params} | ({"id": 1} if is_request else {}))
        start = time.perf_counter()
        self.to_server.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        self.to_server.flush()
        while True:
            length = self.from_server.readline().partition(b":")[2]
            if not length:
                sys.exit(f"the server ended during {method}")
            answer = self.from_server.read(2 + int(length))
            seconds = time.perf_counter() - start
            message: dict[str, Any] = json.loads(answer)
            # -32803 is a refusal, as of a renaming in a language whose names darn does not follow.
            if message.get("error", {"code": -32803})["code"] != -32803:
                sys.exit(f"{method} failed: {message}")
            if ("id" in message) == is_request:
                return seconds


def lsp(plan: Plan) -> None:
    def measure(_: Program, given: Input) -> dict[str, float]:
        pipe = subprocess.PIPE
        with tempfile.TemporaryDirectory() as folder, subprocess.Popen([plan.darn, "lsp"], stdin=pipe, stdout=pipe) as server:
            assert server.stdin and server.stdout
            client, uri = Client(server.stdin, server.stdout), given.write(Path(folder)).as_uri()
            client.send("initialize", {"capabilities": {}}, True)
            opened = {"uri": uri, "languageId": "", "version": 1, "text": given.text}
            times = {"didOpen": client.send("textDocument/didOpen", {"textDocument": opened}, False)}
            rows = given.text.splitlines(keepends=True)
            for request in REQUESTS:
                in_call = rows[given.line].find("(", given.column) + 1 if request == "signatureHelp" else 0
                position = {"line": given.line, "character": in_call or given.column}
                params = {"textDocument": {"uri": uri}, "position": position, "newName": "limit_of", "context": {}}
                whole = {"start": {"line": 0, "character": 0}, "end": {"line": len(rows), "character": 0}}
                times[request] = client.send(f"textDocument/{request}", params | {"range": whole}, True)
            rows[given.line] = rows[given.line][: given.column] + "x" + rows[given.line][given.column :]
            changed = {"textDocument": {"uri": uri, "version": 2}, "contentChanges": [{"text": "".join(rows)}]}
            times["didChange"] = client.send("textDocument/didChange", changed, False)
            server.kill()
        return times

    survey(plan, "Time until the answer or the diagnostics, in ms", measure)
