"""Grammars."""

from __future__ import annotations

import os
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral, Number
from pathlib import Path
from typing import Any, Literal, overload

from . import _native
from ._arguments import items, tokens_of
from ._errors import GrammarError, GrammarWarning, LimitError
from ._features import Features
from ._forest import Forest
from ._input import Input
from ._records import Diagnostic, Explanation, Mending, Rule
from ._results import Measures, Trial
from ._tree import Tree
from ._weights import Weights


def _limits(
    max_edges: int | None, timeout: float | None, max_memory: int | None
) -> tuple[int | None, float | None, int | None]:
    for name, limit in ("max_edges", max_edges), ("timeout", timeout), ("max_memory", max_memory):
        if limit is not None and not limit > 0:
            raise ValueError(f"{name} must be above 0, not {limit}")
    return max_edges, timeout, max_memory


def _input(sentence: str | Sequence[str], exact: bool) -> tuple[str, bool]:
    if isinstance(sentence, Input):
        raise TypeError("only parse, parse_many and best_trees take an Input")
    return (sentence, exact) if isinstance(sentence, str) else (" ".join(tokens_of(sentence)), True)


def _counted(item: Any) -> tuple[int, str]:
    is_pair = isinstance(item, tuple) and any(isinstance(each, Number) for each in item)
    if not is_pair:
        return 1, _input(item, False)[0]
    if len(item) != 2 or not isinstance(item[0], Integral):
        raise TypeError(f"a pair is (times, sentence), with a whole number first, not {item!r}")
    if int(item[0]) < 0:
        raise ValueError(f"a sentence cannot be seen {item[0]} times")
    return int(item[0]), _input(item[1], False)[0]


def _source(source: str | Sequence[str] | Input, exact: bool) -> tuple[str | _native.Input, bool]:
    return (source._input, exact) if isinstance(source, Input) else _input(source, exact)


class Grammar:
    """A compiled grammar, from `Grammar.load` or `Grammar.from_string`.

    It never changes, many threads may use it at once, and its pickle holds its source files.

    A sentence is a string, or a list of tokens. In a string, the case, quotes and punctuation of
    unknown tokens are mended, unless `exact`. The limits `max_edges`, `timeout` (in seconds) and
    `max_memory` (in bytes) hold for each sentence, and raise `LimitError`. `None` is the default
    limit.
    """

    __slots__ = (
        "_files",
        "_grammar",
        "_is_typed",
        "_notation",
        "_source",
        "_start",
        "_strategy",
        "_weights",
    )

    def __init__(self) -> None:
        raise TypeError("use Grammar.load(path) or Grammar.from_string(text, notation)")

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], notation: str | None = None, *, start: str | None = None
    ) -> Grammar:
        """Reads a file or a DELPH-IN folder. The extension tells the notation, unless given."""
        grammar = cls.__new__(cls)
        grammar._read(os.fspath(path), notation, start, None)
        grammar._warn()
        return grammar

    @classmethod
    def from_string(cls, text: str, notation: str = "idlp", *, start: str | None = None) -> Grammar:
        """Compiles a text in the notation `idlp`, `cfg`, `pcfg`, `fcfg`, `gr`, `mg`, `mgp` or `pl`.

        Indentation that all its lines share is dropped.
        """
        grammar = cls._from_text(text, notation, start)
        grammar._warn()
        return grammar

    @classmethod
    def _from_text(cls, text: str, notation: str, start: str | None = None) -> Grammar:
        grammar = cls.__new__(cls)
        dedented = textwrap.dedent(text)
        try:
            grammar._compile(dedented, notation, start)
        except GrammarError as error:
            if dedented == text:
                raise
            # The text may be one statement that runs on over its indented lines.
            try:
                grammar._compile(text, notation, start)
            except GrammarError:
                raise error from None
        return grammar

    def _warn(self) -> None:
        for diagnostic in self._grammar.warnings():
            warnings.warn(GrammarWarning(diagnostic), stacklevel=3)

    def _read(
        self,
        path: str,
        notation: str | None,
        start: str | None,
        saved: dict[str, bytes] | None,
        weights: Weights | None = None,
    ) -> None:
        native = None if weights is None else weights._weights
        self._grammar, files = _native.Grammar.load(path, notation, start, saved, native)
        self._settle(weights)
        # Forward slashes are understood wherever the pickle goes.
        self._files: dict[str, bytes] | None = {file.as_posix(): content for file, content in files}
        # If the path is a folder, this is the configuration in it.
        main = files[0][0]
        self._source = main.as_posix()
        self._notation = (notation or main.suffix[1:]).lower()
        self._start = start

    def _compile(
        self, text: str, notation: str, start: str | None, weights: Weights | None = None
    ) -> None:
        native = None if weights is None else weights._weights
        self._grammar = _native.Grammar.from_text(text, notation, start, native)
        self._settle(weights)
        self._files, self._source, self._notation, self._start = None, text, notation.lower(), start

    def _settle(self, weights: Weights | None) -> None:
        self._weights = weights
        self._is_typed = bool(self._grammar.types())
        # A name or a program's text, and whether it is a program.
        self._strategy: tuple[str, bool] | None = None

    def _use(self, strategy: tuple[str, bool]) -> None:
        self._grammar = self._grammar.with_strategy(*strategy)
        self._strategy = strategy

    def __getstate__(self) -> tuple[Any, ...]:
        return self._source, self._notation, self._start, self._files, self._weights, self._strategy

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # The pickles of the first release have no weights and no strategy.
        source, notation, start, files = state[:4]
        weights, strategy = (*state[4:], None, None)[:2]
        if files is None:
            self._compile(source, notation, start, weights)
        else:
            self._read(source, notation, start, files, weights)
        if strategy is not None:
            self._use(strategy)

    def __repr__(self) -> str:
        return f"<Grammar {self._notation if self._files is None else repr(self._source)}>"

    def with_weights(self, weights: Mapping[str, float] | str | os.PathLike[str]) -> Grammar:
        """The grammar with these weights, or those of this file. A rule that they lack has 0."""
        if not isinstance(weights, Weights):
            weights = Weights(weights) if isinstance(weights, Mapping) else Weights.load(weights)
        grammar = Grammar.__new__(Grammar)
        state = self._source, self._notation, self._start, self._files, weights, self._strategy
        grammar.__setstate__(state)
        known = self._grammar.warnings()
        for diagnostic in grammar._grammar.warnings():
            if diagnostic not in known:
                warnings.warn(GrammarWarning(diagnostic), stacklevel=2)
        return grammar

    def train(
        self,
        corpus: Iterable[str | Sequence[str] | tuple[int, str | Sequence[str]]],
        method: Literal["count", "em"] = "count",
        *,
        rounds: int | None = None,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Weights:
        """Weights from sentences, each alone or in a pair after the times that it was seen.

        `"count"` takes every parse in full, and `"em"` is inside-outside, for so many `rounds` or
        until it settles. A sentence with no parse is left out, with a warning. Here the tokens of a
        list are mended too, unless `exact`.
        """
        if method not in ("count", "em"):
            raise ValueError(f"method is 'count' or 'em', not {method!r}")
        if rounds is not None and (method != "em" or rounds < 1):
            raise ValueError("rounds must be above 0, and needs the method 'em'")
        counted = [
            _counted(item) for item in items(corpus, "many sentences, or pairs (times, sentence)")
        ]
        limits = _limits(max_edges, timeout, max_memory)
        weights, unparsed = self._grammar.train(counted, method == "em", rounds, exact, limits)
        for sentence in unparsed:
            warnings.warn(f"{sentence!r} is left out: it has no parse", stacklevel=2)
        return Weights._of(weights)

    def knows(self, token: str) -> bool:
        """Whether the grammar has this very token."""
        return self._grammar.knows(token)

    def types(self) -> dict[str, list[str]]:
        """Its types with their immediate supertypes. It is empty if the grammar declares none."""
        return dict(self._grammar.types())

    def rules(self) -> list[Rule]:
        """Its rules and entries: one for each alternative, and for each that a metarule derives."""
        return self._grammar.rules()

    def words(self) -> list[str]:
        """The tokens that it knows, sorted. For a DELPH-IN grammar they are the stems."""
        return self._grammar.words()

    def features(self, text: str) -> Features:
        """Reads a feature structure in the `.idlp` notation, under this grammar's types."""
        return Features(self._grammar.features(text), self)

    def expand(self, to: str = "idlp") -> str:
        """The grammar as plain rules, in the notation `idlp`, `fcfg`, `chr` or `mcfg`."""
        return self._grammar.expand(to)

    @staticmethod
    def strategies() -> list[str]:
        """The names of the built-in strategies."""
        return _native.strategies()

    def with_strategy(self, strategy: str | os.PathLike[str]) -> Grammar:
        """The grammar with another parser: a built-in strategy, or a rule program's file."""
        grammar = Grammar.__new__(Grammar)
        for slot in Grammar.__slots__:
            setattr(grammar, slot, getattr(self, slot))
        if isinstance(strategy, str) and Path(strategy).stem == strategy:
            grammar._use((strategy, False))
        else:
            grammar._use((_native.read_program(os.fspath(strategy)), True))
        return grammar

    def check(self) -> list[Diagnostic]:
        """All that is suspect in the grammar, such as rules that can never apply.

        Where a lint met a limit, so that a warning may be missing, there is a `"note"`.
        """
        return self._grammar.check()

    def parse(
        self,
        sentence: str | Sequence[str] | Input,
        *,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Forest:
        """All the parses of a sentence or an `Input`, which may be none."""
        limits = _limits(max_edges, timeout, max_memory)
        [result] = self._grammar.parse([_source(sentence, exact)], limits, 1, False)
        if isinstance(result, Exception):
            raise result
        return Forest(result, self)

    @overload
    def parse_many(
        self,
        sentences: Iterable[str | Sequence[str] | Input],
        *,
        threads: int | None = None,
        on_limit: Literal["raise"] = "raise",
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> list[Forest]: ...
    @overload
    def parse_many(
        self,
        sentences: Iterable[str | Sequence[str] | Input],
        *,
        threads: int | None = None,
        on_limit: Literal["return"],
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> list[Forest | LimitError]: ...
    def parse_many(
        self,
        sentences: Iterable[str | Sequence[str] | Input],
        *,
        threads: int | None = None,
        on_limit: Literal["raise", "return"] = "raise",
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Sequence[Forest | LimitError]:
        """A forest for each sentence, in order. It uses all cores, or that many `threads`.

        With `on_limit="return"`, a sentence that meets a limit has its `LimitError` in the list.
        """
        if isinstance(sentences, str):
            raise TypeError("parse_many takes many sentences; use parse for one")
        if isinstance(sentences, Mapping):
            # The first release took one, so this is no error.
            message = "parse_many parses the keys of a mapping; pass its keys() or its values()"
            warnings.warn(message, stacklevel=2)
        if on_limit not in ("raise", "return"):
            raise ValueError(f"on_limit is 'raise' or 'return', not {on_limit!r}")
        if threads is not None and threads < 1:
            raise ValueError(f"threads must be above 0, not {threads}")
        inputs = [_source(sentence, exact) for sentence in sentences]
        limits = _limits(max_edges, timeout, max_memory)
        results: list[Forest | LimitError] = []
        for result in self._grammar.parse(inputs, limits, threads, on_limit == "return"):
            if not isinstance(result, Exception):
                results.append(Forest(result, self))
            elif not isinstance(result, LimitError):
                raise result
            elif on_limit == "return":
                results.append(result)
            else:
                message = f"sentences[{len(results)}]: {result}"
                raise LimitError(message, result.busiest_rule, result.limit)
        return results

    def best_trees(
        self,
        sentence: str | Sequence[str] | Input,
        k: int,
        *,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> list[Tree]:
        """The first `k` of `Forest.best_trees`. With a large weighted grammar it is faster."""
        if k < 0:
            raise ValueError(f"k cannot be negative: {k}")
        limits = _limits(max_edges, timeout, max_memory)
        trees = self._grammar.best_trees(_source(sentence, exact), k, limits)
        return [Tree(tree, self) for tree in trees]

    def recognise(
        self,
        sentence: str | Sequence[str],
        *,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> bool:
        """Whether a sentence has a parse. It also works under a strategy that cannot count."""
        limits = _limits(max_edges, timeout, max_memory)
        return self._grammar.recognise(_input(sentence, exact), limits)

    def test(
        self,
        suite: str | os.PathLike[str],
        *,
        threads: int | None = None,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> list[Trial]:
        """Runs the suite in a file. Items that expect nothing are left out."""
        items = self._grammar.suite(os.fspath(suite), exact)
        items = [item for item in items if item.expected is not None]
        results = self.parse_many(
            [item.sentence for item in items],
            threads=threads,
            on_limit="return",
            exact=exact,
            max_edges=max_edges,
            timeout=timeout,
            max_memory=max_memory,
        )
        return [
            Trial(item, None, result)
            if isinstance(result, LimitError)
            else Trial(item, result.count)
            for item, result in zip(items, results, strict=True)
        ]

    def measure(
        self,
        sentence: str | Sequence[str],
        *,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Measures:
        """Prefix probability, surprisal, entropy and entropy reduction at each word."""
        limits = _limits(max_edges, timeout, max_memory)
        measures = self._grammar.measure(_input(sentence, exact), limits)
        return Measures(tuple(measures.rows()), measures.plot())

    def explain(
        self,
        sentence: str | Sequence[str],
        *,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Explanation:
        """Why a sentence has no parse, or where its parses differ."""
        limits = _limits(max_edges, timeout, max_memory)
        return self._grammar.explain(_input(sentence, exact), limits)

    def mend(
        self,
        sentence: str | Sequence[str],
        suite: str | os.PathLike[str] | None = None,
        *,
        exact: bool = False,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Mending:
        """Edits of the grammar that give a sentence a parse, ranked by a suite's file if given."""
        limits = _limits(max_edges, timeout, max_memory)
        path = None if suite is None else os.fspath(suite)
        return self._grammar.mend(_input(sentence, exact), path, limits)

    def generate(
        self,
        max_length: int,
        *,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Iterator[str]:
        """Every sentence of up to `max_length` tokens, the shortest first, made on demand."""
        return _sentences(
            self._grammar.generate(max_length, _limits(max_edges, timeout, max_memory))
        )

    def generate_random(
        self,
        count: int,
        *,
        seed: int = 0,
        weighted: bool = False,
        max_length: int | None = None,
        max_edges: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Iterator[str]:
        """`count` different sentences, or all if there are fewer. The seed decides which.

        If `weighted`, each is drawn afresh by the grammar's weights, and may come again.
        """
        limits = _limits(max_edges, timeout, max_memory)
        return _sentences(self._grammar.generate_random(count, seed, max_length, weighted, limits))


def _sentences(generated: _native.Generated) -> Iterator[str]:
    # A generator ends for good at an exception, so no gap can follow a Ctrl-C.
    yield from iter(generated.next, None)
