"""Numbers and units that are written every way that people do, and then read back. The examples are seeded."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macq.arguments import numbers
from macq.data.spelling.money import parse_price_unit, price_unit_in_header
from macq.data.spelling.numbers import DECIMALS, WrittenNumbers, is_missing
from macq.data.spelling.units import parse_unit, unit_in_header
from macq.data.table import Table
from macq.declared import as_text
from macq.errors import InputError

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
amounts = st.integers(0, 4).flatmap(lambda places: st.decimals(-(10**11), 10**11, places=places))
any_text = st.text(max_size=24) | st.text("0123456789.,-+eE ()$€'^/ktMWh", max_size=12)


@st.composite
def styles(draw):
    """A decimal mark, and a way to write numbers with it."""
    mark = draw(st.sampled_from(DECIMALS))
    decimal, other = ".," if mark == "point" else ",."
    thousands = draw(st.sampled_from(["", other, " ", "\u00a0", "\u202f", "'", "’"]))
    money = draw(st.sampled_from(["{}", "${}", "{} €", "USD {}", "£ {}"]))
    minus = draw(st.sampled_from(["-{}", "−{}", "({})"]))

    def write(amount):
        digits = money.format(f"{abs(amount):,f}".translate({ord(","): thousands, ord("."): decimal}))
        return minus.format(digits) if amount < 0 else digits

    return mark, write


def cells(texts):
    return pd.Series(texts, dtype="str")


@seeded
@given(st.lists(amounts, min_size=1, max_size=6), styles())
def test_a_column_is_read_as_written_or_called_ambiguous(column, style):
    mark, write = style
    text, expected = pd.DataFrame({"x": cells([write(amount) for amount in column])}), list(map(float, column))
    assert Table("t", text, decimal=mark).numbers("x").tolist() == expected
    try:
        assert Table("t", text).numbers("x").tolist() == expected
    except InputError as error:
        assert error.setting == "decimal"


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_digit_of_a_float_is_kept(value):
    assert WrittenNumbers(cells([repr(value)])).values("point")[0] == value


@seeded
@given(any_text)
@pytest.mark.slow
def test_any_cell_is_a_number_a_gap_or_an_error(text):
    try:
        (value,) = Table("t", pd.DataFrame({"x": cells([text])})).numbers("x")
    except InputError as error:
        assert 'column "x"' in error.cause
    else:
        assert np.isnan(value) == is_missing(cells([text]))[0]
        assert np.isnan(value) or (np.isfinite(value) and any(map(str.isdigit, text)))


@seeded
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=5))
def test_a_setting_reads_back_from_its_text(values):
    assert numbers("direction", as_text(tuple(values))) == tuple(values)


# In GJ or tonnes, from the units' definitions.
BTU, POUND = 1055.05585262e-9, 0.45359237e-3
UNITS = {
    **{"kWh": 3.6e-3, "MWh": 3.6, "GWh": 3600, "megawatt hours": 3.6, "GJ": 1, "TJ": 1000, "MMBtu": 1e6 * BTU},
    **{"therms": 1e5 * BTU, "tonnes": 1, "metric tons": 1, "kg": 1e-3, "lb": POUND, "short tons": 2000 * POUND},
}
MULTIPLES = {"": 1, "100 ": 100, "1000 ": 1e3, "1,000 ": 1e3, "thousand ": 1e3, "thousands of ": 1e3, "10^6 ": 1e6}
MULTIPLES |= {"million ": 1e6, "10³ ": 1e3, "billion ": 1e9}


@st.composite
def units(draw):
    """A unit as it is written, and its size."""
    unit, multiple = draw(st.sampled_from(list(UNITS))), draw(st.sampled_from(list(MULTIPLES)))
    case = draw(st.sampled_from([str, str.lower, str.upper]))
    return case(multiple + unit), MULTIPLES[multiple] * UNITS[unit]


@seeded
@given(units(), st.sampled_from(["Output ({})", "Output [{}]", "Output, {}", "Net output in {}", "Output 2022 ({})"]))
def test_a_unit_has_its_size_alone_and_in_a_header(unit, header):
    text, size = unit
    assert parse_unit(f" {text} ").size == pytest.approx(size, rel=1e-9)
    assert unit_in_header(header.format(text)).size == pytest.approx(size, rel=1e-9)


@seeded
@given(
    units(),
    st.sampled_from([("$", "$", 1), ("USD", "$", 1), ("€", "€", 1), ("GBP", "£", 1), ("cents", None, 0.01)]),
    st.sampled_from(["/", " / ", " per "]),
)
def test_a_price_has_its_currency_and_both_sizes(unit, money, per):
    (text, size), (written, currency, worth) = unit, money
    for found in (parse_price_unit(written + per + text), price_unit_in_header(f"Price ({written}{per}{text})")):
        assert (found.currency, found.size, found.per.size) == (currency, worth, pytest.approx(size, rel=1e-9))


@seeded
@given(any_text)
def test_any_text_is_a_unit_of_some_size_or_stays_the_users_own(text):
    for unit in (parse_unit(text), unit_in_header(text), parse_price_unit(text).per, price_unit_in_header(text).per):
        assert unit is None or (0 < unit.size < np.inf if unit.kind else unit.size == 1)
