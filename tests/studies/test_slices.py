"""The lines that are drawn are the fitted frontiers, and the slope that is drawn is the MAC's."""

import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest

import macq
from macq.charts.patterns import against, state_tiles
from macq.charts.slices import frontier_slice
from macq.charts.style import plant_at
from macq.charts.what_if import distributions
from macq.costs.profiles import arithmetic
from macq.data.states import states
from macq.studies.patterns import by_state, columns_of, groupings
from macq.studies.slices import describe_slices, slices_through
from tests.helpers import REGIONS, TECHNOLOGIES, fleet, mixed_fleet, small_fleet


def drawn(chart, name):
    """The ends and the middle of each piece of a line."""
    (trace,) = (trace for trace in chart.data if trace.name == name)
    ends = np.column_stack([trace.x, trace.y]).reshape(-1, 3, 2)[:, :2]
    return np.vstack([*ends, ends.mean(axis=1)])


@pytest.mark.core
def test_the_charts_that_skip_plotlys_check_would_pass_it_unchanged(result):
    pictures = [frontier_slice(result, cut, 3) for cut in slices_through(result, 3)]
    for chart in (*pictures, distributions({"One": result, "Another": result})):
        assert json.loads(go.Figure(chart.to_dict()).to_json()) == json.loads(chart.to_json())


def test_a_full_frontier_worked_by_hand():
    # The most output runs through fuels of 1, 2 and 4, and so do the least emissions.
    result = macq.estimate(small_fleet([(1, 1, 1), (2, 1.5, 3), (4, 4, 4), (3, 3.5, 2)]), estimator="full")
    output, emissions, _ = (frontier_slice(result, cut, 3) for cut in slices_through(result, 3))
    lines = drawn(output, "full frontier").T, drawn(emissions, "full frontier").T[::-1]
    for (x, y), corners in zip(lines, ([1, 3, 4], [1, 1.5, 4]), strict=True):
        inside = (x >= 1) & (x <= 4)
        assert inside.sum() >= 3
        assert y[inside] == pytest.approx(np.interp(x[inside], [1, 2, 4], corners), abs=1e-4)


@pytest.mark.parametrize("estimator", ["expectile", "quantile", "full"])
@pytest.mark.parametrize("technology", ["jd", "wgd", "fd"])
def test_every_drawn_point_is_where_the_lowest_published_plane_is_zero(bituminous, technology, estimator):
    result = macq.estimate(bituminous, technology, estimator, "coarse")
    physical = np.column_stack([variable.values for variable in bituminous.variables])  # inputs, fuel, output, CO2
    low, span = physical.min(axis=0), np.ptp(physical, axis=0)
    data, (gx, gb, gy) = (physical - low) / span, result.direction
    for plant in range(0, 71, 5):
        for cut, axes in zip(slices_through(result, plant), ([2, 3], [4, 2], [4, 3]), strict=True):
            for line in cut.lines:
                planes = result.multipliers[result.multipliers["tau"].fillna(0) == (line.tau or 0)]
                slopes = np.hstack([planes.filter(regex=f"^{name}_") for name in ("beta", "eta", "gamma", "omega")])
                slopes, residuals = slopes * [1, 1, 1, -1, 1], planes["residual"].to_numpy()
                landing = data[plant] + residuals[plant] * np.array([0, 0, -gx, gy, -gb])
                assert (line.landing - low[axes]) / span[axes] == pytest.approx(landing[axes], abs=1e-5)
                name = "full frontier" if line.tau is None else f"τ = {line.tau:g}"
                for point in drawn(frontier_slice(result, cut, plant), name):
                    at = landing.copy()
                    at[axes] = (point - low[axes]) / span[axes]
                    assert (residuals + (slopes * (at - data)).sum(axis=1)).min() == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("estimator", ["expectile", "quantile", "full"])
def test_by_productions_lines_are_where_its_two_equations_are_zero(bituminous, estimator):
    result = macq.estimate(bituminous, "bp", estimator, [0.5])
    (part,) = result.parts
    (frontier,), rows = part.fitted.frontiers, part.model.fleets[0].rows
    physical = np.column_stack([variable.values for variable in bituminous.variables])
    low, span = physical.min(axis=0), np.ptp(physical, axis=0)
    data = (physical - low) / span
    *beta, eta, gamma, eta_bar, omega = frontier.slopes.T
    economic, environmental = np.column_stack([*beta, eta, -gamma]), np.column_stack([-eta_bar, omega])
    for plant in range(0, 71, 5):
        for cut, axes in zip(slices_through(result, plant), ([2, 3], [4, 2], [4, 3]), strict=True):
            for point in drawn(
                frontier_slice(result, cut, plant), "full frontier" if estimator == "full" else "τ = 0.5"
            ):
                at = data[plant].copy()
                at[axes] = (point - low[axes]) / span[axes]
                first = frontier.residuals[0] + (economic * (at - data[rows])[:, :4]).sum(axis=1)
                second = frontier.residuals[1] + (environmental * (at - data[rows])[:, [2, 4]]).sum(axis=1)
                assert (first * (3 in axes) + second * (4 in axes)).min() == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("technology", TECHNOLOGIES)
def test_the_drawn_slope_times_the_price_is_the_mac(technology):
    plants = macq.read_plants(mixed_fleet())
    result = macq.estimate(plants, technology, quantiles="coarse", per="tonne", frontier_by="burns", show="state!=OH")
    for plant, row in enumerate(result.plants.itertuples()):
        for cut in (cut for cut in slices_through(result, plant) if cut.sets_mac):
            chart = frontier_slice(result, cut, plant)
            (trace,) = (trace for trace in chart.data if trace.name == "the MAC's slope")
            across, up = (np.diff(np.reshape(axis, (-1, 3))[:, :2]).ravel() for axis in (trace.x, trace.y))
            by_fuel = cut.lever == "fuel"
            rate = np.mean(np.abs(up / across) if by_fuel else up / across)
            lever = (result.data.fuels if by_fuel else result.data.outputs)[0]
            assert rate * lever.price[plant] == pytest.approx(row.mac, rel=1e-6, abs=1e-6)
            shown = [plant_at(chart, 0, point) for point in range(len(cut.points))]
            assert {result.plants["group"].iloc[each] for each in shown if each is not None} == {row.group}
        assert sum(cut.sets_mac for cut in slices_through(result, plant)) == np.isfinite(row.mac)


def test_a_regions_arithmetic_can_be_read_and_quotes_the_slope_that_is_drawn():
    result = macq.estimate(macq.read_plants(REGIONS, input_price={"Labour": "Wage"}), estimator="full")
    for strategy in ("cut output", "add input"):
        region = int(np.argmax(result.plants["strategy"] == strategy))
        (cut,) = (cut for cut in slices_through(result, region) if cut.sets_mac)
        steps, words = " ".join(arithmetic(result, region)[1]), " ".join(describe_slices(result, region, [cut]))
        quoted, lot = re.search(r"slope is ([\d.]+) .* for a (\w+) tonnes", words).groups()
        across, up = cut.lines[0].along
        assert float(quoted) / {"thousand": 1e3, "million": 1e6}[lot] == pytest.approx(abs(up / across), rel=1e-3)
        assert quoted in steps
        assert not re.search(r"\de[−+]", steps + words)


def test_the_mac_against_any_column(bituminous):
    result = macq.estimate(bituminous, estimator="full")
    columns = columns_of(result)
    assert columns["Heat rate"].tolist() == (bituminous.fuels[0].values / bituminous.outputs[0].values).tolist()
    assert (columns["coal_share"][0], columns["state"][0]) == (0.352, "AL")
    for name, column in columns.items():
        chart = against(result, column, groupings(result)["state"])
        points = {
            plant_at(chart, at, point): (trace.name, trace.x[point], trace.y[point])
            for at, trace in enumerate(chart.data)
            for point in range(len(trace.x))
        }
        assert points == dict(enumerate(zip(columns["state"], column, result.costs.mac, strict=True))), name


def test_each_states_tile_has_its_median():
    table = fleet().assign(state=lambda table: table["state"].replace({"OH": "ohio"}))
    table.loc[0, "state"] = "Ontario"
    result = macq.estimate(macq.read_plants(table), estimator="full")
    chart = state_tiles(result, by_state(result))
    row, column = states().loc["OH", ["row", "column"]]
    assert chart.data[1].z[row][column] == pytest.approx(result.plants["mac"][table["state"] == "ohio"].median())
    assert "1 plant in no US state" in chart.layout.xaxis.title.text
    assert not states().duplicated(["row", "column"]).any()
    assert (
        by_state(macq.estimate(macq.read_plants(fleet().drop(columns="state").assign(checked="OK")), estimator="full"))
        is None
    )


def test_a_quadratics_lines_are_where_its_function_is_zero():
    result = macq.estimate(
        macq.read_plants(fleet(30)[["generation_mwh", "co2_short_tons"]], electricity_price=50), "quadratic", "full"
    )
    (cut,) = slices_through(result, 5)
    b, y = ((cut.lines[0].edges[:, 0] - cut.points.min(axis=0)) / np.ptp(cut.points, axis=0)).T
    scaled = (cut.points - cut.points.min(axis=0)) / np.ptp(cut.points, axis=0)

    def terms(b, y):
        return np.column_stack([np.ones(len(b)), b, y, b * b, b * y, y * y])

    residuals = result.multipliers["residual"].to_numpy()[cut.rows]
    coefficients = np.linalg.lstsq(terms(*scaled.T), residuals)[0]
    assert np.ptp(b) > 0.5 and np.abs(coefficients[3:]).max() > 0.01
    np.testing.assert_allclose(terms(b, y) @ coefficients, 0, atol=1e-8)
