"""A plant is one plant however its name or id is spelt, and two plants never become one unannounced."""

import pandas as pd
import pytest

import macq
from macq.data.opening.source import Source, load
from macq.export.study import Study, read_study, study_text
from tests.helpers import assert_same_plants, fleet

FIRST = fleet(12).assign(plant_id=[str(number) for number in range(995, 1007)], year=2020)
LATER = FIRST[2:].assign(year=2021, co2_short_tons=lambda table: table["co2_short_tons"] * 0.9)
# What becomes of the later year, and the columns that neither year has.
RESPELT = {
    "padded": ({"plant_id": LATER["plant_id"].str.zfill(6)}, []),
    "as floats": ({"plant_id": LATER["plant_id"] + ".0"}, ["plant"]),
    "with thousands": ({"plant_id": LATER["plant_id"].astype(int).map("{:,}".format)}, []),
    "no ids that year": ({"plant_id": "", "plant": LATER["plant"].str.upper()}, []),
    "capitals": ({"plant": LATER["plant"].str.upper()}, ["plant_id"]),
    "spaces": ({"plant": LATER["plant"].str.replace(" ", "  ")}, ["plant_id"]),
}


def panel(first=FIRST, later=LATER, **options):
    return macq.read_plants(pd.concat([first, later], ignore_index=True), **options)


def closed(plants):
    return macq.backtest(plants, estimator="full").plants.query("left")["plant"].tolist()


@pytest.mark.parametrize("layout", ["one table", "two files", "an unnamed year", "summed"])
@pytest.mark.parametrize("change", RESPELT)
@pytest.mark.slow
def test_a_spelling_changes_nothing(change, layout):
    def read(later):
        tables = [table.drop(columns=lacking) for table in (FIRST, later)]
        if layout == "two files":
            files = [Source(f"{t['year'].max()}.csv", t.drop(columns="year").to_csv().encode()) for t in tables]
            return macq.read_plants(files)
        if layout == "an unnamed year" and change != "no ids that year":
            tables = [table.rename(columns={"year": "t"}) for table in tables]
        return panel(*tables, group_by=("plant" if lacking == ["plant_id"] else "id") if layout == "summed" else None)

    changes, lacking = RESPELT[change]
    found, expected = read(LATER.assign(**changes)), read(LATER)
    assert_same_plants(found, expected)
    assert (found.identities, found.years, len(set(found.identities))) == (expected.identities, expected.years, 12)
    assert any("macq reads" in note for note in set(found.notes) - set(expected.notes))


def test_the_real_panel_with_a_year_padded_or_in_capitals(shared):
    table = pd.read_csv(shared / "data" / "us_coal_panel_2018_2022.csv", dtype={"plant_id": str})
    table = table[table["state"].isin(["IN", "OH", "KY"])]
    is_last = table["year"] == 2022
    padded = table.assign(plant_id=table["plant_id"].mask(is_last, table["plant_id"].str.zfill(6)))
    capitals = table.assign(plant=table["plant"].mask(is_last, table["plant"].str.upper()))
    for spelt, lacking in ((padded, []), (capitals, ["plant_id"])):
        found, expected = (
            macq.backtest(macq.read_plants(each.drop(columns=lacking)), estimator="full") for each in (spelt, table)
        )
        pd.testing.assert_frame_equal(found.measures, expected.measures)
        assert found.plants["left"].tolist() == expected.plants["left"].tolist()


def test_two_plants_whose_ids_differ_only_in_spelling_stay_two():
    first, later = (table.replace({"plant_id": {"997": "7", "998": "007"}}) for table in (FIRST, LATER))
    hours = pd.DataFrame({"plant_id": first["plant_id"], "operating_hours": range(5001, 5013)})
    plants = panel(first, later, join=hours, group_by="id")
    assert (len(plants), len(set(plants.identities))) == (22, 12)
    assert plants.inputs[-1].values[2:4].tolist() == [5003, 5004]
    assert any('"007" and "7" differ only in spelling' in note for note in plants.notes)
    for options in ({"leave_out": "007"}, {"where": "plant_id!=007"}):
        assert {"7", "007"} & set(panel(first, later, **options).ids) == {"7"}


def test_units_of_one_plant_are_summed_however_they_are_spelt():
    units = FIRST.assign(plant_id=FIRST["plant_id"].str.zfill(6), fuel_mmbtu=FIRST["fuel_mmbtu"] * 2)
    plants = panel(FIRST, units, group_by="id")
    assert plants.fuels[0].values.tolist() == (3 * FIRST["fuel_mmbtu"]).tolist()


def test_any_column_that_sums_the_rows_is_settled():
    owners = [f"Owner {number // 2}" for number in range(12)]
    later = FIRST.assign(year=2021, owner=[owner.upper() for owner in owners])
    assert panel(FIRST.assign(owner=owners), later, group_by="owner").identities == (*owners[::2],) * 2


@pytest.mark.parametrize("called", ["000997", "plant 3", "Renamed"])
def test_a_plant_is_left_out_of_every_year(called):
    plants = panel(later=LATER.replace({"plant": {"Plant 3": "Renamed"}}), leave_out=called)
    assert [(row.plant, row.plant_id) for row in plants.left_out] == [("Plant 3", "997"), ("Renamed", "997")]


def test_one_plant_with_no_id_takes_none_from_the_others():
    first, later = (table.replace({"plant_id": {"1000": ""}}) for table in (FIRST, LATER))
    plants = panel(first, later.replace({"plant": {"Plant 3": "Renamed"}}))
    assert closed(plants) == ["Plant 1", "Plant 2"]
    paths = macq.trend(macq.estimate(plants, estimator="full")).paths.set_index("plant")
    assert (len(paths), paths["plant_id"]["Plant 6"], paths["plant_id"]["Renamed"]) == (12, "", "997")


def test_a_row_with_no_id_is_not_guessed_among_namesakes():
    first = FIRST.replace({"plant": {"Plant 1": "Plant 3"}})
    with pytest.raises(macq.InputError, match='share the name "Plant 3"'):
        closed(panel(first, LATER.assign(plant_id="")))


def test_a_renamed_plant_with_a_gap_did_not_close():
    later = LATER.replace({"plant": {"Plant 3": "Renamed"}})
    plants = panel(later=later.assign(fuel_mmbtu=later["fuel_mmbtu"].mask(later["plant"] == "Renamed")))
    saved = read_study(load(study_text(Study(plants)).encode())).plants
    assert macq.backtest(saved, estimator="full").plants["cut"].isna().tolist() == [False] * 2 + [True] + [False] * 9


def test_an_id_that_changes_is_noted():
    plants = panel(later=LATER.replace({"plant_id": {"997": "X"}}))
    assert any('The id of "Plant 3" changes' in note for note in plants.notes)


def test_a_rows_number_does_not_match_plants_across_files():
    files = [table.drop(columns=["plant", "plant_id", "state"]) for table in (FIRST, LATER)]
    with pytest.raises(macq.InputError, match="No plant of 2020 is in the table in 2021"):
        closed(macq.read_plants(files))


def test_names_under_an_unknown_header_serve_a_panel():
    tables = [table.drop(columns=["plant_id", "state"]).rename(columns={"plant": "xq"}) for table in (FIRST, LATER)]
    assert closed(panel(*tables)) == ["Plant 1", "Plant 2"]
