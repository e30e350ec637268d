"""No option is silently ignored or misread: each acts as the user meant, is noted as unused, or is refused."""

import pytest

from macq.cli.parser import build_parser
from macq.cli.streams import with_flags
from macq.data.files.source import load
from macq.errors import Advice, Mend
from macq.export.study import read_study


def test_a_saved_switch_can_be_turned_off(cli, plant_file, tmp_path):
    on, off = tmp_path / "on.json", tmp_path / "off.json"
    cli("estimate", plant_file, "--estimator", "full", "--workers", 1, "--floor-output-slope", "--save-study", on)
    cli("estimate", on, "--workers", 1, "--no-floor-output-slope", "--save-study", off)
    assert [read_study(load(path)).settings.floor_output_slope for path in (on, off)] == [True, False]


@pytest.mark.parametrize(("value", "flag"), [("true", "--floor-output-slope"), ("false", "--no-floor-output-slope")])
def test_advice_names_a_switch_as_it_is_typed(value, flag):
    args = build_parser().parse_args(["estimate", "plants.csv"])
    assert with_flags(Advice("Try it.", Mend("floor_output_slope", value)), args) == f"Try it. The flag is {flag}."
