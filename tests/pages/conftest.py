import pytest

from macq.costs import fits
from macq.dashboard import shell
from tests.pages.driver import Visit


@pytest.fixture
def visit(monkeypatch):
    """Opens a page with no server, so no workers are started and no cache outlives the test."""
    monkeypatch.setattr(shell, "_start_server", lambda: None)
    monkeypatch.setattr(fits, "shared_cache", fits.FitCache())
    return Visit
