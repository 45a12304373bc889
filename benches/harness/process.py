"""Running a process, and measuring its time and peak memory."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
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
    # CPU time, user and system: unlike the wall clock, it stops while other programs have the core.
    seconds: float
    wall: float
    megabytes: float
    lines: list[str]
    messages: str
    # What the program itself reported, in lines such as `parse time: 0.1 s`.
    phases: dict[str, float]

    @property
    def answers(self) -> list[str]:
        return [line.partition(" ")[0] for line in self.lines]


def _once(command: Command, status: int) -> Run:
    # Files, not pipes: a reader would compete with the program for a core.
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        _, ending, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = found = os.waitstatus_to_exitcode(ending)
        out.seek(0)
        err.seek(0)
        output, errors = out.read().decode(), err.read().decode(errors="replace")
    if found != status:
        kind = LimitError if found == LIMIT_STATUS else BenchError
        raise kind(f"status {found} from {' '.join(map(str, command))[:500]}\n{errors[-1000:]}")
    reported = re.findall(r"^(\w+) time: ([\d.]+) s$", errors, re.MULTILINE)
    phases = {name: float(value) for name, value in reported}
    return Run(usage.ru_utime + usage.ru_stime, wall, 0, output.splitlines(), errors, phases)


def _with_peak(timer: Path, command: Command, status: int) -> Run:
    # A child of this process would count Python's memory in its peak; a child of GNU time does not.
    with tempfile.NamedTemporaryFile("r") as peak:
        run = _once([timer, "--quiet", "-f", "%M", "-o", peak.name, *command], status)
        return replace(run, megabytes=int(peak.read()) * 1024 / 1e6)


def _timeless(run: Run) -> list[str]:
    """The output, but for the column of times that `idlp compare` prints."""
    return [re.sub(r" +[\d.]+ m?s$", "", line) for line in run.lines]


def _best(runs: Sequence[Run]) -> Run:
    # idlp times its phases by the wall clock. If it had to wait for a core in every run, they are
    # cut to the share of the time in which it had one.
    share = min(1, max(run.seconds / (run.phases.get("total") or run.seconds) for run in runs))
    return replace(
        runs[0],
        seconds=min(run.seconds for run in runs),
        wall=min(run.wall for run in runs),
        phases={name: share * min(run.phases[name] for run in runs) for name in runs[0].phases},
    )


def measure(
    timer: Path, commands: Sequence[Command], rounds: int, budget: float, status: int
) -> list[Run]:
    """The best run of each command. They take turns, so that a slow spell falls on all alike.

    No round is started once `budget` seconds are spent.
    """
    deadline = time.perf_counter() + budget
    series = [[_with_peak(timer, command, status)] for command in commands]
    for _ in range(rounds - 1):
        if time.perf_counter() >= deadline:
            break
        for command, runs in zip(commands, series, strict=True):
            runs.append(_once(command, status))
            if _timeless(runs[-1]) != _timeless(runs[0]):
                raise BenchError(f"two runs of {command[0]} gave different answers")
    return [_best(runs) for runs in series]


def check(who: str, found: Sequence[str], expected: Sequence[str]) -> None:
    if not expected or len(found) != len(expected):
        raise BenchError(f"{who} gave {len(found)} answers, and {len(expected)} were expected")
    for number, (got, wanted) in enumerate(zip(found, expected, strict=True), 1):
        if got != wanted:
            raise BenchError(f"answer {number} of {who} is {got}, and {wanted} was expected")
