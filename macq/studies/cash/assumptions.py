"""The cash model's own kinds of assumption, and their checks, in the manner of macq.arguments."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from macq.arguments import listed, non_negative, number, numbers, refusal
from macq.declared import as_text
from macq.errors import InputError

STARTING_PRICE = 30.0
_PLACEHOLDER = "?"  # after a figure
_FIGURES = ("cost", "intensity", "share")
_MOST_MONEY = 1e15  # in any currency
_MOST_INTENSITY = 5.0  # tons a MWh; more is a figure in kg or lb


class Source(NamedTuple):
    """Power from outside the table: a MWh's cost and tons, and the most that it can make of a region's generation.

    `placeholders` names the figures that only stand in for real ones.
    """

    name: str
    cost: float
    intensity: float
    share: float
    placeholders: tuple[str, ...] = ()

    def __str__(self) -> str:
        marks = (_PLACEHOLDER if name in self.placeholders else "" for name in _FIGURES)
        figures = as_text((self.cost, self.intensity, self.share)).split(",")
        return f"{self.name}={','.join(figure + mark for figure, mark in zip(figures, marks, strict=True))}"

    @property
    def title(self) -> str:
        return f"{self.name} ({'placeholder' if self.placeholders else 'source'})"

    @classmethod
    def of(cls, given: Any) -> Source:
        name, _, figures = given.rpartition("=") if isinstance(given, str) else ("", "", "")
        marked = tuple(each for each, text in zip(_FIGURES, figures.split(","), strict=False) if _PLACEHOLDER in text)
        try:
            cost, intensity, most = numbers("sources", figures.replace(_PLACEHOLDER, ""))
            source = cls(name.strip(), cost, intensity, most, marked)
        except ValueError:
            source = None
        if source is None or not source.name:
            form = "be a name, a cost, an intensity and a share, such as Wind=45,0,0.1"
            raise refusal("sources", "source of power", form, given)
        if ";" in source.name:
            raise refusal("sources", "name of a source", "have no semicolon in it", source.name)
        sum_of_money("sources", source.cost, f'cost of "{source.name}"')
        non_negative("sources", source.intensity, f'intensity of "{source.name}"')
        if source.intensity > _MOST_INTENSITY:
            what = f'intensity of "{source.name}"'
            raise refusal("sources", what, "be in tons a MWh, where coal is about 1", as_text(source.intensity))
        share("sources", source.share, f'share of "{source.name}"')
        return source


def sources(name: str, given: Any, what: str = "") -> tuple[str, ...]:
    """From a mapping of names to figures, or from "NAME=COST,INTENSITY,SHARE", listed or parted by semicolons."""
    if isinstance(given, Mapping):
        given = [f"{key}={as_text(numbers(name, figures, 'figures of a source'))}" for key, figures in given.items()]
    elif isinstance(given, str):
        given = [part for part in given.split(";") if part.strip()]
    found = list(map(Source.of, listed(given)))
    names = [source.name.casefold() for source in found]
    if twice := next((source.name for source in found if names.count(source.name.casefold()) > 1), None):
        raise InputError(f'Two sources are called "{twice}". Give each a name of its own.', fix=name)
    return tuple(map(str, found))


def share(name: str, given: Any, what: str = "") -> float:
    if (value := non_negative(name, given, what)) > 1:
        hint = f" Write {value:g}% as {value / 100:g}." if value <= 100 else ""
        raise InputError(f"The {what} can be at most 100%; got {100 * value:g}%.{hint}", fix=name)
    return value


def multiple_or_none(name: str, given: Any, what: str = "") -> float | None:
    """None is no limit."""
    return None if str(given).strip().lower() in ("", "none", "inf") else non_negative(name, given, what)


def sum_of_money(name: str, given: Any, what: str = "") -> float:
    if (value := non_negative(name, given, what)) > _MOST_MONEY:
        raise refusal(name, what, "be a figure for one ton or one MWh", given)
    return value


def price_or_header(name: str, given: Any, what: str = "") -> float | str | None:
    """Text that is no number names a column."""
    try:
        value = number(name, given, what)
    except InputError:
        if not isinstance(given, str):
            raise refusal(name, what, "be one number, or a column's header", given) from None
        return given.strip() or None
    return sum_of_money(name, value, what)
