"""What a call raises, warns of and logs. The extension module reaches all of it through this one."""

import logging
import warnings


class InputError(ValueError):
    """Bad input, or a mesh too large for the memory at hand. The message names the place and the remedy."""


class NotConverged(RuntimeError):
    """A solve that did not converge, or a model with no equilibrium."""


class StudyWarning(UserWarning):
    """Something to know about a study before trusting its results."""


def note(text: str) -> None:
    logging.getLogger("interlayer").info("%s", text)


def warn(text: str) -> None:
    # Above this are the function that the user called, and then the user's own line.
    warnings.warn(text, StudyWarning, stacklevel=3)
