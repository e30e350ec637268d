"""The abatement curve, permit trading, and costs by group and year."""

from macq.dashboard.choices import PolicyPage
from macq.dashboard.context import titled_result, verdict
from macq.dashboard.controls import choose_view
from macq.dashboard.shell import page
from macq.dashboard.views import policy

VIEWS = {"curve": policy.curve, "trading": policy.trading, "groups": policy.groups, "years": policy.years}


def show() -> None:
    result = titled_result("Who should abate?")
    verdict(result)
    VIEWS[choose_view(PolicyPage, without=[] if result.data.is_panel else ["years"])](result)


if __name__ == "__main__":
    page("Policy", show)
