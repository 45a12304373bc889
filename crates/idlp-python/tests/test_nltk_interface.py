import pickle
import sys
from pathlib import Path

import nltk
import pytest
from nltk.featstruct import SLASH, TYPE
from nltk.grammar import CFG, PCFG, FeatStructNonterminal, FeatureGrammar, Production
from nltk.sem.logic import Expression, Variable

from idlp import Grammar, LimitError
from idlp.nltk import ChartParser, FeatureChartParser, InsideChartParser, ViterbiParser, load_parser


def test_the_parser_interface() -> None:
    grammar = CFG.fromstring("S -> S S | 'a'\nT -> 'b'")
    parser = pickle.loads(pickle.dumps(ChartParser(grammar, trace=0)))
    assert isinstance(parser, nltk.ParserI) and ChartParser(grammar).grammar() is grammar
    assert sorted(parser.parse_all("aaaa")) == sorted(nltk.ChartParser(grammar).parse("aaaa"))
    assert (parser.parse_one(["a"]), parser.parse_one(["b"])) == (nltk.Tree("S", ["a"]), None)
    assert [len(list(trees)) for trees in parser.parse_sents(["aaa", "b", ""])] == [2, 0, 0]
    with pytest.raises(ValueError, match="does not cover.*'A'"):
        parser.parse(["A"])
    with pytest.raises(LimitError):
        ChartParser(grammar, max_edges=200).parse("a" * 40)


def test_a_cycle_is_not_listed_in_silence() -> None:
    parser = ChartParser(CFG.fromstring("S -> S | 'a'"))
    assert parser.parse_one("a").leaves() == ["a"]
    with pytest.raises(ValueError, match="infinitely many"):
        parser.parse_all("a")
    with pytest.warns(RuntimeWarning, match="infinitely many"):
        parser.parse("a")


@pytest.mark.parametrize(
    "label",
    [
        "S[A=3, B='3', +C, -D, E=None, F='None', G=-2, H='it\\'s \"é\"\\n', I=1, J='']",
        "S[A=x[B=[C=d]], L=[a, [B=2], [c]]]/NP[+WH]/PP",
        "S[A=(1)[B=c], D->(1), E=[B=c]]",
        r"S[SEM=<\x.(dog(x) -> exists y.(x = y))>, T=(a, b), U={a, 2}, V=(/), W={/}]",
        r"S[T=(<walk(john)>, 'a b'), U={<\x.dog(x)>}]",
    ],
)
def test_labels_are_those_of_nltk(label: str) -> None:
    text = f"{label} -> 'a'"
    grammar = FeatureGrammar.fromstring(text)
    expected = nltk.FeatureChartParser(grammar).parse_one(["a"])
    direct = Grammar.from_string(text, "fcfg").parse("a")[0].to_nltk()
    for tree in direct, FeatureChartParser(grammar).parse_one(["a"]):
        assert tree == expected and repr(tree) == repr(expected)
        assert isinstance(tree.label(), FeatStructNonterminal)


def test_open_values_are_variables() -> None:
    grammar = FeatureGrammar.fromstring("S[A=?x, B=?x, C=?y]/?z -> 'a'")
    label = FeatureChartParser(grammar).parse_one(["a"]).label()
    assert isinstance(label["A"], Variable) and label["A"] == label["B"] and "C" not in label
    assert isinstance(label[SLASH], FeatStructNonterminal)


def test_semantics_is_an_expression() -> None:
    grammar = FeatureGrammar.fromstring(r"""
        % start S
        S[SEM=<?np(?vp)>, W=(?a + ?b)] -> NP[SEM=?np, W=?a] VP[SEM=?vp, W=?b]
        NP[SEM=<\P.all x.(dog(x) -> P(x))>, W=(all, dogs)] -> 'dogs'
        VP[SEM=<\x.bark(x)>, W=bark] -> 'bark'
    """)
    label = FeatureChartParser(grammar).parse_one(["dogs", "bark"]).label()
    assert label["SEM"] == Expression.fromstring("all x.(dog(x) -> bark(x))")
    assert label == nltk.FeatureChartParser(grammar).parse_one(["dogs", "bark"]).label()


def test_symbols_that_the_notation_cannot_write() -> None:
    words = ["New York", "'\"", "", "e\u0301", "\u00e9", "_alias0", ("dog", "NN"), "\\"]
    names = ["PRP$", ",", "-NONE-", "_alias1", "NP|<A-B>", "7", "#", "%start"]
    tree = nltk.Tree("S", [nltk.Tree(n, [word]) for n, word in zip(names, words, strict=True)])
    rare = nltk.Tree("S", ["x"]).productions()
    grammar = nltk.induce_pcfg(nltk.Nonterminal("S"), tree.productions() + rare * 99_999)
    best = ViterbiParser(grammar).parse_one(words)
    assert nltk.Tree.convert(best) == tree and best.prob() == pytest.approx(1e-5)
    start = FeatStructNonterminal({TYPE: "PRP$"})
    parser = FeatureChartParser(FeatureGrammar(start, [Production(start, ["my"])]))
    assert parser.parse_one(["my"]).label() == start


def test_what_cannot_be_converted_is_refused() -> None:
    start = FeatStructNonterminal({TYPE: "S", "F": 1.5})
    with pytest.raises(ValueError, match="1.5 is not supported"):
        FeatureChartParser(FeatureGrammar(start, [Production(start, ["a"])]))
    reader = nltk.sem.drt.DrtParser()
    drt = FeatureGrammar.fromstring("S[SEM=<([x],[dog(x)])>] -> 'a'", logic_parser=reader)
    with pytest.raises(ValueError, match="DRT"):
        FeatureChartParser(drt)


def test_a_deep_tree_with_a_tiny_probability() -> None:
    depth = sys.getrecursionlimit() + 500
    grammar = PCFG.fromstring("S -> S 'a' [0.5] | 'b' [0.5]")
    tree = ViterbiParser(grammar).parse_one("b" + "a" * depth)
    assert tree.logprob() == pytest.approx(-depth - 1) and tree.prob() == 0
    for _ in range(depth):
        tree = tree[0]
    assert list(tree) == ["b"]


def test_load_parser(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    for name, rule, kind in [
        ("g.cfg", "S -> 'a'", ChartParser),
        ("g.fcfg", "S[+F] -> 'a'", FeatureChartParser),
        ("g.pcfg", "S -> 'a' [1.0]", InsideChartParser),
    ]:
        (tmp_path / name).write_text(rule)
        parser = load_parser(name, cache=False)
        assert type(parser) is kind and parser.parse_one(["a"]).leaves() == ["a"]
