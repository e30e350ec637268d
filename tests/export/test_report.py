"""The memo's words. tests/browser/test_elsewhere.py prints it."""

import html
import re
from dataclasses import replace

import pytest

import macq
from macq.data.opening.source import load
from macq.export.memo import Memo
from macq.export.report import report
from macq.export.study import read_study
from tests.helpers import COAL, COAL_AND_GAS, REGIONS, ROOT, fleet, mixed_fleet

# What is said to whoever runs macq.
INSTRUCTION = re.compile(
    r"(?:[.:;] |\n)(Give|Name|Check|Try|Set|Use|Choose|Leave|Put|Add|Click|Pass|Type|Run|Quote|Save|Join|Lower) "
    r"|\byour?\b|\bset it\b|\bclick|(?<!\w)--[a-z]|The (flag|keyword|control)s? (is|are)"
)


def estimated(source, **reading):
    return macq.estimate(macq.read_plants(source, **reading), estimator="full")


def words_of(page):
    """The memo's and the appendix's, a block a line."""
    body = page.partition("<body>")[2].partition("<script>")[0]
    return [html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</t[dh]>", " | ", part))) for part in body.split("</main>")]


@pytest.fixture
def written(tmp_path):
    def write(result, **policy):
        macq.write_report(result, tmp_path / "report.html", **policy)
        return words_of((tmp_path / "report.html").read_text(encoding="utf-8"))

    return write


@pytest.fixture(scope="module")
def mixed():
    return estimated(COAL_AND_GAS)


@pytest.mark.core
def test_the_memo_has_one_answer_and_all_that_it_rests_on(written, mixed):
    memo, appendix = written(mixed, carbon_price=40, title="<b>Our</b> memo", data_source="A made-up agency")
    found, ends = macq.carbon(mixed, 40), mixed.extremes
    changes = found.plants.set_index("plant")["generation_change"]
    marks = [
        "<b>Our</b> memo",
        "What would a price on CO2 do to 60 power plants",
        *found.memo,
        *(f"{name} | " for name in (changes.idxmin(), changes.idxmax())),
        "the median plant gives up",
        "no cash cost",
        *(
            f"The {words} plant: {ends[end]['plant']}"
            for words, end in (("cheapest", "lowest"), ("dearest", "highest"))
        ),
        "A made-up agency. It has 60 plants, for a year that it does not state. They are simulated",
        'Generation moves within each "region"',
        f"macq {macq.__version__}",
    ]
    assert (places := list(map(memo.index, marks))) == sorted(places)
    assert re.findall(r"At (\$[\d.]+) a short ton|It takes", memo + appendix) == ["$40.00"]
    assert "placeholder" not in memo + appendix
    total = [f"{found.prices[name][0]:,.0f}" for name in ("abatement", "cost", "bill")]
    assert re.search(rf"Total .* 0 \| {' . '.join(total)}", appendix)


def test_the_papers_curve_comes_only_when_asked_for_and_at_the_memos_price(written, mixed):
    assert "permit market" not in "".join(written(mixed, cut=0.15))
    memo, appendix = written(mixed, cut=0.15, curve=True)
    assert ("paper" in memo, "no permit market clears" in appendix) == (False, True)
    assert set(re.findall(r"At (\$[\d.]+) a short ton", memo + appendix)) == {"$30.00"}
    assert "Permits clear at" in written(mixed, max_abatement=0.2)[1]


def test_a_placeholder_is_called_one(written):
    memo, appendix = written(estimated(COAL), sources="Spare gas=78?,0.41,0.25")
    for words in ("on placeholder figures for Spare gas", "Spare gas (placeholder) |", "(placeholder cost)"):
        assert words in memo
    assert "100% is from Spare gas, on placeholder figures" in memo
    assert re.findall(r"Spare gas(?! \(placeholder\))", appendix) == []


def test_with_no_carbon_price_to_speak_of_the_mac_leads(written, mixed, panel):
    sulphur = macq.estimate(panel, estimator="full", pollutant="SO2")
    for result, policy in ((estimated(REGIONS), {}), (sulphur, {}), (mixed, {"carbon_price": 0})):
        memo, appendix = written(result, **policy)
        assert memo.strip().startswith("What it costs to cut one more")
        assert "carbon price" not in memo + appendix
    assert "only an upper bound" in written(sulphur)[0]


@pytest.mark.slow
def test_no_word_is_for_the_operator_and_three_caveats_lead(written):
    doubtful = mixed_fleet().rename(columns={"co2_short_tons": "CO2 (tons)", "fuel_mmbtu": "fuel"})
    doubtful.loc[:2, "generation_mwh"] *= 5
    pooled = macq.estimate(macq.read_plants(doubtful, leave_out="Plant 3"), "jd", "full", pool_fuels=True)
    one_price = estimated(fleet(), fuel_price=2)
    policy = {"region": "", "max_rise": None, "wholesale_price": 20, "curve": True, "cut": 0.5}
    memo, appendix = written(pooled, **policy)
    caveats = memo.partition("Caveats")[2].partition("The marginal abatement cost")[0].split("\n")[1:]
    assert [bool(re.search(r"\d", each)) for each in caveats if each] == [True] * 3
    assert "Further caveats" in appendix
    stored = read_study(load(ROOT / "tests" / "stored" / "study_v1.json"))
    stored = replace(stored, plants=replace(stored.plants, notes=('"x" is so. Set it if that is wrong.',)))
    texts = [memo, appendix, *written(one_price), *written(estimated(REGIONS), curve=True)]
    texts += words_of(report(Memo.of(stored.estimate(None), stored.policy)))
    assert [found[0] for text in texts for found in INSTRUCTION.finditer(text)] == []
