"""To and from SymPy, which is imported only when it is used."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import InputError

Symbols = dict[str, Any]

_TOKEN = re.compile(r"`(?:[^`]|``)*`|[<>!]=|[-+*/^()<>=,]|[^\s`<>!=+*/^(),-]+")
_JOINTS = {"Add": " + ", "Mul": "*", "Pow": "^", "And": " and ", "Or": " or ", "Implies": " ==> "}


def fraction(text: str) -> Fraction:
    """Reads a rational of any length, which `int` refuses beyond 4300 digits."""
    top, _, bottom = text.partition("/")
    return Fraction(int(Decimal(top)), int(Decimal(bottom or "1")))


def to_text(expression: Any, symbols: Symbols) -> str:
    """The infix form of a SymPy expression. Its symbols are added to `symbols`."""
    import sympy

    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    try:
        expression = sympy.sympify(expression, strict=True)
    except sympy.SympifyError:
        raise InputError(f"{expression!r} is neither text nor a SymPy expression") from None
    kind = type(expression).__name__
    if isinstance(expression, sympy.Symbol):
        if symbols.setdefault(expression.name, expression) != expression:
            raise InputError(f"two different symbols are named {expression.name}")
        return "`" + str(expression.name).replace("`", "``") + "`"
    if isinstance(expression, sympy.Rational):
        return f"({Decimal(expression.p)}/{Decimal(expression.q)})"
    if isinstance(expression, sympy.Float):
        return f"({expression})"
    if kind in ("BooleanTrue", "BooleanFalse"):
        return str(expression)
    parts = [to_text(argument, symbols) for argument in expression.args]
    if isinstance(expression, sympy.Rel):
        return f"({parts[0]} {expression.rel_op} {parts[1]})"
    if kind in _JOINTS:
        return f"({_JOINTS[kind].join(parts)})"
    if kind in ("Not", "Xor", "Equivalent"):
        return f"({kind}({', '.join(parts)}))"
    raise InputError(f"{expression} is no part of a polynomial with rational coefficients")


class _Reader:
    """Reads a formula as cadlift prints it: junctions of atoms over expanded polynomials."""

    def __init__(self, text: str, symbols: Symbols) -> None:
        import sympy

        self.sympy, self.symbols = sympy, symbols
        self.tokens = ["", *reversed(_TOKEN.findall(text))]

    def take(self, *options: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in options else ""

    def junction(self, word: str = "or") -> Any:
        parts: list[Any] = []
        while not parts or self.take(word):
            parts.append(self.junction("and") if word == "or" else self.atom())
        return getattr(self.sympy, word.title())(*parts)

    def atom(self) -> Any:
        if constant := self.take("true", "false"):
            return getattr(self.sympy, constant)
        if self.take("("):
            inner = self.junction()
            self.take(")")
            return inner
        left, relation = self.polynomial(), self.tokens.pop()
        return self.sympy.Rel(left, self.polynomial(), "==" if relation == "=" else relation)

    def polynomial(self) -> Any:
        terms: list[Any] = []
        while (sign := self.take("+", "-")) or not terms:
            term = -self.power() if sign == "-" else self.power()
            while operator := self.take("*", "/"):
                term = term * self.power() if operator == "*" else term / self.power()
            terms.append(term)
        return self.sympy.Add(*terms)

    def power(self) -> Any:
        token = self.tokens.pop()
        if token.isdecimal():
            return self.sympy.Integer(fraction(token).numerator)
        if self.take("("):
            raise InputError("SymPy has no form for an indexed root with parameters")
        name = token[1:-1].replace("``", "`") if token.startswith("`") else token
        symbol = self.symbols.get(name, self.sympy.Symbol(name))
        return symbol ** int(self.tokens.pop()) if self.take("^") else symbol


def formula(text: str, symbols: Symbols) -> Any:
    """A printed formula as a SymPy Boolean, in the caller's own symbols."""
    return _Reader(text, symbols).junction()


def number(coefficients: list[str], index: int) -> Any:
    """A real root of a minimal polynomial, as a rational, a radical or a `CRootOf`."""
    import sympy

    leading_first = [fraction(text).numerator for text in reversed(coefficients)]
    polynomial = sympy.Poly(leading_first, sympy.Symbol("x"))
    return sympy.CRootOf(polynomial, index, radicals=polynomial.degree() <= 2)
