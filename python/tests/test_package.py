import doctest
import os
import re
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import cadlift
import pytest
import sympy

ROOT = Path(__file__).parents[2]
HOPELESS = "(x+y+z+w+1)^7 - x^3*y + 5, (x-2*y+3*z-w)^6 + z*w - 7, x^5*y + y^5*z + z^5*w + w^5*x - 1"
x, y, b, c = sympy.symbols("x y b c", real=True)


def test_text_paths_and_sympy_give_the_same_cad():
    circles = [(x + 3) ** 2 + (y + 1) ** 2 - 4, (x - 3) ** 2 + (y - 1) ** 2 - 4]
    for problem in (circles, list(map(str, circles)), ROOT / "examples" / "circles.txt"):
        assert [len(cadlift.cad(problem, order=order)) for order in ([y, x], "x>y")] == [25, 41]


def test_sample_points_are_exact():
    cad = cadlift.cad([x**2 - 2, y**3 - x], order=[y, x])
    point = [cell for cell in cad if cell.signs == "00"][-1].sample
    assert point["x"].sympy() == sympy.sqrt(2)
    assert sympy.minimal_polynomial(point["y"].sympy(), y) == y**6 - 2
    low, high = point["y"].enclose(20_000)
    assert low**6 < 2 < high**6
    assert cad.locate({x: Fraction(3, 2), "y": 0}).signs == "+-"


def test_answers_come_back_in_the_callers_symbols():
    answer = cadlift.qe(sympy.Eq(x**2 + b * x + c, 0) & (b > sympy.Rational(1, 2)), exists=[x])
    assert answer.sympy() == (b > sympy.Rational(1, 2)) & (b**2 - 4 * c >= 0)
    assert "\\land" in answer._repr_latex_()
    refuted = cadlift.qe(x**2 > 0, forall=x)
    assert not refuted and refuted.witness["x"].sympy() == 0


def test_the_other_functions():
    assert cadlift.solve("(declare-const x Real) (assert (< (* x x) 0)) (check-sat)") == ["unsat"]
    table = cadlift.orderings(ROOT / "examples" / "circles.txt")
    assert [row["cells"] for row in table["orderings"]] == [41, 25]
    cad = cadlift.tticad([sympy.Eq(x**2 + y**2, 1), x > y])
    assert cad.locate({x: 1, y: 0}).truths == [True, True]
    assert cad._repr_svg_().startswith("<svg")


def test_a_function_as_the_heuristic():
    def highest(polynomials, variable):
        return -max(p.degree(variable) for p in polynomials)

    assert cadlift.order(x + y**5, heuristic=highest)["order"] == ["y", "x"]
    with pytest.raises(ZeroDivisionError):
        cadlift.order(x + y, heuristic=lambda *_: 1 / 0)


def test_typed_errors():
    with pytest.raises(cadlift.InputError) as caught:
        cadlift.cad("x +\n 1/x")
    assert (caught.value.line, caught.value.column) == (2, 3)
    for problem, options, error in [
        (sympy.sin(x), {}, cadlift.InputError),
        (x, {"thread": 1}, cadlift.InputError),
        (x**999999999, {}, cadlift.InputError),
        (HOPELESS, {"timeout": 0.2}, cadlift.Timeout),
        (HOPELESS, {"max_memory": 2_000_000}, cadlift.MemoryLimit),
        (x, {"max_cells": 2}, cadlift.CellLimit),
    ]:
        with pytest.raises(error):
            cadlift.cad(problem, **options)


def test_ctrl_c_from_another_thread_which_needs_the_gil():
    # A job in the background starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        cadlift.cad(HOPELESS, timeout=60)


def test_the_command_is_installed():
    command = [Path(sys.executable).with_name("cadlift"), "qe", "-e", "forall x: x^2 >= 0"]
    assert subprocess.check_output(command, text=True) == "true\n"


def test_the_documents():
    examples = doctest.testmod(cadlift)
    assert examples.attempted and not examples.failed
    for page in (ROOT / "README.md", ROOT / "docs" / "python.md"):
        text = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
        test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
        outcome = doctest.DocTestRunner().run(test)
        assert outcome.attempted and not outcome.failed
