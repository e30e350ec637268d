"""Users' text stays text where Streamlit reads Markdown."""

from __future__ import annotations

import re

_JOINER = "\u2060"  # invisible
# Links, emoji, icons and arrows are recognised after escapes are removed, so they have to be broken up.
_RECOGNISED_LATE = re.compile(
    r"(?<=:)(?=[\w/+-])|(?<=www)(?=\.)|(?=@)|(?<=[-<])(?=[->])|(?<=[<>~])(?==)", re.IGNORECASE
)


def plain(text: object) -> str:
    broken = _RECOGNISED_LATE.sub(_JOINER, " ".join(str(text).split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", broken)
