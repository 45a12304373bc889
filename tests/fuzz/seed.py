"""Writes corpus/READER/ and corpus/READER.dict from the example grammars and the manual."""

import re
import zlib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SEPARATOR = "\n====\n"
READERS = {"cfg": "nltk", "pcfg": "nltk", "fcfg": "nltk", "txt": "text"}
READERS |= {name: name for name in ("idlp", "mg", "pl", "chr")}
tokens: dict[str, set[str]] = {}


def seed(reader: str, *parts: str, encoding: str = "utf-8") -> None:
    text = SEPARATOR.join(parts)
    data = text.encode(encoding, "replace")
    folder = HERE / "corpus" / reader
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{zlib.crc32(data):08x}").write_bytes(data)
    found = re.findall(r"(?m)^[a-z%:][\w-]{1,20} ?|[^\w\s]{1,4}", text)
    tokens.setdefault(reader, {SEPARATOR, "é", "\u0301", "4294967296", "9" * 20}).update(found)


def bare(path: Path) -> str:
    return re.sub(r"(?m)^\s*(# |% (?!start)|;).*\n", "", path.read_text(encoding="utf-8"))


def sentences(suite: Path) -> str:
    return "\n".join(re.findall(r"(?m)^[1-9] : (.*)", bare(suite))[:2]) if suite.exists() else ""


for path in sorted((ROOT / "grammars").rglob("*")):
    reader = READERS.get(path.suffix[1:])
    if reader == "text":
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
