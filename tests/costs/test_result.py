import numpy as np
import pandas as pd
import pytest

import macq
from macq.costs.arithmetic import arithmetic
from macq.costs.estimation import estimate_to_show
from macq.costs.findings import describe_model
from macq.costs.rates import nearest_frontiers
from macq.costs.settings import Settings
from macq.costs.summaries import rank_correlation, ranks
from macq.execution import cache
from macq.frontier.afriat import Afriat
from tests.helpers import PANEL, TECHNOLOGIES, fleet


def test_the_tables_have_their_columns_and_the_files_order(result):
    promised = {"mac", "strategy", "output_cost", "fuel_cost", "mrt", "mp", "band", "frontiers_below", "notes"}
    assert promised <= set(result.plants)
    assert result.plants["plant"].tolist() == fleet()["plant"].tolist()
    assert {"tau", "loss", "share_below", "solver", "max_violation"} <= set(result.frontiers)


@pytest.mark.parametrize(
    ("residuals", "used", "below"),
    [
        ([0.1, 0.2, 0.3], [0], 0),
        ([-0.1, 0.1, 0.2], [0, 1], 1),
        ([-0.3, -0.2, -0.1], [2], 3),
        ([-0.1, 1e-5, -1e-5], [1, 2], 1),
        ([0.1, -0.1, 0.2], [0, 1], 1),
    ],
)
def test_nearest_frontiers(residuals, used, below):
    nearest, count = nearest_frontiers(np.array(residuals)[:, None])
    assert (np.flatnonzero(nearest).tolist(), count[0]) == (used, below)


@pytest.mark.parametrize("technology", TECHNOLOGIES)
@pytest.mark.parametrize("estimator", ["expectile", "quantile", "full"])
def test_ranges_contain_the_estimate(plants, technology, estimator):
    table = macq.estimate(plants, technology, estimator, "coarse", ranges=True).plants
    for name in ("mrt", "mp", "mac"):
        known = table[table[name].notna()]
        assert ((known[f"{name}_low"] <= known[name]) & (known[name] <= known[f"{name}_high"])).all()
        assert (known[f"{name}_high"] > known[f"{name}_low"] + 0.01).any()
    assert table["mp_low"].min() >= 0


def test_the_papers_floor_prices_a_lever_that_has_no_price(plants):
    plain, floored = (
        macq.estimate(plants, "fd", "full", direction="emissions", floor_output_slope=on).plants for on in (False, True)
    )
    assert np.isinf(plain["output_cost"]).any()
    assert np.isfinite(floored["output_cost"]).all()


def test_a_constant_input_is_left_out_with_a_note():
    result = macq.estimate(macq.read_plants(fleet().assign(operating_hours=8760)), estimator="full")
    assert result.plants.equals(macq.estimate(macq.read_plants(fleet()), estimator="full").plants)
    assert any("Operating hours is the same at every plant" in note for note in result.notes)


def test_each_fuel_is_a_lever_with_its_own_price():
    table = fleet(30).assign(gas_mmbtu=fleet(30, 5)["fuel_mmbtu"] / 3)
    table["co2_short_tons"] += 0.058 * table["gas_mmbtu"]
    plants = macq.read_plants(table, columns={"fuel": ["fuel_mmbtu", "gas_mmbtu"]}, fuel_price=[5, 2])
    found = macq.estimate(plants, estimator="full").plants
    np.testing.assert_allclose(found["fuel_cost_gas"], 2 * found["mp_gas"])
    np.testing.assert_allclose(found["mac"], found.filter(regex="^(output_cost$|fuel_cost_)").min(axis=1))
    assert {"Gas", "fuel_mmbtu"} <= set(found["lever"])
    with pytest.raises(macq.InputError, match="several fuels"):
        macq.estimate(plants, "wgd")
    assert macq.estimate(plants, "wgd", "full", emission_factor=[0.1, 0.058]).plants["mac"].notna().any()


def test_an_emission_factor_column_is_converted_to_working_units():
    table = fleet().assign(**{"factor (lb/MMBtu)": 200})
    mapped = macq.estimate(macq.read_plants(table, columns={"emission_factor": "factor"}), "wgd", "full")
    typed = macq.estimate(macq.read_plants(fleet()), "wgd", "full", emission_factor=0.1)
    np.testing.assert_allclose(mapped.plants["mac"], typed.plants["mac"], rtol=1e-6)


def test_each_pollutant_has_a_mac_and_can_be_picked(panel):
    result = macq.estimate(panel, estimator="full")
    so2 = result.for_pollutant("so2")
    assert result.plants["mac"].equals(result.plants["mac_co2"])
    assert so2.plants["mac"].equals(result.plants["mac_so2"])
    assert so2.summary["mac_median"] > 100 * result.summary["mac_median"]


def test_co2_alone_keeps_its_columns_whatever_else_the_file_has():
    table = fleet()
    alone, beside = (
        macq.estimate(macq.read_plants(t), estimator="full") for t in (table, table.assign(so2_short_tons=table.index))
    )
    assert beside.plants.equals(alone.plants)


def test_years_have_their_own_frontiers_on_one_scale():
    table = pd.concat([fleet().assign(year=2020), fleet().assign(year=2021)], ignore_index=True)
    table.loc[20:, "generation_mwh"] *= 2
    each, pooled = (
        macq.estimate(macq.read_plants(table), "fd", "full", direction="output", years=how)
        for how in ("each", "pooled")
    )
    assert each.frontiers["year"].tolist() == [2020, 2021]
    residuals = each.multipliers["residual"].to_numpy()
    np.testing.assert_allclose(residuals[20:], 2 * residuals[:20], atol=1e-7)
    assert pooled.multipliers["residual"][:20].min() > 1e-3, "the worse year is wholly inside the pooled frontier"
    assert any("Each year has its own" in note for note in each.notes)
    assert any("pooled" in note for note in pooled.notes)


def test_a_deflator_puts_prices_in_the_last_years_money():
    nominal, real = macq.read_plants(PANEL), macq.read_plants(PANEL, columns={"deflator": "price_index"})
    index = pd.read_csv(PANEL).groupby("year")["price_index"].first()
    factors = index[2022] / index[list(nominal.years)].to_numpy()
    np.testing.assert_allclose(real.fuels[0].price, nominal.fuels[0].price * factors)
    np.testing.assert_allclose(
        macq.read_plants(PANEL, deflator=index.to_dict()).outputs[0].price, real.outputs[0].price
    )


def test_results_by_a_column(result):
    expected = result.plants.groupby(fleet()["state"])["mac"].median()
    assert result.by("STATE").set_index("state")["mac_median"].to_dict() == pytest.approx(expected.to_dict())


def test_the_arithmetic_leads_to_the_mac(result):
    for position, plant in result.plants.iterrows():
        slopes, steps = arithmetic(result, position)
        assert slopes.filter(like="MRT").mean().item() == pytest.approx(plant["mrt"])
        assert f"${plant['mac']:,.2f}" in steps[-1]


def test_ranks_share_ties_and_skip_gaps():
    np.testing.assert_array_equal(ranks(np.array([5, np.nan, 1, 5 + 1e-9, 0])), [3.5, np.nan, 2, 3.5, 1])
    assert rank_correlation(np.array([1.0, 2, 3, 4]), np.array([9, 5, np.nan, 1])) == pytest.approx(-1)


@pytest.mark.core
def test_prices_and_units_never_refit_and_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(cache, "outcomes", outcomes := cache.new_cache(30_000))
    fitted = []
    runner = macq.Runner(progress=lambda done, total: fitted.append(total))
    macq.estimate(macq.read_plants(fleet()), quantiles="coarse", runner=runner)
    assert fitted.pop() == 3
    fitted.clear()
    macq.estimate(
        macq.read_plants(fleet(), fuel_price=9, units={"output": "GWh"}), quantiles="coarse", per="tonne", runner=runner
    )
    assert not fitted
    macq.estimate(macq.read_plants(fleet()), "fd", quantiles="fine")
    assert 25_000 < outcomes.currsize <= 30_000


def test_a_slow_setting_says_so_in_the_library_too_and_offers_the_quicker_ones(caplog):
    def stop(*_):
        raise TimeoutError

    plants = macq.read_plants(fleet(900))
    with pytest.raises(TimeoutError):
        macq.estimate(
            plants, "bp", "quantile", direction=(1, 1, 0.2), pool_fuels=True, runner=macq.Runner(progress=stop)
        )
    assert caplog.messages == [
        "This fit is large: expect very roughly 20 minutes of work, shared between the cores. It would take 3 minutes "
        "with the default direction, 3 minutes with expectiles or 9 minutes with the coarse grid."
    ]


def test_a_long_fit_is_announced_before_it_starts_and_tells_of_each_frontier(plants, monkeypatch):
    def told():
        result = estimate_to_show(plants, Settings(quantiles=(0.2, 0.8)), macq.Runner(workers=1), (lines := []).append)
        return result, lines

    assert told()[1] == []
    monkeypatch.setattr(Afriat, "seconds", lambda *_: 60)
    result, (notice, *ended) = told()
    assert "very roughly 2 minutes" in notice
    low, high = (20 * result.frontiers["share_below"]).round().astype(int)
    assert ended == [
        f"Frontier 1 of 2 (τ = 0.2) has {low} of 20 inside it.",
        f"Frontier 2 of 2 (τ = 0.8) has {high} of 20 inside it.",
    ]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"quantiles": [0.3, 0.6]}, "2 expectile frontiers (τ = 0.3, 0.6)"),
        ({"direction": (2, 4, 8)}, "direction (2, 4, 8)"),
        ({"direction": (100, 10, 20), "physical_direction": True}, "(100, 10, 20) in physical units"),
        ({"solver": "clarabel", "per": "tonne"}, "solver: CLARABEL, costs per: Tonne"),
        ({"emission_factor": 0.1, "recuperation": 0.01}, "emission factor: 0.1, recuperation factor: 0.01"),
        ({"nonnegative_emissions": True, "floor_output_slope": True}, "negative emission slopes, floor output slopes"),
        ({"years": "pooled", "smoothing": 0.01}, "smoothing λ = 0.01, years: One frontier for all years"),
    ],
)
def test_the_models_description_has_every_setting_that_is_not_the_default(plants, settings, words):
    assert words in describe_model(macq.estimate(plants, "wgd", **{"quantiles": [0.5], **settings}))


def test_a_panels_summary_counts_plants_and_their_years_apart(panel):
    summary = macq.estimate(panel, "fd", "full").summary
    assert (summary["plants"], summary["plant_years"], summary["mac_priced"]) == (40, 160, 160)
