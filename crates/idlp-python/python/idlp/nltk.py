"""Parsers with NLTK's interface, which take NLTK's grammars and give NLTK's trees.

Change `from nltk.parse import FeatureChartParser` to `from idlp.nltk import FeatureChartParser`.
"""

import math
import warnings
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import nltk
from nltk.featstruct import TYPE, FeatDict
from nltk.grammar import PCFG, FeatureGrammar
from nltk.parse.api import ParserI

from . import Explanation, Forest, Grammar, Node, Tree
from ._from_nltk import Translation
from ._to_nltk import build, category

__all__ = ["ChartParser", "FeatureChartParser", "InsideChartParser", "ViterbiParser", "load_parser"]

_ENDLESS = "the grammar has a cycle, which gives this sentence infinitely many trees"


class ChartParser(ParserI):  # type: ignore[misc]
    """Finds all the trees of a sentence. `trace` is ignored; the limits are `Grammar.parse`'s."""

    def __init__(
        self,
        grammar: Any,
        *,
        trace: int = 0,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> None:
        translation = Translation(grammar)
        self._grammar = grammar
        # Warnings would point into a text that the caller never wrote.
        self._compiled = Grammar._from_text(translation.text, translation.notation)
        self._has_features = translation.notation == "fcfg"
        self._words = translation.words
        self._names = translation.names.symbols
        self._limits: dict[str, Any] = {
            "max_edges": max_edges,
            "timeout": timeout,
            "max_memory": max_memory,
        }

    def grammar(self) -> Any:
        """The grammar that was given."""
        return self._grammar

    def parse(self, tokens: Iterable[Hashable]) -> Iterator[Any]:
        """The trees, each built when it is asked for. An unknown word raises `ValueError`."""
        return self._convert(self.forest(tokens))

    def parse_all(self, tokens: Iterable[Hashable]) -> list[Any]:
        """The trees as a list. Infinitely many raise `ValueError`."""
        forest = self.forest(tokens)
        if forest.count == math.inf:
            raise ValueError(_ENDLESS)
        return list(self._convert(forest))

    def parse_one(self, tokens: Iterable[Hashable]) -> Any:
        """The first tree, or `None`."""
        return next(map(self._tree, self._trees(self.forest(tokens))), None)

    def parse_sents(self, sents: Iterable[Iterable[Hashable]]) -> Iterator[Iterator[Any]]:
        """The trees of each sentence."""
        return (self.parse(tokens) for tokens in sents)

    def forest(self, tokens: Iterable[Hashable]) -> Forest:
        """The packed forest, which counts trees without building them. NLTK has no such method."""
        return self._compiled.parse(self._spell(tokens), **self._limits)

    def explain(self, tokens: Iterable[Hashable]) -> Explanation:
        """Why there is no parse, or where the parses differ. NLTK has no such method."""
        words = [self._words.spellings.get(token, str(token)) for token in tokens]
        return self._compiled.explain(words, **self._limits)

    def _spell(self, tokens: Iterable[Hashable]) -> list[str]:
        tokens = list(tokens)
        self._grammar.check_coverage(tokens)
        return [self._words.spellings[token] for token in tokens]

    def _trees(self, forest: Forest) -> Iterator[Tree]:
        return iter(forest)

    def _convert(self, forest: Forest) -> Iterator[Any]:
        if forest.count == math.inf:
            warnings.warn(_ENDLESS, RuntimeWarning, stacklevel=3)
        return map(self._tree, self._trees(forest))

    def _tree(self, tree: Tree) -> Any:
        return build(tree, self._label, lambda node: self._words.symbols[node.label])

    def _label(self, node: Node) -> Any:
        if not self._has_features:
            return self._names[node.label]
        label = category(node)
        for part in label.walk():
            if isinstance(part, FeatDict) and part.get(TYPE) in self._names:
                part[TYPE] = self._names[part[TYPE]]
        return label


class FeatureChartParser(ChartParser):
    """Finds all the trees of a sentence, with `FeatStructNonterminal`s for labels."""


class InsideChartParser(ChartParser):
    """Finds all the trees of a sentence with a `PCFG`, the most probable first."""

    def __init__(self, grammar: Any, **settings: Any) -> None:
        if not isinstance(grammar, PCFG):
            raise ValueError("The grammar must be a PCFG.")
        super().__init__(grammar, **settings)

    def _trees(self, forest: Forest) -> Iterator[Tree]:
        return forest.best_trees()


class ViterbiParser(InsideChartParser):
    """Finds the most probable tree of a sentence with a `PCFG`."""

    def parse(self, tokens: Iterable[Hashable]) -> Iterator[Any]:
        """The best tree, if there is one. An unknown word raises `ValueError`."""
        return map(self._tree, self._compiled.best_trees(self._spell(tokens), 1, **self._limits))

    def parse_all(self, tokens: Iterable[Hashable]) -> list[Any]:
        """The same as a list."""
        return list(self.parse(tokens))

    def parse_one(self, tokens: Iterable[Hashable]) -> Any:
        """The best tree, or `None`."""
        return next(self.parse(tokens), None)


def load_parser(
    grammar_url: str, trace: int = 0, parser: type[ChartParser] | None = None, **load_args: Any
) -> ChartParser:
    """Loads a grammar with `nltk.data.load`, and gives it `parser`, or the one that suits it."""
    grammar = nltk.data.load(grammar_url, **load_args)
    if parser is None and isinstance(grammar, PCFG):
        parser = InsideChartParser
    elif parser is None:
        parser = FeatureChartParser if isinstance(grammar, FeatureGrammar) else ChartParser
    return parser(grammar, trace=trace)
