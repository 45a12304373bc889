"""The workload that edits a large grammar in the workbench and in the language server."""

import json
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import IO, Any
from urllib.parse import urlsplit

from .bench import Bench
from .growth import LINEAR, generated
from .process import BenchError, Command, check
from .report import Figure, Growth, duration

SIZE = 20_000
# Gives a server a new text, and returns the messages about it.
Edit = Callable[[str], list[str]]
Client = Callable[[IO[bytes], IO[bytes], Path], Edit]


def _page(_: IO[bytes], output: IO[bytes], grammar: Path) -> Edit:
    address = urlsplit(output.readline().decode().strip())

    def ask(route: str, text: str) -> Any:
        request = {"edits": {grammar.name: text}, "sentence": "the n1 v1 the n2"}
        connection = HTTPConnection(address.netloc)
        headers = {"Content-Type": "application/json"}
        connection.request("POST", f"{address.path}api/{route}", json.dumps(request), headers)
        with connection.getresponse() as response:
            if response.status != 200:
                raise BenchError(f"the workbench refused: {response.read().decode()}")
            return json.load(response)

    def edit(text: str) -> list[str]:
        diagnostics = ask("check", text)["diagnostics"]
        check("the workbench", [ask("parse", text)["count"]], ["1"])
        ask("tree", text)
        return [diagnostic["message"] for diagnostic in diagnostics]

    return edit


def _editor(to_server: IO[bytes], from_server: IO[bytes], grammar: Path) -> Edit:
    def send(method: str, params: object, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        to_server.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        to_server.flush()

    def receive() -> Any:
        header = from_server.readline() + from_server.readline()
        if not header:
            raise BenchError("the language server has stopped")
        return json.loads(from_server.read(int(header.split()[1])))

    def edit(text: str) -> list[str]:
        change = {"textDocument": document, "contentChanges": [{"text": text}]}
        send("textDocument/didChange", change)
        return [diagnostic["message"] for diagnostic in receive()["params"]["diagnostics"]]

    document = {"uri": grammar.as_uri(), "version": 1, "languageId": "idlp"}
    send("initialize", {"capabilities": {}}, id=0)
    receive()
    send("initialized", {})
    send("textDocument/didOpen", {"textDocument": {**document, "text": grammar.read_text()}})
    receive()
    return edit


@contextmanager
def _server(command: Command, client: Client, grammar: Path) -> Iterator[tuple[int, Edit]]:
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere) as process:
        try:
            assert process.stdin and process.stdout
            yield process.pid, client(process.stdin, process.stdout, grammar)
        finally:
            process.kill()


def _cpu_time(pid: int) -> float:
    # The number that Linux's clock_getcpuclockid gives, which Python does not offer.
    return time.clock_gettime(~pid << 3 | 2)


def _cost(command: Command, client: Client, grammar: Path, edits: int) -> tuple[float, float]:
    """The best time of an edit, and the peak memory after all of them."""
    times = []
    with _server(command, client, grammar) as (pid, edit):
        for number in range(edits):
            start = _cpu_time(pid)
            messages = edit(f'{grammar.read_text()}\nStray{number} -> "stray"\n')
            times.append(_cpu_time(pid) - start)
            if not any(f"Stray{number}" in message for message in messages):
                raise BenchError(f"idlp {command[1]} does not warn of a rule that is never used")
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]
    return min(times), int(peak) * 1024 / 1e6


def edits(bench: Bench) -> Iterator[Growth | Figure]:
    size, number = (SIZE // 10, 2) if bench.quick else (SIZE, 5)
    # Each step of this grammar's size is a noun and a verb.
    small, large = (generated(bench, "entries.idlp", n // 2) for n in (size, 10 * size))
    alone = bench.briefly([[bench.idlp, "check", large]])[0]
    for name, client in [("workbench", _page), ("language server", _editor)]:
        costs = []
        for grammar in (small, large):
            serve: Command = ["serve", grammar, "--port", "0", "--no-open"]
            command = [bench.idlp, *(serve if client is _page else ["lsp"])]
            costs.append(_cost(command, client, grammar, number))
        (before, _), (seconds, peak) = costs
        yield Growth(f"An edit in the {name}: entries", size, before, seconds, LINEAR)
        what = f"{10 * size:,} entries, `check` → {name}"
        yield Figure(
            f"Time of an edit, {what}",
            f"{duration(alone.seconds)} → {duration(seconds)}: {seconds / alone.seconds:.2f}×",
            "at most 2×",
            seconds <= 2 * alone.seconds,
        )
        yield Figure(
            f"Memory over {number} edits, {what}",
            f"{alone.megabytes:.0f} MB → {peak:.0f} MB: {peak / alone.megabytes:.2f}×",
            "at most 2.5×",
            peak <= 2.5 * alone.megabytes,
        )
