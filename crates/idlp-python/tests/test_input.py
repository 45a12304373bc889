"""What is taken as a sentence, and inputs of many strings."""

import pickle
from pathlib import Path

import pytest

from idlp import Grammar, Input

GRAMMAR = Grammar.from_string("S -> 'a' 'b' | 'b' 'b'", "cfg")


@pytest.mark.parametrize("sentence", [{"a", "b"}, {"a": "A", "b": "B"}, b"a b", None])
def test_tokens_are_a_sequence(sentence: object) -> None:
    for function in GRAMMAR.parse, GRAMMAR.explain, GRAMMAR.recognise, Input.prefix:
        with pytest.raises(TypeError, match="a list of tokens"):
            function(sentence)


def test_a_prefix_has_no_blank_in_a_token() -> None:
    with pytest.raises(ValueError, match="white space"):
        Input.prefix(["a b"])


def test_parsing_the_keys_of_a_mapping_warns() -> None:
    with pytest.warns(UserWarning, match="keys of a mapping"):
        assert [forest.count for forest in GRAMMAR.parse_many({"a b": 2})] == [1]


def test_an_input_survives_a_pickle(tmp_path: Path) -> None:
    text = "0 1 a 0.5\n0 1 b\n1 2 b\n2"
    for given in Input.lattice(text), Input.pattern("_ b"), Input.prefix("a"):
        copy = pickle.loads(pickle.dumps(given))
        assert GRAMMAR.parse(copy).render() == GRAMMAR.parse(given).render()
    (tmp_path / "heard.fst").write_text(text)
    with pytest.raises(TypeError, match="from a file"):
        pickle.dumps(Input.load_lattice(tmp_path / "heard.fst"))
    with pytest.raises(TypeError, match="from to word"):
        Input.lattice([(0, 1, "a")])
