import subprocess
import sys

import pandas as pd
import pytest

import macq
from macq.cli import main
from macq.technologies import TECHNOLOGIES
from tests.helpers import COAL, PANEL, ROOT, SHARED, fleet, free_port, is_listening, need, wait_until


@pytest.fixture(scope="session")
def shared():
    """The real files, which tests read in place."""
    need((SHARED / "data").is_dir(), "the real plant data in ../shared is absent")
    return SHARED


@pytest.fixture(scope="session")
def bituminous(shared):
    return macq.read_plants(shared / "data" / "us_bituminous_2022.csv")


@pytest.fixture(scope="session")
def national(shared):
    """As a DataFrame, to draw fleets from."""
    return pd.read_csv(shared / "data" / "us_fossil_2021.csv")


@pytest.fixture(scope="session")
def three_states(national):
    """88 plants, of which 58 burn gas."""
    return national[national["state"].isin(["IN", "OH", "KY"])]


@pytest.fixture(scope="session")
def plants():
    return macq.read_plants(fleet())


@pytest.fixture(scope="session")
def result(plants):
    return macq.estimate(plants, quantiles="coarse")


@pytest.fixture(scope="session")
def coal_result():
    return macq.estimate(macq.read_plants(COAL))


@pytest.fixture(scope="session")
def panel():
    return macq.read_plants(PANEL, columns={"emissions": ["co2_short_tons", "so2_short_tons", "nox_short_tons"]})


@pytest.fixture
def trials(monkeypatch):
    """Adds the trial technologies to the table, which is all that it should take."""
    from tests.technologies.trials import TRIALS  # cvxpy is slow to load

    for key, technology in TRIALS.items():
        monkeypatch.setitem(TECHNOLOGIES, key, technology)


@pytest.fixture
def plant_file(tmp_path):
    path = tmp_path / "plants.csv"
    fleet().to_csv(path, index=False)
    return path


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """The command, in this process: its standard output and standard error."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def run(*arguments, status=0):
        try:
            ended = main(list(map(str, arguments)))
        except SystemExit as stop:
            ended = stop.code
        captured = capsys.readouterr()
        assert ended == status, captured.err
        return captured

    return run


@pytest.fixture
def cluster(tmp_path):
    port = free_port()
    address, quiet = f"tcp://127.0.0.1:{port}", {"cwd": ROOT, "stderr": subprocess.DEVNULL}
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1", *shared]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", str(port), *shared], **quiet
        )
    ]
    try:
        wait_until(lambda: is_listening(port))
        # Without a nanny, a killed worker stays dead. With one, as by default, the worker is a daemon.
        for nanny in ("--no-nanny", "--nanny"):
            processes.append(subprocess.Popen([*worker, nanny, "--local-directory", tmp_path], **quiet))
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()
