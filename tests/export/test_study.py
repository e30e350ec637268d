import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import macq
from macq.data.files.source import load
from macq.export.study import read_study, study_text
from tests.helpers import HOSTILE_NAMES, ROOT, csv_table, fleet

STORED = ROOT / "tests" / "stored"


def test_a_study_reopens_unchanged(panel, tmp_path):
    result = macq.estimate(
        panel, "wgd", "full", direction=(1, 2, 3), per="tonne", pollutant="NOx", years="pooled", ranges=True
    )
    macq.save_study(result, tmp_path / "study.json")
    again = macq.open_study(tmp_path / "study.json")
    assert (again.settings, again.notes, again.data.simulated) == (result.settings, result.notes, True)
    pd.testing.assert_frame_equal(again.plants, result.plants, check_exact=True)
    pd.testing.assert_frame_equal(again.by("region"), result.by("region"))


def test_the_command_line_saves_and_opens_it(cli, tmp_path):
    table = fleet(12).assign(plant=[*HOSTILE_NAMES, "Peñasco", "Gap"])
    table.loc[11, "fuel_mmbtu"] = None
    table.to_csv(tmp_path / "plants.csv", index=False)
    first = cli("estimate", tmp_path / "plants.csv", "--technology", "jd", "--save-study", tmp_path / "study")
    again = cli("estimate", tmp_path / "study")
    assert again.out == first.out
    assert "Gap (row 13)" in again.err
    assert cli("estimate", tmp_path / "study", "--technology", "bp").out == cli("estimate", tmp_path / "plants.csv").out
    assert "already read" in cli("estimate", tmp_path / "study", "--fuel-price", 3, status=2).err


def test_a_file_of_version_1_opens_whole():
    """The stored files must never be rewritten: they stand for what users have saved."""
    study = read_study(load(STORED / "study_v1.json"))
    assert (study.settings.technology, study.settings.quantiles, study.policy.cut) == ("wgd", (0.3, 0.7), 0.03)
    assert (list(study.scenarios), study.plants.left_out[0].plant) == (["Baseline"], "Basilisk Creek")
    assert json.loads(study_text(study))["study"] == json.loads((STORED / "study_v1.json").read_text())["study"]
    expected = csv_table((STORED / "study_v1_plants.csv").read_text())
    found = study.estimate(None).plants
    assert found["plant"].tolist() == expected["plant"].tolist()
    np.testing.assert_allclose(found[["mac", "mac_so2"]], expected[["mac", "mac_so2"]], rtol=0.01, atol=0.05)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[1]", "not a saved study"),
        (lambda text: text.replace('"wgd"', '"jd"'), "changed since it was saved"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer macq"),
    ],
)
def test_a_damaged_or_newer_file(cli, tmp_path, spoil, words):
    (tmp_path / "study.json").write_text(spoil((STORED / "study_v1.json").read_text()))
    assert words in cli("estimate", tmp_path / "study.json", status=2).err


def test_other_line_endings_are_no_damage():
    content = b"\xef\xbb\xbf" + (STORED / "study_v1.json").read_bytes().replace(b"\n", b"\r\n")
    assert read_study(load(content)).ranges


def test_a_failed_write_leaves_the_old_file_and_no_other(result, tmp_path, monkeypatch):
    def disk_full(*arguments):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "study.json").write_text("old")
    monkeypatch.setattr(Path, "replace", disk_full)
    with pytest.raises(macq.InputError, match="No space left"):
        macq.save_study(result, path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
