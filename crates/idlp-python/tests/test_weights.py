"""Weights, training, and drawing by weight."""

import pickle
from collections import Counter

import pytest

from idlp import Grammar, GrammarError, GrammarWarning, Input, Weights

ANSWERS = 'S -> "yes" | "no"'


def test_trained_weights_survive_a_pickle() -> None:
    grammar = Grammar.from_string(ANSWERS)
    with pytest.warns(UserWarning, match="maybe"):
        weights = grammar.train([(3, "yes"), "no", "maybe"])
    assert weights == {'S -> "yes"': 0.75, 'S -> "no"': 0.25}
    assert grammar.train([(3, "yes"), ["no"]], "em") == pytest.approx(dict(weights))
    weighted = pickle.loads(pickle.dumps(grammar.with_weights(weights)))
    assert weighted.parse("yes").probability == pytest.approx(0.75)
    assert grammar.parse("yes").probability is None


def test_any_mapping_gives_weights() -> None:
    with pytest.warns(GrammarWarning, match="no such rule"):
        grammar = Grammar.from_string(ANSWERS).with_weights({'S -> "no"': 2, "T -> S": 1})
    assert list(grammar.generate_random(3, weighted=True)) == ["no"] * 3
    with pytest.raises(GrammarError, match="not negative"):
        Weights({'S -> "no"': -1})


def test_the_best_trees_are_those_of_the_whole_forest() -> None:
    grammar = Grammar.from_string("S -> S S [0.25] | 'a' 'a' [0.25] | 'a' [0.5]", "pcfg")
    ranked = list(grammar.parse("a a a a").best_trees())
    for k in 0, 1, 4, 200:
        assert grammar.best_trees("a a a a", k) == ranked[:k]
    assert grammar.best_trees(Input.pattern("[S [S a] [S a]]"), 1)[0].probability == pytest.approx(
        1 / 16
    )
    with pytest.raises(ValueError, match="weights"):
        Grammar.from_string(ANSWERS).best_trees("yes", 1)


def test_a_corpus_is_not_misread() -> None:
    grammar, seen = Grammar.from_string(ANSWERS), Counter(yes=3, no=1)
    for corpus in seen, "yes", seen.items(), [(0.5, "yes")]:
        with pytest.raises(TypeError, match="times, sentence"):
            grammar.train(corpus)
    with pytest.raises(ValueError, match="-1 times"):
        grammar.train([(-1, "yes")])
    with pytest.raises(TypeError, match="take an Input"):
        grammar.train([Input.pattern("_")])
    with pytest.raises(TypeError, match="mapping"):
        Weights(ANSWERS)
    assert grammar.train(seen.elements()) == grammar.train([(3, ("yes",)), ("no",)])
