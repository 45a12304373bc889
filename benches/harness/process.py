"""Running a process, and measuring its time and peak memory."""

import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

# idlp's exit status when a sentence meets a limit.
LIMIT_STATUS = 3


class BenchError(Exception):
    """A program could not be installed or run, or its answers were wrong."""


class LimitError(BenchError):
    """idlp gave up on a sentence."""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    lines: list[str]
    # What the program itself reported, in lines such as `parse time: 0.1 s`.
    phases: dict[str, float]

    @property
    def answers(self) -> list[str]:
        return [line.partition(" ")[0] for line in self.lines]


def _once(command: Command) -> tuple[float, str, dict[str, float]]:
    # Files, not pipes: a reader would compete with the program for a core.
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        output, errors = out.read().decode(), err.read().decode(errors="replace")
    if status != 0:
        kind = LimitError if status == LIMIT_STATUS else BenchError
        raise kind(f"status {status} from {' '.join(map(str, command))}\n{errors[-1000:]}")
    phases = re.findall(r"^(\w+) time: ([\d.]+) s$", errors, re.MULTILINE)
    return seconds, output, {name: float(value) for name, value in phases}


def measure(timer: Path, command: Command, runs: int, budget: float) -> Run:
    """The best of up to `runs` runs; no more are started once `budget` seconds are spent."""
    # A child of this process would count Python's memory in its peak; a child of GNU time does not.
    with tempfile.NamedTemporaryFile("r") as peak:
        best, output, phases = _once([timer, "-f", "%M", "-o", peak.name, *command])
        megabytes = int(peak.read()) * 1024 / 1e6
    spent = best
    for _ in range(runs - 1):
        if spent >= budget:
            break
        seconds, again, more = _once(command)
        if again != output:
            raise BenchError(f"two runs of {command[0]} gave different answers")
        spent += seconds
        best = min(best, seconds)
        phases = {name: min(value, more[name]) for name, value in phases.items()}
    return Run(best, megabytes, output.splitlines(), phases)


def check(who: str, found: Sequence[str], expected: Sequence[str]) -> None:
    if not expected or len(found) != len(expected):
        raise BenchError(f"{who} gave {len(found)} answers, and {len(expected)} were expected")
    for number, (got, wanted) in enumerate(zip(found, expected, strict=True), 1):
        if got != wanted:
            raise BenchError(f"answer {number} of {who} is {got}, and {wanted} was expected")
