"""Plants and settings as the solver needs them, or an error that says why they can't be."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Floats, Positions
from macq.costs.settings import PRESET_VECTORS, TECHNOLOGIES, Settings
from macq.data.limits import MAX_PLANTS
from macq.data.plants import Plants, Variable
from macq.errors import InputError
from macq.frontier import technologies
from macq.frontier.direction import Direction, median_rule, own_direction
from macq.frontier.scaling import Block, Scaled
from macq.frontier.technologies import Technology

# Emissions that lie this close to a line through fuel, as a share of their range, lie on it but for rounding.
_ON_A_LINE = 1e-4


@dataclass(frozen=True, eq=False)
class Fleet:
    """The plants that share frontiers: all of them, or one year's.

    `rows` are positions in the table, sorted by the data, so that the file's order can't affect a result.
    """

    year: int | None
    rows: Positions
    technology: Technology


@dataclass(frozen=True, eq=False)
class Model:
    """`scaled` is in the file's order, and has only the `inputs` that vary."""

    plants: Plants
    inputs: tuple[Variable, ...]
    scaled: Scaled
    direction: Direction
    fleets: tuple[Fleet, ...]
    notes: tuple[str, ...]


def build_model(plants: Plants, settings: Settings) -> Model:
    inputs = tuple(variable for variable in plants.inputs if len(plants) and _varies(variable.values))
    notes = [
        f"{variable.name} is the same at every plant, so it is left out of the model."
        for variable in plants.inputs
        if variable not in inputs
    ]
    rows_by_year = _rows_by_year(plants, settings)
    for year, rows in rows_by_year.items():
        _check_fleet(plants, len(inputs), year, rows)
    scaled = _scaled(plants, inputs)
    if settings.technology == "wgd":
        factors = scaled.scale_factors(_emission_factors(plants, settings), scaled.fuels)
        scaled = replace(scaled, emission_factors=factors)
    direction = _direction(scaled, settings)
    fleets = []
    for year, rows in rows_by_year.items():
        rows = rows[scaled.take(rows).order()]
        data = scaled.take(rows)
        fleets.append(Fleet(year, rows, _technology(data, direction, settings)))
        _refuse_a_perfect_fit(plants, data, fleets[-1].technology, settings)
    return Model(plants, inputs, scaled, direction, tuple(fleets), (*notes, *_notes(plants, settings)))


def direction_of(plants: Plants, settings: Settings) -> Direction:
    _check_fleet(plants, 0, None, np.arange(len(plants))[:MAX_PLANTS])
    return _direction(_scaled(plants, ()), settings)


def _scaled(plants: Plants, inputs: Sequence[Variable]) -> Scaled:
    def block(variables: Sequence[Variable]) -> Block:
        return Block.of(_matrix(variables, len(plants)))

    return Scaled(block(inputs), block(plants.fuels), block(plants.outputs), block(plants.emissions))


def _varies(values: Floats) -> bool:
    return bool(np.ptp(values) > 1e-12 * np.abs(values).max())


def _matrix(variables: Sequence[Variable], count: int) -> Floats:
    return np.array([variable.values for variable in variables]).reshape(len(variables), count).T


def _rows_by_year(plants: Plants, settings: Settings) -> dict[int | None, Positions]:
    if not plants.is_panel or settings.years == "pooled":
        return {None: np.arange(len(plants))}
    years = np.array(plants.years)
    return {int(year): np.flatnonzero(years == year) for year in np.unique(years)}


def _check_fleet(plants: Plants, inputs: int, year: int | None, rows: Positions) -> None:
    essential = (*plants.fuels, *plants.outputs, *plants.emissions)
    variables = inputs + len(essential)
    where = "The table has" if year is None else f"The year {year} has"
    if len(rows) <= variables:
        remedy = "Add plants or loosen the filters" if year is None else "Pool the years, or filter that one out"
        raise InputError(
            f"Too few plants. {where} {len(rows)} that can be used, and a model with {variables} variables "
            f"needs at least {variables + 1}. {remedy}."
        )
    if len(rows) > MAX_PLANTS:
        raise InputError(
            f"{where} {len(rows):,} plants, and macq estimates at most {MAX_PLANTS:,} together. Filter the "
            "rows, or sum units up to plants."
        )
    for variable in essential:
        if not _varies(variable.values[rows]):
            raise InputError(
                f"{variable.described} is constant: it is {variable.values[rows[0]]:g} at every plant"
                f"{'' if year is None else f' in {year}'}, so no trade-off can be read from it. Check that it "
                "is the right column."
            )


def _factor_matrix(what: str, given: tuple[float, ...], rows: int, each: str, pollutants: int) -> Floats:
    if len(given) != rows * pollutants and any(given):
        raise InputError(
            f"The {what} needs a number for each {each} and pollutant, {each} by {each}: "
            f"{rows * pollutants} here; got {len(given)}."
        )
    return np.resize(given, (rows, pollutants))


def _emission_factors(plants: Plants, settings: Settings) -> Floats:
    """Physical emissions per unit of fuel, (plants, fuels, pollutants)."""
    shape = len(plants), len(plants.fuels), len(plants.emissions)
    if plants.emission_factors is not None:
        return plants.emission_factors
    if settings.emission_factor is not None:
        given = _factor_matrix("emission factor", settings.emission_factor, shape[1], "fuel", shape[2])
        return np.broadcast_to(given, shape)
    fuel = plants.fuels[0].values
    if len(plants.fuels) > 1:
        raise InputError(
            "With several fuels, a plant's emission factors can't be read from its totals. Weak G-disposability "
            "needs them given: set the emission factor, a number for each fuel and pollutant."
        )
    if fuel.min() <= 0:
        raise InputError(
            f"{plants.names[int(fuel.argmin())]} burns no fuel, so it has no emission factor, which weak "
            "G-disposability needs. Leave that plant out, or set the emission factor."
        )
    return (_matrix(plants.emissions, len(plants)) / fuel[:, None])[:, None, :]


def _direction(scaled: Scaled, settings: Settings) -> Direction:
    chosen = settings.direction or ("equal" if settings.technology == "wgd" else "median")
    if chosen == "median":
        return median_rule(scaled)
    entries = PRESET_VECTORS[chosen] if isinstance(chosen, str) else chosen
    return own_direction(scaled, entries, physical=settings.physical_direction)


def _technology(data: Scaled, direction: Direction, settings: Settings) -> Technology:
    signed = settings.nonnegative_emissions
    match settings.technology:
        case "bp":
            return technologies.by_production(data, direction)
        case "fd":
            return technologies.free_disposability(data, direction)
        case "jd":
            return technologies.joint_disposability(data, direction, nonnegative_emissions=signed)
        case "wgd":
            outputs, pollutants = data.outputs.width, data.emissions.width
            given = _factor_matrix("recuperation factor", settings.recuperation, outputs, "output", pollutants)
            recuperation = data.scale_factors(given, data.outputs)
            return technologies.weak_g_disposability(data, direction, recuperation, nonnegative_emissions=signed)


def _refuse_a_perfect_fit(plants: Plants, data: Scaled, technology: Technology, settings: Settings) -> None:
    """If emissions lie on a line through fuel and the technology allows that line as a plane, it is every plant's."""
    if settings.technology not in ("jd", "wgd") or technology.normal is None:
        return
    fuels = np.column_stack([data.fuels.values, np.ones(len(data))])
    for column, pollutant in enumerate(plants.emissions):
        emissions = data.emissions.values[:, column]
        line = np.linalg.lstsq(fuels, emissions)[0]
        if np.abs(fuels @ line - emissions).max() > _ON_A_LINE:
            continue
        slopes = np.zeros(technology.width)
        slopes[technology.fuel], slopes[technology.emissions.start + column] = -line[:-1], 1
        length = slopes @ technology.normal
        allowed = abs(length) > 1e-3 and technology.violation(np.tile(slopes / length, (len(data), 1))) < 1e-2
        if settings.technology == "jd" or allowed:
            raise InputError(
                f"{pollutant.name} is an exact linear function of fuel (the two are collinear), as it is where "
                f"emissions are calculated from fuel. {TECHNOLOGIES[settings.technology]} then fits every plant "
                "perfectly, and its costs are noise. Use measured emissions, or by-production."
            )


def _notes(plants: Plants, settings: Settings) -> list[str]:
    notes = []
    if plants.is_panel:
        years = sorted(set(plants.years or ()))
        how = "Each year has its own frontiers" if settings.years == "each" else "All share pooled frontiers"
        notes.append(
            f"The table has {len(years)} years, {years[0]} to {years[-1]}. {how}, on one scale and direction. "
            "A plant counts once for each of its years."
        )
    if len(plants.emissions) > 1:
        notes.append(
            "With several pollutants, each one's MAC is for cutting it while the others stay as they are. It "
            "differs from the MAC of a run with that pollutant alone."
        )
    if settings.smoothing:
        applied = f"The frontiers are smoothed with λ = {settings.smoothing:g}, which changes the estimate."
        notes.append("The full frontier ignores smoothing." if settings.estimator == "full" else applied)
    if settings.floor_output_slope:
        notes.append("Output slopes of 0 are set to 0.001, as in the paper, so unpriced levers show a large cost.")
    has_factors = settings.emission_factor is not None or any(settings.recuperation)
    if has_factors and settings.technology != "wgd":
        notes.append("Emission and recuperation factors play a part in weak G-disposability only, not here.")
    elif settings.emission_factor is not None and plants.emission_factors is not None:
        notes.append("The table's own emission factors are used, and not the number given.")
    return notes
