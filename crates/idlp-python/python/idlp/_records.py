"""Plain values. Where the native module builds one, it passes the fields in order."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, TypeVar

T = TypeVar("T")


class Constituent(NamedTuple):
    """A label over a slice of the tokens."""

    label: str
    start: int
    end: int


@dataclass(frozen=True)
class Rule:
    """A rule or an entry of a grammar."""

    file: str
    line: int
    text: str
    label: str | None


@dataclass(frozen=True)
class Diagnostic:
    """A fault in a grammar. Lines and columns count from 1. It prints with an excerpt."""

    severity: Literal["error", "warning", "note"]
    file: str
    line: int
    column: int
    message: str
    help: str | None
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text.rstrip("\n")


@dataclass(frozen=True)
class Measure:
    """A row of `Grammar.measure`. The last three are in bits, and `None` where undefined."""

    position: int
    word: str
    probability: float
    log_probability: float
    surprisal: float | None
    entropy: float | None
    entropy_reduction: float | None


@dataclass(frozen=True)
class MemoryLoad:
    """What a derivation asks of a top-down parser: a row of `measure --memory`, and its picture."""

    metrics: dict[str, int]
    tenures: list[int]
    sizes: list[int]
    word_tenures: list[int]
    tree: str
    svg: str = field(repr=False)
    latex: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class Item:
    """A line of a suite. It expects a count, `"any"` for at least one parse, or nothing."""

    line: int
    sentence: str
    expected: int | float | Literal["any"] | None


@dataclass(frozen=True)
class Place:
    """A statement of a grammar."""

    file: str
    line: int


@dataclass(frozen=True)
class Cause:
    """A fault without which a sentence would parse. `kind` is a name such as `"clash"`."""

    kind: str
    message: str
    places: tuple[Place, ...]


@dataclass(frozen=True)
class Proposal:
    """An edit with which a sentence parses. `breaks` has the suite's sentences that then fail."""

    message: str
    file: str
    line: int
    removed: tuple[str, ...]
    added: tuple[str, ...]
    breaks: tuple[str, ...]


@dataclass(frozen=True)
class Mending:
    """Edits for a sentence that should parse, the best first. It prints as a report."""

    proposals: tuple[Proposal, ...]
    met_bound: bool
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@dataclass(frozen=True)
class Explanation:
    """Why a sentence has no parse, or where its parses differ. It prints as a report."""

    count: int | float
    causes: tuple[Cause, ...]
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@dataclass(frozen=True)
class Semiring(Generic[T]):
    """A way to add over trees and multiply over steps.

    `star(a)` is the series 1 + a + a² + …. Only cycles need it, and then `times` must commute.
    """

    zero: T
    one: T
    plus: Callable[[T, T], T]
    times: Callable[[T, T], T]
    star: Callable[[T], T] | None = None


@dataclass(frozen=True, eq=False)
class Arrays:
    """A graph as NumPy arrays: the first four by node, the next five by step. -1 is for none."""

    start: Any
    end: Any
    kind: Any
    category: Any
    node: Any
    left: Any
    right: Any
    key: Any
    log_weight: Any
    categories: list[str]
    keys: list[str]
