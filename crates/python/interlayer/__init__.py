"""Stacked elastic layers with frictional contact: solves, convergence studies and rates.

>>> import interlayer
>>> solution = interlayer.solve("2d-four-layer", h="1/64")
>>> round(solution.layers[0].energy_norm, 3)
0.694
"""

from ._commands import assemble, load, rates, set_threads, solve, study
from ._errors import InputError, NotConverged, StudyWarning
from ._fields import Contact, Layer, Readings
from ._native import VERSION
from ._problem import DofMap, Laws, Problem
from ._prony import Prony, fit_prony
from ._reports import Figure, Report
from ._results import Rates, Result
from ._solution import Solution

__version__ = VERSION

__all__ = [
    "Contact",
    "DofMap",
    "Figure",
    "InputError",
    "Laws",
    "Layer",
    "NotConverged",
    "Problem",
    "Prony",
    "Rates",
    "Readings",
    "Report",
    "Result",
    "Solution",
    "StudyWarning",
    "assemble",
    "fit_prony",
    "load",
    "rates",
    "set_threads",
    "solve",
    "study",
]

for _name in __all__:
    # Tracebacks and help() then show the name that users write.
    globals()[_name].__module__ = __name__
