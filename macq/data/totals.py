"""Rows that are no plant: totals and averages, known by their figures, and agencies' estimates."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.limits import PART
from macq.data.plants import LeftOut
from macq.data.roles import ESSENTIAL, NUMERIC, Roles
from macq.data.rows import Rows, listed, row_names
from macq.data.table import Table, plain, quoted
from macq.errors import InputError, Suggestion

TOTAL, ESTIMATE, SUM_OF_REST = MAY_COME_BACK = (
    "a total or an average",
    "an agency's estimate for plants that did not report",
    "the sum of all the other rows",
)
_WORDS = (
    r"(?:(?:grand|sub)[ -]?)?(?:totals?|totale?s?|sum|summe|(?:ins)?gesamt|average|mean|median|all plants|итого|всего"
    r"|合计|总计)"
)
# No plant is called just this.
_BARE = (
    rf"[*_ ]*{_WORDS}(?:\W*|\s*[(:,-].*| (?:all|of|for)\b.*| (?:plants|fleet|us|u\.s\.|coal|gas|\d+)(?: plants)?\W*)"
)
_LABEL = rf"{_BARE}|.*[ -](?:sub)?totals?\W*"
_IN_A_NAME = rf"(?:^|[\W_]){_WORDS}(?:$|[\W_])"
# EIA's plant 99999, under its two names.
_ESTIMATES = r"estimate for missing data|state-fuel level increment"
# Published totals are of unrounded figures.
_NEAR = 5e-3
_MOST_LABELS = 12
_MOST_TRIED = 4


def without_totals(table: Table, roles: Roles, put_back: Collection[str]) -> tuple[Table, tuple[LeftOut, ...]]:
    """They go first, so that no filter, sum or join ever sees them. A name alone makes no row a total."""
    names, text = row_names(table, roles), table.text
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
        is_total = _with_sums(table, roles, doubted, is_total, names)
    is_kept = is_put_back(names, text[roles.of("id")], put_back)
    is_estimate = names.str.fullmatch(_ESTIMATES, case=False).to_numpy(bool) & ~is_total & ~is_kept
    is_total &= ~is_kept
    return table.keep(~is_total & ~is_estimate), (
        *listed(names, is_total, TOTAL),
        *listed(names, is_estimate, ESTIMATE),
    )


def without_sum_of_the_rest(rows: Rows, roles: Roles, put_back: Collection[str]) -> Rows:
    """A total under another name, or under none. A note names the plants that only sound like totals."""
    flows = rows.figures[roles.of(*ESSENTIAL)]
    is_sum = np.isclose(flows, flows.sum() - flows, rtol=1e-3, atol=0).all(axis=1)
    is_kept = is_put_back(rows.names, rows.words.filter(roles.of("id")), put_back)
    is_sum &= (flows > 0).all(axis=1).to_numpy() & (len(flows) > 5) & ~is_kept
    sounds_so = rows.names.str.contains(_IN_A_NAME, case=False).to_numpy(bool) & ~is_sum & ~is_kept
    notes = [
        text.format(quoted(rows.names[which].unique().tolist(), most=5))
        for which, text in (
            (sounds_so, "Kept {}: the figures are no sum or average of other rows."),
            (is_kept, "You put back {}."),
        )
        if which.any()
    ]
    return rows.leave_out(is_sum, SUM_OF_REST).noting(*notes)


def is_put_back(names: pd.Series, ids: pd.DataFrame, put_back: Collection[str]) -> Mask:
    """By name, by id, or as listed: "Total (row 26)"."""
    if not put_back:
        return np.zeros(len(names), dtype=bool)
    wanted, rows = set(map(plain, put_back)), "row " + (names.index.to_series() % PART).astype("str")
    calls = [names, rows, names + " (" + rows + ")", *(cells for _, cells in ids.items())]
    return np.any([cells.map(plain).isin(wanted) for cells in calls], axis=0)


def refuse_what_cannot_come_back(
    table: Table, roles: Roles, left_out: Collection[LeftOut], put_back: Collection[str]
) -> None:
    names, ids = row_names(table, roles), table.text.filter(roles.of("id"))
    for name in put_back:
        rows = set(names.index[is_put_back(names, ids, [name])])
        if not rows:
            raise InputError(
                f'There is no row "{name}" to put back. Give its name or id as in the table.', fix="put_back"
            )
        still_out = [each for each in left_out if each.row in rows]
        if len(still_out) == len(rows):
            raise InputError(
                f'"{name}" can\'t be put back as it is: {still_out[0].reason}. '
                "Suggestion its figures in the file, or do "
                "without the column that it lacks.",
                fix=Suggestion("put_back"),
            )


def _with_sums(table: Table, roles: Roles, doubted: Mask, is_total: Mask, names: pd.Series) -> Mask:
    """A total may count a plant that sounds like one, so the smallest of those still in doubt are tried as plants."""
    figures = pd.DataFrame(index=table.text.index)
    for header in roles.of(*ESSENTIAL):
        with suppress(InputError):  # it is reported when the rows are read
            figures[header] = table.read_numbers(header)[0]
    is_total = is_total | _adds_up(table, roles, figures, doubted, names)
    undecided = np.flatnonzero(doubted & ~is_total)
    for at in undecided[np.argsort(figures.iloc[undecided].sum(axis=1).to_numpy())][:_MOST_TRIED]:
        others = doubted & (np.arange(len(table)) != at)
        if is_total[at] or not (others & ~is_total).any():
            continue
        if ((found := _adds_up(table, roles, figures, others, names)) & ~is_total).any():
            doubted, is_total = others, is_total | found
    return is_total


def _adds_up(table: Table, roles: Roles, figures: pd.DataFrame, doubted: Mask, names: pd.Series) -> Mask:
    """Which of the doubted rows have the figures of a set of the others."""
    own, plants = figures[doubted].to_numpy(), figures.mask(pd.Series(doubted, figures.index), axis=0)
    is_average = names[doubted].str.contains("average|mean|median", case=False).any()
    is_proven = np.zeros(len(own), dtype=bool)
    for keys in _sets_of_rows(table, roles, doubted):
        for how in ("sum", "mean", "median") if is_average else ("sum",):
            theirs = plants.groupby(keys).transform(how)[doubted].to_numpy()
            is_proven |= (np.isclose(own, theirs, rtol=_NEAR, atol=0) | np.isnan(own)).all(axis=1)
    found = np.zeros(len(table), dtype=bool)
    found[doubted] = is_proven & (np.nan_to_num(own) > 0).any(axis=1)
    return found


def _sets_of_rows(table: Table, roles: Roles, doubted: Mask) -> Iterator[list[np.ndarray]]:
    """All of them; those just above a row, or just below; and those with its year, id, state or the like."""
    yield from ([keys] for keys in (np.zeros(len(table)), np.cumsum(doubted) - doubted, np.cumsum(doubted)))
    years = [table.text[header].to_numpy() for header in roles["year"]]
    labels = [h for h in table.headers if h not in roles.of(*NUMERIC) and (table.text[h][doubted] != "").any()]
    for header in labels[:_MOST_LABELS]:
        yield [table.text[header].to_numpy(), *years]
    # "Ohio total" may be of the rows that have Ohio in some column.
    of_what = row_names(table, roles)[doubted].str.replace(_IN_A_NAME, "", case=False, regex=True).str.strip()
    for header in table.headers[:_MOST_LABELS]:
        if (cells := table.text[header]).isin(of_what[of_what != ""]).any():
            yield [cells.mask(doubted, of_what).to_numpy(), *years]
