//! One projection step: the polynomials that an operator asks for, and their computation.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use itertools::Itertools;
use once_cell::race::OnceBox;
use rayon::prelude::*;

use super::Polynomial;
use super::harvest::{Derivation, Factored, Harvest, measured};
use super::memo::{Cost, Memo, costed};
use super::nullification::{Nullification, Point, nullification};
use super::polynomial::ByValue;
use crate::algebra::{
    KnownFactors, Powers, Work, discriminant_of, principal_coefficients, resultant_of,
};
use crate::flint::{Poly, Stop, checkpoint};
use crate::tuning::Knob;

/// How many polynomials are computed before their repeated factors are freed.
const BATCH: Knob = Knob::new("projection-batch", 8192, 3);

/// Where a polynomial comes from, in terms of factors `F` of the level above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin<F = usize> {
    /// The input polynomial of this index.
    Input(usize),
    /// The coefficient of this power of the main variable.
    Coefficient(F, usize),
    Discriminant(F),
    Resultant(F, F),
    /// A principal subresultant coefficient of reducta; with one factor twice, of a reductum and
    /// its derivative.
    Subresultant(F, F),
}

impl<F> Origin<F> {
    pub(super) fn map<G>(self, convert: impl Fn(F) -> G) -> Origin<G> {
        match self {
            Self::Input(index) => Origin::Input(index),
            Self::Coefficient(f, power) => Origin::Coefficient(convert(f), power),
            Self::Discriminant(f) => Origin::Discriminant(convert(f)),
            Self::Resultant(f, g) => Origin::Resultant(convert(f), convert(g)),
            Self::Subresultant(f, g) => Origin::Subresultant(convert(f), convert(g)),
        }
    }
}

struct Request {
    origin: Origin,
    /// For subresultants: the two polynomials, and the lowest index that is needed.
    operands: Option<Box<(Poly, Poly, usize)>>,
}

pub(super) struct Step<'a> {
    /// The factors in which the variable occurs.
    factors: &'a [Polynomial],
    /// Those of each factor, once they are needed.
    coefficients: Vec<OnceBox<Vec<Poly>>>,
    pub variable: usize,
    /// The variables that are left after this step.
    pub remaining: &'a [usize],
    work: &'a Work,
    memo: &'a Memo,
    /// The nanoseconds that the results from the memo have taken.
    saved: AtomicU64,
    /// Points that must be cells.
    pub points: Vec<Point>,
    /// The factors that must be delineable.
    pub singles: Vec<usize>,
    /// Whether the sections of two factors, the lower index first, must not cross. There may be
    /// too many pairs to list, and the last step needs none.
    pub is_pair: Box<dyn Fn(usize, usize) -> bool + Sync>,
    requests: Vec<Request>,
}

impl<'a> Step<'a> {
    pub(super) fn new(
        factors: &'a [Polynomial],
        variable: usize,
        remaining: &'a [usize],
        work: &'a Work,
        memo: &'a Memo,
    ) -> Self {
        let singles = (0..factors.len()).collect();
        Self {
            factors,
            coefficients: factors.iter().map(|_| OnceBox::new()).collect(),
            variable,
            remaining,
            work,
            memo,
            saved: AtomicU64::new(0),
            points: Vec::new(),
            singles,
            is_pair: Box::new(|_, _| true),
            requests: Vec::new(),
        }
    }

    pub(super) fn indices(&self) -> std::vec::IntoIter<usize> {
        self.singles.clone().into_iter()
    }

    pub(super) fn index_of(&self, factor: &Polynomial) -> Option<usize> {
        // The factors of a stage are sorted.
        let place = self.factors.binary_search_by(|known| known.poly().cmp(factor.poly()));
        place.ok()
    }

    pub(super) fn poly(&self, factor: usize) -> &'a Poly {
        self.factors[factor].poly()
    }

    fn coefficients(&self, factor: usize) -> &[Poly] {
        self.coefficients[factor]
            .get_or_init(|| self.poly(factor).coefficients(self.variable).into())
    }

    fn charge_again(&self, cost: Cost) -> Result<(), Stop> {
        self.saved.fetch_add(cost.time.as_nanos() as u64, Relaxed);
        self.work.charge(cost.work as f64)
    }

    /// How much longer the step would have taken without the memo.
    pub(super) fn time_saved(&self) -> Duration {
        Duration::from_nanos(self.saved.load(Relaxed))
    }

    pub(super) fn nullification(&self, factor: usize) -> Result<Nullification, Stop> {
        let Self { variable, remaining, .. } = *self;
        let poly = self.poly(factor);
        let count = poly.variables().len();
        // In one variable, coefficients without a common factor have no common zero.
        if count < 3 {
            return Ok(Nullification::At(Vec::new()));
        }
        // It matters whether a variable that does not occur is left, but not how many are.
        let key = (ByValue(self.factors[factor].clone()), variable, remaining.len().min(count));
        if let Some((known, cost)) = self.memo.nullifications.get(&key) {
            return self.charge_again(cost).map(|()| known);
        }
        let (found, cost) = costed(self.work, |own| nullification(poly, variable, remaining, own))?;
        self.memo.nullifications.insert(key, &found, cost);
        Ok(found)
    }

    fn add(&mut self, origin: Origin) {
        self.requests.push(Request { origin, operands: None });
    }

    pub(super) fn add_coefficient(&mut self, factor: usize, power: usize) {
        self.add(Origin::Coefficient(factor, power));
    }

    /// Leading coefficients, discriminants and resultants, which every operator includes.
    pub(super) fn add_brown_core(&mut self) -> Result<(), Stop> {
        for factor in self.indices() {
            self.add_coefficient(factor, self.poly(factor).degree(self.variable));
            self.add(Origin::Discriminant(factor));
        }
        for f in 0..self.factors.len() {
            checkpoint()?;
            let partners = (f + 1..self.factors.len()).filter(|&g| (self.is_pair)(f, g));
            let requests =
                partners.map(|g| Request { origin: Origin::Resultant(f, g), operands: None });
            self.requests.extend(requests);
        }
        Ok(())
    }

    /// The coefficients after the leading one, down to the first that is a non-zero constant.
    pub(super) fn add_lower_coefficients(&mut self, factor: usize) {
        let coefficients = self.coefficients(factor);
        let present = coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
        let varying = present.take_while(|(_, c)| !c.is_constant()).map(|(power, _)| power);
        for power in varying.skip(1).collect_vec() {
            self.add_coefficient(factor, power);
        }
    }

    /// What Collins and Hong have in common. Returns each factor's reducta, from itself down to
    /// the first whose leading coefficient is a non-zero constant.
    pub(super) fn add_single_reducta(&mut self) -> Result<Vec<Vec<Poly>>, Stop> {
        self.add_brown_core()?;
        let (variable, indices) = (self.variable, self.indices());
        let next = |p: &Poly| {
            let may_drop = !p.leading_coefficient(variable).is_constant();
            may_drop.then(|| p.reductum(variable)).filter(|rest| !rest.is_zero())
        };
        let of_factor = |factor| {
            self.add_lower_coefficients(factor);
            let reducta =
                std::iter::successors(Some(self.poly(factor).clone()), next).collect_vec();
            for (i, reductum) in reducta.iter().enumerate() {
                let operands =
                    (reductum.clone(), reductum.derivative(variable), usize::from(i == 0));
                let origin = Origin::Subresultant(factor, factor);
                self.requests.push(Request { origin, operands: Some(Box::new(operands)) });
            }
            reducta
        };
        Ok(indices.map(of_factor).collect())
    }

    /// The principal subresultant coefficients of a reductum of each of two factors.
    pub(super) fn add_subresultants(&mut self, (f, a): (usize, &Poly), (g, b): (usize, &Poly)) {
        let has_resultant = a == self.poly(f) && b == self.poly(g);
        let operands = Some(Box::new((a.clone(), b.clone(), usize::from(has_resultant))));
        self.requests.push(Request { origin: Origin::Subresultant(f, g), operands });
    }

    fn compute(&self, request: &Request, work: &Work) -> Result<Powers, Stop> {
        let variable = self.variable;
        Ok(match (request.origin, request.operands.as_deref()) {
            (_, Some((a, b, lowest))) => {
                let all = principal_coefficients(a, b, variable, *lowest, work)?;
                all.into_iter().map(|poly| (poly, 1)).collect()
            }
            (Origin::Coefficient(f, power), _) => vec![(self.coefficients(f)[power].clone(), 1)],
            (Origin::Discriminant(f), _) => discriminant_of(self.coefficients(f), work)?,
            (Origin::Resultant(f, g), _) => {
                resultant_of(self.coefficients(f), self.coefficients(g), work)?
            }
            (Origin::Input(_) | Origin::Subresultant(..), None) => {
                unreachable!("no rule asks for this")
            }
        })
    }

    fn factored(
        &self,
        request: &Request,
        known: &KnownFactors,
        work: &Work,
    ) -> Result<Factored, Stop> {
        let mut factors = Vec::new();
        for (poly, outer) in self.compute(request, work)? {
            let inner = work.factor(&poly, Some(known))?.factors.into_iter();
            factors.extend(inner.map(|(factor, exponent)| (factor, exponent * outer)));
        }
        Ok(measured(factors))
    }

    /// What the memo knows a request by. Reducta have no such name.
    fn key(&self, request: &Request) -> Option<(Origin<ByValue>, usize)> {
        let origin = || request.origin.map(|factor| ByValue(self.factors[factor].clone()));
        request.operands.is_none().then(|| (origin(), self.variable))
    }

    /// The factors after this step, and each polynomial that was asked for as powers of them.
    pub(super) fn finish(
        &self,
        carried: Vec<Polynomial>,
    ) -> Result<(Vec<Polynomial>, Vec<Derivation>), Stop> {
        let known = KnownFactors::default();
        carried.iter().for_each(|factor| factor.make_known(&known));
        let mut harvest = Harvest::new(carried, self.requests.len());
        let recall = |request| self.memo.factored.get(&self.key(request)?);
        for batch in self.requests.chunks(BATCH.count()) {
            let recalled = batch.iter().map(recall).collect_vec();
            for (factors, cost) in recalled.iter().flatten() {
                self.charge_again(*cost)?;
                factors.iter().for_each(|(factor, _)| factor.make_known(&known));
            }
            let open = batch.iter().zip(&recalled).filter(|(_, result)| result.is_none());
            let compute =
                |(request, _)| costed(self.work, |own| self.factored(request, &known, own));
            let found: Result<Vec<_>, Stop> =
                open.collect_vec().into_par_iter().with_max_len(1).map(compute).collect();
            let mut found = found?.into_iter();
            for (request, recalled) in batch.iter().zip(recalled) {
                let key = recalled.is_none().then(|| self.key(request)).flatten();
                let (factors, cost) = recalled.or_else(|| found.next()).expect("each has a result");
                let factors = harvest.add(request.origin, factors);
                if let Some(key) = key {
                    self.memo.factored.insert(key, factors, cost);
                }
            }
        }
        harvest.finish()
    }
}
