"""Every error that macq raises on purpose. A message is plain text, written for the analyst."""


class MacqError(Exception):
    """The base of macq's errors."""


class InputError(MacqError, ValueError):
    """The data or a setting can't be used. The command exits with status 2."""


class SolveError(MacqError, RuntimeError):
    """No solver gave an answer that passed the checks. The command exits with status 1."""
