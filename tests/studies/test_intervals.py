"""Intervals from halves of the fleet, and when they may be called confidence intervals."""

import numpy as np
import pandas as pd
import pytest

import macq
from macq.costs.settings import Settings
from macq.studies import coverage
from macq.studies.intervals import describe_interval, from_halves
from macq.studies.resampling import resample
from tests.helpers import REGIONS, ROOT, csv_table, fleet

HERE = macq.Runner(workers=1)


@pytest.fixture(scope="module")
def regions():
    return macq.estimate(macq.read_plants(REGIONS), "quadratic", quantiles=[0.5], runner=HERE)


def test_the_mean_of_independent_figures_is_covered_nine_times_in_ten():
    random, covered = np.random.default_rng(0), []
    for _ in range(200):
        values = random.standard_normal(40)
        halves = np.where(random.permuted(np.tile([True, False], (20, 20)), axis=1), values, np.nan)
        row = from_halves(values, halves, np.arange(40), {}).set_index("measure").loc["mac_mean"]
        covered.append(row["low"] <= 0 <= row["high"])
    assert 0.85 <= np.mean(covered) <= 0.95


def test_a_half_is_of_whole_plants_and_is_estimated_alone(regions):
    halves = resample(regions, 0.5, 2, 0, HERE)
    macs, failures = halves.macs, halves.failures
    drawn = pd.Series(np.isfinite(macs[0])).groupby(list(regions.data.names)).sum()
    assert (failures, drawn.value_counts().to_dict()) == ({}, {0: 20, 3: 20})
    half = macq.read_plants(pd.read_csv(REGIONS)[np.isfinite(macs[0])])
    alone = macq.estimate(half, "quadratic", quantiles=[0.5], runner=HERE)
    np.testing.assert_array_equal(macs[0][np.isfinite(macs[0])], alone.plants["mac"])


def test_a_real_difference_stands_out_and_an_arbitrary_one_does_not():
    table = fleet(60).assign(dear=["no", "yes"] * 30, side=["left"] * 30 + ["right"] * 30)
    table.loc[table["dear"] == "yes", ["electricity_price_usd_per_mwh", "fuel_price_usd_per_mmbtu"]] *= 3
    result = macq.estimate(macq.read_plants(table), estimator="full", runner=HERE)
    for by, words in (("dear", "unlikely to be noise"), ("side", "may be noise")):
        found = macq.intervals(result, by, resamples=10, runner=HERE)
        row, medians = found.query("minus != '' and measure == 'mac_median'").iloc[0], result.by(by)["mac_median"]
        assert row["estimate"] == pytest.approx(medians[1] - medians[0])
        assert words in describe_interval(result, row)
        assert "confidence" not in describe_interval(result, row)
    assert found["estimate"][found["group"] == ""].tolist() == pytest.approx(
        [result.summary[key] for key in ("mac_median", "mac_mean")]
    )


def test_the_command_compares_years_whatever_the_row_order(cli, regions, tmp_path):
    pd.read_csv(REGIONS).sample(frac=1, random_state=0).to_csv(tmp_path / "shuffled.csv", index=False)
    flags = ("--technology", "quadratic", "--quantiles", 0.5, "--by", "year", "--resamples", 10, "--workers", 1)
    ran, expected = cli("intervals", tmp_path / "shuffled.csv", *flags), macq.intervals(regions, "year", resamples=10)
    ends = ["estimate", "low", "high"]
    np.testing.assert_allclose(csv_table(ran.out)[ends], expected[ends], rtol=1e-9)
    assert (len(expected), set(expected["plants"])) == (14, {40})
    assert 'above that of "2020"' in ran.err and "one in ten" in ran.err


def test_too_few_plants_get_no_interval():
    result = macq.estimate(macq.read_plants(fleet(20).assign(kind=["rare"] * 3 + ["usual"] * 17)), "fd", "full")
    found = macq.intervals(result, "kind", resamples=10, runner=HERE)
    assert found["low"].isna().tolist() == [False, True, False, True] * 2
    with pytest.raises(macq.InputError, match="halves of the fleet, and none"):
        macq.intervals(macq.estimate(macq.read_plants(fleet(8)), "fd", "full"), resamples=10)


def test_the_name_needs_the_measured_model_and_enough_coverage_on_both_sides(monkeypatch):
    table = pd.DataFrame({"plants": [50, 100, 200], "coverage": [0.8, 0.85, 0.9]})
    monkeypatch.setattr(coverage, "measured", lambda: table.assign(technology="bp", of="fleet", measure="mac_median"))
    sizes = [
        size for size in (49, 50, 71, 100, 150, 200, 201) if coverage.is_shown(Settings(), "fleet", "mac_median", size)
    ]
    assert sizes == [100, 150, 200]
    for other in ({"technology": "jd"}, {"returns": "constant"}, {"quantiles": "coarse"}, {"direction": "equal"}):
        assert not coverage.is_shown(Settings(**other), "fleet", "mac_median", 100)
    assert coverage.is_shown(Settings(per="tonne"), "fleet", "mac_median", 100)
    assert not coverage.is_shown(Settings(), "fleet", "mac_mean", 100)


def test_the_manual_prints_the_coverage_that_decides_the_name():
    from benchmarks.coverage import as_rows

    manual, rows = (ROOT / "docs" / "research.md").read_text(encoding="utf-8"), as_rows(coverage.measured())
    assert len(rows) >= 4
    assert [row for row in rows if f"| {' | '.join(row)} |" not in manual] == []
