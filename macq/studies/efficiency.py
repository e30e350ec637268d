"""How far each plant is from best practice, and whose practice that is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macq.arrays import Floats, Positions
from macq.costs.model import Fleet, Model
from macq.costs.parts import Part
from macq.costs.result import Result, check_result
from macq.costs.settings import Settings
from macq.costs.tables import identity_columns
from macq.costs.units import slug
from macq.errors import SolveError
from macq.execution.runner import Runner, run_tasks
from macq.frontier.form import Envelope, Form, Frontier
from macq.frontier.stoned import Split
from macq.frontier.tolerances import ON_FRONTIER
from macq.wording import amount, amount_of, count, percent

_SECONDS_A_PLANT = 0.002
_MOST = 0.5


@dataclass(frozen=True, eq=False)
class Efficiency:
    """`plants` is by position. `peers` has a row for each plant and peer, with the plant's position as its index."""

    plants: pd.DataFrame
    peers: pd.DataFrame
    totals: dict[str, float]
    headline: str
    notes: tuple[str, ...]


def efficiency(result: Result, *, runner: Runner | None = None) -> pd.DataFrame:
    """A row a plant: its `distance` from the full frontier, its `peers`, and its step there in physical units.

    That step is `output_gap`, `fuel_gap` and `emissions_gap`. A StoNED result keeps its own distances, and has no
    peers. The table's `attrs` have the fleet's `totals`, and `notes` on how to read it.
    """
    found = find_efficiency(result, runner)
    table = result.data.indexed(found.plants)
    table.attrs = {"totals": found.totals, "notes": (found.headline, *found.notes)}
    return table


def without_grid(settings: Settings) -> Settings:
    """A grid plays no part in a gap, so nobody need wait for one."""
    return replace(settings, estimator="full") if settings.has_grid else settings


def find_efficiency(result: Result, runner: Runner | None) -> Efficiency:
    check_result(result)
    plants, size = result.all_plants, len(result.all_plants)
    variables = {"output": plants.outputs, "fuel": plants.fuels, "emissions": (result.pollutant,)}
    distances, peers = np.full(size, np.nan), []
    gaps = {role: np.full((size, max(len(each), 1)), np.nan) for role, each in variables.items()}
    for part, model, fleet, found in _envelopes(result, runner):
        rows = part.rows[fleet.rows]
        distances[rows] = found.distances
        layout, slopes, scaled = model.layout, model.technology.levers, model.scaled
        gaps["output"][rows] = found.steps[:, layout[slopes.output]] * scaled.outputs.span
        if "fuels" not in model.technology.ignored_weights:
            gaps["fuel"][rows, : len(plants.fuels)] = found.steps[:, layout[slopes.fuel]] * scaled.fuels.span
        tons = found.steps[:, layout[slopes.emissions]] * scaled.emissions.span / result.ton_size
        gaps["emissions"][rows, 0] = tons[:, part.pollutants.index(result.picked)]
        peers += _peer_rows(result, rows, found)
    with_peers = pd.DataFrame(peers, columns=["row", "peer", "weight", "for"])
    with_peers = with_peers.sort_values(["row", "for", "weight", "peer"], ascending=[True, False, False, True])
    listed = with_peers.sort_values(["weight", "peer"], ascending=[False, True]).drop_duplicates(["row", "peer"])
    columns = {"distance": distances} | {f"{role}_gap": values[:, 0] for role, values in gaps.items()}
    for role, each in variables.items():
        columns |= {f"{role}_gap_{slug(one.name)}": gaps[role][:, at] for at, one in enumerate(each) if len(each) > 1}
    table = pd.DataFrame(columns).assign(peers=listed.groupby("row")["peer"].agg("; ".join)).fillna({"peers": ""})
    table = pd.concat(
        [pd.DataFrame(identity_columns(result.data)), table.iloc[result.shown].reset_index(drop=True)], axis=1
    )
    with_peers = with_peers[with_peers["row"].isin(result.shown)]
    with_peers.index = pd.Index(np.searchsorted(result.shown, with_peers.pop("row")))
    totals = _totals(result, table)
    worded = plants.worded
    return Efficiency(
        table,
        with_peers,
        totals,
        worded(_headline(result, totals)),
        tuple(map(worded, _notes(result, table, with_peers))),
    )


def _envelopes(result: Result, runner: Runner | None) -> Iterator[tuple[Part, Model, Fleet, Envelope]]:
    fleets = [(part, part.model, fleet) for part in result.shown_parts if part.model for fleet in part.model.fleets]
    if result.settings.estimator == "stoned":
        frontiers = [each for part in result.shown_parts if part.fitted for each in part.fitted.frontiers]
        for (part, model, fleet), frontier in zip(fleets, frontiers, strict=True):
            yield part, model, fleet, _by_stoned(model, frontier)
        return
    tasks, seconds = [(fleet.form,) for _, _, fleet in fleets], _SECONDS_A_PLANT * len(result.all_plants)
    for position, found in run_tasks(runner, _envelope, tasks, seconds=seconds):
        if isinstance(found, SolveError):
            cause = f"The full frontier could not be fitted: {found.cause}. Try a less extreme direction."
            raise SolveError(cause, mend="direction", tries=found.tries)
        yield *fleets[position], found


def _envelope(form: Form) -> Envelope | SolveError:
    try:
        return form.envelope()
    except SolveError as error:
        return error


def _by_stoned(model: Model, frontier: Frontier) -> Envelope:
    distances, g, slopes = Split.of(frontier.total).distances(frontier.total), model.direction, model.technology.levers
    step = np.zeros(model.layout.width)
    for slope, weights in ((slopes.fuel, g.fuels), (slopes.emissions, g.emissions), (slopes.output, g.outputs)):
        step[model.layout[slope]] = weights
    return Envelope(distances, np.outer(distances, step))


def _peer_rows(result: Result, rows: Positions, found: Envelope) -> list[tuple[int, str, float, str]]:
    """Plants with the very same figures are one point to the programme. They share its weight, whatever their order."""
    plants, is_apart = result.all_plants, result.settings.entry.separates_emissions
    titles = plants.titles
    if plants.is_panel and result.settings.years == "each":  # a peer is of the plant's own year
        titles = list(np.empty(len(plants), dtype=object))
        for row, title in zip(rows, replace(plants.take(rows), years=None).titles, strict=True):
            titles[row] = title
    figures = np.column_stack([each.values[rows] for each in plants.variables])
    point = np.unique(figures, axis=0, return_inverse=True)[1].ravel()
    weights: dict[tuple[int, int, str], float] = {}
    for peer in found.peers:
        alike = [peer.plant] if point[peer.plant] == point[peer.peer] else np.flatnonzero(point == point[peer.peer])
        purpose = ("output", "emissions")[peer.plane] if is_apart else "as idle" if peer.is_idle else "its practice"
        for each in alike:
            key = rows[peer.plant], rows[each], purpose
            weights[key] = weights.get(key, 0.0) + peer.weight / len(alike)
    return [(row, titles[peer], weight, purpose) for (row, peer, purpose), weight in weights.items()]


def _totals(result: Result, table: pd.DataFrame) -> dict[str, float]:
    """Over the plants that have a distance."""
    known = table["distance"].notna().to_numpy()
    totals = {name: float(table[name].sum(min_count=1)) for name in ("output_gap", "fuel_gap", "emissions_gap")}
    return totals | {
        "share_of_emissions": totals["emissions_gap"] / result.emissions[known].sum() if known.any() else np.nan,
        "plants": int(known.sum()),
        "on_frontier": int((table["distance"] <= ON_FRONTIER).sum()),
    }


def _headline(result: Result, totals: dict[str, float]) -> str:
    plants = result.data
    if not totals["plants"]:
        return "No plant has a distance."
    output, fuels = plants.outputs[0], plants.fuels[:1] if totals["fuel_gap"] > 0 else ()
    beside = [f"add {amount_of(totals['output_gap'], output.unit)} of {output.name}"] * (totals["output_gap"] > 0)
    beside += [f"save {amount_of(totals['fuel_gap'], fuel.unit)} of {fuel.name}" for fuel in fuels]
    return (
        f"If all {count(int(totals['plants']), plants.row_noun)} reached best practice, they would emit "
        f"{amount(totals['emissions_gap'])} {result.ton}s less of {result.pollutant.name}, "
        f"{percent(totals['share_of_emissions'])} of their total{', and ' * bool(beside)}{' and '.join(beside)}."
    )


def _notes(result: Result, table: pd.DataFrame, peers: pd.DataFrame) -> Iterator[str]:
    if result.settings.estimator == "stoned":
        yield (
            "StoNED sets noise apart by assuming that it is normal, and inefficiency half-normal. The gaps rest on "
            "that, and it names no peers."
        )
        yield from (str(finding.fact) for finding in result.verdict.findings if finding.key == "no_split")
    else:
        yield (
            "A full frontier counts noise as waste: luck, errors in the data and whatever the table leaves out all "
            "widen the gaps. So the total is no forecast of what can be saved."
        )
        if result.settings.has_grid:
            yield "Gaps are to the full frontier, and the grid plays no part in them."
        if not result.settings.entry.has_planes:
            yield "One function serves all plants, so none has peers."
    yield "The direction decides how a gap divides between output and emissions."
    if "fuels" in result.settings.entry.ignored_weights:
        yield f"{result.settings.entry} measures no fuel gap, though part of the emissions gap comes from burning less."
    inside = peers[(table["distance"] > ON_FRONTIER).to_numpy()[peers.index]]
    followers = inside.reset_index().groupby("peer")["index"].nunique()
    if len(followers) and followers.max() > _MOST * len(table):
        yield (
            f"{followers.idxmax()} is a peer of {followers.max():,} of the {count(len(table), result.data.row_noun)}. "
            "The total rests on it, so check that the others could run as it does."
        )
    if missing := int(table["distance"].isna().sum()):
        yield f"With no distance, and so in no total: {count(missing, result.data.row_noun)}."
    if beyond := int(_exceed(table["emissions_gap"].to_numpy(), result.emissions).sum()):
        yield (
            f"At {count(beyond, result.data.row_noun)} the gap is more than the plant emits, as every plant steps in "
            "the same direction whatever its size. The total counts those gaps in full, and so overstates."
        )


def _exceed(gaps: Floats, emissions: Floats) -> np.ndarray:
    return gaps > emissions + ON_FRONTIER * np.ptp(emissions)
