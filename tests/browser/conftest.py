import pytest

from tests.browser.driver import Visit, chromium, dashboard, find_chromium
from tests.helpers import SHARED, need


@pytest.fixture(scope="module")
def browser():
    need(find_chromium(), "Chromium is not on the PATH; install it, or name it in MACQ_CHROMIUM")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def server(browser):
    with dashboard(*(["--data", SHARED / "data"] if SHARED.is_dir() else [])) as started:
        yield started


@pytest.fixture
def visit(browser, server):
    visit = Visit(browser, server[0])
    yield visit
    visit.page.context.close()
    assert visit.strays == [], "the dashboard must need no network"
