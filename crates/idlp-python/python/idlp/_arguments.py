"""Checks on arguments that Python would iterate over, but not as the caller meant."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

T = TypeVar("T")


def items(given: Iterable[T], wanted: str) -> list[T]:
    """Refuses a string, which would give its letters, and a mapping, which would give its keys."""
    if isinstance(given, str | bytes | bytearray | Mapping):
        raise _unfit(given, wanted)
    try:
        iterator = iter(given)
    except TypeError:
        raise _unfit(given, wanted) from None
    return list(iterator)


def in_order(given: Iterable[T], wanted: str) -> list[T]:
    """Refuses a set too."""
    if isinstance(given, set | frozenset):
        raise _unfit(given, wanted)
    return items(given, wanted)


def tokens_of(given: Iterable[str]) -> list[str]:
    """The tokens of a sentence that is no string."""
    tokens = in_order(given, "a sentence, as a str or a list of tokens")
    for token in tokens:
        if not isinstance(token, str):
            raise TypeError(f"a token is a str, not {type(token).__name__}")
        if token.split() != [token]:
            raise ValueError(f"a token cannot be empty or hold white space: {token!r}")
    return tokens


def _unfit(given: object, wanted: str) -> TypeError:
    return TypeError(f"expected {wanted}, not {type(given).__name__}")
