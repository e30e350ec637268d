"""The lines that are drawn are the fitted frontiers, and the slope that is drawn is the MAC's."""

import json
import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

import macq
from macq.charts.explorer import explorer
from macq.charts.patterns import against, state_tiles
from macq.charts.profiles import profile_chart
from macq.charts.slices import frontier_slice
from macq.charts.style import plant_at
from macq.charts.what_if import distributions
from macq.costs.arithmetic import arithmetic
from macq.costs.profiles import Profile
from macq.data.spelling.states import states
from macq.studies.directions import fit_path, path_through
from macq.studies.patterns import by_state, columns_of, groupings
from macq.studies.slices import describe_slice, slice_through
from tests.helpers import REGIONS, TECHNOLOGIES, fleet, mixed_fleet, small_fleet


def drawn(chart, name):
    """The ends and the middle of each piece of a line."""
    (trace,) = (trace for trace in chart.data if trace.name == name)
    ends = np.column_stack([trace.x, trace.y]).reshape(-1, 3, 2)[:, :2]
    return np.vstack([*ends, ends.mean(axis=1)])


def by_each_lever(result, plant):
    """The plant's slice where its fuel is nearly free, and where its output is, with the columns on their axes."""
    plants = result.all_plants
    for role in ("fuels", "outputs"):
        cheap = replace(
            plants, **{role: tuple(replace(each, price=1e-9 * each.price) for each in getattr(plants, role))}
        )
        if cut := slice_through(replace(result, all_plants=cheap), plant):
            yield cut, [4, 2] if cut.lever.name == "fuel" else [4, 3]


@pytest.mark.core
def test_the_charts_that_skip_plotlys_check_would_pass_it_unchanged(result):
    for chart in (
        frontier_slice(result, slice_through(result, 3), 3),
        distributions({"One": result, "Another": result}),
        profile_chart(Profile.of(result, 3), "red"),
        explorer(result, fit_path(result, path_through(result, 2)), [1, 2]),
    ):
        assert json.loads(go.Figure(chart.to_dict()).to_json()) == json.loads(chart.to_json())


def test_a_full_frontier_worked_by_hand():
    # The least emissions run through fuels of 1, 2 and 4.
    result = macq.estimate(small_fleet([(1, 1, 1), (2, 1.5, 3), (4, 4, 4), (3, 3.5, 2)]), estimator="full")
    emissions, fuel = drawn(frontier_slice(result, next(by_each_lever(result, 3))[0], 3), "full frontier").T
    inside = (fuel >= 1) & (fuel <= 4)
    assert inside.sum() >= 3
    assert emissions[inside] == pytest.approx(np.interp(fuel[inside], [1, 2, 4], [1, 1.5, 4]), abs=1e-4)


@pytest.mark.parametrize("estimator", ["expectile", "quantile", "full"])
@pytest.mark.parametrize("technology", ["jd", "wgd", "fd"])
@pytest.mark.slow
def test_every_drawn_point_is_where_the_lowest_published_plane_is_zero(bituminous, technology, estimator):
    result = macq.estimate(bituminous, technology, estimator, "coarse")
    physical = np.column_stack([variable.values for variable in bituminous.variables])  # inputs, fuel, output, CO2
    low, span = physical.min(axis=0), np.ptp(physical, axis=0)
    data, (gx, gb, gy) = (physical - low) / span, result.direction
    for plant in range(0, 71, 5):
        for cut, axes in by_each_lever(result, plant):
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
        for cut, axes in by_each_lever(result, plant):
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
        for cut in filter(None, [slice_through(result, plant)]):
            chart = frontier_slice(result, cut, plant)
            (trace,) = (trace for trace in chart.data if trace.name == "the MAC's slope")
            across, up = (np.diff(np.reshape(axis, (-1, 3))[:, :2]).ravel() for axis in (trace.x, trace.y))
            by_fuel = cut.lever.name == "fuel"
            rate = np.mean(np.abs(up / across) if by_fuel else up / across)
            lever = (result.data.fuels if by_fuel else result.data.outputs)[0]
            assert rate * lever.price[plant] == pytest.approx(row.mac, rel=1e-6, abs=1e-6)
            assert set(plants.label("burns")[cut.rows]) == {row.group}
        assert (slice_through(result, plant) is None) == np.isnan(row.mac)


def test_a_regions_arithmetic_can_be_read_and_quotes_the_slope_that_is_drawn():
    result = macq.estimate(macq.read_plants(REGIONS, input_price={"Labour": "Wage"}), estimator="full")
    for strategy in ("cut output", "add input"):
        region = int(np.argmax(result.plants["strategy"] == strategy))
        cut = slice_through(result, region)
        steps, words = " ".join(arithmetic(result, region)[1]), " ".join(describe_slice(result, region, cut))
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
    cut = slice_through(result, 5)
    b, y = ((cut.lines[0].edges[:, 0] - cut.points.min(axis=0)) / np.ptp(cut.points, axis=0)).T
    scaled = (cut.points - cut.points.min(axis=0)) / np.ptp(cut.points, axis=0)

    def terms(b, y):
        return np.column_stack([np.ones(len(b)), b, y, b * b, b * y, y * y])

    residuals = result.multipliers["residual"].to_numpy()[cut.rows]
    coefficients = np.linalg.lstsq(terms(*scaled.T), residuals)[0]
    assert np.ptp(b) > 0.5 and np.abs(coefficients[3:]).max() > 0.01
    np.testing.assert_allclose(terms(b, y) @ coefficients, 0, atol=1e-8)
