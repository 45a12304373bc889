"""Feature structures as mappings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from . import _native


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
    """

    __slots__ = ("_arcs", "_value")

    def __init__(self, value: _native.Features) -> None:
        self._value = value
        self._arcs = dict(value.arcs())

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
        return value.name() if value.kind() == "string" else Features(value)

    def __iter__(self) -> Iterator[str]:
        return iter(self._arcs)

    def __len__(self) -> int:
        return len(self._arcs)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Features):
            return self._value.text(True) == other._value.text(True)
        return super().__eq__(other)

    def __repr__(self) -> str:
        return self._value.text(False)
