"""Checks of what a caller passes. Each takes the keyword and the value, and returns the value in its one form.

Numbers may come as text, as they do from a flag, a control or the address. `what` is the setting in a sentence.
"""

from __future__ import annotations

import io
import math
import os
import re
import textwrap
from collections.abc import Collection, Iterable
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from macq.errors import InputError

T = TypeVar("T")
# As 1,500 and 20,000 are. In 50,100 a list is far likelier.
ONE_NUMBER_OR_TWO = re.compile(r"^\s*[1-9][,\s]\d{3}(\.\d*)?\s*$|\d[,\s]0\d")


def one_of(name: str, given: Any, allowed: Collection[str], what: str = "") -> str:
    key = str(given).strip().lower().replace(" ", "_")
    if key not in allowed:
        raise refusal(name, what, f"be one of {', '.join(allowed)}", given)
    return key


def numbers(name: str, given: Any, what: str = "") -> tuple[float, ...]:
    """One number, several, or text with commas between them."""
    if not (values := _floats(given)):
        raise refusal(name, what, "be finite numbers with commas between them", given)
    if isinstance(given, str) and ONE_NUMBER_OR_TWO.search(given):
        must = "have no mark inside a number but a decimal point, as in 1500.5. Write several as 1, 500"
        raise refusal(name, what, must, given)
    return values


def number(name: str, given: Any, what: str = "") -> float:
    if len(values := _floats(given)) != 1:
        raise refusal(name, what, "be one number, finite and written with a decimal point", given)
    return values[0]


def non_negative_numbers(name: str, given: Any, what: str = "") -> tuple[float, ...]:
    values = numbers(name, given, what)
    if min(values) < 0:
        raise InputError(f"The {_noun(name, what)} can't be negative; got {min(values):g}. Use 0 or more.", fix=name)
    return values


def non_negative(name: str, given: Any, what: str = "") -> float:
    return non_negative_numbers(name, number(name, given, what), what)[0]


def whole_number(name: str, given: Any, what: str = "", *, least: int = 0, most: float = math.inf) -> int:
    values = (int(given),) if isinstance(given, Integral) else _floats(given)
    if len(values) != 1 or values[0] % 1 or not least <= values[0] <= most:
        bounds = f"{least:,} or more" if math.isinf(most) else f"from {least:,} to {most:,}"
        raise refusal(name, what, f"be a whole number, {bounds}", given)
    return int(values[0])


def true_or_false(name: str, given: Any, what: str = "") -> bool:
    word = str(given).lower()
    if word not in ("true", "1", "1.0", "false", "0", "0.0"):
        raise refusal(name, what or f"setting {name}", "be true or false", given)
    return word in ("true", "1", "1.0")


def text(name: str, given: Any, what: str = "") -> str:
    if not isinstance(given, str | int):
        raise refusal(name, what, "be text", given)
    return str(given)


def header(name: str, given: Any, what: str = "") -> str | None:
    """Empty text stands for none."""
    return text(name, given, what).strip() or None


def line_of_text(name: str, given: Any, what: str = "", *, most: int) -> str | None:
    """Of at most so many letters. Empty text stands for none."""
    line = " ".join(text(name, given, what).split())
    if len(line) > most or "\0" in line:
        raise refusal(name, what, f"be plain text of at most {most} characters", given)
    return line or None


def file_path(name: str, given: Any) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise refusal(name, "", "be a file's path", given)
    return Path(given)


def instance(name: str, given: Any, kind: type[T], source: str) -> T:
    """`source` says where a caller gets one."""
    if not isinstance(given, kind):
        raise InputError(f"The argument {name} must be {source}; got {kind_of(given)}.")
    return given


def listed(given: Any) -> list[Any]:
    """Several values, or one, as a list. Text is one value, and so is an open file."""
    is_one = isinstance(given, str | io.IOBase) or not isinstance(given, Iterable) or getattr(given, "ndim", None) == 0
    return [given] if is_one else list(given)


def only_known(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise InputError(f'There is no option "{name}". The options are: {", ".join(known)}.')


def kind_of(given: Any) -> str:
    kind = type(given)
    package = kind.__module__.partition(".")[0]
    return f"a value of type {kind.__name__}" if package == "builtins" else f"a {package} {kind.__name__}"


def refusal(name: str, what: str, must: str, given: Any) -> InputError:
    shown = textwrap.shorten(str(given), 120, placeholder="…")
    return InputError(f'The {_noun(name, what)} must {must}; got "{shown}".', fix=name)


def _noun(name: str, what: str) -> str:
    return what or name.replace("_", " ")


def _floats(given: Any) -> tuple[float, ...]:
    """Empty unless all are finite numbers."""
    parts = given.replace(";", ",").replace(",", " ").split() if isinstance(given, str) else listed(given)
    try:
        values = tuple(float(part) for part in parts)
    except (TypeError, ValueError, OverflowError):
        return ()
    return values if all(map(math.isfinite, values)) else ()
