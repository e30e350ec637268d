"""Installed outside the checkout, macq serves its pages and samples. Its dependencies are this environment's."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.browser.driver import Visit, dashboard
from tests.helpers import ROOT, need

pytestmark = pytest.mark.slow


def run(*arguments, **options):
    return subprocess.run(list(map(str, arguments)), check=True, capture_output=True, text=True, **options).stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    need(shutil.which("git") and (ROOT / ".git").exists(), "this is not a git checkout")
    run("git", "clone", "--quiet", ROOT, folder / "clone")
    return f"git+{(folder / 'clone').as_uri()}"


def installed(source, folder):
    """Where macq is, and how to run it from there."""
    target = folder / "site"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", target, source)
    return target, {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(target)}}


def test_macq_installed_from_git_has_the_dashboards_files(tmp_path):
    target, _ = installed(git_url(tmp_path), tmp_path)
    files = [
        ROOT / "app.py",
        ROOT / ".streamlit" / "config.toml",
        *ROOT.glob("pages/*.py"),
        *ROOT.glob("sample_data/*.csv"),
    ]
    assert [path for path in files if not (target / "macq" / "_app" / path.relative_to(ROOT)).exists()] == []


def test_an_installed_macq_serves_the_dashboard(browser, tmp_path, plant_file):
    target, elsewhere = installed(wheel(tmp_path), tmp_path)
    assert str(target) in run(sys.executable, "-c", "import macq.paths as p; print(p.APP_ROOT)", **elsewhere)
    program = next(path for path in target.glob("*/macq*") if path.parent.name in ("bin", "Scripts"))
    with dashboard("--data", plant_file.parent, program=[program], **elsewhere) as (address, _):
        visit = Visit(browser, address).open("Classroom")
        assert b"Cedar is a corner" in visit.download("Answers").read_bytes()
        visit.go_to("Costs").shows("Coal fleet (simulated): 71 plants")
        visit.go_to("Data").choose("Or pick a sample", "plants.csv").go_to("Report").shows("plants.csv: 20 plants")
        assert b"Appendix" in visit.download("Download the report").read_bytes()
        assert (visit.errors.count(), visit.strays) == (0, [])
        visit.page.context.close()
