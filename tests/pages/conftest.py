import pytest
import streamlit as st

from macq.dashboard import shell
from macq.execution import cache
from tests.pages.driver import Visit

FRONTIERS = cache.new_cache()


@pytest.fixture
def visit(monkeypatch):
    """Opens a page with no server, so no workers are started. Only the frontiers outlive a test."""
    monkeypatch.setattr(shell, "_start_server", lambda: None)
    monkeypatch.setattr(cache, "outcomes", FRONTIERS)
    st.cache_resource.clear()
    return Visit
