import pytest
import streamlit as st

from macq.costs import fits
from macq.dashboard import shell
from tests.pages.driver import Visit


@pytest.fixture
def visit(monkeypatch):
    """Opens a page with no server, so no workers are started and no cache outlives the test."""
    monkeypatch.setattr(shell, "_start_server", lambda: None)
    monkeypatch.setattr(fits, "shared_cache", fits.FitCache())
    download_button = st.download_button

    def remembering(label, content, *more, **options):
        Visit.downloads[label] = content
        return download_button(label, content, *more, **options)

    monkeypatch.setattr(Visit, "downloads", {})
    monkeypatch.setattr(st, "download_button", remembering)
    return Visit
