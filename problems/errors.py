"""Errors that are the input's fault rather than the code's."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, setting or name cannot be used. The message names the cause."""


class InputWarning(UserWarning):
    """The input was used, but not quite as written."""


class InvalidSolution(Exception):
    """An algorithm reported something that the checker rejects."""


def suggestion(word: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    options = sorted(set(known))
    if nearest := get_close_matches(str(word).lower(), options, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(options)}." if options else "There are none to choose from."
