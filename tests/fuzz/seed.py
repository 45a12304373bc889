"""Writes corpus/READER/ and corpus/READER.dict from seeds/, the example grammars and the manual."""

import gzip
import re
import zlib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SEPARATOR = "\n====\n"
READERS = {"cfg": "nltk", "pcfg": "nltk", "fcfg": "nltk", "txt": "suite"}
READERS |= {name: name for name in ("idlp", "mg", "pl", "chr", "gr")}
tokens: dict[str, set[str]] = {}
# What these pages set as code goes into a reader's dictionary.
PAGES = {
    "clauses": "rules",
    "features": "language",
    "lexicon": "lexicon",
    "mapping": "delph-in",
    "suite": "command",
    "table": "language",
    "weighted-mg": "minimalist",
    "weights": "probabilities",
}
ODD = {SEPARATOR, "é", "\u0301", "\ufeff", "\r\n", "4294967296", "9" * 20, "1e308", "1e-320", "nan"}


def save(reader: str, data: bytes) -> None:
    folder = HERE / "corpus" / reader
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{zlib.crc32(data):08x}").write_bytes(data)


def seed(reader: str, *parts: str, encoding: str = "utf-8") -> None:
    text = SEPARATOR.join(parts)
    save(reader, text.encode(encoding, "replace"))
    found = re.findall(r"(?m)^[a-z%:][\w-]{1,20} ?|[^\w\s]{1,4}", text)
    tokens.setdefault(reader, set(ODD)).update(found)


def bare(path: Path) -> str:
    return re.sub(r"(?m)^\s*(# |% (?!start)|;).*\n", "", path.read_text(encoding="utf-8"))


def sentences(suite: Path) -> str:
    return "\n".join(re.findall(r"(?m)^[1-9] : (.*)", bare(suite))[:2]) if suite.exists() else ""


for path in sorted((HERE / "seeds").glob("*.txt")):
    for each in path.read_text(encoding="utf-8").removesuffix("\n").split("\n----\n"):
        seed(path.stem, each)
seed("table", "word\tframe\tpast\r\ncafé\ttr\t\r\n", encoding="utf-16")
save("profile", b"item:\n i-id\n i-input" + SEPARATOR.encode() + gzip.compress(b"1@a\n", mtime=0))

for reader, name in PAGES.items():
    manual = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    tokens[reader].update(re.findall(r"`([^`\n]{1,30})`", manual))

for path in sorted((ROOT / "grammars").rglob("*")):
    reader = READERS.get(path.suffix[1:])
    if reader == "suite":
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            seed(reader, path.read_text(encoding="utf-8")[:300] + "\n2 : a é a", encoding=encoding)
    elif reader:
        seed(reader, bare(path), sentences(path.with_suffix(".suite.txt")))

for page in sorted((ROOT / "docs").glob("*.md")):
    manual = page.read_text(encoding="utf-8")
    for name, extension, block in re.findall(r"(?s)```\w+ file=(\S+\.(\w+))\n(.*?)```", manual):
        used = re.findall(rf'idlp \w+ {re.escape(name)} [^"\n]*"(.*?)"', manual)
        if extension in READERS:
            seed(READERS[extension], block, "\n".join(used[: 1 if extension == "chr" else 2]))

hpsg = ROOT / "grammars" / "english-hpsg"
tdl = re.sub(
    r':include "(\w+)"\.', lambda m: bare(hpsg / f"{m[1]}.tdl"), bare(hpsg / "grammar.tdl")
)
others = (bare(hpsg / name) for name in ("tokeniser.rpp", "semi.vpm", "irregular.tab"))
seed(
    "tdl", bare(hpsg / "config.tdl"), re.sub(" +", " ", tdl), *others, sentences(hpsg / "suite.txt")
)

for reader, found in tokens.items():
    escaped = ("".join(f"\\x{byte:02x}" for byte in token.encode()) for token in sorted(found))
    (HERE / "corpus" / f"{reader}.dict").write_text("".join(f'"{each}"\n' for each in escaped))
