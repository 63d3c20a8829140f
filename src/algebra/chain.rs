//! Principal subresultant coefficients by the subresultant remainder sequence.
//!
//! The sequence is that of Collins, and of Brown and Traub. It works on sparse polynomials, so it
//! suits low degrees and many variables. Results are right up to their sign.

use std::borrow::Cow;

use super::Work;
use crate::flint::{Poly, Stop};

/// The nanoseconds of a product of the smallest polynomials.
const OVERHEAD: f64 = 100.0;

/// Arithmetic that gives up before it has done more work than `left`.
struct Budget<'a> {
    left: f64,
    work: &'a Work,
}

impl Budget<'_> {
    fn charge(&mut self, a: &Poly, b: &Poly) -> Result<(), Stop> {
        let words = |p: &Poly| p.integers().last().map_or(0, |n| n.bits() / 64 + 1) as f64;
        let pairs = a.term_count() as f64 * b.term_count() as f64;
        let cost = OVERHEAD + pairs * (3.0 + words(a) * words(b));
        self.left -= cost;
        if self.left < 0.0 { Err(Stop::OverBudget) } else { self.work.charge(cost) }
    }

    fn mul(&mut self, a: &Poly, b: &Poly) -> Result<Poly, Stop> {
        if a.is_zero() || b.is_zero() {
            return Ok(a.ring().zero());
        }
        self.charge(a, b).map(|()| a * b)
    }

    /// The same, without a copy for a factor of zero or one.
    fn times<'p>(&mut self, a: &'p Poly, b: &'p Poly) -> Result<Cow<'p, Poly>, Stop> {
        Ok(match () {
            _ if a.is_zero() || b.is_one() => Cow::Borrowed(a),
            _ if b.is_zero() || a.is_one() => Cow::Borrowed(b),
            _ => Cow::Owned(self.mul(a, b)?),
        })
    }

    fn pow(&mut self, base: &Poly, exponent: usize) -> Result<Poly, Stop> {
        if exponent == 0 || base.is_one() {
            return Ok(base.ring().one());
        }
        (1..exponent).try_fold(base.clone(), |power, _| self.mul(&power, base))
    }

    fn scale(&mut self, a: Poly, factor: &Poly) -> Result<Poly, Stop> {
        if factor.is_one() { Ok(a) } else { self.mul(&a, factor) }
    }

    fn div(&mut self, a: Poly, b: &Poly) -> Result<Poly, Stop> {
        if b.is_one() {
            return Ok(a);
        }
        let quotient = a.divide(b).expect("the subresultant theorem makes the division exact");
        self.charge(&quotient, b).map(|()| quotient)
    }

    /// The remainder of `lc(b)^(deg a − deg b + 1)·a`.
    fn pseudo_remainder(&mut self, mut a: Vec<Poly>, b: &[Poly]) -> Result<Vec<Poly>, Stop> {
        let (lead, tail) = b.split_last().expect("the divisor is not zero");
        // A coefficient gets its power of `lead` only when the division reaches it.
        let mut owed = lead.ring().one();
        let steps = a.len() - tail.len();
        for shift in (0..steps).rev() {
            let top = a.pop().expect("a coefficient is left for each step");
            owed = if owed.is_one() { lead.clone() } else { self.mul(&owed, lead)? };
            for (i, coefficient) in tail.iter().enumerate() {
                let entry = std::mem::replace(&mut a[shift + i], lead.ring().zero());
                let scaled = self.scale(entry, if i == 0 { &owed } else { lead })?;
                let product = self.mul(&top, coefficient)?;
                a[shift + i] = if product.is_zero() { scaled } else { &scaled - &product };
            }
        }
        while a.last().is_some_and(Poly::is_zero) {
            a.pop();
        }
        Ok(a)
    }
}

/// `psc_j(a, b)` at index j, for `lowest ≤ j < deg b`, where `deg a ≥ deg b ≥ 1`; and the last
/// member of the sequence that was needed.
pub(super) fn principal_coefficients(
    a: &[Poly],
    b: &[Poly],
    lowest: usize,
    budget: f64,
    work: &Work,
) -> Result<(Vec<Poly>, Vec<Poly>), Stop> {
    // So small a budget would run out within the first remainders.
    if budget < 2.0 * OVERHEAD * a.iter().chain(b).filter(|c| !c.is_zero()).count() as f64 {
        return Err(Stop::OverBudget);
    }
    let ring = a[0].ring();
    let mut budget = Budget { left: budget, work };
    let mut found = vec![ring.zero(); b.len() - 1];
    let (mut a, mut b) = (a.to_vec(), b.to_vec());
    // The leading coefficient of `a` and the principal coefficient of its degree; both start as 1.
    let (mut lead, mut principal) = (ring.one(), ring.one());
    while b.len() > lowest {
        let gap = a.len() - b.len();
        let next_lead = b[b.len() - 1].clone();
        let mut next_principal = if gap == 0 { principal.clone() } else { next_lead.clone() };
        for _ in 1..gap {
            let product = budget.mul(&next_principal, &next_lead)?;
            next_principal = budget.div(product, &principal)?;
        }
        if let Some(entry) = found.get_mut(b.len() - 1) {
            entry.clone_from(&next_principal);
        }
        if b.len() == lowest + 1 {
            break;
        }
        let power = budget.pow(&principal, gap)?;
        let divisor = budget.scale(power, &lead)?;
        let remainder = budget.pseudo_remainder(a, &b)?;
        let next =
            remainder.into_iter().map(|c| budget.div(c, &divisor)).collect::<Result<_, _>>()?;
        (a, b, lead, principal) = (b, next, next_lead, next_principal);
    }
    Ok((found, b))
}

/// The resultant of f and a·x + b, which is aⁿ·f(−b/a).
pub(super) fn linear_resultant(f: &[Poly], [b, a]: &[Poly; 2], work: &Work) -> Result<Poly, Stop> {
    let mut budget = Budget { left: f64::INFINITY, work };
    let (lead, rest) = f.split_last().expect("the polynomial is not zero");
    let (mut sum, mut power) = (Cow::Borrowed(lead), Cow::Borrowed(a));
    for (i, coefficient) in rest.iter().rev().enumerate() {
        if i > 0 && !a.is_one() {
            power = Cow::Owned(budget.mul(&power, a)?);
        }
        sum = Cow::Owned(&*budget.times(coefficient, &power)? - &*budget.times(&sum, b)?);
    }
    Ok(sum.into_owned())
}

/// The resultant of two quadratics, as Bézout's determinant.
pub(super) fn quadratic_resultant(f: &[Poly], g: &[Poly], work: &Work) -> Result<Poly, Stop> {
    let mut budget = Budget { left: f64::INFINITY, work };
    let mut minor = |i: usize, j: usize| {
        Ok::<_, Stop>(&*budget.times(&f[i], &g[j])? - &*budget.times(&f[j], &g[i])?)
    };
    let (outer, upper, lower) = (minor(2, 0)?, minor(2, 1)?, minor(1, 0)?);
    Ok(&*budget.times(&outer, &outer)? - &*budget.times(&upper, &lower)?)
}

/// b² − 4ac, from the coefficients c, b and a.
pub(super) fn quadratic_discriminant(f: &[Poly], work: &Work) -> Result<Poly, Stop> {
    let mut budget = Budget { left: f64::INFINITY, work };
    Ok(&budget.mul(&f[1], &f[1])? - &budget.mul(&f[2].scaled(&4.into()), &f[0])?)
}
