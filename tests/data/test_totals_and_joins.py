"""A total is known by its figures, and a join keeps what it is asked for."""

import pandas as pd
import pytest

import macq
from macq.data.checking.concerns import concerns
from tests.helpers import fleet

FLOWS = ["capacity_mw", "fuel_mmbtu", "generation_mwh", "co2_short_tons"]
PRICE = "fuel_price_usd_per_mmbtu"
PLANTS = fleet().assign(plant_id=range(1, 21))


def total(table, name, how="sum", **cells):
    return pd.DataFrame([{**table.iloc[0], **table[FLOWS].agg(how), "plant": name, **cells}])


@pytest.mark.parametrize("name", ["Northport Total", "Total Gas & Power", "Mean Creek", "Sum-Hill", "Total"])
def test_a_plant_may_sound_like_a_total(name):
    plants = macq.read_plants(PLANTS.replace("Plant 4", name))
    assert (len(plants), plants.left_out) == (20, ())


def test_totals_are_known_by_their_figures():
    plants = fleet().replace("Plant 4", "Northport Total")
    groups = [pd.concat([each, total(each, f"{state} total")]) for state, each in plants.groupby("state")]
    table = pd.concat([*groups, total(plants, "Fleet total"), total(plants, "Plant average", "mean")])
    found = macq.read_plants(table.reset_index(drop=True))
    assert sorted(found.names) == sorted(plants["plant"])
    assert len(found.left_out) == 5


def test_a_row_can_be_put_back(cli, tmp_path):
    table = pd.concat([fleet().replace("Plant 4", "Total"), total(fleet(), "Everything")], ignore_index=True)
    table.to_csv(tmp_path / "plants.csv", index=False)
    assert "Total" not in macq.read_plants(table).names
    assert macq.read_plants(table, put_back="total").names[3:] == ("Total", *fleet()["plant"][4:])
    assert "21 plants" in cli("check", tmp_path / "plants.csv", "--put-back=Total (row 5)", "--put-back=row 22").out
    with pytest.raises(macq.InputError, match='no row "Nobody" to put back'):
        macq.read_plants(table, put_back="Nobody")
    with pytest.raises(macq.InputError, match="can't be put back as it is: no value for fuel_mmbtu"):
        macq.read_plants(fleet().assign(fuel_mmbtu=fleet()["fuel_mmbtu"].shift()), put_back="Plant 1")


def test_a_join_keeps_a_named_column():
    units = pd.DataFrame({"plant_id": [*range(1, 21)] * 2, "Staff": range(40), "Boiler": ["a"] * 20 + ["b"] * 20})
    plants = macq.read_plants(PLANTS, join=units, columns={"input": "Staff"})
    assert plants.inputs[0].values.tolist() == [20 + 2 * at for at in range(20)]
    assert set(plants.labels["Boiler"]) == {"(mixed)"}
    picked = macq.read_plants(PLANTS, join=units, columns={"input": "Staff"}, where="Boiler=b")
    assert picked.inputs[0].values.tolist() == list(range(20, 40))


@pytest.mark.parametrize(
    "weights",
    [
        {"Quantity (tons)": [10, 30, 5], "Heat content (MMBtu/ton)": [24, 12, 20]},
        {"Heat delivered (GJ)": [240, 360, 100]},
        {"Tonnage": [10, 30, 5], "Calorific value": [24, 12, 20]},
    ],
)
def test_deliveries_are_weighted_by_heat(weights):
    deliveries = pd.DataFrame({"plant_id": 1, **weights, "Coal price ($/MMBtu)": [2, 3, None]})
    plants = macq.read_plants(PLANTS.drop(columns=PRICE), join=deliveries)
    assert plants.fuels[0].price.tolist() == pytest.approx([2.6])
    assert any("leaves out 1 row with no price" in note and "14.3%" in note for note in plants.notes)


def test_what_is_not_matched_is_given_by_its_emissions():
    other = pd.DataFrame({"Facility ID": [*range(2, 21), 880004], "Operating hours": 1, "CO2 (tons)": [1] * 19 + [6]})
    (report,) = (note for note in macq.read_plants(PLANTS, join=other).notes if note.startswith("Joined"))
    share = PLANTS["co2_short_tons"][0] / PLANTS["co2_short_tons"].sum()
    assert f'No match for "1", with {share:.1%} of the emissions.' in report
    assert 'no row for "880004" of the table, with 24.0% of the emissions.' in report


@pytest.mark.parametrize("form", ["{} gas price ($/Mcf)", "Gas price in {} (USD per thousand cubic feet)"])
def test_a_column_for_each_state(form):
    columns = {"Alabama": [9, 2, 4], "Georgia": [9, None, 6], "Ohio": [9, None, None], "United States": [9, 4, 5]}
    prices = pd.DataFrame(
        {"Month": ["2021-12", "2022-01", "2022-02"]} | {form.format(k): v for k, v in columns.items()}
    )
    plants = macq.read_plants(PLANTS.drop(columns=PRICE), join=prices, year=2022, heat_content=1.25)
    assert plants.fuels[0].price == pytest.approx(PLANTS["state"].map({"AL": 3, "GA": 5, "OH": 4.5}) / 1.25)
    (stand_in,) = (each for each in concerns(plants) if each.kind == "stand_in")
    assert f"at {(PLANTS['state'] != 'AL').sum()} of 20 plants" in stand_in.fact
