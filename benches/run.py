"""Runs idlp beside its peers, checks that the answers agree, and prints time and memory."""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import baseline, editing, growth, install, report, scaling, speed
from harness.bench import Bench
from harness.process import BenchError
from harness.report import Row

WORKLOADS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "alvey": speed.alvey,
    "atis": speed.atis,
    "commandtalk": speed.commandtalk,
    "treebank": speed.treebank,
    "matrix": speed.matrix,
    "delphin": speed.delphin,
    "minimalist": speed.minimalist,
    "chr": speed.rule_program,
    "ambiguity": speed.ambiguity,
    "baseline": baseline.gains,
    "threads": scaling.threads,
    "streaming": scaling.streaming,
    "lexicon": scaling.lexicon,
    "stems": scaling.stems,
    "length": scaling.length,
    "lists": scaling.lists,
    "movement": scaling.movement,
    "domains": scaling.domains,
    "first-tree": scaling.first_tree,
    "growth": growth.commands,
    "editing": editing.edits,
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only",
        action="append",
        choices=WORKLOADS,
        metavar="NAME",
        help=f"run this workload alone; may be repeated: {', '.join(WORKLOADS)}",
    )
    parser.add_argument("--quick", action="store_true", help="smaller samples and fewer runs")
    parser.add_argument("--no-peers", action="store_true", help="time idlp alone")
    parser.add_argument("--idlp", type=Path, metavar="PATH", help="use this binary; build none")
    parser.add_argument("--baseline", type=Path, metavar="PATH", help="compare with this idlp too")
    parser.add_argument("--markdown", action="store_true", help="print Markdown tables")
    parser.add_argument("--update-docs", action="store_true", help="rewrite docs/performance.md")
    args = parser.parse_args()
    if args.update_docs and (args.only or args.quick or args.no_peers or not args.baseline):
        parser.error("--update-docs needs a full run, with --baseline")
    if "baseline" in (args.only or []) and not args.baseline:
        parser.error("--only baseline needs --baseline")
    if args.baseline and not (args.baseline.is_file() and os.access(args.baseline, os.X_OK)):
        parser.error(f"--baseline: {args.baseline} is not a program")
    if not Path(os.environ.get("IDLP_CORPORA", ""), "nltk/large").is_dir():
        parser.error("set IDLP_CORPORA to the folder of corpora (it holds nltk/large)")
    return args


def main() -> int:
    args = arguments()
    corpora = Path(os.environ.get("IDLP_CORPORA", "")).resolve()
    idlp = args.idlp.resolve() if args.idlp else install.idlp()
    other = args.baseline.resolve() if args.baseline else None
    machine = report.machine(idlp)
    rows: list[Row] = []
    failed = []
    with tempfile.TemporaryDirectory(prefix="idlp-bench-") as scratch:
        bench = Bench(idlp, other, corpora, Path(scratch), args.quick, not args.no_peers)
        for name in args.only or WORKLOADS:
            print(f"running {name}", file=sys.stderr)
            try:
                rows.extend(WORKLOADS[name](bench))
            except (BenchError, OSError) as error:
                print(f"error: {name}: {error}", file=sys.stderr)
                failed.append(name)
    print("\n\n".join(filter(None, report.sections(machine, rows, args.markdown).values())))
    if failed:
        print(f"error: no complete result for {', '.join(failed)}", file=sys.stderr)
        return 1
    if args.update_docs:
        page = install.ROOT / "docs/performance.md"
        report.update(page, report.sections(machine, rows, markdown=True))
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BenchError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
