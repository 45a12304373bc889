"""NLTK's grammar objects as text.

An object can hold more than the notation can: a treebank has the categories `PRP$` and `,`, and a
word may contain spaces. Such symbols are written as aliases.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable
from decimal import Decimal
from typing import Any

from nltk import featstruct
from nltk.featstruct import SLASH, TYPE, FeatDict, FeatList, FeatStruct
from nltk.grammar import CFG, PCFG, FeatStructNonterminal, Nonterminal
from nltk.sem.drt import DrtExpression
from nltk.sem.logic import Expression, LogicalExpressionException, Variable

_ALIAS = "_alias"
_CFG_NAME = re.compile(r"[^\W_][\w/^<>-]*")
_FCFG_NAME = re.compile(r"\w[\w-]*")
_FEATURE = re.compile(r"""[^\s()<>"'=\[\],\\+*-][^\s()<>"'=\[\],\\-]*""")
_WORD = re.compile(r"""[^\s']+|[^\s"]+""")
_VARIABLE = re.compile(r"\??\w+")

# The opening, separator and closing of each kind of sequence.
_SEQUENCES = {
    featstruct.FeatureValueTuple: ("(", ",", ")"),
    featstruct.FeatureValueConcat: ("(", "+", ")"),
    featstruct.FeatureValueSet: ("{", ",", "}"),
    featstruct.FeatureValueUnion: ("{", "+", "}"),
}


def _is_plain(symbol: object, pattern: re.Pattern[str]) -> bool:
    return (
        isinstance(symbol, str)
        and pattern.fullmatch(symbol) is not None
        and symbol.isprintable()
        and unicodedata.is_normalized("NFC", symbol)
    )


class Symbols:
    """A one-to-one map between symbols and their spellings in the text."""

    def __init__(self, pattern: re.Pattern[str]) -> None:
        self._pattern = pattern
        self.spellings: dict[Hashable, str] = {}
        self.symbols: dict[str, Hashable] = {}

    def spell(self, symbol: Hashable) -> str:
        if symbol not in self.spellings:
            is_plain = _is_plain(symbol, self._pattern) and not str(symbol).startswith(_ALIAS)
            spelling = str(symbol) if is_plain else f"{_ALIAS}{len(self.symbols)}"
            self.spellings[symbol] = spelling
            self.symbols[spelling] = symbol
        return self.spellings[symbol]


class Translation:
    """The text of a grammar: a line for each production, in order, and then the start."""

    def __init__(self, grammar: Any) -> None:
        if not isinstance(grammar, CFG):
            kind = type(grammar).__name__
            raise TypeError(f"expected NLTK's CFG, PCFG or FeatureGrammar, not {kind}")
        has_features = isinstance(grammar.start(), FeatStructNonterminal)
        self.notation = "fcfg" if has_features else "pcfg" if isinstance(grammar, PCFG) else "cfg"
        self.words = Symbols(_WORD)
        self.names = Symbols(_FCFG_NAME if has_features else _CFG_NAME)
        lines = [self._production(production) for production in grammar.productions()]
        self.text = "\n".join([*lines, f"%start {self._symbol(grammar.start())}"])

    def _production(self, production: Any) -> str:
        try:
            parts = [self._symbol(production.lhs()), "->", *map(self._symbol, production.rhs())]
        except ValueError as error:
            raise ValueError(f"{error}, in {production}") from None
        if self.notation == "pcfg":
            # The notation has no exponents.
            parts.append(f"[{Decimal(float(production.prob())):f}]")
        return " ".join(parts)

    def _symbol(self, symbol: Any) -> str:
        if not isinstance(symbol, Nonterminal):
            word = self.words.spell(symbol)
            return f'"{word}"' if "'" in word else f"'{word}'"
        if isinstance(symbol, FeatStructNonterminal) != (self.notation == "fcfg"):
            raise ValueError("categories with and without features cannot be mixed")
        if self.notation == "fcfg":
            return _Category(symbol, self.names.spell).text
        return self.names.spell(symbol.symbol())


class _Category:
    """Writes one category, with tags for its reentrancies."""

    def __init__(self, category: Any, spell: Callable[[Hashable], str]) -> None:
        self._spell = spell
        self._uses = Counter([id(category)])
        for structure in category.walk():
            values = structure.values() if isinstance(structure, FeatDict) else structure
            self._uses.update(id(value) for value in values if isinstance(value, FeatStruct))
        self._tags: dict[int, int] = {}
        self.text = self._structure(category)

    def _item(self, value: Any, sign: str) -> str:
        if id(value) in self._tags:
            return f"->({self._tags[id(value)]})"
        return sign + self._value(value)

    def _structure(self, structure: Any) -> str:
        if id(structure) in self._tags:
            raise ValueError("a shared structure cannot follow a slash or stand in a tuple or set")
        tag = ""
        if self._uses[id(structure)] > 1:
            tag = f"({self._tags.setdefault(id(structure), len(self._tags) + 1)})"
        if isinstance(structure, FeatList):
            if not structure:
                raise ValueError("an empty list is not supported")
            return f"{tag}[{', '.join(self._item(value, '') for value in structure)}]"
        name, parts = "", []
        for feature, value in structure.items():
            if feature == TYPE:
                name = self._value(value) if isinstance(value, Variable) else self._spell(value)
            elif _is_plain(feature, _FEATURE):
                parts.append(feature + self._item(value, "="))
            elif feature != SLASH:
                raise ValueError(f"the feature {feature!r} is not supported")
        text = f"{tag}{name}[{', '.join(parts)}]"
        slash = structure.get(SLASH, False)
        if slash is False:
            return text
        if not isinstance(slash, FeatStruct):
            raise ValueError("only a category can follow a slash")
        return f"{text}/{self._structure(slash)}"

    def _value(self, value: Any) -> str:
        if isinstance(value, FeatStruct):
            return self._structure(value)
        if isinstance(value, Variable) and _VARIABLE.fullmatch(value.name):
            return value.name if value.name.startswith("?") else f"?{_ALIAS}{value.name}"
        if isinstance(value, Expression):
            return _logic(value)
        if type(value) in _SEQUENCES:
            opening, separator, closing = _SEQUENCES[type(value)]
            return f"{opening}{separator.join(map(self._value, value)) or '/'}{closing}"
        if value is None or type(value) in (bool, int, str):
            return repr(value)
        raise ValueError(f"the value {value!r} is not supported")


def _logic(expression: Any) -> str:
    if isinstance(expression, DrtExpression):
        raise ValueError("DRT values are not supported")
    try:
        is_faithful = Expression.fromstring(str(expression)) == expression
    except LogicalExpressionException:
        is_faithful = False
    if not is_faithful:
        raise ValueError(f"NLTK does not read <{expression}> back as it was")
    return f"<{expression}>"
