"""Waiting in the dashboard: alone, and as one of a class of 20. The browsers share the server's cores."""

import numpy as np

from benchmarks.measure import DATA, peak_memory, row, table
from tests.browser.driver import Visit, chromium, dashboard

CLASS_SIZE = 20
# Timed inside the page, from a key press to the end of the script run that it starts.
STOPWATCH = """() => {
    window.waited = null;
    const app = document.querySelector("[data-test-script-state]");
    let pressed, ran = false;
    document.addEventListener("keydown", () => pressed = performance.now(), {once: true, capture: true});
    new MutationObserver((_, observer) => {
        if (app.dataset.testScriptState !== "notRunning") ran = true;
        else if (ran) { window.waited = (performance.now() - pressed) / 1000; observer.disconnect(); }
    }).observe(app, {attributeFilter: ["data-test-script-state"]});
}"""


def waits(visits, controls, key):
    """Everyone presses a key, and then everyone's wait is read."""
    for visit in visits:
        visit.page.evaluate(STOPWATCH)
    for control in controls:
        control.focus()
    for visit in visits:
        visit.page.keyboard.press(key)
    return [visit.page.wait_for_function("window.waited", polling=500).json_value() for visit in visits]


def in_the_dashboard():
    table("In the dashboard", "Action", "Median wait", "Longest", "Errors", "Server's memory")
    with chromium() as browser, dashboard("--data", DATA) as (address, server):

        def report(action, visits, measure):
            with peak_memory(server.pid) as peak:
                times = measure()
            errors = sum(visit.errors.count() for visit in visits)
            row(action, f"{np.median(times):.1f} s", f"{max(times):.1f} s", errors, f"{peak[0]:.2f} GB")

        def student(number):
            # Each has a direction of their own, so that nobody is served from the cache.
            return Visit(browser, address).open(
                f"?sample=us-bituminous-2022-csv&direction=1,{0.2 + 0.035 * number:.3f},1"
            )

        def slide(visits):
            return waits(
                visits, [visit.page.get_by_role("slider", name="More output") for visit in visits], "ArrowLeft"
            )

        visits = [student(0)]
        report(
            "One visitor moves a slider, 71 plants", visits, lambda: [slide([visits[0].settle()])[0] for _ in range(8)]
        )
        asking = Visit(browser, address).open("What_if?sample=us-bituminous-2022-csv")
        report("The same on What if", [asking], lambda: [slide([asking.settle()])[0] for _ in range(8)])
        asking.page.context.close()
        lesson = Visit(browser, address).open("Classroom")

        def each_step():
            steps = (lesson.settle().main.locator("button", has_text=f"{step}. ") for step in (2, 3, 4, 5, 6, 1))
            return [waits([lesson], [button], "Space")[0] for button in steps]

        report("A classroom step", [lesson], each_step)
        lesson.page.context.close()
        visits += map(student, range(1, CLASS_SIZE))
        report(f"{CLASS_SIZE} visitors move it at once", visits, lambda: slide(visits))
