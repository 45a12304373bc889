"""Seeded random grammars, with NLTK as the oracle."""

import itertools
import math
import random
from collections import Counter
from typing import Any

import nltk
import pytest
from nltk.grammar import PCFG, FeatureGrammar

import idlp.nltk
from idlp import Grammar

NAMES = "SABC"
SENTENCES = [list(words) for n in range(4) for words in itertools.product("ab", repeat=n)]


def category(rng: random.Random, name: str) -> str:
    """`F` and `G` hold atoms and `H` a structure of atoms, so no value can be cyclic."""

    def atoms(features: str) -> list[str]:
        values = ["1", "2", "?x", "?x", "?y"]
        return [f"{feature}={rng.choice(values)}" for feature in features if rng.random() < 0.4]

    parts = atoms("FG")
    if rng.random() < 0.3:
        parts.append("H=" + rng.choice(["?h", f"[{', '.join(atoms('PQ'))}]"]))
    slash = (
        rng.choice(["/B", "/C", "/?s", "/C[F=?x]"]) if name != "S" and rng.random() < 0.2 else ""
    )
    return f"{name}[{', '.join(parts)}]{slash}"


def feature_grammar(rng: random.Random) -> list[str]:
    """A rule uses only later categories unless it also has a word, so there is no loop."""
    rules = []
    for level, name in enumerate(NAMES):
        for _ in range(rng.randint(2, 4)):
            later = NAMES[level + 1 :]
            has_word = rng.random() < (0.4 if later else 0.8)
            choices = NAMES[max(level, 1) :] if has_word else later
            size = rng.choice([0, 0, 1] if has_word else [0, 1, 1, 2, 2]) if choices else 0
            daughters = [category(rng, rng.choice(choices)) for _ in range(size)]
            if has_word:
                daughters.insert(rng.randint(0, size), rng.choice(["'a'", "'b'"]))
            rule = f"{category(rng, name)} -> {' '.join(daughters)}"
            rules.append(rule)
            if "?x" in rule and rng.random() < 0.5:
                rules.append(rule.replace("?x", "1"))
    return rules


def text_of(rules: list[str]) -> str:
    return "\n".join(["%start S", *rules, "Z -> 'a' 'b'"])


def shape(tree: Any) -> str:
    if isinstance(tree, str):
        return tree
    return f"({tree.label()[nltk.featstruct.TYPE]} {' '.join(map(shape, tree))})"


def test_counts_of_feature_grammars() -> None:
    seen: Counter[str] = Counter()
    for seed in range(50):
        rules = feature_grammar(random.Random(seed))
        text = text_of(rules)
        theirs = nltk.FeatureChartParser(FeatureGrammar.fromstring(text))
        grammar = Grammar.from_string(text, "fcfg")
        converted = idlp.nltk.FeatureChartParser(theirs.grammar())
        # A mark of its own on each rule keeps it from coinciding with another.
        marked = [rule.replace("[", f"[R={n}, ", 1) for n, rule in enumerate(dict.fromkeys(rules))]
        unmerged = Grammar.from_string(text_of(marked), "fcfg")
        for words in SENTENCES[:7] + [SENTENCES[7 + seed % 8]]:
            forest = grammar.parse(words)
            if forest.count > 60:  # NLTK would take too long.
                continue
            expected = list(theirs.parse(words))
            assert forest.count == len(expected), f"{words} with seed {seed}:\n{text}"
            assert Counter(map(shape, converted.parse(words))) == Counter(map(shape, expected))
            nodes = [node for tree in forest[:3] for node in tree.nodes() if not node.is_word]
            seen["rejected"] += not forest
            seen["ambiguous"] += forest.count > 1
            seen["coinciding"] += unmerged.parse(words).count > forest.count
            seen["empty rule"] += any(not node.children for node in nodes)
            seen["slash"] += any("/" in node.features for node in nodes)
            seen["nested"] += any(node.features.get("H") for node in nodes)
            seen["shared"] += any(node.rule.text.count("?x") > 1 for node in nodes)
    assert min(seen.values()) >= 10, seen


def probabilistic_grammar(rng: random.Random) -> str:
    """It has no empty rule, since NLTK's Viterbi parser cannot use one."""
    lines = []
    for level, name in enumerate(NAMES):
        sides = {"'a'", "'b'", *rng.sample(NAMES[level + 1 :], min(1, 3 - level))}
        for _ in range(2):
            sides.add(" ".join(rng.choices([*NAMES, "'a'"], k=rng.choice([2, 2, 3]))))
        weights = {side: rng.uniform(0.1, 1) for side in sorted(sides)}
        total = sum(weights.values())
        lines += [f"{name} -> {side} [{weight / total:.6f}]" for side, weight in weights.items()]
    return "\n".join(lines)


def test_probabilities() -> None:
    ambiguous = 0
    for seed in range(25):
        rng = random.Random(seed)
        text = probabilistic_grammar(rng)
        theirs, grammar = PCFG.fromstring(text), Grammar.from_string(text, "pcfg")
        viterbi = idlp.nltk.ViterbiParser(theirs)
        weights = {(rule.lhs(), rule.rhs()): rule.prob() for rule in theirs.productions()}
        for length in 1, 2, 3, 4:
            words = rng.choices("ab", k=length)
            forest = grammar.parse(words)
            best = [tree.prob() for tree in nltk.ViterbiParser(theirs).parse(words)]
            ours = [tree.prob() for tree in viterbi.parse(words)]
            assert ours == pytest.approx(best, rel=1e-9, abs=0)
            if forest.count > 100:  # NLTK would take too long to list them.
                continue
            expected = [
                math.prod(weights[rule.lhs(), rule.rhs()] for rule in tree.productions())
                for tree in nltk.ChartParser(theirs).parse(words)
            ]
            ranked = [tree.probability for tree in forest.best_trees()]
            assert ranked == pytest.approx(sorted(expected, reverse=True), rel=1e-9, abs=0)
            assert forest.probability == pytest.approx(sum(expected), rel=1e-9, abs=0)
            ambiguous += len(expected) > 1
    assert ambiguous >= 30
