"""Nothing is cut off, from a laptop's screen down to a phone's."""

import pytest

pytestmark = pytest.mark.slow

WIDTHS = (1280, 900, 390)
LONG_NAME = "A scenario whose name is as long as any"
REAL = "sample=us-bituminous-2022-csv&estimator=full"
# Text that its box or its chart hides, and sideways scrolling.
CUT_OFF = """() => {
    const main = document.querySelector('[data-testid="stMain"]'), found = [];
    const pokesOut = (inner, outer, down) => {
        const [a, b] = [inner, outer].map(each => each.getBoundingClientRect());
        return a.width && (a.left < b.left - 1 || a.right > b.right + 1
            || (down && (a.top < b.top - 3 || a.bottom > b.bottom + 3)));
    };
    if (main.scrollWidth > main.clientWidth + 1) found.push("the page scrolls sideways");
    for (const each of main.querySelectorAll("div, p, span, label, button")) {
        if (each.closest('[data-testid="stDataFrame"], .js-plotly-plot') || each.clientWidth < 5) continue;
        const isHidden = getComputedStyle(each).overflowX !== "visible" && each.scrollWidth > each.clientWidth + 1;
        if (each.innerText.trim() && isHidden) found.push(each.innerText.slice(0, 60));
    }
    for (const chart of main.querySelectorAll(".js-plotly-plot")) {
        const frame = chart.querySelector(".main-svg"), plot = chart.querySelector(".nsewdrag");
        for (const text of chart.querySelectorAll(".infolayer text, .xtick text, .ytick text"))
            if (pokesOut(text, frame, !text.closest(".legend"))) found.push(text.textContent);
        if (plot.getBoundingClientRect().width < 130) found.push("a chart is squeezed flat");
    }
    return [...new Set(found)];
}"""


@pytest.mark.parametrize(
    "path",
    [
        "?sample=panel&estimator=full&pollutant=SO2",
        f"?{REAL}&view=map",
        "Data?controls=true",
        f"Plants?{REAL}",
        f"What_if?view=scenarios&sample=teaching&estimator=full&scenario.{LONG_NAME}=technology%3Djd",
        "What_if?sample=coal-and-gas&estimator=full",
        "What_if?view=technologies&sample=teaching&quantiles=0.5",
        "Policy?sample=coal-and-gas&estimator=full&sources=Wind%3D45%2C0%2C0.1",
        "Classroom?step=4&editor=true",
    ],
)
def test_nothing_is_cut_off(visit, shared, path):
    visit.open(path)
    found = {}
    for width in WIDTHS:
        visit.page.set_viewport_size({"width": width, "height": 900})
        found[width] = visit.still().page.evaluate(CUT_OFF)
    assert not any(found.values()), str(found)
    assert visit.errors.count() == 0
