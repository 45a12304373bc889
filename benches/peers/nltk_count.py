"""Counts parses with NLTK: nltk_count.py GRAMMAR SENTENCES."""

import gc
import math
import sys
import time
from functools import cache
from pathlib import Path
from typing import Any

from nltk.featstruct import TYPE, unify
from nltk.grammar import CFG, FeatureGrammar, is_nonterminal
from nltk.parse.chart import LeftCornerChartParser
from nltk.parse.earleychart import FeatureIncrementalBottomUpLeftCornerChartParser


def count(parser: Any, words: list[str]) -> int:
    """Counts on the chart, which is much faster than listing NLTK's trees."""
    grammar = parser.grammar()
    try:
        grammar.check_coverage(words)
    except ValueError:
        return 0
    chart = parser.chart_parse(words)
    start = grammar.start()

    @cache
    def trees(edge: Any) -> int:
        return sum(math.prod(map(trees, children)) for children in chart.child_pointer_lists(edge))

    def is_start(category: Any) -> bool:
        if isinstance(grammar, FeatureGrammar) and is_nonterminal(category):
            return category[TYPE] == start[TYPE] and unify(category, start) is not None
        return bool(category == start)

    spanning = chart.select(start=0, end=len(words), is_complete=True)
    return sum(trees(edge) for edge in spanning if is_start(edge.lhs()))


def main(grammar: Path, sentences: Path) -> None:
    text = grammar.read_text("latin-1")
    if grammar.suffix == ".fcfg":
        parser = FeatureIncrementalBottomUpLeftCornerChartParser(
            FeatureGrammar.fromstring(text), max_time=None
        )
    else:
        parser = LeftCornerChartParser(CFG.fromstring(text), max_time=None)
    # Spares NLTK the collector's walks over the grammar.
    gc.freeze()
    start = time.process_time()
    for line in sentences.read_text("utf-8").splitlines():
        print(count(parser, line.split()))
    print(f"parse time: {time.process_time() - start:.6f} s", file=sys.stderr)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
