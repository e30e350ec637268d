import pytest

from tests.browser.driver import HEIGHT, WIDTH, Visit, chromium, dashboard, find_chromium
from tests.helpers import SHARED, need


@pytest.fixture(scope="session")
def browser():
    need(find_chromium(), "Chromium is not on the PATH; install it, or name it in MACQ_CHROMIUM")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with dashboard(*(["--data", SHARED / "data"] if SHARED.is_dir() else [])) as started:
        yield started


@pytest.fixture(scope="session")
def tab(browser, server):
    """One for all tests, as a new one takes seconds to compile the scripts. Each `open` is a new visitor."""
    return Visit(browser, server[0])


@pytest.fixture
def visit(tab):
    tab.strays.clear()
    tab.page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    yield tab
    assert tab.strays == [], "the dashboard must need no network"
