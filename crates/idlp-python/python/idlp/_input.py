"""Inputs that stand for many strings."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from . import _native
from ._arguments import tokens_of


class Input:
    """A set of strings, which `Grammar.parse` parses into one forest.

    It can be pickled, unless it was loaded from a file.
    """

    __slots__ = ("_argument", "_input", "_maker")
    _input: _native.Input
    _maker: str
    _argument: str | list[str]

    def __init__(self) -> None:
        raise TypeError("use Input.pattern, Input.prefix, Input.lattice or Input.load_lattice")

    @classmethod
    def _of(cls, maker: str, argument: str | list[str]) -> Input:
        new = cls.__new__(cls)
        new._input = getattr(_native.Input, maker)(argument)
        new._maker, new._argument = maker, argument
        return new

    @classmethod
    def pattern(cls, text: str) -> Input:
        """Every string that fits a pattern with `_`, `...`, `(a | b c |)` and `[NP the dog]`."""
        return cls._of("pattern", text)

    @classmethod
    def prefix(cls, tokens: Sequence[str]) -> Input:
        """Every sentence that begins with these tokens. A string is split at white space."""
        return cls._of("prefix", tokens.split() if isinstance(tokens, str) else tokens_of(tokens))

    @classmethod
    def lattice(cls, text: str) -> Input:
        """Every path of an acceptor in OpenFst's text format."""
        if not isinstance(text, str):
            lines = "`from to word [cost]` and `state [cost]`"
            raise TypeError(f"a lattice is a str with lines {lines}, not {type(text).__name__}")
        return cls._of("lattice", text)

    @classmethod
    def load_lattice(cls, path: str | os.PathLike[str]) -> Input:
        """The lattice in a file."""
        return cls._of("load_lattice", os.fspath(path))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._maker == "load_lattice":
            raise TypeError("a lattice from a file cannot be pickled; use Input.lattice(text)")
        return getattr(Input, self._maker), (self._argument,)
