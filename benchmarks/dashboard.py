"""One visitor's wait in Chromium, from letting go of a slider. The browser shares the server's cores."""

import os
import sys
from itertools import product

import numpy as np

from benchmarks.measure import DATA, row, table
from benchmarks.release import RELEASE, both_trees
from tests.browser.driver import Visit, chromium, dashboard

START = "sample=us-bituminous-2022-csv&direction=1,1,1"
SLIDERS = ("More output", "Less emissions")
# Timed inside the page: to the frame in which the first chart is redrawn, and to the last in which any is.
STOPWATCH = """() => {
    window.waited = null;
    const drawn = () => [...document.querySelectorAll(".js-plotly-plot")].map(chart => JSON.stringify(chart.data));
    let before = drawn(), first, last;
    const watch = released => setTimeout(() => {
        const now = drawn(), seconds = (performance.now() - released) / 1000;
        if (now[0] && now[0] !== before[0]) first ??= seconds;
        if (now.join() !== before.join()) last = seconds;
        before = now;
        const isIdle = document.querySelector('[data-test-script-state="notRunning"]');
        if (first && isIdle && seconds > last + 0.7) window.waited = [first, last];
        else requestAnimationFrame(() => watch(released));
    });
    document.addEventListener("pointerup", () => watch(performance.now()), {once: true, capture: true});
}"""


def served(tree):
    """The dashboard of the code in this folder."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return dashboard("--data", DATA, program=[sys.executable, "-m", "macq"], cwd=tree, env=environment)


def _drag(visit, label, steps):
    page, slider = visit.page, visit.page.get_by_role("slider", name=label)
    slider.scroll_into_view_if_needed()
    track = slider.locator("xpath=../../..").bounding_box()
    thumb = slider.locator("xpath=../..").bounding_box()
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + steps * track["width"] / 99, y, steps=3)
    page.wait_for_timeout(100)
    page.evaluate(STOPWATCH)
    page.mouse.up()
    return page.wait_for_function("window.waited", polling=500).json_value()


def a_slider():
    table("A slider on What if, 71 plants: the median wait", "Move", "Until", "Now", RELEASE, "Ratio")
    moves = {"A step": -1, "A jump": -17}
    with both_trees() as trees, chromium(optimises=True) as browser:
        waits = {(tree, move): [] for tree in trees for move in moves}
        for tree in (*trees, *reversed(trees)):
            with served(tree) as (address, _):
                visit = Visit(browser, address).open(f"What_if?{START}")
                _drag(visit, SLIDERS[0], -3)
                for label, (move, steps), _ in product(SLIDERS, moves.items(), range(3)):
                    waits[tree, move].append(_drag(visit.settle(), label, steps))
                visit.page.context.close()
    for move in moves:
        medians = (np.median(waits[tree, move], axis=0) for tree in trees)
        for until, now, released in zip(("the first chart", "every chart"), *medians, strict=True):
            row(move, until, f"{now:.2f} s", f"{released:.2f} s", f"{now / released:.2f}×")
