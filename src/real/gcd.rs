//! The degree of the gcd of two fibres, and which roots they share.
//!
//! The degree is found from the cheapest source that settles it.
//!
//! 1. The projection. The Sylvester matrix of two binary forms has the degree of their gcd as its
//!    corank, and a determinant vanishes at least to the order of its corank. So the order of the
//!    resultant bounds the degree, and a simple zero means exactly one common root. The same
//!    holds for the discriminant, which is the resultant of a form's two partial derivatives.
//! 2. Euclid's algorithm on enclosures, which gives an upper bound.
//! 3. The exact zero test on principal subresultant coefficients, which gives the lower one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::dense::{self, Dense};
use super::fibre::Fibre;
use super::interval::Interval;
use super::layered::Layered;
use super::point::SamplePoint;
use super::root::RootRef;
use super::tier::{Rung, Tier};
use crate::flint::{Ball, Sign, Stop};

/// What is known of a resultant or a discriminant at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vanishing {
    Unknown,
    No,
    /// It vanishes, to an order of at most this.
    AtMost(usize),
}

impl Vanishing {
    /// The degrees that the gcd of the cores may have, in the variable y^`stride`, when the forms
    /// have `elsewhere` common roots at zero and at infinity.
    fn degrees(self, elsewhere: usize, stride: usize, most: usize) -> RangeInclusive<usize> {
        match self {
            Self::Unknown => 0..=most,
            Self::No => 0..=0,
            Self::AtMost(order) => {
                usize::from(elsewhere == 0)..=most.min(order.saturating_sub(elsewhere) / stride)
            }
        }
    }
}

/// Two polynomials in one variable over a point, both with non-zero leading coefficients.
trait Operands {
    fn enclosures<T: Tier>(&self, rung: Rung) -> Result<[Dense<T>; 2], Stop>;
    fn exact(&self) -> Result<[Arc<Layered>; 2], Stop>;
    fn point(&self) -> &SamplePoint;

    fn gcd_degree(&self, degrees: RangeInclusive<usize>) -> Result<usize, Stop> {
        let (least, mut most) = degrees.into_inner();
        if least < most {
            let [a, b] = self.enclosures::<Interval>(Rung::FIRST)?;
            let bound = dense::euclid(&a, &b, least, Rung::FIRST).map(|found| found.last.len() - 1);
            most = bound.map_or(most, |bound| bound.min(most));
        }
        let mut rung = Rung::FIRST;
        while least < most {
            let [a, b] = self.enclosures::<Ball>(rung)?;
            if let Some(found) = dense::euclid(&a, &b, least, rung) {
                most = most.min(found.last.len() - 1);
                // An accurate divisor left the doubtful remainder, so that is probably zero.
                if found.last.last().is_some_and(|lead| lead.accuracy() > rung.bits() / 2) {
                    break;
                }
            }
            rung = rung.up()?;
        }
        if least < most {
            let [a, b] = self.exact()?;
            for j in least..most {
                if self.point().sign(&a.principal(&b, j)?)? != Sign::Zero {
                    return Ok(j);
                }
            }
        }
        Ok(most)
    }
}

/// A core and its derivative.
struct WithDerivative<'a>(&'a Fibre);

impl Operands for WithDerivative<'_> {
    fn enclosures<T: Tier>(&self, rung: Rung) -> Result<[Dense<T>; 2], Stop> {
        let core = self.0.core::<T>(rung)?;
        Ok([core.iter().cloned().collect(), dense::derivative(core, rung)])
    }

    fn exact(&self) -> Result<[Arc<Layered>; 2], Stop> {
        let core = self.0.exact_core_in(self.0.stride)?;
        let derivative = core.derivative(core.level().expect("the degree is at least two"))?;
        Ok([core, derivative])
    }

    fn point(&self) -> &SamplePoint {
        &self.0.below
    }
}

impl Fibre {
    /// The degree of the gcd of the core and its derivative.
    pub(super) fn excess(&self, discriminant: impl FnOnce() -> Vanishing) -> Result<usize, Stop> {
        if self.core_degree() < 2 || self.poly.is_minimal() {
            return Ok(0);
        }
        let elsewhere = self.drop_in_degree().saturating_sub(1) + self.low.saturating_sub(1);
        let degrees = discriminant().degrees(elsewhere, self.stride, self.core_degree() - 1);
        WithDerivative(self).gcd_degree(degrees)
    }
}

/// The cores of two fibres of one level, over prefixes of one point.
pub(super) struct Pair<'a> {
    first: &'a Fibre,
    second: &'a Fibre,
    pub stride: usize,
}

impl Operands for Pair<'_> {
    fn enclosures<T: Tier>(&self, rung: Rung) -> Result<[Dense<T>; 2], Stop> {
        Ok([self.first.core_in(self.stride, rung)?, self.second.core_in(self.stride, rung)?])
    }

    fn exact(&self) -> Result<[Arc<Layered>; 2], Stop> {
        Ok([self.first.exact_core_in(self.stride)?, self.second.exact_core_in(self.stride)?])
    }

    fn point(&self) -> &SamplePoint {
        std::cmp::max_by_key(&self.first.below, &self.second.below, |point| point.len())
    }
}

impl<'a> Pair<'a> {
    pub(super) fn new(first: &'a Fibre, second: &'a Fibre) -> Self {
        Self { first, second, stride: first.stride.min(second.stride) }
    }

    /// The degrees that the gcd may have.
    pub(super) fn degrees(&self, resultant: Vanishing) -> RangeInclusive<usize> {
        let (a, b) = (self.first, self.second);
        let elsewhere = a.drop_in_degree().min(b.drop_in_degree()) + a.low.min(b.low);
        let most = (a.high - a.low).min(b.high - b.low) / self.stride;
        resultant.degrees(elsewhere, self.stride, most)
    }

    pub(super) fn degree(&self, degrees: RangeInclusive<usize>) -> Result<usize, Stop> {
        self.gcd_degree(degrees)
    }

    /// Whether a non-zero root of the first fibre is one of the second, given the gcd's degree.
    ///
    /// Let h be the gcd and c the first core divided by h. Either h is not zero at the root, or
    /// c has a lower multiplicity there than the core. Numerics can prove whichever holds.
    pub(super) fn shares(
        &self,
        root: RootRef,
        multiplicity: usize,
        degree: usize,
    ) -> Result<bool, Stop> {
        if degree == 0 || degree * self.stride == self.first.high - self.first.low {
            return Ok(degree > 0);
        }
        Ok(certify!(|T, rung| {
            let y = root.enclosure::<T>(rung)?;
            let x = if self.stride == 2 { Tier::mul(y, y, rung) } else { T::clone(y) };
            let [a, b] = self.enclosures::<T>(rung)?;
            let is_nonzero = |p: &[T]| dense::evaluate(p, &x, rung).strict_sign().is_some();
            dense::gcd(&a, &b, degree, rung).and_then(|gcd| {
                if is_nonzero(&gcd) {
                    return Some(false);
                }
                let next = |p: &Dense<T>| (p.len() > 1).then(|| dense::derivative(p, rung));
                let derivatives =
                    std::iter::successors(Some(dense::quotient(&a, &gcd, rung)), next);
                derivatives.take(multiplicity).any(|p| is_nonzero(&p)).then_some(true)
            })
        }))
    }
}
