"""All the parses of a sentence: as trees, as a hypergraph, and with scores."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, SupportsIndex, TypeAlias, TypeVar, overload

from . import _native
from ._arguments import in_order, items
from ._features import Features, Origin
from ._records import Arrays, Constituent, Rule, Semiring
from ._tree import Tree

T = TypeVar("T")
_ByStep: TypeAlias = Callable[["Step"], T] | Iterable[T]


def _spans(given: Iterable[tuple[str, int, int]]) -> list[tuple[str, int, int]]:
    wanted = "a list of (label, start, end)"
    # The keys of `discriminants()` are meant, but those of `{span: False}` are not.
    if isinstance(given, Mapping) and not any(isinstance(each, bool) for each in given.values()):
        given = given.keys()
    spans = items(given, wanted)
    for span in spans:
        if not isinstance(span, tuple):
            raise TypeError(f"expected {wanted}, but it holds {span!r}")
    return spans


def _whole(tree: Tree) -> _native.Tree:
    if not isinstance(tree, Tree):
        raise TypeError(f"expected a whole Tree, not {type(tree).__name__}")
    return tree._tree


class Forest:
    """All the parses of a sentence, packed. It is true if there is one.

    Iterating, indexing and slicing build only the trees that are asked for, in a fixed order.
    There is no `len`, which fails beyond 2**63 and for infinity: use `count`.
    """

    __slots__ = ("_forest", "_origin")

    def __init__(self, forest: _native.Forest, origin: Origin) -> None:
        self._forest = forest
        self._origin = origin

    @property
    def count(self) -> int | float:
        """The exact number of parses: an `int`, or `math.inf`."""
        return self._forest.count()

    @property
    def sentence(self) -> str:
        """The sentence as it was given."""
        return self._forest.sentence()

    @property
    def tokens(self) -> list[str]:
        """The tokens that were parsed. For a lattice, whose spans are states, those of its arcs."""
        return self._forest.tokens()

    @property
    def unknown_words(self) -> list[str]:
        """The tokens that the grammar lacks, each once. With any, there is no parse."""
        return self._forest.unknown_words()

    @property
    def probability(self) -> float | None:
        """The sum of the trees' probabilities, or `None` if the grammar has none."""
        return self._forest.probability()

    @property
    def log_probability(self) -> float | None:
        """The natural logarithm of the probability, which does not underflow."""
        return self._forest.log_probability()

    def best_trees(self) -> Iterator[Tree]:
        """The trees of a weighted grammar, the most probable first, each found when asked for."""
        return (Tree(tree, self._origin) for tree in iter(self._forest.best_trees().next, None))

    def constituents(self) -> dict[tuple[str, int, int], int | float]:
        """Each `Constituent` of any parse, with the number of parses that have it."""
        return {Constituent(*each): count for each, count in self._forest.constituents(False)}

    def discriminants(self) -> dict[tuple[str, int, int], int | float]:
        """The constituents that some parses have and others lack."""
        return {Constituent(*each): count for each, count in self._forest.constituents(True)}

    def narrowed(
        self,
        accept: Iterable[tuple[str, int, int]] = (),
        reject: Iterable[tuple[str, int, int]] = (),
    ) -> Forest:
        """The parses that have each accepted `(label, start, end)`, and no rejected one.

        If the best came first, they still do.
        """
        return Forest(self._forest.narrowed(_spans(accept), _spans(reject)), self._origin)

    def render(self, format: str = "tree", *, features: bool = True) -> str:
        """The packed forest as `--forest` writes it: as text, or as `"json"`, say."""
        return self._forest.render(format, features)

    def graph(self) -> Graph:
        """The forest as a hypergraph, to walk, fold and score."""
        return Graph(self._forest.graph(), self._origin)

    def __bool__(self) -> bool:
        return self.count != 0

    def __iter__(self) -> Iterator[Tree]:
        for number in itertools.count():
            tree = self._forest.tree(number)
            if tree is None:
                return
            yield Tree(tree, self._origin)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Tree: ...
    @overload
    def __getitem__(self, index: slice) -> list[Tree]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Tree | list[Tree]:
        if isinstance(index, slice):
            return [self[each] for each in self._indices(index)]
        number = operator.index(index)
        if number < 0:
            count = self.count
            if not isinstance(count, int):
                raise IndexError("an infinite forest has no last tree")
            number += count
        tree = self._forest.tree(number) if number >= 0 else None
        if tree is None:
            raise IndexError("tree index out of range")
        return Tree(tree, self._origin)

    def _indices(self, part: slice) -> Iterable[int]:
        count = self.count
        if isinstance(count, int):
            return range(count)[part]
        ends = [operator.index(end) for end in (part.start, part.stop) if end is not None]
        far_end = part.start if (part.step or 1) < 0 else part.stop
        if far_end is None or min(ends) < 0:
            raise IndexError("an infinite forest has no last tree; slice it as in `[:10]`")
        return range(max(ends) + 1)[part]

    def __repr__(self) -> str:
        return f"<Forest {self._forest.count_text()} : {self.sentence!r}>"


@dataclass(frozen=True, eq=False, slots=True)
class GraphNode:
    """An edge of the chart that some parse uses. It prints as in `--forest`.

    An active edge is a rule with some of its daughters. Its category has a dot, as in `NP •`.
    """

    id: int
    kind: Literal["word", "passive", "active", "item", "constituent", "constraint"]
    span: tuple[int, int]
    category: str
    _text: str = field(repr=False)
    _first: int = field(repr=False)
    _after: int = field(repr=False)
    _graph: Graph = field(repr=False)

    @property
    def steps(self) -> tuple[Step, ...]:
        """The ways to derive it."""
        return self._graph.steps[self._first : self._after]

    @property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """The slices that it covers. A minimalist item or a liberated phrase can have several."""
        return tuple(self._graph._graph.spans(self.id))

    @property
    def features(self) -> Features | None:
        """The category as it is built from below, if it is a feature structure."""
        features = self._graph._graph.features(self.id)
        return None if features is None else Features(features, self._graph._origin)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True, eq=False, slots=True)
class Step:
    """One way to derive a node. `key` names the rule that it completes, as a weights file does."""

    id: int
    node: GraphNode
    children: tuple[GraphNode, ...]
    key: str | None
    operation: str | None
    log_weight: float

    @property
    def rule(self) -> Rule | None:
        """The statement of the grammar that it applies."""
        return self.node._graph._graph.rule(self.id)

    def daughters(self) -> Iterator[tuple[GraphNode, ...]]:
        """Each sequence of daughters that it stands for, with no active edge. They may not end."""
        graph, done = self.node._graph, 0
        while batch := graph._graph.daughters(self.id, done, done + 16):
            yield from map(graph._nodes, batch)
            done += len(batch)


class Graph:
    """A forest as a hypergraph. A tree takes one step at each of its nodes."""

    def __init__(self, graph: _native.Graph, origin: Origin) -> None:
        self._graph = graph
        self._origin = origin

    @cached_property
    def nodes(self) -> tuple[GraphNode, ...]:
        """All nodes, by id. A node may come before its daughters."""
        return tuple(GraphNode(id, *row, self) for id, row in enumerate(self._graph.nodes()))

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """All steps, by id."""
        return tuple(
            Step(id, self.nodes[node], self._nodes(children), key, operation, weight)
            for id, (node, children, key, operation, weight) in enumerate(self._graph.steps())
        )

    @property
    def roots(self) -> tuple[GraphNode, ...]:
        """The nodes that trees begin with."""
        return self._nodes(self._graph.roots())

    def components(self) -> list[tuple[GraphNode, ...]]:
        """The strongly connected components, daughters first. Without a cycle each is one node."""
        return [self._nodes(ids) for ids in self._graph.components()]

    def steps_of(self, tree: Tree) -> list[Step]:
        """The steps that a tree of this forest or of a part of it takes, mothers first."""
        return [self.steps[id] for id in self._graph.steps_of(_whole(tree))]

    def arrays(self) -> Arrays:
        """The graph as NumPy arrays, so that a model can score all steps at once."""
        try:
            import numpy
        except ImportError as error:
            raise ImportError("arrays need NumPy: pip install numpy") from error

        def ints(values: Iterable[int]) -> Any:
            return numpy.fromiter(values, dtype=numpy.int64)

        nodes, steps = self._graph.nodes(), self._graph.steps()
        categories: dict[str, int] = {}
        keys: dict[str, int] = {}
        return Arrays(
            start=ints(row[1][0] for row in nodes),
            end=ints(row[1][1] for row in nodes),
            kind=numpy.array([row[0] for row in nodes], dtype=str),
            category=ints(categories.setdefault(row[2], len(categories)) for row in nodes),
            node=ints(row[0] for row in steps),
            left=ints(row[1][0] if len(row[1]) == 2 else -1 for row in steps),
            right=ints(row[1][-1] if row[1] else -1 for row in steps),
            key=ints(-1 if row[2] is None else keys.setdefault(row[2], len(keys)) for row in steps),
            log_weight=numpy.fromiter((row[4] for row in steps), dtype=numpy.float64),
            categories=list(categories),
            keys=list(keys),
        )

    @overload
    def fold(self, semiring: Literal["counting"], values: _ByStep[int]) -> int | float: ...
    @overload
    def fold(self, semiring: Literal["boolean"], values: _ByStep[object]) -> bool: ...
    @overload
    def fold(self, semiring: Literal["viterbi", "log"], values: _ByStep[float]) -> float: ...
    @overload
    def fold(self, semiring: Semiring[T], values: _ByStep[T]) -> T: ...
    def fold(self, semiring: Semiring[Any] | str, values: _ByStep[Any]) -> Any:
        """The sum over all trees of the product of their steps' values. No tree is built.

        `"viterbi"` and `"log"` take and give logarithms, so their product is `+`.
        """
        return self._graph.fold(semiring, self._by_step(values))

    def weighted(self, scores: _ByStep[float] | None = None) -> Weighted:
        """Scores each step, by a function of it or from a sequence in the order of `steps`.

        The default is `log_weight`, which holds the grammar's weights and a lattice's costs.
        Other scores replace both, unless they add it.
        """
        listed = None if scores is None else self._by_step(scores)
        return Weighted(self._graph.weighted(listed), self._origin)

    def _by_step(self, values: _ByStep[T]) -> list[T]:
        if callable(values):
            return list(map(values, self.steps))
        return in_order(values, "a function of a step, or a sequence with a value for each step")

    def _nodes(self, ids: list[int]) -> tuple[GraphNode, ...]:
        return tuple(self.nodes[id] for id in ids)


class Weighted:
    """A graph with scores. A tree's weight is the exponential of the sum of its steps' scores.

    The forests and trees that it gives have these weights in place of the grammar's.
    """

    __slots__ = ("_origin", "_weighted")

    def __init__(self, weighted: _native.Weighted, origin: Origin) -> None:
        self._weighted = weighted
        self._origin = origin

    def total(self) -> float:
        """The logarithm of the weight of all trees. It is infinite if the sum diverges."""
        return self._weighted.total()

    def inside(self) -> list[float]:
        """By node, the logarithm of the weight of all its subtrees."""
        return self._weighted.inside()

    def outside(self) -> list[float]:
        """By node, the logarithm of the weight of all trees with a hole for it."""
        return self._weighted.outside()

    def posteriors(self) -> list[float]:
        """By step, how often a tree is expected to take it. This is the gradient of the total."""
        return self._weighted.posteriors()

    def marginals(self) -> dict[tuple[str, int, int], float]:
        """Each `Constituent` of any parse, with how often a tree is expected to have it."""
        return {Constituent(*row[:3]): row[3] for row in self._weighted.marginals()}

    def expected_counts(self) -> dict[str, float]:
        """By its key, how often a tree is expected to use each rule."""
        return self._weighted.expected_counts()

    def entropy(self) -> float:
        """The entropy of the distribution over trees, in bits."""
        return self._weighted.entropy()

    def score(self, tree: Tree) -> float:
        """The score of a tree of this forest, or of a narrowed or pruned part of it."""
        return self._weighted.score(_whole(tree))

    def best(self) -> Forest:
        """The same forest, from the highest score down. A cycle that gains is a `ValueError`."""
        return Forest(self._weighted.best(), self._origin)

    def sampled(self, seed: int = 0) -> Iterator[Tree]:
        """Independent draws by probability, without end. The seed fixes them."""
        return iter(Forest(self._weighted.sampled(seed), self._origin))

    def pruned(self, threshold: float) -> Forest:
        """The forest of the trees in which every step has at least this posterior.

        It may be empty. Its `best_trees()` lists them by their scores.
        """
        return Forest(self._weighted.pruned(threshold), self._origin)
