"""A setting is declared once, as a field of a frozen dataclass. Its check, flag, control and address come from that."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from macq.arguments import ONE_NUMBER_OR_TWO, one_of, only_known, true_or_false

Read = Callable[[str, Any, str], Any]  # as in macq.arguments


@dataclass(frozen=True, kw_only=True)
class Declaration:
    label: str  # of its control
    help: str = ""  # for the flag and the control alike
    default: Any
    read: Read
    what: str = ""  # its name in a sentence, where the keyword won't do
    unset: str = ""  # what a default of None stands for
    metavar: str | None = None
    repeats: bool = False  # its flag may be given several times
    choices: Mapping[str, object] | None = None  # each key, with what prints as its label

    @property
    def is_switch(self) -> bool:
        return self.read is true_or_false


def typed(default: Any, read: Read, **declared: Any) -> Any:
    return field(default=default, metadata={"declaration": Declaration(default=default, read=read, **declared)})


def choice(default: str | None, choices: Mapping[str, object], **declared: Any) -> Any:
    return typed(default, lambda name, given, what: one_of(name, given, choices, what), choices=choices, **declared)


def switch(default: bool | None = False, **declared: Any) -> Any:
    return typed(default, true_or_false, **declared)


@dataclass(frozen=True)
class Declared:
    """Checks each field as it is declared, and stores it in its one form."""

    def __post_init__(self) -> None:
        for name, declared in self.declarations().items():
            if (given := getattr(self, name)) is not None or declared.default is not None:
                object.__setattr__(self, name, declared.read(name, given, declared.what))

    def in_words(self, name: str) -> str:
        value, declared = getattr(self, name), self.declarations()[name]
        if value is None:
            return declared.unset or "none"
        if declared.is_switch:
            return "yes" if value else "no"
        if isinstance(value, tuple):
            return ", ".join(map(as_text, value))
        return str(declared.choices[value]) if declared.choices else as_text(value)

    def changed_from(self, other: Declared) -> dict[str, Any]:
        return {name: value for name in self.declarations() if (value := getattr(self, name)) != getattr(other, name)}

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        return {each.name: each.metadata["declaration"] for each in fields(cls)}

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """From a caller's keywords, one of which may be misspelt."""
        only_known(given, cls.declarations())
        return cls(**given)


def as_text(value: Any) -> str:
    """A setting as it would be typed, which its check reads back."""
    if isinstance(value, tuple):
        parts = list(map(as_text, value))
        if any(isinstance(each, str) for each in value):
            return ";".join(parts)
        return (", " if ONE_NUMBER_OR_TWO.search(",".join(parts)) else ",").join(parts)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
