"""Results, their verdicts, and the tables that show them."""

import os
import platform
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .process import BenchError

NOTHING = "-"


@dataclass(frozen=True)
class Peer:
    name: str
    seconds: float
    megabytes: float | None
    # Which of its answers were compared with idlp's.
    checked: str


@dataclass(frozen=True)
class Times:
    """The target of being this many times as fast as the peer."""

    ratio: float


@dataclass(frozen=True)
class Within:
    """The target of a fixed time."""

    seconds: float


@dataclass(frozen=True)
class Race:
    work: str
    seconds: float
    megabytes: float
    peer: Peer | None
    target: Times | Within | None

    def cells(self) -> list[str]:
        peer = [NOTHING] * 4 + ["expected answers"]
        ratio = None
        if self.peer:
            ratio = self.peer.seconds / self.seconds
            shown = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"
            cost = [duration(self.peer.seconds), _memory(self.peer.megabytes)]
            peer = [self.peer.name, *cost, shown, self.peer.checked]
        match self.target:
            case Within(limit):
                target = [duration(limit), _verdict(self.seconds <= limit)]
            case Times(least):
                target = [f"{least:,}×", NOTHING if ratio is None else _verdict(ratio >= least)]
            case None:
                target = [NOTHING, NOTHING]
        return [self.work, duration(self.seconds), _memory(self.megabytes), *peer, *target]


@dataclass(frozen=True)
class Figure:
    what: str
    measured: str
    target: str
    met: bool

    def cells(self) -> list[str]:
        return [self.what, self.measured, self.target, _verdict(self.met)]


@dataclass(frozen=True)
class Gain:
    """The same work by another idlp binary and by this one."""

    work: str
    baseline: float
    seconds: float
    least: float | None

    def cells(self) -> list[str]:
        ratio = self.baseline / self.seconds
        target = [f"{self.least}×", _verdict(ratio >= self.least)] if self.least else [NOTHING] * 2
        times = [duration(self.baseline), duration(self.seconds)]
        return [self.work, *times, f"{ratio:.2f}×", *target]


@dataclass(frozen=True)
class Growth:
    """The same command at one and ten times a size."""

    work: str
    size: int
    small: float
    large: float
    most: float

    def cells(self) -> list[str]:
        ratio = self.large / self.small
        times = [duration(self.small), duration(self.large)]
        target = [f"{self.most}×", _verdict(ratio <= self.most)]
        return [self.work, f"{self.size:,}", *times, f"{ratio:.1f}×", *target]


Row = Race | Figure | Gain | Growth

# The table for each kind of row: its place in docs/performance.md, and its header.
TABLES = {
    Race: ("speed", "Work|idlp|Peak|Peer|Its time|Its peak|Ratio|Checked|Target|Result"),
    Gain: ("baseline", "Work|Baseline|idlp|Ratio|At least|Result"),
    Figure: ("scaling", "Property|Measured|Target|Result"),
    Growth: ("growth", "Work, and what grows|Size|Time|At ten times|Ratio|At most|Result"),
}


def duration(seconds: float) -> str:
    if seconds >= 100:
        return f"{seconds:,.0f} s"
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def _memory(megabytes: float | None) -> str:
    return NOTHING if megabytes is None else f"{megabytes:,.0f} MB"


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def _table(header: str, rows: list[list[str]], markdown: bool) -> str:
    if not rows:
        return ""
    names = header.split("|")
    if markdown:
        return "\n".join(f"| {' | '.join(row)} |" for row in [names, ["---"] * len(names), *rows])
    widths = [max(map(len, column)) for column in zip(names, *rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in [names, *rows])


def machine(idlp: Path) -> str:
    version = subprocess.run([idlp, "--version"], capture_output=True, text=True, check=False)
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    return (
        f"{version.stdout.strip()} on {models[0] if models else platform.machine()}, "
        f"{len(os.sched_getaffinity(0))} cores, {memory:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}. Load average at the start: {os.getloadavg()[0]:.1f}."
    )


def sections(hardware: str, rows: Sequence[Row], markdown: bool) -> dict[str, str]:
    parts = {"hardware": hardware}
    for kind, (name, header) in TABLES.items():
        parts[name] = _table(header, [row.cells() for row in rows if type(row) is kind], markdown)
    return parts


def update(page: Path, parts: dict[str, str]) -> None:
    """Replaces what stands between `<!-- NAME -->` and `<!-- /NAME -->`."""
    text = page.read_text("utf-8")
    for name, body in parts.items():
        before, opening, rest = text.partition(f"<!-- {name} -->")
        _, closing, after = rest.partition(f"<!-- /{name} -->")
        if not closing:
            raise BenchError(f"{page} has no place marked for {name}")
        text = f"{before}{opening}\n\n{body}\n\n{closing}{after}"
    draft = page.with_suffix(".new")
    draft.write_text(text, "utf-8")
    draft.replace(page)
