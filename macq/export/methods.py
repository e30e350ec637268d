"""A paragraph for a paper's methods section, which states a result's exact model and cites its sources."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from macq import __version__
from macq.costs.findings import describe_plants, other_settings
from macq.costs.levers import FUEL, INPUT, OUTPUT
from macq.costs.result import Result, check_result
from macq.costs.settings import DIRECTIONS
from macq.data.plants import UNSTATED_UNIT, Variable
from macq.export.latex import escaped
from macq.wording import in_a_list

SOURCES = tomllib.loads(Path(__file__).with_name("sources.toml").read_text(encoding="utf-8"))
# A sentence without its full stop, and then the keys of its sources.
Sentence = tuple[str, ...]
_LEVERS = {OUTPUT: "less output", FUEL: "a change in fuel", INPUT: "more of an input that has a price"}


@dataclass(frozen=True)
class Methods:
    """The paragraph as plain `text`, and as `latex` that cites with natbib's \\citep. `bibtex` has its sources."""

    text: str
    latex: str
    bibtex: str

    def __str__(self) -> str:
        return f"{self.text}\n\n{self.bibtex}"


def methods(result: Result) -> Methods:
    """What to write in a paper about how this result was estimated.

    Returns the paragraph as `text` and as `latex`, and its sources as `bibtex`.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.methods(result).text[:44]
    'We estimate marginal abatement costs of CO2 '
    """
    check_result(result)
    sentences = [*_data(result), *_model(result), *_frontiers(result), *_costs(result)]
    text, latex, cited = [], [], []
    for words, *keys in sentences:
        text.append(f"{words} ({'; '.join(SOURCES[key]['cited'] for key in keys)})." if keys else f"{words}.")
        latex.append(f"{escaped(words)} \\citep{{{','.join(keys)}}}." if keys else f"{escaped(words)}.")
        cited += keys
    return Methods(" ".join(text), "\n".join(latex) + "\n", "\n".join(map(_bibtex, sorted(set(cited)))))


def _data(result: Result) -> Iterator[Sentence]:
    plants = result.all_plants
    yield (
        f"We estimate marginal abatement costs of {result.pollutant.name} with macq {__version__}",
        "macq",
        "delnava2025",
    )
    yield (f"The data are from {describe_plants(result)}",)
    used = {each.name for part in result.priced_parts if part.model for each in part.model.inputs}
    roles = {
        "output": plants.outputs,
        "pollutant": (result.pollutant,) if result.settings.entry.fits_each_pollutant_alone else plants.emissions,
        "fuel": plants.fuels,
        "other input" if plants.fuels else "input": [each for each in plants.inputs if each.name in used],
    }
    listed = "; ".join(
        f"the {role}{'s are' if len(each) > 1 else ' is'} {_named(each)}" for role, each in roles.items() if each
    )
    yield (f"T{listed[1:]}",)
    yield ("Each variable is scaled to [0, 1] by its least and greatest value",)


def _model(result: Result) -> Iterator[Sentence]:
    settings, technology = result.resolved, result.settings.entry
    returns = f", with {settings.returns} returns to scale" if technology.has_planes else ""
    yield f"The model is {technology.in_a_sentence}{returns}: {technology.statement}", *technology.sources
    asked = settings.direction or ""
    entries = ", ".join(f"{entry:.4g}" for entry in result.direction)
    order = "fuel, emissions and output" if result.data.fuels else "emissions and output"
    vector = f"({entries}) for {order}, in scaled units" if entries else "each group's own"
    if isinstance(asked, tuple):
        typed = f"({settings.in_words('direction')}) in {'physical' if settings.physical_direction else 'scaled'} units"
        yield (f"The direction vector is {vector}, in proportion to {typed}",)
    elif asked == "median":
        yield f"The direction vector is {vector}, by the median rule", "layer2020"
    else:
        rule = "in proportion to mean emissions and output" if asked == "mean" else DIRECTIONS[asked].lower()
        yield (f"The direction vector is {vector} ({rule})",)
    if result.all_plants.is_panel:
        how = "Each year has its own frontiers" if settings.years == "each" else "The years are pooled"
        yield (f"{how}, on one scale and direction",)
    if settings.frontier_by:
        yield (f'Each value of "{settings.frontier_by}" is estimated apart, on its own scale',)
    elif fuels := list(result.unfiltered.groups):
        yield (f"{in_a_list(fuels).capitalize()} plants are estimated apart, each on their own scale",)
    if any(part.stands_in for part in result.shown_parts):
        yield ("A group that is too small for the model takes its rates from the pooled frontiers",)
    if others := other_settings(settings, but=("years", "per", "solver", "plain")):
        yield (f"Further settings: {'; '.join(others)}",)


def _frontiers(result: Result) -> Iterator[Sentence]:
    noun = result.noun
    settings, technology = result.settings, result.settings.entry
    if settings.has_grid:
        convex = "convex " if technology.has_planes else ""
        yield (
            f"Frontiers are fitted by {convex}{settings.estimator} regression at τ = {settings.in_words('quantiles')}",
        )
    elif settings.estimator == "stoned":
        yield (
            "One frontier is fitted by least squares, and StoNED splits its residuals by the method of moments",
            "kuosmanen2012",
        )
        yield "Inefficiency is half-normal and noise normal, and a distance is the expected inefficiency", "jondrow1982"
    else:
        how = f"each {noun}'s own least distance" if technology.has_planes else "the least sum of distances"
        yield (f"The frontier is the full one, with no {noun} beyond it and {how}",)
    if settings.smoothing and settings.estimator != "full":
        yield (f"Squared slopes are penalised with the weight λ = {settings.smoothing:g}",)
    has_ties = settings.estimator == "quantile" or (settings.estimator == "full" and not technology.has_planes)
    steps = ["the least sum of squared residuals"] if has_ties else []
    if technology.separates_emissions and settings.has_grid:
        steps.append("the least expectile loss in the emissions equation")
    if technology.has_planes:
        steps.append(f"each {noun}'s plane with the least sum of squared slopes")
    if steps:
        yield (f"Among equally good fits we take {', and then '.join(steps)}",)


def _costs(result: Result) -> Iterator[Sentence]:
    if result.settings.has_grid:
        yield (
            f"A {result.noun}'s rates are the means over the frontiers that it lies on, or else between",
            "kuosmanen2020",
        )
    levers = [_LEVERS[kind] for kind in result.costs.levers]
    least = f"the least cost that is finite and not negative, of {in_a_list(levers)}"
    cost = least if len(levers) > 1 else "the value of the output that it gives up, unless that is negative or infinite"
    yield (
        f"A {result.noun}'s marginal abatement cost, in {result.unit}, is {cost}",
        *(["kuosmanen2020"] if INPUT in result.costs.levers else []),
    )
    if result.settings.entry.has_planes:
        yield (
            "A cost counts as pinned if its range over all equally good planes is at most half of it, "
            "and it is numerically steady",
        )


def _named(variables: Sequence[Variable]) -> str:
    return in_a_list(
        [each.name + (f" ({each.unit})" if each.unit not in ("", UNSTATED_UNIT) else "") for each in variables]
    )


def _bibtex(key: str) -> str:
    fields = {name: value for name, value in SOURCES[key].items() if name != "cited"}
    fields |= {"pages": "--".join(map(str, fields["pages"]))} if "pages" in fields else {}
    fields |= {"note": f"Version {__version__}"} if key == "macq" else {}
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items())
    return f"@{'article' if 'journal' in fields else 'misc'}{{{key},\n{lines}}}\n"
