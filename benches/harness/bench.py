"""What all workloads share: the binary, the corpora and a scratch folder."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple

from . import install
from .process import Command, Run, check, measure

_INPUTS = count()


class Item(NamedTuple):
    parses: str
    sentence: str


@dataclass(frozen=True)
class Bench:
    idlp: Path
    baseline: Path | None
    corpora: Path
    scratch: Path
    quick: bool
    peers: bool

    def suite(self, name: str) -> list[Item]:
        # Some suites have Latin-1 in their comments.
        lines = (self.corpora / name).read_text("utf-8", errors="replace").split("\n")
        items = (line.partition(":") for line in lines if line.strip() and line[0] != "#")
        return [Item(parses.strip(), sentence.strip()) for parses, _, sentence in items]

    def write(self, name: str, lines: Iterable[str]) -> Path:
        path = self.scratch / name
        path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
        return path

    def in_turns(self, commands: Sequence[Command], patience: int = 1) -> list[Run]:
        """The best run of each. `patience` multiplies the runs, and 0 leaves just one."""
        rounds, budget = (3, 0.3) if self.quick else (7, 2.0)
        budget *= patience * len(commands)
        return measure(install.gnu_time(), commands, rounds * patience, budget, 0)

    def measure(self, command: Command, patience: int = 1) -> Run:
        return self.in_turns([command], patience)[0]

    def briefly(self, commands: Sequence[Command], status: int = 0) -> list[Run]:
        """As `in_turns`, for work of which there is much."""
        return measure(install.gnu_time(), commands, 1 if self.quick else 3, 1.5, status)

    def counting(self, grammar: Path, sentences: Iterable[str], jobs: int = 1) -> Command:
        """The command that prints idlp's counts."""
        source = self.write(f"input{next(_INPUTS)}.txt", sentences)
        flags = ["--count", "--stats", "--jobs", str(jobs)]
        return [self.idlp, "parse", grammar, "--input", source, *flags]

    def parse_in_turns(self, *batches: tuple[Path, Sequence[Item]]) -> list[Run]:
        """idlp on one thread, checked against the expected counts."""
        runs = self.in_turns(
            [self.counting(path, (item.sentence for item in items)) for path, items in batches]
        )
        for run, (_, items) in zip(runs, batches, strict=True):
            check("idlp", run.answers, [item.parses for item in items])
        return runs

    def parse(self, grammar: Path, items: Sequence[Item]) -> Run:
        return self.parse_in_turns((grammar, items))[0]
