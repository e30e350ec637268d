"""Which agency's file a table is, and what its headers then mean."""

from __future__ import annotations

from dataclasses import replace

from macq.data.agencies.catalogue import FILES, AgencyFile
from macq.data.opening import sheet_names
from macq.data.opening.source import Source
from macq.data.spelling.units import is_rate, unit_in_header
from macq.data.table import Table


def recognise(table: Table) -> AgencyFile | None:
    return next((each for each in FILES if all(any(map(table.lookup, has.split("|"))) for has in each.has)), None)


def listed_sheets(source: Source) -> list[str]:
    """A workbook's sheets that are known by name, so that its dozen others need not be read."""
    starts = dict.fromkeys(each.sheet.casefold() for each in FILES if each.sheet)
    return [
        sheet
        for start in starts
        for sheet in sheet_names(source, only_visible=True)
        if sheet.casefold().startswith(start)
    ]


def with_agency_meanings(table: Table) -> Table:
    """A header that states a unit of its own keeps it."""
    if (known := recognise(table)) is None:
        return table
    aliases, said = dict(table.aliases), []
    for name, meaning in known.means.items():
        header = table.lookup(name)
        if header and not any(is_rate(each) or unit_in_header(each) for each in table.names_of(header)):
            aliases[header] = (meaning, *table.names_of(header))
            said.append(f'{header} as "{meaning}"')
    note = f"{table.name} is laid out as {known.name}, so macq reads {', '.join(said)}."
    return replace(table, aliases=aliases).noting(note) if said else table
