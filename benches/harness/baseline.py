"""The workload that sets idlp against another build of itself."""

import math
from collections.abc import Iterator

from .bench import Bench
from .process import check
from .report import Gain

LARGE = "nltk/large"
# The name, grammar and suite; the least number of sentences, for which the suite is repeated; and
# the least gain.
WORK: list[tuple[str, str, str, int, float | None]] = [
    ("Alvey", f"{LARGE}/alvey.fcfg", f"{LARGE}/alvey.expected.txt", 1, 1.5),
    ("ATIS", f"{LARGE}/atis.cfg", f"{LARGE}/atis_sentences.txt", 1, 1.5),
    ("CommandTalk", f"{LARGE}/commandtalk.cfg", f"{LARGE}/commandtalk_sentences.txt", 1, 1.5),
    (
        "Matrix wh-dev-rus",
        "matrix/wh-dev-rus/ace/config.tdl",
        "matrix/wh-dev-rus/suite.txt",
        1,
        None,
    ),
    (
        "16 unordered daughters",
        "idlp/scale/ambiguous16.idlp",
        "idlp/scale/ambiguous16.suite.txt",
        1,
        None,
    ),
    ("Short ID/LP sentences", "idlp/attachment.idlp", "idlp/attachment.suite.txt", 10_000, None),
    ("Short minimalist sentences", "mg/mg0.pl", "mg/mg0.suite.txt", 2000, None),
]


def gains(bench: Bench) -> Iterator[Gain]:
    if bench.baseline is None:
        return
    for name, grammar, suite, size, least in WORK:
        items = bench.suite(suite)
        items *= math.ceil(size / len(items))
        ours = bench.counting(bench.corpora / grammar, (item.sentence for item in items))
        old, new = bench.in_turns([[bench.baseline, *ours[1:]], ours], patience=2)
        check("idlp", new.answers, [item.parses for item in items])
        check("the baseline", old.lines, new.lines)
        yield Gain(f"{name}, {len(items):,}", old.seconds, new.seconds, least)
