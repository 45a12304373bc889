"""What all workloads share: the binary, the corpora and a scratch folder."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from . import install
from .process import Command, Run, check, measure


class Item(NamedTuple):
    parses: str
    sentence: str


@dataclass(frozen=True)
class Bench:
    idlp: Path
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

    def measure(self, command: Command, patience: float = 1) -> Run:
        runs, budget = (3, 0.3) if self.quick else (7, 2.0)
        return measure(install.gnu_time(), command, runs, budget * patience)

    def batch(
        self, grammar: Path, sentences: Iterable[str], jobs: int = 1, patience: float = 1
    ) -> Run:
        """idlp's counts."""
        source = self.write("input.txt", sentences)
        flags = ["--count", "--stats", "--jobs", str(jobs)]
        return self.measure([self.idlp, "parse", grammar, "--input", source, *flags], patience)

    def parse(self, grammar: Path, items: Sequence[Item]) -> Run:
        """idlp on one thread, checked against the expected counts."""
        run = self.batch(grammar, (item.sentence for item in items))
        check("idlp", run.answers, [item.parses for item in items])
        return run
