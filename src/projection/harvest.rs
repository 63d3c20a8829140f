//! What a step yields: its distinct factors, each held once, and how they came about.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::polynomial::ByValue;
use super::{Origin, Polynomial};
use crate::algebra::Powers;
use crate::flint::{Stop, checkpoint};

/// A product of powers of irreducible polynomials.
pub(super) type Factored = SmallVec<[(Polynomial, usize); 1]>;

pub(super) fn measured(powers: Powers) -> Factored {
    powers.into_iter().map(|(poly, exponent)| (Polynomial::new(poly), exponent)).collect()
}

/// A polynomial that a step yields, as powers of factors.
pub(super) struct Derivation {
    pub origin: Origin,
    pub factors: Factored,
}

pub(super) struct Harvest {
    factors: FxHashSet<ByValue>,
    derivations: Vec<Derivation>,
}

impl Harvest {
    /// Starts from the factors that are carried over, with room for some derivations.
    pub(super) fn new(carried: Vec<Polynomial>, room: usize) -> Self {
        let derivations = Vec::with_capacity(room);
        Self { factors: carried.into_iter().map(ByValue).collect(), derivations }
    }

    /// Equal factors become clones of one. Gives the product as it is kept.
    pub(super) fn add(&mut self, origin: Origin, mut factors: Factored) -> &Factored {
        for (factor, _) in &mut factors {
            let key = ByValue(factor.clone());
            match self.factors.get(&key) {
                Some(known) => *factor = known.0.clone(),
                None => _ = self.factors.insert(key),
            }
        }
        self.derivations.push(Derivation { origin, factors });
        &self.derivations[self.derivations.len() - 1].factors
    }

    /// The factors in ascending order, and the derivations in the order in which they were added.
    pub(super) fn finish(self) -> Result<(Vec<Polynomial>, Vec<Derivation>), Stop> {
        checkpoint()?;
        let mut factors: Vec<_> = self.factors.into_iter().map(|key| key.0).collect();
        factors.par_sort_unstable_by(|a, b| a.poly().cmp(b.poly()));
        Ok((factors, self.derivations))
    }
}
