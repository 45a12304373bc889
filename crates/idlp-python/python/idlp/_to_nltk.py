"""Trees and categories as NLTK's objects."""

import math
import re
from collections.abc import Callable
from typing import Any

import nltk
from nltk import featstruct
from nltk.featstruct import SLASH, TYPE, FeatList
from nltk.grammar import FeatStructNonterminal
from nltk.sem.logic import Expression, LogicalExpressionException, Variable

from . import _native
from ._features import atom
from ._tree import Node, Tree


def convert(root: Node, features: bool) -> Any:
    """The `nltk.Tree` of a node, with categories or with their names."""
    return build(root, category if features else lambda node: node.label, lambda node: node.label)


def build(root: Node, label: Callable[[Node], Any], word: Callable[[Node], Any]) -> Any:
    """The `nltk.Tree` of a node, with the labels and leaves that these functions give."""
    top: list[Any] = []
    stack = [(root, top)]
    while stack:
        node, mother = stack.pop()
        if node.is_word or node.is_trace:
            mother.append(word(node))
            continue
        if isinstance(node, Tree) and (logarithm := node.log_probability) is not None:
            tree = nltk.ProbabilisticTree(label(node), [], prob=node.probability)
            if node.probability == 0:
                tree.set_logprob(logarithm / math.log(2))
        else:
            tree = nltk.Tree(label(node), [])
        mother.append(tree)
        stack.extend((child, tree) for child in reversed(node.children))
    return top[0]


def category(node: Node) -> Any:
    """The `FeatStructNonterminal` of a node, with its reentrancies."""
    graph = node._node.features().graph()
    arcs = [dict(each) for _, each in graph]

    def items(index: int) -> list[int] | None:
        """The items of a list that is known to its end."""
        found = []
        while graph[index][0].name() == "cons" and arcs[index].keys() == {"FIRST", "REST"}:
            found.append(arcs[index]["FIRST"])
            index = arcs[index]["REST"]
        return found if graph[index][0].kind() == "nil" else None

    lists = [items(index) for index in range(len(graph))]
    logic = _logic(graph)
    values = [FeatStructNonterminal()]
    for index, (value, _) in enumerate(graph[1:], 1):
        if index in logic:
            values.append(_expression(value.name()))
        else:
            values.append(_shell(value, index) if lists[index] is None else FeatList())
    for index, shell in enumerate(values):
        if isinstance(shell, FeatList):
            shell.extend(values[item] for item in lists[index] or ())
        elif isinstance(shell, FeatStructNonterminal):
            if name := graph[index][0].name() if index else node.label:
                shell[TYPE] = name
            for feature, inner in arcs[index].items():
                shell[SLASH if feature == "/" else feature] = values[inner]
            # What follows a slash is a category, even if it has only a name.
            if isinstance(shell.get(SLASH), str | Variable):
                shell[SLASH] = FeatStructNonterminal({TYPE: shell[SLASH]})
    return values[0]


def _logic(graph: list[tuple[_native.Features, list[tuple[str, int]]]]) -> set[int]:
    """The values that are formulas. `<john>` differs from `john` only in its bearer's text."""
    found = set()
    for bearer, arcs in graph:
        atoms = [(feature, index) for feature, index in arcs if graph[index][0].kind() == "atom"]
        text = bearer.text() if atoms else ""
        for feature, index in atoms:
            formula = f"<{graph[index][0].name()}>"
            is_first_item = feature == "FIRST" and text.startswith(f"<{formula}")
            if is_first_item or f"[{feature}={formula}" in text or f" {feature}={formula}" in text:
                found.add(index)
    return found


def _shell(value: _native.Features, index: int) -> Any:
    """A value that is no formula, or a structure that is yet to be filled."""
    kind, name = value.kind(), value.name()
    if kind == "structure":
        return FeatStructNonterminal()
    if kind == "unknown":
        return Variable(f"?u{index}")
    if kind == "string":
        return name
    if name.startswith(("(", "{")):
        return _collection(name)
    return None if name == "None" else atom(name)


def _expression(text: str) -> Any:
    """A formula, or its text if NLTK cannot read it, as with some that are ill-typed."""
    try:
        return Expression.fromstring(text)
    except LogicalExpressionException:
        return text


def _split(text: str, separator: str) -> list[str]:
    """Splits what the outer brackets hold, but not inside other brackets."""
    parts, depth, start = [], 0, 1
    for at, character in enumerate(text):
        depth += (character in "({[") - (character in ")}]")
        if depth == 1 and text.startswith(separator, at):
            parts.append(text[start:at])
            start = at + len(separator)
    return [*parts, text[start:-1]]


def _collection(text: str) -> Any:
    """A tuple or a set, from the text that NLTK would print for it."""
    is_set = text.startswith("{")
    parts = [] if text in ("()", "{/}") else _split(text, ", ")
    kind = featstruct.FeatureValueSet if is_set else featstruct.FeatureValueTuple
    if len(parts) == 1 and "?" in text and len(joined := _split(text, "+")) > 1:
        parts = joined
        kind = featstruct.FeatureValueUnion if is_set else featstruct.FeatureValueConcat
    return kind([_item(part) for part in parts])


def _item(text: str) -> Any:
    if re.fullmatch(r"\?\w+", text):
        return Variable(text)
    if re.fullmatch(r"-?\d+|\w+", text):
        return None if text == "None" else atom(text)
    expression = _expression(text)
    # `(a)` reads as a formula too, but no formula prints so.
    if isinstance(expression, Expression) and str(expression) == text:
        return expression
    return _collection(text) if text.startswith(("(", "{")) and text[-1] in ")}" else text
