"""A table's rows as figures, with those that are no plant set aside."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask
from macq.data.bad_cells import BadCell, Fault, refuse
from macq.data.numbers import is_missing
from macq.data.plants import LeftOut
from macq.data.roles import ESSENTIAL, NUMERIC, Roles
from macq.data.table import MEND_A_FIGURE, Table
from macq.errors import InputError, Mend

_SUMMARY = (
    r"[*_ ]*(?:(?:grand|sub)[ -]?)?(?:totals?|totale?s?|sum|summe|gesamt|average|mean|median|all plants)"
    r"(?:\W*|\s*[(:,-].*| (?:all|of|for|plants|fleet|us|u\.s\.|coal|gas|\d+)\b.*)|.*[ -](?:sub)?totals?\W*"
)
# EIA's plant 99999, under its two names.
_ESTIMATES = r"estimate for missing data|state-fuel level increment"


@dataclass(frozen=True, eq=False)
class Rows:
    """`figures` and `words` share an index, the file's row numbers."""

    names: pd.Series
    figures: pd.DataFrame
    words: pd.DataFrame
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    def keep(self, kept: Mask) -> Rows:
        return replace(self, names=self.names[kept], figures=self.figures[kept], words=self.words[kept])

    def leave_out(self, dropped: Mask, reasons: str | pd.Series) -> Rows:
        listed = _listed(self.names, dropped, reasons)
        return replace(self.keep(~dropped), left_out=(*self.left_out, *listed))


def row_names(table: Table, roles: Roles) -> pd.Series:
    names = "row " + table.text.index.to_series().astype("str")
    words = (header for header in table.headers if header not in roles.of(*NUMERIC, "year"))
    fallback = next((h for h in words if table.text[h].is_unique and not table.is_numeric(h)), None)
    for header in reversed(roles.of("plant", "id") or ([fallback] if fallback else [])):
        names = table.words(header).where(table.text[header] != "", names)
    return names


def without_summaries(table: Table, roles: Roles) -> tuple[Table, tuple[LeftOut, ...]]:
    """Totals and agencies' estimates go first, so that no filter, sum or join ever sees them."""
    names = row_names(table, roles)
    is_named = (table.text[roles.of("plant")] != "").any(axis=1)
    labels = [names, *(table.text[header] for header in roles.of("id", "year"))]
    labels += [table.text[header].where(~is_named, "") for header in table.headers[:5]]
    is_total = np.any([label.str.fullmatch(_SUMMARY, case=False) for label in labels], axis=0)
    is_estimate = names.str.fullmatch(_ESTIMATES, case=False).to_numpy(bool) & ~is_total
    left_out = (
        *_listed(names, is_total, "a total or an average, not a plant"),
        *_listed(names, is_estimate, "an agency's estimate for plants that did not report"),
    )
    return table.keep(~is_total & ~is_estimate), left_out


def read_rows(table: Table, roles: Roles, measured: list[str]) -> Rows:
    """The `measured` columns, and the year, as numbers in the file's own units; the other columns as text."""
    names = row_names(table, roles)
    has_text = np.any([~is_missing(table.text[header]) for header in measured], axis=0)
    is_heading = has_text & ~np.any([table.has_number(header) for header in measured], axis=0)
    left_out = _listed(names, is_heading, "a heading or a note, with no figures")
    table, names = table.keep(~is_heading), names[~is_heading]
    figures, bad, ambiguities = pd.DataFrame(index=names.index), [], []
    for header in measured:
        try:
            figures[header], unread = table.read_numbers(header)
        except InputError as error:  # a bad cell elsewhere may be why the file's decimal mark is unclear
            ambiguities.append(error)
            continue
        bad += unread
        # Net generation can be negative; such plants are left out and listed later.
        if header not in roles["output"]:
            bad += table.bad_cells(header, figures[header].to_numpy() < 0, Fault("is negative", MEND_A_FIGURE))
    for header in roles["year"]:
        figures[header] = years_in(table.text[header])
        bad += _not_years(table, header, figures[header].to_numpy())
    refuse(bad, table.name, table.headers)
    if ambiguities:
        raise ambiguities[0]
    others = {header: table.words(header) for header in table.headers if header not in figures}
    rows = Rows(names, figures, pd.DataFrame(others, index=names.index), left_out)
    return rows.leave_out(_is_sum_of_the_rest(figures[roles.of(*ESSENTIAL)]), "the sum of all the other rows")


def read_years(table: Table, header: str) -> Floats:
    years = years_in(table.text[header])
    refuse(_not_years(table, header, years), table.name, table.headers)
    return years


def years_in(cells: pd.Series) -> Floats:
    return cells.map({cell: _year(cell) for cell in cells.unique()}).to_numpy(float)


def _not_years(table: Table, header: str, years: Floats) -> list[BadCell]:
    fault = Fault("is not a year", "Correct the year, or use no year column.", Mend("columns", "none", "year"))
    return table.bad_cells(header, np.isnan(years) & ~is_missing(table.text[header]), fault)


def _year(cell: str) -> float:
    plain = re.sub(r"^(\d)[,.' \u00a0\u202f’](\d{3})\b", r"\1\2", cell)
    found = re.search(r"(?<!\d)(?:19|20)\d\d(?!\d)", plain) or re.fullmatch(r"\d{1,4}", plain)
    return float(found[0]) if found else np.nan


def _is_sum_of_the_rest(flows: pd.DataFrame) -> Mask:
    """A total under another name, or under none."""
    is_sum = np.isclose(flows, flows.sum() - flows, rtol=1e-3, atol=0).all(axis=1)
    return np.asarray(is_sum & (flows > 0).all(axis=1).to_numpy() & (len(flows) > 5))


def _listed(names: pd.Series, which: Mask, reasons: str | pd.Series) -> tuple[LeftOut, ...]:
    why = pd.Series(reasons, index=names.index)[which]
    return tuple(map(LeftOut, names[which], names.index[which], why))
