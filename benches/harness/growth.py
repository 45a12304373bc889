"""The workload that runs each command at one and ten times a size. `growth.toml` lists the work."""

import re
import shlex
import shutil
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NotRequired, TypedDict, cast

from . import install
from .bench import Bench
from .process import BenchError, Command
from .report import Growth

# Ten, and half as much again for sorting and for tables that outgrow the processor's caches.
LINEAR = 15


class Case(TypedDict):
    work: str
    size: int
    run: str
    # A regular expression that the output or the messages must hold.
    answer: str
    status: NotRequired[int]


class Plan(TypedDict):
    cases: list[Case]
    files: dict[str, str]


@cache
def _plan() -> Plan:
    return cast(Plan, tomllib.loads((install.ROOT / "benches/growth.toml").read_text("utf-8")))


def _expand(template: str, size: int) -> str:
    def repeated(match: re.Match[str]) -> str:
        part = match[match.lastindex or 0]
        return "".join(
            part.replace("%i", str(i)).replace("%p", str(i - 1)).replace("%h", str(i // 2))
            for i in range(1, size + 1)
        )

    text = template.replace("%n", str(size)).replace("%r", f"{1 / size:.12f}")
    text = re.sub(r"(?s)«(.*?)»", repeated, text)
    return re.sub(r"(?m)^.*%i.*\n", repeated, text)


def generated(bench: Bench, name: str, size: int) -> Path:
    """This file at this size, with those that it names, in a copy of the example grammars."""
    folder, files = bench.scratch / f"size{size}", _plan()["files"]
    if not folder.exists():
        shutil.copytree(install.ROOT / "grammars", folder)
    path = folder / name
    if name in files:
        # A template that has an example's name adds to the example.
        example = install.ROOT / "grammars" / name
        start = example.read_text("utf-8") if example.exists() else ""
        path.write_text(start + _expand(files[name], size), "utf-8")
        for other in files.keys() - {name}:
            if f'"{Path(other).name}"' in start + files[name] or _same_grammar(name, other):
                generated(bench, other, size)
    return path


def _same_grammar(name: str, other: str) -> bool:
    return name.endswith("/config.tdl") and Path(name).parent == Path(other).parent


def command(bench: Bench, case: Case, size: int) -> Command:
    def argument(word: str) -> str | Path:
        is_file = word in _plan()["files"] or (install.ROOT / "grammars" / word).is_file()
        return generated(bench, word, size) if is_file else _expand(word, size)

    return [bench.idlp, *map(argument, shlex.split(case["run"]))]


def grown(bench: Bench, case: Case) -> Growth:
    sizes = (case["size"], 10 * case["size"])
    commands = [command(bench, case, size) for size in sizes]
    runs = bench.briefly(commands, case.get("status", 0))
    for size, run in zip(sizes, runs, strict=True):
        answer = _expand(case["answer"], size)
        texts = ("\n".join(run.lines), run.messages)
        if not any(re.search(answer, text, re.MULTILINE) for text in texts):
            raise BenchError(f"`idlp {case['run']}` at size {size} does not print /{answer}/")
    return Growth(case["work"], case["size"], runs[0].seconds, runs[1].seconds, LINEAR)


def commands(bench: Bench) -> Iterator[Growth]:
    return (grown(bench, case) for case in _plan()["cases"])
