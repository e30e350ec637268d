"""The layout, the public names and the samples."""

import ast
import subprocess
import sys

import pandas as pd
import pytest

import macq
from macq.costs.settings import SOLVER_NAMES
from macq.data.checks import concerns
from macq.data.samples import load_sample, samples
from macq.frontier.solvers import SOLVERS
from tests.helpers import ROOT

LAYERS = [{"data", "execution"}, {"frontier"}, {"costs"}, {"studies"}, {"charts", "export"}, {"dashboard", "cli"}]
SOURCES = sorted((ROOT / "macq").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def layer(package):
    return next((rank for rank, names in enumerate(LAYERS) if package in names), -1)


def test_nothing_imports_from_its_right():
    inner = [path for path in SOURCES if path.parent != ROOT / "macq" or not path.name.startswith("__")]
    assert len(inner) > 100
    for path in inner:
        own = layer(path.relative_to(ROOT).parts[1])
        assert [name for name in imports(path) if name.startswith("macq.") and layer(name.split(".")[1]) > own] == [], (
            path
        )


def test_only_the_dashboard_imports_streamlit():
    users = {
        path.relative_to(ROOT).parts[1] for path in SOURCES if any(n.startswith("streamlit") for n in imports(path))
    }
    assert users == {"dashboard"}


def test_every_public_name_loads_and_is_in_the_manual():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    for name in macq.__all__:
        assert getattr(macq, name).__name__ == name
        assert f"`{name}" in manual


def test_the_solver_names_are_the_solvers():
    assert SOLVER_NAMES == SOLVERS


def test_the_samples_are_what_their_script_makes(tmp_path):
    subprocess.run([sys.executable, ROOT / "sample_data" / "make_samples.py", tmp_path], check=True)
    for key, sample in samples().items():
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / sample.path.name), pd.read_csv(sample.path))
        plants = load_sample(key)
        assert plants.simulated
        assert "simulated" in plants.source
        assert [concern for concern in concerns(plants) if concern.kind != "collinear"] == []


def test_the_coal_sample_is_calibrated_to_the_papers_table():
    plants = load_sample("coal")
    means = [plants.outputs[0].values.mean(), plants.emissions[0].values.mean(), plants.fuels[0].values.mean()]
    assert (len(plants), means) == (71, pytest.approx([4_320_295, 4_473_200, 44_701_170], rel=0.03))


def test_a_folder_adds_its_tables_to_the_samples(plant_file, monkeypatch):
    monkeypatch.setenv("MACQ_DATA_DIR", str(plant_file.parent))
    assert len(load_sample("plants-csv")) == 20
