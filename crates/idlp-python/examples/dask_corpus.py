"""Counts the parses of a corpus, one sentence a line, on a Dask cluster.

usage: dask_corpus.py GRAMMAR CORPUS FOLDER [SCHEDULER]

Without a scheduler's address it starts a cluster on this machine. The workers need the package
idlp, the corpus and the folder that they write to, but not the grammar's files.
"""

import sys
from collections.abc import Iterable
from contextlib import nullcontext

import dask.bag
from dask.distributed import Client, LocalCluster

import idlp


def count(lines: Iterable[str], grammar: idlp.Grammar) -> list[str]:
    sentences = [line.strip() for line in lines if line.strip()]
    # Dask already keeps every core busy.
    results = grammar.parse_many(sentences, threads=1, on_limit="return")
    counts = ["?" if isinstance(each, idlp.LimitError) else each.count for each in results]
    return [f"{number} : {sentence}" for number, sentence in zip(counts, sentences, strict=True)]


def main(grammar: str, corpus: str, folder: str, scheduler: str | None = None) -> None:
    # As a task of its own, the grammar is sent to each worker once.
    shared = dask.delayed(idlp.Grammar.load(grammar))
    counts = dask.bag.read_text(corpus, blocksize="64 KiB").map_partitions(count, shared)
    cluster = (
        nullcontext(scheduler)
        if scheduler
        else LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None)
    )
    with cluster as address, Client(address):
        counts.to_textfiles(f"{folder}/*.txt", last_endline=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
