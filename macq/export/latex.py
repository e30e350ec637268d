"""A result's summary, its groups and a comparison, as LaTeX tables that need only the package booktabs."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from pylatexenc.latexencode import unicode_to_latex

from macq.costs.findings import describe_model, describe_plants, describe_result
from macq.costs.result import Result, check_result
from macq.costs.summaries import COSTS, share_key
from macq.errors import InputError
from macq.export.columns import describe
from macq.studies.comparison import Comparison
from macq.wording import percent

_HEADINGS = {
    "mac_priced": "Priced",
    "pinned": "Pinned",
    "mac_median": "Median",
    "mac_mean": "Mean",
    "mac_mean_pinned": "Mean, pinned",
    "mac_p10": "P10",
    "mac_p90": "P90",
    "negative_output_cost": "Negative",
}
_NEGATIVE = "Negative counts those where cutting output has a negative cost."


def latex(found: Result | Comparison, by: str | None = None) -> str:
    r"""A table as LaTeX text, which needs only the package booktabs.

    found  a result, for its summary, or what `compare_technologies` or `compare_grids` gave.
    by     a column, for a row for each of a result's groups.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> print(macq.latex(result).splitlines()[2])
    \caption{Marginal abatement costs of CO2 (\$/short ton)}
    """
    if isinstance(found, Comparison):
        return _comparison(found)
    check_result(found)
    return _summary(found) if by is None else _groups(found, by)


def plants_latex(result: Result) -> str:
    """A row for each plant, from cheap to dear."""
    table = result.ranged_table.assign(title=result.data.titles).sort_values("mac", kind="stable")
    number = _in_cents(result.summary["mac_median"])
    rows = [
        [row["title"], *(number(row[key]) for key in ("mac", "mac_low", "mac_high")), "yes" if row["pinned"] else "no"]
        for row in table.to_dict("records")
    ]
    notes = ["Low and high are the ends of the identified range. A dash is no price, or no end.", *_context(result)]
    return _table(result, "", [result.noun.capitalize(), "MAC", "Low", "High", "Pinned"], rows, notes)


def escaped(text: str) -> str:
    """The last step keeps dashes, bars and quotation marks from turning into other characters."""
    tex = unicode_to_latex(" ".join(text.split()), unknown_char_policy="keep", unknown_char_warning=False)
    return re.sub(r"(?<=-)(?=-)|(?<=[!?])(?=`)", "{}", tex).replace("|", r"\textbar{}")


def _summary(result: Result) -> str:
    summary, number = result.summary, _in_cents(result.summary["mac_median"])
    rows = [
        [name, number(summary[f"{cost}_median"]), number(summary[f"{cost}_mean"]), f"{summary[f'{cost}_priced']:,}"]
        for cost, name in COSTS.items()
        if f"{cost}_mean" in summary
    ]
    pinned = result.costs.mac[result.pins.pinned]
    median = np.median(pinned) if len(pinned) else np.nan
    rows.insert(
        1, [f"MAC, pinned {result.noun.plural}", number(median), number(summary["mac_mean_pinned"]), f"{len(pinned):,}"]
    )
    shares = [f"{each} {percent(share)}" for each in result.costs.strategies if (share := summary[share_key(each)])]
    notes = [
        f"Four {result.noun.plural} in five lie between {number(summary['mac_p10'])} and {number(summary['mac_p90'])}.",
        f"Strategies: {', '.join(shares)}.",
        f"Negative output costs: {summary['negative_output_cost']:,}.",
    ]
    return _table(result, "", ["Cost", "Median", "Mean", "Priced"], rows, [*notes, *_context(result)])


def _groups(result: Result, by: str) -> str:
    table = result.by(by)
    keys = ["plants", *(key for key in _HEADINGS if key != "mac_mean_pinned")]
    rows = [
        [str(name), *figures] for name, figures in zip(table.iloc[:, 0], _figures(table, keys, result), strict=True)
    ]
    header = str(result.data.label(by).name)
    headings = [header, result.noun.heading, *(_HEADINGS[key] for key in keys[1:])]
    over_years = (
        [f"A {result.noun} counts once for each of its years, but in the first column."] if result.data.is_panel else []
    )
    return _table(result, f', by "{header}"', headings, rows, [_NEGATIVE, *over_years, *_context(result)])


def _comparison(found: Comparison) -> str:
    if not found.results:
        raise InputError(f"None of the models could be estimated. {found.table['error'].iloc[0]}")
    first, table = next(iter(found.results.values())), found.table
    keys = ["mac_priced", "pinned", "mac_median", "mac_mean", "mac_mean_pinned", "negative_output_cost"]
    rows = [[name, *figures] for name, figures in zip(table["model"], _figures(table, keys, first), strict=True)]
    notes = [
        _NEGATIVE,
        f"Data: {describe_plants(first)}.",
        *(f"{describe_model(each)}." for each in found.results.values()),
    ]
    notes += [
        f"{name} could not be estimated. {error}"
        for name, error in zip(table["model"], table["error"], strict=True)
        if error
    ]
    if cautioned := [name for name, each in found.results.items() if each.verdict.serious]:
        notes.append(f"Treat with caution: {'; '.join(cautioned)}.")
    return _table(first, ", by model", ["Model", *map(_HEADINGS.__getitem__, keys)], rows, notes)


def _figures(table: pd.DataFrame, keys: Sequence[str], result: Result) -> list[list[str]]:
    number = _in_cents(table["mac_median"].max())
    forms = [number if describe(key, result).unit else _whole for key in keys]
    return [[form(value) for form, value in zip(forms, row, strict=True)] for row in table[list(keys)].to_numpy(float)]


def _in_cents(typical: float) -> Callable[[float], str]:
    """All of a table's costs have the same decimals: two, or more where a typical one is under 1."""
    decimals = 0 if typical >= 1000 else min(2 - int(np.floor(np.log10(typical))), 12) if 0 < typical < 1 else 2
    return lambda value: f"{value:z,.{decimals}f}".replace("-", "−") if np.isfinite(value) else "–"


def _whole(value: float) -> str:
    return f"{value:,.0f}" if np.isfinite(value) else "–"


def _context(result: Result) -> list[str]:
    return [f"Data: {describe_result(result)}", result.verdict.headline]


def _table(result: Result, of: str, headings: list[str], rows: list[list[str]], notes: list[str]) -> str:
    def line(cells: list[str]) -> str:
        # A row's opening bracket or star would be read as part of the command before it.
        return re.sub(r"^(?=[\[(*])", "{}", " & ".join(map(escaped, cells))) + r" \\"

    caption = f"Marginal abatement costs of {result.pollutant.name} ({result.unit}){of}"
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{escaped(caption)}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(headings) - 1)}}}",
        r"\toprule",
        line(headings),
        r"\midrule",
        *map(line, rows),
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {escaped(' '.join(notes))}}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
