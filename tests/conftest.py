"""Fixtures for the files outside the project, which tests read in place."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def need(present, reason):
    """Skip where something is absent, but fail where MACQ_REQUIRE_ALL says that nothing may be."""
    if present:
        return
    if os.environ.get("MACQ_REQUIRE_ALL"):
        pytest.fail(f"required here: {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    need((SHARED / "data").is_dir(), "the real plant data in ../shared is absent")
    return SHARED
