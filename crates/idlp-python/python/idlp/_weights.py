"""Weights for the rules of a grammar."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from typing import Any

from . import _native


class Weights(Mapping[str, float]):
    """The weight of each rule, by its name. `str` gives the text of a weights file.

    The name of a minimalist rule is its four cells, with tabs between them.
    """

    __slots__ = ("_by_rule", "_weights")

    def __init__(self, weights: Mapping[str, float]) -> None:
        if not isinstance(weights, Mapping):
            raise TypeError(f"expected a mapping of rules to weights, not {type(weights).__name__}")
        is_minimalist = any("\t" in rule for rule in weights)
        lines = ["weight\tstate\toperation\tfirst\tsecond" if is_minimalist else "weight\trule"]
        for rule, weight in weights.items():
            cells = ('"' + cell.replace('"', '""') + '"' for cell in rule.split("\t"))
            lines.append("\t".join([repr(float(weight)), *cells]))
        self._hold(_native.Weights.from_text("\n".join(lines) + "\n"))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Weights:
        """Reads a weights file."""
        return cls._of(_native.Weights.load(os.fspath(path)))

    @classmethod
    def from_string(cls, text: str) -> Weights:
        """Reads the text of a weights file."""
        return cls._of(_native.Weights.from_text(text))

    @classmethod
    def _of(cls, native: _native.Weights) -> Weights:
        weights = cls.__new__(cls)
        weights._hold(native)
        return weights

    def _hold(self, native: _native.Weights) -> None:
        self._weights, self._by_rule = native, dict(native.rows())

    def __getitem__(self, rule: str) -> float:
        return self._by_rule[rule]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_rule)

    def __len__(self) -> int:
        return len(self._by_rule)

    def __str__(self) -> str:
        return self._weights.text()

    def __repr__(self) -> str:
        return f"Weights({self._by_rule!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Weights.from_string, (str(self),)
