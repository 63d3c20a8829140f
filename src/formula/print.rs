//! Polynomials as text.

use std::borrow::Cow;
use std::fmt::Write;

use itertools::Itertools;

use super::{Fraction, Names, Variable};
use crate::flint::{Integer, Poly, Rational, Sign};

/// A way to write polynomials and formulas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// cadlift's own syntax.
    #[default]
    Infix,
    /// An SMT-LIB term.
    Smtlib,
    /// QEPCAD B's syntax.
    Qepcad,
    /// LaTeX, for math mode.
    Latex,
}

impl Names {
    pub(crate) fn written(&self, variable: Variable, syntax: Syntax) -> Cow<'_, str> {
        match syntax {
            Syntax::Infix => self.infix(variable),
            Syntax::Smtlib => self.smtlib(variable),
            Syntax::Qepcad => self.name(variable).into(),
            Syntax::Latex => latex_name(self.name(variable)).into(),
        }
    }

    pub(crate) fn poly(&self, poly: &Poly) -> String {
        self.poly_in(poly, Syntax::Infix)
    }

    pub(crate) fn poly_in(&self, poly: &Poly, syntax: Syntax) -> String {
        match syntax {
            Syntax::Smtlib => self.smtlib_poly(poly),
            _ => self.terms(poly, &Integer::ONE, syntax),
        }
    }

    /// For a constant denominator.
    pub(crate) fn fraction(&self, fraction: &Fraction) -> String {
        self.terms(&fraction.top, &fraction.bottom.integers()[0], Syntax::Infix)
    }

    /// The root of a polynomial as a polynomial in the other variables, if it is linear in this one
    /// with a constant coefficient.
    pub(crate) fn linear_root(&self, poly: &Poly, variable: usize) -> Option<String> {
        let lead = (poly.degree(variable) == 1).then(|| poly.leading_coefficient(variable));
        let lead = lead.filter(Poly::is_constant)?;
        let root = Fraction::from(-&poly.reductum(variable)).div(&lead.into());
        Some(self.fraction(&root.expect("a quotient by a constant is no larger")))
    }

    fn terms(&self, poly: &Poly, denominator: &Integer, syntax: Syntax) -> String {
        let mut text = String::new();
        for (integer, exponents) in poly.terms() {
            text += match (text.is_empty(), integer.sign()) {
                (true, Sign::Negative) => "-",
                (true, _) => "",
                (false, Sign::Negative) => " - ",
                (false, _) => " + ",
            };
            let size = Rational::ratio(integer.abs(), denominator.clone());
            let size = size.expect("a denominator is not zero");
            let is_constant = exponents.iter().all(|&exponent| exponent == 0);
            let number = (is_constant || size != 1.into()).then(|| size.to_string());
            let powers =
                exponents.iter().enumerate().filter(|(_, e)| **e > 0).map(|(i, exponent)| {
                    match (self.written(Variable(i), syntax), exponent, syntax) {
                        (name, 1, _) => name.into_owned(),
                        (name, _, Syntax::Latex) => format!("{name}^{{{exponent}}}"),
                        (name, ..) => format!("{name}^{exponent}"),
                    }
                });
            let times = if syntax == Syntax::Infix { "*" } else { " " };
            write!(text, "{}", number.into_iter().chain(powers).format(times))
                .expect("a string grows");
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn smtlib_poly(&self, poly: &Poly) -> String {
        let apply = |operator: &str, mut operands: Vec<String>| match operands.len() {
            0 => "0.0".into(),
            1 => operands.remove(0),
            _ => format!("({operator} {})", operands.join(" ")),
        };
        let terms = poly.terms().map(|(integer, exponents)| {
            let names =
                exponents.iter().enumerate().filter(|(_, e)| **e > 0).flat_map(|(i, &e)| {
                    std::iter::repeat_n(self.smtlib(Variable(i)).into_owned(), e as usize)
                });
            let mut factors: Vec<String> = names.collect();
            match integer.sign() {
                Sign::Negative => factors.insert(0, format!("(- {}.0)", integer.abs())),
                _ if integer.is_one() && !factors.is_empty() => {}
                _ => factors.insert(0, format!("{integer}.0")),
            }
            apply("*", factors)
        });
        apply("+", terms.collect())
    }
}

/// `x12` and `x_12` become `x_{12}`; a longer stem is set as one word.
fn latex_name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (index, stem) = (&name[stem.len()..], stem.strip_suffix('_').unwrap_or(stem));
    let (stem, index) =
        if stem.is_empty() || index.is_empty() { (name, "") } else { (stem, index) };
    let escape = |c: char| match c {
        '_' | '#' | '$' | '%' | '&' | '{' | '}' | ' ' => format!("\\{c}"),
        '\\' => "\\backslash ".into(),
        '^' | '~' => format!("\\text{{\\{c}{{}}}}"),
        _ => c.to_string(),
    };
    let escaped: String = stem.chars().map(escape).collect();
    let stem = if stem.chars().count() > 1 { format!("\\mathit{{{escaped}}}") } else { escaped };
    if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }
}
