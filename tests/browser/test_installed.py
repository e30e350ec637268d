"""Installed outside the checkout, macq serves its pages and samples. Its dependencies are this environment's."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.browser.driver import Visit, dashboard
from tests.helpers import ROOT, need


def run(*arguments, **options):
    return subprocess.run(list(map(str, arguments)), check=True, capture_output=True, text=True, **options).stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    need(shutil.which("git") and (ROOT / ".git").exists(), "this is not a git checkout")
    run("git", "clone", "--quiet", ROOT, folder / "clone")
    return f"git+{(folder / 'clone').as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_macq_serves_the_dashboard(browser, tmp_path, plant_file, source):
    target = tmp_path / "site"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        target,
        source(tmp_path),
    )
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert str(target) in run(sys.executable, "-c", "import macq.paths as p; print(p.APP_ROOT)", **elsewhere)
    program = next(path for path in target.glob("*/macq*") if path.parent.name in ("bin", "Scripts"))
    with dashboard("--data", plant_file.parent, program=[program], **elsewhere) as (address, _):
        visit = Visit(browser, address).open("Classroom")
        visit.go_to("Costs").shows("Coal fleet (simulated): 71 plants")
        visit.go_to("Data").choose("Or pick a sample", "plants.csv").go_to("Report").shows("plants.csv: 20 plants")
        assert b"Findings" in visit.download("Download the report").read_bytes()
        assert (visit.errors.count(), visit.strays) == (0, [])
        visit.page.context.close()
