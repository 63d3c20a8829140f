"""Decompositions, cells, exact numbers and the answers of quantifier elimination."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike
from typing import Any

from . import _native, _sympy
from ._errors import InputError


class Number:
    """An exact real algebraic number. As text, it may refer to the coordinates before it."""

    def __init__(self, native: _native.Coordinate) -> None:
        self._native = native

    def __repr__(self) -> str:
        return self._native.text()

    def __float__(self) -> float:
        return self._native.approximate()

    def enclose(self, bits: int) -> tuple[Fraction, Fraction]:
        """Two rationals around the number, at most 2**-bits apart."""
        low, high = self._native.enclose(bits)
        return _sympy.fraction(low), _sympy.fraction(high)

    def sympy(self) -> Any:
        """The number as a SymPy rational, radical or `CRootOf`."""
        return _sympy.number(*self._native.minimal_polynomial())


@dataclass(frozen=True)
class Cell:
    """A cell. As text, it is a formula of its bounds."""

    index: tuple[int, ...]
    """The place in each stack from the base up: odd for a sector, even for a section."""
    _cad: "Cad" = field(repr=False)

    @property
    def dimension(self) -> int:
        """The dimension."""
        return sum(place % 2 for place in self.index)

    @property
    def signs(self) -> str:
        """One of `-`, `0`, `+` for each polynomial of a sign-invariant CAD."""
        return self._cad._cells().labels(self.index)[0]

    @property
    def truths(self) -> list[bool]:
        """The truth of each formula of a truth-table invariant CAD."""
        return self._cad._cells().labels(self.index)[1]

    @property
    def sample(self) -> dict[str, Number]:
        """An exact point of the cell, from the base up."""
        numbers = map(Number, self._cad._cells().sample(self.index))
        return dict(zip(reversed(self._cad.order), numbers, strict=True))

    def __str__(self) -> str:
        return self._cad._cells().bounds(self.index)


class Cad:
    """A decomposition. Its length is its number of cells, and iterating gives them in order."""

    def __init__(self, summary: dict[str, Any], native: _native.Cad | None) -> None:
        self.summary = summary
        """The fields that `cadlift cad --json` prints."""
        self.order: list[str] = summary["order"]
        """The ordering; the first variable is projected first."""
        self._native = native

    def _cells(self) -> _native.Cad:
        if self._native is None:
            raise InputError("with count=True, no cells are kept")
        return self._native

    def __len__(self) -> int:
        return int(self.summary["cells"])

    def __iter__(self) -> Iterator[Cell]:
        return (Cell(tuple(index), self) for index in self._cells().indices())

    def __repr__(self) -> str:
        return f"<Cad of {len(self)} cells, ordered {' > '.join(self.order)}>"

    def locate(self, point: Mapping[Any, Any]) -> Cell:
        """The cell that holds a point, given as a rational for each variable or its name."""
        values = [(str(name), str(value)) for name, value in point.items()]
        return Cell(tuple(self._cells().locate(values)), self)

    def plot(self, path: str | PathLike[str] | None = None) -> str:
        """Draws a decomposition of the plane as SVG text, and saves it to an .svg or .png path."""
        return self._cells().picture(path)

    def _repr_svg_(self) -> str | None:
        try:
            return self.plot()
        except InputError:
            return None


class Answer:
    """A formula without quantifiers. As text it is in the infix syntax."""

    def __init__(
        self, fields: dict[str, Any], witness: list[_native.Coordinate], symbols: _sympy.Symbols
    ) -> None:
        self.formula: str = fields["formula"]
        self.smtlib: str | None = fields["smtlib"]
        self.latex: str = fields["latex"]
        self.free: list[str] = fields["free"]
        self.atoms: int = fields["atoms"]
        self.cells: int = fields["cells"]
        self.witness: dict[str, Number] | None = None
        """A point that proves an ∃ sentence, or refutes a ∀ sentence."""
        if fields["witness"] is not None:
            self.witness = dict(zip(fields["witness"], map(Number, witness), strict=True))
        self._symbols = symbols

    def __repr__(self) -> str:
        return self.formula

    def __bool__(self) -> bool:
        if self.atoms:
            raise TypeError(f"the truth of {self.formula} depends on its variables")
        return self.formula == "true"

    def sympy(self) -> Any:
        """The formula as a SymPy Boolean, in the symbols of the input."""
        return _sympy.formula(self.formula, self._symbols)

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"
