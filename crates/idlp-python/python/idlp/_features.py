"""Feature structures as values and mappings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, Protocol

from . import _native
from ._errors import Error


class Origin(Protocol):
    """What forests, trees and feature structures need of their grammar."""

    _notation: str
    _is_typed: bool

    def features(self, text: str) -> Features: ...


class UnificationError(Error):
    """Two feature structures do not unify: at `path` one has `left`, and the other `right`.

    `path` is empty at the top, and `None` if the result would contain itself.
    """

    def __init__(self, message: str, path: str | None, left: Features, right: Features) -> None:
        super().__init__(message, path, left, right)
        self.path = path
        self.left = left
        self.right = right

    def __str__(self) -> str:
        return str(self.args[0])


def atom(name: str) -> str | int | bool:
    """The Python value of an atom that is not a quoted string."""
    if name in ("+", "-"):
        return name == "+"
    # A typed grammar may have both `1` and `01`.
    return int(name) if re.fullmatch("0|-?[1-9][0-9]{0,999}", name) else name


class Features(Mapping[str, Any]):
    """A read-only feature structure. A key is a feature, or a path such as `"AGR.NUM"`.

    `+` and `-` are `True` and `False`, numbers are `int`, and other atoms, strings and logic are
    `str`. Any other value is a `Features`, which is empty if nothing is known about it.

    It can be hashed and pickled. Two are equal if they have the same types, features and sharing.
    """

    __slots__ = ("_arcs", "_types", "_value")

    def __init__(self, value: _native.Features, grammar: Origin | None = None) -> None:
        self._value = value
        self._arcs = dict(value.arcs())
        self._types = grammar if grammar and grammar._is_typed else None

    @classmethod
    def from_string(cls, text: str) -> Features:
        """Reads the `.idlp` notation without types. `Grammar.features` reads it under types."""
        return cls(_native.Features.from_text(text))

    def to_string(self) -> str:
        """All of it, as text that reads back as an equal value."""
        return self._value.to_text()

    def unify(self, other: Features) -> Features:
        """The information of both, under the types of either. It may raise `UnificationError`."""
        result = self._value.unify(_operand(other))
        types = self._types or other._types
        if isinstance(result, tuple):
            message, path, left, right = result
            raise UnificationError(message, path, Features(left, types), Features(right, types))
        return Features(result, types)

    def subsumes(self, other: Features) -> bool:
        """Whether `other` has all the information of this one, its sharing included."""
        return self._value.subsumes(_operand(other))

    @property
    def name(self) -> str:
        """The category or type. It is empty if there is none."""
        return self._value.name()

    def __getitem__(self, key: str) -> Any:
        if not isinstance(key, str):
            raise KeyError(key)
        value = self._arcs.get(key)
        if value is None:
            value = self._value
            for feature in key.split("."):
                value = dict(value.arcs()).get(feature)
                if value is None:
                    raise KeyError(key)
        if value.kind() == "atom":
            return atom(value.name())
        return value.name() if value.kind() == "string" else Features(value, self._types)

    def __iter__(self) -> Iterator[str]:
        return iter(self._arcs)

    def __len__(self) -> int:
        return len(self._arcs)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Features):
            return self.to_string() == other.to_string()
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self.to_string())

    def __reduce__(self) -> tuple[Any, ...]:
        return self._types.features if self._types else Features.from_string, (self.to_string(),)

    def __repr__(self) -> str:
        return self._value.text()


def _operand(value: Features) -> _native.Features:
    if not isinstance(value, Features):
        raise TypeError(f"expected Features, not {type(value).__name__}; use Features.from_string")
    return value._value
