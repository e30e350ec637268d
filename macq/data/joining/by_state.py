"""A table with a column for each US state, as one with a row for each state and year."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from macq.data.spelling.headers import meanings
from macq.data.spelling.numbers import cell_text, stands_for_a_gap
from macq.data.spelling.states import state_code, states
from macq.data.spelling.words import says
from macq.data.spelling.years import YEAR, years_in
from macq.data.table import Table

# The column that says whose figure a state has, and two of its values.
WHOSE = "Source of the state's figure"
OWN, NATIONAL = "the state's own", "US average"
_NATION = "US"


def by_state(table: Table, named: Collection[str]) -> Table:
    """Months become their year's mean. A state's gap takes the US column's figure, where there is one."""
    found = {header: each for header in table.headers if (each := _state_in(header))}
    is_wide = len(found) >= max(2, len(table.headers) / 2) and len({code for code, _ in found.values()}) == len(found)
    if not is_wide or any(table.lookup(name) in found for name in named):
        return table
    values = pd.DataFrame({code: table.numbers(header) for header, (code, _) in found.items()})
    is_price = any(says("a_price", text) or says("a_cost", text) for text in (*found, table.title, table.name))
    values = values.apply(lambda state: state.mask(stands_for_a_gap(state.to_numpy(), is_price=is_price)))
    national = values.pop(_NATION) if _NATION in values else pd.Series(np.nan, values.index)
    date = next((h for h in table.headers if h not in found and table.text[h].str.contains(YEAR).all()), None)
    years = years_in(table.text[date]) if date else np.zeros(len(table))
    filled = values.apply(lambda state: state.fillna(national))
    means = filled.groupby(years).mean().stack()
    borrowed = (values.isna() & filled.notna()).groupby(years).mean().stack()
    rest = Counter(words for _, words in found.values()).most_common(1)[0][0]
    subjects = [rest, f"{table.title} {rest}", f"{Path(table.name).stem} {rest}"]
    subject = next((each for each in subjects if meanings((each,))), next(filter(str.strip, subjects))).strip()
    columns = {"State": means.index.get_level_values(1), subject: means.map(cell_text).to_numpy()}
    columns |= {"Year": means.index.get_level_values(0).map(cell_text)} if date else {}
    if borrowed.any():
        columns[WHOSE] = np.select([borrowed == 0, borrowed == 1], [OWN, NATIONAL], f"partly the {NATIONAL}")
    note = f'{table.name} has a column for each state, which macq reads as "{subject}".'
    if (rows := pd.Series(years).value_counts()).max() > 1:
        note += " Each year has the plain mean of its rows."
        short = [f"{year:.0f} has {count}" for year, count in rows.items() if date and count < rows.max()]
        if short:
            note += f" Most have {rows.max()}, but {', '.join(short[:5])}."
    if borrowed.any():
        note += f' Where a state\'s figure is withheld, the US one stands in: see "{WHOSE}".'
    text, typed = pd.DataFrame(columns, dtype="str"), pd.DataFrame({subject: means.to_numpy()})
    return Table(table.name, text, typed, title=table.title, notes=(*table.notes, note))


def _state_in(header: str) -> tuple[str, str] | None:
    """Its code, and the header's other words."""
    if not (match := _names().search(header)):
        return None
    return state_code(match[0]) or _NATION, " ".join(header.replace(match[0], " ", 1).strip(" _:,-").split())


@cache
def _names() -> re.Pattern[str]:
    names = "|".join(name.replace(" ", "[ _]") for name in sorted(states()["name"], key=len, reverse=True))
    codes = "|".join([*states().index, "USA?"])
    anywhere = rf"(?<![A-Za-z])(?i:{names}|united states)(?![A-Za-z])"
    return re.compile(rf"{anywhere}|^U\.S\.|^(?:{codes})(?=$|[ _(])|(?:^|(?<=_))(?i:{codes})$")
