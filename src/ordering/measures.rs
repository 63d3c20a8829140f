//! Measures of polynomials and of whole projections, which the heuristics share.

use std::sync::Arc;

use itertools::Itertools;

use crate::flint::{Rational, Stop};
use crate::formula::Variable;
use crate::projection::{Polynomial, Stage};

pub(crate) fn degree_sum(polys: &[Polynomial], variable: Variable) -> usize {
    polys.iter().map(|poly| poly.degree(variable)).sum()
}

pub(super) fn max_degree(polys: &[Polynomial], variable: Variable) -> usize {
    polys.iter().map(|poly| poly.degree(variable)).max().unwrap_or(0)
}

/// The total degrees of the terms in which a variable occurs.
pub(super) fn terms_with(polys: &[Polynomial], variable: Variable) -> impl Iterator<Item = usize> {
    let terms =
        polys.iter().filter(move |p| p.degree(variable) > 0).flat_map(move |p| p.terms(variable));
    terms.filter(|&(own, _)| own > 0).map(|(_, total)| total)
}

/// The greatest total degree of a leading coefficient in a variable that occurs.
pub(super) fn max_leading_degree(polys: &[Polynomial], variable: Variable) -> usize {
    let leading = polys.iter().filter_map(|poly| poly.terms(variable).max());
    leading.filter(|&(own, _)| own > 0).map(|(own, total)| total - own).max().unwrap_or(0)
}

pub(super) fn exponent_sum(poly: &Polynomial, variable: Variable) -> usize {
    poly.terms(variable).map(|(own, _)| own).sum()
}

/// The mean over the polynomials of the variable's mean exponent over their terms.
pub(super) fn mean_exponent(polys: &[Polynomial], variable: Variable) -> Rational {
    let share = |poly: &Polynomial| {
        let count = poly.poly().term_count() * polys.len();
        Rational::new(exponent_sum(poly, variable) as i64, count as i64)
    };
    polys.iter().filter_map(share).fold(0.into(), |sum, share| &sum + &share)
}

pub(super) fn sotd(polys: &[Polynomial]) -> usize {
    polys.iter().map(Polynomial::sotd).sum()
}

/// A measure of the whole projection of one ordering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The number of projection factors.
    Card,
    /// The sum of total degrees, with each factor counted once.
    Sotd,
    /// The same, with a factor counted on each level that carries it.
    SotdCarried,
    /// The number of distinct real roots of the base level's factors.
    Ndrr,
    /// ∏(2D + 1), where D is a level's sum of degrees in its variable.
    Mods,
    /// ∏(2·log₁₀(D + 1) + 1).
    Logmods,
}

impl Measure {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Card => "card",
            Self::Sotd => "sotd",
            Self::SotdCarried => "sotd-carried",
            Self::Ndrr => "ndrr",
            Self::Mods => "mods",
            Self::Logmods => "logmods",
        }
    }

    /// A lower bound for all orderings that start with a path of stages and go on with `next`. It
    /// is exact when `next` is the last variable.
    ///
    /// The bounds rest on this: a factor stays until a variable that it mentions is projected.
    pub(crate) fn bound(
        self,
        path: &[Arc<Stage>],
        next: Option<Variable>,
    ) -> Result<Rational, Stop> {
        let stage = path.last().expect("a path has the root");
        let carried = stage.factors.iter().filter(|f| next.is_some_and(|next| f.degree(next) == 0));
        let later = || stage.remaining.iter().copied().filter(|&variable| Some(variable) != next);
        let univariate = |v: Variable| stage.factors.iter().filter(move |f| f.is_univariate_in(v));
        let factors = || path.iter().flat_map(|stage| &stage.eliminated).chain(&stage.factors);
        let degree_sums = || {
            let done =
                path[1..].iter().zip(&stage.prefix).map(|(s, &v)| degree_sum(&s.eliminated, v));
            let waiting = later().map(|v| univariate(v).map(|f| f.degree(v)).sum());
            done.chain(next.map(|next| degree_sum(&stage.factors, next))).chain(waiting)
        };
        let count = match self {
            Self::Card => factors().count(),
            Self::Sotd => factors().map(Polynomial::sotd).sum(),
            Self::SotdCarried => path
                .iter()
                .flat_map(|stage| &stage.factors)
                .chain(carried)
                .map(Polynomial::sotd)
                .sum(),
            Self::Ndrr => {
                let bases = later().chain(next.filter(|_| stage.remaining.len() == 1));
                let roots = |v| univariate(v).map(|f| f.real_roots(v)).sum::<Result<usize, Stop>>();
                bases.map(roots).process_results(|counts| counts.min().unwrap_or(0))?
            }
            Self::Mods => {
                return Ok(degree_sums().fold(1.into(), |all, d| &all * &(2 * d as i64 + 1).into()));
            }
            // Sorted, so that equal sets of factors round alike and the bound stays a bound.
            Self::Logmods => {
                let factors = degree_sums().sorted().map(|d| 2.0 * (d as f64 + 1.0).log10() + 1.0);
                let product = factors.product::<f64>().min(f64::MAX);
                return Ok(Rational::from_f64(product).expect("the product is finite"));
            }
        };
        Ok((count as i64).into())
    }
}
