"""The workloads that show how idlp scales with threads, input, lexicon and sentence length."""

import math
import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, cycle, islice
from pathlib import Path

from .bench import Bench, Item
from .process import BenchError, Command, LimitError, check
from .report import Figure, duration

ALVEY = ("Alvey", "nltk/large/alvey.fcfg", "nltk/large/alvey.expected.txt")
ATIS = ("ATIS", "nltk/large/atis.cfg", "nltk/large/atis_sentences.txt")

LISTS = {
    "Left-recursive": 'S -> S W | W\nW -> "w"',
    "Right-recursive": 'S -> W S | W\nW -> "w"',
    "Starred": 'S -> W*\nW -> "w"',
}

AGREEMENT = """\
S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> Det N[NUM=?n] | NP[NUM=?n] PP
VP[NUM=?n] -> V[NUM=?n] NP | VP[NUM=?n] PP
PP -> P NP
Det -> "the"
P -> "with"\
"""


def _splices(items: Sequence[Item], longest: int) -> list[str]:
    """Every start of one sentence joined to the end of another at a shared word, shuffled."""
    places = defaultdict(list)
    for words in (item.sentence.split() for item in items if item.parses != "0"):
        for index, word in enumerate(words):
            places[word].append((words[:index], words[index:]))
    found = {
        " ".join(start + end)
        for cuts in places.values()
        for start, _ in cuts
        for _, end in cuts
        if len(start) + len(end) <= longest
    }
    return random.Random(0).sample(sorted(found), len(found))


def threads(bench: Bench) -> Iterator[Figure]:
    for (name, path, suite), full in [(ALVEY, 2000), (ATIS, 8000)]:
        sentences = _splices(bench.suite(suite), 25)[: full // 4 if bench.quick else full]
        single, double = (bench.counting(bench.corpora / path, sentences, jobs) for jobs in (1, 2))
        # Two processes share nothing, so they show what the machine's second core is worth now.
        twice: Command = ["sh", "-c", '"$@" >/dev/null & "$@" && wait $!', "sh", *single]
        one, two, both = bench.in_turns([single, double, twice], patience=2)
        check("idlp on two threads", two.lines, one.lines)
        gain = one.wall / two.wall
        yield Figure(
            f"Two threads, {len(sentences):,} distinct {name} sentences",
            f"{duration(one.wall)} → {duration(two.wall)}: {gain:.2f}×; "
            f"two processes at once: {2 * one.wall / both.wall:.2f}×",
            "at least 1.7×",
            gain >= 1.7,
        )


def streaming(bench: Bench) -> Iterator[Figure]:
    size = 10_000 if bench.quick else 100_000
    for name, path, suite in (ATIS, ALVEY):
        sentences = list(islice(cycle(_splices(bench.suite(suite), 10)), size))
        batches = (sentences[:1000], sentences)
        commands = [bench.counting(bench.corpora / path, batch) for batch in batches]
        few, many = bench.in_turns(commands, patience=0)
        check("the long batch", many.lines[:1000], few.lines)
        check("the long batch", [line.partition(" : ")[2] for line in many.lines], sentences)
        # Only a grammar with features fills the caches.
        cached = path.endswith(".fcfg")
        yield Figure(
            f"Memory, 1,000 → {size:,} {name} sentences ({len(set(sentences)):,} distinct)",
            f"{few.megabytes:.1f} MB → {many.megabytes:.1f} MB",
            "under 200 MB, with caches" if cached else "at most 1.25×",
            many.megabytes < 200 if cached else many.megabytes <= 1.25 * few.megabytes,
        )


def lexicon(bench: Bench) -> Iterator[Figure]:
    small = 4000 if bench.quick else 20_000
    dice = random.Random(0)
    items = []
    for _ in range(small):
        subject, verb, thing, tool = (dice.randrange(small // 2) for _ in range(4))
        sentence = f"the n{subject} v{verb} the n{thing} with the n{tool}"
        items.append(Item("2" if subject % 2 == verb % 2 else "0", sentence))
    batches = []
    for size in (small, 10 * small):
        entries = (
            f'{category}[NUM={("sg", "pl")[index % 2]}] -> "{category.lower()}{index}"'
            for index in range(size // 2)
            for category in "NV"
        )
        batches.append((bench.write(f"lexicon{size}.idlp", [AGREEMENT, *entries]), items))
    runs = bench.parse_in_turns(*batches)
    for phase, most in [("load", 10), ("parse", 1.1)]:
        before, after = (run.phases[phase] for run in runs)
        yield Figure(
            f"{phase.capitalize()} time, {small:,} → {10 * small:,} entries",
            f"{duration(before)} → {duration(after)}: {after / before:.2f}×",
            f"at most {most}×",
            after <= most * before,
        )


def _with_table(bench: Bench, name: str, size: int, statements: list[str]) -> Path:
    rows = (f"w{index}k,{('intr', 'tr')[index % 2]}" for index in range(size))
    bench.write(f"{name}.csv", ["word,frame", *rows])
    table = f'lexicon "{name}.csv": Stem[FRAME=$frame] -> "$word"'
    return bench.write(f"{name}.idlp", [*statements, table])


def stems(bench: Bench) -> Iterator[Figure]:
    size = 10_000 if bench.quick else 100_000
    inflection = [
        'S -> "Kim" V[NUM=sg, FRAME=intr]',
        "lex plain: Stem ==> V[NUM=pl]",
        'lex third: Stem ==> V[NUM=sg] spelt "*[sxz]" => "*$1es", "*" => "*s"',
        'lex past: Stem ==> V[+PAST] spelt "*e" => "*ed", "*" => "*ed"',
    ]
    grammar = _with_table(bench, "inflected", size, inflection)
    seconds = bench.parse(grammar, [Item("1", "Kim w4ks")]).seconds
    what = f"{size:,} stems with three lexical rules, and one sentence"
    yield Figure(what, duration(seconds), "at most 1.5 s", seconds <= 1.5)

    slots = [f'lex Stem ==> [+S{slot}] spelt "*" => "*-{slot}"' for slot in range(10)]
    word = "w4k" + "".join(f"-{slot}" for slot in range(10))
    runs = bench.parse_in_turns(
        (_with_table(bench, "bare", 10_000, ["S -> Stem"]), [Item("1", "w4k")]),
        (_with_table(bench, "full", 10_000, ["S -> Stem", *slots]), [Item("1", word)]),
    )
    bare, full = (run.seconds for run in runs)
    yield Figure(
        "10,000 stems, without → with ten optional suffixes",
        f"{duration(bare)} → {duration(full)}: {full / bare:.2f}×",
        "at most 1.25×",
        full <= 1.25 * bare,
    )


def _repeated(bench: Bench, grammar: Path, item: Item) -> list[Item]:
    """The sentence, as often as it takes to give idlp's clock enough digits."""
    items = [item]
    while True:
        command = bench.counting(grammar, (item.sentence for item in items))
        seconds = bench.measure(command, patience=0).phases["parse"]
        if seconds >= 0.03:
            return items
        items *= math.ceil(0.05 / max(seconds, 0.001))


def _exponent(bench: Bench, name: str, grammar: Path, items: list[Item], most: float) -> Figure:
    short, long = (len(item.sentence.split()) for item in items)
    what, target = f"{name}, {short:,} → {long:,} words", f"exponent at most {most}"
    try:
        shorts, longs = (_repeated(bench, grammar, item) for item in items)
        runs = bench.parse_in_turns((grammar, shorts), (grammar, longs))
    except LimitError:
        return Figure(what, "stopped at a default limit", target, False)
    before, after = runs[0].phases["parse"] / len(shorts), runs[1].phases["parse"] / len(longs)
    exponent = math.log(after / before) / math.log(long / short)
    measured = f"{duration(before)} → {duration(after)}: exponent {exponent:.2f}"
    return Figure(what, measured, target, exponent <= most)


def _attachment(phrases: int) -> Item:
    """The count is twice a Catalan number."""
    parses = 2 * math.comb(2 * phrases, phrases) // (phrases + 1)
    return Item(str(parses), "John hit the dog" + " with the stick" * phrases)


def length(bench: Bench) -> Iterator[Figure]:
    grammar = bench.corpora / "idlp/attachment.idlp"
    yield _exponent(bench, "Attachment", grammar, [_attachment(50), _attachment(200)], 3)


def lists(bench: Bench) -> Iterator[Figure]:
    items = [Item("1", " ".join("w" * size)) for size in (1000, 10_000)]
    for name, rules in LISTS.items():
        yield _exponent(bench, f"{name} list", bench.write("list.idlp", [rules]), items, 1.2)


def movement(bench: Bench) -> Iterator[Figure]:
    """Minimalist lexicons whose unfiltered charts grow as a high power of the length."""
    for lexicon, suite, limit, exponent in [
        ("scale/abc.mg", "abc", 0.2, 3),
        ("anbncn.pl", "abc", 0.2, 3),
        ("larsonian1.pl", "larsonian1", 1, 3),
        ("scale/relatives.mg", "relatives", 1, 3),
        # The forest itself grows steeply here.
        ("scale/many-empty-heads.mg", "many-empty-heads", 0.3, 8),
        ("scale/alice.pl", "alice", 0.5, None),
    ]:
        grammar = bench.corpora / "mg" / lexicon
        items = bench.suite(f"mg/scale/{suite}.txt")
        if exponent is None:
            items = items[:1]
        seconds = bench.parse(grammar, items).seconds
        what = f"Minimalist {grammar.name}"
        target = f"at most {duration(limit)}"
        yield Figure(f"{what}, {len(items)}", duration(seconds), target, seconds <= limit)
        if exponent is not None:
            yield _exponent(bench, what, grammar, [items[0], items[2]], exponent)


def _cross_serial(objects: int) -> Item:
    return Item("1", f"omdat ik {'Henk ' * objects}zag {'helpen ' * (objects - 2)}voeren")


def _hyperbaton(pairs: int) -> Item:
    return Item("1", "aurea purpuream " * pairs + "subnectit fibula vestem")


def domains(bench: Bench) -> Iterator[Figure]:
    """Phrases with gaps, whose words could be picked in exponentially many ways."""
    for name, sentence in [("Dutch", _cross_serial), ("Latin", _hyperbaton)]:
        grammar = bench.corpora / f"domains/{name.lower()}.idlp"
        items = bench.suite(f"domains/scale/{name.lower()}.txt")
        seconds = bench.parse(grammar, items).seconds
        what = f"{name} with domains"
        yield Figure(f"{what}, {len(items)}", duration(seconds), "at most 1 s", seconds <= 1)
        yield _exponent(bench, what, grammar, [sentence(12), sentence(48)], 4)


def first_tree(bench: Bench) -> Iterator[Figure]:
    item = next(item for item in map(_attachment, count(1)) if int(item.parses) >= 10**50)
    grammar = bench.corpora / "idlp/attachment.idlp"
    flags = ["--nth", "1", "--format", "brackets", "--jobs", "1"]
    run = bench.measure([bench.idlp, "parse", grammar, item.sentence, *flags])
    if re.findall(r" (\w+)\)", "".join(run.lines)) != item.sentence.split():
        raise BenchError("the leaves of the first tree are not the sentence")
    what = f"First of {int(item.parses):.1e} trees"
    yield Figure(what, duration(run.seconds), "at most 100 ms", run.seconds <= 0.1)
