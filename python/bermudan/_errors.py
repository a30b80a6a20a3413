"""What the package raises, and what it warns of."""

import sys
import warnings
from collections.abc import Iterable


class Error(ValueError):
    """A refusal. `status` is the C status in lower case and without its prefix, such as "no_solution"."""

    def __init__(self, message: str, status: str = "invalid_argument") -> None:
        super().__init__(message)
        self.status = status


class PricingWarning(UserWarning):
    """Something that makes a number less trustworthy than it looks, such as a quote that was not met."""


def warn(messages: Iterable[str]) -> None:
    """Python shows a warning once for each line that it blames, so this blames the caller's own."""
    for message in messages:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, PricingWarning, stacklevel=level)
