"""Ctrl-C ends the call, and the work behind it, and leaves the grammar usable."""

import signal
import subprocess
import sys
import time

import pytest

SCRIPT = """
import math, signal, time
from idlp import Grammar

signal.signal(signal.SIGINT, signal.default_int_handler)
grammar = Grammar.from_string("S -> S S | 'a'", "cfg")
growing = Grammar.from_string("S -> A 'b' B\\nA[F=[G=?x]] -> A[F=?x]\\nA[F=1] ->\\nB ->", "fcfg")
long = "a " * 3000
limits = dict(timeout=math.inf, max_edges=10**9, max_memory=2**31)
try:
    print("ready", flush=True)
    {call}
except KeyboardInterrupt:
    is_busy = True
    while is_busy:
        before = time.process_time()
        time.sleep(0.2)
        is_busy = time.process_time() - before > 0.005
    print("stopped", grammar.parse("a a a").count)
"""


@pytest.mark.parametrize(
    "call",
    [
        "grammar.parse(long, **limits)",
        "grammar.parse_many([long] * 1000, threads=2, on_limit='return', **limits)",
        "grammar.explain(long, **limits)",
        "list(growing.generate(5, **limits))",
        "list(growing.generate_random(5, **limits))",
    ],
)
def test_ctrl_c(call: str) -> None:
    command = [sys.executable, "-c", SCRIPT.format(call=call)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "ready\n"
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=15)[0] == "stopped 2\n"
        finally:
            child.kill()
