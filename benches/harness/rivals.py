"""Running the peers. A peer's result comes back only if its answers are the expected ones."""

import re
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from . import install
from .bench import Bench, Item
from .process import BenchError, Command, Run, check
from .report import Peer

EARLEY_MODES = """\
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint rule(+,+), word(+,+,+), start(+), size(+), item(+,+,+,+,+), accept/0."""


def _counting(bench: Bench, name: str, command: Command, items: Sequence[Item]) -> Run:
    run = bench.measure([*command, bench.write("peer.txt", (item.sentence for item in items))])
    check(name, run.answers, [item.parses for item in items])
    return run


def nltk(bench: Bench, grammar: Path, items: Sequence[Item], size: int | None) -> Peer:
    """With a `size`, parses the middle sentence of each of that many bands of length."""
    name = f"NLTK {install.NLTK_VERSION}"
    command = [install.nltk(), install.PEERS / "nltk_count.py", grammar]
    if size is None:
        run = _counting(bench, name, command, items)
        return Peer(name, run.seconds, run.megabytes, "counts")
    ranked = sorted(items, key=lambda item: len(item.sentence.split()))
    sample = [ranked[(2 * band + 1) * len(items) // (2 * size)] for band in range(size)]
    run = _counting(bench, name, command, sample)
    seconds = run.seconds + run.phases["parse"] * (len(items) / size - 1)
    return Peer(f"{name}, scaled from {size} sentences", seconds, run.megabytes, "counts of sample")


def _numbered(bench: Bench, grammar: Path, items: Sequence[Item]) -> tuple[Path, Path]:
    """A `.cfg` grammar and sentences with numbers for symbols.

    The grammar's first line is the number of symbols, and each other is a mother and its
    daughters. The start is 0. An unknown word is `?`.
    """
    text = grammar.read_text("latin-1")
    numbers = {re.findall(r"^%start (\S+)", text, re.MULTILINE)[-1]: 0}

    def number(symbol: str) -> str:
        key = f'"{symbol[1:-1]}"' if symbol[0] == "'" else symbol
        return str(numbers.setdefault(key, len(numbers)))

    rules: list[list[str]] = []
    for mother, right in re.findall(r"^([^#\s]\S*) ->(.*)", text, re.MULTILINE):
        for symbol in ["|", *re.findall(r""""[^"]*"|'[^']*'|\||[^\s|]+""", right)]:
            if symbol == "|":
                rules.append([number(mother)])
            else:
                rules[-1].append(number(symbol))
    lines = [str(len(numbers)), *dict.fromkeys(" ".join(rule) for rule in rules)]
    sentences = (
        " ".join(str(numbers.get(f'"{word}"', "?")) for word in item.sentence.split())
        for item in items
    )
    return bench.write("rules.txt", lines), bench.write("tokens.txt", sentences)


def marpa(bench: Bench, grammar: Path, items: Sequence[Item]) -> Peer:
    files = _numbered(bench, grammar, items)
    run = bench.measure([install.marpa(), install.PEERS / "marpa.pl", *files])
    check("Marpa", run.answers, ["no" if item.parses == "0" else "yes" for item in items])
    return Peer("Marpa::R2", run.seconds, run.megabytes, "acceptance")


def gearley(bench: Bench, grammar: Path, items: Sequence[Item]) -> Peer:
    run = bench.measure([install.gearley(), *_numbered(bench, grammar, items)])
    check("gearley", run.answers, [item.parses for item in items])
    name = f"gearley 0.0.4, after {run.phases['load']:.1f} s of preparation"
    return Peer(name, run.phases["parse"], run.megabytes, "counts")


def minimalist(bench: Bench, grammar: Path, items: Sequence[Item]) -> Peer:
    name = "plain Python chart parser"
    run = _counting(bench, name, [sys.executable, install.PEERS / "mg_chart.py", grammar], items)
    return Peer(name, run.seconds, run.megabytes, "counts")


@cache
def swi_earley(bench: Bench, optimised: bool) -> Run:
    """`earley.long.query`; the lines are the final store."""
    text = (bench.corpora / "chr/earley.chr").read_text("utf-8")
    if optimised:
        text, found = re.subn(r"^:- chr_constraint .*", EARLEY_MODES, text, flags=re.MULTILINE)
        if found != 1:
            raise BenchError("earley.chr should have one chr_constraint declaration")
    program = bench.write("earley.pl", [text])
    query = bench.corpora / "chr/earley.long.query"
    flags = ["-O"] if optimised else []
    command: Command = [install.swipl(), *flags, install.PEERS / "chr_query.pl", "--"]
    return bench.measure([*command, program, query], patience=2)
