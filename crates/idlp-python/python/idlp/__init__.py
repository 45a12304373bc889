"""Write and run constraint-based grammars.

>>> from idlp import Grammar
>>> Grammar.from_string("S -> S S | 'a'", "cfg").parse("a a a a").count
5
"""

from . import _native
from ._errors import Error, GrammarError, GrammarWarning, LimitError
from ._features import Features, UnificationError
from ._forest import Forest, Graph, GraphNode, Step, Weighted
from ._grammar import Grammar
from ._input import Input
from ._records import (
    Arrays,
    Cause,
    Constituent,
    Diagnostic,
    Explanation,
    Item,
    Measure,
    MemoryLoad,
    Mending,
    Place,
    Proposal,
    Rule,
    Semiring,
)
from ._results import Measures, Trial
from ._tree import Node, Tree
from ._weights import Weights

__version__: str = _native.VERSION

__all__ = [
    "Arrays",
    "Cause",
    "Constituent",
    "Diagnostic",
    "Error",
    "Explanation",
    "Features",
    "Forest",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Graph",
    "GraphNode",
    "Input",
    "Item",
    "LimitError",
    "Measure",
    "Measures",
    "MemoryLoad",
    "Mending",
    "Node",
    "Place",
    "Proposal",
    "Rule",
    "Semiring",
    "Step",
    "Tree",
    "Trial",
    "UnificationError",
    "Weighted",
    "Weights",
]

# Pickles and tracebacks then hold the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
