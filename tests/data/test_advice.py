"""Each piece of advice on reading is followed, and the result is the clean table's."""

import pandas as pd
import pytest

import macq
from macq.data.checking.concerns import concerns
from tests.helpers import assert_same_plants, fleet, serious_concerns

TABLE = fleet().assign(plant_id=range(1, 21))
CLEAN = macq.read_plants(TABLE)
SIZES = ["capacity_mw", "fuel_mmbtu", "generation_mwh", "co2_short_tons"]


def share(of, **labels):
    return TABLE.assign(**TABLE[SIZES] * of, **labels)


def stacked(*tables):
    return pd.concat(tables, ignore_index=True)


def advice_on(table, words, **options):
    """The error, concern or note that has these words."""
    try:
        plants = macq.read_plants(table, **options)
    except macq.InputError as error:
        said = [error.cause]
    else:
        said = [*(each.text for each in concerns(plants)), *plants.notes]
    return next(each for each in said if words in each)


def followed(table, words, filled_in=None, **options):
    """Where the advice leaves a value to the user, it is `filled_in`."""
    setting, value, role = advice_on(table, words, **options).suggestions[0]
    value = filled_in or value
    return macq.read_plants(table, **options, **{setting: {role: value} if role else value})


@pytest.mark.parametrize(
    "rows",
    [
        [share(0.3, unit="1"), share(0.7, unit="2")],
        [share(0.5, Boiler="A"), share(0.5, Boiler="B")],
        [share(0.5, Tranche="T1"), share(0.5, Tranche="T2")],
        [share(1, unit="Station"), share(0.3, unit="1"), share(0.7, unit="2")],
        [share(0.5, unit="1"), share(0.5, unit="2"), share(1, unit="")[:7]],
        [share(0.3, Tranche="T1"), share(0.7, Tranche="T2"), share(1, Tranche="S")[:7]],
        [share(1, unit="0")[:7], share(1, unit="1")],
        [share(0.3, Fuel="BIT"), share(0.7, Fuel="SUB"), share(1, Fuel="All")],
        [share(1, Participant="North Power"), share(1, Participant="South Power")[:5]],
        [share(1, utility_id=7), share(1, utility_id=8)[:5], share(1, utility_id=9)[:2]],
        [share(of, unit=unit, owner=owner) for of, unit in ((0.3, 1), (0.7, 2)) for owner in "AB"],
        [share(0.6, owner="A"), share(0.4, owner="B")],
        [TABLE, TABLE[3:6]],
    ],
)
def test_summing_rows_that_share_an_id(rows):
    table = stacked(*rows)
    plants = followed(table, "duplicates an earlier row's")
    if any("is the same in all the rows" in note for note in plants.notes):  # twins
        plants = followed(table, "is the same in all the rows", group_by="id")
    assert_same_plants(plants, CLEAN)
    assert serious_concerns(plants) == set()


def test_a_stations_row_is_known_before_a_filter_hides_its_units():
    table = stacked(share(0.3, unit=1, burns="gas"), share(0.7, unit=2, burns="coal"), share(1, unit=9, burns="coal"))
    assert_same_plants(macq.read_plants(table, where="burns=coal", group_by="id"), macq.read_plants(share(0.7)))


def test_a_filter_may_choose_the_station_or_the_second_owner():
    parts = (0.3, "1"), (0.7, "2"), (1, "Station")
    table = stacked(*(share(of, unit=unit, owner=owner) for owner in "AB" for of, unit in parts))
    for where in (None, "unit=Station", "owner=B"):
        assert_same_plants(macq.read_plants(table, where=where, group_by="id"), CLEAN)


def test_a_joined_table_counts_no_station_twice():
    units = stacked(share(0.3, unit=1), share(0.7, unit=2), share(1, unit=0))[["plant_id", "unit", *SIZES]]
    plants = macq.read_plants(TABLE.drop(columns=["capacity_mw", "co2_short_tons"]), join=units)
    assert_same_plants(plants, CLEAN)


def test_years_are_offered_only_for_a_column_of_years():
    panel = stacked(TABLE.assign(period=1), fleet(seed=1).assign(plant_id=range(1, 21), period=2))
    assert followed(panel, "looks like a year").years == (1,) * 20 + (2,) * 20
    units = stacked(share(0.3, Commissioned=1970), share(0.7, Commissioned=1985))
    assert_same_plants(followed(units, "tells these rows apart"), CLEAN)


def test_pollutants_and_namesakes_are_not_to_be_summed():
    tall = stacked(TABLE.assign(Gas="CO2"), TABLE.assign(Gas="SO2", co2_short_tons=5))
    assert_same_plants(followed(tall, "tells these rows apart", "Gas=CO2"), CLEAN)
    namesakes = stacked(fleet(), fleet(seed=1).assign(state="TX")[:3])
    assert advice_on(namesakes, "tells these rows apart").suggestions == ()


def test_a_price_in_another_kind_of_unit_is_converted_and_not_relabelled():
    header = "Coal price ($/short ton)"
    table = TABLE.assign(**{header: TABLE["fuel_price_usd_per_mmbtu"] * 20}).drop(columns="fuel_price_usd_per_mmbtu")
    assert len(advice_on(table, "heat content").suggestions) == 1
    assert_same_plants(followed(table, "heat content", 20), CLEAN)


def test_a_column_that_is_named_is_checked():
    table = TABLE.rename(columns={"co2_short_tons": "CO2 per MW"}).assign(Ausstoss=TABLE["co2_short_tons"])
    assert_same_plants(followed(table, "Say which column it is", "Ausstoss"), CLEAN)
    with pytest.raises(macq.InputError, match="for each MW"):
        followed(table, "Say which column it is", "CO2 per MW")


def test_only_totals_are_offered_as_inputs():
    table = pd.DataFrame({"Country": TABLE["plant"], "L": TABLE["capacity_mw"], "GDP": TABLE["generation_mwh"]})
    table = table.assign(CO2=TABLE["co2_short_tons"], Land=range(1, 21), land_per_capita=2, urban_share=0.5)
    assert advice_on(table, "Not used").endswith('Not used: "Land".')
    assert [each.header for each in followed(table, "Not used", ["L", "Land"]).inputs] == ["L", "Land"]


def test_plants_that_also_make_heat_are_left_out():
    table = TABLE.assign(**{"Elec Fuel (MMBtu)": TABLE["fuel_mmbtu"] * ([0.5] * 3 + [1] * 17)})
    plants = followed(table, "making heat", columns={"fuel": "fuel_mmbtu"})
    assert_same_plants(plants, macq.read_plants(TABLE[3:]))


def test_a_slip_of_units_is_corrected_by_its_unit():
    table = TABLE.assign(generation_mwh=TABLE["generation_mwh"] / 1000)
    assert_same_plants(followed(table, "Check the units", {"output": "GWh"}), CLEAN)


def test_one_bad_year_is_no_reason_to_do_without_years():
    assert advice_on(TABLE.assign(year=["soon", *[2020] * 19]), "is not a year").suggestions == ()
    assert_same_plants(followed(TABLE.assign(year="wet"), "is not a year"), CLEAN)
