"""Which column plays which part: as the user says, else as its header says."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import pandas as pd

from macq.data.roles import FACTORS, INPUTS, NUMERIC, ROLES, SINGLE, TAGGED, Roles, naming_column
from macq.data.spelling.headers import is_a_place, meanings
from macq.data.spelling.words import plain, says
from macq.data.spelling.years import YEAR, years_in
from macq.data.table import Table
from macq.errors import Advice, InputError, Suggestion
from macq.wording import quoted

# The share of all pairs of a plant and a year that a panel has. Units' years of building have far fewer.
_DENSE = 0.5


def assign_roles(table: Table, given: Mapping[str, tuple[str, ...]]) -> Roles:
    chosen = {
        role: tuple(dict.fromkeys(table.header(h, naming_column(role)) for h in headers))
        for role, headers in given.items()
    }
    _check_choices(chosen)
    tagged = _tagged(table)
    guesses = tagged or {role: table.candidates(role) for role in (*ROLES, *INPUTS) if role not in FACTORS}
    taken = {header for role, headers in chosen.items() for header in headers}
    doubts, notes = {}, []
    for role, ranked in guesses.items():
        if role in chosen or (role in INPUTS and "input" in given):
            continue
        free = [(rank, header) for rank, header in ranked if header not in taken]
        best = tuple(header for rank, header in free if rank == free[0][0])
        if len(best) > 1 and role not in SINGLE and not tagged:
            doubts[role] = best
        elif best:
            chosen[role] = best[:1] if role in SINGLE else best
            rivals = [h for _, h in free[1:] if not tagged and _is_rival(table, role, best[0], h)]
            if rivals:
                notes.append(f'Took "{best[0]}" as the {ROLES.get(role, role)}, and not {quoted(rivals, "or", 3)}.')
    inputs = tuple(dict.fromkeys(h for role in (*INPUTS, "input") for h in chosen.pop(role, ())))
    # A state names the rows of a table of states, but not those of a table of plants.
    if (
        "plant" not in given
        and "plant" in chosen
        and is_a_place(table.names_of(chosen["plant"][0]))
        and chosen.get("id")
    ):
        del chosen["plant"]
    identity = next(iter((*chosen.get("id", ()), *chosen.get("plant", ()))), None)
    if identity and "year" not in chosen and not tagged:
        in_use = {*inputs, *table.unguessed, *(header for headers in chosen.values() for header in headers)}
        if header := _column_of_years(table.whole_with(identity), identity, in_use):
            chosen["year"] = (header,)
            note = f'Took "{header}" as the year: its values are years, and each name has a row for several.'
            notes.append(Advice(note, Suggestion("columns", "none", "year")))
    return Roles({**chosen, "input": inputs}, doubts, tuple(notes), bool(tagged))


def _check_choices(chosen: Mapping[str, tuple[str, ...]]) -> None:
    seen: dict[str, str] = {}
    for role, headers in chosen.items():
        if role in SINGLE and len(headers) > 1:
            raise InputError(
                f"Only one column can be the {ROLES[role]}; got {quoted(headers)}.", fix=naming_column(role)
            )
        for header in headers if role in (*NUMERIC, *INPUTS) else ():
            if header in seen:
                both = " and the ".join(ROLES.get(each, each) for each in (seen[header], role))
                raise InputError(
                    f'The column "{header}" can\'t be both the {both}. Choose another for one.',
                    fix=naming_column(role),
                )
            seen[header] = role


def _column_of_years(table: Table, identity: str, taken: Collection[str]) -> str | None:
    """The one that has the same few years for most of the plants, which `identity` names again and again."""
    names = table.text[identity]
    plants = names.map({name: plain(name) for name in names.unique()})
    if plants.is_unique:
        return None
    for header in table.headers:
        cells = table.text[header]
        if header in taken or says("another_event", header):
            continue
        if not any(re.search(YEAR, cell) for cell in cells.iloc[:5]):
            continue
        written = cells[cells != ""]
        is_year = written.str.fullmatch(r"(?i)(?:[a-z]{1,4} ?)?(?:19|20)\d\d(?:\.0|[-/–](?:20)?\d\d|-\d\d-\d\d|年)?")
        years = pd.Series(years_in(written[is_year]), index=written.index[is_year])
        pairs = pd.DataFrame({"plant": plants[years.index], "year": years}).drop_duplicates()
        count, its_plants = years.nunique(), pairs["plant"].nunique()
        if is_year.mean() > 0.9 and count > 1 and len(pairs) > max(_DENSE * count, 1.2) * its_plants:
            return header
    return None


def _tagged(table: Table) -> dict[str, list[tuple[float, str]]]:
    found: dict[str, list[tuple[float, str]]] = {}
    for header in table.headers:
        if match := TAGGED.fullmatch(header):
            found.setdefault(match[1], []).append((0, header))
    plain = {"plant": r"plant(: [a-z]+)?", "id": "plant_id", "year": "year"}
    for role, pattern in plain.items():
        if named := [(0.0, header) for header in table.headers if re.fullmatch(pattern, header)]:
            found[role] = named[:1]
    return found if "output" in found and "emissions" in found else {}


def _is_rival(table: Table, role: str, chosen: str, other: str) -> bool:
    """Whether the user might have meant the other column. Another pollutant is no rival."""
    first, second = (meanings(table.names_of(header))[role] for header in (chosen, other))
    return role not in SINGLE and (role != "emissions" or first.name == second.name)
