"""Headers, units and names as plain words, so that one pattern fits every way of writing them."""

from __future__ import annotations

import csv
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache, lru_cache
from pathlib import Path

_CJK = "[\u4e00-\u9fff]"
_EXPONENT = r"([+−-]?)0?(1[0-8]|\d)(?!\d)"
_WHOLE_NUMBER = re.compile(r"'?(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.0+)?")
# Chinese has no spaces, so any of its characters may stand next to a word.
_LETTER = r"[^\W\u4e00-\u9fff]"
WORDS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))


def spelt(entry: str) -> str:
    """The pattern of an entry of words.toml, such as "owner" or "fuels.coal"."""
    section, _, key = entry.rpartition(".")
    return f"(?:{'|'.join((WORDS[section] if section else WORDS)[key])})"


@cache
def pattern_of(entry: str) -> re.Pattern[str]:
    """It finds the entry as whole words."""
    return re.compile(rf"(?:(?<!{_LETTER})|(?={_CJK})){spelt(entry)}(?:(?!{_LETTER})|(?<={_CJK}))")


def says(entry: str, text: str) -> bool:
    return bool(pattern_of(entry).search(spaced(text[:300])))


def is_just(entry: str, text: str) -> bool:
    return bool(pattern_of(entry).fullmatch(spaced(text[:300])))


@cache
def spellings_in(file: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(file).open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


@lru_cache(maxsize=8192)
def spaced(text: str) -> str:
    """Lower case, with a space between words, "per" for a slash, and a power of ten as one word: 1e4, or 1em3."""
    text = re.sub(r"10(?:([⁻⁰¹²³⁴-⁹]+)|<sup>(-?\d+)</sup>)", r"10^\1\2", with_slashes(text))
    # Letter case tells these apart: Mt is a million tonnes and MT mostly one; Mg is a tonne and mg is not.
    text = re.sub(r"(?<![A-Za-z])MT(?=C?(?![A-Za-z]))", "mtcaps", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(?<![A-Za-z])Mg(?=CO|[^A-Za-z]|$)", " megagram ", text)
    text = re.sub(r"(?<![a-z])x(?=10|1e)", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())
    text = re.sub(rf"(?:10\s*(?:\^|\*\*)\s*[{{(]?|(?<![a-z\d.])1(?:\.0+)?e){_EXPONENT}", _power, text)
    text = re.sub(r"(?<=\d)(?<!o2)(?<!\d{4})[,.' ](?=000)", "", text).replace("/", " per ")
    text = re.sub(r"((?<![a-z\d])10\d*|00)(?=[a-z]{2}|[tk](?![a-z]))|(?<=[tg])(?=co2)", r"\1 ", text)
    text = re.sub(r"(?<![a-z])((?:[kmg]?t|[gtp]g)|mtcaps)c(?![a-z\d])", r"\1 c", text)  # MtC
    text = re.sub(rf"({_cjk_words()}|[$€£¢¥₹])", r" \1 ", re.sub(r"[^\w$€£¢¥₹]|_", " ", text))
    text = re.sub(rf"(?<={_CJK})(?=[a-z\d])|(?<=[a-z\d])(?={_CJK})", " ", text)
    text = re.sub(r"\bus \$", "$", " ".join(text.split()))
    return re.sub(r"\b(?:co ?2|carbon dioxide) ?(?:e|eq|equiv\w*|[äé]q\w*|当量)\b", "co2e", text)


def with_slashes(text: str) -> str:
    """With $/t for the journals' $·t⁻¹."""
    divisor = r"(\([^()]+\)|[^\W\d²³¹]+)"
    text = re.sub(rf"[·⋅∙* ]\s*{divisor}(?:⁻¹|\^\{{?[−-]1\}}?)(?!\d)", r"/\1", text.replace("／", "/"))
    return re.sub(rf"[·⋅∙]\s*{divisor}[−-]1(?!\d)", r"/\1", text)


def same_word(first: str, second: str) -> bool:
    return spaced(first).removesuffix("s") == spaced(second).removesuffix("s")


def bracketed(header: str) -> list[str]:
    return re.findall(r"[(\[（]((?:[^()\[\]（）]|\([^()]*\))+)[)\]）]", header)


def outside_brackets(header: str) -> str:
    for part in bracketed(header):
        header = re.sub(rf"[(\[（]{re.escape(part)}[)\]）]", " ", header)
    return header


def folded(text: str) -> str:
    """Text without the differences that people don't mean: letter case, padding, underscores, subscripts."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").replace("\u200b", "").split())


def plain(cell: str, kept_apart: Collection[str] = ()) -> str:
    """What a name, an id or a label is matched by: folded, and with 007, 7.0 and 7 alike, as are 1,001 and 1001."""
    if cell in kept_apart:
        return f"\0{cell}"
    text = folded(cell)
    whole_number = _WHOLE_NUMBER.fullmatch(text)
    return whole_number[1].replace(",", "").lstrip("0") or "0" if whole_number else text


def respelt(cells: Iterable[str], kept_apart: Collection[str] = ()) -> list[list[str]]:
    """The spellings of each value that has several."""
    spellings: dict[str, list[str]] = {}
    for cell in dict.fromkeys(cells):
        spellings.setdefault(plain(cell, kept_apart), []).append(cell)
    return [each for each in spellings.values() if len(each) > 1]


def _power(match: re.Match[str]) -> str:
    return f" 1e{'m' if match[1] in ('-', '−') else ''}{match[2]} "


@cache
def _cjk_words() -> str:
    """Chinese has no spaces. The longest word comes first, since 千瓦时 is no thousand of anything."""
    words = re.findall(f"{_CJK}+", " ".join(row["spelling"] for row in spellings_in("units.csv")))
    return "|".join(sorted({*words, "美元", "欧元", "元"}, key=lambda word: (-len(word), word)))
