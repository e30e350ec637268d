"""The library in a user's hands: their tables, their index and their slips."""

import inspect
import io
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import macq
from macq.costs.settings import Settings
from macq.data import reader
from macq.studies.policy import Policy
from macq.studies.simulation.design import Design
from tests.helpers import PANEL, assert_same_plants, fleet


def ruin(table):
    table.sort_values(table.columns[-1], ascending=False, inplace=True)
    for _, column in table.select_dtypes(float).items():
        column.array[:] = -1
    table.iloc[:, -1] = table.iloc[0, -1]
    table.drop(index=table.index[0], columns=table.columns[0], inplace=True)
    table.index.name = "mine"


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_nothing_done_to_a_table_changes_the_result(plants):
    def everything(result):
        tables = (
            result.plants,
            result.frontiers,
            result.multipliers,
            result.by("state"),
            macq.mac_curve(result).plants,
        )
        return [table.to_csv() for table in tables], result.summary, str(result.verdict)

    untouched, result = (macq.estimate(plants, quantiles="coarse", ranges=True) for _ in range(2))
    result.plants.sort_values("mac", inplace=True)
    studies = (macq.mac_curve(result), macq.trade(result), macq.price_sensitivity(result), macq.compare(result, result))
    for table in (result.plants, result.frontiers, result.multipliers, *(study.plants for study in studies)):
        ruin(table)
    result.summary.clear()
    assert everything(result) == everything(untouched)
    assert studies[0].at_price(30) == macq.mac_curve(untouched).at_price(30)


INDEXES = {
    "default": lambda table: table,
    "shuffled": lambda table: table.sample(frac=1, random_state=0),
    "named": lambda table: table.set_index(pd.Index(range(900, 920), name="code")),
    "the plant": lambda table: table.set_index("plant"),
    "text": lambda table: table.set_axis(list("abcdefghijklmnopqrst")),
    "two levels": lambda table: table.set_index(["state", "plant"]),
    "repeated": lambda table: table.set_axis([0, 1] * 10),
}


@pytest.mark.parametrize("indexed", INDEXES.values(), ids=INDEXES)
@pytest.mark.slow
def test_results_keep_a_dataframes_index(indexed, tmp_path):
    table = fleet()
    table.loc[2, "fuel_mmbtu"] = None
    source = indexed(table)
    is_used = source["fuel_mmbtu"].notna() & (source["capacity_mw"] != table["capacity_mw"][5])
    result = macq.estimate(macq.read_plants(source, leave_out="Plant 6"), estimator="full", ranges=True)
    assert result.plants.index.tolist() == source.index[is_used].tolist()
    assert len(result.plants.sort_values("plant").groupby("plant")) == 18
    own = set(result.plants["plant"].items())
    for study in (
        macq.mac_curve(result),
        macq.trade(result),
        macq.price_sensitivity(result),
        macq.compare_grids(result),
        macq.carbon(result),
    ):
        assert set(study.plants["plant"].items()) == own
    for table in (
        macq.influence(result),
        macq.stability(result, subsamples=2).plants,
        macq.compare(result, result).plants,
    ):
        assert set(table["plant"].items()) == own
    macq.write_report(result, tmp_path / "report.html")
    macq.write_workbook(result, tmp_path / "costs.xlsx")


def test_results_join_back_to_a_filtered_dataframe():
    source = fleet(30).query("state != 'OH'")
    result = macq.estimate(macq.read_plants(source, where="capacity_mw>=600"), estimator="full")
    joined = source.join(result.plants[["plant", "mac"]].add_suffix("_priced"))
    assert joined["mac_priced"].notna().equals(joined["capacity_mw"] >= 600)
    assert joined.dropna()["plant"].equals(joined.dropna()["plant_priced"].rename("plant"))


def test_a_polars_frame_is_read(plants):
    assert_same_plants(macq.read_plants(pl.from_pandas(fleet())), plants)


@pytest.mark.parametrize("source", [np.ones((9, 5)), pl.LazyFrame({"a": [1]}), fleet()["plant"], {"a": [1]}, None])
def test_what_has_no_headers_is_refused(source):
    with pytest.raises(macq.InputError, match=f"or a DataFrame; got .*{type(source).__name__}"):
        macq.read_plants(source)


def test_numpys_values_and_any_letter_case_are_taken(plants, result, tmp_path):
    switches = dict.fromkeys(("ranges", "nonnegative_emissions", "floor_output_slope"), np.True_)
    found = macq.estimate(plants, "JD", "Full", smoothing=np.float32(0), physical_direction=np.False_, **switches)
    macq.save_study(found, tmp_path / "study.json")
    assert macq.open_study(tmp_path / "study.json").plants.equals(found.plants)
    assert "mac_low" in found.plants
    margin = macq.trade(result, measure="Margin", allocation="Output")
    assert margin.plants.equals(macq.trade(result, measure="margin", allocation="output").plants)
    macq.write_report(result, tmp_path / "report.html", measure="Margin", cut="0.02")
    assert "Margin given up" in (tmp_path / "report.html").read_text(encoding="utf-8")


def closed_file():
    (file := io.BytesIO()).close()
    return file


WRONG = (
    object(),
    ["?", 2],
    {"?": "?"},
    np.ones((2, 2)),
    1j,
    float("nan"),
    "?\0",
    pd.DataFrame({"?": ["?"]}),
    closed_file(),
)
MORE_KEYWORDS = {
    "estimate": Settings.declarations(),
    "write_report": Policy.declarations(),
    "write_workbook": Policy.declarations(),
    "trade_by_technology": Policy().for_curve,
    "backtest": Settings.declarations(),
    "simulate": Design.__dataclass_fields__,
}


@pytest.fixture(scope="module")
def small():
    return macq.estimate(macq.read_plants(PANEL, where=["year>=2021", "capacity>=1200"]), estimator="full")


@pytest.mark.parametrize("name", [name for name in macq.__all__ if name.islower() or name == "Runner"])
@pytest.mark.slow
def test_any_argument_of_the_wrong_type_gets_one_of_macqs_errors(small, tmp_path, name):
    function = getattr(macq, name)
    macq.save_study(small, tmp_path / "study.json")
    sound = dict.fromkeys(("result", "baseline", "other", "found"), small) | {"path": tmp_path / "out"}
    sound["source"] = fleet() if name == "read_plants" else tmp_path / "study.json"
    sound["plants"] = small.all_plants if name == "backtest" else macq.read_plants(fleet(8))
    parameters = inspect.signature(function).parameters.values()
    required = {each.name: sound[each.name] for each in parameters if each.name in sound}
    keywords = [each.name for each in parameters if each.kind != each.VAR_KEYWORD]
    if name == "read_plants":
        required["group_by"] = "plant"  # or `always_sum` plays no part
    if name in MORE_KEYWORDS:
        keywords += [*MORE_KEYWORDS[name], "misspelt"]
    for keyword in keywords:
        for value in WRONG:
            if (name, keyword) == ("Runner", "scheduler") and isinstance(value, str):
                continue  # only the cluster can tell
            with pytest.raises(macq.InputError):
                function(**required | {keyword: value})
                pytest.fail(f"{name} took {keyword}={value!r}")


def test_a_results_and_a_curves_methods_check_their_arguments(result):
    for call in (result.by, result.for_pollutant, macq.mac_curve(result).at_price):
        for value in WRONG:
            with pytest.raises(macq.InputError):
                call(value)


def test_running_out_of_memory_while_reading(cli, plant_file, monkeypatch):
    monkeypatch.setattr(reader, "convert", lambda *arguments: bytearray(2**60))
    with pytest.raises(macq.MacqError, match="ran out of memory"):
        macq.read_plants(plant_file)
    assert "ran out of memory" in cli("estimate", plant_file, status=1).err


def test_an_error_survives_a_pickle_with_its_setting(plants):
    with pytest.raises(macq.InputError) as raised:
        macq.estimate(plants, quantiles=20)
    again = pickle.loads(pickle.dumps(raised.value))
    assert (again.setting, again.cause, str(again)) == ("quantiles", raised.value.cause, str(raised.value))
