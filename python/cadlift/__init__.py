"""Exact cylindrical algebraic decomposition and quantifier elimination.

>>> import cadlift
>>> len(cadlift.cad("x^2 + y^2 - 1"))
13
>>> str(cadlift.qe("exists x: x^2 + b*x + c = 0"))
'b^2 - 4*c >= 0'
"""

from . import study
from ._api import cad, load, order, orderings, qe, solve, tticad
from ._errors import (
    CellLimit,
    Error,
    InputError,
    LimitReached,
    MemoryLimit,
    NotWellOriented,
    Timeout,
)
from ._native import Polynomial, __version__
from ._results import Answer, Cad, Cell, Number

__all__ = [
    "Answer",
    "Cad",
    "Cell",
    "CellLimit",
    "Error",
    "InputError",
    "LimitReached",
    "MemoryLimit",
    "NotWellOriented",
    "Number",
    "Polynomial",
    "Timeout",
    "__version__",
    "cad",
    "load",
    "order",
    "orderings",
    "qe",
    "solve",
    "study",
    "tticad",
]
