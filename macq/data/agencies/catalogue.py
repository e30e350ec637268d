"""agencies.toml, as values. It loads nothing slow, since the command's help lists its fuels and downloads."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path


@dataclass(frozen=True, eq=False)
class AgencyFile:
    name: str
    has: Sequence[str]
    sheet: str | None = None
    base: bool = False
    means: Mapping[str, str] = field(default_factory=dict)
    fuel_column: str | None = None
    fuels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    only_for: str | None = None
    keep: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sum_by: str | None = None
    brings: Sequence[str] | None = None


@dataclass(frozen=True)
class Download:
    name: str
    page: str
    usual_year: int
    first_year: int = 0
    any_year: list[str] = field(default_factory=list)
    by_year: dict[str, str] = field(default_factory=dict)

    @property
    def years(self) -> list[int]:
        """Those that may be there."""
        return list(range(self.first_year, date.today().year) if self.any_year else map(int, self.by_year))

    def addresses(self, year: int) -> list[str]:
        own = self.by_year.get(str(year))
        return [own] if own else [address.format(year=year) for address in self.any_year]


_LISTED = tomllib.loads(Path(__file__).with_name("agencies.toml").read_text(encoding="utf-8"))
FILES = [AgencyFile(**each) for each in _LISTED["file"]]
FUELS = tuple(dict.fromkeys(fuel for each in FILES for fuel in each.fuels))
STAND_INS = _LISTED["stand_ins"]
DOWNLOADS = {key: Download(**each) for key, each in _LISTED["downloads"].items()}
