"""The direction explorer on 71 plants, in Chromium. The browser shares the server's cores."""

import os
import sys
import time
from contextlib import ExitStack
from functools import partial

import numpy as np

import macq
from benchmarks.measure import DATA, row, seconds, table
from benchmarks.speed import plants
from macq.studies.directions import fit_path, path_through
from tests.browser.driver import Visit, chromium, dashboard, frozen

SAMPLE = "sample=us-bituminous-2022-csv"
# Timed inside the page: from a move of the mouse to the end of the frame in which the ranking has changed.
STOPWATCH = """() => {
    const ranking = () => [...document.querySelectorAll(".subplot.x3y3 .point, .subplot.xy .point")]
        .map(point => point.getAttribute("transform")).join();
    window.waits = [];
    let moved;
    document.addEventListener("mousemove", () => { moved ??= [performance.now(), ranking()]; }, true);
    const watch = () => setTimeout(() => {
        if (moved && ranking() !== moved[1]) window.waits.push(performance.now() - moved[0]), moved = undefined;
        requestAnimationFrame(watch);
    });
    watch();
    window.forget = () => { moved = undefined; };
}"""


def served(tree):
    """The dashboard of the code in this folder."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return dashboard("--data", DATA, program=[sys.executable, "-m", "macq"], cwd=tree, env=environment)


def _drags(page):
    """The milliseconds that each step of the slider took, over its whole length and back."""
    page.locator(".slider-grip-rect").scroll_into_view_if_needed()
    rail, grip = (page.locator(part).bounding_box() for part in (".slider-rail-rect", ".slider-grip-rect"))
    y, stops = grip["y"] + grip["height"] / 2, np.linspace(rail["x"] + 5, rail["x"] + rail["width"] - 5, 20)
    page.mouse.move(grip["x"] + grip["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(stops[0], y)
    page.wait_for_timeout(300)
    page.evaluate("window.forget?.(); window.waits = []")
    for x in (*stops[1:], *stops[-2::-1]):
        page.mouse.move(x, y)
        page.wait_for_timeout(200)
        page.evaluate("window.forget()")
    page.mouse.up()
    return page.evaluate("window.waits")


def the_explorer():
    table("All stops of the explorer", "Technology", "Stops", "Time", "In estimates")
    for key in ("bp", "jd"):
        result = macq.estimate(plants(71), key)
        path, fleet = path_through(result), result.all_plants
        turns = [
            (seconds(partial(macq.estimate, fleet, key), most=1), seconds(partial(fit_path, result, path), most=1))
            for _ in range(7)
        ]
        one, every = np.median(turns, axis=0)
        row(f"`{key}`", len(path), f"{every:.1f} s", f"{every / one:.1f}×")

    table("A drag of its slider", "Where", "Steps", "Median", "Longest")
    with chromium(optimises=True) as browser, dashboard("--data", DATA) as (address, server):
        visit = Visit(browser, address).open(f"What_if?{SAMPLE}")

        def measure(where, page=visit.page):
            waits = _drags(page)
            row(where, len(waits), f"{np.median(waits):.0f} ms", f"{max(waits):.0f} ms")

        visit.page.evaluate(STOPWATCH)
        file = visit.download("This explorer")
        visit.settle()
        measure("The server is idle")
        with frozen((address, server)):
            measure("The server is frozen")
        with ExitStack() as stack:
            other = Visit(browser, address).page
            stack.callback(other.context.close)
            other.goto(f"{address}?sample=us-fossil-2021-csv")
            time.sleep(8)
            measure("It fits the nation, on the browser's cores")
        time.sleep(5)
        visit.page.set_content(file.read_text(encoding="utf-8"))
        visit.page.evaluate(STOPWATCH)
        measure("The file")
