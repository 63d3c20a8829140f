//! A polynomial as a vector of coefficients in one variable.

use crate::flint::{Exponents, Integer, Poly, Rational, Ring, Stop, checkpoint};

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Poly {
    pub(crate) fn coefficient(&self, variable: usize, power: usize) -> Poly {
        self.with_powers(variable, |old| (old == power).then_some(0))
    }

    pub(crate) fn leading_coefficient(&self, variable: usize) -> Poly {
        self.coefficient(variable, self.degree(variable))
    }

    /// The polynomial without its terms of highest degree in `variable`.
    pub(crate) fn reductum(&self, variable: usize) -> Poly {
        let degree = self.degree(variable);
        self.with_powers(variable, |power| (power < degree).then_some(power))
    }

    /// The polynomial with `inner` in the place of `variable`.
    pub(crate) fn composed(&self, variable: usize, inner: &Poly) -> Poly {
        let coefficients = self.coefficients(variable);
        coefficients.iter().rev().fold(self.ring().zero(), |sum, next| &(&sum * inner) + next)
    }

    /// The difference from a number, times that number's denominator.
    pub(crate) fn minus(&self, value: &Rational) -> Poly {
        &self.scaled(value.denominator()) - &self.ring().constant(value.numerator())
    }

    /// Gives each term another power of `variable`, or drops it.
    pub(crate) fn with_powers(
        &self,
        variable: usize,
        new: impl Fn(usize) -> Option<usize>,
    ) -> Poly {
        self.ring().sum_of_terms(self.terms().filter_map(|(integer, mut exponents)| {
            exponents[variable] = new(exponents[variable] as usize)? as u64;
            Some((integer, exponents))
        }))
    }

    /// The same polynomial in another ring. Each variable that occurs needs a place there.
    pub(crate) fn renamed(&self, ring: Ring, place: impl Fn(usize) -> usize) -> Poly {
        ring.sum_of_terms(self.terms().map(|(integer, old)| {
            let mut new = Exponents::from_elem(0, ring.size());
            old.iter().enumerate().filter(|(_, e)| **e > 0).for_each(|(i, e)| new[place(i)] += e);
            (integer, new)
        }))
    }

    /// The greatest k for which this is a polynomial in the k-th power of `variable`; zero if the
    /// variable does not occur.
    pub(crate) fn stride(&self, variable: usize) -> usize {
        let mut stride = 0;
        for exponent in self.exponents(variable) {
            stride = gcd(exponent, stride);
            if stride == 1 {
                break;
            }
        }
        stride
    }

    /// A positive multiple of the polynomial with numbers in place of some variables.
    pub(crate) fn substitute(&self, values: &[(usize, &Rational)]) -> Poly {
        let degrees = self.degrees();
        let mut tables: Vec<Vec<Option<Integer>>> =
            values.iter().map(|&(variable, _)| vec![None; degrees[variable] + 1]).collect();
        let term = |(integer, mut exponents): (&Integer, Exponents)| {
            let mut integer = integer.clone();
            for (&(variable, value), table) in values.iter().zip(&mut tables) {
                let power = std::mem::take(&mut exponents[variable]);
                let factor = table[power as usize].get_or_insert_with(|| {
                    let spare = degrees[variable] as u64 - power;
                    &value.numerator().pow(power) * &value.denominator().pow(spare)
                });
                integer = &integer * factor;
            }
            (integer, exponents)
        };
        let terms: Vec<_> = self.terms().map(term).collect();
        self.ring().sum_of_terms(terms.iter().map(|(n, exponents)| (n, exponents.clone())))
    }

    /// The remainder of the polynomial times a power of the divisor's leading coefficient, up to a
    /// positive constant.
    pub(crate) fn pseudo_remainder(&self, divisor: &Poly, variable: usize) -> Poly {
        let degree = divisor.degree(variable);
        let mut rest = self.clone();
        while !rest.is_zero() && rest.degree(variable) >= degree {
            rest.cancel(rest.degree(variable), divisor, variable);
        }
        rest.primitive()
    }

    /// The quotient and the remainder of `lc(divisor)^(gap + 1)·self`, for the gap in the degrees.
    pub(super) fn pseudo_divide(
        &self,
        divisor: &Poly,
        variable: usize,
    ) -> Result<(Poly, Poly), Stop> {
        let lead = divisor.leading_coefficient(variable);
        let (mut quotient, mut rest) = (self.ring().zero(), self.clone());
        for top in (divisor.degree(variable)..=self.degree(variable)).rev() {
            checkpoint()?;
            quotient = &(&quotient * &lead) + &rest.cancel(top, divisor, variable);
        }
        Ok((quotient, rest))
    }

    /// One step of a pseudo-division, which removes the power `top`. Returns the quotient's term.
    fn cancel(&mut self, top: usize, divisor: &Poly, variable: usize) -> Poly {
        let shift = top - divisor.degree(variable);
        let head = self.with_powers(variable, |power| (power == top).then_some(shift));
        let lower = self.with_powers(variable, |power| (power < top).then_some(power));
        *self = &(&lower * &divisor.leading_coefficient(variable))
            - &(&head * &divisor.reductum(variable));
        head
    }
}
