"""How far the data pin a MAC down."""

from macq.dashboard.choices import TrustPage
from macq.dashboard.context import titled_result, verdict
from macq.dashboard.controls import choose_view
from macq.dashboard.shell import page
from macq.dashboard.views import intervals, trust

VIEWS = {
    "ranges": trust.ranges,
    "intervals": intervals.intervals,
    "stability": trust.stability,
    "influence": trust.influence,
}


def show() -> None:
    result = titled_result("How sure are these costs?", ranges=True)
    verdict(result)
    VIEWS[choose_view(TrustPage)](result)


if __name__ == "__main__":
    page("Trust", show)
