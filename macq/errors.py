"""Every error that macq raises on purpose.

Its cause is plain text for the analyst, and names no flag, keyword or control. It carries the setting that mends it
instead, which Python, the command line and the pages each word for themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self


class Mend(NamedTuple):
    """A setting, by its keyword. One that maps roles to values also has the `role`; `value` shows what it takes."""

    setting: str
    value: str | None = None
    role: str | None = None


Mends = str | Mend | list[str] | list[Mend]


class Advice(str):
    """Text, with the settings that would act on it. An error's cause is one, and a note can be."""

    mends: tuple[Mend, ...]

    def __new__(cls, text: str, mend: Mends | None = None) -> Self:
        advice = super().__new__(cls, text)
        listed = [] if mend is None else mend if isinstance(mend, list) else [mend]
        advice.mends = tuple(Mend(each) if isinstance(each, str) else each for each in listed)
        return advice


def worded(text: str, kind: str, name_of: Callable[[Mend], str | None]) -> str:
    """The text, and then its settings as this `kind` of thing. One that has no name here is left out."""
    names = [name for mend in (text.mends if isinstance(text, Advice) else ()) if (name := name_of(mend))]
    if not names:
        return str(text)
    return f"{text} The {kind} is {names[0]}." if len(names) == 1 else f"{text} The {kind}s are {' and '.join(names)}."


def with_keywords(text: str) -> str:
    """As Python words it."""
    return worded(text, "keyword", _as_keyword)


class Try(NamedTuple):
    """One call of a solver: its own word for how it ended, and the most that its answer breaks a constraint by."""

    step: str
    solver: str
    status: str
    violation: float
    accepted: bool = False

    def __str__(self) -> str:
        verdict = "accepted" if self.accepted else "not accepted"
        return f"{self.step}: {self.solver} ended as {self.status}, violation {self.violation:.1e}, {verdict}"


class MacqError(Exception):
    """The base of macq's errors. As text it is its `cause`, and then the keyword that mends it."""

    def __init__(self, *args: object, mend: Mends | None = None) -> None:
        super().__init__(*args)
        self.cause = Advice(super().__str__(), mend)

    @property
    def setting(self) -> str | None:
        """The keyword that mends it, if one does."""
        return next((mend.setting for mend in self.cause.mends), None)

    def in_words(self, worded: Callable[[str], str]) -> Self:
        """The same error, with its cause put in a table's own words."""
        self.cause = Advice(worded(self.cause), list(self.cause.mends))
        self.args = (str(self.cause),)
        return self

    def __str__(self) -> str:
        return with_keywords(self.cause)


class InputError(MacqError, ValueError):
    """The data or a setting can't be used. The command exits with status 2."""


class TooFewPlantsError(InputError):
    """A group that raises it takes its rates from wider frontiers."""


class SolveError(MacqError, RuntimeError):
    """No solver gave an answer that passed the checks. The command exits with status 1."""

    def __init__(self, *args: object, mend: Mends | None = None, tries: Iterable[Try] = ()) -> None:
        super().__init__(*args, mend=mend)
        self.tries = tuple(tries)


class LostWorkError(SolveError):
    """The machine failed, and not the fit, so another try may succeed."""


class OutOfMemoryError(LostWorkError, MemoryError):
    """One of macq's errors, which a program that catches MemoryError still catches."""


OUT_OF_MEMORY = "macq ran out of memory. Close other programs, or use fewer rows, plants or workers."


@contextmanager
def memory_explained() -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        raise OutOfMemoryError(OUT_OF_MEMORY) from error


def _as_keyword(mend: Mend) -> str:
    value = "..." if mend.value is None else "None" if mend.value == "none" else f'"{mend.value}"'
    value = {'"true"': "True", '"false"': "False"}.get(value, value).replace("|", '" or "')
    if mend.setting == "join_key":
        return f"join=macq.Join(..., key={value})"
    return f'{mend.setting}={{"{mend.role}": {value}}}' if mend.role else f"{mend.setting}={value}"
