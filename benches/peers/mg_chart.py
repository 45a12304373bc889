"""A plain chart parser that counts minimalist derivations: mg_chart.py LEXICON.pl SENTENCES.

It follows Stabler's inference rules, with head movement, affix hopping and adjunction. The chart
is indexed by first feature. A sentence must have finitely many derivations.
"""

import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

# The empty string has no position.
Span = tuple[int, int] | None
# An operator, which is empty for a category, and a name.
Feature = tuple[str, str]
Features = tuple[Feature, ...]
Movers = tuple[tuple[Features, Span], ...]

HEAD_SELECTORS = {"=>", "<=", "==>", "<=="}
SELECTORS = {"=", *HEAD_SELECTORS}
# Strings that do not touch.
APART = (-1, -1)


class Item(NamedTuple):
    specifier: Span
    head: Span
    complement: Span
    features: Features
    movers: Movers
    lexical: bool = False


def join(*spans: Span) -> Span:
    whole = None
    for span in spans:
        if span:
            if whole and whole[1] != span[0]:
                return APART
            whole = (whole[0], span[1]) if whole else span
    return whole


def atoms(text: str) -> list[str]:
    return [atom.strip() for atom in text.split(",") if atom.strip()]


def unquote(atom: str) -> str:
    return atom[1:-1].replace("''", "'") if atom[0] == "'" else atom


def features(text: str) -> Features:
    found = (re.findall(r"^([-+=<>]*)\s*('.*'|\w+)\s*([=<>]*)$", atom)[0] for atom in atoms(text))
    return tuple((before + after, unquote(name)) for before, name, after in found)


class Grammar:
    def __init__(self, text: str) -> None:
        text = re.sub(r"%.*", "", text)
        self.start = features(re.findall(r"startCategory\((.*?)\)", text)[0])
        self.entries: set[tuple[tuple[str, ...], Features]] = set()
        # The modifier's features, a prefix of the host's, and whether it goes on the left.
        self.adjunctions: set[tuple[Features, Features, bool]] = set()
        for left, operator, right in re.findall(r"\[([^]]*)\]\s*(::|>>|<<)\s*\[([^]]*)\]", text):
            if operator == "::":
                self.entries.add((tuple(map(unquote, atoms(left))), features(right)))
            elif operator == ">>":
                self.adjunctions.add((features(left), features(right), True))
            else:
                self.adjunctions.add((features(right), features(left), False))
        # The categories whose heads may be moved or hopped onto.
        self.split = {
            ("", name) for _, entry in self.entries for op, name in entry if op in HEAD_SELECTORS
        }

    def axioms(self, words: tuple[str, ...]) -> Iterator[Item]:
        for text, entry in self.entries:
            if not text:
                yield Item(None, None, None, entry, (), True)
                continue
            for start in range(len(words)):
                if words[start : start + len(text)] == text:
                    yield Item(None, (start, start + len(text)), None, entry, (), True)

    def conclude(self, s: Span, h: Span, c: Span, rest: Features, movers: Movers) -> Item | None:
        """The item, unless it is bound to be useless or breaks the shortest-move constraint."""
        if APART in (s, h, c):
            return None
        if not any(feature in self.split or feature[0] in HEAD_SELECTORS for feature in rest):
            s, h, c = None, join(s, h, c), None
        covered = 0
        for span in (s, h, c, *(span for _, span in movers)):
            if span:
                if span == APART or covered & (bits := (1 << span[1]) - (1 << span[0])):
                    return None
                covered |= bits
        if len({mover[0][0] for mover in movers}) < len(movers):
            return None
        return Item(s, h, c, rest, tuple(sorted(movers)))

    def merge(self, selector: Item, selectee: Item) -> Item | None:
        s, h, c = selectee[:3]
        operator = selector.features[0][0]
        if operator == "=":
            head, rest = selector.head, join(s, h, c)
        elif operator == "=>":
            head, rest = join(h, selector.head), join(s, c)
        elif operator == "<=":
            head, rest = join(selector.head, h), join(s, c)
        elif operator == "==>":
            head, rest = None, join(s, h, selector.head, c)
        else:
            head, rest = None, join(s, selector.head, h, c)
        if rest == APART:
            return None
        left, movers = selector.features[1:], selector.movers + selectee.movers
        if licensees := selectee.features[1:]:
            movers += ((licensees, rest),)
            return self.conclude(selector.specifier, head, selector.complement, left, movers)
        if selector.lexical:
            return self.conclude(None, head, rest, left, movers)
        if operator != "=":
            return None
        specifier = join(rest, selector.specifier)
        return self.conclude(specifier, head, selector.complement, left, movers)

    def move(self, item: Item) -> Item | None:
        s, h, c = item[:3]
        for mover in item.movers:
            licensees, span = mover
            if licensees[0] == ("-", item.features[0][1]):
                others = tuple(other for other in item.movers if other != mover)
                if licensees[1:]:
                    return self.conclude(
                        s, h, c, item.features[1:], (*others, (licensees[1:], span))
                    )
                return self.conclude(join(span, s), h, c, item.features[1:], others)
        return None

    def adjoin(self, modifier: Item, host: Item, left: bool) -> Item | None:
        s, h, c = host[:3]
        s, c = (join(*modifier[:3], s), c) if left else (s, join(c, *modifier[:3]))
        return self.conclude(s, h, c, host.features, host.movers + modifier.movers)


def count(grammar: Grammar, words: tuple[str, ...]) -> int:
    derivations: dict[Item, set[tuple[str, tuple[Item, ...]]]] = {}
    agenda: list[Item] = []
    selectors: dict[str, list[Item]] = defaultdict(list)
    phrases: dict[str, list[Item]] = defaultdict(list)

    def post(item: Item | None, rule: str, *premises: Item) -> None:
        # A licensor allows one step at most, so its item need not be kept.
        while item and item.features[0][0] == "+":
            item = grammar.move(item)
        if item:
            if item not in derivations:
                derivations[item] = set()
                agenda.append(item)
            derivations[item].add((rule, premises))

    for axiom in grammar.axioms(words):
        post(axiom, "entry")
    while agenda:
        item = agenda.pop()
        operator, name = item.features[0]
        if operator in SELECTORS:
            selectors[name].append(item)
            for phrase in phrases[name]:
                post(grammar.merge(item, phrase), "merge", item, phrase)
        else:
            phrases[name].append(item)
            for selector in selectors[name]:
                post(grammar.merge(selector, item), "merge", selector, item)
            for whole, prefix, left in grammar.adjunctions:
                pairs: list[tuple[Item, Item]] = []
                if name == whole[0][1]:
                    pairs += ((item, host) for host in phrases[prefix[0][1]])
                if name == prefix[0][1]:
                    pairs += ((modifier, item) for modifier in phrases[whole[0][1]])
                for modifier, host in pairs:
                    if modifier.features == whole and host.features[: len(prefix)] == prefix:
                        adjoined = grammar.adjoin(modifier, host, left)
                        post(adjoined, "left" if left else "right", modifier, host)

    @cache
    def trees(item: Item) -> int:
        return sum(math.prod(map(trees, premises)) for _, premises in derivations[item])

    goal = ((0, len(words)) if words else None, grammar.start, ())
    return sum(trees(it) for it in derivations if (join(*it[:3]), it.features, it.movers) == goal)


def main(lexicon: Path, sentences: Path) -> None:
    sys.setrecursionlimit(10_000)
    grammar = Grammar(lexicon.read_text("utf-8"))
    for line in sentences.read_text("utf-8").splitlines():
        print(count(grammar, tuple(line.split())))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
