"""Warnings, indented texts, and the equality of trees."""

import pickle
import shutil
import warnings
from pathlib import Path

import pytest

from idlp import Grammar, GrammarError, GrammarWarning


def test_warnings_point_at_the_caller(tmp_path: Path) -> None:
    path = tmp_path / "g.idlp"
    path.write_bytes('start S\nS -> "кот"\n'.encode("cp1251"))
    with pytest.warns(GrammarWarning) as caught:
        grammar = Grammar.load(path)
    with pytest.warns(GrammarWarning, match="start"):
        Grammar.from_string('A -> "a"\nS -> A A\n  start S\n')
    assert caught[0].filename == __file__ and "Windows-1252" in str(caught[0].message)
    assert pickle.loads(pickle.dumps(caught[0].message)).diagnostic.line == 2
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pickle.loads(pickle.dumps(grammar))


def test_the_pickle_of_a_folder_needs_no_folder(root: Path, tmp_path: Path) -> None:
    folder = shutil.copytree(root / "grammars" / "english-hpsg", tmp_path / "english-1.0")
    grammar = Grammar.load(folder)
    saved = pickle.dumps(grammar)
    shutil.rmtree(folder)
    assert pickle.loads(saved).words() == grammar.words() != []


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("idlp", 'S -> A\n    A\nA -> "a"'),
        ("cfg", "S -> A A\nA -> 'a'"),
        ("mg", "start c\na :: =d c\na :: d"),
    ],
)
def test_common_indentation_is_dropped(notation: str, text: str) -> None:
    indented = "".join(f"\n        {line}" for line in text.splitlines()) + "\n    "
    grammar = pickle.loads(pickle.dumps(Grammar.from_string(indented, notation)))
    assert grammar.parse("a a").count == 1


def test_an_indented_statement_may_still_run_on() -> None:
    assert Grammar.from_string('\n  S -> "a"\n  "b"\n').parse("a b").count == 1
    with pytest.raises(GrammarError) as caught:
        Grammar.from_string('\n  S -> A\n  A -> "a"\n  A -> ]\n')
    assert caught.value.line == 4


def test_trees_are_equal_by_value() -> None:
    grammar = Grammar.from_string("S -> S S | 'a'", "cfg")
    forest = grammar.parse("a a a a")
    assert forest[3] == forest[3] == grammar.parse("a a a a")[3] and forest[3] in forest
    assert forest[0] != forest[1] and forest[0] != repr(forest[0])
    assert len({*forest, *forest}) == 5
    assert forest[0].children == forest[0].children
    one, two = Grammar.from_string("S -> A[F=1] | A[F=2]\nA -> 'a'", "fcfg").parse("a")
    assert one != two and one.children != two.children
