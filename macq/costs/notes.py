"""What a result says about how its model was built."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from macq.costs.parts import Part
from macq.costs.settings import Settings
from macq.data.plants import Plants
from macq.data.subsets import describe_subset
from macq.data.table import quoted
from macq.technologies import DEFAULT_WITHOUT_FUEL, takes, taking
from macq.wording import in_a_list


def model_notes(plants: Plants, settings: Settings, parts: Sequence[Part]) -> Iterator[str]:
    """`parts` are those of the priced pollutant."""
    if not plants.fuels:
        yield from _without_fuel(settings)
    if plants.priced_inputs and not settings.entry.levers.input:
        yield f"Under {settings.entry.in_a_sentence} no other input bears on emissions, so input prices go unused."
    if not settings.entry.has_planes:
        yield "One function serves all plants, so each range is one value: the form pins a MAC, and not the data."
    if settings.estimator == "stoned":
        yield "StoNED takes its rates from one frontier, fitted by least squares (τ = 0.5). The grid plays no part."
    yield from _constant_inputs(plants, parts)
    if plants.is_panel:
        years = sorted(set(plants.years or ()))
        how = "Each year has its own frontiers" if settings.years == "each" else "All share pooled frontiers"
        yield (
            f"The table has {len(years)} years, {years[0]} to {years[-1]}. {how}, on one scale and direction. "
            "A plant counts once for each of its years."
        )
    if settings.frontier_by:
        yield f'Each value of "{settings.frontier_by}" is estimated as if it were the whole file, on its own scale.'
    if settings.show:
        yield f"Only plants with {describe_subset(settings.show)} are shown. The frontiers rest on the others too."
    if len(plants.emissions) > 1:
        yield (
            "Each pollutant has frontiers of its own, as if it were the only one."
            if settings.entry.fits_each_pollutant_alone
            else f"Under {settings.entry.in_a_sentence} the pollutants share their frontiers, so each one's MAC is for "
            "cutting it while the others stay as they are. It differs from the MAC of a run with that pollutant alone."
        )
        headers = [pollutant.header for pollutant in plants.emissions if pollutant.header]
        if any(header in row.reason for row in plants.left_out for header in headers):
            yield "A row that lacks one of the pollutants is left out for all of them. Name fewer, to keep it."
    if settings.smoothing:
        applied = f"The frontiers are smoothed with λ = {settings.smoothing:g}, which changes the estimate."
        yield "The full frontier ignores smoothing." if settings.estimator == "full" else applied
    if settings.floor_output_slope:
        yield "Output slopes of 0 are set to 0.001, as in the paper, so unpriced levers show a large cost."
    for name, declared in settings.declarations().items():
        if getattr(settings, name) != declared.default and not takes(settings.entry, name):
            those = in_a_list([technology.in_a_sentence for technology in taking(name).values()])
            yield f'The setting "{declared.label}" plays a part in {those} only, not here.'
    has_both = settings.emission_factor is not None and plants.emission_factors is not None
    if has_both and takes(settings.entry, "emission_factor"):
        yield "The table's own emission factors are used, and not the number given."


def _without_fuel(settings: Settings) -> Iterator[str]:
    if settings.technology == DEFAULT_WITHOUT_FUEL:
        yield f"The table has no fuel, so the technology is {settings.entry.in_a_sentence} unless you choose another."
    if isinstance(settings.direction, tuple) and len(settings.direction) == 3 and settings.direction[0]:
        yield "The first of a direction's three numbers is for fuel, and so plays no part."


def _constant_inputs(plants: Plants, parts: Sequence[Part]) -> Iterator[str]:
    for name in (variable.name for variable in plants.inputs):
        lacking = [part for part in parts if part.model and name not in (used.name for used in part.model.inputs)]
        if lacking:
            groups = [part.group for part in lacking if part.group is not None]
            where = f" in {quoted(groups)}" if groups else ""
            yield f"{name} is the same at every plant{where}, so it is left out of the model."
