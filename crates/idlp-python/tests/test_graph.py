"""Walking, folding and weighing a forest."""

import itertools
import json
import math
import operator
import subprocess
import sys

import pytest

from idlp import Forest, Grammar, Input, Semiring


def pairs(words: int) -> Forest:
    return Grammar.from_string("S -> S S | 'a'", "cfg").parse("a " * words)


def test_sums_agree_with_the_trees() -> None:
    forest = pairs(5)
    graph = forest.graph()
    scores = [math.sin(step.id) for step in graph.steps]
    weighted = graph.weighted(scores)
    sums = [sum(scores[step.id] for step in graph.steps_of(tree)) for tree in forest]
    shares = [math.exp(each - weighted.total()) for each in sums]
    assert sum(shares) == pytest.approx(1)
    assert weighted.entropy() == pytest.approx(-sum(p * math.log2(p) for p in shares))
    assert list(map(weighted.score, weighted.best())) == pytest.approx(sorted(sums, reverse=True))
    assert graph.fold("viterbi", scores) == pytest.approx(max(sums))
    assert graph.fold("log", scores) == pytest.approx(weighted.total())
    assert weighted.expected_counts()["S -> S S"] == pytest.approx(4)
    root = graph.roots[0].id
    assert (weighted.inside()[root], weighted.outside()[root]) == (weighted.total(), 0)
    assert len({str(tree) for tree in itertools.islice(graph.weighted().sampled(1), 300)}) == 14


def test_arrays_hold_the_steps() -> None:
    graph = pairs(3).graph()
    a = graph.arrays()
    for step in graph.steps:
        children = [child for child in (a.left[step.id], a.right[step.id]) if child >= 0]
        assert children == [child.id for child in step.children]
        assert (a.start[a.node[step.id]], a.end[a.node[step.id]]) == step.node.span
        assert [*a.keys, None][a.key[step.id]] == step.key
    assert graph.weighted(a.log_weight).total() == pytest.approx(math.log(2))


def test_only_arrays_need_numpy() -> None:
    script = """
import sys, idlp
sys.modules["numpy"] = None
graph = idlp.Grammar.from_string("S -> 'a'", "cfg").parse("a").graph()
print(graph.weighted().total())
graph.arrays()
"""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert run.stdout == "0.0\n"
    assert "arrays need NumPy" in run.stderr


def test_a_cycle_needs_a_star() -> None:
    graph = Grammar.from_string("S -> S | 'a'", "cfg").parse("a").graph()
    with pytest.raises(ValueError, match="no star"):
        graph.fold(Semiring(0.0, 1.0, operator.add, operator.mul), lambda _: 0.5)
    real = Semiring(0.0, 1.0, operator.add, operator.mul, lambda a: 1 / (1 - a))
    assert graph.fold(real, lambda _: 0.5) == 0.5
    assert graph.fold("counting", lambda _: 1) == math.inf
    with pytest.raises(ZeroDivisionError):
        graph.fold(real, lambda _: 1.0)


def test_bad_arguments() -> None:
    graph = pairs(2).graph()
    with pytest.raises(ValueError, match="but 1 values"):
        graph.weighted([0.0])
    with pytest.raises(ValueError, match="NaN"):
        graph.weighted(lambda _: math.nan)
    with pytest.raises(ValueError, match="another forest"):
        graph.steps_of(pairs(2)[0])
    with pytest.raises(TypeError, match="whole Tree, not Node"):
        graph.weighted().score(pairs(2)[0].children[0])


def test_values_are_never_the_keys_of_a_mapping_or_the_letters_of_a_string() -> None:
    forest = pairs(2)
    graph = forest.graph()
    ids = range(len(graph.steps))
    for values in dict.fromkeys(ids, 1), set(ids), "1" * len(ids), bytes(ids), 1:
        with pytest.raises(TypeError, match="a value for each step"):
            graph.weighted(values)
        with pytest.raises(TypeError, match="a value for each step"):
            graph.fold("counting", values)
    for spans in {("S", 0, 1): False}, ("S", 0, 1), "S":
        with pytest.raises(TypeError, match="label, start, end"):
            forest.narrowed(spans)
    assert forest.narrowed({("S", 0, 1)}).count == 1


def test_a_table_by_label_and_span_scores_only_constituents() -> None:
    forest = Grammar.from_string("S -> S S S | S S | 'a'", "cfg").parse("a a a a")
    table = {each: math.sin(at) for at, each in enumerate(forest.constituents())}
    weighted = forest.graph().weighted(lambda s: table.get((s.node.category, *s.node.span), 0))
    for tree in forest:
        phrases = [node for node in tree.nodes() if not node.is_word]
        expected = sum(table[node.label, node.span[0], node.span[1]] for node in phrases)
        assert weighted.score(tree) == pytest.approx(expected)


def test_the_scores_stay_with_the_forests_that_they_give() -> None:
    grammar = Grammar.from_string("S -> S S [0.5] | 'a' [0.5]", "pcfg")
    weighted = grammar.parse("a a a a a").graph().weighted(lambda step: math.sin(step.id))
    best, pruned = weighted.best(), weighted.pruned(0.05)
    assert 1 < pruned.count < best.count
    assert list(best.best_trees()) == list(best)
    for trees in best.narrowed(reject=[("S", 0, 2)]), pruned.best_trees():
        scores = list(map(weighted.score, trees))
        assert scores == sorted(scores, reverse=True) != []
    again = pruned.graph().weighted()
    for tree in pruned:
        assert again.score(tree) == pytest.approx(weighted.score(tree))
    drawn = next(weighted.sampled())
    assert drawn.log_probability == pytest.approx(weighted.score(drawn))
    with pytest.raises(ValueError, match="another forest"):
        again.score(best[0])


def test_a_lattice_has_its_costs_at_words_and_roots() -> None:
    graph = Grammar.from_string('S -> "a" @0.5').parse(Input.lattice("0 1 a 2\n1 4")).graph()
    weights = {step.node.kind: step.log_weight for step in graph.steps}
    assert weights == pytest.approx({"word": -2, "passive": math.log(0.5) - 4})


def test_the_json_of_a_forest_is_its_graph() -> None:
    forest = pairs(3)
    nodes = json.loads(forest.render("json"))["forest"]["nodes"]
    found = [step["from"] for node in nodes for step in node["steps"]]
    assert found == [[child.id for child in step.children] for step in forest.graph().steps]
