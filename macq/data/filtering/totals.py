"""Rows that are no plant: totals and averages, groups of countries, and agencies' estimates."""

from __future__ import annotations

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.roles import ESSENTIAL, NUMERIC
from macq.data.spelling.nouns import noun_in
from macq.data.spelling.words import is_just, spelt
from macq.data.table import Table
from macq.wording import quoted

TOTAL = "a total or an average"
ESTIMATE = "an agency's estimate for plants that did not report"
SUM_OF_REST = "the sum of all the other rows"
AGGREGATE = "a group that has other rows in it"
_WORDS = spelt("total")
# No plant is called just this.
_BARE = (
    rf"[*_ ]*{_WORDS}(?:\W*|\s*[(:,-].*| (?:all|of|for)\b.*| (?:plants|fleet|us|u\.s\.|coal|gas|\d+)(?: plants)?\W*)"
)
_LABEL = rf"{_BARE}|.*[ -](?:sub)?totals?\W*"
_IN_A_NAME = rf"(?:^|[\W_]){_WORDS}(?:$|[\W_])"
# Published totals are of unrounded figures.
_NEAR = 5e-3
_MOST_LABELS = 12
_MOST_TRIED = 4


def without_totals(table: Table, put_back: Collection[str]) -> Table:
    """They go first, so that no filter, sum or join ever sees them. A name alone makes no row a total."""
    names, text, roles = table.names, table.text, table.roles
    is_named, has_id = ((text[roles.of(role)] != "").any(axis=1).to_numpy() for role in ("plant", "id"))
    # In place of an id or a year, or before a row that has no name, the word leaves no doubt.
    labels = [text[header] for header in roles.of("id", "year")]
    is_nameless = ~is_named & ~has_id & bool(roles.of("plant", "id"))
    labels += [text[header].where(is_nameless, "") for header in table.headers[:5] if is_nameless.any()]
    is_total = np.zeros(len(table), dtype=bool)
    for label in labels:
        is_total |= label.str.fullmatch(_LABEL, case=False).to_numpy(bool)
    if (doubted := is_total | is_nameless | names.str.contains(_IN_A_NAME, case=False).to_numpy(bool)).any():
        is_total |= names.str.fullmatch(_LABEL if has_id.mean() > 0.5 else _BARE, case=False).to_numpy(bool) & ~has_id
        is_total = _with_sums(table, doubted, is_total)
    is_estimate = names.str.fullmatch(spelt("estimate"), case=False).to_numpy(bool)
    reasons = np.select([is_total, is_estimate, _aggregates(table)], [TOTAL, ESTIMATE, AGGREGATE], "")
    return table.leave_out((reasons != "") & ~table.is_named(put_back), pd.Series(reasons, text.index))


def without_sum_of_the_rest(table: Table, put_back: Collection[str]) -> Table:
    """A total under another name, or under none. A note names the plants that only sound like totals."""
    flows, is_kept = table.readable(table.roles.of(*ESSENTIAL)), table.is_named(put_back)
    is_sum = np.zeros(len(table), dtype=bool)
    for years in (table.years, table.years * 0) if flows.shape[1] else ():  # of its year, or of all
        rest = flows.groupby(years).transform("sum") - flows
        is_sum |= (
            np.isclose(flows, rest, rtol=1e-3, atol=0).all(axis=1) & (years.map(years.value_counts()) > 5).to_numpy()
        )
    is_sum &= (flows > 0).all(axis=1).to_numpy() & ~is_kept
    sounds_so = table.names.str.contains(_IN_A_NAME, case=False).to_numpy(bool) & ~is_sum & ~is_kept
    notes = [
        text.format(quoted(table.names[which].unique().tolist(), most=5))
        for which, text in (
            (sounds_so, "Kept {}: the figures are no sum or average of other rows."),
            (is_kept, "You put back {}."),
        )
        if which.any()
    ]
    return table.leave_out(is_sum, SUM_OF_REST).noting(*notes)


def _aggregates(table: Table) -> Mask:
    """In a table of places. One that is mostly of such groups keeps them, but for the one that has them all."""
    noun = noun_in(next(iter(table.naming_columns), ""))
    if table.roles.are_tagged or not (noun.is_a_place if noun else table.roles.lacks_fuel):
        return np.zeros(len(table), dtype=bool)
    names = table.names.unique()
    groups = [name for name in names if is_just("whole", name) or is_just("aggregate", name)]
    is_of_groups = 2 * len(groups) > len(names)
    return table.names.isin([name for name in groups if not is_of_groups or is_just("whole", name)]).to_numpy()


def _with_sums(table: Table, doubted: Mask, is_total: Mask) -> Mask:
    """A total may count a plant that sounds like one, so the smallest of those still in doubt are tried as plants."""
    figures = table.readable(table.roles.of(*ESSENTIAL))
    is_total = is_total | _adds_up(table, figures, doubted)
    undecided = np.flatnonzero(doubted & ~is_total)
    for at in undecided[np.argsort(figures.iloc[undecided].sum(axis=1).to_numpy())][:_MOST_TRIED]:
        others = doubted & (np.arange(len(table)) != at)
        if is_total[at] or not (others & ~is_total).any():
            continue
        if ((found := _adds_up(table, figures, others)) & ~is_total).any():
            doubted, is_total = others, is_total | found
    return is_total


def _adds_up(table: Table, figures: pd.DataFrame, doubted: Mask) -> Mask:
    """Which of the doubted rows have the figures of a set of the others."""
    own, plants = figures[doubted].to_numpy(), figures.mask(pd.Series(doubted, figures.index), axis=0)
    is_average = table.names[doubted].str.contains("average|mean|median", case=False).any()
    is_proven = np.zeros(len(own), dtype=bool)
    for keys in _sets_of_rows(table, doubted):
        for how in ("sum", "mean", "median") if is_average else ("sum",):
            theirs = plants.groupby(keys).transform(how)[doubted].to_numpy()
            is_proven |= (np.isclose(own, theirs, rtol=_NEAR, atol=0) | np.isnan(own)).all(axis=1)
    found = np.zeros(len(table), dtype=bool)
    found[doubted] = is_proven & (np.nan_to_num(own) > 0).any(axis=1)
    return found


def _sets_of_rows(table: Table, doubted: Mask) -> Iterator[list[np.ndarray]]:
    """All of them; those just above a row, or just below; and those with its year, id, state or the like."""
    yield from ([keys] for keys in (np.zeros(len(table)), np.cumsum(doubted) - doubted, np.cumsum(doubted)))
    years = [table.text[header].to_numpy() for header in table.roles["year"]]
    labels = [h for h in table.headers if h not in table.roles.of(*NUMERIC) and (table.text[h][doubted] != "").any()]
    for header in labels[:_MOST_LABELS]:
        yield [table.text[header].to_numpy(), *years]
    # "Ohio total" may be of the rows that have Ohio in some column.
    of_what = table.names[doubted].str.replace(_IN_A_NAME, "", case=False, regex=True).str.strip()
    for header in table.headers[:_MOST_LABELS]:
        if (cells := table.text[header]).isin(of_what[of_what != ""]).any():
            yield [cells.mask(doubted, of_what).to_numpy(), *years]
