import pytest
import streamlit as st

from macq.dashboard import shell
from macq.execution import sharing
from tests.pages.driver import Visit


@pytest.fixture
def visit(monkeypatch):
    """Opens a page with no server, so no workers are started and no cache outlives the test."""
    monkeypatch.setattr(shell, "_start_server", lambda: None)
    monkeypatch.setattr(shell, "fit_ahead", lambda *_: None)
    monkeypatch.setattr(sharing, "memory", sharing.Memory())
    download_button = st.download_button

    def remembering(label, content, *more, **options):
        Visit.downloads[label] = content
        return download_button(label, content, *more, **options)

    monkeypatch.setattr(Visit, "downloads", {})
    monkeypatch.setattr(st, "download_button", remembering)
    return Visit
